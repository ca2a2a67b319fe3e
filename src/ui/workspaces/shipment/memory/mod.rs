//! The memory pane: the draft's bytes, a tag's as read, or their difference.

mod pane;
mod regions;

pub use pane::MemoryPane;
