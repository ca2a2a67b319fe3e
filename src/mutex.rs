//! Locking that outlives a panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A thread's panic is reported by itself, and must not spread to those that share its data.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
