//! An active tag as a reader reports it.

use std::fmt;
use std::str::FromStr;

use super::ReaderError;
use crate::jdtav::TagModel;

/// The maker's two bytes and a serial number's four, shown as 12 hex digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TagId(pub [u8; 6]);

/// A text that is not an active tag's ID.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("a tag ID is 12 hex digits, such as 110400000001")]
pub struct TagIdError;

impl fmt::Display for TagId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for byte in self.0 {
            write!(f, "{byte:02X}")?;
        }
        Ok(())
    }
}

impl FromStr for TagId {
    type Err = TagIdError;

    fn from_str(text: &str) -> Result<Self, TagIdError> {
        let digits = text.replace([' ', '-', ':'], "");
        if digits.len() != 12 || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(TagIdError);
        }
        let [_, _, id @ ..] = u64::from_str_radix(&digits, 16)
            .map_err(|_| TagIdError)?
            .to_be_bytes();
        Ok(Self(id))
    }
}

/// An active tag that has answered a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    pub id: TagId,
    /// The bytes of extended memory.
    pub size: usize,
    pub low_battery: bool,
}

impl Tag {
    pub fn model(&self) -> Result<TagModel, ReaderError> {
        TagModel::fitting(self.size).ok_or(ReaderError::TooSmall {
            tag: self.id,
            size: self.size,
        })
    }
}
