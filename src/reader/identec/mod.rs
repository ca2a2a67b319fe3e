//! The driver for Identec's i-PORT MCI, a reader of ISO 18000-7 tags. It follows the maker's
//! demonstration program. It has no request for a tag's tables or routing code, or to delete its
//! data.

mod facts;
pub mod frame;
mod link;

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::channel::Channel;
use super::{ActiveProtocol, ActiveReader, Caveat, ReaderError, RefusalCode};
use super::{Tag, TagId};
use crate::jdtav::Address;
use frame::{IdentecFrame, REPLY_HEAD_LEN, WireId, status};
use link::Link;

pub const PROTOCOL: ActiveProtocol = ActiveProtocol {
    key: "identec",
    name: "Identec MCI",
    usual_baud: 115_200,
    wakes_tags: true,
    caveat: Some(Caveat {
        whole: "This reader puts format 2.0 in an ISO 18000-7 tag's raw memory. The DoD has asked \
                for version 2.5 on such tags since 2014, and its readers are not known to read \
                this. The driver follows the maker's demonstration program, and was never tried \
                on a reader.",
        gist: "The DoD's readers are not known to read this.",
    }),
    framing: frame::FRAMING,
    connect: |channel| Ok(Box::new(IdentecReader::connect(channel)?)),
};

const ATTEMPTS: usize = 5;
/// The first antenna at 30 dBm, as in the maker's program.
const ANTENNA_AND_POWER: [u8; 2] = [1, 30];
/// How often the reader itself tries over the air.
const AIR_TRIES: u8 = 5;
/// How long the wake-up signal takes.
const WAKE_TIME: Duration = Duration::from_secs(3);
/// A tag dozes off after 30 s without a packet.
const AWAKE_TIME: Duration = Duration::from_secs(29);
/// Addresses have three bytes.
const MAX_MEMORY_LEN: usize = 1 << 24;
/// A collection ends after so many replies, even if more are coming.
const MAX_COLLECTED: usize = 2000;

/// What the driver keeps of a tag that it has collected.
struct CollectedTag {
    wire_id: WireId,
    /// `None` once it has been put to sleep, or has not answered.
    heard_at: Option<Instant>,
    is_beeping: bool,
    /// Asked for once while it stays in range.
    facts: Option<Tag>,
}

impl CollectedTag {
    fn new(wire_id: WireId) -> Self {
        Self {
            wire_id,
            heard_at: None,
            is_beeping: false,
            facts: None,
        }
    }

    fn is_awake(&self) -> bool {
        self.heard_at.is_some_and(|at| at.elapsed() < AWAKE_TIME)
    }
}

/// A connected i-PORT MCI.
pub struct IdentecReader {
    link: Link,
    tags: BTreeMap<TagId, CollectedTag>,
    /// Those that the last look for all tags has found.
    in_range: Option<BTreeSet<TagId>>,
}

/// How long the maker's program waits for a reply, without a wake-up.
const fn timeout(command: u8) -> Duration {
    Duration::from_secs(match command {
        frame::COLLECT => 5,
        frame::BEEP => 3,
        frame::WRITE => 2,
        _ => 1,
    })
}

/// The three bytes of an address in the tag's one memory, and a count.
fn place(tag: TagId, at: Address, len: usize) -> Result<[u8; 4], ReaderError> {
    let Address::Extended(address @ ..MAX_MEMORY_LEN) = at else {
        let code = RefusalCode::OUTSIDE_MEMORY;
        return Err(ReaderError::Refused { tag, code });
    };
    let [low, middle, high, _] = (address as u32).to_le_bytes();
    Ok([low, middle, high, len as u8])
}

impl IdentecReader {
    pub fn connect(channel: Channel) -> Result<Self, ReaderError> {
        let (link, identity) = Link::open(channel)?;
        // Neither the whole name nor its place in the reply is known.
        let mut triples = identity.windows(3);
        if !triples.any(|triple| triple.eq_ignore_ascii_case(b"MCI")) {
            return Err(ReaderError::OtherModel(PROTOCOL.name));
        }
        Ok(Self {
            link,
            tags: BTreeMap::new(),
            in_range: None,
        })
    }

    fn tag(&mut self, id: TagId) -> &mut CollectedTag {
        let entry = self.tags.entry(id);
        entry.or_insert_with(|| CollectedTag::new(id.into()))
    }

