//! Each active tag as it was last known, from its entries and from what a reader has found since.

use jiff::Timestamp;
use rusqlite::types::FromSqlError;
use rusqlite::{OptionalExtension, Params, Row, params};
use strum::{IntoStaticStr, VariantArray};

use super::entries::{by_key, time_in};
use super::{Effect, Entry, EntryId, Found, Operation, Register, RegisterError};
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

/// An active tag that this station has changed or seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KnownTag {
    pub id: String,
    pub last_seen: Timestamp,
    /// `None` if its entries are from before batteries were recorded.
    pub low_battery: Option<bool>,
    /// The latest entry that changed what it carries, or may have.
    pub last_change: Option<Entry>,
    /// The time and the bumper number that this change put on it.
    written_at: Option<TagTime>,
    bumper: String,
    /// What a reader has found on it since.
    found: Option<Found>,
}

fn left_by(entry: &Entry) -> Holding {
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
    let found = match found_after {
        Some(_) => Some(Found {
            state: by_key(row.get_ref("found")?)?,
            tcn: row.get("found_tcn")?,
            label: row.get("found_label")?,
            written_at: time_in(row, "found_time")?,
        }),
        None => None,
    };
    let tag = KnownTag {
        id: row.get("tag")?,
        last_seen: Timestamp::from_second(row.get("seen_at")?).map_err(FromSqlError::other)?,
        low_battery: row.get("low_battery")?,
        last_change: None,
        written_at: None,
        bumper: String::new(),
        found,
    };
    Ok((tag, found_after.unwrap_or_default()))
}

impl Register {
    /// Every active tag, in the order of their IDs.
    pub fn known_tags(&self, is_simulated: bool) -> Result<Vec<KnownTag>, RegisterError> {
        self.select_tags("simulated = ? ORDER BY tag", [is_simulated])
    }

    pub fn known_tag(
        &self,
        tag: &str,
        is_simulated: bool,
    ) -> Result<Option<KnownTag>, RegisterError> {
        let mut tags = self.select_tags("tag = ? AND simulated = ?", params![tag, is_simulated])?;
        Ok(tags.pop())
    }

    /// The active tags that hold `tcn`, or may.
    pub fn holders(&self, tcn: &str, is_simulated: bool) -> Result<Vec<KnownTag>, RegisterError> {
        let mut tags = self.select_tags(
            "simulated = ?2 AND ?1 != '' AND tag IN (
                 SELECT tag FROM entries WHERE identifier = ?1
                 UNION SELECT tag FROM tags WHERE found_tcn = ?1)",
            params![tcn, is_simulated],
        )?;
        let is_unknown = |tag: &KnownTag| tag.holding() == Holding::Unknown;
        let carriers = if tags.iter().any(is_unknown) {
            self.carriers(tcn, is_simulated)?
        } else {
            Vec::new()
        };
        let may_carry = |tag: &KnownTag| carriers.iter().any(|one| one.entry.intent.tag == tag.id);
        tags.retain(|tag| tag.tcn() == tcn || is_unknown(tag) && may_carry(tag));
        Ok(tags)
    }

    fn select_tags(
        &self,
        condition: &str,
        values: impl Params,
    ) -> Result<Vec<KnownTag>, RegisterError> {
        let sql = format!("SELECT * FROM tags WHERE {condition}");
        let read = |row: &Row<'_>| Ok((seen_tag(row)?, row.get("simulated")?));
        let rows: Vec<_> = self.read(|database| {
            database
                .prepare_cached(&sql)?
                .query_map(values, read)?
                .collect()
        })?;
        let mut tags = Vec::new();
        for ((mut tag, found_after), is_simulated) in rows {
            if let Some(change) = self.last_change(&tag.id, is_simulated)? {
                tag.found.take_if(|_| found_after < change.id.0);
                (tag.written_at, tag.bumper) = self.time_and_bumper(change.id)?;
                tag.last_change = Some(change);
            }
            tags.push(tag);
        }
        Ok(tags)
    }

    /// The time and the bumper number that an entry put on its tag, without reading its shipment.
    pub fn time_and_bumper(&self, id: EntryId) -> Result<(Option<TagTime>, String), RegisterError> {
        let sql = "SELECT written_at, coalesce(upper(shipment ->> '$.summary.bumper'), '')
                   FROM contents WHERE entry = ?";
        let read = |row: &Row<'_>| Ok((time_in(row, "written_at")?, row.get(1)?));
        let contents = self.read(|database| {
            let mut statement = database.prepare_cached(sql)?;
            statement.query_row([id.0], read).optional()
        })?;
        Ok(contents.unwrap_or_default())
    }

    /// Each entry with what [`Self::since`] says of it.
    pub fn with_since(
        &self,
        entries: Vec<Entry>,
    ) -> Result<Vec<(Entry, Option<Since>)>, RegisterError> {
        let with_since = |entry| self.since(&entry).map(|since| (entry, since));
        self.at_one_moment(|| entries.into_iter().map(with_since).collect())
    }

    /// For an entry that gave a tag a shipment or an identifier, which the tag no longer has or
    /// may not: what became of it.
    pub fn since(&self, entry: &Entry) -> Result<Option<Since>, RegisterError> {
        let intent = &entry.intent;
        if left_by(entry) != Holding::Written || intent.tag.is_empty() {
            return Ok(None);
        }
        let holding = match self.known_tag(&intent.tag, intent.is_simulated)? {
            Some(tag)
                if tag
                    .own_write()
                    .is_some_and(|write| write.id.0 <= entry.id.0) =>
            {
                None
            }
            Some(tag) => Some(tag.holding()),
            // It is a passive tag.
            None => self.changed_since(entry)?.map(|change| left_by(&change)),
        };
        Ok(holding.map(|holding| match holding {
            Holding::Written => Since::Rewritten,
            Holding::Erased => Since::Erased,
            Holding::Unknown => Since::PerhapsChanged,
        }))
    }
}
