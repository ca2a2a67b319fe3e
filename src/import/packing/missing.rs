//! Signs that a packing list has cases or pallets that were not read, and would get no tags.

use std::collections::HashSet;

use super::fields::PackingColumn;
use super::kinds::other_kind;
use super::marks::speaks_of_pallets;
use super::values::Cells;
use crate::import::cells::has_digit;
use crate::import::columns::Layout;
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table};
use crate::paperwork::consignment::Pack;
use crate::passive::level::Level;

/// For a list that has given `packs`, if they are all of one level.
pub fn note_level(
    table: &Table,
    layout: &Layout<PackingColumn>,
    packs: &[Pack],
    notes: &mut Notes,
) {
    let has = |level| packs.iter().any(|pack| pack.level == level);
    notes.row = None;
    match (has(Level::Pallet), has(Level::Case)) {
        (true, false) => note_columns(layout, layout.unexplained(), Level::Case, notes),
        (false, true) if !layout.has(PackingColumn::Pallet) => {
            let is_candidate = |&column: &usize| groups_rows(table, layout, column, packs.len());
            let named = (0..layout.width()).filter(|&column| {
                speaks_of_pallets(layout.heading(column)) && !layout.is_pinned(column)
            });
            let mut columns = Vec::from_iter(named);
            if columns.is_empty() {
                columns.extend(layout.unexplained().filter(is_candidate));
            }
            note_columns(layout, columns.into_iter(), Level::Pallet, notes);
            note_mentions(table, layout, notes);
        }
        _ => {}
    }
}

fn note_columns(
    layout: &Layout<PackingColumn>,
    columns: impl Iterator<Item = usize>,
    level: Level,
    notes: &mut Notes,
) {
    let names = Vec::from_iter(columns.map(|column| layout.name_of(column)));
    if !names.is_empty() {
        let noun = level.noun();
        let message = format!(
            "No column gives {noun}s, so there are none. If {} does, choose it as the {noun}.",
            names.join(" or ")
        );
        notes.add(NoteKind::Warning, message);
    }
}

/// Whether a column has a few numbers, each for one run of rows.
fn groups_rows(table: &Table, layout: &Layout<PackingColumn>, column: usize, cases: usize) -> bool {
    let cells = layout.rows(table).map(|row| row.cell(column));
    let mut runs = Vec::from_iter(cells.filter(|cell| has_digit(cell)));
    runs.dedup();
    (2..cases).contains(&runs.len()) && HashSet::<&&str>::from_iter(&runs).len() == runs.len()
}

/// In titles, totals and footers.
fn note_mentions(table: &Table, layout: &Layout<PackingColumn>, notes: &mut Notes) {
    let is_other = |row: &&Row| {
        let mut lists = layout.lists.iter();
        lists.all(|list| other_kind(Cells { list, row }).is_some())
    };
    let titles = &table.rows[..layout.heading_rows().start];
    for row in titles.iter().chain(layout.rows(table).filter(is_other)) {
        if row.filled().any(speaks_of_pallets) {
            notes.row = Some(row.number);
            let message = "It speaks of pallets, but no case is on one. If they are, give the \
                           list a column Pallet.";
            notes.add(NoteKind::Warning, message);
        }
    }
}
