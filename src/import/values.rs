//! One value at a time: from the way people and spreadsheets write it to the way a tag holds it.

use super::cells::{is_figure, is_placeholder};
use super::notes::{NoteKind, Notes};
use crate::ascii::{self, is_digits};
use crate::jdtav::format::{Format, NO_NSN, without_separators};
use crate::jdtav::layout::Field;
use crate::jdtav::{Record, RecordField, Shipment};
use crate::prose::quoted;

/// `cell` in plain capitals on one line. What has no plain spelling stays, so that the checks stop
/// it.
pub fn plain_text(cell: &str, label: &str, notes: &mut Notes) -> String {
    if ascii::is_plain(cell) {
        return cell.trim().to_ascii_uppercase();
    }
    let one_line = cell
        .split(['\n', '\r', '\t'])
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>();
    let text = one_line.join(" ");
    match ascii::plain(&text) {
        Ok(plain) => {
            if plain != text {
                notes.add(
                    NoteKind::Changed,
                    "Accents and special punctuation were replaced by plain characters.",
                );
            }
            plain.trim().to_ascii_uppercase()
        }
        Err(character) => {
            let text = quoted(&text);
            let character = quoted(&character.to_string());
            notes.add(
                NoteKind::Fault,
                format!("{label} {text} holds {character}, which no tag can hold. Replace it."),
            );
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
    if !is_marked || !is_digits(&digits) {
        return None;
    }
    let exponent: usize = exponent.parse().ok()?;
    Some(if digits.len() == exponent.saturating_add(1) {
        Scientific::Exact(digits)
    } else {
        Scientific::Rounded
    })
}

pub fn is_scientific(text: &str) -> bool {
    scientific(text).is_some()
}

/// `1 200` and `3,0`, as some countries write them.
fn continental_number(text: &str) -> Option<String> {
    let whole = text
        .strip_suffix(",0")
        .or_else(|| text.strip_suffix(",00"))
        .unwrap_or(text);
    let has_fraction = whole.len() < text.len();
    let grouped = whole.replace([' ', '\''], ",");
    Format::Number.respelled(&if has_fraction {
        grouped.replace('.', ",")
    } else {
        grouped
    })
}

/// Puts a cell into a commodity's field, unless that leaves it blank.
pub fn set_field(record: &mut Record, field: RecordField, cell: &str, notes: &mut Notes) {
    let value = field_value(field.column(), Format::of_commodity(field), cell, notes);
    if !value.is_empty() {
        record.set(field, value);
    }
}

/// A cell as `field` holds it. A value that will not do stays as it is, with a note.
pub fn field_value(field: &Field, format: Option<Format>, cell: &str, notes: &mut Notes) -> String {
    let Field { label, width, .. } = *field;
    let mut value = plain_text(cell, label, notes);
    if value.is_empty() {
        return value;
    }
    if let Some(format) = format {
        if format != Format::Number {
            match scientific(&value) {
                Some(Scientific::Exact(digits)) => value = digits,
                Some(Scientific::Rounded) => {
                    note_rounded(cell, label, notes);
                    return String::new();
                }
                None => {}
            }
        }
        match respelled(format, &value) {
            Some(respelled) => value = respelled,
            None => {
                let message = format!(
                    "{label} is {}, but should be {}.",
                    quoted(cell),
                    format.expectation()
                );
                notes.add(NoteKind::Fault, message);
                // Dashes must not turn a doubtful number into one that is too long to write.
                let is_dashed_number =
                    value.len() > width && matches!(format, Format::Document | Format::Tcn);
                if is_dashed_number {
                    value = without_separators(&value);
                }
                return value;
            }
        }
        if format == Format::Nsn && is_digits(cell) && cell.ends_with("0000000") {
            notes.add(
                NoteKind::Fault,
                format!("NSN {cell} ends in seven zeros, as if a spreadsheet had rounded it."),
            );
        }
    }
    if value.chars().count() > width {
        let message = format!(
            "{label} {} is longer than the {width} characters that a tag holds.",
            quoted(&value)
        );
        notes.add(NoteKind::Fault, message);
    }
    value
}

/// `value`, which is in capitals, in the shape of `format`, if it differs only in how it was
/// written or saved.
pub fn respelled(format: Format, value: &str) -> Option<String> {
    // A long code that was stored as a number comes back as 2540012699123.0 or 2,540,012,699,123.
    let as_number = || {
        if value.contains([',', '.']) {
            Format::Number.respelled(value)
        } else {
            None
        }
    };
    let fitting = |value: String| format.accepts(&value).then_some(value);
    match format {
        Format::Number => {
            let is_thousands = || fitting(value.to_owned());
            format
                .respelled(value)
                .or_else(|| continental_number(value))
                .or_else(is_thousands)
        }
        Format::Nsn if is_placeholder(value) => Some(NO_NSN.to_owned()),
        _ => as_number()
            .and_then(fitting)
            .or_else(|| format.respelled(value))
            .or_else(|| fitting(value.to_owned())),
    }
}

/// The number and the unit of `3 boxes` or `12EA`. Any other cell is all number.
pub fn split_quantity(cell: &str) -> (&str, &str) {
    const TIMES: [char; 3] = ['x', 'X', '×'];
    let counted = cell
        .strip_prefix(TIMES)
        .or_else(|| cell.strip_suffix(TIMES))
        .map(str::trim);
    if let Some(number) = counted.filter(|number| is_digits(number)) {
        return (number, "");
    }
    let (number, unit) = cell.split_at(
        cell.find(|c: char| c.is_alphabetic() || c == '(')
            .unwrap_or(cell.len()),
    );
    let number = number.trim_end();
    let unit = unit.trim_matches(['(', ')']);
    let is_word = unit.len() > 1 && unit.chars().all(|c| c.is_alphabetic() || " .".contains(c));
    if is_figure(number) && is_word {
        (number, unit)
    } else {
        (cell, "")
    }
}

/// A serial or lot number, which a spreadsheet may have taken for a figure. Empty if that has lost
/// digits.
pub fn plain_number(cell: &str, label: &str, notes: &mut Notes) -> String {
    let text = plain_text(cell, label, notes);
    match scientific(&text) {
        Some(Scientific::Exact(digits)) => digits,
        Some(Scientific::Rounded) => {
            note_rounded(cell, label, notes);
            String::new()
        }
        None => text
            .strip_suffix(".0")
            .filter(|whole| is_digits(whole))
            .map(str::to_owned)
            .unwrap_or(text),
    }
}

fn note_rounded(cell: &str, label: &str, notes: &mut Notes) {
    let message = format!(
        "{label} {} was rounded by a spreadsheet, so it is not taken. Type it from the papers, \
         or format the column as text and export it again.",
        quoted(cell)
    );
    notes.add(NoteKind::Fault, message);
}

/// Gives a commodity that has no TCN of its own the shipment's.
pub fn inherit_tcn(record: &mut Record, shipment: &Shipment, notes: &mut Notes) {
    if !record.get(RecordField::Tcn).is_empty() {
        return;
    }
    record.set(RecordField::Tcn, shipment.tcn());
    match shipment.tcn() {
        "" => notes.add(
            NoteKind::Changed,
            "No TCN is given, and the shipment has none yet, so it is blank.",
        ),
        tcn => notes.add(
            NoteKind::Changed,
            format!(
                "No TCN is given, so the shipment's is used: {}.",
                quoted(tcn)
            ),
        ),
    }
}
