//! Saying how a table's columns were read, and which rows were left out.

use super::fields::ItemColumn;
use super::rows::RowKind;
use crate::import::columns::{ColumnMeaning, FieldRole, Layout, ListColumns, MAX_COLUMNS, Shift};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table, column_letters};
use crate::prose::quoted;

/// Notes the choice of columns. Its doubts are for the caller to ask about or to report.
pub fn columns<M: ColumnMeaning>(table: &Table, layout: &Layout<M>, notes: &mut Notes) {
    let mut has_values = vec![false; layout.width()];
    for row in layout.rows(table) {
        for (has_values, cell) in has_values.iter_mut().zip(&row.cells) {
            *has_values |= !cell.is_empty();
        }
    }
    let mut used = Vec::new();
    let mut unused = Vec::new();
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
        .any(|row| row.filled_width() > MAX_COLUMNS)
    {
        unused.push(format!(
            "all after column {}",
            column_letters(MAX_COLUMNS - 1)
        ));
    }
    let how = if layout.heading_row().is_some() {
        "Read"
    } else {
        "There are no headings, so the columns are guessed from their values. Read"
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
                "The {} lists side by side are imported one after another.",
                layout.lists.len()
            ),
        );
    }
    choices(layout, notes);

    for &(column, meaning) in &layout.contradicted {
        let message = format!(
            "No value under {} is a valid {}, so it is not used.",
            layout.name_of(column),
            meaning.label()
        );
        notes.add(NoteKind::Warning, message);
    }
}

pub fn missing_quantities(layout: &Layout<ItemColumn>, notes: &mut Notes) {
    if layout
        .lists
        .iter()
        .any(|list| has_commodities(list) && !list.has(FieldRole::Counts))
    {
        let serials = layout.lists.iter().any(|list| {
            list.column(ItemColumn::Serial)
                .or(list.column(ItemColumn::Vin))
                .is_some()
        });
        let outcome = if serials {
            "each serial number counts as one"
        } else {
            "the quantities are blank"
        };
        notes.add(
            NoteKind::Warning,
            format!(
                "No column gives the quantity, so {outcome}. If one does, choose it as Quantity."
            ),
        );
    }
}

fn has_commodities(list: &ListColumns<ItemColumn>) -> bool {
    list.meanings()
        .any(|meaning| !matches!(meaning, ItemColumn::DataHeader | ItemColumn::DataValue))
}

/// Names the columns that lost a field to another.
fn choices<M: ColumnMeaning>(layout: &Layout<M>, notes: &mut Notes) {
    for meaning in M::all() {
        let others = layout
            .passed_over
            .iter()
            .filter(|(_, other)| *other == meaning);
        let others: Vec<String> = others.map(|&(column, _)| layout.name_of(column)).collect();
        let chosen = layout.lists.iter().find_map(|list| list.column(meaning));
        if let Some(chosen) = chosen
            && !others.is_empty()
        {
            let message = format!(
                "{} is from {}, not {}.",
                meaning.label(),
                layout.name_of(chosen),
                others.join(" or ")
            );
            notes.add(NoteKind::Changed, message);
        }
    }
}

/// Notes the rows above a table's first headings. One that `is_like_data` gets a warning.
pub fn titles<M: ColumnMeaning>(
    table: &Table,
    layout: &Layout<M>,
    notes: &mut Notes,
    is_like_data: impl Fn(&ListColumns<M>, &Row) -> bool,
) {
    for row in &table.rows[..layout.heading_rows().start] {
        notes.row = Some(row.number);
        if layout.lists.iter().any(|list| is_like_data(list, row)) {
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

/// Nobody is asked about later headings, so their doubts are warnings.
pub fn new_headings<M: ColumnMeaning>(table: &Table, layout: &Layout<M>, notes: &mut Notes) {
    let Some(row) = layout.heading_row().map(|index| &table.rows[index]) else {
        return;
    };
    notes.row = Some(row.number);
    notes.add(
        NoteKind::Skipped,
        format!(
            "New headings, which the rows below follow: {}.",
            quoted(&row.text())
        ),
    );
    for doubt in &layout.doubts {
        notes.add(NoteKind::Warning, layout.describe(doubt));
    }
}

pub fn left_out(kind: RowKind, text: &str, notes: &mut Notes) {
    let (note_kind, words) = match kind {
        RowKind::Item => return,
        RowKind::Total => (NoteKind::Skipped, "Skipped as a total"),
        RowKind::Footer => (NoteKind::Skipped, "Skipped as a footer"),
        RowKind::UnlabelledTotal => (
            NoteKind::Warning,
            "Left out, since it has no name and is the sum of the rows above",
        ),
        RowKind::Section => (NoteKind::Warning, "Left out as a section heading"),
        RowKind::Passengers => (NoteKind::Warning, "Left out as passengers"),
        RowKind::Other => (NoteKind::Warning, "Left out, since it is not an item"),
    };
    notes.add(note_kind, format!("{words}: {}.", quoted(text)));
}

pub fn shift<M: ColumnMeaning>(shift: &Shift, layout: &Layout<M>, notes: &mut Notes) {
    match shift {
        Shift::Repaired { column, .. } => {
            let message = format!(
                "A comma without quotes is taken as part of {}.",
                layout.name_of(*column)
            );
            notes.add(NoteKind::Changed, message);
        }
        Shift::Likely { column, .. } => {
            let name = layout.name_of(*column);
            let message = format!(
                "A comma without quotes has shifted its values. It is taken as part of {name}. \
                 Check them."
            );
            notes.add(NoteKind::Fault, message);
        }
        Shift::Suspected => {
            notes.add(
                NoteKind::Fault,
                "Its cells do not match the headings, so a comma may have shifted them. Check \
                 them.",
            );
        }
    }
}

/// For a column that was chosen to stand in for another, and never had to.
pub fn unused_stand_in(name: &str, principal: ItemColumn, notes: &mut Notes) {
    let message = format!(
        "Nothing from {name} reaches the tag: it only serves to make a missing {}. To keep it, \
         choose it as Remarks.",
        principal.label()
    );
    notes.add(NoteKind::Warning, message);
}
