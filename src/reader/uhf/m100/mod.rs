//! The driver for MagicRF's M100 and for the R200, which differ only in their framing bytes.

pub mod frame;

use std::time::Duration;

use super::exchange::{ATTEMPTS, SILENCE, UhfRequest, with_retries};
use super::survey::MAX_TAGS;
use super::{Access, Cursor, Gen2Reader, Lock, ReaderModel, Region, Select, Sighting, Signal};
use super::{Attachment, TagFault, UhfError, UhfProtocol, UhfResult, unless_refused};
use crate::ascii::is_printable;
use crate::passive::gen2::{Bank, Pc, Tid, WORD};
use crate::reader::channel::Channel;
use frame::{Dialect, M100Message};

pub const M100_PROTOCOL: UhfProtocol = UhfProtocol {
    key: "m100",
    name: Dialect::M100.make,
    short_name: Dialect::M100.make,
    attachment: Attachment::Serial {
        usual_baud: 115_200,
        identify_request: || Dialect::M100.request(frame::IDENTIFY, &[0]),
    },
    low_power: 18,
    framing: frame::FRAMING,
    recognise: |bytes| Dialect::M100.parse_reply(bytes).map(|(_, len)| len),
    connect: |channel| Ok(Box::new(M100Reader::connect(channel, Dialect::M100)?)),
};

pub const R200_PROTOCOL: UhfProtocol = UhfProtocol {
    key: "r200",
    name: Dialect::R200.make,
    short_name: Dialect::R200.make,
    attachment: Attachment::Serial {
        usual_baud: 115_200,
        identify_request: || Dialect::R200.request(frame::IDENTIFY, &[0]),
    },
    low_power: 18,
    framing: frame::FRAMING,
    recognise: |bytes| Dialect::R200.parse_reply(bytes).map(|(_, len)| len),
    connect: |channel| Ok(Box::new(M100Reader::connect(channel, Dialect::R200)?)),
};

/// China has two bands; the first is 900 MHz.
pub const REGIONS: [(u8, Region); 5] = [
    (1, Region::China),
    (2, Region::Us),
    (3, Region::Eu),
    (4, Region::China),
    (6, Region::Korea),
];

const AIR_TIME: Duration = Duration::from_millis(500);
/// One round can miss a tag.
const ROUNDS: usize = 3;

/// A connected M100 or R200.
pub struct M100Reader {
    channel: Channel,
    dialect: Dialect,
    model: ReaderModel,
}

fn answers(command: u8, message: &M100Message) -> bool {
    let is_another_commands = |code: u8| {
        let others = [frame::INVENTORY, frame::READ, frame::WRITE, frame::LOCK]
            .into_iter()
            .filter(|&other| other != command);
        others
            .filter_map(frame::error_codes)
            .any(|(no_answer, base)| code == no_answer || base != 0 && code & 0xF0 == base)
    };
    match (message.command, message.parameters.first()) {
        (frame::ERROR, Some(&code)) => !is_another_commands(code),
        // The manual prints the reply to the one under the command of the other.
        (frame::SELECT, _) if command == frame::SELECT_MODE => true,
        (other, _) => other == command,
    }
}

fn outcome(what: &'static str, command: u8, message: M100Message) -> UhfResult<Vec<u8>> {
    let (frame::ERROR, Some(&code)) = (message.command, message.parameters.first()) else {
        return Ok(message.parameters);
    };
    Err(match frame::error_codes(command) {
        Some((no_answer, _)) if code == no_answer => TagFault::NoAnswer.into(),
        Some((_, base)) if code & 0xF0 == base => TagFault::with_code(code & 0xF).into(),
        Some(_) if code == frame::WRONG_PASSWORD => TagFault::WrongPassword.into(),
        _ => UhfError::Refused {
            what,
            status: code.into(),
        },
    })
}

impl M100Reader {
    pub fn connect(channel: Channel, dialect: Dialect) -> UhfResult<Self> {
        let model = ReaderModel {
            name: String::new(),
            powers: 15..=26,
            sets_region: true,
            selects_by_tid: true,
            max_epc_len: Pc::MAX_EPC_LEN,
        };
        let mut driver = Self {
            channel,
            dialect,
            model,
        };
        let name = with_retries(|| {
            let stop = dialect.request(frame::STOP, &[]);
            driver.channel.tell(stop, "stop streaming")?;
            driver.call("identify", frame::IDENTIFY, &[0], 1)
        })?;
        driver.model.name = name
            .into_iter()
            .skip(1)
            .filter(|&byte| is_printable(byte))
            .map(char::from)
            .collect();
        Ok(driver)
    }

    fn call(
        &mut self,
        what: &'static str,
        command: u8,
        parameters: &[u8],
        attempts: usize,
    ) -> UhfResult<Vec<u8>> {
        let dialect = self.dialect;
        let air_time = frame::error_codes(command).map_or(Duration::ZERO, |_| AIR_TIME);
        let request = UhfRequest {
            bytes: dialect.request(command, parameters),
            what,
            air_time,
            attempts,
        };
        let parse = |bytes: &[u8]| {
            dialect
                .parse_reply(bytes)
                .filter(|(message, _)| answers(command, message))
        };
        outcome(what, command, self.channel.exchange(&request, parse)?)
    }

