//! A box that says how a piece of work ended.

use egui::{RichText, Ui};

use super::basics::{ALERT, CROSS, TICK, panel};
use crate::ui::design::theme::{self, Palette, Tone};

/// How well something went, which gives a [`Banner`] its colour and its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Good,
    Plain,
    Doubtful,
    Bad,
}

impl Verdict {
    pub const fn of_finding(is_error: bool) -> Self {
        if is_error { Self::Bad } else { Self::Doubtful }
    }

    pub const fn tone(self, palette: &Palette) -> Tone {
        match self {
            Self::Good => palette.good,
            Self::Plain => palette.accent,
            Self::Doubtful => palette.warning,
            Self::Bad => palette.error,
        }
    }
}

/// The result of the last piece of work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Banner {
    pub verdict: Verdict,
    pub title: String,
    pub lines: Vec<String>,
}

impl Banner {
    pub fn new(verdict: Verdict, title: impl Into<String>, line: impl ToString) -> Self {
        Self {
            verdict,
            title: title.into(),
            lines: vec![line.to_string()],
        }
    }

    pub fn show(&self, ui: &mut Ui) {
        let tone = self.verdict.tone(theme::palette(ui));
        let sign = match self.verdict {
            Verdict::Good => TICK,
            Verdict::Plain => "",
            Verdict::Doubtful => ALERT,
            Verdict::Bad => CROSS,
        };
        panel(ui, tone.background, tone.foreground, |ui| {
            ui.label(
                RichText::new(format!("{sign} {}", self.title).trim())
                    .font(theme::strong(16.0))
                    .color(tone.foreground),
            );
            for line in &self.lines {
                ui.label(RichText::new(line).size(12.5));
            }
        });
    }
}
