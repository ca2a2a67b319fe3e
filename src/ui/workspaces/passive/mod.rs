//! The Passive tags workspace: making and decoding identifiers, a consignment's packs, and a reader
//! for their tags.

mod action;
mod banks;
mod commands;
mod consignment;
mod decoder;
mod dialogs;
mod draft;
mod explanation;
mod form;
mod numbering;
mod reader;
mod reader_events;
mod reader_pane;
mod workspace;

pub use action::PassiveAction;
pub use workspace::PassiveWorkspace;
