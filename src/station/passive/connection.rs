//! Opening a passive-tag reader, and choosing one of the tags in its field.

use super::{EncodeCause, detection};
use crate::passive::gen2::Tid;
use crate::reader::channel::Channel;
use crate::reader::frame::FrameLog;
use crate::reader::line::{Line, is_host_alone};
use crate::reader::uhf::survey::{self, FieldTag};
use crate::reader::uhf::{Attachment, Gen2Reader, ReaderModel, Region, Secrecy, Select};
use crate::reader::uhf::{UhfError, UhfResult, memory, unless_refused};
use crate::station::connection::{Connector, Endpoint};
use crate::station::drivers::PassiveDriver;

/// How to open a reader. What is not given is detected, or the reader's own, or low.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UhfSetup {
    pub port: Endpoint,
    pub driver: Option<PassiveDriver>,
    pub baud: Option<u32>,
    pub region: Option<Region>,
    /// In dBm.
    pub power: Option<u8>,
}

impl UhfSetup {
    /// The make and the speed that the port is opened for.
    fn first_guess(&self) -> (PassiveDriver, u32) {
        let likely = self.driver.unwrap_or_default();
        (likely, self.baud.unwrap_or(likely.usual_baud()))
    }

    /// For whichever make is at `port`, as it is set.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn at(port: Endpoint) -> Self {
        Self {
            port,
            driver: None,
            baud: None,
            region: None,
            power: None,
        }
    }
}

/// How a reader turned out to be, and how it is set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReaderFacts {
    pub driver: PassiveDriver,
    pub baud: u32,
    pub model: ReaderModel,
    pub region: String,
    /// In dBm. `None` for a reader that neither takes a power nor knows its own.
    pub power: Option<u8>,
    /// What to tell the clerk, if the reader has refused to start at a low power.
    pub power_note: Option<String>,
}

/// A reader that has a region, and so may transmit.
pub struct UhfConnection {
    pub port: Endpoint,
    pub facts: ReaderFacts,
    pub reader: Box<dyn Gen2Reader>,
}

/// A reader that has answered, and has been stopped if it was streaming. Its region and power are
/// its own.
pub struct Detected {
    pub driver: PassiveDriver,
    pub baud: u32,
    pub reader: Box<dyn Gen2Reader>,
}

impl Detected {
    pub(in crate::station) fn on_line(
        line: Box<dyn Line>,
        setup: &UhfSetup,
        log: Option<FrameLog>,
    ) -> UhfResult<Self> {
        let (likely, baud) = setup.first_guess();
        let channel = Channel::new(line, baud, likely.protocol().framing, log);
        Self::over(channel, setup)
    }

    pub(super) fn over(mut channel: Channel, setup: &UhfSetup) -> UhfResult<Self> {
        let secrecy = Secrecy::begin(&mut channel);
        let driver = match setup.driver {
            Some(driver) => driver,
            None => detection::detect(&mut channel, setup.baud)?,
        };
        let baud = channel.baud();
        let reader = secrecy.connect(driver.protocol(), channel)?;
        let model = &reader.model().name;
        tracing::info!(make = driver.key(), baud, model, "Connected");
        Ok(Self {
            driver,
            baud,
            reader,
        })
    }
}

/// A network reader's address may leave its usual port out.
fn port_for(driver: PassiveDriver, port: &Endpoint) -> UhfResult<Endpoint> {
    let protocol = driver.protocol();
    match (protocol.attachment, port) {
        (Attachment::Network { .. }, Endpoint::Serial(_)) => {
            Err(UhfError::NeedsNetwork(protocol.short_name))
        }
        (Attachment::Network { usual_port }, Endpoint::Tcp(host)) if is_host_alone(host) => {
            Ok(Endpoint::Tcp(format!("{host}:{usual_port}")))
        }
        (Attachment::Serial { .. }, Endpoint::Tcp(address)) if is_host_alone(address) => {
            Err(UhfError::NeedsTcpPort(port.to_string()))
        }
        _ => Ok(port.clone()),
    }
}

impl Connector {
    pub(in crate::station) fn open_uhf_line(&self, setup: &UhfSetup) -> UhfResult<Box<dyn Line>> {
        let (likely, baud) = setup.first_guess();
        let built_in = || likely.models()[0].reader(self.field.clone());
        Ok(self.open_line(&port_for(likely, &setup.port)?, baud, built_in)?)
    }

    /// Finds out which reader of passive tags is on a port, and changes none of its settings.
    pub fn detect_uhf(&self, setup: &UhfSetup, log: Option<FrameLog>) -> UhfResult<Detected> {
        Detected::on_line(self.open_uhf_line(setup)?, setup, log)
    }

    /// Opens a reader of passive tags, and sets its region and power.
    pub fn connect_uhf(&self, setup: &UhfSetup, log: Option<FrameLog>) -> UhfResult<UhfConnection> {
        UhfConnection::set_up(self.detect_uhf(setup, log)?, setup)
    }
}

fn check_power(model: &ReaderModel, dbm: u8) -> UhfResult<()> {
    if model.powers.contains(&dbm) {
        return Ok(());
    }
    Err(UhfError::NoSuchPower {
        min: *model.powers.start(),
        max: *model.powers.end(),
    })
}

