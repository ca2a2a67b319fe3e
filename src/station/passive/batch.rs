//! Batch mode: each fresh tag that is laid on the reader gets the next identifier.

use std::borrow::Borrow;
use std::collections::{HashMap, VecDeque};

use super::connection::UhfConnection;
use super::encoding::{EncodeOrder, Encoded, Overwrite, encode};
use super::locking::Protection;
use super::{EncodeCause, EncodeEffect, EncodeError};
use crate::paperwork::consignment::PackRecord;
use crate::passive::PrefixIndex;
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::passive::series::Series;
use crate::reader::uhf::survey::FieldTag;
use crate::station::journal::{Journal, JournalError};

/// Where a batch's identifiers come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// The register issues each number when a tag is there to take it.
    Series(Series),
    /// A consignment's packs, or a herd's animals.
    List(VecDeque<ListedTag>),
}

/// A tag that a batch is to write for one row of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedTag {
    /// The row's index.
    pub row: usize,
    /// The pack's name, or the animal's management number.
    pub name: String,
    pub identity: Identity,
    pub pack: Option<PackRecord>,
}

/// What a batch has done with one new tag.
#[derive(Debug)]
pub struct BatchStep {
    pub result: Result<Encoded, EncodeError>,
    /// The row that was due, if it is a list that is being written.
    pub listed: Option<ListedTag>,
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
    spare: Option<Identity>,
    /// A tag whose write failed half-way, and the number that it may have.
    doubtful: Option<(FieldTag, Identity)>,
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

    /// The row whose tag is due, if it is a list that is being written.
    pub fn next(&self) -> Option<&ListedTag> {
        match &self.numbering {
            Numbering::Series(_) => None,
            Numbering::List(list) => list.front(),
        }
    }

    pub fn is_finished(&self) -> bool {
        matches!(&self.numbering, Numbering::List(list) if list.is_empty())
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
        let listed = self.next().cloned();
        let result = match &new[..] {
            [tag] => journal()
                .map_err(Into::into)
                .and_then(|journal| self.write(journal.borrow(), connection, tag)),
            _ => Err(EncodeCause::SeveralTags(new.len()).into()),
        };
        Some(BatchStep { result, listed })
    }

    fn write(
        &mut self,
        journal: &Journal,
        connection: &mut UhfConnection,
        tag: &FieldTag,
    ) -> Result<Encoded, EncodeError> {
        let is_back = |(other, _): &mut (FieldTag, Identity)| {
            other.unique_tid().is_some() && other.tid == tag.tid
        };
        let retry = self.doubtful.take_if(is_back).map(|(_, identity)| identity);
        // A list may have gone on since, and the tag must not lose a number that it did take.
        let retry = retry.filter(|retry| self.next().is_none_or(|next| next.identity == *retry));
        let is_retry = retry.is_some();
        let identity = match retry {
            Some(identity) => identity,
            None => self.take_identity(journal, tag)?,
        };
        let order = EncodeOrder {
            tid: tag.tid.clone(),
            overwrite: if is_retry {
                Overwrite::Anything
            } else {
                Overwrite::Nothing
            },
            protection: self.protection,
            pack: self.next().and_then(|next| next.pack.clone()),
            ..EncodeOrder::new(identity)
        };
        let mut error = match encode(journal, connection, &order, &self.index, &mut ()) {
            Ok(encoded) => {
                self.written.insert(order.identity.bytes, tag.tid.clone());
                self.stuck.clear();
                self.move_on();
                return Ok(encoded);
            }
            Err(error) => error,
        };
        match error.cause {
            EncodeCause::Taken { .. }
            | EncodeCause::Conflict { .. }
            | EncodeCause::Printed { .. } => {
                if let Some(ListedTag { name, .. }) = self.move_on() {
                    let cause = error.cause.into();
                    error.cause = EncodeCause::Skipped { name, cause };
                }
            }
            // A list waits for the tag that may have the number to come back.
            EncodeCause::PerhapsTaken { .. } => {}
            _ if error.effect == EncodeEffect::Unchanged && !is_retry => {
                self.spare = Some(order.identity)
            }
            _ => self.doubtful = Some((tag.clone(), order.identity)),
        }
        Err(error)
    }

    /// The identifier for a tag that this batch has not tried before.
    fn take_identity(
        &mut self,
        journal: &Journal,
        tag: &FieldTag,
    ) -> Result<Identity, EncodeCause> {
        let series = match &self.numbering {
            Numbering::Series(series) => series,
            Numbering::List(list) => {
                return Ok(list.front().ok_or(EncodeCause::NoTag)?.identity.clone());
            }
        };
        let held = Identity::of(&tag.epc, &self.index);
        if held.is_assigned() {
            return Err(EncodeCause::NeedsConsent(held.into()));
        }
        if let Some(spare) = self.spare.take() {
            return Ok(spare);
        }
        let issued = journal.issue(&[series], &self.index);
        Ok(issued.map_err(|error| EncodeCause::NoNumber(error.into()))?[0].into())
    }

    /// Leaves the row that was due behind, and returns it.
    fn move_on(&mut self) -> Option<ListedTag> {
        match &mut self.numbering {
            Numbering::Series(_) => None,
            Numbering::List(list) => list.pop_front(),
        }
    }
}
