//! Telling what some bits are: an EPC, an animal ID, both, or neither.

use super::animal::Animal;
use super::bits::{self, MIN_LEN};
use super::epc::{Epc, wrong_length};
use super::error::EpcError;
use super::gen2::Pc;
use super::prefix_index::PrefixIndex;
use super::scheme::{Scheme, SchemeKind};
use super::{gs1, headers, uri};
use crate::hex;

/// What Impinj's chips leave the factory with. It happens to be a valid SGTIN.
const FACTORY_START: [u8; 8] = [0x30, 0x08, 0x33, 0xB2, 0xDD, 0xD9, 0x01, 0x40];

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
        Self {
            bytes: epc.to_bytes(),
            epc: Some(Ok(epc)),
            animal: None,
            afi: None,
            notes,
        }
    }
}

impl From<Animal> for Identity {
    fn from(animal: Animal) -> Self {
        Self {
            bytes: animal.to_bytes(),
            epc: None,
            animal: Some(animal),
            afi: None,
            notes: Vec::new(),
        }
    }
}

impl Identity {
    /// What a cleared tag holds: 96 zero bits.
    pub fn cleared() -> Self {
        Self::of(&[0; 12], &PrefixIndex::default())
    }

    /// With an `afi`, the first byte is no EPC header.
    pub(super) fn with_afi(bytes: &[u8], afi: Option<u8>, index: &PrefixIndex) -> Self {
        let identity = Self::of(bytes, index);
        if afi.is_some() {
            Self {
                epc: None,
                afi,
                ..identity
            }
        } else {
            identity
        }
    }

    /// Refuses a length that no such identifier has.
    pub(super) fn with_valid_length(self) -> Result<Self, EpcError> {
        let len = self.bytes.len();
        let header = self.bytes.first().copied().unwrap_or_default();
        match headers::name(header).zip(headers::bits(header)) {
            _ if self.epc.is_some() || self.animal.is_some() || self.afi.is_some() => Ok(self),
            _ if !(MIN_LEN..=Pc::MAX_EPC_LEN).contains(&len) => Err(EpcError::new(format!(
                "It has {} hex digits, but an identifier has 16 to 124, and most have 24.",
                2 * len
            ))),
            Some((name, bits)) if bits::has_own_length(&self.bytes) == Some(false) && bits > 64 => {
                Err(wrong_length(name, header, bits.next_multiple_of(16), len))
            }
            _ => Ok(self),
        }
    }

    /// Reads what a tag holds after its PC word.
    pub fn of(bytes: &[u8], index: &PrefixIndex) -> Self {
        // GS1 has given up the 64-bit headers, so at any other length they mean nothing.
        let scheme = bytes
            .first()
            .and_then(|&header| Scheme::with_header(header));
        let scheme = scheme.filter(|scheme| {
            !scheme.is_retired() || scheme.kind == SchemeKind::Dod || bytes.len() == MIN_LEN
        });
        let mut identity = match scheme.map(|_| Epc::from_bytes(bytes, index)) {
            Some(Ok(epc)) => Self::from(epc),
            epc => Self {
                bytes: bytes.to_vec(),
                epc,
                animal: None,
                afi: None,
                notes: Vec::new(),
            },
        };
        // One value in 16 passes the check, so an ID of no known shape must be sound in every other
        // way.
        let is_sound = |(animal, _): &(Animal, _)| {
            let written = animal.to_bytes();
            let trimmed = |bytes: &[u8]| bytes.iter().rposition(|&byte| byte != 0);
            animal.has_known_shape()
                || trimmed(&written) == trimmed(bytes) && written[..2] == bytes[..2]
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
            _ if self.afi.is_some() => Err(EpcError::new(
                "Its PC word marks it as ISO's, which Tagwright does not write.",
            )),
            Some(epc) => {
                gs1::check_unrestricted(&epc.clone()?)?;
                Ok(self)
            }
            None => self.with_valid_length(),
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

    /// With the PC word in front if the tag is marked as ISO's, which nothing else would show.
    pub fn marked_hex(&self) -> String {
        let pc = self
            .afi
            .map(|afi| format!("{:04X}", Pc::of_iso(self.bytes.len(), afi).0));
        pc.unwrap_or_default() + &self.hex()
    }

    pub fn tag_uri(&self) -> String {
        self.valid_epc()
            .map_or_else(|| uri::raw(&self.bytes, self.afi), Epc::tag_uri)
    }

    /// The name of the header, for bits that are not decoded.
    pub fn header_name(&self) -> Option<&'static str> {
        if self.afi.is_some() {
            return None;
        }
        headers::name(*self.bytes.first()?)
    }

    /// Whether somebody has given the tag this number, which is then worth asking about before it
    /// is overwritten.
    pub fn is_assigned(&self) -> bool {
        let has_scheme = self.epc.is_some()
            || self
                .bytes
                .first()
                .is_some_and(|&header| headers::is_scheme(header));
        (has_scheme || self.animal.is_some()) && !self.bytes.starts_with(&FACTORY_START)
    }

    /// Whether it is known to be nobody's number: zeros, or what chips leave the factory with. One
    /// in no known scheme is neither this nor assigned.
    pub fn is_blank(&self) -> bool {
        const TID_CLASS: u8 = 0xE2;
        self.is_cleared()
            || self.bytes.starts_with(&[TID_CLASS])
            || self.bytes.starts_with(&FACTORY_START)
    }

    /// Whether it is all zeros, which is no number and so may be on any number of tags.
    pub fn is_cleared(&self) -> bool {
        self.bytes.iter().all(|&byte| byte == 0)
    }

    /// The same for two tags that name the same thing, whatever their filter, size or flex.
    pub fn key(&self) -> String {
        match (self.valid_epc(), &self.animal) {
            (Some(epc), _) => epc.pure_uri(),
            (None, Some(animal)) => {
                format!(
                    "usda:{}.{}.{}",
                    animal.content_type,
                    animal.id.replace(' ', ""),
                    animal.reissue
                )
            }
            (None, None) => uri::raw(&self.bytes, None),
        }
    }

    /// What it is, in a line.
    pub fn describe(&self) -> String {
        let epc = self.valid_epc().map(|epc| {
            let uri = epc.pure_uri();
            format!(
                "{} {}",
                epc.scheme.name,
                uri.rsplit(':').next().unwrap_or_default()
            )
        });
        let animal = self.animal.as_ref().map(|animal| {
            format!(
                "USDA {} {}",
                animal.system().map_or("ID", |system| system.name()),
                animal.id
            )
        });
        match (epc, animal, self.header_name()) {
            (Some(epc), Some(animal), _) => format!("{epc}, or {animal}"),
            (Some(one), None, _) | (None, Some(one), _) => one,
            _ if let Some(fault) = self.fault() => fault.to_string(),
            (None, None, Some(name)) if self.is_assigned() => format!("{name}, not decoded"),
            (None, None, Some(name)) => format!("Blank: {name}"),
            (None, None, None) => "No known construct".to_owned(),
        }
    }
}
