//! Locks between programs. The system lets go of one however its program ends.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use same_file::Handle;

use crate::disk::FileError;

/// How long to wait for a program that is at work on the same file.
pub const WAIT: Duration = Duration::from_secs(30);

/// A lock on a file that exists only to be locked. Dropping it lets go.
#[derive(Debug)]
pub struct FileLock {
    _file: Handle,
    /// An exclusive lock takes its file away with it.
    to_remove: Option<PathBuf>,
}

impl FileLock {
    /// `None` if another holder still has it after `wait`.
    pub fn exclusive(path: &Path, wait: Duration) -> Result<Option<Self>, FileError> {
        Self::exclusive_within(path, wait, &|| false)
    }

    /// Waits for [`WAIT`], or until that is cancelled.
    pub fn exclusive_unless(
        path: &Path,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, FileError> {
        Self::exclusive_within(path, WAIT, is_cancelled)
    }

    fn exclusive_within(
        path: &Path,
        wait: Duration,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Option<Self>, FileError> {
        let file = acquire(path, wait, is_cancelled, File::try_lock)?;
        Ok(file.map(|file| Self {
            _file: file,
            to_remove: Some(path.to_owned()),
        }))
    }

    /// Any number of these can be held at once, and they keep an exclusive one out.
    pub fn shared(path: &Path, wait: Duration) -> Result<Option<Self>, FileError> {
        let file = acquire(path, wait, &|| false, File::try_lock_shared)?;
        Ok(file.map(|file| Self {
            _file: file,
            to_remove: None,
        }))
    }
}

impl Drop for FileLock {
    fn drop(&mut self) {
        if let Some(path) = &self.to_remove {
            // One that stays is unlocked, which means the same.
            let _ = fs::remove_file(path);
        }
    }
}

/// One try at a shared or an exclusive lock.
type Locker = fn(&File) -> Result<(), TryLockError>;

fn acquire(
    path: &Path,
    wait: Duration,
    is_cancelled: &dyn Fn() -> bool,
    lock: Locker,
) -> Result<Option<Handle>, FileError> {
    let start = Instant::now();
    loop {
        let file = match try_once(path, lock) {
            // Windows denies access to a file while its removal is pending.
            Err(error)
                if cfg!(windows)
                    && error.kind() == ErrorKind::PermissionDenied
                    && start.elapsed() < wait =>
            {
                None
            }
            other => other.map_err(|error| FileError::unwritable(path, error))?,
        };
        if file.is_some() || start.elapsed() >= wait || is_cancelled() {
            return Ok(file);
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn try_once(path: &Path, lock: Locker) -> io::Result<Option<Handle>> {
    // Reading is enough for a file that is another user's, or on a read-only disk.
    let file = File::options()
        .append(true)
        .read(true)
        .create(true)
        .open(path);
    let file = file.or_else(|error| File::open(path).map_err(|_| error))?;
    match lock(&file) {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => return Ok(None),
        Err(TryLockError::Error(error)) => return Err(error),
    }
    // The last holder may have removed the file after it was opened here.
    let file = Handle::from_file(file)?;
    match Handle::from_path(path) {
        Ok(current) => Ok((current == file).then_some(file)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;

    #[test]
    fn an_exclusive_lock_has_one_holder_though_its_file_comes_and_goes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let is_held = AtomicBool::new(false);
        let take_turns = || {
            for _ in 0..200 {
                let _lock = FileLock::exclusive(&path, WAIT).unwrap().unwrap();
                assert!(!is_held.swap(true, Ordering::SeqCst));
                std::thread::yield_now();
                is_held.store(false, Ordering::SeqCst);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(take_turns);
            }
        });
        assert!(!path.exists());
    }

    #[test]
    fn shared_locks_keep_out_only_an_exclusive_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let share = || FileLock::shared(&path, Duration::ZERO).unwrap().unwrap();
        let shared = [share(), share()];
        assert!(
            FileLock::exclusive(&path, Duration::ZERO)
                .unwrap()
                .is_none()
        );
        drop(shared);
        assert!(FileLock::exclusive(&path, WAIT).unwrap().is_some());
    }
}
