//! Named threads that report their own death, and the channels on which they answer.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread;
use std::time::Duration;

/// Tells a front that there is something new to show. It is called from any thread.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

/// Work that ended in a panic, or whose thread could not be started.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{name} stopped because of a fault in Tagwright ({reason}). Try again.")]
pub struct Crash {
    name: String,
    reason: String,
}

impl Crash {
    /// What the panic said.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    fn new(name: &str, panic: &(dyn Any + Send)) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let reason = text.or(panic.downcast_ref::<&str>().copied());
        Self {
            name: name.to_owned(),
            reason: reason.unwrap_or("no reason given").to_owned(),
        }
    }
}

/// Does `work`, and turns a panic in it into an error that has its `name`.
pub fn guarded<T>(name: &str, work: impl FnOnce() -> T) -> Result<T, Crash> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| Crash::new(name, panic.as_ref()))
}

/// Starts a thread that nobody joins.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<(), Crash> {
    // A name can hold a file's, and a thread's name cannot hold a NUL.
    match thread::Builder::new()
        .name(name.replace('\0', " "))
        .spawn(work)
    {
        Ok(_) => Ok(()),
        Err(error) => Err(Crash {
            name: name.to_owned(),
            reason: error.to_string(),
        }),
    }
}

/// Sends events from a thread to a front, and wakes the front for each.
pub struct EventSender<T> {
    sender: Sender<T>,
    wake: Wake,
}

impl<T> EventSender<T> {
    pub fn new(wake: &Wake) -> (Self, Receiver<T>) {
        let (sender, receiver) = channel();
        (
            Self {
                sender,
                wake: Arc::clone(wake),
            },
            receiver,
        )
    }

    /// Once the front has gone, there is nobody to tell.
    pub fn send(&self, event: T) {
        if self.sender.send(event).is_ok() {
            (self.wake)();
        }
    }
}

impl<T> Clone for EventSender<T> {
    fn clone(&self) -> Self {
        Self {
            sender: self.sender.clone(),
            wake: Arc::clone(&self.wake),
        }
    }
}

/// An answer that a thread is working out. Looking for it never waits.
pub struct Pending<T>(Option<Receiver<T>>);

impl<T> Default for Pending<T> {
    /// Nothing has been asked.
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Pending<T> {
    /// The second half is for the thread, to call with the answer.
    pub fn new() -> (Self, impl FnOnce(T) + use<T>) {
        let (sender, receiver) = channel();
        // Whoever asked may have lost interest.
        let answer = move |answer| _ = sender.send(answer);
        (Self(Some(receiver)), answer)
    }

    pub fn is_waiting(&self) -> bool {
        self.0.is_some()
    }

    /// The answer, once. Waiting ends with it, or with the death of the work.
    pub fn take(&mut self) -> Option<T> {
        let received = self.0.as_ref()?.try_recv();
        if !matches!(received, Err(TryRecvError::Empty)) {
            self.0 = None;
        }
        received.ok()
    }
}

/// Knows whether work is under way by the [`Ticket`]s that still exist. A ticket travels with the
/// work and its result, so work that dies cannot leave anything waiting for it.
#[derive(Default)]
pub struct InFlight(Arc<()>);

/// Stands for one piece of work that an [`InFlight`] counts, until it is dropped.
pub struct Ticket {
    _counted: Arc<()>,
}

impl InFlight {
    pub fn begin(&self) -> Ticket {
        Ticket {
            _counted: Arc::clone(&self.0),
        }
    }

    pub fn is_active(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

/// A thread that does the jobs that it is sent, in their order, for as long as this exists.
pub struct Worker<J> {
    jobs: Option<Sender<J>>,
    ended: Receiver<()>,
    grace: Duration,
}

impl<J: Send + 'static> Worker<J> {
    /// `serve` must return when the jobs end. Dropping the worker waits for that, but no longer
    /// than `grace`, so that a stuck device or disk cannot keep the program from ending.
    pub fn spawn(
        name: &'static str,
        grace: Duration,
        serve: impl FnOnce(&Receiver<J>) + Send + 'static,
        report: impl Fn(Crash) + Clone + Send + 'static,
    ) -> Self {
        let (jobs, queue) = channel();
        let (alive, ended) = channel();
        let report_from_thread = report.clone();
        let started = spawn(name, move || {
            let _alive = alive;
            // The queue ends with the closure, so no job is taken once a crash is reported.
            if let Err(crash) = guarded(name, move || serve(&queue)) {
                report_from_thread(crash);
            }
        });
        if let Err(crash) = started {
            report(crash);
        }
        Self {
            jobs: Some(jobs),
            ended,
            grace,
        }
    }

    /// Says whether the thread is there to take the job. If not, its end has been reported.
    pub fn send(&self, job: J) -> bool {
        self.jobs
            .as_ref()
            .is_some_and(|jobs| jobs.send(job).is_ok())
    }
}

impl<J> Drop for Worker<J> {
    fn drop(&mut self) {
        self.jobs = None;
        // Nothing is ever sent: this returns when the thread ends, or when the time is up.
        _ = self.ended.recv_timeout(self.grace);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_that_panics_is_reported_by_name_and_takes_no_more_jobs() {
        let (sender, crashes) = channel();
        let serve = |jobs: &Receiver<u8>| assert!(jobs.recv() != Ok(7), "seven");
        let report = move |crash: Crash| sender.send(crash.to_string()).unwrap();
        let worker = Worker::spawn("Counting", Duration::ZERO, serve, report);
        assert!(worker.send(7));
        assert_eq!(
            crashes.recv().unwrap(),
            "Counting stopped because of a fault in Tagwright (seven). Try again."
        );
        assert!(!worker.send(8));
    }

    #[test]
    fn a_worker_that_is_stuck_does_not_hold_up_its_owner() {
        let (release, stuck) = channel();
        let serve = move |_: &Receiver<()>| stuck.recv().unwrap();
        drop(Worker::spawn(
            "Waiting",
            Duration::from_millis(1),
            serve,
            |_| {},
        ));
        assert!(release.send(()).is_ok(), "it was still waiting");
    }
}
