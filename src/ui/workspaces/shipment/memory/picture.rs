//! The memory map as a PNG. It is drawn without the screen, so it holds every row that has
//! something in it.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use egui::epaint::text::{Fonts, TextOptions};
use egui::{Color32, ColorImage, Galley, Vec2, vec2};
use image::{ImageFormat, Rgb, RgbImage};

use super::colouring::Colouring;
use crate::disk::{self, FileError};
use crate::jdtav::explain::Role;
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::ui::design::theme::{self, LIGHT};
use crate::ui::design::widgets::hex::{self, Bytes, Cell, RowPlan};

const ROW_HEIGHT: u32 = 16;
const MARGIN: u32 = 16;
const NAMES_CHARACTERS: usize = 44;

/// One row of bytes in a [`Picture`].
struct PictureRow {
    address: String,
    cells: Vec<Cell>,
    /// Of the fields that start in it.
    names: String,
}

/// A copy of the memory map, which another thread can draw and save.
pub struct Picture {
    title: String,
    key: Vec<(Option<Color32>, &'static str)>,
    plan: RowPlan,
    /// `None` stands for a run of rows that are unknown or all zero.
    rows: Vec<Option<PictureRow>>,
}

impl Picture {
    pub(super) fn of(title: String, colouring: &Colouring<'_>) -> Self {
        /// Beyond this many bytes, narrow rows would make a picture too tall for most viewers.
        const MAX_IN_NARROW_ROWS: usize = 32_000;
        let map = colouring.map();
        let bytes = colouring.map().image.as_bytes();
        let plan = RowPlan {
            bytes: if bytes.iter().filter(|&&byte| byte != 0).count() > MAX_IN_NARROW_ROWS {
                48
            } else {
                16
            },
        };
        let row = |start: usize| {
            let range = start..IMAGE_LEN.min(start + plan.bytes);
            if bytes[range.clone()].iter().all(|&byte| byte == 0) {
                return None;
            }
            let starting = range.clone().map(|offset| (offset, map.meaning_at(offset)));
            let named = starting.filter(|(offset, meaning)| {
                meaning.range.start == *offset
                    && matches!(meaning.role, Role::Value(_) | Role::System)
            });
            let names = named
                .map(|(_, meaning)| meaning.name)
                .collect::<Vec<_>>()
                .join(", ");
            Some(PictureRow {
                address: colouring.address(start),
                cells: colouring.cells(range, &LIGHT),
                names,
            })
        };
        let mut rows: Vec<_> = (0..IMAGE_LEN).step_by(plan.bytes).map(row).collect();
        rows.dedup_by(|one, other| one.is_none() && other.is_none());
        Self {
            title,
            key: colouring.key(&LIGHT),
            plan,
            rows,
        }
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        disk::save_with(path, |draft| {
            self.draw()
                .save_with_format(draft, ImageFormat::Png)
                .map_err(|error| match error {
                    image::ImageError::IoError(error) => error,
                    other => std::io::Error::other(other),
                })
        })
    }

