//! What tags carry now, as far as the entries can tell.

use rusqlite::params;

use super::entries::{COLUMNS, entry, select};
use super::{Entry, Intent, Register, RegisterError};

/// An entry that put an identifier on a tag, which has not since been seen to lose it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Carrier {
    pub entry: Entry,
    /// Otherwise this write or a later change did not finish, and the tag may or may not have the
    /// identifier.
    pub is_certain: bool,
}

/// True of an entry that changed what its tag carries, or may have.
const IS_CHANGE: &str =
    "action NOT IN ('lock', 'unlock', 'write-user', 'permanent-lock') AND effect != 'unchanged'";

impl Register {
    /// The tags that carry `identifier`, or may, newest first.
    pub fn carriers(
        &self,
        identifier: &str,
        is_simulated: bool,
    ) -> Result<Vec<Carrier>, RegisterError> {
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
             AND NOT EXISTS ({later_changes} AND effect IN ('done', 'erased or done', 'erased'))
             ORDER BY id DESC"
        );
        let carrier = |row: &rusqlite::Row<'_>| {
            Ok(Carrier {
                entry: entry(row)?,
                is_certain: row.get("is_certain")?,
            })
        };
        self.read(|database| {
            database
                .prepare_cached(&sql)?
                .query_map(params![identifier, is_simulated], carrier)?
                .collect()
        })
    }

    /// Whether the tag of `write` was verified to be locked for good with that identifier.
    pub fn is_locked_for_good(&self, write: &Intent) -> Result<bool, RegisterError> {
        let rest = "WHERE identifier = ? AND tag = ? AND simulated = ?
            AND action = 'permanent-lock' AND outcome = 'verified'";
        let values = params![write.identifier, write.tag, write.is_simulated];
        Ok(!self
            .read(|database| select(database, rest, values))?
            .is_empty())
    }

    /// The latest entry that changed what `tag` carries, or may have.
    pub fn last_change(
        &self,
        tag: &str,
        is_simulated: bool,
    ) -> Result<Option<Entry>, RegisterError> {
        let rest =
            format!("WHERE tag = ? AND simulated = ? AND {IS_CHANGE} ORDER BY id DESC LIMIT 1");
        Ok(self
            .read(|database| select(database, &rest, params![tag, is_simulated]))?
            .pop())
    }

    /// The latest entry after `entry` that changed its tag, or may have.
    pub fn changed_since(&self, entry: &Entry) -> Result<Option<Entry>, RegisterError> {
        let last = self.last_change(&entry.intent.tag, entry.intent.is_simulated)?;
        Ok(last.filter(|last| last.id.0 > entry.id.0 && !entry.intent.tag.is_empty()))
    }
}
