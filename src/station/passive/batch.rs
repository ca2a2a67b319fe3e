//! Batch mode: each fresh tag that is laid on the reader gets the next identifier.

use std::borrow::Borrow;
use std::collections::{HashMap, VecDeque};

use super::connection::UhfConnection;
use super::encoding::{EncodeOrder, Encoded, Overwrite, encode};
use super::locking::Protection;
use super::{EncodeCause, EncodeEffect, EncodeError};
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::passive::series::Series;
use crate::passive::{Epc, PrefixIndex};
use crate::reader::uhf::survey::FieldTag;
use crate::station::journal::{Journal, JournalError};

/// Where a batch's identifiers come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// The register issues each number when a tag is there to take it.
    Series(Series),
    /// A consignment's packs, each with its name.
    Packs(VecDeque<(String, Epc)>),
}

/// What a batch has done with one new tag.
#[derive(Debug)]
pub enum BatchStep {
    /// With the pack's name, if it is a pack's.
    Written(Box<Encoded>, Option<String>),
    Failed(EncodeError),
}

/// A run of passive tags, each of which gets the next identifier when it is laid on the reader.
pub struct Batch {
    numbering: Numbering,
    protection: Protection,
    index: PrefixIndex,
    /// The TID under each EPC that was written, so that a second tag with that EPC is noticed.
    written: HashMap<Vec<u8>, Option<Tid>>,
    /// The new tags that were in the field when something failed. Nothing is tried again until
    /// they change.
    stuck: Vec<FieldTag>,
    /// A number that no tag has taken yet.
    spare: Option<Epc>,
    /// A tag whose write failed half-way, and the number that it may have.
    doubtful: Option<(FieldTag, Epc)>,
}

impl Batch {
    pub fn new(numbering: Numbering, protection: Protection, index: PrefixIndex) -> Self {
        Self {
            numbering,
            protection,
            index,
            written: HashMap::new(),
            stuck: Vec::new(),
            spare: None,
            doubtful: None,
        }
    }

    /// The name of the pack whose tag is due, if it is packs that are being written.
    pub fn next_pack(&self) -> Option<&str> {
        match &self.numbering {
            Numbering::Series(_) => None,
            Numbering::Packs(packs) => packs.front().map(|(name, _)| name.as_str()),
        }
    }

    pub fn is_finished(&self) -> bool {
        matches!(&self.numbering, Numbering::Packs(packs) if packs.is_empty())
    }

    /// The tags that this batch has not written.
    fn new_tags(&self, field: &[FieldTag]) -> Vec<FieldTag> {
        let is_new = |tag: &&FieldTag| {
            self.written
                .get(&tag.epc)
                .is_none_or(|tid| tag.tid.is_some() && tag.tid != *tid)
        };
        field.iter().filter(is_new).cloned().collect()
    }

    /// Whether there is anything to do about these new tags.
    fn is_due(&self, new: &[FieldTag]) -> bool {
        let stuck = self.stuck.iter().map(|tag| &tag.tid);
        let is_stuck = new.iter().map(|tag| &tag.tid).eq(stuck);
        // A tag that is still on its way in is left until its TID can be read.
        let is_empty = matches!(new, [] | [FieldTag { tid: None, .. }]);
        !is_stuck && !is_empty && !self.is_finished()
    }

    /// Whether [`Self::step`] would act on these tags.
    pub fn has_work(&self, field: &[FieldTag]) -> bool {
        self.is_due(&self.new_tags(field))
    }

    /// Acts on the tags that a survey has found, if there is anything new among them. Only then is
    /// `journal` opened.
    pub fn step<B: Borrow<Journal>>(
        &mut self,
        journal: impl FnOnce() -> Result<B, JournalError>,
        connection: &mut UhfConnection,
        field: &[FieldTag],
    ) -> Option<BatchStep> {
        let new = self.new_tags(field);
        let is_due = self.is_due(&new);
        self.stuck.clone_from(&new);
        if !is_due {
            return None;
        }
        let result = match &new[..] {
            [tag] => journal()
                .map_err(Into::into)
                .and_then(|journal| self.write(journal.borrow(), connection, tag)),
            _ => Err(EncodeCause::SeveralTags(new.len()).into()),
        };
        Some(result.unwrap_or_else(BatchStep::Failed))
    }

    fn write(
        &mut self,
        journal: &Journal,
        connection: &mut UhfConnection,
        tag: &FieldTag,
    ) -> Result<BatchStep, EncodeError> {
        let is_back =
            |(other, _): &mut (FieldTag, Epc)| other.unique_tid().is_some() && other.tid == tag.tid;
        let retry = self.doubtful.take_if(is_back).map(|(_, epc)| epc);
        let held = Identity::of(&tag.epc, &self.index);
        let epc = match (&self.numbering, retry) {
            (Numbering::Packs(packs), _) if let Some((_, epc)) = packs.front() => *epc,
            (_, Some(epc)) => epc,
            _ if held.is_assigned() => return Err(EncodeCause::NeedsConsent(held.into()).into()),
            (Numbering::Series(series), None) if self.spare.is_none() => journal
                .issue(&[series], &self.index)
                .map_err(|error| EncodeCause::NoNumber(error.into()))?[0],
            _ => self.spare.take().ok_or(EncodeCause::NoTag)?,
        };
        let overwrite = if retry.is_some() {
            Overwrite::Anything
        } else {
            Overwrite::Nothing
        };
        let order = EncodeOrder {
            identity: epc.into(),
            tid: tag.tid.clone(),
            overwrite,
            protection: self.protection,
        };
        let error = match encode(journal, connection, &order, &self.index, &mut ()) {
            Ok(encoded) => {
                self.written.insert(epc.to_bytes(), tag.tid.clone());
                self.stuck.clear();
                return Ok(BatchStep::Written(encoded.into(), self.finish_pack()));
            }
            Err(error) => error,
        };
        match error {
            EncodeError {
                cause: EncodeCause::Taken { .. },
                ..
            } if let Some(name) = self.finish_pack() => {
                return Err(EncodeCause::PackIsTagged(name).into());
            }
            EncodeError {
                cause: EncodeCause::Taken { .. } | EncodeCause::PerhapsTaken { .. },
                ..
            } => {}
            EncodeError {
                effect: EncodeEffect::Unchanged,
                ..
            } if retry.is_none() => self.spare = Some(epc),
            _ => self.doubtful = Some((tag.clone(), epc)),
        }
        Err(error)
    }

    /// Moves on from the pack that was due, and returns its name.
    fn finish_pack(&mut self) -> Option<String> {
        match &mut self.numbering {
            Numbering::Series(_) => None,
            Numbering::Packs(packs) => packs.pop_front().map(|(name, _)| name),
        }
    }
}
