//! Tagwright is a workstation for RFID shipping tags.
//!
//! The library's lasting interface is [`jdtav`], the DoD's active tag format, from a shipment to a tag's bytes and back;
//! and [`passive`], the identifiers on passive tags.

// A module imports only from the groups above its own.

mod ascii;
mod charset;
mod disk;
mod file_lock;
mod hex;
mod named_range;
mod prose;
mod spreadsheet;
mod strict_json;

pub mod jdtav;
pub mod passive;

mod import;
mod paperwork;
mod reader;

mod examples;
mod register;
mod simulator;

mod station;

mod cli;
mod ui;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub mod probes;
#[cfg(test)]
mod testing;

pub use cli::run as run_command_line;
pub use ui::run as run_window;
