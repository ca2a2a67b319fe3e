//! USDA's interim tag data standard for UHF animal identification (August 2016).

use std::ops::Range;

use super::error::EpcError;
use crate::ascii::{is_digits, is_plain, is_printable};
use crate::prose::quoted;

pub const HEADER_LEN: usize = 3;
/// Each length has four bits.
const LONGEST_VALUE: usize = 15;
const FIRST_TEXT_TYPE: u8 = 32;
/// In bytes: the sizes of EPC memory that chips come in, and the largest that the format can fill.
const TAG_SIZES: [usize; 5] = [12, 16, 24, 32, 34];
const INTEGER_SIZES: [usize; 4] = [1, 2, 4, 8];
pub const MOST_REISSUES: u8 = 7;

/// The header's fields and their bits, most significant first.
pub const HEADER: [(&str, u32); 7] = [
    ("Content type", 6),
    ("Flex type", 2),
    ("Content length", 4),
    ("Flex length", 4),
    ("User memory", 1),
    ("Reissue counter", 3),
    ("Check digit", 4),
];

/// The numbering systems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Ain,
    Nues,
    Location,
    Backtag,
    /// The standard gives it no content type.
    Flock,
}

impl System {
    pub const ALL: [Self; 5] = [
        Self::Ain,
        Self::Nues,
        Self::Location,
        Self::Backtag,
        Self::Flock,
    ];

    /// Its key, its name, its content type, and its shape in words.
    const fn facts(self) -> (&'static str, &'static str, Option<u8>, &'static str) {
        match self {
            Self::Ain => (
                "ain",
                "AIN",
                Some(0),
                "15 digits that start with 840, such as 840 003 123 456 789",
            ),
            Self::Nues => (
                "nues",
                "NUES",
                Some(32),
                "a state code, 2 or 3 letters and 4 digits, such as 23 ELV 4574 or PA A2 4574",
            ),
            Self::Location => (
                "location",
                "Location-based",
                Some(33),
                "a location of 6 to 8 letters and digits and a herd number of up to 6, such as 006ER2A 4275",
            ),
            Self::Backtag => (
                "backtag",
                "Backtag",
                Some(34),
                "2 digits, 2 letters and 4 digits, such as 34 GL 8322",
            ),
            Self::Flock => (
                "flock",
                "Flock-based",
                None,
                "a state's 2 letters, up to 7 more and a herd number of up to 6, without I, O or Q and 15 in all, such as MN0456 4275",
            ),
        }
    }

    pub const fn key(self) -> &'static str {
        self.facts().0
    }

    pub const fn name(self) -> &'static str {
        self.facts().1
    }

    pub const fn shape(self) -> &'static str {
        self.facts().3
    }

    /// The ID as a tag holds it. The standard's own example keeps the space before a herd number, so one that is typed stays.
    fn spelled(self, typed: &str) -> Option<String> {
        let typed = typed.to_ascii_uppercase();
        let words: Vec<&str> = typed
            .split(|c: char| c.is_whitespace() || c == '-')
            .filter(|word| !word.is_empty())
            .collect();
        let joined = Some(words.concat())
            .filter(|joined| joined.bytes().all(|byte| byte.is_ascii_alphanumeric()))?;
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
                id.len() <= LONGEST_VALUE
                    && id.bytes().take(2).all(|b| b.is_ascii_alphabetic())
                    && !id[2..].contains(['I', 'O', 'Q'])
            }),
        }
    }
}

/// What a tag may hold after the ID.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FlexKind {
    #[default]
    None = 0,
    Number = 1,
    Text = 2,
    Maker = 3,
}

impl FlexKind {
    pub const ALL: [Self; 4] = [Self::None, Self::Number, Self::Text, Self::Maker];

    pub const fn key(self) -> &'static str {
        ["none", "number", "text", "maker"][self as usize]
    }

    pub const fn name(self) -> &'static str {
        [
            "No flex",
            "Management number",
            "Management text",
            "Maker's number",
        ][self as usize]
    }
}

/// An animal ID as it is typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnimalForm {
    pub system: System,
    /// Only a flock ID needs it.
    pub content_type: String,
    pub id: String,
    pub flex_kind: FlexKind,
    pub flex: String,
    pub reissue: u8,
    pub has_user_memory: bool,
}

