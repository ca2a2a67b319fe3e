//! The window's arguments, and what is said when it cannot open.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::launch;
use super::window::{App, Surroundings};
use crate::shared_error::Logged;
use crate::station::storage::DataDir;
use crate::station::support::log::{Log, Missing};
use crate::station::support::system;

const USAGE: &str = "Usage: tagwright [-v | -vv] [FILE]

Opens the Tagwright window. FILE is a shipment, a work list or a consignment (.json), a tag image \
(.tag) or a list to import.
With -v it logs to standard error, and with -vv each frame too.
For scripts, use tagwright-cli.";

/// Runs the window with this process's arguments.
pub fn run() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from).peekable();
    let is_verbose = |first: &PathBuf| matches!(first.to_str(), Some("-v" | "-vv"));
    let verbosity = arguments
        .next_if(is_verbose)
        .map_or(0, |option| option.as_os_str().len() - 1);
    let file = arguments.next();
    match file.as_deref().and_then(Path::to_str) {
        Some("--version" | "-V") => return tell(&format!("tagwright {}", system::VERSION), 0),
        Some("--help" | "-h") => return tell(USAGE, 0),
        Some(option) if option.starts_with("--") => return tell(USAGE, 2),
        _ if arguments.next().is_some() => return tell(USAGE, 2),
        _ => {}
    }
    let _log = Log::start(DataDir::of_user(), Missing::Make, verbosity as u8);
    tracing::info!(version = system::VERSION, command = "window", "Started");
    let Err(message) = open_window(file.as_deref()) else {
        tracing::info!("Done");
        return ExitCode::SUCCESS;
    };
    let status = tell(&message, 1);
    // Windows has no console to print to, and nor has a program that a menu has started.
    if !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        rfd::MessageDialog::new()
            .set_title("Tagwright")
            .set_description(&message)
            .show();
    }
    status
}

/// Tries each renderer. The error is what to tell the user.
fn open_window(file: Option<&Path>) -> Result<(), String> {
    let make = |context: &_| App::new(context, DataDir::of_user(), Surroundings::Desktop);
    let mut failure = String::new();
    for &renderer in launch::RENDERERS {
        // A missing keyboard library is reported by a panic, and so is a fault in painting.
        match std::panic::catch_unwind(|| launch::run(renderer, make, file)) {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(error)) => {
                tracing::warn!(make = %renderer, error = error.logged(), "The window cannot open");
                failure = without_source_path(&error.to_string()).to_owned();
            }
            Err(_) => {
                return Err(format!(
                    "The window has stopped. Any open draft is offered at the next start.\n{ADVICE}"
                ));
            }
        }
    }
    Err(format!("The window cannot open: {failure}\n{ADVICE}"))
}

/// The windowing library puts its own file and line before the reason.
fn without_source_path(message: &str) -> &str {
    message
        .split_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(message, |(_, reason)| reason)
}

const ADVICE: &str = if cfg!(target_os = "linux") {
    "It needs a desktop with OpenGL and libxkbcommon-x11. Without one, tagwright-cli does the \
     same work."
} else {
    "It needs a desktop with a graphics driver. Without one, tagwright-cli does the same work."
};

fn tell(text: &str, status: u8) -> ExitCode {
    use std::io::{Write, stderr, stdout};
    let _ = if status == 0 {
        writeln!(stdout(), "{text}")
    } else {
        writeln!(stderr(), "{text}")
    };
    status.into()
}
