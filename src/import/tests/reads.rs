//! Reader programs' exports.

use super::*;

const CASE: &str = "30343076400C0E4000001389";
const PALLET: &str = "2F02032533139342DFDC1C35";
const OWN: &str = "AAAA00000000000000000001";
const TID: &str = "E28011606000020D1C2B3A4F";

fn open(bytes: impl AsRef<[u8]>) -> Result<Reads, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Reads::open(file.path())
}

fn epcs(reads: &Reads) -> Vec<&str> {
    reads
        .rows
        .iter()
        .map(|read| read.epc.split_whitespace().next().unwrap_or_default())
        .collect()
}

#[test]
fn the_epc_column_is_found_under_comments_and_summaries() {
    for file in [
        format!(
            "Inventory\nUNIQUE COUNT:,2\nREAD \
             TIME:,00:00:05\n\nTAG,COUNT,RSSI\n{CASE},12,-54\n{PALLET},5,-60\n"
        ),
        format!(
            "// 01/02/2026\r\n// Time, EPC, RSSI\r\n08:00;{CASE};-50,5\r\n08:01;{PALLET};-61,5\r\n"
        ),
        format!("#,TID,EPC (hex)\n1,{TID},{CASE}\n2,{TID},{PALLET}\nTotal tags: 2\n"),
        format!("EPC     Count\n------  -----\n{CASE}  12\n{PALLET}  1\n\n2 tags found\n"),
        format!("# export\n1|{TID}|{CASE}\n2|{TID}|{PALLET}\n"),
        format!("Zeit\tKennung\tAntenne\n08:00\t{CASE}\t1\n08:01\t{PALLET}\t2\n"),
        format!("EPC,Count\n{CASE},1\nEPC,Count\n{PALLET},1\n"),
        format!("{CASE}\n{PALLET}"),
    ] {
        assert_eq!(epcs(&open(&file).unwrap()), [CASE, PALLET], "{file}");
    }
    let file = workbook(&[
        ("Notes", &[&["Dock 4"]]),
        ("Reads", &[&["Antenna", "EPC"], &["1", PALLET]]),
    ]);
    assert_eq!(epcs(&open(file).unwrap()), [PALLET]);
}

#[test]
fn a_row_without_a_good_epc_is_kept_for_its_error_and_never_read_from_the_tid() {
    let reads = open(format!(
        "TID,EPC,Count\n{TID},{OWN},2\n{TID},,3\n{TID},NOREAD,1\n"
    ))
    .unwrap();
    assert_eq!(epcs(&reads), [OWN, "", "NOREAD"]);
    assert_eq!(
        Vec::from_iter(reads.rows.iter().map(|read| read.number)),
        [2, 3, 4]
    );
    assert!(
        open("Name,Qty\nRope,3\n")
            .unwrap_err()
            .to_string()
            .contains("no column of EPCs")
    );
}

#[test]
fn an_epc_in_a_summary_is_no_read() {
    let reads = open(format!(
        "Last EPC:,{PALLET}\nEPC,Count,RSSI\n{CASE},1,-54\n"
    ))
    .unwrap();
    assert_eq!(
        (epcs(&reads), reads.notes[0].kind, &reads.notes[0].rows),
        (vec![CASE], NoteKind::Warning, &vec![1])
    );
}
