//! A hex view's keyboard and clipboard.

use std::ops::Range;

use egui::{Event, Key, Modifiers, Ui};

use super::rows::{Part, Rows};
use super::state::{HexState, Scroll, Selection};

/// What the keys of one frame have asked for, besides moving.
#[derive(Default)]
pub struct KeyInput {
    pub has_moved: bool,
    /// The selection is to be copied as this part shows it.
    pub copy: Option<Part>,
    /// Each key that was typed, and each paste.
    pub typed: Vec<String>,
}

impl HexState {
    /// `page` is the rows on screen.
    pub(super) fn take_keys(&mut self, ui: &Ui, rows: &Rows, page: usize) -> KeyInput {
        let mut taken = KeyInput::default();
        let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
        events.retain(|event| {
            match event {
                Event::Key {
                    key,
                    modifiers,
                    pressed: true,
                    ..
                } if self.key(rows, *key, *modifiers, page).is_some() => taken.has_moved = true,
                Event::Key {
                    key: Key::C,
                    modifiers,
                    pressed: true,
                    ..
                } if modifiers.command && modifiers.shift => taken.copy = Some(Part::Text),
                Event::Copy => taken.copy = Some(self.part),
                Event::Text(text) | Event::Paste(text) => taken.typed.push(text.clone()),
                _ => return true,
            }
            false
        });
        ui.input_mut(|input| input.events = events);
        taken
    }

    /// `None` if the key is not the view's.
    fn key(&mut self, rows: &Rows, key: Key, modifiers: Modifiers, page: usize) -> Option<()> {
        let last_side = rows.shape.sides - 1;
        let first_in_sight = self.in_sight[last_side].start;
        let Selection {
            side,
            anchor,
            cursor,
        } = self
            .selection
            .unwrap_or(Selection::of(last_side, first_in_sight..first_in_sight));
        let row = rows.row_of(side, cursor)?;
        let bytes = rows.bytes(row, side)?;
        let above = || rows.of_side(side).rev().filter(|(other, _)| *other < row);
        let below = || rows.of_side(side).filter(|(other, _)| *other > row);
        let in_column = |(_, other): (usize, Range<usize>)| {
            (other.start + cursor.saturating_sub(bytes.start)).min(other.end - 1)
        };
        let first = rows.of_side(side).next()?.1.start;
        let last = rows.of_side(side).next_back()?.1.end - 1;
        let target = match key {
            Key::ArrowLeft if cursor > bytes.start => Some(cursor - 1),
            Key::ArrowLeft => above().next().map(|(_, bytes)| bytes.end - 1),
            Key::ArrowRight if cursor + 1 < bytes.end => Some(cursor + 1),
            Key::ArrowRight => below().next().map(|(_, bytes)| bytes.start),
            Key::ArrowUp => above().next().map(in_column),
            Key::ArrowDown => below().next().map(in_column),
            Key::PageUp => above().take(page).last().map(in_column),
            Key::PageDown => below().take(page).last().map(in_column),
            Key::Home if modifiers.command => Some(first),
            Key::End if modifiers.command => Some(last),
            Key::Home => Some(bytes.start),
            Key::End => Some(bytes.end - 1),
            Key::A if modifiers.command => {
                self.selection = Some(Selection::of(side, first..last + 1));
                return Some(());
            }
            Key::F2 => {
                let mut others = rows.shape.parts().iter().filter(|&&part| part != self.part);
                self.part = *others.next()?;
                None
            }
            _ => return None,
        };
        let cursor = target.unwrap_or(cursor);
        self.selection = Some(Selection {
            side,
            anchor: if modifiers.shift || key == Key::F2 {
                anchor
            } else {
                cursor
            },
            cursor,
        });
        self.scroll = Some(Scroll::ToCursor);
        Some(())
    }
}
