//! Keeps a document's draft on disk for as long as closing the document would lose work.

use std::path::PathBuf;

use super::document::{AnyDocument, Version};
use crate::station::storage::DataDir;
use crate::station::storage::autosave::{self, AutosaveFailure, DraftOrder};
use crate::station::storage::drafts::RecoveredDraft;
use crate::station::threads::{EventSender, Worker};

/// Follows one of the window's documents, and whichever takes its place.
pub struct DraftSaver {
    worker: Worker<DraftOrder>,
    /// What the draft on disk was made from, with the document's file.
    kept: Option<(Version, Option<PathBuf>)>,
}

impl DraftSaver {
    pub fn new(data_dir: DataDir, failures: EventSender<AutosaveFailure>) -> Self {
        Self {
            worker: autosave::draft_worker(data_dir, failures),
            kept: None,
        }
    }

    pub fn follow(&mut self, document: &dyn AnyDocument) {
        if !document.is_at_risk() {
            return self.clear();
        }
        let path = document.path().map(PathBuf::from);
        let now = Some((document.version(), path.clone()));
        if self.kept != now {
            self.kept = now;
            self.worker
                .send(DraftOrder::Keep(document.to_content(), path));
        }
    }

    pub fn clear(&mut self) {
        if self.kept.take().is_some() {
            self.worker.send(DraftOrder::Clear);
        }
    }

    /// Deletes another window's draft, once what this one was last given is safe.
    pub fn supersede(&self, draft: RecoveredDraft) {
        self.worker.send(DraftOrder::Supersede(draft.into()));
    }
}
