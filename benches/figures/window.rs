//! The window: typing, starting and idling. The last two need a display.
//!
//! It is a program of its own, because the window has another allocator than the command line and the library.

mod data;
mod harness;

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};

use harness::{Outcome, ROLE, Simulator, milliseconds, myself, percentile, race, report};
use tagwright::probes::{self, Spent, Window};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const IDLE_TIME: Duration = Duration::from_secs(30);

fn main() -> Outcome {
    match std::env::var(ROLE) {
        Ok(role) => play(&role),
        Err(_) => harness::run(&[("keystroke", keystrokes), ("start", start), ("idle", idle)]),
    }
}

fn keystrokes(folder: &Path) -> Outcome {
    for (records, most) in [(1150, 4.0), (11_500, 16.0)] {
        let times = probes::keystroke_times(
            &folder.join(records.to_string()),
            &data::shipment(0, records),
            500,
        );
        let [[median, slow], [_, slow_by_the_clock]] = [
            |spent: &Spent| spent.working,
            |spent: &Spent| spent.by_the_clock,
        ]
        .map(|time| {
            [50, 99]
                .map(|percent| milliseconds(percentile(times.iter().map(time).collect(), percent)))
        });
        report(
            &format!("A keystroke among {records} records"),
            format!(
                "median {median:.2} ms, 99th percentile {slow:.2} ms ({slow_by_the_clock:.2} ms by the clock)"
            ),
            slow < most,
        );
    }
    Ok(())
}

/// The first line that a window prints, and when.
fn first_line(role: &str, folder: &Path) -> Outcome<(String, Duration)> {
    let start = Instant::now();
    let mut child = myself(role, folder)?.stdout(Stdio::piped()).spawn()?;
    let (line, time) = (
        child
            .stdout
            .take()
            .and_then(|output| BufReader::new(output).lines().next()),
        start.elapsed(),
    );
    child.kill().and_then(|()| child.wait())?;
    Ok((line.ok_or("no window opens here")??, time))
}

fn start(folder: &Path) -> Outcome {
    let [empty, own] = race(51, |rival| {
        Ok(first_line(["empty", "fresh"][rival], folder)?.1)
    })?
    .map(milliseconds);
    report(
        "Start to first frame",
        format!(
            "{own:.0} ms, {:.2} x an empty window's {empty:.0} ms",
            own / empty
        ),
        own <= 1.25 * empty,
    );
    Ok(())
}

fn idle(folder: &Path) -> Outcome {
    let simulator = Simulator::start(folder)?;
    std::fs::write(
        folder.join("settings.json"),
        format!("{{\"port\": {:?}}}", simulator.port),
    )?;
    let (line, _) = first_line("connected", folder)?;
    let (frames, ticks) = line.split_once(' ').ok_or("the window did not report")?;
    // A tick is a hundredth of a second.
    let percent = ticks.parse::<f64>()? / IDLE_TIME.as_secs_f64();
    report(
        "Idle, reader connected",
        format!("{frames} frames in {IDLE_TIME:?}, {percent:.2}% of a core"),
        percent < 1.0 && frames == "0",
    );
    Ok(())
}

/// This process's time on the processor. Only Linux tells it this way.
fn processor_ticks() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    status
        .rsplit(')')
        .next()?
        .split_whitespace()
        .skip(11)
        .take(2)
        .map(|ticks| ticks.parse::<usize>().ok())
        .sum()
}

/// Opens a window, and prints what its parent waits for.
fn play(role: &str) -> Outcome {
    let window = match role {
        "empty" => Window::Empty,
        "fresh" => Window::Fresh,
        _ => Window::Connected,
    };
    let frames = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&frames);
    spawn(move || {
        let frames = || counter.load(Ordering::Relaxed);
        // The second frame begins once the first is on the screen.
        while frames() < 2 {
            sleep(Duration::from_millis(1));
        }
        if window != Window::Connected {
            return println!("shown");
        }
        sleep(Duration::from_secs(5));
        let before = (frames(), processor_ticks());
        sleep(IDLE_TIME);
        let ticks = processor_ticks()
            .zip(before.1)
            .map_or("unknown".to_owned(), |(now, then)| (now - then).to_string());
        println!("{} {ticks}", frames() - before.0);
    });
    Ok(probes::open_window(window, frames)?)
}
