//! From the rows of an item list to records.

pub mod fields;
pub mod fit;
mod item;
mod records;
pub mod report;
mod row_reader;
pub mod rows;
mod serials;

use std::collections::BTreeMap;

pub use fields::ItemColumn;
pub use item::Item;

use super::columns::{ColumnMeaning, Layout, ListColumns, Shift};
use super::notes::{NoteKind, Notes};
use super::table::{MAX_ROWS, Row, Table, text_of};
use crate::jdtav::{Record, Shipment};
use crate::prose::grouped;
use row_reader::RowReader;
use rows::RowKind;

/// One of a table's lists, with the rows that have anything in it.
pub struct ListRows<'a, M> {
    pub list: &'a ListColumns<M>,
    pub rows: Vec<(&'a Row, Option<&'a Shift>)>,
}

/// Reads the rows under `layout`, and those under any later headings.
pub fn read(
    table: &Table,
    layout: &Layout<ItemColumn>,
    shipment: &Shipment,
    notes: &mut Notes,
) -> Vec<Record> {
    if !layout.identifies_rows() {
        let message = "No column holds item names or stock numbers. Choose the columns that do, \
                       or give them the headings Item name and NSN.";
        notes.add(NoteKind::Warning, message);
        return Vec::new();
    }
    report::titles(table, layout, notes, rows::looks_like_item);
    let mut collector = ItemCollector::new(table, shipment);
    for_each_section(table, layout, notes, |layout, notes| {
        report::missing_quantities(layout, notes);
        for list in lists(table, layout, notes) {
            collector.read_list(layout, &list, notes);
        }
    });
    if collector.is_overfull(notes) {
        return Vec::new();
    }
    let mut records = to_records(collector.items, shipment, notes);
    records.extend(collector.data_items.into_iter().map(|(_, record)| record));
    records
}

/// The commodities of one shipment.
pub fn to_records(items: Vec<Item>, shipment: &Shipment, notes: &mut Notes) -> Vec<Record> {
    let items = serials::count(items, notes);
    records::make(items, shipment, notes)
}

/// Calls `read` with `layout` and with that of each later set of headings, and notes their columns.
pub fn for_each_section<M: ColumnMeaning>(
    table: &Table,
    layout: &Layout<M>,
    notes: &mut Notes,
    mut read: impl FnMut(&Layout<M>, &mut Notes),
) {
    notes.row = None;
    report::columns(table, layout, notes);
    read(layout, notes);
    for later in layout.later(table) {
        report::new_headings(table, &later, notes);
        report::columns(table, &later, notes);
        read(&later, notes);
    }
    notes.row = None;
}

/// The rows under one set of headings, sorted into its lists. Those that are in none are noted.
pub fn lists<'a, M: ColumnMeaning>(
    table: &'a Table,
    layout: &'a Layout<M>,
    notes: &mut Notes,
) -> Vec<ListRows<'a, M>> {
    let mut rows = Vec::new();
    for (row, shift) in layout.rows(table).zip(layout.shifts()) {
        notes.row = Some(row.number);
        if layout.is_repeat(table, row) {
            notes.add(NoteKind::Skipped, "Skipped as repeated headings or titles.");
        } else if layout.lists.iter().any(|list| is_in(list, row)) {
            rows.push((row, shift));
        } else {
            report::left_out(RowKind::Other, &row.text(), notes);
        }
    }
    let with_rows = |list| {
        let is_own = |(row, _): &(&Row, _)| is_in(list, row) && !layout.heads(list, row);
        let rows = rows.iter().copied().filter(is_own).collect();
        ListRows { list, rows }
    };
    layout.lists.iter().map(with_rows).collect()
}

pub fn has_items(table: &Table, layout: &Layout<ItemColumn>) -> bool {
    /// A list shows what it is well before this.
    const SAMPLED_ROWS: usize = 200;
    let has_items = |list: &ListColumns<ItemColumn>| {
        let rows: Vec<&Row> = layout
            .rows(table)
            .filter(|row| is_in(list, row))
            .take(SAMPLED_ROWS)
            .collect();
        rows::kinds(list, &rows).contains(&RowKind::Item)
    };
    layout.identifies_rows() && layout.lists.iter().any(has_items)
}

