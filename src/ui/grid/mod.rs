//! A list that works like a spreadsheet, for any rows that implement [`GridModel`].
//!
//! Cells are painted as text. One text box lies on the cell under the cursor, with its text
//! selected until an edit begins, so that typing replaces the value. It keeps its identity as it
//! moves, and with that the keyboard's focus.

mod edits;
mod keys;
mod layout;
mod model;
mod order;
mod paint;
mod rows;
mod state;
mod view;

pub use edits::{GridEvent, Paste, Rearrangement, RowEdit};
pub use model::{Column, GridModel, GridRows, Mark};
pub use state::Grid;
