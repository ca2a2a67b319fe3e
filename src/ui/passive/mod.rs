//! The Passive tags workspace: making and decoding identifiers, a consignment's packs, and a reader for their tags.

mod acting;
mod banks;
mod commanding;
mod consignment;
mod decoder;
mod dialogs;
mod explanation;
mod form;
mod reader;

use egui::{CentralPanel, Panel, ScrollArea, Ui};

pub use acting::PassiveAction;
pub use consignment::ConsignmentDraft;

use super::action::Action;
use super::app::Surroundings;
use super::command::Command;
use super::memory::MemoryPane;
use super::scene::Scene;
use super::widgets::panels;
use crate::paperwork::consignment::Spot;
use crate::passive::identity::Identity;
use crate::prose::grouped;
use crate::station::Home;
use crate::station::settings::Settings;
use consignment::ConsignmentEditor;
use decoder::Decoder;
use form::IdentifierForm;
use reader::PassiveDesk;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Identifier,
    Decode,
    Consignment,
    Packs,
}

impl Page {
    const ALL: [Self; 4] = [
        Self::Identifier,
        Self::Decode,
        Self::Consignment,
        Self::Packs,
    ];

    const fn is_of_consignment(self) -> bool {
        matches!(self, Self::Consignment | Self::Packs)
    }
}

pub struct PassiveView {
    pub page: Page,
    pub desk: PassiveDesk,
    form: IdentifierForm,
    decoder: Decoder,
    editor: ConsignmentEditor,
    /// The page has just been turned to, and should place the focus.
    is_new: bool,
}

impl PassiveView {
    pub fn new(
        context: &egui::Context,
        home: Home,
        settings: &Settings,
        surroundings: Surroundings,
    ) -> Self {
        let (desk, form) = (
            PassiveDesk::new(context, home, &settings.passive, surroundings),
            IdentifierForm::new(&settings.passive),
        );
        Self {
            page: Page::Identifier,
            desk,
            form,
            decoder: Decoder::default(),
            editor: ConsignmentEditor::default(),
            is_new: true,
        }
    }

    pub fn turn_to(&mut self, page: Page) {
        (self.page, self.is_new) = (page, true);
    }

    fn go_to(&mut self, spot: Spot) {
        self.page = if matches!(spot, Spot::Tag(_) | Spot::Holds(_) | Spot::Packs) {
            Page::Packs
        } else {
            Page::Consignment
        };
        self.editor.go_to(spot);
    }

    pub fn consignment_replaced(&mut self) {
        self.editor = ConsignmentEditor::default();
        self.desk.forget_roll_call();
        self.turn_to(Page::Consignment);
    }

    /// A batch must not go on with packs that may have been renumbered.
    pub fn consignment_changed(&mut self) {
        self.desk.stop_writing_packs();
    }

    /// Takes in what the reader's thread has found. While nobody looks, the reader does not transmit.
    pub fn hear_reader(&mut self, is_shown: bool) -> Vec<Action> {
        self.desk.hear(is_shown)
    }

    /// What the page in front would have written, or why it has nothing.
    fn identity(&self, draft: &ConsignmentDraft) -> Result<Identity, &'static str> {
        let identity = match self.page {
            Page::Identifier => self
                .form
                .identity(&draft.prefixes)
                .map_err(|_| "Complete the identifier first.")?,
            Page::Decode => self
                .decoder
                .chosen()
                .cloned()
                .ok_or("Paste an identifier first.")?,
            Page::Consignment => return Err("Choose a pack on the Packs page first."),
            Page::Packs => self
                .editor
                .chosen_tag(&draft.review)
                .ok_or("Choose a pack that has an identifier.")?
                .into(),
        };
        identity
            .fit_to_write()
            .map_err(|_| "That identifier may be read, but not written.")
    }

    pub fn show_reader(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, draft: &ConsignmentDraft) {
        self.desk
            .show(ui, scene, draft, self.page.is_of_consignment());
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, draft: &ConsignmentDraft) {
        if scene.settings.shows_memory && !self.page.is_of_consignment() {
            let width = MemoryPane::width_for(ui.available_width());
            let panel = Panel::right(("banks", width as u32))
                .frame(panels::side(ui))
                .default_size(width)
                .size_range(width.min(312.0)..=760.0);
            panel.show(ui, |ui| banks::show(ui, scene, &self.desk, &draft.prefixes));
        }
        panels::tabs(ui, |ui| {
            for page in Page::ALL {
                let (name, packs) = (Command::Turn(page).label(), draft.review.names.len());
                let title = if page == Page::Packs {
                    format!("{name}  {}", grouped(packs))
                } else {
                    name.to_owned()
                };
                scene.tab(ui, Command::Turn(page), &title, page == self.page);
            }
        });
        let (is_new, page) = (std::mem::take(&mut self.is_new), CentralPanel::no_frame());
        match self.page {
            Page::Identifier => drop(page.show(ui, |ui| {
                scrolling(ui, |ui| self.form.show(ui, scene, &draft.prefixes, is_new))
            })),
            Page::Decode => self.decoder.show(ui, scene, &draft.prefixes, is_new),
            Page::Consignment => self.editor.show_contract(ui, scene, draft, is_new),
            Page::Packs => self.editor.show_packs(ui, scene, draft, &mut self.desk),
        }
    }
}

/// A page with margins, which scrolls if it must.
fn scrolling(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        egui::Frame::NONE.inner_margin(12).show(ui, contents)
    });
}

/// Labelled fields from left to right, and on in the next line.
fn field_row(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let layout = egui::Layout::left_to_right(egui::Align::Min).with_main_wrap(true);
    ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), 44.0), layout, |ui| {
        ui.spacing_mut().item_spacing = egui::vec2(12.0, 6.0);
        contents(ui);
    });
}
