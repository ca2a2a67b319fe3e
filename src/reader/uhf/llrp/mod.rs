//! The driver for network readers that speak LLRP 1.0.1, as Impinj's and Zebra's fixed readers do.

mod capabilities;
mod error;
mod link;
pub mod message;
mod report;
mod run;
mod specs;

#[cfg(test)]
mod tests;

use std::time::Duration;

pub use error::LlrpError;

use super::{Access, Attachment, Gen2Reader, Lock, ReaderModel, Region, Select, Sighting};
use super::{TagFault, UhfError, UhfProtocol, UhfResult, unless_refused};
use crate::passive::gen2::{Bank, Password, Pc, Tid, WORD};
use crate::reader::channel::Channel;
use capabilities::Capabilities;
use link::{Link, TendedLink};
use message::{ALL, Message, kind};
use report::RunReport;
use run::Run;
use specs::{AccessSpec, Filter, Operation, Radio, RoSpec};

pub const PROTOCOL: UhfProtocol = UhfProtocol {
    key: "llrp",
    name: "LLRP (Impinj, Zebra)",
    short_name: "LLRP",
    attachment: Attachment::Network { usual_port: 5084 },
    low_power: 10,
    framing: message::FRAMING,
    recognise: |bytes| {
        let (message, len) = Message::parse(bytes)?;
        message.ok()?.events().map(|_| len)
    },
    connect: |channel| Ok(Box::new(LlrpReader::connect(channel)?)),
};

const SEARCH_TIME: Duration = Duration::from_millis(250);
/// The antennas take turns.
const SWEEP_TIME: Duration = Duration::from_secs(1);
/// A run for one tag ends as soon as that has answered.
const ACCESS_TIME: Duration = Duration::from_millis(400);

/// A connected LLRP reader.
pub struct LlrpReader {
    link: TendedLink,
    model: ReaderModel,
    capabilities: Capabilities,
    radio: Radio,
    /// That of the last run's specs.
    last_id: u16,
}

impl LlrpReader {
    pub fn connect(mut channel: Channel) -> UhfResult<Self> {
        const EVERYTHING: u8 = 0;
        let last_id = channel.fresh_number();
        let mut link = Link::open(channel)?;
        let settings = link.call("give its settings", kind::GET_SETTINGS, vec![EVERYTHING; 7]);
        let settings = unless_refused(settings)?;
        let antenna = settings.as_ref().and_then(capabilities::first_antenna);
        link.ask_for_events(settings.as_ref().is_some_and(capabilities::holds_reports))?;
        let response = link.call("identify", kind::GET_CAPABILITIES, vec![EVERYTHING])?;
        let capabilities = Capabilities::parse(&response).ok_or(UhfError::Garbled)?;
        Ok(Self {
            link: TendedLink::new(link),
            model: ReaderModel {
                name: capabilities.name.clone(),
                powers: capabilities.powers(),
                sets_region: false,
                selects_by_tid: true,
                max_epc_len: Pc::MAX_EPC_LEN,
            },
            radio: Radio {
                antenna: antenna.unwrap_or(1),
                hop_table: capabilities.hop_table,
                power_index: capabilities.power_index(0).unwrap_or(1),
            },
            capabilities,
            last_id,
        })
    }

    fn run(
        &mut self,
        rospec: RoSpec<'_>,
        access_spec: Option<AccessSpec<'_>>,
    ) -> UhfResult<RunReport> {
        // Zero would mean all specs.
        self.last_id = self.last_id.checked_add(1).unwrap_or(1);
        let run = Run {
            rospec,
            access_spec,
        };
        let report = run.carry_out(&mut self.link.lock(), self.last_id)?;
        match report.exception {
            _ if report.is_garbled => Err(UhfError::Garbled),
            _ if !report.tags.is_empty() => Ok(report),
            // Unused ports are reported as lost too, so only the one in use counts.
            _ if report.lost_antennas.contains(&self.radio.antenna) => Err(UhfError::Antenna),
            Some(words) => Err(LlrpError::Exception(words).into()),
            None => Ok(report),
        }
    }

