//! A packing list whose rows are the items of several containers.

use std::collections::HashSet;

use super::fields::ContainerColumn;
use super::groups::{GivenValue, Group};
use super::packing_rows::{PackingRows, has_mark_column};
use super::{defaults, imported, is_too_many};
use crate::import::columns::{ColumnMeaning, Layout};
use crate::import::items;
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::Table;
use crate::import::{Imported, ListKind};
use crate::jdtav::{RecordField, Shipment};
use crate::prose::quoted;
use crate::work_list::{RowField, WorkRow};

impl ListKind for ContainerColumn {
    type Base = Shipment;

    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool {
        Self::is_typical(layout) || items::has_items(table, &layout.narrowed(Self::item))
    }

    fn is_typical(layout: &Layout<Self>) -> bool {
        has_mark_column(layout)
    }

    fn read(
        table: &Table,
        layout: &Layout<Self>,
        defaults: &Shipment,
        notes: &mut Notes,
    ) -> Imported {
        if !layout.identifies_rows() {
            let message = "No column holds containers, item names or stock numbers. Choose the \
                           columns that do, or give them the headings Container and Item name.";
            notes.add(NoteKind::Warning, message);
            return Imported::default();
        }
        let mut reader = PackingRows::new(table, defaults);
        let defaults = &reader.read_titles(table, layout, defaults, notes);
        items::for_each_section(table, layout, notes, |layout, notes| {
            reader.read_section(table, layout, notes)
        });
        let groups = reader.into_groups(notes);
        if is_too_many(groups.len(), notes) {
            return Imported::default();
        }
        note_repeated_serials(&groups, notes);
        let rows = groups
            .into_iter()
            .map(|group| shipment(group, defaults, notes));
        imported(rows.collect())
    }
}

/// Those that are repeated within one container are noted when its items are counted.
fn note_repeated_serials(groups: &[Group], notes: &mut Notes) {
    let mut earlier = HashSet::new();
    for group in groups {
        let numbered = group
            .items
            .iter()
            .filter(|item| !item.serial.is_empty() && !item.serial_may_be_lot);
        for item in numbered
            .clone()
            .filter(|item| earlier.contains(&[&item.name, &item.serial]))
        {
            notes.row = Some(item.row_number);
            let message = format!(
                "Serial number {} is in another container too.",
                quoted(&item.serial)
            );
            notes.add(NoteKind::Fault, message);
        }
        earlier.extend(numbered.map(|item| [&item.name, &item.serial]));
    }
}

/// The group's own, or else the one that its first item has and no other contradicts.
fn lead_tcn(group: &Group, notes: &mut Notes) -> String {
    let mut tcns = group
        .items
        .iter()
        .map(|item| item.record.get(RecordField::Tcn));
    let first = tcns.next().unwrap_or_default();
    if !group.marks.tcn.is_empty()
        || first.is_empty()
        || tcns.any(|tcn| tcn != first && !tcn.is_empty())
    {
        return group.marks.tcn.clone();
    }
    notes.add(
        NoteKind::Changed,
        "The one TCN that its items have is taken as the lead TCN.",
    );
    first.to_owned()
}

fn shipment(mut group: Group, defaults: &Shipment, notes: &mut Notes) -> WorkRow {
    notes.row = Some(group.first_row);
    if group.marks.is_blank() {
        let message = "No container or lead TCN is given here or above, so these rows are one \
                       shipment. If a column tells the shipments apart, choose it as Container.";
        notes.add(NoteKind::Warning, message);
    }
    let mut row = defaults::new_row(defaults, &lead_tcn(&group, notes), notes);
    if !group.marks.container.is_empty() {
        row.set(RowField::Container, &group.marks.container);
    }
    set_values(&mut row, &group.values, notes);
    let shipment = row.shipment_mut();
    for item in &mut group.items {
        if item.record.get(RecordField::Tcn).is_empty() && !shipment.tcn().is_empty() {
            notes.row = Some(item.row_number);
            notes.add(
                NoteKind::Changed,
                "An item without a TCN gets its container's lead TCN.",
            );
            item.record.set(RecordField::Tcn, shipment.tcn());
        }
    }
    let mut records = items::to_records(group.items, shipment, notes);
    records.append(&mut group.data_items);
    let contents = Imported {
        records,
        ..Imported::default()
    };
    contents.add_to(shipment);
    row
}

/// Where the rows of one container disagree, no value is taken, not even the default.
fn set_values(row: &mut WorkRow, values: &[GivenValue], notes: &mut Notes) {
    for (position, given) in values.iter().enumerate() {
        let field = given.field;
        let Some(earlier) = values[..position].iter().find(|other| other.field == field) else {
            row.set(field, &given.value);
            continue;
        };
        notes.row = Some(given.row_number);
        let message = format!(
            "{} is {}, but {} in row {} of the same container. Enter the right one.",
            ContainerColumn::Shipment(field).label(),
            quoted(&given.value),
            quoted(&earlier.value),
            earlier.row_number
        );
        notes.add(NoteKind::Fault, message);
        // A blank tag would mean any free one.
        let both = format!("{} or {}", earlier.value, given.value);
        row.set(field, if field == RowField::Tag { &both } else { "" });
    }
}
