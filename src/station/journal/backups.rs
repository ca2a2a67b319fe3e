//! Making a backup of the register, and putting one in its place.

use std::fs::{self, File, Permissions};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::record::{Journal, JournalError};
use crate::disk::{self, FileError, Replacement};
use crate::file_lock::FileLock;
use crate::prose::local_time;
use crate::register::{self, Register, RegisterError};
use crate::station::storage::DataDir;
use crate::station::storage::data_dir::{COUNTERS_FILE, KEPT_ASIDE, REGISTER_FILE, REGISTER_LOCK};

/// Long enough for a command that is just ending.
const WAIT_FOR_OTHERS: Duration = Duration::from_secs(3);

/// Why a backup was not made or not restored.
#[derive(Debug, thiserror::Error)]
pub enum BackupError {
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error("The backup cannot be used, so nothing was changed. {0}")]
    Unusable(#[source] RegisterError),
    #[error(
        "The register is open in another Tagwright. Close that one, or restore the backup there."
    )]
    InUse,
    #[error("Cancelled. Nothing was changed.")]
    Cancelled,
}

impl From<FileError> for BackupError {
    fn from(error: FileError) -> Self {
        Self::Journal(error.into())
    }
}

impl From<RegisterError> for BackupError {
    fn from(error: RegisterError) -> Self {
        Self::Journal(error.into())
    }
}

impl Journal {
    /// Copies the register while others may be using it. The copy replaces nothing but an older
    /// backup.
    pub fn back_up(&self, to: &Path, is_cancelled: &dyn Fn() -> bool) -> Result<(), BackupError> {
        tracing::info!(file = %to.display(), "Backing the register up");
        self.data_dir().refuse_own_file(to)?;
        check_replaceable(to)?;
        if self.register.has_lost_entries_of(to)? {
            let reason = "that backup holds entries which the register lacks. Restore it, or \
                          choose another name";
            return Err(FileError::unsaved(to, reason).into());
        }
        let register = self.data_dir().path().join(REGISTER_FILE);
        let metadata =
            fs::metadata(&register).map_err(|error| FileError::unreadable(&register, error))?;
        let unwritable = |error| FileError::unwritable(to, error);
        let copy = Replacement::begin(to, Some(metadata.permissions())).map_err(unwritable)?;
        if !self.register.copy_to(copy.path(), is_cancelled)? {
            return Err(BackupError::Cancelled);
        }
        Ok(copy.finish().map_err(unwritable)?)
    }
}

fn check_replaceable(path: &Path) -> Result<(), FileError> {
    let unwritable = |error| FileError::unwritable(path, error);
    let is_in_use = register::journals(path)
        .iter()
        .any(|journal| journal.exists());
    let reason = match fs::metadata(path) {
        _ if is_in_use => "that is a register in use, not a backup. Choose another name",
        Ok(old) if old.is_dir() => return Err(unwritable(io::ErrorKind::IsADirectory.into())),
        Ok(old)
            if old.is_file() && old.len() == 0
                || register::is_register(path).map_err(unwritable)? =>
        {
            return Ok(());
        }
        Ok(_) => "that file holds no backup, and only a backup is replaced. Choose another name",
        // Saving reports whatever is wrong with the place.
        Err(_) => return Ok(()),
    };
    Err(FileError::unsaved(path, reason))
}

/// A copy of a backup that has been checked, and waits in the data folder.
pub struct Restoration {
    data_dir: DataDir,
    folder: TempDir,
    /// The backup's, for a register that has none to pass on.
    permissions: Permissions,
    /// How far the backup goes, to follow "The backup".
    extent: String,
}

