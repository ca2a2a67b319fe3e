//! A tag's memory as one tree of named ranges: regions, their records and their fields.
//!
//! `jdtav` and `passive` make trees from their layout tables. Whatever shows, maps or compares
//! memory reads a tree, and so needs to know neither standard.

mod address;
#[cfg(feature = "station")]
mod align;
#[cfg(feature = "station")]
pub mod compare;
mod node;
#[cfg(test)]
pub mod tests;
#[cfg(any(test, feature = "fuzzing"))]
pub mod tiling;

use std::ops::Range;

pub use address::{Radix, Space, Spaces};
pub use node::{Key, Node, Role, Spelling, bit_fields, with_gaps_filled};

use crate::ascii::{is_mostly_text, is_printable};
use crate::hex;

/// A longer run of bytes is cut when it is spelled in hex.
const MAX_HEX_LEN: usize = 32;

/// Something that is wrong or doubtful, at its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub bytes: Range<usize>,
    pub is_error: bool,
    pub message: String,
}

/// Why some of a tree's bytes are not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gaps {
    /// The bytes come from a tag.
    NotRead,
    /// The bytes are those that a write sets.
    NotWritten,
}

impl Gaps {
    pub const fn label(self) -> &'static str {
        match self {
            Self::NotRead => "Not read",
            Self::NotWritten => "Not written",
        }
    }
}

/// Bytes, and what each of them is.
#[derive(Debug)]
pub struct FieldTree {
    /// `None` for one that is not known.
    pub bytes: Vec<Option<u8>>,
    pub gaps: Gaps,
    pub spaces: Spaces,
    /// They cover `bytes` exactly and in order.
    pub regions: Vec<Node>,
    /// In the order of their bytes. None lies inside a longer one.
    pub faults: Vec<Fault>,
}

impl FieldTree {
    pub fn byte(&self, offset: usize) -> Option<u8> {
        *self.bytes.get(offset)?
    }

    /// The bytes in `range`, if every one is known.
    pub fn known(&self, range: Range<usize>) -> Option<Vec<u8>> {
        let bytes = self.bytes.get(range)?;
        // Collecting options would grow the vector step by step.
        let values = || bytes.iter().map(|byte| byte.unwrap_or_default()).collect();
        (!bytes.contains(&None)).then(values)
    }

    /// The nodes that hold `bit`, from its region down to its field.
    pub fn trail_to_bit(&self, bit: usize) -> impl Iterator<Item = &Node> {
        let among = move |nodes: &'_ [Node]| nodes.partition_point(|node| node.bits.end <= bit);
        let region = self.regions.get(among(&self.regions));
        std::iter::successors(region, move |node| {
            node.children().get(among(node.children()))
        })
    }

    /// The nodes that hold the byte at `offset`. Of the fields that share it, the one in its middle
    /// counts.
    pub fn trail(&self, offset: usize) -> impl Iterator<Item = &Node> {
        self.trail_to_bit(8 * offset + 4)
    }

    pub fn field_at(&self, offset: usize) -> Option<&Node> {
        self.trail(offset).last()
    }

    pub fn record_at(&self, offset: usize) -> Option<&Node> {
        self.trail(offset).find(|node| node.role == Role::Record)
    }

    /// A node's name, with its record's: `Record 3, NSN`.
    pub fn describe(&self, node: &Node) -> String {
        let name = match self.record_at(node.bytes().start) {
            Some(record) if record.bits.len() > node.bits.len() => {
                format!("{}, {}", record.name, node.name)
            }
            _ => node.name.to_string(),
        };
        name + if node.is_left_over {
            " (left over)"
        } else {
            ""
        }
    }

    /// What a node is for, or else what the nearest around it is.
    pub fn help(&self, node: &Node) -> &'static str {
        let around = self.trail_to_bit(node.bits.start);
        let helps = around
            .filter(|other| other.bits.len() >= node.bits.len() && !other.help.is_empty())
            .map(|other| other.help);
        match node.help {
            "" => helps.last().unwrap_or_default(),
            own => own,
        }
    }

    /// Whether a byte that the tag has is not known.
    pub fn has_gaps(&self) -> bool {
        let has_gap = |space: &Space| self.unknown_in(space).next().is_some();
        self.spaces.0.iter().any(has_gap)
    }

    pub fn unknown_count(&self) -> usize {
        let count = |space: &Space| self.unknown_in(space).count();
        self.spaces.0.iter().map(count).sum()
    }

    fn unknown_in(&self, space: &Space) -> impl Iterator<Item = &Option<u8>> {
        let bytes = self.bytes[space.bytes.clone()].iter();
        bytes.filter(|byte| byte.is_none()).skip(space.lacking)
    }

    pub fn faults_in(&self, bytes: Range<usize>) -> &[Fault] {
        let first = self
            .faults
            .partition_point(|fault| fault.bytes.end <= bytes.start);
        let rest = &self.faults[first..];
        &rest[..rest.partition_point(|fault| fault.bytes.start < bytes.end)]
    }

    /// What a node says, or `None` if its bytes are not all known. A blank field says nothing.
    pub fn value(&self, node: &Node) -> Option<String> {
        let bytes = || self.known(node.bytes());
        Some(match &node.spelling {
            Spelling::Given(value) => value.clone(),
            Spelling::Text => as_text(&bytes()?),
            Spelling::Hex => as_hex(&bytes()?),
            Spelling::Number => {
                let shift_in = |number: u64, byte: u8| number << 8 | u64::from(byte);
                bytes()?.into_iter().fold(0, shift_in).to_string()
            }
            Spelling::Fields => {
                let mut values = Vec::with_capacity(node.children().len());
                for field in node.children() {
                    values.push(self.value(field)?);
                }
                values.retain(|value| !value.is_empty());
                values.join(" · ")
            }
        })
    }

    /// Every byte once, in order: each field with its path, if it has one.
    pub fn fields(&self) -> Vec<(&Node, Option<String>)> {
        fn collect<'a>(nodes: &'a [Node], path: &str, all: &mut Vec<(&'a Node, Option<String>)>) {
            for node in nodes {
                let path = node.path_in(path);
                if node.ends_path() {
                    all.push((node, Some(path)));
                } else if node.is_leaf() {
                    all.push((node, None));
                } else {
                    collect(node.children(), &path, all);
                }
            }
        }
        let mut all = Vec::new();
        collect(&self.regions, "", &mut all);
        all
    }
}

/// `bytes` less the spaces or zeros that pad them.
fn unpadded(bytes: &[u8]) -> &[u8] {
    let last = bytes.iter().rposition(|byte| !matches!(byte, 0 | b' '));
    &bytes[..last.map_or(0, |last| last + 1)]
}

fn as_hex(bytes: &[u8]) -> String {
    match bytes.get(..MAX_HEX_LEN) {
        Some(start) if bytes.len() > MAX_HEX_LEN => format!("{} …", hex::spaced(start)),
        _ => hex::spaced(bytes),
    }
}

/// A line end is shown as `¶`, and any other byte that is no text as `\xFF`.
pub fn as_text(bytes: &[u8]) -> String {
    let mut rest = unpadded(bytes);
    if !rest.is_empty() && !is_mostly_text(rest) && !rest.starts_with(b"\r\n") {
        return as_hex(rest);
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(&byte) = rest.split_off_first() {
        if is_printable(byte) {
            text.push(byte.into());
        } else if byte == b'\r' && rest.starts_with(b"\n") {
            rest = &rest[1..];
            text.push('¶');
        } else {
            text += &format!("\\x{byte:02X}");
        }
    }
    text
}
