//! What an import tells the clerk, so that nothing is dropped, cut or guessed in silence.

use std::collections::HashMap;
use std::fmt;

use crate::prose::{counted, runs};

/// How much a [`Note`] matters. The kinds are in the order in which they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoteKind {
    /// Something was left out or may have been misread, and someone should look.
    Warning,
    /// The row came in, but needs fixing.
    Fault,
    /// Titles, totals, footers and columns that have no place on a tag.
    Skipped,
    /// Something was assumed, respelled or shortened.
    Changed,
}

/// Something that an import skipped, cut or assumed, with the rows that it concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub kind: NoteKind,
    /// The file's row numbers, ascending. None for a note on the whole file.
    pub rows: Vec<usize>,
    pub message: String,
}

impl Note {
    pub fn is_warning(&self) -> bool {
        matches!(self.kind, NoteKind::Warning | NoteKind::Fault)
    }

    /// For one line of a list, where a long run of row numbers would hide the words.
    pub fn brief(&self) -> String {
        match self.rows[..] {
            [first, _, _, _, .., _] => {
                format!(
                    "{} from row {first} on: {}",
                    counted(self.rows.len(), "row"),
                    self.message
                )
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
            _ => write!(
                f,
                "Rows {}: {}",
                runs(self.rows.iter().copied()),
                self.message
            ),
        }
    }
}

/// Collects notes. The same words about many rows become one note.
#[derive(Default)]
pub struct Notes {
    notes: Vec<Note>,
    /// Where each message is in `notes`.
    positions: HashMap<String, usize>,
    /// The row that notes are about.
    pub row: Option<usize>,
}

impl Notes {
    pub fn add(&mut self, kind: NoteKind, message: impl Into<String>) {
        let position = *self
            .positions
            .entry(message.into())
            .or_insert_with_key(|message| {
                self.notes.push(Note {
                    kind,
                    rows: Vec::new(),
                    message: message.clone(),
                });
                self.notes.len() - 1
            });
        let rows = &mut self.notes[position].rows;
        if let Some(row) = self.row
            && rows.last() != Some(&row)
        {
            rows.push(row);
        }
    }

    pub fn extend(&mut self, notes: &[Note]) {
        self.notes.extend_from_slice(notes);
    }

    pub fn finish(mut self) -> Vec<Note> {
        for note in &mut self.notes {
            note.rows.sort_unstable();
            note.rows.dedup();
        }
        self.notes
            .sort_by_key(|note| (note.kind, note.rows.first().copied()));
        self.notes
    }
}
