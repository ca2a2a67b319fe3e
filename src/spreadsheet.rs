//! Tables for spreadsheet programs, in which text stays text and never becomes a formula.

use std::borrow::Cow;
use std::path::Path;

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::disk::{self, FileError};

/// A table of text to export, with one cell in each row for each heading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spreadsheet {
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Spreadsheet {
    /// As a workbook if the name ends in `.xlsx`, and as CSV otherwise.
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        if disk::has_extension(path, "xlsx") {
            let workbook = self
                .to_xlsx()
                .map_err(|error| FileError::unsaved(path, error))?;
            return disk::save(path, &workbook);
        }
        let text = self.to_csv();
        // Without the mark, Excel reads UTF-8 as the system's legacy encoding.
        let mark = if text.is_ascii() { "" } else { "\u{feff}" };
        disk::save(path, format!("{mark}{text}").as_bytes())
    }

    pub fn to_csv(&self) -> String {
        self.delimited(b',', Some(&self.headings))
    }

    /// The rows alone, to follow those of another sheet.
    pub fn more_csv(&self) -> String {
        self.delimited(b',', None)
    }

    /// As spreadsheets exchange cells through the clipboard.
    pub fn to_tsv(&self) -> String {
        self.delimited(b'\t', Some(&self.headings))
    }

    fn delimited(&self, separator: u8, headings: Option<&[&str]>) -> String {
        let mut writer = csv::WriterBuilder::new()
            .delimiter(separator)
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::new());
        if let Some(headings) = headings {
            writer
                .write_record(headings)
                .expect("writing to memory cannot fail");
        }
        for row in &self.rows {
            let cells: Vec<_> = row.iter().map(|cell| guarded(cell)).collect();
            writer
                .write_record(cells.iter().map(|cell| cell.as_bytes()))
                .expect("every row has a cell for each heading");
        }
        let bytes = writer.into_inner().expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn to_xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        let text = Format::new().set_num_format("@");
        let bold = text.clone().set_bold();
        sheet.write_row_with_format(0, 0, self.headings.iter().copied(), &bold)?;
        for (row, cells) in (1..).zip(&self.rows) {
            for (column, cell) in (0..).zip(cells) {
                sheet.write_string_with_format(row, column, cell, &text)?;
            }
        }
        sheet.set_freeze_panes(1, 0)?.autofit();
        workbook.save_to_buffer()
    }
}

/// An apostrophe in front keeps a spreadsheet from running the cell.
fn guarded(cell: &str) -> Cow<'_, str> {
    if cell.trim_start().starts_with(['=', '+', '-', '@', '\'']) {
        format!("'{cell}").into()
    } else {
        cell.into()
    }
}
