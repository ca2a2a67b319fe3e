//! The Inspector workspace: any tag's memory field by field, two of them compared, and what is left
//! on an erased one.

mod action;
mod bytes_view;
mod chooser;
mod commands;
mod differences;
mod find;
mod foot;
mod layout;
mod overview;
mod page;
mod reader;
mod reading;
mod recovery;
mod toolbar;
mod tree_state;
mod tree_view;
mod user_edits;
mod workspace;

pub use action::{InspectorAction, ReaderChoice};
pub use workspace::InspectorWorkspace;
