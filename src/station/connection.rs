//! Opening a reader, real or built in, and choosing one of its tags.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::WorkError;
use crate::reader::channel::{Channel, FrameLog};
use crate::reader::driver::Driver;
use crate::reader::line::{Line, SerialLine};
use crate::reader::{ActiveReader, ReaderError, Tag, TagId};
use crate::simulator::uhf::Field;
use crate::simulator::{BuiltInLine, Device, SimulatedReader};

/// The port name that stands for the built-in reader.
pub const SIMULATED_PORT: &str = "simulated";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PortChoice {
    BuiltIn,
    Serial(String),
}

impl PortChoice {
    pub fn is_built_in(&self) -> bool {
        *self == Self::BuiltIn
    }
}

impl From<&str> for PortChoice {
    fn from(name: &str) -> Self {
        match name.trim() {
            name if name.eq_ignore_ascii_case(SIMULATED_PORT) => Self::BuiltIn,
            name => Self::Serial(name.to_owned()),
        }
    }
}

impl fmt::Display for PortChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BuiltIn => "Simulated reader",
            Self::Serial(name) => name,
        })
    }
}

/// Makes connections. It owns the built-in reader, whose tags keep their contents from one connection to the next.
pub struct Switchboard {
    built_in: Arc<Mutex<SimulatedReader>>,
    /// The passive tags that lie on the built-in reader.
    pub field: Field,
    is_paced: bool,
}

impl Switchboard {
    /// The built-in reader answers at once.
    pub fn instant() -> Self {
        Self {
            built_in: Arc::new(Mutex::new(SimulatedReader::with_sample_tags())),
            field: Field::of_blank_tags(1),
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

    /// `device` is what stands behind the built-in port.
    pub(super) fn channel(
        &self,
        port: &PortChoice,
        baud: u32,
        log: Option<FrameLog>,
        device: impl Device + 'static,
    ) -> Result<Channel, ReaderError> {
        let line: Box<dyn Line> = match port {
            PortChoice::Serial(name) => Box::new(SerialLine::open(name, baud)?),
            PortChoice::BuiltIn => {
                Box::new(BuiltInLine::new(device, self.is_paced.then_some(baud)))
            }
        };
        Ok(Channel::new(line, baud, log))
    }

    pub fn connect(
        &self,
        port: PortChoice,
        baud: u32,
        log: Option<FrameLog>,
    ) -> Result<Connection, ReaderError> {
        let channel = self.channel(&port, baud, log, Arc::clone(&self.built_in))?;
        Ok(Connection {
            port,
            reader: Box::new(Driver::new(channel)),
        })
    }
}

pub struct Connection {
    pub port: PortChoice,
    pub reader: Box<dyn ActiveReader>,
}

impl Connection {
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
