//! Tables for spreadsheet programs, in which text stays text and never becomes a formula.

use std::borrow::Cow;
use std::path::Path;

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::disk::{self, FileError};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sheet {
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    /// As a workbook if the name ends in `.xlsx`, and as CSV otherwise.
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        if disk::has_extension(path, "xlsx") {
            return disk::save(
                path,
                &self
                    .to_xlsx()
                    .map_err(|error| FileError::unsaved(path, error))?,
            );
        }
        let text = self.to_csv();
        // Without the mark, Excel reads UTF-8 as the system's legacy encoding.
        let mark = if text.is_ascii() { "" } else { "\u{feff}" };
        disk::save(path, format!("{mark}{text}").as_bytes())
    }

    pub fn to_csv(&self) -> String {
        self.delimited(b',', true)
    }

    /// The rows alone, to follow those of another sheet.
    pub fn more_csv(&self) -> String {
        self.delimited(b',', false)
    }

    /// As spreadsheets exchange cells through the clipboard.
    pub fn to_tsv(&self) -> String {
        self.delimited(b'\t', true)
    }

    fn delimited(&self, separator: u8, has_headings: bool) -> String {
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder
            .delimiter(separator)
            .terminator(csv::Terminator::CRLF)
            .from_writer(Vec::new());
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(|cell| guarded(cell)).collect::<Vec<_>>());
        let headings = has_headings.then(|| {
            self.headings
                .iter()
                .map(|&heading| heading.into())
                .collect()
        });
        for row in headings.into_iter().chain(rows) {
            writer
                .write_record(row.iter().map(|cell| cell.as_bytes()))
                .expect("every row has a cell for each heading");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("writing to memory cannot fail"))
            .into_owned()
    }

    pub fn to_xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        let text = Format::new().set_num_format("@");
        sheet.write_row_with_format(
            0,
            0,
            self.headings.iter().copied(),
            &text.clone().set_bold(),
        )?;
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
