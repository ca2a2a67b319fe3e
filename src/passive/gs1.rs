//! GS1's keys as they are printed: element strings, check digits and restricted prefixes.

use super::barcode::{Elements, KEYS, SERIAL};
use super::epc::{Epc, Fields};
use super::error::EpcError;
use super::prefix_index::PrefixIndex;
use super::scheme::{MAX_PREFIX_LEN, MIN_PREFIX_LEN, Part, SchemeKind};
use super::uri::Supplement;
use crate::ascii::is_digits;
use crate::prose::quoted;

const GTIN_LEN: usize = 14;
const SSCC_LEN: usize = 18;

/// `digits` with its check digit after it.
fn checked(digits: &str) -> String {
    let weighted = digits
        .bytes()
        .rev()
        .zip([3, 1].into_iter().cycle())
        .map(|(digit, weight)| u32::from(digit - b'0') * weight);
    format!("{digits}{}", (10 - weighted.sum::<u32>() % 10) % 10)
}

/// Numbers for use inside one company or region, and coupons, name no trade item worldwide.
pub(super) fn check_unrestricted(epc: &Epc) -> Result<(), EpcError> {
    #[rustfmt::skip]
    const RESTRICTED: [&str; 18] = [
        "000000", "000002", "0001", "0002", "0003", "0004", "0005", "0006", "0007", "02", "04", "2",
        "980", "981", "982", "983", "984", "99",
    ];
    if epc.scheme.kind != SchemeKind::Sgtin {
        return Ok(());
    }
    let prefix = epc.prefix.to_string();
    if let Some(start) = RESTRICTED.iter().find(|start| prefix.starts_with(**start)) {
        let message = format!(
            "Company prefix {prefix} is restricted: one that starts with {start} may not be in an \
             SGTIN."
        );
        return Err(EpcError::at(Part::Prefix, message));
    }
    Ok(())
}

impl Epc {
    /// As a GS1 bar code has it, with the check digit: `(00)106141412345678908`. The DoD's
    /// constructs have none.
    pub fn element_string(&self) -> Option<String> {
        let prefix = self.prefix;
        let reference = self.reference();
        let serial = self.get(Part::Serial);
        // The indicator or extension digit leads the key, but follows the prefix on a tag.
        let key = || {
            reference
                .split_at_checked(1)
                .map(|(first, rest)| checked(&format!("{first}{prefix}{rest}")))
        };
        Some(match self.scheme.kind {
            SchemeKind::Dod => return None,
            SchemeKind::Sgtin => format!("(01){}(21){serial}", key()?),
            SchemeKind::Sscc => format!("(00){}", key()?),
            SchemeKind::Grai => format!(
                "(8003)0{}{serial}",
                checked(&format!("{prefix}{reference}"))
            ),
            SchemeKind::Giai => format!("(8004){prefix}{reference}"),
        })
    }

    pub(super) fn from_elements(
        elements: &Elements,
        supplement: Supplement,
        index: &PrefixIndex,
    ) -> Result<Self, EpcError> {
        let none = || EpcError::new("It has none of (01), (00), (8003) and (8004).");
        let (kind, key, serial) = key_and_serial(elements).ok_or_else(none)?;
        if kind == SchemeKind::Sgtin && serial.is_empty() {
            let advice = "A GTIN alone names no single item. If the bar code has one, set the \
                          scanner to send its group separators.";
            return Err(EpcError::at(
                Part::Serial,
                format!("It has no serial number, (21). {advice}"),
            ));
        }
        let (owner, reference) = split_key(kind, key, supplement.prefix_length)?;
        supplement.complete(
            kind,
            Fields {
                filter: "",
                owner: &owner,
                reference: &reference,
                serial,
            },
            index,
        )
    }
}

