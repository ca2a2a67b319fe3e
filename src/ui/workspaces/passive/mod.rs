//! The Passive tags workspace: making and decoding identifiers, a consignment's packs, a herd, and
//! a reader for their tags.

mod action;
mod animal_fields;
mod banks;
mod batches;
mod commands;
mod consignment;
mod decoder;
mod dialogs;
mod draft;
mod explanation;
mod form;
mod herd;
mod importing;
mod load_check;
mod numbering;
mod papers;
mod reader;
mod reader_events;
mod reader_pane;
mod run;
mod workspace;

pub use action::PassiveAction;
pub use workspace::PassiveWorkspace;
