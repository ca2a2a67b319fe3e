//! An equipment list, in which each row is a shipment.

use std::collections::HashMap;

use super::fields::VehicleColumn;
use super::{VEHICLE_MARKS, defaults, imported, is_too_many, values};
use crate::import::boilerplate::{is_page_mark, is_total_label, mentions};
use crate::import::cells::{has_digit, is_blank, is_figure, words};
use crate::import::columns::{ColumnMeaning, FieldRole, Layout, ListColumns, ValueFit};
use crate::import::items::rows::{RowKind, ends_list, is_passengers};
use crate::import::items::{self, ListRows, fit, report};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::{Row, Table, text_of};
use crate::import::values::{field_value, plain_text};
use crate::import::{Imported, ListKind};
use crate::jdtav::compose::{first_chars, same};
use crate::jdtav::layout::memory::TAG_NAME;
use crate::jdtav::{Shipment, SummaryField, SummaryKind};
use crate::prose::quoted;
use crate::work_list::{MAX_SHIPMENTS, WorkRow};

const FORM: SummaryKind = SummaryKind::UnitMovement;
const EQUIPMENT: VehicleColumn = VehicleColumn::of(SummaryField::Equipment);
const TCN: VehicleColumn = VehicleColumn::of(SummaryField::Tcn);

impl ListKind for VehicleColumn {
    type Base = Shipment;

    fn has_rows(table: &Table, layout: &Layout<Self>) -> bool {
        let is_vehicle = |row| {
            layout
                .lists
                .iter()
                .any(|list| kind(list, row) == RowKind::Item)
        };
        layout.identifies_rows() && layout.rows(table).any(is_vehicle)
    }

    fn is_typical(layout: &Layout<Self>) -> bool {
        VEHICLE_MARKS.iter().any(|&mark| layout.has(mark))
    }

    fn read(
        table: &Table,
        layout: &Layout<Self>,
        defaults: &Shipment,
        notes: &mut Notes,
    ) -> Imported {
        if !layout.identifies_rows() {
            let message = "No column holds TCNs, bumper numbers or descriptions. Choose the \
                           columns that do, or give them those headings.";
            notes.add(NoteKind::Warning, message);
            return Imported::default();
        }
        report::titles(table, layout, notes, has_tcn);
        let titles = &table.rows[..layout.heading_rows().start];
        let defaults = &defaults::with_titles(defaults, titles, Self::row_field, notes);
        let mut vehicles = Vec::new();
        let mut unit_above = HashMap::new();
        items::for_each_section(table, layout, notes, |layout, notes| {
            note_doubtful_columns(table, layout, notes);
            for ListRows { list, rows } in items::lists(table, layout, notes) {
                for (row, shift) in rows {
                    notes.row = Some(row.number);
                    match kind(list, row) {
                        RowKind::Item if vehicles.len() > MAX_SHIPMENTS => return,
                        RowKind::Item => {
                            note_blank_unit(list, row, defaults, &mut unit_above, notes);
                            vehicles.push(vehicle(list, row, defaults, notes));
                        }
                        other => report::left_out(other, &text_of(list.filled(row)), notes),
                    }
                    if let Some(shift) = shift {
                        report::shift(shift, layout, notes);
                    }
                }
            }
        });
        if is_too_many(vehicles.len(), notes) {
            return Imported::default();
        }
        imported(vehicles)
    }
}

fn note_doubtful_columns(table: &Table, layout: &Layout<VehicleColumn>, notes: &mut Notes) {
    values::note_ticks(
        table,
        layout,
        VehicleColumn::of(SummaryField::Hazmat),
        notes,
    );
    for &(column, meaning) in &layout.passed_over {
        if meaning == TCN || mentions(layout.heading(column), "TRAILER") {
            let message = format!(
                "{} is not used, since a row is one shipment. If that is another piece, give it a \
                 row of its own.",
                layout.name_of(column)
            );
            notes.add(NoteKind::Warning, message);
        }
    }
}

/// A list may give a unit only on the first of its rows. `above` has each column's last value.
fn note_blank_unit(
    list: &ListColumns<VehicleColumn>,
    row: &Row,
    defaults: &Shipment,
    above: &mut HashMap<SummaryField, String>,
    notes: &mut Notes,
) {
    for field in [SummaryField::Uln, SummaryField::Uic, SummaryField::UnitName] {
        let column = VehicleColumn::of(field);
        let default = defaults.summary.get(field);
        let cell = list.cell(row, column);
        if !cell.is_empty() {
            above.insert(field, cell.to_owned());
        } else if let Some(other) = above
            .get(&field)
            .filter(|other| !default.is_empty() && !same(other, default))
        {
            let message = format!(
                "{} is blank, so it is the default {}, and not {} as above. Check it.",
                column.label(),
                quoted(default),
                quoted(other)
            );
            notes.add(NoteKind::Warning, message);
        }
    }
}

