//! The grid's keyboard and clipboard.

use egui::{Event, FocusDirection, Key, Modifiers, Ui};

use super::state::{BeforeEdit, Grid};
use crate::import::{export, is_receipt};
use crate::jdtav::Shipment;
use crate::jdtav::compose::{self, MAX_NAME_LEN};
use crate::prose::counted;
use crate::ui::command::{RowCommand, ShipmentCommand};
use crate::ui::design::widgets::put_cursor_at_end;
use crate::ui::request::Request;
use crate::ui::workspaces::shipment::action::ShipmentAction;
use crate::ui::workspaces::shipment::context::ShipmentContext;
use crate::ui::workspaces::shipment::list::List;

impl Grid {
    /// Takes the events that are the grid's, and leaves the rest to the text box. `page` is the
    /// rows on screen.
    pub(super) fn take_keys(&mut self, ui: &Ui, cx: &mut ShipmentContext<'_>, page: usize) {
        let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
        events.retain_mut(|event| match event {
            Event::Key {
                key,
                modifiers,
                pressed: true,
                ..
            } => !self.key(ui, cx, *key, *modifiers, page),
            Event::Paste(text) => !self.paste(cx, text),
            Event::Copy | Event::Cut if !self.selected.is_empty() => {
                ui.ctx().copy_text(self.selection_as_text(cx));
                if *event == Event::Cut {
                    cx.run(ShipmentCommand::Row(RowCommand::Delete));
                }
                false
            }
            _ => true,
        });
        ui.input_mut(|input| input.events = events);
        // In its first frame with the focus, the text box has not yet claimed Tab and the arrows.
        ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    }

    /// Says whether the key was the grid's.
    fn key(
        &mut self,
        ui: &Ui,
        cx: &mut ShipmentContext<'_>,
        key: Key,
        modifiers: Modifiers,
        page: usize,
    ) -> bool {
        let row = self.row;
        let column = self.column;
        let count = self.order.indexes().len();
        let last_column = self.list.width() - 1;
        let adds_row = |request: &_| matches!(request, Request::Do(ShipmentAction::TypeNewRow(..)));
        // A value that was just picked in the empty row is about to make it a real one.
        let last_row = count + usize::from(cx.requests.iter().any(adds_row));
        let is_editing = self.edit.is_some();
        let (to_row, to_column) = match key {
            Key::Tab => {
                let start = self.tab_start.unwrap_or(column);
                let width = last_column + 1;
                let cell = (row * width + column).saturating_add_signed(if modifiers.shift {
                    -1
                } else {
                    1
                });
                let cell = cell.min(last_row * width + last_column);
                self.move_to(cell / width, cell % width);
                self.tab_start = (self.row == row).then_some(start);
                return true;
            }
            Key::Enter => {
                let to_row = if modifiers.shift {
                    row.saturating_sub(1)
                } else {
                    last_row.min(row + 1)
                };
                self.move_to(to_row, self.tab_start.unwrap_or(column));
                return true;
            }
            Key::ArrowDown => (row + 1, column),
            Key::ArrowUp => (row.saturating_sub(1), column),
            Key::PageDown => (row + page.saturating_sub(2), column),
            Key::PageUp => (row.saturating_sub(page.saturating_sub(2)), column),
            Key::Escape => return self.escape(ui, cx),
            _ if is_editing => return false,
            Key::ArrowRight => (row, last_column.min(column + 1)),
            Key::ArrowLeft => (row, column.saturating_sub(1)),
            Key::Home if modifiers.command => (0, column),
            Key::End if modifiers.command => (count, 0),
            Key::Home => (row, 0),
            Key::End => (row, last_column),
            Key::F2 => {
                self.begin_edit(cx);
                put_cursor_at_end(ui.ctx(), self.id(), self.value(cx));
                return true;
            }
            Key::A if modifiers.command => {
                self.selected = (0..count).collect();
                return true;
            }
            Key::Delete if !self.selected.is_empty() => {
                cx.run(ShipmentCommand::Row(RowCommand::Delete));
                return true;
            }
            _ => return false,
        };
        if modifiers.shift && to_row != row {
            self.select_to(to_row, count);
        } else {
            self.move_to(to_row.min(last_row), to_column);
        }
        true
    }

