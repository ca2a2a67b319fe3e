//! What a depot's server does not have yet, and the marks that say so.

use std::collections::HashSet;

use crc::{CRC_64_XZ, Crc};
use jiff::Timestamp;
use rusqlite::types::FromSqlError;
use rusqlite::{Connection, OptionalExtension, Params, Row, params};
use serde::{Deserialize, Serialize};

use super::contents::{self, StoredContents};
use super::entries::{COLUMNS, entry, last_entry};
use super::history::Answer;
use super::uptime::Uptime;
use super::{Contents, Entry, EntryId, EntryKey, Intent, Look, Register, search, sightings};
use crate::jdtav::TagTime;
use crate::keyed::Keyed;

/// A parcel ends with the entry that takes it past this many bytes of shipments.
const MAX_PARCEL_BYTES: usize = 2 << 20;
/// An issue is far less work for the server than an entry.
const ISSUES_PER_ENTRY: usize = 10;

/// One of this station's entries, with all that a depot keeps of it.
#[derive(Clone, Debug)]
pub struct Outgoing {
    pub entry: Entry,
    pub nonce: i64,
    /// By this computer's clock, as that is set now.
    pub ended: Timestamp,
    /// By the server's.
    pub not_before: Option<Timestamp>,
    pub written_at: Option<TagTime>,
    pub bumper: String,
    pub contents: Option<StoredContents>,
}

impl Outgoing {
    pub fn key(&self) -> EntryKey {
        EntryKey {
            entry: self.entry.id.0,
            nonce: self.nonce,
        }
    }

    /// Contents that cannot be read must not hold up the entries behind them.
    pub fn parsed_contents(&self) -> Contents {
        let parsed = self.contents.as_ref().map(StoredContents::parse);
        parsed.and_then(Result::ok).unwrap_or_default()
    }

    /// Everything that it can be found by, in small letters and a value to a line.
    pub fn words(&self, contents: &Contents) -> String {
        let lines = search::values(&self.entry.intent, contents.shipment.as_ref());
        lines.join("\n").to_lowercase()
    }
}

/// The serial numbers that one request has taken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SerialIssue {
    pub issuer: String,
    pub first: i64,
    pub last: i64,
    pub nonce: i64,
}

/// What goes to the server in one transaction.
#[derive(Debug, Default)]
pub struct Parcel {
    pub issues: Vec<SerialIssue>,
    /// In the order of their numbers.
    pub entries: Vec<Outgoing>,
    pub looks: Vec<Look>,
}

impl Parcel {
    pub fn is_empty(&self) -> bool {
        self.issues.is_empty() && self.entries.is_empty() && self.looks.is_empty()
    }

    /// Whether it has serial numbers or passive tags' identifiers.
    pub fn has_numbers(&self) -> bool {
        let has_identifier = |one: &Outgoing| one.entry.intent.action.uses_identifier();
        !self.issues.is_empty() || self.entries.iter().any(has_identifier)
    }
}

pub(super) fn time_at(row: &Row<'_>, column: &str) -> rusqlite::Result<Option<Timestamp>> {
    let micros: Option<i64> = row.get(column)?;
    let time = micros.map(Timestamp::from_microsecond).transpose();
    Ok(time.map_err(FromSqlError::other)?)
}

/// For an entry from before format 5. It is the same in every copy of that register.
fn nonce_from_text(entry: &Entry) -> i64 {
    let intent = &entry.intent;
    let text = [
        &entry.at.as_second().to_string(),
        &intent.operator.station,
        &intent.operator.user,
        &intent.reader,
        &intent.tag,
        intent.action.key(),
        &intent.identifier,
        &intent.label,
    ];
    let crc = Crc::<u64>::new(&CRC_64_XZ);
    crc.checksum(text.join("\n").as_bytes()).cast_signed()
}

fn outgoing(database: &Connection, row: &Row<'_>) -> rusqlite::Result<Outgoing> {
    let entry = entry(row)?;
    let nonce: Option<i64> = row.get("nonce")?;
    // Those of one second keep their order.
    let place_in_second = jiff::SignedDuration::from_micros(entry.id.0 % 999_999);
    let in_its_second = entry.at.checked_add(place_in_second).unwrap_or(entry.at);
    let (written_at, bumper) = contents::time_and_bumper(database, entry.id)?;
    let ended = time_at(row, "ended")?.unwrap_or(in_its_second);
    let set_since = Uptime::clock_set_since(row, ended)?;
    Ok(Outgoing {
        nonce: nonce.unwrap_or_else(|| nonce_from_text(&entry)),
        ended: ended.checked_add(set_since).unwrap_or(ended),
        not_before: time_at(row, "not_before")?,
        written_at,
        bumper,
        contents: contents::stored(database, entry.id)?,
        entry,
    })
}

