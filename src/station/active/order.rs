//! What is to be done to an active tag.

use super::error::WorkError;
use crate::jdtav::{self, BuildOptions, Shipment, TagTime, Truncation};
use crate::register::Operation;

pub(super) fn now() -> Result<TagTime, WorkError> {
    TagTime::from_timestamp(jiff::Timestamp::now()).map_err(WorkError::Clock)
}

/// A shipment to write, and how to put it on a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteOrder {
    pub shipment: Shipment,
    pub truncation: Truncation,
    pub allow_blank_essentials: bool,
    /// The date for the tag, if not now.
    pub at: Option<TagTime>,
}

impl WriteOrder {
    pub fn new(shipment: Shipment) -> Self {
        Self {
            shipment,
            truncation: Truncation::default(),
            allow_blank_essentials: false,
            at: None,
        }
    }

    pub fn options(&self, capacity: jdtav::Capacity) -> Result<BuildOptions, WorkError> {
        let written_at = self.at.map_or_else(now, Ok)?;
        Ok(BuildOptions {
            truncation: self.truncation,
            allow_blank_essentials: self.allow_blank_essentials,
            ..BuildOptions::new(written_at).for_tag(capacity)
        })
    }
}

/// What can be done to an active tag's memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Write(Box<WriteOrder>),
    Erase,
    Format,
    Wipe,
}

impl Change {
    pub const fn verb(&self) -> &'static str {
        match self {
            Self::Write(_) => "Write",
            Self::Erase => "Erase",
            Self::Format => "Format",
            Self::Wipe => "Wipe",
        }
    }

    pub(super) const fn operation(&self) -> Operation {
        match self {
            Self::Write(_) => Operation::Write,
            Self::Erase => Operation::Erase,
            Self::Format => Operation::Format,
            Self::Wipe => Operation::Wipe,
        }
    }

    pub const fn participle(&self) -> &'static str {
        match self {
            Self::Write(_) => "written",
            Self::Erase => "erased",
            Self::Format => "formatted",
            Self::Wipe => "wiped",
        }
    }
}
