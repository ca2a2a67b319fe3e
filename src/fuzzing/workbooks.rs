//! Workbooks. A container's checksums would stop the fuzzer, so most inputs are one part, which
//! is packed here.

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::input::Input;
use super::{Target, seeds};
use crate::import::table::{MAX_CELLS, MAX_ROWS};
use crate::import::workbook;

/// xlsx, xls and ods.
pub const WORKBOOKS: Target = Target { body, seeds };

const XLSX_BOOK: &str = r#"<workbook
    xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<sheets>
<sheet name="List" sheetId="1" r:id="rId1"/>
</sheets>
</workbook>"#;

const XLSX_ROOT: &str = r#"<Relationships>
<Relationship Id="rId1"
    Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    Target="xl/workbook.xml"/>
</Relationships>"#;

const XLSX_LINKS: &str = r#"<Relationships>
<Relationship Id="rId1"
    Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    Target="worksheets/sheet1.xml"/>
</Relationships>"#;

const XLSX_STRINGS: &str = "<sst><si><t>NSN</t></si><si><t>PUMP</t></si></sst>";

const XLSX_STYLES: &str = r#"<styleSheet>
<numFmts>
<numFmt numFmtId="164" formatCode="000"/>
</numFmts>
<cellXfs>
<xf numFmtId="0"/>
<xf numFmtId="164"/>
<xf numFmtId="14"/>
</cellXfs>
</styleSheet>"#;

/// Makes a whole file of a part.
type Packer = fn(&[u8]) -> io::Result<Vec<u8>>;

const PACKERS: [Packer; 4] = [|whole| Ok(whole.to_vec()), ods, xlsx, xls];

fn seeds() -> Vec<Vec<u8>> {
    let parts = |extension| seeds::files("tests/fuzz/seeds/workbooks", &[extension]);
    let mut whole = seeds::files("tests/cases", &["xlsx"]);
    whole.extend(xls(&xls_stream()));
    [
        seeds::after(&[&[0]], &whole),
        seeds::after(&[&[1]], &parts("fods")),
        seeds::after(&[&[2]], &parts("xml")),
        seeds::after(&[&[3]], &[xls_stream()]),
    ]
    .concat()
}

fn packed(input: &[u8]) -> Vec<u8> {
    let mut input = Input(input);
    input.choice(&PACKERS)(input.0).expect("it is packed in memory")
}

fn body(input: &[u8]) {
    let file = packed(input);
    if !workbook::is_workbook(&file) {
        return;
    }
    let Ok(tables) = workbook::tables(&file) else {
        return;
    };
    let rows = || tables.iter().flat_map(|table| &table.rows);
    assert!(rows().count() <= MAX_ROWS);
    assert!(rows().map(|row| row.cells.len()).sum::<usize>() <= MAX_CELLS);
    assert!(rows().all(|row| row.number > 0 && row.filled_width() > 0));
}

fn zipped(parts: &[(&str, &[u8])]) -> io::Result<Vec<u8>> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(name, options)?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

fn ods(content: &[u8]) -> io::Result<Vec<u8>> {
    zipped(&[("content.xml", content)])
}

/// Text with commas as an ods, where `^` is a cell merged into the one above and a form feed starts
/// a sheet. Only a workbook has either.
pub fn of_text(text: &str) -> Vec<u8> {
    const MERGED: &str = "^";
    let mut xml = String::new();
    for sheet in text.split('\u{c}') {
        let rows = Vec::from_iter(sheet.lines().map(|line| Vec::from_iter(line.split(','))));
        xml += "<table:table>";
        for (index, row) in rows.iter().enumerate() {
            xml += "<table:table-row>";
            for (column, &cell) in row.iter().enumerate() {
                let is_merged = |row: &&Vec<&str>| row.get(column) == Some(&MERGED);
                let span = 1 + rows[index + 1..].iter().take_while(is_merged).count();
                let text = quick_xml::escape::escape(cell.trim_start_matches(MERGED));
                xml +=
                    &format!("<c table:number-rows-spanned='{span}'><text:p>{text}</text:p></c>");
            }
            xml += "</table:table-row>";
        }
        xml += "</table:table>";
    }
    ods(xml.as_bytes()).expect("it is packed in memory")
}

fn xlsx(sheet: &[u8]) -> io::Result<Vec<u8>> {
    zipped(&[
        ("_rels/.rels", XLSX_ROOT.as_bytes()),
        ("xl/workbook.xml", XLSX_BOOK.as_bytes()),
        ("xl/_rels/workbook.xml.rels", XLSX_LINKS.as_bytes()),
        ("xl/sharedStrings.xml", XLSX_STRINGS.as_bytes()),
        ("xl/styles.xml", XLSX_STYLES.as_bytes()),
        ("xl/worksheets/sheet1.xml", sheet),
    ])
}

fn xls(stream: &[u8]) -> io::Result<Vec<u8>> {
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new()))?;
    let mut part = file.create_stream("Workbook")?;
    part.write_all(stream)?;
    part.flush()?;
    drop(part);
    Ok(file.into_inner().into_inner())
}

/// One sheet with two shared strings, a number and a merged cell, in the records of [MS-XLS].
fn xls_stream() -> Vec<u8> {
    let record = |kind: u16, data: &[u8]| {
        [
            &kind.to_le_bytes(),
            &(data.len() as u16).to_le_bytes(),
            data,
        ]
        .concat()
    };
    let start = |kind: u8| record(0x0809, &[&[0, 6, kind, 0][..], &[0; 12]].concat());
    let end = record(0x000A, &[]);
    let globals = |sheet_at: u32| {
        [
            start(0x05),
            record(
                0x0085,
                &[&sheet_at.to_le_bytes()[..], b"\0\0\x04\0List"].concat(),
            ),
            record(0x00FC, b"\x02\0\0\0\x02\0\0\0\x03\0\0NSN\x04\0\0PU"),
            record(0x003C, b"\x01M\0P\0"),
            end.clone(),
        ]
        .concat()
    };
    [
        globals(globals(0).len() as u32),
        start(0x10),
        record(0x00FD, &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
        record(0x00FD, &[1, 0, 0, 0, 0, 0, 1, 0, 0, 0]),
        record(
            0x0203,
            &[&[1, 0, 1, 0, 0, 0][..], &12_f64.to_le_bytes()].concat(),
        ),
        record(0x00E5, &[1, 0, 1, 0, 2, 0, 0, 0, 0, 0]),
        end.clone(),
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_seed_is_packed_as_a_workbook_that_opens() {
        for (number, seed) in seeds().iter().enumerate() {
            let tables = workbook::tables(&packed(seed));
            assert!(
                tables.as_ref().is_ok_and(|tables| !tables.is_empty()),
                "seed {number}: {tables:?}"
            );
        }
    }

    #[test]
    fn text_becomes_sheets_with_merged_cells() {
        let tables = workbook::tables(&of_text("A&B,1\n^,2\u{c}C")).unwrap();
        assert_eq!(tables[0].rows[1].cells, ["A&B", "2"]);
        assert_eq!(tables[1].rows[0].cells, ["C"]);
    }
}
