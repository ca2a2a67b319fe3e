//! The one list of commands, which feeds the menus, the shortcuts, the buttons' tooltips and the
//! help.

mod kinds;
mod menus;
mod shortcuts;
mod table;

pub use kinds::{
    Command, CommonCommand, InspectorCommand, ListCommand, PassiveCommand, PassivePage, RowCommand,
    ShipmentCommand, ShipmentTab, WindowCommand, WorkspaceId,
};
pub use menus::{MENUS, all_commands};
pub use shortcuts::take_pressed;
