//! An identifier as a tag URI and as a pure identity URI.

use strum::VariantArray;

use super::epc::{Epc, Fields, power_of_ten};
use super::error::EpcError;
use super::gen2::Pc;
use super::notation::Expecting;
use super::prefix_index::PrefixIndex;
use super::scheme::{DOD_96, Part, SCHEMES, Scheme, SchemeKind};
use crate::hex;
use crate::keyed::Keyed;
use crate::prose::quoted;

pub const TAG: &str = "urn:epc:tag:";
pub const PURE: &str = "urn:epc:id:";
pub const RAW: &str = "urn:epc:raw:";

/// What a pure identity or an element string does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Supplement {
    pub filter: Option<u8>,
    pub is_64_bit: bool,
    pub prefix_length: Option<u32>,
}

impl Supplement {
    /// Only a bar code needs the prefix's length.
    pub(super) fn expecting(self) -> Expecting {
        if self.prefix_length.is_some() {
            Expecting::BarCode
        } else {
            Expecting::Bits
        }
    }

    pub(super) fn complete(
        self,
        kind: SchemeKind,
        fields: Fields<'_>,
        index: &PrefixIndex,
    ) -> Result<Epc, EpcError> {
        let missing = || {
            EpcError::at(
                Part::Filter,
                "It does not give the filter value. Give that too, or use a tag URI.",
            )
        };
        let filter = self.filter.ok_or_else(missing)?.to_string();
        let scheme = Scheme::of(kind, if self.is_64_bit { 64 } else { 96 }).unwrap_or(DOD_96);
        let fields = Fields {
            filter: &filter,
            ..fields
        };
        Epc::from_fields(scheme, fields, index)
    }
}

/// What follows `start` in `text`, which may have it in either letter case.
pub fn strip<'a>(text: &'a str, start: &str) -> Option<&'a str> {
    text.split_at_checked(start.len())
        .filter(|(head, _)| head.eq_ignore_ascii_case(start))
        .map(|(_, rest)| rest)
}

/// With `digits`, the number is zero-padded to that many, and must fit in them.
#[inline]
fn push_number(text: &mut String, number: u64, digits: Option<u32>) {
    let mut buffer = itoa::Buffer::new();
    text.push_str(match digits {
        // A leading 1 keeps the zeros, and is then left out.
        Some(digits) => &buffer.format(power_of_ten(digits) + number)[1..],
        None => buffer.format(number),
    });
}

fn identity_fields(kind: SchemeKind, text: &str) -> Result<Fields<'_>, EpcError> {
    let (owner, reference, serial) = match (kind, &text.split('.').collect::<Vec<_>>()[..]) {
        (SchemeKind::Dod, &[code, serial]) => (code, "", serial),
        (SchemeKind::Sgtin | SchemeKind::Grai, &[prefix, reference, serial]) => {
            (prefix, reference, serial)
        }
        (SchemeKind::Sscc | SchemeKind::Giai, &[prefix, reference]) => (prefix, reference, ""),
        _ => {
            let mut parts = match kind {
                SchemeKind::Dod => vec![Part::Code],
                _ => vec![Part::Prefix, Part::Reference],
            };
            if kind.has_serial() {
                parts.push(Part::Serial);
            }
            let names: Vec<_> = parts.into_iter().map(|part| part.name(kind)).collect();
            return Err(EpcError::new(format!(
                "The URI needs these fields with dots between, after any filter: {}.",
                names.join(", ")
            )));
        }
    };
    Ok(Fields {
        filter: "",
        owner,
        reference,
        serial,
    })
}

fn unsupported(name: &str, known: impl Iterator<Item = String>) -> EpcError {
    EpcError::new(format!(
        "Tagwright does not encode {}. Use one of: {}.",
        quoted(name),
        known.collect::<Vec<_>>().join(", ")
    ))
}

impl Epc {
    /// Reads a URI such as `urn:epc:tag:sscc-96:2.0614141.1234567890`.
    ///
    /// # Errors
    /// If a field is malformed or out of range, the company prefix is restricted, or a 64-bit
    /// form's is not in `index`.
    pub fn from_tag_uri(uri: &str, index: &PrefixIndex) -> Result<Self, EpcError> {
        let no_uri = || {
            EpcError::new(format!(
                "It is no tag URI. One looks like {TAG}usdod-96:0.2S194.12345."
            ))
        };
        let (name, rest) = strip(uri.trim(), TAG)
            .and_then(|rest| rest.split_once(':'))
            .ok_or_else(no_uri)?;
        let scheme = Scheme::named(name)
            .ok_or_else(|| unsupported(name, SCHEMES.iter().map(Scheme::key)))?;
        let (filter, rest) = rest.split_once('.').unwrap_or((rest, ""));
        let fields = Fields {
            filter,
            ..identity_fields(scheme.kind, rest)?
        };
        Self::from_fields(scheme, fields, index)
    }

