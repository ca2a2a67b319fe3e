//! A table to look at and choose from. Only the visible rows are drawn.

use egui::{FontId, Key, Modifiers, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, pos2, vec2};

use super::basics::{character_width, shortened};
use crate::ui::design::theme::{self, ROW_HEIGHT, Tone};

const PADDING: f32 = 12.0;

/// A table whose rows can be chosen but not edited.
pub struct Listing<'a> {
    /// What a row is called.
    pub name: &'a str,
    /// Each column's heading, and its width in characters.
    pub columns: &'a [(&'a str, usize)],
    pub rows: usize,
    pub chosen: Option<usize>,
    /// Scrolls to the chosen row.
    pub reveal: bool,
}

impl Listing<'_> {
    /// The chosen one of `rows`, once the keys that move it have been taken.
    pub fn after_arrow_keys(ui: &Ui, chosen: usize, rows: usize) -> usize {
        // Behind a dialog, the keys are the dialog's.
        if ui.memory(|memory| !memory.is_above_modal_layer(ui.layer_id())) {
            return chosen.min(rows.saturating_sub(1));
        }
        let steps = [
            (Key::ArrowDown, 1),
            (Key::ArrowUp, -1),
            (Key::PageDown, 20),
            (Key::PageUp, -20),
        ];
        let pressed = steps
            .into_iter()
            .filter(|(key, _)| ui.input_mut(|input| input.consume_key(Modifiers::NONE, *key)));
        chosen
            .saturating_add_signed(pressed.map(|(_, step)| step).sum())
            .min(rows.saturating_sub(1))
    }

    /// `row` gives a row's cells, and a tone if it stands out. Returns the row that was clicked.
    pub fn show(
        &self,
        ui: &mut Ui,
        mut row: impl FnMut(usize) -> (Vec<String>, Option<Tone>),
    ) -> Option<usize> {
        let palette = theme::palette(ui);
        let font = theme::small_mono();
        let unit = character_width(ui, &font);
        let widths: Vec<f32> = self
            .columns
            .iter()
            .map(|(_, characters)| *characters as f32 * unit + PADDING)
            .collect();
        // Two lists may stand side by side.
        let id = ui.scope_id().with(self.name);
        let mut clicked = None;
        ScrollArea::both()
            .id_salt(self.name)
            .auto_shrink(false)
            .show_viewport(ui, |ui, viewport| {
                let width = (widths.iter().sum::<f32>() + PADDING).max(viewport.width());
                let (whole, _) = ui.allocate_exact_size(
                    vec2(width, (self.rows + 1) as f32 * ROW_HEIGHT),
                    Sense::hover(),
                );
                let line = |top: f32| {
                    Rect::from_min_size(
                        pos2(whole.left(), whole.top() + top),
                        vec2(width, ROW_HEIGHT),
                    )
                };
                let cells = |ui: &Ui,
                             rect: Rect,
                             texts: &mut dyn Iterator<Item = &str>,
                             font: &FontId,
                             colour| {
                    let mut left = rect.left() + PADDING;
                    for (index, (text, width)) in texts.zip(&widths).enumerate() {
                        let room = if index + 1 == widths.len() {
                            rect.right() - left
                        } else {
                            *width
                        } - 4.0;
                        let galley = shortened(ui, text, font.clone(), colour, room);
                        ui.painter().galley(
                            pos2(left, rect.center().y - galley.size().y / 2.0),
                            galley,
                            colour,
                        );
                        left += width;
                    }
                };
                if let Some(chosen) = self.chosen.filter(|_| self.reveal) {
                    let target = line(chosen as f32 * ROW_HEIGHT)
                        .union(line((chosen + 1) as f32 * ROW_HEIGHT));
                    ui.scroll_to_rect(
                        Rect::from_x_y_ranges(
                            ui.clip_rect().x_range().shrink(PADDING),
                            target.y_range(),
                        ),
                        None,
                    );
                }
                for index in (viewport.top() / ROW_HEIGHT) as usize
                    ..self.rows.min((viewport.bottom() / ROW_HEIGHT) as usize)
                {
                    let rect = line((index + 1) as f32 * ROW_HEIGHT);
                    let (texts, tone) = row(index);
                    let response = ui.interact(rect, id.with(index), Sense::CLICK);
                    response.widget_info(|| {
                        WidgetInfo::labeled(
                            Role::Row,
                            true,
                            format!("{}: {}", self.name, texts.join(", ")),
                        )
                    });
                    let background = match tone {
                        _ if self.chosen == Some(index) => palette.accent.background,
                        Some(tone) => tone.background,
                        None if index % 2 == 1 => palette.stripe,
                        None => palette.page,
                    };
                    ui.painter().rect_filled(rect, 0, background);
                    cells(
                        ui,
                        rect,
                        &mut texts.iter().map(String::as_str),
                        &font,
                        tone.map_or(palette.text, |tone| tone.foreground),
                    );
                    if response.clicked() {
                        clicked = Some(index);
                    }
                }
                let headings = line(viewport.top());
                ui.painter().rect_filled(headings, 0, palette.pane);
                cells(
                    ui,
                    headings,
                    &mut self.columns.iter().map(|(heading, _)| *heading),
                    &theme::strong(11.5),
                    palette.quiet,
                );
            });
        clicked
    }
}
