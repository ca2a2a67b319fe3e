//! The packets of the active-tag link, which `docs/readers.md` specifies. The driver and the
//! simulator share them.

use std::fmt;
use std::time::Duration;

use crc::{CRC_16_XMODEM, Crc};

use crate::jdtav::Address;
use crate::reader::deframer::Framing;
use crate::reader::{RefusalCode, TagId};

pub const MAX_PACKET_LEN: usize = 255;
pub const FRAMING: Framing = Framing::checksummed(MAX_PACKET_LEN);
pub const MAX_READ_LEN: usize = 239;
pub const MAX_WRITE_LEN: usize = 237;
/// The unit of a collection's window.
pub const WINDOW_STEP: Duration = Duration::from_micros(57_300);

const PROTOCOL: u8 = 0x40;
const BROADCAST: u8 = 0x04;
const ADDRESSED: u8 = 0x06;
const COLLECT: u8 = 0x1F;
const READ: u8 = 0x60;
const WRITE: u8 = 0xE0;
const BEEP: u8 = 0xE1;
const LOW_BATTERY: u16 = 1;
const REFUSED: u16 = 1 << 8;
const STANDARD_MEMORY: usize = 0x80_0000;
/// What a collection reply holds before the memory size.
const SIZE_PREFIX: [u8; 7] = [0x01, 0x00, 0x0E, 0x00, 0x00, 0x13, 0x0C];
/// Where each kind of packet has its length.
const REQUEST_LENGTH_AT: usize = 2;
const REPLY_LENGTH_AT: usize = 3;
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

/// What a request asks an active tag to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PacketCommand {
    /// Asks every tag to answer within this many [`WINDOW_STEP`]s.
    Collect {
        window: u16,
    },
    Read {
        at: Address,
        count: u8,
    },
    Write {
        at: Address,
        bytes: Vec<u8>,
    },
    Beep {
        on: bool,
    },
    /// A packet that arrived intact, but has a wrong command or wrong arguments.
    Invalid {
        code: u8,
        why: RefusalCode,
    },
}

impl PacketCommand {
    pub const fn code(&self) -> u8 {
        match self {
            Self::Collect { .. } => COLLECT,
            Self::Read { .. } => READ,
            Self::Write { .. } => WRITE,
            Self::Beep { .. } => BEEP,
            Self::Invalid { code, .. } => *code,
        }
    }

    fn arguments(&self) -> Vec<u8> {
        match self {
            Self::Collect { window } => {
                [window.to_be_bytes(), [MAX_PACKET_LEN as u8, 0x01]].concat()
            }
            Self::Read { at, count } => [&[*count][..], &address_bytes(*at)].concat(),
            Self::Write { at, bytes } => {
                [&[bytes.len() as u8][..], &address_bytes(*at), bytes].concat()
            }
            Self::Beep { on } => vec![u8::from(*on)],
            Self::Invalid { .. } => Vec::new(),
        }
    }

    fn parse(code: u8, arguments: &[u8]) -> Self {
        match (code, arguments) {
            (COLLECT, &[high, low, _, _]) => Self::Collect {
                window: u16::from_be_bytes([high, low]),
            },
            (READ, &[count, a, b, c]) if usize::from(count) <= MAX_READ_LEN => Self::Read {
                at: address([a, b, c]),
                count,
            },
            (WRITE, &[count, a, b, c, ref bytes @ ..]) if usize::from(count) == bytes.len() => {
                Self::Write {
                    at: address([a, b, c]),
                    bytes: bytes.to_vec(),
                }
            }
            (BEEP, &[on @ (0 | 1)]) => Self::Beep { on: on == 1 },
            (COLLECT | READ | WRITE | BEEP, _) => Self::Invalid {
                code,
                why: RefusalCode::BAD_ARGUMENT,
            },
            _ => Self::Invalid {
                code,
                why: RefusalCode::UNKNOWN_COMMAND,
            },
        }
    }
}

