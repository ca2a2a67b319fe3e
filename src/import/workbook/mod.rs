//! Spreadsheet files: xlsx, xlsb, xls and ods.

mod ods;
mod sheet;
mod xls;

use std::io::{self, Cursor, Read, Write};
use std::panic;

use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Xlsb, Xlsx, XlsxError};
use zip::ZipArchive;

pub use ods::MOST_COPIES;

use super::ImportError;
use super::table::{Allowance, Table};
use sheet::SheetBuilder;

pub const LARGEST_UNPACKED: u64 = 512 << 20;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLE_MARK: &[u8] = b"\xD0\xCF\x11\xE0";

type File<'a> = Cursor<&'a [u8]>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(OLE_MARK)
}

/// The sheets that are not empty.
pub fn tables(bytes: &[u8]) -> Result<Vec<Table>, ImportError> {
    // The parsers are other people's, and a damaged file must not take the clerk's work down with it.
    let mut tables = panic::catch_unwind(|| read(bytes))
        .unwrap_or_else(|_| Err(damaged("its parts do not fit together")))?;
    tables.retain(|table| !table.rows.is_empty());
    Ok(tables)
}

fn damaged(error: impl ToString) -> ImportError {
    let detail = error.to_string();
    if detail.contains("password") {
        ImportError::Password
    } else {
        ImportError::Damaged(detail)
    }
}

fn read(bytes: &[u8]) -> Result<Vec<Table>, ImportError> {
    let file = Cursor::new(bytes);
    if bytes.starts_with(OLE_MARK) {
        // An xlsx with a password is wrapped in the older container.
        let is_locked = matches!(Xlsx::new(file.clone()), Err(XlsxError::Password));
        return if is_locked {
            Err(ImportError::Password)
        } else {
            xls::tables(file)
        };
    }
    let mut archive = ZipArchive::new(file.clone()).map_err(damaged)?;
    let survey = Survey::of(&mut archive)?;
    if archive.index_for_name(ods::CONTENT).is_some() {
        ods::tables(&mut archive)
    } else if archive.index_for_name("xl/workbook.bin").is_some() {
        xlsb_tables(file)
    } else {
        xlsx_tables(file, survey.mentions_merges)
    }
}

/// What unpacking a whole archive shows.
#[derive(Default)]
struct Survey {
    /// An xlsx lists merges after a sheet's cells, so looking for them takes as long as reading it again.
    mentions_merges: bool,
}

impl Survey {
    fn of(archive: &mut ZipArchive<File<'_>>) -> Result<Self, ImportError> {
        if archive
            .decompressed_size()
            .is_some_and(|declared| declared > u128::from(LARGEST_UNPACKED))
        {
            return Err(ImportError::UnpacksTooLarge);
        }
        // The declared sizes may be false.
        let mut room = LARGEST_UNPACKED;
        let mut survey = Self::default();
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            let size = io::copy(&mut part.take(room + 1), &mut survey).map_err(damaged)?;
            room = room.checked_sub(size).ok_or(ImportError::UnpacksTooLarge)?;
        }
        Ok(survey)
    }
}

impl Write for Survey {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        // One merge has the word three times, so the end of a piece cannot hide it.
        self.mentions_merges |= memchr::memmem::find(piece, b"mergeCell").is_some();
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The name of each sheet of cells, and whether it is hidden.
fn worksheets<'a>(workbook: &impl Reader<File<'a>>) -> Vec<(String, bool)> {
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets
        .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
        .collect()
}

/// Cell by cell, since one stray cell in a far corner makes the sheet's rectangle enormous.
fn read_cells<'a, E: ToString>(
    sheet: &mut SheetBuilder<'_>,
    mut next_cell: impl FnMut() -> Result<Option<Cell<DataRef<'a>>>, E>,
) -> Result<(), ImportError> {
    while let Some(cell) = next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        match cell.get_value() {
            DataRef::SharedString(text) => sheet.put(row as usize, column as usize, text)?,
            other => sheet.put(
                row as usize,
                column as usize,
                &sheet::text_of(&other.clone().into()),
            )?,
        }
    }
    Ok(())
}

fn xlsx_tables(file: File<'_>, may_have_merges: bool) -> Result<Vec<Table>, ImportError> {
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let mut allowance = Allowance::default();
    let mut tables = Vec::new();
    for (name, is_hidden) in worksheets(&workbook) {
        let mut sheet = SheetBuilder::new(&name, is_hidden, &mut allowance);
        if may_have_merges {
            sheet.merge_all(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        }
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        read_cells(&mut sheet, || cells.next_cell())?;
        tables.push(sheet.finish()?);
    }
    Ok(tables)
}

fn xlsb_tables(file: File<'_>) -> Result<Vec<Table>, ImportError> {
    let mut workbook = Xlsb::new(file).map_err(damaged)?;
    let mut allowance = Allowance::default();
    let mut tables = Vec::new();
    for (name, is_hidden) in worksheets(&workbook) {
        let mut sheet = SheetBuilder::new(&name, is_hidden, &mut allowance);
        sheet.merge_all(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        read_cells(&mut sheet, || cells.next_cell())?;
        tables.push(sheet.finish()?);
    }
    Ok(tables)
}
