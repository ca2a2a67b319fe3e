//! An Identec i-PORT MCI, whose tags have one flat memory and sleep until they are woken.

use std::time::{Duration, Instant};

use super::{HostLink, SimulatedReader, SimulatedTag};
use crate::jdtav::Address;
use crate::reader::deframer::Deframer;
use crate::reader::identec::frame::{self, IdentecFrame, MAX_PIECE_LEN, WireId, block, status};
use crate::reader::uhf::Cursor;
use crate::reader::{RefusalCode, TagMemory};
use crate::simulator::ActiveModel;

pub const IDENTEC: ActiveModel = ActiveModel {
    key: "identec",
    description: "An Identec i-PORT MCI",
    build: |tags| Box::new(SimulatedReader::identec(tags)),
};

const FIRMWARE: [u8; 2] = [1, 0];
const NAME: &[u8; 20] = b"i-PORT MCI simulated";
const AWAKE_TIME: Duration = Duration::from_secs(30);
/// Of a packet on the air, this much is no part of a data block.
const PACKET_OVERHEAD: usize = 20;

impl SimulatedReader {
    /// Its tags become flat, each of its own size.
    pub fn identec(mut tags: Vec<SimulatedTag>) -> Self {
        flatten(&mut tags);
        Self {
            tags,
            link: Box::new(IdentecLink(Deframer::new(frame::FRAMING))),
        }
    }
}

fn flatten(tags: &mut [SimulatedTag]) {
    for tag in tags {
        if let TagMemory::Extended(size) = tag.tag.memory {
            *tag = tag.clone().flat(size);
        }
    }
}

/// The reader's end of its line.
struct IdentecLink(Deframer);

impl HostLink for IdentecLink {
    fn answer(&mut self, tags: &mut [SimulatedTag], bytes: &[u8]) -> Vec<u8> {
        // Some may have been brought since.
        flatten(tags);
        self.0.feed(bytes);
        let mut answer = Vec::new();
        while let Some(request) = self.0.next(IdentecFrame::parse).map(|framed| framed.packet) {
            let command = request.command | frame::REPLY;
            for data in replies(tags, &request) {
                answer.extend(IdentecFrame { command, data }.to_bytes());
            }
        }
        answer
    }
}

/// A command that is not simulated gets none.
fn replies(tags: &mut [SimulatedTag], request: &IdentecFrame) -> Vec<Vec<u8>> {
    const BAND_AND_SERIAL_NUMBER: &[u8; 14] = b"\0\0\0\x02\x00000000001";
    const BOOT_LOADER_AND_PROTOCOL: [u8; 4] = [1, 0, 1, 0];
    match request.command {
        frame::VERSION => vec![[&FIRMWARE[..], NAME].concat()],
        frame::IDENTIFY => {
            let parts = [
                &BAND_AND_SERIAL_NUMBER[..],
                &FIRMWARE,
                NAME,
                &BOOT_LOADER_AND_PROTOCOL,
            ];
            vec![parts.concat()]
        }
        frame::COLLECT => collection(tags, &request.data),
        frame::SLEEP | frame::READ..=frame::BEEP => {
            let outcome = on_tag(tags, request.command, &mut Cursor(&request.data));
            vec![match outcome.unwrap_or(Err(status::BAD_PARAMETER)) {
                Ok(data) => success(&data),
                Err(status) => vec![status, 0, 0, 0, i8::MIN.cast_unsigned()],
            }]
        }
        _ => Vec::new(),
    }
}

fn success(data: &[u8]) -> Vec<u8> {
    const DBM: i8 = -60;
    [&[status::OK, 0, 0, 0, DBM.cast_unsigned()], data].concat()
}

/// The signal reaches every tag in range.
fn wake(tags: &mut [SimulatedTag], request: Option<u8>) {
    if request == Some(frame::WAKE) {
        for tag in tags {
            tag.woken_at = Some(Instant::now());
        }
    }
}

fn is_awake(tag: &SimulatedTag) -> bool {
    tag.woken_at.is_some_and(|at| at.elapsed() < AWAKE_TIME)
}

fn collection(tags: &mut [SimulatedTag], request: &[u8]) -> Vec<Vec<u8>> {
    const EMPTY_ROUTING_CODE_AND_USER_ID: [u8; 5] = [4, 0x10, 0, 0x11, 0];
    wake(tags, request.get(2).copied());
    let sighting = |tag: &SimulatedTag| {
        let WireId(id) = tag.tag.id.into();
        success(&[&id[..], &EMPTY_ROUTING_CODE_AND_USER_ID].concat())
    };
    let end = vec![0; 12];
    let awake = tags.iter().filter(|tag| is_awake(tag));
    awake.map(sighting).chain([end]).collect()
}

/// The data of the reply, or its status. `None` is for a request that is too short.
fn on_tag(
    tags: &mut [SimulatedTag],
    command: u8,
    request: &mut Cursor<'_>,
) -> Option<Result<Vec<u8>, u8>> {
    let [_antenna, _power, wake_up] = request.array()?;
    wake(tags, Some(wake_up));
    let id = WireId(request.array()?).tag_id();
    let tag = tags
        .iter_mut()
        .find(|tag| tag.tag.id == id && is_awake(tag));
    let Some(tag) = tag else {
        // No tag answers the order to sleep, so that one never fails.
        let is_sleep = command == frame::SLEEP;
        return Some(is_sleep.then(Vec::new).ok_or(status::NO_ANSWER));
    };
    if command == frame::SLEEP {
        tag.woken_at = None;
        return Some(Ok(Vec::new()));
    }
    tag.woken_at = Some(Instant::now());
    let _tries = request.byte()?;
    let outcome = match command {
        frame::BEEP => {
            tag.is_beeping = request.byte()? != 0;
            Ok(Vec::new())
        }
        frame::DATA_BLOCK => data_block(tag, request.array()?),
        _ => {
            let [low, middle, high, count] = request.array()?;
            let at = Address::Extended(u32::from_le_bytes([low, middle, high, 0]) as usize);
            if usize::from(count) > MAX_PIECE_LEN {
                return Some(Err(status::OUT_OF_RANGE));
            } else if command == frame::READ {
                tag.read(at, count)
            } else {
                tag.write(at, request.bytes(count.into())?)
                    .map(|()| Vec::new())
            }
        }
    };
    Some(outcome.map_err(|RefusalCode(code)| status::FROM_TAG | code))
}

fn data_block(tag: &SimulatedTag, request: [u8; 4]) -> Result<Vec<u8>, RefusalCode> {
    /// An element that a host must pass over. After it, the sizes fall into two parts.
    const EXTENSION: &[u8; 22] = b"\xFF\x14Tagwright simulator.";
    let [kind, low, high, longest_packet] = request;
    let whole = match kind {
        block::CAPABILITIES => {
            let raw = (tag.size() as u32).to_be_bytes();
            [&EXTENSION[..], &[block::MEMORY_SIZES, 12], &raw, &[0; 8]].concat()
        }
        block::FAULTS => vec![block::FAULT_FLAGS, 3, 0, 0, tag.tag.low_battery.into()],
        _ => return Err(RefusalCode::BAD_ARGUMENT),
    };
    let offset = usize::from(u16::from_le_bytes([low, high]));
    let room = usize::from(longest_packet).saturating_sub(PACKET_OVERHEAD);
    let mut reply = vec![kind, whole.len() as u8, 0, low, high];
    reply.extend(whole.iter().skip(offset).take(room));
    Ok(reply)
}
