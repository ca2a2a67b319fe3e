//! Identifiers that differ only in their serial number.

use super::epc::{Epc, Fields};
use super::error::EpcError;
use super::prefix_index::PrefixIndex;
use super::scheme::{Part, Scheme, SchemeKind};

/// Identifiers that are alike in all but their serial number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    pub scheme: &'static Scheme,
    pub filter: u8,
    /// The CAGE code, DoDAAC or company prefix.
    pub owner: String,
    /// An SGTIN's item reference, a GRAI's asset type or an SSCC's extension digit.
    pub class: String,
}

impl Series {
    /// The digits of an SSCC that follow its extension digit and its prefix.
    fn sscc_digits(&self) -> usize {
        16_usize.saturating_sub(self.owner.len())
    }

    pub fn with_serial(&self, serial: &str, index: &PrefixIndex) -> Result<Epc, EpcError> {
        let reference = match self.scheme.kind {
            SchemeKind::Sscc if self.class.len() != 1 => {
                return Err(EpcError::at(
                    Part::Reference,
                    "The extension digit is one digit, 0 to 9.",
                ));
            }
            SchemeKind::Sscc if serial.is_empty() => {
                return Err(EpcError::at(Part::Serial, "Serial number is missing."));
            }
            SchemeKind::Sscc => format!("{}{serial:0>1$}", self.class, self.sscc_digits()),
            SchemeKind::Giai => serial.to_owned(),
            _ => self.class.clone(),
        };
        let fields = Fields {
            filter: &self.filter.to_string(),
            owner: &self.owner,
            reference: &reference,
            serial,
        };
        Epc::from_fields(self.scheme, fields, index)
    }

    /// Also checks everything but the serial number.
    pub fn largest_serial(&self, index: &PrefixIndex) -> Result<u64, EpcError> {
        let first = self.with_serial("0", index)?;
        Ok(match self.scheme.kind {
            SchemeKind::Sscc => (10_u64.pow(self.sscc_digits() as u32) - 1)
                .min(first.largest(Part::Reference) - first.get(Part::Reference)),
            SchemeKind::Giai => first.largest(Part::Reference),
            _ => first.largest(Part::Serial),
        })
    }
}

impl Epc {
    /// Its series, and its serial number in that.
    pub(crate) fn in_series(&self) -> (Series, String) {
        let reference = self.reference();
        let (class, serial) = match self.scheme.kind {
            SchemeKind::Dod => (String::new(), self.get(Part::Serial).to_string()),
            SchemeKind::Sgtin | SchemeKind::Grai => (reference, self.get(Part::Serial).to_string()),
            SchemeKind::Sscc => (reference[..1].to_owned(), reference[1..].to_owned()),
            SchemeKind::Giai => (String::new(), reference),
        };
        let series = Series {
            scheme: self.scheme,
            filter: self.get(Part::Filter) as u8,
            owner: self.owner(),
            class,
        };
        (series, serial)
    }
}
