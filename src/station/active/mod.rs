//! Work on active tags: checking, writing, reading and comparing.

mod compare;
mod concern;
mod error;
mod in_range;
mod order;
mod preflight;
mod read;
pub mod work_list;

#[cfg(test)]
pub mod tests;

pub use compare::Standing;
pub use concern::{Concern, Consent, Occupant};
pub use error::WorkError;
pub use in_range::{Glance, TagInRange};
pub use order::{Change, WriteOrder};
#[cfg(any(test, feature = "benchmarks"))]
pub use preflight::change;
pub use preflight::{Changed, format_free_tag, preflight};
pub use read::{Extent, read};
