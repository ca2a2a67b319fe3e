//! One value at a time: from the way people and spreadsheets write it to the way a tag holds it.

use super::notes::{NoteKind, Notes};
use crate::ascii;
use crate::ascii::is_digits;
use crate::jdtav::format::{Format, NSN_LEN, without_separators};
use crate::jdtav::{Record, RecordField, Shipment};
use crate::prose::quoted;

/// Whether a cell is a national stock number, with or without dashes.
pub fn is_plain_nsn(cell: &str) -> bool {
    let digits = cell.chars().filter(char::is_ascii_digit).count();
    let is_separator = |c: char| " -\u{2010}\u{2011}\u{2013}".contains(c);
    let plain = || cell.replace(is_separator, "");
    digits >= 8
        && cell.len() < 30
        && plain().len() == NSN_LEN
        && plain().bytes().take(6).all(|b| b.is_ascii_digit())
        && Format::Nsn.accepts(&plain())
}

/// `cell` in plain capitals on one line. What has no plain spelling stays, so that the checks stop it.
pub fn plain_text(cell: &str, label: &str, notes: &mut Notes) -> String {
    let one_line = cell.split(['\n', '\r', '\t']).map(str::trim).filter(|part| !part.is_empty()).collect::<Vec<_>>();
    let text = one_line.join(" ");
    match ascii::plain(&text) {
        Ok(plain) => {
            if plain != text {
                notes.add(NoteKind::Changed, "Accents and typographic marks were made plain ASCII.");
            }
            plain.trim().to_ascii_uppercase()
        }
        Err(character) => {
            let (text, character) = (quoted(&text), quoted(&character.to_string()));
            notes.add(NoteKind::Fault, format!("{label} {text} holds {character}, which no tag can hold. Replace it."));
            one_line.join(" ").to_ascii_uppercase()
        }
    }
}

/// A number in a spreadsheet's scientific notation.
enum Scientific {
    Exact(String),
    Rounded,
}

fn scientific(text: &str) -> Option<Scientific> {
    let (mantissa, exponent) = text.split_once('E')?;
    let digits = mantissa.replacen(['.', ','], "", 1);
    // 12E34 could be a part number.
    let is_marked = exponent.starts_with('+') || mantissa.find(['.', ',']) == Some(1);
    let exponent: usize = exponent.parse().ok().filter(|_| is_marked && is_digits(&digits))?;
    Some(if digits.len() == exponent.saturating_add(1) { Scientific::Exact(digits) } else { Scientific::Rounded })
}

/// `1 200` and `3,0`, as some countries write them.
fn continental_number(text: &str) -> Option<String> {
    let whole = text.strip_suffix(",0").or_else(|| text.strip_suffix(",00")).unwrap_or(text);
    let has_fraction = whole.len() < text.len();
    let grouped = whole.replace([' ', '\''], ",");
    Format::Number.respelled(&if has_fraction { grouped.replace('.', ",") } else { grouped })
}

/// Puts a cell into a commodity's field. A value that will not do goes in as it is, with a note.
pub fn set_field(record: &mut Record, field: RecordField, cell: &str, notes: &mut Notes) {
    let (label, width) = (field.column().label, field.column().width);
    let mut value = plain_text(cell, label, notes);
    if value.is_empty() {
        return;
    }
    if let Some(format) = Format::of_commodity(field) {
        match scientific(&value).filter(|_| format != Format::Number) {
            Some(Scientific::Exact(digits)) => value = digits,
            Some(Scientific::Rounded) => {
                let message = format!(
                    "{label} {} was rounded by a spreadsheet, so it is left blank. Take it from the papers, or format \
                     the column as text and export it again.",
                    quoted(cell)
                );
                return notes.add(NoteKind::Fault, message);
            }
            None => {}
        }
        match respelled(format, &value) {
            Some(respelled) => value = respelled,
            None => {
                let message = format!("{label} is {}, but should be {}.", quoted(cell), format.expectation());
                notes.add(NoteKind::Fault, message);
                // Dashes must not turn a doubtful number into one that is too long to write.
                let is_dashed_number = value.len() > width && matches!(format, Format::Document | Format::Tcn);
                return record.set(field, if is_dashed_number { without_separators(&value) } else { value });
            }
        }
        if format == Format::Nsn && is_digits(cell) && cell.ends_with("0000000") {
            notes.add(NoteKind::Fault, format!("NSN {cell} ends in seven zeros, as if a spreadsheet had rounded it."));
        }
    }
    if value.chars().count() > width {
        let message = format!("{label} {} is longer than the {width} characters that a tag holds.", quoted(&value));
        notes.add(NoteKind::Fault, message);
    }
    record.set(field, value);
}

fn respelled(format: Format, value: &str) -> Option<String> {
    // A long code that was stored as a number comes back as 2540012699123.0 or 2,540,012,699,123.
    let as_number = || Format::Number.respelled(value).filter(|_| value.contains([',', '.']));
    let fitting = |value: String| format.accepts(&value).then_some(value);
    match format {
        Format::Number => {
            let is_thousands = || fitting(value.to_owned());
            format.respelled(value).or_else(|| continental_number(value)).or_else(is_thousands)
        }
        Format::Nsn if ["N/A", "NA", "NONE", "-"].contains(&value) => Some(crate::jdtav::format::NO_NSN.to_owned()),
        _ => as_number().and_then(fitting).or_else(|| format.respelled(value)).or_else(|| fitting(value.to_owned())),
    }
}

/// The digits of a NIIN, with the leading zeros that a spreadsheet takes off a number.
pub fn niin(cell: &str) -> String {
    let plain = without_separators(cell);
    if is_digits(&plain) { format!("{plain:0>9}") } else { plain }
}

/// Gives a commodity that has no TCN of its own the shipment's.
pub fn inherit_tcn(record: &mut Record, shipment: &Shipment, notes: &mut Notes) {
    if !record.get(RecordField::Tcn).is_empty() {
        return;
    }
    record.set(RecordField::Tcn, shipment.tcn());
    match shipment.tcn() {
        "" => notes.add(NoteKind::Changed, "No TCN is given, and the shipment has none yet, so it is blank."),
        tcn => notes.add(NoteKind::Changed, format!("No TCN is given, so the shipment's is used: {}.", quoted(tcn))),
    }
}
