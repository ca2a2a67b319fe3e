//! What was done to tags and which serial numbers were issued: one SQLite file that any number of programs share.

mod carriers;
mod copies;
mod counters;
mod entries;
mod schema;
mod search;
mod serials;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, Transaction, TransactionBehavior};

pub use carriers::Carrier;
pub use copies::{is_register, journals};
pub use counters::{Counters, Loss};
pub use entries::{Action, Contents, Effect, Entry, EntryId, Intent, Operator, Outcome};
pub use serials::{Issued, Issuer, RangeEnd, SerialError};

/// How long to wait for another program that is writing.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Debug, thiserror::Error)]
#[error("The register {} {fault}.", path.display())]
pub struct RegisterError {
    path: PathBuf,
    fault: Fault,
}

#[derive(Clone, Debug, thiserror::Error)]
enum Fault {
    #[error("comes from a newer Tagwright (format {0}). It was left untouched; update Tagwright")]
    Newer(i64),
    #[error(
        "is damaged or no register ({0}). It was left untouched; restore it from a backup, or move it away to start \
         a new one"
    )]
    Damaged(String),
    #[error("cannot be written, because the disk is full. Free some space and try again")]
    DiskFull,
    #[error("is held by another program. Close that program and try again")]
    Busy,
    #[error("cannot be opened for writing. Check the permissions of the file and its folder")]
    Denied,
    #[error("cannot be used ({0}). Check that the disk works and is not full, then try again")]
    Other(String),
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Self::Busy,
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                Self::Denied
            }
            Some(ErrorCode::SystemIoFailure | ErrorCode::OutOfMemory) => {
                Self::Other(error.to_string())
            }
            // What remains is a bad page, a missing table or a value of the wrong type.
            _ => Self::Damaged(error.to_string()),
        }
    }
}

pub struct Register {
    database: Connection,
    path: PathBuf,
}

impl Register {
    /// Opens the register, making it or bringing its format up to date if need be.
    pub fn open(path: &Path) -> Result<Self, RegisterError> {
        let open = || {
            let mut database = Connection::open(path)?;
            database.busy_timeout(PATIENCE)?;
            // The default journal keeps the register one file, which can be copied or kept on a network disk.
            database.pragma_update(None, "synchronous", "EXTRA")?;
            // Otherwise a query that might suit a partial index is planned again for each of its values.
            database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
            schema::prepare(&mut database, schema::MIGRATIONS)?;
            Ok(database)
        };
        let database = open().map_err(|fault| RegisterError {
            path: path.to_owned(),
            fault,
        })?;
        Ok(Self {
            database,
            path: path.to_owned(),
        })
    }

    /// For filling a register with thousands of entries, where no crash has to be survived.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn without_flushing(self) -> Self {
        self.database
            .pragma_update(None, "synchronous", "OFF")
            .expect("SQLite knows this setting");
        self
    }

    /// Looks for damage in a register that is too large to be checked at each opening, but not huge.
    pub fn check(&self) -> Result<(), RegisterError> {
        schema::check_pages_up_to(&self.database, schema::CHECKED_AT_TIMES)
            .map_err(|fault| self.error(fault))
    }

    /// Takes the file's lock once for all of `queries`, which costs more than a small query does.
    pub fn at_one_moment<T>(
        &self,
        queries: impl FnOnce() -> Result<T, RegisterError>,
    ) -> Result<T, RegisterError> {
        let _snapshot = self.read(Connection::unchecked_transaction)?;
        queries()
    }

    fn error(&self, fault: impl Into<Fault>) -> RegisterError {
        RegisterError {
            path: self.path.clone(),
            fault: fault.into(),
        }
    }

    fn read<'a, T>(
        &'a self,
        query: impl FnOnce(&'a Connection) -> rusqlite::Result<T>,
    ) -> Result<T, RegisterError> {
        query(&self.database).map_err(|error| self.error(error))
    }

    /// Makes all of `change` or none of it, with no other program in between.
    fn write<T>(
        &self,
        change: impl FnOnce(&Transaction<'_>) -> rusqlite::Result<T>,
    ) -> Result<T, RegisterError> {
        self.read(|database| {
            let transaction = Transaction::new_unchecked(database, TransactionBehavior::Immediate)?;
            let result = change(&transaction)?;
            transaction.commit().map(|()| result)
        })
    }
}