/// The entries that the SQL after `FROM history` selects, as far as `max_bytes` of them go.
fn select(
    database: &Connection,
    rest: &str,
    values: impl Params,
    max_bytes: usize,
) -> rusqlite::Result<Vec<Outgoing>> {
    let sql =
        format!("SELECT {COLUMNS}, nonce, ended, boot, uptime, not_before FROM history {rest}");
    let mut statement = database.prepare_cached(&sql)?;
    let mut rows = statement.query(values)?;
    let mut entries = Vec::new();
    let mut bytes = 0;
    while bytes < max_bytes
        && let Some(row) = rows.next()?
    {
        let one = outgoing(database, row)?;
        bytes += one.contents.as_ref().map_or(0, StoredContents::size);
        entries.push(one);
    }
    Ok(entries)
}

fn unsent_issues(database: &Connection, limit: usize) -> rusqlite::Result<Vec<SerialIssue>> {
    let sql = "SELECT issuer, first, last, nonce FROM serials_issued
               INDEXED BY serials_unsent WHERE unsent ORDER BY issuer, first LIMIT ?";
    let issue = |row: &Row<'_>| {
        Ok(SerialIssue {
            issuer: row.get(0)?,
            first: row.get(1)?,
            last: row.get(2)?,
            nonce: row.get(3)?,
        })
    };
    let mut statement = database.prepare_cached(sql)?;
    statement.query_map([limit as i64], issue)?.collect()
}

impl Register {
    /// When the server last took something from `station`. If the marks are another station's, or
    /// nobody's, everything is marked unsent.
    pub fn receipt(&self, station: &str) -> Answer<Option<Timestamp>> {
        let sql = "SELECT receipt FROM sending WHERE station = ?";
        let receipt = |row: &Row<'_>| time_at(row, "receipt");
        match self.read(|database| database.query_row(sql, [station], receipt).optional())? {
            Some(receipt) => Ok(receipt),
            None => self.mark_all_unsent(station, false).map(|()| None),
        }
    }

    /// For a server that lacks the last receipt.
    pub fn note_server_loss(&self, station: &str) -> Answer<()> {
        self.mark_all_unsent(station, true)
    }

    /// Says so once after [`Self::note_server_loss`].
    pub fn take_server_loss(&self) -> Answer<bool> {
        let any = "SELECT 1 FROM sending WHERE lost";
        Ok(
            self.read(|database| database.prepare_cached(any)?.exists([]))?
                && self.write(|database| {
                    database.execute("UPDATE sending SET lost = 0 WHERE lost", [])
                })? > 0,
        )
    }

    fn mark_all_unsent(&self, station: &str, is_lost: bool) -> Answer<()> {
        self.write(|database| {
            database.execute_batch(
                "UPDATE entries SET unsent = 1 WHERE NOT unsent;
                 UPDATE serials_issued SET unsent = 1 WHERE NOT unsent;
                 UPDATE tags SET unsent = 1 WHERE NOT unsent;
                 DELETE FROM sending",
            )?;
            database.execute(
                "INSERT INTO sending VALUES (?, NULL, ?)",
                params![station, is_lost],
            )?;
            Ok(())
        })
    }

    /// The entries that have ended, and wait to be sent.
    pub fn count_unsent(&self) -> Answer<usize> {
        let sql = "SELECT (SELECT count(*) FROM entries WHERE unsent)
                        - (SELECT count(*) FROM entries WHERE lease IS NOT NULL)";
        let count: i64 = self.read(|database| database.query_row(sql, [], |row| row.get(0)))?;
        Ok(usize::try_from(count).unwrap_or_default())
    }

    /// The oldest of what waits, with at most `limit` entries.
    pub fn next_parcel(&self, limit: usize) -> Answer<Parcel> {
        self.parcel("ORDER BY id", limit)
    }

    /// The newest few.
    pub fn latest_parcel(&self) -> Answer<Parcel> {
        let mut parcel = self.parcel("ORDER BY id DESC", 10)?;
        parcel.entries.reverse();
        Ok(parcel)
    }

    fn parcel(&self, order: &str, limit: usize) -> Answer<Parcel> {
        let rest = format!("WHERE unsent AND lease IS NULL {order} LIMIT ?");
        self.at_one_moment(|| {
            self.read(|database| {
                Ok(Parcel {
                    issues: unsent_issues(database, limit * ISSUES_PER_ENTRY)?,
                    entries: select(database, &rest, [limit as i64], MAX_PARCEL_BYTES)?,
                    looks: sightings::looks(database, "unsent LIMIT ?", [limit as i64])?,
                })
            })
        })
    }

    /// A parcel of nothing but serial numbers.
    pub fn next_issues(&self, limit: usize) -> Answer<Parcel> {
        Ok(Parcel {
            issues: self.read(|database| unsent_issues(database, limit * ISSUES_PER_ENTRY))?,
            ..Parcel::default()
        })
    }

