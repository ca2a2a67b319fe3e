//! What the dialogs for paperwork keep of a consignment.

use crate::disk;
use crate::paperwork::consignment::{Checked, Consignment, Review};
use crate::ui::dialogs::file_kinds::FileKinds;
use crate::ui::documents::AnyDocument;
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::PassiveRequest;
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// The consignment as it stood when a dialog opened.
pub struct Snapshot {
    consignment: Consignment,
    review: Review,
    pub stem: String,
}

impl Snapshot {
    pub fn of(draft: &ConsignmentDraft) -> Self {
        Self {
            consignment: draft.document.contents().clone(),
            review: draft.review.clone(),
            stem: draft.document.stem(),
        }
    }

    pub fn checked(&self) -> Option<Checked<'_>> {
        self.review.passed(&self.consignment)
    }

    pub fn offer_text(
        &self,
        title: &'static str,
        kinds: FileKinds,
        text: String,
    ) -> PassiveRequest {
        Request::offer_file(title, kinds, &self.stem, move |path| {
            disk::save(path, text.as_bytes())
        })
    }
}
