//! A consignment and the register: what is on record of its packs, and the labels and notices that
//! put them there.

mod labels;
mod naming;
mod notice;
mod record;
mod standing;

#[cfg(test)]
mod tests;

pub use labels::{Labels, spoil_label};
pub use naming::PackFinder;
pub use notice::{Notice, envelope_warnings, record_tag_list};
pub use record::{PaperRecord, PaperworkError, unknown_record_warning};
pub use standing::{PackQuery, PackStanding, PackState, Standing};
