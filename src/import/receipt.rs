//! A hand receipt's text, as it comes out of its PDF, made into a table.
//!
//! Copying loses the columns, and may break a row anywhere, so rows are known by their words alone. A property
//! system's receipt has, under repeated headings, a line for each LIN, one for each stock number, and serial numbers:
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

use super::ImportError;
use super::cells::{has_digit, is_figure};
use super::columns::Meaning;
use super::furniture::{is_page_mark, is_sign_off, is_stamp, is_total_label, mentions};
use super::items::Column;
use super::labels::split_serials;
use super::notes::{NoteKind, Notes};
use super::stock_number::leading_nsn;
use super::table::{MOST_ROWS, Row, Table};
use crate::jdtav::RecordField;
use crate::jdtav::format::Format;
use crate::prose::quoted;

/// A receipt shows what it is within its first page.
const SAMPLED_LINES: usize = 300;
/// How many lines a row may be broken into.
const MOST_ROW_LINES: usize = 12;

/// A line that is not empty.
struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// What the lines under a heading are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Lin,
    Items,
    Serials,
}

impl Line<'_> {
    fn is_heading(&self) -> bool {
        #[rustfmt::skip]
        const WORDS: [&str; 14] = [
            "MPO", "NSN", "DESCRIPTION", "UI", "CIIC", "DLA", "BUOM", "OH", "QTY", "SYSNO", "SERNO", "REGNO", "LOTNO", "",
        ];
        let mut words = self.text.split(|c: char| c.is_whitespace() || c == '/');
        words.all(|word| WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
    }

    /// The part that this line heads.
    fn heads(&self) -> Option<Part> {
        let parts = [
            ("NSN", Part::Items),
            ("MPO", Part::Lin),
            ("SERNO", Part::Serials),
            ("SYSNO", Part::Serials),
        ];
        let part = || {
            parts
                .into_iter()
                .find(|(word, _)| mentions(self.text, word))
                .map(|(_, part)| part)
        };
        if self.is_heading() { part() } else { None }
    }

    /// What each page has above and below its rows.
    fn is_furniture(&self) -> bool {
        let is_of_item = |word: &str| {
            ["LOT", "REG", "SER", "S/N", "SN"]
                .iter()
                .any(|label| mentions(word, label))
        };
        let is_label = self
            .text
            .split_whitespace()
            .next()
            .is_some_and(|word| word.ends_with(':') && !is_of_item(word));
        is_label
            || is_page_mark(self.text)
            || is_stamp(self.text)
            || is_sign_off(self.text)
            || is_total_label(self.text)
            || mentions(self.text, "HAND RECEIPT")
    }

    /// The stock number that it starts with, and the rest.
    fn stock_number(&self) -> Option<(&str, &str)> {
        let first = self.text.split_whitespace().next()?;
        // A local number has letters that a national one has not.
        let is_local = first.len() == 13
            && first.get(..4).is_some_and(is_figure)
            && Format::Nsn.accepts(first);
        let nsn = leading_nsn(self.text).or(is_local.then_some(first))?;
        let rest = &self.text[nsn.len()..];
        (rest.is_empty() || rest.starts_with(char::is_whitespace)).then_some((nsn, rest))
    }
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let lines = text.lines().zip(1..).map(|(text, number)| Line {
        number,
        text: text.trim(),
    });
    lines.filter(|line| !line.text.is_empty())
}

pub fn is_receipt(text: &str) -> bool {
    let sample: Vec<Line<'_>> = lines(text).take(SAMPLED_LINES).collect();
    let is_row = |line: &&Line<'_>| {
        let words = line
            .stock_number()
            .map(|(_, rest)| rest.split_whitespace().collect::<Vec<_>>());
        words.is_some_and(|words| Counts::of(&words).is_some())
    };
    // With tabs, or with commas between its cells, it is a table like any other.
    let has_cells = sample.iter().any(|line| line.text.contains('\t'));
    has_parts(&sample) || !has_cells && sample.iter().any(|line| is_row(&line))
}

