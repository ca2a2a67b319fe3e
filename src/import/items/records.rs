//! From items to a tag's records.

use super::item::Item;
use crate::import::notes::{NoteKind, Notes};
use crate::import::remarks::{add_remarks, note_no_room, set_name, set_serial_and_lot};
use crate::import::values::inherit_tcn;
use crate::jdtav::format::NO_NSN;
use crate::jdtav::{Profile, Record, RecordField, Shipment, lots};

pub fn make(mut items: Vec<Item>, shipment: &Shipment, notes: &mut Notes) -> Vec<Record> {
    for item in &mut items {
        complete(item, shipment, notes);
    }
    if !shipment.is_ammunition() {
        return items
            .into_iter()
            .map(|item| commodity(item, notes))
            .collect();
    }
    let share_header = |one: &Item, other: &Item| {
        let is_same = |&field: &RecordField| one.record.get(field) == other.record.get(field);
        one.has_serial_or_lot()
            && other.has_serial_or_lot()
            && one.name == other.name
            && lots::INHERITED.iter().all(is_same)
    };
    items
        .chunk_by(share_header)
        .flat_map(|items| header_and_trailers(items, notes))
        .collect()
}

fn complete(item: &mut Item, shipment: &Shipment, notes: &mut Notes) {
    notes.row = Some(item.row_number);
    if item.record.get(RecordField::Nsn).is_empty() && !item.has_lost_nsn {
        notes.add(
            NoteKind::Changed,
            format!("No stock number is given, so it is {NO_NSN}."),
        );
        item.record.set(RecordField::Nsn, NO_NSN);
    }
    if item.quantity() == Some(0) {
        notes.add(
            NoteKind::Fault,
            "Quantity is 0. Delete the item if none is shipped.",
        );
    } else if !item.has_quantity() && item.is_counted {
        notes.add(NoteKind::Fault, "Quantity is blank.");
    }
    inherit_tcn(&mut item.record, shipment, notes);
}

fn commodity(item: Item, notes: &mut Notes) -> Record {
    notes.row = Some(item.row_number);
    let mut record = item.record;
    set_serial_and_lot(&mut record, &item.serial, &item.lot, notes);
    add_remarks(&mut record, &item.remarks, notes);
    set_name(&mut record, &item.name, Profile::General, notes);
    record
}

/// Neighbouring rows of one item of ammunition become its header and a trailer each (Table 14).
fn header_and_trailers(items: &[Item], notes: &mut Notes) -> Vec<Record> {
    let first = &items[0];
    notes.row = Some(first.row_number);
    let mut header = first.record.clone();
    add_remarks(&mut header, &first.remarks, notes);
    set_name(&mut header, &first.name, Profile::Ammunition, notes);

    let mut records = vec![header];
    for item in items.iter().filter(|item| item.has_serial_or_lot()) {
        notes.row = Some(item.row_number);
        let mut trailer =
            lots::trailer(&records[0], "", "", item.record.get(RecordField::Quantity));
        set_serial_and_lot(&mut trailer, &item.serial, &item.lot, notes);
        records.push(trailer);
        // Only the header has room for remarks.
        for (own, kept) in remarks(item).into_iter().zip(remarks(first)) {
            if !own.is_empty() && own != kept {
                note_no_room(own, notes);
            }
        }
    }
    if records.len() > 1 {
        let total = lots::total(&records, 0).map(|total| total.to_string());
        records[0].set(RecordField::Quantity, total.unwrap_or_default());
    }
    records
}

fn remarks(item: &Item) -> [&str; 3] {
    [
        &item.remarks,
        item.record.get(RecordField::Misc1),
        item.record.get(RecordField::Misc2),
    ]
}
