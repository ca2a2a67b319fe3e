//! Passive-tag readers in software: one for each protocol, over one model of a Gen2 tag.

mod chafon;
mod field;
mod m100;
mod mercury;
mod tag;

#[cfg(test)]
mod tests;

pub use field::Field;
pub use tag::Gen2Tag;
#[cfg(test)]
pub use tag::Mishap;

use super::Device;
use crate::reader::uhf::Protocol;
use crate::reader::uhf::m100::frame::Framing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Make {
    M6e,
    M7e,
    M100,
    R200,
    Chafon18,
    Chafon288,
}

impl Make {
    #[cfg(test)]
    pub const ALL: [Self; 6] = [
        Self::M6e,
        Self::M7e,
        Self::M100,
        Self::R200,
        Self::Chafon18,
        Self::Chafon288,
    ];

    pub const fn speaking(protocol: Protocol) -> Self {
        match protocol {
            Protocol::Mercury => Self::M6e,
            Protocol::M100 => Self::M100,
            Protocol::R200 => Self::R200,
            Protocol::Chafon => Self::Chafon18,
        }
    }

    /// A reader that is set to the United States, with `field` before its antenna.
    pub fn reader(self, field: Field) -> Box<dyn Device> {
        match self {
            Self::M6e | Self::M7e => Box::new(mercury::Mercury::new(field, self == Self::M7e)),
            Self::M100 => Box::new(m100::M100::new(field, Framing::M100)),
            Self::R200 => Box::new(m100::M100::new(field, Framing::R200)),
            Self::Chafon18 | Self::Chafon288 => {
                Box::new(chafon::Chafon::new(field, self == Self::Chafon288))
            }
        }
    }
}
