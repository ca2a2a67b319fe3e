//! The shapes of statement that recur.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Connection, Fault, Reply, values};

impl Connection {
    /// For a query that has exactly one.
    pub(super) fn row<T: DeserializeOwned>(&mut self, sql: &str, values: Vec<Value>) -> Reply<T> {
        self.rows(sql, values)?.pop().ok_or(Fault::NoDepot)
    }

    /// Adds those of `rows` that the table lacks. A row's keys are the table's columns.
    pub(super) fn add_rows(&mut self, table: &'static str, rows: &[impl Serialize]) -> Reply<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let sql = format!(
            "INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, $1::json)
             ON CONFLICT DO NOTHING"
        );
        self.execute(&sql, values![rows])
    }

    /// After an error the link drops the connection, which rolls the work back.
    pub(super) fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Reply<T>) -> Reply<T> {
        self.script("BEGIN")?;
        let result = work(self)?;
        self.script("COMMIT")?;
        Ok(result)
    }
}
