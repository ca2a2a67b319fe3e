//! The Packs page: the tree of pallets, cases and unit packs, and the chosen one.

use egui::{CentralPanel, Grid, Panel, ScrollArea, Ui};

use super::{ConsignmentDraft, ConsignmentEditor, edit};
use crate::paperwork::consignment::{Holding, Spot};
use crate::passive::identity::Identity;
use crate::passive::level::Level;
use crate::prose::counted;
use crate::station::numbering::unknown_tags_warning;
use crate::ui::action::Action;
use crate::ui::command::{Command, PassiveCommand};
use crate::ui::passive::PassiveAction;
use crate::ui::passive::dialogs::{AddPacks, line_choices};
use crate::ui::passive::reader::PassiveDesk;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Listing, panels};

impl ConsignmentEditor {
    pub fn show_packs(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene<'_>,
        draft: &ConsignmentDraft,
        desk: &mut PassiveDesk,
    ) {
        let count = draft.review.names.len();
        panels::findings(ui, |ui| self.findings(ui, scene, &draft.review));
        Panel::top("tools").frame(panels::STRIP).show(ui, |ui| {
            panels::tools(ui, |ui| {
                use PassiveCommand::{AddPacks, Labels, Notice, NumberPacks};
                [AddPacks, NumberPacks, Notice, Labels]
                    .into_iter()
                    .for_each(|command| drop(scene.button(ui, Command::Passive(command))));
            });
        });
        if count == 0 {
            self.wanted = None;
            return widgets::empty_state(
                ui,
                "No packs yet",
                "Add packs makes whole pallets of cases at once, and numbers them.",
            );
        }
        let (before, is_called) = (self.chosen, self.wanted.is_some());
        self.chosen = before.min(count - 1);
        if !ui.ctx().text_edit_focused() && ui.memory(|memory| memory.top_modal_layer().is_none()) {
            self.chosen = Listing::after_arrow_keys(ui, self.chosen, count);
        }
        let panel = Panel::right("pack")
            .frame(panels::side(ui))
            .default_size(270.0)
            .size_range(250.0..=520.0);
        panel.show(ui, |ui| {
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| self.pack(ui, scene, draft))
        });
        CentralPanel::no_frame().show(ui, |ui| {
            self.tree(ui, scene, draft, desk, is_called || before != self.chosen)
        });
        self.wanted = None;
    }

    fn tree(
        &mut self,
        ui: &mut Ui,
        scene: &Scene<'_>,
        draft: &ConsignmentDraft,
        desk: &mut PassiveDesk,
        reveal: bool,
    ) {
        let (palette, consignment, review) =
            (theme::palette(ui), draft.document.contents(), &draft.review);
        let longest_name = format!("    unit pack {}", review.names.len()).len();
        let columns = [
            ("Pack", longest_name),
            ("Identifier", 24),
            ("Tag", 10),
            ("Holds", 30),
        ];
        let listing = Listing {
            name: "Pack",
            columns: &columns,
            rows: review.names.len(),
            chosen: Some(self.chosen),
            reveal,
        };
        if let Some(fault) = &self.register_fault {
            Panel::top("register fault")
                .frame(panels::STRIP)
                .show(ui, |ui| widgets::complaint(ui, unknown_tags_warning(fault)));
        }
        let mut register_fault = None;
        let clicked = listing.show(ui, |index| {
            let (pack, epc) = (&consignment.packs[index], review.tags[index]);
            let name = format!(
                "{}{}",
                "  ".repeat(pack.depth),
                review.names[index].rsplit(", ").next().unwrap_or_default()
            );
            let holds = consignment
                .packed(consignment.subtree(index))
                .into_iter()
                .map(|(line, count)| format!("{count} of {line}"));
            let fault = [Spot::Tag(index), Spot::Holds(index)]
                .into_iter()
                .find_map(|spot| self.tone(review, spot, palette));
            let is_written = match (epc, scene.books) {
                (None, _) => Ok(false),
                (Some(epc), Ok(books)) => desk
                    .has_written(books, &epc)
                    .map_err(|error| error.to_string()),
                (Some(_), Err(fault)) => Err(fault.to_owned()),
            };
            let (sign, state, tone) = match desk
                .heard()
                .map(|heard| epc.is_some_and(|epc| heard.contains(&epc.to_bytes())))
            {
                Some(true) => (widgets::TICK, "found", fault),
                Some(false) => (widgets::CROSS, "missing", Some(palette.error)),
                None if fault.is_some() => (widgets::ALERT, "finding", fault),
                None if is_written == Ok(true) => (widgets::TICK, "written", None),
                None if is_written.is_err() => (widgets::ALERT, "unknown", Some(palette.warning)),
                None => ("", "", None),
            };
            register_fault = register_fault.take().or(is_written.err());
            let hex = epc.map_or_else(|| pack.tag.clone(), |epc| epc.to_hex());
            (
                vec![
                    name,
                    hex,
                    format!("{sign} {state}"),
                    holds.collect::<Vec<_>>().join(", "),
                ],
                tone,
            )
        });
        if register_fault != self.register_fault {
            self.register_fault = register_fault;
            ui.request_repaint();
        }
        if let Some(pack) = clicked {
            self.chosen = pack;
            ui.request_repaint();
        }
    }

    fn pack(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, draft: &ConsignmentDraft) {
        let (index, consignment, review) = (self.chosen, draft.document.contents(), &draft.review);
        let (pack, spot) = (&consignment.packs[index], Spot::Tag(index));
        ui.heading(&review.names[index]);
        let entry = self
            .entry(ui, review, spot, "Pack's identifier", &pack.tag)
            .free()
            .hint("Hex or a tag URI")
            .width(ui.available_width());
        if let Some(text) = entry.show_under(ui, "Identifier").changed {
            scene.ask(edit(Some(spot), move |consignment| {
                consignment.packs[index].tag = text
            }));
        }
        widgets::caption(
            ui,
            review.tags[index]
                .map(|epc| Identity::from(epc).describe())
                .unwrap_or_default(),
        );
        if ui
            .button("New number")
            .on_hover_text(
                "For a pack whose tag is lost or broken. The old number is never issued again.",
            )
            .clicked()
        {
            scene.ask(PassiveAction::Renumber(index).into());
        }

        let inside = consignment.subtree(index).len() - 1;
        widgets::section(
            ui,
            if inside > 0 {
                "Holds, besides its packs"
            } else {
                "Holds"
            },
        );
        Grid::new("holdings").show(ui, |ui| self.holdings(ui, scene, draft));
        ui.add_space(theme::GAP);
        ui.horizontal_wrapped(|ui| {
            if pack.level != Level::UnitPack && ui.button("Add inside…").clicked() {
                scene.ask(Action::show(AddPacks::new(consignment, Some(index))));
            }
            if ui.button("Delete pack").clicked() {
                scene.ask(edit(None, move |consignment| {
                    drop(consignment.packs.drain(consignment.subtree(index)))
                }));
                scene.ask(Action::Say(format!(
                    "Deleted {}. Ctrl+Z takes it back.",
                    counted(inside + 1, "pack")
                )));
            }
        });
    }

    /// Typing in the blank row at the end adds a line, and clearing a row takes it away.
    fn holdings(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, draft: &ConsignmentDraft) {
        let (index, consignment, blank) =
            (self.chosen, draft.document.contents(), Holding::default());
        let (spot, lines) = (Spot::Holds(index), || line_choices(consignment));
        ["Line", "Quantity"]
            .into_iter()
            .for_each(|heading| drop(ui.label(egui::RichText::new(heading).size(12.0))));
        ui.end_row();
        for (row, holding) in consignment.packs[index]
            .holds
            .iter()
            .chain([&blank])
            .enumerate()
        {
            let names = ["Line held", "Quantity held"].map(|name| format!("{name} {}", row + 1));
            let line = self
                .entry(ui, &draft.review, spot, &names[0], &holding.line)
                .choices(&lines, true)
                .width(96.0)
                .show(ui)
                .changed;
            let quantity = self
                .entry(ui, &draft.review, spot, &names[1], &holding.quantity)
                .width(96.0)
                .in_form()
                .show(ui)
                .changed;
            ui.end_row();
            if line.is_some() || quantity.is_some() {
                let new = Holding {
                    line: line.unwrap_or(holding.line.clone()),
                    quantity: quantity.unwrap_or(holding.quantity.clone()),
                };
                scene.ask(edit(Some(spot), move |consignment| {
                    let holds = &mut consignment.packs[index].holds;
                    holds.splice(
                        row..holds.len().min(row + 1),
                        Some(new).filter(|new| *new != Holding::default()),
                    );
                }));
            }
        }
    }
}
