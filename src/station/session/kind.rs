//! What a kind of reader must provide to be run in a session, and what the session gives it.

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crate::reader::ReaderError;
use crate::reader::frame::{Frame, FrameLog};
use crate::reader::ports::Port;
use crate::reader::transfer::{Progress, ProgressSink};
use crate::register::Register;
use crate::shared_error::SharedError;
use crate::station::connection::{Connector, Endpoint};
use crate::station::storage::DataDir;
use crate::station::storage::data_dir::REGISTER_FILE;
use crate::station::support::log;
use crate::station::support::reader_test::{TestError, Transcript};
use crate::station::threads::EventSender;

/// How often the ports, or the tags in range, are looked for.
pub const LOOK_INTERVAL: Duration = Duration::from_secs(2);

/// An open connection to one kind of reader. An error from any of these methods closes it.
pub trait ReaderKind: Sized + 'static {
    /// What the thread is called, as a sentence about it would begin.
    const NAME: &'static str;

    /// What it takes to connect.
    type Setup: Send;
    type Job: Send;
    type Event: Send;
    type Error: Error + Send + Sync;

    fn connect(setup: Self::Setup, context: &SessionContext<Self>) -> Result<Self, Self::Error>;

    fn endpoint(&self) -> &Endpoint;

    /// A job that fails while the reader is still there reports that in an event.
    fn work(
        &mut self,
        job: Self::Job,
        context: &mut SessionContext<Self>,
    ) -> Result<(), Self::Error>;

    /// Between jobs: looks for tags, and sends an event only if something has changed.
    fn look_around(&mut self, context: &SessionContext<Self>) -> Result<(), Self::Error>;

    /// How long to wait for a job before looking around again.
    fn rest(&self) -> Duration {
        LOOK_INTERVAL
    }
}

/// What a session tells its front. `E` is what only its kind of reader has to tell.
pub enum SessionEvent<E> {
    Ports(Vec<Port>),
    Opened(Endpoint),
    /// With the reason, unless it was asked for.
    Closed(Option<SharedError>),
    Progress(Progress),
    /// The job goes on once another program has let go of the register.
    WaitingForRegister,
    /// Bytes that were just read from the tag.
    Bytes {
        offset: usize,
        bytes: Vec<u8>,
    },
    Frame(Frame),
    /// [`Self::Closed`] follows, and then perhaps [`Self::Opened`].
    Tested(Box<Result<Transcript, TestError>>),
    Reader(E),
}

/// What a front and its session's thread tell each other without waiting for the end of a job.
#[derive(Default)]
pub(super) struct Flags {
    pub is_cancelled: AtomicBool,
    /// Somebody can see what the reader finds.
    pub is_watched: AtomicBool,
    /// Routine looking for tags would fill the log and keep the front awake.
    is_quiet: AtomicBool,
}

/// What a kind of reader works with on the session's thread.
pub struct SessionContext<K: ReaderKind> {
    pub data_dir: DataDir,
    pub connector: Connector,
    pub(super) events: EventSender<SessionEvent<K::Event>>,
    pub(super) flags: Arc<Flags>,
}

impl<K: ReaderKind> SessionContext<K> {
    pub fn send(&self, event: K::Event) {
        self.events.send(SessionEvent::Reader(event));
    }

    pub fn is_watched(&self) -> bool {
        self.flags.is_watched.load(Ordering::Relaxed)
    }

    pub fn frame_log(&self) -> FrameLog {
        let events = self.events.clone();
        let flags = Arc::clone(&self.flags);
        Box::new(move |frame| {
            if !flags.is_quiet.load(Ordering::Relaxed) {
                log::frame(&frame);
                events.send(SessionEvent::Frame(frame));
            }
        })
    }

    /// Whether another program holds the register.
    pub fn is_register_locked(&self) -> bool {
        Register::is_locked(&self.data_dir.path().join(REGISTER_FILE))
    }

    /// Waits while another program holds the register. Unlike SQLite's own wait, it can be
    /// cancelled.
    pub fn wait_for_register(&self) -> Result<(), ReaderError> {
        if !self.is_register_locked() {
            return Ok(());
        }
        self.events.send(SessionEvent::WaitingForRegister);
        while self.is_register_locked() {
            if self.wants_to_cancel() {
                return Err(ReaderError::Cancelled);
            }
            thread::sleep(Duration::from_millis(50));
        }
        Ok(())
    }

    /// Does `work` without logging its frames.
    pub fn quietly<T>(&self, work: impl FnOnce() -> T) -> T {
        self.flags.is_quiet.store(true, Ordering::Relaxed);
        let result = work();
        self.flags.is_quiet.store(false, Ordering::Relaxed);
        result
    }
}

impl<K: ReaderKind> ProgressSink for SessionContext<K> {
    fn advanced(&mut self, progress: Progress) {
        self.events.send(SessionEvent::Progress(progress));
    }

    fn saw(&mut self, offset: usize, bytes: &[u8]) {
        self.events.send(SessionEvent::Bytes {
            offset,
            bytes: bytes.to_vec(),
        });
    }

    fn wants_to_cancel(&self) -> bool {
        self.flags.is_cancelled.load(Ordering::Relaxed)
    }
}
