//! The dialogs of the Passive tags workspace.

mod add_packs;
mod issue_batch;
mod labels;
mod notice;

pub use add_packs::{AddPacks, line_choices};
pub use issue_batch::IssueBatch;
pub use labels::Labels;
pub use notice::ShipNotice;

use super::ConsignmentDraft;
use crate::paperwork::consignment::{Checked, Consignment, Review};
use crate::ui::action::Action;
use crate::ui::document::Paper;
use crate::ui::errands::Kinds;

/// The consignment as it stood when a dialog opened.
struct Snapshot {
    consignment: Consignment,
    review: Review,
    stem: String,
}

impl Snapshot {
    fn of(draft: &ConsignmentDraft) -> Self {
        Self {
            consignment: draft.document.contents().clone(),
            review: draft.review.clone(),
            stem: draft.document.stem(),
        }
    }

    fn checked(&self) -> Option<Checked<'_>> {
        self.review.passed(&self.consignment)
    }

    fn offer_text(&self, title: &'static str, kinds: Kinds, text: String) -> Action {
        Action::offer_file(title, kinds, &self.stem, move |path| {
            crate::disk::save(path, text.as_bytes())
        })
    }
}
