//! A ThingMagic M6e or M7e. It takes both encodings of a select.

use super::Gen2Tag;
use super::field::{Mask, SimulatedField, take_bank};
use crate::passive::gen2::{Bank, Password};
use crate::reader::deframer::Deframer;
use crate::reader::uhf::mercury::REGIONS;
use crate::reader::uhf::mercury::frame::{self, MercuryReply, option, status};
use crate::reader::uhf::{Cursor, TagFault};
use crate::simulator::{Device, PassiveModel};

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

/// In hundredths of a dBm.
const MAX_POWER: usize = 2700;

/// The data of a reply, or its error status. `None` is for a request of the wrong length.
type ReplyData = Option<Result<Vec<u8>, u16>>;

/// An M6e or M7e module, with its settings and the tags before its antenna.
struct SimulatedMercury {
    field: SimulatedField,
    deframer: Deframer,
    is_m7e: bool,
    region: u8,
    power: u16,
    has_protocol: bool,
    is_streaming: bool,
    buffer: Vec<Gen2Tag>,
}

/// A tag operation's option byte, and whether a list of selects was announced before it.
#[derive(Clone, Copy)]
struct TagOptions {
    byte: u8,
    has_list: bool,
}

impl TagOptions {
    fn take(data: &mut Cursor<'_>) -> Option<Self> {
        let has_list = data.0.first() == Some(&option::SELECT_LIST);
        Some(Self {
            byte: *data.bytes(1 + usize::from(has_list))?.last()?,
            has_list,
        })
    }

    fn has(self, flag: u8) -> bool {
        self.byte & flag != 0
    }

    fn echo(self) -> Vec<u8> {
        [option::SELECT_LIST, self.byte][usize::from(!self.has_list)..].to_vec()
    }

    fn metadata_flags(self, data: &mut Cursor<'_>) -> Option<usize> {
        if self.has(option::METADATA) {
            data.number(2)
        } else {
            Some(0)
        }
    }

    fn password(self, data: &mut Cursor<'_>) -> Option<Password> {
        if self.byte & 7 == 0 {
            Some(Password::NONE)
        } else {
            data.array().map(Password)
        }
    }

    fn mask(self, data: &mut Cursor<'_>) -> Option<Mask> {
        let place = match self.byte & 7 {
            0 => return Some(Mask::ANY),
            1 => Some((Bank::Epc, Mask::EPC_BIT)),
            how @ 2..=4 => Some((
                [Bank::Tid, Bank::User, Bank::Epc][usize::from(how) - 2],
                data.number(4)?,
            )),
            _ => None,
        };
        let mut mask = Mask::ANY;
        if let Some((bank, first_bit)) = place {
            let bits = data.number(1 + usize::from(self.has(option::LONG_MASK)))?;
            mask = Mask {
                is_inverted: self.has(option::INVERT),
                ..Mask::take(data, bank, first_bit, bits)?
            };
        }
        data.bytes(if self.has_list {
            option::END_OF_LIST.len()
        } else {
            0
        })
        .map(|_| mask)
    }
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
            is_m7e: false,
            region: 1,
            power: 2000,
            has_protocol: false,
            is_streaming: false,
            buffer: Vec::new(),
        }
    }

    fn m7e(field: SimulatedField) -> Self {
        Self {
            is_m7e: true,
            ..Self::m6e(field)
        }
    }

    fn execute(&mut self, opcode: u8, data: &mut Cursor<'_>) -> ReplyData {
        let model = if self.is_m7e { 0x38 } else { 0x18 };
        Some(Ok(match opcode {
            frame::VERSION | frame::START_FIRMWARE => {
                vec![
                    0x14, 0x12, 8, 0, model, 0, 0, 2, 0x20, 0x22, 8, 4, 1, 9, 1, 0, 0, 0, 0, 0x10,
                ]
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
            let [high, low, _, _] = data.array()?;
            options.metadata_flags(data)?;
            options.password(data)?;
            reply = [options.echo(), vec![high, low]].concat();
            mask = options.mask(data)?;
            count_len = if low & LONG_COUNT == 0 { 1 } else { 4 };
        }
        for tag in self.field.fitting(&mask) {
            if self.buffer.iter().all(|other| other.epc() != tag.epc()) {
                self.buffer.push(tag);
            }
        }
        reply.extend(&(self.buffer.len() as u32).to_be_bytes()[4 - count_len..]);
        Some(if self.buffer.is_empty() {
            Err(status::NO_TAG)
        } else {
            Ok(reply)
        })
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
            frame::READ if self.is_m7e && !options.has(option::METADATA) => return None,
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
                answer.extend(
                    MercuryReply {
                        opcode,
                        status,
                        data: result.unwrap_or_default(),
                    }
                    .to_bytes(),
                );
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
            MercuryReply {
                opcode: frame::INVENTORY,
                status: status::OK,
                data,
            }
            .to_bytes()
        };
        if self.is_streaming {
            self.field
                .fitting(&Mask::ANY)
                .iter()
                .flat_map(report)
                .collect()
        } else {
            Vec::new()
        }
    }
}
