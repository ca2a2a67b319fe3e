//! Claiming identifiers before they go on a tag or on paper, so that no two stations use one.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::locks::{self, Kind};
use super::rows::{USE_COLUMNS, UseRow};
use super::{Connection, Reply, StationId, lookup, values};
use crate::register::{Conflict, Conflicts, Entry, EntryId, Intent, Operation, Outcome, PackUses};

/// Other stations' entries and claims, by identifier and newest first.
pub(super) struct Uses(HashMap<String, Vec<Entry>>);

impl Uses {
    pub fn of<'a>(
        server: &mut Connection,
        station: &StationId,
        intents: impl IntoIterator<Item = &'a Intent>,
    ) -> Reply<Self> {
        let identifiers = Vec::from_iter(intents.into_iter().map(|one| one.identifier.clone()));
        let found = lookup::with_identifiers(server, station, &identifiers)?;
        let mut entries = Vec::from_iter(found.into_iter().map(|shared| shared.entry));
        entries.retain(|entry| entry.other_station().is_some());
        entries.sort_by_key(|entry| Reverse(entry.rank()));
        let mut uses: HashMap<_, Vec<_>> = HashMap::new();
        for entry in entries {
            uses.entry(entry.intent.identifier.clone())
                .or_default()
                .push(entry);
        }
        Ok(Self(uses))
    }

    /// What they hold against `intent`.
    ///
    /// A voiding and another shipment count as they do at one station. Beyond that, an identifier
    /// is for good the first station's to put on labels and tags, while any may put it in its own
    /// shipment's notice.
    pub fn objection(&self, intent: &Intent) -> Option<Conflict> {
        let others = self.0.get(&intent.identifier)?;
        let shipment = intent.pack.as_ref().map(|pack| &pack.shipment);
        match PackUses::among(others).conflict(shipment) {
            Some(Conflict::Voided(_)) if intent.action == Operation::Void => return None,
            Some(conflict) => return Some(conflict),
            None if matches!(intent.action, Operation::Notice | Operation::Void) => return None,
            None => {}
        }
        let has_taken_it = |other: &&Entry| match other.intent.action {
            Operation::Label => other.outcome != Outcome::Failed,
            _ => other.may_have_written() && other.intent.is_simulated == intent.is_simulated,
        };
        let other = others.iter().find(has_taken_it)?;
        Some(Conflict::OtherStation(other.clone().into()))
    }
}

/// What [`claim`] would refuse.
pub fn objections(
    server: &mut Connection,
    station: &StationId,
    intents: &[Intent],
) -> Reply<Conflicts> {
    let uses = Uses::of(server, station, intents)?;
    let with_position = |(position, intent)| Some((position, uses.objection(intent)?));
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
) -> Reply<Conflicts> {
    server.transaction(|server| {
        let identifiers = intents.iter().map(|intent| intent.identifier.as_str());
        locks::take(server, Kind::Record, identifiers)?;
        let conflicts = objections(server, station, intents)?;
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

/// Takes a ship notice's control number: `least`, or the next after the depot's highest so far.
pub fn take_control_number(server: &mut Connection, least: u32) -> Reply<u32> {
    #[derive(serde::Deserialize)]
    struct Taken {
        number: u32,
    }
    server.transaction(|server| {
        locks::take(server, Kind::Series, [""])?;
        let sql = "INSERT INTO control_numbers
                   SELECT greatest($1::int, max(number) + 1) FROM control_numbers RETURNING number";
        Ok(server.row::<Taken>(sql, values![least])?.number)
    })
}
