//! Many records: importing them, and finding them in the register.

use std::fs::{self, File};
use std::path::Path;

use crate::harness::{BenchResult, milliseconds, report, time_in_turns};
use crate::{data, peak_megabytes};

fn save_list(path: &Path, rows: usize) -> BenchResult {
    let row = |seed| {
        [
            data::name(seed) + ", STEEL",
            data::nsn(seed),
            (1 + seed % 50).to_string(),
            "Each".to_owned(),
        ]
    };
    let rows = [["Description", "NSN", "Qty", "U/I"].map(String::from)]
        .into_iter()
        .chain((0..rows).map(row));
    if path.extension().is_some_and(|extension| extension == "csv") {
        let mut writer = csv::Writer::from_writer(File::create(path)?);
        for row in rows {
            writer.write_record(row)?;
        }
        return Ok(());
    }
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_row_matrix(0, 0, rows)?;
    Ok(workbook.save(path)?)
}

pub fn import(folder: &Path) -> BenchResult {
    for extension in ["csv", "xlsx"] {
        let small_file = folder.join(format!("10000.{extension}"));
        let large_file = folder.join(format!("100000.{extension}"));
        save_list(&small_file, 10_000)?;
        save_list(&large_file, 100_000)?;
        let import = |file: &Path, megabytes: &mut f64| {
            let (time, peak) = peak_megabytes(folder, &["import".as_ref(), file.as_ref()])?;
            *megabytes = peak;
            Ok(time)
        };
        let mut small_peak = 0.0;
        let mut large_peak = 0.0;
        let times = time_in_turns(
            5,
            || import(&small_file, &mut small_peak),
            || import(&large_file, &mut large_peak),
        )?;
        let [small, large] = times.map(milliseconds);
        let time = large / small;
        let memory = large_peak / small_peak;
        let figure = format!(
            "{large:.0} ms and {large_peak:.0} MB, {time:.1} x and {memory:.1} x those of 10,000"
        );
        report(
            &format!("Import of 100,000 rows of {extension}"),
            figure,
            time.max(memory) <= 12.0,
        );
    }
    Ok(())
}

/// What a clerk may look for among the shipments of 13 records: values of one, of many and of none.
pub fn search_texts() -> [String; 12] {
    let oldest = data::shipment(0, 13);
    let nsn = data::nsn(13 * 50_000);
    let texts = [
        oldest.tcn(),
        &nsn,
        &nsn[4..10],
        "110400000007",
        "PUMP 12",
        "DOOR, PANEL",
        "BHCU4750054",
        "no such thing",
        "2540-01-269-9123",
        "7",
        "QZ",
        "12",
    ];
    texts.map(str::to_owned)
}

pub fn search(folder: &Path) -> BenchResult {
    let texts = search_texts();
    tagwright::probes::record_shipments(
        &folder.join("register"),
        (0..100_000).map(|seed| data::shipment(seed, 13)),
    )?;
    let times = tagwright::probes::search_times(&folder.join("register"), &texts)?;
    let (slowest, text) = times
        .into_iter()
        .zip(&texts)
        .max()
        .ok_or("nothing was searched")?;
    let slowest = milliseconds(slowest);
    let megabytes = fs::metadata(folder.join("register"))?.len() >> 20;
    let figure = format!(
        "{slowest:.1} ms for the slowest of {} texts, {text:?}, in {megabytes} MB",
        texts.len()
    );
    report("Search of 100,000 shipments", figure, slowest <= 50.0);
    Ok(())
}
