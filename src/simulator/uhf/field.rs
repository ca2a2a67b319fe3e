//! The tags before an antenna, and which of them answers a select.

use std::sync::{Arc, Mutex, MutexGuard};

use strum::VariantArray;

use super::{Gen2Tag, Quirk};
use crate::mutex::lock;
use crate::passive::gen2::Bank;
use crate::reader::uhf::{Cursor, TagFault};

/// A Gen2 select: the bits that a tag's memory must have for it to answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mask {
    pub bank: Bank,
    pub first_bit: usize,
    pub bits: usize,
    pub bytes: Vec<u8>,
    pub is_inverted: bool,
}

impl Mask {
    pub const ANY: Self = Self {
        bank: Bank::Epc,
        first_bit: 0,
        bits: 0,
        bytes: Vec::new(),
        is_inverted: false,
    };
    pub const EPC_BIT: usize = 0x20;

    /// Takes a mask of `bits` from a request.
    pub fn take(data: &mut Cursor<'_>, bank: Bank, first_bit: usize, bits: usize) -> Option<Self> {
        Some(Self {
            bank,
            first_bit,
            bits,
            bytes: data.bytes(bits.div_ceil(8))?.to_vec(),
            is_inverted: false,
        })
    }

    pub fn fits(&self, tag: &Gen2Tag) -> bool {
        let memory = &tag.banks[self.bank as usize];
        tag.is_present
            && self.is_inverted
                != (0..self.bits).all(|at| bit(memory, self.first_bit + at) == bit(&self.bytes, at))
    }
}

/// Counted from the top of the first byte.
pub fn bit(bytes: &[u8], at: usize) -> Option<u8> {
    bytes.get(at / 8).map(|byte| byte >> (7 - at % 8) & 1)
}

/// Every tag that was ever laid on a simulated reader, whether or not it is still there.
#[derive(Debug, Default)]
pub struct FieldState {
    pub all: Vec<Gen2Tag>,
    /// Of several that fit, the first always answers, as a much stronger tag does. Otherwise they
    /// take turns.
    pub first_always_answers: bool,
    /// How often one of several has been picked.
    answers: usize,
    /// How many have been laid on, which numbers the next.
    laid: u32,
    /// Those of every tag, now and later.
    quirks: Vec<Quirk>,
    /// Decides which requests are missed. The same seed gives the same misses.
    pub seed: u64,
}

impl FieldState {
    /// Whether the next request to a tag goes unanswered.
    fn misses(&mut self) -> bool {
        // Knuth's linear congruential generator, whose high bits are the good ones.
        self.seed = (self.seed.wrapping_mul(6_364_136_223_846_793_005))
            .wrapping_add(1_442_695_040_888_963_407);
        self.quirks.contains(&Quirk::MissedReads) && (self.seed >> 33).is_multiple_of(10)
    }
}

/// The passive tags before a simulated antenna, shared between the reader and whoever lays them on
/// it.
#[derive(Clone, Debug, Default)]
pub struct SimulatedField(Arc<Mutex<FieldState>>);

impl SimulatedField {
    pub fn of(tags: impl IntoIterator<Item = Gen2Tag>) -> Self {
        let all: Vec<_> = tags.into_iter().collect();
        Self(Arc::new(Mutex::new(FieldState {
            laid: all.len() as u32,
            all,
            ..FieldState::default()
        })))
    }

    pub fn of_blank_tags(count: u32) -> Self {
        Self::of((1..=count).map(Gen2Tag::blank))
    }

    /// For the tags that are there, and for those that are laid on later.
    pub fn with_quirks(self, quirks: &[Quirk]) -> Self {
        let mut state = self.tags();
        for quirk in quirks {
            for tag in &mut state.all {
                quirk.give_to(tag);
            }
        }
        state.quirks.extend(quirks);
        drop(state);
        self
    }

    pub fn tags(&self) -> MutexGuard<'_, FieldState> {
        lock(&self.0)
    }

    /// Lays a fresh tag on the reader, and takes the others off unless they are to stay.
    pub fn lay_another(&self, others_stay: bool) {
        let mut tags = self.tags();
        tags.laid += 1;
        let mut fresh = Gen2Tag::blank(tags.laid);
        for quirk in &tags.quirks {
            quirk.give_to(&mut fresh);
        }
        for tag in &mut tags.all {
            tag.is_present &= others_stay;
        }
        tags.all.push(fresh);
    }

    /// Brings back every tag that was taken off, as when a finished load passes the reader.
    pub fn gather(&self) {
        for tag in &mut self.tags().all {
            tag.is_present = true;
        }
    }

    pub(super) fn fitting(&self, mask: &Mask) -> Vec<Gen2Tag> {
        self.tags()
            .all
            .iter()
            .filter(|tag| mask.fits(tag))
            .cloned()
            .collect()
    }

    /// Gives `visit` each tag, and whether that would miss a request.
    pub(super) fn with_each(&self, mut visit: impl FnMut(&mut Gen2Tag, bool)) {
        let mut state = self.tags();
        for number in 0..state.all.len() {
            let is_missed = state.misses();
            visit(&mut state.all[number], is_missed);
        }
    }

    /// Does `operation` on one of the tags that fit `mask`.
    pub(super) fn with_one<T>(
        &self,
        mask: &Mask,
        operation: impl FnOnce(&mut Gen2Tag) -> Result<T, TagFault>,
    ) -> Result<T, TagFault> {
        let mut state = self.tags();
        if state.misses() {
            return Err(TagFault::NoAnswer);
        }
        let FieldState {
            all,
            first_always_answers,
            answers,
            ..
        } = &mut *state;
        let mut fitting: Vec<_> = all.iter_mut().filter(|tag| mask.fits(tag)).collect();
        *answers += usize::from(fitting.len() > 1 && !*first_always_answers);
        let chosen = answers
            .checked_rem(fitting.len())
            .ok_or(TagFault::NoAnswer)?;
        let tag = fitting.swap_remove(chosen);
        operation(tag).map_err(|fault| tag.reported(fault))
    }
}

/// Takes a bank's number from a request.
pub(super) fn take_bank(data: &mut Cursor<'_>) -> Option<Bank> {
    Bank::VARIANTS.get(data.number(1)?).copied()
}
