//! The Register workspace: what was done to which tag, and what each tag holds now.

mod action;
mod details;
mod entries;
mod filter;
mod tags;
mod workspace;

pub use action::RegisterAction;
pub use workspace::RegisterWorkspace;
