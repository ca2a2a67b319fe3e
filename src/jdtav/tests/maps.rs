//! The tree of a tag: left-over records, damage and small tags.

use super::*;
use crate::examples::Example;
use crate::field_tree::tests::assert_covers_every_byte_once;
use crate::jdtav::map::MemoryMap;

/// As a tag dump has it, with every byte known.
pub fn dump(writes: &[&TagImage]) -> TagImage {
    let mut image = TagImage::from_bytes(&vec![0; 131_181]).unwrap();
    for write in writes {
        image.overlay(write);
    }
    image
}

pub fn map_of(image: TagImage) -> MemoryMap {
    let reading = decode(&image);
    MemoryMap::of_tag(image, &reading)
}

fn example() -> TagImage {
    image_of(&Example::Sustainment.shipment())
}

#[test]
fn left_over_records_are_counted_and_named_like_live_ones_but_have_no_path() {
    let mut long = Example::Sustainment.shipment();
    long.records = (0..297).map(commodity).collect();
    let map = map_of(dump(&[&image_of(&long), &example()]));
    assert_eq!(map.left_over, 284);
    let tree = &map.tree;
    // Table 11 has the NSN at 31 in a record of 104.
    let nsn = tree.field_at(528 + 13 * 104 + 31).unwrap();
    assert_eq!(tree.describe(nsn), "Record 14, NSN (left over)");
    assert_eq!(tree.value(nsn).unwrap(), "2540000000013");
    assert_eq!(map.place_at(nsn.bytes().start), None);
    let paths: Vec<_> = tree
        .fields()
        .into_iter()
        .filter_map(|(_, path)| path)
        .collect();
    assert!(paths.contains(&"records[12].value".to_owned()));
    assert!(!paths.iter().any(|path| path.starts_with("records[13]")));
}

#[test]
fn every_damaged_byte_of_the_structure_is_marked_with_what_the_standard_has() {
    let mut image = dump(&[&example()]);
    // The table's name in Table 8, a caption in Table 5, and the record's length in Table 10.
    for offset in [259, 40, 527] {
        image.put(offset, &[0xFF]);
    }
    image.put(6, b" 014");
    let faults = map_of(image).tree.faults;
    let marked: Vec<_> = faults.iter().map(|fault| fault.bytes.clone()).collect();
    assert_eq!(marked, [40..41, 259..260, 527..528, 1880..1984]);
    assert!(
        faults[1]
            .message
            .contains("has 41 here, in \"TAV\", but the tag has FF")
    );
    assert!(faults[2].message.contains("has 68 here"));
    assert!(faults[3].is_error);
}

#[test]
fn what_was_not_read_is_not_damage() {
    let mut image = dump(&[&example()]);
    image.forget(255..131_072);
    let map = map_of(image);
    assert_eq!(map.tree.faults, []);
    assert_covers_every_byte_once(&map.tree);
}

#[test]
fn a_small_tags_own_dump_opens_with_or_without_standard_memory() {
    let shipment = Example::Prepositioned.shipment();
    let options = BuildOptions {
        model: TagModel::St614,
        ..BuildOptions::new(table_2_time())
    };
    let built = build(&shipment, options).unwrap().image;
    let own = [&built.as_bytes()[..1880], &built.as_bytes()[131_072..]].concat();
    let reading = decode(&TagImage::from_bytes(&own).unwrap());
    assert_eq!(reading.written_at, Some(table_2_time()));
    assert_eq!(reading.shipment.unwrap().records, shipment.records);
    for bytes in [&own[..], &own[..1880], &[0; 1989]] {
        let tree = map_of(TagImage::from_bytes(bytes).unwrap()).tree;
        assert_eq!(tree.spaces.0[0].bytes, 0..1880);
        assert_eq!(tree.faults, []);
        assert_covers_every_byte_once(&tree);
    }
    assert!(TagImage::from_bytes(&own[..1900]).is_err());
}

#[test]
fn a_damaged_byte_inside_the_version_is_marked_once() {
    let mut image = dump(&[&example()]);
    // Table 5 has 02.00 at 250.
    image.put(251, b"1");
    let faults = map_of(image).tree.faults;
    let marked = faults
        .iter()
        .map(|fault| (fault.bytes.start, fault.bytes.end));
    assert_eq!(Vec::from_iter(marked), [(251, 252)]);
}
