//! What one row says about an item, before its serial numbers are counted and its remarks are shared out.

use super::fields::Column;
use crate::import::cells::is_placeholder;
use crate::import::columns::{List, Meaning};
use crate::import::notes::{NoteKind, Notes};
use crate::import::stock_number::{is_plain_nsn, niin, split_from_name};
use crate::import::table::Row;
use crate::import::values::{plain_number, plain_text, respelled, set_field, split_quantity};
use crate::jdtav::format::{Format, NO_NSN};
use crate::jdtav::{Record, RecordField, RecordKind, lots};
use crate::prose::quoted;

#[derive(Clone, Debug)]
pub struct Item {
    pub row_number: usize,
    /// Without its name. What the row leaves blank is blank.
    pub record: Record,
    pub name: String,
    /// One or several.
    pub serial: String,
    pub lot: String,
    pub remarks: String,
    /// The row left it to the one above to say what the item is.
    pub is_continuation: bool,
    /// Its list has a column of quantities.
    pub is_counted: bool,
    /// A spreadsheet had rounded its stock number, which must then stay blank.
    pub has_lost_nsn: bool,
}

/// The fields besides its name that say what an item is.
const IDENTIFYING: [RecordField; 3] = [RecordField::Nsn, RecordField::Lin, RecordField::Document];

impl Item {
    pub fn identity(&self) -> [&str; 4] {
        let [nsn, lin, document] = IDENTIFYING.map(|field| self.record.get(field));
        [&self.name, nsn, lin, document]
    }

    pub fn has_serial_or_lot(&self) -> bool {
        !self.serial.is_empty() || !self.lot.is_empty()
    }

    pub fn quantity(&self) -> Option<u64> {
        lots::quantity(&self.record)
    }

    pub fn has_quantity(&self) -> bool {
        !self.record.get(RecordField::Quantity).is_empty()
    }

    pub fn set_quantity(&mut self, quantity: u64) {
        self.record.set(RecordField::Quantity, quantity.to_string());
    }

    /// Fills the blanks of a row that gives a further serial or lot number of the item `above`.
    pub fn continue_from(&mut self, above: &Self, notes: &mut Notes) {
        let agrees = self.identity().iter().zip(above.identity()).all(|(own, other)| own.is_empty() || *own == other);
        let says_less = self.name.is_empty() && self.identity() != above.identity();
        if !(self.has_serial_or_lot() && says_less && agrees) {
            return;
        }
        for field in lots::INHERITED {
            if self.record.get(field).is_empty() {
                self.record.set(field, above.record.get(field));
            }
        }
        self.name.clone_from(&above.name);
        self.is_continuation = true;
        notes.add(NoteKind::Changed, "A serial or lot number without a name is taken for more of the item above.");
    }
}

/// Reads the rows of one list.
pub struct ItemReader<'a> {
    list: &'a List<Column>,
    /// As in `Quantity (EA)`.
    heading_unit: &'a str,
    is_ammunition: bool,
    /// The columns that have stood in for another.
    pub stand_ins: Vec<Column>,
}

impl<'a> ItemReader<'a> {
    pub fn new(list: &'a List<Column>, quantity_heading: &'a str, is_ammunition: bool) -> Self {
        let bracketed = quantity_heading.split(['(', ')', '[', ']']).skip(1).step_by(2);
        let mut units = bracketed.filter(|text| text.len() > 1 && Format::Unit.respelled(text).is_some());
        Self { list, heading_unit: units.next().unwrap_or_default(), is_ammunition, stand_ins: Vec::new() }
    }

    pub fn data_item(&self, row: &Row, notes: &mut Notes) -> Option<Record> {
        let header = Some(self.list.cell(row, Column::DataHeader)).filter(|header| !header.is_empty())?;
        let mut record = Record::new(RecordKind::Data);
        set_field(&mut record, RecordField::HEADER, header, notes);
        set_field(&mut record, RecordField::VALUE, self.list.cell(row, Column::DataValue), notes);
        Some(record)
    }

