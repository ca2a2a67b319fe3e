//! Access passwords, and a lock that the password can undo.

use super::connection::UhfConnection;
use super::opening::{OpenedTag, best_access};
use super::{EncodeCause, EncodeEffect, EncodeError};
use crate::passive::gen2::{ACCESS_PASSWORD_WORD, Bank, Password, Tid};
use crate::reader::uhf::memory::{self, split_tag_fault, until_heard};
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Access, Gen2Reader, Lock, Select, TagFault, UhfError, UhfResult};
use crate::register::{Contents, Effect, Intent, Operation, Outcome};
use crate::station::journal::{Journal, RecordedFailure, Unfinished};

/// The access password for a passive tag, and how to lock the tag once it is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Protection {
    /// Opens a tag that is locked with it.
    pub password: Option<Password>,
    /// With a password, gives it to the tag and locks that.
    pub locks: bool,
    /// Makes the identifier read-only for good. It needs no password.
    pub is_permanent: bool,
}

impl Protection {
    /// The password to lock the tag with, if it is to be locked.
    pub(super) fn lock_password(&self) -> Option<Password> {
        self.password.filter(|_| self.locks)
    }
}

/// The password as anyone can read it, or `None` if the tag refuses. A tag does not tell its locks
/// in any other way.
fn open_password(
    reader: &mut dyn Gen2Reader,
    select: &Select,
) -> Result<Option<Vec<u8>>, EncodeCause> {
    let access = select.clone().into();
    match memory::read(reader, &access, Bank::Reserved, ACCESS_PASSWORD_WORD, 2) {
        Err(UhfError::Tag(fault)) if fault.may_be_locked() || fault.may_be_outside_memory() => {
            Ok(None)
        }
        password => Ok(Some(password?)),
    }
}

fn write_password(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    password: Password,
) -> UhfResult<()> {
    let word = ACCESS_PASSWORD_WORD as u8;
    until_heard(|| reader.write(access, Bank::Reserved, word, &password.0))
}

fn lacks_password(tag: &FieldTag) -> Option<&Tid> {
    tag.tid.as_ref().filter(|tid| tid.lacks_password())
}

/// Refuses, while nothing has changed, a tag that can be seen not to take `password`.
pub(super) fn check_lockable(
    reader: &mut dyn Gen2Reader,
    tag: &FieldTag,
    access: &Access,
    password: Password,
) -> Result<(), EncodeCause> {
    if let Some(tid) = lacks_password(tag) {
        return Err(EncodeCause::ChipLacksPassword(tid.chip()));
    }
    if access.password != password && open_password(reader, &access.select)?.is_none() {
        return Err(EncodeCause::PasswordNotTaken);
    }
    Ok(())
}

fn shows_password(
    reader: &mut dyn Gen2Reader,
    select: &Select,
    password: Password,
) -> Result<bool, EncodeCause> {
    Ok(open_password(reader, select)?.is_some_and(|shown| shown == password.0))
}

/// Whatever the reader reports, the tag decides.
fn set_lock(reader: &mut dyn Gen2Reader, access: &Access, lock: Lock) -> Result<(), EncodeCause> {
    let reported = split_tag_fault(until_heard(|| reader.lock(access, lock)))?;
    let is_open = open_password(reader, &access.select)?.is_some();
    if is_open == (lock == Lock::Open) {
        return Ok(());
    }
    Err(reported
        .err()
        .map_or(EncodeCause::LockNotKept, EncodeCause::from))
}

/// Anyone can read the password of a tag that is not locked, and it opens the other tags of its
/// batch.
fn clear_password(reader: &mut dyn Gen2Reader, access: &Access) -> Result<(), EncodeCause> {
    let reported = split_tag_fault(write_password(reader, access, Password::NONE))?;
    if shows_password(reader, &access.select, Password::NONE)? {
        return Ok(());
    }
    Err(reported
        .err()
        .map_or(EncodeCause::DoesNotKeep, EncodeCause::from))
}

/// A lock that failed. Its own entry leaves open whether the tag is locked.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct LockError(EncodeError);

impl RecordedFailure for LockError {
    fn outcome(&self) -> Outcome {
        Outcome::Doubtful
    }

    fn effect(&self) -> Effect {
        Effect::Unknown
    }
}

