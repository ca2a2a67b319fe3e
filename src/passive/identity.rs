//! Telling what some text or some bits are: an EPC, an animal ID, both, or neither.

use super::animal::Animal;
use super::epc::{Epc, wrong_length};
use super::error::EpcError;
use super::gen2::{self, Pc, WORD};
use super::prefix_index::PrefixIndex;
use super::scheme::{Kind, Scheme};
use super::uri::{self, Supplement};
use super::{gs1, headers};
use crate::hex;

/// No identifier is shorter, in bytes.
const SHORTEST: usize = 8;
/// No way of writing one is longer, in bytes.
pub const LONGEST_TEXT: usize = 1024;

/// The bits of a tag's EPC bank, with every reading that fits them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    pub bytes: Vec<u8>,
    /// `None` for a header that is not decoded.
    pub epc: Option<Result<Epc, EpcError>>,
    pub animal: Option<Animal>,
    /// Set if a PC word in front marked the tag as ISO's.
    pub afi: Option<u8>,
    pub notes: Vec<String>,
}

impl From<Epc> for Identity {
    fn from(epc: Epc) -> Self {
        let mut notes = Vec::new();
        if epc.has_obsolete_header() {
            notes.push("The header CF is obsolete. DoD-96 has had 2F since 2005.".to_owned());
        }
        if epc.scheme.is_retired() {
            notes.push("The 64-bit constructs were retired in 2009.".to_owned());
        }
        Self { bytes: epc.to_bytes(), epc: Some(Ok(epc)), animal: None, afi: None, notes }
    }
}

impl From<Animal> for Identity {
    fn from(animal: Animal) -> Self {
        Self { bytes: animal.to_bytes(), epc: None, animal: Some(animal), afi: None, notes: Vec::new() }
    }
}

/// Hex as people paste it, or exactly 64 or 96 binary digits.
pub fn bits_of(text: &str) -> Result<Vec<u8>, EpcError> {
    let binary = || text.bytes().filter(|byte| !b" \t-_".contains(byte));
    if text.len() >= 64 && binary().all(|byte| b"01".contains(&byte)) && matches!(binary().count(), 64 | 96) {
        let digits: Vec<u8> = binary().map(|byte| byte - b'0').collect();
        return Ok(digits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect());
    }
    hex::bytes(text).or_else(|error| {
        // The long schemes end within a byte, and some programs print no more digits than they need.
        let may_end_there = |bytes: &Vec<u8>| match headers::bits(bytes[0]) {
            Some(bits) => bits.div_ceil(4) + 1 == 2 * bytes.len(),
            None => headers::name(bytes[0]).is_some_and(|name| name.ends_with("-var")),
        };
        hex::bytes(&format!("{text}0")).ok().filter(may_end_there).ok_or(error.into())
    })
}

/// Whether the length of `bytes` is the one that their header asks for, if it asks for any.
fn has_own_length(bytes: &[u8]) -> Option<bool> {
    let header = *bytes.first()?;
    let bits = Scheme::with_header(header).map(|scheme| scheme.bits as usize).or(headers::bits(header))?;
    Some([8, 16].into_iter().any(|unit| bits.next_multiple_of(unit) == 8 * bytes.len()))
}

/// Takes off a PC word, or a CRC and a PC word, as reader programs print them in front.
pub fn without_pc(bytes: &[u8]) -> Option<(Pc, &[u8])> {
    let split = |bytes| {
        Pc::of(bytes)
            .map(|pc| (pc, &bytes[WORD..]))
            .filter(|(pc, rest)| pc.epc_len() == rest.len() && rest.len() >= SHORTEST)
    };
    // A DoD-96's first word, for one, would pass for a PC word.
    let is_whole =
        has_own_length(bytes).unwrap_or_else(|| bytes.first().is_some_and(|&header| headers::is_scheme(header)));
    let is_likely =
        |(pc, rest): &(Pc, &[u8])| pc.0 & 0xFF <= 1 || pc.afi().is_some() || has_own_length(rest) == Some(true);
    let after_crc = || {
        bytes
            .split_first_chunk()
            .filter(|(crc, rest)| gen2::crc(rest) == u16::from_be_bytes(**crc))
            .and_then(|(_, rest)| split(rest))
    };
    if is_whole { None } else { split(bytes).filter(is_likely).or_else(after_crc) }
}

impl Identity {
    /// Reads hex, binary, any of the three URIs, an element string, or a bare SSCC.
    pub fn parse(text: &str, supplement: Supplement, index: &PrefixIndex) -> Result<Self, EpcError> {
        let text = text.trim().trim_matches('"');
        if text.len() > LONGEST_TEXT {
            return Err(EpcError::new(format!(
                "It is longer than {LONGEST_TEXT} characters. Give one identifier to a line."
            )));
        }
        let epc = if let Some(rest) = uri::strip(text, uri::RAW) {
            return Self::measured(&uri::from_raw(rest)?, index);
        } else if let Some(rest) = uri::strip(text, uri::PURE) {
            Epc::from_pure_uri(rest, supplement, index)
        } else if uri::strip(text, "urn:").is_some() {
            Epc::from_tag_uri(text, index)
        } else if text.starts_with('(') {
            Epc::from_element_string(text, supplement, index)
        } else if let Some(sscc) = gs1::bare_sscc(text) {
            Epc::from_element_string(&format!("(00){sscc}"), supplement, index)
        } else {
            return Self::from_bits(text, index);
        };
        epc.map(Self::from)
    }

