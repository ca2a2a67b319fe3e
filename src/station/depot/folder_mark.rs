//! Telling a data folder from a copy of it, without asking the server.

use std::fs::Metadata;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::disk::{self, FileError};
use crate::station::storage::DataDir;

/// What copying a folder does not carry over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FolderMark {
    computer: String,
    path: String,
    /// Not every file system keeps it.
    created: Option<Timestamp>,
    inode: Option<u64>,
}

impl FolderMark {
    pub fn of(data_dir: &DataDir) -> Result<Self, FileError> {
        let path = disk::resolved(data_dir.path());
        let folder = path.metadata();
        let folder = folder.map_err(|error| FileError::unreadable(&path, error))?;
        Ok(Self {
            computer: whoami::hostname().unwrap_or_default().to_lowercase(),
            path: path.to_string_lossy().into_owned(),
            created: folder.created().ok().and_then(|time| time.try_into().ok()),
            inode: inode(&folder),
        })
    }

    /// A folder that was moved within its disk is still the same. So is one whose disk numbers its
    /// files afresh each time that it is mounted.
    pub fn is_same_folder(&self, other: &Self) -> bool {
        let is_same_path = self.path == other.path;
        let is_same_inode = self.inode.is_some() && self.inode == other.inode;
        let is_same = match self.created.zip(other.created) {
            Some((own, others)) => own == others && (is_same_path || is_same_inode),
            None if self.inode.is_some() => is_same_inode,
            None => is_same_path,
        };
        is_same && self.computer == other.computer
    }
}

#[cfg(unix)]
fn inode(folder: &Metadata) -> Option<u64> {
    Some(std::os::unix::fs::MetadataExt::ino(folder))
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> Option<u64> {
    None
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_folder_stays_itself_when_it_is_moved_and_another_in_its_place_does_not_pass() {
        let root = tempfile::tempdir().unwrap();
        let [home, moved] = ["home", "moved"].map(|name| DataDir::at(root.path().join(name)));
        let mark = |folder| FolderMark::of(folder).unwrap();
        fs::create_dir(home.path()).unwrap();
        let first = mark(&home);
        // Two folders that are made within one tick of the disk's clock have one time.
        std::thread::sleep(std::time::Duration::from_millis(20));
        fs::rename(home.path(), moved.path()).unwrap();
        fs::create_dir(home.path()).unwrap();
        assert!(first.is_same_folder(&mark(&moved)));
        assert!(!first.is_same_folder(&mark(&home)));
        let on_another_computer = FolderMark {
            computer: "another".to_owned(),
            ..first.clone()
        };
        assert!(!first.is_same_folder(&on_another_computer));
    }
}
