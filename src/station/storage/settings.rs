//! What the station remembers between runs.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::data_dir::{DataDir, SETTINGS_FILE};
use crate::charset;
use crate::disk::{self, FileError};
use crate::field_tree::Radix;
use crate::herd::Allotment;
use crate::import::columns::Mappings;
use crate::jdtav::{Shipment, SummaryField};
use crate::paperwork::consignment::{Consignment, Heading};
use crate::paperwork::notice::Envelope;
use crate::prose::quoted;
use crate::reader::line::DEFAULT_BAUD;
use crate::reader::uhf::Region;
use crate::station::drivers::{ActiveDriver, PassiveDriver};
use crate::station::print::Printer;

const MAX_RECENT_FILES: usize = 8;

/// Whether the window is light or dark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Appearance {
    #[default]
    System,
    Light,
    Dark,
}

/// Where the window was left, in the desktop's own units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WindowPlace {
    /// Inside its frame, when it is not maximised.
    pub size: [f32; 2],
    /// Of its frame's top left corner. Wayland does not tell.
    pub position: Option<[f32; 2]>,
    pub is_maximised: bool,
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

    /// Those that `shipment` would have started with.
    pub fn of(shipment: &Shipment) -> Self {
        let mut defaults = Self::default();
        for (field, value) in defaults.fields() {
            shipment.summary.shown(field).clone_into(value);
        }
        defaults
    }
}

/// The passive-tag reader, and what its identifiers are made with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PassiveSettings {
    pub port: String,
    /// Without one, the make is detected. It is text, so that a later version's is kept.
    #[serde(rename = "protocol")]
    pub driver_key: Option<String>,
    pub baud: Option<u32>,
    /// Without one, the reader's own holds.
    pub region: Option<Region>,
    /// The CAGE code or DoDAAC that a new identifier or consignment starts with.
    pub cage: String,
    /// The GS1 prefix that a new identifier starts with.
    pub company_prefix: String,
    pub prefix_index: Option<PathBuf>,
    /// The animal IDs that a run of ear tags may count through.
    pub allotment: Allotment,
}

impl PassiveSettings {
    /// The chosen make, if there is one and this version knows it.
    pub fn driver(&self) -> Option<PassiveDriver> {
        PassiveDriver::from_key(self.driver_key.as_deref()?)
    }
}

/// How many bytes the inspector shows in a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowLength {
    #[default]
    Sixteen,
    ThirtyTwo,
    Record,
}

/// How the inspector shows memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct InspectorSettings {
    pub row_length: RowLength,
    pub addresses: Radix,
}

/// The contents of the settings file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The active-tag reader's serial port or `tcp://HOST:PORT`, or `simulated`.
    pub port: String,
    /// The active-tag reader's make. It is text, so that a later version's is kept.
    #[serde(rename = "protocol", skip_serializing_if = "Option::is_none")]
    pub driver_key: Option<String>,
    pub baud: u32,
    pub appearance: Appearance,
    pub zoom: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<WindowPlace>,
    pub shows_reader: bool,
    pub shows_memory: bool,
    pub inspector: InspectorSettings,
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
            driver_key: None,
            baud: DEFAULT_BAUD,
            appearance: Appearance::default(),
            zoom: 1.0,
            window: None,
            shows_reader: true,
            shows_memory: true,
            inspector: InspectorSettings::default(),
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
    pub fn load(data_dir: &DataDir) -> Result<Self, FileError> {
        let path = data_dir.path().join(SETTINGS_FILE);
        if !disk::exists(&path)? {
            return Ok(Self::default());
        }
        serde_json::from_str(&charset::decode(&disk::read(&path)?))
            .map_err(|error| FileError::unusable(&path, format!("{error}. Fix it or delete it")))
    }

    pub fn save(&self, data_dir: &DataDir) -> Result<(), FileError> {
        let path = data_dir.prepare(SETTINGS_FILE)?;
        disk::save(
            &path,
            &serde_json::to_vec_pretty(self).map_err(|error| FileError::unsaved(&path, error))?,
        )
    }

    /// The active-tag reader's make: the default, unless one was chosen that this version knows.
    pub fn driver(&self) -> ActiveDriver {
        self.driver_key
            .as_deref()
            .and_then(ActiveDriver::from_key)
            .unwrap_or_default()
    }

    /// What to tell the clerk of each chosen make that this version does not know.
    pub fn driver_warnings(&self) -> Vec<String> {
        let unknown = |kind: &str, key: &str| {
            format!(
                "The settings name a make of {kind}-tag reader, {}, that this Tagwright does \
                 not know.",
                quoted(key)
            )
        };
        let mut warnings = Vec::new();
        if let Some(key) = &self.driver_key
            && self.driver().key() != key
        {
            warnings.push(format!(
                "{} The make {} is used instead.",
                unknown("active", key),
                self.driver().name()
            ));
        }
        if let Some(key) = &self.passive.driver_key
            && self.passive.driver().is_none()
        {
            warnings.push(format!(
                "{} The make will be detected instead.",
                unknown("passive", key)
            ));
        }
        warnings
    }

    pub fn new_shipment(&self) -> Shipment {
        let mut shipment = Shipment::default();
        for (field, value) in self.defaults.clone().fields() {
            shipment.summary.set(field, value.trim());
        }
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
        self.recent_files.truncate(MAX_RECENT_FILES);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_released_spellings_of_makes_are_understood() {
        for key in ["mercury", "m100", "r200", "chafon"] {
            let settings: Settings =
                serde_json::from_value(json!({ "passive": { "protocol": key } })).unwrap();
            assert_eq!(settings.passive.driver().unwrap().key(), key);
            assert_eq!(settings.driver().key(), "tagwright");
            assert!(settings.driver_warnings().is_empty());
        }
    }

    #[test]
    fn a_released_printer_keeps_its_resolution_and_leaves_the_length_alone() {
        let printer = json!({ "name": "dock", "baud": 9600, "resolution": "300" });
        let settings: Settings = serde_json::from_value(json!({ "printer": printer })).unwrap();
        let saved = serde_json::to_value(&settings).unwrap();
        assert_eq!(saved["printer"]["resolution"], "300");
        assert_eq!(saved["printer"]["sets_length"], false);
    }

    #[test]
    fn an_unknown_make_is_reported_and_kept() {
        let file = json!({ "port": "COM3", "protocol": "new", "passive": { "protocol": "newer" } });
        let settings: Settings = serde_json::from_value(file).unwrap();
        assert_eq!(settings.port, "COM3");
        assert_eq!(settings.passive.driver(), None);
        assert_eq!(settings.driver_warnings().len(), 2);
        let saved = serde_json::to_value(&settings).unwrap();
        assert_eq!(saved["protocol"], "new");
        assert_eq!(saved["passive"]["protocol"], "newer");
    }
}
