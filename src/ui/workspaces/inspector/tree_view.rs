//! The field tree beside the hex: name, address, value and finding. Only the rows in sight are
//! drawn.

use std::ops::Range;

use egui::{
    Align, Align2, Button, Color32, Event, EventFilter, FocusDirection, FontId, Id, Layout, Rangef,
    Rect, RichText, Role as Widget, ScrollArea, Sense, StrokeKind, Ui, UiBuilder, Vec2, WidgetInfo,
    pos2, vec2,
};

use super::tree_state::{TreeRow, TreeState};
use crate::field_tree::{FieldTree, Radix, Role};
use crate::prose::counted;
use crate::ui::design::theme::{self, ROW_HEIGHT as HEADER_HEIGHT};
use crate::ui::design::widgets;
use crate::ui::memory::{self, Look};

const ROW_HEIGHT: f32 = 20.0;
const INDENT: f32 = 14.0;
const PADDING: f32 = 10.0;

/// Where the columns lie. A narrow tree has no addresses, and a wide one names its findings.
struct Columns {
    name: Rangef,
    address: Option<Rangef>,
    value: Rangef,
}

impl Columns {
    fn within(whole: Rangef) -> Self {
        let name_end = whole.min + (0.42 * whole.span()).clamp(whole.span().min(170.0), 260.0);
        let address = (whole.span() > 520.0).then(|| Rangef::new(name_end, name_end + 112.0));
        Self {
            name: Rangef::new(whole.min + PADDING, name_end - 6.0),
            value: Rangef::new(
                address.map_or(name_end, |address| address.max),
                whole.max - 14.0,
            ),
            address,
        }
    }
}

/// Returns the bytes of a node that the clerk has chosen.
pub fn show(
    ui: &mut Ui,
    state: &mut TreeState,
    tree: &FieldTree,
    radix: Radix,
) -> Option<Range<usize>> {
    let id = Id::unique("field tree");
    let columns = Columns::within(ui.available_rect_before_wrap().x_range());
    ui.spacing_mut().item_spacing.y = 0.0;
    show_header(ui, state, &columns);
    let area = ui.available_rect_before_wrap();
    let response = ui.interact(area, id, Sense::focusable_noninteractive());
    response.widget_info(|| WidgetInfo::labeled(Widget::Tree, true, "Fields"));
    if std::mem::take(&mut state.wants_focus) {
        response.request_focus();
    }
    let mut picked = response.has_focus() && take_keys(ui, id, state, tree, area.height());

    let rows = state.rows(tree);
    let chosen = state.chosen_among(&rows);
    if std::mem::take(&mut state.reveals)
        && let Some(row) = chosen
    {
        let top = row as f32 * ROW_HEIGHT;
        let lowest = top + 2.5 * ROW_HEIGHT - area.height();
        let nearest = state.offset.max(lowest).min(top - 1.5 * ROW_HEIGHT);
        // After a jump, its neighbours on both sides are worth seeing.
        let is_jump = (nearest - state.offset).abs() > area.height();
        let middle = top - (area.height() / 2.0 / ROW_HEIGHT).floor() * ROW_HEIGHT;
        state.offset = if is_jump { middle } else { nearest };
    }
    let end = rows.len() as f32 * ROW_HEIGHT - area.height();
    let scroll = ScrollArea::vertical()
        .id_salt(id)
        .auto_shrink(false)
        .vertical_scroll_offset(state.offset.min(end).max(0.0));
    let painter = RowPainter {
        tree,
        radix,
        columns,
        has_focus: response.has_focus(),
    };
    let shown = scroll.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, in_sight| {
        for index in in_sight {
            let row = rows[index];
            let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
            let click = ui.interact(rect, id.with(index), Sense::CLICK);
            let value = memory::value_of(tree, row.node);
            let label = || format!("Field: {}, {value}", tree.describe(row.node));
            click.widget_info(|| WidgetInfo::labeled(Widget::TreeItem, true, label()));
            painter.paint(
                ui,
                rect,
                row,
                &value,
                chosen == Some(index),
                click.hovered(),
            );
            if click.clicked() {
                let on_arrow = click
                    .interact_pointer_pos()
                    .is_some_and(|at| at.x < painter.left_of(row) + INDENT);
                if on_arrow || click.double_clicked() {
                    state.set_open(row.id(), !row.is_open);
                }
                state.chosen = Some(row.id());
                state.wants_focus = true;
                picked = true;
                ui.request_repaint();
            }
        }
    });
    state.offset = shown.state.clamped_offset().y;
    let bytes = tree
        .spaces
        .present(state.chosen(tree).filter(|_| picked)?.bytes());
    (!bytes.is_empty()).then_some(bytes)
}

