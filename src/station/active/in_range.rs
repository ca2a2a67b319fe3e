//! The tags in range, each with what it holds.

use super::error::WorkError;
use super::read::{Extent, read};
use crate::jdtav::TagImage;
use crate::reader::Tag;
use crate::register::{Found, Sighting};
use crate::station::connection::{Connection, Endpoint};

/// What a look at a tag's summary has shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Glance {
    NotYet,
    /// The tag did not answer, or is too small for a shipment.
    Failed,
    Found(Found),
}

/// A tag that has answered the reader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagInRange {
    pub tag: Tag,
    pub glance: Glance,
}

impl From<Tag> for TagInRange {
    fn from(tag: Tag) -> Self {
        Self {
            tag,
            glance: Glance::NotYet,
        }
    }
}

impl TagInRange {
    /// For a tag whose summary is in `image`.
    pub fn holding(tag: Tag, image: &TagImage) -> Self {
        Self {
            tag,
            glance: Glance::Found(Found::of(image)),
        }
    }

    /// Reads the tag's summary.
    pub fn look(&mut self, connection: &mut Connection) -> Result<(), WorkError> {
        self.glance = Glance::Failed;
        let image = read(connection, &self.tag, Extent::Summary, &mut ())?;
        *self = Self::holding(self.tag, &image);
        Ok(())
    }

    pub fn found(&self) -> Option<&Found> {
        match &self.glance {
            Glance::Found(found) => Some(found),
            Glance::NotYet | Glance::Failed => None,
        }
    }

    /// Whether it is known to hold no shipment.
    pub fn is_free(&self) -> bool {
        self.found().is_some_and(Found::is_free)
    }

    /// What it holds, in a word or two.
    pub fn contents(&self) -> String {
        match &self.glance {
            Glance::NotYet => "…".to_owned(),
            Glance::Failed => "not read".to_owned(),
            Glance::Found(found) if found.is_free() => "free".to_owned(),
            Glance::Found(found) if found.tcn.is_empty() => "a shipment".to_owned(),
            Glance::Found(found) => format!("{} {}", found.tcn, found.label).trim().to_owned(),
        }
    }

    /// For the register.
    pub fn sighting(&self, port: &Endpoint) -> Sighting {
        Sighting {
            tag: self.tag.id.to_string(),
            is_simulated: port.is_simulated(),
            low_battery: self.tag.low_battery,
            found: self.found().cloned(),
        }
    }
}
