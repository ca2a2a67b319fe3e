//! From a table's rows to records.

use super::Imported;
use super::layout::{Column, Layout};
use super::notes::{NoteKind, Notes};
use super::rows::{Kind, Walk};
use super::table::{Row, Table, column_letters};
use super::values::{inherit_tcn, niin, plain_text, set_field};
use crate::jdtav::compose::{self, LONGEST_NAME, UNKNOWN_NAME, split_chars};
use crate::jdtav::format::{Format, NO_NSN};
use crate::jdtav::{Record, RecordField, RecordKind, Shipment, lots};
use crate::prose::quoted;

pub fn read(table: &Table, layout: &Layout, shipment: &Shipment) -> Imported {
    let mut reader = Reader { shipment, notes: Notes::default(), records: Vec::new(), header: None };
    if layout.identifies_items() {
        reader.describe_columns(table, layout);
        reader.read_rows(table, layout);
    } else {
        let message = "No column holds item names or stock numbers. Give them headings such as Item name and NSN.";
        reader.notes.add(NoteKind::Fault, message);
    }
    Imported { records: reader.records, tcmd: Vec::new(), notes: reader.notes.finish() }
}

struct Reader<'a> {
    shipment: &'a Shipment,
    notes: Notes,
    records: Vec<Record>,
    /// The ammunition item that the last lot or serial number went under, and their total so far.
    header: Option<(usize, Option<u64>)>,
}

