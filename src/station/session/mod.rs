//! The thread that owns a reader's line, for any kind of reader: requests in, events out.

pub mod active;
mod handle;
mod kind;
pub mod passive;
mod range;

pub use handle::Session;
pub use kind::{ReaderKind, SessionEvent};
