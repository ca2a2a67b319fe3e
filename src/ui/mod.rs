//! The window.
//!
//! A view draws from a [`view_context::ViewContext`] and asks for changes with
//! [`request::Request`]s, which the app applies after each frame. Whatever can take long runs on a
//! thread and reports back.

// A module imports only from the groups above its own.

mod command;
mod design;
mod documents;
mod task;

mod view_context;

mod dialogs;
mod memory;
mod reader;

mod request;

mod grid;
mod import;
mod manual;
mod printing;

mod workspaces;

mod app;

#[cfg(feature = "benchmarks")]
pub mod probes;
#[cfg(test)]
mod tests;

pub use app::run;
