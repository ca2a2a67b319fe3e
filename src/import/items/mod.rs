//! From the rows of an item list to records.

mod fields;
mod fit;
mod item;
mod records;
mod report;
mod row_reader;
mod rows;
mod serials;

use std::collections::BTreeMap;

pub use fields::ItemColumn;

use super::columns::{ColumnMeaning, Layout, ListColumns};
use super::notes::{NoteKind, Notes};
use super::table::{MAX_ROWS, Row, Table, text_of};
use crate::jdtav::{Record, Shipment};
use crate::prose::{grouped, quoted};
use item::Item;
use row_reader::RowReader;
use rows::RowKind;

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
    let mut reader = ItemCollector {
        table,
        shipment,
        notes,
        items: Vec::new(),
        data_items: Vec::new(),
    };
    report::titles(table, layout, reader.notes);
    reader.notes.row = None;
    reader.read_section(layout);
    for later in std::iter::successors(layout.following(table), |layout| layout.following(table)) {
        reader.note_new_headings(&later);
        reader.read_section(&later);
    }

    let ItemCollector {
        items, data_items, ..
    } = reader;
    if items.len() > MAX_ROWS {
        notes.row = None;
        notes.add(
            NoteKind::Warning,
            format!("It has more than {} items. Split it.", grouped(MAX_ROWS)),
        );
        return Vec::new();
    }
    let items = serials::count(items, notes);
    let mut records = records::make(items, shipment, notes);
    records.extend(data_items);
    records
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

fn is_in(list: &ListColumns<ItemColumn>, row: &Row) -> bool {
    list.filled(row).next().is_some()
}

/// Collects the items of one table, from one set of headings after another.
struct ItemCollector<'a> {
    table: &'a Table,
    shipment: &'a Shipment,
    notes: &'a mut Notes,
    items: Vec<Item>,
    data_items: Vec<Record>,
}

impl ItemCollector<'_> {
    /// Nobody is asked about later headings, so their doubts are warnings.
    fn note_new_headings(&mut self, layout: &Layout<ItemColumn>) {
        let Some(row) = layout.heading_row().map(|index| &self.table.rows[index]) else {
            return;
        };
        self.notes.row = Some(row.number);
        self.notes.add(
            NoteKind::Skipped,
            format!(
                "New headings, which the rows below follow: {}.",
                quoted(&row.text())
            ),
        );
        for doubt in &layout.doubts {
            self.notes.add(NoteKind::Warning, layout.describe(doubt));
        }
    }

    fn read_section(&mut self, layout: &Layout<ItemColumn>) {
        report::columns(self.table, layout, self.notes);
        let mut rows = Vec::new();
        for (row, shift) in layout.rows(self.table).zip(layout.shifts()) {
            self.notes.row = Some(row.number);
            if layout.is_repeat(self.table, row) {
                self.notes
                    .add(NoteKind::Skipped, "Skipped as repeated headings or titles.");
            } else if layout.lists.iter().any(|list| is_in(list, row)) {
                rows.push((row, shift));
            } else {
                report::left_out(RowKind::Other, &row.text(), self.notes);
            }
        }
        for list in &layout.lists {
            let own = rows
                .iter()
                .copied()
                .filter(|(row, _)| is_in(list, row) && !layout.heads(list, row));
            let (rows, shifts): (Vec<&Row>, Vec<_>) = own.unzip();
            let kinds = rows::kinds(list, &rows);
            for ((row, shift), &kind) in rows.iter().zip(shifts).zip(&kinds) {
                self.notes.row = Some(row.number);
                if kind != RowKind::Item {
                    report::left_out(kind, &text_of(list.filled(row)), self.notes);
                } else if let Some(shift) = shift {
                    report::shift(shift, layout, self.notes);
                }
            }
            self.read_items(layout, list, &rows, &kinds);
        }
    }

    fn read_items(
        &mut self,
        layout: &Layout<ItemColumn>,
        list: &ListColumns<ItemColumn>,
        rows: &[&Row],
        kinds: &[RowKind],
    ) {
        let merged_quantities = MergedRows::of(self.table, list.column(ItemColumn::QUANTITY));
        let mut reader = RowReader::new(layout, list, self.shipment.is_ammunition());
        let mut follows_item = false;
        for (row, &kind) in rows.iter().zip(kinds) {
            self.notes.row = Some(row.number);
            if kind != RowKind::Item || self.items.len() > MAX_ROWS {
                follows_item &= kind == RowKind::Footer;
            } else if let Some(record) = reader.data_item(row, self.notes) {
                self.data_items.push(record);
            } else {
                let mut item = reader.item(row, self.notes);
                if follows_item && let Some(above) = self.items.last_mut() {
                    if above.take_nsn_from(&item, self.notes) {
                        continue;
                    }
                    item.continue_from(above, self.notes);
                }
                if item.serial.is_empty() && merged_quantities.contains(row.number) {
                    let message = "One quantity is merged over several rows, and each gets it. \
                                   Check that it is not their total.";
                    self.notes.add(NoteKind::Fault, message);
                }
                self.items.push(item);
                follows_item = true;
            }
        }

        self.notes.row = None;
        for meaning in list.meanings() {
            if !reader.stand_ins.contains(&meaning)
                && let Some(column) = list.column(meaning)
                && let Some(principal) = meaning.field().stands_in_for
            {
                report::unused_stand_in(&layout.name_of(column), principal, self.notes);
            }
        }
    }
}

/// The row numbers at which the merged cells of one column start and end.
struct MergedRows(BTreeMap<usize, usize>);

impl MergedRows {
    fn of(table: &Table, column: Option<usize>) -> Self {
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
    fn contains(&self, row_number: usize) -> bool {
        self.0
            .range(..row_number)
            .next_back()
            .is_some_and(|(_, &end)| row_number < end)
    }
}
