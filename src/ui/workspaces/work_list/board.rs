//! The run's board: the last result and the current row, large enough to read across a room.

use egui::{Id, Key, Rect, Sense, Ui, vec2};

use super::action::{ListAction, ListContext};
use super::results::Results;
use super::review::Review;
use super::writing::Writing;
use crate::prose::grouped;
use crate::station::active::work_list::{NextStep, RowState};
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets::{self, Card, TextBox};
use crate::work_list::WorkList;

/// A result with a container's number, in heights of its type.
const LONGEST_LINE: f32 = 13.0;
const PROGRESS_HEIGHT: f32 = 14.0;

/// All that the board shows.
pub struct BoardView<'a> {
    pub list: &'a WorkList,
    pub review: &'a Review,
    pub results: &'a Results,
    /// `None` once the run has ended.
    pub writing: Option<&'a Writing>,
    pub is_simulated: bool,
}

/// The board's own state: what is being scanned.
#[derive(Default)]
pub struct Board {
    scanned: String,
    pub wants_focus: bool,
}

impl Board {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ListContext<'_>, view: &BoardView<'_>) {
        let palette = theme::palette(ui);
        let (whole, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
        let (cards, progress) = whole.split_top_bottom_at_y(whole.bottom() - PROGRESS_HEIGHT);
        let cards = cards.with_max_y(cards.bottom() - 6.0);
        let [left, right] = Card::halves(cards);
        view.last(palette).show(ui, left, LONGEST_LINE, |ui| {
            if view.writing.is_some_and(Writing::has_held_up)
                && ui.button("Overwrite the tags in use…").clicked()
            {
                cx.ask(ListAction::AskToOverwrite);
            }
        });
        view.current(palette)
            .show(ui, right, LONGEST_LINE, |ui| self.controls(ui, cx, view));
        view.paint_progress(ui, progress);
    }

    /// The scan box outlasts the run. In the grid, a late scan would replace a value.
    fn controls(&mut self, ui: &mut Ui, cx: &mut ListContext<'_>, view: &BoardView<'_>) {
        const BUTTON_WIDTH: f32 = 136.0;
        let text_box = TextBox::new(
            Id::unique("run scan"),
            "Scan a tag or a label",
            &self.scanned,
        );
        let width = (ui.available_width() - BUTTON_WIDTH).clamp(60.0, 300.0);
        let text_box = text_box
            .hint("Scan a tag's ID, or a TCN or bumper number")
            .width(width);
        let is_in_front = ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()));
        let output = text_box
            .focus(is_in_front && std::mem::take(&mut self.wants_focus))
            .show(ui);
        let is_left_by =
            |key| output.response.lost_focus() && ui.input(|input| input.key_pressed(key));
        // Some scanners end with Tab.
        let is_tabbed = is_left_by(Key::Tab);
        let is_escaped = is_left_by(Key::Escape);
        let is_submitted = output.is_submitted || is_tabbed;
        output.store(&mut self.scanned);
        if is_submitted && !self.scanned.trim().is_empty() {
            cx.ask(ListAction::Scan(std::mem::take(&mut self.scanned)));
            self.wants_focus = is_tabbed;
        }
        if view.writing.is_none() {
            if ui
                .button("Back to the list")
                .on_hover_text("Escape")
                .clicked()
                || is_escaped
            {
                cx.ask(ListAction::CloseBoard);
            }
        } else if is_escaped {
            self.scanned.clear();
            self.wants_focus = true;
        } else if view.is_simulated && ui.button("Bring a blank tag").clicked() {
            cx.ask(ListAction::BringTag);
            self.wants_focus = true;
        }
    }
}