fn key_and_serial(elements: &Elements) -> Option<(SchemeKind, &str, &str)> {
    let (kind, key) = KEYS
        .into_iter()
        .find_map(|(identifier, kind)| Some((kind, elements.get(identifier)?)))?;
    let (key, serial) = match kind {
        SchemeKind::Grai => key.split_at_checked(GTIN_LEN).unwrap_or((key, "")),
        _ => (key, elements.get(SERIAL).unwrap_or_default()),
    };
    Some((kind, key, serial))
}

/// Whether there is a key, with the right digits and check digit.
pub(super) fn has_sound_key(elements: &Elements) -> bool {
    key_and_serial(elements)
        .is_some_and(|(kind, key, _)| split_key(kind, key, Some(MIN_PREFIX_LEN)).is_ok())
}

/// An SSCC's 18 digits, as they are printed or, with 00 in front, as a scanner types them. As hex
/// they fit no construct.
pub fn bare_sscc(text: &str) -> Option<String> {
    let digits = text.replace([' ', '-'], "");
    let key = digits
        .strip_prefix("00")
        .filter(|key| key.len() == SSCC_LEN)
        .unwrap_or(&digits);
    if key.len() != SSCC_LEN || !is_digits(key) {
        return None;
    }
    Some(key.to_owned())
}

/// The company prefix and the reference of a key as printed. A key does not show how long its
/// prefix is.
///
/// The length counts the prefix in its 13-digit form, so a U.P.C. prefix has a zero in front.
pub fn split_key(
    kind: SchemeKind,
    printed: &str,
    prefix_length: Option<u32>,
) -> Result<(String, String), EpcError> {
    let refuse = |message: String| Err(EpcError::at(Part::Reference, message));
    let digits: String = printed
        .chars()
        .filter(|c| !c.is_whitespace() && *c != '-')
        .collect();
    let (name, lengths, padded_len): (_, &[usize], _) = match kind {
        SchemeKind::Sgtin => (
            "A GTIN has 8, 12, 13 or 14 digits",
            &[8, 12, 13, GTIN_LEN],
            GTIN_LEN,
        ),
        SchemeKind::Sscc => ("An SSCC has 18 digits", &[SSCC_LEN], SSCC_LEN),
        SchemeKind::Grai => (
            "A GRAI starts with a zero and 13 digits",
            &[GTIN_LEN],
            GTIN_LEN,
        ),
        SchemeKind::Dod | SchemeKind::Giai => (
            "A tag holds only a GIAI that is all digits",
            &[digits.len()],
            0,
        ),
    };
    if !is_digits(&digits)
        || !lengths.contains(&digits.len())
        || kind == SchemeKind::Grai && !digits.starts_with('0')
    {
        return refuse(format!("{name}, but this is {}.", quoted(printed)));
    }
    let key = format!("{digits:0>padded_len$}");
    // A GTIN-8's prefix is five zeros and its first three digits.
    let length = if kind == SchemeKind::Sgtin && key.starts_with("000000") {
        Some(8)
    } else {
        prefix_length
    };
    let Some(length) = length.filter(|length| (MIN_PREFIX_LEN..=MAX_PREFIX_LEN).contains(length))
    else {
        return Err(EpcError::at(
            Part::Prefix,
            "The key does not show how long its company prefix is. Give that length, 6 to 12.",
        ));
    };
    if kind == SchemeKind::Giai {
        let (prefix, reference) = key.split_at((length as usize).min(key.len()));
        return Ok((prefix.to_owned(), reference.to_owned()));
    }
    let body = &key[..key.len() - 1];
    if checked(body) != key {
        let right = &checked(body)[body.len()..];
        return refuse(format!(
            "The check digit of {digits} is wrong: its other digits give {right}. Compare it with \
             the label."
        ));
    }
    // The indicator or extension digit starts the reference. A GRAI's first digit is only filler.
    let (first, rest) = body.split_at(1);
    let first = if kind == SchemeKind::Grai { "" } else { first };
    let (prefix, rest) = rest.split_at(length as usize);
    Ok((prefix.to_owned(), format!("{first}{rest}")))
}