/// Whether some lines have the headings that no plain table has.
fn has_parts(lines: &[Line<'_>]) -> bool {
    let parts: Vec<Part> = lines.iter().filter_map(Line::heads).collect();
    let has_own_heading = |line: &Line<'_>| line.heads().is_some_and(|part| part != Part::Items);
    parts.contains(&Part::Items) && lines.iter().any(has_own_heading)
}

pub fn of_text(text: &str) -> Result<Option<Table>, ImportError> {
    if !is_receipt(text) {
        return Ok(None);
    }
    let lines: Vec<Line<'_>> = lines(text).take(MOST_ROWS + 1).collect();
    if lines.len() > MOST_ROWS {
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
    let lines_of = |texts| -> Vec<Line<'_>> {
        source
            .rows
            .iter()
            .zip(texts)
            .map(|(row, text): (&Row, &String)| Line {
                number: row.number,
                text,
            })
            .collect()
    };
    if !(has_parts(&lines_of(&sample)) || is_one_column() && is_receipt(&sample.join("\n"))) {
        return None;
    }
    let texts = texts(&source.rows);
    Some(Table {
        name: source.name.clone(),
        is_hidden: source.is_hidden,
        ..table(&lines_of(&texts))
    })
}

/// The end of an item's row.
struct Counts<'a> {
    /// How many words before it are the name.
    name_words: usize,
    unit: &'a str,
    quantity: &'a str,
    doubt: Option<String>,
}

