//! What was done to tags and which serial numbers were issued: one SQLite file that any number of
//! programs share.

mod carriers;
mod clashes;
mod contents;
mod copies;
mod counters;
mod entries;
mod excerpt;
mod history;
mod load_checks;
mod model;
mod outgoing;
mod packs;
mod schema;
mod search;
mod serials;
mod sightings;
mod tags;
mod uptime;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, Transaction, TransactionBehavior};

pub use carriers::{Carrier, HAS_REMOVED, IS_CHANGE};
pub use clashes::Clash;
pub use contents::StoredContents;
pub use copies::{is_register, journals};
pub use counters::{Counters, Loss, SerialSpan, without};
pub use excerpt::{Excerpt, SharedEntry};
pub use history::History;
pub use load_checks::LoadCheck;
pub use model::{
    Contents, Effect, Entry, EntryId, EntryKey, Intent, Operation, Operator, Origin, Outcome,
};
pub use outgoing::{Outgoing, Parcel, SerialIssue};
pub use packs::{Conflict, Conflicts, PackUse, PackUses};
pub use search::{EntryFilter, history_key};
pub use serials::{Issued, Issuer, RangeEnd, SerialError, SerialLimit, changed_range, serial_of};
pub use sightings::{Found, Look, Sighting};
pub use tags::{Holding, KnownTag, Since};

/// The format that this version writes.
pub const FORMAT: usize = schema::MIGRATIONS.len();

/// How long to wait for another program that is writing.
const TIMEOUT: Duration = Duration::from_secs(30);

/// Why the register could not be read or changed. The message names its file.
#[derive(Clone, Debug, thiserror::Error)]
#[error("The register {} {fault}.", path.display())]
pub struct RegisterError {
    path: PathBuf,
    #[source]
    fault: RegisterFault,
}

/// What is wrong with a register, worded to follow "The register".
#[derive(Clone, Debug, thiserror::Error)]
enum RegisterFault {
    #[error("comes from a newer Tagwright (format {0}). It was left untouched; update Tagwright")]
    Newer(i64),
    #[error(
        "is damaged or not a register ({0}). It was left untouched; restore it from a backup, or \
         move it away to start a new one"
    )]
    Damaged(#[source] Damage),
    #[error("cannot be written, because the disk is full. Free some space and try again")]
    DiskFull(#[source] Arc<rusqlite::Error>),
    /// A copy that waits too long gives up without an error from SQLite.
    #[error("is held by another program. Close that program and try again")]
    Busy(#[source] Option<Arc<rusqlite::Error>>),
    #[error("cannot be opened for writing. Check the permissions of the file and its folder")]
    Denied(#[source] Arc<rusqlite::Error>),
    #[error("cannot be used ({0}). Check that the disk works and is not full, then try again")]
    Other(#[source] Arc<rusqlite::Error>),
}

/// How a file was found not to be an intact register.
#[derive(Clone, Debug, thiserror::Error)]
enum Damage {
    #[error("it is another program's database")]
    Foreign,
    /// With the last line of SQLite's report.
    #[error("{0}")]
    FailedCheck(String),
    #[error("{0}")]
    FailedQuery(#[source] Arc<rusqlite::Error>),
}

impl From<rusqlite::Error> for RegisterFault {
    fn from(error: rusqlite::Error) -> Self {
        let cause = Arc::new(error);
        match cause.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull(cause),
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => Self::Busy(Some(cause)),
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
                Self::Denied(cause)
            }
            Some(ErrorCode::SystemIoFailure | ErrorCode::OutOfMemory) => Self::Other(cause),
            // What remains is a bad page, a missing table or a value of the wrong type.
            _ => Self::Damaged(Damage::FailedQuery(cause)),
        }
    }
}

/// An open register of what was done to tags and which serial numbers were issued.
pub struct Register {
    database: Connection,
    path: PathBuf,
}

impl Register {
    /// Opens the register, making it or bringing its format up to date if need be.
    pub fn open(path: &Path) -> Result<Self, RegisterError> {
        let open = || {
            let mut database = Connection::open(path)?;
            database.busy_timeout(TIMEOUT)?;
            database.set_prepared_statement_cache_capacity(32);
            // The default journal keeps the register one file, which can be copied or kept on a
            // network disk.
            database.pragma_update(None, "synchronous", "EXTRA")?;
            // Otherwise a query that might suit a partial index is planned again for each of its
            // values.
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

    /// Whether another program holds the register at `path` just now. Any other fault is left for
    /// [`Self::open`] to report.
    pub fn is_locked(path: &Path) -> bool {
        let try_lock = || {
            let database =
                Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_WRITE)?;
            database.busy_timeout(Duration::ZERO)?;
            database.execute_batch("BEGIN IMMEDIATE; ROLLBACK")
        };
        matches!(
            try_lock().map_err(RegisterFault::from),
            Err(RegisterFault::Busy(_))
        )
    }

    /// For filling a register with thousands of entries, where no crash has to be survived.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn without_flushing(self) -> Self {
        self.database
            .pragma_update(None, "synchronous", "OFF")
            .expect("SQLite knows this setting");
        self
    }

    /// Looks for damage in a register that is too large to be checked at each opening, but not
    /// huge.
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

    fn error(&self, fault: impl Into<RegisterFault>) -> RegisterError {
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
            transaction.commit()?;
            Ok(result)
        })
    }
}
