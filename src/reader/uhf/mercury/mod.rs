//! The driver for ThingMagic's M6e family and M7e. Where the protocol has two encodings, it sends
//! the vendor's own.

pub mod frame;
pub(super) mod search;

use std::time::Duration;

use super::exchange::{ATTEMPTS, UhfRequest, with_retries};
use super::{Access, Gen2Reader, Lock, ReaderModel, Region, Select, Sighting};
use super::{Attachment, TagFault, UhfError, UhfProtocol, UhfResult, unless_refused};
use crate::passive::gen2::{Bank, Pc, Tid, WORD};
use crate::reader::channel::Channel;
use frame::{MercuryReply, option, setting, status};

pub const PROTOCOL: UhfProtocol = UhfProtocol {
    key: "mercury",
    name: "ThingMagic Mercury",
    short_name: "Mercury",
    attachment: Attachment::Serial {
        usual_baud: 115_200,
        identify_request: || frame::request(frame::VERSION, &[]),
    },
    low_power: 10,
    framing: frame::FRAMING,
    recognise: |bytes| match MercuryReply::parse(bytes) {
        Some((_, len)) => Some(len),
        None => frame::len_without_crc(bytes),
    },
    connect: |channel| Ok(Box::new(MercuryReader::connect(channel)?)),
};

const M7E: u8 = 0x38;
/// The hardware's code, its name, and the first firmware that takes a list of selects.
const MODELS: [(u8, &str, [u8; 4]); 5] = [
    (0x18, "M6e", [1, 0x23, 0, 0x15]),
    (0x19, "M6e-I", [1, 0x23, 0, 0x15]),
    (0x20, "M6e Micro", [1, 0x0B, 1, 0x2C]),
    (0x30, "M6e Nano", [1, 0x09, 0, 0x0D]),
    (M7E, "M7e", [0; 4]),
];

/// The Nano lacks the first of the three for North America.
pub const REGIONS: [(u8, Region); 10] = {
    use Region::*;
    [
        (1, Us),
        (0xD, Us),
        (0xE, Us),
        (4, India),
        (5, Japan),
        (6, China),
        (8, Eu),
        (9, Korea),
        (0xB, Australia),
        (0xC, NewZealand),
    ]
};

/// In milliseconds: how long the module looks for tags.
const SEARCH_TIME: u16 = 200;
const WRITE_TIME: u16 = 1000;

/// A connected Mercury reader.
pub struct MercuryReader {
    channel: Channel,
    model: ReaderModel,
    /// Until then, a module that says that it has started is no surprise.
    is_ready: bool,
    takes_select_list: bool,
}

/// From hundredths.
fn dbm(hundredths: [u8; 2]) -> u8 {
    (i16::from_be_bytes(hundredths) / 100).clamp(0, 40) as u8
}

fn failure(what: &'static str, status: u16) -> UhfError {
    match status {
        status::NO_TAG => TagFault::NoAnswer.into(),
        // Both were set on connecting.
        status::NO_PROTOCOL | status::BAD_REGION => UhfError::Restarted,
        status::BAD_ADDRESS => TagFault::OutsideMemory.into(),
        _ if status & !0xF == status::GEN2_ERROR => TagFault::with_code(status as u8 & 0xF).into(),
        0x0402..=0x04FF => TagFault::Other.into(),
        0x0503 | 0x0505 => UhfError::Antenna,
        0x0504 => UhfError::TooHot,
        _ => UhfError::Refused { what, status },
    }
}

