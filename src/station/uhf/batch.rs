//! Batch mode: each fresh tag that is laid on the reader gets the next identifier.

use std::borrow::Borrow;
use std::collections::{HashMap, VecDeque};

use super::{
    Aftermath, EncodeError, EncodeOrder, Encoded, Obstacle, Overwrite, Protection, UhfConnection,
    encode,
};
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::passive::series::Series;
use crate::passive::{Epc, PrefixIndex};
use crate::reader::uhf::survey::FieldTag;
use crate::station::{Books, BooksError};

/// Where the identifiers come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// The register issues each number when a tag is there to take it.
    Series(Series),
    /// A consignment's packs, each with its name.
    Packs(VecDeque<(String, Epc)>),
}

#[derive(Debug)]
pub enum Turn {
    /// With the pack's name, if it is a pack's.
    Written(Box<Encoded>, Option<String>),
    Failed(EncodeError),
}

pub struct Batch {
    numbering: Numbering,
    protection: Protection,
    index: PrefixIndex,
    /// The TID under each EPC that was written, so that a second tag with that EPC is noticed.
    written: HashMap<Vec<u8>, Option<Tid>>,
    /// The new tags that were in the field when something failed. Nothing is tried again until they change.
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

    /// Acts on the tags that a survey has found, if there is anything new among them. Only then are `books` opened.
    pub fn turn<B: Borrow<Books>>(
        &mut self,
        books: impl FnOnce() -> Result<B, BooksError>,
        connection: &mut UhfConnection,
        field: &[FieldTag],
    ) -> Option<Turn> {
        let is_new = |tag: &&FieldTag| {
            self.written
                .get(&tag.epc)
                .is_none_or(|tid| tag.tid.is_some() && tag.tid != *tid)
        };
        let new: Vec<FieldTag> = field.iter().filter(is_new).cloned().collect();
        let is_same = new
            .iter()
            .map(|tag| &tag.tid)
            .eq(self.stuck.iter().map(|tag| &tag.tid));
        self.stuck.clone_from(&new);
        let result = match &new[..] {
            _ if is_same || self.is_finished() => return None,
            // A tag that is still on its way in is left until its TID can be read.
            [] | [FieldTag { tid: None, .. }] => return None,
            [tag] => books()
                .map_err(Into::into)
                .and_then(|books| self.write(books.borrow(), connection, tag)),
            _ => Err(Obstacle::SeveralTags(new.len()).into()),
        };
        Some(result.unwrap_or_else(Turn::Failed))
    }

    fn write(
        &mut self,
        books: &Books,
        connection: &mut UhfConnection,
        tag: &FieldTag,
    ) -> Result<Turn, EncodeError> {
        let is_back =
            |(other, _): &mut (FieldTag, Epc)| other.unique_tid().is_some() && other.tid == tag.tid;
        let retry = self.doubtful.take_if(is_back).map(|(_, epc)| epc);
        let held = Identity::of(&tag.epc, &self.index);
        let epc = match (&self.numbering, retry) {
            (Numbering::Packs(packs), _) if let Some((_, epc)) = packs.front() => *epc,
            (_, Some(epc)) => epc,
            _ if held.is_assigned() => return Err(Obstacle::NeedsConsent(held.into()).into()),
            (Numbering::Series(series), None) if self.spare.is_none() => books
                .issue(&[series], &self.index)
                .map_err(|error| Obstacle::NoNumber(error.to_string()))?[0],
            _ => self.spare.take().ok_or(Obstacle::NoTag)?,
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
        let error = match encode(books, connection, &order, &self.index, &mut ()) {
            Ok(encoded) => {
                self.written.insert(epc.to_bytes(), tag.tid.clone());
                self.stuck.clear();
                return Ok(Turn::Written(encoded.into(), self.finish_pack()));
            }
            Err(error) => error,
        };
        match error {
            EncodeError {
                cause: Obstacle::Taken { .. },
                ..
            } if let Some(name) = self.finish_pack() => {
                return Err(Obstacle::PackIsTagged(name).into());
            }
            EncodeError {
                cause: Obstacle::Taken { .. } | Obstacle::PerhapsTaken { .. },
                ..
            } => {}
            EncodeError {
                aftermath: Aftermath::Unchanged,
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
