//! The dialogs of the Passive tags workspace.

mod add_packs;
mod issue_batch;
mod label_picture;
mod labels;
mod next_shipment;
mod notice;
mod snapshot;

pub use add_packs::{AddPacks, line_choices};
pub use issue_batch::IssueBatch;
pub use labels::{LabelsDialog, make_labels};
pub use next_shipment::NextShipment;
pub use notice::ShipNotice;
pub use snapshot::Snapshot;
