//! The driver for Chafon's UHFReader18 and UHFReader288. They store their settings for good, so
//! those change only when they differ.

pub mod frame;

use std::time::Duration;

use super::exchange::{ATTEMPTS, SILENCE, UhfRequest, with_retries};
use super::survey::MAX_TAGS;
use super::{Access, Cursor, Gen2Reader, Lock, ReaderModel, Region, Select, Sighting, Signal};
use super::{Attachment, TagFault, UhfError, UhfProtocol, UhfResult};
use crate::passive::gen2::{Bank, Pc, Tid, WORD};
use crate::reader::channel::Channel;
use frame::{ChafonReply, status};

/// For both models, since each says which it is.
pub const PROTOCOL: UhfProtocol = UhfProtocol {
    key: "chafon",
    name: "Chafon",
    short_name: "Chafon",
    attachment: Attachment::Serial {
        usual_baud: 57_600,
        identify_request: || frame::request(frame::ANY_ADDRESS, frame::IDENTIFY, &[]),
    },
    low_power: 10,
    framing: frame::FRAMING,
    recognise: |bytes| {
        let (reply, len) = ChafonReply::parse(bytes)?;
        [frame::IDENTIFY, frame::STREAMED]
            .contains(&reply.command)
            .then_some(len)
    },
    connect: |channel| Ok(Box::new(ChafonReader::connect(channel)?)),
};

const BANDS: [(u8, Region); 4] = [
    (1, Region::China),
    (2, Region::Us),
    (3, Region::Korea),
    (4, Region::Eu),
];
/// The highest and the lowest channel of each whole band that is known, with the band in their top
/// bits.
const CHANNELS: [(Region, [u8; 2]); 3] = [
    (Region::Us, [0x31, 0x80]),
    (Region::Eu, [0x4E, 0x00]),
    (Region::China, [0x13, 0x40]),
];
/// In bytes: the longest EPC that a request can name.
const MAX_NAMED_LEN: usize = 15 * WORD;

/// A connected Chafon reader.
pub struct ChafonReader {
    channel: Channel,
    model: ReaderModel,
    address: u8,
    is_288: bool,
    channels: [u8; 2],
    /// Not every reader knows its own.
    dbm: Option<u8>,
    scan_time: Duration,
}

fn failure(what: &'static str, reply: &ChafonReply) -> UhfError {
    match reply.status {
        status::WRONG_PASSWORD => TagFault::WrongPassword.into(),
        status::POOR_LINK | status::NO_TAG => TagFault::NoAnswer.into(),
        status::TAG_ERROR => {
            TagFault::with_code(reply.data.first().copied().unwrap_or_default()).into()
        }
        status::FAILED => TagFault::Other.into(),
        status::ANTENNA_FAULT => UhfError::Antenna,
        status => UhfError::Refused {
            what,
            status: status.into(),
        },
    }
}

fn reply_to(command: u8) -> impl Fn(&[u8]) -> Option<(ChafonReply, usize)> + Copy {
    let answers = move |reply: &ChafonReply| {
        reply.command == command || reply.status == status::UNKNOWN_COMMAND
    };
    move |bytes| ChafonReply::parse(bytes).filter(|(reply, _)| answers(reply))
}

impl ChafonReader {
    pub fn connect(mut channel: Channel) -> UhfResult<Self> {
        let bytes = frame::request(frame::ANY_ADDRESS, frame::IDENTIFY, &[]);
        let request = UhfRequest {
            bytes,
            what: "identify",
            air_time: Duration::ZERO,
            attempts: ATTEMPTS,
        };
        let is_whole = |(reply, _): &(ChafonReply, usize)| {
            reply.command == frame::IDENTIFY && reply.data.len() >= 8
        };
        let ChafonReply { address, data, .. } =
            channel.exchange(&request, |bytes| ChafonReply::parse(bytes).filter(is_whole))?;
        let [
            major,
            minor,
            kind,
            _,
            highest,
            lowest,
            dbm,
            scan_time,
            ref more @ ..,
        ] = data[..]
        else {
            return Err(UhfError::Garbled);
        };
        let is_288 = more.len() >= 4;
        let model = ReaderModel {
            name: format!(
                "Chafon {} (type {kind:02X}), firmware {major}.{minor}",
                if is_288 { 288 } else { 18 }
            ),
            powers: 0..=30,
            sets_region: true,
            selects_by_tid: is_288,
            max_epc_len: if is_288 {
                Pc::MAX_EPC_LEN
            } else {
                MAX_NAMED_LEN
            },
        };
        let scan_time = Duration::from_millis(100) * scan_time.into();
        let mut driver = Self {
            channel,
            model,
            address,
            is_288,
            channels: [highest, lowest],
            dbm: (dbm != 0).then_some(dbm),
            scan_time,
        };
        if !is_288 {
            driver.stop_streaming()?;
        }
        Ok(driver)
    }

