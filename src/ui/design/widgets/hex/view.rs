//! The hex view itself: scrolling, the pointer and the focus. Only the rows in sight are drawn.

use egui::{
    EventFilter, FocusDirection, Id, PointerButton, Pos2, Rect, Response, Role, ScrollArea, Sense,
    Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::keys::KeyInput;
use super::paint::{Bytes, ROW_HEIGHT, RowPainter};
use super::rows::{Part, RowShape, Rows};
use super::state::{HexState, Scroll, Selection};
use crate::ui::design::theme::{self, ROW_HEIGHT as HEADER_HEIGHT};
use crate::ui::design::widgets::basics::character_width;

/// Rows of bytes as hex and as text.
pub struct HexView<'a> {
    pub name: &'a str,
    pub bytes: &'a dyn Bytes,
    pub rows: &'a Rows,
    /// It has a header, takes the focus, and selects by itself. Otherwise it only reports clicks.
    pub is_interactive: bool,
}

/// What happened in a hex view in one frame.
pub struct HexOutput {
    pub response: Response,
    /// The side and the offset of the byte under the pointer.
    pub hovered: Option<(usize, usize)>,
    /// The pointer or a key has set the selection.
    pub has_selected: bool,
    /// The selection is to be copied, and whether as text.
    pub copy_as_text: Option<bool>,
    pub typed: Vec<String>,
}

