//! The window.

// Windows would otherwise open a console beside it.
#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    tagwright::run_window()
}
