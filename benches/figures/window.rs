//! The window: typing, inspecting, starting and idling. The last two need a display.
//!
//! It is a program of its own, because the window has another allocator than the command line and
//! the library.

mod data;
mod harness;

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};

use harness::{
    BenchResult, ROLE, Simulator, milliseconds, percentile, report, this_program, time_in_turns,
};
use tagwright::jdtav::{self, BuildOptions, RecordField, Shipment, TagImage};
use tagwright::probes::{self, Motion, Window};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const IDLE_TIME: Duration = Duration::from_secs(30);

fn main() -> BenchResult {
    match std::env::var(ROLE) {
        Ok(role) => run_window(&role),
        Err(_) => harness::run(&[
            ("keystroke", keystrokes),
            ("worklist", work_list),
            ("inspector", inspector),
            ("start", start),
            ("idle", idle),
        ]),
    }
}

fn work_list(folder: &Path) -> BenchResult {
    let list = data::work_list(2000);
    for (place, is_shared) in [("a cell", false), ("a shared field", true)] {
        let times = probes::work_list_keystroke_times(&folder.join(place), &list, is_shared, 500)?;
        let working: Vec<_> = times.iter().map(|spent| spent.working).collect();
        let [median, slow, slowest] =
            [50, 99, 100].map(|percent| milliseconds(percentile(working.clone(), percent)));
        report(
            &format!("A keystroke in {place} of 2,000 shipments"),
            format!("median {median:.2} ms, 99th percentile {slow:.2} ms, slowest {slowest:.2} ms"),
            slowest <= 16.0,
        );
    }
    Ok(())
}

/// With every byte known, as in a dump.
fn image_of(shipment: &Shipment) -> BenchResult<TagImage> {
    let built = jdtav::build(shipment, BuildOptions::new("2026-01-01T00:00Z".parse()?))?;
    Ok(TagImage::from_bytes(built.image.as_bytes())?)
}

fn inspector(folder: &Path) -> BenchResult {
    use Motion::{DragOverBytes, ScrollBytes, ScrollTree, SelectByPages};
    let mut full = data::shipment(0, 1150);
    full.tcmd = full.tcmd.iter().cycle().take(79).cloned().collect();
    let image = image_of(&full)?;
    for (rows, has_record_rows) in [("32 bytes", false), ("a record", true)] {
        for motion in [ScrollBytes, ScrollTree, DragOverBytes, SelectByPages] {
            let times = probes::inspector_times(folder, &image, motion, has_record_rows, 300);
            let working: Vec<_> = times.iter().map(|spent| spent.working).collect();
            let [median, slow] =
                [50, 99].map(|percent| milliseconds(percentile(working.clone(), percent)));
            report(
                &format!("A frame of {motion:?} with {rows} a row"),
                format!("median {median:.2} ms, 99th percentile {slow:.2} ms"),
                slow < 8.0,
            );
        }
    }

    type Change = fn(&mut Shipment);
    let changes: [(&str, Change); 5] = [
        ("one record moved", |other| other.records.rotate_right(1)),
        ("a field changed in every record", |other| {
            for record in &mut other.records {
                record.set(RecordField::Misc2, "CHANGED");
            }
        }),
        ("the records reversed", |other| other.records.reverse()),
        ("the records reversed, and one repeated", |other| {
            other.records.reverse();
            other.records[1] = other.records[0].clone();
        }),
        ("other commodities", |other| {
            other.records = data::shipment(1, 1150).records
        }),
    ];
    for (name, change) in changes {
        let mut other = full.clone();
        change(&mut other);
        let other = image_of(&other)?;
        let runs: Vec<_> = (0..51)
            .map(|_| probes::comparing_times(&image, &other))
            .collect();
        let [opening, comparing] = [0, 1].map(|step| {
            let times = runs.iter().map(|(times, _)| times[step]);
            milliseconds(percentile(times.collect(), 50))
        });
        let count = runs[0].1;
        report(
            &format!("Comparing two full tags, with {name}"),
            format!(
                "{comparing:.1} ms for {count} differences, after {opening:.1} ms to open both"
            ),
            comparing < 20.0,
        );
    }
    Ok(())
}

fn keystrokes(folder: &Path) -> BenchResult {
    for (records, limit) in [(1150, 4.0), (11_500, 16.0)] {
        let times = probes::keystroke_times(
            &folder.join(records.to_string()),
            &data::shipment(0, records),
            500,
        );
        let working: Vec<_> = times.iter().map(|spent| spent.working).collect();
        let by_the_clock = times.iter().map(|spent| spent.by_the_clock).collect();
        let median = milliseconds(percentile(working.clone(), 50));
        let slow = milliseconds(percentile(working, 99));
        let slow_by_the_clock = milliseconds(percentile(by_the_clock, 99));
        report(
            &format!("A keystroke among {records} records"),
            format!(
                "median {median:.2} ms, 99th percentile {slow:.2} ms ({slow_by_the_clock:.2} ms \
                 by the clock)"
            ),
            slow < limit,
        );
    }
    Ok(())
}

/// The first line that a window prints, and when.
fn first_line(role: &str, folder: &Path) -> BenchResult<(String, Duration)> {
    let start = Instant::now();
    let mut child = this_program(role, folder)?.stdout(Stdio::piped()).spawn()?;
    let line = child
        .stdout
        .take()
        .and_then(|output| BufReader::new(output).lines().next());
    let time = start.elapsed();
    child.kill()?;
    child.wait()?;
    Ok((line.ok_or("no window opens here")??, time))
}

fn start(folder: &Path) -> BenchResult {
    let time = |role| first_line(role, folder).map(|(_, time)| time);
    let [empty, own] = time_in_turns(51, || time("empty"), || time("fresh"))?.map(milliseconds);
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

fn idle(folder: &Path) -> BenchResult {
    let simulator = Simulator::start(folder, 1)?;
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
fn run_window(role: &str) -> BenchResult {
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
            println!("shown");
            return;
        }
        sleep(Duration::from_secs(5));
        let frames_before = frames();
        let ticks_before = processor_ticks();
        sleep(IDLE_TIME);
        let ticks = processor_ticks()
            .zip(ticks_before)
            .map_or("unknown".to_owned(), |(now, then)| (now - then).to_string());
        println!("{} {ticks}", frames() - frames_before);
    });
    Ok(probes::open_window(window, frames)?)
}
