//! A field in words: its name, its place, its value and what it is for.

use egui::{Label, RichText, Ui};

use crate::field_tree::{FieldTree, Node, Radix, Role};
use crate::ui::design::{theme, widgets};

/// Its addresses, and for a field that is no whole bytes its bits, counted from the memory's start.
pub fn place_of(tree: &FieldTree, node: &Node, radix: Radix) -> String {
    let bytes = tree.spaces.present(node.bytes());
    let Some(space) = tree.spaces.of(bytes.start).filter(|_| !bytes.is_empty()) else {
        return String::new();
    };
    let first_bit = node.bits.start - 8 * space.bytes.start;
    match node.bits.len() {
        _ if node.is_whole_bytes() => tree.spaces.addresses(bytes, radix),
        1 => format!("bit {first_bit}"),
        len => format!("bits {first_bit}-{}", first_bit + len - 1),
    }
}

/// What it says, or why that is not known.
pub fn value_of(tree: &FieldTree, node: &Node) -> String {
    match tree.value(node) {
        None => format!("({})", tree.gaps.label().to_lowercase()),
        Some(value) if value.is_empty() && matches!(node.role, Role::Value(_)) => {
            "(blank)".to_owned()
        }
        Some(value) => value,
    }
}

/// For a tooltip or a side pane.
pub fn explain(ui: &mut Ui, tree: &FieldTree, node: &Node, radix: Radix) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(tree.describe(node)).font(theme::strong(12.5)));
        widgets::caption(ui, format!("at {}", place_of(tree, node, radix)));
    });
    let value = value_of(tree, node);
    if !value.is_empty() {
        ui.add(Label::new(RichText::new(value).font(theme::small_mono())).wrap());
    }
    match tree.faults_in(node.bytes()) {
        [fault, ..] if fault.is_error => widgets::error_label(ui, &fault.message),
        [fault, ..] => widgets::warning_label(ui, &fault.message),
        [] => {
            widgets::caption(ui, tree.help(node));
        }
    }
}
