//! Asking for a file's name with the system's own dialog, on a thread, so that the window goes on.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::action::AppRequest;
use super::typed_path::TypedPath;
use crate::station::threads::Ticket;
use crate::ui::dialogs::{FilePurpose, FileRequest};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// Where no dialog can open, `rfd` answers as if it were cancelled, only sooner than a person
/// could.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

/// `ticket` exists for as long as the dialog is open.
pub fn ask_system(
    request: FileRequest<AppRequest>,
    folder: Option<PathBuf>,
    ticket: Ticket,
) -> Task<AppRequest> {
    Task::new("Waiting for a file's name", move |_| {
        let _ticket = ticket;
        let start = Instant::now();
        match pick(&request, folder.as_ref()) {
            Some(paths) => answer(request, paths),
            None if start.elapsed() < QUICKEST_CANCEL => {
                Request::show(TypedPath::new(request, folder))
            }
            None => Request::Nothing,
        }
    })
}

fn pick(request: &FileRequest<AppRequest>, folder: Option<&PathBuf>) -> Option<Vec<PathBuf>> {
    let mut dialog = rfd::FileDialog::new().set_title(request.title);
    for (name, extensions) in request.kinds {
        dialog = dialog.add_filter(*name, extensions);
    }
    if let Some(folder) = folder {
        dialog = dialog.set_directory(folder);
    }
    match &request.purpose {
        FilePurpose::OpenOne => dialog
            .add_filter("All files", &["*"])
            .pick_file()
            .map(|path| vec![path]),
        FilePurpose::OpenSeveral => dialog.pick_files(),
        FilePurpose::Save(name) => dialog
            .set_file_name(name)
            .save_file()
            .map(|path| vec![path]),
    }
}

fn answer(request: FileRequest<AppRequest>, paths: Vec<PathBuf>) -> AppRequest {
    let completed: Vec<_> = paths
        .iter()
        .map(|path| request.completed(path.clone()))
        .collect();
    match &completed[..] {
        // The system asked about replacing the name as typed, not the name with its extension.
        [path] if completed != paths && path.exists() => {
            Request::show(TypedPath::replacing(request, path))
        }
        _ => request.answer(completed),
    }
}
