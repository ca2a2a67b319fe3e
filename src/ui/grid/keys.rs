//! The grid's keyboard and clipboard.

use egui::{Event, FocusDirection, Key, Modifiers, Ui};

use super::edits::{GridEvent, Paste};
use super::model::GridModel;
use super::state::{BeforeEdit, Grid};
use crate::ui::command::RowCommand;
use crate::ui::design::widgets::put_cursor_at_end;

impl Grid {
    /// Takes the events that are the grid's, and leaves the rest to the text box. `page` is the
    /// rows on screen.
    pub(super) fn take_keys(&mut self, ui: &Ui, model: &impl GridModel, page: usize) {
        let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
        events.retain_mut(|event| match event {
            Event::Key {
                key,
                modifiers,
                pressed: true,
                ..
            } => !self.key(ui, model, *key, *modifiers, page),
            Event::Paste(text) => !self.paste(text),
            Event::Copy | Event::Cut if !self.selected.is_empty() => {
                ui.ctx().copy_text(model.copy(&self.chosen(model)));
                if *event == Event::Cut {
                    self.events.push(GridEvent::Run(RowCommand::Delete));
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
        model: &impl GridModel,
        key: Key,
        modifiers: Modifiers,
        page: usize,
    ) -> bool {
        let row = self.row;
        let column = self.column;
        let count = self.order.len();
        let last_column = model.columns().len() - 1;
        let adds_row = |event: &_| matches!(event, GridEvent::TypeNewRow { .. });
        // A value that was just picked in the empty row is about to make it a real one.
        let last_row = count + usize::from(self.events.iter().any(adds_row));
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
            Key::Enter
                if model.opens_rows()
                    && !is_editing
                    && self.tab_start.is_none()
                    && self.events.is_empty()
                    && modifiers.is_none() =>
            {
                self.events.extend(self.position().map(GridEvent::Open));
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
            Key::Escape => return self.escape(ui),
            _ if is_editing => return false,
            Key::ArrowRight => (row, last_column.min(column + 1)),
            Key::ArrowLeft => (row, column.saturating_sub(1)),
            Key::Home if modifiers.command => (0, column),
            Key::End if modifiers.command => (count, 0),
            Key::Home => (row, 0),
            Key::End => (row, last_column),
            Key::F2 if !self.is_fixed(model) => {
                self.begin_edit(model);
                put_cursor_at_end(ui.ctx(), self.id, self.value(model));
                return true;
            }
            Key::A if modifiers.command => {
                self.selected = (0..count).collect();
                return true;
            }
            Key::Delete if !self.selected.is_empty() => {
                self.events.push(GridEvent::Run(RowCommand::Delete));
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
    fn escape(&mut self, ui: &Ui) -> bool {
        match self.edit.take() {
            Some(BeforeEdit::Value(value)) => self.enter(value),
            Some(BeforeEdit::NoRow) if self.position().is_some() => {
                self.events.push(GridEvent::Run(RowCommand::Delete))
            }
            Some(BeforeEdit::NoRow) => {}
            None if self.selected.is_empty() => {
                ui.memory_mut(|memory| memory.surrender_focus(self.id))
            }
            None => self.selected.clear(),
        }
        true
    }

    /// Says whether `text` was more than one cell, and so the grid's to deal with.
    fn paste(&mut self, text: &mut String) -> bool {
        // A spreadsheet ends even a single cell with a line break.
        *text = text.replace("\r\n", "\n");
        text.truncate(text.strip_suffix('\n').unwrap_or(text).len());
        if !text.contains(['\t', '\n']) {
            return false;
        }
        let first = *self.selected.first().unwrap_or(&self.row);
        self.events.push(GridEvent::Paste(Paste {
            text: text.clone(),
            positions: self.order.positions()[first..].to_vec(),
            column: self.column,
        }));
        self.edit = None;
        true
    }
}
