//! The one comparison: two trees, field by field, with their records lined up.

use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use super::{FieldTree, Key, Node, Role, Spelling, align, unpadded};
use crate::prose::{counted, grouped};

/// One thing for the old tree, and one for the new.
pub type Both<T> = [T; 2];

/// A field or a record as one of the trees has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Side {
    pub bytes: Range<usize>,
    /// Empty if it is blank.
    pub value: String,
}

/// A field whose value has changed, or a field or a record that only one tree has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// As the new tree has it, unless only the old one does. Fixed bytes have none.
    pub path: Option<String>,
    /// In a clerk's words: `Record 2, Quantity`.
    pub name: String,
    pub old: Option<Side>,
    pub new: Option<Side>,
}

impl Difference {
    pub fn sides(&self) -> Both<Option<&Side>> {
        [self.old.as_ref(), self.new.as_ref()]
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        let spell = |side: &Side| match side.value.as_str() {
            "" => "blank".to_owned(),
            value => format!("\"{value}\""),
        };
        match self.sides().map(|side| side.map(spell)) {
            [Some(old), Some(new)] => write!(f, "{name}: was {old}, now {new}"),
            [None, Some(new)] => write!(f, "{name}: added, {new}"),
            [old, None] => write!(f, "{name}: removed, {}", old.unwrap_or_default()),
        }
    }
}

/// How two trees differ. What the program or the tag fills in, and what is left over, makes no
/// difference.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comparison {
    pub differences: Vec<Difference>,
    /// How many fields and records could not be compared, since one side's bytes are not known.
    pub unknown: usize,
    /// For each list, the bytes of its records as they line up. One that has no partner stands
    /// beside an empty range.
    lists: Vec<Vec<Both<Range<usize>>>>,
}

impl Comparison {
    pub fn new(old: &FieldTree, new: &FieldTree) -> Self {
        let mut comparer = Comparer {
            trees: [old, new],
            found: Self::default(),
        };
        // At the top, what one tree lacks is something that its kind of source does not tell.
        let new_parts = keyed(&new.regions);
        for old_part in keyed(&old.regions) {
            if let Some(new_part) = with_key(&new_parts, old_part.key) {
                comparer.pair([old_part, new_part], "");
            }
        }
        comparer.fixed_bytes(&old.regions);
        comparer.found
    }

    /// How many differences there are of each kind: `2 changed, 9 removed`.
    pub fn tally(&self) -> String {
        let count = |has: Both<bool>| {
            let is_such = |one: &&Difference| one.sides().map(|side| side.is_some()) == has;
            self.differences.iter().filter(is_such).count()
        };
        let kinds = [
            (count([true, true]), "changed"),
            (count([false, true]), "added"),
            (count([true, false]), "removed"),
        ];
        let present: Vec<_> = kinds
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, kind)| format!("{} {kind}", grouped(count)))
            .collect();
        present.join(", ")
    }

    /// The first `limit` differences in words, and how many more there are.
    pub fn lines(&self, limit: usize) -> Vec<String> {
        let listed = self.differences.iter().take(limit);
        let mut lines: Vec<_> = listed.map(Difference::to_string).collect();
        if let more @ 1.. = self.differences.len() - lines.len() {
            lines.push(format!("… and {}", counted(more, "more difference")));
        }
        lines
    }

    /// All of `bytes` in stretches that belong side by side: records as they line up, and the rest
    /// by address. Both trees must be of one kind of tag.
    pub fn side_by_side(&self, bytes: Range<usize>) -> Vec<Both<Range<usize>>> {
        let mut stretches = Vec::new();
        let mut next = bytes.start;
        for list in &self.lists {
            let records = || list.iter().flatten().filter(|record| !record.is_empty());
            let Some(start) = records().map(|record| record.start).min() else {
                continue;
            };
            if !bytes.contains(&start) {
                continue;
            }
            stretches.push([next..start, next..start]);
            stretches.extend_from_slice(list);
            let ends =
                [0, 1].map(|side| list.iter().fold(start, |end, pair| end.max(pair[side].end)));
            next = ends[0].max(ends[1]);
            // The shorter list's spare slots, until both are at one address again.
            stretches.push(ends.map(|end| end..next));
        }
        stretches.push([next..bytes.end, next..bytes.end]);
        stretches.retain(|[old, new]| !old.is_empty() || !new.is_empty());
        stretches
    }

    /// The new tree's offset of the first byte that differs from the one beside it, whether or not
    /// that makes a difference.
    pub fn first_unequal_byte(&self, [old, new]: Both<&FieldTree>) -> Option<usize> {
        let stretches = self.side_by_side(0..new.bytes.len());
        let mut pairs = stretches.into_iter().flat_map(|[old, new]| old.zip(new));
        let is_unequal = |&(old_offset, new_offset): &(usize, usize)| {
            let bytes = old.byte(old_offset).zip(new.byte(new_offset));
            bytes.is_some_and(|(old, new)| old != new)
        };
        pairs.find(is_unequal).map(|(_, new)| new)
    }
}

