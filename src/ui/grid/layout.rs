//! Where the cells lie on the screen, and the headings above them.

use egui::{Align2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::model::{Column, GridModel};
use super::order::Sort;
use crate::ui::design::theme::{self, ROW_HEIGHT};
use crate::ui::design::widgets::{character_width, starred};

pub const CELL_PADDING: i8 = 6;
const GUTTER_WIDTH: f32 = 62.0;
const HEADING_HEIGHT: f32 = 28.0;
const SORT_SIGN_WIDTH: f32 = 6.0;

/// Where the cells lie on the screen in this frame.
pub struct GridLayout {
    /// All rows, mostly off screen.
    pub whole: Rect,
    pub visible: Rect,
    /// The left of each column, then the right of the last.
    pub edges: Vec<f32>,
}

fn heading(column: &Column) -> String {
    starred(column.label, column.is_required)
}

impl GridLayout {
    pub fn allocate(ui: &mut Ui, columns: &[Column], rows: usize, viewport: Rect) -> Self {
        let unit = character_width(ui, &theme::mono());
        let padding = 2.0 * f32::from(CELL_PADDING);
        let mut right = ui.max_rect().left() + GUTTER_WIDTH;
        let mut edges = vec![right];
        for column in columns {
            let title = ui.painter().layout_no_wrap(
                heading(column),
                theme::strong(11.5),
                theme::palette(ui).quiet,
            );
            let arrow = if column.has_arrow { 14.0 } else { 0.0 };
            let text = column.characters as f32 * unit + arrow;
            right += (text.max(title.size().x + SORT_SIGN_WIDTH) + padding).ceil();
            edges.push(right);
        }
        let width = (right - ui.max_rect().left()).max(viewport.width());
        let (whole, _) = ui.allocate_exact_size(
            vec2(width, HEADING_HEIGHT + (rows + 1) as f32 * ROW_HEIGHT),
            Sense::hover(),
        );
        Self {
            whole,
            visible: viewport.translate(whole.min.to_vec2()),
            edges,
        }
    }

    pub fn row(&self, row: usize) -> Rect {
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

    /// Returns the column whose heading was clicked.
    pub fn paint_headings(
        &self,
        ui: &mut Ui,
        model: &impl GridModel,
        position: Option<usize>,
        sort: Option<Sort>,
    ) -> Option<usize> {
        let mut clicked = None;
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
        for (column, field) in model.columns().iter().enumerate() {
            let rect = Rect::from_x_y_ranges(
                self.edges[column] + f32::from(CELL_PADDING)..=self.edges[column + 1],
                strip.y_range(),
            );
            if model.paint_heading(ui, &painter, rect, position) {
                return None;
            }
            let title = painter.text(
                rect.left_center(),
                Align2::LEFT_CENTER,
                heading(field),
                theme::strong(11.5),
                palette.quiet,
            );
            if let Some(sort) = sort.filter(|sort| sort.column == column) {
                let sign = if sort.is_descending { "▾" } else { "▴" };
                painter.text(
                    title.right_center() + vec2(2.0, 0.0),
                    Align2::LEFT_CENTER,
                    sign,
                    theme::mono(),
                    palette.accent.foreground,
                );
            }
            let response = ui.interact(
                rect.intersect(painter.clip_rect()),
                ui.scope_id().with(("heading", column)),
                Sense::CLICK,
            );
            response.widget_info(|| {
                WidgetInfo::labeled(Role::ColumnHeader, true, format!("Sort by {}", field.label))
            });
            if response.clicked() {
                clicked = Some(column);
            }
            response.on_hover_ui(|ui| {
                let limit = field
                    .limit
                    .map(|limit| format!(" Up to {limit} characters."));
                ui.label(format!(
                    "{}{} Click to sort.",
                    field.help,
                    limit.unwrap_or_default()
                ));
            });
        }
        clicked
    }
}