impl UhfConnection {
    pub(in crate::station) fn set_up(detected: Detected, setup: &UhfSetup) -> UhfResult<Self> {
        let Detected {
            driver,
            baud,
            mut reader,
        } = detected;
        // A power that cannot be had must not leave the region changed.
        if let Some(dbm) = setup.power {
            check_power(reader.model(), dbm)?;
        }
        let region = match (reader.region()?, setup.region) {
            (own, Some(wanted)) if own.as_deref() != Some(wanted.name()) => {
                reader.set_region(wanted)?;
                wanted.name().to_owned()
            }
            (Some(own), _) => own,
            (None, _) if reader.model().sets_region => return Err(UhfError::NeedsRegion),
            (None, _) => return Err(UhfError::RegionIsReadersOwn(None)),
        };
        let mut connection = Self {
            port: setup.port.clone(),
            facts: ReaderFacts {
                driver,
                baud,
                model: reader.model().clone(),
                region,
                power: None,
                power_note: None,
            },
            reader,
        };
        match setup.power {
            Some(dbm) => connection.set_power(dbm)?,
            None => connection.set_low_power()?,
        }
        let ReaderFacts { region, power, .. } = &connection.facts;
        tracing::info!(region, dbm = power, "Ready to transmit");
        Ok(connection)
    }

    /// Nobody has asked for this power, so a refusal is no reason to give up.
    fn set_low_power(&mut self) -> UhfResult<()> {
        /// The least that a Chafon CF-RU5102 takes, going by its manual.
        const SECOND_CHOICE: u8 = 20;
        let powers = self.facts.model.powers.clone();
        let within = |dbm: u8| dbm.min(*powers.end()).max(*powers.start());
        let low = within(self.facts.driver.protocol().low_power);
        if self.takes_power(low)? {
            return Ok(());
        }
        if !self.takes_power(within(SECOND_CHOICE))? {
            self.facts.power = unless_refused(self.reader.power())?.flatten();
        }
        let power = match self.facts.power {
            Some(dbm) => format!("{dbm} dBm"),
            None => "its own power, which it does not tell".to_owned(),
        };
        self.facts.power_note = Some(format!(
            "The reader does not take {low} dBm, and works at {power}. Keep other tags well away."
        ));
        Ok(())
    }

    fn takes_power(&mut self, dbm: u8) -> UhfResult<bool> {
        match self.set_power(dbm) {
            Err(UhfError::PowerRefused(_)) => Ok(false),
            other => other.map(|()| true),
        }
    }

    pub fn set_power(&mut self, dbm: u8) -> UhfResult<()> {
        check_power(&self.facts.model, dbm)?;
        self.reader.set_power(dbm).map_err(|error| match error {
            UhfError::Refused { .. } => UhfError::PowerRefused(dbm),
            other => other,
        })?;
        self.facts.power = Some(dbm);
        self.facts.power_note = None;
        Ok(())
    }

    pub fn survey(&mut self, earlier: &[FieldTag]) -> UhfResult<Vec<FieldTag>> {
        survey::survey(self.reader.as_mut(), earlier)
    }

    /// The tag with the TID `wanted`, or without one, the only tag in the field. The others come
    /// with it.
    pub fn choose_tag(
        &mut self,
        wanted: Option<&Tid>,
    ) -> Result<(FieldTag, Vec<FieldTag>), EncodeCause> {
        /// A tag can miss an inventory as it can a read.
        const SURVEYS: usize = 4;
        let mut tags = Vec::new();
        for _ in 0..SURVEYS {
            if tags.is_empty() {
                tags = self.survey(&[])?;
            }
        }
        let tag = match (wanted, tags.len()) {
            (_, 0) => return Err(EncodeCause::NoTag),
            (None, 1) => tags.remove(0),
            (None, count) => return Err(EncodeCause::SeveralTags(count)),
            (Some(tid), _) => match tags.iter().position(|tag| tag.tid.as_ref() == Some(tid)) {
                Some(position) => tags.remove(position),
                None => self
                    .hidden_twin(tid)?
                    .ok_or_else(|| EncodeCause::NotInField(tid.clone()))?,
            },
        };
        if let Select::Epc(epc) = tag.select(self.reader.as_ref()) {
            // A select by EPC also fits a longer one that starts the same.
            let is_shared = tags.iter().any(|other| other.epc.starts_with(&epc));
            if is_shared || survey::may_have_twin(self.reader.as_mut(), &tag, &tags)? {
                return Err(EncodeCause::Twins);
            }
        }
        Ok((tag, tags))
    }

    /// A tag that a stronger twin has kept out of the survey still answers to its own TID.
    fn hidden_twin(&mut self, tid: &Tid) -> UhfResult<Option<FieldTag>> {
        if !self.facts.model.selects_by_tid || !tid.is_unique() {
            return Ok(None);
        }
        let reader = self.reader.as_mut();
        let access = Select::Tid(tid.clone()).into();
        // The start of a TID would fit a whole roll of tags.
        if memory::split_tag_fault(memory::read_tid(reader, &access))?.as_ref() != Ok(tid) {
            return Ok(None);
        }
        Ok(Some(FieldTag {
            epc: memory::read_epc(reader, &access)?.1,
            tid: Some(tid.clone()),
            signal: None,
        }))
    }
}
