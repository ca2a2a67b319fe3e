//! Bytes as hex digits, and hex digits as people paste them.

/// Why some text is not bytes in hex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HexError {
    #[error("{} is not a hex digit. Use 0-9 and A-F", crate::prose::quoted(&.0.to_string()))]
    NotADigit(char),
    #[error("it has {0} hex digits, and bytes need an even number. Check for a missing digit")]
    OddLength(usize),
}

/// Takes either letter case, with spaces, dashes, colons and `0x` anywhere between the digits.
pub fn bytes(text: &str) -> Result<Vec<u8>, HexError> {
    let mut bytes = Vec::with_capacity(text.len() / 2);
    let mut high = None;
    for group in text.split(|c: char| c.is_whitespace() || matches!(c, '-' | ':')) {
        let digits = group
            .strip_prefix("0x")
            .or_else(|| group.strip_prefix("0X"))
            .unwrap_or(group);
        for character in digits.chars() {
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
        let mut values = [u8::MAX; 256];
        let mut at = 0;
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
    // Any character that is no digit leaves a high bit here, so the loop needs no branch.
    let mut seen = 0;
    let mut number = |digits: &[u8; 12]| {
        let mut number = 0;
        for &digit in digits {
            let value = VALUES[usize::from(digit)];
            seen |= value;
            number = number << 4 | u64::from(value);
        }
        number
    };
    let bits = u128::from(number(high)) << 48 | u128::from(number(low));
    (seen < 16).then_some(bits)
}

/// A byte's two hex digits, in capitals.
pub fn digits(byte: u8) -> [char; 2] {
    [byte >> 4, byte & 0xF].map(|nibble| b"0123456789ABCDEF"[usize::from(nibble)].into())
}

/// Bytes as hex digits with nothing between them: `047E`.
pub fn joined(bytes: &[u8]) -> String {
    bytes.iter().copied().flat_map(digits).collect()
}

/// Bytes as hex digits with a space after each but the last: `04 7E`.
pub fn spaced(bytes: &[u8]) -> String {
    bytes.chunks(1).map(joined).collect::<Vec<_>>().join(" ")
}
