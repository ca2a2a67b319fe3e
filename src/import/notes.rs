//! What an import tells the clerk, so that nothing is dropped, cut or guessed in silence.

use std::fmt;

use crate::prose::{counted, runs};

/// In the order in which a reader wants them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoteKind {
    /// The row came in, but needs mending.
    Fault,
    /// Rows or columns that were left out.
    Skipped,
    /// Something was assumed, respelled or shortened.
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub kind: NoteKind,
    /// The file's row numbers, ascending. None for a note on the whole file.
    pub rows: Vec<usize>,
    pub message: String,
}

impl Note {
    /// For one line of a list, where a long run of row numbers would hide the words.
    pub fn brief(&self) -> String {
        match self.rows[..] {
            [first, _, _, _, .., _] => {
                format!("{} from row {first} on: {}", counted(self.rows.len(), "row"), self.message)
            }
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rows[..] {
            [] => f.write_str(&self.message),
            [row] => write!(f, "Row {row}: {}", self.message),
            _ => write!(f, "Rows {}: {}", runs(self.rows.iter().copied()), self.message),
        }
    }
}

/// Collects notes. The same words about many rows become one note.
#[derive(Default)]
pub struct Notes {
    notes: Vec<Note>,
    positions: std::collections::HashMap<String, usize>,
    /// The row that notes are about.
    pub row: Option<usize>,
}

impl Notes {
    pub fn add(&mut self, kind: NoteKind, message: impl Into<String>) {
        let position = *self.positions.entry(message.into()).or_insert_with_key(|message| {
            self.notes.push(Note { kind, rows: Vec::new(), message: message.clone() });
            self.notes.len() - 1
        });
        let rows = &mut self.notes[position].rows;
        rows.extend(self.row.filter(|row| rows.last() != Some(row)));
    }

    pub fn finish(mut self) -> Vec<Note> {
        self.notes.sort_by_key(|note| (note.kind, !note.rows.is_empty()));
        self.notes
    }
}
