//! Chafon's frames. A request is `len address command data crc`, and a reply has a status after
//! `command`.

use crc::{CRC_16_MCRF4XX, Crc};

use crate::reader::deframer::Framing;

/// The first byte counts the others.
pub const FRAMING: Framing = Framing::checksummed(1 + 255);

/// Every reader answers to it, with its own address.
pub const ANY_ADDRESS: u8 = 0xFF;

pub const INVENTORY: u8 = 0x01;
pub const READ: u8 = 0x02;
pub const WRITE: u8 = 0x03;
pub const WRITE_EPC: u8 = 0x04;
pub const LOCK: u8 = 0x06;
pub const IDENTIFY: u8 = 0x21;
pub const SET_REGION: u8 = 0x22;
pub const SET_SCAN_TIME: u8 = 0x25;
pub const SET_POWER: u8 = 0x2F;
pub const SET_WORK_MODE: u8 = 0x35;
pub const GET_WORK_MODE: u8 = 0x36;
/// A tag that a reader in scan mode reports unasked.
pub const STREAMED: u8 = 0xEE;

/// In place of an EPC's length, on the 288: a mask follows the password.
pub const BY_MASK: u8 = 0xFF;

/// The status codes of a Chafon reader's replies.
pub mod status {
    pub const OK: u8 = 0x00;
    pub const INVENTORY_DONE: u8 = 0x01;
    pub const MORE_FOLLOW: u8 = 0x03;
    pub const MEMORY_FULL: u8 = 0x04;
    pub const WRONG_PASSWORD: u8 = 0x05;
    /// The setting holds until the reader is switched off.
    pub const NOT_SAVED: u8 = 0x13;
    pub const STATISTICS: u8 = 0x26;
    pub const ANTENNA_FAULT: u8 = 0xF8;
    pub const FAILED: u8 = 0xF9;
    pub const POOR_LINK: u8 = 0xFA;
    pub const NO_TAG: u8 = 0xFB;
    /// The tag's own code follows.
    pub const TAG_ERROR: u8 = 0xFC;
    pub const WRONG_LENGTH: u8 = 0xFD;
    /// Or a bad CRC. It comes with command 0.
    pub const UNKNOWN_COMMAND: u8 = 0xFE;
    pub const BAD_PARAMETER: u8 = 0xFF;
}

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MCRF4XX);

fn framed(head: &[u8], data: &[u8]) -> Vec<u8> {
    let body = [&[(head.len() + data.len() + 2) as u8], head, data].concat();
    [&body[..], &CRC.checksum(&body).to_le_bytes()].concat()
}

/// What stands between the length and the CRC, and the frame's length.
pub fn unframed(bytes: &[u8]) -> Option<(&[u8], usize)> {
    let len = 1 + usize::from(*bytes.first()?);
    let (body, crc) = bytes.get(..len)?.split_last_chunk()?;
    (CRC.checksum(body) == u16::from_le_bytes(*crc)).then_some((body.get(1..)?, len))
}

pub fn request(address: u8, command: u8, data: &[u8]) -> Vec<u8> {
    framed(&[address, command], data)
}

/// A frame from a Chafon reader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChafonReply {
    pub address: u8,
    pub command: u8,
    pub status: u8,
    pub data: Vec<u8>,
}

impl ChafonReply {
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let (&[address, command, status, ref data @ ..], len) = unframed(bytes)? else {
            return None;
        };
        Some((
            Self {
                address,
                command,
                status,
                data: data.to_vec(),
            },
            len,
        ))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        framed(&[self.address, self.command, self.status], &self.data)
    }
}
