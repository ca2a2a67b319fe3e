//! Measures the figures of docs/performance.md, but for the window's. Name some groups to run only
//! those.

mod data;
#[cfg(unix)]
mod depot;
mod growth;
mod harness;
mod identifiers;
mod line;
mod records;
mod work_list;

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use harness::{BenchGroup, BenchResult, ROLE, this_program};

const PEAK_FILE: &str = "peak";

const GROUPS: &[(&str, BenchGroup)] = &[
    ("line", line::full_tag),
    ("worklist", work_list::write_and_import),
    ("decode", identifiers::decode),
    ("import", records::import),
    ("search", records::search),
    ("packs", growth::packs),
    ("register", growth::register),
    ("copies", growth::copies),
    #[cfg(unix)]
    ("depot", depot::million),
];

fn main() -> BenchResult<ExitCode> {
    if std::env::var_os(ROLE).is_some() {
        return run_and_report_memory();
    }
    harness::run(GROUPS)?;
    Ok(ExitCode::SUCCESS)
}

fn time_to_finish(command: &mut Command) -> BenchResult<Duration> {
    let start = Instant::now();
    if command.status()?.success() {
        Ok(start.elapsed())
    } else {
        Err(format!("{:?} failed", command.get_program()).into())
    }
}

/// Only Linux tells a process's peak this way.
fn run_and_report_memory() -> BenchResult<ExitCode> {
    let code = tagwright::run_command_line();
    let status = fs::read_to_string("/proc/self/status")?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    fs::write(PEAK_FILE, kilobytes.unwrap_or_default())?;
    Ok(code)
}

/// The time that the command line takes, and the most memory that it holds.
fn peak_megabytes(folder: &Path, words: &[&OsStr]) -> BenchResult<(Duration, f64)> {
    let time = time_to_finish(this_program("command line", folder)?.args(words))?;
    let kilobytes: f64 = fs::read_to_string(folder.join(PEAK_FILE))?.parse()?;
    Ok((time, kilobytes / 1024.0))
}
