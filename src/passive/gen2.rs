//! The parts of a Gen2 tag's memory around its identifier: banks, the PC word, the CRC and the TID.

use std::fmt;
use std::str::FromStr;

use crc::{CRC_16_GENIBUS, Crc};
use strum::VariantArray;

use crate::hex;

/// Memory is addressed in words of this many bytes.
pub const WORD: usize = 2;
/// In the reserved bank, after the kill password.
pub const ACCESS_PASSWORD_WORD: usize = 2;
/// In bytes: the kill password and the access password.
pub const RESERVED_LEN: usize = 4 * WORD;
/// In the EPC bank, after the CRC.
pub const PC_WORD: usize = 1;
pub const EPC_WORD: usize = 2;

/// The four memories of a Gen2 tag, by the numbers that commands use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum Bank {
    Reserved = 0,
    Epc = 1,
    Tid = 2,
    User = 3,
}

impl Bank {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Reserved => "Reserved",
            Self::Epc => "EPC",
            Self::Tid => "TID",
            Self::User => "User",
        }
    }
}

/// The CRC that a tag keeps over its PC word and its identifier.
pub fn crc(bytes: &[u8]) -> u16 {
    const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_GENIBUS);
    CRC.checksum(bytes)
}

/// The protocol control word, which stands before a tag's identifier and gives its length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pc(pub u16);

impl Pc {
    const LENGTH_SHIFT: u16 = 11;
    /// The user memory and XPC indicators, which a tag may work out for itself.
    const INDICATORS: u16 = 0x0600;
    const ISO_TOGGLE: u16 = 0x0100;
    pub const MAX_EPC_LEN: usize = 31 * WORD;

    /// From the first two of `bytes`.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        bytes
            .first_chunk()
            .copied()
            .map(u16::from_be_bytes)
            .map(Self)
    }

    /// That of a tag which is marked as ISO's.
    pub const fn of_iso(epc_len: usize, afi: u8) -> Self {
        Self(Self::ISO_TOGGLE | afi as u16).with_epc_len(epc_len)
    }

    /// In bytes.
    pub const fn epc_len(self) -> usize {
        (self.0 >> Self::LENGTH_SHIFT) as usize * WORD
    }

    /// With all other bits kept. `len` is whole words, up to [`Self::MAX_EPC_LEN`].
    pub const fn with_epc_len(self, len: usize) -> Self {
        Self(self.0 & ((1 << Self::LENGTH_SHIFT) - 1) | ((len / WORD) as u16) << Self::LENGTH_SHIFT)
    }

    /// For a new EPC of `len` bytes. The ISO toggle and the attribute bits, such as that for
    /// hazardous goods, were about the old one.
    pub const fn for_new_epc(self, len: usize) -> Self {
        Self(self.0 & Self::INDICATORS).with_epc_len(len)
    }

    /// The application family, if the tag is marked as following ISO and not GS1.
    pub const fn afi(self) -> Option<u8> {
        if self.0 & Self::ISO_TOGGLE == 0 {
            None
        } else {
            Some(self.0.to_be_bytes()[1])
        }
    }

    pub const fn has_user_memory(self) -> bool {
        self.0 & 0x0400 != 0
    }

    /// Whether the tag sends an XPC word between this one and its EPC.
    pub const fn has_xpc(self) -> bool {
        self.0 & 0x0200 != 0
    }

    pub const fn agrees_with(self, other: Self) -> bool {
        (self.0 ^ other.0) & !Self::INDICATORS == 0
    }
}

/// The chip's own number, which cannot be changed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tid(pub Vec<u8>);

const MAKERS: [(u16, &str); 10] = [
    (0x001, "Impinj"),
    (0x002, "Texas Instruments"),
    (0x003, "Alien"),
    (0x006, "NXP"),
    (0x007, "ST"),
    (0x00B, "EM Microelectronic"),
    (0x00F, "Quanray"),
    (0x010, "Fujitsu"),
    (0x01D, "Kiloway"),
    (0x027, "Fudan"),
];

