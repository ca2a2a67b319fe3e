//! The Packs page: the tree of pallets, cases and unit packs, and the chosen one.

use egui::{CentralPanel, Grid, Panel, RichText, ScrollArea, Ui};

use super::editor::{ConsignmentEditor, TagsInSight};
use crate::paperwork::consignment::{ConsignmentPlace, Holding};
use crate::passive::Epc;
use crate::passive::identity::Identity;
use crate::passive::level::Level;
use crate::prose::counted;
use crate::register::RegisterError;
use crate::station::journal::Journal;
use crate::station::journal::numbering::unknown_tags_warning;
use crate::ui::command::PassiveCommand;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Listing, panels};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext};
use crate::ui::workspaces::passive::dialogs::{AddPacks, line_choices};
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
        self.findings(ui, cx, &draft.review);
        Panel::top("tools").frame(panels::STRIP).show(ui, |ui| {
            panels::tools(ui, |ui| {
                use PassiveCommand::{AddPacks, Labels, Notice, NumberPacks};
                for command in [AddPacks, NumberPacks, Notice, Labels] {
                    cx.button(ui, command);
                }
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
        let before = self.chosen;
        let is_wanted = self.wanted.is_some();
        self.chosen = before.min(count - 1);
        if !ui.ctx().text_edit_focused() {
            self.chosen = Listing::after_arrow_keys(ui, self.chosen, count);
        }
        let panel = Panel::right("pack")
            .frame(panels::side(ui))
            .default_size(270.0)
            .size_range(250.0..=520.0);
        panel.show(ui, |ui| {
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| self.pack(ui, cx, draft))
        });
        CentralPanel::no_frame().show(ui, |ui| {
            self.tree(ui, cx, draft, reader, is_wanted || before != self.chosen)
        });
        self.wanted = None;
    }

    fn tree(
        &mut self,
        ui: &mut Ui,
        cx: &PassiveContext<'_>,
        draft: &ConsignmentDraft,
        reader: &PassiveReaderPane,
        reveal: bool,
    ) {
        let palette = theme::palette(ui);
        let consignment = draft.document.contents();
        let review = &draft.review;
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
        let written = self.written.latest();
        if let Some(Err(fault)) = written {
            Panel::top("register fault")
                .frame(panels::STRIP)
                .show(ui, |ui| {
                    widgets::error_label(ui, unknown_tags_warning(fault))
                });
        }
        let mut in_sight = TagsInSight {
            epcs: Vec::new(),
            is_simulated: reader.panel.is_simulated(),
        };
        let clicked = listing.show(ui, |index| {
            let pack = &consignment.packs[index];
            let epc = review.tags[index];
            let name = format!(
                "{}{}",
                "  ".repeat(pack.depth),
                review.names[index].rsplit(", ").next().unwrap_or_default()
            );
            let holds = consignment
                .packed(consignment.subtree(index))
                .into_iter()
                .map(|(line, count)| format!("{count} of line {line}"));
            let fault = [ConsignmentPlace::Tag(index), ConsignmentPlace::Holds(index)]
                .into_iter()
                .find_map(|place| self.tone(review, place, palette));
            if let Some(epc) = epc {
                in_sight.epcs.push(epc);
            }
            let is_written = match (epc, written) {
                (Some(epc), Some(Ok(written))) => written.contains(&epc),
                _ => false,
            };
            let is_unknown = epc.is_some() && matches!(written, Some(Err(_)));
            let (sign, state, tone) = match reader
                .heard()
                .map(|heard| epc.is_some_and(|epc| heard.contains(&epc.to_bytes())))
            {
                Some(true) => (widgets::TICK, "found", fault),
                Some(false) => (widgets::CROSS, "missing", Some(palette.error)),
                None if fault.is_some() => (widgets::ALERT, "to fix", fault),
                None if is_written => (widgets::TICK, "written", None),
                None if is_unknown => (widgets::ALERT, "unknown", Some(palette.warning)),
                None => ("", "", None),
            };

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
        if self.written.update(cx.journal, &in_sight, already_written) {
            ui.request_repaint();
        }
        if let Some(pack) = clicked {
            self.chosen = pack;
            ui.request_repaint();
        }
    }

    fn pack(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, draft: &ConsignmentDraft) {
        let index = self.chosen;
        let consignment = draft.document.contents();
        let review = &draft.review;
        let pack = &consignment.packs[index];
        let place = ConsignmentPlace::Tag(index);
        ui.heading(&review.names[index]);
        let text_box = self
            .text_box(ui, review, place, "Pack's identifier", &pack.tag)
            .free()
            .hint("Paste one, or number the packs")
            .width(ui.available_width());
        if let Some(text) = text_box.show_under(ui, "Identifier").changed {
            cx.ask(PassiveAction::edit(Some(place), move |consignment| {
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
            cx.ask(PassiveAction::Renumber(index));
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
        Grid::new("holdings").show(ui, |ui| self.holdings(ui, cx, draft));
        ui.add_space(theme::GAP);
        ui.horizontal_wrapped(|ui| {
            if pack.level != Level::UnitPack && ui.button("Add inside…").clicked() {
                cx.ask(Request::show(AddPacks::new(consignment, Some(index))));
            }
            if ui.button("Delete pack").clicked() {
                cx.ask(PassiveAction::edit(None, move |consignment| {
                    consignment.packs.drain(consignment.subtree(index));
                }));
                cx.ask(Request::Say(format!(
                    "Deleted {}. Ctrl+Z undoes it.",
                    counted(inside + 1, "pack")
                )));
            }
        });
    }

    /// Typing in the blank row at the end adds a line, and clearing a row takes it away.
    fn holdings(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, draft: &ConsignmentDraft) {
        let index = self.chosen;
        let consignment = draft.document.contents();
        let blank = Holding::default();
        let place = ConsignmentPlace::Holds(index);
        let lines = || line_choices(consignment);
        for heading in ["Line", "Quantity"] {
            ui.label(RichText::new(heading).size(12.0));
        }
        ui.end_row();
        for (row, holding) in consignment.packs[index]
            .holds
            .iter()
            .chain([&blank])
            .enumerate()
        {
            let names = ["Line held", "Quantity held"].map(|name| format!("{name} {}", row + 1));
            let line = self
                .text_box(ui, &draft.review, place, &names[0], &holding.line)
                .choices(&lines, true)
                .width(96.0)
                .show(ui)
                .changed;
            let quantity = self
                .text_box(ui, &draft.review, place, &names[1], &holding.quantity)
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
                cx.ask(PassiveAction::edit(Some(place), move |consignment| {
                    let holds = &mut consignment.packs[index].holds;
                    if row < holds.len() {
                        holds.remove(row);
                    }
                    if new != Holding::default() {
                        holds.insert(row, new);
                    }
                }));
            }
        }
    }
}

fn already_written(journal: &Journal, in_sight: &TagsInSight) -> Result<Vec<Epc>, RegisterError> {
    let mut written = Vec::new();
    for epc in &in_sight.epcs {
        if journal.has_written(epc, in_sight.is_simulated)? {
            written.push(*epc);
        }
    }
    Ok(written)
}
