//! Moving a whole shipment to or from a tag, in an order that cannot leave it half written.

use std::fmt;
use std::ops::Range;

use super::{ActiveReader, ReaderError, Tag, TagId};
use crate::jdtav::encode::put_erased_values;
use crate::jdtav::layout::database::STRUCTURE;
use crate::jdtav::layout::memory::{IMAGE_LEN, STANDARD};
use crate::jdtav::layout::summary::FIRST_LINE;
use crate::jdtav::outline::{self, IDENTITY};
use crate::jdtav::{Address, TagImage, TagModel};

/// How often a block is written before the tag is given up on.
const ATTEMPTS: usize = 3;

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

/// Bytes moved, of those that are known to lie ahead. Writing and reading back count as one stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: Stage,
    pub done: usize,
    pub total: usize,
}

/// Follows a transfer, and may stop it.
pub trait Watcher {
    fn advanced(&mut self, _progress: Progress) {}

    /// These bytes were just read from the tag.
    fn saw(&mut self, _offset: usize, _bytes: &[u8]) {}

    fn wants_to_cancel(&self) -> bool {
        false
    }
}

/// Nobody is watching.
impl Watcher for () {}

/// What a transfer that stopped has left on the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aftermath {
    Untouched,
    UntouchedOrErased,
    Erased,
    ErasedOrWritten,
}

impl fmt::Display for Aftermath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Untouched => "The tag was not changed.",
            Self::UntouchedOrErased => "The tag is either as it was or erased. Do not ship it; try again.",
            Self::Erased => "The tag now holds no shipment. Do not ship it; try again.",
            Self::ErasedOrWritten => "The tag holds either the whole new shipment or none. Write it again to be sure.",
        })
    }
}

/// One piece of work on one tag. It starts from nothing, since another station may have written since the last.
pub struct Transfer<'a> {
    reader: &'a mut dyn ActiveReader,
    watcher: &'a mut dyn Watcher,
    tag: TagId,
    model: TagModel,
    seen: TagImage,
    progress: Progress,
    aftermath: Aftermath,
}

impl<'a> Transfer<'a> {
    /// Reads enough of the tag to tell what it holds.
    pub fn begin(
        reader: &'a mut dyn ActiveReader,
        tag: &Tag,
        watcher: &'a mut dyn Watcher,
    ) -> Result<Self, ReaderError> {
        let progress = Progress { stage: Stage::Identifying, done: 0, total: 0 };
        let (model, seen, aftermath) = (tag.model()?, TagImage::unknown(), Aftermath::Untouched);
        let mut transfer = Self { reader, watcher, tag: tag.id, model, seen, progress, aftermath };
        transfer.fetch(Stage::Identifying, IDENTITY)?;
        Ok(transfer)
    }

    /// Every byte as it was last read from the tag.
    pub fn seen(&self) -> &TagImage {
        &self.seen
    }

    pub fn into_seen(self) -> TagImage {
        self.seen
    }

    pub fn aftermath(&self) -> Aftermath {
        self.aftermath
    }

    pub fn read_bytes_in_use(&mut self) -> Result<(), ReaderError> {
        self.fetch(Stage::Reading, [STRUCTURE].into_iter().chain(outline::areas_in_use(&self.seen, self.model)))
    }

    pub fn read_everything(&mut self) -> Result<(), ReaderError> {
        self.fetch(Stage::Reading, [0..self.model.extended_len(), STANDARD.range()])
    }

    /// Reads what the tag holds where `image` has bytes, so that [`Self::write`] can skip what is already right.
    pub fn compare_with(&mut self, image: &TagImage) -> Result<(), ReaderError> {
        self.fetch(Stage::Comparing, image.known_runs(0..IMAGE_LEN))
    }

