//! The views that fill the window. Each owns its state, its actions and its view, and knows neither
//! the app nor another workspace.

pub mod inspector;
pub mod passive;
pub mod register;
pub mod shipment;
pub mod work_list;
