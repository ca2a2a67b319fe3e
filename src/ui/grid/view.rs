//! One frame of the grid, and the text box under its cursor.

use egui::{
    Align2, Color32, EventFilter, Frame, Margin, Rect, ScrollArea, Sense, Stroke, StrokeKind,
    TextEdit, Ui, UiBuilder, vec2,
};

use super::edits::GridEvent;
use super::layout::{CELL_PADDING, GridLayout};
use super::model::GridModel;
use super::state::Grid;
use crate::ui::design::theme;
use crate::ui::design::widgets::{ChoiceList, select_all};

const ROWS_AHEAD: usize = 4;

impl Grid {
    /// Returns what the clerk has done, for the owner of the rows to carry out.
    pub fn show(&mut self, ui: &mut Ui, model: &impl GridModel) -> Vec<GridEvent> {
        let count = self.order.len();
        let last_column = model.columns().len() - 1;
        let is_past_end =
            self.row > count || self.selected.last().is_some_and(|&last| last >= count);
        if is_past_end || self.column > last_column {
            self.move_to(self.row.min(count), self.column.min(last_column));
        }
        let position = self.position();
        let column = self.column;
        let source = || model.choices(position, column);
        let mut choices = ChoiceList::load(ui, self.id, &source);
        let cursor = (self.row, self.column);
        if self.has_focus(ui.ctx()) {
            if let Some(picked) = choices.take_keys(ui, self.value(model), false) {
                self.enter(picked);
            }
            self.take_keys(
                ui,
                model,
                (ui.available_height() / theme::ROW_HEIGHT) as usize,
            );
        }
        ScrollArea::both()
            .id_salt(self.id)
            .auto_shrink(false)
            .show_viewport(ui, |ui, viewport| {
                let layout = GridLayout::allocate(ui, model.columns(), count, viewport);
                self.paint_rows(ui, model, &layout);
                if cursor != (self.row, self.column) {
                    choices.close();
                }
                self.editor(ui, model, &layout, choices);
                if let Some(column) =
                    layout.paint_headings(ui, model, self.position(), self.order.sort())
                {
                    self.sort_by(column, model);
                    ui.request_repaint();
                }
                if std::mem::take(&mut self.wants_scroll) {
                    let ahead = if std::mem::take(&mut self.looks_ahead) {
                        ROWS_AHEAD
                    } else {
                        0
                    };
                    let cursor = layout.surroundings(self.row, self.column);
                    let below = layout.surroundings(count.min(self.row + ahead), self.column);
                    ui.scroll_to_rect(cursor.union(below), None);
                }
            });
        std::mem::take(&mut self.events)
    }

    fn editor(
        &mut self,
        ui: &mut Ui,
        model: &impl GridModel,
        layout: &GridLayout,
        mut choices: ChoiceList<'_>,
    ) {
        let palette = theme::palette(ui);
        let id = self.id;
        let field = model.columns()[self.column];
        let rect = layout.cell(self.row, self.column);
        let has_focus = ui.memory(|memory| memory.has_focus(id));

        let mut text = self.value(model).to_owned();
        if !has_focus {
            self.edit = None;
        }
        if self.edit.is_none() {
            select_all(ui.ctx(), id, &text);
        }

        let mut cell = ui.new_child(UiBuilder::new().max_rect(rect));
        cell.shrink_clip_rect(layout.body());
        if self.edit.is_some() {
            cell.painter().rect_filled(rect, 0, palette.field);
        } else {
            // The painted cell shows through.
            cell.visuals_mut().selection.bg_fill = Color32::TRANSPARENT;
            cell.visuals_mut().selection.stroke.color = Color32::TRANSPARENT;
            cell.visuals_mut().text_cursor.stroke = Stroke::NONE;
        }
        let editor = TextEdit::singleline(&mut text)
            .id(id)
            .font(theme::mono())
            .text_color(if self.edit.is_some() {
                palette.text
            } else {
                Color32::TRANSPARENT
            })
            .frame(Frame::NONE.inner_margin(Margin {
                left: CELL_PADDING,
                ..Margin::ZERO
            }))
            .align(Align2::LEFT_CENTER)
            .return_key(None)
            .event_filter(EventFilter {
                tab: true,
                horizontal_arrows: true,
                vertical_arrows: true,
                escape: true,
            });
        let response = cell.place(rect, editor).accessible_name(format!(
            "Edit {} of {} {}",
            field.label,
            model.noun(),
            self.order.position(self.row) + 1
        ));
        let stroke = if has_focus {
            Stroke::new(2.0, palette.accent.foreground)
        } else {
            Stroke::new(1.0, palette.outline)
        };
        cell.painter()
            .rect_stroke(rect, 2, stroke, StrokeKind::Inside);
        // Only now, since the click that asked for the focus would make the text box give it up
        // again.
        // Behind a dialog it must wait, or it would take the dialog's keys.
        let is_in_front = ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()));
        if is_in_front && std::mem::take(&mut self.wants_focus) && !response.has_focus() {
            response.request_focus();
            ui.request_repaint();
        }
        if self.is_fixed(model) {
            self.events.extend(
                self.position()
                    .filter(|_| response.double_clicked())
                    .map(GridEvent::Open),
            );
            return;
        }
        if response.changed() || response.double_clicked() {
            self.begin_edit(model);
        }
        if !field.is_free {
            text.make_ascii_uppercase();
        }

        if model.has_codes(self.position(), self.column) && has_focus {
            let arrow = Rect::from_min_max(rect.right_top() - vec2(16.0, 0.0), rect.max);
            cell.painter().text(
                arrow.center(),
                Align2::CENTER_CENTER,
                "▾",
                theme::mono(),
                palette.quiet,
            );
            if cell
                .interact(arrow, id.with("arrow"), Sense::CLICK)
                .clicked()
            {
                choices.toggle(ui);
            }
        }
        if let Some(picked) = choices.show(ui, rect, &text, response.changed()) {
            self.enter(picked);
            self.edit = None;
        } else if response.changed() {
            self.enter(text);
            self.wants_scroll = true;
        }
    }
}