impl BoardView<'_> {
    fn failures(&self) -> usize {
        let rows = self.review.statuses.iter();
        rows.filter(|row| self.results.failure(row).is_some())
            .count()
    }

    fn last(&self, palette: &Palette) -> Card {
        let Some(result) = self.results.latest() else {
            return Card::before_any_result(palette);
        };
        let large = format!("{}  {}", result.outcome, result.name);
        Card::result(result.verdict, palette, large, result.detail.clone())
    }

    fn current(&self, palette: &Palette) -> Card {
        let Some(writing) = self.writing else {
            return self.summary(palette);
        };
        let (index, words) = match writing.step {
            None | Some(NextStep::Done) => (None, "Looking at the tags in range…".to_owned()),
            Some(NextStep::Write(index, tag)) if writing.is_stopping => (
                Some(index),
                format!("Finishing tag {}. F4 again gives it up.", tag.id),
            ),
            Some(NextStep::Write(index, tag)) => (Some(index), format!("Writing tag {}…", tag.id)),
            Some(NextStep::Look(index)) => {
                (Some(index), "Looking at the tags in range…".to_owned())
            }
            Some(NextStep::AwaitTag(index, _))
                if self
                    .review
                    .statuses
                    .get(index)
                    .is_some_and(|row| writing.run.has_tried(row.id)) =>
            {
                (
                    Some(index),
                    "Scan another tag for it, or its own to try again.".to_owned(),
                )
            }
            Some(NextStep::AwaitTag(index, tag)) => {
                (Some(index), format!("Bring tag {tag} into range."))
            }
            Some(NextStep::AwaitFreeTag(index, free)) => {
                let words = match free {
                    0 => "Bring a free tag into range, or scan a tag's ID.",
                    1 => "The free tag in range did not come alone. Scan its ID, or bring another.",
                    _ => {
                        "Several free tags are in range. Scan the right one's ID, or bring another."
                    }
                };
                (Some(index), words.to_owned())
            }
        };
        match index.and_then(|index| Some((index + 1, self.list.rows.get(index)?))) {
            Some((number, row)) => Card {
                tone: palette.accent,
                large: format!("Now: {}", row.name()),
                small: format!("Row {}, {}. {words}", grouped(number), row.shipment().tcn()),
            },
            None => Card {
                tone: palette.accent,
                large: String::new(),
                small: words,
            },
        }
    }

    fn summary(&self, palette: &Palette) -> Card {
        let tally = self.review.tally;
        let written = grouped(tally.count(RowState::Written));
        let total = grouped(tally.total());
        let (tone, large) = match self.failures() {
            0 if tally.is_all_written() => (
                Card::solid(palette.good, palette),
                format!("{} All {total} written", widgets::TICK),
            ),
            0 => (palette.warning, format!("{written} of {total} written")),
            failures => (
                Card::solid(palette.error, palette),
                format!(
                    "{} {} failed, {written} written",
                    widgets::CROSS,
                    grouped(failures)
                ),
            ),
        };
        let next = if tally.is_all_written() {
            "F12 prints the papers."
        } else if tally.count(RowState::Written) + tally.count(RowState::Faulty) == tally.total() {
            "F8 goes to the next error."
        } else {
            "F5 goes on with the rest."
        };
        Card {
            tone,
            large,
            small: format!("{tally}. {next}"),
        }
    }

    /// A part for each row. A failure is drawn last, and wide enough to be seen among thousands.
    fn paint_progress(&self, ui: &Ui, rect: Rect) {
        let palette = theme::palette(ui);
        let rows = &self.review.statuses;
        let width = rect.width() / rows.len().max(1) as f32;
        let gap = if width > 6.0 { 1.0 } else { 0.0 };
        let paint = |index: usize, width_at_least: f32, colour| {
            let corner = rect.min + vec2(index as f32 * width, 0.0);
            let size = vec2((width - gap).max(width_at_least), rect.height());
            ui.painter()
                .rect_filled(Rect::from_min_size(corner, size), 0, colour);
        };
        ui.painter().rect_filled(rect, 0, palette.fixed);
        for (index, row) in rows.iter().enumerate() {
            if row.state == RowState::Written {
                let tone = if row.low_battery {
                    palette.warning
                } else {
                    palette.good
                };
                paint(index, 0.0, tone.foreground);
            }
        }
        for (index, row) in rows.iter().enumerate() {
            if row.state == RowState::Faulty || self.results.failure(row).is_some() {
                paint(index, 6.0, palette.error.foreground);
            }
        }
    }
}
