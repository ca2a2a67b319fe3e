//! The second record of how far entries and serial numbers have got, which outlives a lost or
//! replaced register.

use std::fs;
use std::path::PathBuf;

use super::record::JournalError;
use crate::disk::{self, FileError};
use crate::file_lock::{self, FileLock};
use crate::register::{Counters, Register};
use crate::station::storage::data_dir::{COUNTERS_FILE, LOCKS_FOLDER};
use crate::station::storage::{DataDir, versioned};

const VERSION: u64 = 1;

/// The counters, which no other program can change while this lives.
pub struct CountersFile {
    path: PathBuf,
    /// `None` if the file is damaged.
    on_disk: Option<Counters>,
    _lock: FileLock,
}

impl CountersFile {
    pub fn lock(data_dir: &DataDir) -> Result<Self, FileError> {
        let path = data_dir.path().join(COUNTERS_FILE);
        let lock = FileLock::exclusive(
            &data_dir.prepare(format!("{LOCKS_FOLDER}/counters"))?,
            file_lock::WAIT,
        )?;
        let lock = lock.ok_or_else(|| {
            FileError::unusable(&path, "another Tagwright holds it. Let that one finish")
        })?;
        let on_disk = if disk::exists(&path)? {
            versioned::load(&path, VERSION)?.filter(Counters::are_plausible)
        } else {
            Some(Counters::default())
        };
        Ok(Self {
            path,
            on_disk,
            _lock: lock,
        })
    }

    /// Moves a damaged file aside, so that the register's own counts take its place, and returns
    /// what to say of it.
    pub fn repair(&mut self) -> Result<Option<String>, FileError> {
        if self.on_disk.is_some() {
            return Ok(None);
        }
        let aside = self.path.with_extension("damaged");
        fs::rename(&self.path, &aside).map_err(|error| FileError::unwritable(&aside, error))?;
        self.on_disk = Some(Counters::default());
        Ok(Some(format!(
            "{} was damaged, and is made again from the register. If the register was lost or \
             replaced too, set each series' first number above the last that was used.",
            self.path.display()
        )))
    }

    /// Makes the register and the counters agree, lets `change` move both on, and saves the
    /// counters.
    pub fn update<T, E: From<JournalError>>(
        self,
        register: &Register,
        change: impl FnOnce(&mut Counters) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut counters = self.contents().map_err(JournalError::from)?;
        register
            .reconcile(&mut counters)
            .map_err(JournalError::from)?;
        let result = change(&mut counters)?;
        if self.on_disk.as_ref() != Some(&counters) {
            self.save(counters).map_err(JournalError::from)?;
        }
        Ok(result)
    }

    fn contents(&self) -> Result<Counters, FileError> {
        let advice = "it is damaged. Start Tagwright again, which repairs it";
        let damaged = || FileError::unusable(&self.path, advice);
        self.on_disk.clone().ok_or_else(damaged)
    }

    fn save(&self, counters: Counters) -> Result<(), FileError> {
        versioned::save(&self.path, VERSION, &counters)
    }
}

/// A ship notice's control number: `least`, or the next after the highest so far. The counters know
/// that when the register is damaged or has gone back.
pub fn take_control_number(
    data_dir: &DataDir,
    register: Option<&Register>,
    least: u32,
) -> Result<u32, JournalError> {
    let file = CountersFile::lock(data_dir)?;
    let mut counters = file.contents()?;
    let mut number = least.max(counters.control_number + 1);
    if let Some(register) = register {
        number = register.take_control_number(number)?;
    }
    counters.control_number = number;
    file.save(counters)?;
    Ok(number)
}
