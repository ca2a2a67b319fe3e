//! The two pages of a consignment: its contract and line items, and its packs.

mod chosen_packs;
mod contract;
mod editor;
mod findings;
mod items;
mod packs;
mod retyped_line;
mod selection;

pub use editor::ConsignmentEditor;
