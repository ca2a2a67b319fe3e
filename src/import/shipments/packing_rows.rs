//! Reading a packing list's rows into items, each in the group of its container.

use std::collections::HashMap;

use super::fields::{self, ContainerColumn};
use super::groups::{GivenValue, Group, Groups, Marks};
use super::{CONTAINER_MARKS, captions, defaults, values};
use crate::import::ItemColumn;
use crate::import::boilerplate::is_total_label;
use crate::import::cells::{is_blank, is_placeholder};
use crate::import::columns::{Layout, ListColumns, ValueFit};
use crate::import::items::rows::looks_like_item;
use crate::import::items::{self, ItemCollector, ListRows, fit, report};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table};
use crate::jdtav::format::bare_code;
use crate::jdtav::{RecordField, Shipment, SummaryField, SummaryKind};
use crate::prose::quoted;
use crate::work_list::{MAX_SHIPMENTS, RowField};

const FORM: SummaryKind = SummaryKind::Sustainment;
const CONTAINER: ContainerColumn = ContainerColumn::Shipment(RowField::Container);
const LEAD_TCN: RowField = RowField::Summary(SummaryField::Tcn);
const ITEM_TCN: ContainerColumn = ContainerColumn::Item(ItemColumn::Field(RecordField::Tcn));

/// Reads one table, from one set of headings after another.
pub struct PackingRows<'a> {
    collector: ItemCollector<'a>,
    groups: Groups,
    /// For each of the collector's items.
    group_of_item: Vec<usize>,
    /// The column that gives the lead TCN.
    tcn_column: ContainerColumn,
    follows_total: bool,
}

/// Without such a column, lines of their own may name the containers.
pub fn has_mark_column(layout: &Layout<ContainerColumn>) -> bool {
    CONTAINER_MARKS.iter().any(|&mark| layout.has(mark))
}

impl<'a> PackingRows<'a> {
    pub fn new(table: &'a Table, defaults: &Shipment) -> Self {
        Self {
            collector: ItemCollector::new(table, defaults),
            groups: Groups::default(),
            group_of_item: Vec::new(),
            tcn_column: ContainerColumn::Shipment(LEAD_TCN),
            follows_total: false,
        }
    }

    /// The titles may name the first container. Returns `defaults` with what they say before that.
    pub fn read_titles(
        &mut self,
        table: &Table,
        layout: &Layout<ContainerColumn>,
        defaults: &Shipment,
        notes: &mut Notes,
    ) -> Shipment {
        report::titles(
            table,
            &layout.narrowed(ContainerColumn::item),
            notes,
            looks_like_item,
        );
        let is_caption = |row: &Row| !has_mark_column(layout) && !captions::marks(row).is_blank();
        let titles = &table.rows[..layout.heading_rows().start];
        let (of_all, of_first) =
            titles.split_at(titles.iter().position(is_caption).unwrap_or(titles.len()));
        for row in of_first {
            self.take_caption(row, notes);
        }
        if !has_mark_column(layout) && layout.has(ITEM_TCN) && !table.rows.iter().any(is_caption) {
            self.tcn_column = ITEM_TCN;
            notes.row = None;
            let message = "No column gives a container or a lead TCN, so each TCN is a shipment.";
            notes.add(NoteKind::Warning, message);
        }
        defaults::with_titles(defaults, of_all, ContainerColumn::row_field, notes)
    }

    /// Says whether `row` was a line of its own that names a container, or says more of one that
    /// has just been named.
    fn take_caption(&mut self, row: &Row, notes: &mut Notes) -> bool {
        let marks = captions::marks(row);
        let labelled = captions::labelled::<ContainerColumn>(row);
        let index = match self.groups.being_announced() {
            _ if !marks.is_blank() => self.groups.place(marks, row.number),
            Some(index) if !labelled.is_empty() => index,
            _ => return false,
        };
        notes.row = Some(row.number);
        notes.add(
            NoteKind::Changed,
            "Read as being about the container of the rows below.",
        );
        note_values(labelled, row, &mut self.groups.all[index], notes);
        true
    }

