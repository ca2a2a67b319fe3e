//! Files as people save them, and what must come of them.

mod columns;
mod herds;
mod limits;
mod packing;
mod reads;
mod rows;
mod scans;
mod shipments;
mod shuffled;

use proptest::prelude::*;

use super::scan::Scanner;
use super::*;
use crate::examples::Example;
use crate::jdtav::RecordField::{self, *};
use crate::jdtav::{Profile, SummaryField};
use crate::testing::seeded;

const TCN: &str = "SW31244112V002MM2";

fn shipment() -> Shipment {
    let mut shipment = Shipment::default();
    shipment.summary.set(SummaryField::Tcn, TCN);
    shipment
}

fn read(bytes: impl Into<Vec<u8>>) -> Imported {
    <Import>::from_bytes(bytes.into())
        .unwrap()
        .read(&shipment())
}

fn columns(imported: &Imported, fields: &[RecordField]) -> Vec<String> {
    let line = |record: &Record| {
        fields
            .iter()
            .map(|&field| record.get(field))
            .collect::<Vec<_>>()
            .join("|")
    };
    imported.records.iter().map(line).collect()
}

fn items(imported: &Imported) -> Vec<String> {
    columns(imported, &[Nomenclature, Nsn, Quantity, Unit])
}

#[track_caller]
fn assert_noted(imported: &Imported, words: &str) {
    let notes: Vec<String> = imported.notes.iter().map(Note::to_string).collect();
    assert!(
        notes.iter().any(|note| note.contains(words)),
        "no {words:?} in {notes:#?}"
    );
}

/// What a user is warned of, or asked.
fn warnings(file: &str) -> Vec<String> {
    let import = <Import>::from_text(file).unwrap();
    let Body::Sheets(sheets) = &import.body else {
        panic!("no table: {file}")
    };
    let doubts = sheets
        .layout()
        .doubts
        .iter()
        .map(|doubt| sheets.layout().describe(doubt));
    doubts
        .chain(
            import
                .read(&shipment())
                .notes
                .iter()
                .filter(|note| note.is_warning())
                .map(Note::to_string),
        )
        .collect()
}

#[track_caller]
fn assert_warned(file: &str, words: &str) {
    let warnings = warnings(file);
    assert!(
        warnings.iter().any(|warning| warning.contains(words)),
        "no {words:?} in {warnings:#?}"
    );
}

/// Asserts what `file` gives, and that nothing about it is in doubt.
#[track_caller]
fn assert_sure(file: &str, fields: &[RecordField], expected: &[&str]) {
    assert_eq!(columns(&read(file), fields), expected, "{file}");
    assert_eq!(warnings(file), [""; 0], "{file}");
}

fn workbook(sheets: &[(&str, &[&[&str]])]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, cells) in (0..).zip(*rows) {
            for (column, cell) in (0..).zip(*cells) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write_number(row, column, number).unwrap(),
                    Err(_) => sheet.write_string(row, column, *cell).unwrap(),
                };
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

const EXPECTED: [&str; 2] = [
    "DOOR, PANE|2540012699123|1200|EA",
    "CAFE CAN|7240013375268|3|HD",
];

