//! Passive-tag readers in software: one for each protocol, over one model of a Gen2 tag.

pub mod chafon;
mod field;
pub mod llrp;
pub mod m100;
pub mod mercury;
mod quirk;
mod tag;

#[cfg(test)]
mod tests;

pub use field::SimulatedField;
pub use quirk::Quirk;
pub use tag::Gen2Tag;
#[cfg(test)]
pub use tag::WriteFault;
