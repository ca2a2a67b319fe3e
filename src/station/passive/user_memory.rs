//! Writing a passive tag's user memory: only the words that change, and then all read back.

use super::connection::UhfConnection;
use super::opening::OpenedTag;
use super::{ATTEMPTS, EncodeCause, EncodeEffect, EncodeError};
use crate::hex;
use crate::passive::gen2::{Bank, Password, Tid, WORD};
use crate::reader::uhf::memory::{self, until_heard};
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Access, Gen2Reader, MAX_WORDS, TagFault, UhfError};
use crate::register::Operation;
use crate::station::journal::Journal;

/// What a tag's user memory is to hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UserMemoryOrder {
    /// Without one, the tag must be alone in the field.
    pub tid: Option<Tid>,
    pub password: Option<Password>,
    /// The whole bank as the clerk saw it. If it holds anything else by now, nothing is written.
    pub before: Vec<u8>,
    /// As long as `before`.
    pub after: Vec<u8>,
}

pub fn write_user_memory(
    journal: &Journal,
    connection: &mut UhfConnection,
    order: &UserMemoryOrder,
) -> Result<FieldTag, EncodeError> {
    let tid = order.tid.as_ref();
    let action = Operation::WriteUser;
    let mut tag = OpenedTag::open(journal, connection, tid, order.password, action)?;
    tag.intent.label = hex::joined(&order.after);
    if memory::read_bank(tag.reader, &tag.access, Bank::User)? != order.before {
        return Err(EncodeCause::UserMemoryChanged.into());
    }
    tag.record(|reader, access| write(reader, access, order))
}

/// Whatever the reader reports, the tag's own memory decides.
fn write(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    order: &UserMemoryOrder,
) -> Result<(), EncodeError> {
    let mut held = order.before.clone();
    let mut cause = EncodeCause::DoesNotKeep;
    for _ in 0..ATTEMPTS {
        let written = write_changed_words(reader, access, &held, &order.after);
        held = memory::read_bank(reader, access, Bank::User).map_err(|error| EncodeError {
            cause: error.into(),
            effect: EncodeEffect::UserMemoryUnknown,
        })?;
        if held == order.after {
            return Ok(());
        }
        if written == Err(TagFault::Locked.into()) {
            cause = EncodeCause::UserMemoryLocked;
            break;
        }
        cause = written.map_or_else(EncodeCause::Reader, |()| EncodeCause::DoesNotKeep);
    }
    let effect = if held == order.before {
        EncodeEffect::Unchanged
    } else {
        EncodeEffect::UserMemoryUnknown
    };
    Err(EncodeError { cause, effect })
}

/// Some words may be locked for good, so none is written that is already right.
fn write_changed_words(
    reader: &mut dyn Gen2Reader,
    access: &Access,
    held: &[u8],
    wanted: &[u8],
) -> Result<(), UhfError> {
    let words = held.chunks(WORD).zip(wanted.chunks(WORD)).enumerate();
    let changed: Vec<usize> = words
        .filter(|(_, (held, wanted))| held != wanted)
        .map(|(word, _)| word)
        .collect();
    for run in changed.chunk_by(|word, next| word + 1 == *next) {
        for piece in run.chunks(MAX_WORDS) {
            let bytes = &wanted[piece[0] * WORD..][..piece.len() * WORD];
            until_heard(|| reader.write(access, Bank::User, piece[0] as u8, bytes))?;
        }
    }
    Ok(())
}
