//! The text in a file, however it was saved.

use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A way of storing text as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Standard(&'static Encoding),
    /// Not among the web's encodings, so `encoding_rs` lacks it.
    Utf32 {
        big_endian: bool,
    },
}

impl Charset {
    /// The encodings worth offering in a list.
    pub fn common() -> impl Iterator<Item = Self> {
        use encoding_rs::{IBM866, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1254};
        let western = [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252, MACINTOSH];
        western
            .into_iter()
            .chain([WINDOWS_1250, WINDOWS_1251, WINDOWS_1254, IBM866, SHIFT_JIS])
            .map(Self::Standard)
    }

    /// Whether it is one of the older encodings, between which a guess can go wrong.
    pub fn is_legacy(self) -> bool {
        matches!(self, Self::Standard(encoding) if ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding))
    }

    /// The likeliest encoding of `bytes`, by their byte order mark or else by their pattern.
    pub fn guess(bytes: &[u8]) -> Self {
        const SAMPLE_LEN: usize = 4096;
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, _, 0, 0, 0, ..] => {
                return Self::Utf32 { big_endian: false };
            }
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, _, 0, 0, 0, _, ..] => {
                return Self::Utf32 { big_endian: true };
            }
            _ => {}
        }
        // Mostly-ASCII text in UTF-16 has a zero in every other byte.
        let sample = &bytes[..bytes.len().min(SAMPLE_LEN)];
        let zeros_at = |parity| {
            sample
                .iter()
                .skip(parity)
                .step_by(2)
                .filter(|&&byte| byte == 0)
                .count()
        };
        Self::Standard(match Encoding::for_bom(bytes) {
            Some((encoding, _)) => encoding,
            None if zeros_at(1) > sample.len() / 4 + zeros_at(0) => UTF_16LE,
            None if zeros_at(0) > sample.len() / 4 + zeros_at(1) => UTF_16BE,
            None if std::str::from_utf8(bytes).is_ok() => UTF_8,
            None => legacy_encoding(bytes),
        })
    }

    /// Bytes that are no text in this charset become U+FFFD, which the checks report.
    pub fn decode(self, bytes: &[u8]) -> String {
        let text = match self {
            Self::Standard(encoding) => encoding.decode_with_bom_removal(bytes).0,
            Self::Utf32 { big_endian } => {
                let unit = if big_endian {
                    u32::from_be_bytes
                } else {
                    u32::from_le_bytes
                };
                let character = |bytes: &[u8]| char::from_u32(unit(bytes.try_into().ok()?));
                bytes
                    .chunks(4)
                    .map(|bytes| character(bytes).unwrap_or(char::REPLACEMENT_CHARACTER))
                    .collect()
            }
        };
        // DOS programs close a file with Ctrl-Z.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\0');
        text.trim_end_matches(['\r', '\n'])
            .strip_suffix('\u{1a}')
            .unwrap_or(text)
            .to_owned()
    }
}

/// The detector takes a Western file with a few accents for Central European or Baltic, so it is
/// believed only when it sees words in another script.
fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let has_foreign_word = bytes
        .windows(4)
        .any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if !has_foreign_word {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], true);
    detector.guess(None, Utf8Detection::Deny)
}

impl std::str::FromStr for Charset {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let encoding = Encoding::for_label_no_replacement(name.as_bytes());
        encoding
            .map(Self::Standard)
            .ok_or("name an encoding such as utf-8, utf-16, windows-1252 or macintosh")
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Standard(encoding) => encoding.name(),
            Self::Utf32 { big_endian: true } => "UTF-32BE",
            Self::Utf32 { big_endian: false } => "UTF-32LE",
        })
    }
}

/// The text in `bytes`, read in their likeliest encoding.
pub fn decode(bytes: &[u8]) -> String {
    Charset::guess(bytes).decode(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_the_same_however_it_was_saved() {
        let text = "Café £5\r\n";
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let files = [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes(), b"\x1a"].concat(),
            b"Caf\xE9 \xA35\r\n".to_vec(),
            [&[0xFF, 0xFE], &utf16(u16::to_le_bytes)[..]].concat(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            text.chars()
                .flat_map(|character| u32::from(character).to_le_bytes())
                .collect(),
        ];
        for file in files {
            assert_eq!(decode(&file), text, "{file:02X?}");
        }
    }
}
