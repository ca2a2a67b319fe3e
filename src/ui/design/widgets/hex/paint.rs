//! How a hex view's rows look.

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, Color32, FontId, Pos2, Rangef, Rect, Stroke, Ui, pos2};

use super::rows::{Part, Row, Rows};
use super::state::Selection;
use crate::ascii::is_printable;
use crate::hex::digits;
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets::basics::shortened;

pub const ROW_HEIGHT: f32 = 17.0;

/// How one byte looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// `None` if it is not known.
    pub byte: Option<u8>,
    pub background: Color32,
    pub foreground: Color32,
    // For those who cannot tell the colours apart.
    pub is_underlined: bool,
    pub is_slanted: bool,
}

/// What a hex view shows: bytes, each with its colours and its address.
pub trait Bytes {
    /// Those of one `side` of a row.
    fn cells(&self, row: &[Range<usize>; 2], side: usize, palette: &Palette) -> Vec<Cell>;

    fn address(&self, side: usize, offset: usize) -> String;

    /// What stands above a side. Without one, its columns are numbered or named.
    fn title(&self, side: usize) -> Option<String>;

    /// The fields of the record at `offset`, each with its columns.
    fn columns(&self, side: usize, offset: usize) -> Vec<(Range<usize>, &str)>;

    /// What is added to a row's address to give that of the byte in `column`.
    fn column_number(&self, column: usize) -> String;
}

/// Paints the rows of one frame.
pub struct RowPainter<'a> {
    pub ui: &'a Ui,
    pub rows: &'a Rows,
    pub bytes: &'a dyn Bytes,
    /// Of the first row.
    pub origin: Pos2,
    /// The width of a character.
    pub unit: f32,
    pub font: FontId,
}

