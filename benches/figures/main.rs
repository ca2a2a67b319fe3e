//! Measures the figures of docs/performance.md. Name some groups to run only those.

mod data;
mod identifiers;
mod line;
mod records;
mod window;

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Group = fn(&Path) -> Outcome;

/// Names the part that this program plays when it runs itself.
const ROLE: &str = "TAGWRIGHT_BENCH_ROLE";

const GROUPS: [(&str, Group); 7] = [
    ("line", line::full_tag),
    ("keystroke", window::keystrokes),
    ("start", window::start),
    ("idle", window::idle),
    ("decode", identifiers::decode),
    ("import", records::import),
    ("search", records::search),
];

fn main() -> Outcome<ExitCode> {
    match std::env::var(ROLE).as_deref() {
        Ok("command line") => return records::run_and_report_memory(),
        Ok(role) => return window::play(role).map(|()| ExitCode::SUCCESS),
        Err(_) => {}
    }
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, group) in
        GROUPS.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        if let Err(reason) = group(tempfile::tempdir()?.path()) {
            println!("{name}: not measured: {reason}");
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn report(what: &str, figure: String, is_met: bool) {
    println!("{:6}  {what}: {figure}", if is_met { "met" } else { "MISSED" });
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() - 1) * percent / 100]
}

/// The median of `runs` times for each of two rivals, which take turns so that both meet the same machine.
fn race(runs: usize, mut run: impl FnMut(usize) -> Outcome<Duration>) -> Outcome<[Duration; 2]> {
    let mut times = [Vec::new(), Vec::new()];
    for turn in 0..2 * runs {
        times[turn % 2].push(run(turn % 2)?);
    }
    Ok(times.map(|times| percentile(times, 50)))
}

/// A program at work in `folder`, which is its data folder too.
fn program(path: impl AsRef<std::ffi::OsStr>, folder: &Path) -> Command {
    let mut command = Command::new(path);
    command
        .current_dir(folder)
        .env("TAGWRIGHT_HOME", folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

fn command_line(folder: &Path) -> Command {
    program(env!("CARGO_BIN_EXE_tagwright-cli"), folder)
}

fn myself(role: &str, folder: &Path) -> Outcome<Command> {
    let mut command = program(std::env::current_exe()?, folder);
    command.env(ROLE, role);
    Ok(command)
}

fn time_to_finish(command: &mut Command) -> Outcome<Duration> {
    let start = Instant::now();
    if command.status()?.success() {
        Ok(start.elapsed())
    } else {
        Err(format!("{:?} failed", command.get_program()).into())
    }
}
