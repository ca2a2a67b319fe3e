//! A ThingMagic M6e, M7e or Nano.

mod options;

use super::Gen2Tag;
use super::field::{Mask, SimulatedField, take_bank};
use crate::passive::gen2::Password;
use crate::reader::deframer::Deframer;
use crate::reader::uhf::mercury::REGIONS;
use crate::reader::uhf::mercury::frame::{self, MercuryReply, option, setting, status};
use crate::reader::uhf::{Cursor, TagFault};
use crate::simulator::{Device, PassiveModel};
use options::TagOptions;

pub const M6E: PassiveModel = PassiveModel {
    key: "mercury",
    description: "A ThingMagic M6e",
    build: |field| Box::new(SimulatedMercury::m6e(field)),
};

pub const M7E: PassiveModel = PassiveModel {
    key: "mercury-m7e",
    description: "A ThingMagic M7e",
    build: |field| Box::new(SimulatedMercury::m7e(field)),
};

pub const OLD_NANO: PassiveModel = PassiveModel {
    key: "mercury-nano",
    description: "A ThingMagic Nano with old firmware, left without CRCs or a read filter",
    build: |field| Box::new(SimulatedMercury::old_nano(field)),
};

const M7E_HARDWARE: u8 = 0x38;
/// How often a search reads a tag. Without the read filter, each read makes a record.
const READS_IN_A_SEARCH: usize = 12;
/// In hundredths of a dBm.
const MAX_POWER: usize = 2700;

/// The data of a reply, or its error status. `None` is for a request of the wrong length.
type ReplyData = Option<Result<Vec<u8>, u16>>;

/// A module, with its settings and the tags before its antenna.
struct SimulatedMercury {
    field: SimulatedField,
    deframer: Deframer,
    hardware: u8,
    firmware: [u8; 4],
    takes_select_list: bool,
    has_read_filter: bool,
    sends_crc: bool,
    region: u8,
    power: u16,
    has_protocol: bool,
    is_streaming: bool,
    buffer: Vec<Gen2Tag>,
    /// In records.
    buffer_room: usize,
    /// Where in the field the next search begins, so that a full buffer gets other tags each time.
    first_to_answer: usize,
}

fn metadata(tag: &Gen2Tag, flags: usize) -> Vec<u8> {
    // Read count, signal, antenna, kHz, time, phase, protocol, bits of data, pins, Q, link
    // frequency and target.
    let values = [
        1,
        u32::from(tag.dbm.cast_unsigned()),
        0x11,
        915_250,
        20,
        0,
        5,
        0,
        0,
        2,
        0,
        0,
    ];
    let fields = values
        .into_iter()
        .zip(frame::METADATA_LENS)
        .enumerate()
        .filter(|(field, _)| flags >> field & 1 == 1);
    fields
        .flat_map(|(_, (value, len))| value.to_be_bytes().into_iter().skip(4 - len))
        .collect()
}

fn record(tag: &Gen2Tag, flags: usize) -> Vec<u8> {
    let reply = tag.reply();
    [
        metadata(tag, flags),
        (8 * reply.len() as u16).to_be_bytes().to_vec(),
        reply,
    ]
    .concat()
}

fn status_of(fault: TagFault) -> u16 {
    match fault {
        TagFault::NoAnswer => status::NO_TAG,
        // What a real module says to a wrong password is not known.
        TagFault::WrongPassword => status::GENERAL_TAG_ERROR,
        _ => status::GEN2_ERROR | u16::from(fault.code()),
    }
}

impl SimulatedMercury {
    fn m6e(field: SimulatedField) -> Self {
        Self {
            field,
            deframer: Deframer::new(frame::FRAMING),
            hardware: 0x18,
            firmware: [1, 0x23, 1, 0x20],
            takes_select_list: true,
            has_read_filter: true,
            sends_crc: true,
            region: 1,
            power: 2000,
            has_protocol: false,
            is_streaming: false,
            buffer: Vec::new(),
            buffer_room: 1024,
            first_to_answer: 0,
        }
    }

    fn m7e(field: SimulatedField) -> Self {
        Self {
            hardware: M7E_HARDWARE,
            firmware: [2, 1, 6, 8],
            ..Self::m6e(field)
        }
    }

    /// As the maker's library leaves it, if that is stopped while it streams over USB.
    fn old_nano(field: SimulatedField) -> Self {
        Self {
            hardware: 0x30,
            firmware: [1, 7, 1, 2],
            takes_select_list: false,
            has_read_filter: false,
            sends_crc: false,
            buffer_room: 48,
            ..Self::m6e(field)
        }
    }

