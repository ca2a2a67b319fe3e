//! Why a station could not work with its depot.

use crate::depot::DepotError;
use crate::depot::address::AddressError;
use crate::disk::FileError;
use crate::prose::quoted;
use crate::register::{RegisterError, SerialError};
use crate::station::journal::JournalError;

/// Why a station could not work with its depot.
#[derive(Debug, thiserror::Error)]
pub enum MemberError {
    #[error(transparent)]
    Server(#[from] DepotError),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    Address(#[from] AddressError),
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error("This station is in no depot. Join one first.")]
    NotJoined,
    #[error(
        "This data folder is a copy of station {0}'s, or was put back from one, so it may not \
         send or issue numbers as that station. Join the depot again, as a station of its own."
    )]
    Copy(String),
    #[error(
        "That database holds another depot than the one that this station has joined. Check the \
         URL, or leave the depot and then join the new one."
    )]
    OtherDepot,
    #[error("The depot has a station named {} already. Choose another name.", quoted(.0))]
    NameTaken(String),
    #[error("A station's name has 1 to 40 characters, on one line.")]
    BadName,
    #[error("This station is {} in the depot, and cannot be renamed. Leave the name out.", quoted(.0))]
    Named(String),
}

impl MemberError {
    pub fn is_about_password(&self) -> bool {
        matches!(self, Self::Server(error) if error.fault.is_about_password())
    }
}

impl From<RegisterError> for MemberError {
    fn from(error: RegisterError) -> Self {
        Self::Journal(error.into())
    }
}

impl From<FileError> for MemberError {
    fn from(error: FileError) -> Self {
        Self::Journal(error.into())
    }
}
