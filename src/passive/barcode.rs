//! The three ways in which a GS1 bar code's data reaches a program, each read into application
//! identifiers.

use percent_encoding::percent_decode_str;

use super::error::EpcError;
use super::scheme::SchemeKind;
use super::{row, uri};
use crate::ascii::is_digits;
use crate::prose::quoted;

/// The application identifiers of the keys that a tag can hold. Of several in one bar code, the
/// earlier is taken.
pub const KEYS: [(&str, SchemeKind); 4] = [
    ("01", SchemeKind::Sgtin),
    ("00", SchemeKind::Sscc),
    ("8003", SchemeKind::Grai),
    ("8004", SchemeKind::Giai),
];
/// The application identifier of an SGTIN's serial number.
pub const SERIAL: &str = "21";
/// It ends a value whose length is not fixed.
const GROUP_SEPARATOR: &str = "\u{1d}";
/// What scanners and logs put in its place.
const STAND_INS: [&str; 5] = ["<GS>", "{GS}", "[GS]", "^]", "\u{241d}"];

/// What a GS1 bar code says: application identifiers, each with its value.
#[derive(Debug, Default)]
pub struct Elements(Vec<(String, String)>);

impl Elements {
    pub fn get(&self, identifier: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(other, _)| other == identifier)
            .map(|(_, value)| value.as_str())
    }

    fn push(&mut self, identifier: &str, value: &str) -> Result<(), EpcError> {
        if self.get(identifier).is_some() {
            return Err(EpcError::new(format!(
                "It has ({identifier}) twice. Put each identifier on its own line."
            )));
        }
        self.0.push((identifier.to_owned(), value.to_owned()));
        Ok(())
    }

    /// As it is printed under the bars: `(01)09520001000553(21)8001`.
    pub fn from_bracketed(text: &str) -> Result<Self, EpcError> {
        if text
            .split('\t')
            .skip(1)
            .any(|column| !column.trim_start().starts_with('('))
        {
            return Err(row::several_columns());
        }
        let text: String = text.split_whitespace().collect();
        let mut elements = Self::default();
        for piece in text.split('(').skip(1) {
            let unclosed = || {
                EpcError::new(format!(
                    "The bracket before {} is not closed.",
                    quoted(piece)
                ))
            };
            let (identifier, value) = piece.split_once(')').ok_or_else(unclosed)?;
            elements.push(identifier, value)?;
        }
        Ok(elements)
    }

    /// As a scanner sends it: `0109520001000553218001`.
    pub fn from_scanned(text: &str) -> Result<Self, EpcError> {
        let text = STAND_INS.iter().fold(text.to_owned(), |text, other| {
            text.replace(other, GROUP_SEPARATOR)
        });
        let mut elements = Self::default();
        for mut rest in text.split(GROUP_SEPARATOR).map(str::trim) {
            while !rest.is_empty() {
                let malformed = || {
                    let at = quoted(rest);
                    EpcError::new(format!(
                        "The bar code cannot be read from {at} on. Scan the bar code again."
                    ))
                };
                let (identifier, value, after) = first_element(rest).ok_or_else(malformed)?;
                if needed().any(|other| other == identifier) {
                    elements.push(identifier, value)?;
                }
                rest = after.trim_start();
            }
        }
        Ok(elements)
    }

    /// Reads a GS1 Digital Link, on any host: `https://example.com/01/09520001000553/21/8001`.
    /// Nothing is fetched.
    pub fn from_link(link: &str) -> Result<Self, EpcError> {
        let link = link.split('#').next().unwrap_or(link);
        let (address, query) = link.split_once('?').unwrap_or((link, ""));
        let segments: Vec<&str> = address.trim_end_matches('/').split('/').skip(3).collect();
        // A site may put a path of its own first, so the pairs are read from the end.
        let pairs: Vec<_> = segments
            .rchunks_exact(2)
            .map(|pair| (identifier_named(pair[0]), pair[1]))
            .collect();
        let key = pairs
            .iter()
            .position(|(identifier, _)| KEYS.iter().any(|(key, _)| key == identifier))
            .ok_or_else(|| {
                EpcError::new(
                    "Its path has none of /01/, /00/, /8003/ and /8004/. Give a GS1 Digital Link \
                     that is not compressed.",
                )
            })?;
        let in_query = query
            .split(['&', ';'])
            .filter_map(|pair| pair.split_once('='));
        let serial = in_query.filter(|(identifier, _)| *identifier == SERIAL);

        let mut elements = Self::default();
        for (identifier, value) in pairs[..=key].iter().copied().chain(serial) {
            elements.push(identifier, &percent_decode_str(value).decode_utf8_lossy())?;
        }
        Ok(elements)
    }
}

fn needed() -> impl Iterator<Item = &'static str> {
    KEYS.into_iter()
        .map(|(identifier, _)| identifier)
        .chain([SERIAL])
}

pub fn is_link(text: &str) -> bool {
    ["https://", "http://"]
        .iter()
        .any(|start| uri::strip(text, start).is_some())
}

/// Whether `text` has a separator that only a bar code has.
pub fn has_separator(text: &str) -> bool {
    text.contains(GROUP_SEPARATOR) || STAND_INS.iter().any(|other| text.contains(other))
}

/// What follows the mark by which a scanner names the kind of bar code, such as `]C1`.
pub fn after_symbology(text: &str) -> Option<&str> {
    text.strip_prefix(']')?.get(2..)
}

/// The first Digital Links could give names in place of numbers.
fn identifier_named(name: &str) -> &str {
    const NAMES: [(&str, &str); 5] = [
        ("sscc", "00"),
        ("gtin", "01"),
        ("grai", "8003"),
        ("giai", "8004"),
        ("ser", "21"),
    ];
    NAMES
        .iter()
        .find(|(other, _)| other.eq_ignore_ascii_case(name))
        .map_or(name, |(_, identifier)| identifier)
}

/// The identifier, the value and what follows. An identifier that is not needed is given by its
/// first two digits.
fn first_element(text: &str) -> Option<(&str, &str, &str)> {
    let start = text.get(..2).filter(|start| is_digits(start))?;
    let identifier = needed()
        .find(|identifier| text.starts_with(identifier))
        .unwrap_or(start);
    let rest = text[identifier.len()..].trim_start();
    let (value, after) = match fixed_len(start) {
        Some(len) => rest
            .split_at_checked(len)
            .filter(|(value, _)| is_digits(value))?,
        None => (rest, ""),
    };
    (!value.is_empty()).then_some((identifier, value, after))
}

/// How many digits follow an element's first two, where GS1's General Specifications fix that for
/// all time.
fn fixed_len(start: &str) -> Option<usize> {
    match start.parse::<u8>().ok()? {
        0 => Some(18),
        1..=3 | 41 => Some(14),
        4 => Some(16),
        11..=19 => Some(6),
        20 => Some(2),
        31..=36 => Some(8),
        _ => None,
    }
}
