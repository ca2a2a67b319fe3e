//! Work on passive tags: connecting, one safe write for every make of reader, locking, and batches.

mod batch;
mod connection;
mod encoding;
mod load_check;
mod locking;

#[cfg(test)]
mod tests;

use std::fmt;

pub use batch::{Batch, Numbering, Turn};
pub use connection::{Detected, ReaderFacts, UhfConnection, UhfSetup};
pub use encoding::{EncodeOrder, Encoded, Overwrite, encode};
pub use locking::{Protection, unlock};

use super::BooksError;
use super::books::{Setback, Unfinished};
use crate::hex;
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::reader::uhf::{TagFault, UhfError};
use crate::register::{Effect, Outcome, RegisterError};

/// Why a passive tag was not written.
#[derive(Debug, thiserror::Error)]
pub enum Obstacle {
    #[error(transparent)]
    Reader(#[from] UhfError),
    #[error("No tag is in the field. Lay one on the reader.")]
    NoTag,
    #[error("{0} tags are in the field. Take all but one away, or choose one by its TID.")]
    SeveralTags(usize),
    #[error("No tag with the TID {0} is in the field. Lay it on the reader.")]
    NotInField(Tid),
    #[error(
        "Tags in the field share an EPC, and this reader cannot tell them apart. Take the others away."
    )]
    Twins,
    #[error("{0} is no whole number of 16-bit words from 1 to 31, so no tag can hold it.")]
    Misshapen(String),
    #[error(
        "This reader cannot find a tag again whose identifier has more than {0} bits. Use another reader."
    )]
    TooLongForReader(usize),
    #[error("The tag is too small for an identifier of {0} bits. Use a tag with more EPC memory.")]
    TooSmall(usize),
    #[error("{identity} is already on {tag}. No number may be used twice; take a new one.")]
    Taken { identity: String, tag: String },
    #[error(
        "{identity} may be on {tag}, but not verified. Write that tag again, or destroy it and take a new number."
    )]
    PerhapsTaken { identity: String, tag: String },
    #[error("{0} already has its tag, and is skipped. Lay this tag on again for the next pack.")]
    PackIsTagged(String),
    #[error("The tag holds {}, which would be lost.", .0.describe())]
    NeedsConsent(Box<Identity>),
    #[error("The tag does not keep what is written to it. Use another tag.")]
    DoesNotKeep,
    #[error("Another tag, with the TID {0}, took the write in its place. Set both tags aside.")]
    OtherTagWritten(Tid),
    #[error("The tag does not keep its lock. Try again, or use another tag.")]
    LockNotKept,
    #[error("The tag has no password, so there is no lock to undo.")]
    NoPassword,
    #[error(transparent)]
    Books(#[from] BooksError),
    #[error("{0}")]
    NoNumber(String),
    #[error("Cancelled.")]
    Cancelled,
}

impl From<TagFault> for Obstacle {
    fn from(fault: TagFault) -> Self {
        Self::Reader(fault.into())
    }
}

impl From<RegisterError> for Obstacle {
    fn from(error: RegisterError) -> Self {
        Self::Books(error.into())
    }
}

/// What a failure has left on the tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Aftermath {
    Unchanged,
    Unknown,
    /// Neither the old EPC nor the new.
    Holds(Vec<u8>),
    /// With the new EPC, but perhaps without its lock.
    NotLocked,
    /// The same, and perhaps with the password.
    NotLockedPasswordExposed,
    PerhapsUnlocked,
    UnlockedPasswordExposed,
    NotRecorded,
}

impl fmt::Display for Aftermath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unchanged => f.write_str("No tag was changed."),
            Self::Unknown => f.write_str("The tag may have changed: write it again, or destroy it."),
            Self::Holds(epc) => {
                write!(f, "The tag has changed, to {}: write it again, or destroy it.", hex::joined(epc))
            }
            Self::NotLocked => f.write_str("The identifier is written and verified, but the tag may not be locked."),
            Self::NotLockedPasswordExposed => f.write_str(
                "The identifier is written and verified, but the tag may not be locked, and then anyone can read its \
                 password. Write it again, or destroy it.",
            ),
            Self::PerhapsUnlocked => {
                f.write_str("The tag may be unlocked, and then anyone can read its password. Unlock it again.")
            }
            Self::UnlockedPasswordExposed => {
                f.write_str("The tag is unlocked, but may still hold the password for anyone to read. Unlock it again.")
            }
            Self::NotRecorded => f.write_str("The tag is changed and verified, but that is not recorded: do it again."),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{cause} {aftermath}")]
pub struct EncodeError {
    pub cause: Obstacle,
    pub aftermath: Aftermath,
}

impl EncodeError {
    /// The reader's error, if the connection is of no more use after it.
    pub fn lost_reader(&self) -> Option<&UhfError> {
        match &self.cause {
            Obstacle::Reader(error) if error.ends_connection() => Some(error),
            _ => None,
        }
    }
}

impl Setback for EncodeError {
    fn outcome(&self) -> Outcome {
        if self.aftermath == Aftermath::Unchanged {
            Outcome::Failed
        } else {
            Outcome::Doubtful
        }
    }

    fn effect(&self) -> Effect {
        match self.aftermath {
            Aftermath::Unchanged => Effect::Unchanged,
            Aftermath::NotLocked | Aftermath::NotLockedPasswordExposed | Aftermath::NotRecorded => {
                Effect::Done
            }
            _ => Effect::Unknown,
        }
    }
}

/// Whatever goes wrong before the first write.
impl<E: Into<Obstacle>> From<E> for EncodeError {
    fn from(cause: E) -> Self {
        Self {
            cause: cause.into(),
            aftermath: Aftermath::Unchanged,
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
                aftermath: Aftermath::NotRecorded,
            },
        }
    }
}
