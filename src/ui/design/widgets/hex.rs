//! A hex and ASCII view. It knows only bytes: whoever uses it supplies their colours and their
//! meaning.

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{
    Color32, Rangef, Rect, Response, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetInfo,
    pos2, vec2,
};

use super::basics::character_width;
use crate::ascii::is_printable;
use crate::hex::digits;
use crate::ui::design::theme::{self, Palette};

const ROW_HEIGHT: f32 = 17.0;
const ADDRESS_CHARACTERS: usize = 7;

/// How one byte looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// `None` if it is not known.
    pub byte: Option<u8>,
    pub background: Color32,
    pub foreground: Color32,
    /// Underlined, for those who cannot tell the colours apart.
    pub is_marked: bool,
}

/// What a [`HexView`] shows: bytes, each with its colours and its address.
pub trait Bytes {
    fn len(&self) -> usize;

    fn cells(&self, range: Range<usize>, palette: &Palette) -> Vec<Cell>;

    fn address(&self, offset: usize) -> String {
        offset.to_string()
    }
}

/// Where things lie in a row, counted in characters.
#[derive(Clone, Copy)]
pub struct RowPlan {
    pub bytes: usize,
}

impl RowPlan {
    /// The widest row of which `characters` can hold one.
    fn fitting(characters: f32) -> Self {
        [16, 8]
            .map(|bytes| Self { bytes })
            .into_iter()
            .find(|plan| plan.len() as f32 <= characters)
            .unwrap_or(Self { bytes: 4 })
    }

    pub const fn len(self) -> usize {
        ADDRESS_CHARACTERS + 4 * self.bytes + 1
    }

    /// The stretches that the bytes in `columns` take, as hex and as text.
    pub fn spans(self, columns: Range<usize>) -> [Range<f32>; 2] {
        let hex = |column: usize| (ADDRESS_CHARACTERS + 3 * column) as f32 - 0.5;
        let text = |column: usize| (ADDRESS_CHARACTERS + 3 * self.bytes + 1 + column) as f32;
        [
            hex(columns.start)..hex(columns.end),
            text(columns.start)..text(columns.end),
        ]
    }

    fn column_at(self, position: f32) -> Option<usize> {
        (0..self.bytes).find(|&column| {
            self.spans(column..column + 1)
                .iter()
                .any(|span| span.contains(&position))
        })
    }

    /// The row's text, piece by piece, each with its colour.
    pub fn pieces(
        self,
        address: &str,
        cells: &[Cell],
        palette: &Palette,
    ) -> Vec<(String, Color32)> {
        let mut pieces = vec![(
            format!("{address:>0$} ", ADDRESS_CHARACTERS - 1),
            palette.quiet,
        )];
        let mut add = |characters: &[char], colour| match pieces.last_mut() {
            Some((last, same)) if *same == colour => last.extend(characters),
            _ => pieces.push((String::from_iter(characters), colour)),
        };
        for cell in cells {
            let [high, low] = cell.byte.map_or(['·'; 2], digits);
            add(&[high, low, ' '], cell.foreground);
        }
        for _ in 0..=3 * (self.bytes - cells.len()) {
            add(&[' '], palette.quiet);
        }
        for cell in cells {
            match cell.byte {
                Some(byte) if is_printable(byte) => add(&[byte.into()], cell.foreground),
                Some(_) => add(&['.'], palette.faint),
                None => add(&[' '], cell.foreground),
            }
        }
        pieces
    }
}

/// The runs of neighbouring cells that share a background and a mark, each with its columns.
pub fn runs(cells: &[Cell]) -> impl Iterator<Item = (Range<usize>, Cell)> {
    cells
        .chunk_by(|one, next| (one.background, one.is_marked) == (next.background, next.is_marked))
        .scan(0, |start, run| {
            *start += run.len();
            Some((*start - run.len()..*start, run[0]))
        })
}

/// Rows of bytes as hex and as text, of which only those in sight are drawn.
pub struct HexView<'a> {
    pub name: &'a str,
    pub bytes: &'a dyn Bytes,
    /// Outlined.
    pub chosen: Option<Range<usize>>,
    /// Scrolls to the chosen bytes.
    pub reveal: bool,
}

