//! A depot's stations, and what the server has of each.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{Connection, Reply, schema, values};
use crate::register::{EntryKey, SerialIssue};

/// A station's ID in its depot, a UUID.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StationId(String);

impl StationId {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// The server's clock, as far as it can be told from this computer's.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    /// How far the server's is ahead.
    offset: SignedDuration,
}

impl Clock {
    /// When a thing happened that this computer has put `at`. If its clock has been set since, the
    /// result is at least neither before `not_before` nor in the future.
    pub fn convert(self, at: Timestamp, not_before: Option<Timestamp>) -> Timestamp {
        let at = at.min(Timestamp::now());
        let converted = at.checked_add(self.offset).unwrap_or(at);
        converted.max(not_before.unwrap_or(Timestamp::UNIX_EPOCH))
    }
}

/// What a station that wants to join is told first.
#[derive(Clone, Deserialize)]
pub struct Greeting {
    /// The depot's own ID.
    pub depot: String,
    /// One that no station has.
    pub unused_id: StationId,
}

pub fn greet(server: &mut Connection) -> Reply<Greeting> {
    let sql = "SELECT id AS depot, gen_random_uuid() AS unused_id FROM depot";
    server.row(sql, values![])
}

/// `name`, and then `name-2` and so on.
pub fn names_like(name: &str) -> Vec<String> {
    let numbered = (2..1000).map(|number| format!("{name}-{number}"));
    [name.to_owned()].into_iter().chain(numbered).collect()
}

/// Adds a station under the first of `names` that is free, unless it is there. Returns its name, or
/// `None` if none was free.
pub fn add(server: &mut Connection, id: &StationId, names: &[String]) -> Reply<Option<String>> {
    #[derive(Deserialize)]
    struct Named {
        name: String,
    }
    for name in names {
        let sql = "INSERT INTO stations (id, name) VALUES ($1::uuid, $2) ON CONFLICT DO NOTHING";
        server.execute(sql, values![id, name])?;
        let sql = "SELECT name FROM stations WHERE id = $1::uuid";
        if let Some(Named { name }) = server.rows(sql, values![id])?.pop() {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// What the server has of one station.
#[derive(Debug, Deserialize)]
pub struct CheckIn {
    pub depot: String,
    format: i64,
    now: Timestamp,
    #[serde(skip)]
    pub clock: Clock,
    pub is_known: bool,
    /// Otherwise the server has been put back to an earlier time.
    pub has_receipt: bool,
    pub last_entry: Option<EntryKey>,
    pub last_issue: Option<SerialIssue>,
    pub clashes: i64,
    /// It changes whenever any station has sent something.
    pub news: String,
}

/// `receipt` is the last that the station was given.
pub fn check_in(
    server: &mut Connection,
    station: &StationId,
    receipt: Option<Timestamp>,
) -> Reply<CheckIn> {
    let sql = "SELECT id AS depot, format, clock_timestamp() AS now,
        EXISTS (SELECT FROM stations WHERE id = $1::uuid) AS is_known,
        $2 IS NULL OR EXISTS (SELECT FROM receipts WHERE station = $1::uuid AND at = $2::timestamptz)
            AS has_receipt,
        (SELECT to_json(last) FROM (
            SELECT entry, nonce FROM entries WHERE station = $1::uuid ORDER BY entry DESC LIMIT 1
        ) last) AS last_entry,
        (SELECT to_json(one) FROM (
            SELECT issuer, first, last, nonce FROM serials
            WHERE station = $1::uuid AND kind <> 'block' ORDER BY number DESC LIMIT 1
        ) one) AS last_issue,
        (SELECT count(*) FROM clashes WHERE $1::uuid IN (station, other)) AS clashes,
        (SELECT coalesce(string_agg((SELECT max(at) FROM receipts WHERE station = stations.id)::text, ''), '')
         FROM stations) AS news
        FROM depot";
    let mut found: CheckIn = server.row(sql, values![station, receipt])?;
    found.clock.offset = found.now.duration_since(Timestamp::now());
    schema::check_format(found.format)?;
    Ok(found)
}

/// A station as its depot knows it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Station {
    pub name: String,
    /// When the server last took something from it.
    pub last_sent: Option<Timestamp>,
}

pub fn all(server: &mut Connection) -> Reply<Vec<Station>> {
    let sql = "SELECT name, (SELECT max(at) FROM receipts WHERE station = id) AS last_sent
               FROM stations ORDER BY name";
    server.rows(sql, values![])
}
