//! What the Inspector's views, dialogs and tasks ask of it.

use std::path::PathBuf;

use crate::reader::Tag;
use crate::ui::request::{Request, Subject};
use crate::ui::view_context::ViewContext;

/// A request whose actions come back to the Inspector.
pub type InspectorRequest = Request<InspectorAction>;

/// Handed to every view and dialog of the Inspector.
pub type InspectorContext<'a> = ViewContext<'a, InspectorRequest>;

/// What a memory is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Inspect,
    /// With the one that is being inspected.
    Compare,
}

/// Which reader the Inspector's pane and commands are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReaderChoice {
    #[default]
    Active,
    Passive,
}

/// A change to the Inspector.
pub enum InspectorAction {
    Take(Purpose, Subject),
    /// Reads all of a tag's memory.
    Read(Purpose, Tag),
    ShowReader(ReaderChoice),
    SaveImage(PathBuf),
    DiscardEdits,
}

impl From<InspectorAction> for InspectorRequest {
    fn from(action: InspectorAction) -> Self {
        Self::Do(action)
    }
}
