//! What can go wrong between the program and a tag, and what to do about it.

use super::TagId;
use super::packet::RefusalCode;
use crate::jdtav::Address;

const HOW_TO_GET_ACCESS: &str = if cfg!(target_os = "linux") {
    "Ask your administrator to add you to the dialout group, then log in again."
} else {
    "Ask your administrator for access to serial ports."
};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReaderError {
    #[error("There is no port {0}. Plug the device in, then choose its port from the list.")]
    NoSuchPort(String),
    #[error(
        "{0} is in use. Close the other program that has it open, or the other Tagwright, and try again."
    )]
    PortInUse(String),
    #[error("You do not have permission to open {0}. {HOW_TO_GET_ACCESS}")]
    PermissionDenied(String),
    #[error(
        "{port} does not work as a serial port ({detail}). Choose another port, or another baud rate."
    )]
    NotSerial { port: String, detail: String },
    #[error("The reader was unplugged or lost power. Check its cable, then connect again.")]
    Unplugged,
    #[error(
        "No reply from any tag. Bring a tag near the reader and check its battery; then check the port and baud rate."
    )]
    NoTags,
    #[error(
        "No reply from tag {0}. Bring it nearer to the reader, check its battery, and try again."
    )]
    NoReply(TagId),
    #[error("Tag {tag} refused: {code}. Try again; if it refuses again, use another tag.")]
    Refused { tag: TagId, code: RefusalCode },
    #[error(
        "Tag {tag} has only {size} bytes of memory, too few for the DoD format. Use a 128K tag or an ST-614."
    )]
    TooSmall { tag: TagId, size: usize },
    #[error(
        "Tag {tag} does not keep what is written at {address}. Its memory or battery is failing; use another tag."
    )]
    DoesNotKeep { tag: TagId, address: Address },
    #[error("Another station is writing tag {0} too. Agree which one writes it.")]
    OtherWriter(TagId),
    #[error("Cancelled.")]
    Cancelled,
}
