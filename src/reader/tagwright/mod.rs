//! The driver for the project's own active-tag link: one request at a time, with timeouts and
//! bounded retries.

pub mod packet;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::channel::Channel;
use super::line::DEFAULT_BAUD;
use super::{ActiveProtocol, ActiveReader, ReaderError, RefusalCode, Tag, TagId, TagMemory};
use crate::jdtav::Address;
use packet::{MAX_PACKET_LEN, PacketCommand, ReplyPacket, RequestPacket, WINDOW_STEP};

pub const PROTOCOL: ActiveProtocol = ActiveProtocol {
    key: "tagwright",
    name: "Tagwright",
    usual_baud: DEFAULT_BAUD,
    wakes_tags: false,
    caveat: None,
    framing: packet::FRAMING,
    connect: |channel| Ok(Box::new(TagwrightReader::new(channel))),
};

const ATTEMPTS: usize = 4;
const TAG_AND_ADAPTER: Duration = Duration::from_millis(400);
const COLLECTION_WINDOW: u16 = 3;
/// For a first look for a tag whose ID is known, when it does not matter that others are missed.
const SHORT_WINDOW: u16 = 1;
/// A collection ends by then even if replies never stop.
const MAX_COLLECTION_TIME: Duration = Duration::from_secs(10);

/// A connected reader that speaks Tagwright's own link.
pub struct TagwrightReader {
    channel: Channel,
    sequence: u16,
}

impl TagwrightReader {
    pub fn new(mut channel: Channel) -> Self {
        Self {
            sequence: channel.fresh_number(),
            channel,
        }
    }

    fn send(
        &mut self,
        tag: Option<TagId>,
        command: PacketCommand,
    ) -> Result<RequestPacket, ReaderError> {
        self.sequence = self.sequence.checked_add(1).unwrap_or(1);
        let request = RequestPacket {
            tag,
            sequence: self.sequence,
            command,
        };
        self.channel.send(request.to_bytes(), &request.command)?;
        Ok(request)
    }

    /// The next reply to `request`, unless none comes within `timeout`.
    fn reply_to(
        &mut self,
        request: &RequestPacket,
        timeout: Duration,
    ) -> Result<Option<ReplyPacket>, ReaderError> {
        let answers = |(reply, _): &(ReplyPacket, usize)| {
            reply.sequence == request.sequence
                && reply.command_code == request.command.code()
                && request.tag.is_none_or(|tag| tag == reply.tag)
        };
        self.channel
            .receive(timeout, |bytes| ReplyPacket::parse(bytes).filter(answers))
    }

    /// Sends `command` until the tag answers with `len` bytes of data. Every command is safe to
    /// repeat.
    fn exchange(
        &mut self,
        tag: TagId,
        command: &PacketCommand,
        len: usize,
    ) -> Result<Vec<u8>, ReaderError> {
        let mut error = ReaderError::NoReply(tag);
        let timeout = self.channel.time_for(2 * MAX_PACKET_LEN) + TAG_AND_ADAPTER;
        for _ in 0..ATTEMPTS {
            let request = self.send(Some(tag), command.clone())?;
            match self.reply_to(&request, timeout)?.map(|reply| reply.outcome) {
                Some(Ok(data)) if data.len() == len => return Ok(data),
                Some(Err(code @ RefusalCode::FAILED)) => error = ReaderError::Refused { tag, code },
                Some(Err(code)) => return Err(ReaderError::Refused { tag, code }),
                Some(Ok(_)) | None => {}
            }
        }
        Err(error)
    }

    /// Adds the tags that answer one broadcast. It waits for them all, or their replies would
    /// collide with the next request's.
    fn collect(&mut self, tags: &mut BTreeMap<TagId, Tag>, window: u16) -> Result<(), ReaderError> {
        /// The request, and as many replies as an adapter may gather before it passes them on.
        const UNDER_WAY: usize = 64 + MAX_PACKET_LEN;
        let request = self.send(None, PacketCommand::Collect { window })?;
        let silence = self.channel.time_for(UNDER_WAY) + WINDOW_STEP * u32::from(window + 1);
        let end = Instant::now() + MAX_COLLECTION_TIME;
        while Instant::now() < end
            && let Some(reply) = self.reply_to(&request, silence)?
        {
            if let Some(size) = reply
                .outcome
                .ok()
                .and_then(|data| packet::collected_size(&data))
            {
                tags.insert(
                    reply.tag,
                    Tag {
                        id: reply.tag,
                        memory: TagMemory::Extended(size),
                        low_battery: reply.low_battery,
                    },
                );
            }
        }
        Ok(())
    }
}

impl ActiveReader for TagwrightReader {
    /// Asks until a round finds no new tag: with one reply lost, a second tag would pass for the
    /// only one.
    fn tags(&mut self, sought: Option<TagId>) -> Result<Vec<Tag>, ReaderError> {
        let mut tags = BTreeMap::new();
        for round in 0..ATTEMPTS {
            let before = tags.len();
            let window = if round == 0 && sought.is_some() {
                SHORT_WINDOW
            } else {
                COLLECTION_WINDOW
            };
            self.collect(&mut tags, window)?;
            if round > 0 && tags.len() == before || sought.is_some_and(|id| tags.contains_key(&id))
            {
                break;
            }
        }
        Ok(tags.into_values().collect())
    }

    fn read(&mut self, tag: TagId, at: Address, bytes: &mut [u8]) -> Result<(), ReaderError> {
        // The data starts with its own count.
        let data = self.exchange(
            tag,
            &PacketCommand::Read {
                at,
                count: bytes.len() as u8,
            },
            1 + bytes.len(),
        )?;
        bytes.copy_from_slice(&data[1..]);
        Ok(())
    }

    fn write(&mut self, tag: TagId, at: Address, bytes: &[u8]) -> Result<(), ReaderError> {
        self.exchange(
            tag,
            &PacketCommand::Write {
                at,
                bytes: bytes.to_vec(),
            },
            0,
        )?;
        Ok(())
    }

    fn beep(&mut self, tag: TagId, on: bool) -> Result<(), ReaderError> {
        self.exchange(tag, &PacketCommand::Beep { on }, 0)?;
        Ok(())
    }

    fn max_read_len(&self) -> usize {
        packet::MAX_READ_LEN
    }

    fn max_write_len(&self) -> usize {
        packet::MAX_WRITE_LEN
    }
}
