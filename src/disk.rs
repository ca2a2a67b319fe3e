//! Reading and saving whole files, with errors that say what to do.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// No file that Tagwright opens may be larger.
pub const LARGEST_FILE: u64 = 64 << 20;

#[derive(Debug, thiserror::Error)]
#[error("Cannot {verb} {}: {reason}.", path.display())]
pub struct FileError {
    verb: &'static str,
    path: PathBuf,
    reason: String,
}

impl FileError {
    /// The file was read, but its contents will not do.
    pub fn unusable(path: &Path, reason: impl ToString) -> Self {
        Self {
            verb: "open",
            path: path.to_owned(),
            reason: reason.to_string(),
        }
    }

    pub fn unsaved(path: &Path, reason: impl ToString) -> Self {
        Self {
            verb: "save",
            ..Self::unusable(path, reason)
        }
    }

    pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Self {
        Self::unusable(path, advice(error))
    }

    pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Self {
        Self::unsaved(path, advice(error))
    }
}

/// What an operating system's error means to a clerk.
pub fn advice(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "there is no such file or folder. Check the name"
        }
        ErrorKind::PermissionDenied => {
            "access is denied. Close any program that has it open, or choose another place"
        }
        ErrorKind::IsADirectory => "that is a folder. Name a file",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full. Free some space and try again"
        }
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only. Choose another place",
        _ => return format!("{error}. Check the disk and try again"),
    }
    .to_owned()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `path` from the root and through every link, whether or not its file exists yet.
pub fn resolved(path: &Path) -> PathBuf {
    let in_resolved_folder =
        || Some(resolved(std::path::absolute(path).ok()?.parent()?).join(path.file_name()?));
    path.canonicalize()
        .ok()
        .or_else(in_resolved_folder)
        .unwrap_or_else(|| path.to_owned())
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize()
        .is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// Unlike [`Path::exists`], this does not take a folder that cannot be read for an empty one.
pub fn exists(path: &Path) -> Result<bool, FileError> {
    path.try_exists()
        .map_err(|error| FileError::unreadable(path, &error))
}

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let too_large = || {
        FileError::unusable(
            path,
            format!("it is larger than {} MB. Split it", LARGEST_FILE >> 20),
        )
    };
    let failed = |error| FileError::unreadable(path, &error);
    let file = File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.len() > LARGEST_FILE {
        return Err(too_large());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    file.take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() as u64 > LARGEST_FILE {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Replaces a file in one step: a crash or a full disk leaves the old contents or the new, never a mixture.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    save_with(path, |draft| fs::write(draft, bytes))
}

/// As [`save`], for contents that `fill` writes to the path that it is given.
pub fn save_with(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), FileError> {
    replace(None, path, fill).map_err(|error| FileError::unwritable(path, &error))
}

/// As [`save`], with the unfinished file kept in `workshop` if that is on the same disk.
pub fn save_from(workshop: &Path, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    match replace(Some(workshop), path, |draft| fs::write(draft, bytes)) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => save(path, bytes),
        result => result.map_err(|error| FileError::unwritable(path, &error)),
    }
}

/// A file that is not there counts as removed.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(FileError {
            verb: "delete",
            ..FileError::unreadable(path, &error)
        }),
        _ => Ok(()),
    }
}

fn replace(
    workshop: Option<&Path>,
    path: &Path,
    fill: impl FnOnce(&Path) -> io::Result<()>,
) -> io::Result<()> {
    // A device or a pipe must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        return fill(path);
    }
    let replacement = Replacement::begin_in(workshop, path, None)?;
    fill(replacement.path())?;
    replacement.finish()
}

/// A file that takes another's place when it is finished, and is removed if it is dropped before.
pub struct Replacement {
    draft: NamedTempFile,
    target: PathBuf,
    permissions: Option<Permissions>,
}

impl Replacement {
    /// Without `permissions`, it gets those of the file that it replaces. A read-only file is not replaced.
    pub fn begin(path: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        Self::begin_in(None, path, permissions)
    }

    /// For a file that will have been moved away by the time that this one is finished.
    pub fn beside(path: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        Self::make(None, resolved(path), permissions)
    }

    fn begin_in(
        workshop: Option<&Path>,
        path: &Path,
        permissions: Option<Permissions>,
    ) -> io::Result<Self> {
        // Following a link keeps it a link.
        let target = resolved(path);
        let old = fs::metadata(&target).ok().map(|old| old.permissions());
        if old.as_ref().is_some_and(Permissions::readonly) {
            return Err(ErrorKind::PermissionDenied.into());
        }
        Self::make(workshop, target, permissions.or(old))
    }

    fn make(
        workshop: Option<&Path>,
        target: PathBuf,
        permissions: Option<Permissions>,
    ) -> io::Result<Self> {
        let folder = workshop.or(target.parent()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        let draft = builder
            .prefix(".tagwright-")
            .suffix(".tmp")
            .make_in(folder, |name| File::create_new(name))?;
        // A private file's contents are never open to others, even while they are written.
        if let Some(permissions) = permissions
            .clone()
            .filter(|permissions| !permissions.readonly())
        {
            draft.as_file().set_permissions(permissions)?;
        }
        Ok(Self {
            draft,
            target,
            permissions,
        })
    }

    /// Where to write the contents.
    pub fn path(&self) -> &Path {
        self.draft.path()
    }

    pub fn finish(self) -> io::Result<()> {
        if let Some(permissions) = self.permissions.filter(Permissions::readonly) {
            self.draft.as_file().set_permissions(permissions)?;
        }
        self.draft.as_file().sync_all()?;
        self.draft.persist(&self.target)?;
        // The new name is durable once its folder is. Windows, and some network disks, cannot flush a folder.
        let _ = self
            .target
            .parent()
            .map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saving_replaces_the_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        save(&path, b"a long old text").unwrap();
        save(&path, b"new").unwrap();
        assert_eq!(read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_failure_names_the_file_and_what_to_do() {
        let folder = tempfile::tempdir().unwrap();
        let message = save(&folder.path().join("nowhere/a.json"), b"")
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("a.json") && message.contains("Check the name"),
            "{message}"
        );

        let huge = folder.path().join("huge.csv");
        File::create(&huge)
            .unwrap()
            .set_len(LARGEST_FILE + 1)
            .unwrap();
        assert!(
            read(&huge)
                .unwrap_err()
                .to_string()
                .contains("larger than 64 MB")
        );
    }
}
