//! Draws a page's blocks.

use std::collections::HashMap;

use egui::{Align, ColorImage, Frame, Image, Label, Layout, Margin, RichText, Sense};
use egui::{TextureHandle, TextureOptions, Ui, vec2};

use super::markdown::{Block, Content, Span, Text};
use super::pages::{self, Page};
use crate::ui::design::{theme, widgets};

const INDENT: f32 = 26.0;
const MARKER_GAP: f32 = 6.0;
const CELL_GAP: f32 = 12.0;
/// What a picture is given until it comes into sight, so that nothing moves then.
const PICTURE_SHAPE: f32 = 768.0 / 1366.0;

/// The pictures that have been looked at, by their files' names.
pub type Textures = HashMap<String, TextureHandle>;

/// Draws one page for one frame.
pub struct PageView<'a> {
    pub page: &'static Page,
    /// The anchor of a heading to bring to the top.
    pub go_to: Option<String>,
    pub textures: &'a mut Textures,
    /// The link that was chosen.
    pub followed: Option<String>,
}

impl PageView<'_> {
    pub fn show(&mut self, ui: &mut Ui, blocks: &[Block]) {
        ui.spacing_mut().interact_size.y = 0.0;
        for block in blocks {
            ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                let indent = (INDENT * block.depth as f32 - MARKER_GAP).max(0.0);
                column(ui, indent, Align::Max, |ui| {
                    if let Some(marker) = &block.marker {
                        ui.label(marker);
                    }
                });
                ui.add_space(indent.min(MARKER_GAP));
                column(ui, ui.available_width(), Align::Min, |ui| {
                    self.content(ui, &block.content);
                });
            });
        }
    }

    fn content(&mut self, ui: &mut Ui, content: &Content) {
        match content {
            Content::Heading {
                is_title,
                anchor,
                text,
            } => {
                ui.add_space(if *is_title { 0.0 } else { 12.0 });
                let size = if *is_title { 21.0 } else { 16.0 };
                let heading = ui.label(RichText::new(text).font(theme::strong(size)));
                if self.go_to.as_ref() == Some(anchor) {
                    heading.scroll_to_me(Some(Align::TOP));
                }
            }
            Content::Paragraph(text) => self.text(ui, text),
            Content::Code(code) => {
                let palette = theme::palette(ui);
                widgets::panel(ui, palette.stripe, palette.line, |ui| {
                    let code = RichText::new(code).font(theme::small_mono());
                    ui.add(Label::new(code).selectable(true));
                });
            }
            Content::Table(rows) => self.table(ui, rows),
            Content::Picture { file, description } => self.picture(ui, file, description),
        }
    }

    fn text(&mut self, ui: &mut Ui, text: &Text) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(0.0, 2.0);
            for span in text {
                self.span(ui, span);
            }
        });
    }

    fn span(&mut self, ui: &mut Ui, span: &Span) {
        let font = match span {
            Span { is_code: true, .. } => theme::mono(),
            Span {
                is_strong: true, ..
            } => theme::strong(theme::body().size),
            _ => theme::body(),
        };
        let text = RichText::new(&span.text).font(font);
        match span
            .link
            .as_ref()
            .filter(|link| self.page.follow(link).is_some())
        {
            None => _ = ui.label(text),
            // Tab must not lead away from what is being read.
            Some(_) if !ui.clip_rect().y_range().contains(ui.cursor().top()) => {
                ui.label(text.underline().color(ui.visuals().hyperlink_color));
            }
            Some(link) => {
                let response = ui.link(text.underline());
                widgets::focus_ring(ui, &response);
                if response.clicked() {
                    self.followed = Some(link.clone());
                }
            }
        }
    }

    fn table(&mut self, ui: &mut Ui, rows: &[Vec<Text>]) {
        const MARGIN: Margin = Margin::symmetric(6, 4);
        let room = ui.available_width() - MARGIN.sum().x;
        let widths = column_widths(rows, widgets::character_width(ui, &theme::mono()), room);
        ui.spacing_mut().item_spacing.y = 0.0;
        for (number, row) in rows.iter().enumerate() {
            let palette = theme::palette(ui);
            let fill = [palette.stripe, palette.page][number % 2];
            Frame::NONE.fill(fill).inner_margin(MARGIN).show(ui, |ui| {
                ui.set_width(room);
                ui.horizontal_top(|ui| {
                    for (cell, width) in row.iter().zip(&widths) {
                        column(ui, width - CELL_GAP, Align::Min, |ui| self.text(ui, cell));
                        ui.add_space(CELL_GAP);
                    }
                });
            });
        }
    }

    /// It is unpacked when it first comes into sight.
    fn picture(&mut self, ui: &mut Ui, file: &str, description: &str) {
        let size = ui.available_width() * vec2(1.0, PICTURE_SHAPE);
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        if ui.is_rect_visible(rect) {
            if !self.textures.contains_key(file)
                && let Some(image) = unpacked(file)
            {
                let texture = ui.ctx().load_texture(file, image, TextureOptions::LINEAR);
                self.textures.insert(file.to_owned(), texture);
            }
            if let Some(texture) = self.textures.get(file) {
                Image::new(texture).paint_at(ui, rect);
            }
            let outline = (1.0, theme::palette(ui).outline);
            ui.painter()
                .rect_stroke(rect, 0, outline, egui::StrokeKind::Inside);
        }
        widgets::caption(ui, description);
    }
}

/// Just `width` wide, whatever it holds.
fn column(ui: &mut Ui, width: f32, align: Align, contents: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(align), |ui| {
        ui.set_width(width);
        contents(ui);
    });
}

fn unpacked(file: &str) -> Option<ColorImage> {
    let image = image::load_from_memory(pages::picture(file)?)
        .ok()?
        .to_rgb8();
    let size = [image.width() as usize, image.height() as usize];
    Some(ColorImage::from_rgb(size, &image))
}

/// A narrow column gets what its longest cell needs, and the wide ones share the rest.
fn column_widths(rows: &[Vec<Text>], character_width: f32, room: f32) -> Vec<f32> {
    let count = rows.first().map_or(0, Vec::len);
    let need = |column: usize| {
        let len = |cell: &Text| {
            cell.iter()
                .map(|span| span.text.chars().count())
                .sum::<usize>()
        };
        let longest = rows.iter().filter_map(|row| row.get(column)).map(len).max();
        (longest.unwrap_or(0) + 1) as f32 * character_width + CELL_GAP
    };
    let mut widths: Vec<f32> = (0..count).map(need).collect();
    let mut narrowest_first: Vec<usize> = (0..count).collect();
    narrowest_first.sort_by(|&one, &other| widths[one].total_cmp(&widths[other]));
    let mut room = room;
    for (place, &column) in narrowest_first.iter().enumerate() {
        // By the square root, a column of sentences cannot squeeze out one of phrases.
        let rest: f32 = narrowest_first[place..]
            .iter()
            .map(|&other| widths[other].sqrt())
            .sum();
        let share = room * widths[column].sqrt() / rest;
        let even = room / (count - place) as f32;
        widths[column] = if widths[column] < even / 2.0 {
            widths[column]
        } else {
            widths[column].min(share)
        };
        room -= widths[column];
    }
    widths
}
