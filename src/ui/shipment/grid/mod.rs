//! A list that works like a spreadsheet.
//!
//! Cells are painted as text. One text box lies on the cell under the cursor, with its text selected until an edit
//! begins, so that typing replaces the value. It keeps its identity as it moves, and with that the keyboard's focus.

mod keys;
mod paint;
mod rows;

use std::collections::BTreeSet;

use egui::{
    Color32, EventFilter, Frame, Id, Margin, Rect, ScrollArea, Sense, Stroke, StrokeKind, TextEdit,
    Ui,
};

use super::attention::Attention;
use super::list::{self, List};
use crate::jdtav::layout::tcmd::TcmdLine;
use crate::jdtav::layout::{Field, Style};
use crate::jdtav::{Place, Shipment};
use crate::ui::action::Action;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{ChoiceList, select_all};
use paint::{CELL_PADDING, Sheet};

/// What Escape goes back to.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Before {
    Value(String),
    NoRow,
}

pub struct Grid {
    list: List,
    /// One past the last row is the empty row, in which typing adds a new one.
    row: usize,
    column: usize,
    edit: Option<Before>,
    /// Whole rows. While there are none, row commands take the cursor's.
    selected: BTreeSet<usize>,
    anchor: usize,
    /// The column in which a run of Tabs began, and to which Enter returns.
    tab_start: Option<usize>,
    wants_focus: bool,
    wants_view: bool,
}

impl Grid {
    pub fn new(list: List) -> Self {
        let selected = BTreeSet::new();
        Self {
            list,
            row: 0,
            column: 0,
            edit: None,
            selected,
            anchor: 0,
            tab_start: None,
            wants_focus: false,
            wants_view: false,
        }
    }

    pub fn focus(&mut self) {
        (self.wants_focus, self.wants_view) = (true, true);
    }

    /// Puts the cursor on a cell and scrolls to it.
    pub fn move_to(&mut self, row: usize, column: usize) {
        (self.row, self.column, self.anchor) = (row, column, row);
        (self.edit, self.tab_start, self.wants_view) = (None, None, true);
        self.selected.clear();
    }

    /// For when the rows change under the cursor, and Escape would put a value back in the wrong one.
    pub fn end_edit(&mut self) {
        self.edit = None;
    }

    /// Whether it has the keyboard, and no cell is being typed in.
    pub fn is_at_rest(&self, context: &egui::Context) -> bool {
        self.edit.is_none() && context.memory(|memory| memory.has_focus(self.id()))
    }

