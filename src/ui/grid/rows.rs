//! Selecting whole rows, and the commands that work on them.

use std::collections::BTreeSet;

use super::edits::{Rearrangement, RowEdit};
use super::model::GridRows;
use super::state::Grid;
use crate::ui::command::RowCommand;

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
    fn targets_with_lots(&self, list: &impl GridRows) -> BTreeSet<usize> {
        let is_lot = &self.lot_rows(list);
        let count = is_lot.len();
        let lots_of =
            |row: usize| (row + 1..count).take_while(move |&next| !is_lot[row] && is_lot[next]);
        self.targets(count)
            .into_iter()
            .flat_map(|row| lots_of(row).chain([row]))
            .collect()
    }

    /// The positions of the selected rows, or else of the cursor's, as they are shown.
    pub fn chosen(&self, list: &impl GridRows) -> Vec<usize> {
        let rows = self.targets_with_lots(list);
        rows.into_iter()
            .map(|row| self.order.position(row))
            .collect()
    }

    /// For each row, whether it is a lot.
    fn lot_rows(&self, list: &impl GridRows) -> Vec<bool> {
        let positions = self.order.positions().iter();
        positions.map(|&position| list.is_child(position)).collect()
    }

    pub fn disabled_reason(&self, command: RowCommand) -> Option<&'static str> {
        let count = self.order.len();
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
            _ if last >= count => Some("Choose a row first."),
            RowCommand::MoveUp if first == 0 => Some("It is the first row."),
            RowCommand::MoveDown if last + 1 == count => Some("It is the last row."),
            _ => None,
        }
    }

    /// The change that `command` asks for, or why there is none. The cursor goes to where it
    /// belongs afterwards.
    pub fn run(
        &mut self,
        command: RowCommand,
        list: &impl GridRows,
    ) -> Result<RowEdit, &'static str> {
        let rows = self.targets_with_lots(list);
        let lot_rows = self.lot_rows(list);
        let is_lot = |row: usize| lot_rows.get(row) == Some(&true);
        let first = *rows.first().unwrap_or(&self.row);
        let last = *rows.last().unwrap_or(&self.row);
        let mut chosen = self.chosen(list);
        chosen.sort_unstable();
        self.focus();
        // Only a list that is not sorted is rearranged, so there a row is a position.
        let (change, moved_to): (_, BTreeSet<usize>) = match command {
            RowCommand::Insert => {
                // Among an item's lots, the new row would take those below it for its own.
                let row = (0..=first).rfind(|&row| !is_lot(row)).unwrap_or(0);
                self.move_to(row, 0);
                return Ok(RowEdit::Insert(row));
            }
            RowCommand::FillDown => return self.fill_down(list),
            RowCommand::Delete => {
                self.order.remove(&rows);
                self.move_to(first, self.column);
                return Ok(RowEdit::Rearrange(Rearrangement::Delete(chosen)));
            }
            RowCommand::Duplicate => (
                Rearrangement::Duplicate(chosen),
                (last + 1..=last + rows.len()).collect(),
            ),
            RowCommand::MoveUp | RowCommand::MoveDown => {
                let is_down = command == RowCommand::MoveDown;
                let order = order_after_move(self.order.len(), &rows, is_down, is_lot)
                    .ok_or("It cannot move further: lots stay under their item.")?;
                let moves = order.iter().copied().zip(0..);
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
        Ok(RowEdit::Rearrange(change))
    }

    /// From the first of the selected rows into the others, or from the cursor into the blank
    /// cells right below it.
    fn fill_down(&mut self, list: &impl GridRows) -> Result<RowEdit, &'static str> {
        let column = self.column;
        let first = *self.selected.first().unwrap_or(&self.row);
        let source = self.order.position(first);
        if list.is_fixed(Some(source), column) {
            return Err("Nothing can be typed in this cell.");
        }
        let is_open = |&position: &usize| !list.is_fixed(Some(position), column);
        let positions: Vec<usize> = if self.selected.len() > 1 {
            let others = self.selected.iter().skip(1);
            others
                .map(|&row| self.order.position(row))
                .filter(is_open)
                .collect()
        } else {
            let below = self.order.positions()[first + 1..].iter().copied();
            let is_blank = |&position: &usize| list.text(position, column).is_empty();
            below.filter(is_open).take_while(is_blank).collect()
        };
        if positions.is_empty() {
            return Err("The cell below is not blank. To replace values, select their rows first.");
        }
        self.edit = None;
        let text = list.text(source, column).to_owned();
        Ok(RowEdit::Fill {
            positions,
            column,
            text,
        })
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