    /// Each tag that is heard is asked for `tid_len` bytes of its TID.
    fn search(&mut self, filter: Filter<'_>, tid_len: usize) -> UhfResult<Vec<Sighting>> {
        let rospec = RoSpec {
            radio: self.radio,
            filter,
            duration: SEARCH_TIME,
        };
        let access_spec = AccessSpec {
            target: None,
            password: Password::NONE,
            operation: Operation::Read {
                bank: Bank::Tid,
                word: 0,
                words: (tid_len / WORD) as u8,
            },
        };
        Ok(self.run(rospec, Some(access_spec))?.into_sightings())
    }

    /// The tag is named twice, in the filter and in the target, so a reader that ignores one of
    /// them still reaches no other.
    fn on_tag(&mut self, access: &Access, operation: Operation<'_>) -> UhfResult<Vec<u8>> {
        let (.., mask) = access.select.mask();
        // An empty target would fit every tag.
        if mask.is_empty() && operation.changes_tag() {
            return Err(UhfError::CannotSelect);
        }
        let rospec = RoSpec {
            radio: self.radio,
            filter: Filter::Only(&access.select),
            duration: ACCESS_TIME,
        };
        let access_spec = AccessSpec {
            target: Some(&access.select),
            password: access.password,
            operation,
        };
        let report = self.run(rospec, Some(access_spec))?;
        let result = report.tags.into_keys().find_map(|tag| tag.result);
        Ok(result.unwrap_or(Err(TagFault::NoAnswer))?)
    }
}

impl Gen2Reader for LlrpReader {
    fn model(&self) -> &ReaderModel {
        &self.model
    }

    fn region(&mut self) -> UhfResult<Option<String>> {
        Ok(self.capabilities.region.clone())
    }

    fn set_region(&mut self, _region: Region) -> UhfResult<()> {
        Err(UhfError::RegionIsReadersOwn(
            self.capabilities.region.clone(),
        ))
    }

    /// It goes with each run, so the reader's own never counts.
    fn power(&mut self) -> UhfResult<Option<u8>> {
        Ok(None)
    }

    fn set_power(&mut self, dbm: u8) -> UhfResult<()> {
        let index = self.capabilities.power_index(dbm);
        self.radio.power_index = index.ok_or(UhfError::Garbled)?;
        Ok(())
    }

    fn inventory(&mut self) -> UhfResult<Vec<Sighting>> {
        self.search(Filter::All, Tid::USUAL_LEN)
    }

    fn sweep(&mut self) -> UhfResult<Vec<Sighting>> {
        let rospec = RoSpec {
            radio: Radio {
                antenna: ALL,
                ..self.radio
            },
            filter: Filter::All,
            duration: SWEEP_TIME,
        };
        Ok(self.run(rospec, None)?.into_sightings())
    }

    fn more_tids(&mut self, known: &Tid) -> UhfResult<Vec<Tid>> {
        let select = Select::Tid(known.clone());
        let others = unless_refused(self.search(Filter::AllBut(&select), known.0.len()))?;
        let others = others.into_iter().flatten();
        Ok(others.filter_map(|sighting| sighting.tid).collect())
    }

    fn read(&mut self, access: &Access, bank: Bank, word: u8, words: u8) -> UhfResult<Vec<u8>> {
        let bytes = self.on_tag(access, Operation::Read { bank, word, words })?;
        if bytes.len() == usize::from(words) * WORD {
            Ok(bytes)
        } else {
            Err(UhfError::Garbled)
        }
    }

    fn write(&mut self, access: &Access, bank: Bank, word: u8, bytes: &[u8]) -> UhfResult<()> {
        self.on_tag(access, Operation::Write { bank, word, bytes })?;
        Ok(())
    }

    fn lock(&mut self, access: &Access, lock: Lock) -> UhfResult<()> {
        self.on_tag(access, Operation::Lock(lock))?;
        Ok(())
    }
}
