//! Showing a PDF in the program that the system has for it, from which it is printed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use crate::disk::{self, FileError};
use crate::station::storage::DataDir;
use crate::station::storage::data_dir::PRINTED_FOLDER;

/// No viewer is thought to have a file open for longer.
const KEPT_FOR: Duration = Duration::from_secs(7 * 24 * 3600);
/// A launcher that is still running by then has become the viewer.
const LAUNCH_TIME: Duration = Duration::from_secs(2);

/// Why a PDF is not on show.
#[derive(Debug, thiserror::Error)]
pub enum ViewerError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("This computer has no program that opens a PDF. Install one, or take the \
         file to another: {}", .0.display())]
    NoViewer(PathBuf),
}

pub fn show(data_dir: &DataDir, pdf: &[u8]) -> Result<(), ViewerError> {
    // A viewer may lock the last one, so each has a name of its own.
    let name = jiff::Timestamp::now().strftime("%Y%m%dT%H%M%S%.3fZ");
    let path = data_dir.prepare(format!("{PRINTED_FOLDER}/{name}.pdf"))?;
    disk::save(&path, pdf)?;
    remove_old_files(&data_dir.path().join(PRINTED_FOLDER));
    let mut launchers = open::commands(disk::resolved(&path)).into_iter();
    // A system has only some of them.
    if launchers.any(|launcher| launch(launcher).unwrap_or(false)) {
        Ok(())
    } else {
        Err(ViewerError::NoViewer(path))
    }
}

/// Says whether it seems to have worked.
fn launch(mut launcher: Command) -> io::Result<bool> {
    launcher
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut child = launcher.spawn()?;
    let start = Instant::now();
    while start.elapsed() < LAUNCH_TIME {
        if let Some(status) = child.try_wait()? {
            return Ok(status.success());
        }
        thread::sleep(Duration::from_millis(20));
    }
    Ok(true)
}

/// One that cannot be removed now is tried again at the next print.
fn remove_old_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let changed = entry.metadata().and_then(|metadata| metadata.modified());
        if changed.is_ok_and(|at| at.elapsed().is_ok_and(|age| age > KEPT_FOR)) {
            _ = fs::remove_file(entry.path());
        }
    }
}