    /// Reads hex or binary, with or without a PC word in front.
    pub fn from_bits(text: &str, index: &PrefixIndex) -> Result<Self, EpcError> {
        let bytes = bits_of(text)?;
        let Some((pc, rest)) = without_pc(&bytes) else { return Self::measured(&bytes, index) };
        let mut identity = match pc.afi() {
            Some(afi) => Self { epc: None, afi: Some(afi), ..Self::of(rest, index) },
            None => Self::measured(rest, index)?,
        };
        identity.notes.insert(0, format!("The PC word {:04X} in front was taken off.", pc.0));
        Ok(identity)
    }

    /// As [`Self::of`], but refuses a length that no such identifier has.
    fn measured(bytes: &[u8], index: &PrefixIndex) -> Result<Self, EpcError> {
        let (identity, header) = (Self::of(bytes, index), bytes.first().copied().unwrap_or_default());
        match headers::name(header).zip(headers::bits(header)) {
            _ if identity.epc.is_some() || identity.animal.is_some() => Ok(identity),
            _ if !(SHORTEST..=Pc::LONGEST_EPC).contains(&bytes.len()) => Err(EpcError::new(format!(
                "It has {} hex digits, but an identifier has 16 to 124, and most have 24.",
                2 * bytes.len()
            ))),
            Some((name, bits)) if has_own_length(bytes) == Some(false) && bits > 64 => {
                Err(wrong_length(name, header, bits.next_multiple_of(16), bytes.len()))
            }
            _ => Ok(identity),
        }
    }

    /// Reads what a tag holds after its PC word.
    pub fn of(bytes: &[u8], index: &PrefixIndex) -> Self {
        // GS1 has given up the 64-bit headers, so at any other length they mean nothing.
        let scheme = bytes.first().and_then(|&header| Scheme::with_header(header));
        let scheme =
            scheme.filter(|scheme| !scheme.is_retired() || scheme.kind == Kind::Dod || bytes.len() == SHORTEST);
        let mut identity = match scheme.map(|_| Epc::from_bytes(bytes, index)) {
            Some(Ok(epc)) => Self::from(epc),
            epc => Self { bytes: bytes.to_vec(), epc, animal: None, afi: None, notes: Vec::new() },
        };
        // One value in 16 passes the check, so an ID of no known shape must be sound in every other way.
        let is_sound = |(animal, _): &(Animal, _)| {
            let written = animal.to_bytes();
            let trimmed = |bytes: &[u8]| bytes.iter().rposition(|&byte| byte != 0);
            animal.has_known_shape() || trimmed(&written) == trimmed(bytes) && written[..2] == bytes[..2]
        };
        if let Some((animal, oddities)) = Animal::from_bytes(bytes).ok().filter(is_sound) {
            identity.epc = identity.epc.filter(Result::is_ok);
            identity.animal = Some(animal);
            identity.notes.extend(oddities);
        }
        identity
    }

    /// Refuses what may be read from a tag, but not put on one.
    pub fn fit_to_write(self) -> Result<Self, EpcError> {
        match &self.epc {
            _ if self.afi.is_some() => {
                Err(EpcError::new("Its PC word marks it as ISO's, which Tagwright does not write."))
            }
            Some(epc) => gs1::check_unrestricted(&epc.clone()?).map(|()| self),
            None => Ok(self),
        }
    }

    pub fn valid_epc(&self) -> Option<&Epc> {
        self.epc.as_ref()?.as_ref().ok()
    }

    pub fn fault(&self) -> Option<&EpcError> {
        self.epc.as_ref()?.as_ref().err()
    }

    pub fn hex(&self) -> String {
        hex::joined(&self.bytes)
    }

    pub fn tag_uri(&self) -> String {
        self.valid_epc().map_or_else(|| uri::raw(&self.bytes, self.afi), Epc::tag_uri)
    }

    /// The name of the header, for bits that are not decoded.
    pub fn header_name(&self) -> Option<&'static str> {
        headers::name(*self.bytes.first()?).filter(|_| self.afi.is_none())
    }

    /// Whether somebody has given the tag this number, which is then worth asking about before it is overwritten.
    pub fn is_assigned(&self) -> bool {
        /// What Impinj's chips leave the factory with. It happens to be a valid SGTIN.
        const FACTORY_START: [u8; 8] = [0x30, 0x08, 0x33, 0xB2, 0xDD, 0xD9, 0x01, 0x40];
        let has_scheme = self.epc.is_some() || self.bytes.first().is_some_and(|&header| headers::is_scheme(header));
        (has_scheme || self.animal.is_some()) && !self.bytes.starts_with(&FACTORY_START)
    }

    /// The same for two tags that name the same thing, whatever their filter, size or flex.
    pub fn key(&self) -> String {
        match (self.valid_epc(), &self.animal) {
            (Some(epc), _) => epc.pure_uri(),
            (None, Some(animal)) => {
                format!("usda:{}.{}.{}", animal.content_type, animal.id.replace(' ', ""), animal.reissue)
            }
            (None, None) => uri::raw(&self.bytes, None),
        }
    }

    /// What it is, in a line.
    pub fn describe(&self) -> String {
        let epc = self.valid_epc().map(|epc| {
            let uri = epc.pure_uri();
            format!("{} {}", epc.scheme.name, uri.rsplit(':').next().unwrap_or_default())
        });
        let animal = self
            .animal
            .as_ref()
            .map(|animal| format!("USDA {} {}", animal.system().map_or("ID", |system| system.name()), animal.id));
        match (epc, animal, self.header_name()) {
            (Some(epc), Some(animal), _) => format!("{epc}, or {animal}"),
            (Some(one), None, _) | (None, Some(one), _) => one,
            _ if self.fault().is_some() => self.fault().map(ToString::to_string).unwrap_or_default(),
            (None, None, Some(name)) if self.is_assigned() => format!("{name}, not decoded"),
            (None, None, Some(name)) => format!("Blank: {name}"),
            (None, None, None) => "No known construct".to_owned(),
        }
    }
}