#[test]
fn the_same_list_reads_alike_however_it_was_saved() {
    let utf16: Vec<u8> = "\u{feff}NSN\tName\tQty\tUI\r\n2540012699123\tDOOR, \
                          PANE\t1200\tEA\r\n7240013375268\tCafé can\t3\tHD"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let files: [&[u8]; 8] = [
        b"Item name,NSN,Qty,UI\n\"DOOR, PANE\",2540012699123,1200,EA\n\
          Cafe can,7240013375268,3,HD\n",
        b"sep=;\r\nQUANTITY;u/i;Stock No.;Description\r\n\
          1,200;Each;2540-01-269-9123;Door, pane\r\n3,0;Hundred;7240 01 337 5268;Caf\xe9 can\r\n\
          \x1a",
        b"Packing list\r\rItem,Nomenclature,NSN,Qty (shipped),Unit\r\
          1,\"DOOR, PANE\",=\"2540012699123\",\"1,200\",ea\r,,,,\r\
          2,CAFE CAN,7240013375268.0,3.0,hd\rTotal,,,1203,\r\rPrinted 2006-02-10\r",
        b"NSN|Name|Qty|UI\n2540012699123|DOOR, PANE|1200|EA\nPage 1 of 2\nNSN|Name|Qty|UI\n\
          7240013375268|CAFE CAN|3|HD\n- 2 -",
        b"2540012699123\tDOOR, PANE\t1200\tEA\n7240013375268\tCAFE CAN\t3\tHD\n",
        b"FSC, NIIN, Name, Qty, UI\n2540, 12699123, \"DOOR, PANE\", 1200, EA\n\
          7240, 01-337-5268, CAFE CAN, 3, HD\n",
        b"NSN,Name,Qty,UI\n2.540012699123E+12,\"DOOR,\nPANE\",1200,EA\n\nUI,Qty,Name,NSN\n\
          HD,3,CAFE CAN,7240013375268\n",
        &utf16,
    ];
    for file in files {
        let imported = read(file);
        assert_eq!(
            items(&imported),
            EXPECTED,
            "{}",
            String::from_utf8_lossy(file)
        );
        assert_eq!(columns(&imported, &[Tcn]), [TCN; 2]);
        assert!(
            imported
                .notes
                .iter()
                .all(|note| note.kind != NoteKind::Fault),
            "{:#?}",
            imported.notes
        );
    }
}

#[test]
fn a_workbook_gives_its_first_sheet_with_items_and_any_other_on_request() {
    let list: &[&[&str]] = &[
        &["Depot 7"],
        &[],
        &["", "Item  Name", "NSN", "Quantity", "UI", "Unit Cost"],
        &["", "DOOR, PANE", "2540012699123", "1200", "Each", "12.5"],
        &["", "CAFE CAN", "7240-01-337-5268", "3", "HD", "3"],
        &["Summary", "1203"],
    ];
    let file = workbook(&[
        ("Cover", &[&["Read me"]]),
        ("Load", list),
        ("More", &[&["Name", "Qty"], &["NAIL", "9"]]),
    ]);
    let mut import = <Import>::from_bytes(file).unwrap();
    let imported = import.read(&shipment());
    assert_eq!(items(&imported), EXPECTED);
    assert_noted(&imported, "Columns not used: column A, \"Unit Cost\"");
    assert_noted(&imported, "Row 6: Skipped as a total");

    let Body::Sheets(sheets) = &mut import.body else {
        panic!("a workbook has sheets")
    };
    assert_eq!(sheets.table().name, "Load");
    sheets.choose(2);
    assert_eq!(items(&import.read(&shipment())), ["NAIL|NNSN|9|"]);
}

#[test]
fn a_long_name_goes_on_in_the_remarks_and_a_cut_is_reported() {
    let imported = read(
        "Name,Qty\n\"DOOR, PANEL, LEFT FRONT\",1\nTRUCK UTILITY CARGO TROOP CARRIER \
         4X4,2\n,3,\nTOTAL STATION,4",
    );
    let expected = [
        "DOOR, PANE|DOOR, PANEL, L|EFT FRONT",
        "TRUCK UTIL|TRUCK UTILITY|CARGO TROOP CARR",
        "UNKNOWN||",
        "TOTAL STAT|TOTAL STATION|",
    ];
    assert_eq!(columns(&imported, &[Nomenclature, Misc1, Misc2]), expected);
    assert_noted(
        &imported,
        "Row 3: The name \"TRUCK UTILITY CARGO TROOP CARRIER 4X4\" is cut to 30 characters",
    );
    assert_noted(&imported, "Row 4: No item name");
}

#[test]
fn every_bad_row_is_reported_and_all_rows_come_in() {
    let imported = read(
        "NSN,Name,Qty,UI\n2.54001E+12,DOOR,1,EA\n\n254001269912,CAN,many,EA\n,,2,EA\
         \n7240013375268,箱,123456,ZZ\n7240013375268,\"5 PIPE,6,EA\n7240013375268,NAIL,7,EA\n",
    );
    let expected = [
        "DOOR||1|EA",
        "CAN|254001269912|MANY|EA",
        "UNKNOWN|NNSN|2|EA",
        "箱|7240013375268|123456|ZZ",
        "\"5 PIPE|7240013375268|6|EA",
        "NAIL|7240013375268|7|EA",
    ];
    assert_eq!(items(&imported), expected);
    for words in [
        "Row 2: NSN \"2.54001E+12\" was rounded",
        "Row 4: NSN is \"254001269912\"",
        "Row 4: Quantity is \"many\"",
        "Row 5: No item name",
        "Row 5: No stock number",
        "Row 6: Item name \"箱\"",
        "Row 6: Quantity \"123456\" is longer",
        "Row 6: Unit is \"ZZ\"",
    ] {
        assert_noted(&imported, words);
    }
}

