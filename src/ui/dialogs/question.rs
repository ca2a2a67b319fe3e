//! A few sentences and a row of answers.

use egui::{Button, Key, Modifiers, RichText, ScrollArea, Ui};

use super::dialog::{Dialog, Flow, footer};
use crate::ui::design::{theme, widgets};
use crate::ui::view_context::ViewContext;

/// For this long, the space bar presses no button.
const SECONDS_TO_NOTICE: f64 = 2.0;

/// How an answer's button looks, and whether it may start with the focus.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AnswerStyle {
    Main,
    /// Destroys something, so it never has the focus to begin with.
    Risky,
    Plain,
}

/// One of a question's buttons, and what pressing it asks for.
struct Answer<T> {
    label: String,
    style: AnswerStyle,
    request: Option<T>,
}

/// A dialog of a few sentences, each of whose answers asks for a `T` or for nothing.
pub struct Question<T> {
    title: String,
    paragraphs: Vec<String>,
    /// The first stands furthest to the right.
    answers: Vec<Answer<T>>,
    /// In egui's seconds.
    opened_at: f64,
}

impl<T> Question<T> {
    pub fn new(title: &str, paragraphs: impl IntoIterator<Item = String>) -> Self {
        Self {
            title: title.to_owned(),
            paragraphs: paragraphs.into_iter().collect(),
            answers: Vec::new(),
            opened_at: 0.0,
        }
    }

    fn answer(mut self, label: &str, style: AnswerStyle, request: Option<T>) -> Self {
        self.answers.push(Answer {
            label: label.to_owned(),
            style,
            request,
        });
        self
    }

    pub fn main(self, label: &str, request: impl Into<T>) -> Self {
        self.answer(label, AnswerStyle::Main, Some(request.into()))
    }

    pub fn risky(self, label: &str, request: impl Into<T>) -> Self {
        self.answer(label, AnswerStyle::Risky, Some(request.into()))
    }

    pub fn or_do(self, label: &str, request: impl Into<T>) -> Self {
        self.answer(label, AnswerStyle::Plain, Some(request.into()))
    }

    /// The answer that does nothing.
    pub fn or_else(self, label: &str) -> Self {
        self.answer(label, AnswerStyle::Plain, None)
    }
}

impl<T: Send> Dialog<T> for Question<T> {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext<'_, T>, is_new: bool) -> Flow {
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for paragraph in &self.paragraphs {
                ui.label(paragraph);
            }
        });
        // For a clerk who pauses in a sentence and goes on without looking up. Enter still answers.
        if is_new {
            self.opened_at = ui.input(|input| input.time);
        }
        ui.input_mut(|input| {
            if input.time < self.opened_at + SECONDS_TO_NOTICE {
                input.consume_key(Modifiers::NONE, Key::Space);
            }
        });
        let safest = self
            .answers
            .iter()
            .position(|answer| answer.style != AnswerStyle::Risky);
        let chosen = footer(ui, |ui| {
            let mut chosen = None;
            for (index, Answer { label, style, .. }) in self.answers.iter().enumerate() {
                let tone = theme::palette(ui).error;
                let response = ui.add(match style {
                    AnswerStyle::Main => widgets::primary(ui, label, true),
                    AnswerStyle::Risky => Button::new(RichText::new(label).color(tone.foreground))
                        .fill(tone.background)
                        .stroke((1.0, tone.foreground)),
                    AnswerStyle::Plain => Button::new(label),
                });
                widgets::focus_ring(ui, &response);
                if is_new && Some(index) == safest {
                    response.request_focus();
                }
                if response.clicked() {
                    chosen = Some(index);
                }
            }
            chosen
        });
        if let Some(index) = chosen
            && let Some(request) = self.answers.remove(index).request
        {
            cx.ask(request);
        }
        Flow::after(&chosen)
    }

    #[cfg(test)]
    fn press(&mut self, choice: usize, _: &std::path::Path) -> Option<super::dialog::Answered<T>> {
        let Answer { label, request, .. } = self.answers.remove(choice % self.answers.len());
        Some(super::dialog::Answered {
            question: self.paragraphs.concat(),
            answer: label,
            request,
        })
    }
}
