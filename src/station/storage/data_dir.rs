//! The per-user data folder.

use std::path::{Path, PathBuf};

use crate::disk::{self, FileError};
use crate::register;

pub const REGISTER_FILE: &str = "register.sqlite";
/// Held by every program that has the register open, so that none is restored from under it.
pub const REGISTER_LOCK: &str = "register.lock";
/// How the name of a register starts that a backup has replaced.
pub const KEPT_ASIDE: &str = "register-replaced-";
pub const COUNTERS_FILE: &str = "counters.json";
pub const DEPOT_FILE: &str = "depot.json";
pub const SETTINGS_FILE: &str = "settings.json";
pub const OUTBOX_FOLDER: &str = "outbox";
pub const DRAFTS_FOLDER: &str = "drafts";
pub const PRINTED_FOLDER: &str = "printed";
pub const LOGS_FOLDER: &str = "logs";
pub const LOCKS_FOLDER: &str = "running";

/// Where the station keeps what it remembers. The folder is made when something is first kept in
/// it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DataDir(PathBuf);

impl DataDir {
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self(folder.into())
    }

    /// `TAGWRIGHT_HOME`, or the system's usual place, or for an account that has none, a folder in
    /// the current one.
    pub fn of_user() -> Self {
        let chosen = std::env::var_os("TAGWRIGHT_HOME")
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from);
        let usual = || {
            directories::ProjectDirs::from("", "", "Tagwright")
                .map(|dirs| dirs.data_local_dir().to_owned())
        };
        Self::at(
            chosen
                .or_else(usual)
                .unwrap_or_else(|| "tagwright-data".into()),
        )
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The path of a file in the folder, with the folders above it made.
    pub fn prepare(&self, name: impl AsRef<Path>) -> Result<PathBuf, FileError> {
        let path = self.0.join(name);
        let folder = path.parent().unwrap_or(&self.0);
        std::fs::create_dir_all(folder).map_err(|error| FileError::unwritable(&path, error))?;
        Ok(path)
    }

    /// Refuses a path at which an output would replace one of the station's own files, or any
    /// register or backup.
    pub fn check_output(&self, path: &Path) -> Result<(), FileError> {
        self.refuse_own_file(path)?;
        // One that cannot be read may still be one that can be replaced, so that is an error too.
        if register::is_register(path).map_err(|error| FileError::unwritable(path, error))? {
            return Err(FileError::unsaved(
                path,
                "that is a register or a backup of one. Choose another name",
            ));
        }
        Ok(())
    }

    /// Refuses this station's own files, and those of any other data folder that `path` leads into.
    pub fn refuse_own_file(&self, path: &Path) -> Result<(), FileError> {
        let path_from_root = disk::resolved(path);
        let is_data_folder = |folder: &&Path| {
            folder.join(REGISTER_FILE).exists() && folder.join(LOCKS_FOLDER).is_dir()
        };
        let mut others = path_from_root
            .ancestors()
            .filter(is_data_folder)
            .map(Self::at);
        if self.owns(path) || others.any(|other| other.owns(path)) {
            return Err(FileError::unsaved(
                path,
                "that is one of the station's own files. Choose another place",
            ));
        }
        Ok(())
    }

    /// A name is the station's own even before its file exists.
    fn owns(&self, path: &Path) -> bool {
        // Some disks take capital and small letters for the same.
        let spelled =
            |path: &Path| PathBuf::from(disk::resolved(path).as_os_str().to_ascii_lowercase());
        let register = disk::resolved(&self.0.join(REGISTER_FILE));
        let names = [
            REGISTER_FILE,
            REGISTER_LOCK,
            COUNTERS_FILE,
            DEPOT_FILE,
            SETTINGS_FILE,
            OUTBOX_FOLDER,
            DRAFTS_FOLDER,
            LOGS_FOLDER,
            LOCKS_FOLDER,
        ];
        let mut own = names
            .map(|name| self.0.join(name))
            .into_iter()
            .chain(register::journals(&register));
        let target = spelled(path);
        let is_kept_aside = target.parent() == spelled(&register).parent()
            && target
                .file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with(KEPT_ASIDE));
        is_kept_aside || own.any(|own| target.starts_with(spelled(&own)))
    }
}
