//! OpenDocument spreadsheets, read as a stream.
//!
//! The library that reads Excel's formats builds an ods sheet's whole rectangle, repeats and all,
//! before anything can measure it, and it does not report merged cells.

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Read};

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::sheet::{SheetBuilder, text_of_number};
use super::{WorkbookBytes, damaged};
use crate::import::ImportError;
use crate::import::table::{SizeBudget, Table};

pub const CONTENT: &str = "content.xml";
/// Cells that are only stated as repeats cost the file nothing, but take as long to read as any.
pub const MAX_COPIES: usize = 5_000_000;

pub fn tables(archive: &mut ZipArchive<WorkbookBytes<'_>>) -> Result<Vec<Table>, ImportError> {
    if is_encrypted(archive) {
        return Err(ImportError::Password);
    }
    let mut xml = ContentReader::new(BufReader::new(archive.by_name(CONTENT).map_err(damaged)?));
    let mut budget = SizeBudget::default();
    let mut tables = Vec::new();
    let mut style = None;
    let mut hidden_styles = HashSet::new();
    loop {
        match xml
            .reader
            .read_event_into(&mut xml.buffer)
            .map_err(damaged)?
        {
            Event::Start(element) => match element.name().as_ref() {
                "style:style" => style = attribute(&element, "style:name"),
                "style:table-properties"
                    if attribute(&element, "table:display").is_some_and(|is| is == "false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let name =
                        attribute(&element, "table:name").unwrap_or_else(|| "Sheet".to_owned());
                    let is_hidden = attribute(&element, "table:style-name")
                        .is_some_and(|s| hidden_styles.contains(&s));
                    tables.push(xml.sheet(SheetBuilder::new(&name, is_hidden, &mut budget))?);
                }
                _ => {}
            },
            Event::Eof => return Ok(tables),
            _ => {}
        }
        xml.buffer.clear();
    }
}

