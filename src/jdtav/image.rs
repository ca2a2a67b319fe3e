//! The bytes of a tag.

use std::fmt;
use std::ops::Range;

use super::layout::capacity::{Capacity, FlatSize};
use super::layout::memory::{Address, EXTENDED_LEN, IMAGE_LEN, STANDARD, TagModel};
use crate::prose::grouped;

/// A tag's memory, and which of its bytes are known: those that were read, or that a write sets.
#[derive(Clone, PartialEq, Eq)]
pub struct TagImage {
    bytes: Vec<u8>,
    known: Vec<bool>,
    /// Set for a tag with one flat memory, which its bytes do not show.
    pub(crate) flat_size: Option<FlatSize>,
}

/// A file of the wrong length for a tag image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "it has {} bytes, but a tag image has {} (or {} without standard memory), and an ST-614's own \
     dump {}. Choose a .tag file",
    grouped(*.0), grouped(IMAGE_LEN), grouped(EXTENDED_LEN),
    grouped(TagModel::St614.extended_len() + STANDARD.len)
)]
pub struct ImageSizeError(usize);

impl TagImage {
    /// An image of which no byte is known yet.
    pub(crate) fn unknown() -> Self {
        Self {
            bytes: vec![0; IMAGE_LEN],
            known: vec![false; IMAGE_LEN],
            flat_size: None,
        }
    }

    /// The same, for that kind of tag.
    pub(crate) fn unknown_of(capacity: Capacity) -> Self {
        Self {
            flat_size: capacity.flat_size(),
            ..Self::unknown()
        }
    }

    /// Reads a `.tag` file, or a dump of any model's extended memory with or without its standard
    /// memory after it.
    ///
    /// # Errors
    /// If `bytes` has the length of none of these.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ImageSizeError> {
        let model = Self::model_of_dump(bytes.len()).ok_or(ImageSizeError(bytes.len()))?;
        let (extended, standard) = bytes.split_at(model.extended_len());
        let mut image = Self::unknown();
        image.put(0, extended);
        image.put(STANDARD.start, standard);
        Ok(image)
    }

    /// The model whose dump has `len` bytes.
    pub(crate) fn model_of_dump(len: usize) -> Option<TagModel> {
        TagModel::fitting(len)
            .filter(|model| [0, STANDARD.len].contains(&(len - model.extended_len())))
    }

    /// The contents of a `.tag` file: extended memory, then standard memory. Unknown bytes are
    /// zero.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The byte at `address`, if it is known.
    pub fn get(&self, address: Address) -> Option<u8> {
        let offset = address.image_offset();
        // An address past the end of extended memory must not reach into standard memory.
        if Address::at(offset) != address {
            return None;
        }
        self.byte(offset)
    }

    pub(crate) fn byte(&self, offset: usize) -> Option<u8> {
        let is_known = *self.known.get(offset)?;
        is_known.then_some(self.bytes[offset])
    }

    /// The bytes in `range`, if every one is known.
    pub(crate) fn slice(&self, range: Range<usize>) -> Option<&[u8]> {
        if self.known.get(range.clone())?.contains(&false) {
            return None;
        }
        Some(&self.bytes[range])
    }

    /// Marks `range` as known and hands it out to be filled.
    pub(crate) fn claim(&mut self, range: Range<usize>) -> &mut [u8] {
        self.known[range.clone()].fill(true);
        &mut self.bytes[range]
    }

    pub(crate) fn put(&mut self, offset: usize, bytes: &[u8]) {
        self.claim(offset..offset + bytes.len())
            .copy_from_slice(bytes);
    }

    pub(crate) fn forget(&mut self, range: Range<usize>) {
        self.known[range.clone()].fill(false);
        self.bytes[range].fill(0);
    }

    /// Every byte, or `None` for one that is not known.
    pub(crate) fn to_options(&self) -> Vec<Option<u8>> {
        let pairs = self.known.iter().zip(&self.bytes);
        pairs
            .map(|(is_known, &byte)| is_known.then_some(byte))
            .collect()
    }

    /// Takes over every byte that `newer` knows.
    pub(crate) fn overlay(&mut self, newer: &Self) {
        for run in newer.known_runs(0..IMAGE_LEN) {
            self.put(run.start, &newer.bytes[run]);
        }
    }

    /// The unbroken runs of known bytes in `within`.
    pub(crate) fn known_runs(&self, within: Range<usize>) -> Vec<Range<usize>> {
        self.runs(within, true)
    }

    /// The unbroken runs of unknown bytes in `within`.
    pub(crate) fn unknown_runs(&self, within: Range<usize>) -> Vec<Range<usize>> {
        self.runs(within, false)
    }

    fn runs(&self, within: Range<usize>, known: bool) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        let mut start = within.start;
        for run in self.known[within].chunk_by(bool::eq) {
            if run[0] == known {
                runs.push(start..start + run.len());
            }
            start += run.len();
        }
        runs
    }
}

impl fmt::Debug for TagImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TagImage")
            .field("known", &self.known_runs(0..IMAGE_LEN))
            .finish_non_exhaustive()
    }
}