    fn draw(&self) -> RgbImage {
        const HEAD_ROWS: usize = 3;
        let names = self
            .rows
            .iter()
            .flatten()
            .map(|row| row.names.len())
            .max()
            .unwrap_or(0)
            .max(NAMES_CHARACTERS);
        let mut canvas = Canvas::new(self.plan.len() + 2 + names, HEAD_ROWS + self.rows.len());
        canvas.text(0, 0, &self.title, LIGHT.text);
        let mut column = 0;
        for (background, meaning) in &self.key {
            match background {
                Some(background) => canvas.fill(
                    1,
                    column as f32..column as f32 + 2.0,
                    0..ROW_HEIGHT - 1,
                    *background,
                ),
                None => canvas.text(1, column, "··", LIGHT.faint),
            }
            canvas.text(1, column + 3, meaning, LIGHT.quiet);
            column += meaning.len() + 6;
        }
        for (line, row) in (HEAD_ROWS..).zip(&self.rows) {
            let Some(PictureRow {
                address,
                cells,
                names,
            }) = row
            else {
                canvas.text(line, 7, "(unknown or zero)", LIGHT.faint);
                continue;
            };
            for (columns, cell) in hex::runs(cells).filter(|(_, cell)| cell.background.is_opaque())
            {
                for span in self.plan.spans(columns) {
                    canvas.fill(line, span.clone(), 0..ROW_HEIGHT - 1, cell.background);
                    canvas.fill(
                        line,
                        span,
                        ROW_HEIGHT - 1 - u32::from(cell.is_marked)..ROW_HEIGHT - 1,
                        cell.foreground,
                    );
                }
            }
            let mut column = 0;
            for (piece, colour) in self.plan.pieces(address, cells, &LIGHT) {
                canvas.text(line, column, &piece, colour);
                column += piece.chars().count();
            }
            canvas.text(line, self.plan.len() + 2, names, LIGHT.quiet);
        }
        canvas.image
    }
}

/// A page of character cells, lettered from the window's own monospaced font.
struct Canvas {
    image: RgbImage,
    atlas: ColorImage,
    glyphs: HashMap<char, Arc<Galley>>,
}

const CELL_WIDTH: u32 = 7;

impl Canvas {
    fn new(columns: usize, lines: usize) -> Self {
        let mut fonts = Fonts::new(TextOptions::default(), theme::fonts());
        let mut view = fonts.with_pixels_per_point(1.0);
        let characters = (' '..='~').chain(['·']);
        let glyphs = characters
            .map(|c| {
                (
                    c,
                    view.layout_no_wrap(c.to_string(), theme::small_mono(), Color32::WHITE),
                )
            })
            .collect();
        let width = columns as u32 * CELL_WIDTH + 2 * MARGIN;
        let height = lines as u32 * ROW_HEIGHT + 2 * MARGIN;
        Self {
            image: RgbImage::from_pixel(width, height, Rgb([255; 3])),
            atlas: fonts.image(),
            glyphs,
        }
    }

    fn blend(&mut self, x: u32, y: u32, colour: Color32, coverage: u8) {
        if let Some(Rgb(pixel)) = self.image.get_pixel_mut_checked(x, y) {
            let under = Color32::from_rgb(pixel[0], pixel[1], pixel[2]);
            let [red, green, blue, _] = under
                .lerp_to_gamma(colour, f32::from(coverage) / 255.0)
                .to_array();
            *pixel = [red, green, blue];
        }
    }

    fn fill(&mut self, line: usize, columns: Range<f32>, heights: Range<u32>, colour: Color32) {
        let [left, right] =
            [columns.start, columns.end].map(|column| MARGIN + (column * CELL_WIDTH as f32) as u32);
        for y in heights {
            for x in left..right {
                self.blend(x, MARGIN + line as u32 * ROW_HEIGHT + y, colour, u8::MAX);
            }
        }
    }

    fn text(&mut self, line: usize, column: usize, text: &str, colour: Color32) {
        for (column, character) in (column as u32..).zip(text.chars()) {
            let galley = self.glyphs.get(&character).or(self.glyphs.get(&'?'));
            let Some(glyph) =
                galley.and_then(|galley| galley.rows.first()?.glyphs.first().copied())
            else {
                continue;
            };
            let uv = glyph.uv_rect;
            let cell = vec2(
                (column * CELL_WIDTH) as f32,
                (line as u32 * ROW_HEIGHT) as f32,
            );
            let corner = (glyph.pos + uv.offset + cell + Vec2::splat(MARGIN as f32)).round();
            for (y, v) in (corner.y as u32 + 1..).zip(uv.min[1]..uv.max[1]) {
                for (x, u) in (corner.x as u32..).zip(uv.min[0]..uv.max[0]) {
                    self.blend(
                        x,
                        y,
                        colour,
                        self.atlas[(usize::from(u), usize::from(v))].a(),
                    );
                }
            }
        }
    }
}
