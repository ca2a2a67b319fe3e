//! Telling a program that is still running from one that has crashed.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::PathBuf;

use super::data_dir::{DataDir, LOCKS_FOLDER};
use crate::disk::FileError;

/// A locked file with a name of its own. The system lets go of the lock however the program ends.
pub struct Lease {
    name: String,
    path: PathBuf,
    _lock: File,
}

impl Lease {
    pub fn take(data_dir: &DataDir) -> Result<Self, FileError> {
        let name = format!(
            "{}-{:x}",
            std::process::id(),
            jiff::Timestamp::now().as_nanosecond()
        );
        let path = data_dir.prepare(format!("{LOCKS_FOLDER}/{name}"))?;
        let lock = File::create_new(&path).and_then(|file| file.lock().map(|()| file));
        let lock = lock.map_err(|error| FileError::unwritable(&path, error))?;
        Ok(Self {
            name,
            path,
            _lock: lock,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the program that took the lease `name` still has it. A lease that nobody has is
    /// cleared away.
    pub fn is_held(data_dir: &DataDir, name: &str) -> bool {
        // The name comes from a file, and must not lead out of the folder.
        if !name
            .bytes()
            .all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
        {
            return false;
        }
        let path = data_dir.path().join(LOCKS_FOLDER).join(name);
        match File::open(&path).map(|file| file.try_lock_shared()) {
            Ok(Err(TryLockError::WouldBlock)) => true,
            // It is another user's, and may well be held.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => true,
            _ => {
                let _ = fs::remove_file(path);
                false
            }
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // One that stays is unlocked, which means the same.
        let _ = fs::remove_file(&self.path);
    }
}
