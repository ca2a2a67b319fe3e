//! Readers of passive Gen2 tags: one small trait, and a driver for each make.

pub mod chafon;
mod error;
mod exchange;
pub mod llrp;
mod lock;
pub mod m100;
pub mod memory;
pub mod mercury;
mod protocol;
mod region;
mod secrecy;
pub mod survey;

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

pub use error::{TagFault, UhfError, unless_refused};
pub use lock::Lock;
pub use protocol::{Attachment, UhfProtocol};
pub use region::Region;
pub use secrecy::Secrecy;

use crate::passive::gen2::{Bank, Password, Pc, Tid, WORD};

/// The result of asking a passive-tag reader for something.
pub type UhfResult<T> = Result<T, UhfError>;

/// No read or write moves more words than this, which every reader can.
pub const MAX_WORDS: usize = 32;

/// What the program needs of a passive-tag reader. There is no kill, on purpose.
pub trait Gen2Reader: Send {
    /// What the reader said of itself on connecting.
    fn model(&self) -> &ReaderModel;

    /// The name of the region that the reader is set to, if it is set to one.
    fn region(&mut self) -> UhfResult<Option<String>>;

    fn set_region(&mut self, region: Region) -> UhfResult<()>;

    /// In dBm: the power that the reader is set to, if it can tell.
    fn power(&mut self) -> UhfResult<Option<u8>>;

    fn set_power(&mut self, dbm: u8) -> UhfResult<()>;

    /// The tags in the field. Most readers report those that share an EPC as one.
    fn inventory(&mut self) -> UhfResult<Vec<Sighting>>;

    /// The same on all its antennas, for counting a load.
    fn sweep(&mut self) -> UhfResult<Vec<Sighting>> {
        self.inventory()
    }

    /// TIDs in the field, from a reader that can ask for more than the one that is `known`.
    fn more_tids(&mut self, known: &Tid) -> UhfResult<Vec<Tid>>;

    /// Tries once. [`memory`] repeats what the tag has missed.
    fn read(&mut self, access: &Access, bank: Bank, word: u8, words: u8) -> UhfResult<Vec<u8>>;

    /// Tries once. Only reading the tag can tell what a failure, or even a success, has left on it.
    fn write(&mut self, access: &Access, bank: Bank, word: u8, bytes: &[u8]) -> UhfResult<()>;

    fn lock(&mut self, access: &Access, lock: Lock) -> UhfResult<()>;
}

/// What a connected passive-tag reader is, and what it can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReaderModel {
    pub name: String,
    /// In dBm.
    pub powers: RangeInclusive<u8>,
    pub sets_region: bool,
    pub selects_by_tid: bool,
    /// In bytes: the longest EPC by which it can find a tag again.
    pub max_epc_len: usize,
}

/// Which tag an operation is for. No operation goes to whichever tag answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Select {
    Epc(Vec<u8>),
    Tid(Tid),
}

impl Select {
    /// The bank, the bit address and the bytes of a Gen2 select, cut to what a one-byte bit count
    /// can hold.
    fn mask(&self) -> (Bank, u8, &[u8]) {
        let (bank, bit, bytes) = match self {
            Self::Epc(epc) => (Bank::Epc, 0x20, epc),
            Self::Tid(tid) => (Bank::Tid, 0, &tid.0),
        };
        (
            bank,
            bit,
            &bytes[..bytes.len().min(usize::from(u8::MAX) / 8)],
        )
    }
}

/// Which passive tag an operation is for, and the password to open it with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    pub select: Select,
    pub password: Password,
}

impl From<Select> for Access {
    fn from(select: Select) -> Self {
        Self {
            select,
            password: Password::NONE,
        }
    }
}

/// How strongly a reader has heard a tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    Dbm(i8),
    /// In a unit that the maker does not state. More is stronger.
    Level(u8),
}

impl std::fmt::Display for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Dbm(dbm) => write!(f, "{dbm} dBm"),
            Self::Level(level) => write!(f, "level {level}"),
        }
    }
}

/// A tag that answered an inventory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sighting {
    pub epc: Vec<u8>,
    /// From a reader that reads it on the way.
    pub tid: Option<Tid>,
    pub signal: Option<Signal>,
}

impl Sighting {
    /// From what a tag sends: the PC word, any XPC words, the EPC and the CRC.
    fn from_air(bytes: &[u8], signal: Option<Signal>) -> Option<Self> {
        const SECOND_XPC_FOLLOWS: usize = 0x8000;
        let mut rest = Cursor(bytes);
        let pc = Pc::of(rest.bytes(WORD)?)?;
        if pc.has_xpc() && rest.number(WORD)? & SECOND_XPC_FOLLOWS != 0 {
            rest.bytes(WORD)?;
        }
        let (epc, _crc) = rest.0.split_last_chunk::<WORD>()?;
        Some(Self {
            epc: epc.to_vec(),
            tid: None,
            signal,
        })
    }
}

/// The data of a frame that has not been parsed yet. Each method takes from its front.
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.bytes(N)?.try_into().ok()
    }

    pub fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    /// A big-endian number of `count` bytes.
    pub fn number(&mut self, count: usize) -> Option<usize> {
        Some(
            self.bytes(count)?
                .iter()
                .fold(0, |number, &byte| number << 8 | usize::from(byte)),
        )
    }
}
