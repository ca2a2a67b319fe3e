//! The one way in which a document is saved, and the one way in which it leaves the window. Only a
//! form that holds nothing of the clerk's is filled elsewhere, from a tag that is read.
//!
//! No document is replaced while a dialog is open or its file is being saved. Each answer starts
//! the closing afresh, so a question is always about the document as it then stands.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use strum::VariantArray;

use super::action::{AppAction, AppRequest, SaveOrder, SaveTo, no_longer_open};
use super::opening;
use super::workspaces::Workspaces;
use crate::disk::file_name;
use crate::station::storage::autosave::AutosaveFailure;
use crate::station::storage::drafts::{DocumentContent, RecoveredDraft};
use crate::station::storage::{DataDir, files};
use crate::station::threads::{EventSender, InFlight};
use crate::ui::dialogs::file_kinds::DOCUMENTS;
use crate::ui::dialogs::{FileRequest, Question};
use crate::ui::documents::{
    AnyDocument, Closing, ClosingPurpose, DocumentKind, DraftSaver, Incoming,
};
use crate::ui::request::Request;
use crate::ui::task::{Task, TaskContext};

/// What else is going on in the window, which closing may have to wait for.
#[derive(Clone, Copy)]
pub struct Circumstances {
    pub is_dialog_open: bool,
    /// A task is making a file or sending labels.
    pub has_unfinished_output: bool,
}

/// Saves and closes documents, and keeps their drafts.
pub struct DocumentFlow {
    /// How often a document has been saved.
    saves: u64,
    /// Tasks that are saving a document, or reading one again.
    file_work: InFlight,
    waiting: VecDeque<AppRequest>,
    waiting_quit: Option<Closing>,
    /// In the order of [`DocumentKind`].
    drafts: Vec<DraftSaver>,
    /// The drafts are gone, so any further change would be lost.
    has_quit: bool,
}

fn note_recent_file(path: PathBuf) -> AppRequest {
    Request::configure(move |settings| settings.note_recent_file(&path))
}

impl DocumentFlow {
    pub fn new(data_dir: &DataDir, failures: &EventSender<AutosaveFailure>) -> Self {
        let saver = |_| DraftSaver::new(data_dir.clone(), failures.clone());
        Self {
            saves: 0,
            file_work: InFlight::default(),
            waiting: VecDeque::new(),
            waiting_quit: None,
            drafts: DocumentKind::VARIANTS.iter().map(saver).collect(),
            has_quit: false,
        }
    }

