//! The Shipment workspace: a shipment's forms and lists, its bytes, and a reader for active tags.

mod action;
mod analysis;
mod commands;
mod context;
mod dialogs;
mod editor;
mod files;
mod findings;
mod focus;
mod item_text;
mod list;
mod list_view;
mod memory;
mod reader;
mod reader_pane;
mod ruler;
mod scan_bar;
mod search;
mod summary;
mod workspace;

pub use action::ShipmentAction;
pub use workspace::ShipmentWorkspace;
