//! The dialogs of the Shipment workspace.

mod import;
mod lots;
mod tcmd;
mod tcn;

pub use import::ImportPreview;
pub use lots::LotsEditor;
pub use tcmd::FillFromTcmd;
pub use tcn::MakeTcn;
