//! Stations at work, while they, the server and the line between them fail at any moment.

use std::collections::HashMap;
use std::io::{self, Read};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::Stdio;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::*;
use crate::CONSIGNMENT;
use crate::register::fractions;

const ROUNDS: usize = 60;

/// Runs a command, kills it if it is still running after `limit`, and returns what it has printed.
fn run_for(desk: &Desk, line: &str, limit: Duration) -> String {
    let output = std::fs::File::create(desk.path("printed")).unwrap();
    let mut command = desk.command(line);
    let mut child = command
        .stdout(output)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > limit {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(1));
    }
    String::from_utf8(desk.get("printed")).unwrap()
}

/// Returns the serial numbers that it was given, and how many commands were cut short.
fn work(desk: &Desk, seed: u32) -> (Vec<u64>, usize) {
    let mut chance = fractions(seed).map(|fraction| fraction / 1.5);
    let mut next = || chance.next().unwrap();
    let mut serials = Vec::new();
    let mut cut_short = 0;
    // How long each kind has last taken, so that the kills fall inside it on any machine.
    let mut times: HashMap<usize, Duration> = HashMap::new();
    desk.put(
        "load.json",
        CONSIGNMENT.replace("EXA0001", &format!("EXA{seed:04}")),
    );
    for _ in 0..ROUNDS {
        let count = 1 + (next() * 700.0) as u32;
        let lines = [
            format!("serial next 2S194 --count {count}"),
            "serial next 2S194".to_owned(),
            "tag write example.json --port simulated --tag 110400000001".to_owned(),
            "consignment number load.json --all".to_owned(),
            "label load.json".to_owned(),
            "depot sync".to_owned(),
        ];
        let kind = (next() * lines.len() as f64) as usize % lines.len();
        // The example's own numbers are typed, and the same at every station.
        let is_numbered = !String::from_utf8_lossy(&desk.get("load.json")).contains("DFDC1C35");
        let kind = if kind == 4 && !is_numbered { 3 } else { kind };
        let limit = times.get(&kind).filter(|_| next() < 0.4);
        let limit = limit.map_or(Duration::MAX, |time| time.mul_f64(next()));
        let start = Instant::now();
        let printed = run_for(desk, &lines[kind], limit);
        if start.elapsed() > limit {
            cut_short += 1;
        } else {
            times.insert(kind, start.elapsed());
        }
        if kind < 2 {
            serials.extend(printed.lines().map(|line| line.parse::<u64>().unwrap()));
        }
    }
    (serials, cut_short)
}

#[test]
#[ignore = "needs PostgreSQL"]
fn no_number_comes_twice_and_no_entry_is_lost_or_doubled() {
    let (mut server, desks) = depot::<6>();
    let at_work = AtomicUsize::new(desks.len());
    let mut crashes = 0;
    let results = thread::scope(|scope| {
        let mut seed = 0;
        let workers = desks.each_ref().map(|desk| {
            seed += 1;
            let at_work = &at_work;
            scope.spawn(move || {
                let result = std::panic::catch_unwind(|| work(desk, seed));
                at_work.fetch_sub(1, Ordering::SeqCst);
                result.unwrap()
            })
        });
        for pause in fractions(99) {
            thread::sleep(Duration::from_secs_f64(pause));
            if at_work.load(Ordering::SeqCst) == 0 {
                break;
            }
            server.kill();
            thread::sleep(Duration::from_secs_f64(pause / 5.0));
            server.restart();
            crashes += 1;
        }
        workers.map(|worker| worker.join().unwrap())
    });
    let cut_short: usize = results.iter().map(|(_, count)| count).sum();
    assert!(crashes >= 3 && cut_short >= 30, "{crashes} and {cut_short}");

    let keys = [
        "station",
        "entry",
        "action",
        "outcome",
        "identifier",
        "shipment",
    ];
    let mut own = Vec::new();
    for desk in &desks {
        assert!(desk.sync().out.ends_with("no entry waits.\n"));
        assert_eq!(desk.depot_status()["clashes"], serde_json::json!([]));
        own.extend(desk.found(""));
    }
    let mut expected = summary(&own, &keys);
    let mut shared = summary(&desks[0].found("--depot"), &keys);
    expected.sort_unstable();
    shared.sort_unstable();
    assert!(expected.len() > 100 && shared == expected);

    let labels = own.iter().filter(|entry| entry["action"] == "label");
    let labels = BTreeSet::from_iter(summary(
        &Vec::from_iter(labels.cloned()),
        &["station", "identifier"],
    ));
    let serial = |label: &String| label.rsplit('.').next().unwrap().parse::<u64>().unwrap();
    let mut serials = Vec::from_iter(labels.iter().map(serial));
    serials.extend(results.iter().flat_map(|(serials, _)| serials));
    assert!(serials.len() > 6000, "only {}", serials.len());
    assert_eq!(BTreeSet::from_iter(&serials).len(), serials.len());
}

/// Passes connections on to the server, and cuts each when the server has sent so many bytes.
fn cutting_proxy(server: &Postgres, allowed: &'static AtomicUsize) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (own_port, port) = (listener.local_addr().unwrap().port(), server.port);
    thread::spawn(move || {
        for mut station in listener.incoming().flatten() {
            let Ok(mut server) = TcpStream::connect(("127.0.0.1", port)) else {
                return;
            };
            let limit = allowed.load(Ordering::SeqCst) as u64;
            let (from_server, mut to_station) =
                (server.try_clone().unwrap(), station.try_clone().unwrap());
            thread::spawn(move || {
                _ = io::copy(&mut station, &mut server);
                server.shutdown(Shutdown::Both)
            });
            thread::spawn(move || {
                _ = io::copy(&mut from_server.take(limit), &mut to_station);
                to_station.shutdown(Shutdown::Both)
            });
        }
    });
    own_port
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_line_that_is_cut_at_any_point_loses_and_doubles_nothing() {
    static ALLOWED: AtomicUsize = AtomicUsize::new(usize::MAX);
    let (server, [other]) = depot();
    let port = cutting_proxy(&server, &ALLOWED);
    let desk = Desk::new();
    let url = server
        .url("desk")
        .replace(&server.port.to_string(), &port.to_string());
    desk.run(&format!("depot join {url} --reserve 5"))
        .succeeded();
    let mut serials = Vec::new();
    let mut writes = 0;
    for bytes in (900..3600).step_by(45) {
        ALLOWED.store(bytes, Ordering::SeqCst);
        writes += 1;
        desk.practise(writes);
        let printed = desk.run("serial next 2S194 --count 3").out;
        serials.extend(printed.lines().map(|line| line.parse::<u64>().unwrap()));
        serials.extend(other.serials(400));
    }
    ALLOWED.store(usize::MAX, Ordering::SeqCst);
    desk.sync();
    let numbers = Vec::from_iter((1..=writes).rev().map(|number| number.to_string()));
    assert_eq!(summary(&other.found("--depot"), &["entry"]), numbers);
    assert!(serials.len() > 400 * writes as usize);
    assert_eq!(BTreeSet::from_iter(&serials).len(), serials.len());
}
