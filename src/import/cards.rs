//! Files of 80-column lines: TCMD records, and the release orders behind DD Form 1348-1A.

use std::ops::Range;

use super::Imported;
use super::notes::{NoteKind, Notes};
use super::values::{inherit_tcn, set_field};
use crate::ascii::is_plain;
use crate::jdtav::compose::UNKNOWN_NAME;
use crate::jdtav::format::{Format, NO_NSN};
use crate::jdtav::layout::tcmd::{self, TcmdLine};
use crate::jdtav::{Record, RecordField, RecordKind, Shipment};
use crate::prose::quoted;

/// Record positions count from 1.
const fn at(first: usize, last: usize) -> Range<usize> {
    first - 1..last
}

const QUANTITY: Range<usize> = at(25, 29);
const RELEASE_ORDER: [(RecordField, Range<usize>); 6] = [
    (RecordField::Ric, at(4, 6)),
    (RecordField::Nsn, at(8, 22)),
    (RecordField::Unit, at(23, 24)),
    (RecordField::Quantity, QUANTITY),
    (RecordField::Document, at(30, 44)),
    (RecordField::Condition, at(71, 71)),
];
/// A line is at least long enough to reach its document number or TCN.
const MIN_LINE_LEN: usize = 43;

/// The kinds of 80-column line.
#[derive(PartialEq, Eq)]
enum Card {
    Tcmd,
    ReleaseOrder,
}

fn card(line: &str) -> Option<Card> {
    match line.trim_end().as_bytes() {
        [b'T', b'A'..=b'Z', b'0'..=b'9', ..] | [b'T', b'A', b'A'..=b'Z', ..]
            if line.len() >= MIN_LINE_LEN =>
        {
            Some(Card::Tcmd)
        }
        [
            b'A' | b'C' | b'D',
            b'0'..=b'9',
            b'0'..=b'9' | b'A'..=b'Z',
            ..,
        ] if line.len() >= MIN_LINE_LEN => Some(Card::ReleaseOrder),
        _ => None,
    }
}

/// Whether `line` is beyond doubt such a line, and no row of a table that happens to start alike.
fn is_sound(line: &str) -> bool {
    let is_code = |range: Range<usize>| {
        line.get(range)
            .is_some_and(|text| !text.contains([',', ';', '\t', '|']))
    };
    match card(line) {
        Some(Card::Tcmd) => is_code(0..MIN_LINE_LEN) && TcmdLine(line).kind().is_some(),
        Some(Card::ReleaseOrder) => is_code(0..MIN_LINE_LEN),
        None => false,
    }
}

/// The lines of `text`, if it is such a file.
pub fn split(text: &str) -> Option<Vec<String>> {
    let whole = text.trim_end_matches('\n');
    // A mainframe's fixed-length records have no line ends.
    let is_one_block =
        whole.len() >= 2 * tcmd::LEN - MIN_LINE_LEN && whole.is_ascii() && !whole.contains('\n');
    let blocks = || {
        whole
            .as_bytes()
            .chunks(tcmd::LEN)
            .map(|block| String::from_utf8_lossy(block).into_owned())
    };
    let lines: Vec<String> = if is_one_block && blocks().all(|block| card(&block).is_some()) {
        blocks().collect()
    } else {
        // A spreadsheet quotes the lines that hold a comma.
        let unquoted = |line: &str| {
            line.strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'))
                .unwrap_or(line)
                .to_owned()
        };
        whole.lines().map(unquoted).collect()
    };
    let sound = lines.iter().filter(|line| is_sound(line)).count();
    let filled = lines.iter().filter(|line| !line.trim().is_empty()).count();
    (3 * sound >= filled).then_some(lines)
}

pub fn read(lines: &[String], shipment: &Shipment) -> Imported {
    let mut imported = Imported::default();
    let mut notes = Notes::default();
    for (line, number) in lines.iter().zip(1..) {
        if line.trim().is_empty() {
            continue;
        }
        notes.row = Some(number);
        // E-mail programs keep runs of blanks by making them no-break spaces.
        let line = line.replace('\u{a0}', " ");
        let line = line.trim_end();
        let is_short_tcmd = TcmdLine(line).kind().is_some();
        let Some(card) = card(line).or(is_short_tcmd.then_some(Card::Tcmd)) else {
            notes.add(
                NoteKind::Warning,
                format!(
                    "Left out, since it is neither a TCMD record nor a release order: {}.",
                    quoted(line)
                ),
            );
            continue;
        };
        if !is_plain(line) {
            notes.add(
                NoteKind::Fault,
                "It holds a tab or a character that is not ASCII, so its columns may have shifted.",
            );
        } else if line.len() > tcmd::LEN {
            notes.add(
                NoteKind::Fault,
                format!(
                    "It has {} characters, not {}. Check its columns.",
                    line.len(),
                    tcmd::LEN
                ),
            );
        } else if line.len() < MIN_LINE_LEN {
            notes.add(
                NoteKind::Fault,
                format!(
                    "It ends after {} characters. Check that it is whole.",
                    line.len()
                ),
            );
        }
        match card {
            Card::Tcmd => imported.tcmd.push(line.to_owned()),
            Card::ReleaseOrder => imported
                .records
                .push(release_order(line, shipment, &mut notes)),
        }
    }
    Imported {
        notes: notes.finish(),
        ..imported
    }
}

fn release_order(line: &str, shipment: &Shipment, notes: &mut Notes) -> Record {
    let columns = |range: Range<usize>| {
        line.chars()
            .skip(range.start)
            .take(range.len())
            .collect::<String>()
    };
    let mut record =
        Record::new(RecordKind::Commodity).with(RecordField::Nomenclature, UNKNOWN_NAME);
    notes.add(
        NoteKind::Changed,
        format!("A release order has no item name, so it is {UNKNOWN_NAME}."),
    );
    for (field, range) in RELEASE_ORDER {
        match columns(range).trim() {
            "" if field == RecordField::Nsn => {
                notes.add(
                    NoteKind::Changed,
                    format!("No stock number is given, so it is {NO_NSN}."),
                );
                record.set(field, NO_NSN);
            }
            value => set_field(&mut record, field, value, notes),
        }
    }
    if !Format::Number.accepts(&columns(QUANTITY)) {
        notes.add(
            NoteKind::Fault,
            "Positions 25-29 hold no quantity, so its columns may have shifted.",
        );
    }
    inherit_tcn(&mut record, shipment, notes);
    record
}
