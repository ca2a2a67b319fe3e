//! The window.

// Windows would otherwise open a console beside it.
#![windows_subsystem = "windows"]

/// A frame makes thousands of small allocations, and this takes about a seventh off the slowest keystrokes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tagwright::run_window()
}
