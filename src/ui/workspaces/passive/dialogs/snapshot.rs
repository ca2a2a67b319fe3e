//! What the dialogs for paperwork keep of a consignment, and the tasks that make its papers.

use std::path::Path;
use std::sync::Arc;

use egui::Ui;

use crate::disk::file_name;
use crate::paperwork::consignment::{Checked, Consignment, Review};
use crate::shared_error::SharedError;
use crate::station::consignment::{PackQuery, Standing, unknown_record_warning};
use crate::station::journal::Journal;
use crate::station::journal::service::{Cached, OpenJournal};
use crate::ui::design::widgets;
use crate::ui::dialogs::file_kinds::FileKinds;
use crate::ui::dialogs::{FileRequest, Question};
use crate::ui::documents::AnyDocument;
use crate::ui::reader::WAITING_FOR_REGISTER;
use crate::ui::request::Request;
use crate::ui::task::{Task, TaskContext};
use crate::ui::workspaces::passive::action::{PassiveContext, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// The consignment as it stood when a dialog opened.
pub struct Snapshot {
    pub consignment: Consignment,
    pub review: Review,
    /// Of the file names that are offered.
    pub stem: String,
}

/// What a paper is made with, on its task's thread.
pub struct Making<'a> {
    pub journal: OpenJournal<'a>,
    pub checked: Checked<'a>,
    pub context: &'a TaskContext,
}

/// A paper that has gone out.
pub struct Made {
    /// Tells the clerk so.
    pub report: PassiveRequest,
    pub warnings: Vec<String>,
}

impl Snapshot {
    pub fn of(draft: &ConsignmentDraft) -> Arc<Self> {
        Arc::new(Self {
            consignment: draft.document.contents().clone(),
            review: draft.own_review.clone(),
            stem: draft.document.stem(),
        })
    }

    pub fn checked(&self) -> Option<Checked<'_>> {
        self.review.passed(&self.consignment)
    }

    /// A task that records a paper and delivers it. The clerk has `seen` some warnings already, and
    /// is told of any others.
    pub fn making(
        self: Arc<Self>,
        name: String,
        failure_title: &'static str,
        seen: Vec<String>,
        make: impl FnOnce(&Making<'_>) -> Result<Made, SharedError> + Send + 'static,
    ) -> Task<PassiveRequest> {
        let task = Task::new(name, move |context| {
            let Some(checked) = self.checked() else {
                return Request::alert(failure_title, "Fix the consignment's errors first.");
            };
            let journal = Journal::open(&context.data_dir).map_err(SharedError::from);
            let making = Making {
                journal: journal.as_ref().map_err(SharedError::clone),
                checked,
                context,
            };
            let report = match make(&making) {
                Ok(Made {
                    report,
                    mut warnings,
                }) => {
                    warnings.retain(|warning| !seen.contains(warning));
                    if warnings.is_empty() {
                        report
                    } else {
                        report.and(Question::new("Made, with a warning", warnings).or_else("OK"))
                    }
                }
                Err(error) => Request::alert(failure_title, error),
            };
            Request::RefreshJournal.and(report)
        });
        task.with_output()
    }

    /// Asks where to save a paper, which `save` then records and saves. That returns its warnings.
    pub fn saving(
        self: Arc<Self>,
        title: &'static str,
        kinds: FileKinds,
        stem: &str,
        seen: Vec<String>,
        save: impl FnOnce(&Making<'_>, &Path) -> Result<Vec<String>, SharedError> + Send + 'static,
    ) -> PassiveRequest {
        let request = FileRequest::save(title, kinds, stem, move |path| {
            let name = file_name(&path);
            let task = self.making(format!("Saving {name}"), "Not saved", seen, move |making| {
                making.context.data_dir.check_output(&path)?;
                Ok(Made {
                    warnings: save(making, &path)?,
                    report: Request::Say(format!("Saved {name}.")),
                })
            });
            task.into()
        });
        request.into()
    }
}

/// What the register says of a snapshot's packs. No paper is made before it has answered.
pub struct RecordCheck {
    query: Arc<PackQuery>,
    answers: Cached<Arc<PackQuery>, Standing>,
    /// The clerk has asked for the paper, and the register has not answered yet.
    pub is_waiting: bool,
}

impl RecordCheck {
    pub fn of(snapshot: &Snapshot) -> Self {
        Self {
            query: PackQuery::of(&snapshot.consignment, &snapshot.review, false).into(),
            answers: Cached::default(),
            is_waiting: false,
        }
    }

    pub fn update(&mut self, cx: &PassiveContext<'_>) {
        let look_up = |journal: &Journal, query: &Arc<PackQuery>| journal.standing(query);
        self.answers.update(cx.journal, &self.query, look_up);
    }

    pub fn standing(&self) -> Option<&Standing> {
        self.answers.value()
    }

    /// Those that the paper has `of_standing`, or else the register's fault.
    pub fn warnings(&self, of_standing: impl FnOnce(&Standing) -> Vec<String>) -> Vec<String> {
        match self.answers.latest() {
            Some(Ok(standing)) => of_standing(standing),
            Some(Err(fault)) => vec![unknown_record_warning(fault)],
            None => Vec::new(),
        }
    }

    pub fn show(&self, ui: &mut Ui, warnings: &[String]) {
        for warning in warnings {
            widgets::warning_label(ui, warning);
        }
        if self.is_waiting {
            widgets::caption(ui, WAITING_FOR_REGISTER);
        } else if self.answers.latest().is_none() {
            widgets::caption(
                ui,
                "The register has not yet said what it has of these packs.",
            );
        }
    }

    /// Whether to make the paper now. A warning that comes after the clerk has asked for it must be
    /// seen first.
    pub fn is_confirmed(&mut self, is_asked: bool, has_warnings: bool) -> bool {
        if self.answers.latest().is_none() {
            self.is_waiting |= is_asked;
            return false;
        }
        let was_waiting = std::mem::take(&mut self.is_waiting);
        is_asked || was_waiting && !has_warnings
    }
}
