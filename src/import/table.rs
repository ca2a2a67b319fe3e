//! Rows of text cells, whatever kind of file they came from.

use std::ops::Range;

use super::{ImportError, Note, NoteKind};

/// The most rows in all the sheets of one file together.
pub const MAX_ROWS: usize = 250_000;
pub const MAX_CELLS: usize = 20_000_000;
/// A workbook stores a text once however many cells show it, so its size says little about theirs.
pub const MAX_CHARACTERS: usize = 100_000_000;

/// A sheet of a workbook, or a whole text file. It holds no empty rows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// Empty for a text file.
    pub name: String,
    pub is_hidden: bool,
    pub rows: Vec<Row>,
    /// Each of their rows has been given the merged cell's text.
    pub merges: Vec<Merge>,
    /// What was left out or assumed in making the table.
    pub notes: Vec<Note>,
}

/// A cell that is merged down several rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merge {
    pub column: usize,
    pub row_numbers: Range<usize>,
}

/// One row of a [`Table`], as trimmed text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// As the user's own program numbers it, from 1.
    pub number: usize,
    pub cells: Vec<String>,
    /// A bit for each of the first cells that began with a space, as the part of a name after a
    /// comma does.
    indented: u64,
}

impl Table {
    pub fn width(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0)
    }

    /// Gives each cell that is a ditto mark the text of the one above.
    pub fn fill_dittos(&mut self) {
        const WORDS: [&str; 3] = ["ditto", "-do-", "same as above"];
        let is_ditto = |cell: &str| {
            // Of two apostrophes, the first has gone as a spreadsheet's guard.
            matches!(cell, "\"" | "'" | "''" | "\u{3003}" | "\u{201d}")
                || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
        };
        let mut rows = Vec::new();
        for index in 1..self.rows.len() {
            let (above, below) = self.rows.split_at_mut(index);
            let above = &above[index - 1];
            let row = &mut below[0];

            for (cell, above) in row.cells.iter_mut().zip(&above.cells) {
                // A long text must not be multiplied past the file's limit.
                if (1..100).contains(&above.len()) && is_ditto(cell) {
                    cell.clone_from(above);
                    rows.push(row.number);
                }
            }
        }
        rows.dedup();
        if !rows.is_empty() {
            let message = "A ditto mark is read as the value above it.".to_owned();
            self.notes.push(Note {
                kind: NoteKind::Changed,
                rows,
                message,
            });
        }
    }

    pub fn is_text_file(&self) -> bool {
        self.name.is_empty()
    }
}

impl Row {
    pub fn new(number: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self {
            number,
            ..Self::default()
        };
        for (column, cell) in cells.into_iter().enumerate() {
            row.set(column, cell.as_ref());
        }
        row
    }

    /// Stores `text` less its padding and wrappers.
    pub fn set(&mut self, column: usize, text: &str) {
        if column >= self.cells.len() {
            self.cells.resize(column + 1, String::new());
        }
        self.cells[column] = unwrapped(text).to_owned();
        if text.starts_with([' ', '\u{a0}']) {
            self.indented |= bit(column);
        }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn is_indented(&self, column: usize) -> bool {
        self.indented & bit(column) != 0
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    /// How many cells it has up to the last that is not empty.
    pub fn filled_width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The row in a message.
    pub fn text(&self) -> String {
        text_of(self.filled())
    }
}

/// Cells in a message, which has no room for many.
pub fn text_of<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    cells.take(20).collect::<Vec<_>>().join(" | ")
}

fn bit(column: usize) -> u64 {
    if column < u64::BITS as usize {
        1 << column
    } else {
        0
    }
}

/// Counts what a file has yielded so far, so that an outsize one is refused before it fills the
/// memory.
#[derive(Clone, Copy, Default)]
pub struct SizeBudget {
    rows: usize,
    cells: usize,
    characters: usize,
}

impl SizeBudget {
    pub fn spend(
        &mut self,
        rows: usize,
        cells: usize,
        characters: usize,
    ) -> Result<(), ImportError> {
        self.rows = self.rows.saturating_add(rows);
        self.cells = self.cells.saturating_add(cells);
        self.characters = self.characters.saturating_add(characters);
        if self.rows > MAX_ROWS {
            Err(ImportError::TooManyRows)
        } else if self.cells > MAX_CELLS {
            Err(ImportError::TooManyCells)
        } else if self.characters > MAX_CHARACTERS {
            Err(ImportError::TooMuchText)
        } else {
            Ok(())
        }
    }
}

/// A cell's text less the padding, and less the wrappers that keep a spreadsheet from taking it for
/// a number.
pub fn unwrapped(cell: &str) -> &str {
    let cell = cell.trim();
    let formula = cell
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'));
    let guarded = || {
        cell.strip_prefix('\'')
            .filter(|rest| rest.starts_with(|c: char| "=+-@'0123456789".contains(c)))
    };
    formula.or_else(guarded).unwrap_or(cell).trim()
}

/// `A`, `B`, … `AA`, as spreadsheets name their columns.
pub fn column_letters(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 {
        letter.to_string()
    } else {
        format!("{}{letter}", column_letters(index / 26 - 1))
    }
}
