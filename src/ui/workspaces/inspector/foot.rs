//! The strip under the memory: the chosen field in words, and the legend.

use egui::{Align, Button, Label, Layout, Panel, RichText, Ui};

use super::action::{InspectorAction, InspectorContext};
use super::page::Page;
use super::user_edits::UserEdits;
use crate::field_tree::{FieldTree, Node, Radix};
use crate::prose::counted;
use crate::station::inspection::Source;
use crate::ui::command::CommonCommand;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, panels};
use crate::ui::memory::{self, Swatch};

const ADVICE: &str = "Choose a field, or click or drag over bytes. The right button copies them.";

pub fn show(
    ui: &mut Ui,
    cx: &mut InspectorContext<'_>,
    page: &Page,
    legend: Vec<Swatch>,
    edits: Option<&UserEdits>,
) {
    let frame = panels::STRIP.fill(theme::palette(ui).stripe);
    let panel = Panel::bottom("inspector foot")
        .frame(frame)
        .resizable(false);
    panel.exact_size(72.0).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let (Some(edits), Source::Passive(view)) = (edits, &page.sources[0]) {
                show_writing(ui, cx, edits.changed(view));
            }
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 3.0;
                ui.spacing_mut().interact_size.y = 18.0;
                match page.chosen() {
                    Some((tree, node)) => explain(ui, tree, node, page.settings.addresses),
                    None => {
                        ui.horizontal(|ui| widgets::caption(ui, ADVICE));
                        ui.add_space(21.0);
                    }
                }
                ui.horizontal(|ui| {
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        widgets::caption(ui, describe_selection(page));
                        ui.with_layout(Layout::top_down(Align::Min), |ui| {
                            memory::legend(ui, legend)
                        });
                    });
                });
            });
        });
    });
}

fn show_writing(ui: &mut Ui, cx: &mut InspectorContext<'_>, changed: usize) {
    let can_write = cx.disabled_reason(CommonCommand::Write).is_none();
    let label = match changed {
        0 => "Write user memory".to_owned(),
        _ => format!("Write {}", counted(changed, "changed byte")),
    };
    cx.custom_button(
        ui,
        CommonCommand::Write,
        widgets::primary(ui, &label, can_write),
    );
    if changed > 0 && ui.add(Button::new("Discard")).clicked() {
        cx.ask(InspectorAction::DiscardEdits);
    }
}

fn explain(ui: &mut Ui, tree: &FieldTree, node: &Node, radix: Radix) {
    let palette = theme::palette(ui);
    ui.horizontal(|ui| {
        ui.label(RichText::new(tree.describe(node)).font(theme::strong(13.0)));
        widgets::caption(ui, memory::place_of(tree, node, radix));
        let value = RichText::new(memory::value_of(tree, node)).font(theme::mono());
        ui.add(Label::new(value).truncate().selectable(true));
    });
    let help = tree.help(node);
    let (words, colour) = match tree.faults_in(node.bytes()) {
        [] => (help.to_owned(), palette.quiet),
        [fault, ..] => (
            format!("{} {}  {help}", widgets::ALERT, fault.message),
            palette.error.foreground,
        ),
    };
    ui.horizontal(|ui| {
        ui.add(Label::new(RichText::new(words).size(12.0).color(colour)).truncate())
    });
}

fn describe_selection(page: &Page) -> String {
    let Some(selection) = page.hex.selection else {
        return String::new();
    };
    let spaces = &page.tree_of(selection.side).spaces;
    let bytes = selection.bytes();
    let count = spaces.pieces(bytes.clone()).map(|piece| piece.len()).sum();
    let addresses = spaces.addresses(bytes, page.settings.addresses);
    format!("Selected: {addresses}, {}", counted(count, "byte"))
}
