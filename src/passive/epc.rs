//! One valid identifier in a DoD or GS1 construct, to and from its bits.

use super::error::EpcError;
use super::prefix_index::{Prefix, PrefixIndex};
use super::scheme::{
    BitSpan, DOD_96, MAX_PREFIX_LEN, MIN_PREFIX_LEN, OBSOLETE_HEADER, Part, Scheme, SchemeKind,
    as_number,
};
use crate::ascii::is_digits;
use crate::hex;
use crate::prose::quoted;

const CAGE_LEN: usize = 5;
const DODAAC_LEN: usize = 6;

/// A DoD-96 or DoD-64, or an SGTIN, SSCC, GRAI or GIAI in 96 or 64 bits. Every value of this type
/// is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Epc {
    pub(crate) scheme: &'static Scheme,
    /// The whole identifier, in the low bits.
    bits: u128,
    /// The company prefix, which a 64-bit construct holds only as an index. Unused by the DoD's.
    pub(super) prefix: Prefix,
}

/// An identifier's fields as text, as a URI or a form gives them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields<'a> {
    pub filter: &'a str,
    /// The CAGE code, DoDAAC or company prefix.
    pub owner: &'a str,
    pub reference: &'a str,
    pub serial: &'a str,
}

impl Epc {
    /// Reads exactly one identifier's hex digits, in either case, with any spaces, dashes or `0x`.
    ///
    /// # Errors
    /// If it is not hex, has another header or length, has an invalid field, or has an index that
    /// `index` lacks.
    pub fn from_hex(text: &str, index: &PrefixIndex) -> Result<Self, EpcError> {
        match hex::exactly_96_bits(text) {
            Some(bits) => Self::from_bits((bits >> 88) as u8, bits, 12, index),
            None => Self::from_bytes(&hex::bytes(text)?, index),
        }
    }

    /// Reads exactly one identifier's bytes, without a PC word.
    ///
    /// # Errors
    /// As [`Self::from_hex`].
    pub fn from_bytes(bytes: &[u8], index: &PrefixIndex) -> Result<Self, EpcError> {
        let header = *bytes.first().ok_or_else(|| EpcError::new("It is empty."))?;
        Self::from_bits(header, as_number(bytes), bytes.len(), index)
    }

    /// `len` is in bytes.
    #[inline(always)]
    fn from_bits(
        header: u8,
        bits: u128,
        len: usize,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let unknown = || {
            EpcError::new(format!(
                "The header {header:02X} is none of the DoD, SGTIN, SSCC, GRAI and GIAI \
                 constructs."
            ))
        };
        let scheme = Scheme::with_header(header).ok_or_else(unknown)?;
        if 8 * len != scheme.bits as usize {
            return Err(wrong_length(scheme.name, header, scheme.bits as usize, len));
        }
        let mut epc = Self {
            scheme,
            bits,
            prefix: Prefix::default(),
        };
        epc.prefix = match scheme.kind {
            SchemeKind::Dod => Prefix::default(),
            _ if scheme.is_retired() => index.prefix(epc.get(Part::Index))?,
            _ => Prefix {
                value: epc.get(Part::Prefix),
                digits: MAX_PREFIX_LEN - epc.get(Part::Partition) as u32,
            },
        };
        epc.check()?;
        Ok(epc)
    }

    #[inline]
    fn check(&self) -> Result<(), EpcError> {
        let refuse = |part: Part, fault: &str| Err(self.invalid(part, fault));
        if self.scheme.kind == SchemeKind::Dod {
            return match code_fault(&self.code()) {
                Some(fault) => refuse(Part::Code, &fault),
                None => Ok(()),
            };
        }
        if self.prefix.digits < MIN_PREFIX_LEN {
            return refuse(Part::Partition, "its partition is 7, and only 0 to 6 exist");
        }
        if self.prefix.value >= power_of_ten(self.prefix.digits) {
            return Err(self.too_many_digits(Part::Prefix, self.prefix.digits));
        }
        if let Some(digits) = self.reference_digits()
            && self.get(Part::Reference) >= power_of_ten(digits)
        {
            return Err(self.too_many_digits(Part::Reference, digits));
        }
        if self.get(Part::Zeros) == 0 {
            Ok(())
        } else {
            refuse(Part::Zeros, "its last 24 bits must be zero")
        }
    }

