//! One named range of a tag's memory, and the ranges within it.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, Range};
use std::sync::LazyLock;

/// What a range is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Several ranges that belong together, such as a region.
    Group,
    /// One entry of a list.
    Record,
    /// Something that the tag's owner says. The number tells it from its neighbours, and is the
    /// same in every record.
    Value(usize),
    /// A value that the program or the tag fills in.
    System,
    /// The same on every tag.
    Fixed,
    /// Free, reserved, or the tag's own.
    Unused,
    /// Addresses that this tag does not have, or did not show.
    Absent,
}

/// A range's step in a path such as `records[3].nsn`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// It adds no step. The ranges within it may.
    None,
    Name(&'static str),
    Index(usize),
}

/// How a range's bytes are put into words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spelling {
    Text,
    /// High byte first.
    Number,
    Hex,
    /// The values of the ranges within it, one after the other.
    Fields,
    Given(String),
}

type Children = dyn Deref<Target = Vec<Node>> + Send + Sync;

/// A region, a record or a field. Its children, if it has any, cover it exactly and in order.
pub struct Node {
    pub name: Cow<'static, str>,
    pub help: &'static str,
    /// Counted from the most significant bit of the memory's first byte.
    pub bits: Range<usize>,
    pub role: Role,
    pub key: Key,
    pub spelling: Spelling,
    /// It is part of an earlier shipment, which the tag no longer counts.
    pub is_left_over: bool,
    /// For a list, the bytes in each of its records.
    pub record_len: Option<usize>,
    children: Option<Box<Children>>,
}

impl Node {
    pub fn of_bits(name: impl Into<Cow<'static, str>>, bits: Range<usize>, role: Role) -> Self {
        Self {
            name: name.into(),
            help: "",
            bits,
            role,
            key: Key::None,
            spelling: Spelling::Text,
            is_left_over: false,
            record_len: None,
            children: None,
        }
    }

    pub fn of_bytes(name: impl Into<Cow<'static, str>>, bytes: Range<usize>, role: Role) -> Self {
        Self::of_bits(name, 8 * bytes.start..8 * bytes.end, role)
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub fn key(self, key: Key) -> Self {
        Self { key, ..self }
    }

    pub fn named(self, name: &'static str) -> Self {
        self.key(Key::Name(name))
    }

    pub fn spelled(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    pub fn saying(self, value: impl Into<String>) -> Self {
        self.spelled(Spelling::Given(value.into()))
    }

    pub fn list(self, record_len: usize) -> Self {
        Self {
            record_len: Some(record_len),
            ..self
        }
    }

    /// What is left over is no part of the shipment, and so has no path.
    pub fn left_over_if(self, is_left_over: bool) -> Self {
        Self {
            key: if is_left_over { Key::None } else { self.key },
            is_left_over,
            ..self
        }
    }

    pub fn holding(self, children: Vec<Self>) -> Self {
        self.holding_later(move || children)
    }

    /// The children are made when they are first asked for. Of a full tag's 14,000 fields, a
    /// keystroke in the form shows only a few.
    pub fn holding_later(self, make: impl FnOnce() -> Vec<Self> + Send + 'static) -> Self {
        Self {
            children: Some(Box::new(LazyLock::new(make))),
            ..self
        }
    }

    /// What it says, if that was given with it and is not spelled from bytes.
    pub fn given_value(&self) -> &str {
        match &self.spelling {
            Spelling::Given(value) => value,
            _ => "",
        }
    }

    pub fn is_leaf(&self) -> bool {
        self.children.is_none()
    }

    pub fn children(&self) -> &[Self] {
        self.children.as_ref().map_or(&[], |children| children)
    }

    /// The bytes that its bits touch.
    pub fn bytes(&self) -> Range<usize> {
        self.bits.start / 8..self.bits.end.div_ceil(8)
    }

    pub fn is_whole_bytes(&self) -> bool {
        self.bits.start.is_multiple_of(8) && self.bits.end.is_multiple_of(8)
    }

    /// Its path, within the range that has the path `parent`.
    pub fn path_in(&self, parent: &str) -> String {
        match self.key {
            Key::None => parent.to_owned(),
            Key::Name(name) if parent.is_empty() => name.to_owned(),
            Key::Name(name) => [parent, ".", name].concat(),
            Key::Index(index) => [parent, "[", itoa::Buffer::new().format(index), "]"].concat(),
        }
    }

    /// Whether a path can end at it, as `tcmd[0]` does although the record has columns.
    pub fn ends_path(&self) -> bool {
        let has_no_key = |child: &Self| child.key == Key::None;
        let is_one_value = self.role != Role::Group && self.children().iter().all(has_no_key);
        self.key != Key::None && self.record_len.is_none() && is_one_value
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in bits {:?}", self.name, self.bits)
    }
}

/// `nodes` in order, with a node from `fill` for each stretch of `bytes` that they leave free.
pub fn with_gaps_filled(
    bytes: Range<usize>,
    mut nodes: Vec<Node>,
    fill: impl Fn(Range<usize>) -> Node,
) -> Vec<Node> {
    nodes.retain(|node| !node.bits.is_empty());
    nodes.sort_by_key(|node| node.bits.start);
    let mut all = Vec::with_capacity(nodes.len());
    let mut next = bytes.start;
    for node in nodes {
        let own = node.bytes();
        if next < own.start {
            all.push(fill(next..own.start));
        }
        next = own.end;
        all.push(node);
    }
    if next < bytes.end {
        all.push(fill(next..bytes.end));
    }
    all
}

/// Fields that are given by their names, widths and values, end to end from the bit `start`. Empty
/// ones are left out.
pub fn bit_fields(
    mut start: usize,
    fields: impl IntoIterator<Item = (&'static str, usize, String)>,
) -> Vec<Node> {
    let mut nodes = Vec::new();
    for (name, width, value) in fields {
        if width > 0 {
            let role = Role::Value(nodes.len());
            nodes.push(Node::of_bits(name, start..start + width, role).saying(value));
        }
        start += width;
    }
    nodes
}
