//! A few sentences and a row of answers.

use egui::{Button, RichText, ScrollArea, Ui};

use super::{Dialog, Flow, footer};
use crate::prose::{counted, local_time};
use crate::station::drafts::{LeftDraft, Work};
use crate::ui::action::Action;
use crate::ui::closing::Purpose;
use crate::ui::document::Subject;
use crate::ui::scene::Scene;
use crate::ui::{theme, widgets};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    Main,
    /// Destroys something, so it never has the focus to begin with.
    Risky,
    Plain,
}

struct Answer {
    label: String,
    weight: Weight,
    action: Action,
}

pub struct Question {
    title: String,
    paragraphs: Vec<String>,
    /// From the right.
    answers: Vec<Answer>,
}

impl Question {
    pub fn new(title: &str, paragraphs: impl IntoIterator<Item = String>) -> Self {
        Self {
            title: title.to_owned(),
            paragraphs: paragraphs.into_iter().collect(),
            answers: Vec::new(),
        }
    }

    fn answer(mut self, label: &str, weight: Weight, action: Action) -> Self {
        self.answers.push(Answer {
            label: label.to_owned(),
            weight,
            action,
        });
        self
    }

    pub fn main(self, label: &str, action: Action) -> Self {
        self.answer(label, Weight::Main, action)
    }

    pub fn risky(self, label: &str, action: Action) -> Self {
        self.answer(label, Weight::Risky, action)
    }

    pub fn or_do(self, label: &str, action: Action) -> Self {
        self.answer(label, Weight::Plain, action)
    }

    /// The answer that does nothing.
    pub fn or_else(self, label: &str) -> Self {
        self.or_do(label, Action::All(Vec::new()))
    }

    pub fn restore(draft: LeftDraft) -> Self {
        let (title, size) = match &draft.work {
            Work::Shipment(shipment) => {
                (shipment.title(), counted(shipment.records.len(), "record"))
            }
            Work::Consignment(consignment) => (
                consignment.title(),
                counted(consignment.packs.len(), "pack"),
            ),
        };
        let when = draft
            .kept_at
            .map(|at| format!(" on {}", local_time(at)))
            .unwrap_or_default();
        let words = format!("{title}, with {size}, was open when Tagwright stopped{when}.");
        let caution = draft
            .file
            .as_ref()
            .filter(|_| draft.has_file_changed)
            .map(|file| {
                format!(
                    "Its file, {}, has changed since, so saving the draft will ask for a name.",
                    file.display()
                )
            });
        Self::new(
            "Restore the unsaved draft?",
            [words].into_iter().chain(caution),
        )
        .main("Restore", Purpose::Restore(draft.clone()).into())
        .risky("Discard", Action::DiscardLeft(draft.into()))
        .or_else("Ask next time")
    }

    pub fn about() -> Self {
        let paragraphs = [
            "A workstation for RFID shipping tags. Active tags follow JDTAV version 2.0.",
            "Free software under the MIT licence. The text is set in Inter (SIL Open Font License) and Hack (MIT and \
             Bitstream Vera licences).",
        ];
        Self::new(
            concat!("Tagwright ", env!("CARGO_PKG_VERSION")),
            paragraphs.map(String::from),
        )
        .or_else("Close")
    }
}

impl Dialog for Question {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            self.paragraphs
                .iter()
                .for_each(|paragraph| drop(ui.label(paragraph)))
        });
        let safest = self
            .answers
            .iter()
            .position(|answer| answer.weight != Weight::Risky);
        let chosen = footer(ui, |ui| {
            let mut chosen = None;
            for (index, Answer { label, weight, .. }) in self.answers.iter().enumerate() {
                let tone = theme::palette(ui).error;
                let response = ui.add(match weight {
                    Weight::Main => widgets::primary(ui, label, true),
                    Weight::Risky => Button::new(RichText::new(label).color(tone.ink))
                        .fill(tone.ground)
                        .stroke((1.0, tone.ink)),
                    Weight::Plain => Button::new(label),
                });
                widgets::focus_ring(ui, &response);
                if is_new && Some(index) == safest {
                    response.request_focus();
                }
                chosen = chosen.or(response.clicked().then_some(index));
            }
            chosen
        });
        if let Some(index) = chosen {
            scene.ask(self.answers.remove(index).action);
        }
        Flow::after(&chosen)
    }

    #[cfg(test)]
    fn press(&mut self, choice: usize, _: &std::path::Path) -> Option<super::Answered> {
        let Answer { label, action, .. } = self.answers.remove(choice % self.answers.len());
        Some(super::Answered {
            question: self.paragraphs.concat(),
            answer: label,
            action,
        })
    }
}