impl HexView<'_> {
    /// Where to scroll a view of this `height`, unless the chosen bytes are in it. `last` is the
    /// stretch that the last frame showed. `Ui::scroll_to_rect` would act a frame late, and so
    /// override the next frame's wish while a tag's bytes arrive.
    fn offset_to_reveal(&self, row_len: usize, height: f32, last: Option<Rangef>) -> Option<f32> {
        // The pane's foot grows and shrinks with what it explains, and must not cover the chosen
        // bytes.
        let is_resized = last.is_none_or(|last| (last.span() - height).abs() > 1.0);
        let chosen = self.chosen.as_ref().filter(|_| self.reveal || is_resized)?;
        let first_row = chosen.start / row_len;
        let last_row = chosen.end / row_len;
        let [top, bottom] =
            [first_row, last_row.min(first_row + 6) + 1].map(|row| row as f32 * ROW_HEIGHT);
        let is_in_view = last.is_some_and(|last| last.min <= top && bottom <= last.min + height);
        let end = self.bytes.len().div_ceil(row_len) as f32 * ROW_HEIGHT - height;
        if is_in_view {
            return None;
        }
        Some((top - 2.0 * ROW_HEIGHT).min(end).max(0.0))
    }

    /// Returns the response and the byte under the pointer.
    pub fn show(&self, ui: &mut Ui) -> (Response, Option<usize>) {
        let palette = theme::palette(ui);
        let font = theme::small_mono();
        let unit = character_width(ui, &font);
        let plan =
            RowPlan::fitting((ui.available_width() - ui.spacing().scroll.allocated_width()) / unit);
        let rows = self.bytes.len().div_ceil(plan.bytes);
        let id = ui.make_persistent_id((self.name, plan.bytes));
        let mut scroll = ScrollArea::vertical()
            .id_salt(id)
            .auto_shrink([false, true]);
        let height = ui.available_height();
        if let Some(offset) =
            self.offset_to_reveal(plan.bytes, height, ui.data(|data| data.get_temp(id)))
        {
            scroll = scroll.vertical_scroll_offset(offset);
        }
        let view = |ui: &mut Ui, viewport: Rect| {
            ui.data_mut(|data| {
                data.insert_temp(id, Rangef::new(viewport.top(), viewport.top() + height))
            });
            let (whole, response) = ui.allocate_exact_size(
                vec2(ui.available_width(), rows as f32 * ROW_HEIGHT),
                Sense::CLICK,
            );
            response.widget_info(|| WidgetInfo::labeled(Role::Table, true, self.name));
            let top = |row: usize| whole.top() + row as f32 * ROW_HEIGHT;
            let rects = |row: usize, columns| {
                let x = |characters: f32| whole.left() + characters * unit;
                plan.spans(columns).map(|span| {
                    Rect::from_x_y_ranges(x(span.start)..=x(span.end), top(row)..=top(row + 1))
                })
            };
            for row in (viewport.top() / ROW_HEIGHT) as usize
                ..rows.min((viewport.bottom() / ROW_HEIGHT) as usize + 1)
            {
                let range = row * plan.bytes..self.bytes.len().min((row + 1) * plan.bytes);
                let cells = self.bytes.cells(range.clone(), palette);
                for (columns, cell) in runs(&cells) {
                    for rect in rects(row, columns) {
                        ui.painter()
                            .rect_filled(rect.shrink2(vec2(0.0, 0.5)), 0, cell.background);
                        if cell.is_marked {
                            ui.painter().hline(
                                rect.x_range(),
                                rect.bottom() - 1.5,
                                Stroke::new(1.0, cell.foreground),
                            );
                        }
                    }
                }
                let mut job = LayoutJob::default();
                for (piece, colour) in
                    plan.pieces(&self.bytes.address(range.start), &cells, palette)
                {
                    job.append(&piece, 0.0, TextFormat::simple(font.clone(), colour));
                }
                let galley = ui.painter().layout_job(job);
                ui.painter().galley(
                    pos2(
                        whole.left(),
                        top(row) + (ROW_HEIGHT - galley.size().y) / 2.0,
                    ),
                    galley,
                    palette.text,
                );

                let chosen = self
                    .chosen
                    .as_ref()
                    .map(|chosen| chosen.start.max(range.start)..chosen.end.min(range.end));
                if let Some(part) = chosen.filter(|part| !part.is_empty()) {
                    for rect in rects(row, part.start - range.start..part.end - range.start) {
                        ui.painter().rect_stroke(
                            rect,
                            2,
                            Stroke::new(1.5, palette.accent.foreground),
                            StrokeKind::Inside,
                        );
                    }
                }
            }
            let hovered = response.hover_pos().and_then(|pointer| {
                let row = ((pointer.y - whole.top()) / ROW_HEIGHT) as usize;
                let position = (pointer.x - whole.left()) / unit;
                Some(row * plan.bytes + plan.column_at(position)?)
                    .filter(|&offset| offset < self.bytes.len())
            });
            (response, hovered)
        };
        scroll.show_viewport(ui, view).inner
    }
}
