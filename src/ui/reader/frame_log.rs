//! The bytes that have crossed a reader's line, for finding out what is wrong with it.

use std::collections::VecDeque;

use egui::{Label, RichText, ScrollArea, Ui};

use crate::reader::frame::Frame;
use crate::ui::design::{theme, widgets};

const MAX_FRAMES: usize = 2000;

/// The latest frames, oldest first.
#[derive(Default)]
pub struct FrameHistory(VecDeque<Frame>);

impl FrameHistory {
    pub fn push(&mut self, frame: Frame) {
        if self.0.len() == MAX_FRAMES {
            self.0.pop_front();
        }
        self.0.push_back(frame);
    }

    pub fn show(&self, ui: &mut Ui) {
        let frames = &self.0;
        if frames.is_empty() {
            widgets::caption(ui, "Nothing has been sent or received yet.");
            return;
        }
        if ui.button("Copy the log").clicked() {
            ui.ctx()
                .copy_text(frames.iter().map(|frame| format!("{frame}\n")).collect());
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let height = ui.fonts_mut(|fonts| fonts.row_height(&theme::small_mono()));
        let area = ScrollArea::both()
            .max_height(220.0)
            .min_scrolled_height(120.0)
            .stick_to_bottom(true);
        area.show_rows(ui, height, frames.len(), |ui, rows| {
            for frame in frames.range(rows) {
                ui.add(
                    Label::new(RichText::new(frame.to_string()).font(theme::small_mono())).extend(),
                );
            }
        });
    }
}
