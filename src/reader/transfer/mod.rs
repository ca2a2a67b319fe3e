//! Moving a whole shipment to or from a tag.

mod write;

use std::fmt;
use std::ops::Range;

pub use write::WriteEffect;

use super::{ActiveReader, ReaderError, Tag, TagId};
use crate::jdtav::layout::database::STRUCTURE;
use crate::jdtav::outline;
use crate::jdtav::{Capacity, TagImage};

/// The part of a transfer that is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Identifying,
    Reading,
    Comparing,
    Writing,
    Verifying,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Identifying => "Looking at the tag",
            Self::Reading => "Reading",
            Self::Comparing => "Finding what changed",
            Self::Writing => "Writing",
            Self::Verifying => "Reading back",
        })
    }
}

/// Bytes moved, of those that are known to lie ahead. Writing and reading back are counted
/// together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: Stage,
    pub done: usize,
    pub total: usize,
}

impl Progress {
    /// While there are no bytes to count.
    pub const fn at(stage: Stage) -> Self {
        Self {
            stage,
            done: 0,
            total: 0,
        }
    }
}

/// Follows a transfer, and may stop it.
pub trait ProgressSink {
    fn advanced(&mut self, _progress: Progress) {}

    /// These bytes were just read from the tag.
    fn saw(&mut self, _offset: usize, _bytes: &[u8]) {}

    fn wants_to_cancel(&self) -> bool {
        false
    }
}

/// Nobody is watching.
impl ProgressSink for () {}

/// One piece of work on one tag. It starts from nothing, since another station may have written
/// since the last.
pub struct Transfer<'a> {
    reader: &'a mut dyn ActiveReader,
    sink: &'a mut dyn ProgressSink,
    tag: TagId,
    capacity: Capacity,
    seen: TagImage,
    /// After a comparison, the memory that has held the old shipment without wrapping.
    proven: Vec<Range<usize>>,
    progress: Progress,
    effect: WriteEffect,
}

impl<'a> Transfer<'a> {
    /// Reads enough of the tag to tell what it holds.
    pub fn begin(
        reader: &'a mut dyn ActiveReader,
        tag: &Tag,
        sink: &'a mut dyn ProgressSink,
    ) -> Result<Self, ReaderError> {
        let progress = Progress::at(Stage::Identifying);
        let capacity = tag.capacity()?;
        let seen = TagImage::unknown_of(capacity);
        let effect = WriteEffect::Untouched;
        let mut transfer = Self {
            reader,
            sink,
            tag: tag.id,
            capacity,
            seen,
            proven: Vec::new(),
            progress,
            effect,
        };
        transfer.fetch(Stage::Identifying, outline::identity(capacity))?;
        Ok(transfer)
    }

    /// Every byte as it was last read from the tag.
    pub fn seen(&self) -> &TagImage {
        &self.seen
    }

    pub fn into_seen(self) -> TagImage {
        self.seen
    }

    pub fn effect(&self) -> WriteEffect {
        self.effect
    }

    pub fn read_bytes_in_use(&mut self) -> Result<(), ReaderError> {
        self.fetch(
            Stage::Reading,
            [STRUCTURE]
                .into_iter()
                .chain(outline::areas_in_use(&self.seen, self.capacity)),
        )
    }

    pub fn read_everything(&mut self) -> Result<(), ReaderError> {
        self.fetch(
            Stage::Reading,
            [
                0..self.capacity.extended_len(),
                self.capacity.standard_memory(),
            ],
        )
    }

    pub fn read_ranges(
        &mut self,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<(), ReaderError> {
        self.fetch(Stage::Identifying, ranges)
    }

    /// Reads those bytes of `ranges` that this transfer has not read yet.
    fn fetch(
        &mut self,
        stage: Stage,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<(), ReaderError> {
        let unread: Vec<_> = ranges
            .into_iter()
            .flat_map(|range| self.seen.unknown_runs(range))
            .collect();
        self.start(stage, total_len(&unread));
        self.read_blocks(&blocks(&unread, self.reader.max_read_len()))
    }

    fn read_blocks(&mut self, blocks: &[Range<usize>]) -> Result<(), ReaderError> {
        for block in blocks {
            self.stop_if_cancelled()?;
            self.read_block(block.clone())?;
            self.advance(block);
        }
        Ok(())
    }

    fn read_block(&mut self, block: Range<usize>) -> Result<(), ReaderError> {
        let mut bytes = vec![0; block.len()];
        self.reader
            .read(self.tag, self.capacity.address(block.start), &mut bytes)?;
        self.seen.put(block.start, &bytes);
        self.sink.saw(block.start, &bytes);
        Ok(())
    }

    fn start(&mut self, stage: Stage, total: usize) {
        self.progress = Progress {
            stage,
            done: 0,
            total,
        };
        self.sink.advanced(self.progress);
    }

    fn advance(&mut self, block: &Range<usize>) {
        self.progress.done += block.len();
        self.sink.advanced(self.progress);
    }

    fn stop_if_cancelled(&self) -> Result<(), ReaderError> {
        if self.sink.wants_to_cancel() {
            Err(ReaderError::Cancelled)
        } else {
            Ok(())
        }
    }
}

fn total_len(ranges: &[Range<usize>]) -> usize {
    ranges.iter().map(Range::len).sum()
}

/// Cuts `ranges` into pieces that fit in a packet.
fn blocks(ranges: &[Range<usize>], longest: usize) -> Vec<Range<usize>> {
    let cut = |range: Range<usize>| {
        range
            .clone()
            .step_by(longest)
            .map(move |start| start..range.end.min(start + longest))
    };
    ranges.iter().cloned().flat_map(cut).collect()
}
