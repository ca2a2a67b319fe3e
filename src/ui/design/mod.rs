//! Colours, fonts and widgets. They know nothing of the application.

pub mod theme;
pub mod widgets;
