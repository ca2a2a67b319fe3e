//! Where a grid's cursor is, what is selected, and what is being typed.

use std::collections::BTreeSet;

use egui::{Context, Id};

use super::item_text;
use super::order::RowOrder;
use crate::jdtav::layout::Field;
use crate::jdtav::layout::tcmd::TcmdLine;
use crate::jdtav::{Place, Shipment};
use crate::ui::workspaces::shipment::action::ShipmentAction;
use crate::ui::workspaces::shipment::analysis::Analysis;
use crate::ui::workspaces::shipment::context::ShipmentContext;
use crate::ui::workspaces::shipment::list::List;

/// What Escape goes back to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum BeforeEdit {
    Value(String),
    NoRow,
}

/// One of the shipment's lists as it is being edited. Rows are counted as they are shown.
pub struct Grid {
    pub(super) list: List,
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
}

impl Grid {
    pub fn new(list: List) -> Self {
        Self {
            list,
            order: RowOrder::default(),
            row: 0,
            column: 0,
            edit: None,
            selected: BTreeSet::new(),
            anchor: 0,
            tab_start: None,
            wants_focus: false,
            wants_scroll: false,
        }
    }

    pub fn focus(&mut self) {
        self.wants_focus = true;
        self.wants_scroll = true;
    }

    /// Takes in a change to the shipment. In a sorted list, the cursor stays with its record.
    pub fn follow(&mut self, shipment: &Shipment, analysis: &Analysis) {
        let position = self.order.position(self.row);
        let count = self.order.indexes().len();
        let is_sorted_anew = self
            .order
            .follow(self.list, shipment, analysis, self.row == count);
        if is_sorted_anew && self.order.indexes().len() >= count {
            self.move_to(self.order.row_of(position), self.column);
        }
    }

    /// Sorts the view up by `column`, then down, and then no longer.
    pub(super) fn sort_by(&mut self, column: usize, shipment: &Shipment, analysis: &Analysis) {
        self.order.cycle(column, self.list, shipment, analysis);
        self.move_to(0, column);
        self.focus();
    }

    pub fn sort_by_cursor(&mut self, shipment: &Shipment, analysis: &Analysis) {
        self.sort_by(self.column, shipment, analysis);
    }

    pub fn why_not_sort(&self) -> Option<&'static str> {
        (self.list == List::Tcmd).then_some("TCMD records cannot be sorted: their order matters.")
    }

    /// All that the cursor's commodity says of its name, remarks and lots.
    pub fn describe_row(&self, shipment: &Shipment) -> String {
        let index = self.order.indexes().get(self.row);
        index
            .map(|&index| item_text::in_full(shipment, index))
            .unwrap_or_default()
    }

    /// Puts the cursor on a cell and scrolls to it.
    pub fn move_to(&mut self, row: usize, column: usize) {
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

    /// Whether it has the keyboard, and no cell is being typed in.
    pub fn is_navigating(&self, context: &Context) -> bool {
        self.edit.is_none() && context.memory(|memory| memory.has_focus(self.id()))
    }

    /// The cursor's column.
    pub fn field(&self, shipment: &Shipment) -> &'static Field {
        self.list.field(self.column, shipment)
    }

    pub fn tcmd_line<'a>(&self, shipment: &'a Shipment) -> Option<TcmdLine<'a>> {
        shipment
            .tcmd
            .get(*self.order.indexes().get(self.row)?)
            .filter(|_| self.list == List::Tcmd)
            .map(|line| TcmdLine(line))
    }

    pub(super) fn id(&self) -> Id {
        Id::unique(("cell", self.list))
    }

    /// `None` in the empty row.
    pub(super) fn place(&self) -> Option<Place> {
        self.order
            .indexes()
            .get(self.row)
            .map(|&index| self.list.place(index, self.column))
    }

    pub(super) fn value<'a>(&self, cx: &ShipmentContext<'a>) -> &'a str {
        self.place().map_or("", |place| cx.data.shipment.get(place))
    }

    pub(super) fn begin_edit(&mut self, cx: &ShipmentContext<'_>) {
        let before = self.place().map_or(BeforeEdit::NoRow, |_| {
            BeforeEdit::Value(self.value(cx).to_owned())
        });
        self.edit.get_or_insert(before);
        self.selected.clear();
    }

    pub(super) fn enter(&self, cx: &mut ShipmentContext<'_>, text: String) {
        match self.place() {
            Some(place) => cx.ask(ShipmentAction::Type(place, text)),
            None if text.is_empty() => {}
            None => cx.ask(ShipmentAction::TypeNewRow(self.list, self.column, text)),
        }
    }
}
