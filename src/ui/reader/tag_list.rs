//! The list of tags in a reader pane. Its rows stay where they are when one is chosen, and the choice is always in sight.

use egui::{Label, RichText, ScrollArea, Ui};

use crate::prose::counted;
use crate::ui::theme;

const ROW_GAP: f32 = 2.0;

#[derive(Default)]
pub struct TagList {
    offset: f32,
    /// The chosen row is to be scrolled to.
    reveals: bool,
}

pub struct Rows {
    pub count: usize,
    pub height: f32,
    /// How many are in sight. A part of one more shows that the list scrolls.
    pub in_sight: f32,
    /// The tag that a key would act on, with its name.
    pub chosen: Option<(usize, String)>,
    pub can_choose: bool,
}

impl TagList {
    pub fn reveal(&mut self) {
        self.reveals = true;
    }

    pub fn show(&mut self, ui: &mut Ui, rows: &Rows, mut show_row: impl FnMut(&mut Ui, usize)) {
        let palette = theme::palette(ui);
        // One line in either case, or the rows would jump between the two clicks of a double click.
        let caption = match &rows.chosen {
            Some((_, name)) => RichText::new(format!("Chosen: {name}")).color(palette.text),
            None if !rows.can_choose => {
                RichText::new(counted(rows.count, "tag")).color(palette.quiet)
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
            .max_height(rows.in_sight * step);
        let revealed = rows
            .chosen
            .as_ref()
            .filter(|_| std::mem::take(&mut self.reveals));
        if let Some((row, _)) = revealed {
            // The list fades towards its edges, so half a row stays beside the chosen one.
            let (top, bottom) = ((*row as f32 - 0.5) * step, (*row as f32 + 1.5) * step);
            area = area.vertical_scroll_offset(
                self.offset
                    .max(bottom - rows.in_sight * step)
                    .min(top)
                    .max(0.0),
            );
        }
        let list = ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = ROW_GAP;
            ui.spacing_mut().button_padding.x = 6.0;
            area.show_rows(ui, rows.height, rows.count, |ui, in_sight| {
                if !rows.can_choose {
                    ui.disable();
                }
                for row in in_sight {
                    show_row(ui, row);
                }
            })
        });
        self.offset = list.inner.state.clamped_offset().y;
        if revealed.is_some() {
            // The pane around the list scrolls too.
            ui.scroll_to_rect(caption.union(list.response.rect), None);
        }
    }
}
