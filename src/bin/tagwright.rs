//! The window.

// Windows would otherwise open a console beside it.
#![windows_subsystem = "windows"]

/// A frame makes thousands of small allocations, and the system's allocator makes the slowest
/// keystrokes slower.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    tagwright::run_window()
}
