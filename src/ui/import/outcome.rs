//! The records, shipments, packs or animals that an import would bring, and its notes.

use std::sync::Arc;

use egui::{Label, RichText, ScrollArea, Ui};

use crate::herd::HerdRow;
use crate::import::{Imported, Note, NoteKind};
use crate::jdtav::RecordKind;
use crate::paperwork::consignment::{Holding, ItemField, LineItem, Pack, pack_names};
use crate::prose::{counted, grouped};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Listing};
use crate::work_list::{RowField, WorkRow, fields_of};

pub fn show(ui: &mut Ui, imported: &Imported) {
    if !imported.rows.is_empty() {
        shipments(ui, &imported.rows);
    } else if !imported.packing.items.is_empty() || !imported.packing.packs.is_empty() {
        ui.columns_const(|[left, right]| {
            line_items(left, &imported.packing.items);
            packs(right, &imported.packing.packs);
        });
    } else if !imported.herd.is_empty() {
        animals(ui, &imported.herd);
    } else {
        records(ui, imported);
    }
}

/// A list that is only to be looked at.
fn table(
    ui: &mut Ui,
    name: &str,
    columns: &[(&str, usize)],
    rows: usize,
    cells: impl Fn(usize) -> Vec<String>,
) {
    let listing = Listing {
        name,
        columns,
        rows,
        chosen: None,
        reveal: false,
    };
    listing.show(ui, |row| (cells(row), None));
}

fn line_items(ui: &mut Ui, items: &[LineItem]) {
    use ItemField::{Description, Line, Quantity, Stock, Unit};
    let fields = [
        (Line, 6),
        (Stock, 16),
        (Quantity, 8),
        (Unit, 4),
        (Description, 20),
    ];
    let columns = fields.map(|(field, width)| (field.field().label, width));
    table(ui, "Imported", &columns, items.len(), |row| {
        fields.map(|(field, _)| items[row][field].clone()).to_vec()
    });
}

fn packs(ui: &mut Ui, packs: &[Pack]) {
    let names = pack_names(packs);
    let columns = [("Pack", 22), ("Holds", 36)];
    table(ui, "Imported pack", &columns, packs.len(), |row| {
        let words = |held: &Holding| format!("{} of line {}", held.quantity, held.line);
        let holds: Vec<_> = packs[row].holds.iter().map(words).collect();
        vec![names[row].clone(), holds.join(", ")]
    });
}

fn animals(ui: &mut Ui, herd: &[HerdRow]) {
    let columns = [("Row", 6), ("Animal ID", 22), ("Management number", 20)];
    table(ui, "Imported", &columns, herd.len(), |row| {
        let row = &herd[row];
        vec![
            row.number.to_string(),
            row.id.clone(),
            row.management.clone(),
        ]
    });
}

/// They all have one form.
fn shipments(ui: &mut Ui, rows: &[Arc<WorkRow>]) {
    let form = rows[0].form();
    let fields = fields_of(form);
    let heading = |field: &RowField| {
        let field = field.layout(form);
        (field.label, field.width.max(field.label.len()))
    };
    let columns: Vec<_> = [("Items", 5)]
        .into_iter()
        .chain(fields.iter().map(heading))
        .collect();
    table(ui, "Imported", &columns, rows.len(), |index| {
        let row = &rows[index];
        let items = match row.shipment().records_of(RecordKind::Commodity).count() {
            0 => String::new(),
            count => grouped(count),
        };
        let values = fields.iter().map(|&field| row.get(field).to_owned());
        [items].into_iter().chain(values).collect()
    });
}

fn records(ui: &mut Ui, imported: &Imported) {
    let Imported { records, tcmd, .. } = imported;
    let fields = RecordKind::Commodity.fields();
    let columns: Vec<_> = if records.is_empty() {
        vec![("TCMD record", 80)]
    } else {
        fields
            .iter()
            .map(|(_, field)| (field.label, field.width.max(field.label.len())))
            .collect()
    };
    let rows = if records.is_empty() {
        tcmd.len()
    } else {
        records.len()
    };
    table(ui, "Imported", &columns, rows, |row| {
        match records.get(row) {
            Some(record) => fields
                .iter()
                .map(|(id, _)| record.get(*id).to_owned())
                .collect(),
            None => vec![tcmd[row].clone()],
        }
    });
}

pub fn notes(ui: &mut Ui, notes: &[Note], height: f32) {
    let palette = theme::palette(ui);
    let count = |kind| {
        notes
            .iter()
            .filter(|note| note.kind == kind)
            .map(|note| note.rows.len().max(1))
            .sum::<usize>()
    };
    let warnings = count(NoteKind::Warning);
    let faults = count(NoteKind::Fault);
    ui.horizontal(|ui| {
        widgets::section(ui, "Notes");
        if warnings > 0 {
            widgets::badge(ui, &counted(warnings, "warning"), palette.warning);
        }
        if faults > 0 {
            widgets::badge(
                ui,
                &format!("{} to fix after the import", counted(faults, "fault")),
                palette.warning,
            );
        }
        if ui.small_button("Copy the notes").clicked() {
            ui.ctx()
                .copy_text(notes.iter().map(|note| format!("{note}\n")).collect());
        }
    });
    let scroll = ScrollArea::vertical()
        .id_salt("notes")
        .max_height(height)
        .min_scrolled_height(height)
        .auto_shrink(false);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        scroll.show_rows(ui, 15.0, notes.len(), |ui, rows| {
            for note in &notes[rows] {
                let (sign, colour) = if note.is_warning() {
                    (widgets::ALERT, palette.warning.foreground)
                } else {
                    ("•", palette.quiet)
                };
                ui.add(
                    Label::new(
                        RichText::new(format!("{sign} {}", note.brief()))
                            .size(12.0)
                            .color(colour),
                    )
                    .truncate(),
                );
            }
        });
    });
}