fn is_encrypted(archive: &mut ZipArchive<WorkbookBytes<'_>>) -> bool {
    let mut manifest = String::new();
    let is_read = archive
        .by_name("META-INF/manifest.xml")
        .is_ok_and(|mut part| part.read_to_string(&mut manifest).is_ok());
    is_read && manifest.contains("encryption-data")
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let attribute = element.try_get_attribute(name).ok()??;
    Some(
        attribute
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

/// An attribute that says how many there are of something, which is one without it.
fn count(element: &BytesStart<'_>, name: &str) -> usize {
    attribute(element, name).map_or(1, |count| count.parse().unwrap_or(usize::MAX))
}

/// A number or a date as it is stored, whatever its format shows.
fn stored_value(cell: &BytesStart<'_>) -> Option<String> {
    match attribute(cell, "office:value-type")?.as_str() {
        "float" | "percentage" | "currency" => attribute(cell, "office:value")?
            .parse()
            .ok()
            .map(text_of_number),
        "date" => attribute(cell, "office:date-value")?
            .split('T')
            .next()
            .map(str::to_owned),
        _ => attribute(cell, "office:string-value").filter(|text| !text.is_empty()),
    }
}

/// Neighbouring cells of a row that hold the same text.
struct Run {
    first_column: usize,
    columns: usize,
    rows_merged: usize,
    text: String,
}

/// Reads the sheets out of a workbook's `content.xml`.
struct ContentReader<R> {
    reader: Reader<R>,
    buffer: Vec<u8>,
    /// How many filled cells were mere repeats, in all sheets so far.
    copies: usize,
}

impl<R: BufRead> ContentReader<R> {
    fn new(source: R) -> Self {
        let mut reader = Reader::from_reader(source);
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            buffer: Vec::new(),
            copies: 0,
        }
    }

    /// The next event within an element.
    fn next(&mut self) -> Result<Event<'_>, ImportError> {
        self.buffer.clear();
        match self
            .reader
            .read_event_into(&mut self.buffer)
            .map_err(damaged)?
        {
            Event::Eof => Err(damaged("it ends within a sheet")),
            event => Ok(event),
        }
    }

    fn sheet(&mut self, mut sheet: SheetBuilder<'_>) -> Result<Table, ImportError> {
        let mut first_row = 0;
        loop {
            match self.next()? {
                Event::Start(element) if element.name().as_ref() == "table:table-row" => {
                    let repeats = count(&element, "table:number-rows-repeated");
                    let runs = self.row(&sheet)?;
                    self.count_copies(repeats, &runs)?;
                    put_rows(&mut sheet, first_row, repeats, &runs)?;
                    first_row = first_row.saturating_add(repeats);
                }
                Event::End(element) if element.name().as_ref() == "table:table" => {
                    return sheet.finish();
                }
                _ => {}
            }
        }
    }

    fn count_copies(&mut self, repeats: usize, runs: &[Run]) -> Result<(), ImportError> {
        let cells = runs
            .iter()
            .map(|run| run.columns)
            .fold(0, usize::saturating_add)
            .saturating_mul(repeats);
        self.copies = self.copies.saturating_add(cells.saturating_sub(runs.len()));
        if self.copies > MAX_COPIES {
            Err(ImportError::TooManyCopies)
        } else {
            Ok(())
        }
    }

    /// The cells that are not empty.
    fn row(&mut self, sheet: &SheetBuilder<'_>) -> Result<Vec<Run>, ImportError> {
        let mut runs = Vec::new();
        let mut first_column: usize = 0;
        // A row holds nothing but cells, each of which is read to its end.
        loop {
            let cell = match self.next()? {
                Event::Start(cell) => cell,
                Event::End(_) => return Ok(runs),
                _ => continue,
            };
            let is_covered = cell.name().as_ref() == "table:covered-table-cell";
            let columns = count(&cell, "table:number-columns-repeated");
            let rows_merged = count(&cell, "table:number-rows-spanned");
            let stored = stored_value(&cell);
            let shown = self.cell_text()?;
            let text = stored.unwrap_or(shown);
            if !is_covered && !text.trim().is_empty() {
                sheet.check_room(0, runs.len(), 0)?;
                runs.push(Run {
                    first_column,
                    columns,
                    rows_merged,
                    text,
                });
            }
            first_column = first_column.saturating_add(columns);
        }
    }

    /// A cell's paragraphs, without its comments and drawings.
    fn cell_text(&mut self) -> Result<String, ImportError> {
        /// A run of spaces is stored as its length, and no tag has room for more.
        const MAX_SPACES: usize = 30;
        let mut text = String::new();
        let mut depth = 0;
        let mut is_in_paragraph = false;
        loop {
            match self.next()? {
                Event::Start(element) => {
                    match element.name().as_ref() {
                        "text:p" if depth == 0 => {
                            is_in_paragraph = true;
                            if !text.is_empty() {
                                text.push('\n');
                            }
                        }
                        "text:s" if is_in_paragraph => {
                            text += &" ".repeat(count(&element, "text:c").min(MAX_SPACES))
                        }
                        "text:tab" | "text:line-break" if is_in_paragraph => text.push('\n'),
                        _ => {}
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => {
                    depth -= 1;
                    is_in_paragraph &= depth > 0;
                }
                Event::Text(piece) if is_in_paragraph => text += &piece.xml10_content(),
                Event::GeneralRef(entity) if is_in_paragraph => {
                    match entity.resolve_char_ref().map_err(damaged)? {
                        Some(character) => text.push(character),
                        None => {
                            text += resolve_xml_entity(&entity)
                                .ok_or_else(|| damaged("it has an unknown entity"))?
                        }
                    }
                }
                _ => {}
            }
        }
    }
}

fn put_rows(
    sheet: &mut SheetBuilder<'_>,
    first_row: usize,
    repeats: usize,
    runs: &[Run],
) -> Result<(), ImportError> {
    let Some(last) = runs.last() else {
        return Ok(());
    };
    let width = last.first_column.saturating_add(last.columns);
    let characters = runs
        .iter()
        .map(|run| run.text.len().saturating_mul(run.columns))
        .fold(0, usize::saturating_add);
    sheet.check_room(
        repeats,
        width.saturating_mul(repeats),
        characters.saturating_mul(repeats),
    )?;
    for row in first_row..first_row.saturating_add(repeats) {
        for run in runs {
            for column in run.first_column..run.first_column + run.columns {
                sheet.put(row, column, &run.text)?;
            }
            sheet.merge(row..row.saturating_add(run.rows_merged), run.first_column);
        }
    }
    Ok(())
}