fn has_tcn(list: &ListColumns<VehicleColumn>, row: &Row) -> bool {
    fit::tcn(list.cell(row, TCN)) >= ValueFit::Good
}

/// A row is a vehicle unless it shows itself to be something else.
fn kind(list: &ListColumns<VehicleColumn>, row: &Row) -> RowKind {
    use SummaryField::{Bumper, Model, Serial};
    let given = |meaning| Some(list.cell(row, meaning)).filter(|cell| !is_blank(cell));
    let name = given(EQUIPMENT).unwrap_or_default();
    let is_marked = [Bumper, Serial, Model]
        .into_iter()
        .any(|field| given(VehicleColumn::of(field)).is_some_and(has_digit));
    // A bus may well say "40 PAX" beside its bumper number.
    let counts_people = given(VehicleColumn::Passengers).is_some_and(|count| count != "0");
    let cells = list.filled(row).filter(|_| !is_marked);
    if is_passengers(name, cells)
        || counts_people && !is_marked && (name.is_empty() || !has_tcn(list, row))
    {
        return RowKind::Passengers;
    }
    let identifies = |meaning: VehicleColumn| {
        meaning.field().role == FieldRole::Identifies && given(meaning).is_some()
    };
    let is_lone = list.filled(row).nth(1).is_none();
    let says_only_total = || {
        let is_subtotal = |cell: &str| words(cell).first().is_some_and(|word| word == "SUBTOTAL");
        list.filled(row)
            .any(|cell| is_total_label(cell) || is_subtotal(cell))
            && (!is_marked
                || list
                    .filled(row)
                    .all(|cell| is_total_label(cell) || is_figure(cell)))
    };
    if has_tcn(list, row) {
        RowKind::Item
    } else if list.filled(row).any(is_page_mark) || ends_list(list.filled(row)) && !is_marked {
        RowKind::Footer
    } else if says_only_total() {
        RowKind::Total
    } else if is_lone && list.meanings().nth(1).is_some() {
        RowKind::Section
    } else if list.meanings().any(identifies) {
        RowKind::Item
    } else {
        RowKind::Other
    }
}

fn vehicle(
    list: &ListColumns<VehicleColumn>,
    row: &Row,
    defaults: &Shipment,
    notes: &mut Notes,
) -> WorkRow {
    let tcn = values::read(FORM, SummaryField::Tcn.into(), list.cell(row, TCN), notes);
    let mut vehicle = defaults::new_row(defaults, &tcn.unwrap_or_default(), notes);
    for meaning in list.meanings().filter(|&meaning| meaning != TCN) {
        let cell = list.cell(row, meaning);
        match meaning {
            VehicleColumn::Shipment(field) => {
                if let Some(value) = values::read(FORM, field, cell, notes) {
                    vehicle.set(field, &value);
                }
            }
            VehicleColumn::TagName if !is_blank(cell) => {
                vehicle.shipment_mut().tag_name = field_value(&TAG_NAME, None, cell, notes);
            }
            VehicleColumn::Quantity if cell.parse::<f64>().is_ok_and(|count| count != 1.0) => {
                let message = format!(
                    "The quantity is {}, but a row is one piece with one tag. Give each piece a \
                     row.",
                    quoted(cell)
                );
                notes.add(NoteKind::Fault, message);
            }
            VehicleColumn::TagName | VehicleColumn::Quantity | VehicleColumn::Passengers => {}
        }
    }
    keep_long_name(&mut vehicle, list.cell(row, EQUIPMENT), notes);
    vehicle
}

/// A description that was cut is repeated in the comment, if that is free.
fn keep_long_name(vehicle: &mut WorkRow, cell: &str, notes: &mut Notes) {
    let width = |id| FORM.field(id).map_or(0, |field| field.width);
    let comment = SummaryField::Comment;
    let name = plain_text(cell, "", &mut Notes::default());
    if name.len() > width(SummaryField::Equipment) && vehicle.get(comment.into()).is_empty() {
        vehicle.set(
            comment.into(),
            first_chars(&name, width(comment)).trim_end(),
        );
        let message = format!(
            "The comment repeats a description that was cut, up to {} characters.",
            width(comment)
        );
        notes.add(NoteKind::Changed, message);
    }
}
