//! What the Passive tags workspace's views, dialogs and tasks ask of it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use crate::disk::FileError;
use crate::herd::HerdRow;
use crate::import::Reads;
use crate::paperwork::consignment::{Consignment, ConsignmentPlace, Load, Packing};
use crate::passive::series::Series;
use crate::passive::{Epc, PrefixIndex};
use crate::station::herd::Herd;
use crate::station::passive::tally::Tally;
use crate::station::passive::{EncodeOrder, ListedTag, Numbering, UserMemoryOrder};
use crate::station::threads::Ticket;
use crate::ui::command::PassivePage;
use crate::ui::documents::Version;
use crate::ui::import::ImportSource;
use crate::ui::request::{Edit, Request};
use crate::ui::view_context::ViewContext;

/// A request whose actions come back to the Passive tags workspace.
pub type PassiveRequest = Request<PassiveAction>;

/// Handed to every view and dialog of the Passive tags workspace.
pub type PassiveContext<'a> = ViewContext<'a, PassiveRequest>;

/// A change to the Passive tags workspace.
pub enum PassiveAction {
    /// With the field, if it is a keystroke there.
    Edit(Option<ConsignmentPlace>, Edit<Consignment>),
    GoTo(ConsignmentPlace),
    /// Inside a pack, or at the end.
    AddPacks(Load, Option<usize>),
    /// A packing list or a herd, as the page in front has it.
    Import(ImportSource),
    IfStillOpen(Box<PassiveRequest>),
    AddPacking(Packing),
    /// No rows go back to counting the IDs.
    ListHerd(Vec<HerdRow>),
    Renumber(Vec<usize>),
    /// Voids the number of a pack in this version.
    Spoil(Version, usize),
    Spoiled(SpoiledPack),
    Numbered(Box<Numbered>),
    /// The register has given the identifier form its next number.
    SerialIssued {
        series: Series,
        /// What the form had in its place when the number was asked for.
        replaces: String,
        epc: Epc,
        ticket: Ticket,
    },
    /// This many identifiers, saved to this file.
    Issue(Series, usize, PathBuf),
    OpenPrefixIndex(PathBuf),
    PrefixIndexRead(PathBuf, Result<PrefixIndex, FileError>),
    /// Shows some hex on the Decode page.
    Decode(String),
    /// Shows the reads in a file of this name there.
    DecodeFile(String, Reads),
    /// A task has decoded what that page held at this revision.
    Decoded {
        revision: u64,
        tally: Tally,
    },
    Write(Box<EncodeOrder>),
    WriteUserMemory(UserMemoryOrder),
    /// Starts a batch of the packs that, in this version, have no tag yet.
    WritePacks(Version, VecDeque<ListedTag>),
    /// The same for the animals of this herd.
    WriteHerd(Arc<Herd>, VecDeque<ListedTag>),
    StartBatch(BatchOrder),
    ForgetLoadCheck,
}

/// A batch that is ready to start.
pub struct BatchOrder {
    /// The one that shows it.
    pub page: PassivePage,
    pub numbering: Numbering,
    pub is_permanent: bool,
}

impl BatchOrder {
    pub const fn new(page: PassivePage, numbering: Numbering) -> Self {
        Self {
            page,
            numbering,
            is_permanent: false,
        }
    }
}

/// A pack's number that is now void, and the one that the register has issued in its place.
pub struct SpoiledPack {
    pub old_tag: String,
    pub new_tag: String,
    pub warning: Option<&'static str>,
    pub _ticket: Ticket,
}

/// A consignment before and after the register has numbered its packs.
pub struct Numbered {
    pub before: Consignment,
    pub after: Consignment,
    /// The edit that added the packs, which makes one undo step with their numbers.
    pub joins: Option<Version>,
    pub ticket: Ticket,
}

impl PassiveAction {
    /// `place` is the field that is being typed in, if that is the change.
    pub fn edit(
        place: Option<ConsignmentPlace>,
        change: impl FnOnce(&mut Consignment) + Send + 'static,
    ) -> Self {
        Self::Edit(place, Box::new(change))
    }

    /// Whether it must be refused if another consignment has been opened since it was asked for.
    pub const fn is_about_document(&self) -> bool {
        matches!(
            self,
            Self::Edit(..)
                | Self::GoTo(_)
                | Self::AddPacks(..)
                | Self::IfStillOpen(_)
                | Self::AddPacking(_)
                | Self::Spoil(..)
                | Self::Spoiled(_)
                | Self::Renumber(_)
                | Self::Numbered(_)
                | Self::WritePacks(..)
        )
    }
}

impl From<PassiveAction> for PassiveRequest {
    fn from(action: PassiveAction) -> Self {
        Self::Do(action)
    }
}
