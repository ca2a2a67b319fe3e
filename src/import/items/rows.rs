//! Telling a list's items from the titles, totals, section lines and footers among them.

use super::fields::ItemColumn;
use super::fit;
use crate::import::boilerplate::{is_page_mark, is_sign_off, is_stamp, is_total_label, mentions};
use crate::import::cells::{has_digit, is_blank, is_figure, words};
use crate::import::columns::{ColumnMeaning, FieldRole, ListColumns, ValueFit};
use crate::import::labels::split_serials;
use crate::import::stock_number::{is_plain_nsn, labelled_nsn};
use crate::import::table::Row;
use crate::jdtav::format::NO_NSN;

/// What a row under a list's headings is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Item,
    Total,
    /// It says nothing but a figure, which is the sum of the quantities above.
    UnlabelledTotal,
    Footer,
    Section,
    Passengers,
    Other,
}

/// The kind of each of a list's rows, none of which is empty or a repeat of the headings.
pub fn kinds(list: &ListColumns<ItemColumn>, rows: &[&Row]) -> Vec<RowKind> {
    let lone_rows = rows.iter().filter(|row| is_lone(list, row)).count();
    let mut classifier = RowClassifier {
        list,
        has_sections: 2 * lone_rows <= rows.len(),
        since_total: Sum::default(),
        since_headings: Sum::default(),
    };
    let mut kinds = Vec::with_capacity(rows.len());
    for (index, row) in rows.iter().enumerate() {
        let previous = index.checked_sub(1).map(|previous| rows[previous]);
        let kind = classifier.kind_of(row, previous, rows.get(index + 1).copied());
        classifier.count(row, kind);
        kinds.push(kind);
    }
    kinds
}

/// Whether a row above the headings would pass for an item below them.
pub fn looks_like_item(list: &ListColumns<ItemColumn>, row: &Row) -> bool {
    has_stock_number(list, row)
        || is_identified(list, row)
            && fit::quantity(list.cell(row, ItemColumn::QUANTITY)) >= ValueFit::Good
}

/// The quantities of the items so far.
#[derive(Clone, Copy, Default)]
struct Sum {
    items: usize,
    quantity: u64,
}

/// Tells the kind of each row of a list in turn, and keeps the sums that a total would show.
struct RowClassifier<'a> {
    list: &'a ListColumns<ItemColumn>,
    /// Whether rows of a single cell are the exception.
    has_sections: bool,
    since_total: Sum,
    since_headings: Sum,
}

impl RowClassifier<'_> {
    fn kind_of(&self, row: &Row, previous: Option<&Row>, next: Option<&Row>) -> RowKind {
        let list = self.list;
        if has_stock_number(list, row) || !list.cell(row, ItemColumn::DataHeader).is_empty() {
            return RowKind::Item;
        }
        let has_quantity = fit::quantity(list.cell(row, ItemColumn::QUANTITY)) > ValueFit::No;
        let follows_gap = previous.is_some_and(|previous| previous.number + 1 < row.number);
        let is_last = next.is_none();
        let ends_run = next.is_none_or(|next| row.number + 1 < next.number || is_lone(list, next));

        if list.filled(row).any(is_page_mark) || !has_quantity && ends_list(list.filled(row)) {
            RowKind::Footer
        } else if self.is_total(row) {
            RowKind::Total
        } else if is_passengers(list.cell(row, ItemColumn::NAME), list.filled(row)) {
            RowKind::Passengers
        } else if continues_item(list, row) {
            RowKind::Item
        } else if !is_identified(list, row) {
            let is_figures = list.filled(row).all(is_figure);
            if !has_quantity {
                RowKind::Other
            } else if is_figures && ends_run && self.is_sum(row) {
                RowKind::UnlabelledTotal
            } else if is_figures && follows_gap && is_last {
                RowKind::Other
            } else {
                RowKind::Item
            }
        } else if has_quantity || next.is_some_and(|next| continues_item(list, next)) {
            RowKind::Item
        } else if is_lone(list, row) {
            self.kind_of_lone(row, follows_gap, is_last)
        } else if follows_gap
            && list.has(FieldRole::Counts)
            && !list.filled(row).any(has_digit)
            && !self.has_unit(row)
        {
            // Such as the lines for signatures.
            RowKind::Other
        } else {
            RowKind::Item
        }
    }

    fn kind_of_lone(&self, row: &Row, follows_gap: bool, is_last: bool) -> RowKind {
        let text = self.list.filled(row).next().unwrap_or_default();
        let is_decorated = ["# ", "--", "==", "**", "__", "//"]
            .iter()
            .any(|mark| text.starts_with(mark))
            || text.ends_with(':')
            || text.starts_with('[') && text.ends_with(']');
        let is_sentence = text.ends_with('.') || row.cells.len() == 1 && text.contains(' ');
        if is_decorated {
            RowKind::Section
        } else if !self.has_sections {
            RowKind::Item
        } else if !is_last {
            RowKind::Section
        } else if follows_gap || is_sentence {
            RowKind::Other
        } else {
            RowKind::Item
        }
    }

    fn has_unit(&self, row: &Row) -> bool {
        fit::unit(self.list.cell(row, ItemColumn::UNIT)) >= ValueFit::Good
    }

    fn is_total(&self, row: &Row) -> bool {
        let name = self.list.cell(row, ItemColumn::NAME);
        if is_total_label(name) {
            // `WRENCH SET, TOTAL` with a unit is an item, and `Total` with one is not.
            return !self.has_unit(row) || words(name).len() <= 2;
        }
        let names_nothing = is_blank(name) || name.starts_with(|c: char| c.is_ascii_digit());
        names_nothing && self.list.filled(row).any(is_total_label)
    }

    fn is_sum(&self, row: &Row) -> bool {
        [self.since_total, self.since_headings]
            .iter()
            .any(|sum| sum.items > 1 && Some(sum.quantity) == self.quantity(row))
    }

    fn quantity(&self, row: &Row) -> Option<u64> {
        self.list
            .cell(row, ItemColumn::QUANTITY)
            .replace(',', "")
            .parse::<u32>()
            .ok()
            .map(u64::from)
    }

    fn count(&mut self, row: &Row, kind: RowKind) {
        match kind {
            RowKind::Item => {
                let quantity = self.quantity(row).unwrap_or(0);
                for sum in [&mut self.since_total, &mut self.since_headings] {
                    sum.items += 1;
                    sum.quantity += quantity;
                }
            }
            RowKind::Total | RowKind::UnlabelledTotal | RowKind::Section => {
                self.since_total = Sum::default()
            }
            RowKind::Footer | RowKind::Passengers | RowKind::Other => {}
        }
    }
}

