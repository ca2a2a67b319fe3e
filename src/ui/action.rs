//! What panes, dialogs and threads ask for.

use std::path::{Path, PathBuf};

use super::closing::Closing;
use super::command::Command;
use super::dialogs::Dialog;
use super::document::{DocumentId, Incoming};
use super::errands::{FileRequest, Kinds};
use super::memory::TagView;
use super::passive::PassiveAction;
use super::shipment::List;
use crate::disk::FileError;
use crate::jdtav::{Place, Shipment, Truncation};
use crate::reader::{Tag, TagId};
use crate::station::backups::Restoration;
use crate::station::settings::Settings;
use crate::station::{Change, Consent, drafts::LeftDraft};

pub type Edit<T> = Box<dyn FnOnce(&mut T) + Send>;
type Saver = Box<dyn FnOnce(&Path) -> Result<(), FileError> + Send>;

pub enum SaveTo {
    /// The document's own, or if it has none, one that is asked for.
    OwnFile,
    AnotherFile,
    /// The clerk has named it, or agreed to replace it.
    File(PathBuf),
}

pub enum Action {
    Run(Command),
    /// One after the other.
    All(Vec<Self>),
    /// Only if that document is still open. Whatever comes from a thread and is about a document comes in this.
    For(DocumentId, Box<Self>),

    /// A keystroke in a field. A run of them in one field is one undo step.
    Type(Place, String),
    /// A keystroke in the empty row at the end of a list, in this column.
    TypeNewRow(List, usize, String),
    /// Any other change to the draft: one undo step.
    Edit(Edit<Shipment>),
    GoTo(Place),
    SetTruncation(Truncation),
    Configure(Edit<Settings>),

    /// Puts another draft in the window, after asking about unsaved work.
    Replace(Incoming),
    /// The same with what a file held when the window had saved this many times.
    Opened(Incoming, u64),
    Close(Box<Closing>),
    DiscardLeft(Box<LeftDraft>),
    /// Deals with what a crash has left unfinished.
    CatchUp,
    /// Looks whether the register is still the one that was open.
    ReopenRegister,

    Pick(FileRequest),
    /// A shipment, a tag image or a list, as the file turns out to be.
    Open(PathBuf),
    Import(PathBuf),
    ImportText(String),
    SearchImages(Vec<PathBuf>),
    /// Saves a document, and goes on only if that worked.
    Save(DocumentId, SaveTo, Option<Box<Self>>),
    SaveImage(PathBuf),
    SavePicture(PathBuf),
    SaveWith(PathBuf, Saver),
    BackUp(PathBuf),
    CheckBackup(PathBuf),
    RestoreRegister(Box<Restoration>),
    RestoreEnded,

    ChangeTag(Tag, Change, Consent),
    SearchTags,
    Beep(TagId),
    /// Shows a tag in the memory pane, at a place if one is given.
    Inspect(Box<TagView>, Option<Place>),

    Passive(PassiveAction),

    Show(Box<dyn Dialog>),
    /// A few words for the status bar.
    Say(String),
}

impl Action {
    pub fn edit(change: impl FnOnce(&mut Shipment) + Send + 'static) -> Self {
        Self::Edit(Box::new(change))
    }

    pub fn configure(change: impl FnOnce(&mut Settings) + Send + 'static) -> Self {
        Self::Configure(Box::new(change))
    }

    pub fn only_for(self, document: DocumentId) -> Self {
        Self::For(document, self.into())
    }

    /// Asks where to save something, and then has `save` do it on a thread.
    pub fn offer_file(
        title: &'static str,
        kinds: Kinds,
        stem: &str,
        save: impl FnOnce(&Path) -> Result<(), FileError> + Send + 'static,
    ) -> Self {
        Self::Pick(FileRequest::save(title, kinds, stem, |path| {
            Self::SaveWith(path, Box::new(save))
        }))
    }

    pub fn show(dialog: impl Dialog + 'static) -> Self {
        Self::Show(Box::new(dialog))
    }

    /// A failure that the clerk must not miss.
    pub fn alert(title: &str, message: impl ToString) -> Self {
        Self::show(super::dialogs::Question::new(title, [message.to_string()]).or_else("OK"))
    }
}
