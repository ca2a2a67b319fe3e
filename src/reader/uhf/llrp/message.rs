//! LLRP's messages, and the parameters that they are made of. Numbers are big-endian.

use crate::ascii::is_printable;
use crate::reader::deframer::Framing;
use crate::reader::uhf::Cursor;

/// In bytes. A report of the most tags that are listed takes a tenth of this.
pub const MAX_MESSAGE_LEN: usize = 1 << 20;
const HEADER_LEN: usize = 10;
/// Version 1.0.1, above a message's type.
const VERSION: u16 = 1 << 10;
const KIND_MASK: u16 = VERSION - 1;

/// There is no checksum, so only what cannot start a message is ever passed over.
pub const FRAMING: Framing = Framing {
    max_len: 2 * MAX_MESSAGE_LEN,
    skip: |bytes| (!can_start(bytes)).then_some(1),
};

/// The types of messages.
pub mod kind {
    pub const GET_CAPABILITIES: u16 = 1;
    pub const GET_SETTINGS: u16 = 2;
    pub const SET_SETTINGS: u16 = 3;
    pub const CLOSE: u16 = 14;
    pub const ADD_ROSPEC: u16 = 20;
    pub const DELETE_ROSPEC: u16 = 21;
    pub const START_ROSPEC: u16 = 22;
    pub const STOP_ROSPEC: u16 = 23;
    pub const ENABLE_ROSPEC: u16 = 24;
    pub const DISABLE_ROSPEC: u16 = 25;
    pub const ADD_ACCESS_SPEC: u16 = 40;
    pub const DELETE_ACCESS_SPEC: u16 = 41;
    pub const ENABLE_ACCESS_SPEC: u16 = 42;
    pub const DISABLE_ACCESS_SPEC: u16 = 43;
    pub const REPORT: u16 = 61;
    pub const KEEP_ALIVE: u16 = 62;
    pub const EVENT: u16 = 63;
    /// It has no response.
    pub const RELEASE_REPORTS: u16 = 64;
    pub const KEEP_ALIVE_ANSWER: u16 = 72;
    /// It may stand in for any response.
    pub const ERROR: u16 = 100;

    pub const fn response_to(request: u16) -> u16 {
        if request == CLOSE { 4 } else { request + 10 }
    }
}

/// The types of parameters. Those below 128 are short: they have no length, and no children.
pub mod part {
    pub const ANTENNA_ID: u16 = 1;
    pub const SIGNAL: u16 = 6;
    pub const SEEN_COUNT: u16 = 8;
    pub const ROSPEC_ID: u16 = 9;
    pub const EPC_96: u16 = 13;
    pub const ACCESS_SPEC_ID: u16 = 16;
    pub const TIMESTAMP: u16 = 128;
    pub const DEVICE: u16 = 137;
    pub const REGULATORY: u16 = 143;
    pub const BAND: u16 = 144;
    pub const POWER_LEVEL: u16 = 145;
    pub const FREQUENCIES: u16 = 146;
    pub const HOP_TABLE: u16 = 147;
    pub const ROSPEC: u16 = 177;
    pub const BOUNDARY: u16 = 178;
    pub const START_TRIGGER: u16 = 179;
    pub const STOP_TRIGGER: u16 = 182;
    pub const ANTENNA_SPEC: u16 = 183;
    pub const ANTENNA_STOP_TRIGGER: u16 = 184;
    pub const INVENTORY_SPEC: u16 = 186;
    pub const ACCESS_SPEC: u16 = 207;
    pub const ACCESS_STOP_TRIGGER: u16 = 208;
    pub const ACCESS_COMMAND: u16 = 209;
    pub const KEEP_ALIVE_SPEC: u16 = 220;
    pub const ANTENNA_PROPERTIES: u16 = 221;
    pub const ANTENNA_SETTINGS: u16 = 222;
    pub const TRANSMITTER: u16 = 224;
    pub const HOLD_REPORTS: u16 = 226;
    pub const REPORT_SPEC: u16 = 237;
    pub const REPORT_CONTENTS: u16 = 238;
    pub const ACCESS_REPORT_SPEC: u16 = 239;
    pub const TAG_REPORT: u16 = 240;
    pub const EPC: u16 = 241;
    pub const EVENT_SPEC: u16 = 244;
    pub const EVENT_STATE: u16 = 245;
    pub const EVENT_DATA: u16 = 246;
    pub const ROSPEC_EVENT: u16 = 249;
    pub const EXCEPTION_EVENT: u16 = 252;
    pub const ANTENNA_EVENT: u16 = 255;
    pub const CONNECTION_EVENT: u16 = 256;
    pub const CLOSING_EVENT: u16 = 257;
    pub const STATUS: u16 = 287;
    pub const GEN2_INVENTORY: u16 = 330;
    pub const FILTER: u16 = 331;
    pub const FILTER_MASK: u16 = 332;
    pub const FILTER_ACTION: u16 = 334;
    pub const SINGULATION: u16 = 336;
    pub const TAG_SPEC: u16 = 338;
    pub const TARGET: u16 = 339;
    pub const READ: u16 = 341;
    pub const WRITE: u16 = 342;
    pub const LOCK: u16 = 344;
    pub const LOCK_PAYLOAD: u16 = 345;
    pub const GEN2_REPORT_CONTENTS: u16 = 348;
    pub const READ_RESULT: u16 = 349;
    pub const WRITE_RESULT: u16 = 350;
    pub const LOCK_RESULT: u16 = 352;
}

