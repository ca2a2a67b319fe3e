//! The Consignment page: contract, parties and line items.

use egui::{Button, CentralPanel, Panel, ScrollArea, Ui};
use strum::VariantArray;

use super::editor::ConsignmentEditor;
use super::items::{ItemsView, edit_rows, field_at};
use crate::paperwork::consignment::{ConsignmentField, ConsignmentPlace, HEADINGS, Heading, Shape};
use crate::ui::command::{CommonCommand, ListCommand, RowCommand};
use crate::ui::design::widgets::{self, Choice, TextBox, panels};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// Each group's title, and the first of its fields.
const GROUPS: [(&str, Heading); 3] = [
    ("Shipment", Heading::Contract),
    ("Parties", Heading::SupplierCage),
    ("Offices and terms", Heading::AdministeredBy),
];

/// Shows `text_box` with the hint and the choices of its field, and returns the new text.
fn show_field(ui: &mut Ui, text_box: TextBox<'_>, field: &ConsignmentField) -> Option<String> {
    let characters = match field.shape {
        Shape::Text => 28,
        _ => field.longest.min(17) + 1,
    };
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
    let label = widgets::starred(field.label, field.is_required);
    text_box.show_under(ui, &label).changed
}

/// With its title and its headings, three rows.
const MIN_GRID_HEIGHT: f32 = 140.0;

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
        }
        self.findings(ui, cx, draft);
        let field = match self.current {
            Some(ConsignmentPlace::Heading(heading)) => Some(heading.field()),
            Some(ConsignmentPlace::Item(_, field)) => Some(field.field()),
            _ => None,
        };
        panels::help(ui, field.map(|field| (field.label, field.help)));
        Panel::top("tools").frame(panels::STRIP).show(ui, |ui| {
            panels::tools(ui, |ui| {
                cx.custom_button(
                    ui,
                    ListCommand::Import,
                    Button::new("Import a packing list…"),
                );
                cx.button(ui, CommonCommand::NextShipment);
                ui.add_space(12.0);
                for &command in RowCommand::VARIANTS {
                    cx.button(ui, ListCommand::Row(command));
                }
            });
        });
        // In a small window the fields scroll, so that the grid keeps some room.
        let room = (0.62 * ui.available_height()).min(ui.available_height() - MIN_GRID_HEIGHT);
        panels::STRIP.show(ui, |ui| {
            let area = ScrollArea::vertical().max_height(room);
            let area = area.auto_shrink([false, true]);
            widgets::following_focus(ui, area, |ui| self.headings(ui, cx, draft));
            widgets::section(ui, "Line items");
        });
        CentralPanel::no_frame().show(ui, |ui| self.items(ui, cx, draft));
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
                    let text_box = self.text_box(ui, &draft.review, place, field.label, text);
                    if let Some(text) = show_field(ui, text_box, field) {
                        cx.ask(PassiveAction::edit(Some(place), move |consignment| {
                            consignment[heading] = text;
                        }));
                    }
                }
            });
        }
    }

    fn items(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, draft: &ConsignmentDraft) {
        let view = ItemsView::new(draft, self);
        self.grid.follow(&view);
        let wanted = match self.wanted {
            Some(ConsignmentPlace::Item(position, field)) => Some((position, field as usize)),
            Some(ConsignmentPlace::Items) => Some((0, 0)),
            _ => None,
        };
        if let Some((position, column)) = wanted {
            self.grid.go_to(position, column);
            self.grid.focus();
        }
        for event in self.grid.show(ui, &view) {
            cx.ask(view.request(event, &mut self.retyped_line));
        }
        if self.grid.has_focus(ui.ctx()) {
            let count = draft.document.contents().items.len();
            let position = self.grid.position().unwrap_or(count);
            self.note_focus(ConsignmentPlace::Item(
                position,
                field_at(self.grid.column()),
            ));
        }
    }

    pub fn run_on_items(
        &mut self,
        command: RowCommand,
        draft: &ConsignmentDraft,
    ) -> PassiveRequest {
        let view = ItemsView::new(draft, self);
        self.grid.follow(&view);
        self.grid
            .run(command, &view)
            .map_or_else(Request::say, edit_rows)
    }

    pub fn sort_items(&mut self, draft: &ConsignmentDraft) {
        self.grid.sort_by_cursor(&ItemsView::new(draft, self));
    }
}
