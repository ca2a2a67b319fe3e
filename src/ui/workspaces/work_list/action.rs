//! What the Work list workspace's views, dialogs and tasks ask of it.

use std::sync::Arc;

use crate::jdtav::{SummaryField, SummaryKind};
use crate::reader::TagId;
use crate::station::active::Occupant;
use crate::ui::import::ImportSource;
use crate::ui::request::{Edit, ListImport, Request};
use crate::ui::view_context::ViewContext;
use crate::work_list::{RowField, RowId, WorkList, WorkRow};

/// A request whose actions come back to the Work list workspace.
pub type ListRequest = Request<ListAction>;

/// Handed to every view of the Work list workspace.
pub type ListContext<'a> = ViewContext<'a, ListRequest>;

/// A row whose tag holds another shipment.
#[derive(Clone)]
pub struct HeldUp {
    pub row: RowId,
    pub tag: TagId,
    pub occupant: Occupant,
}

/// A change to the Work list workspace.
pub enum ListAction {
    /// A keystroke in a cell. A run of them in one cell is one undo step.
    Type(RowId, RowField, String),
    /// A keystroke in the empty row at the end.
    TypeNewRow(RowField, String),
    /// A keystroke in a field that the rows share.
    Share(SummaryField, String),
    /// Shows the shared fields of the other form, which new rows then have.
    SetForm(SummaryKind),
    /// Any other change to the list: one undo step.
    Edit(Edit<WorkList>),
    GoTo(RowId, Option<RowField>),
    Import(ImportSource),
    Preview(Box<ListImport>),
    Append(Vec<Arc<WorkRow>>),
    /// For a task's result that is pointless once the list has been closed.
    IfStillOpen(Box<ListRequest>),
    /// A tag's ID, or the TCN, bumper number or container of a row, during a run.
    Scan(String),
    /// Brings one more blank tag into range of the built-in reader.
    BringTag,
    /// Asks about the tags that the run has found in use, before its end.
    AskToOverwrite,
    Overwrite(Vec<HeldUp>),
    /// Takes the last run's result off the screen.
    CloseBoard,
}

impl ListAction {
    pub fn edit(change: impl FnOnce(&mut WorkList) + Send + 'static) -> ListRequest {
        Self::Edit(Box::new(change)).into()
    }
}

impl From<ListAction> for ListRequest {
    fn from(action: ListAction) -> Self {
        Self::Do(action)
    }
}