/// A load plan counts people as it counts cargo. A `PASSENGER VAN` is cargo.
pub fn is_passengers<'a>(name: &str, mut cells: impl Iterator<Item = &'a str>) -> bool {
    const PEOPLE: [&str; 7] = [
        "CREW",
        "PAX",
        "PASSENGER",
        "PASSENGERS",
        "PERSONNEL",
        "TROOPS",
        "SOLDIERS",
    ];
    const ABOUT_PEOPLE: [&str; 12] = [
        "W", "X", "WITH", "AND", "BAGS", "BAGGAGE", "GEAR", "MAIN", "BODY", "ADVON", "CHALK",
        "ONLY",
    ];
    let is_pax = |cell: &str| {
        let word = cell.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
        ["PAX", "PASSENGERS"]
            .iter()
            .any(|pax| pax.eq_ignore_ascii_case(word))
    };
    let names_people = || {
        let words = words(name);
        let is_people = |word: &String| PEOPLE.contains(&word.as_str());
        let is_about_people = |word: &String| {
            is_people(word) || is_figure(word) || ABOUT_PEOPLE.contains(&word.as_str())
        };
        let first_phrase = name.split(['(', '-', ':', '/']).next().unwrap_or(name);
        is_pax(first_phrase.trim())
            || words.iter().any(is_people) && words.iter().all(is_about_people)
    };
    cells.any(is_pax) || PEOPLE.iter().any(|word| mentions(name, word)) && names_people()
}

/// Whether a row's cells are a report's last lines, or a form's.
pub fn ends_list<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_footer = |cell: &str| is_stamp(cell) || !cell.contains(char::is_alphanumeric);
    cells.clone().all(is_footer) || cells.any(is_sign_off)
}

fn is_lone(list: &ListColumns<ItemColumn>, row: &Row) -> bool {
    list.filled(row).nth(1).is_none()
}

fn has_stock_number(list: &ListColumns<ItemColumn>, row: &Row) -> bool {
    let nsn = list.cell(row, ItemColumn::NSN);
    is_plain_nsn(nsn) || nsn == NO_NSN
}

/// Whether the row says which item it is about.
fn is_identified(list: &ListColumns<ItemColumn>, row: &Row) -> bool {
    list.meanings().any(|meaning| {
        meaning.field().role == FieldRole::Identifies && !is_blank(list.cell(row, meaning))
    })
}

/// A lot or serial number under its item needs nothing else, and nor does a stock number with its
/// label.
fn continues_item(list: &ListColumns<ItemColumn>, row: &Row) -> bool {
    let is_number = |meaning| match fit::serial(list.cell(row, meaning)) {
        _ if is_blank(list.cell(row, meaning)) => false,
        ValueFit::Poor => !is_lone(list, row) || !list.cell(row, meaning).contains(' '),
        fit => fit > ValueFit::No,
    };
    let name = list.cell(row, ItemColumn::NAME);
    let is_labelled = || {
        labelled_nsn(name).is_some()
            || split_serials(name).is_some_and(|(before, _)| before.is_empty())
    };
    let has_number = [ItemColumn::Serial, ItemColumn::Vin, ItemColumn::Lot]
        .into_iter()
        .any(is_number);
    has_number && !is_identified(list, row) || is_lone(list, row) && is_labelled()
}
