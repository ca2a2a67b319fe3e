//! What the Register workspace's views ask of it.

use crate::ui::request::Request;
use crate::ui::view_context::ViewContext;

/// A request whose actions come back to the Register workspace.
pub type RegisterRequest = Request<RegisterAction>;

/// Handed to every view of the Register workspace.
pub type RegisterContext<'a> = ViewContext<'a, RegisterRequest>;

/// A change to the Register workspace.
pub enum RegisterAction {
    /// Lists all the entries of the tag with this ID.
    History(String),
}
