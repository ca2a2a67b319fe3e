//! Drawing the grid's visible cells, and taking clicks on them.

use egui::{
    Align2, Color32, Painter, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};

use super::layout::{CELL_PADDING, GridLayout};
use super::model::GridModel;
use super::state::Grid;
use crate::jdtav::compose::split_chars;
use crate::ui::design::theme::{self, ROW_HEIGHT};
use crate::ui::design::widgets::{self, Verdict};

/// Twice the widest column. Laying out more would be slow, and nobody would see it.
const MAX_PAINTED: usize = 160;

/// Returns where the value ends.
fn paint_value(mut painter: Painter, cell: Rect, value: &str, colour: Color32) -> f32 {
    let shown = split_chars(value, MAX_PAINTED)
        .0
        .replace(char::is_control, "\u{fffd}");
    let galley = painter.layout_no_wrap(shown, theme::mono(), colour);
    let at = cell.left_center() + vec2(f32::from(CELL_PADDING), -galley.size().y / 2.0);
    let end = at.x + galley.size().x;
    // Each clip costs a call to the renderer.
    if end > cell.right() {
        painter.shrink_clip_rect(cell);
    }
    painter.galley(at, galley, colour);
    end
}

impl Grid {
    pub(super) fn paint_rows(&mut self, ui: &mut Ui, model: &impl GridModel, layout: &GridLayout) {
        let palette = theme::palette(ui);
        let count = self.order.len();
        let first = ((layout.visible.top() - layout.whole.top()) / ROW_HEIGHT) as usize;
        for row in first..=count.min(first + (layout.visible.height() / ROW_HEIGHT) as usize) {
            let rect = layout.row(row);
            let position = self.order.positions().get(row).copied();
            let is_left_off = position.is_some_and(|position| model.is_left_off(position));
            let background = match row {
                _ if self.selected.contains(&row) => palette.accent.background,
                _ if is_left_off => palette.fixed,
                _ => Color32::TRANSPARENT,
            };
            ui.painter().rect_filled(rect, 0, background);
            // An error outranks a warning.
            let mut worst = None;
            for column in 0..model.columns().len() {
                worst = worst.max(self.paint_cell(ui, model, layout, (row, column), position));
            }
            ui.painter().hline(
                rect.x_range(),
                rect.bottom() - 0.5,
                Stroke::new(1.0, palette.line),
            );
            let note = position.map_or("", |position| model.note(position));
            if !note.is_empty() {
                let at = pos2(layout.edges[model.columns().len()] + 12.0, rect.center().y);
                let room = layout.visible.right() - at.x;
                let galley = widgets::shortened(ui, note, theme::body(), palette.quiet, room);
                ui.painter()
                    .galley(at - vec2(0.0, galley.size().y / 2.0), galley, palette.quiet);
            }

            let gutter =
                Rect::from_x_y_ranges(layout.visible.left()..=layout.body().left(), rect.y_range());
            ui.painter().rect_filled(
                gutter,
                0,
                if row == self.row {
                    palette.accent.background
                } else {
                    palette.pane
                },
            );
            let number = position.map_or("+".to_owned(), |position| (position + 1).to_string());
            ui.painter().text(
                gutter.right_center() - vec2(6.0, 0.0),
                Align2::RIGHT_CENTER,
                number,
                theme::small(),
                palette.quiet,
            );
            let (sign, colour) = match worst {
                Some(true) => (widgets::CROSS, palette.error.foreground),
                _ if is_left_off => ("off", palette.warning.foreground),
                Some(false) => (widgets::ALERT, palette.warning.foreground),
                None => ("", palette.quiet),
            };
            ui.painter().text(
                gutter.left_center() + vec2(5.0, 0.0),
                Align2::LEFT_CENTER,
                sign,
                theme::strong(11.5),
                colour,
            );
            let response = ui.interact(
                gutter.with_min_y(gutter.top().max(layout.body().top())),
                self.id.with(row),
                Sense::CLICK,
            );
            let note = if is_left_off {
                ", left off the tag for lack of room"
            } else {
                ""
            };
            response.widget_info(|| {
                WidgetInfo::labeled(
                    Role::RowHeader,
                    true,
                    format!("Row {}{note}", self.order.position(row) + 1),
                )
            });
            if self.take_click(ui, &response, (row, self.column), count)
                && self.selected.is_empty()
                && position.is_some()
            {
                self.selected.insert(row);
            }
            if is_left_off {
                response.on_hover_text(
                    "The tag has no room for this row. It stays in the shipment and the register.",
                );
            }
        }
        let lines = ui.painter().with_clip_rect(layout.body());
        let down = layout.body().top()..=layout.row(count).bottom().min(layout.body().bottom());
        for edge in &layout.edges[1..] {
            lines.vline(edge - 0.5, down.clone(), Stroke::new(1.0, palette.line));
        }
        if count == 0 {
            let galley = ui.painter().layout(
                model.advice().to_owned(),
                theme::body(),
                palette.quiet,
                layout.body().width() - 24.0,
            );
            ui.painter().galley(
                pos2(layout.body().left(), layout.row(1).top() + 14.0),
                galley,
                palette.quiet,
            );
        }
    }

