//! Herds' lists.

use rust_xlsxwriter::{Format, Workbook};

use super::*;

/// Each animal's ID and management number, and what the user is warned of or asked.
fn read(file: impl Into<Vec<u8>>) -> (Vec<String>, String) {
    let import = Import::<HerdColumn>::from_bytes(file.into()).unwrap();
    let layout = import.sheets().unwrap().layout();
    let imported = import.read(&());
    let notes = imported.notes.iter().filter(|note| note.is_warning());
    let doubts = layout.doubts.iter().map(|doubt| layout.describe(doubt));
    let warnings: Vec<String> = doubts.chain(notes.map(Note::to_string)).collect();
    let animal = |row: &HerdRow| format!("{}|{}", row.id.replace(' ', ""), row.management);
    (
        imported.herd.iter().map(animal).collect(),
        warnings.join("\n"),
    )
}

const HERD: [&str; 2] = ["840003123456789|007", "840003123456790|Bess 2"];

#[test]
fn the_id_and_the_management_number_are_found_under_their_usual_headings() {
    for headings in [
        "AIN,Management number",
        "EID,VID",
        "Official ID,Mgmt #",
        "840 tag,Visual tag",
        "RFID,Farm tag",
        "Animal ID,Tag",
        "ID,Management ID",
        "Tag,Cow #",
        "Electronic ID,Animal ID",
        "EID,Barn #",
        "EID,New Tag",
    ] {
        let file = format!(
            "Spring calves\nNo,Sex,{headings},Dam tag,Dam EID,Weight\n\
             1,F,840003123456789,007,12,840003000000001,410\n\
             2,F,840 003 123 456 790,Bess 2,14,840003000000002,388\nTotal,,,,,,798\n"
        );
        assert_eq!(
            read(file),
            (HERD.map(String::from).to_vec(), String::new()),
            "{headings}"
        );
    }
    let bare = read("840003123456789\t007\n840003123456790\tBess 2\n");
    assert_eq!(bare.0, HERD);
    let pair = read("Cow,Calf,EID\n12,007,840003123456789\n");
    assert_eq!(pair.0, HERD[..1]);
    assert_eq!(read("EID,Tattoo\n840003123456789,007\n").0, HERD[..1]);
}

#[test]
fn a_list_may_have_only_ids_or_only_management_numbers() {
    for start in ["", "AIN\n", "ID\n", "Tags for Friday\n"] {
        let (animals, _) = read(format!("{start}840003123456789\n840003123456790\n"));
        assert_eq!(animals, ["840003123456789|", "840003123456790|"], "{start}");
    }
    assert_eq!(read("Management number\n101\n102\n").0, ["|101", "|102"]);
    assert_eq!(read("NUES,Tag\n23 ELV 4574,5\n").0, ["23ELV4574|5"]);
    assert_eq!(read("ID,Mgmt\n006ER2A 4275,5\n").0, ["006ER2A4275|5"]);
}

#[test]
fn numbers_in_a_workbook_keep_every_digit() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Tag", "EID"]).unwrap();
    sheet
        .write_row(1, 0, [101.0, 840_003_123_456_789.0])
        .unwrap();
    sheet
        .write_row(2, 0, [102.0, 840_003_123_456_790.0])
        .unwrap();
    let (animals, warnings) = read(workbook.save_to_buffer().unwrap());
    assert_eq!(animals, ["840003123456789|101", "840003123456790|102"]);
    assert_eq!(warnings, "");
}

#[test]
fn a_workbook_gives_the_zeros_that_it_shows_and_warns_of_rows_that_it_hides() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["EID", "Tag", "Pen"]).unwrap();
    sheet.write(1, 0, 840_003_123_456_789.0).unwrap();
    let three_digits = Format::new().set_num_format("000");
    sheet.write_with_format(1, 1, 7, &three_digits).unwrap();
    sheet.set_column_hidden(2).unwrap();
    let (animals, warnings) = read(workbook.save_to_buffer().unwrap());
    assert_eq!((&animals[0][..], &warnings[..]), (HERD[0], ""));

    workbook.worksheets_mut()[0].set_row_hidden(1).unwrap();
    let (_, warnings) = read(workbook.save_to_buffer().unwrap());
    assert!(warnings.contains("hidden or filtered rows"));
}

#[test]
fn a_column_that_may_be_another_number_than_the_animals_is_not_taken_in_silence() {
    for (headings, words) in [
        ("ID,Name,EID\n", "a guess"),
        ("Cow #,Heifer #,EID\n", "could be from \"Cow #\""),
        ("", "With no headings"),
    ] {
        let (_, warnings) = read(format!("{headings}512,7,840003123456789\n"));
        assert!(warnings.contains(words), "{headings}: {warnings}");
    }
    let (_, warnings) = read("Tag,EID,Replacement EID\n7,840003123456789,840003123456790\n");
    assert!(warnings.contains("could be from \"Replacement EID\""));
}

#[test]
fn what_a_spreadsheet_has_spoiled_is_never_taken_for_good() {
    let with = |row: &str| read(format!("AIN,Mgmt\n840003123456789,1\n{row}\n"));
    for (row, id, words) in [
        ("8.40003E+14,2", "8.40003E+14|2", "rounded by a spreadsheet"),
        (
            "840003123456790,1",
            "840003123456790|1",
            "the same management number",
        ),
        (
            "840003123456790,",
            "840003123456790|",
            "no management number",
        ),
        (
            "840003123456790,2026-03-12",
            "840003123456790|2026-03-12",
            "had changed it",
        ),
        ("8.4000312345679E+14,2", "8.4000312345679E+14|2", "rounded"),
        ("8.40003123456791E+14,2.0", "840003123456791|2", ""),
        ("84000312345679,2", "84000312345679|2", ""),
        (",2", "|2", ""),
        ("840003123000000,2", "840003123000000|2", "six zeros"),
        ("840.003.123.456.790,\"1,203\"", "840003123456790|1203", ""),
        ("840003123456790,1\u{a0}203", "840003123456790|1203", ""),
        ("840003123456790,1.203", "840003123456790|1.203", ""),
    ] {
        let (animals, warnings) = with(row);
        assert_eq!(animals[1], id);
        assert!(warnings.contains(words), "{row}: {warnings}");
    }
    let (_, warnings) = with("840003123456790,2\n840003123456791,lost");
    assert!(warnings.contains("Row 4: \"lost\" goes on its tag"));
    let (animals, warnings) = with("Heifers");
    assert!(animals.len() == 1 && warnings.contains("Row 3: Left out"));
}
