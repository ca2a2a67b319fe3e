//! The thread through which the window reaches the register, and the cache of its answers.
//!
//! Another program can keep the register locked for half a minute, so the window never waits for
//! it.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use super::record::Journal;
use crate::shared_error::SharedError;
use crate::station::storage::DataDir;
use crate::station::threads::{
    Crash, EventSender, InFlight, Pending, Ticket, Wake, Worker, guarded,
};

const NAME: &str = "Using the register";
/// At the end there are only questions left, whose answers nobody will see.
const GRACE: Duration = Duration::from_millis(500);

/// The open register, or why it is not.
pub type OpenJournal<'a> = Result<&'a Journal, SharedError>;

/// What the register's thread has to say without being asked.
pub enum JournalEvent {
    /// Work was interrupted, or the register has vanished or gone back in time.
    Warnings(Vec<String>),
    Crashed(Crash),
}

/// The register is closed on purpose.
#[derive(Debug, thiserror::Error)]
#[error("The register is being restored.")]
struct BeingRestored;

/// What the thread keeps between jobs.
struct OpenRegister {
    data_dir: DataDir,
    /// `None` before the first job.
    journal: Option<Result<Journal, SharedError>>,
    events: EventSender<JournalEvent>,
}

impl OpenRegister {
    /// Opens the file afresh, since it may have been repaired, deleted or replaced.
    fn reopen(&mut self) {
        self.journal = Some(self.open());
    }

    fn open(&mut self) -> Result<Journal, SharedError> {
        let was_open = matches!(self.journal.take(), Some(Ok(_)));
        let journal = Journal::open(&self.data_dir)?;
        let warnings = if was_open {
            journal.look_for_losses()?
        } else {
            journal.recover()?
        };
        if !warnings.is_empty() {
            self.events.send(JournalEvent::Warnings(warnings));
        }
        Ok(journal)
    }

    fn journal(&mut self) -> OpenJournal<'_> {
        let journal = match self.journal.take() {
            Some(journal) => journal,
            None => self.open(),
        };
        self.journal
            .insert(journal)
            .as_ref()
            .map_err(SharedError::clone)
    }
}

/// Something for the register's thread to do.
type RegisterJob = Box<dyn FnOnce(&mut OpenRegister) + Send>;

/// The window's handle on the register's thread. Jobs are done in the order in which they were
/// given.
pub struct JournalService {
    worker: Worker<(RegisterJob, Ticket)>,
    jobs: InFlight,
    /// Grows whenever the register may have changed, which outdates every [`Cached`] answer.
    generation: Cell<u64>,
    is_closed: Cell<bool>,
}

impl JournalService {
    /// The register is not touched before the first job.
    pub fn new(data_dir: DataDir, events: EventSender<JournalEvent>, wake: &Wake) -> Self {
        let wake = Arc::clone(wake);
        let reporter = events.clone();
        let report = move |crash| reporter.send(JournalEvent::Crashed(crash));
        let serve = move |jobs: &Receiver<(RegisterJob, Ticket)>| {
            let mut register = OpenRegister {
                data_dir,
                journal: None,
                events,
            };
            for (job, _ticket) in jobs {
                if let Err(crash) = guarded(NAME, || job(&mut register)) {
                    register.events.send(JournalEvent::Crashed(crash));
                }
                wake();
            }
        };
        Self {
            worker: Worker::spawn(NAME, GRACE, serve, report),
            jobs: InFlight::default(),
            generation: Cell::new(0),
            is_closed: Cell::new(false),
        }
    }

    fn send(&self, job: impl FnOnce(&mut OpenRegister) + Send + 'static) {
        self.worker.send((Box::new(job), self.jobs.begin()));
    }

    /// Has every [`Cached`] question asked again when its answer is next wanted.
    pub fn outdate_answers(&self) {
        self.generation.update(|generation| generation + 1);
    }

    /// For when the register may have changed: opens it afresh, and outdates what is cached.
    pub fn refresh(&self) {
        self.outdate_answers();
        if !self.is_closed.get() {
            self.send(OpenRegister::reopen);
        }
    }

    /// Lets go of the file, so that a backup can take its place, or takes it up again.
    pub fn set_closed(&self, is_closed: bool) {
        if self.is_closed.replace(is_closed) == is_closed {
            return;
        }
        if is_closed {
            self.send(|register| register.journal = Some(Err(BeingRestored.into())));
        }
        self.refresh();
    }

    /// Has the thread do `job` with the register as it is on disk now.
    pub fn run(&self, job: impl FnOnce(OpenJournal<'_>) + Send + 'static) {
        self.refresh();
        self.send(|register| job(register.journal()));
    }

    /// Whether any job is still to be done.
    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.jobs.is_active()
    }
}

/// The register's answer to one question, kept until the question or the register changes.
pub struct Cached<Q, T> {
    /// With the generation that it was asked in.
    asked: Option<(Q, u64)>,
    pending: Pending<Result<T, SharedError>>,
    answer: Option<(Q, Result<T, SharedError>)>,
}

impl<Q, T> Default for Cached<Q, T> {
    fn default() -> Self {
        Self {
            asked: None,
            pending: Pending::default(),
            answer: None,
        }
    }
}

impl<Q: Clone + PartialEq + Send + 'static, T: Send + 'static> Cached<Q, T> {
    /// Takes in an answer that has come, and asks again if it is out of date. Only one question is
    /// out at a time, so typing at a locked register builds up no queue. Says whether an answer
    /// came.
    pub fn update<E: Into<SharedError> + 'static>(
        &mut self,
        service: &JournalService,
        question: &Q,
        look_up: fn(&Journal, &Q) -> Result<T, E>,
    ) -> bool {
        let mut is_new = false;
        if let (Some(answer), Some((asked, _))) = (self.pending.take(), &self.asked) {
            self.answer = Some((asked.clone(), answer));
            is_new = true;
        }
        let generation = service.generation.get();
        let is_current = |(asked, at): &(Q, u64)| asked == question && *at == generation;
        if self.pending.is_waiting() || self.asked.as_ref().is_some_and(is_current) {
            return is_new;
        }
        let (pending, reply) = Pending::new();
        self.pending = pending;
        self.asked = Some((question.clone(), generation));
        let question = question.clone();
        service.send(move |register| {
            let journal = register.journal();
            reply(journal.and_then(|journal| look_up(journal, &question).map_err(Into::into)));
        });
        is_new
    }

    /// The last answer, whatever the question was. It keeps a view from going blank between two.
    pub fn latest(&self) -> Option<&Result<T, SharedError>> {
        self.answer.as_ref().map(|(_, answer)| answer)
    }

    /// The last answer, unless that was an error.
    pub fn value(&self) -> Option<&T> {
        self.latest()?.as_ref().ok()
    }

    /// The last answer, if it is to `question`.
    pub fn answer_to(&self, question: &Q) -> Option<&Result<T, SharedError>> {
        let (answered, answer) = self.answer.as_ref()?;
        if answered == question {
            Some(answer)
        } else {
            None
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.pending.is_waiting()
    }
}
