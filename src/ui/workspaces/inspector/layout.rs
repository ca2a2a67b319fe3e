//! Where the Inspector's views stand.

use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use super::action::InspectorContext;
use super::find::Find;
use super::overview::Marks;
use super::page::Page;
use super::user_edits::UserEdits;
use super::{bytes_view, foot, tree_view};
use crate::ui::design::theme::{self, ROW_HEIGHT};
use crate::ui::design::widgets::hex::HexView;
use crate::ui::design::widgets::panels;

/// The hex can scroll sideways, and the values cannot.
const MIN_TREE_WIDTH: f32 = 330.0;
/// In less, the overview would take the room of the values.
const MIN_WIDTH_WITH_OVERVIEW: f32 = 1040.0;
/// Beside a record's row, whose hex can use all the room that there is.
const TREE_WIDTH_BESIDE_RECORDS: f32 = 470.0;
const BYTES_FRAME: Frame = Frame {
    inner_margin: Margin {
        left: 8,
        right: 2,
        top: 0,
        bottom: 0,
    },
    ..Frame::NONE
};

/// With `edits`, user memory can be typed over.
pub fn show(
    ui: &mut Ui,
    cx: &mut InspectorContext<'_>,
    page: &mut Page,
    find: &mut Find,
    edits: Option<&mut UserEdits>,
) {
    let painted = bytes_view::painted(
        &page.sources,
        page.compared.as_ref(),
        find,
        edits.as_deref(),
    );
    let legend = painted.legend(theme::palette(ui));
    foot::show(ui, cx, page, legend, edits.as_deref());
    if ui.available_width() >= MIN_WIDTH_WITH_OVERVIEW {
        show_overview(ui, page, find);
    }
    if page.compared.is_some() {
        show_differences(ui, page);
    } else {
        show_tree(ui, page);
    }
    CentralPanel::default()
        .frame(BYTES_FRAME)
        .show(ui, |ui| bytes_view::show(ui, cx, page, find, edits));
}

fn show_overview(ui: &mut Ui, page: &mut Page, find: &Find) {
    let width = if ui.available_width() > 1500.0 {
        236.0
    } else {
        171.0
    };
    let side = page.main_side();
    let marks = Marks {
        differences: page
            .compared
            .as_ref()
            .map(|compared| &compared.marks[side][..]),
        found: find.matches(side),
        in_sight: page.hex.in_sight[side].clone(),
    };
    let frame = panels::side(ui).inner_margin(Margin::symmetric(10, 6));
    let panel = Panel::right("overview").frame(frame).resizable(false);
    let tree = page.tree_of(side);
    let radix = page.settings.addresses;
    let wish = panel
        .exact_size(width)
        .show(ui, |ui| page.overview.show(ui, tree, &marks, radix));
    if let Some(offset) = wish.inner {
        let record = tree.record_at(offset).map(|record| record.bytes());
        page.select(side, record.unwrap_or(offset..offset + 1));
        page.hex.scroll_to(side, offset);
        ui.request_repaint();
    }
}

fn show_tree(ui: &mut Ui, page: &mut Page) {
    let for_bytes =
        HexView::width_for(ui, page.rows.shape) + BYTES_FRAME.inner_margin.sum().x + 4.0;
    let mut width = (ui.available_width() - for_bytes)
        .max(MIN_TREE_WIDTH)
        .floor();
    if page.rows.shape.is_long() {
        width = width.min(TREE_WIDTH_BESIDE_RECORDS);
    }
    let panel = Panel::left("fields").frame(Frame::NONE).resizable(false);
    let tree = page.sources[0].tree();
    let radix = page.settings.addresses;
    let chosen = panel
        .exact_size(width)
        .show(ui, |ui| tree_view::show(ui, &mut page.tree, tree, radix));
    if let Some(bytes) = chosen.inner {
        page.hex.select(0, bytes);
    }
}

fn show_differences(ui: &mut Ui, page: &mut Page) {
    let Some(compared) = &page.compared else {
        return;
    };
    let rows = compared.comparison.differences.len().max(1) + 1;
    let height = (rows as f32 * ROW_HEIGHT + 6.0).min((ui.available_height() * 0.42).round());
    let panel = Panel::top("differences")
        .frame(Frame::NONE)
        .resizable(false);
    panel
        .exact_size(height)
        .show(ui, |ui| page.differences.show(ui, compared, &mut page.hex));
}
