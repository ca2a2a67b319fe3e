//! What the station keeps on disk beside the register: the data folder, settings, drafts and users'
//! files.

pub mod autosave;
pub mod data_dir;
pub mod drafts;
pub mod files;
pub mod images;
pub(super) mod lease;
pub mod settings;
pub mod versioned;

pub use data_dir::DataDir;
