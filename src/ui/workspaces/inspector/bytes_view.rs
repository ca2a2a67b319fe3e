//! The Inspector's hex view: its colours, its menu, and copying from it.

use egui::{Button, Ui};

use super::action::InspectorContext;
use super::find::Find;
use super::page::Page;
use super::user_edits::UserEdits;
use crate::ascii::is_printable;
use crate::field_tree::{Node, Radix};
use crate::hex::digits;
use crate::prose::counted;
use crate::station::inspection::Source;
use crate::ui::design::widgets::hex::{HexView, Selection};
use crate::ui::memory::{self, Compared, Painted, PaintedSide};
use crate::ui::request::Request;

pub fn painted<'a>(
    sources: &'a [Source],
    compared: Option<&'a Compared>,
    find: &'a Find,
    edits: Option<&'a UserEdits>,
) -> Painted<'a> {
    let side = |(side, source): (usize, &'a Source)| PaintedSide {
        tree: source.tree(),
        title: compared.map(|_| {
            format!(
                "{}: {} {}",
                ["Was", "Now"][side],
                source.title(),
                source.contents()
            )
        }),
        selected: 0..0,
        differences: compared.map(|compared| &compared.marks[side][..]),
        found: find.matches(side),
        edits: edits.map_or(&[], UserEdits::all),
    };
    Painted {
        sides: sources.iter().enumerate().map(side).collect(),
        radix: Radix::default(),
    }
}

pub fn show(
    ui: &mut Ui,
    cx: &mut InspectorContext<'_>,
    page: &mut Page,
    find: &mut Find,
    mut edits: Option<&mut UserEdits>,
) {
    let radix = page.settings.addresses;
    let mut painted = painted(
        &page.sources,
        page.compared.as_ref(),
        find,
        edits.as_deref(),
    );
    painted.radix = radix;
    if let Some(selection) = page.hex.selection {
        painted.sides[selection.side].selected = selection.bytes();
    }
    let view = HexView {
        name: "Bytes",
        bytes: &painted,
        rows: &page.rows,
        is_interactive: true,
    };
    let output = view.show(ui, &mut page.hex);
    let response = &output.response;
    if let Some((side, offset)) = output.hovered
        && let tree = page.sources[side].tree()
        && let Some(field) = tree.field_at(offset)
    {
        if response.double_clicked() {
            page.hex.selection = Some(Selection::of(side, field.bytes()));
        } else if !response.dragged() && !response.context_menu_opened() {
            let explain = |ui: &mut Ui| memory::explain(ui, tree, field, radix);
            response.clone().on_hover_ui_at_pointer(explain);
        }
    }
    if let Some(as_text) = output.copy_as_text {
        copy(ui, cx, page, as_text);
    }
    let shown_menu = response.context_menu(|ui| menu(ui, cx, page, find));
    // A click in the menu takes the keyboard away.
    if shown_menu.is_some() && !response.context_menu_opened() {
        page.hex.focus();
    }
    let mut has_moved = output.has_selected;
    if let Some(edits) = edits.as_mut().filter(|_| has_moved) {
        edits.note_moved();
    }
    if !output.typed.is_empty() {
        let outcome = match edits {
            Some(edits) => (output.typed.iter())
                .try_for_each(|text| edits.type_in(text, &page.sources[0], &mut page.hex)),
            None => {
                Err("Only the user memory of a passive tag on the reader can be typed over.".into())
            }
        };
        cx.ask(Request::Say(outcome.err().unwrap_or_default()));
        has_moved = true;
    }
    if has_moved {
        page.follow_selection();
        // The other views have been drawn already.
        ui.request_repaint();
    }
}

fn menu(ui: &mut Ui, cx: &mut InspectorContext<'_>, page: &mut Page, find: &mut Find) {
    let Some(selection) = page.hex.selection else {
        return ui.close();
    };
    ui.set_min_width(210.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    let side = selection.side;
    let source = page.sources[side].clone();
    let tree = source.tree();
    let hex_keys = if page.hex.is_in_text() { "" } else { "Ctrl+C" };
    for (label, keys, as_text) in [
        ("Copy as hex", hex_keys, false),
        ("Copy as text", "Ctrl+Shift+C", true),
    ] {
        if ui.add(Button::new(label).shortcut_text(keys)).clicked() {
            copy(ui, cx, page, as_text);
        }
    }
    if ui.button("Copy the address").clicked() {
        let radix = page.settings.addresses;
        ui.copy_text(tree.spaces.addresses(selection.bytes(), radix));
    }
    ui.separator();
    let field = tree.field_at(selection.cursor);
    let record = tree.record_at(selection.cursor);
    let region = tree.trail(selection.cursor).next();
    for (noun, node) in [("field", field), ("record", record), ("region", region)] {
        if let Some(bytes) = node.map(Node::bytes)
            && ui.button(format!("Select the {noun}")).clicked()
        {
            page.select(side, tree.spaces.present(bytes));
        }
    }
    ui.separator();
    let known = tree.known(selection.bytes());
    let can_be_found = known
        .as_ref()
        .is_some_and(|bytes| bytes.len() <= Find::MAX_LEN);
    let find_all = ui
        .add_enabled(can_be_found, Button::new("Find all of these bytes"))
        .on_disabled_hover_text("Select up to 104 bytes that have been read.");
    if find_all.clicked() {
        find.look_for(&known.unwrap_or_default());
    }
}

fn copy(ui: &Ui, cx: &mut InspectorContext<'_>, page: &Page, as_text: bool) {
    let Some(selection) = page.hex.selection else {
        return;
    };
    let tree = page.tree_of(selection.side);
    let offsets = tree.spaces.pieces(selection.bytes()).flatten();
    let bytes: Vec<_> = offsets.map(|offset| tree.byte(offset)).collect();
    let (text, form) = if as_text {
        (text_of(&bytes), "text")
    } else {
        (hex_of(&bytes), "hex")
    };
    ui.copy_text(text);
    cx.ask(Request::Say(format!(
        "Copied {} as {form}.",
        counted(bytes.len(), "byte")
    )));
}

/// An unknown byte is `??`.
fn hex_of(bytes: &[Option<u8>]) -> String {
    let mut text = String::with_capacity(3 * bytes.len());
    for byte in bytes {
        text.extend(byte.map_or(['?'; 2], digits));
        text.push(' ');
    }
    text.pop();
    text
}

/// Line ends are kept. Any other byte that is no text is a dot.
fn text_of(bytes: &[Option<u8>]) -> String {
    let character = |byte: &Option<u8>| match *byte {
        Some(byte) if is_printable(byte) || b"\r\n".contains(&byte) => byte.into(),
        _ => '.',
    };
    bytes.iter().map(character).collect()
}
