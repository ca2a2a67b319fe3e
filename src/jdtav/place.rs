//! Pointing at a part of a shipment.

use super::layout::memory::Address;
use super::layout::record::RecordField;
use super::layout::summary::SummaryField;
use super::shipment::Shipment;

/// A field of a shipment, one of its lists, or a byte of a tag. Indexes count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// The tag's name.
    TagName,
    /// A field of the summary.
    Summary(SummaryField),
    /// A field of the record at this index.
    Record(usize, RecordField),
    /// The records as a whole.
    Records,
    /// The TCMD record at this index.
    Tcmd(usize),
    /// The TCMD records as a whole.
    TcmdRecords,
    /// A byte that belongs to no field of the shipment.
    Memory(Address),
}

impl Place {
    /// The place as a path into the shipment's file, such as `records[3].nsn`.
    pub fn path(self, shipment: &Shipment) -> String {
        let key = shipment.field(self).map_or("", |field| field.key);
        match self {
            Self::TagName => key.to_owned(),
            Self::Summary(_) => format!("summary.{key}"),
            Self::Record(index, _) => format!("records[{index}].{key}"),
            Self::Records => "records".to_owned(),
            Self::Tcmd(index) => format!("tcmd[{index}]"),
            Self::TcmdRecords => "tcmd".to_owned(),
            Self::Memory(Address::Extended(address)) => format!("extended[{address}]"),
            Self::Memory(Address::Standard(address)) => format!("standard[{address}]"),
        }
    }

    /// The index of its record or TCMD record.
    pub(crate) const fn index(self) -> Option<usize> {
        match self {
            Self::Record(index, _) | Self::Tcmd(index) => Some(index),
            _ => None,
        }
    }

    /// The same place in the first row, which stands for its whole column.
    pub(crate) const fn column(self) -> Self {
        match self {
            Self::Record(_, field) => Self::Record(0, field),
            Self::Tcmd(_) => Self::Tcmd(0),
            other => other,
        }
    }
}
