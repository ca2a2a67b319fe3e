//! People's files in, as they really save them, and the records out again.
//!
//! A file becomes [`table::Table`]s or 80-column lines. [`Layout`] says what a table's
//! columns mean, and [`Import::read`] turns rows into records, a work list's shipments, a
//! consignment's packs or a herd, with a [`Note`] for everything that it skips, cuts or assumes.

mod boilerplate;
mod cards;
mod cells;
pub mod columns;
mod delimited;
pub mod export;
mod herd;
mod items;
mod labels;
mod notes;
mod packing;
mod reads;
mod receipt;
mod remarks;
pub mod scan;
mod sheets;
mod shipments;
mod stock_number;
pub mod table;
mod values;
pub mod workbook;

#[cfg(test)]
mod tests;

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

pub use herd::HerdColumn;
pub use items::ItemColumn;
pub use notes::{Note, NoteKind};
pub use packing::PackingColumn;
pub use reads::Reads;
pub use receipt::is_receipt;
pub use sheets::{ListKind, Sheets};
pub use shipments::{ContainerColumn, VehicleColumn, forms_in, has_list_headings};

use crate::charset::Charset;
use crate::disk::{self, FileError};
use crate::herd::HerdRow;
use crate::jdtav::{Record, RecordKind, Shipment, SummaryKind};
use crate::paperwork::consignment::Packing;
use crate::prose::{counted, grouped};
use crate::work_list::WorkRow;
use columns::Layout;
use table::{MAX_CELLS, MAX_CHARACTERS, MAX_ROWS, Row, Table};

/// The extensions that a file dialog should offer. The contents alone decide how a file is read.
pub const EXTENSIONS: &[&str] = &[
    "xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "tsv", "txt", "tcmd", "dat",
];

/// Why nothing can be imported from a file. Each message follows "Cannot open" and the file's name.
#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("it is empty")]
    Empty,
    #[error("it has more than {} rows. Split it", grouped(MAX_ROWS))]
    TooManyRows,
    #[error(
        "it has more than {} cells. Delete the columns that are not needed, or split it",
        grouped(MAX_CELLS)
    )]
    TooManyCells,
    #[error(
        "more than {} of its cells repeat their neighbours. Delete those rows or columns",
        grouped(workbook::MAX_COPIES)
    )]
    TooManyCopies,
    #[error(
        "its cells hold more than {} characters. Delete the long texts, or split it",
        grouped(MAX_CHARACTERS)
    )]
    TooMuchText,
    #[error(
        "it unpacks to more than {} MB. Copy the item list into a workbook of its own",
        workbook::MAX_UNPACKED_LEN >> 20
    )]
    UnpacksTooLarge,
    #[error("it is protected by a password. Save a copy without one")]
    Password,
    #[error(
        "it is damaged or not a workbook ({0}). Open it in a spreadsheet program and save it as \
         xlsx"
    )]
    Damaged(#[source] Box<dyn Error + Send + Sync>),
    #[error(
        "it is a web page or XML, whatever its name says. Open it in a spreadsheet program and \
         save it as xlsx"
    )]
    Markup,
    #[error("it is JSON. A shipment file is opened, not imported")]
    Json,
    #[error("it is neither a workbook nor text. Choose an xlsx, xls, ods, CSV or TCMD file")]
    NotText,
    #[error("it has no column of EPCs. Export the tags again, with their EPCs in hex")]
    NoEpcs,
}

/// A file that has been opened, with the guesses about it that the clerk may change.
#[derive(Clone, Debug)]
pub struct Import<K = ItemColumn> {
    /// A text file's bytes, kept so that another encoding can be tried.
    text: Option<TextFile>,
    pub body: Body<K>,
}

/// A text file as it was saved, and the encoding that it is read in.
#[derive(Clone, Debug)]
struct TextFile {
    bytes: Vec<u8>,
    charset: Charset,
}

/// What an opened file holds: 80-column lines, or tables.
#[derive(Clone, Debug)]
pub enum Body<K = ItemColumn> {
    /// TCMD records and release orders.
    Cards(Vec<String>),
    Sheets(Box<Sheets<K>>),
}

impl<K: ListKind> Import<K> {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let bytes = disk::read(path)?;
        tracing::info!(bytes = bytes.len(), file = %path.display(), "Importing");
        Self::from_bytes(bytes).map_err(|error| FileError::unusable(path, error))
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, ImportError> {
        if workbook::is_workbook(&bytes) {
            return Ok(Self {
                text: None,
                body: Body::of_tables(workbook::tables(&bytes)?)?,
            });
        }
        let charset = Charset::guess(&bytes);
        Ok(Self {
            body: Body::of_text(&charset.decode(&bytes))?,
            text: Some(TextFile { bytes, charset }),
        })
    }

    /// Text from the clipboard, which has no encoding to doubt.
    pub fn from_text(text: &str) -> Result<Self, ImportError> {
        Ok(Self {
            text: None,
            body: Body::of_text(text)?,
        })
    }

