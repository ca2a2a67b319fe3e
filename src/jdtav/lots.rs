//! Ammunition lots and serial numbers, which a tag holds as trailer records after their item's
//! header (X.D).

use std::ops::Range;

use super::layout::record::RecordField;
use super::shipment::Record;

pub const SERIAL: RecordField = RecordField::Misc1;
pub const LOT: RecordField = RecordField::Misc2;

/// The fields that a trailer repeats from its header.
pub const INHERITED: [RecordField; 7] = {
    use RecordField::*;
    [Document, Lin, Nsn, Ric, Unit, Condition, Tcn]
};

/// Rounds of one lot, either counted or listed by serial number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lot {
    pub number: String,
    pub serials: Vec<String>,
    /// Counts only when there are no serial numbers.
    pub quantity: String,
}

/// The indexes of the trailers that follow the record at `header`.
pub fn trailers(records: &[Record], header: usize) -> Range<usize> {
    let count = records
        .iter()
        .skip(header + 1)
        .take_while(|record| record.is_trailer())
        .count();
    header + 1..header + 1 + count
}

/// The header that the record at `index` is, or belongs to.
pub fn header_of(records: &[Record], index: usize) -> Option<usize> {
    let header = records
        .get(..=index)?
        .iter()
        .rposition(|record| !record.is_trailer())?;
    records[header].is_commodity().then_some(header)
}

/// A record's quantity, if it is a number.
pub fn quantity(record: &Record) -> Option<u64> {
    record
        .get(RecordField::Quantity)
        .trim()
        .parse::<u32>()
        .ok()
        .map(u64::from)
}

/// The sum of the quantities of a header's trailers, if it has some and each has one.
pub fn total(records: &[Record], header: usize) -> Option<u64> {
    let trailers = &records[trailers(records, header)];
    if trailers.is_empty() {
        None
    } else {
        trailers.iter().map(quantity).sum()
    }
}

/// The lots of the item at `header`. Neighbouring serial numbers of one lot come together.
pub fn lots(records: &[Record], header: usize) -> Vec<Lot> {
    let mut lots: Vec<Lot> = Vec::new();
    for trailer in &records[trailers(records, header)] {
        let number = trailer.get(LOT).trim();
        let serial = trailer.get(SERIAL).trim();
        match lots.last_mut() {
            Some(lot) if lot.number == number && !lot.serials.is_empty() && !serial.is_empty() => {
                lot.serials.push(serial.to_owned());
            }
            _ => lots.push(Lot {
                number: number.to_owned(),
                serials: if serial.is_empty() {
                    Vec::new()
                } else {
                    vec![serial.to_owned()]
                },
                quantity: trailer.get(RecordField::Quantity).to_owned(),
            }),
        }
    }
    lots
}

/// A trailer of `header`.
pub fn trailer(header: &Record, lot: &str, serial: &str, quantity: &str) -> Record {
    let trailer = header
        .clone()
        .with(RecordField::Nomenclature, Record::TRAILER_MARK);
    trailer
        .with(LOT, lot)
        .with(SERIAL, serial)
        .with(RecordField::Quantity, quantity)
}

/// Replaces the trailers of the item at `header`, and gives it their total.
pub fn set_lots(records: &mut Vec<Record>, header: usize, lots: &[Lot]) {
    let mut made = Vec::new();
    for lot in lots {
        if lot.serials.is_empty() {
            made.push(trailer(&records[header], &lot.number, "", &lot.quantity));
        }
        for serial in &lot.serials {
            made.push(trailer(&records[header], &lot.number, serial, "1"));
        }
    }
    records.splice(trailers(records, header), made);
    update_total(records, header);
}

/// Gives the item at `header` the total of its trailers, if they have one.
pub fn update_total(records: &mut [Record], header: usize) {
    if let Some(total) = total(records, header) {
        records[header].set(RecordField::Quantity, total.to_string());
    }
}
