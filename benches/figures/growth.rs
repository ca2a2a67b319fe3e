//! Work whose cost must not outgrow a consignment or the register.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use serde_json::{Value, json};
use tagwright::probes;

use crate::harness::{BenchResult, command_line, milliseconds, percentile, report, time_in_turns};
use crate::{data, peak_megabytes, time_to_finish};

const REGISTER: &str = "register.sqlite";

/// Pallets of 49 cases. Each case holds one of an item, and the items take turns.
fn consignment(packs: usize, items: usize) -> BenchResult<Value> {
    let mut file: Value =
        serde_json::from_str(include_str!("../../assets/examples/consignment.json"))?;
    let pallets = packs / 50;
    let line = |case: usize| format!("{:04}", 1 + case % items);
    let tag =
        |filter: usize, serial: usize| format!("urn:epc:tag:usdod-96:{filter}.2S194.{serial}");
    let case = |case: usize| {
        let holding = json!({ "line": line(case), "quantity": "1" });
        json!({ "level": "case", "tag": tag(1, case), "holds": [holding] })
    };
    let pallet = |pallet: usize| {
        let cases = Vec::from_iter((49 * pallet..49 * (pallet + 1)).map(case));
        json!({ "level": "pallet", "tag": tag(0, packs + pallet), "packs": cases })
    };
    let item = |item: usize| {
        let quantity = (49 * pallets / items).to_string();
        json!({
            "line": line(item),
            "stock_number": data::nsn(item),
            "description": data::name(item),
            "quantity": quantity,
            "unit": "EA",
        })
    };
    file["items"] = (0..items).map(item).collect();
    file["packs"] = (0..pallets).map(pallet).collect();
    Ok(file)
}

pub fn packs(folder: &Path) -> BenchResult {
    fs::write(
        folder.join("small.json"),
        consignment(5000, 100)?.to_string(),
    )?;
    fs::write(
        folder.join("large.json"),
        consignment(50_000, 1000)?.to_string(),
    )?;
    for (what, words) in [
        ("Labels", &["label"][..]),
        ("Tag list", &["asn", "--format", "csv"]),
    ] {
        // Each run records its packs, so each gets a register of its own.
        let time = |file| {
            let home = tempfile::tempdir_in(folder)?;
            time_to_finish(command_line(home.path()).args(words).arg(folder.join(file)))
        };
        let times = time_in_turns(9, || time("small.json"), || time("large.json"))?;
        let [small, large] = times.map(milliseconds);
        let figure = format!(
            "{large:.0} ms, {:.1} x that of a tenth of both",
            large / small
        );
        report(
            &format!("{what} of 50,000 packs of 1,000 items"),
            figure,
            large / small <= 12.0,
        );
    }
    Ok(())
}

pub fn register(folder: &Path) -> BenchResult {
    let shipment = data::shipment(0, 13);
    let mut filled = 0;
    let mut medians = Vec::new();
    for entries in [0, 30, 300, 3000, 30_000, 300_000] {
        probes::record_passive_tags(&folder.join(REGISTER), filled..entries)?;
        filled = entries;
        // Or the first writes would wait for all that was filled in to reach the disk.
        fs::File::options()
            .append(true)
            .open(folder.join(REGISTER))?
            .sync_all()?;
        let times = probes::recording_times(folder, &shipment, 11)?;
        medians.push(milliseconds(percentile(times, 50)));
    }
    let figure = format!("{medians:.1?} ms at 0, 30, 300 and so on to 300,000 entries");
    report(
        "The register's share of one write",
        figure,
        medians.iter().all(|&median| median < 20.0),
    );

    let next = |_| time_to_finish(command_line(folder).args(["serial", "next", "2S194"]));
    let time = milliseconds(percentile(
        (0..21).map(next).collect::<BenchResult<_>>()?,
        50,
    ));
    report(
        "serial next at 300,000 passive entries",
        format!("{time:.1} ms"),
        time <= 20.0,
    );
    Ok(())
}

pub fn copies(folder: &Path) -> BenchResult {
    let shipments = |seeds: std::ops::Range<usize>| seeds.map(|seed| data::shipment(seed, 13));
    probes::record_shipments(&folder.join(REGISTER), shipments(0..25_000))?;
    backup(folder)?;
    probes::record_shipments(&folder.join(REGISTER), shipments(25_000..40_000))?;
    let (time, megabytes) =
        peak_megabytes(folder, &["register", "search", "--json"].map(AsRef::as_ref))?;
    let figure = format!("{megabytes:.0} MB, in {:.1} s", time.as_secs_f64());
    report(
        "register search --json of 40,000 entries",
        figure,
        megabytes < 50.0,
    );
    Ok(())
}

fn backup(folder: &Path) -> BenchResult {
    let megabytes = fs::metadata(folder.join(REGISTER))?.len() >> 20;
    let is_done = AtomicBool::new(false);
    let write_on = || {
        let shipment = data::shipment(0, 13);
        let mut times = Vec::new();
        while !is_done.load(Ordering::Relaxed) {
            times.extend(
                probes::recording_times(folder, &shipment, 1).map_err(|error| error.to_string())?,
            );
        }
        Ok::<_, String>(times)
    };
    let (time, writes) = thread::scope(|scope| {
        let writer = scope.spawn(write_on);
        let time = time_to_finish(command_line(folder).args(["register", "backup", "copy"]));
        is_done.store(true, Ordering::Relaxed);
        (time, writer.join())
    });
    let seconds = time?.as_secs_f64();
    let writes = writes.map_err(|_| "the writer has panicked")??;
    let count = writes.len();
    let slowest = milliseconds(percentile(writes, 100));
    let figure =
        format!("{seconds:.1} s, during {count} writes of which the slowest took {slowest:.0} ms");
    report(
        &format!("A backup of {megabytes} MB"),
        figure,
        seconds <= 3.0,
    );
    Ok(())
}
