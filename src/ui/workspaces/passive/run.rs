//! How far a batch has got, and the board that shows it.

use egui::{Panel, Rect, Sense, Ui};

use crate::passive::gen2::Tid;
use crate::prose::grouped;
use crate::station::passive::{BatchStep, EncodeEffect, EncodeError, ListedTag};
use crate::ui::command::PassivePage;
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets::{CROSS, Card, Listing, TICK, Verdict, panels};
use crate::ui::reader::WAITING_FOR_REGISTER;

const BOARD_HEIGHT: f32 = 136.0;
/// An identifier with the longest serial number, in heights of its type.
pub const LONGEST_LINE: f32 = 17.5;

/// A batch, under way or just ended.
pub struct Run {
    /// The one whose list it goes through.
    pub page: PassivePage,
    pub is_under_way: bool,
    /// `None` for a batch that takes its numbers from the register, and at a list's end.
    pub next: Option<ListedTag>,
    pub waits_for_register: bool,
    /// The identifier and the TID of each tag.
    written: Vec<[String; 2]>,
    failed: usize,
    last: Option<StepResult>,
    /// How many tags there were when their list last scrolled to its end.
    shown: usize,
}

/// What came of the last tag.
struct StepResult {
    verdict: Verdict,
    /// The outcome and the row's name, and under them the identifier.
    large: String,
    detail: String,
}

/// Takes the top of the page for a board, and returns its two halves.
pub fn board(ui: &mut Ui) -> [Rect; 2] {
    let panel = Panel::top("run board").frame(panels::STRIP);
    let allocate = |ui: &mut Ui| ui.allocate_exact_size(ui.available_size(), Sense::hover());
    let (whole, _) = panel.exact_size(BOARD_HEIGHT).show(ui, allocate).inner;
    Card::halves(whole)
}

/// In a word or two.
pub fn outcome_of(error: &EncodeError) -> &'static str {
    match error.effect {
        EncodeEffect::NotLocked | EncodeEffect::NotLockedPasswordExposed => "Not locked",
        EncodeEffect::NotRecorded => "Not recorded",
        _ => "Not written",
    }
}

impl Run {
    pub fn new(page: PassivePage, next: Option<ListedTag>) -> Self {
        Self {
            page,
            is_under_way: true,
            next,
            waits_for_register: false,
            written: Vec::new(),
            failed: 0,
            last: None,
            shown: 0,
        }
    }

    pub fn tally(&self) -> String {
        let written = grouped(self.written.len());
        format!("{written} written, {} failed", grouped(self.failed))
    }

    /// Takes in a step, after which `next` is due. Says whether that was the end of its list.
    pub fn advance(&mut self, step: &BatchStep, next: Option<ListedTag>) -> bool {
        let listed = step.listed.as_ref();
        let name = listed.map_or("", |listed| &listed.name);
        self.last = Some(match &step.result {
            Ok(encoded) => {
                let identifier = encoded.identity.describe();
                let tid = encoded.tag.tid.as_ref().map(Tid::to_string);
                self.written
                    .push([identifier.clone(), tid.unwrap_or_default()]);
                let plain = if encoded.is_permanent {
                    "Verified, and locked for good."
                } else {
                    "Verified."
                };
                let (verdict, detail) = match &encoded.warnings[..] {
                    [] => (Verdict::Good, plain.to_owned()),
                    warnings => (Verdict::Doubtful, warnings.join(" ")),
                };
                StepResult {
                    verdict,
                    large: format!("{TICK} Written  {name}\n{identifier}"),
                    detail,
                }
            }
            Err(error) => {
                self.failed += 1;
                let identifier = listed.map(|listed| listed.identity.describe());
                let identifier = identifier.unwrap_or_default();
                StepResult {
                    verdict: Verdict::Bad,
                    large: format!("{CROSS} {}  {name}\n{identifier}", outcome_of(error)),
                    detail: error.to_string(),
                }
            }
        });
        self.next = next;
        listed.is_some() && self.next.is_none()
    }

    pub fn show_board(&self, ui: &mut Ui) {
        let palette = theme::palette(ui);
        let cards = [self.last(palette), self.current(palette)];
        for (card, rect) in cards.iter().zip(board(ui)) {
            card.show(ui, rect, LONGEST_LINE, |_| {});
        }
    }

    fn last(&self, palette: &Palette) -> Card {
        match &self.last {
            Some(last) => Card::result(
                last.verdict,
                palette,
                last.large.clone(),
                last.detail.clone(),
            ),
            None => Card::before_any_result(palette),
        }
    }

    fn current(&self, palette: &Palette) -> Card {
        let (large, advice) = match &self.next {
            _ if !self.is_under_way => ("Batch ended".to_owned(), "F7 starts another."),
            Some(next) => (
                format!("Next  {}\n{}", next.name, next.identity.describe()),
                "Lay its tag on the reader. F7 stops.",
            ),
            None => (
                "Next tag".to_owned(),
                "Lay a fresh tag on the reader. F7 stops.",
            ),
        };
        let advice = if self.waits_for_register && self.is_under_way {
            WAITING_FOR_REGISTER
        } else {
            advice
        };
        Card {
            tone: palette.accent,
            large,
            small: format!("{}. {advice}", self.tally()),
        }
    }

    /// For a batch that has no list to go through.
    pub fn show_written(&mut self, ui: &mut Ui) {
        let count = self.written.len();
        let listing = Listing {
            name: "Written",
            columns: &[("No.", 6), ("Identifier", 44), ("TID", 24)],
            rows: count,
            chosen: count.checked_sub(1),
            reveal: std::mem::replace(&mut self.shown, count) != count,
        };
        listing.show(ui, |row| {
            let cells = [grouped(row + 1)]
                .into_iter()
                .chain(self.written[row].clone());
            (cells.collect(), None)
        });
    }
}