/// Those of `nodes` that have a key, and those within the others.
fn keyed(nodes: &[Node]) -> Vec<&Node> {
    let mut found = Vec::new();
    for node in nodes.iter().filter(|node| !node.is_left_over) {
        match node.key {
            Key::None => found.extend(keyed(node.children())),
            _ => found.push(node),
        }
    }
    found
}

fn with_key<'a>(nodes: &[&'a Node], key: Key) -> Option<&'a Node> {
    nodes.iter().copied().find(|node| node.key == key)
}

/// Text may be padded with spaces or zeros, and to any width.
fn differs_only_in_padding(nodes: Both<&Node>, [old, new]: &Both<Vec<u8>>) -> bool {
    let is_text =
        old.len() != new.len() || nodes.iter().any(|node| node.spelling == Spelling::Text);
    is_text && unpadded(old) == unpadded(new)
}

/// What tells whether two records are one and the same, changed.
#[derive(Default)]
struct Fingerprint {
    /// A hash of each field that is not blank, at the place of its number.
    fields: [u32; 16],
    /// It has no fields with paths of their own, so any other such record can be its new value.
    is_one_value: bool,
}

impl Fingerprint {
    /// `bytes` are the record's, or none if they are not known.
    fn of(record: &Node, bytes: &[u8]) -> Self {
        let mut print = Self {
            is_one_value: record.ends_path(),
            ..Self::default()
        };
        let start = record.bytes().start;
        for field in record.children() {
            let own = field.bytes();
            if let Role::Value(number) = field.role
                && let Some(bytes) = bytes.get(own.start - start..own.end - start)
                && let value @ [_, ..] = unpadded(bytes)
            {
                let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one((field.key, value));
                print.fields[number % print.fields.len()] ^= hash as u32;
            }
        }
        print
    }

    /// Records are one if at least half of what they say is the same. Two that are equal count for
    /// more than two pairs that are only alike.
    fn likeness(&self, other: &Self) -> u32 {
        let mut filled = 0;
        let mut same = 0;
        for (&own, &others) in self.fields.iter().zip(&other.fields) {
            filled += u32::from(own | others != 0);
            same += u32::from(own == others && own != 0);
        }
        if same == filled && same > 0 {
            40
        } else if 2 * same >= filled || self.is_one_value && other.is_one_value {
            1 + 16 * same / filled.max(1)
        } else {
            0
        }
    }
}

/// A comparison that is under way.
struct Comparer<'a> {
    trees: Both<&'a FieldTree>,
    found: Comparison,
}

