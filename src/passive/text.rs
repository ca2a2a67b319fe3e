//! Reading an identifier from text, in whichever notation.

use super::barcode::Elements;
use super::bits::{self, AfterPc};
use super::epc::Epc;
use super::error::EpcError;
use super::identity::Identity;
use super::notation::{Expecting, Notation};
use super::prefix_index::PrefixIndex;
use super::uri::{self, Supplement};
use super::{gs1, row};

/// No way of writing an identifier is longer, in bytes.
pub const MAX_TEXT_LEN: usize = 1024;

pub fn check_length(text: &str) -> Result<(), EpcError> {
    if text.trim().len() > MAX_TEXT_LEN {
        return Err(EpcError::new(format!(
            "It is longer than {MAX_TEXT_LEN} characters. Put each identifier on its own line."
        )));
    }
    Ok(())
}

impl Identity {
    /// Reads an identifier in any [`Notation`], with nothing else beside it.
    pub fn parse(
        text: &str,
        supplement: Supplement,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        check_length(text)?;
        let notation = Notation::of(text, supplement.expecting());
        if let Notation::Bits(text) = notation
            && row::identifier(text)? != text
            && bits::from_text(text).is_ok()
        {
            return Err(row::several_columns());
        }
        Self::read(notation, supplement, index)
    }

    /// Reads the identifier in a row that may have other columns too.
    pub fn in_row(
        text: &str,
        supplement: Supplement,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let text = text.trim().trim_matches('"');
        match Notation::of(text, supplement.expecting()) {
            // A bar code's values may hold what would otherwise end a column.
            Notation::Bracketed(_)
            | Notation::Scanned(_)
            | Notation::Link(_)
            | Notation::BareSscc(_) => Self::parse(text, supplement, index),
            _ => Self::in_column(text, |cell| Self::parse(cell, supplement, index)),
        }
    }

    /// As [`Self::in_row`], where digits are bits even if they could be a bar code's.
    pub fn in_row_of_bits(text: &str, index: &PrefixIndex) -> Result<Self, EpcError> {
        Self::in_column(text, |cell| match Notation::of(cell, Expecting::Bits) {
            uri @ (Notation::RawUri(_) | Notation::TagUri(_)) => {
                Self::read(uri, Supplement::default(), index)
            }
            _ => Self::from_bits(cell, index),
        })
    }

    fn in_column(
        text: &str,
        read: impl FnOnce(&str) -> Result<Self, EpcError>,
    ) -> Result<Self, EpcError> {
        if text.is_empty() {
            return Err(EpcError::new(
                "It is empty. Give an identifier, or leave it out.",
            ));
        }
        let cell = row::identifier(text)?;
        let mut identity = read(cell)?;
        if cell != text {
            identity.notes.push(row::OTHER_COLUMNS.to_owned());
        }
        Ok(identity)
    }

    pub fn read(
        notation: Notation<'_>,
        supplement: Supplement,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let of_elements = |elements| Epc::from_elements(&elements, supplement, index);
        let epc = match notation {
            Notation::Bits(text) => return Self::from_bits(text, index),
            Notation::RawUri(rest) => {
                return uri::from_raw(rest).map(|(bytes, afi)| Self::with_afi(&bytes, afi, index));
            }
            Notation::TagUri(text) => Epc::from_tag_uri(text, index),
            Notation::PureUri(rest) => Epc::from_pure_uri(rest, supplement, index),
            Notation::Bracketed(text) => of_elements(Elements::from_bracketed(text)?),
            Notation::Scanned(text) => of_elements(Elements::from_scanned(text)?),
            Notation::Link(text) => of_elements(Elements::from_link(text)?),
            Notation::BareSscc(text) => of_elements(Elements::from_scanned(&format!(
                "00{}",
                gs1::bare_sscc(text).unwrap_or_default()
            ))?),
        };
        epc.map(Self::from)
    }

    /// Reads hex or binary, with or without a PC word in front.
    fn from_bits(text: &str, index: &PrefixIndex) -> Result<Self, EpcError> {
        let bytes = bits::from_text(text)?;
        let Some(AfterPc { pc, identifier, .. }) = bits::after_pc(&bytes) else {
            return Self::of(&bytes, index).with_valid_length();
        };
        let mut identity = Self::with_afi(identifier, pc.afi(), index).with_valid_length()?;
        identity.notes.insert(
            0,
            format!("The PC word {:04X} in front was taken off.", pc.0),
        );
        Ok(identity)
    }
}
