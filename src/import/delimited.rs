//! CSV, TSV and their relatives.

use std::collections::HashMap;

use csv_core::ReadFieldResult;

use super::ImportError;
use super::columns::{ColumnMeaning, Layout};
use super::table::{Row, SizeBudget, Table};

/// Of two that part the rows equally well, the earlier is taken, since text has fewer of it.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
const SAMPLE_ROWS: usize = 200;

/// `text` has only `\n` for line ends. `M` says which headings to expect.
pub fn table<M: ColumnMeaning>(text: &str) -> Result<Table, ImportError> {
    let (first_line, rest) = text.split_once('\n').unwrap_or((text, ""));
    let (text, separator, first_number) = match declared_separator(first_line) {
        Some(separator) => (rest, separator, 2),
        None => (text, guess_separator::<M>(text), 1),
    };
    let mut budget = SizeBudget::default();
    let mut table = Table::default();
    for row in DelimitedRows::new(text, separator, first_number) {
        budget.spend(1, row.cells.len(), 0)?;
        table.rows.push(row);
    }
    Ok(table)
}

/// Excel's `sep=;` line.
fn declared_separator(line: &str) -> Option<u8> {
    let (keyword, rest) = line
        .trim_start_matches('"')
        .split_at_checked("sep=".len())?;
    rest.bytes()
        .next()
        .filter(|byte| keyword.eq_ignore_ascii_case("sep=") && byte.is_ascii())
}

/// The separator that brings out known headings, or else the most rows of one width.
fn guess_separator<M: ColumnMeaning>(text: &str) -> u8 {
    let score = |&separator: &u8| {
        let sample: Vec<Row> = DelimitedRows::new(text, separator, 1)
            .take(SAMPLE_ROWS)
            .collect();
        let mut widths: HashMap<usize, usize> = HashMap::new();
        for row in sample.iter().filter(|row| row.cells.len() > 1) {
            *widths.entry(row.cells.len()).or_default() += 1;
        }
        let headings = sample
            .iter()
            .map(Layout::<M>::fields_named)
            .max()
            .filter(|&count| count > 1);
        (headings, widths.into_values().max())
    };
    SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(score)
        .unwrap_or(b',')
}

/// Parses delimited text into its rows, leaving out the empty ones.
struct DelimitedRows<'a> {
    text: &'a str,
    separator: char,
    parser: csv_core::Reader,
    number: usize,
}

impl<'a> DelimitedRows<'a> {
    fn new(text: &'a str, separator: u8, number: usize) -> Self {
        let parser = csv_core::ReaderBuilder::new().delimiter(separator).build();
        Self {
            text,
            separator: char::from(separator),
            parser,
            number,
        }
    }

    /// The cells of the next record, and how many bytes it takes. `None` if a quote that is never
    /// closed, as in `"5 PIPE`, would swallow the rows below it.
    fn quoted_record(&mut self) -> Option<(Vec<String>, usize)> {
        let mut cells = Vec::new();
        let mut cell = Vec::new();
        let mut len = 0;
        let mut buffer = [0; 256];
        self.parser.reset();
        loop {
            // People put a space after the separator, and a quote after that still opens the cell.
            let rest = self.text.as_bytes().get(len..)?;
            if cell.is_empty() && rest.starts_with(b" \"") {
                len += 1;
                continue;
            }
            let (result, read, written) = self.parser.read_field(rest, &mut buffer);
            len += read;
            cell.extend_from_slice(&buffer[..written]);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::Field { record_end } => {
                    let text = String::from_utf8(std::mem::take(&mut cell)).ok()?;
                    let is_closed =
                        || self.text[..len].contains(&format!("\"{}\"", text.replace('"', "\"\"")));
                    if text.contains('\n') && !is_closed() {
                        return None;
                    }
                    cells.push(text);
                    if record_end {
                        return Some((cells, len));
                    }
                }
                ReadFieldResult::End => return Some((cells, len)),
            }
        }
    }
}

impl Iterator for DelimitedRows<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        loop {
            let line = self.text.split_inclusive('\n').next()?;
            let quoted = if line.contains('"') {
                self.quoted_record()
            } else {
                None
            };
            let (row, len) = match quoted {
                Some((cells, len)) => (Row::new(self.number, cells), len),
                None => (
                    Row::new(self.number, line.split(self.separator)),
                    line.len(),
                ),
            };
            self.text = &self.text[len..];
            self.number += 1;
            if row.filled().next().is_some() {
                return Some(row);
            }
        }
    }
}
