//! Copies of a register: making one, and telling one from any other file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, OpenFlags};

use super::{Register, RegisterError, RegisterFault, schema};

/// Between two looks at whether the copy was cancelled.
const PAGES_IN_A_STEP: i32 = 2000;

/// Whether the file starts as a register does. One that is not there does not.
pub fn is_register(path: &Path) -> io::Result<bool> {
    // Reading a pipe or a device would take its data, or wait for ever.
    if !path.is_file() {
        return Ok(false);
    }
    let mut header = Vec::new();
    File::open(path)?.take(72).read_to_end(&mut header)?;
    // SQLite's file header has the application's ID at offset 68.
    Ok(header.starts_with(b"SQLite format 3\0")
        && header.get(68..) == Some(&schema::APPLICATION_ID.to_be_bytes()[4..]))
}

/// The files in which SQLite keeps a change that is not finished. They are part of the database
/// beside them.
pub fn journals(path: &Path) -> [PathBuf; 3] {
    ["-journal", "-wal", "-shm"].map(|ending| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        name.into()
    })
}

impl Register {
    /// Copies the register as it is at one moment into the empty file `to`, and checks the copy.
    /// Other programs wait with their changes only for the copying. Says whether it finished.
    pub fn copy_to(
        &self,
        to: &Path,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<bool, RegisterError> {
        let copy = || {
            let mut copy = Connection::open(to)?;
            // Whoever asked for the copy flushes it, and throws it away if it is unfinished.
            copy.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")?;
            if !self.copy_pages(&mut copy, is_cancelled)? {
                return Ok(false);
            }
            schema::check_pages(&copy)?;
            Ok(!is_cancelled())
        };
        copy().map_err(|fault: RegisterFault| self.error(fault))
    }

    fn copy_pages(
        &self,
        to: &mut Connection,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<bool, RegisterFault> {
        // Without one read lock for all of the steps, each change by another program would start
        // the copy again.
        let snapshot = self.database.unchecked_transaction()?;
        snapshot.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
        let backup = Backup::new(&snapshot, to)?;
        let start = Instant::now();
        while !is_cancelled() {
            match backup.step(PAGES_IN_A_STEP)? {
                StepResult::Done => return Ok(true),
                StepResult::More => {}
                _ if start.elapsed() < super::TIMEOUT => {}
                _ => return Err(RegisterFault::Busy(None)),
            }
        }
        Ok(false)
    }

    /// Whether the older `copy` holds entries that this register has lost, or any while this one is
    /// empty. A copy that cannot be read holds none.
    pub fn has_lost_entries_of(&self, copy: &Path) -> Result<bool, RegisterError> {
        let lost: Vec<[i64; 2]> = self.read(|database| {
            let mut statement = database.prepare(
                "SELECT found + 1, reached FROM losses WHERE found < reached
                 UNION ALL SELECT 1, 1 << 62 WHERE NOT EXISTS (SELECT 1 FROM entries)",
            )?;
            statement
                .query_map([], |row| Ok([row.get(0)?, row.get(1)?]))?
                .collect()
        })?;
        let holds = |span: [i64; 2]| {
            let copy = Connection::open_with_flags(copy, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
            copy.prepare("SELECT 1 FROM entries WHERE id BETWEEN ? AND ?")?
                .exists(span)
        };
        Ok(lost.into_iter().any(|span| holds(span).unwrap_or(false)))
    }

    /// Opens `copy`, which was made of the file `original`, and checks every page of it.
    pub fn open_copy(copy: &Path, original: &Path) -> Result<Self, RegisterError> {
        let name_original = |error: RegisterError| RegisterError {
            path: original.to_owned(),
            ..error
        };
        let register = Self::open(copy).map_err(name_original)?;
        schema::check_pages(&register.database)
            .map_err(|fault| name_original(register.error(fault)))?;
        Ok(register)
    }
}
