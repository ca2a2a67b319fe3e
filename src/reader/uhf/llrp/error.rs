//! What can go wrong with a network reader, and what to do about it.

use super::message::MAX_MESSAGE_LEN;
use crate::prose::grouped;
use crate::reader::uhf::UhfError;
use crate::shared_error::SharedError;

/// Why an LLRP reader did not do as it was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LlrpError {
    #[error(
        "What answers at that address is silent, or is no LLRP reader. Check the address and the \
         port, usually 5084, and that LLRP is switched on in the reader."
    )]
    NoGreeting,
    #[error(
        "Another program is connected to the reader, and it takes only one. Close that program, \
         on whichever computer it runs, and connect again."
    )]
    Taken,
    #[error(
        "The reader has closed the connection: it was unplugged or restarted, or another program \
         has taken it. Check it, and connect again."
    )]
    Closed(#[source] Option<SharedError>),
    #[error(
        "The reader has gone silent and does not answer. Check its power and its network cable, \
         and connect again."
    )]
    WentSilent,
    #[error(
        "The reader announces a message of {} bytes, and the length must be from 10 to {}. Check \
         that it is an LLRP reader, and restart it.",
        grouped(*.0),
        grouped(MAX_MESSAGE_LEN)
    )]
    BadLength(usize),
    #[error(
        "The reader does not delete its waiting reads and writes, which could reach any tag. Keep \
         tags away from it, and restart it."
    )]
    KeepsAccessSpecs,
    #[error("{0} A write for this tag may still be waiting on it, until you connect again.")]
    WriteLeft(#[source] Box<UhfError>),
    #[error("The reader reports a fault ({0}). Check it, or restart it.")]
    Exception(String),
    #[error(
        "The reader refused to {what} (status {status}{}{words}). Connect it again.",
        if words.is_empty() { "" } else { ": " }
    )]
    Refused {
        what: &'static str,
        status: u16,
        /// The reader's own.
        words: String,
    },
}