    /// `rest` follows `urn:epc:id:`.
    pub(super) fn from_pure_uri(
        rest: &str,
        supplement: Supplement,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let (name, rest) = rest.split_once(':').unwrap_or((rest, ""));
        let kind = SchemeKind::VARIANTS
            .iter()
            .copied()
            .find(|kind| kind.key().eq_ignore_ascii_case(name));
        let kind = kind.ok_or_else(|| {
            unsupported(
                name,
                SchemeKind::VARIANTS
                    .iter()
                    .copied()
                    .map(|kind| kind.key().to_owned()),
            )
        })?;
        supplement.complete(kind, identity_fields(kind, rest)?, index)
    }

    /// Everything on the tag: `urn:epc:tag:sgtin-96:3.0614141.812345.6789`.
    pub fn tag_uri(&self) -> String {
        let mut uri = String::with_capacity(64);
        self.push_tag_uri(&mut uri);
        uri
    }

    /// For a caller that makes millions, and keeps one buffer for them.
    pub(crate) fn push_tag_uri(&self, uri: &mut String) {
        uri.push_str(TAG);
        uri.push_str(self.scheme.kind.key());
        uri.push_str(if self.scheme.is_retired() {
            "-64:"
        } else {
            "-96:"
        });
        match self.get(Part::Filter) {
            digit @ 0..10 => uri.push((b'0' + digit as u8).into()),
            filter => push_number(uri, filter, None),
        }
        uri.push('.');
        self.push_identity(uri);
    }

    /// What is identified, whatever the filter and the size:
    /// `urn:epc:id:sgtin:0614141.812345.6789`.
    pub fn pure_uri(&self) -> String {
        let mut uri = format!("{PURE}{}:", self.scheme.kind.key());
        self.push_identity(&mut uri);
        uri
    }

    fn push_identity(&self, uri: &mut String) {
        if self.scheme.kind == SchemeKind::Dod {
            uri.push_str(&self.code());
        } else {
            push_number(uri, self.prefix.value, Some(self.prefix.digits));
            uri.push('.');
            push_number(uri, self.get(Part::Reference), self.reference_digits());
        }
        if self.scheme.kind.has_serial() {
            uri.push('.');
            push_number(uri, self.get(Part::Serial), None);
        }
    }

    /// The CAGE code, DoDAAC or company prefix.
    pub(crate) fn owner(&self) -> String {
        if self.scheme.kind == SchemeKind::Dod {
            self.code()
        } else {
            self.prefix.to_string()
        }
    }

    /// The reference with its padding.
    pub(crate) fn reference(&self) -> String {
        let mut text = String::new();
        push_number(
            &mut text,
            self.get(Part::Reference),
            self.reference_digits(),
        );
        text
    }
}

/// For bits that are not decoded. `afi` is that of a tag which is marked as ISO's.
pub fn raw(bytes: &[u8], afi: Option<u8>) -> String {
    format!(
        "{RAW}{}.{}x{}",
        8 * bytes.len(),
        afi.map(|afi| format!("x{afi:02X}.")).unwrap_or_default(),
        hex::joined(bytes)
    )
}

/// The bytes and the AFI that [`raw`] was given. `rest` follows `urn:epc:raw:`.
pub(super) fn from_raw(rest: &str) -> Result<(Vec<u8>, Option<u8>), EpcError> {
    let malformed = || {
        EpcError::new(format!(
            "A raw URI gives its bits, then as many in hex: {RAW}64.x0123456789ABCDEF."
        ))
    };
    let (bits, afi, digits) = match rest.split(".x").collect::<Vec<_>>()[..] {
        [bits, digits] => (bits, None, digits),
        [bits, afi, digits] => (
            bits,
            Some(u8::from_str_radix(afi, 16).map_err(|_| malformed())?),
            digits,
        ),
        _ => return Err(malformed()),
    };
    let bytes = hex::bytes(digits)?;
    if bits.parse() == Ok(8 * bytes.len()) && bytes.len() <= Pc::MAX_EPC_LEN {
        Ok((bytes, afi))
    } else {
        Err(malformed())
    }
}