    /// The same file as another kind of list, with its sheet and columns guessed afresh.
    pub fn recast<L: ListKind>(self) -> Import<L> {
        let body = match self.body {
            Body::Cards(lines) => Body::Cards(lines),
            Body::Sheets(sheets) => Body::Sheets(sheets.recast().into()),
        };
        Import {
            text: self.text,
            body,
        }
    }

    pub fn sheets(&self) -> Option<&Sheets<K>> {
        match &self.body {
            Body::Sheets(sheets) => Some(sheets),
            Body::Cards(_) => None,
        }
    }

    pub fn charset(&self) -> Option<Charset> {
        self.text.as_ref().map(|file| file.charset)
    }

    /// Reads a text file afresh in another encoding.
    pub fn set_charset(&mut self, charset: Charset) -> Result<(), ImportError> {
        if let Some(file) = &mut self.text {
            self.body = Body::of_text(&charset.decode(&file.bytes))?;
            file.charset = charset;
        }
        Ok(())
    }

    /// What the file would add to `base`, or for a work list, make of it.
    pub fn read(&self, base: &K::Base) -> Imported {
        match &self.body {
            Body::Cards(lines) => K::read_cards(lines, base),
            Body::Sheets(sheets) => sheets.read(base),
        }
    }
}

impl<K: ListKind> Body<K> {
    fn of_tables(tables: Vec<Table>) -> Result<Self, ImportError> {
        Ok(Self::Sheets(Box::new(Sheets::new(tables)?)))
    }

    fn of_text(text: &str) -> Result<Self, ImportError> {
        let text = plain_lines(text)?;
        if let Some(table) = receipt::of_text(&text)? {
            return Self::of_tables(vec![table]);
        }
        match cards::split(&text) {
            Some(lines) if lines.len() > MAX_ROWS => Err(ImportError::TooManyRows),
            Some(lines) => Ok(Self::Cards(lines)),
            None => Self::of_tables(vec![delimited::table::<K>(&text)?]),
        }
    }
}

/// Whether text from a spreadsheet starts with the headings of a kind of list.
pub fn has_headings<K: ListKind>(text: &str) -> bool {
    const SEARCHED_LINES: usize = 10;
    let is_headings = |line: &str| Layout::<K>::fields_named(&Row::new(0, line.split('\t'))) > 1;
    text.lines().take(SEARCHED_LINES).any(is_headings)
}

/// `text` with `\n` for every kind of line end, unless it is plainly no list.
fn plain_lines(text: &str) -> Result<String, ImportError> {
    let text = text
        .replace("\r\n", "\n")
        .replace(['\r', '\u{85}', '\u{2028}'], "\n")
        .replace('\u{c}', "");
    // Fixed-width exports pad with NUL, but have none of a binary file's other control characters.
    let is_binary =
        text.contains('\0') && text.contains(|c: char| c.is_control() && !"\0\t\n".contains(c));
    let text = text.replace('\0', "");
    let start = text.trim_start();
    match start.as_bytes() {
        [] => Err(ImportError::Empty),
        _ if is_binary => Err(ImportError::NotText),
        [b'<', ..] if start.trim_end().ends_with('>') => Err(ImportError::Markup),
        [b'{', ..] if start.trim_end().ends_with('}') => Err(ImportError::Json),
        _ => Ok(text),
    }
}

/// What an import found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imported {
    pub records: Vec<Record>,
    pub tcmd: Vec<String>,
    /// For a work list.
    pub rows: Vec<Arc<WorkRow>>,
    /// For a consignment.
    pub packing: Packing,
    /// For a run of ear tags.
    pub herd: Vec<HerdRow>,
    /// The records are of several shipments with this form, and so belong in a work list.
    pub several: Option<SummaryKind>,
    pub notes: Vec<Note>,
}

impl Imported {
    pub fn is_empty(&self) -> bool {
        self.counts().iter().all(|(count, _)| *count == 0)
    }

    pub fn add_to(&self, shipment: &mut Shipment) {
        for kind in [RecordKind::Commodity, RecordKind::Data] {
            let end = shipment.end_of(kind);
            let of_kind = self.records.iter().filter(|record| record.kind() == kind);
            shipment.records.splice(end..end, of_kind.cloned());
        }
        shipment.tcmd.extend_from_slice(&self.tcmd);
    }

    /// How many there are of each thing, with its noun.
    fn counts(&self) -> [(usize, &'static str); 7] {
        let of_kind = |kind: RecordKind| {
            let records = self.records.iter().filter(|record| record.kind() == kind);
            (records.count(), kind.noun())
        };
        [
            of_kind(RecordKind::Commodity),
            of_kind(RecordKind::Data),
            (self.tcmd.len(), "TCMD record"),
            (self.rows.len(), "shipment"),
            (self.packing.items.len(), "line item"),
            (self.packing.packs.len(), "pack"),
            (self.herd.len(), "animal"),
        ]
    }

    /// How much was found, in words: `297 commodities and 2 TCMD records`.
    pub fn describe(&self) -> String {
        let parts: Vec<_> = self
            .counts()
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(n, noun)| counted(*n, noun))
            .collect();
        if parts.is_empty() {
            "nothing".to_owned()
        } else {
            parts.join(" and ")
        }
    }
}