    #[cold]
    fn too_many_digits(&self, part: Part, digits: u32) -> EpcError {
        let name = part.name(self.scheme.kind).to_lowercase();
        self.invalid(
            part,
            &format!(
                "its {name} {} has more than {digits} digits",
                self.get(part)
            ),
        )
    }

    #[cold]
    fn invalid(&self, part: Part, fault: &str) -> EpcError {
        EpcError::at(
            part,
            format!("It is not a valid {}: {fault}.", self.scheme.name),
        )
    }

    pub(crate) fn from_fields(
        scheme: &'static Scheme,
        fields: Fields<'_>,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let mut epc = Self {
            scheme,
            bits: 0,
            prefix: Prefix::default(),
        };
        epc.set(Part::Header, scheme.header.into());
        epc.set_number(Part::Filter, fields.filter, None)?;
        if scheme.kind == SchemeKind::Dod {
            epc.set_code(fields.owner)?;
        } else {
            epc.prefix = fields
                .owner
                .parse()
                .map_err(|message| EpcError::at(Part::Prefix, message))?;
            if scheme.is_retired() {
                epc.set(Part::Index, index.index(epc.prefix)?);
            } else {
                epc.set(Part::Partition, (MAX_PREFIX_LEN - epc.prefix.digits).into());
                epc.set(Part::Prefix, epc.prefix.value);
            }
            epc.set_number(Part::Reference, fields.reference, epc.reference_digits())?;
        }
        if scheme.kind.has_serial() {
            epc.set_number(Part::Serial, fields.serial, None)?;
        }
        super::gs1::check_unrestricted(&epc)?;
        Ok(epc)
    }

    /// `digits` is given for a field that is zero-padded to that many.
    fn set_number(&mut self, part: Part, text: &str, digits: Option<u32>) -> Result<(), EpcError> {
        let name = part.name(self.scheme.kind);
        let largest = self.largest(part);
        let scheme = self.scheme.name;
        let refuse = |fault: String| Err(EpcError::at(part, format!("{name} {fault}.")));
        match digits {
            Some(0) if text.is_empty() => return Ok(()),
            Some(digits) if text.len() != digits as usize => {
                return refuse(format!(
                    "must have {digits} digits after a company prefix of {}, not {}",
                    self.prefix.digits,
                    text.chars().count()
                ));
            }
            _ if text.is_empty() => return refuse("is missing".to_owned()),
            _ if !is_digits(text) => {
                return refuse(format!(
                    "is {}, but {scheme} holds only digits there",
                    quoted(text)
                ));
            }
            None if text.len() > 1 && text.starts_with('0') => {
                return refuse(format!(
                    "{} has leading zeros, which {scheme} cannot hold. Without them it is another \
                     number",
                    quoted(text)
                ));
            }
            _ => {}
        }
        match text.parse().ok().filter(|&number| number <= largest) {
            Some(number) => self.set(part, number),
            None => {
                return refuse(format!(
                    "{} is out of range: {scheme} holds up to {largest}",
                    quoted(text)
                ));
            }
        }
        Ok(())
    }

    fn set_code(&mut self, text: &str) -> Result<(), EpcError> {
        let code = text.to_ascii_uppercase();
        if let Some(mut fault) = code_fault(&code) {
            fault[..1].make_ascii_uppercase();
            return Err(EpcError::at(Part::Code, fault + "."));
        }
        if self.scheme.is_retired() && code.len() == DODAAC_LEN {
            let message = "DoD-64 has no room for a DoDAAC. Use DoD-96.";
            return Err(EpcError::at(Part::Code, message));
        }
        // DoD-64 keeps the low six bits of each character.
        let (padded, bits) = if self.scheme.is_retired() {
            (code, 6)
        } else {
            (format!("{code:>DODAAC_LEN$}"), 8)
        };
        let mask = (1 << bits) - 1;
        let value = padded
            .bytes()
            .fold(0, |value, byte| value << bits | u64::from(byte) & mask);
        self.set(Part::Code, value);
        Ok(())
    }

    /// The CAGE code or DoDAAC.
    pub(super) fn code(&self) -> String {
        let value = self.get(Part::Code);
        if self.scheme.is_retired() {
            // Of the low six bits, a digit's are the digit itself, and a letter's lack 0x40.
            let character = |place| {
                let low = (value >> (6 * place)) as u8 & 0x3F;
                char::from(if low < b' ' { low + 0x40 } else { low })
            };
            return (0..CAGE_LEN).rev().map(character).collect();
        }
        let [_, _, bytes @ ..] = value.to_be_bytes();
        let code = bytes.strip_prefix(b" ").unwrap_or(&bytes);
        code.iter().copied().map(char::from).collect()
    }

    #[inline]
    fn span(&self, part: Part) -> BitSpan {
        self.scheme.span(part, self.scheme.partition(self.bits))
    }

    #[inline]
    pub(crate) fn get(&self, part: Part) -> u64 {
        self.span(part).read(self.bits)
    }

    /// The partition must be set before the prefix and the reference, whose widths it gives.
    fn set(&mut self, part: Part, value: u64) {
        self.span(part).write(&mut self.bits, value);
    }

    pub(super) fn largest(&self, part: Part) -> u64 {
        self.span(part).largest()
    }

    /// How many digits the reference is padded to, if it is.
    pub(super) fn reference_digits(&self) -> Option<u32> {
        self.scheme
            .kind
            .key_digits()
            .map(|digits| digits - self.prefix.digits)
    }

    pub(crate) fn has_obsolete_header(&self) -> bool {
        self.get(Part::Header) == u64::from(OBSOLETE_HEADER)
    }

    /// A DoD-96 with the header that it had until 2005. Any other construct has none.
    pub(crate) fn with_obsolete_header(mut self) -> Option<Self> {
        if self.scheme != DOD_96 {
            return None;
        }
        self.set(Part::Header, OBSOLETE_HEADER.into());
        Some(self)
    }

    /// What goes in a tag's EPC bank after the PC word.
    pub fn to_bytes(&self) -> Vec<u8> {
        let bytes = self.bits.to_be_bytes();
        bytes[bytes.len() - self.scheme.bits as usize / 8..].to_vec()
    }

    /// In capitals, as a ship notice wants it.
    pub fn to_hex(&self) -> String {
        hex::joined(&self.to_bytes())
    }
}

