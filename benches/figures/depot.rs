//! A depot with a million entries: a first sync, searching, and what joining adds to a write.

#[path = "../../tests/support/postgres.rs"]
mod postgres;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use tagwright::probes;

use self::postgres::{PASSWORD, Postgres};
use crate::harness::{BenchResult, command_line, milliseconds, percentile, report, time_in_turns};
use crate::{data, records, time_to_finish};

/// Ten stations bring this many each.
const ENTRIES: usize = 100_000;
const STATIONS: usize = 10;

/// A data folder, whose station signs in with the pgpass file beside it.
struct Station(PathBuf);

impl Station {
    fn new(root: &Path, name: &str) -> BenchResult<Self> {
        let folder = root.join(name);
        fs::create_dir(&folder)?;
        Ok(Self(folder))
    }

    fn command(&self, line: &str) -> Command {
        let mut command = command_line(&self.0);
        command.args(line.split(' '));
        command
    }
}

/// A piece of work at a station, which says how long it took.
type Timed<'a> = &'a dyn Fn(&Station) -> BenchResult<Duration>;

pub fn million(root: &Path) -> BenchResult {
    let mut server = Postgres::start_with(&["shared_buffers=1GB"]);
    let certificate = server.use_tls();
    // Unlike a file of `fs::write`'s, this one is not for others to read.
    let passwords = tempfile::NamedTempFile::new_in(root)?;
    fs::write(
        &passwords,
        format!("*:*:*:*:{}", PASSWORD.replace(':', "\\:")),
    )?;
    let url = |user| {
        format!(
            "postgresql://{user}@localhost:{}/depot?sslrootcert={}&passfile={}",
            server.port,
            certificate.display(),
            passwords.path().display()
        )
    };
    let office = Station::new(root, "office")?;
    time_to_finish(&mut office.command(&format!("depot init {}", url("depot_owner"))))?;
    server.grant_station_role();
    let join = format!("depot join {}", url("desk"));
    time_to_finish(&mut office.command(&join))?;

    let mut rates = Vec::new();
    for number in 0..STATIONS {
        let station = Station::new(root, &number.to_string())?;
        let seeds = number * ENTRIES..(number + 1) * ENTRIES;
        let shipments = seeds.map(|seed| data::shipment(seed, 13));
        probes::record_shipments(&station.0.join("register.sqlite"), shipments)?;
        let time = time_to_finish(&mut station.command(&join))?;
        rates.push(ENTRIES as f64 / time.as_secs_f64());
        fs::remove_dir_all(station.0)?;
    }
    let count = server.sql("SELECT count(*) FROM tagwright.entries");
    let size = server.sql("SELECT pg_size_pretty(pg_database_size('depot'))");
    let slowest = rates.iter().copied().fold(f64::MAX, f64::min);
    let figure = format!("{rates:.0?} entries a second, up to {count} entries in {size}");
    report("A first sync of 100,000", figure, slowest >= 2000.0);

    // As the server does by itself within minutes.
    server.sql("VACUUM ANALYZE");
    search(&office)?;
    write(&office, &Station::new(root, "alone")?)
}

fn search(station: &Station) -> BenchResult {
    for text in records::search_texts() {
        let times = probes::depot_search_times(&station.0, &text, 5)?;
        let first = milliseconds(times[0]);
        let median = milliseconds(percentile(times, 50));
        let figure = format!("{median:.0} ms, and {first:.0} ms the first time");
        report(&format!("A search for {text:?}"), figure, median <= 100.0);
    }
    Ok(())
}

fn write(joined: &Station, alone: &Station) -> BenchResult {
    let shipment = data::shipment(STATIONS * ENTRIES, 13);
    let active = |station: &Station| {
        let times = probes::recording_times(&station.0, &shipment, 1)?;
        probes::sync(&station.0)?;
        Ok(times[0])
    };
    let passive = |station: &Station| {
        let time = probes::encoding_time(&station.0)?;
        probes::sync(&station.0)?;
        Ok(time)
    };
    let command = |station: &Station| {
        fs::write(station.0.join("one.json"), shipment.to_json())?;
        let line = "tag write one.json --port simulated --tag 110400000001";
        time_to_finish(&mut station.command(line))
    };
    let kinds: [(&str, Timed); 3] = [
        ("an active tag's write in the window", &active),
        ("a passive tag's in a batch", &passive),
        ("a whole tag write command", &command),
    ];
    for (kind, work) in kinds {
        let [with, without] =
            time_in_turns(101, || work(joined), || work(alone))?.map(milliseconds);
        let figure = format!("{:.1} ms, from {without:.1} to {with:.1}", with - without);
        report(
            &format!("Joining adds to {kind}"),
            figure,
            with - without < 10.0,
        );
    }
    Ok(())
}
