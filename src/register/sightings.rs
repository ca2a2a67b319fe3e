//! Active tags as a reader has seen them, whoever wrote them.

use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, Params, Row, params};

use super::entries::{by_key, last_entry, time_in};
use super::outgoing::time_at;
use super::uptime::Uptime;
use super::{Register, RegisterError};
use crate::jdtav::{self, TagImage, TagState, TagTime};
use crate::keyed::Keyed;

/// What a reader has found on an active tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub state: TagState,
    /// In capitals. Empty unless it holds a shipment.
    pub tcn: String,
    /// The shipment's bumper number or container.
    pub label: String,
    pub written_at: Option<TagTime>,
}

impl Found {
    /// `image` needs only the summary and standard memory.
    pub fn of(image: &TagImage) -> Self {
        let reading = jdtav::decode(image);
        let shipment = reading.shipment.unwrap_or_default();
        Self {
            state: reading.state,
            tcn: shipment.tcn().to_ascii_uppercase(),
            label: shipment.marking(),
            written_at: reading.written_at,
        }
    }

    pub fn is_free(&self) -> bool {
        self.state != TagState::Written
    }
}

/// An active tag that has answered a reader just now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sighting {
    pub tag: String,
    pub is_simulated: bool,
    pub low_battery: bool,
    /// `None` if its memory was not read.
    pub found: Option<Found>,
}

/// A sighting as a depot keeps it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Look {
    pub tag: String,
    pub is_simulated: bool,
    /// By this computer's clock on its way out, and by the server's in an excerpt.
    pub at: Timestamp,
    /// How far this computer's clock has been put forward since. Zero in an excerpt.
    pub clock_set_since: SignedDuration,
    /// Empty on its way out.
    pub station: String,
    pub low_battery: Option<bool>,
    pub found: Option<Found>,
}

pub(super) fn found_in(row: &Row<'_>) -> rusqlite::Result<Option<Found>> {
    let Some(tcn) = row.get("found_tcn")? else {
        return Ok(None);
    };
    Ok(Some(Found {
        state: by_key(row.get_ref("found")?)?,
        tcn,
        label: row.get("found_label")?,
        written_at: time_in(row, "found_time")?,
    }))
}

/// The last reading of each tag that meets `condition`, and its last answer if that came later.
pub(super) fn looks(
    database: &Connection,
    condition: &str,
    values: impl Params,
) -> rusqlite::Result<Vec<Look>> {
    let sql = format!("SELECT * FROM tags INDEXED BY tags_unsent WHERE {condition}");
    let mut statement = database.prepare_cached(&sql)?;
    let mut rows = statement.query(values)?;
    let mut looks = Vec::new();
    while let Some(row) = rows.next()? {
        let at = time_at(row, "seen")?.unwrap_or_default();
        let answer = Look {
            tag: row.get("tag")?,
            is_simulated: row.get("simulated")?,
            at,
            clock_set_since: Uptime::clock_set_since(row, at)?,
            station: String::new(),
            low_battery: row.get("low_battery")?,
            found: None,
        };
        let read_at = time_at(row, "read")?;
        if let Some(at) = read_at {
            looks.push(Look {
                at,
                found: found_in(row)?,
                ..answer.clone()
            });
        }
        if read_at != Some(answer.at) {
            looks.push(answer);
        }
    }
    Ok(looks)
}

pub(super) fn note(database: &Connection, sighting: &Sighting) -> rusqlite::Result<()> {
    let Sighting {
        tag,
        is_simulated,
        low_battery,
        found,
    } = sighting;
    let now = Timestamp::now().as_microsecond();
    let [boot, uptime] = Uptime::columns();
    database
        .prepare_cached(
            "INSERT INTO tags (tag, simulated, seen_at, seen, low_battery, boot, uptime)
             VALUES (?1, ?2, ?3 / 1000000, ?3, ?4, ?5, ?6)
             ON CONFLICT DO UPDATE SET seen_at = ?3 / 1000000, seen = ?3, low_battery = ?4,
                 boot = ?5, uptime = ?6, unsent = 1",
        )?
        .execute(params![tag, is_simulated, now, low_battery, boot, uptime])?;
    let Some(found) = found else { return Ok(()) };
    // A tag that another program is writing looks erased, which its entry will outdate.
    database
        .prepare_cached(
            "UPDATE tags SET found = ?3, found_tcn = ?4, found_label = ?5, found_time = ?6,
                 read = seen, found_after = coalesce(
                     (SELECT min(id) - 1 FROM entries WHERE tag = ?1 AND lease IS NOT NULL), ?7)
             WHERE tag = ?1 AND simulated = ?2",
        )?
        .execute(params![
            tag,
            is_simulated,
            found.state.key(),
            found.tcn,
            found.label,
            found.written_at.map(|time| time.to_string()),
            last_entry(database)?
        ])?;
    Ok(())
}

impl Register {
    /// Keeps only the latest of each tag. No entry is made.
    pub fn note_sightings(&self, sightings: &[Sighting]) -> Result<(), RegisterError> {
        self.write(|database| {
            for sighting in sightings {
                note(database, sighting)?;
            }
            Ok(())
        })
    }
}