/// Locks a tag that has just been written as `write` intended.
pub(super) fn lock_with_password(
    journal: &Journal,
    write: &Intent,
    reader: &mut dyn Gen2Reader,
    access: &Access,
    password: Password,
) -> Result<(), EncodeError> {
    let effects = [
        EncodeEffect::NotLocked,
        EncodeEffect::NotLockedPasswordExposed,
    ];
    record_lock(journal, write, Operation::Lock, || {
        lock_or_hide(reader, access, password, effects)
    })
}

/// Gives the `lock` that follows a `write` an entry of its own.
pub(super) fn record_lock(
    journal: &Journal,
    write: &Intent,
    action: Operation,
    lock: impl FnOnce() -> Result<(), EncodeError>,
) -> Result<(), EncodeError> {
    let intent = Intent {
        action,
        ..write.clone()
    };
    match journal.record(&intent, &Contents::default(), || lock().map_err(LockError)) {
        Ok(()) => Ok(()),
        Err(Unfinished::Failed(LockError(error))) => Err(error),
        Err(Unfinished::IntentUnrecorded(error)) => Err(EncodeError {
            cause: error.into(),
            effect: EncodeEffect::NotLocked,
        }),
        Err(Unfinished::OutcomeUnrecorded(error)) => Err(EncodeError {
            cause: error.into(),
            effect: EncodeEffect::NotRecorded,
        }),
    }
}

/// Puts the identifier that a tag holds behind `password`.
pub fn lock(
    journal: &Journal,
    connection: &mut UhfConnection,
    tid: Option<&Tid>,
    password: Password,
) -> Result<FieldTag, EncodeError> {
    let opened = OpenedTag::open(journal, connection, tid, Some(password), Operation::Lock)?;
    check_lockable(opened.reader, &opened.tag, &opened.access, password)?;
    let effects = [
        EncodeEffect::PerhapsLocked,
        EncodeEffect::PerhapsLockedPasswordExposed,
    ];
    opened.record(|reader, access| lock_or_hide(reader, access, password, effects))
}

/// A failure has the first of the effects if the password is then off the tag or out of sight, and
/// otherwise the second.
fn lock_or_hide(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    password: Password,
    [if_hidden, if_exposed]: [EncodeEffect; 2],
) -> Result<(), EncodeError> {
    set_password_and_lock(reader, access, password).map_err(|cause| {
        let select = access.select.clone();
        let effect = match hide_password(reader, Access { select, password }) {
            Ok(()) => if_hidden,
            Err(_) => if_exposed,
        };
        EncodeError { cause, effect }
    })
}

fn set_password_and_lock(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    password: Password,
) -> Result<(), EncodeCause> {
    if access.password != password {
        let written = write_password(reader, access, password);
        // A lock behind a password that the tag did not get could never be undone.
        if best_access(reader, access.select.clone(), Some(password))?.password != password {
            return Err(match written {
                Err(UhfError::Tag(fault)) if !fault.is_miss() => EncodeCause::PasswordNotTaken,
                _ => written
                    .err()
                    .map_or(EncodeCause::DoesNotKeep, EncodeCause::Reader),
            });
        }
    }
    set_lock(
        reader,
        &Access {
            select: access.select.clone(),
            password,
        },
        Lock::WithPassword,
    )
}

/// After a lock that failed, takes the password off a tag that shows it.
fn hide_password(reader: &mut dyn Gen2Reader, access: Access) -> Result<(), EncodeCause> {
    let is_exposed = shows_password(reader, &access.select, access.password)?;
    if is_exposed {
        clear_password(reader, &access)
    } else {
        Ok(())
    }
}

/// Lets anyone write the tag's identifier again, and takes the password off it.
pub fn unlock(
    journal: &Journal,
    connection: &mut UhfConnection,
    tid: Option<&Tid>,
    password: Password,
) -> Result<FieldTag, EncodeError> {
    let opened = OpenedTag::open(journal, connection, tid, Some(password), Operation::Unlock)?;
    if opened.access.password != password {
        let has_none = lacks_password(&opened.tag).is_some()
            || shows_password(opened.reader, &opened.access.select, Password::NONE)?;
        return Err(if has_none {
            EncodeCause::NoPassword.into()
        } else {
            TagFault::WrongPassword.into()
        });
    }
    opened.record(|reader, access| {
        set_lock(reader, access, Lock::Open).map_err(|cause| EncodeError {
            cause,
            effect: EncodeEffect::PerhapsUnlocked,
        })?;
        clear_password(reader, access).map_err(|cause| EncodeError {
            cause,
            effect: EncodeEffect::UnlockedPasswordExposed,
        })
    })
}