/// What to tell the clerk of a restored register.
pub struct Restored {
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Restoration {
    /// The backup itself is only read.
    pub fn prepare(data_dir: &DataDir, backup: &Path) -> Result<Self, BackupError> {
        let register = data_dir.prepare(REGISTER_FILE)?;
        let unreadable = |error| FileError::unreadable(backup, error);
        if disk::is_same_file(backup, &register) {
            return Err(
                FileError::unusable(backup, "that is the register itself. Name a backup").into(),
            );
        }
        let permissions = fs::metadata(backup).map_err(unreadable)?.permissions();
        if !register::is_register(backup).map_err(unreadable)? {
            return Err(FileError::unusable(
                backup,
                "it holds no backup of a register. Choose a backup file",
            )
            .into());
        }

        let unwritable = |error| FileError::unwritable(&register, error);
        let folder = tempfile::Builder::new()
            .prefix(".tagwright-")
            .tempdir_in(data_dir.path())
            .map_err(unwritable)?;
        let copy = folder.path().join(REGISTER_FILE);
        for (from, to) in with_journals(backup, &copy) {
            io::copy(
                &mut File::open(from).map_err(unreadable)?,
                &mut File::create(to).map_err(unwritable)?,
            )
            .map_err(unwritable)?;
        }
        let last = Register::open_copy(&copy, backup).and_then(|copy| copy.search("", Some(1)));
        let extent = match last.map_err(BackupError::Unusable)?.first() {
            Some(entry) => format!(
                "ends with entry {}, of {}",
                entry.id.0,
                local_time(entry.at)
            ),
            None => "has no entries".to_owned(),
        };
        Ok(Self {
            data_dir: data_dir.clone(),
            folder,
            permissions,
            extent,
        })
    }

    /// What the clerk should agree to first, unless there is no register to replace.
    pub fn concern(&self) -> Option<String> {
        let words = format!(
            "The backup {}. It would replace the register, which is kept aside with any later \
             entries.",
            self.extent
        );
        self.data_dir
            .path()
            .join(REGISTER_FILE)
            .exists()
            .then_some(words)
    }

    pub fn put_in_place(self, is_cancelled: &dyn Fn() -> bool) -> Result<Restored, BackupError> {
        tracing::info!("Restoring the register");
        let mut warnings = self.finish_old_register();
        let in_use =
            FileLock::exclusive(&self.data_dir.path().join(REGISTER_LOCK), WAIT_FOR_OTHERS)?;
        if is_cancelled() {
            return Err(BackupError::Cancelled);
        }
        let in_use = in_use.ok_or(BackupError::InUse)?;
        let register = disk::resolved(&self.data_dir.path().join(REGISTER_FILE));
        let kept = self
            .swap(&register)
            .map_err(|error| FileError::unwritable(&register, error))?;
        drop(in_use);

        let journal = Journal::open(&self.data_dir)?;
        warnings.extend(journal.expect_loss()?);
        warnings.extend(journal.recover()?);
        let kept = kept
            .map(|path| format!(" The old register is kept as {}.", path.display()))
            .unwrap_or_default();
        Ok(Restored {
            summary: format!("Restored. The register {}.{kept}", self.extent),
            warnings,
        })
    }

    /// Takes from the old register what must not go with it: its serial numbers, and the outbox
    /// files that are due.
    fn finish_old_register(&self) -> Vec<String> {
        let exists = |name| self.data_dir.path().join(name).exists();
        let mut warnings = Vec::new();
        // A register that cannot be read is the very reason for restoring, and is kept as it is.
        if exists(REGISTER_FILE)
            && let Ok(journal) = Journal::open(&self.data_dir)
        {
            warnings = journal.recover().unwrap_or_default();
        }
        if !exists(COUNTERS_FILE) {
            warnings.push(
                "Serial numbers that were issued after the backup are not known here. Set each \
                 series' first number above the last that was used."
                    .to_owned(),
            );
        }
        warnings
    }

    /// Returns where the old register went, if there was one.
    fn swap(&self, register: &Path) -> io::Result<Option<PathBuf>> {
        let own = fs::metadata(register).map(|old| old.permissions());
        let permissions = own
            .into_iter()
            .chain([self.permissions.clone()])
            .find(|one| !one.readonly());
        let aside = unused_name(register);
        // The register may be a link to another disk, and a rename cannot cross one.
        let new = Replacement::beside(register, permissions)?;
        io::copy(
            &mut File::open(self.folder.path().join(REGISTER_FILE))?,
            &mut File::create(new.path())?,
        )?;
        // A journal that stayed would be played back into the backup.
        for (from, to) in with_journals(register, &aside) {
            fs::rename(from, to)?;
        }
        new.finish()?;
        Ok(aside.exists().then_some(aside))
    }
}

/// The files of the database `from` that exist, itself first, each with the name that it would have
/// at `to`.
fn with_journals(from: &Path, to: &Path) -> Vec<(PathBuf, PathBuf)> {
    let journals = register::journals(from)
        .into_iter()
        .zip(register::journals(to));
    [(from.to_owned(), to.to_owned())]
        .into_iter()
        .chain(journals)
        .filter(|(from, _)| from.exists())
        .collect()
}

fn unused_name(register: &Path) -> PathBuf {
    let stem = format!(
        "{KEPT_ASIDE}{}",
        jiff::Timestamp::now().strftime("%Y%m%dT%H%M%SZ")
    );
    let mut path = register.with_file_name(format!("{stem}.sqlite"));
    for number in 2.. {
        if !path.exists() {
            break;
        }
        path = register.with_file_name(format!("{stem}-{number}.sqlite"));
    }
    path
}
