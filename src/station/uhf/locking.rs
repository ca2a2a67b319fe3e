//! Access passwords, and a lock that the password can undo.

use super::{Obstacle, UhfConnection};
use crate::passive::gen2::{ACCESS_PASSWORD_WORD, Bank, PC_WORD, Password, Tid};
use crate::reader::uhf::survey::{FieldTag, tags_verdict};
use crate::reader::uhf::{Access, Gen2Reader, Select, TagFault, UhfError, UhfResult};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Protection {
    /// Opens a tag that is locked with it.
    pub password: Option<Password>,
    /// With a password, gives it to the tag and locks that.
    pub locks: bool,
}

/// With `password` if the tag takes it. Readers differ in how they report a wrong one, so any refusal counts.
pub(super) fn best_access(
    reader: &mut dyn Gen2Reader,
    select: Select,
    password: Option<Password>,
) -> UhfResult<Access> {
    let Some(password) = password else { return Ok(select.into()) };
    let access = Access { select, password };
    let is_taken = tags_verdict(reader.read(&access, Bank::Epc, PC_WORD as u8, 1))?.is_ok();
    Ok(if is_taken { access } else { access.select.into() })
}

/// A tag does not tell its locks, but a locked one keeps its password from a stranger.
fn check_lock(reader: &mut dyn Gen2Reader, select: Select, is_locked: bool) -> Result<(), Obstacle> {
    match (tags_verdict(reader.read(&select.into(), Bank::Reserved, ACCESS_PASSWORD_WORD as u8, 2))?, is_locked) {
        (Err(TagFault::Locked), true) | (Ok(_), false) => Ok(()),
        (Err(TagFault::Locked) | Ok(_), _) => Err(Obstacle::LockNotKept),
        (Err(fault), _) => Err(fault.into()),
    }
}

/// Says whether the tag is now locked.
pub(super) fn protect(
    reader: &mut dyn Gen2Reader,
    mut access: Access,
    protection: &Protection,
) -> Result<bool, Obstacle> {
    let Protection { password: Some(password), locks: true } = *protection else { return Ok(false) };
    if access.password != password {
        let written = reader.write(&access, Bank::Reserved, ACCESS_PASSWORD_WORD as u8, &password.0);
        // A lock behind a password that the tag did not get could never be undone.
        access = best_access(reader, access.select, Some(password))?;
        match written {
            _ if access.password == password => {}
            Err(UhfError::Tag(TagFault::Locked)) => return Err(TagFault::WrongPassword.into()),
            _ => return Err(written.err().map_or(Obstacle::DoesNotKeep, Obstacle::Reader)),
        }
    }
    reader.lock(&access, true)?;
    check_lock(reader, access.select, true).map(|()| true)
}

/// Lets anyone write the tag's identifier again. The tag keeps its password.
pub fn unlock(connection: &mut UhfConnection, tid: Option<&Tid>, password: Password) -> Result<FieldTag, Obstacle> {
    let (tag, _) = connection.choose_tag(tid)?;
    let reader = connection.reader.as_mut();
    let select = tag.select(reader);
    let access = best_access(reader, select, Some(password))?;
    if access.password != password {
        return Err(TagFault::WrongPassword.into());
    }
    reader.lock(&access, false)?;
    check_lock(reader, access.select, false).map(|()| tag)
}
