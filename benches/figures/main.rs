//! Measures the figures of docs/performance.md, but for the window's. Name some groups to run only those.

mod data;
mod growth;
mod harness;
mod identifiers;
mod line;
mod records;

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use harness::{Group, Outcome, ROLE, myself};

const PEAK_FILE: &str = "peak";

const GROUPS: [(&str, Group); 7] = [
    ("line", line::full_tag),
    ("decode", identifiers::decode),
    ("import", records::import),
    ("search", records::search),
    ("packs", growth::packs),
    ("register", growth::register),
    ("copies", growth::copies),
];

fn main() -> Outcome<ExitCode> {
    if std::env::var_os(ROLE).is_some() {
        return run_and_report_memory();
    }
    harness::run(&GROUPS).map(|()| ExitCode::SUCCESS)
}

fn time_to_finish(command: &mut Command) -> Outcome<Duration> {
    let start = Instant::now();
    if command.status()?.success() {
        Ok(start.elapsed())
    } else {
        Err(format!("{:?} failed", command.get_program()).into())
    }
}

/// Only Linux tells a process's peak this way.
fn run_and_report_memory() -> Outcome<ExitCode> {
    let code = tagwright::run_command_line();
    let status = fs::read_to_string("/proc/self/status")?;
    fs::write(
        PEAK_FILE,
        status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next())
            .unwrap_or_default(),
    )?;
    Ok(code)
}

/// The time that the command line takes, and the most memory that it holds.
fn peak_megabytes(folder: &Path, words: &[&OsStr]) -> Outcome<(Duration, f64)> {
    let time = time_to_finish(myself("command line", folder)?.args(words))?;
    Ok((
        time,
        fs::read_to_string(folder.join(PEAK_FILE))?.parse::<f64>()? / 1024.0,
    ))
}
