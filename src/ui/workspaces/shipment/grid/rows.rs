//! Selecting whole rows, and the commands that work on them.

use std::collections::BTreeSet;

use super::state::Grid;
use crate::jdtav::{Shipment, lots};
use crate::prose::counted;
use crate::ui::command::RowCommand;
use crate::ui::request::Request;
use crate::ui::workspaces::shipment::action::{ShipmentAction, ShipmentRequest};
use crate::ui::workspaces::shipment::dialogs::LotsEditor;
use crate::ui::workspaces::shipment::list::{List, Rearrangement};

impl Grid {
    /// Selects from the anchor to `row`, of `count` rows.
    pub(super) fn select_to(&mut self, row: usize, count: usize) {
        let anchor = self.anchor;
        let row = row.min(count.saturating_sub(1));
        self.move_to(row, self.column);
        self.anchor = anchor;
        self.selected = (anchor.min(row)..count.min(anchor.max(row) + 1)).collect();
    }

    pub(super) fn toggle_selected(&mut self, row: usize, count: usize) {
        let mut selected = self.targets(count);
        if !selected.remove(&row) && row < count {
            selected.insert(row);
        }
        self.move_to(row, self.column);
        self.selected = selected;
    }

    fn targets(&self, count: usize) -> BTreeSet<usize> {
        let rows = if self.selected.is_empty() {
            BTreeSet::from([self.row])
        } else {
            self.selected.clone()
        };
        rows.into_iter().filter(|&row| row < count).collect()
    }

    /// An ammunition item takes its lots with it.
    pub(super) fn targets_with_lots(&self, shipment: &Shipment) -> BTreeSet<usize> {
        let is_lot = &self.lot_rows(shipment);
        let count = is_lot.len();
        let lots_of =
            |row: usize| (row + 1..count).take_while(move |&next| !is_lot[row] && is_lot[next]);
        self.targets(count)
            .into_iter()
            .flat_map(|row| lots_of(row).chain([row]))
            .collect()
    }

    /// For each row, whether it is a lot.
    fn lot_rows(&self, shipment: &Shipment) -> Vec<bool> {
        self.order
            .indexes()
            .iter()
            .map(|&index| self.list.is_lot(index, shipment))
            .collect()
    }

    pub fn disabled_reason(&self, command: RowCommand) -> Option<&'static str> {
        let count = self.order.indexes().len();
        let first = *self.selected.first().unwrap_or(&self.row);
        let last = *self.selected.last().unwrap_or(&self.row);
        match command {
            RowCommand::Insert
            | RowCommand::Duplicate
            | RowCommand::MoveUp
            | RowCommand::MoveDown
                if self.order.sort().is_some() =>
            {
                Some("The list is sorted. Click its heading until the arrow has gone.")
            }
            RowCommand::Insert => None,
            RowCommand::Lots if self.list != List::Commodities => {
                Some("Go to the commodities first.")
            }
            _ if last >= count => Some("Choose a row first."),
            RowCommand::MoveUp if first == 0 => Some("It is the first row."),
            RowCommand::MoveDown if last + 1 == count => Some("It is the last row."),
            _ => None,
        }
    }

    /// The change that `command` asks for. The cursor goes to where it belongs afterwards.
    pub fn run(&mut self, command: RowCommand, shipment: &Shipment) -> ShipmentRequest {
        let list = self.list;
        let indexes = self.order.indexes().to_vec();
        let rows = self.targets_with_lots(shipment);
        let lot_rows = self.lot_rows(shipment);
        let is_lot = |row: usize| lot_rows.get(row) == Some(&true);
        let first = *rows.first().unwrap_or(&self.row);
        let last = *rows.last().unwrap_or(&self.row);
        let mut chosen: Vec<usize> = rows.iter().map(|&row| indexes[row]).collect();
        chosen.sort_unstable();
        self.focus();
        let (change, moved_to): (_, BTreeSet<usize>) = match command {
            RowCommand::Insert => {
                // Among an item's lots, the new row would take those below it for its own.
                let row = (0..=first).rfind(|&row| !is_lot(row)).unwrap_or(0);
                let index = indexes.get(row).copied().unwrap_or(list.end(shipment));
                self.move_to(row, 0);
                return ShipmentAction::edit(move |shipment| list.insert_blank(shipment, index));
            }
            RowCommand::Lots => {
                let header = chosen
                    .first()
                    .and_then(|&index| lots::header_of(&shipment.records, index));
                return match header {
                    Some(header) => Request::show(LotsEditor::new(shipment, header)),
                    None => Request::say("There is no item above this lot."),
                };
            }
            RowCommand::Delete => {
                self.order.remove(&rows);
                self.move_to(first, self.column);
                let notice = Request::Say(format!(
                    "Deleted {}. Ctrl+Z undoes it.",
                    counted(rows.len(), "row")
                ));
                return Request::All(vec![
                    ShipmentAction::edit(move |shipment| {
                        list.rearrange(shipment, &Rearrangement::Delete(chosen))
                    }),
                    notice,
                ]);
            }
            RowCommand::Duplicate => (
                Rearrangement::Duplicate(chosen),
                (last + 1..=last + rows.len()).collect(),
            ),
            RowCommand::MoveUp | RowCommand::MoveDown => {
                let Some(order) = order_after_move(
                    indexes.len(),
                    &rows,
                    command == RowCommand::MoveDown,
                    is_lot,
                ) else {
                    return Request::Say(
                        "It cannot move further: lots stay under their item.".to_owned(),
                    );
                };
                let moves = order
                    .iter()
                    .enumerate()
                    .map(|(to, &from)| (indexes[from], indexes[to]));
                let moved_to = (0..order.len())
                    .filter(|&row| rows.contains(&order[row]))
                    .collect();
                (
                    Rearrangement::Move(moves.filter(|(from, to)| from != to).collect()),
                    moved_to,
                )
            }
        };
        self.move_to(*moved_to.first().unwrap_or(&first), self.column);
        if moved_to.len() > 1 {
            self.selected = moved_to;
        }
        ShipmentAction::edit(move |shipment| list.rearrange(shipment, &change))
    }
}

/// All `count` rows, after each of `chosen` has passed its neighbour. An item passes a whole item,
/// and a lot only a lot.
fn order_after_move(
    count: usize,
    chosen: &BTreeSet<usize>,
    is_down: bool,
    is_lot: impl Fn(usize) -> bool,
) -> Option<Vec<usize>> {
    let all = Vec::from_iter(0..count);
    let moves_items = !chosen.iter().all(|&row| is_lot(row));
    let mut blocks = Vec::from_iter(all.chunk_by(|_, &next| moves_items && is_lot(next)));
    let mut moving = Vec::from_iter(
        (0..blocks.len()).filter(|&at| blocks[at].iter().any(|row| chosen.contains(row))),
    );
    if is_down {
        moving.reverse();
    }
    for at in moving {
        let neighbour = at.checked_add_signed(if is_down { 1 } else { -1 })?;
        let block = blocks.get(neighbour)?;
        if !moves_items && !is_lot(block[0]) {
            return None;
        }
        blocks.swap(at, neighbour);
    }
    Some(blocks.concat())
}
