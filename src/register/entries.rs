//! One entry for each attempt to change a tag, and for each identifier that goes on paper: the
//! intent first, the outcome after.

use jiff::Timestamp;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use rusqlite::{Connection, Params, Row, params};

use super::contents::{self, StoredContents};
use super::uptime::Uptime;
use super::{
    Contents, Effect, Entry, EntryId, Intent, Operation, Operator, Outcome, Register,
    RegisterError, Sighting, packs, search, sightings,
};
use crate::jdtav::{Shipment, TagTime};
use crate::keyed::Keyed;

pub(super) fn by_key<T: Keyed>(value: ValueRef<'_>) -> FromSqlResult<T> {
    T::from_key(value.as_str()?).ok_or(FromSqlError::InvalidType)
}

impl FromSql for Operation {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        by_key(value)
    }
}

impl FromSql for Outcome {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        by_key(value)
    }
}

impl FromSql for Effect {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        by_key(value)
    }
}

pub(super) const COLUMNS: &str = "id, at, station, user, reader, simulated, tag, action, \
                                  identifier, label, outcome, effect, detail, contract, \
                                  delivery_order, shipment_number, pack_name, pack_contents";

pub(super) fn entry(row: &Row<'_>) -> rusqlite::Result<Entry> {
    let intent = Intent {
        operator: Operator {
            station: row.get("station")?,
            user: row.get("user")?,
        },
        reader: row.get("reader")?,
        is_simulated: row.get("simulated")?,
        tag: row.get("tag")?,
        action: row.get("action")?,
        identifier: row.get("identifier")?,
        label: row.get("label")?,
        pack: packs::pack_in(row)?,
    };
    let at = Timestamp::from_second(row.get("at")?).map_err(FromSqlError::other)?;
    Ok(Entry {
        id: EntryId(row.get("id")?),
        at,
        intent,
        outcome: row.get("outcome")?,
        effect: row.get("effect")?,
        detail: row.get("detail")?,
        origin: None,
    })
}

/// The entries that the SQL after `FROM history` selects.
pub(super) fn select(
    database: &Connection,
    rest: &str,
    values: impl Params,
) -> rusqlite::Result<Vec<Entry>> {
    database
        .prepare_cached(&format!("SELECT {COLUMNS} FROM history {rest}"))?
        .query_map(values, entry)?
        .collect()
}

/// The highest number that an entry has had, lost ones included.
pub(super) fn last_entry(database: &Connection) -> rusqlite::Result<i64> {
    let sql = "SELECT max((SELECT coalesce(max(id), 0) FROM entries), (SELECT \
               coalesce(max(reached), 0) FROM losses))";
    database
        .prepare_cached(sql)?
        .query_row([], |row| row.get(0))
}

pub(super) fn time_in(row: &Row<'_>, column: &str) -> rusqlite::Result<Option<TagTime>> {
    let text: Option<String> = row.get(column)?;
    let time = text.map(|text| text.parse()).transpose();
    Ok(time.map_err(FromSqlError::other)?)
}

/// An interrupted entry keeps the time of its beginning, since its end is found long after.
fn end_unverified(
    database: &Connection,
    id: EntryId,
    outcome: Outcome,
    detail: &str,
) -> rusqlite::Result<()> {
    let sql = "UPDATE entries SET outcome = ?1, detail = ?2, lease = NULL, unsent = 1,
               ended = iif(?1 = 'interrupted', ended, ?3),
               uptime = iif(?1 = 'interrupted', uptime, ?4) WHERE id = ?5";
    let now = Timestamp::now().as_microsecond();
    let [_, uptime] = Uptime::columns();
    database.execute(sql, params![outcome.key(), detail, now, uptime, id.0])?;
    Ok(())
}

/// Records that an entry has failed, and what that has left.
pub(super) fn fail(
    database: &Connection,
    id: EntryId,
    outcome: Outcome,
    effect: Effect,
    detail: &str,
) -> rusqlite::Result<()> {
    end_unverified(database, id, outcome, detail)?;
    let values = params![id.0, effect.key()];
    database.execute("REPLACE INTO effects VALUES (?, ?)", values)?;
    Ok(())
}

/// Makes an entry, which can be found by its `shipment` too.
pub(super) fn insert(
    database: &Connection,
    intent: &Intent,
    outcome: Outcome,
    lease: Option<&str>,
    shipment: Option<&Shipment>,
) -> rusqlite::Result<EntryId> {
    let sql = "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, '', ?, 0,
               random(), ?, ?, ?, (SELECT receipt FROM sending), 1)";
    let now = Timestamp::now();
    let [boot, uptime] = Uptime::columns();
    let id = database.prepare_cached(sql)?.insert(params![
        last_entry(database)?.saturating_add(1),
        now.as_second(),
        intent.operator.station,
        intent.operator.user,
        intent.reader,
        intent.is_simulated,
        intent.tag,
        intent.action.key(),
        intent.identifier,
        intent.label,
        outcome.key(),
        lease,
        now.as_microsecond(),
        boot,
        uptime
    ])?;
    let id = EntryId(id);
    if let Some(pack) = &intent.pack {
        packs::insert(database, id, pack)?;
    }
    search::index(database, id, intent, shipment)?;
    Ok(id)
}