    pub fn saves(&self) -> u64 {
        self.saves
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn keep_drafts(&mut self, workspaces: &Workspaces) {
        for (saver, &kind) in self.drafts.iter_mut().zip(DocumentKind::VARIANTS) {
            if self.has_quit {
                saver.clear();
            } else {
                saver.follow(workspaces.document(kind));
            }
        }
    }

    pub fn discard(&mut self, draft: RecoveredDraft, workspaces: &Workspaces) {
        self.keep_drafts(workspaces);
        self.drafts[DocumentKind::of(&draft.content) as usize].supersede(draft);
    }

    /// Whether the open documents must stay as they are for now.
    pub fn must_wait(&self, circumstances: Circumstances) -> bool {
        circumstances.is_dialog_open || self.file_work.is_active()
    }

    /// Keeps `request` until there is no more need to wait.
    pub fn postpone(&mut self, request: AppRequest, circumstances: Circumstances) -> AppRequest {
        self.waiting.push_back(request);
        waiting_notice(circumstances)
    }

    /// The next request that has waited long enough.
    pub fn resume(&mut self, circumstances: Circumstances) -> Option<AppRequest> {
        if self.must_wait(circumstances) {
            return None;
        }
        let next = self.waiting.pop_front();
        next.or_else(|| {
            self.waiting_quit
                .take_if(|_| !circumstances.has_unfinished_output)
                .map(Request::from)
        })
    }

    pub fn close(
        &mut self,
        closing: Closing,
        workspaces: &mut Workspaces,
        circumstances: Circumstances,
    ) -> AppRequest {
        let mut documents = closing
            .kinds()
            .into_iter()
            .map(|kind| workspaces.document(kind));
        let at_risk = documents.find(|document| closing.would_lose(*document));
        if closing.is_quitting() {
            // Quitting replaces nothing, so it waits for a dialog only if it has a question of its
            // own.
            if circumstances.is_dialog_open && at_risk.is_some() {
                self.waiting_quit = Some(closing);
                return waiting_notice(circumstances);
            }
            // A task that is stuck must not keep the window open, so a second wish does not wait.
            if self.waiting_quit.take().is_some() {
                return closing.without_waiting().into();
            }
            if circumstances.has_unfinished_output && closing.waits_for_tasks() {
                self.waiting_quit = Some(closing);
                return Request::say(
                    "Tagwright quits once its work is finished. To stop that work, quit again.",
                );
            }
            if workspaces.is_reader_busy() {
                return Request::alert(
                    "The reader is busy",
                    "Let it finish before you quit, or stop it: F4 stops a write or a work list, \
                     and F7 ends a batch.",
                );
            }
        } else if self.must_wait(circumstances) {
            return self.postpone(closing.for_later().into(), circumstances);
        }
        match at_risk {
            Some(document) => ask_to_save(document, closing),
            None => self.go_ahead(closing, workspaces),
        }
    }

    fn go_ahead(&mut self, closing: Closing, workspaces: &mut Workspaces) -> AppRequest {
        let (incoming, then) = match closing.purpose {
            ClosingPurpose::Open {
                ref path,
                read_after,
                ..
            } if read_after != Some(self.saves) => {
                let path = path.clone();
                return self.on_file(opening::read_again(path, closing, self.saves));
            }
            ClosingPurpose::Open { path, content, .. } => {
                (Incoming::new(content, Some(path)), Request::Nothing)
            }
            ClosingPurpose::New(content) => (Incoming::new(content, None), Request::Nothing),
            ClosingPurpose::Unsaved(content) => (Incoming::unsaved(content), Request::Nothing),
            ClosingPurpose::Recover(draft) => (
                Incoming::recovered(&draft),
                AppAction::DiscardRecovered(draft.into()).into(),
            ),
            ClosingPurpose::OpenRow(row, place) => return workspaces.open_row(row, place),
            ClosingPurpose::Quit => {
                self.has_quit = true;
                return Request::Nothing;
            }
        };
        let recent = incoming
            .path
            .clone()
            .map(note_recent_file)
            .unwrap_or_default();
        workspaces.replace(incoming);
        Request::All(vec![Request::say(""), recent, then])
    }

    /// Starts a task that the documents must wait for.
    fn on_file(&self, task: Task<AppRequest>) -> AppRequest {
        let ticket = self.file_work.begin();
        task.map(|result| Request::Do(AppAction::Release(ticket)).and(result))
            .into()
    }

    pub fn save(
        &mut self,
        order: SaveOrder,
        workspaces: &Workspaces,
        circumstances: Circumstances,
    ) -> AppRequest {
        if self.file_work.is_active() {
            return self.postpone(order.into(), circumstances);
        }
        let Some(kind) = workspaces.kind_of(order.document) else {
            return no_longer_open();
        };
        let document = workspaces.document(kind);
        let (path, known) = match (&order.target, document.path()) {
            (SaveTo::File(path), _) => (path.clone(), None),
            (SaveTo::OwnFile, Some(path)) => (path.to_owned(), document.saved_content()),
            (SaveTo::OwnFile | SaveTo::AnotherFile, _) => {
                let save = move |path| {
                    SaveOrder {
                        target: SaveTo::File(path),
                        ..order
                    }
                    .into()
                };
                let title = match kind {
                    DocumentKind::Shipment => "Save the shipment",
                    DocumentKind::WorkList => "Save the work list",
                    DocumentKind::Consignment => "Save the consignment",
                };
                return FileRequest::save(title, DOCUMENTS, &document.stem(), save).into();
            }
        };
        let content = document.to_content();
        let task = Task::new(format!("Saving {}", file_name(&path)), move |context| {
            if matches!(order.target, SaveTo::OwnFile)
                && files::holds_other_than(&path, known.as_ref())
            {
                ask_to_replace(&path, order)
            } else {
                write(path, content, order, context)
            }
        });
        self.on_file(task.with_output())
    }

    pub fn note_saved(
        &mut self,
        document: Option<&mut dyn AnyDocument>,
        path: PathBuf,
        content: DocumentContent,
    ) -> AppRequest {
        self.saves += 1;
        if let Some(document) = document {
            document.note_saved(path.clone(), content);
        }
        Request::Say(format!("Saved {}.", file_name(&path))).and(note_recent_file(path))
    }
}

fn waiting_notice(circumstances: Circumstances) -> AppRequest {
    if circumstances.is_dialog_open {
        Request::say("That will be done when you close this dialog.")
    } else {
        Request::Nothing
    }
}

fn ask_to_save(document: &dyn AnyDocument, closing: Closing) -> AppRequest {
    let closing = closing.for_later();
    let without_saving = closing.clone().giving_up(document);
    let save = SaveOrder {
        document: document.id(),
        target: SaveTo::OwnFile,
        then: Some(closing.into()),
    };
    Question::new(
        "Save your changes?",
        [format!(
            "{} has changes that are not saved.",
            document.name()
        )],
    )
    .main("Save", save)
    .risky("Don't save", without_saving)
    .or_else("Cancel")
    .into()
}

fn ask_to_replace(path: &Path, order: SaveOrder) -> AppRequest {
    let words = format!(
        "{} was changed outside this window. Replacing it loses that change; to keep both, use \
         Save as.",
        file_name(path)
    );
    let replace = SaveOrder {
        target: SaveTo::File(path.to_owned()),
        ..order
    };
    Question::new("Replace the file?", [words])
        .risky("Replace it", replace)
        .or_else("Cancel")
        .into()
}

fn write(
    path: PathBuf,
    content: DocumentContent,
    order: SaveOrder,
    context: &TaskContext,
) -> AppRequest {
    match context
        .data_dir
        .check_output(&path)
        .and_then(|()| files::save_document(&path, &content))
    {
        Ok(()) => {
            let then = order
                .then
                .map(|closing| AppRequest::from(*closing))
                .unwrap_or_default();
            Request::Do(AppAction::Saved(order.document, path, content)).and(then)
        }
        Err(error) => Request::alert("Not saved", error),
    }
}
