//! The Register workspace: what was done to which tag, searched as you type.

mod action;
mod details;
mod workspace;

pub use action::RegisterAction;
pub use workspace::RegisterWorkspace;
