//! One half of a run's board, large enough to read across a room.

use egui::{Align, Label, Layout, Rect, RichText, Ui, UiBuilder, vec2};

use super::banner::Verdict;
use super::panels;
use crate::ui::design::theme::{self, Palette, Tone};

const LARGEST_TYPE: f32 = 40.0;
const GAP: f32 = 8.0;
/// Below this width, the small words get smaller still.
const NARROW: f32 = 380.0;
const LINE_SPACING: f32 = 1.22;

/// What one half of a board says.
pub struct Card {
    pub tone: Tone,
    /// One line or two.
    pub large: String,
    pub small: String,
}

impl Card {
    /// A result fills its card with the strong colour, which carries further than a tint.
    pub fn solid(tone: Tone, palette: &Palette) -> Tone {
        Tone {
            foreground: palette.on_accent,
            background: tone.foreground,
        }
    }

    pub fn result(verdict: Verdict, palette: &Palette, large: String, small: String) -> Self {
        let tone = Self::solid(verdict.tone(palette), palette);
        Self { tone, large, small }
    }

    pub fn before_any_result(palette: &Palette) -> Self {
        Self {
            tone: Tone {
                foreground: palette.quiet,
                background: palette.fixed,
            },
            large: String::new(),
            small: "Each tag's result shows here.".to_owned(),
        }
    }

    /// The places of a board's two cards.
    pub fn halves(board: Rect) -> [Rect; 2] {
        let (left, right) = board.split_left_right_at_fraction(0.5);
        [
            left.with_max_x(left.right() - GAP / 2.0),
            right.with_min_x(right.left() + GAP / 2.0),
        ]
    }

    /// `longest_line` is in heights of the type, which so keeps its size from tag to tag. `foot`
    /// adds controls.
    pub fn show(&self, ui: &mut Ui, rect: Rect, longest_line: f32, foot: impl FnOnce(&mut Ui)) {
        ui.painter()
            .rect_filled(rect, theme::RADIUS, self.tone.background);
        let inside = rect.shrink2(vec2(12.0, 6.0));
        let mut ui = ui.new_child(UiBuilder::new().max_rect(inside));
        ui.shrink_clip_rect(rect);
        ui.spacing_mut().item_spacing.y = 0.0;
        let colour = self.tone.foreground;
        let font = theme::strong(LARGEST_TYPE.min((inside.width() / longest_line).floor()));
        for line in self.large.split('\n') {
            let text = RichText::new(line).font(font.clone()).color(colour);
            ui.add(Label::new(text).truncate());
        }
        let size = if inside.width() < NARROW { 11.5 } else { 14.0 };
        let mut small = panels::two_lines(self.small.clone(), theme::strong(size), colour);
        let room = ui.available_height() - theme::CONTROL_HEIGHT;
        small.wrap.max_rows = ((room / (LINE_SPACING * size)) as usize).max(2);
        ui.label(small);
        let foot_rect = inside.with_min_y(inside.bottom() - theme::CONTROL_HEIGHT);
        let builder = UiBuilder::new()
            .max_rect(foot_rect)
            .layout(Layout::left_to_right(Align::Center));
        foot(&mut ui.new_child(builder));
    }
}
