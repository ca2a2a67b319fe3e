//! How one packing list writes its cells, which only its headings or all its rows can tell.

use std::collections::HashSet;

use super::fields::GOODS;
use super::fields::PackingColumn::{self, Case, CaseCount, Pallet, PerCase};
use super::kinds::other_kind;
use super::marks::{self, level_named_by};
use super::values::Cells;
use crate::ascii::is_digits;
use crate::import::boilerplate::mentions;
use crate::import::cells::words;
use crate::import::columns::Layout;
use crate::import::items::{ListRows, MergedRows};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::Table;

/// What holds for all the rows of one list.
pub struct Habits {
    pub has_ranges: bool,
    pub has_lines: bool,
    /// Lots or serial numbers, for each of which a pack has a row.
    pub has_lots: bool,
    /// The heading says that a row's quantity is that of all its cases.
    pub has_totals: bool,
    pub merged_quantities: MergedRows,
    pub merged_counts: MergedRows,
}

impl Habits {
    pub fn of(
        table: &Table,
        layout: &Layout<PackingColumn>,
        ListRows { list, rows }: &ListRows<'_, PackingColumn>,
        notes: &mut Notes,
    ) -> Self {
        let all = rows.iter().map(|&(row, _)| Cells { list, row });
        let goods = all.filter(|&cells| other_kind(cells).is_none());
        let quantity = list.column(PackingColumn::QUANTITY);
        notes.row = None;
        note_possible_counts(layout, goods.clone(), notes);
        Self {
            has_ranges: marks::has_ranges(
                goods.clone().map(|row| (row.get(Pallet), row.get(Case))),
            ),
            has_lines: has_line_numbers(layout, goods, notes),
            has_lots: (0..layout.width()).any(|column| names_lots(layout.heading(column))),
            has_totals: quantity.is_some_and(|column| mentions(layout.heading(column), "TOTAL")),
            merged_quantities: MergedRows::of(table, quantity),
            merged_counts: MergedRows::of(table, list.column(CaseCount)),
        }
    }
}

/// `Cartons` of 1, 2 and 3 may be how many there are, and so may a `Case qty`.
fn note_possible_counts<'a>(
    layout: &Layout<PackingColumn>,
    mut rows: impl Iterator<Item = Cells<'a>> + Clone,
    notes: &mut Notes,
) {
    let Some(Cells { list, .. }) = rows.clone().next() else {
        return;
    };
    let starts_with_level = |column: &usize| {
        let words = words(layout.heading(*column));
        words
            .first()
            .and_then(|word| level_named_by(word))
            .is_some()
    };
    let is_plural = |column: &usize| layout.heading(*column).ends_with(['s', 'S']);
    let doubtful = match (list.column(Case), list.column(PerCase)) {
        _ if list.column(CaseCount).is_some() => None,
        (Some(case), None) if rows.all(|row| is_digits(row.get(Case))) => {
            Some(case).filter(is_plural)
        }
        (None, per_case) => per_case.filter(starts_with_level),
        _ => None,
    };
    if let Some(column) = doubtful.filter(|&column| !layout.is_pinned(column)) {
        let message = format!(
            "{} may be how many cases a row has. If it is, choose it as Number of cases.",
            layout.name_of(column)
        );
        notes.add(NoteKind::Warning, message);
    }
}

fn names_lots(heading: &str) -> bool {
    let is_lot = |word: &String| ["LOT", "SERIAL", "BATCH", "SN", "UID"].contains(&word.as_str());
    words(heading).iter().any(is_lot)
}

/// A column that counts 1, 2, 3 beside stock numbers that come again only numbers the rows.
fn has_line_numbers<'a>(
    layout: &Layout<PackingColumn>,
    mut rows: impl Iterator<Item = Cells<'a>> + Clone,
    notes: &mut Notes,
) -> bool {
    let first = rows.clone().next();
    let Some(column) = first.and_then(|row| row.list.column(PackingColumn::LINE)) else {
        return false;
    };
    let counts_rows = (1_usize..)
        .zip(rows.clone())
        .all(|(number, row)| row.get(PackingColumn::LINE) == number.to_string());
    let mut seen = HashSet::new();
    let repeats_goods =
        rows.any(|row| !seen.insert(GOODS.map(|column| row.get(column))[1..].to_vec()));
    let is_settled = mentions(layout.heading(column), "CLIN") || layout.is_pinned(column);
    if is_settled || !counts_rows || !repeats_goods {
        return true;
    }
    let message = format!(
        "{} only counts the rows, so it is not taken for the contract's lines. If it is, choose \
         it as Line.",
        layout.name_of(column)
    );
    notes.add(NoteKind::Warning, message);
    false
}