    fn band(&self) -> u8 {
        self.channels[0] >> 6 << 2 | self.channels[1] >> 6
    }

    fn stop_streaming(&mut self) -> UhfResult<()> {
        const ANSWER_MODE: u8 = 0;
        match self
            .call("give its work mode", frame::GET_WORK_MODE, &[], ATTEMPTS)
            .as_deref()
        {
            Ok(&[_, _, _, _, mode, a, b, c, d, e, ..]) if mode != ANSWER_MODE => {
                self.call(
                    "stop streaming",
                    frame::SET_WORK_MODE,
                    &[ANSWER_MODE, a, b, c, d, e],
                    ATTEMPTS,
                )?;
                Ok(self.channel.drain(SILENCE)?)
            }
            // Some models have no work modes.
            Ok(_) | Err(UhfError::Refused { .. }) => Ok(()),
            Err(error) => Err(error.clone()),
        }
    }

    fn call(
        &mut self,
        what: &'static str,
        command: u8,
        data: &[u8],
        attempts: usize,
    ) -> UhfResult<Vec<u8>> {
        let is_for_tag = command < frame::IDENTIFY;
        let air_time = if is_for_tag {
            Duration::from_secs(1)
        } else {
            Duration::ZERO
        };
        let request = UhfRequest {
            bytes: frame::request(self.address, command, data),
            what,
            air_time,
            attempts,
        };
        let mut reply = self.channel.exchange(&request, reply_to(command))?;
        // A request that was damaged on the way gets the same answer as one that the reader does
        // not know.
        if reply.status == status::UNKNOWN_COMMAND {
            reply = self.channel.exchange(&request, reply_to(command))?;
        }
        if reply.status == status::OK || reply.status == status::NOT_SAVED && !is_for_tag {
            Ok(reply.data)
        } else {
            Err(failure(what, &reply))
        }
    }

    /// The parts of a request that name the tag: one before the operation's own arguments, and one
    /// that ends it.
    fn naming(&self, access: &Access) -> UhfResult<(Vec<u8>, Vec<u8>)> {
        let (bank, bit, mask) = access.select.mask();
        match &access.select {
            Select::Epc(epc) if epc.len() <= MAX_NAMED_LEN => Ok((
                [&[(epc.len() / WORD) as u8], &epc[..]].concat(),
                access.password.0.to_vec(),
            )),
            _ if self.is_288 => Ok((
                vec![frame::BY_MASK],
                [
                    &access.password.0,
                    &[bank as u8, 0, bit, 8 * mask.len() as u8],
                    mask,
                ]
                .concat(),
            )),
            _ => Err(UhfError::CannotSelect),
        }
    }

    /// With `tid_words`, the reader reports that many words of each TID in place of the EPC.
    fn search(&mut self, tid_words: Option<u8>) -> UhfResult<Vec<Sighting>> {
        const Q_SESSION_AND_NO_MASK: [u8; 6] = [4, 0, Bank::Epc as u8, 0, 0, 0];
        const TARGET_ANTENNA_AND_TIME: [u8; 3] = [0, 0x80, 3];
        let tid = tid_words.map_or(Vec::new(), |words| vec![0, words]);
        let data = if self.is_288 {
            [&Q_SESSION_AND_NO_MASK[..], &tid, &TARGET_ANTENNA_AND_TIME].concat()
        } else {
            tid
        };
        self.channel.ask(
            frame::request(self.address, frame::INVENTORY, &data),
            "look for tags",
        )?;
        let timeout = self.channel.timeout(self.scan_time);
        let mut sightings = Vec::new();
        for _ in 0..MAX_TAGS {
            let reply = self
                .channel
                .receive(timeout, reply_to(frame::INVENTORY))?
                .ok_or(UhfError::Silent)?;
            match reply.status {
                status::INVENTORY_DONE..=status::MEMORY_FULL => {
                    for sighting in
                        sightings_in(&reply.data, self.is_288).ok_or(UhfError::Garbled)?
                    {
                        if sightings
                            .iter()
                            .all(|other: &Sighting| other.epc != sighting.epc)
                        {
                            sightings.push(sighting);
                        }
                    }
                }
                status::NO_TAG | status::STATISTICS => {}
                status::UNKNOWN_COMMAND => return Err(UhfError::Garbled),
                _ => return Err(failure("look for tags", &reply)),
            }
            if ![status::MORE_FOLLOW, status::STATISTICS].contains(&reply.status) {
                break;
            }
        }
        Ok(sightings)
    }
}

