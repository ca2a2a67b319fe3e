//! An M100 or an R200.

use super::Gen2Tag;
use super::field::{Field, Mask, take_bank};
use crate::passive::gen2::{Bank, Password, WORD};
use crate::reader::deframer::Deframer;
use crate::reader::uhf::m100::frame::{self, Framing};
use crate::reader::uhf::{Cursor, MOST_WORDS, TagFault};
use crate::simulator::Device;

const ALWAYS: u8 = 0;
const NEVER: u8 = 1;
const BUT_FOR_INVENTORY: u8 = 2;

const GET_QUERY: u8 = 0x0D;
const SET_QUERY: u8 = 0x0E;
const SET_HOPPING: u8 = 0xAD;
const GET_CHANNEL: u8 = 0xAA;

pub struct M100 {
    field: Field,
    framing: Framing,
    deframer: Deframer,
    region: u8,
    power: [u8; 2],
    query: [u8; 2],
    mask: Mask,
    select_mode: u8,
    rounds_left: usize,
}

impl M100 {
    pub fn new(field: Field, framing: Framing) -> Self {
        let (deframer, power, query) = (Deframer::default(), 2600_u16.to_be_bytes(), [0x10, 0x20]);
        Self {
            field,
            framing,
            deframer,
            region: 2,
            power,
            query,
            mask: Mask::ANY,
            select_mode: NEVER,
            rounds_left: 0,
        }
    }

    fn error(&self, parameters: &[u8]) -> Vec<u8> {
        self.framing.frame(frame::REPLY, frame::ERROR, parameters)
    }

    /// The frames that answer a request; `None` if it is unknown or misshapen.
    fn obey(&mut self, command: u8, data: &mut Cursor<'_>) -> Option<Vec<u8>> {
        let mut reply = vec![0];
        match command {
            frame::IDENTIFY => {
                let (which, hardware) = (
                    data.byte()?,
                    format!("{} V1.00", self.framing.protocol().name()),
                );
                reply = [
                    &[which],
                    [&hardware[..], "V2.3.3", "Simulated"]
                        .get(usize::from(which))?
                        .as_bytes(),
                ]
                .concat();
            }
            frame::GET_REGION => reply = vec![self.region],
            frame::GET_POWER => reply = self.power.to_vec(),
            GET_QUERY => reply = self.query.to_vec(),
            frame::SET_REGION => self.region = data.byte()?,
            frame::SET_POWER => self.power = data.array()?,
            SET_QUERY => self.query = data.array()?,
            SET_HOPPING | GET_CHANNEL => {}
            frame::SELECT => {
                let (how, first_bit, [bits, _truncate]) =
                    (data.number(1)?, data.number(4)?, data.array()?);
                self.mask = Mask::take(data, Bank::ALL[how & 3], first_bit, bits.into())?;
                self.select_mode = BUT_FOR_INVENTORY;
            }
            frame::SELECT_MODE => self.select_mode = data.byte()?,
            frame::STOP => self.rounds_left = 0,
            frame::INVENTORY => return Some(self.round()),
            frame::STREAM => {
                self.rounds_left = data.byte().and(data.number(2))?;
                return Some(self.chatter());
            }
            _ => return self.on_tag(command, data),
        }
        Some(self.framing.frame(frame::REPLY, command, &reply))
    }

    fn round(&self) -> Vec<u8> {
        let notification = |tag: &Gen2Tag| {
            self.framing.frame(
                frame::NOTIFICATION,
                frame::INVENTORY,
                &[vec![tag.dbm.cast_unsigned()], tag.reply()].concat(),
            )
        };
        match &self.field.fitting(&if self.select_mode == ALWAYS {
            self.mask.clone()
        } else {
            Mask::ANY
        })[..]
        {
            [] => frame::error_codes(frame::INVENTORY)
                .map(|(no_answer, _)| self.error(&[no_answer]))
                .unwrap_or_default(),
            tags => tags.iter().flat_map(notification).collect(),
        }
    }

    fn on_tag(&self, command: u8, data: &mut Cursor<'_>) -> Option<Vec<u8>> {
        let ((no_answer, base), password) = (frame::error_codes(command)?, Password(data.array()?));
        let (bank, first, second) = match command {
            frame::LOCK => data
                .number(3)
                .map(|payload| (Bank::Reserved, payload >> 10, payload & 0x3FF))?,
            _ => (take_bank(data)?, data.number(2)?, data.number(2)?),
        };
        if command == frame::WRITE && (second > MOST_WORDS || data.0.len() != second * WORD) {
            return None;
        }
        let mut reached = Vec::new();
        let result = self.field.with_one(
            &if self.select_mode == NEVER {
                Mask::ANY
            } else {
                self.mask.clone()
            },
            |tag| {
                reached = [&[tag.pc_and_epc().len() as u8], tag.pc_and_epc()].concat();
                match command {
                    frame::READ => tag.read(password, bank, first, second),
                    frame::WRITE => tag.write(password, bank, first, data.0).map(|()| vec![0]),
                    _ => tag
                        .lock(password, first as u16, second as u16)
                        .map(|()| vec![0]),
                }
            },
        );
        Some(match result {
            Ok(rest) => self
                .framing
                .frame(frame::REPLY, command, &[reached, rest].concat()),
            Err(TagFault::NoAnswer) => self.error(&[no_answer]),
            Err(TagFault::WrongPassword) => {
                self.error(&[vec![frame::WRONG_PASSWORD], reached].concat())
            }
            Err(fault) => self.error(&[vec![base | fault.code()], reached].concat()),
        })
    }
}

impl Device for M100 {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.deframer.feed(bytes);
        let (framing, mut answer) = (self.framing, self.chatter());
        while let Some(request) = self
            .deframer
            .next(|bytes| framing.parse(bytes))
            .map(|framed| framed.packet)
        {
            let frames = self.obey(request.command, &mut Cursor(&request.parameters));
            answer.extend(frames.unwrap_or_else(|| self.error(&[frame::BAD_COMMAND])));
        }
        answer
    }

    fn chatter(&mut self) -> Vec<u8> {
        const ROUNDS_AT_A_TIME: usize = 10;
        let rounds = self.rounds_left.min(ROUNDS_AT_A_TIME);
        self.rounds_left -= rounds;
        (0..rounds).flat_map(|_| self.round()).collect()
    }
}
