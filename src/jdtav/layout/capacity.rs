//! How much any one tag holds, and where.
//!
//! The standard's tags have two memories. An ISO 18000-7 tag has one, of any size, and the standard
//! says nothing of it. There the tag name and the date stand in its last 21 bytes, and the rest of
//! standard memory is left out.

use std::fmt;
use std::ops::Range;

use super::memory::{
    Address, EXTENDED_LEN, NAME, RECORDS, STANDARD, TCMD, TagModel, WRITTEN_AT, record_slot,
    tcmd_slot,
};
use super::record;
use crate::prose::grouped;

/// The part of standard memory that a flat tag keeps.
const NAME_AND_DATE: Range<usize> = NAME.start..WRITTEN_AT.end();
const NAME_AND_DATE_LEN: usize = NAME.len + WRITTEN_AT.len;

/// A tag's memory, as far as the format cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capacity {
    Model(TagModel),
    Flat(FlatSize),
}

/// The bytes of a flat memory that has room for at least one record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FlatSize(usize);

impl FlatSize {
    pub fn new(bytes: usize) -> Option<Self> {
        (bytes >= record_slot(0).end + NAME_AND_DATE_LEN).then_some(Self(bytes))
    }

    pub const fn bytes(self) -> usize {
        self.0
    }

    /// The addresses of the tag name and the date.
    pub const fn name_and_date(self) -> Range<usize> {
        self.0 - NAME_AND_DATE_LEN..self.0
    }
}

impl Default for Capacity {
    fn default() -> Self {
        TagModel::default().into()
    }
}

impl From<TagModel> for Capacity {
    fn from(model: TagModel) -> Self {
        Self::Model(model)
    }
}

impl Capacity {
    pub const fn flat_size(self) -> Option<FlatSize> {
        match self {
            Self::Model(_) => None,
            Self::Flat(size) => Some(size),
        }
    }

    /// How many commodities and data items it holds together.
    pub fn record_limit(self) -> usize {
        match self {
            Self::Model(model) => model.record_limit(),
            Self::Flat(size) => {
                (size.name_and_date().start.min(RECORDS.end()) - RECORDS.start) / record::LEN
            }
        }
    }

    pub const fn tcmd_limit(self) -> usize {
        match self {
            Self::Model(model) => model.tcmd_limit(),
            Self::Flat(FlatSize(EXTENDED_LEN..)) => TagModel::Full128K.tcmd_limit(),
            Self::Flat(_) => 0,
        }
    }

    /// As far as a tag image has room for it.
    pub fn extended_len(self) -> usize {
        match self {
            Self::Model(model) => model.extended_len(),
            Self::Flat(size) => size.bytes().min(EXTENDED_LEN),
        }
    }

    /// What it has of standard memory, as offsets into a tag image.
    pub const fn standard_memory(self) -> Range<usize> {
        match self {
            Self::Model(_) => STANDARD.range(),
            Self::Flat(_) => NAME_AND_DATE,
        }
    }

    /// The record area and the TCMD area, as far as it has them.
    pub fn data_areas(self) -> [Range<usize>; 2] {
        [
            RECORDS.start..record_slot(self.record_limit()).start,
            TCMD.start..tcmd_slot(self.tcmd_limit()).start,
        ]
    }

    /// Where the tag keeps the byte at that offset of a tag image.
    pub fn address(self, image_offset: usize) -> Address {
        match self {
            Self::Flat(size) if NAME_AND_DATE.contains(&image_offset) => {
                Address::Extended(size.name_and_date().start + image_offset - NAME_AND_DATE.start)
            }
            _ => Address::at(image_offset),
        }
    }
}

/// To stand before "tag".
impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Model(model) => model.fmt(f),
            Self::Flat(FlatSize(bytes)) if bytes % 1024 == 0 => write!(f, "{}K", bytes / 1024),
            Self::Flat(FlatSize(bytes)) => write!(f, "{}-byte", grouped(bytes)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_tag_holds_the_records_that_fit_before_its_name_and_date() {
        assert_eq!(FlatSize::new(652), None);
        for (size, records, tcmd, name_at) in [
            (653, 1, 0, 632),
            (1880, 12, 0, 1859),
            (32_768, 309, 0, 32_747),
            (131_071, 1150, 0, 131_050),
            (131_072, 1150, 79, 131_051),
            (262_144, 1150, 79, 262_123),
        ] {
            let capacity = Capacity::Flat(FlatSize::new(size).unwrap());
            assert_eq!(
                (capacity.record_limit(), capacity.tcmd_limit()),
                (records, tcmd)
            );
            assert_eq!(capacity.address(NAME.start), Address::Extended(name_at));
            assert_eq!(
                capacity.address(WRITTEN_AT.end() - 1),
                Address::Extended(size - 1)
            );
        }
    }
}
