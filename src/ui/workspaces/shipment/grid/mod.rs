//! A list that works like a spreadsheet.
//!
//! Cells are painted as text. One text box lies on the cell under the cursor, with its text
//! selected until an edit begins, so that typing replaces the value. It keeps its identity as it
//! moves, and with that the keyboard's focus.

mod item_text;
mod keys;
mod layout;
mod order;
mod paint;
mod rows;
mod state;
mod view;

pub use state::Grid;