impl Reader<'_> {
    fn describe_columns(&mut self, table: &Table, layout: &Layout) {
        let headings = layout.heading_row.and_then(|index| table.rows.get(index));
        let name = |index| match headings.map_or("", |row| row.cell(index)) {
            "" => format!("column {}", column_letters(index)),
            heading => quoted(heading),
        };
        let (mut used, mut unused) = (Vec::new(), Vec::new());
        let body = table.rows.get(layout.heading_row.map_or(0, |index| index + 1)..).unwrap_or_default();
        for index in 0..table.width() {
            match layout.at(index).filter(|&column| self.uses(column)) {
                Some(column) => used.push(format!("{} from {}", column.label(), name(index))),
                None if body.iter().any(|row| !row.cell(index).is_empty()) => unused.push(name(index)),
                None => {}
            }
        }
        let how = if headings.is_some() { "Read" } else { "There are no headings, so by their values, read" };
        self.notes.add(NoteKind::Changed, format!("{how} {}.", used.join(", ")));
        if !unused.is_empty() {
            self.notes.add(NoteKind::Skipped, format!("Columns not used: {}.", unused.join(", ")));
        }
        for title in table.rows.iter().take(layout.heading_row.unwrap_or(0)) {
            self.notes.row = Some(title.number);
            self.notes.add(NoteKind::Skipped, "Skipped as titles above the headings.");
        }
    }

    /// Only ammunition has a place on the tag for lots and serial numbers.
    fn uses(&self, column: Column) -> bool {
        self.shipment.is_ammunition() || !matches!(column, Column::Lot | Column::Serial)
    }

    fn read_rows(&mut self, table: &Table, layout: &Layout) {
        let mut walk = Walk::new(table, layout);
        while let Some((row, kind)) = walk.next() {
            self.notes.row = Some(row.number);
            let skipped = match kind {
                Kind::Item => {
                    self.check_width(table, &walk.layout, row);
                    self.read_item(&walk.layout, row);
                    continue;
                }
                Kind::Repeat => "Skipped as repeated headings or titles.".to_owned(),
                Kind::Headings => format!("New headings, which the rows below follow: {}.", quoted(&row.text())),
                Kind::Total => format!("Skipped as a total: {}.", quoted(&row.text())),
                Kind::Aside => format!("Skipped as no item: {}.", quoted(&row.text())),
            };
            self.notes.add(NoteKind::Skipped, skipped);
        }
    }

    /// An unquoted comma in a name pushes the rest of its row into the wrong columns.
    fn check_width(&mut self, table: &Table, layout: &Layout, row: &Row) {
        let width = layout.heading_row.and_then(|index| table.rows.get(index)).map(|headings| headings.cells.len());
        let is_text_file = table.name.is_empty();
        if is_text_file && width.is_some_and(|width| row.cells.iter().skip(width).any(|cell| !cell.is_empty())) {
            let message = "It has more cells than there are headings, so its values may have shifted. Check them.";
            self.notes.add(NoteKind::Fault, message);
        }
    }

    fn read_item(&mut self, layout: &Layout, row: &Row) {
        let cell = |column| layout.value(row, column);
        if !cell(Column::DataHeader).is_empty() {
            let mut item = Record::new(RecordKind::Data);
            set_field(&mut item, RecordField::HEADER, cell(Column::DataHeader), &mut self.notes);
            set_field(&mut item, RecordField::VALUE, cell(Column::DataValue), &mut self.notes);
            return self.records.push(item);
        }

        let mut record = Record::new(RecordKind::Commodity);
        for (field, _) in RecordKind::Commodity.fields().iter().filter(|(field, _)| *field != RecordField::Nomenclature)
        {
            let value = match (field, cell(Column::Field(*field))) {
                (RecordField::Nsn, "") => self.stock_number(layout, row),
                (_, value) => value.to_owned(),
            };
            set_field(&mut record, *field, &value, &mut self.notes);
        }
        if record.get(RecordField::Quantity).is_empty()
            && layout.position(Column::Field(RecordField::Quantity)).is_some()
        {
            self.notes.add(NoteKind::Fault, "Quantity is blank.");
        }
        self.set_remarks(&mut record, cell(Column::Remarks));
        self.set_name(&mut record, cell(Column::Field(RecordField::Nomenclature)));
        inherit_tcn(&mut record, self.shipment, &mut self.notes);

        let (lot, serial) = (cell(Column::Lot), cell(Column::Serial));
        if self.shipment.is_ammunition() && !(lot.is_empty() && serial.is_empty()) {
            let goes_on = super::layout::IDENTIFYING.into_iter().all(|column| cell(column).is_empty());
            self.add_lot(record, lot, serial, goes_on);
        } else {
            self.header = None;
            self.records.push(record);
        }
    }

    /// What stands in for an NSN that has no cell of its own (X.B).
    fn stock_number(&mut self, layout: &Layout, row: &Row) -> String {
        let cells = [Column::SupplyClass, Column::Niin, Column::Cage, Column::PartNumber].map(|c| layout.value(row, c));
        match cells {
            [class, number, ..] if !class.is_empty() && !number.is_empty() => format!("{class}{}", niin(number)),
            [.., cage, part] if !cage.is_empty() && !part.is_empty() => format!("{cage}{part}"),
            [_, number, _, part] => {
                if !number.is_empty() {
                    self.notes.add(NoteKind::Fault, format!("NIIN {} is no NSN without its FSC.", quoted(number)));
                } else if !part.is_empty() {
                    self.notes.add(NoteKind::Fault, format!("Part number {} needs its CAGE code.", quoted(part)));
                }
                self.notes.add(NoteKind::Changed, format!("No stock number is given, so it is {NO_NSN}."));
                NO_NSN.to_owned()
            }
        }
    }

    fn set_remarks(&mut self, record: &mut Record, cell: &str) {
        let remarks = plain_text(cell, "Remarks", &mut self.notes);
        if remarks.is_empty() {
            return;
        }
        if has_remarks(record) {
            return self.notes.add(NoteKind::Fault, format!("There is no room for the remarks {}.", quoted(&remarks)));
        }
        compose::set_remarks(record, &remarks);
        self.note_cut("The remarks", &remarks, LONGEST_NAME);
    }

    fn set_name(&mut self, record: &mut Record, cell: &str) {
        let name = plain_text(cell, RecordField::Nomenclature.column().label, &mut self.notes);
        let width = RecordField::Nomenclature.column().width;
        if name.is_empty() {
            self.notes.add(NoteKind::Changed, format!("No item name is given, so it is {UNKNOWN_NAME}."));
            record.set(RecordField::Nomenclature, UNKNOWN_NAME);
        } else if has_remarks(record) || self.shipment.is_ammunition() {
            // The remarks are taken, by the file's own or by lots and serial numbers.
            record.set(RecordField::Nomenclature, split_chars(&name, width).0.trim_end());
            self.note_cut("The name", &name, width);
        } else {
            compose::set_name(record, &name);
            if name.chars().count() > width {
                self.notes
                    .add(NoteKind::Changed, format!("A name longer than {width} characters goes on in the remarks."));
            }
            self.note_cut("The name", &name, LONGEST_NAME);
        }
    }

    fn note_cut(&mut self, what: &str, text: &str, width: usize) {
        let (_, lost) = split_chars(text, width);
        if !lost.is_empty() {
            let message = format!("{what} {} is cut to {width} characters, losing {}.", quoted(text), quoted(lost));
            self.notes.add(NoteKind::Changed, message);
        }
    }

    /// Neighbouring rows of one item become its header and a trailer each (Table 14).
    fn add_lot(&mut self, item: Record, lot: &str, serial: &str, goes_on: bool) {
        let is_same = |header: &Record| lots::INHERITED.iter().all(|&field| header.get(field) == item.get(field));
        let (index, total) =
            self.header.filter(|&(index, _)| goes_on || is_same(&self.records[index])).unwrap_or_else(|| {
                self.records.push(item.clone());
                (self.records.len() - 1, Some(0))
            });
        let quantity = match item.get(RecordField::Quantity) {
            "" if !serial.is_empty() => "1",
            quantity => quantity,
        };
        let mut trailer = lots::trailer(&self.records[index], "", "", quantity);
        set_field(&mut trailer, lots::LOT, lot, &mut self.notes);
        set_field(&mut trailer, lots::SERIAL, serial, &mut self.notes);
        let total = total.zip(lots::quantity(&trailer)).map(|(total, more)| total + more);
        let stated = total.map(|total| total.to_string()).filter(|total| Format::Number.accepts(total));
        self.records[index].set(RecordField::Quantity, stated.unwrap_or_default());
        self.records.push(trailer);
        self.header = Some((index, total));
    }
}

fn has_remarks(record: &Record) -> bool {
    !record.get(RecordField::Misc1).is_empty() || !record.get(RecordField::Misc2).is_empty()
}
