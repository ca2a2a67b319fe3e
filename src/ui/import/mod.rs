//! What an import would bring, with the guesses that the clerk can change.

mod columns;
mod outcome;
mod preview;
mod reading;
mod source;

pub use preview::{ImportPreview, ImportTarget};
pub use source::{ImportSource, pasted_text};
