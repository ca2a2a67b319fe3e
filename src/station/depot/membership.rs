//! `depot.json`: which depot a station has joined, and the numbers that it was given. It is apart
//! from the register, so that restoring a backup changes neither.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::folder_mark::FolderMark;
use crate::depot::StationId;
use crate::disk::{self, FileError};
use crate::file_lock::{self, FileLock};
use crate::register::SerialSpan;
use crate::station::storage::data_dir::{DEPOT_FILE, LOCKS_FOLDER};
use crate::station::storage::{DataDir, versioned};

pub const DEFAULT_RESERVE: u32 = 1000;
pub const MAX_RESERVE: u32 = 1_000_000;
const VERSION: u64 = 1;

/// Whether a station is in its depot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum State {
    Joined,
    /// Another data folder has the same station's ID.
    Copy,
    /// It still issues from its reserve, since the depot's other numbers go to others.
    Left,
}

/// One issuer's numbers that are this station's to issue.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Reserve {
    /// Ascending. The register knows how far each is used.
    pub blocks: Vec<SerialSpan>,
    /// The depot's last number.
    pub last: Option<i64>,
}

/// The contents of the file. It holds no password.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Membership {
    pub(super) url: String,
    pub(super) depot: String,
    pub(super) station: StationId,
    pub(super) name: String,
    pub(super) state: State,
    pub(super) folder: FolderMark,
    pub(super) reserve_size: u32,
    pub(super) reserves: BTreeMap<String, Reserve>,
}

fn path(data_dir: &DataDir) -> PathBuf {
    data_dir.path().join(DEPOT_FILE)
}

impl Membership {
    /// `None` for a station that has never joined. In a copied folder, the reserve is left out.
    pub fn load(data_dir: &DataDir) -> Result<Option<Self>, FileError> {
        let path = path(data_dir);
        if !disk::exists(&path)? {
            return Ok(None);
        }
        let damaged =
            || FileError::unusable(&path, "it is damaged. Delete it, and join the depot again");
        let loaded = versioned::load(&path, VERSION)?.filter(Self::is_plausible);
        let mut membership = loaded.ok_or_else(damaged)?;
        if !membership.folder.is_same_folder(&FolderMark::of(data_dir)?) {
            membership.disown();
        }
        Ok(Some(membership))
    }

    fn is_plausible(&self) -> bool {
        let is_span = |[first, last]: &SerialSpan| (0..=*last).contains(first);
        self.reserves.values().all(|Reserve { blocks, .. }| {
            blocks.iter().all(is_span) && blocks.is_sorted_by(|[_, last], [next, _]| last < next)
        })
    }

    /// For a folder that has turned out to be a copy.
    pub(super) fn disown(&mut self) {
        if self.state == State::Joined {
            self.state = State::Copy;
        }
        self.depot.clear();
        for reserve in self.reserves.values_mut() {
            reserve.blocks.clear();
        }
    }

    /// The station's name, while it is in the depot.
    pub fn name(&self) -> Option<&str> {
        (self.state == State::Joined).then_some(&self.name)
    }

    /// Lets `change` work on the file as it is now, if there is one, with no other program in
    /// between.
    pub(super) fn update(
        data_dir: &DataDir,
        change: impl FnOnce(&mut Self),
    ) -> Result<(), FileError> {
        let _lock = lock(data_dir)?;
        let Some(before) = Self::load(data_dir)? else {
            return Ok(());
        };
        let mut after = before.clone();
        change(&mut after);
        if after != before {
            after.write(data_dir)?;
        }
        Ok(())
    }

    pub(super) fn save(&self, data_dir: &DataDir) -> Result<(), FileError> {
        let _lock = lock(data_dir)?;
        self.write(data_dir)
    }

    fn write(&self, data_dir: &DataDir) -> Result<(), FileError> {
        versioned::save(&path(data_dir), VERSION, self)
    }
}

fn lock(data_dir: &DataDir) -> Result<FileLock, FileError> {
    let file = data_dir.prepare(format!("{LOCKS_FOLDER}/depot"))?;
    let reason = "another Tagwright holds it. Let that one finish";
    FileLock::exclusive(&file, file_lock::WAIT)?
        .ok_or_else(|| FileError::unusable(&path(data_dir), reason))
}
