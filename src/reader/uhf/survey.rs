//! Which tags are in the field, told apart by their TIDs.

use super::{Gen2Reader, Select, Signal, UhfError, UhfResult, memory};
use crate::passive::gen2::Tid;

/// An inventory stops here.
pub const MAX_TAGS: usize = 2000;
/// In a fuller field, tags are being counted and not written, and a search for twins would take
/// too long.
const MAX_FOR_TWIN_SEARCH: usize = 4;
/// Twins answer in turn by chance, so a search ends after this many reads have brought no new TID.
const MAX_FRUITLESS_READS: usize = 5;

/// A passive tag that a survey has found in the reader's field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldTag {
    pub epc: Vec<u8>,
    /// `None` if it could not be read.
    pub tid: Option<Tid>,
    pub signal: Option<Signal>,
}

impl FieldTag {
    /// Its TID, if no other tag can have the same.
    pub fn unique_tid(&self) -> Option<&Tid> {
        self.tid.as_ref().filter(|tid| tid.is_unique())
    }

    /// The surest way that `reader` has to reach it.
    pub fn select(&self, reader: &dyn Gen2Reader) -> Select {
        let tid = self.unique_tid().filter(|_| reader.model().selects_by_tid);
        tid.map_or_else(
            || Select::Epc(self.epc.clone()),
            |tid| Select::Tid(tid.clone()),
        )
    }
}

/// Whether a survey can go on without the tag that has failed so.
fn is_tags_failure(error: &UhfError) -> bool {
    matches!(
        error,
        UhfError::Tag(_) | UhfError::CannotSelect | UhfError::Garbled
    )
}

/// Up to `limit` TIDs of the tags that answer to `epc`.
fn tids_under(reader: &mut dyn Gen2Reader, epc: &[u8], limit: usize) -> UhfResult<Vec<Tid>> {
    let access = Select::Epc(epc.to_vec()).into();
    let mut tids = Vec::new();
    let mut fruitless = 0;
    while fruitless < MAX_FRUITLESS_READS && tids.len() < limit {
        match memory::try_tid(reader, &access) {
            Ok(tid) if !tids.contains(&tid) => {
                tids.push(tid);
                fruitless = 0;
            }
            Ok(_) => fruitless += 1,
            Err(error) if is_tags_failure(&error) => fruitless += 2,
            Err(error) => return Err(error),
        }
    }
    Ok(tids)
}

/// The tags in the field, in the order of their EPCs. In a full field, those of an `earlier` survey
/// keep their TIDs.
pub fn survey(reader: &mut dyn Gen2Reader, earlier: &[FieldTag]) -> UhfResult<Vec<FieldTag>> {
    let mut sightings = reader.inventory()?;
    sightings.sort_by(|one, other| one.epc.cmp(&other.epc));
    let groups: Vec<_> = sightings
        .chunk_by(|one, other| one.epc == other.epc)
        .collect();
    let seeks_twins = groups.len() <= MAX_FOR_TWIN_SEARCH;
    let mut tags = Vec::new();
    for group in &groups {
        let epc = &group[0].epc;
        let known = earlier
            .iter()
            .filter(|tag| !seeks_twins && tag.epc == *epc)
            .filter_map(|tag| tag.tid.clone());
        let mut tids: Vec<Tid> = group.iter().filter_map(|one| one.tid.clone()).collect();
        // Each of these is a tag, but may be one of those whose TIDs came with them.
        let without_tid = group.len() - tids.len();
        if tids.is_empty() {
            tids.extend(known);
        }
        if without_tid > 0 && seeks_twins {
            tids.extend(tids_under(reader, epc, MAX_TAGS)?);
        } else if tids.is_empty() {
            tids = tids_under(reader, epc, 1)?;
        }
        // A few misses end the search for twins, but must not cost a tag its own TID.
        if tids.is_empty() && seeks_twins {
            match memory::read_tid(reader, &Select::Epc(epc.clone()).into()) {
                Ok(tid) => tids.push(tid),
                Err(error) if is_tags_failure(&error) => {}
                Err(error) => return Err(error),
            }
        }
        // The stronger of two twins can win every time.
        if let (1, Some(first)) = (groups.len(), tids.first()) {
            tids.extend(reader.more_tids(first)?);
        }
        // One that was cut short comes just before the whole.
        tids.sort();
        tids.dedup_by(|later, earlier| {
            let is_same = later.0.starts_with(&earlier.0);
            if is_same {
                std::mem::swap(later, earlier);
            }
            is_same
        });
        for number in 0..tids.len().max(without_tid) {
            tags.push(FieldTag {
                epc: epc.clone(),
                tid: tids.get(number).cloned(),
                signal: group[0].signal,
            });
        }
    }
    Ok(tags)
}

/// Whether a tag that a survey has missed may answer to `tag`'s EPC. A survey of several tags does
/// not look this hard.
pub fn may_have_twin(
    reader: &mut dyn Gen2Reader,
    tag: &FieldTag,
    others: &[FieldTag],
) -> UhfResult<bool> {
    let Some(own) = tag.tid.as_ref().filter(|_| !others.is_empty()) else {
        return Ok(false);
    };
    // Those that the reader lists are all cut or filled to one length.
    let is_known = |tid: &Tid| {
        let mut known = others
            .iter()
            .filter_map(|other| other.tid.as_ref())
            .chain([own]);
        known.any(|known| known.0.starts_with(&tid.0) || tid.0.starts_with(&known.0))
    };
    Ok(tids_under(reader, &tag.epc, MAX_TAGS)?
        .iter()
        .any(|tid| !own.0.starts_with(&tid.0))
        || !reader.more_tids(own)?.iter().all(is_known))
}
