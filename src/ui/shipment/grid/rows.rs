//! Selecting whole rows, and the commands that work on them.

use std::collections::BTreeSet;

use super::{Grid, List};
use crate::jdtav::{Shipment, lots};
use crate::prose::counted;
use crate::ui::action::Action;
use crate::ui::command::RowCommand;
use crate::ui::dialogs::LotsEditor;
use crate::ui::shipment::Analysis;
use crate::ui::shipment::list::Rearrangement;

impl Grid {
    /// Selects from the anchor to `row`, of `count` rows.
    pub(super) fn select_to(&mut self, row: usize, count: usize) {
        let (anchor, row) = (self.anchor, row.min(count.saturating_sub(1)));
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
        let rows = self
            .selected
            .iter()
            .copied()
            .chain(self.selected.is_empty().then_some(self.row));
        rows.filter(|&row| row < count).collect()
    }

    /// An ammunition item takes its lots with it.
    pub(super) fn targets_with_lots(
        &self,
        shipment: &Shipment,
        analysis: &Analysis,
    ) -> BTreeSet<usize> {
        let (count, is_lot) = (
            self.list.rows(analysis).len(),
            self.lot_test(shipment, analysis),
        );
        let lots_of =
            |row: usize| (row + 1..count).take_while(move |&next| !is_lot(row) && is_lot(next));
        self.targets(count)
            .into_iter()
            .flat_map(|row| lots_of(row).chain([row]))
            .collect()
    }

    fn lot_test<'a>(
        &self,
        shipment: &'a Shipment,
        analysis: &'a Analysis,
    ) -> impl Fn(usize) -> bool + Copy + use<'a> {
        let (has_lots, indexes) = (
            self.list == List::Commodities && shipment.is_ammunition(),
            self.list.rows(analysis),
        );
        move |row| {
            has_lots
                && indexes
                    .get(row)
                    .is_some_and(|&index| shipment.records[index].is_trailer())
        }
    }

    pub fn obstacle(&self, command: RowCommand, analysis: &Analysis) -> Option<&'static str> {
        let count = self.list.rows(analysis).len();
        let (first, last) = (
            *self.selected.first().unwrap_or(&self.row),
            *self.selected.last().unwrap_or(&self.row),
        );
        match command {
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
    pub fn action(
        &mut self,
        command: RowCommand,
        shipment: &Shipment,
        analysis: &Analysis,
    ) -> Action {
        let (list, indexes) = (self.list, self.list.rows(analysis));
        let (rows, is_lot) = (
            self.targets_with_lots(shipment, analysis),
            self.lot_test(shipment, analysis),
        );
        let (first, last) = (
            *rows.first().unwrap_or(&self.row),
            *rows.last().unwrap_or(&self.row),
        );
        let chosen: Vec<usize> = rows.iter().map(|&row| indexes[row]).collect();
        self.focus();
        let (change, moved_to): (_, BTreeSet<usize>) = match command {
            RowCommand::Insert => {
                // Among an item's lots, the new row would take those below it for its own.
                let row = (0..=first).rfind(|&row| !is_lot(row)).unwrap_or(0);
                let index = indexes.get(row).copied().unwrap_or(list.end(shipment));
                self.move_to(row, 0);
                return Action::edit(move |shipment| list.insert_blank(shipment, index));
            }
            RowCommand::Lots => {
                let header = chosen
                    .first()
                    .and_then(|&index| lots::header_of(&shipment.records, index));
                let lost = || Action::Say("This row follows no item.".to_owned());
                return header.map_or_else(lost, |header| {
                    Action::show(LotsEditor::new(shipment, header))
                });
            }
            RowCommand::Delete => {
                self.move_to(first, self.column);
                let said = Action::Say(format!(
                    "Deleted {}. Ctrl+Z takes it back.",
                    counted(rows.len(), "row")
                ));
                return Action::All(vec![
                    Action::edit(move |shipment| {
                        list.rearrange(shipment, &Rearrangement::Delete(chosen))
                    }),
                    said,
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
                    return Action::Say(
                        "It can go no further. Lots stay under their item.".to_owned(),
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
        Action::edit(move |shipment| list.rearrange(shipment, &change))
    }
}

/// All `count` rows, after each of `chosen` has passed its neighbour. An item passes a whole item, and a lot only a lot.
fn order_after_move(
    count: usize,
    chosen: &BTreeSet<usize>,
    is_down: bool,
    is_lot: impl Fn(usize) -> bool,
) -> Option<Vec<usize>> {
    let (all, moves_items) = (
        Vec::from_iter(0..count),
        !chosen.iter().all(|&row| is_lot(row)),
    );
    let mut blocks = Vec::from_iter(all.chunk_by(|_, &next| moves_items && is_lot(next)));
    let mut moving = Vec::from_iter(
        (0..blocks.len()).filter(|&at| blocks[at].iter().any(|row| chosen.contains(row))),
    );
    if is_down {
        moving.reverse();
    }
    for at in moving {
        let neighbour = at.checked_add_signed(if is_down { 1 } else { -1 })?;
        blocks
            .get(neighbour)
            .filter(|block| moves_items || is_lot(block[0]))?;
        blocks.swap(at, neighbour);
    }
    Some(blocks.concat())
}
