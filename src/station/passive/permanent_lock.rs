//! Making a tag's identifier read-only for good, as USDA's standard wants of an ear tag.

use super::locking::record_lock;
use super::{EncodeCause, EncodeEffect, EncodeError};
use crate::passive::gen2::{Bank, PC_WORD, Tid};
use crate::reader::uhf::memory::{self, split_tag_fault, until_heard};
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Access, Gen2Reader, Lock};
use crate::register::{Intent, Operation};
use crate::station::journal::Journal;

/// What a clerk must be told before agreeing to it.
pub const PERMANENT_LOCK_WARNING: &str = "A permanent lock cannot be undone: nobody can ever \
                                          change or clear the identifier, with any password.";

/// Locks a tag that has just been written and verified as `write` intended.
pub(super) fn lock_permanently(
    journal: &Journal,
    write: &Intent,
    reader: &mut dyn Gen2Reader,
    tag: &FieldTag,
    access: &Access,
) -> Result<(), EncodeError> {
    record_lock(journal, write, Operation::PermanentLock, || {
        lock_and_verify(reader, tag, access).map_err(|cause| EncodeError {
            cause,
            effect: EncodeEffect::NotLocked,
        })
    })
}

fn lock_and_verify(
    reader: &mut dyn Gen2Reader,
    tag: &FieldTag,
    access: &Access,
) -> Result<(), EncodeCause> {
    let lock = if tag.tid.as_ref().is_some_and(Tid::lacks_password) {
        Lock::AllPermanent
    } else {
        Lock::Permanent
    };
    let before = memory::read_epc(reader, access)?;
    // A tag takes a lock only when it is opened, so what it refuses after this it refuses for good.
    until_heard(|| reader.lock(access, lock))?;
    // A tag does not tell its locks, so it is offered a word that it holds already.
    let (pc, _) = &before;
    let rewrite = || reader.write(access, Bank::Epc, PC_WORD as u8, &pc.0.to_be_bytes());
    match split_tag_fault(until_heard(rewrite))? {
        Err(fault) if fault.may_be_locked() => {}
        Err(fault) => return Err(fault.into()),
        Ok(()) => return Err(EncodeCause::LockNotKept),
    }
    if memory::read_epc(reader, access)? == before {
        Ok(())
    } else {
        Err(EncodeCause::DoesNotKeep)
    }
}
