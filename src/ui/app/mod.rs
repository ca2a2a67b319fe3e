//! The window as a whole: it starts, draws the workspace in front, and carries out every request.

mod action;
mod backups;
mod commands;
mod depot;
mod depot_page;
mod document_flow;
mod file_dialogs;
mod guard;
mod inspecting;
pub mod launch;
mod menu_keys;
mod menus;
mod open_row;
mod opening;
mod pacing;
mod pictures;
mod placement;
mod routing;
mod run;
mod settings_dialog;
mod settings_store;
mod status_bar;
mod support;
mod tasks;
mod typed_path;
mod window;
mod workspaces;

#[cfg(any(test, feature = "benchmarks"))]
pub use action::AppAction;
#[cfg(test)]
pub use action::{AppRequest, SaveOrder, SaveTo};
#[cfg(test)]
pub use guard::Guard;
pub use run::run;
#[cfg(any(test, feature = "benchmarks"))]
pub use window::{App, Surroundings};
