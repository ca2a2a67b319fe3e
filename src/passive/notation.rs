//! Telling the ways of writing an identifier apart.

use super::barcode::{self, Elements};
use super::{bits, gs1, uri};
use crate::ascii::is_digits;

/// The way in which an identifier is written, with the text that is left to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation<'a> {
    /// Hex or binary.
    Bits(&'a str),
    RawUri(&'a str),
    TagUri(&'a str),
    PureUri(&'a str),
    /// An element string with brackets.
    Bracketed(&'a str),
    /// An element string without.
    Scanned(&'a str),
    Link(&'a str),
    BareSscc(&'a str),
}

/// What to take digits for that are both whole words of hex and an element string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expecting {
    Bits,
    BarCode,
}

impl<'a> Notation<'a> {
    pub fn of(text: &'a str, expecting: Expecting) -> Self {
        let text = text.trim().trim_matches('"');
        let after_symbology = barcode::after_symbology(text);
        let text = after_symbology.unwrap_or(text);
        if let Some(rest) = uri::strip(text, uri::RAW) {
            Self::RawUri(rest)
        } else if let Some(rest) = uri::strip(text, uri::PURE) {
            Self::PureUri(rest)
        } else if uri::strip(text, "urn:").is_some() {
            Self::TagUri(text)
        } else if barcode::is_link(text) {
            Self::Link(text)
        } else if text.starts_with('(') {
            Self::Bracketed(text)
        } else if gs1::bare_sscc(text).is_some() {
            Self::BareSscc(text)
        } else if after_symbology.is_some()
            || barcode::has_separator(text)
            || is_scanned(text, expecting)
        {
            Self::Scanned(text)
        } else {
            Self::Bits(text)
        }
    }

    /// Whether it leaves out the filter value, and perhaps the length of the company prefix.
    pub fn is_partial(self) -> bool {
        !matches!(self, Self::Bits(_) | Self::RawUri(_) | Self::TagUri(_))
    }
}

fn is_scanned(text: &str, expecting: Expecting) -> bool {
    let starts_with_key = barcode::KEYS
        .iter()
        .any(|(identifier, _)| text.starts_with(identifier));
    if !starts_with_key {
        return false;
    }
    let is_hex_words = bits::from_text(text).is_ok_and(|bytes| bytes.len().is_multiple_of(2));
    let is_sound =
        || Elements::from_scanned(text).is_ok_and(|elements| gs1::has_sound_key(&elements));
    match expecting {
        Expecting::Bits => !is_hex_words && is_sound(),
        Expecting::BarCode => !is_hex_words && is_digits(text) || is_sound(),
    }
}