/// Says whether a node was chosen.
fn take_keys(ui: &Ui, id: Id, state: &mut TreeState, tree: &FieldTree, height: f32) -> bool {
    let arrows = EventFilter {
        horizontal_arrows: true,
        vertical_arrows: true,
        ..EventFilter::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
    let mut has_chosen = false;
    for event in ui.input(|input| input.events.clone()) {
        match event {
            Event::Key {
                key, pressed: true, ..
            } => {
                let rows = state.rows(tree);
                if let Some(row) = state.key(key, &rows, (height / ROW_HEIGHT) as usize) {
                    state.chosen = Some(rows[row].id());
                    state.reveals = true;
                    has_chosen = true;
                    // In its first frame with the focus, it has not yet claimed the arrows.
                    ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
                    ui.request_repaint();
                }
            }
            Event::Text(text) if text == "*" => state.open_all(state.all != Some(true)),
            Event::Copy => {
                let value = state.chosen(tree).and_then(|node| tree.value(node));
                ui.copy_text(value.unwrap_or_default());
            }
            _ => {}
        }
    }
    has_chosen
}

fn show_header(ui: &mut Ui, state: &mut TreeState, columns: &Columns) {
    let palette = theme::palette(ui);
    let (_, strip) = ui.allocate_space(vec2(ui.available_width(), HEADER_HEIGHT));
    let value = Some(columns.value).filter(|room| room.span() > 120.0);
    for (title, room) in [
        ("Field", Some(columns.name)),
        ("Address", columns.address),
        ("Value", value),
    ] {
        if let Some(room) = room {
            let at = pos2(room.min, strip.center().y);
            ui.painter().text(
                at,
                Align2::LEFT_CENTER,
                title,
                theme::strong(11.5),
                palette.quiet,
            );
        }
    }
    let right = UiBuilder::new()
        .max_rect(strip.shrink2(vec2(6.0, 2.0)))
        .layout(Layout::right_to_left(Align::Center));
    let ui = &mut ui.new_child(right);
    ui.spacing_mut().button_padding = vec2(6.0, 1.0);
    ui.spacing_mut().interact_size.y = 18.0;
    let is_open = state.all == Some(true);
    let label = RichText::new(if is_open { "Close all" } else { "Open all" }).font(theme::small());
    if ui
        .add(Button::new(label).frame_when_inactive(false))
        .on_hover_text("*")
        .clicked()
    {
        state.open_all(!is_open);
    }
}

/// Paints the rows of one frame.
struct RowPainter<'a> {
    tree: &'a FieldTree,
    radix: Radix,
    columns: Columns,
    has_focus: bool,
}

impl RowPainter<'_> {
    fn left_of(&self, row: TreeRow<'_>) -> f32 {
        self.columns.name.min + row.depth as f32 * INDENT
    }

    fn paint(
        &self,
        ui: &Ui,
        rect: Rect,
        row: TreeRow<'_>,
        value: &str,
        is_chosen: bool,
        is_hovered: bool,
    ) {
        let palette = theme::palette(ui);
        let painter = ui.painter();
        let node = row.node;
        if is_chosen {
            painter.rect_filled(rect, 0, palette.accent.background);
            if self.has_focus {
                painter.vline(
                    rect.left() + 1.5,
                    rect.y_range(),
                    (3.0, palette.accent.foreground),
                );
            }
        } else if is_hovered || row.depth == 0 && node.role == Role::Group {
            painter.rect_filled(rect, 0, palette.stripe);
        }
        // Returns where the text ends.
        let write = |text: &str, room: Rangef, font: FontId, colour: Color32| {
            if room.span() < 16.0 {
                return room.min;
            }
            let galley = widgets::shortened(ui, text, font, colour, room.span());
            let size = galley.size();
            painter.galley(
                pos2(room.min, rect.center().y - size.y / 2.0),
                galley,
                colour,
            );
            room.min + size.x
        };

        let left = self.left_of(row);
        let sign = pos2(left + 5.0, rect.center().y);
        let look = Look::of(node);
        if !node.is_leaf() {
            let arrow = if row.is_open { "▾" } else { "▸" };
            painter.text(
                sign,
                Align2::CENTER_CENTER,
                arrow,
                theme::mono(),
                palette.quiet,
            );
        } else if look != Look::Unused {
            let patch = Rect::from_center_size(sign, Vec2::splat(9.0));
            painter.rect(
                patch,
                2,
                look.background(palette),
                (1.0, palette.outline),
                StrokeKind::Inside,
            );
        }
        let colour = match node.role {
            _ if node.is_left_over => palette.warning.foreground,
            Role::Unused | Role::Absent | Role::Fixed => palette.quiet,
            _ => palette.text,
        };
        let font = match row.depth {
            0 if node.role == Role::Group => theme::strong(12.5),
            _ => FontId::proportional(12.5),
        };
        write(
            &node.name,
            Rangef::new(left + INDENT + 1.0, self.columns.name.max),
            font,
            colour,
        );
        if let Some(room) = self.columns.address {
            write(
                &memory::place_of(self.tree, node, self.radix),
                room,
                theme::small_mono(),
                palette.faint,
            );
        }

        let faults = self.tree.faults_in(node.bytes());
        let mut room = self.columns.value;
        let finding = match faults {
            [] => None,
            [fault] if !row.is_open => Some(format!("{} {}", widgets::ALERT, fault.message)),
            _ => Some(format!(
                "{} {}",
                widgets::ALERT,
                counted(faults.len(), "finding")
            )),
        };
        if finding.is_some() {
            room.max -= room.span() / 2.0;
        }
        let is_words =
            node.role == Role::Group || node.role == Role::Absent || value.starts_with('(');
        let end = if is_words {
            write(value, room, theme::small(), palette.quiet)
        } else {
            write(value, room, theme::small_mono(), colour)
        };
        if let Some(finding) = finding {
            write(
                &finding,
                Rangef::new(end + 8.0, self.columns.value.max),
                theme::small(),
                palette.error.foreground,
            );
        }
    }
}
