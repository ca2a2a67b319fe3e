//! From a table to the shipments of a work list: a row for each vehicle, or rows of items for each
//! container.

mod captions;
mod containers;
mod defaults;
mod fields;
mod groups;
mod packing_rows;
mod values;
mod vehicles;

use std::collections::HashSet;
use std::sync::Arc;

pub use fields::{ContainerColumn, VehicleColumn};

use super::cells::has_digit;
use super::columns::{ColumnMeaning, Layout};
use super::notes::{NoteKind, Notes};
use super::table::{Row, Table};
use super::{Import, Imported, ItemColumn, ListKind, has_headings};
use crate::jdtav::format::without_separators;
use crate::jdtav::{RecordField, SummaryField, SummaryKind};
use crate::prose::grouped;
use crate::work_list::{MAX_SHIPMENTS, RowField, WorkRow};

/// What marks a row as a vehicle of its own.
const VEHICLE_MARKS: [VehicleColumn; 3] = [
    VehicleColumn::of(SummaryField::Bumper),
    VehicleColumn::of(SummaryField::Sun),
    VehicleColumn::of(SummaryField::Uln),
];
/// What marks a row as belonging to one container among several.
const CONTAINER_MARKS: [ContainerColumn; 2] = [
    ContainerColumn::Shipment(RowField::Container),
    ContainerColumn::Shipment(RowField::Summary(SummaryField::Tcn)),
];

/// For a table that is being read as the items of one shipment: the form of the several that it
/// really lists, if it does.
pub(super) fn notice_several(
    table: &Table,
    layout: &Layout<ItemColumn>,
    notes: &mut Notes,
) -> Option<SummaryKind> {
    // Spare parts may each be for some bumper number, but come in other numbers than one.
    let is_several = |row: &Row| {
        let mut quantities = layout
            .lists
            .iter()
            .map(|list| list.cell(row, ItemColumn::QUANTITY));
        quantities.any(|cell| cell.parse::<u32>().is_ok_and(|count| count > 1))
    };
    let are_parts = || {
        !layout.has(ItemColumn::Field(RecordField::Tcn))
            && layout
                .rows(table)
                .filter(|row| is_several(row))
                .nth(1)
                .is_some()
    };
    let vehicles = several_values(table, layout, &VEHICLE_MARKS).filter(|_| !are_parts());
    let containers = || {
        several_values(table, layout, &CONTAINER_MARKS)
            .or_else(|| several_iso_numbers(table, layout))
    };
    let (form, what, evidence) = match vehicles {
        Some(evidence) => (SummaryKind::UnitMovement, "vehicles", evidence),
        None => {
            let evidence = containers().or_else(|| captions::several(table))?;
            (SummaryKind::Sustainment, "containers", evidence)
        }
    };
    let message = format!(
        "This lists several {what} ({evidence}), and all would go on one tag. A work list gives \
         each its own."
    );
    notes.add(NoteKind::Warning, message);
    Some(form)
}

/// The first of `marks` that heads a column with different values, in words.
fn several_values<M: ColumnMeaning>(
    table: &Table,
    layout: &Layout<ItemColumn>,
    marks: &[M],
) -> Option<String> {
    let named: Vec<Option<M>> = (0..layout.width())
        .map(|column| M::schema().plainly_named_by(layout.heading(column)))
        .collect();
    marks.iter().find_map(|&mark| {
        let column = named.iter().position(|&other| other == Some(mark))?;
        let cells = layout.rows(table).map(|row| row.cell(column));
        let values = cells
            .filter(|cell| has_digit(cell) && !captions::is_label(cell))
            .map(|cell| {
                captions::iso_number_in(cell)
                    .unwrap_or_else(|| without_separators(cell).to_uppercase())
            });
        several_of(values, layout, column)
    })
}

/// The same for a column that is not used and holds containers' numbers, whatever its heading.
fn several_iso_numbers(table: &Table, layout: &Layout<ItemColumn>) -> Option<String> {
    let mut unused = (0..layout.width()).filter(|&column| layout.at(column).is_none());
    unused.find_map(|column| {
        let cells = layout.rows(table).map(|row| row.cell(column));
        let short = cells.filter(|cell| (11..=16).contains(&cell.len()));
        several_of(short.filter_map(captions::iso_number_in), layout, column)
    })
}

fn several_of(
    values: impl Iterator<Item = String>,
    layout: &Layout<ItemColumn>,
    column: usize,
) -> Option<String> {
    let count = values.collect::<HashSet<_>>().len();
    (count > 1).then(|| format!("{} values under {}", grouped(count), layout.name_of(column)))
}

/// The form of the shipments on each of a file's sheets that plainly lists some.
pub fn forms_in(import: &Import) -> Vec<SummaryKind> {
    fn is_typical<K: ListKind>(table: &Table) -> bool {
        !table.is_hidden && K::is_typical(&K::guess(table))
    }
    let tables = import.sheets().map_or(&[][..], |sheets| sheets.tables());
    let form_of = |table: &Table| {
        if is_typical::<VehicleColumn>(table) {
            Some(SummaryKind::UnitMovement)
        } else if is_typical::<ContainerColumn>(table) || captions::several(table).is_some() {
            Some(SummaryKind::Sustainment)
        } else {
            None
        }
    };
    tables.iter().filter_map(form_of).collect()
}

/// Whether text from a spreadsheet starts with a list's headings, and so is more than some cells.
pub fn has_list_headings(text: &str) -> bool {
    has_headings::<VehicleColumn>(text) || has_headings::<ContainerColumn>(text)
}

/// Whether there are too many for a work list, which is then noted.
fn is_too_many(shipments: usize, notes: &mut Notes) -> bool {
    if shipments > MAX_SHIPMENTS {
        notes.row = None;
        let limit = grouped(MAX_SHIPMENTS);
        let message = format!("It has more than {limit} shipments. Split it.");
        notes.add(NoteKind::Warning, message);
    }
    shipments > MAX_SHIPMENTS
}

fn imported(rows: Vec<WorkRow>) -> Imported {
    Imported {
        rows: rows.into_iter().map(Arc::new).collect(),
        ..Imported::default()
    }
}
