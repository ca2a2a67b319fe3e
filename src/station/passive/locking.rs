//! Access passwords, and a lock that the password can undo.

use super::connection::UhfConnection;
use super::opening::{OpenedTag, best_access};
use super::{EncodeCause, EncodeEffect, EncodeError};
use crate::passive::gen2::{ACCESS_PASSWORD_WORD, Bank, Password, Tid};
use crate::reader::uhf::survey::{FieldTag, split_tag_fault};
use crate::reader::uhf::{Access, Gen2Reader, Select, TagFault, UhfError};
use crate::register::{Contents, Effect, Intent, Operation, Outcome};
use crate::station::journal::{Journal, RecordedFailure, Unfinished};

/// The access password for a passive tag, and whether to lock the tag with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Protection {
    /// Opens a tag that is locked with it.
    pub password: Option<Password>,
    /// With a password, gives it to the tag and locks that.
    pub locks: bool,
}

/// The password as anyone can read it, or `None` if the tag refuses. A tag does not tell its locks
/// in any other way.
fn open_password(
    reader: &mut dyn Gen2Reader,
    select: &Select,
) -> Result<Option<Vec<u8>>, EncodeCause> {
    match split_tag_fault(reader.read(
        &select.clone().into(),
        Bank::Reserved,
        ACCESS_PASSWORD_WORD as u8,
        2,
    ))? {
        Ok(password) => Ok(Some(password)),
        Err(TagFault::Locked) => Ok(None),
        Err(fault) => Err(fault.into()),
    }
}

fn shows_password(
    reader: &mut dyn Gen2Reader,
    select: &Select,
    password: Password,
) -> Result<bool, EncodeCause> {
    Ok(open_password(reader, select)?.is_some_and(|shown| shown == password.0))
}

/// Whatever the reader reports, the tag decides.
fn set_lock(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    is_locked: bool,
) -> Result<(), EncodeCause> {
    let reported = split_tag_fault(reader.lock(access, is_locked))?;
    if open_password(reader, &access.select)?.is_none() == is_locked {
        return Ok(());
    }
    Err(reported
        .err()
        .map_or(EncodeCause::LockNotKept, EncodeCause::from))
}

/// Anyone can read the password of a tag that is not locked, and it opens the other tags of its
/// batch.
fn clear_password(reader: &mut dyn Gen2Reader, access: &Access) -> Result<(), EncodeCause> {
    let reported = split_tag_fault(reader.write(
        access,
        Bank::Reserved,
        ACCESS_PASSWORD_WORD as u8,
        &Password::NONE.0,
    ))?;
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

/// Locks a tag that has just been written as `write` intended, if `protection` asks for that, and
/// says whether it did.
pub(super) fn protect(
    journal: &Journal,
    write: &Intent,
    reader: &mut dyn Gen2Reader,
    access: Access,
    protection: &Protection,
) -> Result<bool, EncodeError> {
    let Protection {
        password: Some(password),
        locks: true,
    } = *protection
    else {
        return Ok(false);
    };
    let intent = Intent {
        action: Operation::Lock,
        ..write.clone()
    };
    let operation = || {
        let effects = [
            EncodeEffect::NotLocked,
            EncodeEffect::NotLockedPasswordExposed,
        ];
        lock_or_hide(reader, &access, password, effects).map_err(LockError)
    };
    match journal.record(&intent, &Contents::default(), operation) {
        Ok(()) => Ok(true),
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
    let tag = OpenedTag::open(journal, connection, tid, Some(password), Operation::Lock)?;
    if tag.access.password != password && open_password(tag.reader, &tag.access.select)?.is_none() {
        return Err(TagFault::WrongPassword.into());
    }
    let effects = [
        EncodeEffect::PerhapsLocked,
        EncodeEffect::PerhapsLockedPasswordExposed,
    ];
    tag.record(|reader, access| lock_or_hide(reader, access, password, effects))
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
        let written = reader.write(
            access,
            Bank::Reserved,
            ACCESS_PASSWORD_WORD as u8,
            &password.0,
        );
        // A lock behind a password that the tag did not get could never be undone.
        if best_access(reader, access.select.clone(), Some(password))?.password != password {
            return Err(match written {
                Err(UhfError::Tag(TagFault::Locked)) => TagFault::WrongPassword.into(),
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
        true,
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
    let tag = OpenedTag::open(journal, connection, tid, Some(password), Operation::Unlock)?;
    if tag.access.password != password {
        let has_none = shows_password(tag.reader, &tag.access.select, Password::NONE)?;
        return Err(if has_none {
            EncodeCause::NoPassword.into()
        } else {
            TagFault::WrongPassword.into()
        });
    }
    tag.record(|reader, access| {
        set_lock(reader, access, false).map_err(|cause| EncodeError {
            cause,
            effect: EncodeEffect::PerhapsUnlocked,
        })?;
        clear_password(reader, access).map_err(|cause| EncodeError {
            cause,
            effect: EncodeEffect::UnlockedPasswordExposed,
        })
    })
}
