//! Which pack each identifier is on record for, and the labels, notices and voidings that say so.

use std::collections::HashSet;
use std::fmt;

use rusqlite::{Connection, Row, params};

use super::entries::{self, select};
use super::{Entry, EntryId, Intent, Operation, Outcome, Register, RegisterError};
use crate::paperwork::consignment::{PackRecord, ShipmentId};
use crate::prose::{at_station, local_time};

/// An identifier's use for a pack: on a label, in a notice or on a tag, or its voiding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackUse {
    pub action: Operation,
    pub at: jiff::Timestamp,
    pub pack: PackRecord,
    /// Unless it is this one.
    pub station: Option<String>,
}

impl PackUse {
    /// As [`Entry::when_and_where`].
    pub fn when_and_where(&self) -> String {
        format!("on {}{}", local_time(self.at), self.at_station())
    }

    fn at_station(&self) -> String {
        at_station(self.station.as_deref())
    }
}

/// Every use of one identifier for a pack, newest first, but for those that came to nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackUses(Vec<PackUse>);

/// Why an identifier may not go out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conflict {
    Voided(PackUse),
    OtherShipment(PackUse),
    /// Another station of the depot has put it on a label or a tag, or is about to.
    OtherStation(Box<Entry>),
}

impl Conflict {
    /// The station whose entry it comes from, unless that is this one.
    pub fn other_station(&self) -> Option<&str> {
        match self {
            Self::Voided(other) | Self::OtherShipment(other) => other.station.as_deref(),
            Self::OtherStation(entry) => entry.other_station(),
        }
    }
}

/// To follow "is".
impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Voided(voiding) => {
                write!(
                    f,
                    "void: its label was spoiled {}",
                    voiding.when_and_where()
                )
            }
            Self::OtherShipment(other) => {
                let shipment = &other.pack.shipment;
                write!(f, "on record for {shipment}{}", other.at_station())
            }
            Self::OtherStation(entry) => {
                let what = match entry.intent.tag.as_str() {
                    _ if entry.intent.action == Operation::Label => "a label".to_owned(),
                    "" => "a tag".to_owned(),
                    tag => format!("tag {tag}"),
                };
                let when = local_time(entry.at);
                write!(
                    f,
                    "taken by station {}, for {what} on {when}",
                    entry.station()
                )
            }
        }
    }
}

impl PackUses {
    /// `entries` have one identifier, and the newest comes first.
    pub fn among<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Self {
        let pack_use = |entry: &Entry| {
            if !entry.intent.action.uses_identifier() || entry.outcome == Outcome::Failed {
                return None;
            }
            Some(PackUse {
                action: entry.intent.action,
                at: entry.at,
                pack: entry.intent.pack.clone()?,
                station: entry.other_station().map(str::to_owned),
            })
        };
        Self(entries.into_iter().filter_map(pack_use).collect())
    }

    pub fn latest(&self) -> Option<&PackUse> {
        self.0.first()
    }

    pub fn last_of(&self, action: Operation) -> Option<&PackUse> {
        self.0.iter().find(|one| one.action == action)
    }

    /// What stands against its going out in `shipment`, or without one, on any tag.
    pub fn conflict(&self, shipment: Option<&ShipmentId>) -> Option<Conflict> {
        if let Some(voiding) = self.last_of(Operation::Void) {
            return Some(Conflict::Voided(voiding.clone()));
        }
        let shipment = shipment?;
        let other = self.0.iter().find(|one| one.pack.shipment != *shipment)?;
        Some(Conflict::OtherShipment(other.clone()))
    }

    /// Whose it is, in a sentence.
    pub fn describe(&self) -> Option<String> {
        Some(match self.last_of(Operation::Void) {
            Some(voiding) => format!("A voided tag: the spoiled label of {}.", voiding.pack),
            None => {
                let latest = self.latest()?;
                format!("{}{}.", latest.pack, latest.at_station())
            }
        })
    }
}

pub(super) fn pack_in(row: &Row<'_>) -> rusqlite::Result<Option<PackRecord>> {
    let Some(name) = row.get("pack_name")? else {
        return Ok(None);
    };
    Ok(Some(PackRecord {
        shipment: ShipmentId {
            contract: row.get("contract")?,
            delivery_order: row.get("delivery_order")?,
            number: row.get("shipment_number")?,
        },
        name,
        contents: row.get("pack_contents")?,
    }))
}

