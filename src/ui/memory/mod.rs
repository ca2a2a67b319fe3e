//! A tree of named ranges on the screen, for the side panes and the inspector alike: the colours of
//! its bytes, their legend, their rows and their explanation.

mod compared;
mod explanation;
mod look;
mod painted;
pub mod picture;
mod rows;

pub use compared::{Compared, Mark};
pub use explanation::{explain, place_of, value_of};
pub use look::{Look, Swatch, legend};
pub use painted::{Painted, PaintedSide};
pub use rows::{PaneRows, rows_of, side_by_side};
