//! Work on passive tags: connecting, one safe write for every make of reader, locking, and batches.

mod batch;
mod connection;
mod detection;
mod encoding;
mod load_check;
mod locking;
mod opening;
mod permanent_lock;
pub mod tally;
mod unused;
mod user_memory;

#[cfg(test)]
mod tests;

use std::fmt;

use super::connection::Endpoint;
use super::journal::numbering::NumberingError;
use super::journal::{Journal, JournalError, RecordedFailure, Unfinished};
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::prose::local_time;
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{TagFault, UhfError};
use crate::register::{Conflict, Effect, Intent, Operation, Outcome, PackUse, RegisterError};

pub use batch::{Batch, BatchStep, ListedTag, Numbering};
pub use connection::{Detected, ReaderFacts, UhfConnection, UhfSetup};
pub use encoding::{EncodeOrder, Encoded, Overwrite, encode};
pub use locking::{Protection, lock, unlock};
pub use permanent_lock::PERMANENT_LOCK_WARNING;
pub use user_memory::{UserMemoryOrder, write_user_memory};

/// How often a tag is written before it counts as one that does not keep its bytes.
const ATTEMPTS: usize = 4;

/// Why a passive tag was not written.
#[derive(Debug, thiserror::Error)]
pub enum EncodeCause {
    #[error(transparent)]
    Reader(#[from] UhfError),
    #[error("No tag is in the field. Lay one on the reader.")]
    NoTag,
    #[error("{0} tags are in the field. Take all but one away, or choose one by its TID.")]
    SeveralTags(usize),
    #[error("No tag with the TID {0} is in the field. Lay it on the reader.")]
    NotInField(Tid),
    #[error(
        "Tags in the field share an EPC, and this reader cannot tell them apart. Take the others \
         away."
    )]
    Twins,
    #[error(
        "Another blank tag is in the field, and this reader could not tell the two apart. Take it \
         away."
    )]
    WouldBeTwins,
    #[error("{0} is not a whole number of 16-bit words from 1 to 31, so no tag can hold it.")]
    BadLength(String),
    #[error(
        "This reader cannot find a tag again whose identifier has more than {0} bits. Use another \
         reader."
    )]
    TooLongForReader(usize),
    #[error("The tag is too small for an identifier of {0} bits. Use a tag with more EPC memory.")]
    TooSmall(usize),
    #[error("{identity} is already on {tag}. No number may be used twice; take a new one.")]
    Taken { identity: String, tag: String },
    #[error(
        "{identity} may be on {tag}, but not verified. Write that tag again, or destroy it and \
         take a new number."
    )]
    PerhapsTaken { identity: String, tag: String },
    #[error("{identity} is {conflict}. No number may be used twice; take a new one.")]
    Conflict {
        identity: String,
        conflict: Box<Conflict>,
    },
    #[error(
        "{identity} is on a label that was printed on {}, for {}. That label has its own tag, so \
         a second one would repeat the number.",
        local_time(label.at),
        label.pack
    )]
    Printed {
        identity: String,
        label: Box<PackUse>,
    },
    #[error("{name} is skipped. {cause} Lay this tag on again for the next.")]
    Skipped { name: String, cause: Box<Self> },
    #[error("The tag holds {}, which would be lost.", .0.describe())]
    NeedsConsent(Box<Identity>),
    #[error("The tag does not keep what is written to it. Use another tag.")]
    DoesNotKeep,
    #[error("Another tag, with the TID {0}, took the write in its place. Set both tags aside.")]
    OtherTagWritten(Tid),
    #[error("The tag does not keep its lock. Try again, or use another tag.")]
    LockNotKept,
    #[error(
        "This tag's chip, the {0}, has no access password, so it cannot be locked with one. Leave \
         the lock off, or use other tags."
    )]
    ChipLacksPassword(String),
    #[error(
        "The tag does not take that password. Either it is locked with another, or its chip has \
         no access password. Give its own, or leave the lock off."
    )]
    PasswordNotTaken,
    #[error("The tag has no password, so there is no lock to undo.")]
    NoPassword,
    #[error(
        "The tag's user memory is not as it was read. Read the tag again, and look at it first."
    )]
    UserMemoryChanged,
    #[error(
        "The tag's user memory is locked. Give its access password, unless it is locked for good."
    )]
    UserMemoryLocked,
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    NoNumber(Box<NumberingError>),
    #[error("Cancelled.")]
    Cancelled,
}

