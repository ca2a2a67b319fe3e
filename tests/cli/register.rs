//! The register and the outbox, with programs that run side by side and get killed.

use std::collections::HashSet;
use std::io::Read;
use std::process::{Child, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::Desk;
use super::Simulator;

/// Fractions from 0 to 1.5, the same in every run.
pub fn fractions(seed: u32) -> impl Iterator<Item = f64> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(Some(seed), next)
        .skip(3)
        .map(|state| 1.5 * f64::from(state) / f64::from(u32::MAX))
}

/// Kills `child` after `wait`, and returns what it had printed.
fn kill_after(mut child: Child, wait: Duration) -> String {
    thread::sleep(wait);
    child.kill().unwrap();
    child.wait().unwrap();
    let mut printed = String::new();
    child.stdout.unwrap().read_to_string(&mut printed).unwrap();
    printed
}

impl Desk {
    fn spawn(&self, line: &str) -> Child {
        self.command(line)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    }

    fn outbox(&self) -> Vec<Value> {
        let files = std::fs::read_dir(self.path("home/outbox"))
            .into_iter()
            .flatten();
        files
            .map(|file| {
                serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap()
            })
            .collect()
    }

    fn entries(&self, text: &str) -> Vec<Value> {
        serde_json::from_value(
            self.run(&format!("register search {text} --json"))
                .succeeded()
                .json(),
        )
        .unwrap()
    }
}

#[test]
fn no_serial_number_is_repeated_by_programs_that_race_and_are_killed() {
    let desk = Desk::new();
    let line = "serial next 2S194 --count 5";
    let worker = |seed| {
        let start = Instant::now();
        let first = desk.run(line).succeeded().out;
        let usual = start.elapsed();
        let killed = fractions(seed)
            .take(15)
            .map(|part| kill_after(desk.spawn(line), usual.mul_f64(part)));
        first + &killed.collect::<String>()
    };
    let printed: String = thread::scope(|scope| {
        [1, 2, 3, 4]
            .map(|seed| scope.spawn(move || worker(seed)))
            .map(|t| t.join().unwrap())
            .concat()
    });
    let printed = printed + &desk.run(line).succeeded().out;
    let serials: Vec<u64> = printed.lines().map(|line| line.parse().unwrap()).collect();
    assert!(serials.len() >= 25);
    assert_eq!(serials.iter().collect::<HashSet<_>>().len(), serials.len());
}

#[test]
fn no_verified_write_is_lost_by_programs_that_race_and_are_killed() {
    let desk = Desk::new();
    let worker = |seed: u32| {
        let simulator = Simulator::start(&desk, 3);
        let line = |round| {
            let mut shipment = super::example();
            let tcn = format!("SW3124{seed}{round:02}XXXXXXXX");
            shipment["summary"]["lead_tcn"] = tcn.clone().into();
            desk.put(&tcn, shipment.to_string());
            (
                format!(
                    "tag write {tcn} --port {} --tag 11040000000{seed} --yes",
                    simulator.port
                ),
                tcn,
            )
        };
        let (first, start) = (line(0), Instant::now());
        desk.run(&first.0).succeeded();
        let usual = start.elapsed();
        let mut verified = vec![first.1];
        for (round, part) in (1..).zip(fractions(seed).take(6)) {
            // Most of a write is spent looking for tags; the register is busy at the end.
            let (line, tcn) = line(round);
            if kill_after(desk.spawn(&line), usual.mul_f64(0.75 + part / 5.0)).contains("verified")
            {
                verified.push(tcn);
            }
        }
        verified
    };
    let reported = thread::scope(|scope| {
        [1, 2, 3]
            .map(|seed| scope.spawn(move || worker(seed)))
            .map(|t| t.join().unwrap())
            .concat()
    });

    let entries = desk.entries("SW3124");
    assert!(
        entries
            .iter()
            .all(|entry| entry["outcome"] == "verified" || entry["outcome"] == "interrupted"),
        "{entries:?}"
    );
    let tcns = |files: &mut dyn Iterator<Item = &Value>| {
        let mut tcns: Vec<String> = files
            .map(|file| {
                file["shipment"]["summary"]["lead_tcn"]
                    .as_str()
                    .unwrap()
                    .to_owned()
            })
            .collect();
        tcns.sort();
        tcns
    };
    let recorded = tcns(
        &mut entries
            .iter()
            .filter(|entry| entry["outcome"] == "verified"),
    );
    assert!(reported.iter().all(|tcn| recorded.contains(tcn)));
    assert_eq!(tcns(&mut desk.outbox().iter()), recorded);
}

#[test]
fn a_write_that_is_killed_shows_as_interrupted_at_the_next_start() {
    let desk = Desk::new();
    let simulator = Simulator::start_with(&desk, "--baud 19200");
    let child = desk.spawn(&format!("tag write example.json --port {}", simulator.port));
    while desk.entries("SW3124").is_empty() {
        thread::sleep(Duration::from_millis(20));
    }
    assert_eq!(desk.entries("SW3124")[0]["outcome"], "under way");
    kill_after(child, Duration::ZERO);
    let run = desk.run("register search SW3124 --json").succeeded();
    assert!(
        run.err.contains("write of tag 110400000001") && run.err.contains("was interrupted"),
        "{}",
        run.err
    );
    assert_eq!(run.json()[0]["outcome"], "interrupted");
    assert!(desk.outbox().is_empty());
}

#[test]
fn a_second_tag_with_one_tcn_warns_and_a_read_says_whether_the_tag_has_changed() {
    let (desk, elsewhere) = (Desk::new(), Desk::new());
    let simulator = Simulator::start(&desk, 2);
    let tag = |command: &str, id: u8| {
        format!(
            "tag {command} --port {} --tag 11040000000{id}",
            simulator.port
        )
    };
    desk.run(&tag("write example.json", 1)).succeeded();
    assert!(
        desk.run(&tag("write example.json", 2))
            .succeeded()
            .err
            .contains("Tag 110400000001 already carries the TCN")
    );
    assert!(
        desk.run(&tag("read", 1))
            .succeeded()
            .err
            .contains("Unchanged since this station's write")
    );
    elsewhere.run(&tag("erase --yes", 1)).succeeded();
    assert!(
        desk.run(&tag("read", 1))
            .succeeded()
            .err
            .contains("it is erased")
    );
    assert_eq!(
        elsewhere.entries("110400000001")[0]["replaced"]["summary"],
        super::example()["summary"]
    );
}

#[test]
fn the_built_in_reader_is_recorded_but_leaves_no_outbox_file() {
    let desk = Desk::new();
    desk.run("tag write example.json --port simulated --tag 110400000003")
        .succeeded();
    let entry = &desk.entries("VN00475005")[0];
    assert_eq!(
        (
            &entry["simulated"],
            entry["dropped"]["tcmd"].as_array().unwrap().len()
        ),
        (&Value::Bool(true), 6)
    );
    assert_eq!(
        desk.run("register show 1").succeeded().json(),
        super::example()
    );
    assert!(desk.outbox().is_empty());
}

#[test]
fn with_a_damaged_register_no_tag_is_touched() {
    let desk = Desk::new();
    let simulator = Simulator::start(&desk, 1);
    std::fs::create_dir(desk.path("home")).unwrap();
    desk.put("home/register.sqlite", "not a database".repeat(50));
    desk.run(&format!("tag write example.json --port {}", simulator.port))
        .failed_saying("left untouched");
    assert_eq!(
        desk.run(&format!("tag read --json --port {}", simulator.port))
            .succeeded()
            .json()["state"],
        "unformatted"
    );
}
