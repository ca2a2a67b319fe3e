//! Why a document is to leave the window, and what the clerk has said about it so far.

use std::path::PathBuf;

use strum::VariantArray;

use super::content::DocumentKind;
use super::document::{AnyDocument, Version};
use crate::jdtav::Place;
use crate::station::storage::drafts::{DocumentContent, RecoveredDraft};
use crate::work_list::RowId;

/// A document on its way into the window.
pub struct Incoming {
    pub content: DocumentContent,
    pub path: Option<PathBuf>,
    /// What the file holds, if that is known.
    pub saved: Option<DocumentContent>,
}

impl Incoming {
    /// One that is no loss until it is changed.
    pub fn new(content: DocumentContent, path: Option<PathBuf>) -> Self {
        Self {
            saved: Some(content.clone()),
            content,
            path,
        }
    }

    pub const fn unsaved(content: DocumentContent) -> Self {
        Self {
            content,
            path: None,
            saved: None,
        }
    }

    /// A file that has changed since the draft was kept is no longer the draft's.
    pub fn recovered(draft: &RecoveredDraft) -> Self {
        let path = draft.file.clone().filter(|_| !draft.has_file_changed);
        Self {
            content: draft.content.clone(),
            path,
            saved: draft.in_file.clone(),
        }
    }
}

/// What takes the place of the document that is closed.
#[derive(Clone)]
pub enum ClosingPurpose {
    /// A document without a file.
    New(DocumentContent),
    /// One that may soon exist nowhere else, and so counts as unsaved.
    Unsaved(DocumentContent),
    Open {
        path: PathBuf,
        content: DocumentContent,
        /// How many saves the window had made when it read the file. `None` if that is too long
        /// ago.
        read_after: Option<u64>,
    },
    Recover(RecoveredDraft),
    /// A row of the work list comes into the shipment's forms, at a place if one is given.
    OpenRow(RowId, Option<Place>),
    Quit,
}

/// A wish to close documents, which lasts through the questions about them.
#[derive(Clone)]
pub struct Closing {
    pub purpose: ClosingPurpose,
    /// What the clerk has agreed not to save.
    given_up: Vec<Version>,
    waits_for_tasks: bool,
}

impl Closing {
    pub fn new(purpose: ClosingPurpose) -> Self {
        Self {
            purpose,
            given_up: Vec::new(),
            waits_for_tasks: true,
        }
    }

    pub fn is_quitting(&self) -> bool {
        matches!(self.purpose, ClosingPurpose::Quit)
    }

    pub fn waits_for_tasks(&self) -> bool {
        self.waits_for_tasks
    }

    /// For a clerk who wants to quit although a task is still making a file.
    pub fn without_waiting(self) -> Self {
        Self {
            waits_for_tasks: false,
            ..self
        }
    }

    /// The documents that would go.
    pub fn kinds(&self) -> Vec<DocumentKind> {
        match &self.purpose {
            ClosingPurpose::New(content)
            | ClosingPurpose::Unsaved(content)
            | ClosingPurpose::Open { content, .. } => {
                vec![DocumentKind::of(content)]
            }
            ClosingPurpose::Recover(draft) => vec![DocumentKind::of(&draft.content)],
            ClosingPurpose::OpenRow(..) => vec![DocumentKind::Shipment],
            ClosingPurpose::Quit => DocumentKind::VARIANTS.to_vec(),
        }
    }

    /// Consent holds for the document as it then stood, so one more keystroke brings the question
    /// back.
    pub fn would_lose(&self, document: &dyn AnyDocument) -> bool {
        let is_given_up = |version: &Version| version.has_same_edits(document.version());
        document.is_at_risk() && !self.given_up.iter().any(is_given_up)
    }

    pub fn giving_up(mut self, document: &dyn AnyDocument) -> Self {
        self.given_up.push(document.version());
        self
    }

    /// For after a wait, in which a file that was read can change.
    pub fn for_later(mut self) -> Self {
        if let ClosingPurpose::Open { read_after, .. } = &mut self.purpose {
            *read_after = None;
        }
        self
    }
}
