//! The write: an order of steps that cannot leave a tag half written, and the checks behind
//! "verified".

use std::fmt;
use std::ops::Range;

use super::{Stage, Transfer, blocks, total_len};
use crate::jdtav::TagImage;
use crate::jdtav::encode::put_erased_values;
use crate::jdtav::layout::database::STRUCTURE;
use crate::jdtav::layout::memory::{EXTENDED_LEN, IMAGE_LEN, SUMMARY, WRITTEN_AT};
use crate::jdtav::layout::summary::FIRST_LINE;
use crate::jdtav::outline;
use crate::reader::ReaderError;

/// How often a block is written before the tag is given up on.
const ATTEMPTS: usize = 3;
/// The summary without its first line.
const SUMMARY_TEXT: Range<usize> = FIRST_LINE.end..SUMMARY.range().end;

/// What a transfer that stopped has left on the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteEffect {
    Untouched,
    UntouchedOrErased,
    Erased,
    ErasedOrWritten,
    /// Another station has taken the tag over, or it could not be marked as erased.
    Unknown,
}

impl fmt::Display for WriteEffect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Untouched => "The tag was not changed.",
            Self::UntouchedOrErased => {
                "The tag is either as it was or erased. Do not ship it; try again."
            }
            Self::Erased => "The tag now holds no shipment. Do not ship it; try again.",
            Self::ErasedOrWritten => {
                "The tag holds either the whole new shipment or none. Write it again to be sure."
            }
            Self::Unknown => {
                "What the tag now holds is not known. Do not ship it before you have read it."
            }
        })
    }
}

/// One write to an active tag that is under way.
struct SafeWrite<'t, 'a> {
    transfer: &'t mut Transfer<'a>,
    /// What the tag must hold before the last step, and after it.
    erased: TagImage,
    finished: TagImage,
    /// The bytes to put on the tag, less the first line, in pieces that fit a packet.
    body: Vec<Range<usize>>,
    old_tcn: Option<Vec<u8>>,
    has_written_body: bool,
}

impl Transfer<'_> {
    /// Reads what the tag holds where `image` has bytes, so that [`Self::write`] can skip what is
    /// already right.
    pub fn compare_with(&mut self, image: &TagImage) -> Result<(), ReaderError> {
        self.fetch(Stage::Comparing, image.known_runs(0..IMAGE_LEN))?;
        if !repeats_itself(&self.seen) {
            self.proven = outline::identity(self.capacity)
                .chain([STRUCTURE])
                .collect();
            self.proven
                .extend(outline::areas_in_use(&self.seen, self.capacity));
        }
        Ok(())
    }

    /// Puts the known bytes of `image` on the tag, and reads them back.
    ///
    /// The tag is erased first and gets its first line last, each in one packet. So wherever this
    /// stops, the tag reads as the old shipment, as erased, or as the new one.
    pub fn write(&mut self, image: &TagImage) -> Result<(), ReaderError> {
        let mut finished = self.seen.clone();
        put_erased_values(&mut finished);
        finished.overlay(image);
        let mut erased = finished.clone();
        put_erased_values(&mut erased);
        let runs = [
            image.known_runs(0..FIRST_LINE.start),
            image.known_runs(FIRST_LINE.end..IMAGE_LEN),
        ]
        .concat();
        let body = blocks(
            &runs,
            self.reader.max_write_len().min(self.reader.max_read_len()),
        );
        let old_tcn = outline::summary_tcn(&self.seen).map(<[u8]>::to_vec);
        SafeWrite {
            transfer: self,
            erased,
            finished,
            body,
            old_tcn,
            has_written_body: false,
        }
        .run()
    }

    fn holds(&self, image: &TagImage, range: &Range<usize>) -> bool {
        self.seen.slice(range.clone()) == Some(&image.as_bytes()[range.clone()])
    }

    fn does_not_keep(&self, image: &TagImage, mut range: Range<usize>) -> ReaderError {
        let offset = range
            .find(|&offset| self.seen.byte(offset) != image.byte(offset))
            .unwrap_or(range.start);
        ReaderError::DoesNotKeep {
            tag: self.tag,
            address: self.capacity.address(offset),
        }
    }

    fn write_block(&mut self, image: &TagImage, block: &Range<usize>) -> Result<(), ReaderError> {
        self.reader.write(
            self.tag,
            self.capacity.address(block.start),
            &image.as_bytes()[block.clone()],
        )
    }

    /// Reads `ranges` afresh. A check that has begun is not cancelled.
    fn read_again(&mut self, ranges: &[Range<usize>]) -> Result<(), ReaderError> {
        for block in blocks(ranges, self.reader.max_read_len()) {
            self.read_block(block)?;
        }
        Ok(())
    }

    /// Says whether anything in `ranges` differs from when it was last read.
    fn has_changed(&mut self, ranges: &[Range<usize>]) -> Result<bool, ReaderError> {
        let before = self.seen.clone();
        self.read_again(ranges)?;
        Ok(!ranges.iter().all(|range| self.holds(&before, range)))
    }

    /// Tries once, and says whether the tag has kept it.
    fn write_first_line(&mut self, image: &TagImage) -> Result<bool, ReaderError> {
        self.write_block(image, &FIRST_LINE)?;
        self.read_block(FIRST_LINE)?;
        Ok(self.holds(image, &FIRST_LINE))
    }

    /// Says whether it took more than one attempt.
    fn change_state(&mut self, image: &TagImage) -> Result<bool, ReaderError> {
        for attempt in 0..ATTEMPTS {
            if self.write_first_line(image)? {
                return Ok(attempt > 0);
            }
            // Either the tag has not kept the line, or another station has written since.
            if self.has_changed(&[SUMMARY_TEXT])? {
                self.effect = WriteEffect::Unknown;
                return Err(ReaderError::OtherWriter(self.tag));
            }
        }
        Err(self.does_not_keep(image, FIRST_LINE))
    }
}

