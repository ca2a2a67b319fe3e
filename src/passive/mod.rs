//! The identifiers on passive UHF tags, as pure functions: the DoD's constructs, GS1's, and USDA's
//! animal IDs.
//!
//! ```
//! use tagwright::passive::{Epc, PrefixIndex};
//!
//! let no_index = PrefixIndex::default();
//! let epc = Epc::from_hex("3074 257B F719 4E40 0000 1A85", &no_index)?;
//! assert_eq!(epc.tag_uri(), "urn:epc:tag:sgtin-96:3.0614141.812345.6789");
//! assert_eq!(epc.element_string().as_deref(), Some("(01)80614141123458(21)6789"));
//!
//! let pallet = Epc::from_tag_uri("urn:epc:tag:usdod-96:0.2S194.12345678901", &no_index)?;
//! assert_eq!(pallet.to_hex(), "2F02032533139342DFDC1C35");
//! # Ok::<(), tagwright::passive::EpcError>(())
//! ```

pub(crate) mod animal;
pub(crate) mod bank_map;
mod barcode;
pub(crate) mod bit_map;
pub(crate) mod bits;
mod epc;
mod error;
pub(crate) mod gen2;
pub(crate) mod gs1;
mod headers;
pub(crate) mod identity;
pub(crate) mod level;
pub(crate) mod notation;
mod prefix_index;
pub(crate) mod row;
pub(crate) mod scheme;
pub(crate) mod series;
pub(crate) mod text;
pub(crate) mod uri;

#[cfg(test)]
mod tests;

pub use epc::Epc;
pub use error::EpcError;
pub use prefix_index::{PrefixIndex, PrefixIndexError};