    /// The cursor's column.
    pub fn field(&self, shipment: &Shipment) -> &'static Field {
        self.list.field(self.column, shipment)
    }

    pub fn tcmd_line<'a>(&self, shipment: &'a Shipment) -> Option<TcmdLine<'a>> {
        shipment
            .tcmd
            .get(self.row)
            .filter(|_| self.list == List::Tcmd)
            .map(|line| TcmdLine(line))
    }

    fn id(&self) -> Id {
        Id::unique(("cell", self.list))
    }

    /// `None` in the empty row.
    fn place(&self, scene: &Scene<'_>) -> Option<Place> {
        self.list
            .rows(scene.analysis)
            .get(self.row)
            .map(|&index| self.list.place(index, self.column))
    }

    fn value<'a>(&self, scene: &Scene<'a>) -> &'a str {
        self.place(scene)
            .map_or("", |place| scene.shipment.get(place))
    }

    fn begin_edit(&mut self, scene: &Scene<'_>) {
        let before = self.place(scene).map_or(Before::NoRow, |_| {
            Before::Value(self.value(scene).to_owned())
        });
        self.edit.get_or_insert(before);
        self.selected.clear();
    }

    fn enter(&self, scene: &mut Scene<'_>, text: String) {
        match self.place(scene) {
            Some(place) => scene.ask(Action::Type(place, text)),
            None if text.is_empty() => {}
            None => scene.ask(Action::TypeNewRow(self.list, self.column, text)),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, attention: &mut Attention) {
        let (list, analysis) = (self.list, scene.analysis);
        let count = list.rows(analysis).len();
        if let Some((row, column)) = attention
            .answer_call(|place| place.index().is_some())
            .and_then(|place| list.cell_of(place, analysis))
        {
            self.move_to(row, column);
        }
        if self.row > count || self.selected.last().is_some_and(|&last| last >= count) {
            self.move_to(self.row.min(count), self.column);
        }

        let (shipment, suggestions, place, column) = (
            scene.shipment,
            scene.suggestions,
            self.place(scene),
            self.column,
        );
        let source = || {
            let used = place.map(|place| suggestions.at(shipment, place));
            list::choices(
                list.codes(column, place, shipment),
                used.unwrap_or_default(),
            )
        };
        let mut choices = ChoiceList::load(ui, self.id(), &source);
        let cursor = (self.row, self.column);
        if ui.memory(|memory| memory.has_focus(self.id())) {
            if let Some(picked) = choices.take_keys(ui, self.value(scene), false) {
                self.enter(scene, picked);
            }
            self.take_keys(
                ui,
                scene,
                (ui.available_height() / theme::ROW_HEIGHT) as usize,
            );
        }

        ScrollArea::both()
            .id_salt(list)
            .auto_shrink(false)
            .show_viewport(ui, |ui, viewport| {
                let sheet = Sheet::allocate(ui, list, shipment, count, viewport);
                self.paint_rows(ui, scene, attention, &sheet);
                if cursor != (self.row, self.column) {
                    choices.close();
                }
                self.editor(ui, scene, &sheet, choices);
                sheet.paint_headings(ui, shipment, self.tcmd_line(shipment));
                if std::mem::take(&mut self.wants_view) {
                    ui.scroll_to_rect(sheet.surroundings(self.row, self.column), None);
                }
            });
        if let Some(place) = self
            .place(scene)
            .filter(|_| ui.memory(|memory| memory.has_focus(self.id())))
        {
            attention.note_focus(place);
        }
    }

    fn editor(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene<'_>,
        sheet: &Sheet,
        mut choices: ChoiceList<'_>,
    ) {
        let (palette, id, field) = (theme::palette(ui), self.id(), self.field(scene.shipment));
        let rect = sheet.cell(self.row, self.column);
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let had_focus = ui.memory(|memory| memory.had_focus_last_frame(id));
        let mut text = self.value(scene).to_owned();
        if !has_focus {
            self.edit = None;
        }
        if self.edit.is_none() {
            select_all(ui.ctx(), id, &text);
        }

        let mut cell = ui.new_child(egui::UiBuilder::new().max_rect(rect));
        cell.shrink_clip_rect(sheet.body());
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
            .align(egui::Align2::LEFT_CENTER)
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
            self.row + 1
        ));
        let stroke = if has_focus {
            Stroke::new(2.0, palette.accent.ink)
        } else {
            Stroke::new(1.0, palette.outline)
        };
        cell.painter()
            .rect_stroke(rect, 2, stroke, StrokeKind::Inside);
        // Only now, since the click that asked for the focus would make the text box give it up again.
        if std::mem::take(&mut self.wants_focus) && !response.has_focus() {
            response.request_focus();
            ui.request_repaint();
        }
        if response.changed() || response.clicked() && had_focus {
            self.begin_edit(scene);
        }
        if field.style != Style::Free {
            text.make_ascii_uppercase();
        }

        if !self
            .list
            .codes(self.column, self.place(scene), scene.shipment)
            .is_empty()
            && has_focus
        {
            let arrow = Rect::from_min_max(rect.right_top() - egui::vec2(16.0, 0.0), rect.max);
            cell.painter().text(
                arrow.center(),
                egui::Align2::CENTER_CENTER,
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
            self.enter(scene, picked);
            self.edit = None;
        } else if response.changed() {
            self.enter(scene, text);
            self.wants_view = true;
        }
    }
}
