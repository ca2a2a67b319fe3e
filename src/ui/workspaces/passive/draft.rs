//! The open consignment, and what follows from it.

use crate::paperwork::consignment::{Consignment, Review};
use crate::passive::PrefixIndex;
use crate::ui::documents::{AnyDocument, Document, Version};

/// A consignment with its findings and identifiers, worked out once for each change.
pub struct ConsignmentDraft {
    pub document: Document<Consignment>,
    pub prefixes: PrefixIndex,
    pub review: Review,
    /// What `review` was made from.
    reviewed: Option<Version>,
}

impl ConsignmentDraft {
    pub fn new(document: Document<Consignment>) -> Self {
        Self {
            document,
            prefixes: PrefixIndex::default(),
            review: Review::default(),
            reviewed: None,
        }
    }

    pub fn set_prefixes(&mut self, prefixes: PrefixIndex) {
        self.prefixes = prefixes;
        self.reviewed = None;
    }

    /// Brings the review up to date, and says whether it had to.
    pub fn refresh(&mut self) -> bool {
        let is_stale = self.reviewed != Some(self.document.version());
        if is_stale {
            self.reviewed = Some(self.document.version());
            self.review = self.document.contents().review(&self.prefixes);
        }
        is_stale
    }
}
