//! Questions and small forms that stand in front of the window, for any workspace to use.

mod dialog;
pub mod file_kinds;
mod file_request;
mod keys;
mod question;
mod queue;

#[cfg(test)]
pub use dialog::Answered;
pub use dialog::{Dialog, Flow, Mapped, confirm_or_cancel, footer};
pub use file_request::{FilePurpose, FileRequest};
pub use keys::Keys;
pub use question::Question;
pub use queue::Dialogs;
