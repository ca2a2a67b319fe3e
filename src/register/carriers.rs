//! What tags carry now, as far as the entries can tell.

use rusqlite::{Connection, params};

use super::entries::{COLUMNS, entry, select};
use super::{Effect, Entry, Intent, Operation};

/// An entry that put an identifier on a tag, which has not since been seen to lose it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Carrier {
    pub entry: Entry,
    /// Otherwise this write or a later change did not finish, and the tag may or may not have the
    /// identifier.
    pub is_certain: bool,
}

/// [`Entry::is_change`] in SQL, which a depot's server reads too.
pub const IS_CHANGE: &str =
    "action NOT IN ('lock', 'unlock', 'write-user', 'permanent-lock') AND effect != 'unchanged'";
/// The same of [`Entry::has_removed`].
pub const HAS_REMOVED: &str = "effect IN ('done', 'erased or done', 'erased')";

impl Entry {
    /// Whether it changed what its tag carries, or may have.
    pub fn is_change(&self) -> bool {
        use Operation::{Lock, PermanentLock, Unlock, WriteUser};
        !matches!(
            self.intent.action,
            Lock | Unlock | WriteUser | PermanentLock
        ) && self.effect != Effect::Unchanged
    }

    /// For a change: whether what the tag carried before is certainly gone.
    pub(super) fn has_removed(&self) -> bool {
        use Effect::{Done, Erased, ErasedOrDone};
        matches!(self.effect, Done | ErasedOrDone | Erased)
    }

    /// Whether it put its identifier on its tag, or may have.
    pub fn may_have_written(&self) -> bool {
        use Effect::{Done, ErasedOrDone, Unknown};
        matches!(self.intent.action, Operation::Write | Operation::Encode)
            && matches!(self.effect, Done | ErasedOrDone | Unknown)
    }
}

pub(super) fn of(
    database: &Connection,
    identifier: &str,
    is_simulated: bool,
) -> rusqlite::Result<Vec<Carrier>> {
    let later_changes = format!(
        "SELECT 1 FROM history
         WHERE tag = own.tag AND tag != '' AND id > own.id AND simulated = own.simulated
         AND {IS_CHANGE}"
    );
    let sql = format!(
        "SELECT {COLUMNS}, effect = 'done' AND NOT EXISTS ({later_changes}) AS is_certain
         FROM history AS own
         WHERE identifier = ?1 AND ?1 != '' AND simulated = ?2
         AND action IN ('write', 'encode') AND effect IN ('done', 'erased or done', 'unknown')
         AND NOT EXISTS ({later_changes} AND {HAS_REMOVED})
         ORDER BY id DESC"
    );
    let carrier = |row: &rusqlite::Row<'_>| {
        Ok(Carrier {
            entry: entry(row)?,
            is_certain: row.get("is_certain")?,
        })
    };
    database
        .prepare_cached(&sql)?
        .query_map(params![identifier, is_simulated], carrier)?
        .collect()
}

pub(super) fn is_locked_for_good(database: &Connection, write: &Intent) -> rusqlite::Result<bool> {
    let rest = "WHERE identifier = ? AND tag = ? AND simulated = ?
        AND action = 'permanent-lock' AND outcome = 'verified'";
    let values = params![write.identifier, write.tag, write.is_simulated];
    Ok(!select(database, rest, values)?.is_empty())
}

pub(super) fn last_change(
    database: &Connection,
    tag: &str,
    is_simulated: bool,
) -> rusqlite::Result<Option<Entry>> {
    let rest = format!("WHERE tag = ? AND simulated = ? AND {IS_CHANGE} ORDER BY id DESC LIMIT 1");
    Ok(select(database, &rest, params![tag, is_simulated])?.pop())
}