impl Comparer<'_> {
    fn bytes(&self, nodes: Both<&Node>) -> Option<Both<Vec<u8>>> {
        let [old, new] = [0, 1].map(|side| self.trees[side].known(nodes[side].bytes()));
        Some([old?, new?])
    }

    fn report(&mut self, nodes: Both<Option<&Node>>, path: Option<String>) {
        let mut name = String::new();
        let [old, new] = [0, 1].map(|side| {
            let tree = self.trees[side];
            let node = nodes[side]?;
            name = tree.describe(node);
            Some(Side {
                bytes: node.bytes(),
                value: tree.value(node).unwrap_or(tree.gaps.label().to_lowercase()),
            })
        });
        if let [Some(old), Some(new)] = nodes {
            name += &self.changed_columns([old, new]);
        }
        self.found.differences.push(Difference {
            path,
            name,
            old,
            new,
        });
    }

    /// For a long value that is made of columns, those that differ: ` (POD, Weight)`.
    fn changed_columns(&self, [old, new]: Both<&Node>) -> String {
        let columns = || old.children().iter().zip(new.children());
        if columns().any(|(old, new)| old.name != new.name) {
            return String::new();
        }
        let names: Vec<&str> = columns()
            .filter(|(old, new)| self.trees[0].value(old) != self.trees[1].value(new))
            .map(|(_, new)| &*new.name)
            .collect();
        match names.len() {
            1..=3 => format!(" ({})", names.join(", ")),
            _ => String::new(),
        }
    }

    fn pair(&mut self, nodes: Both<&Node>, parent: &str) {
        let [old, new] = nodes;
        if new.record_len.is_some() {
            return self.list(nodes, &new.path_in(parent));
        }
        if old.role == Role::Group {
            return self.fields(nodes, &new.path_in(parent));
        }
        // Most are equal, and need not be copied to see that.
        let [old_bytes, new_bytes] =
            [0, 1].map(|side| &self.trees[side].bytes[nodes[side].bytes()]);
        if old_bytes == new_bytes && !old_bytes.contains(&None) {
            return;
        }
        match self.bytes(nodes) {
            None => self.found.unknown += 1,
            Some(bytes) if differs_only_in_padding(nodes, &bytes) => {}
            Some(_) if new.ends_path() => self.report(nodes.map(Some), Some(new.path_in(parent))),
            Some(_) => self.fields(nodes, &new.path_in(parent)),
        }
    }

    fn fields(&mut self, parents: Both<&Node>, path: &str) {
        let [old_fields, new_fields] = parents.map(|parent| keyed(parent.children()));
        for &old in &old_fields {
            match with_key(&new_fields, old.key) {
                Some(new) => self.pair([old, new], path),
                None => self.alone(0, old, path),
            }
        }
        for &new in &new_fields {
            if with_key(&old_fields, new.key).is_none() {
                self.alone(1, new, path);
            }
        }
    }

    /// A field or a record that only one `side` has. A blank field is as good as none.
    fn alone(&mut self, side: usize, node: &Node, parent: &str) {
        if node.role == Role::Record || self.trees[side].value(node).as_deref() != Some("") {
            let mut nodes = [None, None];
            nodes[side] = Some(node);
            self.report(nodes, Some(node.path_in(parent)));
        }
    }

    fn list(&mut self, lists: Both<&Node>, path: &str) {
        let records = lists.map(|list| keyed(list.children()));
        let ends = records.each_ref().map(Vec::len);
        let mut lined_up = Vec::new();
        let mut next = [0, 0];
        for pair in self.partners(&records).into_iter().chain([ends]) {
            for side in [0, 1] {
                for &record in &records[side][next[side]..pair[side]] {
                    self.alone(side, record, path);
                    let mut bytes = [0..0, 0..0];
                    bytes[side] = record.bytes();
                    lined_up.push(bytes);
                }
            }
            if pair != ends {
                let nodes = [0, 1].map(|side| records[side][pair[side]]);
                self.pair(nodes, path);
                lined_up.push(nodes.map(Node::bytes));
                next = pair.map(|position| position + 1);
            }
        }
        self.found.lists.push(lined_up);
    }

    /// The positions of the records that belong together: those that are equal, and between them
    /// those that are most alike.
    fn partners(&self, records: &Both<Vec<&Node>>) -> Vec<Both<usize>> {
        let bytes = [0, 1].map(|side| {
            let known = |record: &&Node| self.trees[side].known(record.bytes());
            records[side].iter().map(known).collect::<Vec<_>>()
        });
        let ends = records.each_ref().map(Vec::len);
        let mut pairs = Vec::new();
        let mut next = [0, 0];
        for anchor in align::anchors(&bytes[0], &bytes[1])
            .into_iter()
            .chain([ends])
        {
            let [old, new] = [0, 1].map(|side| next[side]..anchor[side]);
            if !old.is_empty() && !new.is_empty() {
                let prints = [0, 1].map(|side| {
                    let print = |index: usize| {
                        let bytes = bytes[side][index].as_deref().unwrap_or_default();
                        Fingerprint::of(records[side][index], bytes)
                    };
                    (next[side]..anchor[side]).map(print).collect::<Vec<_>>()
                });
                // A record that was not read may be any other.
                let likeness = |old: usize, new: usize| match (&bytes[0][old], &bytes[1][new]) {
                    (Some(_), Some(_)) => {
                        prints[0][old - next[0]].likeness(&prints[1][new - next[1]])
                    }
                    _ => 1,
                };
                pairs.extend(align::best_pairs(old, new, likeness));
            }
            if anchor != ends {
                pairs.push(anchor);
                next = anchor.map(|position| position + 1);
            }
        }
        pairs
    }

    /// What is the same on every sound tag differs only where one is damaged.
    fn fixed_bytes(&mut self, nodes: &[Node]) {
        let is_wanted = |node: &&Node| !node.is_left_over && node.record_len.is_none();
        for old in nodes.iter().filter(is_wanted) {
            self.fixed_bytes(old.children());
            let is_partner =
                |new: &&Node| new.role == Role::Fixed && new.bits == old.bits && !new.is_left_over;
            if old.role == Role::Fixed
                && let Some(new) = self.trees[1].field_at(old.bytes().start).filter(is_partner)
                && self.bytes([old, new]).is_some_and(|[old, new]| old != new)
            {
                self.report([Some(old), Some(new)], None);
            }
        }
    }
}
