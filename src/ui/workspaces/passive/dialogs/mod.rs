//! The dialogs of the Passive tags workspace.

mod add_packs;
mod issue_batch;
mod labels;
mod notice;
mod snapshot;

pub use add_packs::{AddPacks, line_choices};
pub use issue_batch::IssueBatch;
pub use labels::Labels;
pub use notice::ShipNotice;