    /// Returns whether the cell has an error, if it has any finding.
    fn paint_cell(
        &mut self,
        ui: &mut Ui,
        model: &impl GridModel,
        layout: &GridLayout,
        (row, column): (usize, usize),
        position: Option<usize>,
    ) -> Option<bool> {
        let palette = theme::palette(ui);
        let rect = layout.cell(row, column);
        let mark = position.and_then(|position| model.mark(position, column));
        if rect.intersects(layout.body()) {
            let value = position.map_or("", |position| model.text(position, column));
            let painter = ui.painter().with_clip_rect(layout.body());
            let mut colour = palette.text;
            if let Some(mark) = &mark {
                let tone = mark.verdict.tone(palette);
                painter.rect_filled(rect, 0, tone.background);
                if mark.is_finding {
                    let stroke = Stroke::new(1.5, tone.foreground);
                    painter.hline(rect.x_range(), rect.bottom() - 1.5, stroke);
                } else {
                    colour = tone.foreground;
                }
            } else if model.is_fixed(position, column) {
                painter.rect_filled(rect, 0, palette.stripe);
            }
            let mut end = rect.left() + f32::from(CELL_PADDING);
            if !value.is_empty() {
                end = paint_value(painter.clone(), rect, value, colour);
            }
            let more = position.map_or(String::new(), |position| model.suffix(position, column));
            if !more.is_empty() && end < rect.right() - theme::GAP {
                let galley = widgets::shortened(
                    ui,
                    &more,
                    theme::small_mono(),
                    palette.quiet,
                    rect.right() - end - 2.0,
                );
                painter.galley(
                    pos2(end, rect.center().y - galley.size().y / 2.0),
                    galley,
                    palette.quiet,
                );
            }

            let response = ui.interact(
                rect.intersect(layout.body()),
                self.id.with((row, column)),
                Sense::CLICK,
            );
            let label = model.columns()[column].label;
            response.widget_info(|| {
                WidgetInfo::labeled(
                    Role::Cell,
                    true,
                    format!(
                        "Row {} {label}: {value}{more}",
                        self.order.position(row) + 1
                    ),
                )
            });
            self.take_click(ui, &response, (row, column), self.order.len());
            if let Some(mark) = mark.as_ref().filter(|mark| !mark.message.is_empty()) {
                response.on_hover_text(mark.message);
            }
        }
        mark.filter(|mark| mark.is_finding)
            .map(|mark| mark.verdict == Verdict::Bad)
    }

    fn take_click(
        &mut self,
        ui: &Ui,
        response: &Response,
        (row, column): (usize, usize),
        count: usize,
    ) -> bool {
        if response.clicked() {
            match ui.input(|input| input.modifiers) {
                held if held.shift => self.select_to(row, count),
                held if held.command => self.toggle_selected(row, count),
                _ => self.move_to(row, column),
            }
            self.focus();
        }
        response.clicked()
    }
}
