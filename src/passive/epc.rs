//! One valid identifier in a DoD or GS1 construct, to and from its bits.

use super::error::EpcError;
use super::prefix_index::{Prefix, PrefixIndex};
use super::scheme::{DOD_96, Kind, LONGEST_PREFIX, OBSOLETE_HEADER, Part, SHORTEST_PREFIX, Scheme, Values};
use crate::ascii::is_digits;
use crate::hex;
use crate::prose::quoted;

const CAGE_LEN: usize = 5;
const DODAAC_LEN: usize = 6;

/// A DoD-96 or DoD-64, or an SGTIN, SSCC, GRAI or GIAI in 96 or 64 bits. Every value of this type is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Epc {
    pub(crate) scheme: &'static Scheme,
    values: Values,
    /// Whatever the construct holds of it. Unused by the DoD's.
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
    /// If it is not hex, has another header or length, has an invalid field, or has an index that `index` lacks.
    pub fn from_hex(text: &str, index: &PrefixIndex) -> Result<Self, EpcError> {
        match hex::exactly::<12>(text) {
            Some(bytes) => Self::from_bytes(&bytes, index),
            None => Self::from_bytes(&hex::bytes(text)?, index),
        }
    }

    /// Reads exactly one identifier's bytes, without a PC word.
    ///
    /// # Errors
    /// As [`Self::from_hex`].
    #[inline]
    pub fn from_bytes(bytes: &[u8], index: &PrefixIndex) -> Result<Self, EpcError> {
        let header = *bytes.first().ok_or_else(|| EpcError::new("It is empty."))?;
        let unknown = || {
            EpcError::new(format!("The header {header:02X} is none of the DoD, SGTIN, SSCC, GRAI and GIAI constructs."))
        };
        let scheme = Scheme::with_header(header).ok_or_else(unknown)?;
        if 8 * bytes.len() != scheme.bits as usize {
            return Err(wrong_length(scheme.name, header, scheme.bits as usize, bytes.len()));
        }
        // The two halves overlap, and reading them is much quicker than a loop over the bytes.
        let half = |bytes: Option<&[u8; 8]>| bytes.map_or(0, |bytes| u128::from(u64::from_be_bytes(*bytes)));
        let values = scheme.unpack(half(bytes.first_chunk()) << (scheme.bits - 64) | half(bytes.last_chunk()));
        let value = |part: Part| values[part as usize];
        let prefix = match scheme.kind {
            Kind::Dod => Prefix::default(),
            _ if scheme.is_retired() => index.prefix(value(Part::Index))?,
            _ => Prefix { value: value(Part::Prefix), digits: LONGEST_PREFIX - value(Part::Partition) as u32 },
        };
        let epc = Self { scheme, values, prefix };
        epc.fault().map_or(Ok(epc), |(part, fault)| {
            Err(EpcError::at(part, format!("It is no valid {}: {fault}.", scheme.name)))
        })
    }

    #[inline]
    fn fault(&self) -> Option<(Part, String)> {
        let too_large = |part: Part, value: u64, digits: u32| {
            let name = || part.name(self.scheme.kind).to_lowercase();
            value
                .checked_ilog10()
                .is_some_and(|power| power >= digits)
                .then(|| (part, format!("its {} {value} has more than {digits} digits", name())))
        };
        if self.scheme.kind == Kind::Dod {
            return code_fault(&self.code()).map(|fault| (Part::Code, fault));
        }
        if self.prefix.digits < SHORTEST_PREFIX {
            return Some((Part::Partition, "its partition is 7, and only 0 to 6 exist".to_owned()));
        }
        too_large(Part::Prefix, self.prefix.value, self.prefix.digits)
            .or_else(|| too_large(Part::Reference, self.get(Part::Reference), self.reference_digits()?))
            .or_else(|| (self.get(Part::Zeros) != 0).then(|| (Part::Zeros, "its last 24 bits must be zero".to_owned())))
    }

    pub(crate) fn from_fields(
        scheme: &'static Scheme,
        fields: Fields<'_>,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let mut epc = Self { scheme, values: [0; Part::COUNT], prefix: Prefix::default() };
        epc.values[Part::Header as usize] = scheme.header.into();
        epc.set_number(Part::Filter, fields.filter, None)?;
        if scheme.kind == Kind::Dod {
            epc.set_code(fields.owner)?;
        } else {
            epc.prefix = fields.owner.parse().map_err(|message| EpcError::at(Part::Prefix, message))?;
            if scheme.is_retired() {
                epc.values[Part::Index as usize] = index.index(epc.prefix)?;
            } else {
                epc.values[Part::Partition as usize] = (LONGEST_PREFIX - epc.prefix.digits).into();
                epc.values[Part::Prefix as usize] = epc.prefix.value;
            }
            epc.set_number(Part::Reference, fields.reference, epc.reference_digits())?;
        }
        if scheme.kind.has_serial() {
            epc.set_number(Part::Serial, fields.serial, None)?;
        }
        super::gs1::check_unrestricted(&epc).map(|()| epc)
    }

    /// `digits` is given for a field that is zero-padded to that many.
    fn set_number(&mut self, part: Part, text: &str, digits: Option<u32>) -> Result<(), EpcError> {
        let (name, largest, scheme) = (part.name(self.scheme.kind), self.largest(part), self.scheme.name);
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
                return refuse(format!("is {}, but {scheme} holds only digits there", quoted(text)));
            }
            None if text.len() > 1 && text.starts_with('0') => {
                return refuse(format!(
                    "{} has leading zeros, which {scheme} cannot hold. Without them it is another number",
                    quoted(text)
                ));
            }
            _ => {}
        }
        match text.parse().ok().filter(|&number| number <= largest) {
            Some(number) => self.values[part as usize] = number,
            None => return refuse(format!("{} is out of range: {scheme} holds up to {largest}", quoted(text))),
        }
        Ok(())
    }

    fn set_code(&mut self, text: &str) -> Result<(), EpcError> {
        let code = text.to_ascii_uppercase();
        let no_room = || {
            (self.scheme.is_retired() && code.len() == DODAAC_LEN)
                .then(|| "DoD-64 has no room for a DoDAAC. Use DoD-96".to_owned())
        };
        if let Some(mut fault) = code_fault(&code).or_else(no_room) {
            fault[..1].make_ascii_uppercase();
            return Err(EpcError::at(Part::Code, fault + "."));
        }
        // DoD-64 keeps the low six bits of each character.
        let (padded, bits) = if self.scheme.is_retired() { (code, 6) } else { (format!("{code:>DODAAC_LEN$}"), 8) };
        self.values[Part::Code as usize] =
            padded.bytes().fold(0, |value, byte| value << bits | u64::from(byte) & ((1 << bits) - 1));
        Ok(())
    }

    /// The CAGE code or DoDAAC.
    pub(super) fn code(&self) -> String {
        let value = self.get(Part::Code);
        let six_bit =
            |place| Some((value >> (6 * place)) as u8 & 0x3F).map(|low| if low < b' ' { low + 0x40 } else { low });
        match self.scheme.is_retired() {
            true => (0..CAGE_LEN).rev().filter_map(six_bit).map(char::from).collect(),
            false => {
                let [_, _, bytes @ ..] = value.to_be_bytes();
                bytes.strip_prefix(b" ").unwrap_or(&bytes).iter().copied().map(char::from).collect()
            }
        }
    }

    pub(crate) fn get(&self, part: Part) -> u64 {
        self.values[part as usize]
    }

    pub(super) fn largest(&self, part: Part) -> u64 {
        self.scheme.largest(part, self.get(Part::Partition))
    }

    /// How many digits the reference is padded to, if it is.
    pub(super) fn reference_digits(&self) -> Option<u32> {
        self.scheme.kind.key_digits().map(|digits| digits - self.prefix.digits)
    }

    pub(crate) fn has_obsolete_header(&self) -> bool {
        self.get(Part::Header) == u64::from(OBSOLETE_HEADER)
    }

    /// A DoD-96 with the header that it had until 2005. Any other construct has none.
    pub(crate) fn with_obsolete_header(mut self) -> Option<Self> {
        self.values[Part::Header as usize] = OBSOLETE_HEADER.into();
        (self.scheme == DOD_96).then_some(self)
    }

    /// What goes in a tag's EPC bank after the PC word.
    pub fn to_bytes(&self) -> Vec<u8> {
        let bytes = self.scheme.pack(&self.values).to_be_bytes();
        bytes[bytes.len() - self.scheme.bits as usize / 8..].to_vec()
    }

    /// In capitals, as a ship notice wants it.
    pub fn to_hex(&self) -> String {
        hex::joined(&self.to_bytes())
    }
}

pub(super) fn wrong_length(name: &str, header: u8, bits: usize, len: usize) -> EpcError {
    EpcError::new(format!("The header {header:02X} means {name}, which has {} hex digits, not {}.", bits / 4, 2 * len))
}

fn code_fault(code: &str) -> Option<String> {
    let is_shaped = (CAGE_LEN..=DODAAC_LEN).contains(&code.len())
        && code.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit());
    match code {
        "" => Some("the CAGE code or DoDAAC is missing".to_owned()),
        _ if !is_shaped => {
            Some(format!("the code {} is no CAGE code (5 letters and digits) or DoDAAC (6)", quoted(code)))
        }
        _ if code.contains(['I', 'O']) => {
            Some(format!("the code {code} holds I or O, which no CAGE code or DoDAAC does. Check for 1 and 0"))
        }
        _ => None,
    }
}
