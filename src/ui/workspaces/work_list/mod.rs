//! The Work list workspace: many shipments in one grid, and the run that writes their tags.

mod action;
mod board;
mod commands;
mod findings;
mod importing;
mod list_view;
mod reader_pane;
mod results;
mod review;
mod running;
mod scanning;
mod shared;
mod workspace;
mod writing;

pub use action::ListAction;
pub use workspace::WorkListWorkspace;
