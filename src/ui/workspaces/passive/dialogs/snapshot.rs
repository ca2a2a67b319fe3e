//! What the dialogs for paperwork keep of a consignment.

use std::sync::Arc;

use crate::disk;
use crate::paperwork::consignment::{Checked, Consignment, Review};
use crate::ui::dialogs::file_kinds::FileKinds;
use crate::ui::documents::AnyDocument;
use crate::ui::request::Request;
use crate::ui::task::Task;
use crate::ui::workspaces::passive::action::PassiveRequest;
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// The consignment as it stood when a dialog opened.
pub struct Snapshot {
    consignment: Consignment,
    review: Review,
    stem: String,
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

    /// Has a task make a paper, which takes a second for the largest consignments. `make` also gets
    /// the stem for its file's name.
    pub fn make_paper(
        self: &Arc<Self>,
        task_name: &str,
        make: impl FnOnce(&Checked<'_>, &str) -> PassiveRequest + Send + 'static,
    ) -> PassiveRequest {
        let snapshot = Arc::clone(self);
        let task = Task::new(task_name, move |_| match snapshot.checked() {
            Some(checked) => make(&checked, &snapshot.stem),
            None => Request::alert("Not made", "Fix the consignment's errors first."),
        });
        task.with_output().into()
    }
}

/// Asks where to save `text`.
pub fn offer_text(
    title: &'static str,
    kinds: FileKinds,
    stem: &str,
    text: String,
) -> PassiveRequest {
    Request::offer_file(title, kinds, stem, move |path| {
        disk::save(path, text.as_bytes())
    })
}
