//! The station's copy of its depot's clashes, and which of them the clerk has been told of.

use rusqlite::{Row, params};
use serde::Deserialize;

use super::Register;
use super::history::Answer;

/// A number that this station and another have both used.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Clash {
    pub words: String,
    /// It showed in what this station sent, and not in what the other did.
    pub found_here: bool,
    #[serde(skip)]
    pub is_told: bool,
}

impl Register {
    pub fn count_clashes(&self) -> Answer<i64> {
        let sql = "SELECT count(*) FROM clashes";
        self.read(|database| database.query_row(sql, [], |row| row.get(0)))
    }

    /// Oldest first.
    pub fn clashes(&self) -> Answer<Vec<Clash>> {
        let sql = "SELECT words, found_here, told FROM clashes ORDER BY rowid";
        let clash = |row: &Row<'_>| {
            Ok(Clash {
                words: row.get(0)?,
                found_here: row.get(1)?,
                is_told: row.get(2)?,
            })
        };
        self.read(|database| {
            database
                .prepare_cached(sql)?
                .query_map([], clash)?
                .collect()
        })
    }

    /// Makes its clashes the server's. One that was told stays so.
    pub fn set_clashes(&self, clashes: &[Clash]) -> Answer<()> {
        let words = serde_json::Value::from_iter(clashes.iter().map(|clash| clash.words.as_str()));
        self.write(|database| {
            let sql = "DELETE FROM clashes WHERE words NOT IN (SELECT value FROM json_each(?))";
            database.execute(sql, [words.to_string()])?;
            for clash in clashes {
                database
                    .prepare_cached("INSERT OR IGNORE INTO clashes VALUES (?, ?, 0)")?
                    .execute(params![clash.words, clash.found_here])?;
            }
            Ok(())
        })
    }

    pub fn mark_told(&self, clashes: &[Clash]) -> Answer<()> {
        self.write(|database| {
            for clash in clashes {
                database
                    .prepare_cached("UPDATE clashes SET told = 1 WHERE words = ?")?
                    .execute([&clash.words])?;
            }
            Ok(())
        })
    }
}
