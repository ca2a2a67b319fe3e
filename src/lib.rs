//! Tagwright is a workstation for RFID shipping tags.
//!
//! The library's lasting interface is [`jdtav`], the DoD's active tag format, from a shipment to a
//! tag's bytes and back; and [`passive`], the identifiers on passive tags.
//!
//! The features `cli` and `window`, both on by default, add the two programs, and `depot` lets them
//! reach a PostgreSQL server. With `default-features = false` the crate is those two modules,
//! without egui, SQLite or serial ports.

// Code that only the other program calls is unused in a build of one, as is some of `depot`
// without its connection.
#![cfg_attr(
    not(all(feature = "cli", feature = "window", feature = "depot")),
    allow(dead_code, unused_imports)
)]

// A module imports only from the groups above its own.

mod ascii;
#[cfg(feature = "station")]
mod charset;
#[cfg(feature = "station")]
mod disk;
mod field_tree;
#[cfg(feature = "station")]
mod file_lock;
mod hex;
mod keyed;
#[cfg(feature = "station")]
mod mutex;
mod prose;
#[cfg(feature = "station")]
mod shared_error;
#[cfg(feature = "station")]
mod spreadsheet;
mod strict_json;

pub mod jdtav;
pub mod passive;

#[cfg(feature = "station")]
mod herd;
#[cfg(feature = "station")]
mod import;
#[cfg(feature = "station")]
mod paperwork;
#[cfg(feature = "station")]
mod reader;
#[cfg(feature = "station")]
mod work_list;

#[cfg(feature = "station")]
mod depot;
#[cfg(any(test, feature = "station"))]
mod examples;
#[cfg(feature = "station")]
mod register;
#[cfg(feature = "station")]
mod simulator;

#[cfg(feature = "station")]
mod station;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "window")]
mod ui;

#[cfg(any(feature = "fuzzing", all(test, feature = "station")))]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub mod probes;
#[cfg(all(test, feature = "station"))]
mod spellings;
#[cfg(test)]
mod testing;

#[cfg(feature = "cli")]
pub use cli::run as run_command_line;
#[cfg(feature = "window")]
pub use ui::run as run_window;
