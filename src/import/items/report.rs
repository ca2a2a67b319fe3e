//! Saying how a table's columns were read, and which rows were left out.

use super::fields::Column;
use super::rows::{self, Kind};
use crate::import::columns::{Layout, List, MOST_COLUMNS, Meaning, Role, Shift};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Table, column_letters};
use crate::prose::quoted;

/// Notes the choice of columns. Its doubts are for the caller to ask about or to report.
pub fn columns(table: &Table, layout: &Layout<Column>, notes: &mut Notes) {
    let mut has_values = vec![false; layout.width()];
    for row in layout.rows(table) {
        has_values
            .iter_mut()
            .zip(&row.cells)
            .for_each(|(has_values, cell)| *has_values |= !cell.is_empty());
    }
    let (mut used, mut unused) = (Vec::new(), Vec::new());
    for (column, has_values) in has_values.into_iter().enumerate() {
        match layout.at(column) {
            Some(meaning) => used.push(format!(
                "{} from {}",
                meaning.label(),
                layout.name_of(column)
            )),
            None if has_values => unused.push(layout.name_of(column)),
            None => {}
        }
    }
    if layout
        .rows(table)
        .any(|row| row.filled_width() > MOST_COLUMNS)
    {
        unused.push(format!(
            "all after column {}",
            column_letters(MOST_COLUMNS - 1)
        ));
    }
    let how = if layout.heading_row().is_some() {
        "Read"
    } else {
        "There are no headings, so by their values, read"
    };
    notes.add(NoteKind::Changed, format!("{how} {}.", used.join(", ")));
    if !unused.is_empty() {
        notes.add(
            NoteKind::Skipped,
            format!("Columns not used: {}.", unused.join(", ")),
        );
    }
    if layout.lists.len() > 1 {
        notes.add(
            NoteKind::Changed,
            format!(
                "The {} lists side by side come in one after another.",
                layout.lists.len()
            ),
        );
    }
    choices(layout, notes);

    for &(column, meaning) in &layout.disbelieved {
        let message = format!(
            "No value under {} is a good {}, so it is not used.",
            layout.name_of(column),
            meaning.label()
        );
        notes.add(NoteKind::Warning, message);
    }
    if layout
        .lists
        .iter()
        .any(|list| has_commodities(list) && !list.has(Role::Counts))
    {
        let serials = layout.lists.iter().any(|list| {
            list.column(Column::Serial)
                .or(list.column(Column::Vin))
                .is_some()
        });
        let outcome = if serials {
            "each serial number counts as one"
        } else {
            "the quantities are blank"
        };
        notes.add(
            NoteKind::Warning,
            format!("No column gives the quantity, so {outcome}. If one does, say which."),
        );
    }
}

fn has_commodities(list: &List<Column>) -> bool {
    list.meanings()
        .any(|meaning| !matches!(meaning, Column::DataHeader | Column::DataValue))
}

/// Names the columns that lost a field to another.
fn choices(layout: &Layout<Column>, notes: &mut Notes) {
    for meaning in Column::all() {
        let losers = layout
            .passed_over
            .iter()
            .filter(|(_, other)| *other == meaning);
        let losers: Vec<String> = losers.map(|&(column, _)| layout.name_of(column)).collect();
        let winner = layout.lists.iter().find_map(|list| list.column(meaning));
        if let Some(winner) = winner.filter(|_| !losers.is_empty()) {
            let message = format!(
                "{} is from {}, not {}.",
                meaning.label(),
                layout.name_of(winner),
                losers.join(" or ")
            );
            notes.add(NoteKind::Changed, message);
        }
    }
}

/// Notes the rows above a table's first headings.
pub fn titles(table: &Table, layout: &Layout<Column>, notes: &mut Notes) {
    for row in &table.rows[..layout.heading_rows().start] {
        notes.row = Some(row.number);
        if layout
            .lists
            .iter()
            .any(|list| rows::looks_like_item(list, row))
        {
            notes.add(
                NoteKind::Warning,
                format!(
                    "Left out, since it is above the headings: {}.",
                    quoted(&row.text())
                ),
            );
        } else {
            notes.add(NoteKind::Skipped, "Skipped as titles above the headings.");
        }
    }
}

pub fn left_out(kind: Kind, text: &str, notes: &mut Notes) {
    let (note_kind, words) = match kind {
        Kind::Item => return,
        Kind::Total => (NoteKind::Skipped, "Skipped as a total"),
        Kind::Footer => (NoteKind::Skipped, "Skipped as a footer"),
        Kind::UnlabelledTotal => (
            NoteKind::Warning,
            "Left out, since it has no name and is the sum of the rows above",
        ),
        Kind::Section => (NoteKind::Warning, "Left out as a section line"),
        Kind::Passengers => (NoteKind::Warning, "Left out as passengers"),
        Kind::Other => (NoteKind::Warning, "Left out as no item"),
    };
    notes.add(note_kind, format!("{words}: {}.", quoted(text)));
}

pub fn shift(shift: &Shift, layout: &Layout<Column>, notes: &mut Notes) {
    match shift {
        Shift::Mended { column, .. } => {
            let message = format!(
                "A comma without quotes is taken as part of {}.",
                layout.name_of(*column)
            );
            notes.add(NoteKind::Changed, message);
        }
        Shift::Likely { column, .. } => {
            let name = layout.name_of(*column);
            let message = format!(
                "A comma without quotes has shifted its values. It is taken as part of {name}. Check them."
            );
            notes.add(NoteKind::Fault, message);
        }
        Shift::Suspected => {
            notes.add(
                NoteKind::Fault,
                "Its cells do not match the headings, so a comma may have shifted them. Check them.",
            );
        }
    }
}

/// For a column that was chosen to stand in for another, and never had to.
pub fn idle_stand_in(name: &str, principal: Column, notes: &mut Notes) {
    let message = format!(
        "Nothing from {name} reaches the tag: it only serves to make a missing {}. To keep it, choose it as Remarks.",
        principal.label()
    );
    notes.add(NoteKind::Warning, message);
}
