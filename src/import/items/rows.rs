//! Telling a list's items from the titles, totals, section lines and footers among them.

use super::fields::Column;
use super::fit;
use crate::import::cells::{has_digit, is_blank, is_figure, words};
use crate::import::columns::{Fit, List, Meaning, Role};
use crate::import::furniture::{is_page_mark, is_sign_off, is_stamp, is_total_label, mentions};
use crate::import::labels::split_serials;
use crate::import::stock_number::{is_plain_nsn, labelled_nsn};
use crate::import::table::Row;
use crate::jdtav::format::NO_NSN;

/// What a row is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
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
pub fn kinds(list: &List<Column>, rows: &[&Row]) -> Vec<Kind> {
    let lone_rows = rows.iter().filter(|row| is_lone(list, row)).count();
    let mut judge = Judge {
        list,
        has_sections: 2 * lone_rows <= rows.len(),
        sums: [Sum::default(); 2],
    };
    let mut kinds = Vec::with_capacity(rows.len());
    for (index, row) in rows.iter().enumerate() {
        let previous = index.checked_sub(1).map(|previous| rows[previous]);
        let kind = judge.kind_of(row, previous, rows.get(index + 1).copied());
        judge.count(row, kind);
        kinds.push(kind);
    }
    kinds
}

/// Whether a row above the headings would pass for an item below them.
pub fn looks_like_item(list: &List<Column>, row: &Row) -> bool {
    has_stock_number(list, row)
        || is_identified(list, row) && fit::quantity(list.cell(row, Column::QUANTITY)) >= Fit::Good
}

/// The quantities of the items so far.
#[derive(Clone, Copy, Default)]
struct Sum {
    items: usize,
    quantity: u64,
}

struct Judge<'a> {
    list: &'a List<Column>,
    /// Whether rows of a single cell are the exception.
    has_sections: bool,
    /// Since the last total, and since the headings.
    sums: [Sum; 2],
}