impl fmt::Display for PacketCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Collect { .. } => write!(f, "collect"),
            Self::Read { at, count } => write!(f, "read {count} at {at}"),
            Self::Write { at, bytes } => write!(f, "write {} at {at}", bytes.len()),
            Self::Beep { on } => write!(f, "beep {}", if *on { "on" } else { "off" }),
            Self::Invalid { code, .. } => write!(f, "command {code:02X}"),
        }
    }
}

fn address_bytes(address: Address) -> [u8; 3] {
    let number = match address {
        Address::Extended(offset) => offset,
        Address::Standard(offset) => STANDARD_MEMORY + offset,
    };
    let [.., a, b, c] = number.to_be_bytes();
    [a, b, c]
}

fn address([a, b, c]: [u8; 3]) -> Address {
    let number = u32::from_be_bytes([0, a, b, c]) as usize;
    number
        .checked_sub(STANDARD_MEMORY)
        .map_or(Address::Extended(number), Address::Standard)
}

/// A packet from the program to one active tag, or to all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RequestPacket {
    /// `None` addresses every tag.
    pub tag: Option<TagId>,
    pub sequence: u16,
    pub command: PacketCommand,
}

impl RequestPacket {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = match self.tag {
            Some(TagId(id)) => [&[PROTOCOL, ADDRESSED, 0][..], &id].concat(),
            None => vec![PROTOCOL, BROADCAST, 0],
        };
        bytes.extend(self.sequence.to_be_bytes());
        bytes.push(self.command.code());
        bytes.extend(self.command.arguments());
        framed(bytes, REQUEST_LENGTH_AT)
    }

    /// The request that `bytes` start with, and its length.
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let (body, len) = unframed(bytes, REQUEST_LENGTH_AT)?;
        let (tag, rest) = match body {
            [_, BROADCAST, _, rest @ ..] => (None, rest),
            [_, ADDRESSED, _, rest @ ..] => rest
                .split_first_chunk()
                .map(|(&id, rest)| (Some(TagId(id)), rest))?,
            _ => return None,
        };
        let (&[high, low, code], arguments) = rest.split_first_chunk()?;
        Some((
            Self {
                tag,
                sequence: u16::from_be_bytes([high, low]),
                command: PacketCommand::parse(code, arguments),
            },
            len,
        ))
    }
}

/// A packet from an active tag, in answer to a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReplyPacket {
    pub tag: TagId,
    pub sequence: u16,
    pub command_code: u8,
    pub low_battery: bool,
    pub outcome: Result<Vec<u8>, RefusalCode>,
}

impl ReplyPacket {
    pub fn to_bytes(&self) -> Vec<u8> {
        let (refused, data) = match &self.outcome {
            Ok(data) => (0, &data[..]),
            Err(RefusalCode(code)) => (REFUSED, std::slice::from_ref(code)),
        };
        let status = refused | if self.low_battery { LOW_BATTERY } else { 0 };
        let head = [
            &[PROTOCOL][..],
            &status.to_be_bytes(),
            &[0],
            &self.sequence.to_be_bytes(),
            &self.tag.0,
        ]
        .concat();
        framed(
            [&head[..], &[self.command_code], data].concat(),
            REPLY_LENGTH_AT,
        )
    }

    /// The reply that `bytes` start with, and its length.
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let (body, len) = unframed(bytes, REPLY_LENGTH_AT)?;
        let (&[_, status_high, status_low, _, high, low], rest) = body.split_first_chunk()?;
        let (&[id @ .., command_code], data) = rest.split_first_chunk::<7>()?;
        let status = u16::from_be_bytes([status_high, status_low]);
        let reply = Self {
            tag: TagId(id),
            sequence: u16::from_be_bytes([high, low]),
            command_code,
            low_battery: status & LOW_BATTERY != 0,
            outcome: match status & REFUSED {
                0 => Ok(data.to_vec()),
                _ => Err(RefusalCode(data.first().copied().unwrap_or_default())),
            },
        };
        Some((reply, len))
    }
}

/// The data of a tag's answer to a collection.
pub fn collection_data(size: usize) -> Vec<u8> {
    [&SIZE_PREFIX[..], &(size as u32).to_be_bytes(), &[0; 8]].concat()
}