impl MercuryReader {
    pub fn connect(mut channel: Channel) -> UhfResult<Self> {
        let model = ReaderModel {
            name: String::new(),
            powers: 0..=0,
            sets_region: true,
            selects_by_tid: true,
            max_epc_len: Pc::MAX_EPC_LEN,
        };
        channel.drain(Duration::ZERO)?;
        let mut driver = Self {
            channel,
            model,
            is_ready: false,
            takes_select_list: false,
        };
        let mut version = with_retries(|| {
            let stop = frame::request(frame::STREAMING, &[0, 0, 2]);
            driver.channel.tell(stop, "stop streaming")?;
            // The maker's library switches CRCs off over USB, and on again only if it ends well.
            let crc_on = frame::request(frame::SET_OPTION, &[1, setting::REPLY_CRC, 1]);
            driver.channel.tell(crc_on, "send CRCs")?;
            driver.call("identify", frame::VERSION, &[], 0, 1)
        })?;
        // The boot loader knows no tag protocols.
        if version
            .get(16..20)
            .is_some_and(|protocols| protocols == [0; 4])
        {
            version = driver.call(
                "start the firmware",
                frame::START_FIRMWARE,
                &[],
                WRITE_TIME,
                ATTEMPTS,
            )?;
        }
        let [_, _, _, _, hardware, _, _, _, _, _, _, _, a, b, c, d, ..] = version[..] else {
            return Err(UhfError::Garbled);
        };
        let (_, name, first_with_lists) = MODELS
            .into_iter()
            .find(|(code, ..)| *code == hardware)
            .ok_or(UhfError::NotThingMagic(hardware))?;
        driver.model.name = format!("ThingMagic {name}, firmware {a:X}.{b:X}.{c:X}.{d:X}");
        driver.takes_select_list = [a, b, c, d] >= first_with_lists;

        driver.command("use Gen2", frame::SET_PROTOCOL, &frame::GEN2)?;
        // Setting the protocol may reset the filter. Without it, a search fills the buffer sooner.
        let filter = [1, setting::READ_FILTER, 1];
        unless_refused(driver.command("filter its reads", frame::SET_OPTION, &filter))?;
        // In session 0 a tag answers every inventory, however often it is asked.
        driver.command("use session 0", frame::SET_GEN2_PARAMETER, &[0x05, 0, 0])?;
        driver.choose_antenna(hardware == M7E)?;
        let limits = driver.command("give its power limits", frame::GET_POWER, &[1])?;
        let [_, _, _, most_high, most_low, least_high, least_low] = limits[..] else {
            return Err(UhfError::Garbled);
        };
        driver.model.powers = dbm([least_high, least_low])..=dbm([most_high, most_low]);
        driver.is_ready = true;
        Ok(driver)
    }

    /// The first port with an antenna. Not every module can tell, and those get their first port.
    fn choose_antenna(&mut self, is_m7e: bool) -> UhfResult<()> {
        let ports = self.command("list its antennas", frame::GET_ANTENNAS, &[5]);
        let ports = unless_refused(ports)?.unwrap_or_default();
        let (ports, _) = ports.get(1..).unwrap_or_default().as_chunks();
        let port = ports
            .iter()
            .find(|[_, has_antenna]| *has_antenna == 1)
            .map_or(1, |[port, _]| *port);
        let settings: [&[u8]; 2] = if is_m7e {
            [&[port], &[0x82, port]]
        } else {
            [&[port, port], &[2, port, port]]
        };
        for data in settings {
            self.command("choose the antenna", frame::SET_ANTENNA, data)?;
        }
        Ok(())
    }

    fn reply(
        &mut self,
        what: &'static str,
        opcode: u8,
        data: &[u8],
        air_time: u16,
        attempts: usize,
    ) -> UhfResult<MercuryReply> {
        let air_time = Duration::from_millis(air_time.into());
        let request = UhfRequest {
            bytes: frame::request(opcode, data),
            what,
            air_time,
            attempts,
        };
        let is_ready = self.is_ready;
        let matters = |reply: &MercuryReply| {
            reply.opcode == opcode || is_ready && reply.opcode == frame::START_FIRMWARE
        };
        let reply = self.channel.exchange(&request, |bytes| {
            MercuryReply::parse(bytes).filter(|(reply, _)| matters(reply))
        })?;
        if reply.opcode == opcode {
            Ok(reply)
        } else {
            Err(UhfError::Restarted)
        }
    }

    fn call(
        &mut self,
        what: &'static str,
        opcode: u8,
        data: &[u8],
        air_time: u16,
        attempts: usize,
    ) -> UhfResult<Vec<u8>> {
        let reply = self.reply(what, opcode, data, air_time, attempts)?;
        if reply.status == status::OK {
            Ok(reply.data)
        } else {
            Err(failure(what, reply.status))
        }
    }

    /// For what the module does by itself, without the radio.
    fn command(&mut self, what: &'static str, opcode: u8, data: &[u8]) -> UhfResult<Vec<u8>> {
        self.call(what, opcode, data, 0, ATTEMPTS)
    }

    /// The option bytes that start a request, in the form that the firmware takes.
    fn options(&self, byte: u8) -> Vec<u8> {
        if self.takes_select_list {
            vec![option::SELECT_LIST, byte]
        } else {
            vec![byte]
        }
    }

