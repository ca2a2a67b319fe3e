//! What the Shipment workspace's views, dialogs and tasks ask of it.

use std::path::PathBuf;
use std::sync::Arc;

use super::list::List;
use crate::jdtav::finding::Fix;
use crate::jdtav::{Place, Shipment};
use crate::reader::TagId;
use crate::station::inspection::TagView;
use crate::station::session::active::ChangeOrder;
use crate::ui::request::{Edit, Request};

/// A request whose actions come back to the Shipment workspace.
pub type ShipmentRequest = Request<ShipmentAction>;

/// A change to the Shipment workspace.
pub enum ShipmentAction {
    /// A keystroke in a field. A run of them in one field is one undo step.
    Type(Place, String),
    /// A keystroke in the empty row at the end of a list, in this column.
    TypeNewRow(List, usize, String),
    /// Any other change to the draft: one undo step.
    Edit(Edit<Shipment>),
    ApplyFixes(Vec<Fix>),
    GoTo(Place),
    Import(PathBuf),
    ImportText(String),
    /// For a task's result that is pointless once the shipment has been closed.
    IfStillOpen(Box<ShipmentRequest>),
    SaveImage(PathBuf),
    ChangeTag(Box<ChangeOrder>),
    Beep(TagId),
    /// Reads the tags in range, to search them.
    SearchTags,
    SearchIn(Vec<SearchSource>),
    /// Shows a tag in the memory pane, at a place if one is given.
    ShowTag(Arc<TagView>, Option<Place>),
}

/// A tag or a file that was read for searching, or why it could not be.
pub struct SearchSource {
    pub tag: Option<TagId>,
    pub view: Result<Arc<TagView>, String>,
}

impl ShipmentAction {
    pub fn edit(change: impl FnOnce(&mut Shipment) + Send + 'static) -> ShipmentRequest {
        Self::Edit(Box::new(change)).into()
    }

    /// Whether it must be refused if another shipment has been opened since it was asked for.
    pub const fn is_about_document(&self) -> bool {
        !matches!(
            self,
            Self::Beep(_) | Self::SearchTags | Self::SearchIn(_) | Self::ShowTag(..)
        )
    }
}

impl From<ShipmentAction> for ShipmentRequest {
    fn from(action: ShipmentAction) -> Self {
        Self::Do(action)
    }
}
