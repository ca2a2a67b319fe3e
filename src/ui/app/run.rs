//! The window's arguments, and what is said when it cannot open.

use std::path::PathBuf;
use std::process::ExitCode;

use super::action::AppAction;
use super::launch;
use super::window::{App, Surroundings};
use crate::station::storage::DataDir;

const USAGE: &str = "Usage: tagwright [FILE]

Opens the Tagwright window. FILE is a shipment or a consignment (.json), a tag image (.tag) or \
a list to import.
For scripts, use tagwright-cli.";

/// Runs the window with this process's arguments.
pub fn run() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let file = match (
        &arguments[..],
        arguments.first().and_then(|first| first.to_str()),
    ) {
        (_, Some("--version" | "-V")) => {
            return tell(concat!("tagwright ", env!("CARGO_PKG_VERSION")), 0);
        }
        (_, Some("--help" | "-h")) => return tell(USAGE, 0),
        ([_, _, ..], _) => return tell(USAGE, 2),
        (_, Some(option)) if option.starts_with("--") => return tell(USAGE, 2),
        (files, _) => files.first(),
    };
    let mut failure = String::new();
    for &renderer in launch::RENDERERS {
        // A missing keyboard library is reported by a panic.
        match std::panic::catch_unwind(|| open_window(renderer, file)) {
            Ok(Ok(())) => return ExitCode::SUCCESS,
            Ok(Err(error)) => failure = without_source_path(&error.to_string()).to_owned(),
            Err(_) => {
                return tell(
                    &format!(
                        "The window has stopped. Any open draft is offered at the next \
                         start.\n{ADVICE}"
                    ),
                    1,
                );
            }
        }
    }
    let message = format!("The window cannot open: {failure}\n{ADVICE}");
    if cfg!(windows) {
        // There is no console to print to.
        rfd::MessageDialog::new()
            .set_title("Tagwright")
            .set_description(&message)
            .show();
    }
    tell(&message, 1)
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

fn open_window(renderer: eframe::Renderer, file: Option<&PathBuf>) -> eframe::Result {
    launch::run(renderer, |context| {
        let mut app = App::new(context, DataDir::of_user(), Surroundings::Desktop);
        if let Some(file) = file {
            app.ask(AppAction::Open(vec![file.clone()]));
        }
        app
    })
}
