//! A Chafon UHFReader18, UHFReader288 or CF-RU5102.

use std::ops::RangeInclusive;

use strum::VariantArray;

use super::Gen2Tag;
use super::field::{Mask, SimulatedField, take_bank};
use crate::passive::gen2::{Bank, Password, WORD};
use crate::reader::deframer::Deframer;
use crate::reader::uhf::chafon::frame::{self, ChafonReply, status};
use crate::reader::uhf::{Cursor, TagFault};
use crate::simulator::{Device, PassiveModel};

pub const READER_18: PassiveModel = PassiveModel {
    key: "chafon",
    description: "A Chafon UHFReader18",
    build: |field| Box::new(SimulatedChafon::reader_18(field)),
};

pub const READER_288: PassiveModel = PassiveModel {
    key: "chafon-288",
    description: "A Chafon UHFReader288",
    build: |field| Box::new(SimulatedChafon::reader_288(field)),
};

pub const RU5102: PassiveModel = PassiveModel {
    key: "chafon-ru5102",
    description: "A Chafon CF-RU5102 that takes only 20 to 30 dBm",
    build: |field| Box::new(SimulatedChafon::ru5102(field)),
};

const ADDRESS: u8 = 0;

/// A UHFReader18 or UHFReader288, with its settings and the tags before its antenna.
struct SimulatedChafon {
    field: SimulatedField,
    deframer: Deframer,
    /// The type that it gives when it is asked who it is.
    kind: u8,
    is_288: bool,
    powers: RangeInclusive<u8>,
    /// What it answers to a power that it takes.
    power_status: u8,
    channels: [u8; 2],
    dbm: u8,
    scan_time: u8,
    /// Unless the first byte is zero, it streams tags and does not execute tag commands.
    work_mode: [u8; 6],
}

fn reply(command: u8, status: u8, data: Vec<u8>) -> Vec<u8> {
    ChafonReply {
        address: ADDRESS,
        command,
        status,
        data,
    }
    .to_bytes()
}

fn take_mask(data: &mut Cursor<'_>) -> Option<Mask> {
    let bank = take_bank(data)?;
    let first_bit = data.number(2)?;
    let bits = data.number(1)?;
    Mask::take(data, bank, first_bit, bits)
}

impl SimulatedChafon {
    fn reader_18(field: SimulatedField) -> Self {
        Self {
            field,
            deframer: Deframer::new(frame::FRAMING),
            kind: 0x09,
            is_288: false,
            powers: 0..=30,
            power_status: status::OK,
            channels: [0x31, 0x80],
            dbm: 26,
            scan_time: 10,
            work_mode: [0, 2, 4, 2, 6, 0],
        }
    }

    fn reader_288(field: SimulatedField) -> Self {
        Self {
            kind: 0x0C,
            is_288: true,
            ..Self::reader_18(field)
        }
    }

    /// It does not know its power at first, and cannot save a new one.
    fn ru5102(field: SimulatedField) -> Self {
        Self {
            kind: 0x08,
            powers: 20..=30,
            power_status: status::NOT_SAVED,
            dbm: 0,
            ..Self::reader_18(field)
        }
    }

    /// The frames that answer a request; `None` if its length is wrong.
    fn execute(&mut self, command: u8, data: &mut Cursor<'_>) -> Option<Vec<u8>> {
        let mut answer = Vec::new();
        match command {
            frame::IDENTIFY => {
                answer = [
                    &[2, 36, self.kind, 2],
                    &self.channels[..],
                    &[self.dbm, self.scan_time],
                ]
                .concat();
                answer.extend(if self.is_288 { &[1, 0, 0, 0][..] } else { &[] });
            }
            frame::SET_REGION => self.channels = data.array()?,
            frame::SET_POWER => {
                let dbm = data.byte()?;
                if !self.powers.contains(&dbm) {
                    return Some(reply(command, status::BAD_PARAMETER, answer));
                }
                self.dbm = dbm;
                return Some(reply(command, self.power_status, answer));
            }
            frame::SET_SCAN_TIME => self.scan_time = data.byte()?,
            frame::GET_WORK_MODE if !self.is_288 => {
                answer = [&[0, 0x1E, 0x0A, 0x0F], &self.work_mode[..], &[0, 0]].concat()
            }
            frame::SET_WORK_MODE if !self.is_288 => self.work_mode = data.array()?,
            frame::INVENTORY..=frame::LOCK if self.work_mode[0] != 0 => return Some(Vec::new()),
            frame::INVENTORY => return self.inventory(data),
            frame::READ | frame::WRITE | frame::WRITE_EPC | frame::LOCK => {
                return self.on_tag(command, data);
            }
            _ => return Some(reply(0, status::UNKNOWN_COMMAND, Vec::new())),
        }
        Some(reply(command, status::OK, answer))
    }

