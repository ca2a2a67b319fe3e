//! Tasks that read what is to be opened: files of any kind, and the drafts that a crash has left.

use std::path::{Path, PathBuf};

use super::action::{AppAction, AppRequest, OpenedFile};
use crate::disk::{FileError, file_name};
use crate::import::Reads;
use crate::prose::{counted, local_time};
use crate::station::inspection::TagView;
use crate::station::storage::drafts::{DocumentContent, RecoveredDraft};
use crate::station::storage::files::{self, FileKind};
use crate::ui::dialogs::Question;
use crate::ui::documents::{Closing, ClosingPurpose, Content};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// Opens one file after the other. With `is_decoding`, a list is taken for a reader program's
/// export. `saves` is how many the window has made so far.
pub fn open(paths: Vec<PathBuf>, is_decoding: bool, saves: u64) -> Task<AppRequest> {
    let name = match &paths[..] {
        [path] => file_name(path),
        _ => counted(paths.len(), "file"),
    };
    let open = move |path: &PathBuf| read(path, is_decoding, saves).unwrap_or_else(not_opened);
    Task::new(format!("Opening {name}"), move |_| {
        Request::All(paths.iter().map(open).collect())
    })
}

/// For a document whose file may have changed while the clerk was asked about the one that it
/// replaces.
pub fn read_again(path: PathBuf, mut closing: Closing, saves: u64) -> Task<AppRequest> {
    Task::new(
        format!("Opening {}", file_name(&path)),
        move |_| match read_document(&path, saves) {
            Ok(purpose) => {
                closing.purpose = purpose;
                closing.into()
            }
            Err(error) => not_opened(error),
        },
    )
}

fn not_opened(error: FileError) -> AppRequest {
    Request::alert("Not opened", error)
}

fn read_document(path: &Path, saves: u64) -> Result<ClosingPurpose, FileError> {
    let content = files::open_document(path)?;
    Ok(ClosingPurpose::Open {
        path: path.to_owned(),
        content,
        read_after: Some(saves),
    })
}

fn read(path: &Path, is_decoding: bool, saves: u64) -> Result<AppRequest, FileError> {
    let file = match FileKind::of(path)? {
        FileKind::Document => return Ok(read_document(path, saves)?.into()),
        FileKind::Image => {
            let (view, warning) = TagView::of_file(path)?;
            let opened = AppRequest::from(AppAction::Opened(OpenedFile::Image(view.into())));
            return Ok(opened.and(Request::warn_of_image(warning)));
        }
        FileKind::Other if is_decoding => OpenedFile::Reads(file_name(path), Reads::open(path)?),
        FileKind::Other => OpenedFile::ItemList(path.to_owned()),
    };
    Ok(AppAction::Opened(file).into())
}

pub fn recover_drafts() -> Task<AppRequest> {
    Task::new("Looking for unsaved drafts", |context| {
        let offer = |found| match found {
            Ok(draft) => offer_draft(draft),
            Err(error) => Request::alert("A draft cannot be restored", error),
        };
        Request::All(
            RecoveredDraft::find(&context.data_dir)
                .into_iter()
                .map(offer)
                .collect(),
        )
    })
}

fn offer_draft(draft: RecoveredDraft) -> AppRequest {
    let (title, size) = match &draft.content {
        DocumentContent::Shipment(shipment) => {
            (shipment.title(), counted(shipment.records.len(), "record"))
        }
        DocumentContent::WorkList(list) => (
            "A work list".to_owned(),
            counted(list.rows.len(), "shipment"),
        ),
        DocumentContent::Consignment(consignment) => (
            consignment.title(),
            counted(consignment.packs.len(), "pack"),
        ),
    };
    let when = draft
        .kept_at
        .map(|at| format!(" It was last changed on {}.", local_time(at)))
        .unwrap_or_default();
    let words = format!("{title}, with {size}, was open when Tagwright stopped.{when}");
    let caution = draft
        .file
        .as_ref()
        .filter(|_| draft.has_file_changed)
        .map(|file| {
            format!(
                "Its file, {}, has changed since, so saving the draft will ask for a name.",
                file.display()
            )
        });
    Question::new(
        "Restore the unsaved draft?",
        [words].into_iter().chain(caution),
    )
    .main("Restore", ClosingPurpose::Recover(draft.clone()))
    .risky("Discard", AppAction::DiscardRecovered(draft.into()))
    .or_else("Ask next time")
    .into()
}
