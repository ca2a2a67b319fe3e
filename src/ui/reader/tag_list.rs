//! The list of tags in a reader pane. Its rows stay where they are when one is chosen, and the
//! choice is always in sight.

use egui::{Label, RichText, ScrollArea, Ui, vec2};

use crate::prose::counted;
use crate::ui::design::{theme, widgets};

const ROW_GAP: f32 = 2.0;
const CAPTION_HEIGHT: f32 = 22.0;
const MIN_IN_SIGHT: f32 = 1.0;
/// The main button and one row of others, which a low window must not push out of sight.
pub const BUTTONS_HEIGHT: f32 = 78.0;

/// How far a list of tags is scrolled.
#[derive(Default)]
pub struct TagList {
    offset: f32,
    /// The chosen row is to be scrolled to.
    reveals: bool,
}

/// What a [`TagList`] shows in one frame.
pub struct TagRows {
    pub count: usize,
    pub height: f32,
    /// How many are in sight. A part of one more shows that the list scrolls.
    pub in_sight: f32,
    /// Fewer are in sight where this much would not be left under them.
    pub room_below: f32,
    /// The tag that a key would act on, with its name.
    pub chosen: Option<(usize, String)>,
    pub can_choose: bool,
    /// What to say in place of an empty list.
    pub if_none: String,
}

impl TagList {
    pub fn reveal(&mut self) {
        self.reveals = true;
    }

    /// It is as high with no tag as with many, so that the buttons under it stay where they are.
    pub fn show(&mut self, ui: &mut Ui, mut rows: TagRows, show_row: impl FnMut(&mut Ui, usize)) {
        let step = rows.height + ROW_GAP;
        let fitting = (ui.available_height() - CAPTION_HEIGHT - rows.room_below) / step;
        rows.in_sight = fitting.clamp(MIN_IN_SIGHT, rows.in_sight);
        let height = CAPTION_HEIGHT + rows.in_sight * step;
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            ui.set_min_height(height);
            if rows.count == 0 {
                widgets::caption(ui, &rows.if_none);
            } else {
                self.show_rows(ui, &rows, show_row);
            }
        });
    }

    fn show_rows(&mut self, ui: &mut Ui, rows: &TagRows, mut show_row: impl FnMut(&mut Ui, usize)) {
        let palette = theme::palette(ui);
        // One line in either case, or the rows would jump between the two clicks of a double click.
        let caption = match &rows.chosen {
            Some((_, name)) => RichText::new(format!("Chosen: {name}")).color(palette.text),
            None if !rows.can_choose => {
                RichText::new(counted(rows.count, "tag")).color(palette.quiet)
            }
            None if rows.count == 1 => {
                RichText::new("Lay on another, or choose this.").color(palette.quiet)
            }
            None => {
                RichText::new(format!("Choose one of these {}.", rows.count)).color(palette.quiet)
            }
        };
        let caption = ui
            .add(Label::new(caption.font(theme::small())).truncate())
            .rect;

        let step = rows.height + ROW_GAP;
        let mut area = ScrollArea::vertical()
            .id_salt("tags")
            .min_scrolled_height(0.0)
            .max_height(rows.in_sight * step);
        let revealed = rows
            .chosen
            .as_ref()
            .filter(|_| std::mem::take(&mut self.reveals));
        if let Some((row, _)) = revealed {
            // The list fades towards its edges, so half a row stays beside the chosen one.
            let top = (*row as f32 - 0.5) * step;
            let bottom = (*row as f32 + 1.5) * step;
            area = area.vertical_scroll_offset(
                self.offset
                    .max(bottom - rows.in_sight * step)
                    .min(top)
                    .max(0.0),
            );
        }
        let list = ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = ROW_GAP;
            ui.spacing_mut().button_padding = vec2(6.0, 2.0);
            area.show_rows(ui, rows.height, rows.count, |ui, in_sight| {
                if !rows.can_choose {
                    ui.disable();
                }
                widgets::revealing_focus(ui, |ui| {
                    for row in in_sight {
                        show_row(ui, row);
                    }
                });
            })
        });
        self.offset = list.inner.state.clamped_offset().y;
        if revealed.is_some() {
            // The pane around the list scrolls too.
            ui.scroll_to_rect(caption.union(list.response.rect), None);
        }
    }
}
