//! What holds for every tree.

use super::{FieldTree, Node, Radix, Space, Spaces};

fn assert_tiled(tree: &FieldTree, nodes: &[Node], mut next: usize, end: usize) {
    for node in nodes {
        assert_eq!(node.bits.start, next, "{node:?} in {nodes:?}");
        assert!(!node.bits.is_empty() && !node.name.is_empty(), "{node:?}");
        assert!(!tree.help(node).is_empty(), "{node:?} is not explained");
        if !node.is_leaf() {
            assert_tiled(tree, node.children(), node.bits.start, node.bits.end);
        }
        next = node.bits.end;
    }
    assert_eq!(next, end, "{nodes:?}");
}

/// At every depth, and in the flat list of fields too.
pub fn assert_covers_every_byte_once(tree: &FieldTree) {
    assert_tiled(tree, &tree.regions, 0, 8 * tree.bytes.len());
    let mut next = 0;
    for (field, _) in tree.fields() {
        assert_eq!(field.bytes().start, next, "{field:?}");
        assert!(tree.value(field).is_some() || tree.known(field.bytes()).is_none());
        next = field.bytes().end;
    }
    assert_eq!(next, tree.bytes.len());
    let is_in_order = |one: &super::Fault, next: &super::Fault| {
        one.bytes.start <= next.bytes.start && one.bytes.end <= next.bytes.end
    };
    assert!(tree.faults.is_sorted_by(is_in_order), "{:?}", tree.faults);
}

#[test]
fn an_address_is_typed_as_it_is_shown() {
    let space = |prefix, bytes| Space {
        lacking: 0,
        name: "",
        prefix,
        bytes,
        note: String::new(),
    };
    let spaces = Spaces(vec![space("", 0..1880), space("S", 131_072..131_181)]);
    assert_eq!(spaces.addresses(528..632, Radix::Decimal), "528-631");
    assert_eq!(spaces.addresses(131_091..131_107, Radix::Hex), "S0x13-0x22");
    for (text, radix, offset) in [
        ("1,879", Radix::Decimal, 1879),
        ("0x210", Radix::Decimal, 528),
        ("210", Radix::Hex, 528),
        ("s19", Radix::Decimal, 131_091),
        ("S0x13", Radix::Hex, 131_091),
    ] {
        assert_eq!(spaces.parse(text, radix), Ok(offset), "{text}");
    }
    for text in ["1880", "S109", "-1", "99999999999999999999999", "é"] {
        let refusal = spaces.parse(text, Radix::Decimal).unwrap_err();
        assert_eq!(refusal, "The addresses are 0-1879, S0-108.");
    }
}
