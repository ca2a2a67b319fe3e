//! Shipments, work lists and consignments as the window holds them: each with its ID, file, undo
//! history and draft.

mod closing;
mod content;
mod document;
mod drafts;

pub use closing::{Closing, ClosingPurpose, Incoming};
pub use content::{Content, DocumentKind, ListPlace};
pub use document::{AnyDocument, Document, DocumentId, Version};
pub use drafts::DraftSaver;