impl SafeWrite<'_, '_> {
    fn run(mut self) -> Result<(), ReaderError> {
        let transfer = &mut *self.transfer;
        transfer.stop_if_cancelled()?;
        // The clerk's consent and a comparison count only if nobody has written in the meantime.
        if transfer.has_changed(&[SUMMARY.range(), WRITTEN_AT.range()])? {
            return Err(ReaderError::OtherWriter(transfer.tag));
        }
        transfer.effect = WriteEffect::UntouchedOrErased;
        let was_retried = transfer.change_state(&self.erased)?;
        transfer.effect = WriteEffect::Erased;

        let outcome = self.write_body(was_retried).and_then(|()| self.finish());
        let still_answers = |error: &ReaderError| {
            !error.is_reader_lost() && !matches!(error, ReaderError::NoReply(_))
        };
        if outcome.as_ref().is_err_and(still_answers)
            && self.transfer.effect != WriteEffect::Unknown
        {
            let is_erased = self.give_up() == Ok(true);
            self.transfer.effect = if is_erased {
                WriteEffect::Erased
            } else {
                WriteEffect::Unknown
            };
        }
        outcome
    }

    /// Those blocks of the body that were not right when they were last read.
    fn pending(&self) -> Vec<Range<usize>> {
        self.body
            .iter()
            .filter(|block| !self.transfer.holds(&self.erased, block))
            .cloned()
            .collect()
    }

    fn write_body(&mut self, mut is_retry: bool) -> Result<(), ReaderError> {
        let mut wrong = FIRST_LINE;
        for _ in 0..ATTEMPTS {
            let pending = self.pending();
            // Where addresses wrap, writing one block spoils another. That cannot happen within
            // `proven`.
            let is_proven = |offset: usize| {
                self.transfer
                    .proven
                    .iter()
                    .any(|range| range.contains(&offset))
            };
            let is_ordinary_update = !is_retry && pending.iter().cloned().flatten().all(is_proven);
            let to_read = outside_summary(if is_ordinary_update {
                &pending
            } else {
                &self.body
            });

            self.transfer
                .start(Stage::Writing, total_len(&pending) + total_len(&to_read));
            for block in &pending {
                self.transfer.stop_if_cancelled()?;
                self.has_written_body = true;
                self.transfer.write_block(&self.erased, block)?;
                self.transfer.advance(block);
            }
            self.read_back(&to_read)?;
            match self.pending().first() {
                Some(block) => wrong = block.clone(),
                None if self.transfer.holds(&self.erased, &SUMMARY.range()) => return Ok(()),
                // Something else has written the first line, or a summary that this write does not
                // replace.
                None => return Err(self.transfer.does_not_keep(&self.erased, SUMMARY.range())),
            }
            is_retry = true;
        }
        Err(self.transfer.does_not_keep(&self.erased, wrong))
    }

