//! How a request to a Mercury module names its tag, in both encodings.

use crate::passive::gen2::{Bank, Password};
use crate::reader::uhf::Cursor;
use crate::reader::uhf::mercury::frame::option;
use crate::simulator::uhf::field::Mask;

/// A tag operation's option byte, and whether a list of selects was announced before it.
#[derive(Clone, Copy)]
pub struct TagOptions {
    pub byte: u8,
    pub has_list: bool,
}

impl TagOptions {
    pub fn take(data: &mut Cursor<'_>) -> Option<Self> {
        let has_list = data.0.first() == Some(&option::SELECT_LIST);
        Some(Self {
            byte: *data.bytes(1 + usize::from(has_list))?.last()?,
            has_list,
        })
    }

    pub fn has(self, flag: u8) -> bool {
        self.byte & flag != 0
    }

    pub fn echo(self) -> Vec<u8> {
        [option::SELECT_LIST, self.byte][usize::from(!self.has_list)..].to_vec()
    }

    pub fn metadata_flags(self, data: &mut Cursor<'_>) -> Option<usize> {
        if self.has(option::METADATA) {
            data.number(2)
        } else {
            Some(0)
        }
    }

    pub fn password(self, data: &mut Cursor<'_>) -> Option<Password> {
        if self.byte & 7 == 0 {
            Some(Password::NONE)
        } else {
            data.array().map(Password)
        }
    }

    pub fn mask(self, data: &mut Cursor<'_>) -> Option<Mask> {
        let place = match self.byte & 7 {
            0 => return Some(Mask::ANY),
            1 => Some((Bank::Epc, Mask::EPC_BIT)),
            how @ 2..=4 => Some((
                [Bank::Tid, Bank::User, Bank::Epc][usize::from(how) - 2],
                data.number(4)?,
            )),
            _ => None,
        };
        let mut mask = Mask::ANY;
        if let Some((bank, first_bit)) = place {
            let bits = data.number(1 + usize::from(self.has(option::LONG_MASK)))?;
            mask = Mask {
                is_inverted: self.has(option::INVERT),
                ..Mask::take(data, bank, first_bit, bits)?
            };
        }
        data.bytes(if self.has_list {
            option::END_OF_LIST.len()
        } else {
            0
        })
        .map(|_| mask)
    }
}
