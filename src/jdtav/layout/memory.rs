//! The two memories of a tag and their sections (Tables 1 and 3).
//!
//! Positions are offsets into a tag image: extended memory first, so that they equal the standard's
//! addresses, and standard memory after it.

use std::fmt;
use std::ops::Range;

use strum::VariantArray;

use super::{Field, Span, Status, record, tcmd};

pub const EXTENDED_LEN: usize = 131_072;
pub const STANDARD_LEN: usize = 109;
pub const IMAGE_LEN: usize = EXTENDED_LEN + STANDARD_LEN;

const MAX_RECORDS: usize = 1150;
const MAX_TCMD: usize = 79;

pub const SUMMARY: Span = Span::new(
    "Summary",
    1,
    254,
    "The text that a handheld shows first. Queries cannot search it.",
);
pub const PRE_HEADER: Span = Span::new(
    "Pre-header",
    256,
    256,
    "Names the record fields, so that a handheld can title its columns.",
);
pub const HEADER: Span = Span::new(
    "Header",
    512,
    16,
    "Tells the tag's search engine where each record field starts.",
);
pub const RECORDS: Span = Span::new(
    "Records",
    528,
    MAX_RECORDS * record::LEN,
    "Room for commodities and data items.",
);
pub const QUERY_RESULTS: Span = Span::new(
    "Query results",
    120_129,
    4602,
    "The tag keeps its search results here. Never written.",
);
pub const TCMD: Span = Span::new(
    "TCMD",
    124_731,
    MAX_TCMD * tcmd::LEN,
    "Room for TCMD records.",
);
pub const STANDARD: Span = Span::new(
    "Standard memory",
    EXTENDED_LEN,
    STANDARD_LEN,
    "The tag's own settings, its name and its date.",
);

/// The sections, in image order. The bytes between them are reserved or unused.
pub const SECTIONS: [Span; 7] = [
    SUMMARY,
    PRE_HEADER,
    HEADER,
    RECORDS,
    QUERY_RESULTS,
    TCMD,
    STANDARD,
];

const fn standard(name: &'static str, first: usize, last: usize, help: &'static str) -> Span {
    Span::new(name, STANDARD.start + first, last - first + 1, help)
}

pub const MAKER_DATA: Span = standard(
    "Tag ID and maker's data",
    0,
    14,
    "Set at the factory; read-only.",
);
pub const FILE_TYPE: Span = standard(
    "File type",
    15,
    17,
    "E0 01 02 marks a tag in the DoD format.",
);
pub const NAME: Span = standard(
    "Tag name",
    19,
    34,
    "A name of your choice, by which readers list the tag. It is not part of the shipment's \
     record.",
);
pub const WRITTEN_AT: Span = standard(
    "Date last written",
    35,
    39,
    "Year, month, day, hour and minute in UTC, two decimal digits to a byte.",
);
pub const END_OF_FILE: Span = standard(
    "End-of-file pointer",
    40,
    42,
    "The address after the last byte in use, high byte first.",
);

/// Table 1. Where its lengths and its addresses disagree, the addresses stand.
pub const STANDARD_PARTS: [Span; 9] = [
    MAKER_DATA,
    FILE_TYPE,
    standard("Reserved", 18, 18, "Never written."),
    NAME,
    WRITTEN_AT,
    END_OF_FILE,
    standard("Reserved", 43, 56, "Never written."),
    standard("Sensor data", 57, 58, "Kept by the tag. Never written."),
    standard(
        "Gate data",
        59,
        108,
        "Kept by gate applications. Never written.",
    ),
];

pub const DOD_FILE_TYPE: [u8; FILE_TYPE.len] = [0xE0, 0x01, 0x02];

/// The tag name as a field of the form.
pub const TAG_NAME: Field = Field::new(
    NAME.start,
    NAME.len,
    Status::Optional,
    "tag_name",
    NAME.name,
)
.free()
.help(NAME.help);

/// The bytes of the record in `slot`, counted from 0.
pub const fn record_slot(slot: usize) -> Range<usize> {
    let start = RECORDS.start + slot * record::LEN;
    start..start + record::LEN
}

/// The bytes of the TCMD record in `slot`, counted from 0.
pub const fn tcmd_slot(slot: usize) -> Range<usize> {
    let start = TCMD.start + slot * tcmd::LEN;
    start..start + tcmd::LEN
}

/// One byte's place on a tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    /// In extended memory, which holds the shipment.
    Extended(usize),
    /// In standard memory, which holds the tag's name, date and settings.
    Standard(usize),
}

impl Address {
    pub(crate) const fn at(image_offset: usize) -> Self {
        match image_offset.checked_sub(STANDARD.start) {
            Some(address) => Self::Standard(address),
            None => Self::Extended(image_offset),
        }
    }

    /// Where this byte lies in a `.tag` file.
    pub const fn image_offset(self) -> usize {
        match self {
            Self::Extended(address) => address,
            Self::Standard(address) => STANDARD.start.saturating_add(address),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Extended(address) => write!(f, "address {address}"),
            Self::Standard(address) => write!(f, "standard memory address {address}"),
        }
    }
}

/// The kinds of tag, which differ in how much they hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, VariantArray)]
#[non_exhaustive]
pub enum TagModel {
    /// A 128K tag: 1,150 records and 79 TCMD records.
    #[default]
    Full128K,
    /// An ST-614: 13 records and no TCMD.
    St614,
}

impl TagModel {
    /// The largest model that fits in `size` bytes of extended memory. The models are declared
    /// largest first.
    pub(crate) fn fitting(size: usize) -> Option<Self> {
        Self::VARIANTS
            .iter()
            .copied()
            .find(|model| model.extended_len() <= size)
    }

    /// How many commodities and data items it holds together.
    pub const fn record_limit(self) -> usize {
        match self {
            Self::Full128K => MAX_RECORDS,
            Self::St614 => 13,
        }
    }

    /// How many TCMD records it holds.
    pub const fn tcmd_limit(self) -> usize {
        match self {
            Self::Full128K => MAX_TCMD,
            Self::St614 => 0,
        }
    }

    pub(crate) const fn extended_len(self) -> usize {
        match self {
            Self::Full128K => EXTENDED_LEN,
            Self::St614 => record_slot(self.record_limit()).start,
        }
    }
}

impl fmt::Display for TagModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Full128K => "128K",
            Self::St614 => "ST-614",
        })
    }
}
