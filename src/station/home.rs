//! The per-user data folder.

use std::path::{Path, PathBuf};

use crate::disk::{self, FileError};

/// Where the station keeps what it remembers. The folder is made when something is first kept in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Home(PathBuf);

impl Home {
    pub fn at(folder: impl Into<PathBuf>) -> Self {
        Self(folder.into())
    }

    /// `TAGWRIGHT_HOME`, or the system's usual place, or for an account that has none, a folder in the current one.
    pub fn of_user() -> Self {
        let chosen = std::env::var_os("TAGWRIGHT_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let usual = || directories::ProjectDirs::from("", "", "Tagwright").map(|dirs| dirs.data_local_dir().to_owned());
        Self::at(chosen.or_else(usual).unwrap_or_else(|| "tagwright-data".into()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The path of a file in the folder, with the folders above it made.
    pub fn prepare(&self, name: impl AsRef<Path>) -> Result<PathBuf, FileError> {
        let path = self.0.join(name);
        let folder = path.parent().unwrap_or(&self.0);
        std::fs::create_dir_all(folder).map_err(|error| FileError::unsaved(&path, disk::advice(&error)))?;
        Ok(path)
    }
}
