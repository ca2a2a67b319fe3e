//! What a workspace, a dialog or a task asks of the window.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::command::{Command, WorkspaceId};
use super::dialogs::file_kinds::{FileKinds, PDF};
use super::dialogs::{Dialog, FileRequest, Mapped, Question};
use super::documents::Content;
use super::task::{Task, TaskContext};
use crate::disk::{self, FileError, file_name};
use crate::field_tree::Gaps;
use crate::import::Import;
use crate::jdtav::{Place, SummaryKind};
use crate::register::Entry;
use crate::station::inspection::{Source, TagView};
use crate::station::journal::sheets::SheetSource;
use crate::station::passive::UserMemoryOrder;
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::images;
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
    /// A new document that exists nowhere else, such as a shipment from an erased tag.
    Unsaved(DocumentContent),
    ImportList(Box<ListImport>),
    /// Shows a row of the work list in the shipment's forms, at a place if one is given.
    OpenRow(RowId, Option<Place>),
    /// Shows memory in the inspector, beside what it `was` if that is given.
    Inspect {
        now: Subject,
        was: Option<Subject>,
    },
    WriteUserMemory(UserMemoryOrder),
}

/// Memory for the inspector to show.
#[derive(Clone, Default)]
pub enum Subject {
    /// The open shipment, however it changes.
    #[default]
    Draft,
    /// Whichever tag is chosen on the passive-tag reader.
    PassiveTag,
    Fixed(Source),
}

impl Subject {
    pub const fn is_passive(&self) -> bool {
        matches!(self, Self::PassiveTag | Self::Fixed(Source::Passive(_)))
    }

    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Fixed(own), Self::Fixed(other)) => own.is(other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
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

    /// A failure that the clerk must not miss. Its `title` goes into reports, so it names no cargo.
    pub fn alert(title: &str, message: impl Display) -> Self {
        tracing::warn!(outcome = title, words = %message, "Told the clerk");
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

    /// A task that saves a tag's memory as far as it is known.
    pub fn saving_image(path: PathBuf, view: Arc<TagView>) -> Self {
        let save = match view.map.tree.gaps {
            Gaps::NotRead => images::save_read,
            Gaps::NotWritten => images::save_built,
        };
        Self::saving(path, move |path, _| save(path, &view.map.image)).into()
    }

    /// For what is doubtful about an image's file, if anything is.
    pub fn warn_of_image(warning: Option<String>) -> Self {
        warning.map_or(Self::Nothing, |words| {
            Self::alert("Opened, with a doubt", words)
        })
    }

    /// Has the inspector compare what was `written` to a tag with what was `found` on it.
    pub fn show_changes(written: &Arc<TagView>, found: &Arc<TagView>) -> Self {
        let subject = |view: &Arc<TagView>| Subject::Fixed(Source::Active(view.clone()));
        Self::Hand(Handover::Inspect {
            now: subject(found),
            was: Some(subject(written)),
        })
    }

    /// Has the register give the bytes that an entry wrote.
    pub fn inspect_entry(entry: Entry, then: impl FnOnce(Source) -> Self + Send + 'static) -> Self {
        let task =
            Task::with_journal(
                format!("Reading entry {}", entry.id.0),
                move |journal| match journal.and_then(|journal| Ok(journal.source_of(&entry)?)) {
                    Ok(Some(source)) => then(source),
                    Ok(None) => Self::alert("Nothing to inspect", "The entry is not a write."),
                    Err(error) => Self::alert("Nothing to inspect", error),
                },
            );
        task.into()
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
