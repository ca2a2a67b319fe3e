//! Files that are no list, or that would fill the memory.

use std::io::{Cursor, Write};

use super::*;

#[test]
fn what_is_no_list_or_too_large_is_refused_with_the_reason() {
    let refusal = |bytes: &[u8]| <Import>::from_bytes(bytes.to_vec()).unwrap_err();
    assert!(matches!(refusal(b" \n"), ImportError::Empty));
    assert!(matches!(
        refusal(b"<html><table></table></html>"),
        ImportError::Markup
    ));
    assert!(matches!(refusal(b"{\"version\": 1}"), ImportError::Json));
    assert!(matches!(
        refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        ImportError::NotText
    ));
    assert!(matches!(
        refusal(&workbook(&[("A", &[&["x"]])])[..900]),
        ImportError::Damaged(_)
    ));
    assert!(matches!(
        refusal("a\n".repeat(MAX_ROWS + 1).as_bytes()),
        ImportError::TooManyRows
    ));

    // A part that claims to unpack to 4 GB.
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(&[b' '; 4096]).unwrap();
    let mut bomb = archive.finish().unwrap().into_inner();
    let directory = bomb
        .windows(4)
        .position(|mark| mark == b"PK\x01\x02")
        .unwrap();
    bomb[directory + 24..][..4].copy_from_slice(&0xF000_0000_u32.to_le_bytes());
    assert!(matches!(refusal(&bomb), ImportError::UnpacksTooLarge));
}

/// An OpenDocument spreadsheet of one table.
fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table \
         table:name=\"List\">{rows}</table:table></office:spreadsheet></office:body></office:\
         document-content>"
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("content.xml", &content),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods_row(repeats: usize, cells: &[(usize, &str)]) -> String {
    let cell = |(repeats, text): &(usize, &str)| {
        format!(
            "<table:table-cell \
             table:number-columns-repeated=\"{repeats}\"><text:p>{text}</text:p></table:\
             table-cell>"
        )
    };
    format!(
        "<table:table-row table:number-rows-repeated=\"{repeats}\">{}</table:table-row>",
        String::from_iter(cells.iter().map(cell))
    )
}

#[test]
fn a_stray_cell_far_from_the_list_costs_nothing() {
    let list = ods_row(1, &[(1, "Name"), (1, "Qty")]) + &ods_row(1, &[(1, "ROPE"), (1, "2")]);
    let imported = read(ods(&(list
        + &ods_row(89_997, &[(1000, "")])
        + &ods_row(1, &[(999, ""), (1, "x")]))));
    assert_eq!(columns(&imported, &[Nomenclature, Quantity]), ["ROPE|2"]);
    assert_noted(&imported, "Row 90000");
}

#[test]
fn what_is_stored_once_and_shown_often_is_counted_as_often() {
    let refusal = |bytes| <Import>::from_bytes(bytes).unwrap_err();
    assert!(matches!(
        refusal(ods(&ods_row(1_000_000, &[(1, "x")]))),
        ImportError::TooManyRows
    ));
    assert!(matches!(
        refusal(ods(&ods_row(100_000, &[(1000, "x")]))),
        ImportError::TooManyCopies
    ));
    assert!(matches!(
        refusal(ods(&ods_row(100_000, &[(999, ""), (1, "x")]))),
        ImportError::TooManyCells
    ));

    let mut workbook = rust_xlsxwriter::Workbook::new();
    let text = "x".repeat(32_000);
    let sheet = workbook.add_worksheet();
    for row in 0..=table::MAX_CHARACTERS / text.len() {
        sheet.write_string(row as u32, 0, &text).unwrap();
    }
    assert!(matches!(
        refusal(workbook.save_to_buffer().unwrap()),
        ImportError::TooMuchText
    ));
}
