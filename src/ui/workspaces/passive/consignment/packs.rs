//! The Packs page: the tree of pallets, cases and unit packs, each with its state.

use egui::{CentralPanel, Panel, ScrollArea, Ui};

use super::editor::ConsignmentEditor;
use crate::keyed::Keyed;
use crate::paperwork::consignment::ConsignmentPlace;
use crate::passive::identity::Identity;
use crate::station::consignment::PackState;
use crate::ui::command::{ListCommand, PassiveCommand, PassivePage};
use crate::ui::design::theme::{self, Palette, Tone};
use crate::ui::design::widgets::{self, Listing, panels};
use crate::ui::workspaces::passive::action::PassiveContext;
use crate::ui::workspaces::passive::draft::ConsignmentDraft;
use crate::ui::workspaces::passive::reader::PassiveReaderPane;

impl ConsignmentEditor {
    pub fn show_packs(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
        reader: &PassiveReaderPane,
    ) {
        let count = draft.review.names.len();
        self.findings(ui, cx, draft);
        Panel::top("tools").frame(panels::STRIP).show(ui, |ui| {
            panels::tools(ui, |ui| {
                use PassiveCommand::{AddPacks, Labels, Notice, NumberPacks, RenumberAll};
                cx.button(ui, ListCommand::Import);
                for command in [AddPacks, NumberPacks, RenumberAll, Labels, Notice] {
                    cx.button(ui, command);
                }
            });
        });
        if count == 0 {
            self.wanted = None;
            return widgets::empty_state(
                ui,
                "No packs yet",
                "Import the packing list: press Ctrl+I, drop the file here, or paste its rows. Or \
                 let Add packs make whole pallets of cases at once.",
            );
        }
        self.selection.fit(count);
        let due = reader.due_row(PassivePage::Packs);
        if std::mem::replace(&mut self.followed, due) != due
            && let Some(pack) = due
        {
            self.selection.choose(pack);
        }
        if !ui.ctx().text_edit_focused() {
            self.selection.take_keys(ui, count);
        }
        let is_narrow = ui.available_width() < 800.0;
        let panel = Panel::right(("pack", is_narrow))
            .frame(panels::side(ui))
            .default_size(if is_narrow { 250.0 } else { 270.0 })
            .size_range(250.0..=520.0);
        panel.show(ui, |ui| {
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| self.show_chosen(ui, cx, draft))
        });
        CentralPanel::no_frame().show(ui, |ui| self.tree(ui, draft, reader));
        self.wanted = None;
    }

    fn tree(&mut self, ui: &mut Ui, draft: &ConsignmentDraft, reader: &PassiveReaderPane) {
        let palette = theme::palette(ui);
        let consignment = draft.document.contents();
        let review = &draft.review;
        let longest_name = format!("    unit pack {}", review.names.len()).len();
        let listing = Listing {
            name: "Pack",
            columns: &[
                ("Pack", longest_name),
                ("Identifier", 28),
                ("State", 10),
                ("Holds", 30),
            ],
            rows: review.names.len(),
            chosen: Some(self.selection.cursor),
            reveal: std::mem::take(&mut self.selection.wants_scroll),
        };
        let clicked = listing.show(ui, |index| {
            let pack = &consignment.packs[index];
            let own_name = review.names[index].rsplit(", ").next().unwrap_or_default();
            let holds = consignment
                .packed(consignment.subtree(index))
                .into_iter()
                .map(|(line, count)| format!("{count} of line {line}"));
            let identifier = review.tags[index].map(|epc| Identity::from(epc).describe());
            let (sign, state, tone) = self.state(index, draft, reader, palette);
            let cells = vec![
                format!("{}{own_name}", "  ".repeat(pack.depth)),
                identifier.unwrap_or_else(|| pack.tag.clone()),
                format!("{sign} {state}").trim().to_owned(),
                holds.collect::<Vec<_>>().join(", "),
            ];
            if self.selection.is_one_of_several(index) {
                (cells, Some(palette.accent))
            } else {
                (cells, tone)
            }
        });
        if let Some(pack) = clicked {
            self.selection
                .click(pack, ui.input(|input| input.modifiers));
            ui.request_repaint();
        }
    }

    /// A pack's sign, its state in a word, and its colour.
    fn state(
        &self,
        index: usize,
        draft: &ConsignmentDraft,
        reader: &PassiveReaderPane,
        palette: &Palette,
    ) -> (&'static str, &'static str, Option<Tone>) {
        let review = &draft.review;
        let fault = [ConsignmentPlace::Tag(index), ConsignmentPlace::Holds(index)]
            .into_iter()
            .find_map(|place| self.tone(review, place, palette));
        if let Some(check) = &reader.load_check {
            let epc = review.tags[index];
            return if epc.is_some_and(|epc| check.heard.contains(&epc.to_bytes())) {
                (widgets::TICK, PackState::Found.key(), fault)
            } else {
                (widgets::CROSS, "missing", Some(palette.error))
            };
        }
        match &draft.standing {
            _ if fault == Some(palette.error) => (widgets::CROSS, "to fix", fault),
            Some(Ok(standing)) => match standing.packs[index].state {
                state @ (PackState::Unnumbered | PackState::Numbered) => ("", state.key(), fault),
                state => (widgets::TICK, state.key(), fault),
            },
            Some(Err(_)) => (widgets::ALERT, "unknown", Some(palette.warning)),
            None => ("", "", fault),
        }
    }
}