    /// Whatever has changed since the parcel was made stays unsent.
    pub fn mark_sent(&self, parcel: &Parcel, receipt: Timestamp) -> Answer<()> {
        self.write(|database| {
            let run = |sql, values: &[&dyn rusqlite::ToSql]| {
                database.prepare_cached(sql)?.execute(values)
            };
            for Outgoing { entry, .. } in &parcel.entries {
                let sql = "UPDATE entries SET unsent = 0 WHERE id = ? AND outcome = ?";
                run(sql, params![entry.id.0, entry.outcome.key()])?;
            }
            for issue in &parcel.issues {
                let sql = "UPDATE serials_issued SET unsent = 0 WHERE issuer = ? AND first = ?";
                run(sql, params![issue.issuer, issue.first])?;
            }
            for look in &parcel.looks {
                let sql = "UPDATE tags SET unsent = 0 WHERE tag = ? AND simulated = ? AND seen = ?";
                run(
                    sql,
                    params![look.tag, look.is_simulated, look.at.as_microsecond()],
                )?;
            }
            let sql = "UPDATE sending SET receipt = ?";
            run(sql, params![receipt.as_microsecond()])?;
            Ok(())
        })
    }

    /// No entry before this one is unsent or under way.
    pub fn first_unsent(&self) -> Answer<EntryId> {
        let sql = "SELECT min(id) FROM entries WHERE unsent";
        self.at_one_moment(|| {
            self.read(|database| {
                let first: Option<i64> = database.query_row(sql, [], |row| row.get(0))?;
                Ok(EntryId(first.unwrap_or(last_entry(database)? + 1)))
            })
        })
    }

    pub fn first_entry(&self) -> Answer<Option<EntryKey>> {
        let first = self.read(|database| select(database, "ORDER BY id LIMIT 1", [], 1))?;
        Ok(first.first().map(Outgoing::key))
    }

    pub fn last_entry(&self) -> Answer<EntryId> {
        self.read(last_entry).map(EntryId)
    }

    /// The entries from `first` on that have one of the `identifiers`, or are about one of the
    /// `tags`.
    pub fn entries_about(
        &self,
        first: EntryId,
        identifiers: &[String],
        tags: &[String],
    ) -> Answer<Vec<Outgoing>> {
        let rest = "WHERE id IN (
            SELECT own.id FROM json_each(?2) CROSS JOIN entries AS own ON identifier = value
            WHERE own.id >= ?1
            UNION SELECT own.id FROM json_each(?3) CROSS JOIN entries AS own ON tag = value
            WHERE own.id >= ?1)";
        let values = params![first.0, json_list(identifiers), json_list(tags)];
        self.read(|database| select(database, rest, values, usize::MAX))
    }

    /// Of the entries that have the identifier of one of `intents`, and use it.
    pub fn keys_about<'a>(
        &self,
        intents: impl IntoIterator<Item = &'a Intent>,
    ) -> Answer<HashSet<EntryKey>> {
        let uses = intents
            .into_iter()
            .filter(|one| one.action.uses_identifier());
        let identifiers = Vec::from_iter(uses.map(|one| one.identifier.clone()));
        let entries = self.at_one_moment(|| self.entries_about(EntryId(0), &identifiers, &[]))?;
        Ok(entries.iter().map(Outgoing::key).collect())
    }

    /// The unsent looks at one of the `tags`, or at a tag that held one of the `tcns`.
    pub fn looks_about(&self, tcns: &[String], tags: &[String]) -> Answer<Vec<Look>> {
        let condition = "unsent AND (found_tcn IN (SELECT value FROM json_each(?))
                                     OR tag IN (SELECT value FROM json_each(?)))";
        let values = [json_list(tcns), json_list(tags)];
        self.read(|database| sightings::looks(database, condition, values))
    }

    /// Whether this register has made the entry, as far as it can tell: it may have lost it since.
    pub fn has_made_entry(&self, key: EntryKey) -> Answer<bool> {
        self.read(
            |database| match select(database, "WHERE id = ?", [key.entry], 1)?.pop() {
                Some(own) => Ok(own.nonce == key.nonce),
                None => database
                    .prepare("SELECT 1 FROM losses WHERE found < ?1 AND ?1 <= reached")?
                    .exists([key.entry]),
            },
        )
    }

    /// The same of an issue. A register that has lost it knows only that it had counted that far.
    pub fn has_made_issue(&self, issue: &SerialIssue) -> Answer<bool> {
        let sql = "SELECT 1 FROM serials_issued WHERE issuer = ?1 AND first = ?2 AND nonce = ?4
                   UNION ALL
                   SELECT 1 FROM serials_issued WHERE issuer = ?1 AND last >= ?3 AND late";
        let values = params![issue.issuer, issue.first, issue.last, issue.nonce];
        self.read(|database| database.prepare_cached(sql)?.exists(values))
    }
}

fn json_list(texts: &[String]) -> String {
    serde_json::json!(texts).to_string()
}
