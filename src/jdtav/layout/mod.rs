//! Where everything lies on a tag.
//!
//! Each layout is one table. The encoder, the decoder, the checks, the forms and the memory map all
//! read these tables, and no address stands anywhere else.

pub mod capacity;
pub mod database;
pub mod memory;
pub mod record;
mod span;
pub mod summary;
pub mod tcmd;

use std::ops::Range;

pub use span::Span;

use crate::ascii::{is_digits, is_plain, is_printable};

use super::codes::Code;

/// How much the standard insists on a field (the note under Table 3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// M: needs a value, if only `NONE` or `N/A`.
    Essential,
    /// C: must be given when it is known.
    Conditional,
    /// O: the shipper's choice.
    Optional,
    /// S: the program fills it.
    System,
}

/// The kinds of shipment for which Table 11 gives a field its own [`Status`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Sustainment,
    UnitMove,
    Ammunition,
}

impl Usage {
    pub const COUNT: usize = Self::Ammunition as usize + 1;
}

/// How a value becomes the bytes of its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Upper case, since a handheld's search is case-sensitive (XI.E).
    Upper,
    /// Zero-filled on the left when all digits; otherwise as `Upper`.
    Number,
    /// As typed.
    Free,
}

/// One field of a tag, as a row of a layout table: where it lies and what it may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Its key in a shipment file.
    pub key: &'static str,
    /// Its name in the clerk's words.
    pub label: &'static str,
    /// An address for a summary field; the offset within the record for a record's.
    pub offset: usize,
    pub width: usize,
    sustainment: Status,
    unit_move: Status,
    ammunition: Status,
    pub style: Style,
    /// The fixed text that the tag holds just before the field.
    pub caption: &'static str,
    pub choices: &'static [Code],
    pub help: &'static str,
}

impl Field {
    pub const fn new(
        offset: usize,
        width: usize,
        status: Status,
        key: &'static str,
        label: &'static str,
    ) -> Self {
        Self {
            key,
            label,
            offset,
            width,
            sustainment: status,
            unit_move: status,
            ammunition: status,
            style: Style::Upper,
            caption: "",
            choices: &[],
            help: "",
        }
    }

    const fn by_usage(self, unit_move: Status, ammunition: Status) -> Self {
        Self {
            unit_move,
            ammunition,
            ..self
        }
    }

    const fn after(self, caption: &'static str) -> Self {
        Self { caption, ..self }
    }

    const fn number(self) -> Self {
        Self {
            style: Style::Number,
            ..self
        }
    }

    const fn free(self) -> Self {
        Self {
            style: Style::Free,
            ..self
        }
    }

    const fn choices(self, choices: &'static [Code]) -> Self {
        Self { choices, ..self }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn status(&self, usage: Usage) -> Status {
        match usage {
            Usage::Sustainment => self.sustainment,
            Usage::UnitMove => self.unit_move,
            Usage::Ammunition => self.ammunition,
        }
    }

    pub const fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.width
    }

    pub const fn caption_range(&self) -> Range<usize> {
        self.offset - self.caption.len()..self.offset
    }

    /// Fills `slot`, which is as wide as the field, with `value`.
    ///
    /// A value that the checks refuse is cut and gets `?` for what is not ASCII, so that the memory
    /// map can follow a draft. No such bytes reach a tag.
    pub fn encode(&self, value: &str, slot: &mut [u8]) {
        let value = unpadded(value);
        let zeros = match self.style {
            Style::Number if is_digits(value) => slot.len().saturating_sub(value.len()),
            _ => 0,
        };
        let (fill, rest) = slot.split_at_mut(zeros);
        fill.fill(b'0');
        rest.fill(b' ');
        if value.len() <= rest.len() && is_plain(value) {
            rest[..value.len()].copy_from_slice(value.as_bytes());
        } else {
            for (byte, character) in rest.iter_mut().zip(value.chars()) {
                *byte = u8::try_from(character)
                    .ok()
                    .filter(|&byte| is_printable(byte))
                    .unwrap_or(b'?');
            }
        }
        if self.style != Style::Free {
            rest.make_ascii_uppercase();
        }
    }
}

/// `value` less the trailing spaces that its field would give it anyway.
pub fn unpadded(value: &str) -> &str {
    // Bytes are quicker than characters, and a space is never part of one.
    let last = value.bytes().rposition(|byte| byte != b' ');
    &value[..last.map_or(0, |last| last + 1)]
}
