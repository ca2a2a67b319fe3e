//! What both benchmark programs use: running groups, comparing times, starting programs and
//! reporting.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// What a step of a benchmark gives, or why it could not be measured.
pub type BenchResult<T = ()> = Result<T, Box<dyn std::error::Error>>;
/// Measures some related figures, in an empty folder of its own.
pub type BenchGroup = fn(&Path) -> BenchResult;

/// Names the part that a program plays when it runs itself.
pub const ROLE: &str = "TAGWRIGHT_BENCH_ROLE";
pub const BAUD: usize = 115_200;

/// Runs the groups that the arguments name, or else all.
pub fn run(groups: &[(&str, BenchGroup)]) -> BenchResult {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, group) in groups {
        if !wanted.is_empty() && !wanted.iter().any(|word| word == name) {
            continue;
        }
        if let Err(reason) = group(tempfile::tempdir()?.path()) {
            println!("{name}: not measured: {reason}");
        }
    }
    Ok(())
}

pub fn report(what: &str, figure: String, is_met: bool) {
    println!(
        "{:6}  {what}: {figure}",
        if is_met { "met" } else { "MISSED" }
    );
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

pub fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() - 1) * percent / 100]
}

/// The median of `runs` times for each of two pieces of work, which take turns so that both meet
/// the same load on the machine.
pub fn time_in_turns(
    runs: usize,
    mut first: impl FnMut() -> BenchResult<Duration>,
    mut second: impl FnMut() -> BenchResult<Duration>,
) -> BenchResult<[Duration; 2]> {
    let mut first_times = Vec::new();
    let mut second_times = Vec::new();
    for _ in 0..runs {
        first_times.push(first()?);
        second_times.push(second()?);
    }
    Ok([percentile(first_times, 50), percentile(second_times, 50)])
}

/// A program at work in `folder`, which is its data folder too.
pub fn program(path: impl AsRef<std::ffi::OsStr>, folder: &Path) -> Command {
    let mut command = Command::new(path);
    command
        .current_dir(folder)
        .env("TAGWRIGHT_HOME", folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

pub fn command_line(folder: &Path) -> Command {
    program(env!("CARGO_BIN_EXE_tagwright-cli"), folder)
}

/// This benchmark program again, to play `role`.
pub fn this_program(role: &str, folder: &Path) -> BenchResult<Command> {
    let mut command = program(std::env::current_exe()?, folder);
    command.env(ROLE, role);
    Ok(command)
}

/// `tagwright-cli simulate`, paced like a real line.
pub struct Simulator {
    process: Child,
    pub port: String,
}

impl Simulator {
    pub fn start(folder: &Path, tags: usize) -> BenchResult<Self> {
        let mut process = command_line(folder)
            .args(["simulate", "--baud", &BAUD.to_string()])
            .args(["--tags", &tags.to_string()])
            .stdout(Stdio::piped())
            .spawn()?;
        let port = process
            .stdout
            .take()
            .and_then(|output| BufReader::new(output).lines().next());
        Ok(Self {
            port: port.ok_or("this system has no pseudo-terminals")??,
            process,
        })
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