/// The memory size in a tag's answer to a collection.
pub fn collected_size(data: &[u8]) -> Option<usize> {
    Some(u32::from_be_bytes(*data.get(SIZE_PREFIX.len()..)?.first_chunk()?) as usize)
}

/// Fills in the length and appends the CRC.
fn framed(mut bytes: Vec<u8>, length_at: usize) -> Vec<u8> {
    bytes[length_at] = u8::try_from(bytes.len() + size_of::<u16>())
        .expect("callers keep to the longest read and write");
    bytes.extend(CRC.checksum(&bytes).to_be_bytes());
    bytes
}

/// If `bytes` start with a whole packet whose CRC is right: the packet without its CRC, and its
/// length with it.
fn unframed(bytes: &[u8], length_at: usize) -> Option<(&[u8], usize)> {
    let len = usize::from(*bytes.get(length_at).filter(|_| bytes[0] == PROTOCOL)?);
    let (body, &crc) = bytes.get(..len)?.split_last_chunk()?;
    (CRC.checksum(body) == u16::from_be_bytes(crc)).then_some((body, len))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::hex::spaced as hex;
    use crate::testing::seeded;

    const TAG: TagId = TagId([0x11, 0x04, 0, 0, 0, 1]);

    // The CRCs in these tests come from Python's `binascii.crc_hqx`.
    #[test]
    fn requests_are_the_documented_bytes() {
        let cases = [
            (
                Some(TAG),
                PacketCommand::Read {
                    at: Address::Extended(1),
                    count: 16,
                },
                "40 06 12 11 04 00 00 00 01 12 34 60 10 00 00 01 1F 49",
            ),
            (
                Some(TAG),
                PacketCommand::Write {
                    at: Address::Standard(15),
                    bytes: vec![0xE0],
                },
                "40 06 13 11 04 00 00 00 01 12 34 E0 01 80 00 0F E0 7D 10",
            ),
            (
                None,
                PacketCommand::Collect { window: 3 },
                "40 04 0C 12 34 1F 00 03 FF 01 AA DA",
            ),
        ];
        for (tag, command, expected) in cases {
            let request = RequestPacket {
                tag,
                sequence: 0x1234,
                command,
            };
            let bytes = request.to_bytes();
            assert_eq!(hex(&bytes), expected);
            assert_eq!(RequestPacket::parse(&bytes), Some((request, bytes.len())));
        }
    }

    #[test]
    fn replies_are_the_documented_bytes() {
        let cases = [
            (
                false,
                COLLECT,
                Ok(collection_data(131_072)),
                "40 00 00 22 12 34 11 04 00 00 00 01 1F 01 00 0E 00 00 13 0C 00 02 00 00 00 00 00 \
                 00 00 00 00 00 1A 48",
            ),
            (
                true,
                WRITE,
                Err(RefusalCode::READ_ONLY),
                "40 01 01 10 12 34 11 04 00 00 00 01 E0 09 17 6F",
            ),
        ];
        for (low_battery, command_code, outcome, expected) in cases {
            let reply = ReplyPacket {
                tag: TAG,
                sequence: 0x1234,
                command_code,
                low_battery,
                outcome,
            };
            let bytes = reply.to_bytes();
            assert_eq!(hex(&bytes), expected);
            assert_eq!(ReplyPacket::parse(&bytes), Some((reply, bytes.len())));
        }
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn any_body_under_a_right_crc_is_parsed_or_passed_over(
            kind in 4..7_u8,
            body in vec(any::<u8>(), 1..24),
        ) {
            let bytes = [&[PROTOCOL, kind, 0][..], &body].concat();
            let request = RequestPacket::parse(&framed(bytes.clone(), REQUEST_LENGTH_AT));
            let is_request = (kind == 4 && body.len() >= 3) || (kind == 6 && body.len() >= 9);
            prop_assert_eq!(request.is_some(), is_request);
            let reply = ReplyPacket::parse(&framed(bytes, REPLY_LENGTH_AT));
            prop_assert_eq!(reply.is_some(), body.len() >= 10);
        }
    }
}
