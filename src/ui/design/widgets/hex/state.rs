//! What a hex view keeps from one frame to the next.

use std::ops::Range;

use egui::Rect;

use super::rows::Part;

/// Some bytes of one side. Both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub side: usize,
    /// Where it was begun.
    pub anchor: usize,
    /// The end that moves.
    pub cursor: usize,
}

impl Selection {
    /// With the cursor at the start of `bytes`.
    pub fn of(side: usize, bytes: Range<usize>) -> Self {
        Self {
            side,
            anchor: bytes.end.saturating_sub(1).max(bytes.start),
            cursor: bytes.start,
        }
    }

    pub fn bytes(self) -> Range<usize> {
        self.anchor.min(self.cursor)..self.anchor.max(self.cursor) + 1
    }
}

/// Where a view is to scroll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scroll {
    /// As little as brings the cursor into sight.
    ToCursor,
    /// So that the selection has some rows around it, unless it is in sight.
    ToSelection,
    /// So that this byte of this side is in the top row.
    Top(usize, usize),
}

/// A view's selection, and how far it is scrolled.
#[derive(Default)]
pub struct HexState {
    pub selection: Option<Selection>,
    /// For each side, from the first byte that the last frame showed to the last.
    pub in_sight: [Range<usize>; 2],
    /// The part that was last clicked, which is what is typed in and copied.
    pub(super) part: Part,
    pub(super) scroll: Option<Scroll>,
    pub(super) viewport: Option<Rect>,
    pub(super) wants_focus: bool,
}

impl HexState {
    /// Selects `bytes`, and scrolls to them.
    pub fn select(&mut self, side: usize, bytes: Range<usize>) {
        self.selection = Some(Selection::of(side, bytes));
        self.scroll = Some(Scroll::ToSelection);
    }

    pub fn scroll_to(&mut self, side: usize, offset: usize) {
        self.scroll = Some(Scroll::Top(side, offset));
    }

    /// For when the rows are about to be cut differently.
    pub fn keep_place(&mut self) {
        let is_seen =
            |selection: &Selection| self.in_sight[selection.side].contains(&selection.cursor);
        self.scroll = self.scroll.or(Some(match self.selection.filter(is_seen) {
            Some(_) => Scroll::ToSelection,
            None => Scroll::Top(0, self.in_sight[0].start),
        }));
    }

    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    pub fn is_in_text(&self) -> bool {
        self.part == Part::Text
    }
}
