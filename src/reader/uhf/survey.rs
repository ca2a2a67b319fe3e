//! Which tags are in the field, told apart by their TIDs, and what their memory holds.

use strum::VariantArray;

use super::{Access, Gen2Reader, MAX_WORDS, Select, Signal, TagFault, UhfError, UhfResult};
use crate::passive::bank_map::{BankContents, Banks, MAX_BANK_LEN};
use crate::passive::gen2::{Bank, PC_WORD, Password, Pc, Tid, WORD};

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

/// Sets a tag's own failure apart from the reader's.
pub fn split_tag_fault<T>(result: UhfResult<T>) -> UhfResult<Result<T, TagFault>> {
    match result {
        Err(UhfError::Tag(fault)) => Ok(Err(fault)),
        other => other.map(Ok),
    }
}

/// TIDs have no one length, and what lies after one may change from read to read.
pub fn read_tid(reader: &mut dyn Gen2Reader, access: &Access) -> UhfResult<Tid> {
    let mut shorter = [4, 2].into_iter();
    let mut result = reader.read(access, Bank::Tid, 0, 6);
    while let Err(UhfError::Tag(TagFault::OutsideMemory)) = result
        && let Some(words) = shorter.next()
    {
        result = reader.read(access, Bank::Tid, 0, words);
    }
    let mut bytes = result?;
    match Tid::extended_len(&bytes) {
        Some(len) if len > bytes.len() => {
            bytes = reader.read(access, Bank::Tid, 0, (len / WORD) as u8)?
        }
        Some(len) => bytes.truncate(len),
        None => {}
    }
    Ok(Tid(bytes))
}

/// The PC word and the EPC, as they stand in the tag's memory.
pub fn read_epc(reader: &mut dyn Gen2Reader, access: &Access) -> UhfResult<(Pc, Vec<u8>)> {
    let pc = Pc::of(&reader.read(access, Bank::Epc, PC_WORD as u8, 1)?).ok_or(UhfError::Garbled)?;
    let mut words = reader.read(
        access,
        Bank::Epc,
        PC_WORD as u8,
        (1 + pc.epc_len() / WORD) as u8,
    )?;
    if Pc::of(&words) == Some(pc) {
        Ok((pc, words.split_off(WORD)))
    } else {
        Err(UhfError::Garbled)
    }
}

/// Up to `limit` TIDs of the tags that answer to `epc`.
fn tids_under(reader: &mut dyn Gen2Reader, epc: &[u8], limit: usize) -> UhfResult<Vec<Tid>> {
    let access = Select::Epc(epc.to_vec()).into();
    let mut tids = Vec::new();
    let mut fruitless = 0;
    while fruitless < MAX_FRUITLESS_READS && tids.len() < limit {
        match read_tid(reader, &access) {
            Ok(tid) if !tids.contains(&tid) => {
                tids.push(tid);
                fruitless = 0;
            }
            Ok(_) => fruitless += 1,
            Err(UhfError::Tag(_) | UhfError::CannotSelect | UhfError::Garbled) => fruitless += 2,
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
        let mut tids: Vec<Tid> = known.collect();
        if tids.is_empty() {
            let limit = if seeks_twins { MAX_TAGS } else { 1 };
            tids = tids_under(reader, epc, limit)?;
        }
        // The stronger of two twins can win every time.
        if let (1, Some(first)) = (groups.len(), tids.first()) {
            tids.extend(reader.more_tids(first)?);
        }
        tids.sort();
        tids.dedup();
        for number in 0..tids.len().max(group.len()) {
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
        .any(|tid| tid != own)
        || !reader.more_tids(own)?.iter().all(is_known))
}

/// `password` is tried on a bank that is locked against reading.
pub fn read_banks(
    reader: &mut dyn Gen2Reader,
    tag: &FieldTag,
    password: Option<Password>,
) -> UhfResult<Banks> {
    let select = tag.select(reader);
    let mut banks: Banks = std::array::from_fn(|_| BankContents::Locked);
    for (bank, contents) in Bank::VARIANTS.iter().copied().zip(&mut banks) {
        let open = split_tag_fault(read_bank(reader, &select.clone().into(), bank))?;
        *contents = match (open, password) {
            (Ok(bytes), _) => BankContents::Open(bytes),
            (Err(TagFault::Locked), None) => BankContents::Locked,
            (Err(TagFault::Locked), Some(password)) => {
                let select = select.clone();
                // Readers report a wrong password in several ways. The bank is locked in all.
                split_tag_fault(read_bank(reader, &Access { select, password }, bank))?
                    .map_or(BankContents::Locked, BankContents::Unlocked)
            }
            (Err(fault), _) => BankContents::Unknown(format!("Not read. {fault}")),
        };
    }
    Ok(banks)
}

/// A tag does not say how large a bank is, so the reads shrink until not even one word remains.
pub fn read_bank(reader: &mut dyn Gen2Reader, access: &Access, bank: Bank) -> UhfResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut words = MAX_WORDS;
    while words > 0 && bytes.len() < MAX_BANK_LEN {
        match reader.read(access, bank, (bytes.len() / WORD) as u8, words as u8) {
            Ok(more) => bytes.extend(more),
            Err(UhfError::Tag(TagFault::OutsideMemory)) => words /= 2,
            Err(error) => return Err(error),
        }
    }
    Ok(bytes)
}
