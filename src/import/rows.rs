//! Telling a table's items from the titles, totals and page footers among them.

use super::layout::{Column, IDENTIFYING, Layout, headings_in};
use super::table::{Row, Table};
use super::values::is_plain_nsn;
use crate::jdtav::RecordField;
use crate::jdtav::time::parse_calendar_date;

/// What a row is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Item,
    /// The headings or a title again, on a new page.
    Repeat,
    /// Other headings, for the rows below.
    Headings,
    Total,
    /// A footer, a subheading or a footnote.
    Aside,
}

/// Walks the rows below the headings.
pub struct Walk<'a> {
    table: &'a Table,
    /// Follows any later headings.
    pub layout: Layout,
    next: usize,
    last_item: usize,
}

impl<'a> Walk<'a> {
    pub fn new(table: &'a Table, layout: &Layout) -> Self {
        let next = layout.heading_row.map_or(0, |index| index + 1);
        let last_item = table.rows.get(layout.heading_row.unwrap_or(0)).map_or(0, |row| row.number);
        Self { table, layout: layout.clone(), next, last_item }
    }

    fn kind_of(&self, row: &Row) -> Kind {
        let value = |column| self.layout.value(row, column);
        let has = |field| !value(Column::Field(field)).is_empty();
        if is_plain_nsn(value(Column::Field(RecordField::Nsn))) {
            return Kind::Item;
        }
        let top = self.layout.heading_row.and_then(|index| self.table.rows.get(..=index)).unwrap_or_default();
        let mut top = top.iter().rev().take(TITLE_ROWS);
        let is_lone = row.filled().count() == 1 && self.table.rows[self.next.saturating_sub(2)].cells.len() > 1;
        if top.any(|above| above.filled().eq(row.filled())) {
            Kind::Repeat
        } else if row.filled().count() > 1 && headings_in(row) > 1 && !row.filled().any(is_figure) {
            Kind::Headings
        } else if !value(Column::DataHeader).is_empty() {
            Kind::Item
        } else if !has(RecordField::Unit) && row.filled().any(is_total_label) || is_total_label(row.cell(0)) {
            Kind::Total
        } else if IDENTIFYING.into_iter().all(|column| value(column).is_empty()) {
            // A lot or serial number under its item needs nothing else.
            let goes_on = !value(Column::Lot).is_empty() || !value(Column::Serial).is_empty();
            if goes_on || has(RecordField::Unit) && has(RecordField::Quantity) { Kind::Item } else { Kind::Aside }
        } else if is_figure(value(Column::Field(RecordField::Quantity))) && !row.filled().any(is_page_mark) {
            Kind::Item
        } else if row.filled().any(is_page_mark)
            || row.filled().all(|cell| is_stamp(cell) || !cell.contains(char::is_alphanumeric))
            || is_lone
                && (row.number > self.last_item + 1 || row.cells.len() == 1 && self.next == self.table.rows.len())
        {
            Kind::Aside
        } else {
            Kind::Item
        }
    }
}

/// How many rows above the headings a page may repeat.
const TITLE_ROWS: usize = 12;

impl<'a> Iterator for Walk<'a> {
    type Item = (&'a Row, Kind);

    fn next(&mut self) -> Option<Self::Item> {
        let row = self.table.rows.get(self.next)?;
        self.next += 1;
        let kind = self.kind_of(row);
        match kind {
            Kind::Headings => {
                self.layout = Layout::by_headings(row, &[]);
                self.layout.heading_row = Some(self.next - 1);
                self.last_item = row.number;
            }
            Kind::Item | Kind::Repeat => self.last_item = row.number,
            Kind::Total => self.last_item = 0,
            Kind::Aside => {}
        }
        Some((row, kind))
    }
}

pub fn has_items(table: &Table, layout: &Layout) -> bool {
    layout.identifies_items() && Walk::new(table, layout).any(|(_, kind)| kind == Kind::Item)
}

fn words(cell: &str) -> Vec<String> {
    cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_uppercase).collect()
}

fn is_figure(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit()) && cell.chars().all(|c| c.is_ascii_digit() || ",. ".contains(c))
}

/// `Total`, `Grand total: 303`, `Subtotal for Omaha` or `Omaha Total`, but not a surveyor's `Total station`.
fn is_total_label(cell: &str) -> bool {
    const TOTALS: [&str; 5] = ["TOTAL", "TOTALS", "SUBTOTAL", "SUMMARY", "SUM"];
    const COUNTED: [&str; 13] =
        ["FOR", "OF", "ALL", "ITEM", "ITEMS", "LINES", "ROWS", "RECORDS", "QTY", "QUANTITY", "COUNT", "PIECES", "COST"];
    let words = words(cell);
    let words: Vec<&str> =
        words.iter().map(String::as_str).skip_while(|word| ["GRAND", "SUB"].contains(word)).collect();
    match words[..] {
        [first, second, ..] if TOTALS.contains(&first) => COUNTED.contains(&second) || is_figure(second),
        [only] => TOTALS.contains(&only),
        [.., last] => TOTALS[..3].contains(&last),
        [] => false,
    }
}

/// `Page 2 of 3` or `- 2 -`.
fn is_page_mark(cell: &str) -> bool {
    let is_dashed = cell.strip_prefix('-').and_then(|rest| rest.strip_suffix('-')).is_some_and(|n| is_figure(n.trim()));
    is_dashed
        || words(cell).windows(2).any(|pair| pair[0] == "PAGE" && is_figure(&pair[1]) && cell.len() < 80)
            && words(cell).first().is_some_and(|first| first == "PAGE" || is_stamp(cell))
}

/// A date, a time, or a line about the report itself.
fn is_stamp(cell: &str) -> bool {
    const OPENINGS: [&str; 12] = [
        "PRINTED",
        "GENERATED",
        "EXPORTED",
        "PREPARED",
        "CREATED",
        "REPORT",
        "SOURCE",
        "NOTE",
        "NOTES",
        "END",
        "CONTINUED",
        "UNCLASSIFIED",
    ];
    let is_time = cell.split_once(':').is_some_and(|(hour, _)| is_figure(hour));
    is_time
        || parse_calendar_date(cell).is_some()
        || words(cell).first().is_some_and(|word| OPENINGS.contains(&word.as_str()))
}