impl<'a> Counts<'a> {
    /// `words` follow the stock number.
    fn of(words: &[&'a str]) -> Option<Self> {
        let is_unit = |word: &str| Format::Unit.accepts(word);
        let figures = words
            .iter()
            .rev()
            .take_while(|word| is_figure(word))
            .count();
        let (before, figures) = words.split_at(words.len() - figures);
        let (&last_unit, before) = before.split_last().filter(|(word, _)| is_unit(word))?;
        let counts = |name_words, unit, quantity, doubt| {
            Some(Self {
                name_words,
                unit,
                quantity,
                doubt,
            })
        };
        match *figures {
            [] => None,
            [quantity] => {
                // The unit of issue, perhaps a security code and a source code, and the unit again.
                let is_codes = |codes: &[&str]| match codes {
                    [] => true,
                    [code] => code.len() == 1 || code.len() == 4 && has_digit(code),
                    [security, source] => security.len() == 1 && source.len() <= 4,
                    _ => false,
                };
                let first = (0..before.len())
                    .rev()
                    .take(3)
                    .find(|&at| is_unit(before[at]) && is_codes(&before[at + 1..]));
                match first {
                    Some(at) if before[at] == last_unit => counts(at, last_unit, quantity, None),
                    Some(at) if at > 0 => {
                        let doubt = format!(
                            "It has the units {} and {last_unit}. Check which the quantity is in.",
                            before[at]
                        );
                        counts(at, before[at], quantity, Some(doubt))
                    }
                    _ => counts(before.len(), last_unit, quantity, None),
                }
            }
            [authorised, held, ..] => {
                let is_plain = figures.iter().all(|figure| *figure == authorised);
                let doubt = format!("Of its quantities, the second is taken: {held}. Check it.");
                counts(
                    before.len(),
                    last_unit,
                    held,
                    Some(doubt).filter(|_| !is_plain),
                )
            }
        }
    }
}

fn table(lines: &[Line<'_>]) -> Table {
    let mut receipt = Receipt::default();
    let mut rest = lines;
    while let Some(line) = rest.first() {
        receipt.notes.row = Some(line.number);
        rest = &rest[receipt.read(rest)..];
    }
    receipt.finish_item();

    let columns = [
        Column::Field(RecordField::Lin),
        Column::NSN,
        Column::NAME,
        Column::UNIT,
        Column::QUANTITY,
        Column::Serial,
    ];
    let first_item = receipt.rows.first().map_or(1, |row| row.number);
    let headings = Row::new(
        first_item.saturating_sub(1).max(1),
        columns.map(Column::label),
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

#[derive(Default)]
struct Receipt {
    rows: Vec<Row>,
    notes: Notes,
    part: Option<Part>,
    lin: String,
    /// DA Form 2062 has a security code between the name and the unit.
    has_security_column: bool,
    /// Of the last row. `None` while there is no row that they could belong to.
    serials: Option<Vec<String>>,
}

impl Receipt {
    const QUANTITY: usize = 4;
    const SERIALS: usize = 5;

    /// Reads the first of `lines`, and any that go on with it. Says how many that makes.
    fn read(&mut self, lines: &[Line<'_>]) -> usize {
        let line = &lines[0];
        if line.is_heading() {
            self.start(line.heads());
        } else if let Some(used) = self.read_item(lines) {
            return used;
        } else if let Some((serials, ("", listed))) =
            self.serials.as_mut().zip(split_serials(line.text))
        {
            serials.extend(
                listed
                    .split([',', ';', ' '])
                    .filter(|word| has_digit(word))
                    .map(str::to_owned),
            );
            self.part = Some(Part::Serials);
        } else if line.is_furniture()
            || self.rows.is_empty() && self.part.is_none() && line.stock_number().is_none()
        {
            self.has_security_column |= line.text.contains("SEC UI");
            self.notes
                .add(NoteKind::Skipped, "Skipped as a title, total or footer.");
        } else if self.part == Some(Part::Lin) {
            self.read_lin(line);
        } else if let Some(serials) = self
            .serials
            .as_mut()
            .filter(|_| self.part == Some(Part::Serials))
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
                format!("Left out as no item: {}.", quoted(line.text)),
            );
        }
        1
    }

    fn start(&mut self, part: Option<Part>) {
        if part == Some(Part::Lin) {
            self.lin.clear();
        }
        self.part = part.or(self.part);
    }

    /// The LIN follows the MPO's number, and its name follows it.
    fn read_lin(&mut self, line: &Line<'_>) {
        let is_lin = |word: &&str| {
            word.len() == 6 && has_digit(word) && word.chars().all(char::is_alphanumeric)
        };
        let first = line
            .text
            .split_whitespace()
            .find(|word| !(is_figure(word) && word.len() > 6));
        if let Some(lin) = first.filter(is_lin).filter(|_| self.lin.is_empty()) {
            lin.clone_into(&mut self.lin);
        }
    }

    /// Reads an item's row, however it was broken, and says how many lines it has.
    fn read_item(&mut self, lines: &[Line<'_>]) -> Option<usize> {
        let (nsn, rest) = lines[0].stock_number()?;
        let goes_on = |line: &&Line<'_>| {
            !line.is_heading() && line.stock_number().is_none() && !line.is_furniture()
        };
        let further = lines[1..].iter().take(MOST_ROW_LINES).take_while(goes_on);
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
        self.part = Some(Part::Items);
        Some(used)
    }

    fn finish_item(&mut self) {
        let Some((mut serials, row)) = self.serials.take().zip(self.rows.last_mut()) else {
            return;
        };
        // Where the system's own number is filled in, it stands before each serial number.
        if !serials.is_empty()
            && row
                .cell(Self::QUANTITY)
                .parse()
                .is_ok_and(|quantity: u32| serials.len() == 2 * quantity as usize)
        {
            let current = self.notes.row.replace(row.number);
            self.notes.add(
                NoteKind::Fault,
                "It has two numbers for each item. The second is taken for the serial number.",
            );
            self.notes.row = current;
            serials = serials.into_iter().skip(1).step_by(2).collect();
        }
        row.set(Self::SERIALS, &serials.join("; "));
    }
}
