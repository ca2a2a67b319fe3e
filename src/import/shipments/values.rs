//! From a cell to a value of a work list's row.

use super::captions::iso_number_in;
use crate::import::boilerplate::mentions;
use crate::import::cells::{is_blank, words};
use crate::import::columns::{ColumnMeaning, Layout};
use crate::import::notes::{NoteKind, Notes};
use crate::import::remarks::note_cut;
use crate::import::table::Table;
use crate::import::values::{field_value, is_scientific, plain_number, plain_text};
use crate::jdtav::codes::{CARGO_TYPES, Code};
use crate::jdtav::compose::first_chars;
use crate::jdtav::format::{Format, without_separators};
use crate::jdtav::layout::{Field, Style};
use crate::jdtav::time::{julian_day, parse_calendar_date};
use crate::jdtav::{SummaryField, SummaryKind};
use crate::prose::quoted;
use crate::reader::TagId;
use crate::work_list::RowField;

/// `None` if the cell gives no value, so that the default holds.
pub fn read(form: SummaryKind, field: RowField, cell: &str, notes: &mut Notes) -> Option<String> {
    if is_blank(cell) {
        return None;
    }
    match field {
        RowField::Tag => Some(tag(cell, notes)),
        RowField::Container => iso_number_in(cell)
            .or_else(|| Some(without_separators(&plain_number(cell, "Container", notes)))),
        RowField::Summary(SummaryField::Hazmat) => cargo_type(form, cell, notes),
        RowField::Summary(id) => Some(summary_value(id, form.field(id)?, cell, notes)),
    }
}

/// One that is no ID stays, and makes its row faulty. Without it the row would take any free tag.
fn tag(cell: &str, notes: &mut Notes) -> String {
    let text = plain_number(cell, "Tag ID", &mut Notes::default());
    if let Ok(id) = text.parse::<TagId>() {
        return id.to_string();
    }
    let advice = if is_scientific(&cell.to_ascii_uppercase()) {
        "was rounded by a spreadsheet. Format the column as text, and enter it again"
    } else {
        "should be 12 hex digits"
    };
    notes.add(
        NoteKind::Fault,
        format!("Tag ID {} {advice}.", quoted(cell)),
    );
    cell.to_owned()
}

/// Lists give it as a code, in a word, or as the answer to "hazardous?".
fn cargo_type(form: SummaryKind, cell: &str, notes: &mut Notes) -> Option<String> {
    const HAZARDOUS: &str = "J";
    let words = words(cell);
    let first = words.first().map_or("", String::as_str);
    let is_named = |Code(_, meaning): &&Code| {
        first.len() > 3 && meaning.to_ascii_uppercase().starts_with(first)
    };
    let code = match first {
        "N" | "NO" | "FALSE" => {
            let message = format!(
                "{} gives no cargo type, so the default holds.",
                quoted(cell)
            );
            notes.add(NoteKind::Changed, message);
            return None;
        }
        "Y" | "YES" | "TRUE" | "HAZMAT" | "HAZARDOUS" => Some(HAZARDOUS),
        "AMMO" | "EXPLOSIVE" | "EXPLOSIVES" => Some("E"),
        _ => CARGO_TYPES[..4]
            .iter()
            .find(is_named)
            .map(|&Code(code, _)| code),
    };
    let Some(code) = code else {
        let field = form.field(SummaryField::Hazmat)?;
        return Some(field_value(field, Some(Format::CargoType), cell, notes));
    };
    let message = format!("Cargo type {} is read as {code}.", quoted(cell));
    notes.add(NoteKind::Changed, message);
    Some(code.to_owned())
}

/// Under "Hazmat", an X beside blanks is likelier a tick than the code for general cargo.
pub fn note_ticks<M: ColumnMeaning>(
    table: &Table,
    layout: &Layout<M>,
    hazmat: M,
    notes: &mut Notes,
) {
    for column in layout.lists.iter().filter_map(|list| list.column(hazmat)) {
        let cells = layout.rows(table).map(|row| row.cell(column));
        let is_ticked = cells.clone().any(str::is_empty)
            && cells
                .clone()
                .all(|cell| cell.is_empty() || cell.eq_ignore_ascii_case("X"));
        if is_ticked && mentions(layout.heading(column), "HAZ") {
            let message = format!(
                "An X under {} is read as the code for general cargo. If it marks hazardous goods, \
                 make it J.",
                layout.name_of(column)
            );
            notes.add(NoteKind::Warning, message);
        }
    }
}

/// Only free text is ever cut. A code that is too long stays whole, so that the checks stop it.
fn summary_value(id: SummaryField, field: &Field, cell: &str, notes: &mut Notes) -> String {
    if field.style == Style::Free {
        let text = plain_text(cell, field.label, notes);
        note_cut(field.label, &text, field.width, "", notes);
        return first_chars(&text, field.width).trim_end().to_owned();
    }
    if let Some(date) = parse_calendar_date(cell).filter(|_| id == SummaryField::ShipDay) {
        return julian_day(date);
    }
    if let Some(format) = Format::of_summary(id) {
        return field_value(field, Some(format), cell, notes);
    }
    let mut text = plain_number(cell, field.label, notes);
    let compact = without_separators(&text);
    if text.len() > field.width && compact.len() <= field.width {
        let message = format!(
            "{} fits a tag only without its dashes and spaces.",
            field.label
        );
        notes.add(NoteKind::Changed, message);
        text = compact;
    }
    field_value(field, None, &text, notes)
}
