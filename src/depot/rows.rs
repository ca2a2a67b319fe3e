//! Entries and looks as the server's tables have them.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Fault, Reply, StationId};
use crate::jdtav::TagTime;
use crate::keyed::Keyed;
use crate::paperwork::consignment::{PackRecord, ShipmentId};
use crate::register::{
    Entry, EntryId, EntryKey, Found, Intent, Look, Operator, Origin, SharedEntry, serial_of,
};

/// The columns that a claim shares with an entry.
pub const USE_COLUMNS: &str = "simulated, tag, action, identifier, label, contract, \
                               delivery_order, shipment_number, pack_name, pack_contents";
/// With those, all of an [`EntryRow`].
pub const OTHER_COLUMNS: &str = "station, station_name, entry, nonce, at, happened, computer, \
                                 user_name, reader, outcome, effect, detail, written_at, bumper";

/// What an entry or a claim is about.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UseRow {
    simulated: bool,
    tag: String,
    action: String,
    identifier: String,
    label: String,
    contract: Option<String>,
    delivery_order: Option<String>,
    shipment_number: Option<String>,
    pack_name: Option<String>,
    pack_contents: Option<String>,
    issuer: Option<String>,
    serial: Option<i64>,
}

impl From<&Intent> for UseRow {
    fn from(intent: &Intent) -> Self {
        let pack = intent.pack.as_ref();
        let takes_number = intent.action.uses_identifier() && !intent.is_simulated;
        let serial = serial_of(&intent.identifier).filter(|_| takes_number);
        Self {
            simulated: intent.is_simulated,
            tag: intent.tag.clone(),
            action: intent.action.key().to_owned(),
            identifier: intent.identifier.clone(),
            label: intent.label.clone(),
            contract: pack.map(|pack| pack.shipment.contract.clone()),
            delivery_order: pack.map(|pack| pack.shipment.delivery_order.clone()),
            shipment_number: pack.map(|pack| pack.shipment.number.clone()),
            pack_name: pack.map(|pack| pack.name.clone()),
            pack_contents: pack.map(|pack| pack.contents.clone()),
            issuer: serial.map(|(issuer, _)| issuer.to_owned()),
            serial: serial.map(|(_, serial)| serial),
        }
    }
}

/// A row of the view `history`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EntryRow {
    station: StationId,
    station_name: String,
    entry: i64,
    nonce: i64,
    at: Timestamp,
    happened: Timestamp,
    computer: String,
    user_name: String,
    reader: String,
    outcome: String,
    effect: String,
    detail: String,
    written_at: Option<String>,
    bumper: String,
    #[serde(flatten)]
    used: UseRow,
}

/// A word in the server's tables that this Tagwright does not have.
#[derive(Debug, thiserror::Error)]
#[error("the word {0:?}")]
struct UnknownWord(String);

fn by_key<T: Keyed>(word: String) -> Reply<T> {
    T::from_key(&word).ok_or_else(|| Fault::Garbled(UnknownWord(word).into()))
}

fn tag_time(text: Option<String>) -> Reply<Option<TagTime>> {
    let time = text.map(|text| text.parse::<TagTime>()).transpose();
    time.map_err(|error| Fault::Garbled(error.into()))
}

impl EntryRow {
    /// `shared` has its origin.
    pub fn new(station: &StationId, shared: &SharedEntry) -> Self {
        let entry = &shared.entry;
        Self {
            station: station.clone(),
            station_name: entry.station().to_owned(),
            entry: entry.id.0,
            nonce: entry.key().nonce,
            at: entry.at,
            happened: entry.happened().unwrap_or(entry.at),
            computer: entry.intent.operator.station.clone(),
            user_name: entry.intent.operator.user.clone(),
            reader: entry.intent.reader.clone(),
            outcome: entry.outcome.key().to_owned(),
            effect: entry.effect.key().to_owned(),
            detail: entry.detail.clone(),
            written_at: shared.written_at.map(|time| time.to_string()),
            bumper: shared.bumper.clone(),
            used: UseRow::from(&entry.intent),
        }
    }

    /// As the station `own` sees it.
    pub fn into_shared(self, own: &StationId) -> Reply<SharedEntry> {
        let used = self.used;
        let pack = |name| PackRecord {
            shipment: ShipmentId {
                contract: used.contract.unwrap_or_default(),
                delivery_order: used.delivery_order.unwrap_or_default(),
                number: used.shipment_number.unwrap_or_default(),
            },
            name,
            contents: used.pack_contents.unwrap_or_default(),
        };
        let intent = Intent {
            operator: Operator {
                station: self.computer,
                user: self.user_name,
            },
            reader: self.reader,
            is_simulated: used.simulated,
            tag: used.tag,
            action: by_key(used.action)?,
            identifier: used.identifier,
            label: used.label,
            pack: used.pack_name.map(pack),
        };
        let entry = Entry {
            id: EntryId(self.entry),
            at: self.at,
            intent,
            outcome: by_key(self.outcome)?,
            effect: by_key(self.effect)?,
            detail: self.detail,
            origin: Some(Origin {
                station: self.station_name,
                is_own: self.station == *own,
                nonce: self.nonce,
                happened: self.happened,
            }),
        };
        Ok(SharedEntry {
            entry,
            written_at: tag_time(self.written_at)?,
            bumper: self.bumper,
        })
    }
}

/// A row of the table `contents`, which owns its stored contents or borrows them.
#[derive(Serialize, Deserialize)]
pub struct ContentsRow<C> {
    #[serde(flatten)]
    pub key: EntryKey,
    #[serde(flatten)]
    pub stored: C,
}

/// A row of the table `looks`.
#[derive(Debug, Serialize, Deserialize)]
pub struct LookRow {
    tag: String,
    simulated: bool,
    station: StationId,
    station_name: String,
    at: Timestamp,
    happened: Timestamp,
    low_battery: Option<bool>,
    found: Option<String>,
    found_tcn: Option<String>,
    found_label: Option<String>,
    found_time: Option<String>,
    confirms: Option<Timestamp>,
}

impl LookRow {
    /// `look` has the server's time, and `at` is the station's.
    pub fn new(station: &StationId, look: Look, at: Timestamp) -> Self {
        let found = look.found.as_ref();
        Self {
            tag: look.tag.clone(),
            simulated: look.is_simulated,
            station: station.clone(),
            station_name: look.station.clone(),
            at,
            happened: look.at,
            low_battery: look.low_battery,
            found: found.map(|found| found.state.key().to_owned()),
            found_tcn: found.map(|found| found.tcn.clone()),
            found_label: found.map(|found| found.label.clone()),
            found_time: found.and_then(|found| Some(found.written_at?.to_string())),
            confirms: None,
        }
    }

    /// The tag's answer, and apart from it what was found, which may belong earlier in its history.
    pub fn into_looks(self) -> Reply<[Look; 2]> {
        let found = match self.found {
            Some(state) => Some(Found {
                state: by_key(state)?,
                tcn: self.found_tcn.unwrap_or_default(),
                label: self.found_label.unwrap_or_default(),
                written_at: tag_time(self.found_time)?,
            }),
            None => None,
        };
        let answer = Look {
            tag: self.tag,
            is_simulated: self.simulated,
            at: self.happened,
            clock_set_since: jiff::SignedDuration::ZERO,
            station: self.station_name,
            low_battery: self.low_battery,
            found: None,
        };
        let reading = Look {
            at: self.confirms.unwrap_or(self.happened),
            found,
            ..answer.clone()
        };
        Ok([answer, reading])
    }
}
