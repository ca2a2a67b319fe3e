//! The i-PORT MCI's frames: `01`, a bus address, a command and the rest, a CRC, and `04`. Numbers
//! have their low byte first, but for the CRC and those inside a tag's data block.

use crc::{CRC_16_MODBUS, Crc};

use crate::reader::TagId;
use crate::reader::deframer::Framing;

/// Every byte of the longest reply may be escaped.
pub const FRAMING: Framing = Framing::checksummed(600);

const START: u8 = 0x01;
const END: u8 = 0x04;
const ESCAPE: u8 = 0x10;
const ESCAPED: u8 = 0x80;
const BUS_ADDRESS: u8 = 0;
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);

pub const VERSION: u8 = 0x33;
pub const IDENTIFY: u8 = 0x60;
pub const COLLECT: u8 = 0x61;
pub const SLEEP: u8 = 0x62;
pub const READ: u8 = 0x68;
pub const WRITE: u8 = 0x69;
pub const DATA_BLOCK: u8 = 0x6A;
pub const BEEP: u8 = 0x6B;
/// A reply's command is its request's with this bit.
pub const REPLY: u8 = 0x80;

pub const WAKE: u8 = 1;
pub const DO_NOT_WAKE: u8 = 2;
/// The most that the maker's program reads or writes at a time. The reader's own limit is unknown.
pub const MAX_PIECE_LEN: usize = 32;
/// What a tag command's reply has before its data: a status, three unknown bytes and the signal.
pub const REPLY_HEAD_LEN: usize = 5;

/// The first byte of a tag command's reply.
pub mod status {
    pub const OK: u8 = 0x00;
    pub const BAD_PARAMETER: u8 = 0x01;
    pub const OUT_OF_RANGE: u8 = 0x02;
    pub const DAMAGED_ANSWER: u8 = 0x03;
    pub const NO_ANSWER: u8 = 0x04;
    pub const MISSHAPEN_ANSWER: u8 = 0x05;
    /// The other bits are the tag's own code.
    pub const FROM_TAG: u8 = 0x80;
}

/// The types of a tag's data blocks, and of the elements in them.
pub mod block {
    pub const CAPABILITIES: u8 = 1;
    pub const FAULTS: u8 = 3;
    /// Raw memory, table memory and free table memory, in four bytes each.
    pub const MEMORY_SIZES: u8 = 0x13;
    /// Two counts of resets, and flags of which the lowest is for a low battery.
    pub const FAULT_FLAGS: u8 = 0x16;
}

/// A frame in either direction, without its bus address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdentecFrame {
    pub command: u8,
    pub data: Vec<u8>,
}

impl IdentecFrame {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut body = [&[BUS_ADDRESS, self.command], &self.data[..]].concat();
        body.extend(CRC.checksum(&body).to_be_bytes());
        let mut bytes = vec![START];
        for byte in body {
            if let START | END | ESCAPE = byte {
                bytes.extend([ESCAPE, byte ^ ESCAPED]);
            } else {
                bytes.push(byte);
            }
        }
        bytes.push(END);
        bytes
    }

    /// Any bus address is accepted.
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let mut rest = bytes.strip_prefix(&[START])?.iter();
        let mut unescaped = Vec::new();
        loop {
            match *rest.next()? {
                START => return None,
                END => break,
                ESCAPE => {
                    let next = rest.next().filter(|next| ![START, END].contains(next))?;
                    unescaped.push(next ^ ESCAPED);
                }
                byte => unescaped.push(byte),
            }
        }
        let (body, crc) = unescaped.split_last_chunk()?;
        let [_, command, data @ ..] = body else {
            return None;
        };
        let frame = Self {
            command: *command,
            data: data.to_vec(),
        };
        let is_sound = CRC.checksum(body) == u16::from_be_bytes(*crc);
        is_sound.then_some((frame, bytes.len() - rest.len()))
    }
}

/// A tag's maker and serial number, as the reader sends them and must get them back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WireId(pub [u8; 6]);

impl WireId {
    /// Makers' codes begin with `11`, and the maker's program leaves open which byte comes first.
    pub const fn tag_id(self) -> TagId {
        let [first, second, d, c, b, a] = self.0;
        if first == 0x11 {
            TagId([first, second, a, b, c, d])
        } else {
            TagId([second, first, a, b, c, d])
        }
    }

    /// A serial number of zero ends a collection.
    pub fn is_of_tag(self) -> bool {
        self.0[2..] != [0; 4]
    }
}

impl From<TagId> for WireId {
    fn from(TagId([high, low, a, b, c, d]): TagId) -> Self {
        Self([low, high, d, c, b, a])
    }
}
