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
        let rows = self.selected.iter().copied().chain(self.selected.is_empty().then_some(self.row));
        rows.filter(|&row| row < count).collect()
    }

    pub fn obstacle(&self, command: RowCommand, analysis: &Analysis) -> Option<&'static str> {
        let count = self.list.rows(analysis).len();
        let (first, last) = (*self.selected.first().unwrap_or(&self.row), *self.selected.last().unwrap_or(&self.row));
        match command {
            RowCommand::Insert => None,
            RowCommand::Lots if self.list != List::Commodities => Some("Go to the commodities first."),
            _ if last >= count => Some("Choose a row first."),
            RowCommand::MoveUp if first == 0 => Some("It is the first row."),
            RowCommand::MoveDown if last + 1 == count => Some("It is the last row."),
            _ => None,
        }
    }

    /// The change that `command` asks for. The cursor goes to where it belongs afterwards.
    pub fn action(&mut self, command: RowCommand, shipment: &Shipment, analysis: &Analysis) -> Action {
        let (list, indexes) = (self.list, self.list.rows(analysis));
        let mut rows = self.targets(indexes.len());
        // An ammunition item takes its lots with it.
        for row in rows.clone().into_iter().filter(|_| list == List::Commodities && shipment.is_ammunition()) {
            if !shipment.records[indexes[row]].is_trailer() {
                rows.extend(row + 1..=row + lots::trailers(&shipment.records, indexes[row]).len());
            }
        }
        let (first, last) = (*rows.first().unwrap_or(&self.row), *rows.last().unwrap_or(&self.row));
        let chosen: Vec<usize> = rows.iter().map(|&row| indexes[row]).collect();
        self.focus();
        let (change, moved_to): (_, BTreeSet<usize>) = match command {
            RowCommand::Insert => {
                let index = chosen.first().copied().unwrap_or(list.end(shipment));
                self.move_to(first, 0);
                return Action::edit(move |shipment| list.insert_blank(shipment, index));
            }
            RowCommand::Lots => {
                let header = chosen.first().and_then(|&index| lots::header_of(&shipment.records, index));
                let lost = || Action::Say("This row follows no item.".to_owned());
                return header.map_or_else(lost, |header| Action::show(LotsEditor::new(shipment, header)));
            }
            RowCommand::Delete => {
                self.move_to(first, self.column);
                let said = Action::Say(format!("Deleted {}. Ctrl+Z takes it back.", counted(rows.len(), "row")));
                return Action::All(vec![
                    Action::edit(move |shipment| list.rearrange(shipment, &Rearrangement::Delete(chosen))),
                    said,
                ]);
            }
            RowCommand::Duplicate => (Rearrangement::Duplicate(chosen), (last + 1..=last + rows.len()).collect()),
            RowCommand::MoveUp if first > 0 => {
                let pairs = rows.iter().map(|&row| (indexes[row - 1], indexes[row]));
                (Rearrangement::Swap(pairs.collect()), rows.iter().map(|row| row - 1).collect())
            }
            RowCommand::MoveDown if last + 1 < indexes.len() => {
                let pairs = rows.iter().rev().map(|&row| (indexes[row], indexes[row + 1]));
                (Rearrangement::Swap(pairs.collect()), rows.iter().map(|row| row + 1).collect())
            }
            RowCommand::MoveUp | RowCommand::MoveDown => {
                return Action::Say("The item is at the end of the list.".to_owned());
            }
        };
        self.move_to(*moved_to.first().unwrap_or(&first), self.column);
        if moved_to.len() > 1 {
            self.selected = moved_to;
        }
        Action::edit(move |shipment| list.rearrange(shipment, &change))
    }
}
