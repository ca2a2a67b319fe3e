//! Talking to tags through a reader.
//!
//! From the bottom: a [`line::Line`] carries bytes, and a [`channel::Channel`] cuts frames from
//! them as the driver says. For active tags, a driver such as [`tagwright`] turns frames into the
//! few operations of [`ActiveReader`], and [`transfer::Transfer`] moves whole shipments with
//! those. Passive tags have [`uhf`].

pub mod channel;
pub mod deframer;

mod error;
pub mod frame;
pub mod identec;
pub mod line;
pub mod ports;
mod tag;
pub mod tagwright;
pub mod transfer;
pub mod uhf;

pub use error::ReaderError;
pub use tag::{RefusalCode, Tag, TagId, TagMemory};

use crate::jdtav::Address;
use channel::Channel;
use deframer::Framing;

/// What whoever writes a tag with a make of reader must know.
#[derive(Clone, Copy, Debug)]
pub struct Caveat {
    pub whole: &'static str,
    /// For a result in the window, which shows the whole beside it.
    pub gist: &'static str,
}

/// What the driver of an active-tag reader says about itself.
pub struct ActiveProtocol {
    /// Its spelling in settings and scripts, which must never change.
    pub key: &'static str,
    /// The make, as people know it.
    pub name: &'static str,
    /// The speed at which the reader leaves the factory.
    pub usual_baud: u32,
    /// Looking for tags wakes all in range, which costs their batteries.
    pub wakes_tags: bool,
    pub caveat: Option<Caveat>,
    pub framing: Framing,
    /// Makes the reader at the other end of the channel ready.
    pub connect: fn(Channel) -> Result<Box<dyn ActiveReader>, ReaderError>,
}

/// What the program needs of an active-tag reader.
pub trait ActiveReader: Send {
    /// The tags in range, in the order of their IDs. Once the tag `sought` has answered, others may
    /// be left out.
    fn tags(&mut self, sought: Option<TagId>) -> Result<Vec<Tag>, ReaderError>;

    /// Fills `bytes`, which is no longer than [`Self::max_read_len`].
    fn read(&mut self, tag: TagId, at: Address, bytes: &mut [u8]) -> Result<(), ReaderError>;

    /// Writes all of `bytes` or none. They are no longer than [`Self::max_write_len`].
    fn write(&mut self, tag: TagId, at: Address, bytes: &[u8]) -> Result<(), ReaderError>;

    fn beep(&mut self, tag: TagId, on: bool) -> Result<(), ReaderError>;

    /// For when the work is done. The next request to a tag wakes it again.
    fn let_tags_sleep(&mut self) -> Result<(), ReaderError> {
        Ok(())
    }

    fn max_read_len(&self) -> usize;

    /// At least 18, since the summary's first line must change in one step.
    fn max_write_len(&self) -> usize;
}