impl HexView<'_> {
    /// How wide a view must be for rows of `shape` to be read.
    pub fn width_for(ui: &Ui, shape: RowShape) -> f32 {
        let unit = character_width(ui, &theme::small_mono());
        shape.needed_width() as f32 * unit + ui.spacing().scroll.allocated_width()
    }

    /// How high a view is that has all of its rows in sight.
    pub fn height_for(rows: &Rows) -> f32 {
        rows.all().len() as f32 * ROW_HEIGHT
    }

    pub fn show(&self, ui: &mut Ui, state: &mut HexState) -> HexOutput {
        let id = ui.make_persistent_id(self.name);
        let unit = character_width(ui, &theme::small_mono());
        let header = self.is_interactive.then(|| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let (_, strip) = ui.allocate_space(vec2(ui.available_width(), HEADER_HEIGHT));
            strip
        });
        let size = ui.available_size();
        let keys = self.take_keys(ui, id, state, (size.y / ROW_HEIGHT) as usize);

        let mut area = ScrollArea::new([self.is_interactive, true])
            .id_salt(id)
            .auto_shrink([false, !self.is_interactive]);
        // `Ui::scroll_to_rect` would act a frame late, and so override the next frame's wish while
        // a tag's bytes arrive.
        if let Some(offset) = self.wanted_offset(state, size, unit) {
            area = area.scroll_offset(offset);
        }
        let (origin, mut output) = area
            .show_viewport(ui, |ui, viewport| {
                self.show_rows(ui, id, state, viewport, unit)
            })
            .inner;
        if let Some(strip) = header {
            let is_seen = |one: &Selection| state.in_sight[0].contains(&one.cursor);
            let selection = state.selection.filter(is_seen);
            let middle = state.in_sight[0].start + state.in_sight[0].len() / 2;
            self.painter(ui, origin, unit)
                .header(strip, selection.map_or(middle, |one| one.cursor));
        }
        output.has_selected |= keys.has_moved;
        output.copy_as_text = keys.copy.map(|part| part == Part::Text);
        output.typed = keys.typed;
        output
    }

    fn painter<'a>(&'a self, ui: &'a Ui, origin: Pos2, unit: f32) -> RowPainter<'a> {
        RowPainter {
            ui,
            rows: self.rows,
            bytes: self.bytes,
            origin,
            unit,
            font: theme::small_mono(),
        }
    }

    fn take_keys(&self, ui: &Ui, id: Id, state: &mut HexState, page: usize) -> KeyInput {
        if !self.is_interactive || !ui.memory(|memory| memory.has_focus(id)) {
            return KeyInput::default();
        }
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
        let keys = state.take_keys(ui, self.rows, page.saturating_sub(2).max(1));
        if keys.has_moved {
            // In its first frame with the focus, it has not yet claimed the arrows.
            ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        }
        keys
    }

    /// Where to scroll a view of this `size`, if anywhere.
    fn wanted_offset(&self, state: &mut HexState, size: Vec2, unit: f32) -> Option<Vec2> {
        let last = state.viewport.map_or(Pos2::ZERO, |viewport| viewport.min);
        // A side pane's foot grows and shrinks with what it explains, and must not cover the
        // selection.
        let is_resized = |viewport: Rect| (viewport.height() - size.y).abs() > ROW_HEIGHT;
        let follows = !self.is_interactive && state.viewport.is_none_or(is_resized);
        let scroll = state
            .scroll
            .take()
            .or(follows.then_some(Scroll::ToSelection))?;
        let top_of = |side, offset| Some(self.rows.row_of(side, offset)? as f32 * ROW_HEIGHT);
        // Less a scroll bar, and the fade beside it.
        let room = size - Vec2::splat(ROW_HEIGHT + 12.0);
        let (x, y) = match scroll {
            Scroll::Top(side, offset) => (last.x, top_of(side, offset)? - ROW_HEIGHT),
            Scroll::ToCursor => {
                let selection = state.selection?;
                let top = top_of(selection.side, selection.cursor)?;
                let left = self.left_of(selection, state.part)? * unit;
                let x = last.x.max(left + 3.0 * unit - room.x);
                let y = last.y.max(top + ROW_HEIGHT - room.y).min(top - ROW_HEIGHT);
                (x.min(left - 9.0 * unit), y)
            }
            Scroll::ToSelection => {
                let selection = state.selection?;
                let bytes = selection.bytes();
                let top = top_of(selection.side, bytes.start)?;
                let bottom = top_of(selection.side, bytes.end - 1).unwrap_or(top);
                let bottom = bottom.min(top + 6.0 * ROW_HEIGHT) + ROW_HEIGHT;
                // A new state must say so too, since egui remembers how far the last was scrolled.
                if last.y <= top && bottom <= last.y + room.y {
                    return Some(last.to_vec2());
                }
                (
                    last.x,
                    top - (size.y / 4.0 / ROW_HEIGHT).floor() * ROW_HEIGHT,
                )
            }
        };
        let end = Self::height_for(self.rows) - size.y + ROW_HEIGHT;
        Some(vec2(x.max(0.0), y.min(end).max(0.0)))
    }

    /// Where the cursor stands in its row, in characters.
    fn left_of(&self, Selection { side, cursor, .. }: Selection, part: Part) -> Option<f32> {
        let bytes = self.rows.bytes(self.rows.row_of(side, cursor)?, side)?;
        let column = cursor.saturating_sub(bytes.start);
        Some(self.rows.shape.span(side, part, column..column).start)
    }

    /// Returns where the first row is, too.
    fn show_rows(
        &self,
        ui: &mut Ui,
        id: Id,
        state: &mut HexState,
        viewport: Rect,
        unit: f32,
    ) -> (Pos2, HexOutput) {
        let shape = self.rows.shape;
        let width = (shape.width() as f32 * unit).max(viewport.width());
        let (_, whole) = ui.allocate_space(vec2(width, Self::height_for(self.rows)));
        let sense = if self.is_interactive {
            Sense::click_and_drag()
        } else {
            Sense::CLICK
        };
        let response = ui.interact(whole, id, sense);
        response.widget_info(|| WidgetInfo::labeled(Role::Table, true, self.name));
        // In characters and rows.
        let place = |pointer: Pos2| {
            let from_corner = pointer - whole.min;
            pos2(from_corner.x / unit, from_corner.y / ROW_HEIGHT)
        };
        if !shape.parts().contains(&state.part) {
            state.part = shape.parts()[0];
        }
        let has_selected = self.is_interactive && self.follow_pointer(ui, &response, state, place);
        if has_selected || std::mem::take(&mut state.wants_focus) {
            response.request_focus();
        }

        let count = self.rows.all().len();
        let first = ((viewport.top() / ROW_HEIGHT) as usize).min(count);
        let in_sight = first..count.min((viewport.bottom() / ROW_HEIGHT) as usize + 1);
        let painter = self.painter(ui, whole.min, unit);
        for row in in_sight.clone() {
            painter.row(row);
        }
        if let Some(selection) = state.selection {
            let active = response.has_focus().then_some(state.part);
            painter.selection(selection, in_sight.clone(), active);
        }
        state.viewport = Some(viewport);
        state.in_sight = [0, 1].map(|side| {
            let mut rows = in_sight
                .clone()
                .filter_map(|row| self.rows.bytes(row, side));
            let first = rows.next().unwrap_or_default();
            first.start..rows.next_back().map_or(first.end, |last| last.end)
        });
        let output = HexOutput {
            hovered: response.hover_pos().and_then(|at| self.byte_at(place(at))),
            response,
            has_selected,
            copy_as_text: None,
            typed: Vec::new(),
        };
        (whole.min, output)
    }

    fn byte_at(&self, place: Pos2) -> Option<(usize, usize)> {
        let shape = self.rows.shape;
        let (side, part) = shape.part_at(place.x);
        let bytes = self.rows.bytes(place.y as usize, side)?;
        let is_on_byte = shape.span(side, part, 0..bytes.len()).contains(&place.x);
        is_on_byte.then(|| (side, bytes.start + shape.column_at(side, part, place.x)))
    }

    /// Says whether it has set the selection.
    fn follow_pointer(
        &self,
        ui: &Ui,
        response: &Response,
        state: &mut HexState,
        place: impl Fn(Pos2) -> Pos2,
    ) -> bool {
        let shape = self.rows.shape;
        let nearest = |side, part, at: Pos2| {
            let column = shape.column_at(side, part, at.x);
            self.rows.offset_near(at.y as usize, side, column)
        };
        let Some(at) = response.interact_pointer_pos().map(&place) else {
            return false;
        };
        let (is_pressed, is_menu, has_shift) = ui.input(|input| {
            let pointer = &input.pointer;
            (
                pointer.primary_pressed(),
                pointer.secondary_pressed(),
                input.modifiers.shift,
            )
        });
        if is_pressed || is_menu {
            let start = ui
                .input(|input| input.pointer.press_origin())
                .map_or(at, &place);
            let (side, part) = shape.part_at(start.x);
            let Some(cursor) = nearest(side, part, start) else {
                return false;
            };
            let old = state.selection.filter(|old| old.side == side);
            if is_menu && old.is_some_and(|old| old.bytes().contains(&cursor)) {
                return false;
            }
            let anchor = old.filter(|_| has_shift).map_or(cursor, |old| old.anchor);
            state.part = part;
            state.selection = Some(Selection {
                side,
                anchor,
                cursor,
            });
        }
        let is_dragged = response.dragged_by(PointerButton::Primary)
            || response.drag_stopped_by(PointerButton::Primary);
        if is_dragged
            && let Some(selection) = &mut state.selection
            && let Some(cursor) = nearest(selection.side, state.part, at)
        {
            selection.cursor = cursor;
            // Past the view's edge, it goes on scrolling.
            if !state.in_sight[selection.side].contains(&cursor) {
                state.scroll = Some(Scroll::ToCursor);
                ui.request_repaint();
            }
        }
        is_pressed || is_menu || is_dragged
    }
}