fn is_in<M: ColumnMeaning>(list: &ListColumns<M>, row: &Row) -> bool {
    list.filled(row).next().is_some()
}

/// Collects the items of one table, from one list after another.
pub struct ItemCollector<'a> {
    table: &'a Table,
    is_ammunition: bool,
    pub items: Vec<Item>,
    /// Each with its row's number.
    pub data_items: Vec<(usize, Record)>,
}

impl<'a> ItemCollector<'a> {
    pub fn new(table: &'a Table, shipment: &Shipment) -> Self {
        Self {
            table,
            is_ammunition: shipment.is_ammunition(),
            items: Vec::new(),
            data_items: Vec::new(),
        }
    }

    /// Whether it has stopped at the limit, which is then noted.
    pub fn is_overfull(&self, notes: &mut Notes) -> bool {
        let is_overfull = self.items.len() > MAX_ROWS;
        if is_overfull {
            notes.add(
                NoteKind::Warning,
                format!("It has more than {} items. Split it.", grouped(MAX_ROWS)),
            );
        }
        is_overfull
    }

    pub fn read_list(
        &mut self,
        layout: &Layout<ItemColumn>,
        ListRows { list, rows: own }: &ListRows<'_, ItemColumn>,
        notes: &mut Notes,
    ) {
        let rows: Vec<&Row> = own.iter().map(|(row, _)| *row).collect();
        let kinds = rows::kinds(list, &rows);
        for ((row, shift), &kind) in own.iter().zip(&kinds) {
            notes.row = Some(row.number);
            if kind != RowKind::Item {
                report::left_out(kind, &text_of(list.filled(row)), notes);
            } else if let Some(shift) = shift {
                report::shift(shift, layout, notes);
            }
        }
        self.read_items(layout, list, &rows, &kinds, notes);
    }

    fn read_items(
        &mut self,
        layout: &Layout<ItemColumn>,
        list: &ListColumns<ItemColumn>,
        rows: &[&Row],
        kinds: &[RowKind],
        notes: &mut Notes,
    ) {
        let merged_quantities = MergedRows::of(self.table, list.column(ItemColumn::QUANTITY));
        let mut reader = RowReader::new(layout, list, self.is_ammunition);
        let mut follows_item = false;
        for (row, &kind) in rows.iter().zip(kinds) {
            notes.row = Some(row.number);
            if kind != RowKind::Item || self.items.len() > MAX_ROWS {
                follows_item &= kind == RowKind::Footer;
            } else if let Some(record) = reader.data_item(row, notes) {
                self.data_items.push((row.number, record));
            } else {
                let mut item = reader.item(row, notes);
                if follows_item && let Some(above) = self.items.last_mut() {
                    if above.take_nsn_from(&item, notes) {
                        continue;
                    }
                    item.continue_from(above, notes);
                }
                if item.serial.is_empty() && merged_quantities.contains(row.number) {
                    let message = "One quantity is merged over several rows, and each gets it. \
                                   Check that it is not their total.";
                    notes.add(NoteKind::Fault, message);
                }
                self.items.push(item);
                follows_item = true;
            }
        }

        notes.row = None;
        for meaning in list.meanings() {
            if !reader.stand_ins.contains(&meaning)
                && let Some(column) = list.column(meaning)
                && let Some(principal) = meaning.field().stands_in_for
            {
                report::unused_stand_in(&layout.name_of(column), principal, notes);
            }
        }
    }
}

/// The row numbers at which the merged cells of one column start and end.
pub struct MergedRows(BTreeMap<usize, usize>);

impl MergedRows {
    pub fn of(table: &Table, column: Option<usize>) -> Self {
        let merges = table
            .merges
            .iter()
            .filter(|merge| Some(merge.column) == column);
        Self(
            merges
                .map(|merge| (merge.row_numbers.start, merge.row_numbers.end))
                .collect(),
        )
    }

    /// Whether a row has its cell from one above.
    pub fn contains(&self, row_number: usize) -> bool {
        self.0
            .range(..row_number)
            .next_back()
            .is_some_and(|(_, &end)| row_number < end)
    }
}
