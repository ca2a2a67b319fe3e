//! From the cells of one row to an item.

use super::fields::ItemColumn;
use super::item::Item;
use crate::import::boilerplate::mentions;
use crate::import::cells::is_placeholder;
use crate::import::columns::{ColumnMeaning, Layout, ListColumns};
use crate::import::labels::split_serials;
use crate::import::notes::{NoteKind, Notes};
use crate::import::stock_number::{is_plain_nsn, labelled_nsn, niin, split_from_name};
use crate::import::table::Row;
use crate::import::values::{plain_number, plain_text, respelled, set_field, split_quantity};
use crate::jdtav::format::{Format, NO_NSN};
use crate::jdtav::{Record, RecordField, RecordKind};
use crate::prose::quoted;

/// Reads the rows of one list into items and data items.
pub struct RowReader<'a> {
    list: &'a ListColumns<ItemColumn>,
    /// As in `Quantity (EA)`.
    heading_unit: &'a str,
    serial_may_be_lot: bool,
    is_ammunition: bool,
    /// The columns that have stood in for another.
    pub stand_ins: Vec<ItemColumn>,
}

impl<'a> RowReader<'a> {
    pub fn new(
        layout: &'a Layout<ItemColumn>,
        list: &'a ListColumns<ItemColumn>,
        is_ammunition: bool,
    ) -> Self {
        let heading = |meaning| {
            list.column(meaning)
                .map_or("", |column| layout.heading(column))
        };
        let bracketed = heading(ItemColumn::QUANTITY)
            .split(['(', ')', '[', ']'])
            .skip(1)
            .step_by(2);
        let mut units =
            bracketed.filter(|text| text.len() > 1 && Format::Unit.respelled(text).is_some());
        Self {
            list,
            heading_unit: units.next().unwrap_or_default(),
            serial_may_be_lot: ["LOT", "BATCH"]
                .iter()
                .any(|word| mentions(heading(ItemColumn::Serial), word)),
            is_ammunition,
            stand_ins: Vec::new(),
        }
    }

    pub fn data_item(&self, row: &Row, notes: &mut Notes) -> Option<Record> {
        let header = self.list.cell(row, ItemColumn::DataHeader);
        if header.is_empty() {
            return None;
        }
        let value = self.list.cell(row, ItemColumn::DataValue);
        let mut record = Record::new(RecordKind::Data);
        set_field(&mut record, RecordField::HEADER, header, notes);
        set_field(&mut record, RecordField::VALUE, value, notes);
        Some(record)
    }

    pub fn item(&mut self, row: &Row, notes: &mut Notes) -> Item {
        let mut record = Record::new(RecordKind::Commodity);
        for field in [
            RecordField::Document,
            RecordField::Ric,
            RecordField::Condition,
        ] {
            let value = self.value(row, ItemColumn::Field(field), notes);
            set_field(&mut record, field, value, notes);
        }
        for field in [RecordField::Misc1, RecordField::Misc2] {
            let cell = self.list.cell(row, ItemColumn::Field(field));
            set_field(&mut record, field, cell, notes);
        }
        set_field(&mut record, RecordField::Lin, self.lin(row, notes), notes);
        set_field(&mut record, RecordField::Tcn, self.tcn(row, notes), notes);
        self.set_quantity(&mut record, row, notes);

        let (nsn, name) = self.nsn_and_name(row, notes);
        let (name, serial) = self.name_and_serial(&name, row, notes);
        let mut remarks = plain_text(
            self.value(row, ItemColumn::Remarks, notes),
            "Remarks",
            notes,
        );
        let nsn = self.whole_nsn(nsn, row, &mut remarks, notes);
        if nsn.len() == 9 && niin(&nsn).is_some() {
            notes.add(
                NoteKind::Fault,
                format!(
                    "NIIN {} is only part of an NSN. Put its 4-digit FSC in front.",
                    quoted(&nsn)
                ),
            );
            record.set(RecordField::Nsn, &nsn);
        } else {
            set_field(&mut record, RecordField::Nsn, &nsn, notes);
        }
        Item {
            row_number: row.number,
            has_lost_nsn: !nsn.is_empty() && record.get(RecordField::Nsn).is_empty(),
            is_counted: self.list.column(ItemColumn::QUANTITY).is_some(),
            record,
            name: plain_text(name, ItemColumn::NAME.label(), notes),
            serial: numbers(serial, ItemColumn::Serial, notes),
            serial_may_be_lot: self.serial_may_be_lot,
            lot: numbers(
                self.value(row, ItemColumn::Lot, notes),
                ItemColumn::Lot,
                notes,
            ),
            remarks,
            is_continuation: false,
        }
    }

