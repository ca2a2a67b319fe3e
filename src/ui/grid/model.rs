//! What a grid needs to know of its rows. A row's position is its place as it was entered, however
//! the view is sorted.

use egui::{Painter, Rect, Ui};

use crate::jdtav::layout::{Field, Status, Style, Usage};
use crate::ui::design::widgets::{Choice, Verdict};

/// How one column looks, and what it takes.
#[derive(Clone, Copy)]
pub struct Column {
    pub label: &'static str,
    pub help: &'static str,
    /// The most characters that a value should have.
    pub limit: Option<usize>,
    /// How many characters wide it is.
    pub characters: usize,
    pub is_required: bool,
    /// Small letters stay small.
    pub is_free: bool,
    pub has_arrow: bool,
}

impl Column {
    pub fn of(field: &Field, usage: Usage) -> Self {
        Self {
            label: field.label,
            help: field.help,
            limit: Some(field.width),
            characters: field.width,
            is_required: field.status(usage) == Status::Essential,
            is_free: field.style == Style::Free,
            has_arrow: !field.choices.is_empty(),
        }
    }
}

/// What makes a cell stand out.
pub struct Mark<'a> {
    pub verdict: Verdict,
    /// A finding is underlined, and leaves its sign beside the row's number.
    pub is_finding: bool,
    pub message: &'a str,
}

impl<'a> Mark<'a> {
    pub const fn of_finding(is_error: bool, message: &'a str) -> Self {
        Self {
            verdict: Verdict::of_finding(is_error),
            is_finding: true,
            message,
        }
    }
}

/// The values of a list, which is enough for sorting and moving its rows.
pub trait GridRows {
    fn count(&self) -> usize;

    fn text(&self, position: usize, column: usize) -> &str;

    /// Quiet text that follows the value in its cell.
    fn suffix(&self, _position: usize, _column: usize) -> String {
        String::new()
    }

    /// Whether the row belongs to the one above, as a lot does to its item.
    fn is_child(&self, _position: usize) -> bool {
        false
    }

    /// Whether nothing can be typed in a cell. `None` is the empty row at the end.
    fn is_fixed(&self, _position: Option<usize>, _column: usize) -> bool {
        false
    }
}

/// A list as it is shown in one frame.
pub trait GridModel: GridRows {
    /// What a row is called.
    fn noun(&self) -> &str;

    /// What to say while there are no rows.
    fn advice(&self) -> &str;

    fn columns(&self) -> &[Column];

    fn mark(&self, position: usize, column: usize) -> Option<Mark<'_>>;

    /// Whether a cell has a list to choose from, even before anything is typed.
    fn has_codes(&self, _position: Option<usize>, column: usize) -> bool {
        self.columns()[column].has_arrow
    }

    fn choices(&self, position: Option<usize>, column: usize) -> Vec<Choice>;

    /// Whole rows, for the clipboard.
    fn copy(&self, positions: &[usize]) -> String;

    /// Whether Enter opens a row, in place of moving down.
    fn opens_rows(&self) -> bool {
        false
    }

    /// Whether the tag has no room for a row.
    fn is_left_off(&self, _position: usize) -> bool {
        false
    }

    /// Quiet text after the last column.
    fn note(&self, _position: usize) -> &str {
        ""
    }

    /// Says whether it has painted something else in place of the headings. `position` is the
    /// cursor's.
    fn paint_heading(&self, _: &Ui, _: &Painter, _: Rect, _position: Option<usize>) -> bool {
        false
    }
}
