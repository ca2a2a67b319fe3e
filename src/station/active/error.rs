//! How work on an active tag fails, and what that leaves on the tag.

use super::concern::Occupant;
use crate::jdtav::{Refusal, TagTimeError};
use crate::reader::transfer::WriteEffect;
use crate::reader::{ReaderError, TagId};
use crate::register::{Effect, RegisterError};
use crate::station::journal::{JournalError, RecordedFailure, Unfinished};

/// Why an active tag was not read or changed.
#[derive(Debug, thiserror::Error)]
pub enum WorkError {
    #[error(transparent)]
    Reader(#[from] ReaderError),
    #[error("{cause} {effect}")]
    Stopped {
        #[source]
        cause: ReaderError,
        effect: WriteEffect,
    },
    #[error("Nothing was written, because {0}.")]
    Refused(#[from] Refusal),
    #[error("The tag holds {0}, which would be lost.")]
    NeedsConsent(Occupant),
    #[error("{0} The tag was not touched, because the work could not be recorded.")]
    IntentUnrecorded(#[source] JournalError),
    #[error("{0} The tag was not touched.")]
    NotBegun(#[source] JournalError),
    #[error(
        "The tag was changed and verified, but that could not be recorded. {0} Then do it again."
    )]
    OutcomeUnrecorded(#[source] RegisterError),
    #[error("Several tags are in range: {0}.")]
    SeveralTags(String),
    #[error("Tag {0} is not in range. Bring it nearer, or choose one of: {1}.")]
    NotInRange(TagId, String),
    #[error(
        "This computer's clock is not in the years 2000 to 2099, which a tag needs. Set the clock."
    )]
    Clock(#[source] TagTimeError),
}

impl WorkError {
    /// Whether the next tag would fare no better, or the clerk wants to stop.
    pub fn ends_run(&self) -> bool {
        match self {
            Self::Reader(cause) | Self::Stopped { cause, .. } => {
                cause.is_reader_lost() || *cause == ReaderError::Cancelled
            }
            Self::NotBegun(cause) => !matches!(
                cause,
                JournalError::TagInUse(_) | JournalError::TagInUseElsewhere(_)
            ),
            Self::IntentUnrecorded(_) | Self::OutcomeUnrecorded(_) | Self::Clock(_) => true,
            _ => false,
        }
    }

    /// For a change that has stopped before its first write.
    pub fn untouched(cause: ReaderError) -> Self {
        Self::Stopped {
            cause,
            effect: WriteEffect::Untouched,
        }
    }
}

impl RecordedFailure for WorkError {
    fn effect(&self) -> Effect {
        match self {
            Self::Stopped { effect, .. } => match effect {
                WriteEffect::Untouched => Effect::Unchanged,
                WriteEffect::UntouchedOrErased => Effect::UnchangedOrErased,
                WriteEffect::Erased => Effect::Erased,
                WriteEffect::ErasedOrWritten => Effect::ErasedOrDone,
                WriteEffect::Unknown => Effect::Unknown,
            },
            _ => Effect::Unknown,
        }
    }
}

impl From<Unfinished<Self>> for WorkError {
    fn from(unfinished: Unfinished<Self>) -> Self {
        match unfinished {
            Unfinished::IntentUnrecorded(error) => Self::IntentUnrecorded(error),
            Unfinished::Failed(error) => error,
            Unfinished::OutcomeUnrecorded(error) => Self::OutcomeUnrecorded(error),
        }
    }
}