    /// Selects afresh each time, since a module that has slept has forgotten its select and would
    /// take any tag. Returns what follows the tag's PC and EPC in the reply.
    fn on_tag(
        &mut self,
        what: &'static str,
        command: u8,
        access: &Access,
        rest: &[u8],
    ) -> UhfResult<Vec<u8>> {
        const BEFORE_ALL_BUT_INVENTORY: u8 = 2;
        let (bank, bit, mask) = access.select.mask();
        self.call(
            "select",
            frame::SELECT,
            &[&[bank as u8, 0, 0, 0, bit, 8 * mask.len() as u8, 0], mask].concat(),
            ATTEMPTS,
        )?;
        self.call(
            "use the select",
            frame::SELECT_MODE,
            &[BEFORE_ALL_BUT_INVENTORY],
            ATTEMPTS,
        )?;
        let reply = self.call(what, command, &[&access.password.0, rest].concat(), 1)?;
        let mut reply = Cursor(&reply);
        let reached = reply
            .number(1)
            .and_then(|len| reply.bytes(len))
            .ok_or(UhfError::Garbled)?;
        match &access.select {
            Select::Epc(epc) if command == frame::READ && !reached.ends_with(epc) => {
                Err(UhfError::Garbled)
            }
            _ => Ok(reply.0.to_vec()),
        }
    }

    /// Each tag answers once, so twins show. No frame marks the end, so silence must.
    fn round(&mut self) -> UhfResult<Vec<Sighting>> {
        let dialect = self.dialect;
        let parse = |bytes: &[u8]| {
            dialect
                .parse_reply(bytes)
                .filter(|(message, _)| answers(frame::INVENTORY, message))
        };
        self.channel
            .ask(dialect.request(frame::INVENTORY, &[]), "look for tags")?;
        let mut next = Some(
            self.channel
                .receive(self.channel.timeout(AIR_TIME), parse)?
                .ok_or(UhfError::Silent)?,
        );
        let mut sightings = Vec::new();
        while let Some(message) = next.filter(|_| sightings.len() < MAX_TAGS) {
            match outcome("look for tags", frame::INVENTORY, message).as_deref() {
                Ok([dbm, tag @ ..]) => sightings.extend(Sighting::from_air(
                    tag,
                    Some(Signal::Dbm(dbm.cast_signed())),
                )),
                Ok([]) | Err(UhfError::Tag(_)) => break,
                Err(error) => return Err(error.clone()),
            }
            next = self.channel.receive(SILENCE, parse)?;
        }
        Ok(sightings)
    }
}

impl Gen2Reader for M100Reader {
    fn model(&self) -> &ReaderModel {
        &self.model
    }

    fn region(&mut self) -> UhfResult<Option<String>> {
        let reply = self.call("give its region", frame::GET_REGION, &[], ATTEMPTS);
        Ok(unless_refused(reply)?
            .unwrap_or_default()
            .first()
            .filter(|code| **code != 0)
            .map(|&code| Region::name_in(&REGIONS, code)))
    }

    fn set_region(&mut self, region: Region) -> UhfResult<()> {
        let code = region
            .codes_in(&REGIONS)
            .next()
            .ok_or(UhfError::NoSuchRegion {
                make: self.dialect.make,
                region,
            })?;
        self.call("set the region", frame::SET_REGION, &[code], ATTEMPTS)?;
        Ok(())
    }

    fn power(&mut self) -> UhfResult<Option<u8>> {
        let hundredths = self.call("give its power", frame::GET_POWER, &[], ATTEMPTS)?;
        let dbm = Cursor(&hundredths).number(2).map(|power| power / 100);
        Ok(dbm.and_then(|dbm| dbm.try_into().ok()))
    }

    fn set_power(&mut self, dbm: u8) -> UhfResult<()> {
        self.call(
            "set the power",
            frame::SET_POWER,
            &(100 * u16::from(dbm)).to_be_bytes(),
            ATTEMPTS,
        )?;
        Ok(())
    }

    fn inventory(&mut self) -> UhfResult<Vec<Sighting>> {
        let mut all: Vec<Sighting> = Vec::new();
        for _ in 0..ROUNDS {
            let round = with_retries(|| self.round())?;
            let count = |sightings: &[Sighting], epc: &[u8]| {
                sightings.iter().filter(|other| other.epc == epc).count()
            };
            for sighting in &round {
                if count(&all, &sighting.epc) < count(&round, &sighting.epc) {
                    all.push(sighting.clone());
                }
            }
        }
        Ok(all)
    }

    fn more_tids(&mut self, _known: &Tid) -> UhfResult<Vec<Tid>> {
        Ok(Vec::new())
    }

    fn read(&mut self, access: &Access, bank: Bank, word: u8, words: u8) -> UhfResult<Vec<u8>> {
        with_retries(|| {
            let bytes = self.on_tag(
                "read",
                frame::READ,
                access,
                &[bank as u8, 0, word, 0, words],
            )?;
            if bytes.len() == usize::from(words) * WORD {
                Ok(bytes)
            } else {
                Err(UhfError::Garbled)
            }
        })
    }

    fn write(&mut self, access: &Access, bank: Bank, word: u8, bytes: &[u8]) -> UhfResult<()> {
        let place = [bank as u8, 0, word, 0, (bytes.len() / WORD) as u8];
        self.on_tag("write", frame::WRITE, access, &[&place, bytes].concat())?;
        Ok(())
    }

    fn lock(&mut self, access: &Access, lock: Lock) -> UhfResult<()> {
        let [mask, action] = lock.mask_and_action().map(u32::from);
        let payload = mask << 10 | action;
        with_retries(|| self.on_tag("lock", frame::LOCK, access, &payload.to_be_bytes()[1..]))?;
        Ok(())
    }
}
