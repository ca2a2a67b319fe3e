//! Sorting the rows of a packing list into their containers.

use std::collections::{HashMap, HashSet};

use crate::import::boilerplate::{is_total_label, mentions};
use crate::import::cells::is_figure;
use crate::import::items::Item;
use crate::import::items::rows::ends_list;
use crate::import::table::{Row, Table};
use crate::jdtav::Record;
use crate::jdtav::format::{Format, iso_6346_check_digit};
use crate::prose::grouped;
use crate::work_list::RowField;

/// What a row says of the shipment that it belongs to. Either part may be blank.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub container: String,
    pub tcn: String,
}

impl Marks {
    pub fn is_blank(&self) -> bool {
        self.container.is_empty() && self.tcn.is_empty()
    }

    /// From a line of its own, such as `Container MSCU 123456-5, lead TCN W81…`.
    pub fn in_caption(row: &Row) -> Self {
        const MAX_CELLS: usize = 4;
        const MAX_LEN: usize = 200;
        let mut marks = Self::default();
        let is_item = |cell: &str| is_figure(cell) || is_total_label(cell) || cell.len() > MAX_LEN;
        if row.filled().nth(MAX_CELLS).is_some() || row.filled().any(is_item) {
            return marks;
        }
        let text = row.text().to_ascii_uppercase();
        let words: Vec<&str> = text
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '$')
            .filter(|word| !word.is_empty())
            .collect();
        let is_iso_number = |number: &String| {
            iso_6346_check_digit(number).is_some() && number.as_bytes()[3] == b'U'
        };
        // It is painted in up to three parts.
        let mut runs = (1..=3).flat_map(|parts| words.windows(parts).map(<[&str]>::concat));
        marks.container = runs.find(is_iso_number).unwrap_or_default();
        if mentions(&text, "TCN") {
            let tcn = words.iter().find(|word| Format::Tcn.accepts(word));
            marks.tcn = tcn.copied().unwrap_or_default().to_owned();
        }
        marks
    }

    fn shares_with(&self, other: &Self) -> bool {
        let shares = |one: &str, other: &str| !one.is_empty() && one == other;
        shares(&self.container, &other.container) || shares(&self.tcn, &other.tcn)
    }

    /// Whether both could be of one shipment.
    fn agree_with(&self, other: &Self) -> bool {
        let agree = |one: &str, other: &str| one.is_empty() || other.is_empty() || one == other;
        agree(&self.container, &other.container) && agree(&self.tcn, &other.tcn)
    }
}

/// Whether a cell that stands where a container's number should is a total's or a footer's label.
pub fn is_label(cell: &str) -> bool {
    is_total_label(cell) || cell.contains(' ') && ends_list([cell].into_iter())
}

/// In words, if the table has lines of their own for several containers.
pub fn several_captions(table: &Table) -> Option<String> {
    let is_short = |row: &&Row| row.filled().nth(2).is_none();
    let numbers = table.rows.iter().filter(is_short).map(Marks::in_caption);
    let numbers: HashSet<String> = numbers
        .map(|marks| marks.container)
        .filter(|number| !number.is_empty())
        .collect();
    (numbers.len() > 1).then(|| format!("{} container numbers", grouped(numbers.len())))
}

/// A value that a row gives its whole shipment.
pub struct GivenValue {
    pub field: RowField,
    pub value: String,
    pub row_number: usize,
}

/// The rows of one container.
#[derive(Default)]
pub struct Group {
    pub marks: Marks,
    pub first_row: usize,
    /// It has a row to itself, so it is a shipment even without items.
    pub is_announced: bool,
    /// Whether a row has come that may be an item.
    pub has_rows: bool,
    pub values: Vec<GivenValue>,
    pub items: Vec<Item>,
    pub data_items: Vec<Record>,
}

/// The containers of a table, in the order of their first appearance.
#[derive(Default)]
pub struct Groups {
    pub all: Vec<Group>,
    /// The groups that have each container number or TCN.
    by_mark: HashMap<String, Vec<usize>>,
    /// The group of the row above.
    current: Option<usize>,
}

impl Groups {
    /// The index of the group that a row belongs to. One without marks belongs with the row above.
    pub fn place(&mut self, marks: Marks, row_number: usize) -> usize {
        let agrees = |&index: &usize| self.all[index].marks.agree_with(&marks);
        let earlier = [&marks.container, &marks.tcn]
            .into_iter()
            .filter_map(|mark| self.by_mark.get(mark))
            .flatten()
            .copied()
            .find(agrees);
        // A container and its TCN may each have a line above the items.
        let goes_on = |&index: &usize| {
            let group = &self.all[index];
            marks.is_blank() || !group.has_rows || group.marks.shares_with(&marks)
        };
        let current = self.current.filter(agrees).filter(goes_on);
        let index = current.or(earlier).unwrap_or(self.all.len());
        if index == self.all.len() {
            self.all.push(Group {
                first_row: row_number,
                ..Group::default()
            });
        }
        let known = &mut self.all[index].marks;
        for (known, given) in [
            (&mut known.container, marks.container),
            (&mut known.tcn, marks.tcn),
        ] {
            if known.is_empty() && !given.is_empty() {
                known.clone_from(&given);
                self.by_mark.entry(given).or_default().push(index);
            }
        }
        *self.current.insert(index)
    }
}