    /// Empty for a placeholder.
    fn value<'r>(&self, row: &'r Row, column: ItemColumn, notes: &mut Notes) -> &'r str {
        let cell = self.list.cell(row, column);
        if is_placeholder(cell) {
            notes.add(
                NoteKind::Changed,
                format!("{} {} is read as blank.", column.label(), quoted(cell)),
            );
            return "";
        }
        cell
    }

    fn stand_in<'r>(&mut self, row: &'r Row, column: ItemColumn, notes: &mut Notes) -> &'r str {
        let value = self.value(row, column, notes);
        if !value.is_empty() && !self.stand_ins.contains(&column) {
            self.stand_ins.push(column);
        }
        value
    }

    fn name_and_serial<'r>(
        &mut self,
        name: &'r str,
        row: &'r Row,
        notes: &mut Notes,
    ) -> (&'r str, &'r str) {
        let serial = match self.value(row, ItemColumn::Serial, notes) {
            "" => self.stand_in(row, ItemColumn::Vin, notes),
            own => own,
        };
        if serial.is_empty()
            && let Some(both) = split_serials(name)
        {
            notes.add(
                NoteKind::Changed,
                "Serial numbers were taken out of the name's cell.",
            );
            return both;
        }
        (name, serial)
    }

    fn lin<'r>(&self, row: &'r Row, notes: &mut Notes) -> &'r str {
        let mut columns = [ItemColumn::Field(RecordField::Lin), ItemColumn::Dodic];
        if self.is_ammunition {
            columns.reverse();
        }
        match columns.map(|column| self.value(row, column, notes)) {
            ["", only] | [only, ""] => only,
            [wanted, _] => {
                let [kept, lost] = columns.map(ItemColumn::label);
                notes.add(
                    NoteKind::Warning,
                    format!(
                        "A tag has one place for the {kept} and the {lost}. It gets the {kept}."
                    ),
                );
                wanted
            }
        }
    }

    fn tcn<'r>(&mut self, row: &'r Row, notes: &mut Notes) -> &'r str {
        match self.value(row, ItemColumn::Field(RecordField::Tcn), notes) {
            "" => self.stand_in(row, ItemColumn::LeadTcn, notes),
            own => own,
        }
    }

    fn set_quantity(&self, record: &mut Record, row: &Row, notes: &mut Notes) {
        let (number, beside) = split_quantity(self.value(row, ItemColumn::QUANTITY, notes));
        let units = [
            self.value(row, ItemColumn::UNIT, notes),
            beside,
            self.heading_unit,
        ];
        let mut units = units.into_iter().filter(|unit| !unit.is_empty());
        set_field(record, RecordField::Quantity, number, notes);
        set_field(
            record,
            RecordField::Unit,
            units.next().unwrap_or_default(),
            notes,
        );
        let unit = record.get(RecordField::Unit);
        if let Some(other) =
            units.find(|other| Format::Unit.respelled(other).as_deref() != Some(unit))
        {
            let message = format!(
                "The unit is {}, but the quantity is in {}. Check both.",
                quoted(unit),
                quoted(other)
            );
            notes.add(NoteKind::Fault, message);
        }
    }

    /// Either column may hold both.
    fn nsn_and_name<'r>(&self, row: &'r Row, notes: &mut Notes) -> (&'r str, String) {
        let nsn = self.value(row, ItemColumn::NSN, notes);
        let name = self.value(row, ItemColumn::NAME, notes);
        if nsn.is_empty()
            && let Some(only) = labelled_nsn(name).or(is_plain_nsn(name).then_some(name))
        {
            return (only, String::new());
        }
        let is_same = |other: &str| Format::Nsn.respelled(nsn) == Format::Nsn.respelled(other);
        let in_name = split_from_name(name).filter(|(other, _)| nsn.is_empty() || is_same(other));
        let is_whole = || respelled(Format::Nsn, &nsn.to_ascii_uppercase()).is_some();
        let in_nsn = || {
            split_from_name(nsn)
                .filter(|(_, other)| (name.is_empty() || other == name) && !is_whole())
        };
        if let Some(both) = in_name.or_else(in_nsn) {
            notes.add(
                NoteKind::Changed,
                "A stock number and a name in one cell were split.",
            );
            return both;
        }
        (nsn, name.to_owned())
    }

    /// `nsn` if it is whole, or what stands in for it (X.B). A part number that cannot is added to
    /// `remarks`.
    fn whole_nsn(
        &mut self,
        nsn: &str,
        row: &Row,
        remarks: &mut String,
        notes: &mut Notes,
    ) -> String {
        let is_only_niin =
            || self.list.column(ItemColumn::SupplyClass).is_some() && niin(nsn).is_some();
        let number = match nsn {
            "" | NO_NSN => self.stand_in(row, ItemColumn::Niin, notes),
            _ if is_only_niin() => nsn,
            _ => return nsn.to_owned(),
        };
        if let Some(niin) = niin(number) {
            let class = self.stand_in(row, ItemColumn::SupplyClass, notes);
            return format!("{}{niin}", class.strip_suffix(".0").unwrap_or(class));
        } else if !number.is_empty() {
            return number.to_owned();
        }

        let part = self.stand_in(row, ItemColumn::PartNumber, notes);
        if part.is_empty() {
            return nsn.to_owned();
        }
        let cage = self.stand_in(row, ItemColumn::Cage, notes);
        if cage.is_empty() {
            let message = "A part number needs its CAGE code to replace a stock number, so it \
                           goes in the remarks.";
            notes.add(NoteKind::Warning, message);
            *remarks = plain_text(
                &format!("{part}\n{remarks}"),
                ItemColumn::PartNumber.label(),
                notes,
            );
            return nsn.to_owned();
        }
        // A spreadsheet takes the zeros off the front of a CAGE code that is all digits.
        format!("{cage:0>5}{part}")
    }
}

/// A cell's serial or lot numbers, on one line.
fn numbers(cell: &str, column: ItemColumn, notes: &mut Notes) -> String {
    let lines: Vec<&str> = cell
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    plain_number(&lines.join("; "), column.label(), notes)
}
