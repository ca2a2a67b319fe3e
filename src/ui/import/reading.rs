//! A file read with one set of guesses. Reading again takes long for a large one, so a thread does
//! it.

use crate::charset::Charset;
use crate::import::columns::{Mapping, Mappings, Pin};
use crate::import::{Body, Import, Imported, ListKind, Sheets};

/// Who has said what the columns mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Guessed,
    Remembered,
    Corrected,
}

/// A guess that the clerk has changed.
pub enum Correction<K> {
    Charset(Charset),
    Sheet(usize),
    HeadingRow(Option<usize>),
    Column(Pin<K>),
    /// Gives up the remembered columns.
    GuessAgain,
}

/// A file, the guesses about it, and the records that come of them.
pub struct ImportReading<K> {
    pub import: Import<K>,
    pub imported: Imported,
    pub origin: Origin,
    /// Why the last correction could not be made.
    pub problem: Option<String>,
}

fn recall<K: ListKind>(import: &mut Import<K>, mappings: &Mappings) -> Origin {
    let is_remembered = match &mut import.body {
        Body::Sheets(sheets) => sheets.recall(mappings),
        Body::Cards(_) => false,
    };
    if is_remembered {
        Origin::Remembered
    } else {
        Origin::Guessed
    }
}

/// Checks a work list's rows too, which would hold up the window's next frame.
fn read<K: ListKind>(import: &Import<K>, base: &K::Base) -> Imported {
    let imported = import.read(base);
    for row in &imported.rows {
        row.findings();
    }
    imported
}

impl<K: ListKind> ImportReading<K> {
    pub fn new(mut import: Import<K>, base: &K::Base, mappings: &Mappings) -> Self {
        let origin = recall(&mut import, mappings);
        Self {
            imported: read(&import, base),
            import,
            origin,
            problem: None,
        }
    }

    pub fn corrected(
        &self,
        correction: Correction<K>,
        base: &K::Base,
        mappings: &Mappings,
    ) -> Self {
        let mut import = self.import.clone();
        let mut problem = None;
        let origin = match (correction, &mut import.body) {
            (Correction::Charset(charset), _) => {
                problem = import
                    .set_charset(charset)
                    .err()
                    .map(|error| format!("As {charset}, {error}."));
                recall(&mut import, mappings)
            }
            (_, Body::Cards(_)) => self.origin,
            (Correction::Sheet(index), Body::Sheets(sheets)) => {
                sheets.choose(index);
                recall(&mut import, mappings)
            }
            (Correction::HeadingRow(row), Body::Sheets(sheets)) => {
                sheets.set_heading_row(row);
                Origin::Corrected
            }
            (Correction::Column(pin), Body::Sheets(sheets)) => {
                sheets.pin(pin);
                Origin::Corrected
            }
            (Correction::GuessAgain, Body::Sheets(sheets)) => {
                sheets.guess_again();
                Origin::Guessed
            }
        };
        Self {
            imported: read(&import, base),
            import,
            origin,
            problem,
        }
    }

    pub fn sheets(&self) -> Option<&Sheets<K>> {
        self.import.sheets()
    }

    /// The meanings of the columns, in the form in which they are remembered.
    pub fn mapping(&self) -> Option<Mapping> {
        let sheets = self.sheets()?;
        Mapping::of(sheets.table(), sheets.layout())
    }

    pub fn has_question(&self) -> bool {
        self.sheets()
            .is_some_and(|sheets| !sheets.layout().doubts.is_empty())
    }
}
