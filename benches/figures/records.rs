//! Many records: importing them, and finding them in the register.

use std::fs::{self, File};
use std::path::Path;

use crate::harness::{Outcome, milliseconds, race, report};
use crate::{data, peak_megabytes};

const ROWS: [usize; 2] = [10_000, 100_000];

fn save_list(path: &Path, rows: usize) -> Outcome {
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
        return Ok(rows
            .into_iter()
            .try_for_each(|row| writer.write_record(row))?);
    }
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_row_matrix(0, 0, rows)?;
    Ok(workbook.save(path)?)
}

pub fn import(folder: &Path) -> Outcome {
    for extension in ["csv", "xlsx"] {
        let (files, mut megabytes) = (
            ROWS.map(|rows| folder.join(format!("{rows}.{extension}"))),
            [0.0; 2],
        );
        files
            .iter()
            .zip(ROWS)
            .try_for_each(|(file, rows)| save_list(file, rows))?;
        let times = race(5, |size| {
            let (time, peak) = peak_megabytes(folder, &["import".as_ref(), files[size].as_ref()])?;
            megabytes[size] = peak;
            Ok(time)
        })?;
        let [small, large] = times.map(milliseconds);
        let (time, memory) = (large / small, megabytes[1] / megabytes[0]);
        let figure = format!(
            "{large:.0} ms and {:.0} MB, {time:.1} x and {memory:.1} x those of 10,000",
            megabytes[1]
        );
        report(
            &format!("Import of 100,000 rows of {extension}"),
            figure,
            time.max(memory) <= 12.0,
        );
    }
    Ok(())
}

pub fn search(folder: &Path) -> Outcome {
    let (oldest, nsn) = (data::shipment(0, 13), data::nsn(13 * 50_000));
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
    tagwright::probes::record_shipments(
        &folder.join("register"),
        (0..100_000).map(|seed| data::shipment(seed, 13)),
    )?;
    let times = tagwright::probes::search_times(&folder.join("register"), &texts)?;
    let (slowest, text) = times
        .into_iter()
        .zip(texts)
        .max()
        .ok_or("nothing was searched")?;
    let (slowest, megabytes) = (
        milliseconds(slowest),
        fs::metadata(folder.join("register"))?.len() >> 20,
    );
    let figure = format!(
        "{slowest:.1} ms for the slowest of {} texts, {text:?}, in {megabytes} MB",
        texts.len()
    );
    report("Search of 100,000 shipments", figure, slowest <= 50.0);
    Ok(())
}