    /// Gives up an edit, or else a selection, or else the focus.
    fn escape(&mut self, ui: &Ui, cx: &mut ShipmentContext<'_>) -> bool {
        match self.edit.take() {
            Some(BeforeEdit::Value(value)) => self.enter(cx, value),
            Some(BeforeEdit::NoRow) if self.place().is_some() => {
                cx.run(ShipmentCommand::Row(RowCommand::Delete))
            }
            Some(BeforeEdit::NoRow) => {}
            None if self.selected.is_empty() => {
                ui.memory_mut(|memory| memory.surrender_focus(self.id()))
            }
            None => self.selected.clear(),
        }
        true
    }

    /// Says whether `text` was more than one cell, and so the grid's to deal with.
    fn paste(&mut self, cx: &mut ShipmentContext<'_>, text: &mut String) -> bool {
        // A spreadsheet ends even a single cell with a line break.
        *text = text.replace("\r\n", "\n");
        text.truncate(text.strip_suffix('\n').unwrap_or(text).len());
        if !text.contains(['\t', '\n']) {
            return false;
        }
        let mut block: Vec<Vec<String>> = text
            .split('\n')
            .map(|line| {
                line.split('\t')
                    .map(|cell| cell.trim().to_owned())
                    .collect()
            })
            .collect();
        let indexes = &self.order.indexes()[*self.selected.first().unwrap_or(&self.row)..];
        // Several columns at the start of a commodity, or below the last, are whole items in an
        // order of their own.
        let is_block = self.list == List::DataItems || self.column > 0 && !indexes.is_empty();
        let room = if is_block {
            self.list.width() - self.column
        } else {
            1
        };
        let is_cells = |row: &Vec<String>| {
            row.len() <= room && row.iter().all(|cell| cell.len() <= MAX_NAME_LEN)
        };
        if self.list == List::Tcmd || !block.iter().all(is_cells) || is_receipt(text) {
            cx.ask(ShipmentAction::ImportText(text.clone()));
            return true;
        }
        let list = self.list;
        let column = self.column;
        // Blank cells clear the rows that are there, but add none.
        while block.len() > indexes.len()
            && block
                .pop_if(|cells| cells.iter().all(String::is_empty))
                .is_some()
        {}
        let notice = format!(
            "Pasted into {}. Ctrl+Z undoes it.",
            counted(block.len(), "row")
        );
        let mut indexes = Vec::from(indexes).into_iter();
        cx.ask(ShipmentAction::edit(move |shipment| {
            for cells in block {
                let index = indexes.next().unwrap_or_else(|| {
                    let end = list.end(shipment);
                    list.insert_blank(shipment, end);
                    end
                });
                for (column, cell) in (column..).zip(cells) {
                    compose::set_and_follow(
                        shipment,
                        list.place(index, column),
                        cell.to_ascii_uppercase(),
                    );
                }
            }
        }));
        cx.ask(Request::Say(notice));
        self.edit = None;
        true
    }

    fn selection_as_text(&self, cx: &ShipmentContext<'_>) -> String {
        let indexes = self
            .targets_with_lots(cx.data.shipment)
            .into_iter()
            .map(|row| self.order.indexes()[row]);
        if self.list == List::Tcmd {
            return indexes
                .map(|index| format!("{}\n", cx.data.shipment.tcmd[index]))
                .collect();
        }
        let records = indexes
            .map(|index| cx.data.shipment.records[index].clone())
            .collect();
        export::records(&Shipment {
            records,
            ..Shipment::default()
        })
        .to_tsv()
    }
}
