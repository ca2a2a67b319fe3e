//! The memory map: the draft's bytes, a tag's as read, or their difference.

mod colouring;
mod pane;
mod picture;
mod regions;
mod search;

pub use pane::MemoryPane;
