//! The JSON files that a station keeps for itself, each with the number of its format.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::charset;
use crate::disk::{self, FileError};

/// A file's contents, beside the number of its format.
#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u64,
    #[serde(flatten)]
    contents: &'a T,
}

/// `None` for a damaged file. One that is newer than `version` is an error, since it must be left
/// alone.
pub fn load<T: DeserializeOwned>(path: &Path, version: u64) -> Result<Option<T>, FileError> {
    let value: serde_json::Value =
        serde_json::from_str(&charset::decode(&disk::read(path)?)).unwrap_or_default();
    match value["version"].as_u64() {
        Some(found) if found > version => {
            let reason =
                format!("it comes from a newer Tagwright (format {found}). Update Tagwright");
            Err(FileError::unusable(path, reason))
        }
        Some(_) => Ok(T::deserialize(value).ok()),
        None => Ok(None),
    }
}

pub fn save(path: &Path, version: u64, contents: &impl Serialize) -> Result<(), FileError> {
    let json = serde_json::to_vec_pretty(&Versioned { version, contents });
    disk::save(
        path,
        &json.map_err(|error| FileError::unsaved(path, error))?,
    )
}