/// In place of a spec's or an antenna's number.
pub const ALL: u16 = 0;

/// One message, to a reader or from it. A response has the ID of its request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub kind: u16,
    pub id: u32,
    pub body: Vec<u8>,
}

/// A header whose length no message may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadLength(pub usize);

/// A reader of version 1.1 may answer in that.
fn can_start(bytes: &[u8]) -> bool {
    matches!(bytes.first().map(|byte| byte >> 2), Some(1 | 2))
}

impl Message {
    /// A bad length is reported as soon as the header has come.
    pub fn parse(bytes: &[u8]) -> Option<(Result<Self, BadLength>, usize)> {
        let mut header = Cursor(bytes.get(..HEADER_LEN).filter(|_| can_start(bytes))?);
        let kind = header.u16()? & KIND_MASK;
        let len = header.number(4)?;
        let id = header.u32()?;
        if !(HEADER_LEN..=MAX_MESSAGE_LEN).contains(&len) {
            return Some((Err(BadLength(len)), HEADER_LEN));
        }
        let body = bytes.get(HEADER_LEN..len)?.to_vec();
        Some((Ok(Self { kind, id, body }), len))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let len = (HEADER_LEN + self.body.len()) as u32;
        [
            &(VERSION | self.kind).to_be_bytes()[..],
            &len.to_be_bytes(),
            &self.id.to_be_bytes(),
            &self.body,
        ]
        .concat()
    }

    pub fn parameters(&self) -> Option<Parameters<'_>> {
        Cursor(&self.body).parameters()
    }

    /// What an event message tells, and `None` for any other.
    pub fn events(&self) -> Option<Parameters<'_>> {
        if self.kind != kind::EVENT {
            return None;
        }
        self.parameters()?.first(part::EVENT_DATA)?.parameters()
    }
}

/// A parameter of that type, whose fields and children are `pieces`.
pub fn parameter(kind: u16, pieces: &[&[u8]]) -> Vec<u8> {
    let body = pieces.concat();
    if kind < SHORT_MARK.into() {
        return [&[SHORT_MARK | kind as u8], &body[..]].concat();
    }
    let len = (4 + body.len()) as u16;
    [&kind.to_be_bytes()[..], &len.to_be_bytes(), &body].concat()
}

/// A field that starts with its own count of bits, words or bytes, each of `unit_bits`.
pub fn counted(bytes: &[u8], unit_bits: usize) -> Vec<u8> {
    let count = (8 * bytes.len() / unit_bits) as u16;
    [&count.to_be_bytes(), bytes].concat()
}

/// The units of [`counted`].
pub const BITS: usize = 1;
pub const BYTES: usize = 8;
pub const WORDS: usize = 16;

const SHORT_MARK: u8 = 0x80;

fn short_len(kind: u8) -> Option<usize> {
    Some(match kind {
        6 => 1,
        1 | 7 | 8 | 10..=12 | 14 | 15 | 17 | 19 | 20 => 2,
        9 | 16 | 18 => 4,
        2..=5 => 8,
        13 => 12,
        _ => return None,
    })
}

/// Parameters that follow each other, each with its type. Those that nobody asks for, a maker's own
/// among them, are never looked into.
pub struct Parameters<'a>(pub Vec<(u16, &'a [u8])>);

impl<'a> Parameters<'a> {
    pub fn all(&self, kind: u16) -> impl Iterator<Item = Cursor<'a>> {
        let of_kind = self.0.iter().filter(move |(other, _)| *other == kind);
        of_kind.map(|(_, body)| Cursor(body))
    }

    pub fn first(&self, kind: u16) -> Option<Cursor<'a>> {
        self.all(kind).next()
    }

    /// The children of the first of that type, which come after `fields_len` bytes.
    pub fn inside(&self, kind: u16, fields_len: usize) -> Option<Self> {
        let mut parameter = self.first(kind)?;
        parameter.bytes(fields_len)?;
        parameter.parameters()
    }
}

impl<'a> Cursor<'a> {
    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_be_bytes)
    }

    /// The opposite of [`counted`].
    pub fn counted(&mut self, unit_bits: usize) -> Option<&'a [u8]> {
        let count = self.number(2)?;
        self.bytes((count * unit_bits).div_ceil(8))
    }

    /// A reader's own words, as far as they are fit to show.
    pub fn text(&mut self) -> Option<String> {
        const MAX_SHOWN: usize = 120;
        let bytes = self.counted(BYTES)?.iter().copied();
        let printable = bytes.filter(|&byte| is_printable(byte));
        Some(printable.take(MAX_SHOWN).map(char::from).collect())
    }

    /// All the rest.
    pub fn parameters(mut self) -> Option<Parameters<'a>> {
        let mut all = Vec::new();
        while let Some(first) = self.byte() {
            let (kind, len) = if first & SHORT_MARK == 0 {
                let kind = u16::from_be_bytes([first, self.byte()?]) & KIND_MASK;
                (kind, self.number(2)?.checked_sub(4)?)
            } else {
                let kind = first & !SHORT_MARK;
                (kind.into(), short_len(kind)?)
            };
            all.push((kind, self.bytes(len)?));
        }
        Some(Parameters(all))
    }
}
