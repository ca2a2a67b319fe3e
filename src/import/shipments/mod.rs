//! From a table to the shipments of a work list: a row for each vehicle, or rows of items for each
//! container.

mod containers;
mod fields;
mod groups;
mod values;
mod vehicles;

use std::collections::HashSet;
use std::sync::Arc;

pub use fields::{ContainerColumn, VehicleColumn};

use super::cells::has_digit;
use super::columns::{ColumnMeaning, Layout};
use super::notes::{NoteKind, Notes};
use super::table::{Row, Table};
use super::{Import, Imported, ItemColumn, ListKind};
use crate::jdtav::format::without_separators;
use crate::jdtav::{SummaryField, SummaryKind};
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
    let vehicles = several_values(table, layout, &VEHICLE_MARKS);
    let containers = || several_values(table, layout, &CONTAINER_MARKS);
    let (form, what, evidence) = match vehicles {
        Some(evidence) => (SummaryKind::UnitMovement, "vehicles", evidence),
        None => {
            let evidence = containers().or_else(|| groups::several_captions(table))?;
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
        let values: HashSet<String> = cells
            .filter(|cell| has_digit(cell) && !groups::is_label(cell))
            .map(|cell| without_separators(cell).to_uppercase())
            .collect();
        let count = grouped(values.len());
        (values.len() > 1).then(|| format!("{count} values under {}", layout.name_of(column)))
    })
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
        } else if is_typical::<ContainerColumn>(table) || groups::several_captions(table).is_some()
        {
            Some(SummaryKind::Sustainment)
        } else {
            None
        }
    };
    tables.iter().filter_map(form_of).collect()
}

/// Whether text from a spreadsheet starts with a list's headings, and so is more than some cells.
pub fn has_list_headings(text: &str) -> bool {
    const SEARCHED_LINES: usize = 10;
    text.lines().take(SEARCHED_LINES).any(|line| {
        let row = Row::new(0, line.split('\t'));
        Layout::<VehicleColumn>::fields_named(&row) > 1
            || Layout::<ContainerColumn>::fields_named(&row) > 1
    })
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
