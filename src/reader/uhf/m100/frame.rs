//! The frames of the M100 and the R200: `start kind command len(2) parameters sum end`. Nothing is
//! escaped.

use crate::reader::deframer::Framing;

/// The length has two bytes, but no reply to what the driver asks has more than 255 parameters.
pub const FRAMING: Framing = Framing::checksummed(7 + 255);

pub const IDENTIFY: u8 = 0x03;
pub const SET_REGION: u8 = 0x07;
pub const GET_REGION: u8 = 0x08;
pub const SELECT: u8 = 0x0C;
pub const SELECT_MODE: u8 = 0x12;
pub const INVENTORY: u8 = 0x22;
pub const STREAM: u8 = 0x27;
pub const STOP: u8 = 0x28;
pub const READ: u8 = 0x39;
pub const WRITE: u8 = 0x49;
pub const LOCK: u8 = 0x82;
pub const SET_POWER: u8 = 0xB6;
pub const GET_POWER: u8 = 0xB7;
/// The command of a reply whose first parameter is an error code.
pub const ERROR: u8 = 0xFF;

pub const WRONG_PASSWORD: u8 = 0x16;
pub const BAD_COMMAND: u8 = 0x17;

/// For a command that talks to tags: the code for "no answer", and the one to which the tag's own
/// is added.
pub const fn error_codes(command: u8) -> Option<(u8, u8)> {
    match command {
        INVENTORY => Some((0x15, 0)),
        READ => Some((0x09, 0xA0)),
        WRITE => Some((0x10, 0xB0)),
        LOCK => Some((0x13, 0xC0)),
        _ => None,
    }
}

pub const REQUEST: u8 = 0;
pub const REPLY: u8 = 1;
pub const NOTIFICATION: u8 = 2;

/// The first and last byte of a frame, in which alone the two makes differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub make: &'static str,
    start: u8,
    end: u8,
}

/// What a frame to or from an M100 or R200 says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct M100Message {
    pub kind: u8,
    pub command: u8,
    pub parameters: Vec<u8>,
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

impl Dialect {
    pub const M100: Self = Self {
        make: "M100",
        start: 0xBB,
        end: 0x7E,
    };
    pub const R200: Self = Self {
        make: "R200",
        start: 0xAA,
        end: 0xDD,
    };

    pub fn frame(self, kind: u8, command: u8, parameters: &[u8]) -> Vec<u8> {
        let body = [
            &[kind, command],
            &(parameters.len() as u16).to_be_bytes(),
            parameters,
        ]
        .concat();
        [&[self.start], &body[..], &[sum(&body), self.end]].concat()
    }

    pub fn request(self, command: u8, parameters: &[u8]) -> Vec<u8> {
        self.frame(REQUEST, command, parameters)
    }

    pub fn parse(self, bytes: &[u8]) -> Option<(M100Message, usize)> {
        let [start, kind, command, high, low, ..] = *bytes else {
            return None;
        };
        let end = 5 + usize::from(u16::from_be_bytes([high, low]));
        let is_intact =
            start == self.start && bytes.get(end..end + 2)? == [sum(&bytes[1..end]), self.end];
        if !is_intact {
            return None;
        }
        let message = M100Message {
            kind,
            command,
            parameters: bytes[5..end].to_vec(),
        };
        Some((message, end + 2))
    }

    pub fn parse_reply(self, bytes: &[u8]) -> Option<(M100Message, usize)> {
        self.parse(bytes)
            .filter(|(message, _)| matches!(message.kind, REPLY | NOTIFICATION))
    }
}