    /// Reads `blocks`, with the summary before and after them. Every station writes the summary
    /// first, so one that is not ours gives another writer away.
    fn read_back(&mut self, blocks: &[Range<usize>]) -> Result<(), ReaderError> {
        let other_writer = ReaderError::OtherWriter(self.transfer.tag);
        self.transfer.read_again(&[SUMMARY.range()])?;
        if outline::has_finished_line(&self.transfer.seen) || self.shows_another_tcn() {
            return Err(other_writer);
        }

        let after_our_writes = self.transfer.seen.clone();
        self.transfer.progress.stage = Stage::Verifying;
        self.transfer.read_blocks(blocks)?;
        if !self.transfer.has_changed(&[SUMMARY.range()])? {
            return Ok(());
        }
        // A station that began after our last write is unharmed by it, and keeps the tag.
        if !self.transfer.holds(&after_our_writes, &SUMMARY_TEXT) {
            self.transfer.effect = WriteEffect::Unknown;
        }
        Err(other_writer)
    }

    fn shows_another_tcn(&self) -> bool {
        let found = outline::summary_tcn(&self.transfer.seen);
        found.is_some()
            && found != outline::summary_tcn(&self.erased)
            && found != self.old_tcn.as_deref()
    }

    /// The last step, which says that the tag holds a shipment.
    fn finish(&mut self) -> Result<(), ReaderError> {
        if self.transfer.holds(&self.finished, &FIRST_LINE) {
            return Ok(());
        }
        self.transfer.stop_if_cancelled()?;
        self.transfer.effect = WriteEffect::ErasedOrWritten;
        let was_retried = self.transfer.change_state(&self.finished)?;
        let to_check = if was_retried {
            [&self.body[..], &[FIRST_LINE]].concat()
        } else {
            vec![SUMMARY_TEXT]
        };
        if self.transfer.has_changed(&to_check)? {
            return Err(ReaderError::OtherWriter(self.transfer.tag));
        }
        Ok(())
    }

    /// Marks the tag as erased, and says whether that worked. By now its first line may be ours,
    /// another station's, or bytes that wrapped onto it.
    fn give_up(&mut self) -> Result<bool, ReaderError> {
        // Our blocks may have landed after another station read its own back. Our summary makes
        // that one fail too.
        let summary = self
            .body
            .iter()
            .filter(|block| self.has_written_body && SUMMARY_TEXT.contains(&block.start));
        for block in summary {
            self.transfer.write_block(&self.erased, block)?;
        }
        self.transfer.read_block(FIRST_LINE)?;
        for _ in 0..ATTEMPTS {
            if !outline::has_erased_line(&self.transfer.seen) {
                self.transfer.write_first_line(&self.erased)?;
            }
        }
        Ok(outline::has_erased_line(&self.transfer.seen))
    }
}

/// Whether the known bytes recur at some power of two, as they do on a tag that was written past
/// its real size.
fn repeats_itself(image: &TagImage) -> bool {
    (10..EXTENDED_LEN.ilog2())
        .map(|bits| 1 << bits)
        .any(|distance| {
            let pair = |offset: usize| image.byte(offset).zip(image.byte(offset - distance));
            let mut pairs = (distance..EXTENDED_LEN).filter_map(pair).peekable();
            pairs.peek().is_some() && pairs.all(|(high, low)| high == low)
        })
}

fn outside_summary(blocks: &[Range<usize>]) -> Vec<Range<usize>> {
    blocks
        .iter()
        .filter(|block| block.start < SUMMARY_TEXT.start || block.end > SUMMARY_TEXT.end)
        .cloned()
        .collect()
}
