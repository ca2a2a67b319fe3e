//! Writing a full 128K tag: the bytes on the line, and the time that they take.

use std::path::Path;

use tagwright::jdtav::RecordField;

use crate::harness::{BAUD, BenchResult, Simulator, command_line, report};
use crate::{data, time_to_finish};

/// Summary, pre-header and header; 1,150 records; 79 TCMD records; and what is written of standard
/// memory.
const BYTES_IN_USE: usize = 527 + 1150 * 104 + 79 * 80 + 27;

pub fn full_tag(folder: &Path) -> BenchResult {
    let mut first = data::shipment(0, 1150);
    first.tcmd = first.tcmd.iter().cycle().take(79).cloned().collect();
    let mut second = first.clone();
    second.records[600].set(RecordField::Quantity, "00002");
    let shipments = [first, second];
    let counts = tagwright::probes::bytes_on_the_line(folder, &shipments)?;
    let simulator = Simulator::start(folder, 1)?;

    let cases = [
        ("A full tag", 2, 1.16),
        ("Again, with one record changed", 1, 1.17),
    ];
    for ((shipment, bytes), (case, passes, limit)) in shipments.iter().zip(counts).zip(cases) {
        let ratio = bytes as f64 / (passes * BYTES_IN_USE) as f64;
        report(
            case,
            format!("{bytes} bytes, {ratio:.3} x {passes} x the {BYTES_IN_USE} in use"),
            ratio <= limit,
        );
        std::fs::write(folder.join("full.json"), shipment.to_json())?;
        let words = [
            "tag",
            "write",
            "full.json",
            "--tag",
            "110400000001",
            "--yes",
            "--port",
            &simulator.port,
        ];
        let time = time_to_finish(command_line(folder).args(words))?;
        let ratio = time.as_secs_f64() / (10.0 * bytes as f64 / BAUD as f64);
        report(
            case,
            format!(
                "{:.2} s, {ratio:.3} x those bytes' time on the line",
                time.as_secs_f64()
            ),
            ratio <= 1.05,
        );
    }
    Ok(())
}
