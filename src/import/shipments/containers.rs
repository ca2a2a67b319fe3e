//! A packing list whose rows are the items of several containers.

use std::collections::HashMap;

use super::fields::{self, ContainerColumn};
use super::groups::{self, GivenValue, Group, Groups, Marks};
use super::{CONTAINER_MARKS, imported, is_too_many, values};
use crate::import::cells::is_blank;
use crate::import::columns::{ColumnMeaning, Layout, ListColumns, ValueFit};
use crate::import::items::rows::looks_like_item;
use crate::import::items::{self, ItemCollector, ListRows, fit, report};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table};
use crate::import::{Imported, ItemColumn, ListKind};
use crate::jdtav::{RecordField, Shipment, SummaryField, SummaryKind};
use crate::prose::quoted;
use crate::work_list::{MAX_SHIPMENTS, RowField, WorkRow};

const FORM: SummaryKind = SummaryKind::Sustainment;
const LEAD_TCN: RowField = RowField::Summary(SummaryField::Tcn);
const ITEM_TCN: ContainerColumn = ContainerColumn::Item(ItemColumn::Field(RecordField::Tcn));

impl ListKind for ContainerColumn {
    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool {
        Self::is_typical(layout) || items::has_items(table, &layout.narrowed(Self::item))
    }

    fn is_typical(layout: &Layout<Self>) -> bool {
        CONTAINER_MARKS.iter().any(|&mark| layout.has(mark))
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
        let mut reader = PackingList::new(table, layout, defaults, notes);
        items::for_each_section(table, layout, notes, |layout, notes| {
            reader.read_section(table, layout, notes)
        });
        let mut groups = reader.groups.all;
        if is_too_many(groups.len(), notes) || reader.collector.is_overfull(notes) {
            return Imported::default();
        }
        for (item, group) in reader.collector.items.into_iter().zip(reader.group_of_item) {
            groups[group].items.push(item);
        }
        groups.retain(|group| {
            group.is_announced || !group.items.is_empty() || !group.data_items.is_empty()
        });
        let rows = groups
            .into_iter()
            .map(|group| shipment(group, defaults, notes));
        imported(rows.collect())
    }
}

/// Reads a table's rows into items, and remembers the container of each.
struct PackingList<'a> {
    collector: ItemCollector<'a>,
    groups: Groups,
    /// For each of the collector's items.
    group_of_item: Vec<usize>,
    /// The column that gives the lead TCN.
    tcn_column: ContainerColumn,
}

impl<'a> PackingList<'a> {
    /// Takes in the titles, which may name the first container.
    fn new(
        table: &'a Table,
        layout: &Layout<ContainerColumn>,
        defaults: &Shipment,
        notes: &mut Notes,
    ) -> Self {
        let mut reader = Self {
            collector: ItemCollector::new(table, defaults),
            groups: Groups::default(),
            group_of_item: Vec::new(),
            tcn_column: ContainerColumn::Shipment(LEAD_TCN),
        };
        report::titles(
            table,
            &layout.narrowed(ContainerColumn::item),
            notes,
            looks_like_item,
        );
        if ContainerColumn::is_typical(layout) {
            return reader;
        }
        for row in &table.rows[..layout.heading_rows().start] {
            reader.take_caption(row, notes);
        }
        let has_captions = table
            .rows
            .iter()
            .any(|row| !Marks::in_caption(row).is_blank());
        if !has_captions && layout.has(ITEM_TCN) {
            reader.tcn_column = ITEM_TCN;
            notes.row = None;
            let message = "No column gives a container or a lead TCN, so each TCN is a shipment.";
            notes.add(NoteKind::Warning, message);
        }
        reader
    }

    /// Says whether `row` was a line of its own that names a container or its TCN.
    fn take_caption(&mut self, row: &Row, notes: &mut Notes) -> bool {
        let marks = Marks::in_caption(row);
        if marks.is_blank() {
            return false;
        }
        notes.row = Some(row.number);
        notes.add(
            NoteKind::Changed,
            "Read as naming the container of the rows below.",
        );
        self.groups.place(marks, row.number);
        true
    }