    fn framed(&self, opcode: u8, status: u16, data: Vec<u8>) -> Vec<u8> {
        let reply = MercuryReply {
            opcode,
            status,
            data,
        };
        let mut bytes = reply.to_bytes();
        if !self.sends_crc {
            bytes.truncate(bytes.len() - 2);
        }
        bytes
    }

    fn execute(&mut self, opcode: u8, data: &mut Cursor<'_>) -> ReplyData {
        Some(Ok(match opcode {
            frame::VERSION | frame::START_FIRMWARE => {
                let boot_loader = [0x14, 0x12, 8, 0];
                let hardware = [self.hardware, 0, 0, 2];
                let date = [0x20, 0x22, 8, 4];
                let protocols = [0, 0, 0, 0x10];
                [boot_loader, hardware, date, self.firmware, protocols].concat()
            }
            frame::STREAMING => {
                let [_, _, order] = data.array()?;
                self.is_streaming = order == 1;
                vec![order]
            }
            frame::GET_ANTENNAS => vec![data.byte()?, 1, 1],
            frame::GET_POWER => {
                let option = data.byte()?;
                let limits = [self.power, MAX_POWER as u16, 0].map(u16::to_be_bytes);
                [
                    &[option],
                    limits[..if option == 1 { 3 } else { 1 }].as_flattened(),
                ]
                .concat()
            }
            frame::GET_PROTOCOL => if self.has_protocol {
                frame::GEN2
            } else {
                [0; 2]
            }
            .to_vec(),
            frame::GET_REGION => vec![self.region],
            frame::INVENTORY..=frame::READ if !self.has_protocol => {
                return Some(Err(status::NO_PROTOCOL));
            }
            frame::INVENTORY..=frame::READ if self.region == 0 => {
                return Some(Err(status::BAD_REGION));
            }
            frame::INVENTORY => return self.inventory(data),
            // The index of the first record to read, and of the next to write.
            frame::FETCH_TAGS if data.0.is_empty() => {
                [[0; 2], (self.buffer.len() as u16).to_be_bytes()].concat()
            }
            frame::FETCH_TAGS => self.fetch(data.number(2)?),
            frame::WRITE_EPC | frame::WRITE | frame::LOCK | frame::READ => {
                return self.on_tag(opcode, data);
            }
            _ => return Some(self.set(opcode, data)?.map(|()| Vec::new())),
        }))
    }

    fn set(&mut self, opcode: u8, data: &mut Cursor<'_>) -> Option<Result<(), u16>> {
        const POWER_TOO_HIGH: u16 = 0x0103;
        match opcode {
            frame::CLEAR_TAGS => self.buffer.clear(),
            frame::SET_ANTENNA | frame::SET_GEN2_PARAMETER => {}
            frame::SET_OPTION => match data.array()? {
                [1, setting::READ_FILTER, is_on] => self.has_read_filter = is_on == 1,
                [1, setting::REPLY_CRC, is_on] => self.sends_crc = is_on == 1,
                _ => return Some(Err(status::BAD_PARAMETER)),
            },
            frame::SET_PROTOCOL => self.has_protocol = data.array()? == frame::GEN2,
            frame::SET_READ_POWER | frame::SET_WRITE_POWER => match data.number(2)? {
                power @ ..=MAX_POWER => self.power = power as u16,
                _ => return Some(Err(POWER_TOO_HIGH)),
            },
            frame::SET_REGION => match data.byte()? {
                code if [0, 0xFF].contains(&code)
                    || REGIONS.iter().any(|(known, _)| *known == code) =>
                {
                    self.region = code
                }
                _ => return Some(Err(status::BAD_REGION)),
            },
            _ => return Some(Err(status::BAD_OPCODE)),
        }
        Some(Ok(()))
    }

    fn inventory(&mut self, data: &mut Cursor<'_>) -> ReplyData {
        const LONG_COUNT: u8 = 0x10;
        // The oldest form gives only the time.
        let mut reply = Vec::new();
        let mut mask = Mask::ANY;
        let mut count_len = 1;
        if data.0.len() > 2 {
            let options = TagOptions::take(data)?;
            if options.has_list && !self.takes_select_list {
                return Some(Err(status::BAD_PARAMETER));
            }
            let [high, low, _, _] = data.array()?;
            options.metadata_flags(data)?;
            options.password(data)?;
            reply = [options.echo(), vec![high, low]].concat();
            mask = options.mask(data)?;
            count_len = if low & LONG_COUNT == 0 { 1 } else { 4 };
        }
        if !self.fill_buffer(&mask) {
            return Some(Err(status::BUFFER_FULL));
        }
        reply.extend(&(self.buffer.len() as u32).to_be_bytes()[4 - count_len..]);
        Some(if self.buffer.is_empty() {
            Err(status::NO_TAG)
        } else {
            Ok(reply)
        })
    }

