//! Measures the figures of docs/performance.md, but for the window's. Name some groups to run only those.

mod data;
mod harness;
mod identifiers;
mod line;
mod records;

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use harness::{Group, Outcome, ROLE};

const GROUPS: [(&str, Group); 4] = [
    ("line", line::full_tag),
    ("decode", identifiers::decode),
    ("import", records::import),
    ("search", records::search),
];

fn main() -> Outcome<ExitCode> {
    if std::env::var_os(ROLE).is_some() {
        return records::run_and_report_memory();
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