pub(super) fn insert(
    database: &Connection,
    id: EntryId,
    pack: &PackRecord,
) -> rusqlite::Result<()> {
    let shipment = &pack.shipment;
    database
        .prepare_cached("INSERT INTO packs VALUES (?, ?, ?, ?, ?, ?)")?
        .execute(params![
            id.0,
            shipment.contract,
            shipment.delivery_order,
            shipment.number,
            pack.name,
            pack.contents
        ])?;
    Ok(())
}

pub(super) fn uses(database: &Connection, identifier: &str) -> rusqlite::Result<PackUses> {
    let rest = "WHERE identifier = ? AND pack_name IS NOT NULL ORDER BY id DESC";
    Ok(PackUses::among(&select(database, rest, [identifier])?))
}

pub(super) fn has_shipment(database: &Connection, shipment: &ShipmentId) -> rusqlite::Result<bool> {
    let sql = "SELECT EXISTS (SELECT 1 FROM packs JOIN entries AS own ON id = entry
        WHERE contract = ? AND delivery_order = ? AND shipment_number = ?
        AND outcome != 'failed' AND NOT EXISTS
            (SELECT 1 FROM entries WHERE identifier = own.identifier AND action = 'void'))";
    let values = params![shipment.contract, shipment.delivery_order, shipment.number];
    database.query_row(sql, values, |row| row.get(0))
}

/// Each with the position of its intent.
pub type Conflicts = Vec<(usize, Conflict)>;

fn conflicts(database: &Connection, intents: &[Intent]) -> rusqlite::Result<Conflicts> {
    let mut conflicts = Vec::new();
    for (position, intent) in intents.iter().enumerate() {
        let shipment = intent.pack.as_ref().map(|pack| &pack.shipment);
        let conflict = uses(database, &intent.identifier)?.conflict(shipment);
        conflicts.extend(conflict.map(|conflict| (position, conflict)));
    }
    Ok(conflicts)
}

impl Register {
    pub fn has_packs(&self) -> Result<bool, RegisterError> {
        let sql = "SELECT EXISTS (SELECT 1 FROM packs)";
        self.read(|database| database.query_row(sql, [], |row| row.get(0)))
    }

    /// Every identifier that has been meant for a pack.
    pub fn pack_identifiers(&self) -> Result<HashSet<String>, RegisterError> {
        let sql = "SELECT identifier FROM packs JOIN entries ON id = entry";
        self.read(|database| {
            database
                .prepare(sql)?
                .query_map([], |row| row.get(0))?
                .collect()
        })
    }

    /// What [`Self::record_papers`] would refuse. This needs no leave to write.
    pub fn conflicts(&self, intents: &[Intent]) -> Result<Conflicts, RegisterError> {
        self.at_one_moment(|| self.read(|database| conflicts(database, intents)))
    }

    /// Records all of `intents`, which touch no tag, or none if any has a conflict. No other
    /// program comes between the check and the record.
    pub fn record_papers(
        &self,
        intents: &[Intent],
    ) -> Result<Result<Vec<EntryId>, Conflicts>, RegisterError> {
        self.write(|database| {
            let conflicts = conflicts(database, intents)?;
            if !conflicts.is_empty() {
                return Ok(Err(conflicts));
            }
            let record = |intent| entries::insert(database, intent, Outcome::Recorded, None, None);
            Ok(Ok(intents.iter().map(record).collect::<Result<_, _>>()?))
        })
    }

    /// Records that the papers of some entries were not made, or may not have been.
    pub fn fail_papers(
        &self,
        entries: &[EntryId],
        outcome: Outcome,
        detail: &str,
    ) -> Result<(), RegisterError> {
        let effect = match outcome {
            Outcome::Failed => super::Effect::Unchanged,
            _ => super::Effect::Unknown,
        };
        self.write(|database| {
            for &id in entries {
                entries::fail(database, id, outcome, effect, detail)?;
            }
            Ok(())
        })
    }

    /// Takes a ship notice's control number: `least`, or the next after the highest so far.
    pub fn take_control_number(&self, least: u32) -> Result<u32, RegisterError> {
        let sql = "INSERT INTO control_numbers
            SELECT max(?, coalesce(max(number), 0) + 1) FROM control_numbers RETURNING number";
        self.write(|database| database.query_row(sql, [least], |row| row.get(0)))
    }
}
