//! The Consignment page: contract, parties and line items.

use egui::{CentralPanel, Grid, RichText, ScrollArea, Ui};

use super::{ConsignmentDraft, ConsignmentEditor, edit};
use crate::paperwork::consignment::{
    Field, HEADINGS, Heading, ITEM_FIELDS, ItemField, LineItem, Shape, Spot,
};
use crate::ui::passive::{field_row, scrolling};
use crate::ui::scene::Scene;
use crate::ui::widgets::{self, Choice, Entry, panels};

/// Each group's title, and the first of its fields.
const GROUPS: [(&str, Heading); 3] = [
    ("Shipment", Heading::Contract),
    ("Parties", Heading::SupplierCage),
    ("Offices and terms", Heading::AdministeredBy),
];

fn starred(field: &Field) -> String {
    format!(
        "{}{}",
        field.label,
        if field.is_required { " *" } else { "" }
    )
}

/// Shows `entry` as befits its field, and returns the new text.
fn show_field(
    ui: &mut Ui,
    entry: Entry<'_>,
    field: &Field,
    characters: usize,
    label: Option<&str>,
) -> Option<String> {
    let choices = || field.shape.choices().iter().map(Choice::from).collect();
    let entry = match field.shape {
        Shape::Text => entry.free(),
        Shape::Date => entry.hint("YYYY-MM-DD"),
        _ if !field.shape.choices().is_empty() => entry.choices(&choices, true),
        _ => entry,
    };
    let entry = entry.width(Entry::width_of(
        ui,
        characters,
        !field.shape.choices().is_empty(),
    ));
    match label {
        Some(label) => entry.show_under(ui, label).changed,
        None => entry.in_form().show(ui).changed,
    }
}

impl ConsignmentEditor {
    pub fn show_contract(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene<'_>,
        draft: &ConsignmentDraft,
        takes_focus: bool,
    ) {
        if takes_focus || self.wanted == Some(Spot::Items) {
            self.go_to(if takes_focus {
                Spot::Heading(Heading::Contract)
            } else {
                Spot::Item(0, ItemField::Line)
            });
        }
        panels::findings(ui, |ui| self.findings(ui, scene, &draft.review));
        let field = match self.current {
            Some(Spot::Heading(heading)) => Some(&HEADINGS[heading as usize].1),
            Some(Spot::Item(_, field)) => Some(&ITEM_FIELDS[field as usize].1),
            _ => None,
        };
        panels::help(ui, field.map(|field| (field.label, field.help)));
        CentralPanel::no_frame().show(ui, |ui| {
            scrolling(ui, |ui| {
                self.headings(ui, scene, draft);
                widgets::section(ui, "Line items");
                ScrollArea::horizontal().show(ui, |ui| {
                    Grid::new("items")
                        .min_col_width(20.0)
                        .show(ui, |ui| self.items(ui, scene, draft))
                });
            });
        });
        self.wanted = None;
    }

    fn headings(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, draft: &ConsignmentDraft) {
        let groups =
            HEADINGS.chunk_by(|_, (next, _)| GROUPS.iter().all(|(_, first)| first != next));
        for ((title, _), fields) in GROUPS.into_iter().zip(groups) {
            widgets::section(ui, title);
            field_row(ui, |ui| {
                for &(heading, ref field) in fields {
                    let (spot, text) = (
                        Spot::Heading(heading),
                        &draft.document.contents().headings[heading as usize],
                    );
                    let characters = if field.shape == Shape::Text {
                        28
                    } else {
                        field.longest.min(17) + 1
                    };
                    let entry = self.entry(ui, &draft.review, spot, field.label, text);
                    if let Some(text) =
                        show_field(ui, entry, field, characters, Some(&starred(field)))
                    {
                        scene.ask(edit(Some(spot), move |consignment| {
                            consignment.headings[heading as usize] = text
                        }));
                    }
                }
            });
        }
    }

    /// Typing in the blank row at the end makes it an item.
    fn items(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, draft: &ConsignmentDraft) {
        const CHARACTERS: [usize; ITEM_FIELDS.len()] = [6, 17, 30, 7, 3, 9];
        ITEM_FIELDS
            .iter()
            .for_each(|(_, field)| drop(ui.label(RichText::new(starred(field)).size(12.0))));
        ui.end_row();
        let (items, blank) = (&draft.document.contents().items, LineItem::default());
        for (index, item) in items.iter().chain([&blank]).enumerate() {
            for &(id, ref field) in &ITEM_FIELDS {
                let (spot, name) = (
                    Spot::Item(index, id),
                    format!("{} {}", field.label, index + 1),
                );
                let entry = self.entry(ui, &draft.review, spot, &name, &item.0[id as usize]);
                if let Some(text) = show_field(ui, entry, field, CHARACTERS[id as usize], None) {
                    scene.ask(edit(Some(spot), move |consignment| {
                        consignment
                            .items
                            .resize_with(consignment.items.len().max(index + 1), LineItem::default);
                        consignment.items[index].0[id as usize] = text;
                        consignment
                            .items
                            .retain(|item| *item != LineItem::default());
                    }));
                }
            }
            // Tab and Enter pass this by. From the keyboard, clearing a row deletes it.
            let delete = egui::Button::new("Delete").sense(egui::Sense::CLICK);
            if index < items.len()
                && ui
                    .add(delete)
                    .accessible_name(format!("Delete item {}", index + 1))
                    .clicked()
            {
                scene.ask(edit(None, move |consignment| {
                    drop(consignment.items.remove(index))
                }));
            }
            ui.end_row();
        }
    }
}
