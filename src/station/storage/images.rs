//! Tag image files, and the note beside one that says which of its bytes were never read.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crc::{CRC_32_ISO_HDLC, Crc};
use serde::{Deserialize, Serialize};

use crate::charset;
use crate::disk::{self, FileError, file_name};
use crate::jdtav::layout::capacity::{Capacity, FlatSize};
use crate::jdtav::layout::memory::{IMAGE_LEN, STANDARD};
use crate::jdtav::{TagImage, TagModel};

const VERSION: u64 = 1;

/// A `.tag` file cannot tell a zero from a byte that was never read, so `NAME.tag.unread` does.
#[derive(Serialize, Deserialize)]
struct UnreadNote {
    version: u64,
    /// Of the image that it is about.
    crc32: u32,
    /// Offsets into that image, each pair from the first byte to the one after the last.
    unread: Vec<[usize; 2]>,
    /// In bytes, for a tag with one flat memory.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flat_size: Option<usize>,
}

fn note_path(image: &Path) -> PathBuf {
    image.with_added_extension("unread")
}

fn checksum(bytes: &[u8]) -> u32 {
    const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

/// A tag image as it came from its file.
pub struct ImageFile {
    pub image: TagImage,
    /// The parts of the image that the file has bytes for.
    pub stored: [Range<usize>; 2],
    /// Why the note beside it was not used.
    pub warning: Option<String>,
}

/// Whether a file of `len` bytes at `path` is taken for a tag image, if it is no text.
pub fn is_dump(path: &Path, len: usize) -> bool {
    let is_named = |extension: &&str| disk::has_extension(path, extension);
    match TagImage::model_of_dump(len) {
        // A short list can have that length by chance.
        Some(TagModel::St614) => !crate::import::EXTENSIONS.iter().any(is_named),
        model => model.is_some(),
    }
}

pub fn open(path: &Path) -> Result<ImageFile, FileError> {
    let bytes = disk::read(path)?;
    let mut image =
        TagImage::from_bytes(&bytes).map_err(|error| FileError::unusable(path, error))?;
    let extended = TagImage::model_of_dump(bytes.len())
        .unwrap_or_default()
        .extended_len();
    let stored = [
        0..extended,
        STANDARD.start..STANDARD.start + bytes.len() - extended,
    ];
    let note = note_path(path);
    let warning = apply_note(&note, &bytes, &mut image).err().map(|reason| {
        format!(
            "{} is not used, because {reason}. Bytes that were never read count as zeros.",
            file_name(&note)
        )
    });
    Ok(ImageFile {
        image,
        stored,
        warning,
    })
}

/// `image` was made from `bytes`, and stays as it is if the note is of no use.
fn apply_note(note: &Path, bytes: &[u8], image: &mut TagImage) -> Result<(), &'static str> {
    const DAMAGED: &str = "it is damaged";
    if !note.is_file() {
        return Ok(());
    }
    let text = disk::read(note).map_err(|_| "it cannot be read")?;
    let note: UnreadNote = serde_json::from_str(&charset::decode(&text)).map_err(|_| DAMAGED)?;
    if note.version != VERSION {
        return Err("it comes from another version of Tagwright");
    } else if note.crc32 != checksum(bytes) {
        return Err("the image has changed since");
    }
    let mut next = 0;
    let in_order = |[start, end]: [usize; 2]| {
        let is_sound = next <= start && start < end && end <= IMAGE_LEN;
        next = end;
        is_sound.then_some(start..end).ok_or(DAMAGED)
    };
    let ranges: Result<Vec<_>, _> = note.unread.into_iter().map(in_order).collect();
    let ranges = ranges?;
    let flat_size = note
        .flat_size
        .map(|size| FlatSize::new(size).ok_or(DAMAGED));
    image.flat_size = flat_size.transpose()?;
    for range in ranges {
        image.forget(range);
    }
    Ok(())
}

/// Saves the bytes of a write, as a fresh tag would hold them.
pub fn save_built(path: &Path, image: &TagImage) -> Result<(), FileError> {
    if let Some(size) = image.flat_size {
        // Only the note can say that the tag is flat.
        return save_read(path, &on_fresh_flat_tag(image, size));
    }
    disk::save(path, image.as_bytes())?;
    remove_note(path)
}

fn on_fresh_flat_tag(written: &TagImage, size: FlatSize) -> TagImage {
    let capacity = Capacity::Flat(size);
    let name_and_date = &written.as_bytes()[capacity.standard_memory()];
    let mut image = written.clone();
    image.claim(0..capacity.extended_len());
    image.claim(capacity.standard_memory());
    if size.bytes() == capacity.extended_len() {
        image.put(size.name_and_date().start, name_and_date);
    }
    image
}

/// Saves bytes from a tag, with a note of any that were not read.
pub fn save_read(path: &Path, image: &TagImage) -> Result<(), FileError> {
    disk::save(path, image.as_bytes())?;
    let unread = image.unknown_runs(0..IMAGE_LEN);
    // Nothing can stand beside a pipe.
    if unread.is_empty() || !path.is_file() || path.starts_with("/dev") {
        return remove_note(path);
    }
    let note = UnreadNote {
        version: VERSION,
        crc32: checksum(image.as_bytes()),
        unread: unread.iter().map(|run| [run.start, run.end]).collect(),
        flat_size: image.flat_size.map(FlatSize::bytes),
    };
    let text = serde_json::json!(note).to_string() + "\n";
    disk::save(&note_path(path), text.as_bytes())
}

fn remove_note(image: &Path) -> Result<(), FileError> {
    let note = note_path(image);
    if note.is_file() {
        disk::remove(&note)
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn partly_read() -> TagImage {
        let mut image = TagImage::unknown();
        image.put(1, b"F ITM0000");
        image.put(528, &[0; 104]);
        image
    }

    #[test]
    fn unread_bytes_are_kept_beside_an_unchanged_image() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.tag");
        save_read(&path, &partly_read()).unwrap();
        assert_eq!(disk::read(&path).unwrap().len(), 131_181);
        let file = open(&path).unwrap();
        assert_eq!((file.image, file.warning), (partly_read(), None));

        save_built(&path, &partly_read()).unwrap();
        assert!(!folder.path().join("a.tag.unread").exists());
        assert_eq!(open(&path).unwrap().image.byte(20), Some(0));
    }

    #[test]
    fn a_note_for_other_bytes_or_a_damaged_one_is_reported_and_not_used() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.tag");
        save_read(&path, &partly_read()).unwrap();
        disk::save(&path, &[7; 131_181]).unwrap();
        let file = open(&path).unwrap();
        assert_eq!(file.image.byte(20), Some(7));
        assert!(file.warning.unwrap().contains("has changed since"));

        let crc32 = checksum(&[7; 131_181]);
        for unread in ["[[5, 4]]", "[[0, 999999]]", "[[0, 9], [3, 12]]", "7"] {
            let note = format!(r#"{{"version": 1, "crc32": {crc32}, "unread": {unread}}}"#);
            disk::save(&note_path(&path), note.as_bytes()).unwrap();
            assert!(open(&path).unwrap().warning.unwrap().contains("damaged"));
        }
    }
}