impl RowPainter<'_> {
    fn x(&self, characters: f32) -> f32 {
        self.origin.x + characters * self.unit
    }

    fn x_range(&self, side: usize, part: Part, columns: Range<usize>) -> Rangef {
        let span = self.rows.shape.span(side, part, columns);
        Rangef::new(self.x(span.start), self.x(span.end))
    }

    fn y_range(&self, row: usize) -> Rangef {
        let top = self.origin.y + row as f32 * ROW_HEIGHT;
        Rangef::new(top, top + ROW_HEIGHT)
    }

    fn rect(&self, row: usize, side: usize, part: Part, columns: Range<usize>) -> Rect {
        Rect::from_x_y_ranges(self.x_range(side, part, columns), self.y_range(row))
    }

    /// Of a row of `len` bytes. A record's hex is several screens wide.
    fn columns_in_sight(&self, side: usize, part: Part, len: usize) -> Range<usize> {
        let shape = self.rows.shape;
        let clip = self.ui.clip_rect().x_range();
        if !clip.intersects(self.x_range(side, part, 0..len)) {
            return 0..0;
        }
        let column = |x: f32| shape.column_at(side, part, (x - self.origin.x) / self.unit);
        column(clip.min).min(len)..len.min(column(clip.max) + 1)
    }

    pub fn row(&self, row: usize) {
        let palette = theme::palette(self.ui);
        let painter = self.ui.painter();
        let middle = self.y_range(row).center();
        let sides = match &self.rows.all()[row] {
            Row::Bytes(sides) => sides,
            Row::Heading(heading) => {
                let at = pos2(self.origin.x, middle);
                painter.text(
                    at,
                    Align2::LEFT_CENTER,
                    heading,
                    theme::strong(11.5),
                    palette.quiet,
                );
                return;
            }
        };
        let shape = self.rows.shape;
        for side in 0..shape.sides {
            if sides[side].is_empty() {
                // What only the other side has.
                for &part in shape.parts() {
                    painter.rect_filled(
                        self.rect(row, side, part, 0..shape.len),
                        0,
                        palette.stripe,
                    );
                }
                continue;
            }
            let address = self.bytes.address(side, sides[side].start);
            let end = self.x((shape.side_start(side) + shape.address_len) as f32);
            let font = self.font.clone();
            painter.text(
                pos2(end, middle),
                Align2::RIGHT_CENTER,
                address,
                font,
                palette.quiet,
            );
            let cells = self.bytes.cells(sides, side, palette);
            for &part in shape.parts() {
                let columns = self.columns_in_sight(side, part, cells.len());
                self.cells(row, side, part, columns.start, &cells[columns]);
            }
        }
    }

    /// `cells` start in the column `first`.
    fn cells(&self, row: usize, side: usize, part: Part, first: usize, cells: &[Cell]) {
        let palette = theme::palette(self.ui);
        let painter = self.ui.painter();
        let mut column = first;
        let look = |cell: &Cell| (cell.background, cell.is_underlined);
        for run in cells.chunk_by(|one, next| look(one) == look(next)) {
            let rect = self.rect(row, side, part, column..column + run.len());
            column += run.len();
            painter.rect_filled(rect.shrink2([0.0, 0.5].into()), 0, run[0].background);
            if run[0].is_underlined {
                painter.hline(
                    rect.x_range(),
                    rect.bottom() - 1.5,
                    (1.0, run[0].foreground),
                );
            }
        }

        let ink = |cell: &Cell| match (part, cell.byte) {
            (Part::Text, Some(byte)) if !is_printable(byte) && !cell.is_underlined => {
                (palette.faint, false)
            }
            _ => (cell.foreground, cell.is_slanted),
        };
        let mut job = LayoutJob::default();
        for run in cells.chunk_by(|one, next| ink(one) == ink(next)) {
            let (colour, italics) = ink(&run[0]);
            let format = TextFormat {
                italics,
                ..TextFormat::simple(self.font.clone(), colour)
            };
            job.append(&spell(run, part), 0.0, format);
        }
        let galley = painter.layout_job(job);
        let left = self.x((self.rows.shape.start(side, part) + first * part.pitch()) as f32);
        let top = self.y_range(row).center() - galley.size().y / 2.0;
        painter.galley(pos2(left, top), galley, palette.text);
    }

    /// A tint over the selected bytes of the rows `in_sight`, with one line around them all.
    pub fn selection(&self, selection: Selection, in_sight: Range<usize>, active: Option<Part>) {
        let accent = theme::palette(self.ui).accent.foreground;
        let painter = self.ui.painter();
        let side = selection.side;
        let selected = selection.bytes();
        let columns = |row: usize| {
            let bytes = self.rows.bytes(row, side)?;
            let start = selected.start.max(bytes.start);
            let end = selected.end.min(bytes.end);
            (start < end).then(|| start - bytes.start..end - bytes.start)
        };
        for &part in self.rows.shape.parts() {
            let stroke = Stroke::new(1.5, accent);
            for row in in_sight.clone() {
                let Some(own) = columns(row) else { continue };
                let rect = self.rect(row, side, part, own.clone());
                painter.rect_filled(rect, 0, accent.gamma_multiply(0.1));
                painter.vline(rect.left(), rect.y_range(), stroke);
                painter.vline(rect.right(), rect.y_range(), stroke);
                let above = row.checked_sub(1).and_then(columns);
                for (neighbour, y) in [(above, rect.top()), (columns(row + 1), rect.bottom())] {
                    let shared = neighbour.unwrap_or(own.end..own.end);
                    let open = [
                        own.start..shared.start.min(own.end),
                        shared.end.max(own.start)..own.end,
                    ];
                    for edge in open.into_iter().filter(|edge| !edge.is_empty()) {
                        painter.hline(self.x_range(side, part, edge), y, stroke);
                    }
                }
                let bytes = self.rows.bytes(row, side).unwrap_or_default();
                if active == Some(part) && bytes.contains(&selection.cursor) {
                    let column = selection.cursor - bytes.start;
                    let cursor = self.rect(row, side, part, column..column + 1);
                    painter.rect_filled(cursor, 0, accent.gamma_multiply(0.3));
                }
            }
        }
    }

    /// What stands above the rows, in `strip`. In a row of records, it names the fields of the one
    /// at `offset`.
    pub fn header(&self, strip: Rect, offset: usize) {
        let palette = theme::palette(self.ui);
        let painter = self.ui.painter_at(strip);
        let shape = self.rows.shape;
        let label = |text: &str, room: Rangef, font: FontId| {
            let galley = shortened(self.ui, text, font, palette.quiet, room.span());
            let top = strip.center().y - galley.size().y / 2.0;
            painter.galley(pos2(room.min, top), galley, palette.quiet);
        };
        for side in 0..shape.sides {
            if let Some(title) = self.bytes.title(side) {
                let left = self.x(shape.side_start(side) as f32);
                let room = Rangef::new(left, left + shape.side_width() as f32 * self.unit);
                label(&title, room, theme::strong(11.5));
            } else if shape.is_long() {
                for (columns, name) in self.bytes.columns(side, offset) {
                    for &part in shape.parts() {
                        let room = self.x_range(side, part, columns.clone());
                        painter.vline(
                            room.min,
                            strip.y_range().shrink(4.0),
                            (1.0, palette.outline),
                        );
                        if room.span() > 20.0 {
                            let room = Rangef::new(room.min + 3.0, room.max);
                            label(name, room, theme::strong(10.5));
                        }
                    }
                }
            } else {
                let number = |column| format!("{:>2} ", self.bytes.column_number(column));
                let numbers: String = (0..shape.len).map(number).collect();
                let left = self.x(shape.start(side, Part::Hex) as f32);
                label(
                    &numbers,
                    Rangef::new(left, f32::INFINITY),
                    self.font.clone(),
                );
            }
        }
    }
}

fn spell(cells: &[Cell], part: Part) -> String {
    let mut text = String::with_capacity(cells.len() * part.pitch());
    for cell in cells {
        match (part, cell.byte) {
            (Part::Hex, byte) => {
                text.extend(byte.map_or(['·'; 2], digits));
                text.push(' ');
            }
            (Part::Text, Some(byte)) if is_printable(byte) => text.push(byte.into()),
            (Part::Text, Some(_)) => text.push('.'),
            (Part::Text, None) => text.push(' '),
        }
    }
    text
}