pub(super) fn sightings_in(data: &[u8], is_288: bool) -> Option<Vec<Sighting>> {
    // The 288 names the antenna first.
    let mut data = Cursor(data.get(usize::from(is_288)..).unwrap_or_default());
    let sighting = |data: &mut Cursor<'_>| {
        let epc = data.number(1).and_then(|len| data.bytes(len))?.to_vec();
        Some(Sighting {
            epc,
            tid: None,
            signal: if is_288 {
                Some(Signal::Level(data.byte()?))
            } else {
                None
            },
        })
    };
    (0..data.byte().unwrap_or(0))
        .map(|_| sighting(&mut data))
        .collect()
}

impl Gen2Reader for ChafonReader {
    fn model(&self) -> &ReaderModel {
        &self.model
    }

    fn region(&mut self) -> UhfResult<Option<String>> {
        Ok(Some(self.band())
            .filter(|&band| band != 0)
            .map(|band| Region::name_in(&BANDS, band)))
    }

    fn set_region(&mut self, region: Region) -> UhfResult<()> {
        if region.codes_in(&BANDS).all(|band| band != self.band()) {
            let known = CHANNELS.into_iter().find(|(other, _)| *other == region);
            let (_, channels) = known.ok_or(UhfError::NoSuchRegion {
                make: PROTOCOL.name,
                region,
            })?;
            self.call("set the region", frame::SET_REGION, &channels, ATTEMPTS)?;
            self.channels = channels;
        }
        Ok(())
    }

    fn power(&mut self) -> UhfResult<Option<u8>> {
        Ok(self.dbm)
    }

    fn set_power(&mut self, dbm: u8) -> UhfResult<()> {
        if Some(dbm) != self.dbm {
            self.call("set the power", frame::SET_POWER, &[dbm], ATTEMPTS)?;
            self.dbm = Some(dbm);
        }
        Ok(())
    }

    fn inventory(&mut self) -> UhfResult<Vec<Sighting>> {
        with_retries(|| self.search(None))
    }

    fn more_tids(&mut self, known: &Tid) -> UhfResult<Vec<Tid>> {
        match with_retries(|| self.search(Some((known.0.len() / WORD) as u8))) {
            // Old firmware cannot: it refuses, or it reports the EPCs as ever.
            Err(UhfError::Refused { .. } | UhfError::Tag(_)) => Ok(Vec::new()),
            sightings => {
                let tids: Vec<Tid> = sightings?
                    .into_iter()
                    .map(|sighting| Tid(sighting.epc))
                    .collect();
                Ok(if tids.contains(known) {
                    tids
                } else {
                    Vec::new()
                })
            }
        }
    }

    fn read(&mut self, access: &Access, bank: Bank, word: u8, words: u8) -> UhfResult<Vec<u8>> {
        let (target, end) = self.naming(access)?;
        let bytes = self.call(
            "read",
            frame::READ,
            &[&target[..], &[bank as u8, word, words], &end].concat(),
            ATTEMPTS,
        )?;
        if bytes.len() == usize::from(words) * WORD {
            Ok(bytes)
        } else {
            Err(UhfError::Garbled)
        }
    }

    fn write(&mut self, access: &Access, bank: Bank, word: u8, bytes: &[u8]) -> UhfResult<()> {
        let (target, end) = self.naming(access)?;
        let data = [
            &[(bytes.len() / WORD) as u8],
            &target[..],
            &[bank as u8, word],
            bytes,
            &end,
        ]
        .concat();
        self.call("write", frame::WRITE, &data, 1)?;
        Ok(())
    }

    fn lock(&mut self, access: &Access, lock: Lock) -> UhfResult<()> {
        // A command takes one area, so the EPC is the most that can be asked of any chip.
        let lock = match lock {
            Lock::AllPermanent => Lock::Permanent,
            other => other,
        };
        let (target, end) = self.naming(access)?;
        let mode = lock.bits();
        // The EPC first, since only the password's lock can be seen afterwards.
        for &area in lock.areas().iter().rev() {
            self.call(
                "lock",
                frame::LOCK,
                &[&target[..], &[area, mode], &end].concat(),
                ATTEMPTS,
            )?;
        }
        Ok(())
    }
}
