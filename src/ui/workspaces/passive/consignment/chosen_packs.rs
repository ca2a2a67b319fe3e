//! The pane in which the chosen packs are edited, one or several at once.

use std::collections::HashSet;

use egui::{Grid, RichText, Ui};

use super::editor::ConsignmentEditor;
use crate::paperwork::consignment::{Consignment, ConsignmentPlace, Holding};
use crate::passive::identity::Identity;
use crate::passive::level::Level;
use crate::prose::counted;
use crate::ui::command::PassiveCommand;
use crate::ui::design::theme;
use crate::ui::design::widgets;
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext};
use crate::ui::workspaces::passive::dialogs::{AddPacks, line_choices};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// One of the two values of a holding.
#[derive(Clone, Copy)]
enum Part {
    Line,
    Quantity,
}

impl Part {
    fn of(self, holding: &Holding) -> &str {
        match self {
            Self::Line => &holding.line,
            Self::Quantity => &holding.quantity,
        }
    }

    /// Sets it in a pack's `row`, which one past the last adds, and which goes when it is cleared.
    fn set(self, holds: &mut Vec<Holding>, row: usize, text: &str) {
        if row == holds.len() {
            holds.push(Holding::default());
        }
        match self {
            Self::Line => text.clone_into(&mut holds[row].line),
            Self::Quantity => text.clone_into(&mut holds[row].quantity),
        }
        if holds[row] == Holding::default() {
            holds.remove(row);
        }
    }
}

impl ConsignmentEditor {
    pub(super) fn show_chosen(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
    ) {
        let consignment = draft.document.contents();
        let mut packs = self.selection.packs();
        // A run of cases has their pallets in between.
        let level = |pack: &usize| consignment.packs[*pack].level;
        let innermost = packs.iter().map(level).max().unwrap_or(Level::Case);
        packs.retain(|pack| level(pack) == innermost);
        match packs[..] {
            [only] => self.identifier(ui, cx, draft, only),
            _ => _ = ui.heading(counted(packs.len(), innermost.noun())),
        }
        ui.horizontal_wrapped(|ui| {
            let label = if packs.len() > 1 {
                "New numbers"
            } else {
                "New number"
            };
            let help =
                "For a pack whose tag is lost or broken. The old number is never issued again.";
            if ui.button(label).on_hover_text(help).clicked() {
                cx.ask(PassiveAction::Renumber(packs.clone()));
            }
            cx.button(ui, PassiveCommand::Spoil);
        });
        let has_packs = |&pack: &usize| consignment.subtree(pack).len() > 1;
        let title = match (packs.len(), packs.iter().any(has_packs)) {
            (1, false) => "Holds",
            (1, true) => "Holds, besides its packs",
            (_, false) => "Each holds",
            (_, true) => "Each holds, besides its packs",
        };
        widgets::section(ui, title);
        Grid::new("holdings").show(ui, |ui| self.holdings(ui, cx, draft, &packs));
        ui.add_space(theme::GAP);
        ui.horizontal_wrapped(|ui| self.buttons(ui, cx, consignment, packs));
        widgets::caption(
            ui,
            "Shift or Ctrl chooses several packs, to edit them at once.",
        );
    }

    fn identifier(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
        pack: usize,
    ) {
        let review = &draft.review;
        let place = ConsignmentPlace::Tag(pack);
        ui.heading(&review.names[pack]);
        let identifier = review.tags[pack].map(|epc| Identity::from(epc).describe());
        ui.label(RichText::new(identifier.unwrap_or_default()).font(theme::strong(13.0)));
        let tag = &draft.document.contents().packs[pack].tag;
        let text_box = self
            .text_box(ui, review, place, "Pack's identifier", tag)
            .free()
            .hint("Paste one, or number the packs")
            .width(ui.available_width());
        if let Some(text) = text_box.show_under(ui, "Its hex or URI").changed {
            cx.ask(PassiveAction::edit(Some(place), move |consignment| {
                consignment.packs[pack].tag = text
            }));
        }
    }

    fn buttons(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        consignment: &Consignment,
        packs: Vec<usize>,
    ) {
        if let [only] = packs[..]
            && consignment.packs[only].level != Level::UnitPack
            && ui.button("Add inside…").clicked()
        {
            cx.ask(Request::show(AddPacks::new(consignment, Some(only))));
        }
        let label = if packs.len() > 1 {
            "Delete packs"
        } else {
            "Delete pack"
        };
        if !ui.button(label).clicked() {
            return;
        }
        let gone: HashSet<usize> = packs
            .iter()
            .flat_map(|&pack| consignment.subtree(pack))
            .collect();
        let notice = format!("Deleted {}. Ctrl+Z undoes it.", counted(gone.len(), "pack"));
        self.selection.choose(packs[0]);
        cx.ask(PassiveAction::edit(None, move |consignment| {
            let mut indexes = 0..;
            let stays = |index: usize| !gone.contains(&index);
            consignment
                .packs
                .retain(|_| indexes.next().is_some_and(stays));
        }));
        cx.ask(Request::Say(notice));
    }

    /// Typing in the blank row at the end adds a line, and clearing a row takes it away. What is
    /// typed goes into each of `packs`.
    fn holdings(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
        packs: &[usize],
    ) {
        let consignment = draft.document.contents();
        let place = ConsignmentPlace::Holds(packs[0]);
        let lines = || line_choices(consignment);
        for heading in ["Line", "Quantity"] {
            ui.label(RichText::new(heading).size(12.0));
        }
        ui.end_row();
        let holds = packs.iter().map(|&pack| &consignment.packs[pack].holds);
        let fewest = holds.clone().map(Vec::len).min().unwrap_or(0);
        for row in 0..=fewest {
            for (part, name) in [(Part::Line, "Line held"), (Part::Quantity, "Quantity held")] {
                let mut values = holds
                    .clone()
                    .map(|holds| holds.get(row).map_or("", |holding| part.of(holding)));
                let first = values.next().unwrap_or_default();
                let (text, hint) = if values.all(|value| value == first) {
                    (first, "")
                } else {
                    ("", "various")
                };
                let name = format!("{name} {}", row + 1);
                let text_box = self.text_box(ui, &draft.review, place, &name, text);
                let text_box = match part {
                    Part::Line => text_box.choices(&lines, true),
                    Part::Quantity => text_box.in_form(),
                };
                if let Some(text) = text_box.hint(hint).width(96.0).show(ui).changed {
                    let packs = packs.to_vec();
                    cx.ask(PassiveAction::edit(Some(place), move |consignment| {
                        for pack in packs {
                            part.set(&mut consignment.packs[pack].holds, row, &text);
                        }
                    }));
                }
            }
            ui.end_row();
        }
    }
}
