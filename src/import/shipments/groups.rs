//! Sorting the rows of a packing list into their containers.

use std::collections::HashMap;

use crate::import::items::Item;
use crate::jdtav::Record;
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

impl Group {
    /// Keeps a value, unless an earlier row has said the same.
    pub fn note_value(&mut self, value: GivenValue) {
        let mut given = self
            .values
            .iter()
            .filter(|given| given.field == value.field);
        // Two that differ are enough to tell that the rows disagree.
        if given.clone().count() < 2 && given.all(|given| given.value != value.value) {
            self.values.push(value);
        }
    }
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
    /// The group of the row above, while none of its items has come.
    pub fn being_announced(&self) -> Option<usize> {
        self.current.filter(|&index| !self.all[index].has_rows)
    }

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
