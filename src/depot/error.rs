//! Why a depot's server could not be used.

use crate::disk::FileError;
use crate::shared_error::SharedError;

/// A fault, with the server that has it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("The depot's server {server} {fault}.")]
pub struct DepotError {
    pub server: String,
    #[source]
    pub fault: Fault,
}

/// What is wrong, worded to follow "The depot's server".
#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    #[error("cannot be reached ({0}). Check the network, and that the server runs")]
    Unreachable(#[source] SharedError),
    #[error("does not answer in time. Check the network, and that the server runs")]
    Silent,
    #[error("needs a password")]
    NeedsPassword,
    #[error("does not take the password. Check it, and the user's name")]
    WrongPassword,
    #[error(
        "cannot be trusted ({0}). It needs TLS, and a certificate for the name in the URL. If the \
         depot has made its own, name the signer's with sslrootcert=FILE"
    )]
    Untrusted(#[source] SharedError),
    #[error("was not tried: {0}")]
    Unusable(String),
    #[error("cannot hold a depot: {0}")]
    Unfit(String),
    #[error("has no depot in that database. Check the URL, or have the depot set up there first")]
    NoDepot,
    #[error("holds the record in a newer format ({0}) than this Tagwright knows. Update Tagwright")]
    Newer(i64),
    #[error("does not allow this user that ({0}). Ask its administrator")]
    Denied(#[source] SharedError),
    #[error("has refused ({0}). Ask its administrator")]
    Refused(#[source] SharedError),
    #[error("has sent something that makes no sense here ({0}). Ask its administrator")]
    Garbled(#[source] SharedError),
}

/// For a certificate's or a password's file. Its sentence becomes part of the fault's.
impl From<FileError> for Fault {
    fn from(error: FileError) -> Self {
        Self::Unusable(error.to_string().trim_end_matches('.').to_owned())
    }
}

impl Fault {
    pub const fn is_about_password(&self) -> bool {
        matches!(self, Self::NeedsPassword | Self::WrongPassword)
    }

    /// Whether the server did not get as far as answering.
    pub const fn is_outage(&self) -> bool {
        matches!(self, Self::Unreachable(_) | Self::Silent)
    }
}
