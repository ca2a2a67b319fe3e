//! Active tags as a reader has seen them, whoever wrote them.

use jiff::Timestamp;
use rusqlite::{Connection, params};

use super::entries::last_entry;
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

pub(super) fn note(database: &Connection, sighting: &Sighting) -> rusqlite::Result<()> {
    let Sighting {
        tag,
        is_simulated,
        low_battery,
        found,
    } = sighting;
    let now = Timestamp::now().as_second();
    database
        .prepare_cached(
            "INSERT INTO tags (tag, simulated, seen_at, low_battery) VALUES (?1, ?2, ?3, ?4)
             ON CONFLICT DO UPDATE SET seen_at = ?3, low_battery = ?4",
        )?
        .execute(params![tag, is_simulated, now, low_battery])?;
    let Some(found) = found else { return Ok(()) };
    // A tag that another program is writing looks erased, which its entry will outdate.
    database
        .prepare_cached(
            "UPDATE tags SET found = ?3, found_tcn = ?4, found_label = ?5, found_time = ?6,
                 found_after = coalesce(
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
