//! The numbering systems of animal IDs, and the shape of an ID in each.

use std::ops::Range;

use strum::{IntoStaticStr, VariantArray};

use super::MAX_VALUE_LEN;
use crate::ascii::is_digits;

/// The systems by which USDA numbers animals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum System {
    Ain,
    Nues,
    Location,
    Backtag,
    /// The standard gives it no content type.
    Flock,
}

impl System {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ain => "AIN",
            Self::Nues => "NUES",
            Self::Location => "Location-based",
            Self::Backtag => "Backtag",
            Self::Flock => "Flock-based",
        }
    }

    /// The number that stands for it in a tag's header.
    pub(super) const fn content_type(self) -> Option<u8> {
        match self {
            Self::Ain => Some(0),
            Self::Nues => Some(32),
            Self::Location => Some(33),
            Self::Backtag => Some(34),
            Self::Flock => None,
        }
    }

    /// What its IDs look like, to follow "should be".
    pub const fn shape(self) -> &'static str {
        match self {
            Self::Ain => "15 digits that start with 840, such as 840 003 123 456 789",
            Self::Nues => {
                "a state code, 2 or 3 letters and 4 digits, such as 23 ELV 4574 or PA A2 4574"
            }
            Self::Location => {
                "a location of 6 to 8 letters and digits and a herd number of up to 6, such as \
                 006ER2A 4275"
            }
            Self::Backtag => "2 digits, 2 letters and 4 digits, such as 34 GL 8322",
            Self::Flock => {
                "a state's 2 letters, up to 7 more and a herd number of up to 6, without I, O or Q \
                 and 15 in all, such as MN0456 4275"
            }
        }
    }

    /// The ID as a tag holds it. The standard's own example keeps the space before a herd number,
    /// so one that is typed stays.
    pub(super) fn spelled(self, typed: &str) -> Option<String> {
        let typed = typed.to_ascii_uppercase();
        let words: Vec<&str> = typed
            .split(|c: char| c.is_whitespace() || c == '-')
            .filter(|word| !word.is_empty())
            .collect();
        let joined = words.concat();
        if !joined.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return None;
        }
        // 9 is a digit, A a letter, and X either.
        let fits = |pattern: &str| {
            let is_alike = |(wanted, byte): (u8, u8)| {
                wanted == b'X' || (wanted == b'9') == byte.is_ascii_digit()
            };
            pattern.len() == joined.len() && pattern.bytes().zip(joined.bytes()).all(is_alike)
        };
        let two_parts = |first: Range<usize>| match words[..] {
            [place, herd] if first.contains(&place.len()) && herd.len() <= 6 => {
                Some(format!("{place} {herd}"))
            }
            [whole] if (first.start + 1..first.end + 6).contains(&whole.len()) => {
                Some(whole.to_owned())
            }
            _ => None,
        };
        match self {
            Self::Ain => (joined.len() == 15 && is_digits(&joined) && joined.starts_with("840"))
                .then_some(joined),
            Self::Nues => ["99AAA9999", "AAAAA9999", "99AA9999", "AAXX9999"]
                .into_iter()
                .any(fits)
                .then_some(joined),
            Self::Backtag => fits("99AA9999").then_some(joined),
            Self::Location => two_parts(6..9),
            Self::Flock => two_parts(3..10).filter(|id| {
                id.len() <= MAX_VALUE_LEN
                    && id.bytes().take(2).all(|b| b.is_ascii_alphabetic())
                    && !id[2..].contains(['I', 'O', 'Q'])
            }),
        }
    }
}
