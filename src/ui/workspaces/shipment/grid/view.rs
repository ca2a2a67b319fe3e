//! One frame of the grid, and the text box under its cursor.

use egui::{
    Align2, Color32, EventFilter, Frame, Margin, Rect, ScrollArea, Sense, Stroke, StrokeKind,
    TextEdit, Ui, UiBuilder, vec2,
};

use super::layout::{CELL_PADDING, GridLayout};
use super::state::Grid;
use crate::jdtav::layout::Style;
use crate::ui::design::theme;
use crate::ui::design::widgets::{ChoiceList, select_all};
use crate::ui::workspaces::shipment::context::ShipmentContext;
use crate::ui::workspaces::shipment::focus::FocusTracker;
use crate::ui::workspaces::shipment::list;

impl Grid {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, focus: &mut FocusTracker) {
        let list = self.list;
        let analysis = cx.data.analysis;
        let count = self.order.indexes().len();
        if let Some((position, column)) = focus
            .take_request(|place| place.index().is_some())
            .and_then(|place| list.cell_of(place, analysis))
        {
            self.move_to(self.order.row_of(position), column);
        }
        if self.row > count || self.selected.last().is_some_and(|&last| last >= count) {
            self.move_to(self.row.min(count), self.column);
        }

        let shipment = cx.data.shipment;
        let suggestions = cx.data.suggestions;
        let place = self.place();
        let column = self.column;
        let journal = cx.journal;
        let source = || {
            let used = place.map(|place| suggestions.at(journal, shipment, place));
            list::choices(
                list.codes(column, place, shipment),
                used.unwrap_or_default(),
            )
        };
        let mut choices = ChoiceList::load(ui, self.id(), &source);
        let cursor = (self.row, self.column);
        if ui.memory(|memory| memory.has_focus(self.id())) {
            if let Some(picked) = choices.take_keys(ui, self.value(cx), false) {
                self.enter(cx, picked);
            }
            self.take_keys(ui, cx, (ui.available_height() / theme::ROW_HEIGHT) as usize);
        }

        ScrollArea::both()
            .id_salt(list)
            .auto_shrink(false)
            .show_viewport(ui, |ui, viewport| {
                let layout = GridLayout::allocate(ui, list, shipment, count, viewport);
                self.paint_rows(ui, cx, focus, &layout);
                if cursor != (self.row, self.column) {
                    choices.close();
                }
                self.editor(ui, cx, &layout, choices);
                if let Some(column) =
                    layout.paint_headings(ui, shipment, self.tcmd_line(shipment), self.order.sort())
                {
                    self.sort_by(column, shipment, analysis);
                    ui.request_repaint();
                }
                if std::mem::take(&mut self.wants_scroll) {
                    ui.scroll_to_rect(layout.surroundings(self.row, self.column), None);
                }
            });
        if let Some(place) = self
            .place()
            .filter(|_| ui.memory(|memory| memory.has_focus(self.id())))
        {
            focus.note_focus(place);
        }
    }

    fn editor(
        &mut self,
        ui: &mut Ui,
        cx: &mut ShipmentContext<'_>,
        layout: &GridLayout,
        mut choices: ChoiceList<'_>,
    ) {
        let palette = theme::palette(ui);
        let id = self.id();
        let field = self.field(cx.data.shipment);
        let rect = layout.cell(self.row, self.column);
        let has_focus = ui.memory(|memory| memory.has_focus(id));

        let mut text = self.value(cx).to_owned();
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
            self.list.noun(),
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
        if std::mem::take(&mut self.wants_focus) && !response.has_focus() {
            response.request_focus();
            ui.request_repaint();
        }
        if response.changed() || response.double_clicked() {
            self.begin_edit(cx);
        }
        if field.style != Style::Free {
            text.make_ascii_uppercase();
        }

        if !self
            .list
            .codes(self.column, self.place(), cx.data.shipment)
            .is_empty()
            && has_focus
        {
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
            self.enter(cx, picked);
            self.edit = None;
        } else if response.changed() {
            self.enter(cx, text);
            self.wants_scroll = true;
        }
    }
}
