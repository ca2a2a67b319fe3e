//! Taking a frame's length and checksum off, and putting right ones on again.

use crc::{CRC_16_XMODEM, Crc};

use crate::reader::identec::frame::IdentecFrame;
use crate::reader::tagwright::packet::{MAX_PACKET_LEN, ReplyPacket, RequestPacket};
use crate::reader::uhf::chafon::frame as chafon;
use crate::reader::uhf::llrp::message::Message;
use crate::reader::uhf::m100::frame::Dialect;
use crate::reader::uhf::mercury::frame::{self as mercury, MercuryReply};

/// What a frame holds, and how many bytes the frame takes.
type Opened = Option<(Vec<u8>, usize)>;

/// The frames that go one way.
#[derive(Clone, Copy)]
pub struct Envelope {
    pub open: fn(&[u8]) -> Opened,
    /// `None` for contents that no frame can have.
    pub close: fn(&[u8]) -> Option<Vec<u8>>,
}

/// The frames of one protocol.
#[derive(Clone, Copy)]
pub struct Envelopes {
    pub request: Envelope,
    pub reply: Envelope,
    /// Whether the contents are LLRP's parameters, which have lengths of their own.
    pub has_parameters: bool,
}

const fn both_ways(envelope: Envelope) -> Envelopes {
    Envelopes {
        request: envelope,
        reply: envelope,
        has_parameters: false,
    }
}

fn at_most(bytes: &[u8], len: usize) -> &[u8] {
    &bytes[..bytes.len().min(len)]
}

pub const IDENTEC: Envelopes = both_ways(Envelope {
    open: |bytes| {
        let (frame, len) = IdentecFrame::parse(bytes)?;
        Some(([vec![frame.command], frame.data].concat(), len))
    },
    close: |contents| {
        let (&command, data) = contents.split_first()?;
        let data = data.to_vec();
        Some(IdentecFrame { command, data }.to_bytes())
    },
});

pub const LLRP: Envelopes = Envelopes {
    has_parameters: true,
    ..both_ways(Envelope {
        open: |bytes| {
            let (message, len) = Message::parse(bytes)?;
            let Message { kind, id, body } = message.ok()?;
            Some(([&[kind as u8][..], &id.to_be_bytes(), &body].concat(), len))
        },
        close: |contents| {
            let (&[kind, id @ ..], body) = contents.split_first_chunk::<5>()?;
            let message = Message {
                kind: kind.into(),
                id: u32::from_be_bytes(id),
                body: body.to_vec(),
            };
            Some(message.to_bytes())
        },
    })
};

pub const CHAFON: Envelopes = both_ways(Envelope {
    open: |bytes| chafon::unframed(bytes).map(|(contents, len)| (contents.to_vec(), len)),
    close: |contents| {
        let (&[address, command], data) = at_most(contents, 253).split_first_chunk()?;
        Some(chafon::request(address, command, data))
    },
});

pub const MERCURY: Envelopes = Envelopes {
    request: Envelope {
        open: |bytes| {
            let ((opcode, data), len) = mercury::parse_request(bytes)?;
            Some(([vec![opcode], data].concat(), len))
        },
        close: |contents| {
            let (&opcode, data) = contents.split_first()?;
            Some(mercury::request(opcode, at_most(data, 255)))
        },
    },
    reply: Envelope {
        open: |bytes| {
            let (reply, len) = MercuryReply::parse(bytes)?;
            let contents = [
                &[reply.opcode][..],
                &reply.status.to_be_bytes(),
                &reply.data,
            ];
            Some((contents.concat(), len))
        },
        close: |contents| {
            let (&[opcode, high, low], data) = contents.split_first_chunk()?;
            let reply = MercuryReply {
                opcode,
                status: u16::from_be_bytes([high, low]),
                data: at_most(data, 255).to_vec(),
            };
            Some(reply.to_bytes())
        },
    },
    has_parameters: false,
};

pub const M100: Envelopes = both_ways(Envelope {
    open: |bytes| open_m100(Dialect::M100, bytes),
    close: |contents| close_m100(Dialect::M100, contents),
});

pub const R200: Envelopes = both_ways(Envelope {
    open: |bytes| open_m100(Dialect::R200, bytes),
    close: |contents| close_m100(Dialect::R200, contents),
});

fn open_m100(dialect: Dialect, bytes: &[u8]) -> Opened {
    let (message, len) = dialect.parse(bytes)?;
    let contents = [vec![message.command, message.kind], message.parameters];
    Some((contents.concat(), len))
}

fn close_m100(dialect: Dialect, contents: &[u8]) -> Option<Vec<u8>> {
    let (&[command, kind], parameters) = contents.split_first_chunk()?;
    Some(dialect.frame(kind, command, parameters))
}

pub const TAGWRIGHT: Envelopes = Envelopes {
    request: Envelope {
        open: |bytes| without_crc(bytes, RequestPacket::parse(bytes)?.1),
        close: |contents| with_crc(contents, 2),
    },
    reply: Envelope {
        open: |bytes| without_crc(bytes, ReplyPacket::parse(bytes)?.1),
        close: |contents| with_crc(contents, 3),
    },
    has_parameters: false,
};

fn without_crc(bytes: &[u8], len: usize) -> Opened {
    Some((bytes[..len - 2].to_vec(), len))
}

fn with_crc(contents: &[u8], length_at: usize) -> Option<Vec<u8>> {
    const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);
    let mut bytes = at_most(contents, MAX_PACKET_LEN - 2).to_vec();
    *bytes.get_mut(length_at)? = bytes.len() as u8 + 2;
    bytes.extend(CRC.checksum(&bytes).to_be_bytes());
    Some(bytes)
}
