//! A reader's job while it is under way.

use std::time::Instant;

use egui::{Button, ProgressBar, RichText, Ui};

use crate::reader::transfer::Progress;
use crate::ui::command::{Command, WindowCommand};
use crate::ui::design::{theme, widgets};
use crate::ui::view_context::ViewContext;

pub const WAITING_FOR_REGISTER: &str = "Waiting for another program to finish with the register.";

/// What the reader is doing, and how far it has got.
pub struct RunningJob {
    title: String,
    /// `None` for a job that cannot be cancelled.
    progress: Option<Progress>,
    /// When the present stretch of bytes began.
    since: Instant,
    pub is_waiting_for_register: bool,
}

impl RunningJob {
    pub fn new(title: String, progress: Option<Progress>) -> Self {
        Self {
            title,
            progress,
            since: Instant::now(),
            is_waiting_for_register: false,
        }
    }

    pub fn can_be_cancelled(&self) -> bool {
        self.progress.is_some() || self.is_waiting_for_register
    }

    pub fn advance(&mut self, progress: Progress) {
        self.progress = Some(progress);
        self.is_waiting_for_register = false;
        if progress.done == 0 {
            self.since = Instant::now();
        }
    }

    pub fn show<T: From<Command>, D>(&self, ui: &mut Ui, cx: &mut ViewContext<'_, T, D>) {
        ui.label(RichText::new(&self.title).font(theme::strong(13.0)));
        if self.is_waiting_for_register {
            widgets::caption(ui, WAITING_FOR_REGISTER);
            cx.custom_button(ui, WindowCommand::Cancel, Button::new("Cancel"));
            return;
        }
        let Some(Progress { stage, done, total }) = self.progress else {
            return;
        };
        let part = done as f32 / total.max(1) as f32;
        // Shown while it is empty too, so that Cancel does not move.
        ui.add(
            ProgressBar::new(part)
                .desired_height(8.0)
                .fill(theme::palette(ui).accent.foreground),
        );
        let seconds_left = self.since.elapsed().as_secs_f32() * (1.0 - part) / part;
        let words = if part > 0.02 {
            format!("{stage}, {} s left", seconds_left.ceil())
        } else {
            stage.to_string()
        };
        // On one row, both fit in a low window.
        ui.horizontal(|ui| {
            cx.custom_button(ui, WindowCommand::Cancel, Button::new("Cancel"));
            ui.vertical(|ui| widgets::caption(ui, words));
        });
    }
}
