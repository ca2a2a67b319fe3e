//! What holds for every tree, for tests and fuzz targets to check.

use super::{FieldTree, Node};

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
