//! Spreadsheet files: xlsx, xlsb, xls and ods.

use std::io::{self, Cursor, Read};
use std::panic;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use super::ImportError;
use super::table::{Allowance, Row, Table, unwrapped};

pub const LARGEST_UNPACKED: u64 = 512 << 20;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLE_MARK: &[u8] = b"\xD0\xCF\x11\xE0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(OLE_MARK)
}

pub fn tables(bytes: &[u8]) -> Result<Vec<Table>, ImportError> {
    // The parsers are other people's, and a damaged file must not take the clerk's work down with it.
    panic::catch_unwind(|| read(bytes)).unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}

fn damaged(error: impl ToString) -> ImportError {
    let detail = error.to_string();
    if detail.contains("password") { ImportError::Password } else { ImportError::Damaged(detail) }
}

fn open(bytes: &[u8]) -> Result<Sheets<Cursor<&[u8]>>, ImportError> {
    let file = Cursor::new(bytes);
    if bytes.starts_with(OLE_MARK) {
        // An xlsx with a password is wrapped in the older container.
        let is_locked = matches!(Xlsx::new(file.clone()), Err(calamine::XlsxError::Password));
        return if is_locked { Err(ImportError::Password) } else { Xls::new(file).map(Sheets::Xls).map_err(damaged) };
    }
    let mut archive = zip::ZipArchive::new(file.clone()).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    if archive.index_for_name("content.xml").is_some() {
        Ods::new(file).map(Sheets::Ods).map_err(damaged)
    } else if archive.index_for_name("xl/workbook.bin").is_some() {
        Xlsb::new(file).map(Sheets::Xlsb).map_err(damaged)
    } else {
        Xlsx::new(file).map(Sheets::Xlsx).map_err(damaged)
    }
}

fn check_unpacked_size(archive: &mut zip::ZipArchive<Cursor<&[u8]>>) -> Result<(), ImportError> {
    if archive.decompressed_size().is_some_and(|declared| declared > u128::from(LARGEST_UNPACKED)) {
        return Err(ImportError::UnpacksTooLarge);
    }
    // The declared sizes may be false.
    let mut room = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or(ImportError::UnpacksTooLarge)?;
    }
    Ok(())
}

fn read(bytes: &[u8]) -> Result<Vec<Table>, ImportError> {
    let mut workbook = open(bytes)?;
    let (mut tables, mut allowance) = (Vec::new(), Allowance::default());
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let mut table =
            Table { name: sheet.name.clone(), is_hidden: sheet.visible != SheetVisible::Visible, rows: vec![] };
        let mut put = |row: usize, column: usize, data: &Data| put(&mut table, &mut allowance, row, column, data);
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            // Cell by cell, since one stray cell in a far corner makes the sheet's rectangle enormous.
            let mut cells = xlsx.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                put(row as usize, column as usize, &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, data) in range.used_cells() {
                put(top as usize + row, left as usize + column, data)?;
            }
        }
        if !table.rows.is_empty() {
            tables.push(table);
        }
    }
    Ok(tables)
}

fn put(
    table: &mut Table,
    allowance: &mut Allowance,
    row: usize,
    column: usize,
    data: &Data,
) -> Result<(), ImportError> {
    let text = text_of(data);
    if text.is_empty() {
        return Ok(());
    }
    if table.rows.last().is_none_or(|last| last.number != row + 1) {
        allowance.spend(1, 0)?;
        table.rows.push(Row { number: row + 1, cells: Vec::new() });
    }
    if let Some(Row { cells, .. }) = table.rows.last_mut() {
        allowance.spend(0, (column + 1).saturating_sub(cells.len()))?;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
    Ok(())
}

fn text_of(data: &Data) -> String {
    /// A spreadsheet keeps 15 digits, so a larger number has lost some, and must look it.
    const LARGEST_EXACT: f64 = 1e15;
    match data {
        Data::String(text) => unwrapped(text).to_owned(),
        Data::Float(number) if number.abs() >= LARGEST_EXACT => format!("{number:.5E}"),
        // A formula's 2.9999999999999996 shows as 3.
        Data::Float(number) if (number - number.round()).abs() < 1e-9 => number.round().to_string(),
        Data::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}