impl From<TagFault> for EncodeCause {
    fn from(fault: TagFault) -> Self {
        Self::Reader(fault.into())
    }
}

impl From<RegisterError> for EncodeCause {
    fn from(error: RegisterError) -> Self {
        Self::Journal(error.into())
    }
}

/// What a failure has left on the tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EncodeEffect {
    Unchanged,
    Unknown,
    /// Neither the old EPC nor the new.
    Holds(Vec<u8>),
    /// With the new EPC, but perhaps without its lock.
    NotLocked,
    /// The same, and perhaps with the password.
    NotLockedPasswordExposed,
    /// After a lock on its own.
    PerhapsLocked,
    PerhapsLockedPasswordExposed,
    UserMemoryUnknown,
    PerhapsUnlocked,
    UnlockedPasswordExposed,
    NotRecorded,
}

impl fmt::Display for EncodeEffect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unchanged => f.write_str("No tag was changed."),
            Self::Unknown => {
                f.write_str("The tag may have changed: write it again, or destroy it.")
            }
            Self::Holds(epc) => {
                write!(
                    f,
                    "The tag has changed, to {}: write it again, or destroy it.",
                    hex::joined(epc)
                )
            }
            Self::NotLocked => f.write_str(
                "The identifier is written and verified, but the tag may not be locked.",
            ),
            Self::NotLockedPasswordExposed => f.write_str(
                "The identifier is written and verified, but the tag may not be locked, and then \
                 anyone can read its password. Write it again, or destroy it.",
            ),
            Self::PerhapsLocked => f.write_str("The tag may not be locked."),
            Self::PerhapsLockedPasswordExposed => f.write_str(
                "The tag may not be locked, and then anyone can read its password. Lock it again.",
            ),
            Self::UserMemoryUnknown => {
                f.write_str("Its user memory may be partly changed: read it, and write it again.")
            }
            Self::PerhapsUnlocked => f.write_str(
                "The tag may be unlocked, and then anyone can read its password. Unlock it again.",
            ),
            Self::UnlockedPasswordExposed => f.write_str(
                "The tag is unlocked, but may still hold the password for anyone to read. Unlock \
                 it again.",
            ),
            Self::NotRecorded => f.write_str(
                "The tag is changed and verified, but that is not recorded: do it again.",
            ),
        }
    }
}

/// Why work on a passive tag failed, and what that has left on the tag.
#[derive(Debug, thiserror::Error)]
#[error("{cause} {effect}")]
pub struct EncodeError {
    #[source]
    pub cause: EncodeCause,
    pub effect: EncodeEffect,
}

impl EncodeError {
    /// The reader's error, if the connection is of no more use after it.
    pub fn lost_reader(&self) -> Option<&UhfError> {
        match &self.cause {
            EncodeCause::Reader(error) if error.ends_connection() => Some(error),
            _ => None,
        }
    }
}

impl RecordedFailure for EncodeError {
    fn outcome(&self) -> Outcome {
        if self.effect == EncodeEffect::Unchanged {
            Outcome::Failed
        } else {
            Outcome::Doubtful
        }
    }

    fn effect(&self) -> Effect {
        match self.effect {
            EncodeEffect::Unchanged => Effect::Unchanged,
            EncodeEffect::NotLocked
            | EncodeEffect::NotLockedPasswordExposed
            | EncodeEffect::NotRecorded => Effect::Done,
            _ => Effect::Unknown,
        }
    }
}

/// Whatever goes wrong before the first write.
impl<E: Into<EncodeCause>> From<E> for EncodeError {
    fn from(cause: E) -> Self {
        Self {
            cause: cause.into(),
            effect: EncodeEffect::Unchanged,
        }
    }
}

impl Journal {
    /// For work on `tag` as it is.
    fn intent_on(&self, port: &Endpoint, tag: &FieldTag, action: Operation) -> Intent {
        let held = Identity::of(&tag.epc, &PrefixIndex::default());
        let tid = tag.unique_tid().map(Tid::to_string).unwrap_or_default();
        Intent {
            identifier: held.key(),
            label: held.hex(),
            ..self.intent(port, tid, action)
        }
    }
}

impl Unfinished<EncodeError> {
    fn into_error(self) -> EncodeError {
        match self {
            Self::IntentUnrecorded(error) => error.into(),
            Self::Failed(error) => error,
            Self::OutcomeUnrecorded(error) => EncodeError {
                cause: error.into(),
                effect: EncodeEffect::NotRecorded,
            },
        }
    }
}
