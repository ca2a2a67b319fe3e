//! Slow work with a name, for another thread to do.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::station::journal::service::OpenJournal;
use crate::station::storage::DataDir;

/// What a task has to work with on its own thread.
pub struct TaskContext {
    pub data_dir: DataDir,
    pub cancelled: Arc<AtomicBool>,
}

impl TaskContext {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

/// What a task does, and on which thread.
pub enum TaskWork<T> {
    OwnThread(Box<dyn FnOnce(&TaskContext) -> T + Send>),
    /// After the questions and changes that came before it.
    RegisterThread(Box<dyn FnOnce(OpenJournal<'_>) -> T + Send>),
}

/// Work that must not hold up the window, and that ends in a `T` for the window to act on.
pub struct Task<T> {
    /// For the status bar and for a report of its death: "Saving load.json".
    pub name: String,
    /// It makes a file, a label or a number, so quitting waits for it.
    pub has_output: bool,
    /// It looks at [`TaskContext::is_cancelled`].
    pub can_be_cancelled: bool,
    pub work: TaskWork<T>,
}

impl<T: 'static> Task<T> {
    fn of(name: String, work: TaskWork<T>) -> Self {
        Self {
            name,
            has_output: false,
            can_be_cancelled: false,
            work,
        }
    }

    pub fn new(
        name: impl Into<String>,
        work: impl FnOnce(&TaskContext) -> T + Send + 'static,
    ) -> Self {
        Self::of(name.into(), TaskWork::OwnThread(Box::new(work)))
    }

    /// For short work on the register. Long work opens its own, so that the views are still
    /// answered.
    pub fn with_journal(
        name: impl Into<String>,
        work: impl FnOnce(OpenJournal<'_>) -> T + Send + 'static,
    ) -> Self {
        Self::of(name.into(), TaskWork::RegisterThread(Box::new(work)))
    }

    pub fn with_output(self) -> Self {
        Self {
            has_output: true,
            ..self
        }
    }

    pub fn cancellable(self) -> Self {
        Self {
            can_be_cancelled: true,
            ..self
        }
    }

    pub fn map<U>(self, convert: impl FnOnce(T) -> U + Send + 'static) -> Task<U> {
        let Self {
            name,
            has_output,
            can_be_cancelled,
            work,
        } = self;
        let work = match work {
            TaskWork::OwnThread(work) => {
                TaskWork::OwnThread(Box::new(|context| convert(work(context))))
            }
            TaskWork::RegisterThread(work) => {
                TaskWork::RegisterThread(Box::new(|journal| convert(work(journal))))
            }
        };
        Task {
            name,
            has_output,
            can_be_cancelled,
            work,
        }
    }
}
