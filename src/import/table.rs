//! Rows of text cells, whatever kind of file they came from.

use super::ImportError;

/// In all the sheets of one file together.
pub const MOST_ROWS: usize = 250_000;
pub const MOST_CELLS: usize = 20_000_000;

/// A sheet of a workbook, or a whole text file. It holds no empty rows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub name: String,
    pub is_hidden: bool,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// As the user's own program numbers it, from 1.
    pub number: usize,
    pub cells: Vec<String>,
}

impl Table {
    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// The row in a message.
    pub fn text(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" | ")
    }
}

/// Counts what a file has yielded so far, so that an outsize one is refused before it fills the memory.
#[derive(Default)]
pub struct Allowance {
    rows: usize,
    cells: usize,
}

impl Allowance {
    pub fn spend(&mut self, rows: usize, cells: usize) -> Result<(), ImportError> {
        self.rows += rows;
        self.cells += cells;
        match self {
            Self { rows, .. } if *rows > MOST_ROWS => Err(ImportError::TooManyRows),
            Self { cells, .. } if *cells > MOST_CELLS => Err(ImportError::TooManyCells),
            _ => Ok(()),
        }
    }
}

/// A cell's text less the padding, and less the wrappers that keep a spreadsheet from taking it for a number.
pub fn unwrapped(cell: &str) -> &str {
    let cell = cell.trim();
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let guarded = || cell.strip_prefix('\'').filter(|rest| rest.starts_with(|c: char| "=+-@'0123456789".contains(c)));
    formula.or_else(guarded).unwrap_or(cell).trim()
}

/// `A`, `B`, … `AA`, as spreadsheets name their columns.
pub fn column_letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.to_string() } else { format!("{}{letter}", column_letters(index / 26 - 1)) }
}
