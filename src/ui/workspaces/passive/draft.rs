//! The open consignment, and what follows from it.

use std::collections::HashMap;
use std::sync::Arc;

use crate::paperwork::consignment::{Consignment, Review};
use crate::passive::PrefixIndex;
use crate::shared_error::SharedError;
use crate::station::consignment::{PackQuery, Standing};
use crate::station::journal::Journal;
use crate::station::journal::service::{Cached, JournalService};
use crate::ui::documents::{AnyDocument, Document, Version};

/// A consignment with its findings and identifiers, worked out once for each change.
pub struct ConsignmentDraft {
    pub document: Document<Consignment>,
    pub prefixes: PrefixIndex,
    /// With what the register has against its identifiers.
    pub review: Review,
    /// Without that.
    pub own_review: Review,
    /// How much of each line is in its packs.
    pub packed: HashMap<String, u64>,
    /// What `review` was made from.
    reviewed: Option<Version>,
    query: Arc<PackQuery>,
    answers: Cached<Arc<PackQuery>, Standing>,
    /// The register's last answer about these identifiers. It may be a keystroke old.
    pub standing: Option<Result<Standing, SharedError>>,
}

impl ConsignmentDraft {
    pub fn new(document: Document<Consignment>) -> Self {
        Self {
            document,
            prefixes: PrefixIndex::default(),
            review: Review::default(),
            own_review: Review::default(),
            packed: HashMap::new(),
            reviewed: None,
            query: Arc::default(),
            answers: Cached::default(),
            standing: None,
        }
    }

    pub fn set_prefixes(&mut self, prefixes: PrefixIndex) {
        self.prefixes = prefixes;
        self.reviewed = None;
    }

    /// Brings the review up to date, and says whether it had to.
    pub fn refresh(&mut self) -> bool {
        if self.reviewed == Some(self.document.version()) {
            return false;
        }
        self.reviewed = Some(self.document.version());
        let consignment = self.document.contents();
        self.own_review = consignment.review(&self.prefixes);
        self.packed = consignment.packed_by_line();
        let query = PackQuery::of(consignment, &self.own_review, self.query.is_simulated);
        if query.tags != self.query.tags {
            self.standing = None;
        }
        if query != *self.query {
            self.query = query.into();
        }
        self.merge_findings();
        true
    }

    /// Asks the register about the packs, and takes in its answer. For each frame.
    pub fn follow_register(&mut self, journal: &JournalService, is_simulated: bool) {
        if is_simulated != self.query.is_simulated {
            Arc::make_mut(&mut self.query).is_simulated = is_simulated;
        }
        // A blank consignment must not make the window open the register.
        if self.query.tags.is_empty() {
            return;
        }
        let look_up = |journal: &Journal, query: &Arc<PackQuery>| journal.standing(query);
        let is_new = self.answers.update(journal, &self.query, look_up);
        if (is_new || self.standing.is_none())
            && let Some(answer) = self.answers.answer_to(&self.query)
        {
            self.standing = Some(answer.clone());
            self.merge_findings();
        }
    }

    fn merge_findings(&mut self) {
        self.review = self.own_review.clone();
        if let Some(Ok(standing)) = &self.standing {
            self.review.extend(standing.findings());
        }
    }

    /// Whether the register has nothing against the packs as they are now.
    pub fn is_cleared_by_register(&self) -> bool {
        let answer = self.answers.answer_to(&self.query);
        matches!(answer, Some(Ok(standing)) if !standing.has_conflicts())
    }

    pub fn known_standing(&self) -> Option<&Standing> {
        self.standing.as_ref()?.as_ref().ok()
    }
}