impl AnimalForm {
    pub fn new(system: System, id: &str) -> Self {
        let (content_type, flex) = (String::new(), String::new());
        Self {
            system,
            content_type,
            id: id.to_owned(),
            flex_kind: FlexKind::None,
            flex,
            reissue: 0,
            has_user_memory: false,
        }
    }

    pub fn animal(&self) -> Result<Animal, EpcError> {
        let Self {
            system,
            flex_kind,
            reissue,
            has_user_memory,
            ..
        } = *self;
        let refuse = |message: String| Err(EpcError::new(message));
        let Some(id) = system.spelled(&self.id) else {
            return refuse(format!(
                "The {} ID is {}, but should be {}.",
                system.name(),
                quoted(&self.id),
                system.shape()
            ));
        };
        let supplied = || {
            self.content_type
                .trim()
                .parse()
                .ok()
                .filter(|number| (35..64).contains(number))
        };
        let Some(content_type) = system.facts().2.or_else(supplied) else {
            return refuse(
                "The standard gives flock IDs no content type. Give the one that USDA assigned you, 35 to 63."
                    .to_owned(),
            );
        };
        let flex = if flex_kind == FlexKind::None {
            ""
        } else {
            self.flex.as_str()
        };
        match flex_kind {
            FlexKind::Text if flex.is_empty() || flex.len() > LONGEST_VALUE || !is_plain(flex) => {
                return refuse(format!(
                    "The flex text is {}, but must be 1 to 15 plain ASCII characters.",
                    quoted(flex)
                ));
            }
            FlexKind::Number | FlexKind::Maker
                if flex
                    .parse::<u64>()
                    .ok()
                    .is_none_or(|number| number.to_string() != flex) =>
            {
                return refuse(format!(
                    "The flex number is {}, but must be 0 to {}, without leading zeros. Text keeps them.",
                    quoted(flex),
                    u64::MAX
                ));
            }
            _ if reissue > MOST_REISSUES => {
                return refuse(format!(
                    "The reissue counter is {reissue}, but must be 0 to {MOST_REISSUES}."
                ));
            }
            _ => {}
        }
        Ok(Animal {
            content_type,
            id,
            flex_kind,
            flex: flex.to_owned(),
            reissue,
            has_user_memory,
        })
    }
}

/// An animal ID that a tag can hold, of a known content type or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Animal {
    pub content_type: u8,
    pub id: String,
    pub flex_kind: FlexKind,
    pub flex: String,
    pub reissue: u8,
    pub has_user_memory: bool,
}

/// The ID's characters, weighted 3, 1, 3… from the right, summed modulo 16.
fn check_digit(id: impl DoubleEndedIterator<Item = u8>) -> u8 {
    id.rev()
        .zip([3, 1].into_iter().cycle())
        .fold(0, |sum: u8, (byte, weight)| {
            sum.wrapping_add(byte.wrapping_mul(weight))
        })
        % 16
}

/// An integer is little-endian, in the fewest of 1, 2, 4 and 8 bytes.
fn stored(text: &str, is_integer: bool) -> Vec<u8> {
    let Some(number) = text.parse::<u64>().ok().filter(|_| is_integer) else {
        return text.into();
    };
    let needed = 8 - number.leading_zeros() as usize / 8;
    number.to_le_bytes()[..INTEGER_SIZES
        .into_iter()
        .find(|&size| size >= needed)
        .unwrap_or(8)]
        .to_vec()
}

fn unstored(bytes: &[u8], is_integer: bool, name: &str) -> Result<String, EpcError> {
    let number = || {
        bytes
            .iter()
            .rev()
            .fold(0_u64, |number, &byte| number << 8 | u64::from(byte))
            .to_string()
    };
    match is_integer {
        true if INTEGER_SIZES.contains(&bytes.len()) => Ok(number()),
        true => Err(no_animal(&format!(
            "its {name} is an integer of {} bytes, and only 1, 2, 4 and 8 are allowed",
            bytes.len()
        ))),
        false if !bytes.is_empty() && bytes.iter().all(|&byte| is_printable(byte)) => {
            Ok(String::from_utf8_lossy(bytes).into_owned())
        }
        false => Err(no_animal(&format!("its {name} is no printable text"))),
    }
}

fn no_animal(fault: &str) -> EpcError {
    EpcError::new(format!("It is no USDA animal ID: {fault}."))
}

