//! The one reader panel: connection, tags, progress, result and frame log, for any kind of reader.

mod active;
mod active_view;
mod frame_log;
mod panel;
mod port_chooser;
mod progress;
mod tag_list;

pub use active::ActivePanel;
pub use panel::{PanelEvent, ReaderPanel, result_area, result_area_under};
pub use progress::WAITING_FOR_REGISTER;
pub use tag_list::{BUTTONS_HEIGHT, TagList, TagRows};
