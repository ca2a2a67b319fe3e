//! A hex and text view of one memory, or of two side by side. It knows only bytes: whoever uses it
//! supplies their rows, their colours and their meaning.

mod keys;
mod paint;
mod rows;
mod state;
mod view;

pub use paint::{Bytes, Cell};
pub use rows::{RowShape, Rows};
pub use state::{HexState, Selection};
pub use view::HexView;
