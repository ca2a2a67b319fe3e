//! An M100 or an R200.

use strum::VariantArray;

use super::Gen2Tag;
use super::field::{Mask, SimulatedField, take_bank};
use crate::passive::gen2::{Bank, Password, WORD};
use crate::reader::deframer::Deframer;
use crate::reader::uhf::m100::frame::{self, Dialect};
use crate::reader::uhf::{Cursor, MAX_WORDS, TagFault};
use crate::simulator::{Device, PassiveModel};

pub const M100: PassiveModel = PassiveModel {
    key: "m100",
    description: "A MagicRF M100",
    build: |field| Box::new(SimulatedM100::new(field, Dialect::M100)),
};

pub const R200: PassiveModel = PassiveModel {
    key: "r200",
    description: "An R200",
    build: |field| Box::new(SimulatedM100::new(field, Dialect::R200)),
};

const ALWAYS: u8 = 0;
const NEVER: u8 = 1;
const BUT_FOR_INVENTORY: u8 = 2;

const GET_QUERY: u8 = 0x0D;
const SET_QUERY: u8 = 0x0E;
const SET_HOPPING: u8 = 0xAD;
const GET_CHANNEL: u8 = 0xAA;

/// An M100 or R200 module, with its settings and the tags before its antenna.
struct SimulatedM100 {
    field: SimulatedField,
    dialect: Dialect,
    deframer: Deframer,
    region: u8,
    power: [u8; 2],
    query: [u8; 2],
    mask: Mask,
    select_mode: u8,
    remaining_rounds: usize,
}

impl SimulatedM100 {
    fn new(field: SimulatedField, dialect: Dialect) -> Self {
        Self {
            field,
            dialect,
            deframer: Deframer::new(frame::FRAMING),
            region: 2,
            power: 2600_u16.to_be_bytes(),
            query: [0x10, 0x20],
            mask: Mask::ANY,
            select_mode: NEVER,
            remaining_rounds: 0,
        }
    }

    fn error(&self, parameters: &[u8]) -> Vec<u8> {
        self.dialect.frame(frame::REPLY, frame::ERROR, parameters)
    }

    /// The frames that answer a request; `None` if it is unknown or misshapen.
    fn execute(&mut self, command: u8, data: &mut Cursor<'_>) -> Option<Vec<u8>> {
        let mut reply = vec![0];
        match command {
            frame::IDENTIFY => {
                let which = data.byte()?;
                let hardware = format!("{} V1.00", self.dialect.make);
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
                let how = data.number(1)?;
                let first_bit = data.number(4)?;
                let [bits, _truncate] = data.array()?;
                self.mask = Mask::take(data, Bank::VARIANTS[how & 3], first_bit, bits.into())?;
                self.select_mode = BUT_FOR_INVENTORY;
            }
            frame::SELECT_MODE => self.select_mode = data.byte()?,
            frame::STOP => self.remaining_rounds = 0,
            frame::INVENTORY => return Some(self.round()),
            frame::STREAM => {
                self.remaining_rounds = data.byte().and(data.number(2))?;
                return Some(self.unsolicited());
            }
            _ => return self.on_tag(command, data),
        }
        Some(self.dialect.frame(frame::REPLY, command, &reply))
    }

    fn round(&self) -> Vec<u8> {
        let notification = |tag: &Gen2Tag| {
            self.dialect.frame(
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
        let (no_answer, base) = frame::error_codes(command)?;
        let password = Password(data.array()?);
        let (bank, first, second) = match command {
            frame::LOCK => data
                .number(3)
                .map(|payload| (Bank::Reserved, payload >> 10, payload & 0x3FF))?,
            _ => (take_bank(data)?, data.number(2)?, data.number(2)?),
        };
        if command == frame::WRITE && (second > MAX_WORDS || data.0.len() != second * WORD) {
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
                .dialect
                .frame(frame::REPLY, command, &[reached, rest].concat()),
            Err(TagFault::NoAnswer) => self.error(&[no_answer]),
            Err(TagFault::WrongPassword) => {
                self.error(&[vec![frame::WRONG_PASSWORD], reached].concat())
            }
            Err(fault) => self.error(&[vec![base | fault.code()], reached].concat()),
        })
    }
}

impl Device for SimulatedM100 {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.deframer.feed(bytes);
        let dialect = self.dialect;
        let mut answer = self.unsolicited();
        while let Some(request) = self
            .deframer
            .next(|bytes| dialect.parse(bytes))
            .map(|framed| framed.packet)
        {
            let frames = self.execute(request.command, &mut Cursor(&request.parameters));
            answer.extend(frames.unwrap_or_else(|| self.error(&[frame::BAD_COMMAND])));
        }
        answer
    }

    fn unsolicited(&mut self) -> Vec<u8> {
        const ROUNDS_AT_A_TIME: usize = 10;
        let rounds = self.remaining_rounds.min(ROUNDS_AT_A_TIME);
        self.remaining_rounds -= rounds;
        (0..rounds).flat_map(|_| self.round()).collect()
    }
}
