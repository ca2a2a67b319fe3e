//! From the cells of one row to an item.

use super::fields::Column;
use super::item::Item;
use crate::import::cells::is_placeholder;
use crate::import::columns::{Layout, List, Meaning};
use crate::import::furniture::mentions;
use crate::import::labels::split_serials;
use crate::import::notes::{NoteKind, Notes};
use crate::import::stock_number::{is_plain_nsn, labelled_nsn, niin, split_from_name};
use crate::import::table::Row;
use crate::import::values::{plain_number, plain_text, respelled, set_field, split_quantity};
use crate::jdtav::format::{Format, NO_NSN};
use crate::jdtav::{Record, RecordField, RecordKind};
use crate::prose::quoted;

/// Reads the rows of one list.
pub struct RowReader<'a> {
    list: &'a List<Column>,
    /// As in `Quantity (EA)`.
    heading_unit: &'a str,
    serial_may_be_lot: bool,
    is_ammunition: bool,
    /// The columns that have stood in for another.
    pub stand_ins: Vec<Column>,
}

impl<'a> RowReader<'a> {
    pub fn new(layout: &'a Layout<Column>, list: &'a List<Column>, is_ammunition: bool) -> Self {
        let heading = |meaning| {
            list.column(meaning)
                .map_or("", |column| layout.heading(column))
        };
        let bracketed = heading(Column::QUANTITY)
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
                .any(|word| mentions(heading(Column::Serial), word)),
            is_ammunition,
            stand_ins: Vec::new(),
        }
    }

    pub fn data_item(&self, row: &Row, notes: &mut Notes) -> Option<Record> {
        let header =
            Some(self.list.cell(row, Column::DataHeader)).filter(|header| !header.is_empty())?;
        let mut record = Record::new(RecordKind::Data);
        set_field(&mut record, RecordField::HEADER, header, notes);
        set_field(
            &mut record,
            RecordField::VALUE,
            self.list.cell(row, Column::DataValue),
            notes,
        );
        Some(record)
    }

    pub fn item(&mut self, row: &Row, notes: &mut Notes) -> Item {
        let mut record = Record::new(RecordKind::Commodity);
        for field in [
            RecordField::Document,
            RecordField::Ric,
            RecordField::Condition,
        ] {
            set_field(
                &mut record,
                field,
                self.value(row, Column::Field(field), notes),
                notes,
            );
        }
        for field in [RecordField::Misc1, RecordField::Misc2] {
            set_field(
                &mut record,
                field,
                self.list.cell(row, Column::Field(field)),
                notes,
            );
        }
        set_field(&mut record, RecordField::Lin, self.lin(row, notes), notes);
        set_field(&mut record, RecordField::Tcn, self.tcn(row, notes), notes);
        self.set_quantity(&mut record, row, notes);

        let (nsn, name) = self.nsn_and_name(row, notes);
        let (name, serial) = self.name_and_serial(&name, row, notes);
        let mut remarks = plain_text(self.value(row, Column::Remarks, notes), "Remarks", notes);
        let nsn = self.whole_nsn(nsn, row, &mut remarks, notes);
        if nsn.len() == 9 && niin(&nsn).is_some() {
            notes.add(
                NoteKind::Fault,
                format!(
                    "NIIN {} is no NSN without its FSC. Put that in front.",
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
            is_counted: self.list.column(Column::QUANTITY).is_some(),
            record,
            name: plain_text(name, Column::NAME.label(), notes),
            serial: numbers(serial, Column::Serial, notes),
            serial_may_be_lot: self.serial_may_be_lot,
            lot: numbers(self.value(row, Column::Lot, notes), Column::Lot, notes),
            remarks,
            is_continuation: false,
        }
    }

    /// Empty for a placeholder.
    fn value<'r>(&self, row: &'r Row, column: Column, notes: &mut Notes) -> &'r str {
        let cell = self.list.cell(row, column);
        if is_placeholder(cell) {
            notes.add(
                NoteKind::Changed,
                format!("{} {} is taken for none.", column.label(), quoted(cell)),
            );
            return "";
        }
        cell
    }

    fn stand_in<'r>(&mut self, row: &'r Row, column: Column, notes: &mut Notes) -> &'r str {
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
        let serial = match self.value(row, Column::Serial, notes) {
            "" => self.stand_in(row, Column::Vin, notes),
            own => own,
        };
        let Some(both) = split_serials(name).filter(|_| serial.is_empty()) else {
            return (name, serial);
        };
        notes.add(
            NoteKind::Changed,
            "Serial numbers were taken out of the name's cell.",
        );
        both
    }

    fn lin<'r>(&self, row: &'r Row, notes: &mut Notes) -> &'r str {
        let mut columns = [Column::Field(RecordField::Lin), Column::Dodic];
        if self.is_ammunition {
            columns.reverse();
        }
        match columns.map(|column| self.value(row, column, notes)) {
            ["", only] | [only, ""] => only,
            [wanted, _] => {
                let [kept, lost] = columns.map(Column::label);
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
        match self.value(row, Column::Field(RecordField::Tcn), notes) {
            "" => self.stand_in(row, Column::LeadTcn, notes),
            own => own,
        }
    }

    fn set_quantity(&self, record: &mut Record, row: &Row, notes: &mut Notes) {
        let (number, beside) = split_quantity(self.value(row, Column::QUANTITY, notes));
        let units = [
            self.value(row, Column::UNIT, notes),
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
        let (nsn, name) = (
            self.value(row, Column::NSN, notes),
            self.value(row, Column::NAME, notes),
        );
        if let Some(only) = labelled_nsn(name)
            .or(is_plain_nsn(name).then_some(name))
            .filter(|_| nsn.is_empty())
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

    /// `nsn` if it is whole, or what stands in for it (X.B). A part number that cannot is added to `remarks`.
    fn whole_nsn(
        &mut self,
        nsn: &str,
        row: &Row,
        remarks: &mut String,
        notes: &mut Notes,
    ) -> String {
        let is_only_niin =
            || self.list.column(Column::SupplyClass).is_some() && niin(nsn).is_some();
        let number = match nsn {
            "" | NO_NSN => self.stand_in(row, Column::Niin, notes),
            _ if is_only_niin() => nsn,
            _ => return nsn.to_owned(),
        };
        if let Some(niin) = niin(number) {
            let class = self.stand_in(row, Column::SupplyClass, notes);
            return format!("{}{niin}", class.strip_suffix(".0").unwrap_or(class));
        } else if !number.is_empty() {
            return number.to_owned();
        }

        let part = self.stand_in(row, Column::PartNumber, notes);
        if part.is_empty() {
            return nsn.to_owned();
        }
        let cage = self.stand_in(row, Column::Cage, notes);
        if cage.is_empty() {
            let message = "A part number is no stock number without its CAGE code, so it goes in the remarks.";
            notes.add(NoteKind::Warning, message);
            *remarks = plain_text(
                &format!("{part}\n{remarks}"),
                Column::PartNumber.label(),
                notes,
            );
            return nsn.to_owned();
        }
        // A spreadsheet takes the zeros off the front of a CAGE code that is all digits.
        format!("{cage:0>5}{part}")
    }
}

/// A cell's serial or lot numbers, on one line.
fn numbers(cell: &str, column: Column, notes: &mut Notes) -> String {
    let lines: Vec<&str> = cell
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    plain_number(&lines.join("; "), column.label(), notes)
}
