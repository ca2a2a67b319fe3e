//! The manual, which is built into the program so that F1 needs neither a network nor a browser.

mod dialog;
mod markdown;
mod pages;
mod view;

pub use dialog::Manual;
