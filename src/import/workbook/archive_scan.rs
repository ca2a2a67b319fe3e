//! Unpacking a workbook once, to learn its true size and what its parser does not tell.

use std::io::{self, Read, Write};

use memchr::{memmem, memrchr};
use zip::ZipArchive;

use super::{MAX_UNPACKED_LEN, WorkbookBytes, damaged};
use crate::import::ImportError;

/// What unpacking a whole archive shows.
#[derive(Default)]
pub struct ArchiveScan {
    /// An xlsx lists merges after a sheet's cells, so looking for them takes as long as reading it
    /// again.
    pub mentions_merges: bool,
    /// In any sheet of an xlsx.
    pub has_hidden_rows: bool,
    /// The XML tag that the last piece ended in.
    open_tag: Vec<u8>,
}

impl ArchiveScan {
    pub fn of(archive: &mut ZipArchive<WorkbookBytes<'_>>) -> Result<Self, ImportError> {
        if archive
            .decompressed_size()
            .is_some_and(|declared| declared > u128::from(MAX_UNPACKED_LEN))
        {
            return Err(ImportError::UnpacksTooLarge);
        }
        // The declared sizes may be false.
        let mut room = MAX_UNPACKED_LEN;
        let mut scan = Self::default();
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            let size = io::copy(&mut part.take(room + 1), &mut scan).map_err(damaged)?;
            room = room.checked_sub(size).ok_or(ImportError::UnpacksTooLarge)?;
        }
        Ok(scan)
    }
}

impl Write for ArchiveScan {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        const HIDDEN: &[u8] = b" hidden=\"";
        const MAX_TAG_LEN: usize = 400;
        let text = [&self.open_tag, piece].concat();
        let tag_before = |end: usize| {
            let near = &text[end.saturating_sub(MAX_TAG_LEN)..end];
            memrchr(b'<', near).map_or(&[][..], |start| &near[start..])
        };
        let hides_row = |at: usize| {
            matches!(text.get(at + HIDDEN.len()), Some(b'1' | b't'))
                && tag_before(at).starts_with(b"<row ")
        };
        self.mentions_merges |= memmem::find(&text, b"mergeCell").is_some();
        self.has_hidden_rows |= memmem::find_iter(&text, HIDDEN).any(hides_row);
        self.open_tag = tag_before(text.len()).to_vec();
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
