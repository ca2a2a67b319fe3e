//! The app's own actions, and those of its workspaces on their way back to them.

use std::path::PathBuf;

use crate::import::Reads;
use crate::station::inspection::Source;
use crate::station::journal::backups::Restoration;
use crate::station::storage::drafts::{DocumentContent, RecoveredDraft};
use crate::station::support::reader_test::TestOrder;
use crate::station::threads::Ticket;
use crate::ui::documents::{Closing, ClosingPurpose, DocumentId};
use crate::ui::request::Request;
use crate::ui::view_context::ViewContext;
use crate::ui::workspaces::inspector::InspectorAction;
use crate::ui::workspaces::passive::PassiveAction;
use crate::ui::workspaces::register::RegisterAction;
use crate::ui::workspaces::shipment::ShipmentAction;
use crate::ui::workspaces::work_list::ListAction;

/// A request as the app carries it out.
pub type AppRequest = Request<AppAction>;

/// Handed to the bars and dialogs that belong to no workspace.
pub type AppContext<'a> = ViewContext<'a, AppRequest>;

/// A change to the app. A workspace's action carries the ID of the document that was open when it,
/// or the dialog or task that it comes from, was asked for.
pub enum AppAction {
    Shipment(DocumentId, ShipmentAction),
    WorkList(DocumentId, ListAction),
    Passive(DocumentId, PassiveAction),
    Inspector(InspectorAction),
    Register(RegisterAction),
    /// Each a document, a tag image or a list, as it turns out to be.
    Open(Vec<PathBuf>),
    /// A file that is no document has been read. It goes to whichever document is open by then.
    Opened(OpenedFile),
    Close(Box<Closing>),
    DiscardRecovered(Box<RecoveredDraft>),
    Save(SaveOrder),
    Saved(DocumentId, PathBuf, DocumentContent),
    /// A task has finished with a document's file.
    Release(Ticket),
    SavePicture(PathBuf),
    RestoreRegister(Box<Restoration>),
    ShowSettings(SettingsPage),
    TestReader(TestOrder),
}

/// The halves of the Station settings dialog.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SettingsPage {
    Station,
    Depot,
}

/// What a file that is no document has turned out to be.
pub enum OpenedFile {
    Image(Source),
    /// A reader program's export, with the file's name.
    Reads(String, Reads),
    ItemList(PathBuf),
}

/// Where a document is to be saved.
pub enum SaveTo {
    /// The document's own file, or if it has none, one that is asked for.
    OwnFile,
    AnotherFile,
    /// The clerk has named it, or agreed to replace it.
    File(PathBuf),
}

/// A wish to save a document.
pub struct SaveOrder {
    pub document: DocumentId,
    pub target: SaveTo,
    /// Goes on only if the saving works.
    pub then: Option<Box<Closing>>,
}

impl From<AppAction> for AppRequest {
    fn from(action: AppAction) -> Self {
        Self::Do(action)
    }
}

impl From<SaveOrder> for AppRequest {
    fn from(order: SaveOrder) -> Self {
        AppAction::Save(order).into()
    }
}

impl From<Closing> for AppRequest {
    fn from(closing: Closing) -> Self {
        AppAction::Close(closing.into()).into()
    }
}

impl From<ClosingPurpose> for AppRequest {
    fn from(purpose: ClosingPurpose) -> Self {
        Closing::new(purpose).into()
    }
}

/// The inspector has no document to mark its requests with.
pub fn for_inspector(request: Request<InspectorAction>) -> AppRequest {
    request.map(AppAction::Inspector)
}

/// What comes of an action whose document has been closed.
pub fn no_longer_open() -> AppRequest {
    Request::alert(
        "Not done",
        "The document that this was for is no longer open.",
    )
}
