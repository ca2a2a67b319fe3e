//! Spreadsheet files: xlsx, xlsb, xls and ods.

mod archive_scan;
mod ods;
mod sheet;
mod xls;

use std::error::Error;
use std::io::Cursor;
use std::panic;

use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Style, Xlsb, Xlsx, XlsxError};
use zip::ZipArchive;

pub use ods::MAX_COPIES;

use super::table::{SizeBudget, Table};
use super::{ImportError, Note, NoteKind};
use archive_scan::ArchiveScan;
use sheet::SheetBuilder;

pub const MAX_UNPACKED_LEN: u64 = 512 << 20;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLE_MARK: &[u8] = b"\xD0\xCF\x11\xE0";

/// A workbook's bytes, as the parsers want them.
type WorkbookBytes<'a> = Cursor<&'a [u8]>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(OLE_MARK)
}

/// The sheets that are not empty.
pub fn tables(bytes: &[u8]) -> Result<Vec<Table>, ImportError> {
    // The parsers are other people's, and a damaged file must not take the clerk's work down with
    // it.
    let mut tables = panic::catch_unwind(|| read(bytes))
        .unwrap_or_else(|_| Err(damaged("its parts do not fit together")))?;
    tables.retain(|table| !table.rows.is_empty());
    Ok(tables)
}

/// A parser's error as the import's. Each parser has its own way to report a password.
fn damaged(cause: impl Into<Box<dyn Error + Send + Sync>>) -> ImportError {
    let cause = cause.into();
    if cause.to_string().contains("password") {
        ImportError::Password
    } else {
        ImportError::Damaged(cause)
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
    let scan = ArchiveScan::of(&mut archive)?;
    if archive.index_for_name(ods::CONTENT).is_some() {
        ods::tables(&mut archive)
    } else if archive.index_for_name("xl/workbook.bin").is_some() {
        xlsb_tables(file)
    } else {
        xlsx_tables(file, &scan)
    }
}

/// A sheet of cells, as the workbook lists it.
struct Worksheet {
    name: String,
    is_hidden: bool,
}

/// The sheets that are not charts or macros.
fn worksheets<'a>(workbook: &impl Reader<WorkbookBytes<'a>>) -> Vec<Worksheet> {
    let sheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets
        .map(|sheet| Worksheet {
            name: sheet.name.clone(),
            is_hidden: sheet.visible != SheetVisible::Visible,
        })
        .collect()
}

/// Cell by cell, since one stray cell in a far corner makes the sheet's rectangle enormous.
/// Each comes with the least number of digits that its format shows.
fn read_cells<'a, E: Error + Send + Sync + 'static>(
    sheet: &mut SheetBuilder<'_>,
    mut next_cell: impl FnMut() -> Result<Option<(Cell<DataRef<'a>>, usize)>, E>,
) -> Result<(), ImportError> {
    while let Some((cell, digits)) = next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let mut put = |text: &str| sheet.put(row as usize, column as usize, text);
        match cell.get_value() {
            DataRef::SharedString(text) => put(text)?,
            DataRef::Float(number) if *number >= 0.0 && number.fract() == 0.0 && digits > 1 => {
                put(&format!("{:0>digits$}", sheet::text_of_number(*number)))?;
            }
            other => put(&sheet::text_of(&other.clone().into()))?,
        }
    }
    Ok(())
}

/// 3 for the format `000`, which shows tag number 7 as 007.
fn least_digits(style: &Style) -> usize {
    const MAX_DIGITS: usize = 15;
    let code = style.number_format.as_ref();
    let code = code.map_or("", |format| &format.format_code);
    let is_zeros = code.len() <= MAX_DIGITS && code.bytes().all(|byte| byte == b'0');
    if is_zeros { code.len() } else { 0 }
}

fn xlsx_tables(file: WorkbookBytes<'_>, scan: &ArchiveScan) -> Result<Vec<Table>, ImportError> {
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let mut budget = SizeBudget::default();
    let mut tables = Vec::new();
    for Worksheet { name, is_hidden } in worksheets(&workbook) {
        let mut sheet = SheetBuilder::new(&name, is_hidden, &mut budget);
        if scan.mentions_merges {
            sheet.merge_all(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        }
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        read_cells(&mut sheet, || {
            let next = cells.next_cell_with_style_id()?;
            let digits = |style: usize| cells.styles().get(style).map_or(0, least_digits);
            Ok::<_, XlsxError>(next.map(|(cell, style)| (cell, digits(style))))
        })?;
        let mut table = sheet.finish()?;
        if scan.has_hidden_rows {
            let message = "The workbook has hidden or filtered rows, and any on this sheet come in \
                           too. To leave them out, copy the others and paste them.";
            table.notes.push(Note {
                kind: NoteKind::Warning,
                rows: Vec::new(),
                message: message.to_owned(),
            });
        }
        tables.push(table);
    }
    Ok(tables)
}

fn xlsb_tables(file: WorkbookBytes<'_>) -> Result<Vec<Table>, ImportError> {
    let mut workbook = Xlsb::new(file).map_err(damaged)?;
    let mut budget = SizeBudget::default();
    let mut tables = Vec::new();
    for Worksheet { name, is_hidden } in worksheets(&workbook) {
        let mut sheet = SheetBuilder::new(&name, is_hidden, &mut budget);
        sheet.merge_all(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        read_cells(&mut sheet, || {
            cells.next_cell().map(|next| next.map(|cell| (cell, 0)))
        })?;
        tables.push(sheet.finish()?);
    }
    Ok(tables)
}
