//! The tree of a Gen2 tag's banks. The PC words, CRCs and TIDs are the Tag Data Standard's.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::field_tree::FieldTree;
use crate::field_tree::tests::assert_covers_every_byte_once;
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::bank_map::{self, BankContents};
use crate::testing::seeded;

fn tree(epc: &str, tid: &str) -> FieldTree {
    let open = |text| BankContents::Open(hex::bytes(text).unwrap());
    let banks = [BankContents::Locked, open(epc), open(tid), open("")];
    bank_map::tree(&banks, &PrefixIndex::default())
}

/// Of the field at this bit of this bank.
fn field(tree: &FieldTree, bank: usize, bit: usize) -> String {
    let node = tree.trail_to_bit(bank * 512 * 8 + bit).last().unwrap();
    format!("{}: {}", node.name, tree.value(node).unwrap())
}

#[test]
fn the_pc_word_the_identifier_and_the_tid_are_fields() {
    let tree = tree(
        "AAF9 3000 3074257BF7194E4000001A85",
        "E280 1160 2000 7412 3456 789A",
    );
    assert_eq!(tree.faults, []);
    assert_eq!(field(&tree, 1, 0x10), "Length: 6 words: 96 bits");
    assert_eq!(field(&tree, 1, 0x15), "Has user memory: 0: no");
    assert_eq!(field(&tree, 1, 0x17), "Numbering system: 0: GS1");
    assert!(field(&tree, 1, 0x20 + 14).ends_with(": 0614141"));
    assert_eq!(field(&tree, 2, 0x08), "Extended TID: 1: yes");
    assert_eq!(field(&tree, 2, 0x0B), "Maker: 001: Impinj");
    assert_eq!(field(&tree, 2, 0x14), "Model: 160: Monza R6");
    assert_eq!(field(&tree, 2, 0x30), "Serial number: 74 12 34 56 78 9A");
    assert!(field(&tree, 0, 0).starts_with("Reserved bank: Locked"));
}

#[test]
fn a_wrong_crc_is_marked_with_the_right_one() {
    let faults = tree("0000 3000 3074257BF7194E4000001A85", "").faults;
    assert!(faults[0].bytes == (512..514) && faults[0].message.contains("AA F9"));
}

#[test]
fn any_banks_are_covered_bit_for_bit() {
    let start = prop_oneof![
        Just(vec![]),
        Just(vec![0xE2, 0x80, 0x11, 0x60]),
        Just(vec![0, 0, 0x30, 0, 0x30]),
        Just(vec![0, 0, 0x30, 0, 0x2F]),
        Just(vec![0, 0, 0x20, 0]),
    ];
    let bank = (start, vec(any::<u8>(), 0..40), 0..8_u8).prop_map(|(start, rest, kind)| {
        let bytes = [start, rest].concat();
        match kind {
            0 => BankContents::Locked,
            1 => BankContents::Identifier(bytes),
            2 => BankContents::Unlocked(bytes.repeat(20)),
            _ => BankContents::Open(bytes),
        }
    });
    proptest!(seeded(1000), |(banks in [bank.clone(), bank.clone(), bank.clone(), bank])| {
        assert_covers_every_byte_once(&bank_map::tree(&banks, &PrefixIndex::default()));
    });
}
