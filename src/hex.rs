//! Bytes as hex digits, and hex digits as people paste them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HexError {
    #[error("{} is no hex digit. Use 0-9 and A-F", crate::prose::quoted(&.0.to_string()))]
    NotADigit(char),
    #[error("it has {0} hex digits, and bytes need an even number. Check for a missing digit")]
    OddLength(usize),
}

/// Takes either letter case, with spaces, dashes, colons and `0x` anywhere between the digits.
pub fn bytes(text: &str) -> Result<Vec<u8>, HexError> {
    let (mut bytes, mut high) = (Vec::with_capacity(text.len() / 2), None);
    for group in text.split(|c: char| c.is_whitespace() || matches!(c, '-' | ':')) {
        for character in group
            .strip_prefix("0x")
            .or_else(|| group.strip_prefix("0X"))
            .unwrap_or(group)
            .chars()
        {
            let digit = character
                .to_digit(16)
                .ok_or(HexError::NotADigit(character))? as u8;
            match high.take() {
                Some(high) => bytes.push(high << 4 | digit),
                None => high = Some(digit),
            }
        }
    }
    if high.is_some() {
        Err(HexError::OddLength(2 * bytes.len() + 1))
    } else {
        Ok(bytes)
    }
}

/// A quick way through the common case: nothing but 24 digits.
#[inline]
pub fn exactly_96_bits(text: &str) -> Option<u128> {
    /// Each character's value; more than 15 if it is no digit.
    const VALUES: [u8; 256] = {
        let (mut values, mut at) = ([u8::MAX; 256], 0);
        while at < values.len() {
            if let Some(value) = (at as u8 as char).to_digit(16) {
                values[at] = value as u8;
            }
            at += 1;
        }
        values
    };
    let ([high, low], []) = text.as_bytes().as_chunks::<12>() else {
        return None;
    };
    let mut all = 0;
    let mut number = |digits: &[u8; 12]| {
        let values = digits
            .iter()
            .map(|&digit| VALUES[usize::from(digit)])
            .inspect(|value| all |= value);
        values.fold(0, |number, value| number << 4 | u64::from(value))
    };
    let bits = u128::from(number(high)) << 48 | u128::from(number(low));
    (all < 16).then_some(bits)
}

pub fn digits(byte: u8) -> [char; 2] {
    [byte >> 4, byte & 0xF].map(|nibble| b"0123456789ABCDEF"[usize::from(nibble)].into())
}

/// `047E`.
pub fn joined(bytes: &[u8]) -> String {
    bytes.iter().copied().flat_map(digits).collect()
}

/// `04 7E`.
pub fn spaced(bytes: &[u8]) -> String {
    bytes.chunks(1).map(joined).collect::<Vec<_>>().join(" ")
}
