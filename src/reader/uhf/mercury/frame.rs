//! Mercury's frames. A request is `FF len op data crc`, and a reply has a two-byte status after
//! `op`.

use crate::reader::deframer::Framing;
use crate::reader::uhf::Cursor;

/// A reply has seven bytes around at most 255 of data.
pub const FRAMING: Framing = Framing::checksummed(7 + 255);

const START: u8 = 0xFF;

pub const VERSION: u8 = 0x03;
/// Also what a module sends unasked when it has started.
pub const START_FIRMWARE: u8 = 0x04;
pub const INVENTORY: u8 = 0x22;
pub const WRITE_EPC: u8 = 0x23;
pub const WRITE: u8 = 0x24;
pub const LOCK: u8 = 0x25;
pub const READ: u8 = 0x28;
pub const FETCH_TAGS: u8 = 0x29;
pub const CLEAR_TAGS: u8 = 0x2A;
pub const STREAMING: u8 = 0x2F;
pub const GET_ANTENNAS: u8 = 0x61;
pub const GET_POWER: u8 = 0x62;
pub const GET_PROTOCOL: u8 = 0x63;
pub const GET_REGION: u8 = 0x67;
pub const SET_ANTENNA: u8 = 0x91;
pub const SET_READ_POWER: u8 = 0x92;
pub const SET_PROTOCOL: u8 = 0x93;
pub const SET_WRITE_POWER: u8 = 0x94;
pub const SET_REGION: u8 = 0x97;
pub const SET_OPTION: u8 = 0x9A;
pub const SET_GEN2_PARAMETER: u8 = 0x9B;

pub const GEN2: [u8; 2] = [0x00, 0x05];

/// What [`SET_OPTION`] can switch.
pub mod setting {
    /// Repeated reads of a tag make one record.
    pub const READ_FILTER: u8 = 0x0C;
    /// Replies end in a CRC. Requests always do.
    pub const REPLY_CRC: u8 = 0x1B;
}

/// The status codes of a Mercury reader's replies.
pub mod status {
    pub const OK: u16 = 0;
    pub const WRONG_LENGTH: u16 = 0x0100;
    pub const BAD_OPCODE: u16 = 0x0101;
    pub const BAD_PARAMETER: u16 = 0x0105;
    pub const BAD_REGION: u16 = 0x010B;
    pub const NO_TAG: u16 = 0x0400;
    pub const NO_PROTOCOL: u16 = 0x0401;
    pub const BAD_ADDRESS: u16 = 0x0409;
    pub const GENERAL_TAG_ERROR: u16 = 0x040A;
    /// The low four bits are the tag's own code.
    pub const GEN2_ERROR: u16 = 0x0420;
    /// The records can still be fetched.
    pub const BUFFER_FULL: u16 = 0x0601;
}

/// The option byte of a tag operation. Its low three bits say how the tag is selected.
pub mod option {
    pub const BY_EPC: u8 = 0x01;
    pub const BY_TID: u8 = 0x02;
    pub const INVERT: u8 = 0x08;
    pub const METADATA: u8 = 0x10;
    pub const LONG_MASK: u8 = 0x20;
    /// Before the option byte, it announces a list of selects.
    pub const SELECT_LIST: u8 = 0x88;
    /// After a list's only select: target SL, action 0, no more.
    pub const END_OF_LIST: [u8; 3] = [0x04, 0, 0];
}

/// The bytes of each field of a tag's metadata, in the order of their flags.
pub const METADATA_LENS: [usize; 12] = [1, 1, 1, 3, 4, 2, 1, 2, 1, 1, 1, 1];
pub const SIGNAL_FIELD: usize = 1;
/// A count of bits, which follow it.
pub const DATA_FIELD: usize = 7;

/// No catalogued CRC: the message is shifted in at the low end, and no zeros follow it.
fn crc(bytes: &[u8]) -> [u8; 2] {
    let bits = bytes
        .iter()
        .flat_map(|byte| (0..8).rev().map(move |bit| u16::from(byte >> bit & 1)));
    bits.fold(0xFFFF_u16, |crc, bit| {
        (crc << 1 | bit) ^ if crc & 0x8000 == 0 { 0 } else { 0x1021 }
    })
    .to_be_bytes()
}

fn framed(opcode: u8, status: &[u8], data: &[u8]) -> Vec<u8> {
    let body = [&[data.len() as u8, opcode], status, data].concat();
    [&[START], &body[..], &crc(&body)].concat()
}

/// The opcode, what follows it, and the frame's length.
fn unframed(bytes: &[u8], status_len: usize) -> Option<(u8, Cursor<'_>, usize)> {
    let [START, len, opcode, ..] = *bytes else {
        return None;
    };
    let end = 3 + status_len + usize::from(len);
    if bytes.get(end..end + 2)? != crc(&bytes[1..end]) {
        return None;
    }
    Some((opcode, Cursor(&bytes[3..end]), end + 2))
}

pub fn request(opcode: u8, data: &[u8]) -> Vec<u8> {
    framed(opcode, &[], data)
}

pub fn parse_request(bytes: &[u8]) -> Option<((u8, Vec<u8>), usize)> {
    unframed(bytes, 0).map(|(opcode, data, len)| ((opcode, data.0.to_vec()), len))
}

/// The length of what only a module without CRCs sends: its version, or two frames of a stream.
pub fn len_without_crc(bytes: &[u8]) -> Option<usize> {
    const HEAD_LEN: usize = 5;
    let streamed = |bytes: &[u8]| match *bytes {
        [START, len, INVENTORY, 0 | 4, 0, ..] => Some(HEAD_LEN + usize::from(len)),
        _ => None,
    };
    let len = match *bytes {
        [START, len @ 20, VERSION, 0, 0, ..] => HEAD_LEN + usize::from(len),
        _ => {
            let first = streamed(bytes)?;
            first + streamed(bytes.get(first..)?)?
        }
    };
    (len <= bytes.len()).then_some(len)
}

/// A frame from a Mercury reader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MercuryReply {
    pub opcode: u8,
    pub status: u16,
    pub data: Vec<u8>,
}

impl MercuryReply {
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let (opcode, mut rest, len) = unframed(bytes, 2)?;
        Some((
            Self {
                opcode,
                status: u16::from_be_bytes(rest.array()?),
                data: rest.0.to_vec(),
            },
            len,
        ))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        framed(self.opcode, &self.status.to_be_bytes(), &self.data)
    }
}
