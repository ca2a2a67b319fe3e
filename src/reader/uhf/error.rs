//! What can go wrong between the program and a passive tag, and what to do about it.

use super::llrp::LlrpError;
use super::{Region, UhfResult};
use crate::reader::ReaderError;

/// The reader worked, but the tag did not do as it was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum TagFault {
    #[error("The tag does not answer. Lay it on the reader and keep it still, or raise the power.")]
    NoAnswer,
    #[error("The access password is not this tag's. Give the one that it was locked with.")]
    WrongPassword,
    #[error("The tag does not have that much memory. Use a tag with more.")]
    OutsideMemory,
    #[error("The tag is locked. Give its access password, or use another tag.")]
    Locked,
    #[error("The tag gets too little power to write. Lay it nearer, or raise the power.")]
    WeakSignal,
    /// Gen2 lets a chip answer every failure so, and LLRP 1.0.1 reports every failed read so.
    #[error(
        "The tag is locked or faulty, and does not say which. Give its access password, or use \
         another tag."
    )]
    Unspecific,
    #[error("The tag reports a fault. Try again; if it fails again, use another tag.")]
    Other,
}

impl TagFault {
    const CODES: [(u8, Self); 5] = [
        (0x3, Self::OutsideMemory),
        (0x4, Self::Locked),
        (0xB, Self::WeakSignal),
        (0xF, Self::Unspecific),
        (0x0, Self::Unspecific),
    ];

    /// From the code that Gen2 tags send.
    pub fn with_code(code: u8) -> Self {
        Self::CODES
            .into_iter()
            .find(|(other, _)| *other == code)
            .map_or(Self::Other, |(_, fault)| fault)
    }

    pub fn code(self) -> u8 {
        Self::CODES
            .into_iter()
            .find(|(_, other)| *other == self)
            .map_or(0xF, |(code, _)| code)
    }

    /// Whether the radio link may be all that failed, so that the same request can succeed.
    pub fn is_miss(self) -> bool {
        matches!(self, Self::NoAnswer | Self::WeakSignal | Self::Other)
    }

    pub fn may_be_outside_memory(self) -> bool {
        matches!(self, Self::OutsideMemory | Self::Unspecific)
    }

    pub fn may_be_locked(self) -> bool {
        matches!(self, Self::Locked | Self::Unspecific)
    }
}

/// Why a passive-tag reader did not do as it was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum UhfError {
    #[error(transparent)]
    Line(#[from] ReaderError),
    #[error(transparent)]
    Tag(#[from] TagFault),
    #[error(transparent)]
    Llrp(#[from] LlrpError),
    #[error(
        "{0} readers are on the network. Give the reader's address as the port, like \
         tcp://192.168.1.20."
    )]
    NeedsNetwork(&'static str),
    #[error(
        "{0} is not a network address with a port. Write it like tcp://192.168.1.20:4001, or \
         choose the make LLRP, whose port is known."
    )]
    NeedsTcpPort(String),
    #[error("{}", ReaderError::Silent)]
    Silent,
    #[error("The reader's answer makes no sense. Check that its make is right, and connect again.")]
    Garbled,
    #[error(
        "No {makes} reader answers on that port. Check the cable and the power. A reader that \
         types like a keyboard has no serial port, and cannot be used."
    )]
    NotDetected { makes: String },
    #[error(
        "This module (model {0:02X}) frames its messages like ThingMagic's, but is none of the \
         M6e and M7e family."
    )]
    NotThingMagic(u8),
    #[error(
        "The reader has restarted, which a weak USB port can cause. Lower the power, and connect \
         again."
    )]
    Restarted,
    #[error(
        "The reader has no region set, and must not transmit without one. Choose the region that \
         you are in."
    )]
    NeedsRegion,
    #[error(
        "The reader {}, and no program can change that. Set its region in the reader itself, \
         usually on its web page, and then use the reader's own.",
        .0.as_ref().map_or("has no region".to_owned(), |own| format!("is set to {own}"))
    )]
    RegionIsReadersOwn(Option<String>),
    #[error(
        "This {make} reader cannot be set to {}. Choose its own region, or use another reader.",
        region.name()
    )]
    NoSuchRegion { make: &'static str, region: Region },
    #[error("This reader's power goes from {min} to {max} dBm. Choose a value in that range.")]
    NoSuchPower { min: u8, max: u8 },
    #[error("The reader does not take {0} dBm. Choose another power: some take only 20 to 30.")]
    PowerRefused(u8),
    #[error("The reader finds no working antenna. Check the antenna and its cable.")]
    Antenna,
    #[error("The reader is too hot. Let it cool, and lower the power.")]
    TooHot,
    #[error(
        "This reader cannot pick out that tag. Use a Mercury, M100, R200 or Chafon 288 reader."
    )]
    CannotSelect,
    #[error("The reader refused to {what} (status {status:02X}). Connect it again.")]
    Refused { what: &'static str, status: u16 },
}

impl UhfError {
    /// Whether the connection is of no more use.
    pub fn ends_connection(&self) -> bool {
        match self {
            Self::Llrp(LlrpError::Refused { .. } | LlrpError::Exception(_)) => false,
            Self::Line(_) | Self::Llrp(_) | Self::Silent | Self::Restarted => true,
            _ => false,
        }
    }
}

/// Readers differ in what they take, and not every refusal matters.
pub fn unless_refused<T>(result: UhfResult<T>) -> UhfResult<Option<T>> {
    match result {
        Err(UhfError::Refused { .. } | UhfError::Llrp(LlrpError::Refused { .. })) => Ok(None),
        other => other.map(Some),
    }
}
