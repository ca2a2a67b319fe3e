//! What panes, dialogs and threads ask for.

use std::path::{Path, PathBuf};

use super::command::{Command, Workspace};
use super::dialogs::Dialog;
use super::document::Incoming;
use super::errands::{FileRequest, Kinds};
use super::memory::TagView;
use super::passive::PassiveAction;
use super::shipment::List;
use crate::disk::FileError;
use crate::jdtav::{Place, Shipment, Truncation};
use crate::reader::{Tag, TagId};
use crate::station::settings::Settings;
use crate::station::{Change, Consent, drafts::LeftDraft};

pub type Edit<T> = Box<dyn FnOnce(&mut T) + Send>;
type Saver = Box<dyn FnOnce(&Path) -> Result<(), FileError> + Send>;

pub enum Action {
    Run(Command),
    /// One after the other.
    All(Vec<Self>),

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
    /// The same without asking.
    ReplaceAnyway(Incoming),
    /// Goes on at once, or after the clerk has saved or given up that workspace's draft.
    Guard(Workspace, Box<Self>),
    Restore(Box<LeftDraft>),
    DiscardLeft(Box<LeftDraft>),
    QuitAnyway,
    /// Deals with what a crash has left unfinished.
    CatchUp,

    Pick(FileRequest),
    /// A shipment, a tag image or a list, as the file turns out to be.
    Open(PathBuf),
    Import(PathBuf),
    ImportText(String),
    SearchImages(Vec<PathBuf>),
    /// Saves the draft, asking where if no path is given, and goes on only if that worked.
    Save(Workspace, Option<PathBuf>, Option<Box<Self>>),
    /// The same, though another program has changed the file.
    SaveAnyway(Workspace, PathBuf, Option<Box<Self>>),
    SaveImage(PathBuf),
    SavePicture(PathBuf),
    SaveWith(PathBuf, Saver),
    BackUp(PathBuf),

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

    /// Asks where to save something, and then has `save` do it on a thread.
    pub fn offer_file(
        title: &'static str,
        kinds: Kinds,
        stem: &str,
        save: impl FnOnce(&Path) -> Result<(), FileError> + Send + 'static,
    ) -> Self {
        Self::Pick(FileRequest::save(title, kinds, stem, |path| Self::SaveWith(path, Box::new(save))))
    }

    pub fn show(dialog: impl Dialog + 'static) -> Self {
        Self::Show(Box::new(dialog))
    }

    /// A failure that the clerk must not miss.
    pub fn alert(title: &str, message: impl ToString) -> Self {
        Self::show(super::dialogs::Question::new(title, [message.to_string()]).or_else("OK"))
    }
}
