//! Sharing a commodity's two remarks fields: serial and lot numbers first, then remarks, and last a
//! long name.

use super::notes::{NoteKind, Notes};
use super::values::set_field;
use crate::jdtav::compose::{self, MAX_NAME_LEN, UNKNOWN_NAME, first_chars, split_chars};
use crate::jdtav::{Profile, Record, RecordField, lots};
use crate::prose::quoted;

const FIELDS: [RecordField; 2] = [RecordField::Misc1, RecordField::Misc2];

/// Puts them where ammunition has them (X.D), in place of what is there. Either may be empty.
pub fn set_serial_and_lot(record: &mut Record, serial: &str, lot: &str, notes: &mut Notes) {
    let width = lots::SERIAL.column().width;
    let (start, rest) = split_chars(serial, width);
    // With a lot in the way, the serial number stays whole and too long, so that the checks stop
    // it.
    let runs_on = !rest.is_empty() && lot.is_empty();
    if runs_on {
        notes.add(
            NoteKind::Changed,
            format!("A serial number longer than {width} characters runs on into Remarks 2."),
        );
    }
    let values = if runs_on {
        [start, rest]
    } else {
        [serial, lot]
    };
    for (field, value) in FIELDS.into_iter().zip(values) {
        if value.is_empty() {
            continue;
        }
        if !record.get(field).is_empty() {
            note_no_room(record.get(field), notes);
        }
        record.set(field, value);
    }

    let serial_room = if lot.is_empty() { MAX_NAME_LEN } else { width };
    if serial.chars().count() > serial_room {
        let beside = if lot.is_empty() {
            ""
        } else {
            " beside a lot number"
        };
        let message = format!(
            "Serial number {} is longer than the {serial_room} characters that a tag \
             holds{beside}.",
            quoted(serial)
        );
        notes.add(NoteKind::Fault, message);
    }
    let lot_room = lots::LOT.column().width;
    if lot.chars().count() > lot_room {
        let message = format!(
            "Lot number {} is longer than the {lot_room} characters that a tag holds.",
            quoted(lot)
        );
        notes.add(NoteKind::Fault, message);
    }
}

/// Puts `remarks` in the fields that are still free.
pub fn add_remarks(record: &mut Record, remarks: &str, notes: &mut Notes) {
    if remarks.is_empty() {
        return;
    }
    let free: Vec<RecordField> = FIELDS
        .into_iter()
        .filter(|&field| record.get(field).is_empty())
        .collect();
    match free[..] {
        [] => note_no_room(remarks, notes),
        [field] => {
            let width = field.column().width;
            set_field(record, field, first_chars(remarks, width), notes);
            note_cut("The remarks", remarks, width, "", notes);
        }
        _ => {
            compose::set_remarks(record, remarks);
            note_cut("The remarks", remarks, MAX_NAME_LEN, "", notes);
        }
    }
}

pub fn note_no_room(remarks: &str, notes: &mut Notes) {
    notes.add(
        NoteKind::Fault,
        format!("There is no room for the remarks {}.", quoted(remarks)),
    );
}

/// A long name goes on in the remarks if they are free. For ammunition they never are.
pub fn set_name(record: &mut Record, name: &str, profile: Profile, notes: &mut Notes) {
    let width = RecordField::Nomenclature.column().width;
    if name.is_empty() {
        notes.add(
            NoteKind::Changed,
            format!("No item name is given, so it is {UNKNOWN_NAME}."),
        );
        record.set(RecordField::Nomenclature, UNKNOWN_NAME);
    } else if profile == Profile::Ammunition
        || FIELDS
            .into_iter()
            .any(|field| !record.get(field).is_empty())
    {
        record.set(
            RecordField::Nomenclature,
            first_chars(name, width).trim_end(),
        );
        note_cut(
            "The name",
            name,
            width,
            " The rest of the room is kept for serial numbers, lots and remarks.",
            notes,
        );
    } else {
        compose::set_name(record, name);
        if name.chars().count() > width {
            notes.add(
                NoteKind::Changed,
                format!("A name longer than {width} characters is repeated in the remarks."),
            );
        }
        note_cut("The name", name, MAX_NAME_LEN, "", notes);
    }
}

pub fn note_cut(what: &str, text: &str, width: usize, reason: &str, notes: &mut Notes) {
    let (_, lost) = split_chars(text, width);
    if !lost.is_empty() {
        let message = format!(
            "{what} {} is cut to {width} characters, losing {}.{reason}",
            quoted(text),
            quoted(lost)
        );
        notes.add(NoteKind::Changed, message);
    }
}
