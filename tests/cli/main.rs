//! The command line, run as a script would run it.

#![allow(clippy::unwrap_used, reason = "a test may stop at the first surprise")]

mod cases;
mod consignments;
#[cfg(all(unix, feature = "depot"))]
mod depot;
#[cfg(unix)]
mod inspecting;
#[cfg(unix)]
mod interrupts;
mod passive;
mod readers;
mod records;
#[cfg(unix)]
mod register;
mod safety;
mod shipments;
mod simulator;
mod support;
#[cfg(unix)]
mod tags;
#[cfg(unix)]
mod work_lists;

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use simulator::Simulator;
use tempfile::TempDir;

const CONSIGNMENT: &str = include_str!("../../assets/examples/consignment.json");

/// A folder to work in, with its own data folder.
struct Desk(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().expect("a signal ended it"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.err);
        self
    }

    #[track_caller]
    fn failed_saying(self, text: &str) {
        assert_eq!(self.status, 1, "{}", self.err);
        assert!(self.err.contains(text), "{}", self.err);
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON: {} {}", self.out, self.err))
    }
}

fn example() -> Value {
    serde_json::from_str(include_str!("../../assets/examples/sustainment.json")).unwrap()
}

impl Desk {
    /// `example.json` is the standard's sustainment example.
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.put("example.json", example().to_string());
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn get(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Temporary files and locks.
    fn leftovers(&self) -> Vec<PathBuf> {
        let files = |folder| {
            std::fs::read_dir(self.path(folder))
                .unwrap()
                .map(|entry| entry.unwrap().path())
        };
        let is_hidden =
            |path: &PathBuf| path.file_name().unwrap().to_string_lossy().starts_with('.');
        files("")
            .chain(files("home"))
            .filter(is_hidden)
            .chain(files("home/running"))
            .collect()
    }

    /// `line` is split at spaces.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tagwright-cli"));
        command
            .args(line.split(' '))
            .current_dir(self.0.path())
            .env("TAGWRIGHT_HOME", self.path("home"))
            // The user's own passwords are out of reach.
            .env("PGPASSFILE", self.path("pgpass"))
            .env("DBUS_SESSION_BUS_ADDRESS", "unix:path=/nowhere")
            .stdin(Stdio::null());
        #[cfg(all(unix, feature = "depot"))]
        command.env("PGPASSWORD", depot::PASSWORD);
        command
    }

    fn run(&self, line: &str) -> Run {
        finish(&mut self.command(line))
    }
}

fn finish(command: &mut Command) -> Run {
    command.output().unwrap().into()
}
