//! Drawing the grid's visible cells, and taking clicks on them.

use egui::{Align2, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::{Grid, List};
use crate::jdtav::compose::split_chars;
use crate::jdtav::layout::Status;
use crate::jdtav::layout::tcmd::{self, TcmdLine};
use crate::jdtav::{Place, RecordField, Shipment, codes};
use crate::ui::scene::Scene;
use crate::ui::shipment::attention::Attention;
use crate::ui::shipment::ruler;
use crate::ui::theme::{self, ROW_HEIGHT};
use crate::ui::widgets::{self, character_width};

pub const CELL_PADDING: i8 = 6;
const GUTTER_WIDTH: f32 = 62.0;
const HEADING_HEIGHT: f32 = 28.0;

/// Where the cells lie on the screen in this frame.
pub struct Sheet {
    list: List,
    /// All rows, mostly off screen.
    whole: Rect,
    visible: Rect,
    /// The left of each column, then the right of the last.
    edges: Vec<f32>,
}

fn heading(list: List, column: usize, shipment: &Shipment) -> String {
    let field = list.field(column, shipment);
    format!(
        "{}{}",
        field.label,
        if field.status(shipment.usage()) == Status::Essential {
            " *"
        } else {
            ""
        }
    )
}

impl Sheet {
    pub fn allocate(
        ui: &mut Ui,
        list: List,
        shipment: &Shipment,
        rows: usize,
        viewport: Rect,
    ) -> Self {
        let (unit, padding) = (
            character_width(ui, &theme::mono()),
            2.0 * f32::from(CELL_PADDING),
        );
        let mut edges = vec![ui.max_rect().left() + GUTTER_WIDTH];
        for column in 0..list.width() {
            let title = ui.painter().layout_no_wrap(
                heading(list, column, shipment),
                theme::strong(11.5),
                theme::palette(ui).quiet,
            );
            let arrow =
                if list == List::DataItems || !list.field(column, shipment).choices.is_empty() {
                    14.0
                } else {
                    0.0
                };
            let text = list.field(column, shipment).width as f32 * unit + arrow;
            edges.push(edges[column] + (text.max(title.size().x) + padding).ceil());
        }
        let width = (edges[list.width()] - ui.max_rect().left()).max(viewport.width());
        let (whole, _) = ui.allocate_exact_size(
            vec2(width, HEADING_HEIGHT + (rows + 1) as f32 * ROW_HEIGHT),
            Sense::hover(),
        );
        Self {
            list,
            whole,
            visible: viewport.translate(whole.min.to_vec2()),
            edges,
        }
    }

    fn row(&self, row: usize) -> Rect {
        let top = self.whole.top() + HEADING_HEIGHT + row as f32 * ROW_HEIGHT;
        Rect::from_x_y_ranges(self.whole.x_range(), top..=top + ROW_HEIGHT)
    }

    pub fn cell(&self, row: usize, column: usize) -> Rect {
        Rect::from_x_y_ranges(
            self.edges[column]..=self.edges[column + 1],
            self.row(row).y_range(),
        )
    }

    /// The part of the screen that neither the headings nor the row numbers cover.
    pub fn body(&self) -> Rect {
        Rect::from_min_max(
            self.visible.min + vec2(GUTTER_WIDTH, HEADING_HEIGHT),
            self.visible.max,
        )
    }

    /// What must be on screen for a cell to be clear of the headings and the row numbers.
    pub fn surroundings(&self, row: usize, column: usize) -> Rect {
        let cell = self.cell(row, column);
        let right = cell
            .right()
            .min(cell.left() + self.body().width() - 2.0 * theme::GAP);
        Rect::from_min_max(
            cell.min - vec2(GUTTER_WIDTH, HEADING_HEIGHT),
            pos2(right, cell.bottom()),
        )
    }

    pub fn paint_headings(&self, ui: &mut Ui, shipment: &Shipment, line: Option<TcmdLine<'_>>) {
        let palette = theme::palette(ui);
        let strip = self.visible.with_max_y(self.visible.top() + HEADING_HEIGHT);
        ui.painter().rect_filled(strip, 0, palette.pane);
        ui.painter().hline(
            strip.x_range(),
            strip.bottom(),
            Stroke::new(1.0, palette.line),
        );
        let painter = ui
            .painter()
            .with_clip_rect(strip.with_min_x(self.body().left()));
        for column in 0..self.list.width() {
            let rect = Rect::from_x_y_ranges(
                self.edges[column] + f32::from(CELL_PADDING)..=self.edges[column + 1],
                strip.y_range(),
            );
            if self.list == List::Tcmd {
                return ruler::paint(ui, &painter, rect, line);
            }
            painter.text(
                rect.left_center(),
                Align2::LEFT_CENTER,
                heading(self.list, column, shipment),
                theme::strong(11.5),
                palette.quiet,
            );
            let field = self.list.field(column, shipment);
            let response = ui.interact(
                rect,
                ui.scope_id().with(("heading", column)),
                Sense::hover(),
            );
            response.on_hover_ui(|ui| {
                drop(ui.label(format!("{} Up to {} characters.", field.help, field.width)))
            });
        }
    }
}

fn paint_value(mut painter: egui::Painter, cell: Rect, value: &str, colour: egui::Color32) {
    let shown = split_chars(value, 2 * tcmd::LEN)
        .0
        .replace(char::is_control, "\u{fffd}");
    let galley = painter.layout_no_wrap(shown, theme::mono(), colour);
    let at = cell.left_center() + vec2(f32::from(CELL_PADDING), -galley.size().y / 2.0);
    // Each clip costs a call to the renderer.
    if at.x + galley.size().x > cell.right() {
        painter.shrink_clip_rect(cell);
    }
    painter.galley(at, galley, colour);
}

impl Grid {
    pub(super) fn paint_rows(
        &mut self,
        ui: &mut Ui,
        scene: &Scene<'_>,
        attention: &Attention,
        sheet: &Sheet,
    ) {
        let (palette, indexes) = (theme::palette(ui), self.list.rows(scene.analysis));
        let first = ((sheet.visible.top() - sheet.whole.top()) / ROW_HEIGHT) as usize;
        for row in first
            ..=indexes
                .len()
                .min(first + (sheet.visible.height() / ROW_HEIGHT) as usize)
        {
            let (rect, index) = (sheet.row(row), indexes.get(row).copied());
            let is_left_off =
                index.is_some_and(|index| self.list.is_left_off(index, scene.analysis));
            let ground = match row {
                _ if self.selected.contains(&row) => palette.accent.ground,
                _ if is_left_off => palette.fixed,
                _ => egui::Color32::TRANSPARENT,
            };
            ui.painter().rect_filled(rect, 0, ground);
            // An error outranks a warning.
            let mut worst = None;
            for column in 0..self.list.width() {
                let place = index.map(|index| self.list.place(index, column));
                worst =
                    worst.max(self.paint_cell(ui, scene, attention, sheet, (row, column), place));
            }
            ui.painter().hline(
                rect.x_range(),
                rect.bottom() - 0.5,
                Stroke::new(1.0, palette.line),
            );
            if let Some(index) = index.filter(|_| self.list == List::DataItems) {
                let meaning = codes::meaning(
                    codes::DATA_HEADERS,
                    scene
                        .shipment
                        .get(Place::Record(index, RecordField::HEADER)),
                );
                let at = pos2(sheet.edges[self.list.width()] + 12.0, rect.center().y);
                let room = sheet.visible.right() - at.x;
                let galley = widgets::shortened(
                    ui,
                    meaning.unwrap_or_default(),
                    theme::body(),
                    palette.quiet,
                    room,
                );
                ui.painter()
                    .galley(at - vec2(0.0, galley.size().y / 2.0), galley, palette.quiet);
            }

            let gutter =
                Rect::from_x_y_ranges(sheet.visible.left()..=sheet.body().left(), rect.y_range());
            ui.painter().rect_filled(
                gutter,
                0,
                if row == self.row {
                    palette.accent.ground
                } else {
                    palette.pane
                },
            );
            let number = index.map_or("+".to_owned(), |_| (row + 1).to_string());
            ui.painter().text(
                gutter.right_center() - vec2(6.0, 0.0),
                Align2::RIGHT_CENTER,
                number,
                theme::small(),
                palette.quiet,
            );
            let (sign, colour) = match worst {
                Some(true) => (widgets::CROSS, palette.error.ink),
                _ if is_left_off => ("off", palette.warning.ink),
                Some(false) => (widgets::ALERT, palette.warning.ink),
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
                gutter.with_min_y(gutter.top().max(sheet.body().top())),
                self.id().with(row),
                Sense::CLICK,
            );
            let note = if is_left_off {
                ", left off the tag for lack of room"
            } else {
                ""
            };
            response.widget_info(|| {
                WidgetInfo::labeled(Role::RowHeader, true, format!("Row {}{note}", row + 1))
            });
            if self.take_click(ui, &response, (row, self.column), indexes.len())
                && self.selected.is_empty()
                && index.is_some()
            {
                self.selected.insert(row);
            }
            if is_left_off {
                response.on_hover_text(
                    "The tag has no room for this row. It stays in the shipment and the register.",
                );
            }
        }
        let lines = ui.painter().with_clip_rect(sheet.body());
        let down =
            sheet.body().top()..=sheet.row(indexes.len()).bottom().min(sheet.body().bottom());
        for edge in &sheet.edges[1..] {
            lines.vline(edge - 0.5, down.clone(), Stroke::new(1.0, palette.line));
        }
        if indexes.is_empty() {
            let galley = ui.painter().layout(
                self.list.advice().to_owned(),
                theme::body(),
                palette.quiet,
                sheet.body().width() - 24.0,
            );
            ui.painter().galley(
                pos2(sheet.body().left(), sheet.row(1).top() + 14.0),
                galley,
                palette.quiet,
            );
        }
    }

    /// Returns whether the cell has an error, if it has any finding.
    fn paint_cell(
        &mut self,
        ui: &mut Ui,
        scene: &Scene<'_>,
        attention: &Attention,
        sheet: &Sheet,
        (row, column): (usize, usize),
        place: Option<Place>,
    ) -> Option<bool> {
        let (palette, rect) = (theme::palette(ui), sheet.cell(row, column));
        let finding = place.and_then(|place| scene.analysis.finding_at(place));
        let marked = finding.and_then(|finding| Some((finding, attention.tone(finding, palette)?)));
        if rect.intersects(sheet.body()) {
            let value = place.map_or("", |place| scene.shipment.get(place));
            let painter = ui.painter().with_clip_rect(sheet.body());
            if let Some((_, tone)) = marked {
                painter.rect_filled(rect, 0, tone.ground);
                painter.hline(
                    rect.x_range(),
                    rect.bottom() - 1.5,
                    Stroke::new(1.5, tone.ink),
                );
            }
            if !value.is_empty() {
                paint_value(painter, rect, value, palette.text);
            }

            let response = ui.interact(
                rect.intersect(sheet.body()),
                self.id().with((row, column)),
                Sense::CLICK,
            );
            let label = self.list.field(column, scene.shipment).label;
            response.widget_info(|| {
                WidgetInfo::labeled(
                    Role::Cell,
                    true,
                    format!("Row {} {label}: {value}", row + 1),
                )
            });
            self.take_click(
                ui,
                &response,
                (row, column),
                self.list.rows(scene.analysis).len(),
            );
            marked.map(|(finding, _)| response.on_hover_text(&finding.message));
        }
        marked.map(|(finding, _)| finding.is_error())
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
