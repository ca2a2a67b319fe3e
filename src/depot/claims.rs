//! Claiming identifiers before they go on a tag or on paper, so that no two stations use one.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use jiff::Timestamp;

use super::locks::{self, Kind};
use super::rows::{USE_COLUMNS, UseRow};
use super::{Connection, Reply, StationId, lookup, values};
use crate::register::{
    Conflict, Conflicts, Entry, EntryId, EntryKey, Intent, Operation, Outcome, PackUses,
};

/// The entries of a station's own register, which it has checked itself. They can be another
/// station's if the register is a copy, and its own can be missing if that was restored.
pub type Known = HashSet<EntryKey>;

/// The entries and claims that a station does not know of, by identifier and newest first.
pub(super) struct Uses(HashMap<String, Vec<Entry>>);

impl Uses {
    pub fn of<'a>(
        server: &mut Connection,
        station: &StationId,
        intents: impl IntoIterator<Item = &'a Intent>,
        known: &Known,
    ) -> Reply<Self> {
        let identifiers = Vec::from_iter(intents.into_iter().map(|one| one.identifier.clone()));
        let found = lookup::with_identifiers(server, station, &identifiers)?;
        let mut entries = Vec::from_iter(found.into_iter().map(|shared| shared.entry));
        entries.retain(|entry| !known.contains(&entry.key()));
        entries.sort_by_key(|entry| Reverse(entry.rank()));
        let mut uses: HashMap<_, Vec<_>> = HashMap::new();
        for entry in entries {
            uses.entry(entry.intent.identifier.clone())
                .or_default()
                .push(entry);
        }
        Ok(Self(uses))
    }

    /// What they hold against `intent`, as it is to happen or has happened `at` some time.
    ///
    /// A voiding and another shipment count as they do at one station. Beyond that, an identifier
    /// is for good the first station's to put on labels and tags, while any may put it in its own
    /// shipment's notice.
    pub fn objection(&self, intent: &Intent, at: Timestamp) -> Option<Conflict> {
        let is_later_voiding =
            |other: &Entry| other.intent.action == Operation::Void && other.happened() > Some(at);
        let others = self.0.get(&intent.identifier)?.iter();
        let mut others = others.filter(|other| !is_later_voiding(other));
        let shipment = intent.pack.as_ref().map(|pack| &pack.shipment);
        match PackUses::among(others.clone()).conflict(shipment) {
            Some(Conflict::Voided(_)) if intent.action == Operation::Void => return None,
            Some(conflict) => return Some(conflict),
            None if matches!(intent.action, Operation::Notice | Operation::Void) => return None,
            None => {}
        }
        let has_taken_it = |other: &&Entry| match other.intent.action {
            // A reprint at its own station.
            _ if other.other_station().is_none() && intent.action == Operation::Label => false,
            Operation::Label => other.outcome != Outcome::Failed,
            _ => other.may_have_written() && other.intent.is_simulated == intent.is_simulated,
        };
        let other = others.find(has_taken_it)?;
        Some(Conflict::OtherStation(other.clone().into()))
    }
}

/// What [`claim`] would refuse.
pub fn objections(
    server: &mut Connection,
    station: &StationId,
    intents: &[Intent],
    known: &Known,
) -> Reply<Conflicts> {
    let uses = Uses::of(server, station, intents, known)?;
    let with_position =
        |(position, intent)| Some((position, uses.objection(intent, Timestamp::MAX)?));
    Ok(intents
        .iter()
        .enumerate()
        .filter_map(with_position)
        .collect())
}

/// Claims the identifiers of all `intents`, or none if anything stands against one. The claims last
/// until the station's entries for them, which come after `last_entry`, have arrived.
pub fn claim(
    server: &mut Connection,
    station: &StationId,
    last_entry: EntryId,
    intents: &[Intent],
    known: &Known,
) -> Reply<Conflicts> {
    server.transaction(|server| {
        let identifiers = intents.iter().map(|intent| intent.identifier.as_str());
        locks::take(server, Kind::Record, identifiers)?;
        let conflicts = objections(server, station, intents, known)?;
        if conflicts.is_empty() {
            let sql = format!(
                "INSERT INTO claims (station, after_entry, {USE_COLUMNS}, issuer, serial)
                 SELECT $1::uuid, $2::bigint, {USE_COLUMNS}, issuer, serial
                 FROM json_populate_recordset(NULL::claims, $3::json)"
            );
            let rows = Vec::from_iter(intents.iter().map(UseRow::from));
            server.execute(&sql, values![station, last_entry.0, rows])?;
        }
        Ok(conflicts)
    })
}

/// Takes a ship notice's control number: the seconds since 2020 by the server's clock, or the next
/// after the depot's highest so far.
pub fn take_control_number(server: &mut Connection) -> Reply<u32> {
    #[derive(serde::Deserialize)]
    struct Taken {
        number: u32,
    }
    server.transaction(|server| {
        locks::take(server, Kind::Series, [""])?;
        let sql = "INSERT INTO control_numbers
                   SELECT greatest(extract(epoch FROM now() - '2020-01-01'), max(number) + 1)
                   FROM control_numbers RETURNING number";
        Ok(server.row::<Taken>(sql, values![])?.number)
    })
}