/// The values of [`HEADER`]'s fields.
pub fn header_values(bytes: [u8; HEADER_LEN]) -> [u8; HEADER.len()] {
    let (packed, mut left) = (
        u32::from_be_bytes([0, bytes[0], bytes[1], bytes[2]]),
        8 * HEADER_LEN as u32,
    );
    HEADER.map(|(_, bits)| {
        left -= bits;
        (packed >> left & ((1 << bits) - 1)) as u8
    })
}

impl Animal {
    pub fn system(&self) -> Option<System> {
        System::ALL
            .into_iter()
            .find(|system| system.facts().2 == Some(self.content_type))
    }

    /// Whether its content type is in the standard, and its ID has that type's shape.
    pub fn has_known_shape(&self) -> bool {
        self.system()
            .is_some_and(|system| system.spelled(&self.id).is_some())
    }

    pub fn check_digit(&self) -> u8 {
        check_digit(self.id.bytes())
    }

    /// Zero-filled to the smallest usual tag that holds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let content = stored(&self.id, self.content_type < FIRST_TEXT_TYPE);
        let flex = stored(&self.flex, self.flex_kind != FlexKind::Text);
        let lengths = [content.len(), flex.len()].map(|len| len as u8);
        let values = [
            self.content_type,
            self.flex_kind as u8,
            lengths[0],
            lengths[1],
            self.has_user_memory.into(),
            self.reissue,
            self.check_digit(),
        ];
        let header = HEADER
            .iter()
            .zip(values)
            .fold(0_u32, |packed, ((_, bits), value)| {
                packed << bits | u32::from(value)
            });
        let mut bytes = [&header.to_be_bytes()[1..], &content, &flex].concat();
        bytes.resize(
            TAG_SIZES
                .into_iter()
                .find(|&size| size >= bytes.len())
                .unwrap_or(bytes.len()),
            0,
        );
        bytes
    }

    /// The ID, and whatever is odd about it.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, Vec<String>), EpcError> {
        let (header, rest) = bytes
            .split_first_chunk()
            .ok_or_else(|| no_animal("it is shorter than the 3-byte header"))?;
        let [
            content_type,
            flex_type,
            content_len,
            flex_len,
            user_memory,
            reissue,
            check,
        ] = header_values(*header);
        let short = || {
            no_animal(&format!(
                "its header counts {} bytes, but only {} follow",
                content_len + flex_len,
                rest.len()
            ))
        };
        let (content, rest) = rest
            .split_at_checked(content_len.into())
            .ok_or_else(short)?;
        let (flex, padding) = rest.split_at_checked(flex_len.into()).ok_or_else(short)?;
        let flex_kind = FlexKind::ALL[usize::from(flex_type)];
        let id = unstored(content, content_type < FIRST_TEXT_TYPE, "content")?;
        let flex = match flex_kind {
            FlexKind::None if flex.is_empty() => String::new(),
            FlexKind::None => return Err(no_animal("it has a flex length but no flex type")),
            _ => unstored(flex, flex_kind != FlexKind::Text, "flex")?,
        };
        let animal = Self {
            content_type,
            id,
            flex_kind,
            flex,
            reissue,
            has_user_memory: user_memory == 1,
        };

        let mut oddities = Vec::new();
        // The alphabet in the standard's appendix has O and P swapped, and a maker may have copied it.
        let swapped = animal.id.bytes().map(|byte| {
            if matches!(byte, b'O' | b'P') {
                b'O' + b'P' - byte
            } else {
                byte
            }
        });
        match animal.check_digit() {
            right if right == check => {}
            _ if check_digit(swapped) == check => oddities.push(
                "Its check digit follows the standard's appendix, which swaps O and P.".to_owned(),
            ),
            right => {
                return Err(no_animal(&format!(
                    "its check digit is {check:X}, but the ID {} gives {right:X}",
                    animal.id
                )));
            }
        }
        match animal.system() {
            Some(system) if !animal.has_known_shape() => {
                oddities.push(format!("The ID should be {}.", system.shape()))
            }
            Some(_) => {}
            None => oddities.push(format!(
                "Content type {content_type} is not in the standard; it is read by its header."
            )),
        }
        if padding.iter().any(|&byte| byte != 0) {
            oddities.push("The bytes after it are not zero.".to_owned());
        }
        Ok((animal, oddities))
    }
}