/// The first number that has more than `digits` digits. No field has more than 17.
#[inline]
pub(super) fn power_of_ten(digits: u32) -> u64 {
    const POWERS: [u64; 18] = {
        let mut powers = [1; 18];
        let mut at = 1;
        while at < powers.len() {
            powers[at] = 10 * powers[at - 1];
            at += 1;
        }
        powers
    };
    POWERS[digits as usize]
}

#[cold]
pub(super) fn wrong_length(name: &str, header: u8, bits: usize, len: usize) -> EpcError {
    EpcError::new(format!(
        "The header {header:02X} means {name}, which has {} hex digits, not {}.",
        bits / 4,
        2 * len
    ))
}

fn code_fault(code: &str) -> Option<String> {
    let is_shaped = (CAGE_LEN..=DODAAC_LEN).contains(&code.len())
        && code
            .bytes()
            .all(|b| b.is_ascii_uppercase() || b.is_ascii_digit());
    match code {
        "" => Some("the CAGE code or DoDAAC is missing".to_owned()),
        _ if !is_shaped => Some(format!(
            "the code {} is not a CAGE code (5 letters and digits) or a DoDAAC (6)",
            quoted(code)
        )),
        _ if code.contains(['I', 'O']) => Some(format!(
            "the code {code} holds I or O, which no CAGE code or DoDAAC does. Check for 1 and 0"
        )),
        _ => None,
    }
}
