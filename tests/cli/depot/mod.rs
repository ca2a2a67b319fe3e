//! Stations that share a depot. The ignored tests each start a PostgreSQL server.

mod crashes;
mod entries;
mod numbers;
#[path = "../../support/postgres.rs"]
mod postgres;
mod security;
mod tags;

use std::collections::BTreeSet;
use std::process::Command;

pub use self::postgres::PASSWORD;
use self::postgres::Postgres;
use serde_json::Value;

use crate::{Desk, Run};

/// A server with the depot's tables, and desks that have joined it in the stations' role. They are
/// named A, B and so on.
fn depot<const N: usize>() -> (Postgres, [Desk; N]) {
    let server = empty_depot();
    let desks = std::array::from_fn(|index| {
        let desk = Desk::new();
        desk.join(&server, &char::from(b'A' + index as u8).to_string());
        desk
    });
    (server, desks)
}

fn empty_depot() -> Postgres {
    let server = Postgres::start();
    let init = format!("depot init {} --name Office", server.url("depot_owner"));
    Desk::new().run(&init).succeeded();
    server.grant_station_role();
    server
}

impl Desk {
    #[track_caller]
    fn join(&self, server: &Postgres, name: &str) -> Run {
        let line = format!("depot join {} --name {name}", server.url("desk"));
        self.run(&line).succeeded()
    }

    #[track_caller]
    fn sync(&self) -> Run {
        self.run("depot sync").succeeded()
    }

    #[track_caller]
    fn depot_status(&self) -> Value {
        self.run("depot status --json").succeeded().json()
    }

    /// `options` are those of `register search`.
    #[track_caller]
    fn found(&self, options: &str) -> Vec<Value> {
        let line = format!("register search --json {options}");
        serde_json::from_value(self.run(line.trim()).succeeded().json()).unwrap()
    }

    #[track_caller]
    fn serials(&self, count: u32) -> BTreeSet<u64> {
        let run = self.run(&format!("serial next 2S194 --count {count}"));
        let numbers = BTreeSet::from_iter(
            run.succeeded()
                .out
                .lines()
                .map(|line| line.parse().unwrap()),
        );
        assert_eq!(numbers.len(), count as usize);
        numbers
    }

    /// Writes the example with a TCN that ends in `number`. `reader` is `--port …`.
    fn write(&self, number: u32, reader: &str) -> Run {
        let mut shipment = crate::example();
        shipment["summary"]["lead_tcn"] = tcn(number).into();
        self.put("next.json", shipment.to_string());
        self.run(&format!("tag write next.json --yes {reader}"))
    }

    #[track_caller]
    fn practise(&self, number: u32) -> Run {
        self.write(number, "--port simulated --tag 110400000001")
            .succeeded()
    }

    /// Another desk, with a copy of this one's data folder.
    fn copy(&self) -> Self {
        let copy = Self::new();
        let mut command = Command::new("cp");
        command
            .arg("-a")
            .arg(self.path("home"))
            .arg(copy.path("home"));
        assert!(command.status().unwrap().success());
        copy
    }
}

fn tcn(number: u32) -> String {
    format!("SW31240001{number:04}XXX")
}

/// Of each entry, the values of `keys` in one text.
fn summary(entries: &[Value], keys: &[&str]) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    let line = |entry: &Value| Vec::from_iter(keys.iter().map(|&key| text(&entry[key]))).join(" ");
    entries.iter().map(line).collect()
}

#[test]
fn a_station_on_its_own_needs_no_server_and_a_failed_join_leaves_it_so() {
    let desk = Desk::new();
    assert_eq!(desk.depot_status()["joined"], false);
    desk.run("depot sync").failed_saying("in no depot");
    desk.run("depot leave").failed_saying("in no depot");
    assert!(!desk.path("home").exists());
    desk.run("register search --depot")
        .failed_saying("in no depot");
    desk.run("depot join db.example")
        .failed_saying("postgresql://USER@HOST/DATABASE");

    // It takes the connection, and never answers.
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = silent.local_addr().unwrap();
    let join = desk.run(&format!(
        "depot join postgresql://desk:secret@{address}/d?sslmode=disable"
    ));
    assert!(!join.err.contains("secret"));
    join.failed_saying("does not answer");
    assert!(!desk.path("home/depot.json").exists());
    assert_eq!(desk.serials(2), BTreeSet::from([1, 2]));
}

#[test]
fn a_damaged_membership_stops_serial_numbers_and_no_tag() {
    let desk = Desk::new();
    desk.serials(1);
    for (file, words) in [("{", "damaged"), (r#"{"version": 2}"#, "newer Tagwright")] {
        desk.put("home/depot.json", file);
        desk.run("serial next 2S194").failed_saying(words);
        assert!(desk.practise(1).err.contains(words));
    }
}
