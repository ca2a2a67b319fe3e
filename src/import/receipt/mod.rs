//! A hand receipt's text, as it comes out of its PDF, made into a table.
//!
//! Copying loses the columns, and may break a row anywhere, so rows are known by their words alone.
//! A property system's receipt has, under repeated headings, a line for each LIN, one for each
//! stock number, and serial numbers:
//!
//! ```text
//! MPO MPO Description
//! 000000001 Z90001 FLOODLIGHT
//! NSN NSN Description UI CIIC DLA BUoM OH Qty
//! 6230019000161 FLOODLIGHT SET EA 7 5156 EA 2
//! SysNo SerNo/RegNo/LotNo
//! QF101 QF102
//! ```
//!
//! DA Form 2062 has only lines of stock number, name, unit and quantities.

mod counts;
mod line;

use super::ImportError;
use super::cells::{has_digit, is_figure};
use super::columns::ColumnMeaning;
use super::items::ItemColumn;
use super::labels::split_serials;
use super::notes::{NoteKind, Notes};
use super::table::{MAX_ROWS, Row, Table};
use crate::jdtav::RecordField;
use crate::prose::quoted;
use counts::Counts;
use line::{ReceiptLine, ReceiptSection, lines};

/// A receipt shows what it is within its first page.
const SAMPLED_LINES: usize = 300;
/// How many lines a row may be broken into.
const MAX_ROW_LINES: usize = 12;

pub fn is_receipt(text: &str) -> bool {
    let sample: Vec<ReceiptLine<'_>> = lines(text).take(SAMPLED_LINES).collect();
    let is_row = |line: &&ReceiptLine<'_>| {
        let words = line
            .stock_number()
            .map(|(_, rest)| rest.split_whitespace().collect::<Vec<_>>());
        words.is_some_and(|words| Counts::of(&words).is_some())
    };
    // With tabs, or with commas between its cells, it is a table like any other.
    let has_cells = sample.iter().any(|line| line.text.contains('\t'));
    has_sections(&sample) || !has_cells && sample.iter().any(|line| is_row(&line))
}

/// Whether some lines have the headings that no plain table has.
fn has_sections(lines: &[ReceiptLine<'_>]) -> bool {
    let sections: Vec<ReceiptSection> = lines.iter().filter_map(ReceiptLine::heads).collect();
    let has_own_heading = |line: &ReceiptLine<'_>| {
        line.heads()
            .is_some_and(|section| section != ReceiptSection::Items)
    };
    sections.contains(&ReceiptSection::Items) && lines.iter().any(has_own_heading)
}

pub fn of_text(text: &str) -> Result<Option<Table>, ImportError> {
    if !is_receipt(text) {
        return Ok(None);
    }
    let lines: Vec<ReceiptLine<'_>> = lines(text).take(MAX_ROWS + 1).collect();
    if lines.len() > MAX_ROWS {
        Err(ImportError::TooManyRows)
    } else {
        Ok(Some(table(&lines)))
    }
}

/// For a receipt that was pasted into a spreadsheet, or converted to one.
pub fn of_table(source: &Table) -> Option<Table> {
    let texts = |rows: &[Row]| -> Vec<String> {
        rows.iter()
            .map(|row| Vec::from_iter(row.filled()).join(" "))
            .collect()
    };
    let sample = texts(&source.rows[..source.rows.len().min(SAMPLED_LINES)]);
    let is_one_column = || source.rows.iter().all(|row| row.filled().nth(1).is_none());
    let lines_of = |texts| -> Vec<ReceiptLine<'_>> {
        source
            .rows
            .iter()
            .zip(texts)
            .map(|(row, text): (&Row, &String)| ReceiptLine {
                number: row.number,
                text,
            })
            .collect()
    };
    if !(has_sections(&lines_of(&sample)) || is_one_column() && is_receipt(&sample.join("\n"))) {
        return None;
    }
    let texts = texts(&source.rows);
    Some(Table {
        name: source.name.clone(),
        is_hidden: source.is_hidden,
        ..table(&lines_of(&texts))
    })
}