    pub fn item(&mut self, row: &Row, notes: &mut Notes) -> Item {
        let mut record = Record::new(RecordKind::Commodity);
        for field in [RecordField::Document, RecordField::Ric, RecordField::Condition] {
            set_field(&mut record, field, self.value(row, Column::Field(field), notes), notes);
        }
        for field in [RecordField::Misc1, RecordField::Misc2] {
            set_field(&mut record, field, self.list.cell(row, Column::Field(field)), notes);
        }
        set_field(&mut record, RecordField::Lin, self.lin(row, notes), notes);
        set_field(&mut record, RecordField::Tcn, self.tcn(row, notes), notes);
        self.set_quantity(&mut record, row, notes);

        let (nsn, name) = self.nsn_and_name(row, notes);
        let mut remarks = plain_text(self.value(row, Column::Remarks, notes), "Remarks", notes);
        let nsn = self.whole_nsn(nsn, row, &mut remarks, notes);
        if nsn.len() == 9 && niin(&nsn).is_some() {
            notes.add(NoteKind::Fault, format!("NIIN {} is no NSN without its FSC. Put that in front.", quoted(&nsn)));
            record.set(RecordField::Nsn, &nsn);
        } else {
            set_field(&mut record, RecordField::Nsn, &nsn, notes);
        }
        Item {
            row_number: row.number,
            has_lost_nsn: !nsn.is_empty() && record.get(RecordField::Nsn).is_empty(),
            is_counted: self.list.column(Column::QUANTITY).is_some(),
            record,
            name: plain_text(&name, Column::NAME.label(), notes),
            serial: self.number(row, Column::Serial, notes),
            lot: self.number(row, Column::Lot, notes),
            remarks,
            is_continuation: false,
        }
    }

    /// Empty for a placeholder.
    fn value<'r>(&self, row: &'r Row, column: Column, notes: &mut Notes) -> &'r str {
        let cell = self.list.cell(row, column);
        if is_placeholder(cell) {
            notes.add(NoteKind::Changed, format!("{} {} is taken for none.", column.label(), quoted(cell)));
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

    fn number(&self, row: &Row, column: Column, notes: &mut Notes) -> String {
        let lines: Vec<&str> = self.value(row, column, notes).lines().map(str::trim).collect();
        let lines: Vec<&str> = lines.into_iter().filter(|line| !line.is_empty()).collect();
        plain_number(&lines.join("; "), column.label(), notes)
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
                    format!("A tag has one place for the {kept} and the {lost}. It gets the {kept}."),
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
        let units = [self.value(row, Column::UNIT, notes), beside, self.heading_unit];
        let mut units = units.into_iter().filter(|unit| !unit.is_empty());
        set_field(record, RecordField::Quantity, number, notes);
        set_field(record, RecordField::Unit, units.next().unwrap_or_default(), notes);
        let unit = record.get(RecordField::Unit);
        if let Some(other) = units.find(|other| Format::Unit.respelled(other).as_deref() != Some(unit)) {
            let message =
                format!("The unit is {}, but the quantity is in {}. Check both.", quoted(unit), quoted(other));
            notes.add(NoteKind::Fault, message);
        }
    }

    /// Either column may hold both.
    fn nsn_and_name<'r>(&self, row: &'r Row, notes: &mut Notes) -> (&'r str, String) {
        let (nsn, name) = (self.value(row, Column::NSN, notes), self.value(row, Column::NAME, notes));
        let is_same = |other: &str| Format::Nsn.respelled(nsn) == Format::Nsn.respelled(other);
        let in_name = split_from_name(name).filter(|(other, _)| nsn.is_empty() || is_same(other));
        let is_whole = || respelled(Format::Nsn, &nsn.to_ascii_uppercase()).is_some();
        let in_nsn = || split_from_name(nsn).filter(|(_, other)| (name.is_empty() || other == name) && !is_whole());
        if let Some(both) = in_name.or_else(in_nsn) {
            notes.add(NoteKind::Changed, "A stock number and a name in one cell were split.");
            return both;
        }
        if nsn.is_empty() && is_plain_nsn(name) { (name, String::new()) } else { (nsn, name.to_owned()) }
    }

    /// `nsn` if it is whole, or what stands in for it (X.B). A part number that cannot is added to `remarks`.
    fn whole_nsn(&mut self, nsn: &str, row: &Row, remarks: &mut String, notes: &mut Notes) -> String {
        let is_only_niin = || self.list.column(Column::SupplyClass).is_some() && niin(nsn).is_some();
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
            *remarks = plain_text(&format!("{part}\n{remarks}"), Column::PartNumber.label(), notes);
            return nsn.to_owned();
        }
        // A spreadsheet takes the zeros off the front of a CAGE code that is all digits.
        format!("{cage:0>5}{part}")
    }
}
