//! The paper that goes with the tags: a consignment's ship notice and labels, and for active tags
//! the contents sheet, the packing list and the roster.

pub mod consignment;
pub mod contents_sheet;
pub mod labels;
pub mod notice;
pub mod packing_list;
pub mod pdf;
pub mod roster;
#[cfg(test)]
mod tests;
