//! The reader pane, and the thread behind it that owns the port.

mod desk;
pub mod link;
pub mod tag_list;
pub mod wire;
mod worker;

pub use desk::{ActiveDesk, Report};