    /// Sends `command` until the tag answers with data that `is_whole`. Every command is safe to
    /// repeat.
    fn call(
        &mut self,
        tag: TagId,
        command: u8,
        arguments: &[u8],
        meaning: &str,
        is_whole: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<u8>, ReaderError> {
        for _ in 0..ATTEMPTS {
            let WireId(id) = self.tag(tag).wire_id;
            let (wake, timeout) = if self.tag(tag).is_awake() {
                (frame::DO_NOT_WAKE, timeout(command))
            } else {
                (frame::WAKE, timeout(command) + WAKE_TIME)
            };
            let data = [
                &ANTENNA_AND_POWER[..],
                &[wake],
                &id,
                &[AIR_TRIES],
                arguments,
            ]
            .concat();
            let request = IdentecFrame { command, data };
            let reply = self
                .link
                .exchange(&request, meaning, timeout)?
                .unwrap_or_default();
            match reply.first().copied() {
                Some(status::OK) => {
                    self.tag(tag).heard_at = Some(Instant::now());
                    let data = reply.get(REPLY_HEAD_LEN..).unwrap_or_default();
                    if is_whole(data) {
                        return Ok(data.to_vec());
                    }
                }
                Some(status::NO_ANSWER) => self.tag(tag).heard_at = None,
                Some(status::DAMAGED_ANSWER | status::MISSHAPEN_ANSWER) | None => {}
                Some(status @ status::FROM_TAG..) => {
                    self.tag(tag).heard_at = Some(Instant::now());
                    let code = RefusalCode(status & !status::FROM_TAG);
                    return Err(ReaderError::Refused { tag, code });
                }
                Some(status) => return Err(ReaderError::BadRequest(status)),
            }
        }
        Err(ReaderError::NoReply(tag))
    }

    /// Adds the tags that answer one collection, and says whether that came to its end.
    fn collect(&mut self, found: &mut BTreeSet<TagId>) -> Result<bool, ReaderError> {
        const ONE_LOOP_WINDOW_OF_12_AND_PACKETS_OF_30: [u8; 5] = [0, 12, 0, 30, 0];
        let data = [
            &ANTENNA_AND_POWER[..],
            &[frame::WAKE],
            &ONE_LOOP_WINDOW_OF_12_AND_PACKETS_OF_30,
        ];
        let request = IdentecFrame {
            command: frame::COLLECT,
            data: data.concat(),
        };
        self.link.send(&request, "collect")?;
        let timeout = timeout(frame::COLLECT) + WAKE_TIME;
        for _ in 0..MAX_COLLECTED {
            let Some(reply) = self.link.reply(frame::COLLECT, timeout)? else {
                return Ok(false);
            };
            if let [
                status @ (status::BAD_PARAMETER | status::OUT_OF_RANGE),
                ref rest @ ..,
            ] = reply[..]
                && rest.len() < REPLY_HEAD_LEN
            {
                return Err(ReaderError::BadRequest(status));
            }
            let id = reply.get(REPLY_HEAD_LEN..).and_then(<[u8]>::first_chunk);
            let Some(wire_id) = id.copied().map(WireId).filter(|id| id.is_of_tag()) else {
                return Ok(true);
            };
            found.insert(wire_id.tag_id());
            let tag = self.tag(wire_id.tag_id());
            tag.wire_id = wire_id;
            tag.heard_at = Some(Instant::now());
        }
        self.link.give_up();
        Ok(false)
    }

    fn facts(&mut self, id: TagId) -> Result<Tag, ReaderError> {
        match self.tag(id).facts {
            Some(tag) if tag.memory.size().is_some() => Ok(tag),
            _ => {
                let tag = self.describe(id)?;
                Ok(*self.tag(id).facts.insert(tag))
            }
        }
    }
}

impl ActiveReader for IdentecReader {
    /// Asks until a round finds no new tag: with one reply lost, a second tag would pass for the
    /// only one. A round takes seconds, so the last look counts as the round before.
    fn tags(&mut self, sought: Option<TagId>) -> Result<Vec<Tag>, ReaderError> {
        let mut found = BTreeSet::new();
        let mut before = self.in_range.take();
        for _ in 0..ATTEMPTS {
            let has_ended = self.collect(&mut found)?;
            if let Some(id) = sought.filter(|id| found.contains(id)) {
                return Ok(vec![self.facts(id)?]);
            } else if has_ended && before.as_ref() == Some(&found) {
                break;
            }
            before = Some(found.clone());
        }
        self.tags.retain(|id, _| found.contains(id));
        self.in_range = before;
        found.into_iter().map(|id| self.facts(id)).collect()
    }

    fn read(&mut self, tag: TagId, at: Address, bytes: &mut [u8]) -> Result<(), ReaderError> {
        let len = bytes.len();
        // The data starts with its own count.
        let is_whole = |data: &[u8]| data.len() > len && usize::from(data[0]) == len;
        let meaning = format!("read {len} from {at}");
        let data = self.call(tag, frame::READ, &place(tag, at, len)?, &meaning, is_whole)?;
        bytes.copy_from_slice(&data[1..=len]);
        Ok(())
    }

    fn write(&mut self, tag: TagId, at: Address, bytes: &[u8]) -> Result<(), ReaderError> {
        let arguments = [&place(tag, at, bytes.len())?, bytes].concat();
        let meaning = format!("write {} at {at}", bytes.len());
        self.call(tag, frame::WRITE, &arguments, &meaning, |_| true)?;
        Ok(())
    }

    fn beep(&mut self, tag: TagId, on: bool) -> Result<(), ReaderError> {
        self.tag(tag).is_beeping = on;
        let meaning = if on { "beep" } else { "stop beeping" };
        self.call(tag, frame::BEEP, &[on.into()], meaning, |_| true)?;
        Ok(())
    }

    /// A tag does not answer this, and one that has missed it dozes off by itself.
    fn let_tags_sleep(&mut self) -> Result<(), ReaderError> {
        let is_idle = |tag: &&mut CollectedTag| tag.is_awake() && !tag.is_beeping;
        for tag in self.tags.values_mut().filter(is_idle) {
            tag.heard_at = None;
            let data = [
                &ANTENNA_AND_POWER[..],
                &[frame::DO_NOT_WAKE],
                &tag.wire_id.0,
            ]
            .concat();
            let command = frame::SLEEP;
            let request = IdentecFrame { command, data };
            self.link.exchange(&request, "sleep", timeout(command))?;
        }
        Ok(())
    }

    fn max_read_len(&self) -> usize {
        frame::MAX_PIECE_LEN
    }

    fn max_write_len(&self) -> usize {
        frame::MAX_PIECE_LEN
    }
}

impl Drop for IdentecReader {
    fn drop(&mut self) {
        // After a silence, nobody wants to wait for another.
        if self.link.is_in_step() {
            _ = self.let_tags_sleep();
        }
    }
}
