//! The dialogs of the Shipment workspace.

mod lots;
mod tcmd;
mod tcn;

pub use lots::LotsEditor;
pub use tcmd::FillFromTcmd;
pub use tcn::MakeTcn;
