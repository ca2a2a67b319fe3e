//! Talking to tags through a reader.
//!
//! From the bottom: a [`line::Line`] carries bytes, and a [`channel::Channel`] cuts frames from them. For active tags,
//! [`driver::Driver`] turns [`packet`]s into the four operations of [`ActiveReader`], and [`transfer::Transfer`] moves
//! whole shipments with those. Passive tags have [`uhf`].

pub mod channel;
pub mod deframer;
pub mod driver;
mod error;
pub mod line;
pub mod packet;
pub mod ports;
mod tag;
pub mod transfer;
pub mod uhf;

pub use error::ReaderError;
pub use tag::{Tag, TagId};

use crate::jdtav::Address;

/// What the program needs of an active-tag reader. A driver for another make implements this and nothing else.
pub trait ActiveReader: Send {
    /// The tags in range, in the order of their IDs. The search may end once the tag `sought` has answered.
    fn tags(&mut self, sought: Option<TagId>) -> Result<Vec<Tag>, ReaderError>;

    /// Fills `bytes`, which is no longer than [`Self::longest_read`].
    fn read(&mut self, tag: TagId, at: Address, bytes: &mut [u8]) -> Result<(), ReaderError>;

    /// Writes all of `bytes` or none. They are no longer than [`Self::longest_write`].
    fn write(&mut self, tag: TagId, at: Address, bytes: &[u8]) -> Result<(), ReaderError>;

    fn beep(&mut self, tag: TagId, on: bool) -> Result<(), ReaderError>;

    fn longest_read(&self) -> usize;

    /// At least 18, since the summary's first line must change in one step.
    fn longest_write(&self) -> usize;
}
