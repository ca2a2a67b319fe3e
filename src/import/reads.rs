//! What a reader program exports: a row for each read of a tag, under comments and summaries.

use std::path::Path;
use std::sync::LazyLock;

use super::columns::{ColumnMeaning, FieldRole, FieldSpec, Guess, Layout, NEVER, Schema, ValueFit};
use super::notes::{NoteKind, Notes};
use super::table::{Row, Table};
use super::{ImportError, Note, boilerplate, cells, delimited, plain_lines, workbook};
use crate::charset;
use crate::disk::{self, FileError};
use crate::passive::row::{self, Likeness};
use crate::prose::quoted;

/// The tags that a reader program's export lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    pub rows: Vec<TagRead>,
    pub notes: Vec<Note>,
    /// Without them, the text may be a plain list.
    has_headings: bool,
}

/// One row of an export: one read of a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagRead {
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

    /// The EPC column if `text` is plainly an export, and else each of its lines, which may be in
    /// any notation.
    pub fn pasted(text: &str) -> Self {
        if let Ok(export) = Self::from_text(text)
            && export.has_headings
        {
            return export;
        }
        let mut reads = Self::default();
        for (line, number) in text.lines().zip(1..) {
            if !line.trim().is_empty() && comment(line).is_none() {
                reads.rows.push(TagRead {
                    number,
                    epc: line.to_owned(),
                });
            }
        }
        reads
    }

    fn from_text(text: &str) -> Result<Self, ImportError> {
        let text = plain_lines(text)?;
        let uncommented: Vec<&str> = text
            .lines()
            .map(|line| if comment(line).is_some() { "" } else { line })
            .collect();
        let mut table = delimited::table::<ReadsColumn>(&uncommented.join("\n"))?;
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

    fn of_table(table: &Table, first: Layout<ReadsColumn>) -> Option<Self> {
        let mut reads = Self {
            has_headings: first.heading_row().is_some(),
            ..Self::default()
        };
        let mut notes = Notes::default();
        let above = &table.rows[..first.heading_rows().start];
        for row in above
            .iter()
            .filter(|row| row.filled().any(|cell| epc(cell) == ValueFit::Distinctive))
        {
            notes.row = Some(row.number);
            notes.add(
                NoteKind::Warning,
                "Left out, since it is above the headings, though it has an EPC.",
            );
        }
        for layout in std::iter::successors(Some(first), |layout| layout.following(table)) {
            reads.take(table, &layout, &mut notes);
        }
        reads.notes = notes.finish();
        let has_epcs = reads.rows.iter().any(|read| epc(&read.epc) > ValueFit::No);
        has_epcs.then_some(reads)
    }

    fn take(&mut self, table: &Table, layout: &Layout<ReadsColumn>, notes: &mut Notes) {
        notes.row = None;
        for doubt in &layout.doubts {
            // A plain list has no other column to doubt for.
            let has_other_column = doubt
                .alternatives
                .iter()
                .any(|pin| pin.column != doubt.column);
            if doubt.meaning == ReadsColumn::Epc && has_other_column {
                notes.add(NoteKind::Warning, layout.describe(doubt));
            }
        }
        let column = layout
            .lists
            .iter()
            .find_map(|list| list.column(ReadsColumn::Epc));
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
                self.rows.push(TagRead {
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
        if epc(cell) > ValueFit::No {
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
        .any(|word| boilerplate::mentions(label, word));
    let is_stamp = boilerplate::is_stamp(label) && !cells::is_date_or_time(label);
    let is_rule = !row
        .filled()
        .any(|cell| cell.contains(char::is_alphanumeric));
    is_about_reads || is_stamp || is_rule || boilerplate::is_total_label(label)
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

/// Some programs put the headings in the last comment, and with other separators than the rows
/// have.
fn commented_headings(text: &str, table: &Table) -> Option<Row> {
    let first = table.rows.first()?;
    let above = text
        .lines()
        .zip(1..first.number)
        .filter_map(|(line, number)| Some((comment(line)?, number)));
    let (line, number) = above.last()?;
    let row = Row::new(number, line.split([',', ';', '\t', '|']));
    (Layout::<ReadsColumn>::fields_named(&row) > 1).then_some(row)
}

/// What a column of an export holds. Only the EPC is read. The others show which row has the
/// headings, and keep their columns from passing for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ReadsColumn {
    Epc,
    Tid,
    Count,
    Antenna,
    Signal,
    Time,
}

impl ColumnMeaning for ReadsColumn {
    fn schema() -> &'static Schema<Self> {
        static SCHEMA: LazyLock<Schema<ReadsColumn>> = LazyLock::new(|| {
            Schema::new(
                fields(),
                "TID USER RESERVED PASSWORD CRC LENGTH COUNT TOTAL UNIQUE TYPE",
            )
        });
        &SCHEMA
    }
}

fn fields() -> Vec<FieldSpec<ReadsColumn>> {
    let other = |meaning, key, names| FieldSpec {
        names,
        other_word_points: -5,
        ..FieldSpec::new(meaning, key, key, |_| ValueFit::Good)
    };
    vec![
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("EPC, UII", 120), ("TAG ID, RFID", 100)],
            loose_names: &[("TAG, ID, HEX, DATA, IDENTIFIER", 84)],
            qualifiers: &[
                ("HEX", 12),
                ("TAG ID DATA NUMBER CODE VALUE", 0),
                ("URI ASCII TEXT PURE", -30),
                ("READER", NEVER),
            ],
            guess: Guess::Anywhere(60),
            ..FieldSpec::new(ReadsColumn::Epc, "epc", "The EPC", epc)
        },
        other(ReadsColumn::Tid, "TID", &[("TID", 100)]),
        other(ReadsColumn::Count, "Count", &[("COUNT, READ, SEEN", 90)]),
        other(ReadsColumn::Antenna, "Antenna", &[("ANTENNA, ANT", 100)]),
        other(ReadsColumn::Signal, "Signal", &[("RSSI, SIGNAL", 100)]),
        other(ReadsColumn::Time, "Time", &[("TIMESTAMP, TIME, DATE", 90)]),
    ]
}

fn epc(cell: &str) -> ValueFit {
    // A spreadsheet turns an EPC without letters into `3.03431E+23`.
    let is_rounded = || {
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
        Likeness::Certain => ValueFit::Distinctive,
        Likeness::Likely | Likeness::Possible => ValueFit::Good,
        Likeness::None if is_rounded() || is_mistyped() => ValueFit::Poor,
        Likeness::None => ValueFit::No,
    }
}
