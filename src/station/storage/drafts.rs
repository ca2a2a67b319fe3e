//! The open draft, kept on disk in case the program does not end as it should.

use std::collections::HashMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::data_dir::{DRAFTS_FOLDER, DataDir};
use super::files;
use super::lease::Lease;
use crate::disk::{self, FileError};
use crate::jdtav::{Shipment, ShipmentFileError};
use crate::paperwork::consignment::Consignment;
use crate::prose::for_terminal;
use crate::strict_json::JsonError;
use crate::work_list::WorkList;

/// Why a text is no document, or a document would make no file that opens again. It reads as a
/// clause, with no full stop.
#[derive(Debug, thiserror::Error)]
pub enum ContentError {
    #[error(transparent)]
    Shipment(#[from] ShipmentFileError),
    #[error(transparent)]
    Consignment(Box<dyn std::error::Error + Send + Sync>),
    #[error(transparent)]
    WorkList(JsonError),
    #[error("it would be larger than {} MB. Split it", disk::MAX_FILE_LEN >> 20)]
    TooLarge,
}

/// What a clerk can have open: a shipment, a work list or a consignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DocumentContent {
    Shipment(Box<Shipment>),
    WorkList(Box<WorkList>),
    Consignment(Box<Consignment>),
}

impl DocumentContent {
    pub fn to_json(&self) -> String {
        match self {
            Self::Shipment(shipment) => shipment.to_json(),
            Self::WorkList(list) => list.to_json(),
            Self::Consignment(consignment) => consignment.to_json(),
        }
    }

    /// The text for a file, or why Tagwright could not open that file again.
    pub fn file_text(&self) -> Result<String, ContentError> {
        let fits = |text: &str| text.len() as u64 <= disk::MAX_FILE_LEN;
        match self {
            Self::Shipment(_) => {}
            Self::WorkList(list) => list.check_size().map_err(ContentError::WorkList)?,
            Self::Consignment(consignment) => consignment
                .check_size()
                .map_err(|error| ContentError::Consignment(error.into()))?,
        }
        let text = for_terminal(&self.to_json()).into_owned();
        if fits(&text) {
            return Ok(text);
        }
        // No value holds a raw line break, so this takes away only the indentation.
        let text: String = text.lines().map(str::trim_start).chain(["\n"]).collect();
        if fits(&text) {
            Ok(text)
        } else {
            Err(ContentError::TooLarge)
        }
    }

    pub fn from_json(text: &str) -> Result<Self, ContentError> {
        // Whatever is wrong with the text, reading it as one kind or another will say.
        let keys: HashMap<String, IgnoredAny> = serde_json::from_str(text).unwrap_or_default();
        if keys.contains_key(WorkList::KEY) {
            let list = WorkList::from_json(text).map_err(ContentError::WorkList)?;
            Ok(Self::WorkList(list.into()))
        } else if Consignment::KEYS.iter().any(|&key| keys.contains_key(key)) {
            let consignment = Consignment::from_json(text)
                .map_err(|error| ContentError::Consignment(error.into()))?;
            Ok(Self::Consignment(consignment.into()))
        } else {
            Ok(Self::Shipment(Shipment::from_json(text)?.into()))
        }
    }
}

/// A draft as it is kept in the data folder.
#[derive(Serialize, Deserialize)]
struct DraftFile {
    /// The file that the draft was opened from.
    file: Option<String>,
    /// The text of its file.
    text: String,
}

/// One window's place for its draft.
pub struct DraftKeeper {
    path: PathBuf,
    _lease: Lease,
}

impl DraftKeeper {
    pub fn new(data_dir: &DataDir) -> Result<Self, FileError> {
        let lease = Lease::take(data_dir)?;
        Ok(Self {
            path: data_dir.prepare(format!("{DRAFTS_FOLDER}/{}.json", lease.name()))?,
            _lease: lease,
        })
    }

    pub fn keep(&self, content: &DocumentContent, file: Option<&Path>) -> Result<(), FileError> {
        let stored = DraftFile {
            file: file.and_then(Path::to_str).map(str::to_owned),
            text: content.to_json(),
        };
        disk::save(
            &self.path,
            &serde_json::to_vec(&stored).map_err(|error| FileError::unsaved(&self.path, error))?,
        )
    }

    /// For when the draft has been saved or given up.
    pub fn clear(&self) -> Result<(), FileError> {
        disk::remove(&self.path)
    }
}

/// The draft of a window that is no longer running.
#[derive(Clone, Debug)]
pub struct RecoveredDraft {
    pub content: DocumentContent,
    pub file: Option<PathBuf>,
    /// Since the draft was kept. Saving over it would lose that change.
    pub has_file_changed: bool,
    /// What an unchanged file holds, so that a later change to it is noticed too.
    pub in_file: Option<DocumentContent>,
    pub kept_at: Option<jiff::Timestamp>,
    path: PathBuf,
}

impl RecoveredDraft {
    /// One that cannot be read gives an error and stays where it is.
    pub fn find(data_dir: &DataDir) -> Vec<Result<Self, FileError>> {
        let folder = data_dir.path().join(DRAFTS_FOLDER);
        let listed = fs::read_dir(&folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let paths: Vec<PathBuf> = match listed {
            Ok(paths) => paths,
            Err(error) if error.kind() == ErrorKind::NotFound => return Vec::new(),
            Err(error) => return vec![Err(FileError::unreadable(&folder, error))],
        };
        let is_abandoned = |path: &PathBuf| {
            disk::has_extension(path, "json")
                && !Lease::is_held(
                    data_dir,
                    &path.file_stem().unwrap_or_default().to_string_lossy(),
                )
        };
        paths
            .into_iter()
            .filter(is_abandoned)
            .map(Self::read)
            .collect()
    }

    fn read(path: PathBuf) -> Result<Self, FileError> {
        let bytes = fs::read(&path).map_err(|error| FileError::unreadable(&path, error))?;
        let stored: DraftFile =
            serde_json::from_slice(&bytes).map_err(|error| FileError::unusable(&path, error))?;
        let content = DocumentContent::from_json(&stored.text)
            .map_err(|error| FileError::unusable(&path, error))?;
        let changed_at =
            |path: &Path| jiff::Timestamp::try_from(fs::metadata(path).ok()?.modified().ok()?).ok();
        let kept_at = changed_at(&path);
        let file = stored.file.map(PathBuf::from);
        let has_file_changed = file.as_deref().and_then(changed_at) > kept_at;
        let in_file = file
            .as_deref()
            .filter(|_| !has_file_changed)
            .and_then(|file| files::open_document(file).ok());
        Ok(Self {
            content,
            file,
            has_file_changed,
            in_file,
            kept_at,
            path,
        })
    }

    pub fn discard(&self) -> Result<(), FileError> {
        disk::remove(&self.path)
    }
}
