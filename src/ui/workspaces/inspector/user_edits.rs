//! Bytes of a passive tag's user memory that have been typed over, and not yet written.

use std::ops::Range;

use crate::ascii::is_plain;
use crate::hex::HexError;
use crate::passive::bank_map;
use crate::passive::gen2::Bank;
use crate::prose::counted;
use crate::station::inspection::{BanksView, Source};
use crate::station::passive::UserMemoryOrder;
use crate::ui::design::widgets::hex::{HexState, Selection};

const START: usize = bank_map::start_of(Bank::User);

fn user_memory(view: &BanksView) -> &[u8] {
    view.banks[Bank::User as usize].bytes().unwrap_or_default()
}

/// What has been typed, in the order of typing.
#[derive(Default)]
pub struct UserEdits {
    /// Each an offset in the tree, and its new byte.
    typed: Vec<(usize, u8)>,
    /// Where typing goes on until the cursor is moved, counted in hex digits. It can be within a
    /// byte, or after the last.
    next_digit: Option<usize>,
}

impl UserEdits {
    pub fn all(&self) -> &[(usize, u8)] {
        &self.typed
    }

    pub fn is_empty(&self) -> bool {
        self.typed.is_empty()
    }

    /// Takes the last byte back, and the cursor with it.
    pub fn undo(&mut self, hex: &mut HexState) {
        if let Some((offset, _)) = self.typed.pop() {
            hex.select(0, offset..offset + 1);
        }
        self.note_moved();
    }

    pub fn note_moved(&mut self) {
        self.next_digit = None;
    }

    /// For a new reading. Drops what was typed for another tag, and what this one now has.
    pub fn follow(&mut self, old: Option<&BanksView>, new: &BanksView) {
        let is_same_tag = old.is_some_and(|old| match old.tag.unique_tid() {
            Some(tid) => new.tag.tid.as_ref() == Some(tid),
            None => old.tag.epc == new.tag.epc,
        });
        if !is_same_tag || self.changed(new) == 0 {
            *self = Self::default();
        }
    }

    fn applied(&self, view: &BanksView) -> Vec<u8> {
        let mut bytes = user_memory(view).to_vec();
        for &(offset, byte) in &self.typed {
            if let Some(slot) = bytes.get_mut(offset - START) {
                *slot = byte;
            }
        }
        bytes
    }

    /// How many bytes would change.
    pub fn changed(&self, view: &BanksView) -> usize {
        let pairs = self.applied(view).into_iter().zip(user_memory(view));
        pairs.filter(|(new, old)| new != *old).count()
    }

    /// Without the password, which the reader's pane has.
    pub fn order(&self, view: &BanksView) -> UserMemoryOrder {
        UserMemoryOrder {
            tid: view.tag.unique_tid().cloned(),
            password: None,
            before: user_memory(view).to_vec(),
            after: self.applied(view),
        }
    }

    /// Puts all of `text` at the selection and moves on, or else says why none of it can be.
    pub fn type_in(
        &mut self,
        text: &str,
        source: &Source,
        hex: &mut HexState,
    ) -> Result<(), String> {
        let Source::Passive(view) = source else {
            return Ok(());
        };
        let room: Range<usize> = START..START + user_memory(view).len();
        let start = hex.selection.map(|selection| selection.bytes().start);
        let Some(start) = start.filter(|start| room.contains(start)) else {
            return Err("Only the bytes of the user bank can be typed over.".to_owned());
        };
        let mut digits = Vec::new();
        if hex.is_in_text() {
            if !is_plain(text) {
                return Err("Type printable ASCII here, or press F2 and type hex.".to_owned());
            }
            digits.extend(text.bytes().flat_map(|byte| [byte >> 4, byte & 0xF]));
        } else {
            for character in text
                .replace("0x", "")
                .chars()
                .filter(|c| !c.is_whitespace())
            {
                let digit = character.to_digit(16).ok_or_else(|| {
                    format!(
                        "{}, or press F2 and type text.",
                        HexError::NotADigit(character)
                    )
                })?;
                digits.push(digit as u8);
            }
        }
        let goes_on = |next: &usize| (next / 2).min(room.end - 1) == start;
        let mut first = self.next_digit.filter(goes_on).unwrap_or(2 * start);
        if hex.is_in_text() {
            first -= first % 2;
        }
        let end = first + digits.len();
        if end > 2 * room.end {
            let room = counted(room.end - first / 2, "byte");
            return Err(format!(
                "That does not fit. From here on, there is room for {room}."
            ));
        }
        let mut bytes = self.applied(view);
        for (position, digit) in (first..).zip(digits) {
            let offset = position / 2;
            let byte = &mut bytes[offset - START];
            if position.is_multiple_of(2) {
                *byte = digit << 4 | *byte & 0xF;
            } else {
                *byte = *byte & 0xF0 | digit;
                self.typed.pop();
            }
            self.typed.push((offset, *byte));
        }
        self.next_digit = Some(end);
        let cursor = (end / 2).min(room.end - 1);
        hex.selection = Some(Selection::of(0, cursor..cursor + 1));
        Ok(())
    }
}