    /// The parts of a request that name the tag: its option bytes, and the select that follows the
    /// password.
    fn selection(&self, select: &Select, flags: u8) -> (Vec<u8>, Vec<u8>) {
        let bits = |bytes: &[u8]| (8 * bytes.len() as u16).to_be_bytes();
        match select {
            Select::Epc(epc) if bits(epc)[0] == 0 => (
                vec![option::BY_EPC | flags],
                [&bits(epc)[1..], epc].concat(),
            ),
            Select::Epc(epc) => (
                vec![option::BY_EPC | option::LONG_MASK | flags],
                [&bits(epc)[..], epc].concat(),
            ),
            Select::Tid(_) => {
                let (_, bit, mask) = select.mask();
                let mut select = [&[0, 0, 0, bit], &bits(mask)[1..], mask].concat();
                if self.takes_select_list {
                    select.extend(option::END_OF_LIST);
                }
                (self.options(option::BY_TID | flags), select)
            }
        }
    }

    fn read_where(
        &mut self,
        access: &Access,
        flags: u8,
        bank: Bank,
        word: u8,
        words: u8,
    ) -> UhfResult<Vec<u8>> {
        // The M7e reads only when metadata is asked for, even if that is none.
        let (options, select) = self.selection(&access.select, flags | option::METADATA);
        let place = [0, 0, bank as u8, 0, 0, 0, word, words];
        let data = [
            &SEARCH_TIME.to_be_bytes()[..],
            &options,
            &place,
            &access.password.0,
            &select,
        ]
        .concat();
        let mut reply = self.call("read", frame::READ, &data, SEARCH_TIME, ATTEMPTS)?;
        let start = reply
            .len()
            .checked_sub(usize::from(words) * WORD)
            .filter(|start| (1..=4).contains(start));
        Ok(reply.split_off(start.ok_or(UhfError::Garbled)?))
    }
}

impl Gen2Reader for MercuryReader {
    fn model(&self) -> &ReaderModel {
        &self.model
    }

    fn region(&mut self) -> UhfResult<Option<String>> {
        let code = self
            .command("give its region", frame::GET_REGION, &[])?
            .first()
            .copied();
        // FF is open: it follows no country's rules.
        Ok(code
            .filter(|code| ![0, 0xFF].contains(code))
            .map(|code| Region::name_in(&REGIONS, code)))
    }

    fn set_region(&mut self, region: Region) -> UhfResult<()> {
        for code in region.codes_in(&REGIONS) {
            if self
                .reply("set the region", frame::SET_REGION, &[code], 0, ATTEMPTS)?
                .status
                == status::OK
            {
                return Ok(());
            }
        }
        Err(UhfError::NoSuchRegion {
            make: PROTOCOL.name,
            region,
        })
    }

    fn power(&mut self) -> UhfResult<Option<u8>> {
        let reply = self.command("give its power", frame::GET_POWER, &[0])?;
        Ok(reply.last_chunk().copied().map(dbm))
    }

    fn set_power(&mut self, dbm: u8) -> UhfResult<()> {
        let hundredths = (100 * u16::from(dbm)).to_be_bytes();
        self.command("set the read power", frame::SET_READ_POWER, &hundredths)?;
        self.command("set the write power", frame::SET_WRITE_POWER, &hundredths)?;
        Ok(())
    }

    fn inventory(&mut self) -> UhfResult<Vec<Sighting>> {
        self.search_all()
    }

    fn more_tids(&mut self, known: &Tid) -> UhfResult<Vec<Tid>> {
        let words = (known.0.len() / WORD) as u8;
        match self.read_where(
            &Select::Tid(known.clone()).into(),
            option::INVERT,
            Bank::Tid,
            0,
            words,
        ) {
            Err(UhfError::Tag(_) | UhfError::Refused { .. }) => Ok(Vec::new()),
            other => Ok(vec![Tid(other?)]),
        }
    }

    fn read(&mut self, access: &Access, bank: Bank, word: u8, words: u8) -> UhfResult<Vec<u8>> {
        self.read_where(access, 0, bank, word, words)
    }

    fn write(&mut self, access: &Access, bank: Bank, word: u8, bytes: &[u8]) -> UhfResult<()> {
        let (options, select) = self.selection(&access.select, 0);
        let place = [0, 0, 0, word, bank as u8];
        let data = [
            &WRITE_TIME.to_be_bytes()[..],
            &options,
            &place,
            &access.password.0,
            &select,
            bytes,
        ]
        .concat();
        self.call("write", frame::WRITE, &data, WRITE_TIME, 1)?;
        Ok(())
    }

    fn lock(&mut self, access: &Access, lock: Lock) -> UhfResult<()> {
        let (options, select) = self.selection(&access.select, 0);
        let bits = lock.mask_and_action().map(u16::to_be_bytes).concat();
        let data = [
            &WRITE_TIME.to_be_bytes()[..],
            &options,
            &access.password.0,
            &bits,
            &select,
        ]
        .concat();
        self.call("lock", frame::LOCK, &data, WRITE_TIME, ATTEMPTS)?;
        Ok(())
    }
}