    /// Puts the known bytes of `image` on the tag, and reads them back.
    ///
    /// The tag is erased first and gets its first line last, each in one packet. So wherever this stops, the tag reads
    /// as the old shipment, as erased, or as the new one.
    pub fn write(&mut self, image: &TagImage) -> Result<(), ReaderError> {
        let body = [image.known_runs(0..FIRST_LINE.start), image.known_runs(FIRST_LINE.end..IMAGE_LEN)].concat();
        let mut erased = self.seen.clone();
        put_erased_values(&mut erased);
        let mut finished = erased.clone();
        finished.overlay(image);

        self.stop_if_cancelled()?;
        self.aftermath = Aftermath::UntouchedOrErased;
        self.write_first_line(&erased)?;
        self.aftermath = Aftermath::Erased;
        self.write_body(image, &body)?;
        if finished.slice(FIRST_LINE) != erased.slice(FIRST_LINE) {
            self.stop_if_cancelled()?;
            self.aftermath = Aftermath::ErasedOrWritten;
            self.write_first_line(&finished).inspect_err(|error| {
                // A first line that came out wrong could make nonsense of a sound body.
                if matches!(error, ReaderError::DoesNotKeep { .. }) && self.write_first_line(&erased).is_ok() {
                    self.aftermath = Aftermath::Erased;
                }
            })?;
        }
        Ok(())
    }

    fn write_first_line(&mut self, image: &TagImage) -> Result<(), ReaderError> {
        for _ in 0..ATTEMPTS {
            self.reader.write(self.tag, Address::at(FIRST_LINE.start), &image.as_bytes()[FIRST_LINE])?;
            self.read_block(FIRST_LINE)?;
            if self.holds(image, &FIRST_LINE) {
                return Ok(());
            }
        }
        Err(self.does_not_keep(image, FIRST_LINE))
    }

    fn write_body(&mut self, image: &TagImage, ranges: &[Range<usize>]) -> Result<(), ReaderError> {
        let mut pending = blocks(ranges, self.reader.longest_write().min(self.reader.longest_read()));
        let mut attempts = 0..ATTEMPTS;
        loop {
            pending.retain(|block| !self.holds(image, block));
            let Some(first) = pending.first() else { return Ok(()) };
            if attempts.next().is_none() {
                return Err(self.does_not_keep(image, first.clone()));
            }
            self.start(Stage::Writing, 2 * total_len(&pending));
            for block in &pending {
                self.stop_if_cancelled()?;
                self.reader.write(self.tag, Address::at(block.start), &image.as_bytes()[block.clone()])?;
                self.advance(block);
            }
            // Reading back only now also catches memory whose addresses wrap around.
            self.progress.stage = Stage::Verifying;
            self.read_blocks(&pending)?;
        }
    }

    fn holds(&self, image: &TagImage, range: &Range<usize>) -> bool {
        self.seen.slice(range.clone()) == Some(&image.as_bytes()[range.clone()])
    }

    fn does_not_keep(&self, image: &TagImage, mut range: Range<usize>) -> ReaderError {
        let offset = range.find(|&offset| self.seen.byte(offset) != image.byte(offset)).unwrap_or(range.start);
        ReaderError::DoesNotKeep { tag: self.tag, address: Address::at(offset) }
    }

    /// Reads those bytes of `ranges` that this transfer has not read yet.
    fn fetch(&mut self, stage: Stage, ranges: impl IntoIterator<Item = Range<usize>>) -> Result<(), ReaderError> {
        let unread: Vec<_> = ranges.into_iter().flat_map(|range| self.seen.unknown_runs(range)).collect();
        self.start(stage, total_len(&unread));
        self.read_blocks(&blocks(&unread, self.reader.longest_read()))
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
        self.reader.read(self.tag, Address::at(block.start), &mut bytes)?;
        self.seen.put(block.start, &bytes);
        self.watcher.saw(block.start, &bytes);
        Ok(())
    }

    fn start(&mut self, stage: Stage, total: usize) {
        self.progress = Progress { stage, done: 0, total };
        self.watcher.advanced(self.progress);
    }

    fn advance(&mut self, block: &Range<usize>) {
        self.progress.done += block.len();
        self.watcher.advanced(self.progress);
    }

    fn stop_if_cancelled(&self) -> Result<(), ReaderError> {
        if self.watcher.wants_to_cancel() { Err(ReaderError::Cancelled) } else { Ok(()) }
    }
}

fn total_len(ranges: &[Range<usize>]) -> usize {
    ranges.iter().map(Range::len).sum()
}

/// Cuts `ranges` into pieces that fit in a packet.
fn blocks(ranges: &[Range<usize>], longest: usize) -> Vec<Range<usize>> {
    let cut =
        |range: Range<usize>| range.clone().step_by(longest).map(move |start| start..range.end.min(start + longest));
    ranges.iter().cloned().flat_map(cut).collect()
}