    fn inventory(&self, data: &mut Cursor<'_>) -> Option<Vec<u8>> {
        const TAGS_IN_A_FRAME: usize = 3;
        let mut mask = Mask::ANY;
        if self.is_288 {
            let _q_and_session = data.bytes(data.0.len().min(2));
            mask = if data.0.len() > 3 {
                take_mask(data)?
            } else {
                mask
            };
        }
        // Two bytes ask for TIDs, and three more give the target, the antenna and the time.
        let tid = if data.0.len() % 3 == 2 {
            Some((data.number(1)?, data.number(1)?))
        } else {
            None
        };
        let mut records: Vec<(Vec<u8>, u8)> = Vec::new();
        for tag in self.field.fitting(&mask) {
            let bytes = tid.map_or(Ok(tag.epc().to_vec()), |(word, words)| {
                tag.read(Password::NONE, Bank::Tid, word, words)
            });
            let bytes = bytes
                .ok()
                .filter(|bytes| records.iter().all(|(other, _)| other != bytes));
            records.extend(bytes.map(|bytes| (bytes, tag.dbm.cast_unsigned() - 0x80)));
        }
        let frame = |status, records: &[(Vec<u8>, u8)]| {
            let mut data = [1, records.len() as u8][usize::from(!self.is_288)..].to_vec();
            for (bytes, level) in records {
                data.extend(
                    [
                        &[bytes.len() as u8],
                        &bytes[..],
                        &[*level][usize::from(!self.is_288)..],
                    ]
                    .concat(),
                );
            }
            reply(frame::INVENTORY, status, data)
        };
        let mut batches: Vec<_> = records.chunks(TAGS_IN_A_FRAME).collect();
        let last = frame(status::INVENTORY_DONE, batches.pop().unwrap_or_default());
        Some(
            batches
                .into_iter()
                .flat_map(|batch| frame(status::MORE_FOLLOW, batch))
                .chain(last)
                .collect(),
        )
    }

    fn on_tag(&self, command: u8, data: &mut Cursor<'_>) -> Option<Vec<u8>> {
        let len = if matches!(command, frame::WRITE | frame::WRITE_EPC) {
            data.number(1)? * WORD
        } else {
            0
        };
        let nothing = |()| Vec::new();
        let result = if command == frame::WRITE_EPC {
            let password = Password(data.array()?);
            let epc = data.bytes(len)?;
            self.field
                .with_one(&Mask::ANY, |tag| tag.write_epc(password, epc).map(nothing))
        } else {
            let named = match data.byte()? {
                frame::BY_MASK if self.is_288 => None,
                words => Some(Mask::take(
                    data,
                    Bank::Epc,
                    Mask::EPC_BIT,
                    usize::from(words) * 16,
                )?),
            };
            let [area, place] = data.array()?.map(usize::from);
            let bytes = data.bytes(len + usize::from(command == frame::READ))?;
            let password = Password(data.array()?);
            let mask = named.or_else(|| take_mask(data))?;
            let bank = Bank::VARIANTS.get(area).copied();
            let operation = |tag: &mut Gen2Tag| match (command, bank, 8_usize.checked_sub(2 * area))
            {
                (frame::READ, Some(bank), _) => tag.read(password, bank, place, bytes[0].into()),
                (frame::WRITE, Some(bank), _) => {
                    tag.write(password, bank, place, bytes).map(nothing)
                }
                (frame::LOCK, _, Some(shift)) => tag
                    .lock(password, 0b11 << shift, (place as u16 & 3) << shift)
                    .map(nothing),
                _ => Err(TagFault::OutsideMemory),
            };
            self.field.with_one(&mask, operation)
        };
        Some(match result {
            Ok(data) => reply(command, status::OK, data),
            Err(TagFault::NoAnswer) => reply(command, status::NO_TAG, Vec::new()),
            Err(TagFault::WrongPassword) => reply(command, status::WRONG_PASSWORD, Vec::new()),
            Err(fault) => reply(command, status::TAG_ERROR, vec![fault.code()]),
        })
    }
}

impl Device for SimulatedChafon {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        let parse = |bytes: &[u8]| match frame::unframed(bytes)? {
            ([ADDRESS | frame::ANY_ADDRESS, command, data @ ..], len) => {
                Some(((*command, data.to_vec()), len))
            }
            _ => None,
        };
        self.deframer.feed(bytes);
        let mut answer = self.unsolicited();
        while let Some((command, data)) = self.deframer.next(parse).map(|framed| framed.packet) {
            let frames = self.execute(command, &mut Cursor(&data));
            answer
                .extend(frames.unwrap_or_else(|| reply(command, status::WRONG_LENGTH, Vec::new())));
        }
        answer
    }

    fn unsolicited(&mut self) -> Vec<u8> {
        let tags = if self.work_mode[0] == 0 {
            Vec::new()
        } else {
            self.field.fitting(&Mask::ANY)
        };
        tags.iter()
            .flat_map(|tag| reply(frame::STREAMED, status::OK, tag.epc().to_vec()))
            .collect()
    }
}
