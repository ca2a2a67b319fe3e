//! What a reader program exports: a row for each read of a tag, under comments and summaries.

use std::path::Path;
use std::sync::LazyLock;

use super::columns::{Field, Fit, Guess, Layout, Meaning, NEVER, Role, Schema};
use super::notes::{NoteKind, Notes};
use super::table::{Row, Table};
use super::{ImportError, Note, cells, delimited, furniture, plain_lines, workbook};
use crate::charset;
use crate::disk::{self, FileError};
use crate::passive::row::{self, Likeness};
use crate::prose::quoted;

/// The EPC column of an export.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    pub rows: Vec<Read>,
    pub notes: Vec<Note>,
    /// Without them, the text may be a plain list.
    has_headings: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Read {
    /// As the user's own program numbers the row.
    pub number: usize,
    /// The cell as it stands, which may be faulty.
    pub epc: String,
}

impl Reads {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let bytes = disk::read(path)?;
        let reads = if workbook::is_workbook(&bytes) {
            workbook::tables(&bytes).and_then(|tables| Self::of_tables(&tables))
        } else {
            Self::from_text(&charset::decode(&bytes))
        };
        reads.map_err(|error| FileError::unusable(path, error))
    }

    /// The EPC column if `text` is plainly an export, and else each of its lines, which may be in any notation.
    pub fn pasted(text: &str) -> Self {
        let export = Self::from_text(text)
            .ok()
            .filter(|reads| reads.has_headings);
        export.unwrap_or_else(|| {
            let lines = text
                .lines()
                .zip(1..)
                .filter(|(line, _)| !line.trim().is_empty() && comment(line).is_none());
            Self {
                rows: lines
                    .map(|(line, number)| Read {
                        number,
                        epc: line.to_owned(),
                    })
                    .collect(),
                ..Self::default()
            }
        })
    }

    fn from_text(text: &str) -> Result<Self, ImportError> {
        let text = plain_lines(text)?;
        let uncommented: Vec<&str> = text
            .lines()
            .map(|line| if comment(line).is_some() { "" } else { line })
            .collect();
        let mut table = delimited::table::<Column>(&uncommented.join("\n"))?;
        let mut layout = Layout::guess(&table);
        if layout.heading_row().is_none()
            && let Some(headings) = commented_headings(&text, &table)
        {
            table.rows.insert(0, headings);
            layout = Layout::guess(&table);
        }
        Self::of_table(&table, layout).ok_or(ImportError::NoEpcs)
    }

    fn of_tables(tables: &[Table]) -> Result<Self, ImportError> {
        let shown = tables.iter().filter(|table| !table.is_hidden);
        let mut found =
            shown.filter_map(|table| Some((table, Self::of_table(table, Layout::guess(table))?)));
        let (_, mut reads) = found.next().ok_or(ImportError::NoEpcs)?;
        for (table, _) in found {
            let message = format!(
                "The sheet {} has EPCs too, which are left out.",
                quoted(&table.name)
            );
            reads.notes.insert(
                0,
                Note {
                    kind: NoteKind::Warning,
                    rows: Vec::new(),
                    message,
                },
            );
        }
        Ok(reads)
    }

    fn of_table(table: &Table, first: Layout<Column>) -> Option<Self> {
        let mut reads = Self {
            has_headings: first.heading_row().is_some(),
            ..Self::default()
        };
        let mut notes = Notes::default();
        let above = &table.rows[..first.heading_rows().start];
        for row in above
            .iter()
            .filter(|row| row.filled().any(|cell| epc(cell) == Fit::Telling))
        {
            notes.row = Some(row.number);
            notes.add(
                NoteKind::Warning,
                "Left out, since it stands above the headings, though it has an EPC.",
            );
        }
        for layout in std::iter::successors(Some(first), |layout| layout.following(table)) {
            reads.take(table, &layout, &mut notes);
        }
        reads.notes = notes.finish();
        Some(reads).filter(|reads| reads.rows.iter().any(|read| epc(&read.epc) > Fit::No))
    }

    fn take(&mut self, table: &Table, layout: &Layout<Column>, notes: &mut Notes) {
        notes.row = None;
        for doubt in layout
            .doubts
            .iter()
            .filter(|doubt| doubt.meaning == Column::Epc)
        {
            // A plain list has no other column to doubt for.
            if doubt.rivals.iter().any(|pin| pin.column != doubt.column) {
                notes.add(NoteKind::Warning, layout.describe(doubt));
            }
        }
        let column = layout
            .lists
            .iter()
            .find_map(|list| list.column(Column::Epc));
        let cells = layout
            .rows(table)
            .map(|row| (row, EpcCell::of(row, column)));
        let rows = Vec::from_iter(
            cells.filter(|(row, cell)| cell.may_be_epc || !layout.is_repeat(table, row)),
        );
        let widths = rows
            .iter()
            .filter(|(_, cell)| cell.may_be_epc)
            .map(|(row, _)| row.filled().count());
        let narrowest = widths.min().unwrap_or(usize::MAX);

        for (row, cell) in rows {
            // A read whose EPC is missing has one cell fewer than the others.
            let is_narrow = row.filled().count() + usize::from(cell.text.is_empty()) < narrowest;
            if !cell.may_be_epc && (is_narrow || is_summary(row)) {
                notes.row = Some(row.number);
                notes.add(
                    NoteKind::Skipped,
                    "Skipped as a title or a summary, with no EPC.",
                );
            } else {
                self.rows.push(Read {
                    number: row.number,
                    epc: cell.text,
                });
            }
        }
    }
}