/// Maker, first and last model number, and name.
#[rustfmt::skip]
const CHIPS: [(u16, u16, u16, &str); 37] = [
    (1, 0x100, 0x100, "Monza 4D"), (1, 0x105, 0x105, "Monza 4QT"), (1, 0x10C, 0x10C, "Monza 4E"),
    (1, 0x114, 0x114, "Monza 4i"), (1, 0x130, 0x130, "Monza 5"), (1, 0x140, 0x140, "Monza X-2K"),
    (1, 0x150, 0x150, "Monza X-8K"), (1, 0x160, 0x160, "Monza R6"), (1, 0x170, 0x170, "Monza R6-P"),
    (1, 0x171, 0x171, "Monza R6-A/B"), (1, 0x190, 0x190, "M750"), (1, 0x191, 0x191, "M730"),
    (3, 0x411, 0x411, "Higgs 2"), (3, 0x412, 0x412, "Higgs 3"), (3, 0x414, 0x414, "Higgs 4"),
    (3, 0x811, 0x811, "Higgs EC"), (3, 0x813, 0x813, "Higgs 10"), (3, 0x821, 0x821, "Higgs 9"),
    (6, 0x003, 0x003, "G2XM"), (6, 0x004, 0x004, "G2XL"), (6, 0x806, 0x807, "G2iL"),
    (6, 0x80A, 0x80B, "G2iM"), (6, 0x810, 0x810, "UCODE 7"), (6, 0x890, 0x890, "UCODE 7"),
    (6, 0x811, 0x811, "UCODE 7m"), (6, 0x891, 0x891, "UCODE 7m"), (6, 0x812, 0x812, "UCODE 7xm"),
    (6, 0xD12, 0xD12, "UCODE 7xm"), (6, 0xD92, 0xD92, "UCODE 7xm+"), (6, 0x894, 0x894, "UCODE 8"),
    (6, 0x994, 0x994, "UCODE 8m"), (6, 0x995, 0x995, "UCODE 9"), (6, 0xF92, 0xF92, "UCODE DNA"),
    (0xB, 0x040, 0x04F, "EM4325"), (0xB, 0x080, 0x08F, "EM4124"), (0xB, 0x0A0, 0x0A7, "EM4423"),
    (0xB, 0x110, 0x11F, "EM4425"),
];

impl Tid {
    /// The class, the maker and the model.
    pub const MODEL_LEN: usize = 2 * WORD;
    /// Most have 96 bits.
    pub const USUAL_LEN: usize = 6 * WORD;

    /// The TID that a bank starts with, or its length if that is more than `start` has.
    pub fn starting(mut start: Vec<u8>) -> Result<Self, usize> {
        match Self::extended_len(&start) {
            Some(len) if len > start.len() => return Err(len),
            Some(len) => start.truncate(len),
            None => {}
        }
        Ok(Self(start))
    }

    /// How many bytes an extended TID has up to the end of its serial number, going by its first
    /// three words.
    pub fn extended_len(start: &[u8]) -> Option<usize> {
        let [0xE2, 0x80..=0xFF, _, _, header, ..] = *start else {
            return None;
        };
        Some(match usize::from(header >> 5) {
            0 => Self::MODEL_LEN,
            step => (5 + step) * WORD,
        })
    }

    /// Without a serial number, all tags of one model have the same TID.
    pub fn is_unique(&self) -> bool {
        self.0.iter().skip(Self::MODEL_LEN).any(|&byte| byte != 0)
    }

    /// Their numbers, if it is of the class that has them.
    pub fn maker_and_model(&self) -> Option<(u16, u16)> {
        let [0xE2, a, b, c, ..] = self.0[..] else {
            return None;
        };
        // Three flags come before the maker's nine bits.
        let maker = u16::from_be_bytes([a, b]) >> 4 & 0x1FF;
        Some((maker, u16::from_be_bytes([b, c]) & 0xFFF))
    }

    pub fn maker_name(&self) -> Option<&'static str> {
        let (maker, _) = self.maker_and_model()?;
        let (_, name) = MAKERS.iter().find(|(number, _)| *number == maker)?;
        Some(name)
    }

    pub fn model_name(&self) -> Option<&'static str> {
        let (maker, model) = self.maker_and_model()?;
        let (.., name) = CHIPS
            .iter()
            .find(|&&(by, first, last, _)| by == maker && (first..=last).contains(&model))?;
        Some(name)
    }

    /// Whether the chip is known to have no access password.
    pub fn lacks_password(&self) -> bool {
        const MONZA_R6: (u16, u16) = (1, 0x160);
        const UCODE_9: (u16, u16) = (6, 0x995);
        matches!(self.maker_and_model(), Some(MONZA_R6 | UCODE_9))
    }

    pub fn chip(&self) -> String {
        let Some((maker, model)) = self.maker_and_model() else {
            return "Unknown chip".to_owned();
        };
        let maker = self
            .maker_name()
            .map_or(format!("Maker {maker:03X},"), str::to_owned);
        match self.model_name() {
            Some(name) => format!("{maker} {name}"),
            None => format!("{maker} model {model:03X}"),
        }
    }
}

impl fmt::Display for Tid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::joined(&self.0))
    }
}

impl FromStr for Tid {
    type Err = hex::HexError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        hex::bytes(text).map(Self)
    }
}

/// A tag's access password. Zero means none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Password(pub [u8; 4]);

impl Password {
    pub const NONE: Self = Self([0; 4]);
}

/// A panic's message goes to the log.
impl std::fmt::Debug for Password {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Password(hidden)")
    }
}

impl FromStr for Password {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let bytes = hex::bytes(text)
            .ok()
            .and_then(|bytes| bytes.try_into().ok());
        bytes
            .map(Self)
            .filter(|password| *password != Self::NONE)
            .ok_or("an access password is 8 hex digits, not all zero")
    }
}