fn table(lines: &[ReceiptLine<'_>]) -> Table {
    let mut receipt = ReceiptParser::default();
    let mut rest = lines;
    while let Some(line) = rest.first() {
        receipt.notes.row = Some(line.number);
        let used = receipt.read(rest);
        rest = &rest[used..];
    }
    receipt.finish_item();

    let columns = [
        ItemColumn::Field(RecordField::Lin),
        ItemColumn::NSN,
        ItemColumn::NAME,
        ItemColumn::UNIT,
        ItemColumn::QUANTITY,
        ItemColumn::Serial,
    ];
    let first_item = receipt.rows.first().map_or(1, |row| row.number);
    let headings = Row::new(
        first_item.saturating_sub(1).max(1),
        columns.map(ItemColumn::label),
    );
    receipt.notes.row = None;
    receipt
        .notes
        .add(NoteKind::Changed, "Read as the text of a hand receipt.");
    Table {
        rows: [headings].into_iter().chain(receipt.rows).collect(),
        notes: receipt.notes.finish(),
        ..Table::default()
    }
}

/// Makes a table of a receipt, line by line.
#[derive(Default)]
struct ReceiptParser {
    rows: Vec<Row>,
    notes: Notes,
    section: Option<ReceiptSection>,
    lin: String,
    /// DA Form 2062 has a security code between the name and the unit.
    has_security_column: bool,
    /// Of the last row. `None` while there is no row that they could belong to.
    serials: Option<Vec<String>>,
}

impl ReceiptParser {
    const QUANTITY: usize = 4;
    const SERIALS: usize = 5;

    /// Reads the first of `lines`, and any that go on with it. Says how many that makes.
    fn read(&mut self, lines: &[ReceiptLine<'_>]) -> usize {
        let line = &lines[0];
        if line.is_heading() {
            self.start(line.heads());
        } else if let Some(used) = self.read_item(lines) {
            return used;
        } else if let Some(serials) = &mut self.serials
            && let Some(("", listed)) = split_serials(line.text)
        {
            serials.extend(
                listed
                    .split([',', ';', ' '])
                    .filter(|word| has_digit(word))
                    .map(str::to_owned),
            );
            self.section = Some(ReceiptSection::Serials);
        } else if line.is_boilerplate()
            || self.rows.is_empty() && self.section.is_none() && line.stock_number().is_none()
        {
            self.has_security_column |= line.text.contains("SEC UI");
            self.notes
                .add(NoteKind::Skipped, "Skipped as a title, total or footer.");
        } else if self.section == Some(ReceiptSection::Lin) {
            self.read_lin(line);
        } else if self.section == Some(ReceiptSection::Serials)
            && let Some(serials) = &mut self.serials
            && line
                .text
                .split_whitespace()
                .all(|word| has_digit(word) || word == line.text)
        {
            serials.extend(
                line.text
                    .split_whitespace()
                    .map(|word| word.trim_end_matches([',', ';']).to_owned()),
            );
        } else {
            if line.stock_number().is_some() {
                self.finish_item();
            }
            self.notes.add(
                NoteKind::Warning,
                format!("Left out, since it is not an item: {}.", quoted(line.text)),
            );
        }
        1
    }

    fn start(&mut self, section: Option<ReceiptSection>) {
        if section == Some(ReceiptSection::Lin) {
            self.lin.clear();
        }
        self.section = section.or(self.section);
    }

    /// The LIN follows the MPO's number, and its name follows it.
    fn read_lin(&mut self, line: &ReceiptLine<'_>) {
        let is_lin = |word: &&str| {
            word.len() == 6 && has_digit(word) && word.chars().all(char::is_alphanumeric)
        };
        let first = line
            .text
            .split_whitespace()
            .find(|word| !(is_figure(word) && word.len() > 6));
        if self.lin.is_empty()
            && let Some(lin) = first.filter(is_lin)
        {
            lin.clone_into(&mut self.lin);
        }
    }

    /// Reads an item's row, however it was broken, and says how many lines it has.
    fn read_item(&mut self, lines: &[ReceiptLine<'_>]) -> Option<usize> {
        let (nsn, rest) = lines[0].stock_number()?;
        let goes_on = |line: &&ReceiptLine<'_>| {
            !line.is_heading() && line.stock_number().is_none() && !line.is_boilerplate()
        };
        let further = lines[1..].iter().take(MAX_ROW_LINES).take_while(goes_on);
        let mut words: Vec<&str> = rest.split_whitespace().collect();
        let mut ends = vec![words.len()];
        // A line that is whole takes nothing from the next, which may be a serial number.
        if Counts::of(&words).is_none() {
            for line in further {
                words.extend(line.text.split_whitespace());
                ends.push(words.len());
            }
        }
        let (used, counts) = ends
            .iter()
            .enumerate()
            .rev()
            .find_map(|(at, &end)| Some((at + 1, Counts::of(&words[..end])?)))?;

        self.finish_item();
        self.notes.row = Some(lines[0].number);
        if let Some(doubt) = counts.doubt {
            self.notes.add(NoteKind::Fault, doubt);
        }
        let name = match &words[..counts.name_words] {
            // Any code but that for unclassified could be the name's last word, such as a size.
            [name @ .., "U"] if self.has_security_column => name.join(" "),
            name => name.join(" "),
        };
        self.rows.push(Row::new(
            lines[0].number,
            [&self.lin, nsn, &name, counts.unit, counts.quantity],
        ));
        self.serials = Some(Vec::new());
        self.section = Some(ReceiptSection::Items);
        Some(used)
    }

    fn finish_item(&mut self) {
        let Some((mut serials, row)) = self.serials.take().zip(self.rows.last_mut()) else {
            return;
        };
        // Where the system's own number is filled in, it stands before each serial number.
        if !serials.is_empty()
            && let Ok(quantity) = row.cell(Self::QUANTITY).parse::<u32>()
            && serials.len() == 2 * quantity as usize
        {
            let current = self.notes.row.replace(row.number);
            self.notes.add(
                NoteKind::Fault,
                "It has two numbers for each item. The second is read as the serial number.",
            );
            self.notes.row = current;
            serials = serials.into_iter().skip(1).step_by(2).collect();
        }
        row.set(Self::SERIALS, &serials.join("; "));
    }
}