impl Register {
    /// Records that a tag is about to be changed by the program that holds `lease`.
    pub fn begin(
        &self,
        intent: &Intent,
        contents: &Contents,
        lease: &str,
    ) -> Result<EntryId, RegisterError> {
        let stored = StoredContents::from(contents);
        let shipment = contents.shipment.as_ref();
        self.write(|database| {
            let id = insert(database, intent, Outcome::UnderWay, Some(lease), shipment)?;
            stored.insert(database, id)?;
            if intent.action.is_on_active_tag() {
                let sighting = Sighting {
                    tag: intent.tag.clone(),
                    is_simulated: intent.is_simulated,
                    low_battery: contents.low_battery,
                    found: None,
                };
                sightings::note(database, &sighting)?;
            }
            Ok(id)
        })
    }

    /// Records that it was verified. A write on a real reader is then due in the outbox.
    pub fn finish(&self, id: EntryId) -> Result<(), RegisterError> {
        let sql = "UPDATE entries SET outcome = 'verified', detail = '', lease = NULL, ended = ?,
                   uptime = ?, unsent = 1, outbox_due = (action = 'write' AND NOT simulated)
                   WHERE id = ?";
        let [_, uptime] = Uptime::columns();
        let values = params![Timestamp::now().as_microsecond(), uptime, id.0];
        self.write(|database| database.prepare_cached(sql)?.execute(values))?;
        Ok(())
    }

    /// Records that it failed, and what that has left on the tag.
    pub fn fail(
        &self,
        id: EntryId,
        outcome: Outcome,
        effect: Effect,
        detail: &str,
    ) -> Result<(), RegisterError> {
        self.write(|database| fail(database, id, outcome, effect, detail))
    }

    /// Marks as interrupted, and returns, whatever is under way in a program that no longer holds
    /// its lease.
    pub fn mark_interrupted(
        &self,
        is_held: impl Fn(&str) -> bool,
    ) -> Result<Vec<Entry>, RegisterError> {
        let leases: Vec<String> = self.read(|database| {
            let mut statement =
                database.prepare("SELECT DISTINCT lease FROM entries WHERE lease IS NOT NULL")?;
            statement.query_map([], |row| row.get(0))?.collect()
        })?;
        let mut interrupted = Vec::new();
        for lease in leases.iter().filter(|lease| !is_held(lease)) {
            interrupted.extend(self.write(|database| {
                let mut entries = select(database, "WHERE lease = ? ORDER BY id", [lease])?;
                for entry in &mut entries {
                    let advice = match entry.intent.action {
                        Operation::Unlock => "Unlock it again.",
                        Operation::Clear => "Clear it again.",
                        Operation::WriteUser => "Read its user memory, and write that again.",
                        _ => "Do not ship the tag; write it again.",
                    };
                    entry.outcome = Outcome::Interrupted;
                    entry.detail =
                        format!("The program ended before the tag was verified. {advice}");
                    end_unverified(database, entry.id, entry.outcome, &entry.detail)?;
                }
                Ok(entries)
            })?);
        }
        Ok(interrupted)
    }

    /// Hands each write that is due in the outbox to `deliver`, until that fails. No two programs
    /// hand over one write.
    pub fn deliver_due<E>(
        &self,
        mut deliver: impl FnMut(&Entry, &Contents) -> Result<(), E>,
    ) -> Result<Result<(), E>, RegisterError> {
        let next = |database: &Connection| {
            Ok(select(database, "WHERE outbox_due ORDER BY id LIMIT 1", [])?.pop())
        };
        while self.read(next)?.is_some() {
            let delivered = self.write(|database| {
                let Some(entry) = next(database)? else {
                    return Ok(Ok(()));
                };
                let delivered = deliver(&entry, &contents::of(database, entry.id)?);
                database.execute(
                    "UPDATE entries SET outbox_due = ? WHERE id = ?",
                    params![delivered.is_err(), entry.id.0],
                )?;
                Ok(delivered)
            })?;
            if delivered.is_err() {
                return Ok(delivered);
            }
        }
        Ok(Ok(()))
    }

    pub fn contents(&self, id: EntryId) -> Result<Contents, RegisterError> {
        self.read(|database| contents::of(database, id))
    }
}
