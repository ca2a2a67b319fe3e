//! Numbers that two stations have both used, which shows when the later one's record arrives.

use serde::{Deserialize, Serialize};

use super::claims::{Known, Uses};
use super::{Connection, Reply, StationId, values};
use crate::keyed::Keyed;
use crate::prose::grouped;
use crate::register::{Clash, Entry, Outcome, SerialIssue};

/// A clash on its way into the table.
#[derive(Serialize)]
struct NewClash {
    subject: String,
    /// The other station's name.
    name: String,
    words: String,
}

fn record(server: &mut Connection, station: &StationId, clashes: &[NewClash]) -> Reply<()> {
    if clashes.is_empty() {
        return Ok(());
    }
    let sql = "INSERT INTO clashes (subject, station, other, words)
               SELECT subject, $1::uuid, id, words
               FROM json_to_recordset($2::json) AS new (subject text, name text, words text)
               JOIN stations USING (name) ON CONFLICT DO NOTHING";
    server.execute(sql, values![station, clashes])
}

/// Whether it may have put a passive tag's identifier into the world.
pub(super) fn can_clash(entry: &Entry) -> bool {
    entry.intent.action.uses_identifier() && entry.outcome != Outcome::Failed
}

/// For `entries` that have just arrived: records each that a claim would have been refused for.
pub(super) fn check_identifiers(
    server: &mut Connection,
    station: &StationId,
    entries: &[&Entry],
    known: &Known,
) -> Reply<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let uses = Uses::of(
        server,
        station,
        entries.iter().map(|entry| &entry.intent),
        known,
    )?;
    let clash = |entry: &&Entry| {
        let intent = &entry.intent;
        let conflict = uses.objection(intent, entry.happened()?)?;
        let tag = match intent.tag.as_str() {
            "" => String::new(),
            tag => format!(", tag {tag}"),
        };
        let simulated = if intent.is_simulated {
            ", simulated"
        } else {
            ""
        };
        let words = format!(
            "{} ({}) was used at station {} (entry {}: {}{tag}{simulated}), but it is {conflict}. \
             Give one of the two a new number.",
            intent.identifier,
            intent.label,
            entry.station(),
            entry.id.0,
            intent.action.key()
        );
        Some(NewClash {
            subject: intent.identifier.clone(),
            name: conflict.other_station()?.to_owned(),
            words,
        })
    };
    let clashes = Vec::from_iter(entries.iter().filter_map(clash));
    record(server, station, &clashes)
}

/// For `issues` that have just arrived: records each run of them that another station has too.
pub(super) fn check_serials(
    server: &mut Connection,
    station: &StationId,
    own_name: &str,
    issues: &[SerialIssue],
) -> Reply<()> {
    #[derive(Deserialize)]
    struct Overlap {
        issuer: String,
        name: String,
        first: usize,
        last: usize,
    }
    let sql = "SELECT issuer, name, lower(run) AS first, upper(run) - 1 AS last FROM (
                   SELECT own.issuer, other.station, unnest(range_agg(own.span * other.span)) AS run
                   FROM (
                       SELECT issuer, unnest(range_agg(numrange(first, last + 1))) AS span
                       FROM json_to_recordset($2::json) AS new (issuer text, first numeric, last numeric)
                       GROUP BY issuer
                   ) own, LATERAL (SELECT * FROM serials WHERE span && own.span OFFSET 0) other
                   WHERE other.issuer = own.issuer AND kind <> 'block' AND station <> $1::uuid
                   GROUP BY own.issuer, other.station
               ) runs JOIN stations ON id = station";
    let clash = |overlap: Overlap| {
        let Overlap {
            issuer,
            name,
            first,
            last,
        } = overlap;
        let numbers = match last - first {
            0 => format!("serial number {first}"),
            more => format!("serial numbers {first} to {last} ({})", grouped(more + 1)),
        };
        NewClash {
            subject: format!("{issuer} {first}-{last}"),
            words: format!(
                "Stations {own_name} and {name} have both issued {issuer}'s {numbers}. Check \
                 that no two tags or labels bear one."
            ),
            name,
        }
    };
    let overlaps = server.rows(sql, values![station, issues])?;
    record(
        server,
        station,
        &Vec::from_iter(overlaps.into_iter().map(clash)),
    )
}

/// Those that the station has a part in, oldest first.
pub fn of(server: &mut Connection, station: &StationId) -> Reply<Vec<Clash>> {
    let sql = "SELECT words, station = $1::uuid AS found_here FROM clashes
               WHERE $1::uuid IN (station, other) ORDER BY at";
    server.rows(sql, values![station])
}
