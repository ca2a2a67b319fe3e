//! Reading a passive tag's memory, though it may miss a request or not say why it refuses one.

use strum::VariantArray;

use super::survey::FieldTag;
use super::{Access, Gen2Reader, MAX_WORDS, TagFault, UhfError, UhfResult};
use crate::passive::bank_map::{BankContents, Banks, MAX_BANK_LEN};
use crate::passive::gen2::{Bank, PC_WORD, Password, Pc, RESERVED_LEN, Tid, WORD};

/// How often a request is repeated after each kind of failure that chance can cause.
#[derive(Clone, Copy)]
struct Repeats {
    misses: usize,
    unspecific_errors: usize,
}

impl Repeats {
    /// For a failure that would be believed.
    const PATIENT: Self = Self {
        misses: 4,
        unspecific_errors: 3,
    };
    /// For a search that expects misses, and counts them.
    const SEARCHING: Self = Self {
        misses: 0,
        unspecific_errors: 1,
    };
    /// For a read that a shorter one will follow.
    const PROBING: Self = Self {
        unspecific_errors: 0,
        ..Self::PATIENT
    };

    fn of<T>(mut self, mut operation: impl FnMut() -> UhfResult<T>) -> UhfResult<T> {
        loop {
            let result = operation();
            let remaining = match result {
                Err(UhfError::Tag(TagFault::Unspecific)) => &mut self.unspecific_errors,
                Err(UhfError::Tag(fault)) if fault.is_miss() => &mut self.misses,
                _ => return result,
            };
            if *remaining == 0 {
                return result;
            }
            *remaining -= 1;
        }
    }
}

/// Sets a tag's own failure apart from the reader's.
pub fn split_tag_fault<T>(result: UhfResult<T>) -> UhfResult<Result<T, TagFault>> {
    match result {
        Err(UhfError::Tag(fault)) => Ok(Err(fault)),
        other => other.map(Ok),
    }
}

/// Repeats `operation`, which must be safe to repeat, while the tag misses it.
pub fn until_heard<T>(operation: impl FnMut() -> UhfResult<T>) -> UhfResult<T> {
    Repeats::PATIENT.of(operation)
}

pub fn read(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    bank: Bank,
    word: usize,
    words: usize,
) -> UhfResult<Vec<u8>> {
    until_heard(|| reader.read(access, bank, word as u8, words as u8))
}

pub fn read_tid(reader: &mut dyn Gen2Reader, access: &Access) -> UhfResult<Tid> {
    tid_with(reader, access, Repeats::PATIENT)
}

/// A miss is not repeated, and the TID may by chance be cut short.
pub fn try_tid(reader: &mut dyn Gen2Reader, access: &Access) -> UhfResult<Tid> {
    tid_with(reader, access, Repeats::SEARCHING)
}

/// TIDs have no one length, and what lies after one may change from read to read.
fn tid_with(reader: &mut dyn Gen2Reader, access: &Access, repeats: Repeats) -> UhfResult<Tid> {
    let mut read =
        |len: usize| repeats.of(|| reader.read(access, Bank::Tid, 0, (len / WORD) as u8));
    let mut shorter = [4 * WORD, Tid::MODEL_LEN].into_iter();
    let mut result = read(Tid::USUAL_LEN);
    while let Err(UhfError::Tag(fault)) = result
        && fault.may_be_outside_memory()
        && let Some(len) = shorter.next()
    {
        result = read(len);
    }
    Tid::starting(result?).or_else(|len| read(len).map(Tid))
}

/// The PC word and the EPC, as they stand in the tag's memory.
pub fn read_epc(reader: &mut dyn Gen2Reader, access: &Access) -> UhfResult<(Pc, Vec<u8>)> {
    let pc = Pc::of(&read(reader, access, Bank::Epc, PC_WORD, 1)?).ok_or(UhfError::Garbled)?;
    let mut words = read(reader, access, Bank::Epc, PC_WORD, 1 + pc.epc_len() / WORD)?;
    if Pc::of(&words) == Some(pc) {
        Ok((pc, words.split_off(WORD)))
    } else {
        Err(UhfError::Garbled)
    }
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
    let mut words = match bank {
        Bank::Reserved => RESERVED_LEN / WORD,
        Bank::Epc | Bank::Tid => MAX_WORDS / 4,
        Bank::User => MAX_WORDS,
    };
    while bytes.len() < MAX_BANK_LEN {
        let repeats = if words > 1 {
            Repeats::PROBING
        } else {
            Repeats::PATIENT
        };
        let word = (bytes.len() / WORD) as u8;
        match split_tag_fault(repeats.of(|| reader.read(access, bank, word, words as u8)))? {
            Ok(more) => bytes.extend(more),
            Err(fault) if fault.may_be_outside_memory() && words > 1 => words /= 2,
            Err(TagFault::OutsideMemory) => break,
            Err(TagFault::Unspecific) => match bank {
                // Only passwords can be locked against reading.
                Bank::Reserved if bytes.len() < RESERVED_LEN => {
                    return Err(TagFault::Locked.into());
                }
                Bank::Epc | Bank::Tid if bytes.is_empty() => {
                    return Err(TagFault::Unspecific.into());
                }
                _ => break,
            },
            Err(fault) => return Err(fault.into()),
        }
    }
    Ok(bytes)
}
