//! What an import would bring, with the guesses that the clerk can change.

mod columns;
mod outcome;
mod preview;
mod reading;

pub use preview::ImportPreview;
