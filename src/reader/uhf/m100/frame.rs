//! The frames of the M100 and the R200: `start kind command len(2) parameters sum end`. Nothing is escaped.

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

/// For a command that talks to tags: the code for "no answer", and the one to which the tag's own is added.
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

/// The first and last byte, in which alone the two makes differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Framing(u8, u8);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub kind: u8,
    pub command: u8,
    pub parameters: Vec<u8>,
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

impl Framing {
    pub const M100: Self = Self(0xBB, 0x7E);
    pub const R200: Self = Self(0xAA, 0xDD);

    pub fn protocol(self) -> crate::reader::uhf::Protocol {
        use crate::reader::uhf::Protocol;
        if self == Self::M100 {
            Protocol::M100
        } else {
            Protocol::R200
        }
    }

    pub fn frame(self, kind: u8, command: u8, parameters: &[u8]) -> Vec<u8> {
        let body = [
            &[kind, command],
            &(parameters.len() as u16).to_be_bytes(),
            parameters,
        ]
        .concat();
        [&[self.0], &body[..], &[sum(&body), self.1]].concat()
    }

    pub fn request(self, command: u8, parameters: &[u8]) -> Vec<u8> {
        self.frame(REQUEST, command, parameters)
    }

    pub fn parse(self, bytes: &[u8]) -> Option<(Message, usize)> {
        let [start, kind, command, high, low, ..] = *bytes else {
            return None;
        };
        let end = 5 + usize::from(u16::from_be_bytes([high, low]));
        let is_sound = start == self.0 && bytes.get(end..end + 2)? == [sum(&bytes[1..end]), self.1];
        is_sound.then(|| {
            (
                Message {
                    kind,
                    command,
                    parameters: bytes[5..end].to_vec(),
                },
                end + 2,
            )
        })
    }

    pub fn parse_reply(self, bytes: &[u8]) -> Option<(Message, usize)> {
        self.parse(bytes)
            .filter(|(message, _)| matches!(message.kind, REPLY | NOTIFICATION))
    }
}
