//! Reading and saving whole files, with errors that say what to do.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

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
        Self { verb: "open", path: path.to_owned(), reason: reason.to_string() }
    }

    pub fn unsaved(path: &Path, reason: impl ToString) -> Self {
        Self { verb: "save", ..Self::unusable(path, reason) }
    }
}

/// What an operating system's error means to a clerk.
pub fn advice(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "there is no such file or folder. Check the name",
        ErrorKind::PermissionDenied => "access is denied. Close any program that has it open, or choose another place",
        ErrorKind::IsADirectory => "that is a folder. Name a file",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full. Free some space and try again",
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only. Choose another place",
        _ => return format!("{error}. Check the disk and try again"),
    }
    .to_owned()
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let too_large = || FileError::unusable(path, format!("it is larger than {} MB. Split it", LARGEST_FILE >> 20));
    let failed = |error| FileError::unusable(path, advice(&error));
    let file = File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.len() > LARGEST_FILE {
        return Err(too_large());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// Replaces a file in one step: a crash or a full disk leaves the old contents or the new, never a mixture.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    save_with(path, |draft| fs::write(draft, bytes))
}

/// As [`save`], for contents that `fill` writes to the path that it is given.
pub fn save_with(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), FileError> {
    replace(None, path, fill).map_err(|error| FileError::unsaved(path, advice(&error)))
}

/// As [`save`], with the unfinished file kept in `workshop` if that is on the same disk.
pub fn save_from(workshop: &Path, path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    match replace(Some(workshop), path, |draft| fs::write(draft, bytes)) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => save(path, bytes),
        result => result.map_err(|error| FileError::unsaved(path, advice(&error))),
    }
}

/// A file that is not there counts as removed.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(FileError { verb: "delete", ..FileError::unusable(path, advice(&error)) })
        }
        _ => Ok(()),
    }
}

fn replace(workshop: Option<&Path>, path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    // Following a link keeps it a link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    match &existing {
        // A device or a pipe must be written to, not replaced.
        Some(old) if !old.is_file() => return fill(&path),
        Some(old) if old.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    let builder = builder.prefix(".tagwright-").suffix(".tmp");
    let draft = builder.make_in(workshop.unwrap_or(folder), |name| File::create_new(name))?;
    fill(draft.path())?;
    if let Some(old) = existing {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    // The new name is durable once its folder is. Windows, and some network disks, cannot flush a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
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
        let message = save(&folder.path().join("nowhere/a.json"), b"").unwrap_err().to_string();
        assert!(message.contains("a.json") && message.contains("Check the name"), "{message}");

        let huge = folder.path().join("huge.csv");
        File::create(&huge).unwrap().set_len(LARGEST_FILE + 1).unwrap();
        assert!(read(&huge).unwrap_err().to_string().contains("larger than 64 MB"));
    }
}
