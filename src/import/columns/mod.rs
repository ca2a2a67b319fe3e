//! What a table's columns mean, judged by their headings and by their values.
//!
//! Nothing here knows what a list is about. A [`ColumnMeaning`] brings its fields as a [`Schema`];
//! each column is scored for each field, and [`Layout`] holds the assignment that is best for the
//! table as a whole, with its doubts.

mod assign;
mod chooser;
mod heading_score;
mod headings;
mod layout;
mod mapping;
mod schema;
mod scores;
mod shifts;
mod side_by_side;
mod words;

pub use assign::Pin;
pub use layout::{Layout, ListColumns};
pub use mapping::{MapError, MapRule, Mapping, Mappings};
pub use schema::{ColumnMeaning, FieldRole, FieldSpec, Guess, NEVER, Schema, ValueFit};
pub use shifts::Shift;

/// Columns past this are not read. No list has as many, and scoring them would be slow.
pub const MAX_COLUMNS: usize = 256;
