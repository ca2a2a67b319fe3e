//! Writing a work list: how far each row has got, which is next, its write, and the papers.

mod papers;
mod run;
mod status;
#[cfg(test)]
mod tests;
mod write;

pub use papers::{Paper, PaperError, PaperOrder};
pub use run::{NextStep, Run};
pub use status::{OnRecord, RowState, RowStatus, Tally};
pub use write::{RowOrder, RowOutcome, write_row};