#[test]
fn ammunition_rows_become_a_header_and_trailers() {
    let mut shipment = shipment();
    shipment.profile = Profile::Ammunition;
    let file = "Name,NSN,DODIC,Qty,Lot No,Serial \
                No\nROCKET,1340012699123,H583,40,A1,\nROCKET,1340012699123,H583,,A2,S7\nFUZE,\
                1390013375268,N335,5,,";
    let imported = <Import>::from_text(file).unwrap().read(&shipment);
    let expected = [
        "ROCKET|H583|41||",
        "*|H583|40||A1",
        "*|H583|1|S7|A2",
        "FUZE|N335|5||",
    ];
    assert_eq!(
        columns(&imported, &[Nomenclature, Lin, Quantity, Misc1, Misc2]),
        expected
    );
}

#[test]
fn tcmd_files_and_release_orders_are_read_by_column() {
    let tcmd = Example::Sustainment.shipment().tcmd;
    let blocks: String = tcmd.iter().map(|line| format!("{line:80}")).collect();
    for file in [tcmd.join("\r\n") + "\r\n\u{1a}", blocks] {
        assert_eq!(read(file).tcmd, tcmd);
    }

    let order = "A5AS9IS2540012699123  EA00012HK926A4099A002BW12345AXX      03142  S9I A  0001250";
    let imported = read(format!("Orders for today\n{order}\n"));
    let fields = [
        Nomenclature,
        Ric,
        Nsn,
        Unit,
        Quantity,
        Document,
        Condition,
        Tcn,
    ];
    assert_eq!(
        columns(&imported, &fields),
        [format!(
            "UNKNOWN|S9I|2540012699123|EA|12|HK926A4099A002B|A|{TCN}"
        )]
    );
    assert_noted(&imported, "Row 1: Left out, since it is neither");
}

#[test]
fn exported_records_come_back_unchanged_and_never_as_formulas() {
    let mut original = Example::Ammunition.shipment();
    for record in original
        .records
        .iter_mut()
        .filter(|record| record.is_commodity())
    {
        record.set(Quantity, "1");
    }
    original.records[0].set(Nomenclature, "=1+2");
    let spaced = original.records[0]
        .clone()
        .with(Misc1, "BOLT, MACHINED")
        .with(Misc2, " HEX");
    original.records.insert(0, spaced);
    let sheet = export::records(&original);
    assert!(sheet.to_csv().contains("\r\n'=1+2,"));
    for file in [
        sheet.to_csv().into_bytes(),
        sheet.to_tsv().into_bytes(),
        sheet.to_xlsx().unwrap(),
    ] {
        assert_eq!(
            <Import>::from_bytes(file).unwrap().read(&original).records,
            original.records
        );
    }
}

#[test]
fn no_text_makes_an_import_or_a_scan_panic() {
    let pieces = [
        "NSN",
        "Qty",
        "Name",
        "Lot",
        ",",
        "\"",
        " \"",
        "\n",
        "\t",
        "é",
        "E+",
        "1",
        "2540012699123",
        "TX2",
        "A5A",
        "[)>~06|",
        "7Q",
        "Total",
        "Serial",
        "EPC",
        "// ",
        "3074257BF7194E4000001A85",
        " EA ",
        "MPO\n",
        "          ",
    ];
    let texts = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..40)
        .prop_map(|pieces| pieces.concat());
    proptest!(seeded(600), |(text in texts)| {
        let shipment = Example::Ammunition.shipment();
        let records =
            <Import>::from_text(&text).map_or(0, |import| import.read(&shipment).records.len());
        prop_assert!(records <= text.len());
        let _ = Reads::pasted(&text);
        let _ = Scanner::default().take(&text, &shipment);
    });
}
