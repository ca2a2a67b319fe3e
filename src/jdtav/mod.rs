//! The US DoD's active tag format, JDTAV v2.0, as pure functions: no I/O and no clock.
//!
//! Roman numerals and table numbers in these modules refer to that standard.
//!
//! ```
//! use tagwright::jdtav::{self, BuildOptions, Record, Shipment, SummaryField};
//!
//! let mut shipment = Shipment::default();
//! shipment.summary.set(SummaryField::Tcn, "SW31244112V002MM2");
//! shipment.summary.set(SummaryField::Hazmat, "X");
//! shipment.summary.set(SummaryField::Pieces, "1");
//! shipment.summary.set(SummaryField::Weight, "10100");
//! shipment.summary.set(SummaryField::Cube, "1360");
//! shipment.records.push(Record::data_item("SERVICE", "ARMY"));
//!
//! let built = jdtav::build(&shipment, BuildOptions::new("2006-02-10T14:28Z".parse()?))?;
//! assert_eq!(&built.image.as_bytes()[1..19], b"S ITM 001 TCMD 000");
//!
//! let read = jdtav::decode(&built.image).shipment.expect("the tag is written");
//! assert_eq!(read.summary.get(SummaryField::Pieces), "0001");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod codes;
pub(crate) mod compose;
pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod file;
pub(crate) mod finding;
mod fit;
pub(crate) mod format;
pub(crate) mod from_tcmd;
mod image;
pub(crate) mod layout;
pub(crate) mod lots;
pub(crate) mod map;
pub(crate) mod outline;
mod place;
pub(crate) mod query;
pub(crate) mod recover;
pub(crate) mod rules;
mod shipment;
pub(crate) mod time;

#[cfg(test)]
pub(crate) mod tests;

pub use decode::{Reading, decode};
pub use encode::{Build, BuildOptions, Refusal, build};
pub use file::ShipmentFileError;
pub use finding::{Finding, Severity};
pub use fit::{Fit, Selection, Truncation};
pub use image::{ImageSizeError, TagImage};
pub(crate) use layout::capacity::Capacity;
pub use layout::memory::{Address, TagModel};
pub use layout::record::{RecordField, RecordKind};
pub use layout::summary::{SummaryField, SummaryKind};
pub use outline::TagState;
pub use place::Place;
pub use rules::check;
pub use shipment::{Profile, Record, Shipment, Summary};
pub use time::{TagTime, TagTimeError};