    /// Says whether there was room for every record.
    fn fill_buffer(&mut self, mask: &Mask) -> bool {
        let tags = self.field.fitting(mask);
        let reads = if self.has_read_filter {
            tags.len()
        } else {
            tags.len() * READS_IN_A_SEARCH
        };
        let first = self.first_to_answer.checked_rem(tags.len()).unwrap_or(0);
        for (read, tag) in tags.iter().cycle().skip(first).take(reads).enumerate() {
            if self.has_read_filter && self.buffer.iter().any(|other| other.epc() == tag.epc()) {
                continue;
            }
            if self.buffer.len() == self.buffer_room {
                self.first_to_answer = first + read;
                return false;
            }
            self.buffer.push(tag.clone());
        }
        true
    }

    fn fetch(&mut self, flags: usize) -> Vec<u8> {
        const MAX_DATA_LEN: usize = 0xF8;
        let mut reply = [&(flags as u16).to_be_bytes()[..], &[0, 0]].concat();
        while let Some(tag) = self
            .buffer
            .pop_if(|tag| reply.len() + record(tag, flags).len() <= MAX_DATA_LEN)
        {
            reply.extend(record(&tag, flags));
            reply[3] += 1;
        }
        reply
    }

    fn on_tag(&self, opcode: u8, data: &mut Cursor<'_>) -> ReplyData {
        let _time = data.number(2)?;
        let options = TagOptions::take(data)?;
        let target = |data: &mut Cursor<'_>| Some((options.password(data)?, options.mask(data)?));
        let result = match opcode {
            _ if options.has_list && !self.takes_select_list => {
                return Some(Err(status::BAD_PARAMETER));
            }
            frame::READ if self.hardware == M7E_HARDWARE && !options.has(option::METADATA) => {
                return None;
            }
            frame::READ => {
                let flags = options.metadata_flags(data)?;
                let bank = take_bank(data)?;
                let word = data.number(4)?;
                let words = data.number(1)?;
                let (password, mask) = target(data)?;
                let echo = if options.has(option::METADATA) {
                    (flags as u16).to_be_bytes().to_vec()
                } else {
                    Vec::new()
                };
                self.field.with_one(&mask, |tag| {
                    Ok([
                        options.echo(),
                        echo,
                        metadata(tag, flags),
                        tag.read(password, bank, word, words)?,
                    ]
                    .concat())
                })
            }
            frame::WRITE => {
                let word = data.number(4)?;
                let bank = take_bank(data)?;
                let (password, mask) = target(data)?;
                self.field.with_one(&mask, |tag| {
                    tag.write(password, bank, word, data.0).map(|()| Vec::new())
                })
            }
            frame::WRITE_EPC => {
                data.bytes(usize::from(options.byte == 0))?;
                let (password, mask) = target(data)?;
                self.field.with_one(&mask, |tag| {
                    tag.write_epc(password, data.0).map(|()| Vec::new())
                })
            }
            _ => {
                let password = Password(data.array()?);
                let areas = data.number(2)? as u16;
                let action = data.number(2)? as u16;
                self.field.with_one(&options.mask(data)?, |tag| {
                    tag.lock(password, areas, action).map(|()| Vec::new())
                })
            }
        };
        Some(result.map_err(status_of))
    }
}

impl Device for SimulatedMercury {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.deframer.feed(bytes);
        let mut answer = self.unsolicited();
        while let Some((opcode, data)) = self
            .deframer
            .next(frame::parse_request)
            .map(|framed| framed.packet)
        {
            // A module that is streaming ignores everything else.
            if !self.is_streaming || opcode == frame::STREAMING {
                let result = self
                    .execute(opcode, &mut Cursor(&data))
                    .unwrap_or(Err(status::WRONG_LENGTH));
                let status = result.as_ref().err().copied().unwrap_or(status::OK);
                answer.extend(self.framed(opcode, status, result.unwrap_or_default()));
            }
        }
        answer
    }

    fn unsolicited(&mut self) -> Vec<u8> {
        let report = |tag: &Gen2Tag| {
            let data = [
                &[option::METADATA, 0, 0x1B, 0x01, 0xFF, 1],
                &record(tag, 0x01FF)[..],
            ]
            .concat();
            self.framed(frame::INVENTORY, status::OK, data)
        };
        if self.is_streaming {
            let tags = self.field.fitting(&Mask::ANY);
            let round: Vec<u8> = tags.iter().flat_map(report).collect();
            round.repeat(2)
        } else {
            Vec::new()
        }
    }
}
