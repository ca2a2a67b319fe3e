//! The thread that keeps the window's station in step with its depot.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::membership::{Membership, State};
use super::{MemberError, Status};
use crate::shared_error::SharedError;
use crate::station::journal::Journal;
use crate::station::storage::DataDir;
use crate::station::threads::{Crash, EventSender, Worker};

const NAME: &str = "Sending to the depot";
/// Between two syncs, when nothing has happened here.
const REST: Duration = Duration::from_secs(2);
/// A long backlog goes in turns of this, so that the status shows how far it has got.
const TURN: Duration = Duration::from_secs(1);

/// `None` for a station that is in no depot, and an error if there is no telling.
pub type DepotState = Option<Result<Status, SharedError>>;

/// What the thread has found.
pub enum DepotEvent {
    State(Box<DepotState>),
    /// The depot's record has grown, or has come into reach or gone out of it.
    News,
    Warning(&'static str),
    Crashed(Crash),
}

enum Job {
    Sync,
    /// The register is being restored, or no longer.
    Pause(bool),
}

/// The window's handle on that thread. Dropping it gives the last entries a moment to go.
pub struct DepotService {
    worker: Worker<Job>,
    is_paused: bool,
}

impl DepotService {
    pub fn new(data_dir: DataDir, events: EventSender<DepotEvent>) -> Self {
        let reporter = events.clone();
        let report = move |crash| reporter.send(DepotEvent::Crashed(crash));
        let syncing = Syncing {
            data_dir,
            events,
            state: None,
            news: None,
        };
        Self {
            worker: Worker::spawn(NAME, TURN, |jobs| syncing.serve(jobs), report),
            is_paused: false,
        }
    }

    /// For when the register or the membership may have changed.
    pub fn sync_soon(&self) {
        self.worker.send(Job::Sync);
    }

    /// Has it leave the register alone, so that a backup can take its place.
    pub fn set_paused(&mut self, is_paused: bool) {
        if std::mem::replace(&mut self.is_paused, is_paused) != is_paused {
            self.worker.send(Job::Pause(is_paused));
        }
    }
}

/// What the thread keeps between syncs.
struct Syncing {
    data_dir: DataDir,
    events: EventSender<DepotEvent>,
    /// As the window was last told.
    state: DepotState,
    news: Option<String>,
}

impl Syncing {
    fn serve(mut self, jobs: &Receiver<Job>) {
        let mut is_paused = false;
        let mut is_last = false;
        loop {
            let is_behind = !is_paused && self.sync();
            if is_last {
                return;
            }
            let first = jobs.recv_timeout(if is_behind { Duration::ZERO } else { REST });
            is_last = matches!(first, Err(RecvTimeoutError::Disconnected));
            for job in first.into_iter().chain(jobs.try_iter()) {
                if let Job::Pause(pauses) = job {
                    is_paused = pauses;
                }
            }
        }
    }

    /// Says whether more can be sent at once.
    fn sync(&mut self) -> bool {
        let mut news = None;
        let state = self.status_after_sync(&mut news);
        let state = state.map_err(SharedError::from).transpose();
        if state != self.state {
            self.state.clone_from(&state);
            self.events.send(DepotEvent::State(state.into()));
        }
        if news != self.news {
            self.news = news;
            self.events.send(DepotEvent::News);
        }
        matches!(&self.state, Some(Ok(status)) if status.fault.is_none() && status.waiting > 0)
    }

    fn status_after_sync(&self, news: &mut Option<String>) -> Result<Option<Status>, MemberError> {
        // A station on its own does not have its register opened for this.
        if Membership::load(&self.data_dir)?.is_none_or(|one| one.state == State::Left) {
            return Ok(None);
        }
        let journal = Journal::open(&self.data_dir)?;
        let start = Instant::now();
        let member = journal.as_member();
        let synced = member.and_then(|member| member.sync(&|| start.elapsed() > TURN));
        if let Ok(synced) = &synced {
            *news = Some(synced.news.clone());
            if let Some(warning) = synced.warning() {
                self.events.send(DepotEvent::Warning(warning));
            }
        }
        journal.depot_status(synced.err())
    }
}
