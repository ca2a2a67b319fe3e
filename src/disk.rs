//! Reading and saving whole files, with errors that say what to do.

use std::error::Error;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// No file that Tagwright opens may be larger.
pub const MAX_FILE_LEN: u64 = 64 << 20;

/// Another error, or a reason in words.
type Cause = Box<dyn Error + Send + Sync>;

/// A file that could not be opened, saved or deleted. The message names it and says what to do.
#[derive(Debug, thiserror::Error)]
#[error("Cannot {verb} {}: {reason}.", path.display())]
pub struct FileError {
    verb: &'static str,
    path: PathBuf,
    /// The cause in a clerk's words.
    reason: String,
    source: Cause,
}

impl FileError {
    /// The file was read, but its contents will not do.
    pub fn unusable(path: &Path, cause: impl Into<Cause>) -> Self {
        Self::new("open", path, cause.into())
    }

    /// The contents could not be made, or may not go to this path.
    pub fn unsaved(path: &Path, cause: impl Into<Cause>) -> Self {
        Self::new("save", path, cause.into())
    }

    /// The operating system would not read the file.
    pub(crate) fn unreadable(path: &Path, error: io::Error) -> Self {
        Self::from_io("open", path, error)
    }

    /// The operating system would not write the file.
    pub(crate) fn unwritable(path: &Path, error: io::Error) -> Self {
        Self::from_io("save", path, error)
    }

    fn new(verb: &'static str, path: &Path, source: Cause) -> Self {
        Self {
            verb,
            path: path.to_owned(),
            reason: source.to_string(),
            source,
        }
    }

    fn from_io(verb: &'static str, path: &Path, error: io::Error) -> Self {
        Self {
            verb,
            path: path.to_owned(),
            reason: advice(&error),
            source: error.into(),
        }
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

/// The last part of `path`, for a message or a title.
pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

/// `path` from the root and through every link, whether or not its file exists yet.
pub fn resolved(path: &Path) -> PathBuf {
    if let Ok(existing) = path.canonicalize() {
        return existing;
    }
    if let Ok(absolute) = std::path::absolute(path)
        && let Some(folder) = absolute.parent()
        && let Some(name) = path.file_name()
    {
        return resolved(folder).join(name);
    }
    path.to_owned()
}

/// Whether both paths lead to one file that exists.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.canonicalize(), other.canonicalize()) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}

/// Unlike [`Path::exists`], this does not take a folder that cannot be read for an empty one.
pub fn exists(path: &Path) -> Result<bool, FileError> {
    path.try_exists()
        .map_err(|error| FileError::unreadable(path, error))
}

/// A whole file, unless it is larger than [`MAX_FILE_LEN`].
pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let too_large = || {
        FileError::unusable(
            path,
            format!("it is larger than {} MB. Split it", MAX_FILE_LEN >> 20),
        )
    };
    let failed = |error| FileError::unreadable(path, error);
    let file = File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.len() > MAX_FILE_LEN {
        return Err(too_large());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_LEN + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() as u64 > MAX_FILE_LEN {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Replaces a file in one step: a crash or a full disk leaves the old contents or the new, never a
/// mixture.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    save_with(path, |draft| fs::write(draft, bytes))
}

/// As [`save`], for contents that `fill` writes to the path that it is given.
pub fn save_with(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), FileError> {
    replace(None, path, fill).map_err(|error| FileError::unwritable(path, error))
}

/// As [`save`], with the unfinished file kept in `temp_folder` if that is on the same disk.
pub fn save_from(temp_folder: &Path, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    match replace(Some(temp_folder), path, |draft| fs::write(draft, bytes)) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => save(path, bytes),
        result => result.map_err(|error| FileError::unwritable(path, error)),
    }
}

/// A file that is not there counts as removed.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(FileError::from_io("delete", path, error))
        }
        _ => Ok(()),
    }
}

fn replace(
    temp_folder: Option<&Path>,
    path: &Path,
    fill: impl FnOnce(&Path) -> io::Result<()>,
) -> io::Result<()> {
    // A device or a pipe must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        return fill(path);
    }
    let replacement = Replacement::begin_in(temp_folder, path, None)?;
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
    /// Without `permissions`, it gets those of the file that it replaces. A read-only file is not
    /// replaced.
    pub fn begin(path: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        Self::begin_in(None, path, permissions)
    }

    /// For a file that will have been moved away by the time that this one is finished.
    pub fn beside(path: &Path, permissions: Option<Permissions>) -> io::Result<Self> {
        Self::make(None, resolved(path), permissions)
    }

    fn begin_in(
        temp_folder: Option<&Path>,
        path: &Path,
        permissions: Option<Permissions>,
    ) -> io::Result<Self> {
        // Following a link keeps it a link.
        let target = resolved(path);
        let old = fs::metadata(&target).ok().map(|old| old.permissions());
        if old.as_ref().is_some_and(Permissions::readonly) {
            return Err(ErrorKind::PermissionDenied.into());
        }
        Self::make(temp_folder, target, permissions.or(old))
    }

    fn make(
        temp_folder: Option<&Path>,
        target: PathBuf,
        permissions: Option<Permissions>,
    ) -> io::Result<Self> {
        let folder = temp_folder.or(target.parent()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        let draft = builder
            .prefix(".tagwright-")
            .suffix(".tmp")
            .make_in(folder, |name| File::create_new(name))?;
        // A private file's contents are never open to others, even while they are written.
        if let Some(permissions) = &permissions
            && !permissions.readonly()
        {
            draft.as_file().set_permissions(permissions.clone())?;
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

    /// Flushes the new contents to the disk, and moves them into the old file's place.
    pub fn finish(self) -> io::Result<()> {
        if let Some(permissions) = self.permissions.filter(Permissions::readonly) {
            self.draft.as_file().set_permissions(permissions)?;
        }
        self.draft.as_file().sync_all()?;
        self.draft.persist(&self.target)?;
        // The new name is durable once its folder is. Windows, and some network disks, cannot flush
        // a folder.
        if let Some(folder) = self.target.parent()
            && let Ok(folder) = File::open(folder)
        {
            let _ = folder.sync_all();
        }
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
        let error = save(&folder.path().join("nowhere/a.json"), b"").unwrap_err();
        let cause = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
        assert_eq!(cause.kind(), ErrorKind::NotFound);
        let message = error.to_string();
        assert!(
            message.contains("a.json") && message.contains("Check the name"),
            "{message}"
        );

        let huge = folder.path().join("huge.csv");
        File::create(&huge)
            .unwrap()
            .set_len(MAX_FILE_LEN + 1)
            .unwrap();
        assert!(
            read(&huge)
                .unwrap_err()
                .to_string()
                .contains("larger than 64 MB")
        );
    }
}
