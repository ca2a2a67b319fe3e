//! An active tag as a reader reports it.

use std::fmt;
use std::str::FromStr;

use super::ReaderError;
use crate::jdtav::TagModel;
use crate::jdtav::layout::capacity::{Capacity, FlatSize};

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

/// The memory that an active tag has, with its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagMemory {
    /// And standard memory beside it.
    Extended(usize),
    Flat(usize),
    /// The tag was heard, and then did not answer, or refused so.
    Untold(Option<RefusalCode>),
}

impl TagMemory {
    pub const fn size(self) -> Option<usize> {
        match self {
            Self::Extended(size) | Self::Flat(size) => Some(size),
            Self::Untold(_) => None,
        }
    }
}

/// An active tag that has answered a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    pub id: TagId,
    pub memory: TagMemory,
    pub low_battery: bool,
}

impl Tag {
    pub fn capacity(&self) -> Result<Capacity, ReaderError> {
        let (capacity, size) = match self.memory {
            TagMemory::Extended(size) => (TagModel::fitting(size).map(Capacity::Model), size),
            TagMemory::Flat(size) => (FlatSize::new(size).map(Capacity::Flat), size),
            TagMemory::Untold(None) => return Err(ReaderError::NoReply(self.id)),
            TagMemory::Untold(Some(code)) => {
                return Err(ReaderError::Refused { tag: self.id, code });
            }
        };
        capacity.ok_or(ReaderError::TooSmall { tag: self.id, size })
    }

    pub fn is_too_small(&self) -> bool {
        matches!(self.capacity(), Err(ReaderError::TooSmall { .. }))
    }

    /// Its kind in a word or two, for a list.
    pub fn kind(&self) -> String {
        match self.capacity() {
            Ok(capacity) => capacity.to_string(),
            Err(_) if self.is_too_small() => "too small".to_owned(),
            Err(_) => "not read".to_owned(),
        }
    }
}

/// Why a tag refused a command, by the codes of ISO/IEC 18000-7.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RefusalCode(pub u8);

impl RefusalCode {
    pub const UNKNOWN_COMMAND: Self = Self(0x01);
    pub const BAD_ARGUMENT: Self = Self(0x02);
    pub const NOT_AUTHORISED: Self = Self(0x08);
    pub const READ_ONLY: Self = Self(0x09);
    pub const FAILED: Self = Self(0x0A);
    pub const OUTSIDE_MEMORY: Self = Self(0x41);
}

impl fmt::Display for RefusalCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = match *self {
            Self::UNKNOWN_COMMAND => "it does not know the command",
            Self::BAD_ARGUMENT => "it does not accept the command's arguments",
            Self::NOT_AUTHORISED => "it is protected by a password",
            Self::READ_ONLY => "that memory is read-only",
            Self::FAILED => "the operation failed",
            Self::OUTSIDE_MEMORY => "the address is outside its memory",
            _ => "it gave an unknown reason",
        };
        write!(f, "{reason} (code {:02X})", self.0)
    }
}
