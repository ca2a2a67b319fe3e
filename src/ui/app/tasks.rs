//! The tasks that are running, so that the window can name them, stop them and take their results.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use crate::station::journal::service::JournalService;
use crate::station::storage::DataDir;
use crate::station::threads::{self, Crash, EventSender, Wake, guarded};
use crate::ui::task::{Task, TaskContext, TaskWork};

/// How long the end of the program waits for files that are being made.
const GRACE: Duration = Duration::from_secs(3);

/// A task whose result the window has not taken yet.
pub struct RunningTask {
    number: u64,
    pub name: String,
    pub has_output: bool,
    pub can_be_cancelled: bool,
    pub started: Instant,
    cancelled: Arc<AtomicBool>,
}

impl RunningTask {
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// A task's number, and what it has come to.
type Ended<T> = (u64, Result<T, Crash>);

/// Runs tasks that each end in a `T`.
pub struct BackgroundTasks<T> {
    data_dir: DataDir,
    started: u64,
    running: Vec<RunningTask>,
    sender: EventSender<Ended<T>>,
    receiver: Receiver<Ended<T>>,
    /// Received while waiting, and not taken yet.
    ended: VecDeque<Ended<T>>,
}

impl<T: Send + 'static> BackgroundTasks<T> {
    pub fn new(data_dir: DataDir, wake: &Wake) -> Self {
        let (sender, receiver) = EventSender::new(wake);
        Self {
            data_dir,
            started: 0,
            running: Vec::new(),
            sender,
            receiver,
            ended: VecDeque::new(),
        }
    }

    pub fn start(&mut self, task: Task<T>, journal: &JournalService) {
        let Task {
            name,
            has_output,
            can_be_cancelled,
            work,
        } = task;
        self.started += 1;
        let number = self.started;
        let context = TaskContext {
            data_dir: self.data_dir.clone(),
            cancelled: Arc::default(),
        };
        let cancelled = Arc::clone(&context.cancelled);
        let sender = self.sender.clone();
        let own_name = name.clone();
        match work {
            TaskWork::OwnThread(work) => {
                let run = move || sender.send((number, guarded(&own_name, || work(&context))));
                if let Err(crash) = threads::spawn(&name, run) {
                    self.sender.send((number, Err(crash)));
                }
            }
            TaskWork::RegisterThread(work) => {
                journal.run(move |journal| {
                    sender.send((number, guarded(&own_name, || work(journal))))
                });
            }
        }
        self.running.push(RunningTask {
            number,
            name,
            has_output,
            can_be_cancelled,
            started: Instant::now(),
            cancelled,
        });
    }

    pub fn next_result(&mut self) -> Option<Result<T, Crash>> {
        let (number, result) = self
            .ended
            .pop_front()
            .or_else(|| self.receiver.try_recv().ok())?;
        self.running.retain(|task| task.number != number);
        Some(result)
    }
}

impl<T> BackgroundTasks<T> {
    /// Oldest first.
    pub fn running(&self) -> &[RunningTask] {
        &self.running
    }

    /// Waits, for at most `timeout`, until every task that `matters` has ended.
    pub fn wait(&mut self, timeout: Duration, matters: impl Fn(&RunningTask) -> bool) {
        let deadline = Instant::now() + timeout;
        for task in self.running.iter().filter(|task| matters(task)) {
            while self.ended.iter().all(|(number, _)| *number != task.number) {
                match self
                    .receiver
                    .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                {
                    Ok(ended) => self.ended.push_back(ended),
                    Err(_) => return,
                }
            }
        }
    }
}

impl<T> Drop for BackgroundTasks<T> {
    fn drop(&mut self) {
        for task in &self.running {
            task.cancel();
        }
        self.wait(GRACE, |task| task.has_output);
    }
}
