//! The file that a reader's test leaves: what was asked, what was found, and every byte.

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::steps::{Step, StepVerdict};
use crate::charset;
use crate::disk::{self, FileError};
use crate::passive::gen2::Tid;
use crate::prose::{counted, quoted};
use crate::reader::TagId;
use crate::reader::line::LineNote;
use crate::reader::uhf::Region;
use crate::station::connection::{ActiveSetup, Endpoint};
use crate::station::drivers::{ActiveDriver, PassiveDriver};
use crate::station::passive::UhfSetup;
use crate::station::storage::data_dir::LOGS_FOLDER;
use crate::station::storage::{DataDir, versioned};
use crate::station::support::system;

const VERSION: u64 = 1;

/// Why a file cannot be replayed.
#[derive(Debug, thiserror::Error)]
pub enum TranscriptError {
    #[error("it is no transcript of a reader's test ({0})")]
    Malformed(#[from] serde_json::Error),
    #[error("it is in format {0}, and this Tagwright knows {VERSION}. Update Tagwright")]
    OtherVersion(u64),
    #[error("its {0}, {value}, is none that this Tagwright knows", value = quoted(.1))]
    Unknown(&'static str, String),
}

/// The two kinds of reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Tags {
    Active,
    Passive,
}

/// Which reader is to be tested, and how far. A test runs from this form, so that its replay
/// starts from just the same.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TestOrder {
    tags: Tags,
    port: String,
    make: Option<String>,
    baud: Option<u32>,
    region: Option<Region>,
    /// In dBm.
    power: Option<u8>,
    /// An ID or a TID. Without one, the first tag is read, and only a lone one is written.
    tag: Option<String>,
    /// A tag that holds a shipment or an identifier is not written even so.
    pub may_write: bool,
}

/// The reader of an order, and its tag.
pub(super) enum Subject {
    Active(ActiveSetup, Option<TagId>),
    Passive(UhfSetup, Option<Tid>),
}

/// Without a `text` there is no value, and with one there must be.
fn parsed<T>(
    what: &'static str,
    text: Option<&str>,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<Option<T>, TranscriptError> {
    let unknown = |text: &str| TranscriptError::Unknown(what, text.to_owned());
    text.map(|text| parse(text).ok_or_else(|| unknown(text)))
        .transpose()
}

impl TestOrder {
    /// Without a write.
    pub fn active(setup: &ActiveSetup, tag: Option<TagId>) -> Self {
        Self {
            tags: Tags::Active,
            port: setup.port.name(),
            make: Some(setup.driver.key().to_owned()),
            baud: setup.baud,
            region: None,
            power: None,
            tag: tag.map(|id| id.to_string()),
            may_write: false,
        }
    }

    /// Without a write.
    pub fn passive(setup: &UhfSetup, tid: Option<&Tid>) -> Self {
        Self {
            tags: Tags::Passive,
            port: setup.port.name(),
            make: setup.driver.map(|driver| driver.key().to_owned()),
            baud: setup.baud,
            region: setup.region,
            power: setup.power,
            tag: tid.map(Tid::to_string),
            may_write: false,
        }
    }

    pub fn port(&self) -> Endpoint {
        self.port.as_str().into()
    }

    pub fn is_passive(&self) -> bool {
        self.tags == Tags::Passive
    }

    /// What its write would do, for the question before it.
    pub fn write_in_words(&self) -> String {
        let tag = match &self.tag {
            Some(tag) => format!("tag {tag}"),
            None => "the only tag in range".to_owned(),
        };
        match self.tags {
            Tags::Active => format!(
                "The write formats {tag}, unless that holds a shipment in the DoD's format."
            ),
            Tags::Passive => format!("The write puts zeros on {tag}, if that is blank."),
        }
    }

    pub(super) fn subject(&self) -> Result<Subject, TranscriptError> {
        let make = self.make.as_deref();
        let tag = self.tag.as_deref();
        Ok(match self.tags {
            Tags::Active => Subject::Active(
                ActiveSetup {
                    port: self.port(),
                    driver: parsed("make", make, ActiveDriver::from_key)?.unwrap_or_default(),
                    baud: self.baud,
                },
                parsed("tag", tag, |tag| tag.parse().ok())?,
            ),
            Tags::Passive => Subject::Passive(
                UhfSetup {
                    port: self.port(),
                    driver: parsed("make", make, PassiveDriver::from_key)?,
                    baud: self.baud,
                    region: self.region,
                    power: self.power,
                },
                parsed("tag", tag, |tag| tag.parse().ok())?,
            ),
        })
    }
}

/// A test of a reader, whole.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transcript {
    program: String,
    pub(super) at: Timestamp,
    pub(super) order: TestOrder,
    pub steps: Vec<Step>,
    pub(super) line: Vec<LineNote>,
}

impl Transcript {
    pub const FILE_NAME: &str = "reader-test.json";

    pub(super) fn new(
        order: &TestOrder,
        at: Timestamp,
        steps: Vec<Step>,
        line: Vec<LineNote>,
    ) -> Self {
        Self {
            program: system::program(),
            at,
            order: order.clone(),
            steps,
            line,
        }
    }

    pub fn from_json(text: &str) -> Result<Self, TranscriptError> {
        /// What every format has.
        #[derive(Deserialize)]
        struct Head {
            version: u64,
        }
        let Head { version } = serde_json::from_str(text)?;
        if version != VERSION {
            return Err(TranscriptError::OtherVersion(version));
        }
        let transcript: Self = serde_json::from_str(text)?;
        transcript.order.subject()?;
        Ok(transcript)
    }

    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::from_json(&charset::decode(&disk::read(path)?))
            .map_err(|error| FileError::unusable(path, error))
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        versioned::save(path, VERSION, self)
    }

    /// Where the latest is kept, for a report to take along.
    pub fn kept_in(data_dir: &DataDir) -> PathBuf {
        data_dir.path().join(LOGS_FOLDER).join(Self::FILE_NAME)
    }

    pub(super) fn keep(&self, data_dir: &DataDir) -> Result<(), FileError> {
        self.save(&data_dir.prepare(Path::new(LOGS_FOLDER).join(Self::FILE_NAME))?)
    }

    pub fn failures(&self) -> usize {
        let steps = self.steps.iter();
        steps
            .filter(|step| step.verdict == StepVerdict::Fails)
            .count()
    }

    /// How it has gone, in a sentence.
    pub fn summary(&self) -> String {
        let steps = self.steps.iter();
        let tried = steps
            .filter(|step| step.verdict != StepVerdict::NotTried)
            .count();
        let operations = counted(tried, "operation");
        match self.failures() {
            0 => format!("Tried {operations}, and none has failed."),
            1 => format!("Tried {operations}, and 1 has failed."),
            failures => format!("Tried {operations}, and {failures} have failed."),
        }
    }
}
