//! The side pane with the chosen passive tag's four banks.

use egui::{ScrollArea, Ui};

use super::action::{PassiveAction, PassiveContext};
use super::reader::PassiveReaderPane;
use crate::field_tree::{Key, Node, Radix, Role};
use crate::hex;
use crate::passive::bank_map::IDENTIFIER_KEY;
use crate::station::inspection::BanksView;
use crate::ui::design::widgets::hex::{HexState, HexView};
use crate::ui::design::{theme, widgets};
use crate::ui::memory::{self, Painted, PaneRows};
use crate::ui::request::{Handover, Request, Subject};

/// What the pane keeps between frames.
#[derive(Default)]
pub struct BanksPane {
    hex: HexState,
    rows: PaneRows,
}

impl BanksPane {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, reader: &PassiveReaderPane) {
        widgets::section(ui, "Tag memory");
        let Some(view) = reader.banks() else {
            let (title, advice) = if reader.is_in_batch() || reader.is_checking_load() {
                (
                    "The reader is busy",
                    "Press Stop to see a tag's four banks here.",
                )
            } else {
                (
                    "No tag chosen",
                    "Connect a reader and lay a tag on it. Its four banks appear here.",
                )
            };
            return widgets::empty_state(ui, title, advice);
        };
        ui.label(&view.identity);
        ui.horizontal_wrapped(|ui| {
            if ui.button("Explain its bits").clicked() {
                cx.ask(PassiveAction::Decode(hex::joined(&view.tag.epc)));
            }
            let tip = "Shows the banks in the Inspector, where user memory can be changed.";
            if ui.button("Inspect").on_hover_text(tip).clicked() {
                cx.ask(Request::Hand(Handover::Inspect {
                    now: Subject::PassiveTag,
                    was: None,
                }));
            }
        });
        ScrollArea::vertical()
            .auto_shrink(false)
            .show(ui, |ui| self.show_banks(ui, view));
    }

    fn show_banks(&mut self, ui: &mut Ui, view: &BanksView) {
        let tree = &view.tree;
        let painted = Painted::of(tree);
        let hex = HexView {
            name: "Banks",
            bytes: &painted,
            rows: self.rows.update(ui, &tree.spaces, true),
            is_interactive: false,
        };
        let output = hex.show(ui, &mut self.hex);
        if let Some(field) = output.hovered.and_then(|(_, offset)| tree.field_at(offset)) {
            let explain = |ui: &mut Ui| memory::explain(ui, tree, field, Radix::Decimal);
            output.response.on_hover_ui_at_pointer(explain);
        }
        memory::legend(ui, painted.legend(theme::palette(ui)));
        let fields = tree.regions.iter().flat_map(Node::children);
        // The identifier heads the pane.
        let is_fact = |field: &&Node| {
            matches!(field.role, Role::Value(_)) && field.key != Key::Name(IDENTIFIER_KEY)
        };
        let values = fields.filter(is_fact);
        let facts = values.map(|field| (&*field.name, memory::value_of(tree, field)));
        widgets::facts(ui, &theme::small_mono(), facts);
    }
}
