//! What the station remembers between runs.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Home;
use super::home::SETTINGS_FILE;
use super::printer::Printer;
use crate::charset;
use crate::disk::{self, FileError};
use crate::import::columns::Mappings;
use crate::jdtav::{Shipment, SummaryField};
use crate::paperwork::consignment::{Consignment, Heading};
use crate::paperwork::notice::Envelope;
use crate::reader::line::DEFAULT_BAUD;
use crate::reader::uhf::{Protocol, Region};

const MOST_RECENT_FILES: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Appearance {
    #[default]
    System,
    Light,
    Dark,
}

/// What every new shipment starts with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Defaults {
    pub consignor: String,
    pub poe: String,
    pub carrier: String,
}

impl Defaults {
    fn fields(&mut self) -> [(SummaryField, &mut String); 3] {
        let Self {
            consignor,
            poe,
            carrier,
        } = self;
        [
            (SummaryField::Consignor, consignor),
            (SummaryField::Poe, poe),
            (SummaryField::Carrier, carrier),
        ]
    }

    /// Takes those that are still blank from a shipment that was written.
    pub fn learn_from(&mut self, shipment: &Shipment) {
        for (field, value) in self
            .fields()
            .into_iter()
            .filter(|(_, value)| value.is_empty())
        {
            shipment.summary.shown(field).clone_into(value);
        }
    }
}

/// The passive-tag reader, and what its identifiers are made with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PassiveSettings {
    pub port: String,
    /// Without one, it is detected.
    pub protocol: Option<Protocol>,
    pub baud: Option<u32>,
    /// Without one, the reader's own holds.
    pub region: Option<Region>,
    /// The CAGE code or DoDAAC that numbers were last taken for.
    pub cage: String,
    pub company_prefix: String,
    pub prefix_index: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// As `--port` takes it.
    pub port: String,
    pub baud: u32,
    pub appearance: Appearance,
    pub zoom: f32,
    pub shows_reader: bool,
    pub shows_memory: bool,
    pub defaults: Defaults,
    pub passive: PassiveSettings,
    pub envelope: Envelope,
    pub printer: Printer,
    /// Newest first.
    pub recent_files: Vec<PathBuf>,
    /// How the clerk has corrected the columns of item lists.
    pub column_mappings: Mappings,
    /// A later version's settings, kept for it.
    #[serde(flatten)]
    unknown: serde_json::Map<String, serde_json::Value>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            port: String::new(),
            baud: DEFAULT_BAUD,
            appearance: Appearance::default(),
            zoom: 1.0,
            shows_reader: true,
            shows_memory: true,
            defaults: Defaults::default(),
            passive: PassiveSettings::default(),
            envelope: Envelope::default(),
            printer: Printer::default(),
            recent_files: Vec::new(),
            column_mappings: Mappings::default(),
            unknown: serde_json::Map::new(),
        }
    }
}

impl Settings {
    pub fn load(home: &Home) -> Result<Self, FileError> {
        let path = home.path().join(SETTINGS_FILE);
        if !disk::exists(&path)? {
            return Ok(Self::default());
        }
        serde_json::from_str(&charset::decode(&disk::read(&path)?))
            .map_err(|error| FileError::unusable(&path, format!("{error}. Mend it or delete it")))
    }

    pub fn save(&self, home: &Home) -> Result<(), FileError> {
        let path = home.prepare(SETTINGS_FILE)?;
        disk::save(
            &path,
            &serde_json::to_vec_pretty(self).map_err(|error| FileError::unsaved(&path, error))?,
        )
    }

    pub fn new_shipment(&self) -> Shipment {
        let mut shipment = Shipment::default();
        self.defaults
            .clone()
            .fields()
            .into_iter()
            .for_each(|(field, value)| shipment.summary.set(field, value.trim()));
        shipment
    }

    pub fn new_consignment(&self) -> Consignment {
        let mut consignment = Consignment::default();
        consignment.headings[Heading::SupplierCage as usize].clone_from(&self.passive.cage);
        consignment
    }

    pub fn note_recent_file(&mut self, path: &Path) {
        // JSON cannot hold a path that is not Unicode.
        let Some(path) = std::path::absolute(path)
            .ok()
            .filter(|path| path.to_str().is_some())
        else {
            return;
        };
        self.recent_files.retain(|other| *other != path);
        self.recent_files.insert(0, path);
        self.recent_files.truncate(MOST_RECENT_FILES);
    }
}