    pub fn read_section(
        &mut self,
        table: &Table,
        layout: &Layout<ContainerColumn>,
        notes: &mut Notes,
    ) {
        let of_items = layout.narrowed(ContainerColumn::item);
        report::missing_quantities(&of_items, notes);
        values::note_ticks(
            table,
            layout,
            ContainerColumn::Shipment(SummaryField::Hazmat.into()),
            notes,
        );
        let has_captions = !has_mark_column(layout);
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
                    self.follows_total = false;
                } else if let Some(group) = self.place(own.list, row, notes) {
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

    /// Those that are shipments. Past a limit, none or too many.
    pub fn into_groups(self, notes: &mut Notes) -> Vec<Group> {
        let mut groups = self.groups.all;
        if self.collector.is_overfull(notes) {
            return Vec::new();
        }
        if groups.len() > MAX_SHIPMENTS {
            return groups;
        }
        for (item, group) in self.collector.items.into_iter().zip(self.group_of_item) {
            groups[group].items.push(item);
        }
        groups.retain(|group| {
            group.is_announced || !group.items.is_empty() || !group.data_items.is_empty()
        });
        groups
    }

    /// The group of a row that may be an item. `None` for one that only announces a container.
    fn place(
        &mut self,
        list: &ListColumns<ContainerColumn>,
        row: &Row,
        notes: &mut Notes,
    ) -> Option<usize> {
        notes.row = Some(row.number);
        let has_item = list
            .meanings()
            .any(|meaning| meaning.item().is_some() && !is_blank(list.cell(row, meaning)));
        let marks = self.marks(list, row, has_item, notes);
        let is_announcement = !has_item && !marks.is_blank();
        let is_total = row.filled().any(is_total_label);
        if self.follows_total
            && has_item
            && !is_total
            && marks.is_blank()
            && self.groups.all.len() > 1
        {
            let message = "It follows a total and names no container, so it goes into the one \
                           above. Check that.";
            notes.add(NoteKind::Warning, message);
        }
        self.follows_total = is_total || self.follows_total && !has_item && !is_announcement;
        let index = self.groups.place(marks, row.number);
        let group = &mut self.groups.all[index];
        group.is_announced |= is_announcement;
        group.has_rows = true;
        if has_item && !is_total || is_announcement {
            let cells = list
                .meanings()
                .map(|meaning| (meaning, list.cell(row, meaning)));
            note_values(cells, row, group, notes);
        }
        (!is_announcement).then_some(index)
    }

    fn marks(
        &self,
        list: &ListColumns<ContainerColumn>,
        row: &Row,
        has_item: bool,
        notes: &mut Notes,
    ) -> Marks {
        // A section's title or a footer may well stand in the first column.
        let cell = |column, fit: fn(&str) -> ValueFit| {
            let is_mark = |cell: &&str| {
                !captions::is_label(cell) && (has_item || fit(cell) >= ValueFit::Good)
            };
            Some(list.cell(row, column))
                .filter(is_mark)
                .unwrap_or_default()
        };
        let container = cell(CONTAINER, fields::container);
        let tcn = cell(self.tcn_column, fit::tcn);
        let mut marks = Marks {
            container: values::read(FORM, RowField::Container, container, notes)
                .unwrap_or_default(),
            tcn: values::read(FORM, LEAD_TCN, tcn, notes).unwrap_or_default(),
        };
        if marks.container.starts_with(|c: char| c.is_ascii_digit()) {
            let owner = list.cell(row, ContainerColumn::Owner).to_ascii_uppercase();
            marks.container.insert_str(0, &owner);
        }
        // Unlike a blank or a dash, "TBD" does not mean the container above.
        let is_word = |cell: &&str| is_placeholder(cell) && cell.contains(char::is_alphabetic);
        if let Some(word) = [container, tcn]
            .into_iter()
            .find(is_word)
            .filter(|_| marks.is_blank())
        {
            let message = format!(
                "{} names no container, so these rows are kept apart from the others.",
                quoted(word)
            );
            notes.add(NoteKind::Fault, message);
            marks.container = bare_code(word);
        }
        marks
    }
}

/// Keeps what a row's `cells` say of its whole shipment.
fn note_values<'c>(
    cells: impl IntoIterator<Item = (ContainerColumn, &'c str)>,
    row: &Row,
    group: &mut Group,
    notes: &mut Notes,
) {
    for (meaning, cell) in cells {
        if let Some(field) = meaning
            .row_field()
            .filter(|_| !CONTAINER_MARKS.contains(&meaning))
            && let Some(value) = values::read(FORM, field, cell, notes)
        {
            group.note_value(GivenValue {
                field,
                value,
                row_number: row.number,
            });
        }
    }
}
