//! Each active tag as it was last known, from its entries and from what a reader has found since.

use jiff::Timestamp;
use rusqlite::types::FromSqlError;
use rusqlite::{Connection, Params, Row, params};
use strum::{IntoStaticStr, VariantArray};

use super::{
    Effect, Entry, Found, Operation, Register, RegisterError, carriers, contents, sightings,
};
use crate::jdtav::{TagState, TagTime};
use crate::keyed::Keyed;

/// Whether an active tag holds a shipment, as far as the register can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Holding {
    Written,
    /// It holds none. It may never have.
    Erased,
    Unknown,
}

/// What has become of a tag after a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Since {
    Erased,
    Rewritten,
    /// A later change did not finish.
    #[strum(serialize = "perhaps changed")]
    PerhapsChanged,
}

/// An active tag that this station, or its depot, has changed or seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KnownTag {
    pub id: String,
    pub last_seen: Timestamp,
    /// The station that saw it then. `None` as the station's own register gives it.
    pub seen_by: Option<String>,
    /// `None` if its entries are from before batteries were recorded.
    pub low_battery: Option<bool>,
    /// The latest entry that changed what it carries, or may have.
    pub last_change: Option<Entry>,
    /// The time and the bumper number that this change put on it.
    pub(super) written_at: Option<TagTime>,
    pub(super) bumper: String,
    /// What a reader has found on it since.
    pub(super) found: Option<Found>,
}

pub(super) fn left_by(entry: &Entry) -> Holding {
    match (entry.effect, entry.intent.action) {
        (Effect::Done, Operation::Write | Operation::Encode) => Holding::Written,
        (Effect::Done | Effect::Erased, _) => Holding::Erased,
        _ => Holding::Unknown,
    }
}

impl KnownTag {
    /// What a reader has found, unless the last change already says so.
    pub fn surprise(&self) -> Option<&Found> {
        let is_expected = |found: &Found, change: &Entry| match left_by(change) {
            Holding::Written => {
                !found.is_free()
                    && found.tcn == change.intent.identifier
                    && found.written_at == self.written_at
            }
            Holding::Erased => found.is_free(),
            Holding::Unknown => false,
        };
        let found = self.found.as_ref()?;
        match &self.last_change {
            Some(change) if is_expected(found, change) => None,
            _ => Some(found),
        }
    }

    /// The verified write whose shipment it still holds.
    pub fn own_write(&self) -> Option<&Entry> {
        self.last_change
            .as_ref()
            .filter(|change| left_by(change) == Holding::Written && self.surprise().is_none())
    }

    pub fn holding(&self) -> Holding {
        match (self.surprise(), &self.last_change) {
            (Some(found), _) if found.is_free() => Holding::Erased,
            (Some(_), _) => Holding::Written,
            (None, Some(change)) => left_by(change),
            (None, None) => Holding::Unknown,
        }
    }

    /// Empty unless it is known to hold a shipment.
    pub fn tcn(&self) -> &str {
        match self.own_write() {
            Some(write) => &write.intent.identifier,
            None => self.surprise().map_or("", |found| &found.tcn),
        }
    }

    /// That shipment's bumper number or container.
    pub fn label(&self) -> &str {
        match self.own_write() {
            Some(write) if self.bumper.is_empty() => &write.intent.label,
            Some(_) => &self.bumper,
            None => self.surprise().map_or("", |found| &found.label),
        }
    }

    /// In a depot: the station that last changed it, or failing that, saw it.
    pub fn station(&self) -> Option<&str> {
        let origin = self
            .last_change
            .as_ref()
            .and_then(|one| one.origin.as_ref());
        origin.map_or(self.seen_by.as_deref(), |origin| Some(&origin.station))
    }

    /// What the reader last found, in a few words.
    pub fn last_found(&self) -> String {
        let change = self.last_change.as_ref();
        let is_certain = change.is_some_and(|change| left_by(change) != Holding::Unknown);
        let words = match (self.surprise().map(|found| found.state), change) {
            (Some(TagState::Written), None) => "written elsewhere",
            (Some(TagState::Written), _) if is_certain => "rewritten elsewhere",
            (Some(TagState::Written), _) => "a shipment, not verified",
            (Some(_), _) if is_certain => "erased elsewhere",
            (Some(TagState::Erased), _) => "erased",
            (Some(TagState::Unformatted), _) => "blank",
            (None, None) => "not read",
            (None, Some(_)) if self.found.is_some() => "unchanged",
            (None, Some(change)) => {
                return format!("{} {}", change.intent.action.key(), change.outcome.key());
            }
        };
        words.to_owned()
    }
}

/// A tag as its own row has it, and the last entry that had ended when it was looked at.
fn seen_tag(row: &Row<'_>) -> rusqlite::Result<(KnownTag, i64)> {
    let found_after: Option<i64> = row.get("found_after")?;
    let tag = KnownTag {
        id: row.get("tag")?,
        last_seen: Timestamp::from_second(row.get("seen_at")?).map_err(FromSqlError::other)?,
        seen_by: None,
        low_battery: row.get("low_battery")?,
        last_change: None,
        written_at: None,
        bumper: String::new(),
        found: sightings::found_in(row)?,
    };
    Ok((tag, found_after.unwrap_or_default()))
}

fn select(
    database: &Connection,
    condition: &str,
    values: impl Params,
) -> rusqlite::Result<Vec<KnownTag>> {
    let read = |row: &Row<'_>| {
        let (mut tag, found_after) = seen_tag(row)?;
        if let Some(change) = carriers::last_change(database, &tag.id, row.get("simulated")?)? {
            tag.found.take_if(|_| found_after < change.id.0);
            (tag.written_at, tag.bumper) = contents::time_and_bumper(database, change.id)?;
            tag.last_change = Some(change);
        }
        Ok(tag)
    };
    database
        .prepare_cached(&format!("SELECT * FROM tags WHERE {condition}"))?
        .query_map(values, read)?
        .collect()
}

pub(super) fn by_id(
    database: &Connection,
    tag: &str,
    is_simulated: bool,
) -> rusqlite::Result<Option<KnownTag>> {
    let values = params![tag, is_simulated];
    Ok(select(database, "tag = ? AND simulated = ?", values)?.pop())
}

pub(super) fn linked_to(
    database: &Connection,
    tcn: &str,
    is_simulated: bool,
) -> rusqlite::Result<Vec<KnownTag>> {
    let condition = "simulated = ?2 AND ?1 != '' AND tag IN (
        SELECT tag FROM entries WHERE identifier = ?1
        UNION SELECT tag FROM tags WHERE found_tcn = ?1)";
    select(database, condition, params![tcn, is_simulated])
}

impl Register {
    /// Every active tag, in the order of their IDs.
    pub fn known_tags(&self, is_simulated: bool) -> Result<Vec<KnownTag>, RegisterError> {
        self.read(|database| select(database, "simulated = ? ORDER BY tag", [is_simulated]))
    }
}
