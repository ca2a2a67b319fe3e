//! A tag's memories, and how a place in one is written and typed.

use std::ops::Range;

/// One of a tag's memories, whose addresses count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Space {
    pub name: &'static str,
    /// Stands before its addresses.
    pub prefix: &'static str,
    /// Its offsets in the tree, as far as the tag has it.
    pub bytes: Range<usize>,
    /// How many bytes within those the tag lacks. They are unknown, but no gap.
    pub lacking: usize,
    /// Such as why it has no bytes.
    pub note: String,
}

/// Whether addresses are decimal or hex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Radix {
    #[default]
    Decimal,
    Hex,
}

impl Radix {
    fn spell(self, number: usize) -> String {
        match self {
            Self::Decimal => number.to_string(),
            Self::Hex => format!("0x{number:X}"),
        }
    }

    /// `text` is in capitals. `0X` makes any number hex.
    fn parse(self, text: &str) -> Option<usize> {
        match (text.strip_prefix("0X"), self) {
            (Some(digits), _) => usize::from_str_radix(digits, 16).ok(),
            (None, Self::Hex) => usize::from_str_radix(text, 16).ok(),
            (None, Self::Decimal) => text.parse().ok(),
        }
    }
}

/// The memories of one tag, in the order of their offsets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spaces(pub Vec<Space>);

impl Spaces {
    /// The memory in whose addresses `offset` is counted, whether or not it reaches that far.
    pub fn of(&self, offset: usize) -> Option<&Space> {
        self.0.iter().rfind(|space| space.bytes.start <= offset)
    }

    /// The parts of `bytes` that the tag has.
    pub fn pieces(&self, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let within =
            move |space: &Space| space.bytes.start.max(bytes.start)..space.bytes.end.min(bytes.end);
        self.0.iter().map(within).filter(|piece| !piece.is_empty())
    }

    /// A node's `bytes` as far as the tag has them. A bank's node runs on to the next bank.
    pub fn present(&self, bytes: Range<usize>) -> Range<usize> {
        self.pieces(bytes).next().unwrap_or_default()
    }

    /// `528`, `0x210` or `S19`.
    pub fn address(&self, offset: usize, radix: Radix) -> String {
        self.addresses(offset..offset + 1, radix)
    }

    /// The first and the last address of `bytes`: `48-64`.
    pub fn addresses(&self, bytes: Range<usize>, radix: Radix) -> String {
        let Some(space) = self.of(bytes.start) else {
            return String::new();
        };
        let spell = |offset: usize| radix.spell(offset - space.bytes.start);
        let first = format!("{}{}", space.prefix, spell(bytes.start));
        match bytes.len() {
            0 | 1 => first,
            _ if self.of(bytes.end - 1) == Some(space) => {
                format!("{first}-{}", spell(bytes.end - 1))
            }
            _ => format!("{first}-{}", self.address(bytes.end - 1, radix)),
        }
    }

    /// The offset of an address as somebody has typed it.
    ///
    /// # Errors
    /// With the addresses that there are.
    pub fn parse(&self, text: &str, radix: Radix) -> Result<usize, String> {
        let text = text.to_ascii_uppercase().replace([',', ' '], "");
        let within = |space: &Space| {
            let address = radix.parse(text.strip_prefix(space.prefix)?)?;
            (address < space.bytes.len()).then(|| space.bytes.start + address)
        };
        self.0.iter().find_map(within).ok_or_else(|| {
            let present = self.0.iter().filter(|space| !space.bytes.is_empty());
            let ranges: Vec<_> = present
                .map(|space| self.addresses(space.bytes.clone(), radix))
                .collect();
            format!("The addresses are {}.", ranges.join(", "))
        })
    }
}
