//! The run's board: the last result and the current row, large enough to read across a room.

use egui::{Align, Id, Key, Label, Layout, Rect, RichText, Sense, Ui, UiBuilder, vec2};

use super::action::{ListAction, ListContext};
use super::results::Results;
use super::review::Review;
use super::writing::Writing;
use crate::prose::grouped;
use crate::station::active::work_list::{NextStep, RowState};
use crate::ui::design::theme::{self, Palette, Tone};
use crate::ui::design::widgets::{self, TextBox, panels};
use crate::work_list::WorkList;

const LARGE: f32 = 40.0;
/// A result with a container's number, in heights of its type.
const LONGEST_LINE: f32 = 13.0;
const PROGRESS_HEIGHT: f32 = 14.0;

/// What one half of the board says.
struct Card {
    tone: Tone,
    large: String,
    small: String,
}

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

/// A result fills its card with the strong colour, which carries further than a tint.
fn solid(tone: Tone, palette: &Palette) -> Tone {
    Tone {
        foreground: palette.on_accent,
        background: tone.foreground,
    }
}

impl Board {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ListContext<'_>, view: &BoardView<'_>) {
        let palette = theme::palette(ui);
        let (whole, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
        let (cards, progress) = whole.split_top_bottom_at_y(whole.bottom() - PROGRESS_HEIGHT);
        let cards = cards.with_max_y(cards.bottom() - 6.0);
        let (left, right) = cards.split_left_right_at_fraction(0.5);
        card(
            ui,
            left.with_max_x(left.right() - 4.0),
            &view.last(palette),
            |ui| {
                if view.writing.is_some_and(Writing::has_held_up)
                    && ui.button("Overwrite the tags in use…").clicked()
                {
                    cx.ask(ListAction::AskToOverwrite);
                }
            },
        );
        card(
            ui,
            right.with_min_x(right.left() + 4.0),
            &view.current(palette),
            |ui| self.controls(ui, cx, view),
        );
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

fn card(ui: &mut Ui, rect: Rect, card: &Card, foot: impl FnOnce(&mut Ui)) {
    ui.painter()
        .rect_filled(rect, theme::RADIUS, card.tone.background);
    let inside = rect.shrink2(vec2(12.0, 6.0));
    let mut ui = ui.new_child(UiBuilder::new().max_rect(inside));
    ui.shrink_clip_rect(rect);
    ui.spacing_mut().item_spacing.y = 0.0;
    let colour = card.tone.foreground;
    ui.add(
        Label::new(
            RichText::new(&card.large)
                .font(theme::strong(
                    LARGE.min((inside.width() / LONGEST_LINE).floor()),
                ))
                .color(colour),
        )
        .truncate(),
    );
    ui.label(panels::two_lines(
        card.small.clone(),
        theme::strong(14.0),
        colour,
    ));
    let foot_rect = inside.with_min_y(inside.bottom() - theme::CONTROL_HEIGHT);
    let builder = UiBuilder::new()
        .max_rect(foot_rect)
        .layout(Layout::left_to_right(Align::Center));
    foot(&mut ui.new_child(builder));
}

impl BoardView<'_> {
    fn failures(&self) -> usize {
        let rows = self.review.statuses.iter();
        rows.filter(|row| self.results.failure(row).is_some())
            .count()
    }

    fn last(&self, palette: &Palette) -> Card {
        let Some(result) = self.results.latest() else {
            let tone = Tone {
                foreground: palette.quiet,
                background: palette.fixed,
            };
            return Card {
                tone,
                large: String::new(),
                small: "Each tag's result shows here.".to_owned(),
            };
        };
        Card {
            tone: solid(result.verdict.tone(palette), palette),
            large: format!("{}  {}", result.outcome, result.name),
            small: result.detail.clone(),
        }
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
                solid(palette.good, palette),
                format!("{} All {total} written", widgets::TICK),
            ),
            0 => (palette.warning, format!("{written} of {total} written")),
            failures => (
                solid(palette.error, palette),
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
