//! The files that users keep: shipments, work lists, consignments and prefix indexes.

use std::path::Path;

use super::drafts::DocumentContent;
use super::images;
use crate::charset;
use crate::disk::{self, FileError};
use crate::import::{Body, Import};
use crate::jdtav::Shipment;
use crate::paperwork::consignment::Consignment;
use crate::passive::PrefixIndex;
use crate::work_list::WorkList;

/// What a file is, by its name and contents.
pub enum FileKind {
    /// A shipment, a work list or a consignment.
    Document,
    Image,
    Other,
}

impl FileKind {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let bytes = disk::read(path)?;
        let is_named = |extension| disk::has_extension(path, extension);
        Ok(
            if is_named("tag")
                || images::is_dump(path, bytes.len()) && !is_named("json") && bytes.contains(&0)
            {
                Self::Image
            } else if is_named("json")
                || charset::decode(&bytes[..bytes.len().min(64)])
                    .trim_start()
                    .starts_with('{')
            {
                Self::Document
            } else {
                Self::Other
            },
        )
    }
}

pub fn open_shipment(path: &Path) -> Result<Shipment, FileError> {
    let bytes = disk::read(path)?;
    if images::is_dump(path, bytes.len()) && disk::has_extension(path, "tag") {
        return Err(FileError::unusable(
            path,
            "it is a tag image, and a shipment file (.json) is needed here",
        ));
    }
    Shipment::from_json(&charset::decode(&bytes)).map_err(|error| FileError::unusable(path, error))
}

pub fn open_document(path: &Path) -> Result<DocumentContent, FileError> {
    DocumentContent::from_json(&charset::decode(&disk::read(path)?))
        .map_err(|error| FileError::unusable(path, error))
}

/// Saves only what [`open_document`] can open again.
pub fn save_document(path: &Path, content: &DocumentContent) -> Result<(), FileError> {
    disk::save(
        path,
        content
            .file_text()
            .map_err(|reason| FileError::unsaved(path, reason))?
            .as_bytes(),
    )
}

pub fn open_consignment(path: &Path) -> Result<Consignment, FileError> {
    Consignment::from_json(&charset::decode(&disk::read(path)?))
        .map_err(|error| FileError::unusable(path, error))
}

pub fn open_work_list(path: &Path) -> Result<WorkList, FileError> {
    WorkList::from_json(&charset::decode(&disk::read(path)?))
        .map_err(|error| FileError::unusable(path, error))
}

/// Any table that can be imported will do. Unless its headings say otherwise, the index is first
/// and the prefix second.
pub fn open_prefix_index(path: &Path) -> Result<PrefixIndex, FileError> {
    let Body::Sheets(sheets) = <Import>::open(path)?.body else {
        return Err(FileError::unusable(
            path,
            "it is not a table with the columns index and company_prefix",
        ));
    };
    let table = sheets.table();
    let width = sheets.table().width();
    let by_headings = table.rows.iter().find_map(|row| {
        let headings = Vec::from_iter((0..width).map(|column| row.cell(column).to_lowercase()));
        let index = headings
            .iter()
            .position(|heading| heading.contains("index"))?;
        Some((
            index,
            headings
                .iter()
                .position(|heading| heading.contains("prefix") && !heading.contains("index"))?,
        ))
    });
    let (index, prefix) = by_headings.unwrap_or((0, 1));
    let rows = table
        .rows
        .iter()
        .map(|row| (row.number, row.cell(index), row.cell(prefix)));
    PrefixIndex::from_rows(rows).map_err(|error| FileError::unusable(path, error))
}

/// Whether saving over the file at `path` would lose anything but `known`.
pub fn holds_other_than(path: &Path, known: Option<&DocumentContent>) -> bool {
    // Saving and reading may each respell a value, so both sides go through them.
    let respelt = |content: &DocumentContent| DocumentContent::from_json(&content.to_json()).ok();
    path.exists()
        && open_document(path)
            .ok()
            .is_none_or(|found| respelt(&found) != known.and_then(respelt))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paperwork::consignment::{Heading, LineItem};

    #[test]
    fn a_file_is_saved_only_if_it_can_be_opened_again() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("load.json");
        let mut consignment = crate::examples::consignment();
        let save = |consignment: &Consignment| {
            save_document(
                &path,
                &DocumentContent::Consignment(consignment.clone().into()),
            )
        };

        // Too large by a little, until its indentation is left out.
        let room = disk::MAX_FILE_LEN as usize - consignment.to_json().len();
        consignment.headings[Heading::ShipToName as usize] += &"x".repeat(room + 100);
        save(&consignment).unwrap();
        assert!(open_consignment(&path).unwrap() == consignment);

        let mut too_long = crate::examples::consignment();
        too_long.items.resize(1001, LineItem::default());
        consignment.headings[Heading::ShipToName as usize] += &"x".repeat(10_000);
        for too_large in [too_long, consignment] {
            assert!(
                save(&too_large)
                    .unwrap_err()
                    .to_string()
                    .contains("Split it")
            );
        }
    }
}
