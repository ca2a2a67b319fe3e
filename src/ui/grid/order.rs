//! The order in which a list's rows are shown. Sorting never changes the list.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::model::GridRows;

/// The column that a list is sorted by.
#[derive(Clone, Copy)]
pub struct Sort {
    pub column: usize,
    pub is_descending: bool,
}

/// The position that each row on show has in the list as it was entered.
#[derive(Default)]
pub struct RowOrder {
    sort: Option<Sort>,
    positions: Vec<usize>,
}

/// What a cell is sorted by: 9 comes before 10, both before any text, and A-9 before A-10.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SortKey {
    Number(u64),
    /// With the number that a short code ends in.
    Text(String, Option<u64>),
}

impl SortKey {
    /// `None` for a blank cell.
    fn of(text: &str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| !text.is_empty())?;
        if let Ok(number) = text.parse() {
            return Some(Self::Number(number));
        }
        // A tag's ID or a TCN only looks as if it ended in one.
        const MAX_CODE_LEN: usize = 8;
        let start =
            text.trim_end_matches(|c: char| c.is_ascii_digit() && text.len() <= MAX_CODE_LEN);
        Some(Self::Text(
            start.to_uppercase(),
            text[start.len()..].parse().ok(),
        ))
    }
}

impl Sort {
    /// Blank cells come last either way.
    fn compare(self, one: Option<&SortKey>, other: Option<&SortKey>) -> Ordering {
        match (one, other) {
            (Some(one), Some(other)) if self.is_descending => other.cmp(one),
            (Some(one), Some(other)) => one.cmp(other),
            _ => one.is_none().cmp(&other.is_none()),
        }
    }
}

impl RowOrder {
    pub fn sort(&self) -> Option<Sort> {
        self.sort
    }

    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The empty row is always last.
    pub fn position(&self, row: usize) -> usize {
        self.positions.get(row).copied().unwrap_or(row)
    }

    pub fn row_of(&self, position: usize) -> usize {
        self.positions
            .iter()
            .position(|&other| other == position)
            .unwrap_or(position)
    }

    /// Sorts up by `column`, then down, and then no longer.
    pub fn cycle(&mut self, column: usize, rows: &impl GridRows) {
        self.sort = match self.sort.filter(|sort| sort.column == column) {
            None => Some(Sort {
                column,
                is_descending: false,
            }),
            Some(Sort {
                is_descending: false,
                ..
            }) => Some(Sort {
                column,
                is_descending: true,
            }),
            Some(Sort {
                is_descending: true,
                ..
            }) => None,
        };
        self.positions.clear();
        self.follow(rows, false);
    }

    /// For rows that are about to be deleted. The others keep their order, so that the cursor
    /// comes to the row that stood next.
    pub fn remove(&mut self, rows: &BTreeSet<usize>) {
        let mut removed: Vec<usize> = rows.iter().map(|&row| self.positions[row]).collect();
        removed.sort_unstable();
        self.positions
            .retain_mut(|position| match removed.binary_search(position) {
                Ok(_) => false,
                Err(removed_before) => {
                    *position -= removed_before;
                    true
                }
            });
    }

    /// Takes in a change to the list, and says whether the rows had to be sorted anew. They are
    /// not for an edit or for a row that `is_adding` at the end, or the row would run away from the
    /// typing.
    pub fn follow(&mut self, rows: &impl GridRows, is_adding: bool) -> bool {
        let count = rows.count();
        let is_lot = |position: usize| rows.is_child(position);
        if is_adding && count == self.positions.len() + 1 {
            self.positions.push(self.positions.len());
        }
        let follows_its_item = |(row, &position): (usize, &usize)| {
            !is_lot(position) || position == 0 || row > 0 && self.positions[row - 1] + 1 == position
        };
        let still_holds = self.positions.len() == count
            && self.positions.iter().enumerate().all(follows_its_item);
        let sort = self.sort.filter(|_| !still_holds);
        if !still_holds {
            self.positions = (0..count).collect();
        }
        if let Some(sort) = sort {
            let key = |position: usize| {
                let text = rows.text(position, sort.column);
                SortKey::of(&format!("{text}{}", rows.suffix(position, sort.column)))
            };
            let items = self.positions.chunk_by(|_, &next| is_lot(next));
            let mut items: Vec<_> = items.map(|item| (key(item[0]), item)).collect();
            // Lots that follow no item stay at the top, where they can be taken for nobody's.
            let orphans = items.iter().take_while(|(_, item)| is_lot(item[0])).count();
            items[orphans..]
                .sort_by(|(one, _), (other, _)| sort.compare(one.as_ref(), other.as_ref()));
            self.positions = items
                .into_iter()
                .flat_map(|(_, item)| item)
                .copied()
                .collect();
        }
        sort.is_some()
    }
}
