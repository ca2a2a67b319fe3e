//! What a workspace, a dialog or a task asks of the window.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::command::{Command, WorkspaceId};
use super::dialogs::file_kinds::{FileKinds, PDF};
use super::dialogs::{Dialog, FileRequest, Mapped, Question};
use super::documents::Content;
use super::task::{Task, TaskContext};
use crate::disk::{self, FileError, file_name};
use crate::import::Import;
use crate::jdtav::{Place, SummaryKind};
use crate::station::journal::sheets::SheetSource;
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::settings::Settings;
use crate::work_list::RowId;

/// A change to a `T`, for whoever owns it to make.
pub type Edit<T> = Box<dyn FnOnce(&mut T) + Send>;

/// Something for the window to do. `A` is the asker's own kind of action, which comes back to it;
/// everything else is the same for all. So a workspace needs to know neither the app nor another.
#[derive(Default)]
pub enum Request<A> {
    #[default]
    Nothing,
    Do(A),
    /// One after the other.
    All(Vec<Self>),
    Run(Command),
    /// A few words for the status bar.
    Say(String),
    BringToFront(WorkspaceId),
    Configure(Edit<Settings>),
    Show(Box<dyn Dialog<Self>>),
    Pick(FileRequest<Self>),
    Start(Task<Self>),
    /// A reader has written to the register.
    RefreshJournal,
    /// Opens a document that has no file, after asking about unsaved work.
    NewDocument(DocumentContent),
    Hand(Handover),
}

/// Work that one workspace hands to another.
pub enum Handover {
    ImportList(Box<ListImport>),
    /// Shows a row of the work list in the shipment's forms, at a place if one is given.
    OpenRow(RowId, Option<Place>),
}

/// A file that has been opened, to be imported into the work list.
pub struct ListImport {
    /// Its name.
    pub source: String,
    pub import: Import,
    /// Each is guessed unless it is given.
    pub form: Option<SummaryKind>,
    pub sheet: Option<usize>,
}

impl<A> From<Command> for Request<A> {
    fn from(command: Command) -> Self {
        Self::Run(command)
    }
}

impl<A> From<Task<Self>> for Request<A> {
    fn from(task: Task<Self>) -> Self {
        Self::Start(task)
    }
}

impl<A> From<FileRequest<Self>> for Request<A> {
    fn from(request: FileRequest<Self>) -> Self {
        Self::Pick(request)
    }
}

impl<A: Send + 'static> From<Question<Self>> for Request<A> {
    fn from(question: Question<Self>) -> Self {
        Self::show(question)
    }
}

impl<A: Send + 'static> Request<A> {
    /// This, and then `next`.
    pub fn and(self, next: impl Into<Self>) -> Self {
        Self::All(vec![self, next.into()])
    }

    pub fn say(words: impl Into<String>) -> Self {
        Self::Say(words.into())
    }

    pub fn configure(change: impl FnOnce(&mut Settings) + Send + 'static) -> Self {
        Self::Configure(Box::new(change))
    }

    pub fn show(dialog: impl Dialog<Self> + 'static) -> Self {
        Self::Show(Box::new(dialog))
    }

    pub fn new_document(content: &impl Content) -> Self {
        Self::NewDocument(content.to_content())
    }

    /// A failure that the clerk must not miss.
    pub fn alert(title: &str, message: impl Display) -> Self {
        Question::new(title, [message.to_string()])
            .or_else("OK")
            .into()
    }

    /// A task that makes the file at `path`, and says how that went. None of the station's own is
    /// replaced.
    pub fn saving<E: Display>(
        path: PathBuf,
        save: impl FnOnce(&Path, &TaskContext) -> Result<(), E> + Send + 'static,
    ) -> Task<Self> {
        let name = file_name(&path);
        let task = Task::new(format!("Saving {name}"), move |context| {
            if let Err(error) = context.data_dir.check_output(&path) {
                return Self::alert("Not saved", error);
            }
            match save(&path, context) {
                Ok(()) => Self::Say(format!("Saved {name}.")),
                Err(error) => Self::alert("Not saved", error),
            }
        });
        task.with_output()
    }

    /// Asks where to save something, and then has `save` do it on a thread.
    pub fn offer_file(
        title: &'static str,
        kinds: FileKinds,
        stem: &str,
        save: impl FnOnce(&Path) -> Result<(), FileError> + Send + 'static,
    ) -> Self {
        FileRequest::save(title, kinds, stem, |path| {
            Self::saving(path, |path, _| save(path)).into()
        })
        .into()
    }

    pub fn offer_contents_sheet(sheet: SheetSource, stem: &str) -> Self {
        Self::offer_file("Save contents sheet", PDF, stem, move |path| {
            let pdf = sheet
                .to_pdf()
                .map_err(|fault| FileError::unsaved(path, fault))?;
            disk::save(path, &pdf)
        })
    }

    /// Converts every action in it, and every one that its dialogs and tasks will come to ask for.
    pub fn map<B: 'static>(self, convert: impl Fn(A) -> B + Copy + Send + 'static) -> Request<B> {
        let map = move |request: Self| request.map(convert);
        match self {
            Self::Nothing => Request::Nothing,
            Self::Do(action) => Request::Do(convert(action)),
            Self::All(requests) => Request::All(requests.into_iter().map(map).collect()),
            Self::Run(command) => Request::Run(command),
            Self::Say(words) => Request::Say(words),
            Self::BringToFront(workspace) => Request::BringToFront(workspace),
            Self::Configure(change) => Request::Configure(change),
            Self::Show(dialog) => Request::Show(Box::new(Mapped {
                dialog,
                convert: map,
            })),
            Self::Pick(request) => Request::Pick(request.map(map)),
            Self::Start(task) => Request::Start(task.map(map)),
            Self::RefreshJournal => Request::RefreshJournal,
            Self::NewDocument(content) => Request::NewDocument(content),
            Self::Hand(handover) => Request::Hand(handover),
        }
    }
}