impl Judge<'_> {
    fn kind_of(&self, row: &Row, previous: Option<&Row>, next: Option<&Row>) -> Kind {
        let list = self.list;
        if has_stock_number(list, row) || !list.cell(row, Column::DataHeader).is_empty() {
            return Kind::Item;
        }
        let has_quantity = fit::quantity(list.cell(row, Column::QUANTITY)) > Fit::No;
        let is_footer = |cell: &str| is_stamp(cell) || !cell.contains(char::is_alphanumeric);
        let follows_gap = previous.is_some_and(|previous| previous.number + 1 < row.number);
        let ends_run = next.is_none_or(|next| row.number + 1 < next.number || is_lone(list, next));
        let ends_list = || list.filled(row).all(is_footer) || list.filled(row).any(is_sign_off);

        if list.filled(row).any(is_page_mark) || !has_quantity && ends_list() {
            Kind::Footer
        } else if self.is_total(row) {
            Kind::Total
        } else if self.is_passengers(row) {
            Kind::Passengers
        } else if continues_item(list, row) {
            Kind::Item
        } else if !is_identified(list, row) {
            let is_figures = list.filled(row).all(is_figure);
            match has_quantity {
                true if is_figures && ends_run && self.is_sum(row) => Kind::UnlabelledTotal,
                true if !(is_figures && follows_gap && next.is_none()) => Kind::Item,
                _ => Kind::Other,
            }
        } else if has_quantity || next.is_some_and(|next| continues_item(list, next)) {
            Kind::Item
        } else if is_lone(list, row) {
            self.kind_of_lone(row, follows_gap, next.is_none())
        } else if follows_gap
            && list.has(Role::Counts)
            && !list.filled(row).any(has_digit)
            && !self.has_unit(row)
        {
            // Such as the lines for signatures.
            Kind::Other
        } else {
            Kind::Item
        }
    }

    fn kind_of_lone(&self, row: &Row, follows_gap: bool, is_last: bool) -> Kind {
        let text = self.list.filled(row).next().unwrap_or_default();
        let is_decorated = ["# ", "--", "==", "**", "__", "//"]
            .iter()
            .any(|mark| text.starts_with(mark))
            || text.ends_with(':')
            || text.starts_with('[') && text.ends_with(']');
        let is_sentence = text.ends_with('.') || row.cells.len() == 1 && text.contains(' ');
        match is_last {
            _ if is_decorated => Kind::Section,
            _ if !self.has_sections => Kind::Item,
            false => Kind::Section,
            true if follows_gap || is_sentence => Kind::Other,
            true => Kind::Item,
        }
    }

    fn has_unit(&self, row: &Row) -> bool {
        fit::unit(self.list.cell(row, Column::UNIT)) >= Fit::Good
    }

    fn is_total(&self, row: &Row) -> bool {
        let name = self.list.cell(row, Column::NAME);
        if is_total_label(name) {
            // `WRENCH SET, TOTAL` with a unit is an item, and `Total` with one is not.
            return !self.has_unit(row) || words(name).len() <= 2;
        }
        let names_nothing = is_blank(name) || name.starts_with(|c: char| c.is_ascii_digit());
        names_nothing && self.list.filled(row).any(is_total_label)
    }

    fn is_sum(&self, row: &Row) -> bool {
        self.sums
            .iter()
            .any(|sum| sum.items > 1 && Some(sum.quantity) == self.quantity(row))
    }

    /// A load plan counts people as it counts cargo. A `PASSENGER VAN` is cargo.
    fn is_passengers(&self, row: &Row) -> bool {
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
        let name = self.list.cell(row, Column::NAME);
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
        self.list.filled(row).any(is_pax)
            || PEOPLE.iter().any(|word| mentions(name, word)) && names_people()
    }

    fn quantity(&self, row: &Row) -> Option<u64> {
        self.list
            .cell(row, Column::QUANTITY)
            .replace(',', "")
            .parse::<u32>()
            .ok()
            .map(u64::from)
    }

    fn count(&mut self, row: &Row, kind: Kind) {
        match kind {
            Kind::Item => {
                let quantity = self.quantity(row).unwrap_or(0);
                for sum in &mut self.sums {
                    sum.items += 1;
                    sum.quantity += quantity;
                }
            }
            Kind::Total | Kind::UnlabelledTotal | Kind::Section => self.sums[0] = Sum::default(),
            Kind::Footer | Kind::Passengers | Kind::Other => {}
        }
    }
}

fn is_lone(list: &List<Column>, row: &Row) -> bool {
    list.filled(row).nth(1).is_none()
}

fn has_stock_number(list: &List<Column>, row: &Row) -> bool {
    let nsn = list.cell(row, Column::NSN);
    is_plain_nsn(nsn) || nsn == NO_NSN
}

/// Whether the row says which item it is about.
fn is_identified(list: &List<Column>, row: &Row) -> bool {
    list.meanings().any(|meaning| {
        meaning.field().role == Role::Identifies && !is_blank(list.cell(row, meaning))
    })
}

/// A lot or serial number under its item needs nothing else, and nor does a stock number with its label.
fn continues_item(list: &List<Column>, row: &Row) -> bool {
    let is_number = |meaning| match fit::serial(list.cell(row, meaning)) {
        _ if is_blank(list.cell(row, meaning)) => false,
        Fit::Poor => !is_lone(list, row) || !list.cell(row, meaning).contains(' '),
        fit => fit > Fit::No,
    };
    let name = list.cell(row, Column::NAME);
    let is_labelled = || {
        labelled_nsn(name).is_some()
            || split_serials(name).is_some_and(|(before, _)| before.is_empty())
    };
    [Column::Serial, Column::Vin, Column::Lot]
        .into_iter()
        .any(is_number)
        && !is_identified(list, row)
        || is_lone(list, row) && is_labelled()
}
