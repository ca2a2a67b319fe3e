//! An entry's shipments, in the form in which they are stored here and on a depot's server.

use rusqlite::types::FromSqlError;
use rusqlite::{Connection, OptionalExtension, Row, params};
use serde::{Deserialize, Serialize};

use super::entries::time_in;
use super::{Contents, EntryId};
use crate::jdtav::layout::capacity::FlatSize;
use crate::jdtav::{Capacity, Fit, Selection, Shipment, TagModel, TagTime};
use crate::shared_error::SharedError;

/// Added to the stored size of a tag with one flat memory. No size comes near it.
const FLAT: u32 = 1 << 30;

/// [`Contents`] as text and numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredContents {
    written_at: Option<String>,
    tag_size: u32,
    shipment: Option<String>,
    kept: Option<String>,
    replaced: Option<String>,
    low_battery: bool,
}

/// Stored contents that no Tagwright of this age can have made.
#[derive(Debug, thiserror::Error)]
#[error("an entry's shipment cannot be read: {0}")]
pub struct UnreadableContents(SharedError);

impl From<&Contents> for StoredContents {
    fn from(contents: &Contents) -> Self {
        let json = |shipment: &Shipment| shipment.to_value().to_string();
        let fit = &contents.fit;
        let kept = || serde_json::json!([fit.records.kept, fit.tcmd.kept]).to_string();
        Self {
            written_at: contents.written_at.map(|time| time.to_string()),
            tag_size: match contents.capacity {
                Capacity::Model(model) => model.extended_len() as u32,
                Capacity::Flat(size) => FLAT + size.bytes() as u32,
            },
            shipment: contents.shipment.as_ref().map(json),
            kept: (!fit.is_whole()).then(kept),
            replaced: contents.replaced.as_ref().map(json),
            low_battery: contents.low_battery,
        }
    }
}

impl StoredContents {
    pub fn parse(&self) -> Result<Contents, UnreadableContents> {
        self.parse_parts().map_err(UnreadableContents)
    }

    fn parse_parts(&self) -> Result<Contents, SharedError> {
        let shipment = |json: &Option<String>| json.as_deref().map(Shipment::from_json).transpose();
        let written = shipment(&self.shipment)?;
        let lengths = written.as_ref().map_or([0; 2], |shipment| {
            [shipment.records.len(), shipment.tcmd.len()]
        });
        let [records, tcmd]: [Vec<usize>; 2] = match &self.kept {
            Some(json) => serde_json::from_str(json)?,
            None => lengths.map(|len| (0..len).collect()),
        };
        let capacity = match self.tag_size.checked_sub(FLAT) {
            Some(size) => FlatSize::new(size as usize).map(Capacity::Flat),
            None => TagModel::fitting(self.tag_size as usize).map(Capacity::Model),
        };
        Ok(Contents {
            written_at: self.written_at.as_deref().map(str::parse).transpose()?,
            low_battery: self.low_battery,
            capacity: capacity.unwrap_or_default(),
            fit: Fit {
                records: Selection::keeping(records, lengths[0]),
                tcmd: Selection::keeping(tcmd, lengths[1]),
            },
            shipment: written,
            replaced: shipment(&self.replaced)?,
        })
    }

    /// In bytes, roughly.
    pub(super) fn size(&self) -> usize {
        let shipments = self.shipment.iter().chain(&self.replaced);
        shipments.map(String::len).sum()
    }

    pub(super) fn insert(&self, database: &Connection, id: EntryId) -> rusqlite::Result<()> {
        database
            .prepare_cached("INSERT INTO contents VALUES (?, ?, ?, ?, ?, ?)")?
            .execute(params![
                id.0,
                self.written_at,
                self.tag_size,
                self.shipment,
                self.kept,
                self.replaced
            ])?;
        if self.low_battery {
            database.execute("INSERT INTO low_batteries VALUES (?)", [id.0])?;
        }
        Ok(())
    }
}

/// `None` for a label, a notice or a voiding.
pub(super) fn stored(
    database: &Connection,
    id: EntryId,
) -> rusqlite::Result<Option<StoredContents>> {
    let read = |row: &Row<'_>| {
        Ok(StoredContents {
            written_at: row.get("written_at")?,
            tag_size: row.get("tag_size")?,
            shipment: row.get("shipment")?,
            kept: row.get("kept")?,
            replaced: row.get("replaced")?,
            low_battery: row.get("low_battery")?,
        })
    };
    let sql = "SELECT *, entry IN low_batteries AS low_battery FROM contents WHERE entry = ?";
    let mut statement = database.prepare_cached(sql)?;
    statement.query_row([id.0], read).optional()
}

pub(super) fn of(database: &Connection, id: EntryId) -> rusqlite::Result<Contents> {
    match stored(database, id)? {
        Some(stored) => Ok(stored.parse().map_err(FromSqlError::other)?),
        None => Ok(Contents::default()),
    }
}

pub(super) fn time_and_bumper(
    database: &Connection,
    id: EntryId,
) -> rusqlite::Result<(Option<TagTime>, String)> {
    let sql = "SELECT written_at, coalesce(upper(shipment ->> '$.summary.bumper'), '')
               FROM contents WHERE entry = ?";
    let read = |row: &Row<'_>| Ok((time_in(row, "written_at")?, row.get(1)?));
    let mut statement = database.prepare_cached(sql)?;
    let found = statement.query_row([id.0], read).optional()?;
    Ok(found.unwrap_or_default())
}