/// What a row has where its EPC should be.
struct EpcCell {
    text: String,
    may_be_epc: bool,
}

impl EpcCell {
    fn of(row: &Row, column: Option<usize>) -> Self {
        let cell = column.map_or("", |column| row.cell(column));
        if epc(cell) > Fit::No {
            return Self {
                text: cell.to_owned(),
                may_be_epc: true,
            };
        }
        // The row may be of another shape than its headings.
        let whole = Vec::from_iter(row.filled()).join("\t");
        let may_be_epc = row::likeness(&whole) == Likeness::Certain;
        Self {
            text: if may_be_epc { whole } else { cell.to_owned() },
            may_be_epc,
        }
    }
}

fn is_summary(row: &Row) -> bool {
    let label = row.filled().next().unwrap_or_default();
    let is_about_reads = ["TAGS", "READS", "EPCS", "UNIQUE"]
        .iter()
        .any(|word| furniture::mentions(label, word));
    let is_stamp = furniture::is_stamp(label) && !cells::is_date_or_time(label);
    let is_rule = !row
        .filled()
        .any(|cell| cell.contains(char::is_alphanumeric));
    is_about_reads || is_stamp || is_rule || furniture::is_total_label(label)
}

/// What follows the mark of a comment. In `#,EPC` the mark is a heading.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    let after_hash = || {
        line.strip_prefix('#')
            .filter(|rest| !rest.starts_with([',', ';', '\t', '|', '"']))
    };
    line.strip_prefix("//")
        .or_else(after_hash)
        .filter(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Some programs put the headings in the last comment, and with other separators than the rows have.
fn commented_headings(text: &str, table: &Table) -> Option<Row> {
    let first = table.rows.first()?;
    let above = text
        .lines()
        .zip(1..first.number)
        .filter_map(|(line, number)| Some((comment(line)?, number)));
    let (line, number) = above.last()?;
    let row = Row::new(number, line.split([',', ';', '\t', '|']));
    Some(row).filter(|row| Layout::<Column>::fields_named(row) > 1)
}

/// Only the EPC is read. The others show which row has the headings, and keep their columns from passing for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Column {
    Epc,
    Tid,
    Count,
    Antenna,
    Signal,
    Time,
}

impl Meaning for Column {
    fn schema() -> &'static Schema<Self> {
        static SCHEMA: LazyLock<Schema<Column>> = LazyLock::new(|| {
            Schema::new(
                fields(),
                "TID USER RESERVED PASSWORD CRC LENGTH COUNT TOTAL UNIQUE TYPE",
            )
        });
        &SCHEMA
    }
}

fn fields() -> Vec<Field<Column>> {
    let other = |meaning, key, names| Field {
        names,
        stray: -5,
        ..Field::new(meaning, key, key, |_| Fit::Good)
    };
    vec![
        Field {
            role: Role::Identifies,
            names: &[("EPC, UII", 120), ("TAG ID, RFID", 100)],
            loose_names: &[("TAG, ID, HEX, DATA, IDENTIFIER", 84)],
            qualifiers: &[
                ("HEX", 12),
                ("TAG ID DATA NUMBER CODE VALUE", 0),
                ("URI ASCII TEXT PURE", -30),
                ("READER", NEVER),
            ],
            guess: Guess::Anywhere(60),
            ..Field::new(Column::Epc, "epc", "The EPC", epc)
        },
        other(Column::Tid, "TID", &[("TID", 100)]),
        other(Column::Count, "Count", &[("COUNT, READ, SEEN", 90)]),
        other(Column::Antenna, "Antenna", &[("ANTENNA, ANT", 100)]),
        other(Column::Signal, "Signal", &[("RSSI, SIGNAL", 100)]),
        other(Column::Time, "Time", &[("TIMESTAMP, TIME, DATE", 90)]),
    ]
}

fn epc(cell: &str) -> Fit {
    // A spreadsheet turns an EPC without letters into `3.03431E+23`.
    let is_spoilt = || {
        cell.len() >= 8
            && cell
                .chars()
                .all(|c| c.is_ascii_hexdigit() || ".+".contains(c))
            && cell.contains('+')
    };
    let is_mistyped = || {
        cell.len() >= 16
            && cell.chars().all(|c| c.is_ascii_alphanumeric())
            && cells::has_digit(cell)
    };
    match row::likeness(cell) {
        Likeness::Certain => Fit::Telling,
        Likeness::Likely | Likeness::Possible => Fit::Good,
        Likeness::None if is_spoilt() || is_mistyped() => Fit::Poor,
        Likeness::None => Fit::No,
    }
}
