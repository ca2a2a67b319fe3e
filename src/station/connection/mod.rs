//! Opening a reader, real or built in, and choosing one of its active tags.

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex};

use super::active::WorkError;
use super::drivers::ActiveDriver;
use crate::jdtav::TagModel;
use crate::mutex::lock;
use crate::reader::channel::Channel;
use crate::reader::frame::FrameLog;
use crate::reader::line::{Line, SerialLine, TCP_PREFIX, TcpLine, tcp_address};
use crate::reader::{ActiveReader, ReaderError, Tag, TagId};
use crate::simulator::uhf::SimulatedField;
use crate::simulator::{Device, SimulatedLine, SimulatedTag};

/// The port name that stands for the built-in reader.
pub const SIMULATED_PORT: &str = "simulated";

/// Where a reader is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Endpoint {
    Simulated,
    /// The name of a serial port.
    Serial(String),
    /// What follows `tcp://`. Connecting checks that it is `HOST:PORT`.
    Tcp(String),
}

impl Endpoint {
    pub fn is_simulated(&self) -> bool {
        *self == Self::Simulated
    }

    pub fn is_network(&self) -> bool {
        matches!(self, Self::Tcp(_))
    }

    /// As it is typed.
    pub fn name(&self) -> String {
        match self {
            Self::Simulated => SIMULATED_PORT.to_owned(),
            other => other.to_string(),
        }
    }
}

impl From<&str> for Endpoint {
    fn from(name: &str) -> Self {
        let name = name.trim();
        if name.eq_ignore_ascii_case(SIMULATED_PORT) {
            Self::Simulated
        } else if let Some(address) = tcp_address(name) {
            Self::Tcp(address.to_owned())
        } else {
            Self::Serial(name.to_owned())
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Simulated => f.write_str("Simulated reader"),
            Self::Serial(name) => f.write_str(name),
            Self::Tcp(address) => write!(f, "{TCP_PREFIX}{address}"),
        }
    }
}

/// How to open a reader of active tags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActiveSetup {
    pub port: Endpoint,
    pub driver: ActiveDriver,
    /// Without one, the driver's usual speed. Over TCP it only sets how long a reply may take.
    pub baud: Option<u32>,
}

impl ActiveSetup {
    /// The default driver at its usual speed.
    pub fn at(port: Endpoint) -> Self {
        Self {
            port,
            driver: ActiveDriver::default(),
            baud: None,
        }
    }

    fn speed(&self) -> u32 {
        self.baud.unwrap_or(self.driver.usual_baud())
    }
}

/// A simulated reader that outlives its connections.
type SharedDevice = Arc<Mutex<Box<dyn Device>>>;

/// Makes connections. It owns the built-in readers, whose tags keep their contents from one
/// connection to the next.
pub struct Connector {
    /// By their drivers' keys. Each is made when it is first used.
    active_readers: Mutex<HashMap<&'static str, SharedDevice>>,
    /// The passive tags that lie on the built-in reader.
    pub field: SimulatedField,
    is_paced: bool,
}

impl Connector {
    /// The built-in reader answers at once.
    pub fn instant() -> Self {
        Self {
            active_readers: Mutex::default(),
            field: SimulatedField::of_blank_tags(1),
            is_paced: false,
        }
    }

    /// The built-in reader takes as long as a real one, so that practice is like the real job.
    pub fn lifelike() -> Self {
        Self {
            is_paced: true,
            ..Self::instant()
        }
    }

    /// `built_in` gives the reader that stands behind the built-in port.
    pub(super) fn open_line<D: Device + 'static>(
        &self,
        port: &Endpoint,
        baud: u32,
        built_in: impl FnOnce() -> D,
    ) -> Result<Box<dyn Line>, ReaderError> {
        // What was typed may be a file's name, until it has opened.
        tracing::debug!(typed = %port, "Opening a reader's port");
        let line: Box<dyn Line> = match port {
            Endpoint::Serial(name) => Box::new(SerialLine::open(name, baud)?),
            Endpoint::Tcp(address) => Box::new(TcpLine::open(address)?),
            Endpoint::Simulated => Box::new(SimulatedLine::new(
                built_in(),
                self.is_paced.then_some(baud),
            )),
        };
        tracing::info!(%port, baud, "Opened");
        Ok(line)
    }

    fn built_in_reader(&self, driver: ActiveDriver) -> SharedDevice {
        let mut readers = lock(&self.active_readers);
        let reader = readers.entry(driver.key()).or_insert_with(|| {
            Arc::new(Mutex::new(
                driver.models()[0].reader(SimulatedTag::samples()),
            ))
        });
        Arc::clone(reader)
    }

    /// Brings blank tags into range of the built-in reader, as far as it lacks them and has room.
    pub fn bring_tags(&self, driver: ActiveDriver, ids: &[TagId]) {
        const MAX_TAGS: usize = 1000;
        let reader = self.built_in_reader(driver);
        let mut reader = lock(&reader);
        let Some(tags) = reader.as_mut().active_tags() else {
            return;
        };
        for &id in ids {
            if tags.len() < MAX_TAGS && tags.iter().all(|simulated| simulated.tag.id != id) {
                tags.push(SimulatedTag::blank_with_id(id, TagModel::default()));
            }
        }
    }

    pub(super) fn open_active_line(
        &self,
        setup: &ActiveSetup,
    ) -> Result<Box<dyn Line>, ReaderError> {
        let built_in = || self.built_in_reader(setup.driver);
        self.open_line(&setup.port, setup.speed(), built_in)
    }

    /// Opens a reader of active tags.
    pub fn connect(
        &self,
        setup: &ActiveSetup,
        log: Option<FrameLog>,
    ) -> Result<Connection, ReaderError> {
        Connection::over(self.open_active_line(setup)?, setup, log)
    }
}

/// An open reader of active tags.
pub struct Connection {
    pub port: Endpoint,
    pub driver: ActiveDriver,
    pub reader: Box<dyn ActiveReader>,
}

impl Connection {
    pub(super) fn over(
        line: Box<dyn Line>,
        setup: &ActiveSetup,
        log: Option<FrameLog>,
    ) -> Result<Self, ReaderError> {
        let protocol = setup.driver.protocol();
        let channel = Channel::new(line, setup.speed(), protocol.framing, log);
        let reader = (protocol.connect)(channel)?;
        tracing::info!(make = protocol.key, "Connected");
        Ok(Self {
            port: setup.port.clone(),
            driver: setup.driver,
            reader,
        })
    }

    /// The tag with the ID `wanted`, or without one, the only tag in range.
    pub fn choose_tag(&mut self, wanted: Option<TagId>) -> Result<Tag, WorkError> {
        let tags = self.reader.tags(wanted)?;
        let ids = || {
            tags.iter()
                .map(|tag| tag.id.to_string())
                .collect::<Vec<_>>()
                .join(", ")
        };
        match (wanted, &tags[..]) {
            (_, []) => Err(ReaderError::NoTags.into()),
            (None, [only]) => Ok(*only),
            (None, _) => Err(WorkError::SeveralTags(ids())),
            (Some(id), _) => tags
                .iter()
                .copied()
                .find(|tag| tag.id == id)
                .ok_or_else(|| WorkError::NotInRange(id, ids())),
        }
    }
}
