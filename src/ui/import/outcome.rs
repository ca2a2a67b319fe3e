//! The records or shipments that an import would bring, and its notes.

use std::sync::Arc;

use egui::{Label, RichText, ScrollArea, Ui};

use crate::import::{Imported, Note, NoteKind};
use crate::jdtav::RecordKind;
use crate::prose::{counted, grouped};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Listing};
use crate::work_list::{RowField, WorkRow, fields_of};

pub fn show(ui: &mut Ui, imported: &Imported) {
    if imported.rows.is_empty() {
        records(ui, imported);
    } else {
        shipments(ui, &imported.rows);
    }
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
    let listing = Listing {
        name: "Imported",
        columns: &columns,
        rows: rows.len(),
        chosen: None,
        reveal: false,
    };
    listing.show(ui, |index| {
        let row = &rows[index];
        let items = match row.shipment().records_of(RecordKind::Commodity).count() {
            0 => String::new(),
            count => grouped(count),
        };
        let values = fields.iter().map(|&field| row.get(field).to_owned());
        ([items].into_iter().chain(values).collect(), None)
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
    Listing {
        name: "Imported",
        columns: &columns,
        rows,
        chosen: None,
        reveal: false,
    }
    .show(ui, |row| match records.get(row) {
        Some(record) => (
            fields
                .iter()
                .map(|(id, _)| record.get(*id).to_owned())
                .collect(),
            None,
        ),
        None => (vec![tcmd[row].clone()], None),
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
