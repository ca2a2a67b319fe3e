//! An EPC bank's bits as text, and how much of them is the identifier.

use super::error::EpcError;
use super::gen2::{self, Pc, WORD};
use super::headers;
use super::scheme::Scheme;
use crate::hex;

/// No identifier is shorter, in bytes.
pub const MIN_LEN: usize = 8;

/// Exactly 64 or 96 binary digits.
pub fn from_binary(text: &str) -> Option<Vec<u8>> {
    let binary = || text.bytes().filter(|byte| !b" \t-_".contains(byte));
    if text.len() < 64
        || !binary().all(|byte| b"01".contains(&byte))
        || !matches!(binary().count(), 64 | 96)
    {
        return None;
    }
    let digits: Vec<u8> = binary().map(|byte| byte - b'0').collect();
    Some(
        digits
            .chunks(8)
            .map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit))
            .collect(),
    )
}

/// Hex as people paste it, or binary.
pub fn from_text(text: &str) -> Result<Vec<u8>, EpcError> {
    if let Some(bytes) = from_binary(text) {
        return Ok(bytes);
    }
    if text.contains("E+") && text.parse::<f64>().is_ok() {
        return Err(EpcError::new(
            "A spreadsheet has made a number of it, and lost digits. Use the file as it was \
             exported.",
        ));
    }
    hex::bytes(text).or_else(|error| {
        // The long schemes end within a byte, and some programs print no more digits than they
        // need.
        let may_end_there = |bytes: &Vec<u8>| match headers::bits(bytes[0]) {
            Some(bits) => bits.div_ceil(4) + 1 == 2 * bytes.len(),
            None => headers::name(bytes[0]).is_some_and(|name| name.ends_with("-var")),
        };
        hex::bytes(&format!("{text}0"))
            .ok()
            .filter(may_end_there)
            .ok_or(error.into())
    })
}

/// Whether the length of `bytes` is the one that their header asks for, if it asks for any.
pub fn has_own_length(bytes: &[u8]) -> Option<bool> {
    let header = *bytes.first()?;
    let bits = Scheme::with_header(header)
        .map(|scheme| scheme.bits as usize)
        .or(headers::bits(header))?;
    // It may be padded to whole bytes or to whole words.
    let padded = [bits.next_multiple_of(8), bits.next_multiple_of(16)];
    Some(padded.contains(&(8 * bytes.len())))
}

/// An identifier behind a PC word, or a CRC and a PC word, as reader programs print them in front.
pub struct AfterPc<'a> {
    pub pc: Pc,
    pub identifier: &'a [u8],
    /// Otherwise the PC word has attributes that no tag is known to use, and only what follows
    /// speaks for it.
    pub is_certain: bool,
}

pub fn after_pc(bytes: &[u8]) -> Option<AfterPc<'_>> {
    // A DoD-96's first word, for one, would pass for a PC word.
    let header = *bytes.first()?;
    if has_own_length(bytes).unwrap_or_else(|| headers::is_scheme(header)) {
        return None;
    }
    let split = |bytes| {
        let pc = Pc::of(bytes)?;
        let identifier = &bytes[WORD..];
        let is_certain = pc.0 & 0xFF <= 1 || pc.afi().is_some();
        (pc.epc_len() == identifier.len() && identifier.len() >= MIN_LEN).then_some(AfterPc {
            pc,
            identifier,
            is_certain,
        })
    };
    let after_crc = || {
        let (_, rest) = bytes
            .split_first_chunk()
            .filter(|(crc, rest)| gen2::crc(rest) == u16::from_be_bytes(**crc))?;
        Some(AfterPc {
            is_certain: true,
            ..split(rest)?
        })
    };
    split(bytes)
        .filter(|split| split.is_certain || has_own_length(split.identifier) == Some(true))
        .or_else(after_crc)
}