    fn read_section(&mut self, table: &Table, layout: &Layout<ContainerColumn>, notes: &mut Notes) {
        let of_items = layout.narrowed(ContainerColumn::item);
        report::missing_quantities(&of_items, notes);
        let has_captions = !ContainerColumn::is_typical(layout);
        for (own, item_list) in items::lists(table, layout, notes)
            .into_iter()
            .zip(&of_items.lists)
        {
            let mut group_of_row = HashMap::new();
            let mut rows = Vec::new();
            for (row, shift) in own.rows {
                if self.groups.all.len() > MAX_SHIPMENTS {
                    return;
                }
                if has_captions && self.take_caption(row, notes) {
                    continue;
                }
                if let Some(group) = self.place(own.list, row, notes) {
                    group_of_row.insert(row.number, group);
                    rows.push((row, shift));
                }
            }
            let list = ListRows {
                list: item_list,
                rows,
            };
            self.collector.read_list(&of_items, &list, notes);
            let new_items = &self.collector.items[self.group_of_item.len()..];
            self.group_of_item
                .extend(new_items.iter().map(|item| group_of_row[&item.row_number]));
            for (row_number, record) in self.collector.data_items.drain(..) {
                self.groups.all[group_of_row[&row_number]]
                    .data_items
                    .push(record);
            }
        }
    }

    /// The group of a row that may be an item. `None` for one that only announces a container.
    fn place(
        &mut self,
        list: &ListColumns<ContainerColumn>,
        row: &Row,
        notes: &mut Notes,
    ) -> Option<usize> {
        notes.row = Some(row.number);
        let says_more = list
            .meanings()
            .any(|meaning| meaning.item().is_some() && !is_blank(list.cell(row, meaning)));
        // A section's title or a footer may well stand in the first column.
        let mut mark = |column, field, fit: fn(&str) -> ValueFit| {
            let cell = list.cell(row, column);
            let is_mark = !groups::is_label(cell) && (says_more || fit(cell) >= ValueFit::Good);
            let cell = if is_mark { cell } else { "" };
            // The items' own TCNs are reported when the items are read.
            let mut unheard = Notes::default();
            let notes = if column == ITEM_TCN {
                &mut unheard
            } else {
                &mut *notes
            };
            values::read(FORM, field, cell, notes).unwrap_or_default()
        };
        let container = ContainerColumn::Shipment(RowField::Container);
        let marks = Marks {
            container: mark(container, RowField::Container, fields::container),
            tcn: mark(self.tcn_column, LEAD_TCN, fit::tcn),
        };
        let is_announcement = !says_more && !marks.is_blank();
        let index = self.groups.place(marks, row.number);
        let group = &mut self.groups.all[index];
        group.is_announced |= is_announcement;
        group.has_rows = true;
        if says_more || is_announcement {
            note_values(list, row, group, notes);
        }
        (!is_announcement).then_some(index)
    }
}

/// Keeps what a row says of its whole shipment, unless an earlier row has said the same.
fn note_values(
    list: &ListColumns<ContainerColumn>,
    row: &Row,
    group: &mut Group,
    notes: &mut Notes,
) {
    for meaning in list
        .meanings()
        .filter(|meaning| !CONTAINER_MARKS.contains(meaning))
    {
        let ContainerColumn::Shipment(field) = meaning else {
            continue;
        };
        let Some(value) = values::read(FORM, field, list.cell(row, meaning), notes) else {
            continue;
        };
        let mut given = group.values.iter().filter(|given| given.field == field);
        // Two that differ are enough to tell that the rows disagree.
        if given.clone().count() < 2 && given.all(|given| given.value != value) {
            let row_number = row.number;
            group.values.push(GivenValue {
                field,
                value,
                row_number,
            });
        }
    }
}

fn shipment(mut group: Group, defaults: &Shipment, notes: &mut Notes) -> WorkRow {
    let mut row = WorkRow::new(defaults.clone(), String::new());
    set_values(&mut row, &group.values, notes);
    notes.row = Some(group.first_row);
    if group.marks.is_blank() {
        let message = "No container or lead TCN is given here or above, so these rows are one \
                       shipment.";
        notes.add(NoteKind::Warning, message);
    }
    let mut own_tcns = group
        .items
        .iter()
        .map(|item| item.record.get(RecordField::Tcn));
    let first = own_tcns.next().unwrap_or_default();
    if group.marks.tcn.is_empty()
        && !first.is_empty()
        && own_tcns.all(|tcn| tcn == first || tcn.is_empty())
    {
        notes.add(
            NoteKind::Changed,
            "The one TCN that its items have is taken as the lead TCN.",
        );
        group.marks.tcn = first.to_owned();
    }
    for (field, mark) in [
        (LEAD_TCN, &group.marks.tcn),
        (RowField::Container, &group.marks.container),
    ] {
        if !mark.is_empty() {
            row.set(field, mark);
        }
    }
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
