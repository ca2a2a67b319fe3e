//! USDA's interim tag data standard for UHF animal identification (August 2016).

mod form;
mod system;

use strum::{IntoStaticStr, VariantArray};

pub use form::AnimalForm;
pub use system::System;

use super::error::EpcError;
use crate::ascii::is_printable;

pub const HEADER_LEN: usize = 3;
/// Each length has four bits.
const MAX_VALUE_LEN: usize = 15;
const FIRST_TEXT_TYPE: u8 = 32;
/// In bytes: the sizes of EPC memory that chips come in, and the largest that the format can fill.
const TAG_SIZES: [usize; 5] = [12, 16, 24, 32, 34];
const INTEGER_SIZES: [usize; 4] = [1, 2, 4, 8];
pub const MAX_REISSUES: u8 = 7;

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

/// What a tag may hold after the ID.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum FlexKind {
    #[default]
    None = 0,
    Number = 1,
    Text = 2,
    Maker = 3,
}

impl FlexKind {
    pub const fn name(self) -> &'static str {
        match self {
            Self::None => "No flex",
            Self::Number => "Management number",
            Self::Text => "Management text",
            Self::Maker => "Maker's number",
        }
    }

    const fn encoding(self) -> Encoding {
        match self {
            Self::Text => Encoding::Text,
            Self::None | Self::Number | Self::Maker => Encoding::Integer,
        }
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

/// How a tag stores the ID or the flex value.
#[derive(Clone, Copy)]
enum Encoding {
    /// Little-endian, in the fewest of 1, 2, 4 and 8 bytes.
    Integer,
    Text,
}

impl Encoding {
    const fn of_content(content_type: u8) -> Self {
        if content_type < FIRST_TEXT_TYPE {
            Self::Integer
        } else {
            Self::Text
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        let number = match text.parse::<u64>() {
            Ok(number) if matches!(self, Self::Integer) => number,
            _ => return text.into(),
        };
        let needed = 8 - number.leading_zeros() as usize / 8;
        let size = INTEGER_SIZES.into_iter().find(|&size| size >= needed);
        number.to_le_bytes()[..size.unwrap_or(8)].to_vec()
    }

    /// `name` is the value's, for a message.
    fn decode(self, bytes: &[u8], name: &str) -> Result<String, EpcError> {
        match self {
            Self::Integer if INTEGER_SIZES.contains(&bytes.len()) => {
                let mut padded = [0; 8];
                padded[..bytes.len()].copy_from_slice(bytes);
                Ok(u64::from_le_bytes(padded).to_string())
            }
            Self::Integer => Err(no_animal(&format!(
                "its {name} is an integer of {} bytes, and only 1, 2, 4 and 8 are allowed",
                bytes.len()
            ))),
            Self::Text if !bytes.is_empty() && bytes.iter().all(|&byte| is_printable(byte)) => {
                Ok(String::from_utf8_lossy(bytes).into_owned())
            }
            Self::Text => Err(no_animal(&format!("its {name} is not printable text"))),
        }
    }
}

fn no_animal(fault: &str) -> EpcError {
    EpcError::new(format!("It is not a USDA animal ID: {fault}."))
}

/// The values of [`HEADER`]'s fields.
pub fn header_values(bytes: [u8; HEADER_LEN]) -> [u8; HEADER.len()] {
    let packed = u32::from_be_bytes([0, bytes[0], bytes[1], bytes[2]]);
    let mut left = 8 * HEADER_LEN as u32;
    HEADER.map(|(_, bits)| {
        left -= bits;
        (packed >> left & ((1 << bits) - 1)) as u8
    })
}

impl Animal {
    pub fn system(&self) -> Option<System> {
        System::VARIANTS
            .iter()
            .copied()
            .find(|system| system.content_type() == Some(self.content_type))
    }

    /// Whether its content type is in the standard, and its ID has that type's shape.
    pub fn has_known_shape(&self) -> bool {
        self.system()
            .is_some_and(|system| system.spelled(&self.id).is_some())
    }

    /// `840003123456789, management number 42`.
    pub(crate) fn id_and_flex(&self) -> String {
        match self.flex_kind {
            FlexKind::None => self.id.clone(),
            kind => format!("{}, {} {}", self.id, kind.name().to_lowercase(), self.flex),
        }
    }

    pub fn check_digit(&self) -> u8 {
        check_digit(self.id.bytes())
    }

    /// Zero-filled to the smallest usual tag that holds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let content = Encoding::of_content(self.content_type).encode(&self.id);
        let flex = self.flex_kind.encoding().encode(&self.flex);

        let values = [
            self.content_type,
            self.flex_kind as u8,
            content.len() as u8,
            flex.len() as u8,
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
        if let Some(size) = TAG_SIZES.into_iter().find(|&size| size >= bytes.len()) {
            bytes.resize(size, 0);
        }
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
        let flex_kind = FlexKind::VARIANTS[usize::from(flex_type)];
        let id = Encoding::of_content(content_type).decode(content, "content")?;
        let flex = match flex_kind {
            FlexKind::None if flex.is_empty() => String::new(),
            FlexKind::None => return Err(no_animal("it has a flex length but no flex type")),
            _ => flex_kind.encoding().decode(flex, "flex")?,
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
        // The alphabet in the standard's appendix has O and P swapped, and a maker may have copied
        // it.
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
