//! The Consignment page: contract, parties and line items.

use egui::{Button, CentralPanel, Grid, RichText, ScrollArea, Sense, Ui};

use super::editor::ConsignmentEditor;
use crate::paperwork::consignment::{
    ConsignmentField, ConsignmentPlace, HEADINGS, Heading, ITEM_FIELDS, ItemField, LineItem, Shape,
};
use crate::ui::design::widgets::{self, Choice, TextBox, panels};
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// Each group's title, and the first of its fields.
const GROUPS: [(&str, Heading); 3] = [
    ("Shipment", Heading::Contract),
    ("Parties", Heading::SupplierCage),
    ("Offices and terms", Heading::AdministeredBy),
];

/// Shows `text_box` with the hint and the choices of its field, and returns the new text.
fn show_field(
    ui: &mut Ui,
    text_box: TextBox<'_>,
    field: &ConsignmentField,
    characters: usize,
    label: Option<&str>,
) -> Option<String> {
    let choices = || field.shape.choices().iter().map(Choice::from).collect();
    let text_box = match field.shape {
        Shape::Text => text_box.free(),
        Shape::Date => text_box.hint("YYYY-MM-DD"),
        _ if !field.shape.choices().is_empty() => text_box.choices(&choices, true),
        _ => text_box,
    };
    let text_box = text_box.width(TextBox::width_of(
        ui,
        characters,
        !field.shape.choices().is_empty(),
    ));
    match label {
        Some(label) => text_box.show_under(ui, label).changed,
        None => text_box.in_form().show(ui).changed,
    }
}

impl ConsignmentEditor {
    pub fn show_contract(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
        takes_focus: bool,
    ) {
        if takes_focus {
            self.go_to(ConsignmentPlace::Heading(Heading::Contract));
        } else if self.wanted == Some(ConsignmentPlace::Items) {
            self.go_to(ConsignmentPlace::Item(0, ItemField::Line));
        }
        self.findings(ui, cx, &draft.review);
        let field = match self.current {
            Some(ConsignmentPlace::Heading(heading)) => Some(heading.field()),
            Some(ConsignmentPlace::Item(_, field)) => Some(field.field()),
            _ => None,
        };
        panels::help(ui, field.map(|field| (field.label, field.help)));
        CentralPanel::no_frame().show(ui, |ui| {
            widgets::scrolling(ui, |ui| {
                self.headings(ui, cx, draft);
                widgets::section(ui, "Line items");
                ScrollArea::horizontal().show(ui, |ui| {
                    Grid::new("items")
                        .min_col_width(20.0)
                        .show(ui, |ui| self.items(ui, cx, draft))
                });
            });
        });
        self.wanted = None;
    }

    fn headings(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, draft: &ConsignmentDraft) {
        let groups =
            HEADINGS.chunk_by(|_, (next, _)| GROUPS.iter().all(|(_, first)| first != next));
        for ((title, _), fields) in GROUPS.into_iter().zip(groups) {
            widgets::section(ui, title);
            widgets::field_row(ui, |ui| {
                for &(heading, ref field) in fields {
                    let place = ConsignmentPlace::Heading(heading);
                    let text = &draft.document.contents()[heading];
                    let characters = if field.shape == Shape::Text {
                        28
                    } else {
                        field.longest.min(17) + 1
                    };
                    let text_box = self.text_box(ui, &draft.review, place, field.label, text);
                    if let Some(text) = show_field(
                        ui,
                        text_box,
                        field,
                        characters,
                        Some(&widgets::starred(field.label, field.is_required)),
                    ) {
                        cx.ask(PassiveAction::edit(Some(place), move |consignment| {
                            consignment[heading] = text;
                        }));
                    }
                }
            });
        }
    }

    /// Typing in the blank row at the end makes it an item.
    fn items(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, draft: &ConsignmentDraft) {
        const CHARACTERS: [usize; ITEM_FIELDS.len()] = [6, 17, 30, 7, 3, 9];
        for (_, field) in &ITEM_FIELDS {
            let label = widgets::starred(field.label, field.is_required);
            ui.label(RichText::new(label).size(12.0));
        }
        ui.end_row();
        let items = &draft.document.contents().items;
        let blank = LineItem::default();
        for (index, item) in items.iter().chain([&blank]).enumerate() {
            for (&(id, ref field), characters) in ITEM_FIELDS.iter().zip(CHARACTERS) {
                let place = ConsignmentPlace::Item(index, id);
                let name = format!("{} {}", field.label, index + 1);
                let text_box = self.text_box(ui, &draft.review, place, &name, &item[id]);
                if let Some(text) = show_field(ui, text_box, field, characters, None) {
                    cx.ask(PassiveAction::edit(Some(place), move |consignment| {
                        consignment
                            .items
                            .resize_with(consignment.items.len().max(index + 1), LineItem::default);
                        consignment.items[index][id] = text;
                        consignment
                            .items
                            .retain(|item| *item != LineItem::default());
                    }));
                }
            }
            // Tab and Enter pass this by. From the keyboard, clearing a row deletes it.
            let delete = Button::new("Delete").sense(Sense::CLICK);
            if index < items.len()
                && ui
                    .add(delete)
                    .accessible_name(format!("Delete item {}", index + 1))
                    .clicked()
            {
                cx.ask(PassiveAction::edit(None, move |consignment| {
                    consignment.items.remove(index);
                }));
            }
            ui.end_row();
        }
    }
}
