//! What an entry says, apart from how it is stored.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

use crate::jdtav::{Capacity, Fit, Shipment, TagTime};
use crate::paperwork::consignment::PackRecord;
use crate::passive::animal::Animal;
use crate::prose::{at_station, local_time};

/// An entry's number in the register. Entries are numbered from 1, in the order of their making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EntryId(pub i64);

/// What an entry says was to be done to a tag, or with an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Operation {
    Write,
    Erase,
    Format,
    Wipe,
    /// A passive tag was given an identifier.
    Encode,
    Lock,
    Unlock,
    /// A passive tag's identifier was set to zeros.
    Clear,
    /// A passive tag's user memory was written.
    #[strum(serialize = "write-user")]
    WriteUser,
    /// A passive tag's identifier was made read-only for good.
    #[strum(serialize = "permanent-lock")]
    PermanentLock,
    /// A pack's label was made.
    Label,
    /// A pack went into a ship notice.
    Notice,
    /// A pack's label was spoiled, and its identifier given up for good.
    Void,
}

impl Operation {
    /// Whether its entry keeps the bytes that the tag was given.
    pub const fn sets_bytes(self) -> bool {
        matches!(
            self,
            Self::Write | Self::Encode | Self::Clear | Self::WriteUser
        )
    }

    pub const fn is_on_paper(self) -> bool {
        matches!(self, Self::Label | Self::Notice | Self::Void)
    }

    /// Whether its entry takes a passive tag's identifier out of the free ones.
    pub const fn uses_identifier(self) -> bool {
        matches!(self, Self::Encode) || self.is_on_paper()
    }

    pub const fn is_on_active_tag(self) -> bool {
        matches!(self, Self::Write | Self::Erase | Self::Format | Self::Wipe)
    }
}

/// How an entry's operation has ended, if it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Outcome {
    #[strum(serialize = "under way")]
    UnderWay,
    Verified,
    Failed,
    /// It failed, but a passive tag has changed all the same, or may have.
    Doubtful,
    /// The program ended before it could say.
    Interrupted,
    /// It touched no tag, so there was nothing to verify.
    Recorded,
}

/// What an entry has left on its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Effect {
    /// What was intended. A passive tag has its identifier then, even if its lock failed.
    Done,
    Unchanged,
    #[strum(serialize = "unchanged or erased")]
    UnchangedOrErased,
    Erased,
    #[strum(serialize = "erased or done")]
    ErasedOrDone,
    Unknown,
}

/// Who is at work, and where.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operator {
    pub station: String,
    pub user: String,
}

/// What is about to be done to a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intent {
    pub operator: Operator,
    /// Or where a paper went.
    pub reader: String,
    pub is_simulated: bool,
    pub tag: String,
    pub action: Operation,
    /// The TCN, or what a passive tag identifies, whatever its filter and size.
    pub identifier: String,
    /// The container, or in hex a passive tag's identifier or the user memory that it was given.
    pub label: String,
    /// The pack that the identifier is for, if it is for one.
    pub pack: Option<PackRecord>,
}

impl Intent {
    /// The animal that the identifier is for, if it is for one.
    pub fn animal(&self) -> Option<Animal> {
        if !self.identifier.starts_with("usda:") || self.action == Operation::WriteUser {
            return None;
        }
        let (animal, _) = Animal::from_bytes(&crate::hex::bytes(&self.label).ok()?).ok()?;
        Some(animal)
    }

    /// The pack or the animal, in words. Empty if it is about neither.
    pub fn subject(&self) -> String {
        match (&self.pack, self.animal()) {
            (Some(pack), _) => pack.to_string(),
            (None, Some(animal)) => animal.id_and_flex(),
            (None, None) => String::new(),
        }
    }
}

/// Where an entry of a depot's record comes from, and its place among the other stations'.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The station's name in the depot.
    pub station: String,
    pub is_own: bool,
    pub nonce: i64,
    /// By the server's clock, and in the order of its tag's history.
    pub happened: Timestamp,
}

/// What tells an entry from every other in a depot, whichever copy of a register has sent it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct EntryKey {
    pub entry: i64,
    pub nonce: i64,
}

/// The register's record of one attempt to change a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// At its own station.
    pub id: EntryId,
    pub at: Timestamp,
    pub intent: Intent,
    pub outcome: Outcome,
    pub effect: Effect,
    /// Why it failed, as the clerk was told.
    pub detail: String,
    /// `None` as the station's own register gives it.
    pub origin: Option<Origin>,
}

impl Entry {
    pub fn is_verified(&self) -> bool {
        self.outcome == Outcome::Verified
    }

    /// For an entry that has its origin.
    pub fn key(&self) -> EntryKey {
        EntryKey {
            entry: self.id.0,
            nonce: self.origin.as_ref().map_or(0, |origin| origin.nonce),
        }
    }

    pub fn happened(&self) -> Option<Timestamp> {
        self.origin.as_ref().map(|origin| origin.happened)
    }

    /// Of two entries from one source, the later has the greater.
    pub fn rank(&self) -> (Option<Timestamp>, i64) {
        (self.happened(), self.id.0)
    }

    /// The station's name in its depot, or failing that, the name that it had for itself.
    pub fn station(&self) -> &str {
        let origin = self.origin.as_ref();
        origin.map_or(&self.intent.operator.station, |origin| &origin.station)
    }

    /// The station's name, unless it is this one.
    pub fn other_station(&self) -> Option<&str> {
        let origin = self.origin.as_ref().filter(|origin| !origin.is_own)?;
        Some(&origin.station)
    }

    /// `on 10 Feb 2006 09:28`, and if it is another's, `at station Dock 2`.
    pub fn when_and_where(&self) -> String {
        format!(
            "on {}{}",
            local_time(self.at),
            at_station(self.other_station())
        )
    }
}

/// The shipments that an entry is about, and the active tag that took them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    pub written_at: Option<TagTime>,
    pub capacity: Capacity,
    pub low_battery: bool,
    /// Whole, with whatever did not fit.
    pub shipment: Option<Shipment>,
    pub fit: Fit,
    /// What the tag held before, as far as it was read.
    pub replaced: Option<Shipment>,
}
