//! The two pages of a consignment: its contract and line items, and its packs.

mod contract;
mod editor;
mod findings;
mod packs;

pub use editor::ConsignmentEditor;
