//! What can go wrong between the program and a tag, and what to do about it.

use super::{RefusalCode, TagId};
use crate::jdtav::Address;
use crate::shared_error::SharedError;

const HOW_TO_GET_ACCESS: &str = if cfg!(target_os = "linux") {
    "Ask your administrator to add you to the dialout group, then log in again."
} else {
    "Ask your administrator for access to serial ports."
};

/// Why a reader could not be reached, or an active tag could not be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReaderError {
    #[error("There is no port {0}. Plug the device in, then choose its port.")]
    NoSuchPort(String, #[source] SharedError),
    #[error(
        "{0} is in use. Close the other program that has it open, or the other Tagwright, and try \
         again."
    )]
    PortInUse(String, #[source] SharedError),
    #[error("You do not have permission to open {0}. {HOW_TO_GET_ACCESS}")]
    PermissionDenied(String, #[source] SharedError),
    #[error(
        "{0} does not work as a serial port ({detail}). Choose another port, or another baud rate.",
        detail = .1.to_string().to_lowercase()
    )]
    NotSerial(String, #[source] SharedError),
    #[error("{0} is not a network address. Write it like tcp://192.168.1.20:4001.")]
    BadAddress(String),
    #[error(
        "Nothing on the network is called {0}. Check the name, or give the reader's IP address."
    )]
    NoSuchHost(String, #[source] Option<SharedError>),
    #[error(
        "{0} does not answer. Check that the reader is on, that its address is right, and that no \
         other program is connected to it."
    )]
    Unreachable(String, #[source] SharedError),
    /// A network connection that was closed counts too. The system does not always give a cause.
    #[error("The reader was unplugged or lost power. Check its cable, then connect again.")]
    Unplugged(#[source] Option<SharedError>),
    #[error(
        "The reader does not answer. Check its cable, and that its make and baud rate are right."
    )]
    Silent,
    #[error("The reader on that port is no {0}. Choose its port, or another make.")]
    OtherModel(&'static str),
    #[error(
        "The reader refused the request (status {0:02X}). Its firmware may not suit this driver."
    )]
    BadRequest(u8),
    #[error(
        "No reply from any tag. Bring a tag near the reader and check its battery; then check the \
         port and baud rate."
    )]
    NoTags,
    #[error(
        "No reply from tag {0}. Bring it nearer to the reader, check its battery, and try again."
    )]
    NoReply(TagId),
    #[error("Tag {tag} refused: {code}. Try again; if it refuses again, use another tag.")]
    Refused { tag: TagId, code: RefusalCode },
    #[error(
        "Tag {tag} has only {size} bytes of memory, too few for the DoD format. Use a tag with \
         more."
    )]
    TooSmall { tag: TagId, size: usize },
    #[error(
        "Tag {tag} does not keep what is written at {address}. Its memory or battery is failing; \
         use another tag."
    )]
    DoesNotKeep { tag: TagId, address: Address },
    #[error("Another station is writing tag {0} too. Agree which one writes it.")]
    OtherWriter(TagId),
    #[error("Cancelled.")]
    Cancelled,
}

impl ReaderError {
    /// Whether no other tag would fare better.
    pub fn is_reader_lost(&self) -> bool {
        matches!(self, Self::Unplugged(_) | Self::Silent)
    }

    /// For a line that was open, and has failed with `cause`.
    pub(super) fn unplugged(cause: impl Into<SharedError>) -> Self {
        Self::Unplugged(Some(cause.into()))
    }
}
