//! A work list: writing sixty tags, and importing two thousand shipments.

use std::fs;
use std::path::Path;

use crate::harness::{BAUD, BenchResult, Simulator, command_line, percentile, report};
use crate::{data, time_to_finish};

const TAGS: usize = 60;
const SHIPMENTS: usize = 2000;

pub fn write_and_import(folder: &Path) -> BenchResult {
    write(folder)?;
    let vehicle = |number: usize| {
        let tcn = format!("AWZZZB0$0D{number:04}0XX");
        [
            format!("B-{number}"),
            tcn,
            data::name(number),
            format!("NG{number:05}"),
            format!("1104{number:08X}"),
        ]
    };
    let headings = ["Bumper", "TCN", "Description", "Serial", "Tag ID"];
    import(
        folder,
        "vehicles",
        "unit_movement",
        headings,
        (0..SHIPMENTS).map(vehicle),
    )?;
    let item = |number: usize| {
        let tcn = format!("W90ZZZ6123{:04}MM2", number / 10);
        [
            format!("PALLET{:04}", number / 10),
            tcn,
            data::name(number),
            data::nsn(number),
            "5".to_owned(),
        ]
    };
    let headings = ["Container", "Lead TCN", "Description", "NSN", "Qty"];
    import(
        folder,
        "containers of 10 items",
        "sustainment",
        headings,
        (0..10 * SHIPMENTS).map(item),
    )
}

fn write(folder: &Path) -> BenchResult {
    let list = data::work_list(TAGS);
    let counted = Simulator::start(folder, TAGS)?;
    let bytes = tagwright::probes::work_list_bytes(&folder.join("counted"), &list, &counted.port)?;
    fs::write(folder.join("list.json"), list)?;
    let simulator = Simulator::start(folder, TAGS)?;
    let words = ["worklist", "write", "list.json", "--port", &simulator.port];
    let seconds = time_to_finish(command_line(folder).args(words))?.as_secs_f64();
    let ratio = seconds / (10.0 * bytes as f64 / BAUD as f64);
    report(
        &format!("A work list of {TAGS} vehicles"),
        format!("{seconds:.1} s, {ratio:.3} x the time of its {bytes} bytes on the line"),
        ratio <= 1.15,
    );
    Ok(())
}

fn import(
    folder: &Path,
    what: &str,
    form: &str,
    headings: [&str; 5],
    rows: impl Iterator<Item = [String; 5]>,
) -> BenchResult {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let rows = [headings.map(String::from)].into_iter().chain(rows);
    workbook.add_worksheet().write_row_matrix(0, 0, rows)?;
    workbook.save(folder.join("list.xlsx"))?;
    fs::write(
        folder.join("defaults.json"),
        format!(r#"{{"summary": {{"type": "{form}"}}}}"#),
    )?;
    let words = [
        "worklist",
        "import",
        "list.xlsx",
        "--defaults",
        "defaults.json",
    ];
    let times = (0..5).map(|_| time_to_finish(command_line(folder).args(words)));
    let seconds = percentile(times.collect::<BenchResult<_>>()?, 50).as_secs_f64();
    report(
        &format!("Importing {SHIPMENTS} {what}"),
        format!("{seconds:.2} s"),
        seconds <= 1.0,
    );
    Ok(())
}
