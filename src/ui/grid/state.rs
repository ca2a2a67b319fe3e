//! Where a grid's cursor is, what is selected, and what is being typed.

use std::collections::BTreeSet;

use egui::{Context, Id};

use super::edits::GridEvent;
use super::model::GridRows;
use super::order::RowOrder;

/// What Escape goes back to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum BeforeEdit {
    Value(String),
    NoRow,
}

/// A list as it is being edited. Rows are counted as they are shown.
pub struct Grid {
    pub(super) id: Id,
    pub(super) order: RowOrder,
    /// One past the last row is the empty row, in which typing adds a new one.
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) edit: Option<BeforeEdit>,
    /// Whole rows. While there are none, row commands take the cursor's.
    pub(super) selected: BTreeSet<usize>,
    pub(super) anchor: usize,
    /// The column in which a run of Tabs began, and to which Enter returns.
    pub(super) tab_start: Option<usize>,
    pub(super) wants_focus: bool,
    pub(super) wants_scroll: bool,
    /// The next scrolling shows a few rows below the cursor too.
    pub(super) looks_ahead: bool,
    /// Of the frame that is being drawn.
    pub(super) events: Vec<GridEvent>,
}

impl Grid {
    pub fn new(id: Id) -> Self {
        Self {
            id,
            events: Vec::new(),
            order: RowOrder::default(),
            row: 0,
            column: 0,
            edit: None,
            selected: BTreeSet::new(),
            anchor: 0,
            tab_start: None,
            wants_focus: false,
            wants_scroll: false,
            looks_ahead: false,
        }
    }

    pub fn focus(&mut self) {
        self.wants_focus = true;
        self.wants_scroll = true;
    }

    /// Takes in a change to the rows. In a sorted list, the cursor stays with its own.
    pub fn follow(&mut self, rows: &impl GridRows) {
        let position = self.order.position(self.row);
        let count = self.order.len();
        let is_sorted_anew = self.order.follow(rows, self.row == count);
        if is_sorted_anew && self.order.len() >= count {
            self.go_to(position, self.column);
        }
    }

    /// Sorts the view up by `column`, then down, and then no longer.
    pub(super) fn sort_by(&mut self, column: usize, rows: &impl GridRows) {
        self.order.cycle(column, rows);
        self.move_to(0, column);
        self.focus();
    }

    pub fn sort_by_cursor(&mut self, rows: &impl GridRows) {
        self.sort_by(self.column, rows);
    }

    /// The cursor's row. `None` in the empty one.
    pub fn position(&self) -> Option<usize> {
        self.order.positions().get(self.row).copied()
    }

    pub fn column(&self) -> usize {
        self.column
    }

    /// Puts the cursor on a cell of the row that was entered at `position`, and scrolls to it.
    pub fn go_to(&mut self, position: usize, column: usize) {
        self.move_to(self.order.row_of(position), column);
    }

    /// As [`Self::go_to`], with the rows that follow in sight too.
    pub fn reveal(&mut self, position: usize, column: usize) {
        self.go_to(position, column);
        self.looks_ahead = true;
    }

    pub(super) fn move_to(&mut self, row: usize, column: usize) {
        self.row = row;
        self.column = column;
        self.anchor = row;
        self.edit = None;
        self.tab_start = None;
        self.wants_scroll = true;
        self.selected.clear();
    }

    /// For when the rows change under the cursor, and Escape would put a value back in the wrong
    /// one.
    pub fn end_edit(&mut self) {
        self.edit = None;
    }

    pub fn has_focus(&self, context: &Context) -> bool {
        context.memory(|memory| memory.has_focus(self.id))
    }

    /// Whether it has the keyboard, and no cell is being typed in.
    pub fn is_navigating(&self, context: &Context) -> bool {
        self.edit.is_none() && self.has_focus(context)
    }

    pub(super) fn value<'a>(&self, rows: &'a impl GridRows) -> &'a str {
        self.position()
            .map_or("", |position| rows.text(position, self.column))
    }

    pub(super) fn is_fixed(&self, rows: &impl GridRows) -> bool {
        rows.is_fixed(self.position(), self.column)
    }

    pub(super) fn begin_edit(&mut self, rows: &impl GridRows) {
        let before = self.position().map_or(BeforeEdit::NoRow, |_| {
            BeforeEdit::Value(self.value(rows).to_owned())
        });
        self.edit.get_or_insert(before);
        self.selected.clear();
    }

    pub(super) fn enter(&mut self, text: String) {
        let column = self.column;
        match self.position() {
            Some(position) => self.events.push(GridEvent::Type {
                position,
                column,
                text,
            }),
            None if text.is_empty() => {}
            None => self.events.push(GridEvent::TypeNewRow { column, text }),
        }
    }
}
