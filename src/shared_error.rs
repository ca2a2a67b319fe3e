//! Any error, in a form that can be cloned, or logged.

use std::error::Error;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

/// Any error, with its causes, in a form that can be kept and shown again and again. Two are equal
/// if they read the same.
#[derive(Clone, Debug)]
pub struct SharedError(Arc<dyn Error + Send + Sync>);

impl SharedError {
    /// As [`Logged::logged`].
    pub fn logged(&self) -> &(dyn Error + 'static) {
        &*self.0
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for SharedError {
    fn from(error: E) -> Self {
        Self(Arc::new(error))
    }
}

/// Lets it be another error's source. Being an `Error` itself would clash with `From`.
impl Deref for SharedError {
    type Target = dyn Error + Send + Sync;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl fmt::Display for SharedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl PartialEq for SharedError {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for SharedError {}

/// Any error, for a field of a `tracing` event.
pub trait Logged {
    /// In this form the log can name its kind and its causes without its wording.
    fn logged(&self) -> &(dyn Error + 'static);
}

impl<E: Error + 'static> Logged for E {
    fn logged(&self) -> &(dyn Error + 'static) {
        self
    }
}
