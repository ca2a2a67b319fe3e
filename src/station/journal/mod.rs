//! The station's use of the register: recording work, recovering after a crash, the outbox,
//! numbering and backups.

pub mod backups;
mod counters;
pub mod export;
pub mod numbering;
mod outbox;
mod record;
pub mod service;
pub mod sheets;

pub(super) use counters::take_control_number;
pub use record::{Journal, JournalError, RecordedFailure, Unfinished};
