//! Excel's workbooks from before 2007.

use std::io::Read;

use calamine::{Reader, Xls, XlsError, XlsOptions};

use super::sheet::{SheetBuilder, text_of};
use super::{WorkbookBytes, Worksheet, damaged, worksheets};
use crate::import::ImportError;
use crate::import::table::{MAX_CELLS, SizeBudget, Table};

// The kinds of record, from [MS-XLS] 2.3.
const SHARED_STRINGS: u16 = 0x00FC;
const CONTINUE: u16 = 0x003C;
const SHARED_STRING_CELL: u16 = 0x00FD;

pub fn tables(file: WorkbookBytes<'_>) -> Result<Vec<Table>, ImportError> {
    // Opening gives each cell its own copy of a shared string, so they are measured first.
    SizeBudget::default().spend(0, 0, shared_characters(file.clone()).unwrap_or(0))?;
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    let mut workbook = Xls::new_with_options(file, options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => ImportError::TooManyCells,
        other => damaged(other),
    })?;

    let mut budget = SizeBudget::default();
    let mut tables = Vec::new();
    for Worksheet { name, is_hidden } in worksheets(&workbook) {
        let mut sheet = SheetBuilder::new(&name, is_hidden, &mut budget);
        sheet.merge_all(&workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            sheet.put(top as usize + row, left as usize + column, &text_of(data))?;
        }
        tables.push(sheet.finish()?);
    }
    Ok(tables)
}

/// How many characters the cells take from the shared strings. `None` for a file that will not open
/// anyway.
fn shared_characters(file: WorkbookBytes<'_>) -> Option<usize> {
    let mut stream = Vec::new();
    cfb::CompoundFile::open(file)
        .ok()?
        .open_stream("Workbook")
        .ok()?
        .read_to_end(&mut stream)
        .ok()?;

    let mut records = records(&stream)
        .skip_while(|(kind, _)| *kind != SHARED_STRINGS)
        .peekable();
    let (_, first) = records.next()?;
    let continued =
        std::iter::from_fn(|| records.next_if(|(kind, _)| *kind == CONTINUE)).map(|(_, data)| data);
    // Two counts come before the strings.
    let mut strings = SharedStrings {
        piece: first.get(8..)?,
        continued,
    };
    let lengths: Vec<usize> = std::iter::from_fn(|| strings.next_length()).collect();

    let cells = records.filter(|(kind, _)| *kind == SHARED_STRING_CELL);
    let indexes =
        cells.filter_map(|(_, data)| Some(u32::from_le_bytes(*data.get(6..)?.first_chunk()?)));
    Some(
        indexes
            .filter_map(|index| lengths.get(index as usize))
            .sum(),
    )
}

/// The kind and the data of each record.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, rest) = stream.split_first_chunk()?;
        let (len, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes(*len).into())?;
        stream = rest;
        Some((u16::from_le_bytes(*kind), data))
    })
}

/// Steps through the shared strings, which run on from record to record ([MS-XLS] 2.5.293).
struct SharedStrings<'a, I> {
    piece: &'a [u8],
    continued: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> SharedStrings<'a, I> {
    const IS_WIDE: u8 = 0x01;
    const HAS_PHONETICS: u8 = 0x04;
    const HAS_FORMATS: u8 = 0x08;

    fn next_length(&mut self) -> Option<usize> {
        let length = usize::from(u16::from_le_bytes(self.take()?));
        let [mut flags] = self.take()?;
        let mut trailing = 0;
        if flags & Self::HAS_FORMATS != 0 {
            trailing += 4 * usize::from(u16::from_le_bytes(self.take()?));
        }
        if flags & Self::HAS_PHONETICS != 0 {
            trailing += u32::from_le_bytes(self.take()?) as usize;
        }
        for _ in 0..length {
            // Each new record says again how wide the characters are.
            if self.piece.is_empty() {
                [flags] = self.take()?;
            }
            self.piece = self.piece.get(1 + usize::from(flags & Self::IS_WIDE)..)?;
        }
        for _ in 0..trailing {
            self.take::<1>()?;
        }
        Some(length)
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        while self.piece.is_empty() {
            self.piece = self.continued.next()?;
        }
        let (bytes, rest) = self.piece.split_first_chunk()?;
        self.piece = rest;
        Some(*bytes)
    }
}
