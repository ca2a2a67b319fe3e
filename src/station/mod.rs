//! The use cases that the window and the command line share.

mod connection;
pub mod files;
mod home;
pub mod settings;
mod tag_work;

#[cfg(test)]
pub mod tests;

pub use connection::{Connection, PortChoice, SIMULATED_PORT, Switchboard};
pub use home::Home;
pub use tag_work::{Change, Changed, Consent, Extent, Occupant, WorkError, WriteOrder, change, now, read};
