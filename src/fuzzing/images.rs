//! A tag's memory: decoding, mapping and comparing it, and recovering what was erased.

use std::sync::LazyLock;

use strum::VariantArray;

use super::Target;
use super::documents::{assert_reads_back, some_time};
use super::input::Input;
use crate::examples::Example;
use crate::field_tree::FieldTree;
use crate::field_tree::compare::Comparison;
use crate::field_tree::tiling::assert_covers_every_byte_once;
use crate::jdtav::encode::erase_image;
use crate::jdtav::layout::capacity::FlatSize;
use crate::jdtav::layout::memory::{self, IMAGE_LEN, QUERY_RESULTS, STANDARD, TCMD};
use crate::jdtav::layout::tcmd;
use crate::jdtav::map::{self, MemoryMap};
use crate::jdtav::outline::{self, Outline};
use crate::jdtav::recover::{self, Recovery, recover};
use crate::jdtav::{self, BuildOptions, Shipment, TagImage, TagModel, decode};

/// Decoding, mapping and comparing.
pub const TAG_IMAGE: Target = Target {
    body: inspect,
    seeds,
};

/// Recovering an erased shipment.
pub const RECOVERY: Target = Target {
    body: recovery,
    seeds,
};

/// The choices at the start of an input, all of them off.
const PLAIN: [u8; 11] = [0; 11];

fn built(shipment: &Shipment, model: TagModel) -> Option<TagImage> {
    let options = BuildOptions {
        model,
        ..BuildOptions::new(some_time())
    };
    Some(jdtav::build(shipment, options).ok()?.image)
}

fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for example in Example::VARIANTS {
        for &model in TagModel::VARIANTS {
            let mut image = built(&example.shipment(), model).expect("an example is sound");
            let outline = Outline::of(&image);
            seeds.push(folded(&image, outline));
            image.overlay(&erase_image(some_time()));
            seeds.push(folded(&image, outline));
        }
    }
    seeds
}

/// The opposite of [`unfolded`].
fn folded(image: &TagImage, outline: Outline) -> Vec<u8> {
    let bytes = image.as_bytes();
    [
        &PLAIN[..],
        &bytes[STANDARD.range()],
        &[outline.tcmd as u8],
        &bytes[TCMD.start..memory::tcmd_slot(outline.tcmd).start],
        &bytes[..memory::record_slot(outline.records).start],
    ]
    .concat()
}

/// Most of a tag is empty, so an input holds only the parts that are read: standard memory, the
/// TCMD records, and the start of extended memory.
fn unfolded(input: &[u8]) -> TagImage {
    if let Ok(dump) = TagImage::from_bytes(input) {
        return dump;
    }
    let mut input = Input(input);
    let flat_size = FlatSize::new(input.number(3));
    let unread_start = input.number(3) % IMAGE_LEN;
    let unread_end = IMAGE_LEN.min(unread_start + input.number(3));
    let background = input.byte();
    let is_small = input.flag();

    let mut image = TagImage::unknown();
    image.claim(0..IMAGE_LEN).fill(background);
    image.put(STANDARD.start, input.bytes(STANDARD.len));
    let tcmd_len = TCMD.len.min(input.number(1) * tcmd::LEN);
    image.put(TCMD.start, input.bytes(tcmd_len));
    image.put(0, input.bytes(QUERY_RESULTS.start));
    if is_small {
        image.forget(TagModel::St614.extended_len()..STANDARD.start);
    }
    image.forget(unread_start..unread_end);
    image.flat_size = flat_size;
    image
}

fn tree_of(image: TagImage) -> FieldTree {
    let reading = decode(&image);
    MemoryMap::of_tag(image, &reading).tree
}

fn inspect(input: &[u8]) {
    static EXAMPLE: LazyLock<TagImage> = LazyLock::new(|| {
        built(&Example::Sustainment.shipment(), TagModel::Full128K).expect("an example is sound")
    });
    let image = unfolded(input);
    let reading = decode(&image);
    _ = map::handheld_lines(&image);
    _ = outline::summary_tcn(&image);
    if let Some(shipment) = &reading.shipment {
        assert_reads_back(shipment);
    }

    let map = MemoryMap::of_tag(image, &reading);
    let tree = &map.tree;
    assert_covers_every_byte_once(tree);
    for finding in &reading.findings {
        _ = map.range_of(finding.place);
    }
    for fault in &tree.faults {
        assert!(fault.bytes.end <= tree.bytes.len(), "{fault:?}");
        _ = map.place_at(fault.bytes.start);
    }

    assert!(Comparison::new(tree, tree).differences.is_empty());
    let example = tree_of(EXAMPLE.clone());
    for trees @ [old, new] in [[&example, tree], [tree, &example]] {
        let comparison = Comparison::new(old, new);
        _ = comparison.lines(20);
        _ = comparison.first_unequal_byte(trees);
        _ = comparison.side_by_side(0..memory::record_slot(20).start);
        for difference in &comparison.differences {
            let mut sides = difference.sides().into_iter().flatten();
            assert!(
                sides.all(|side| side.bytes.end <= IMAGE_LEN),
                "{difference}"
            );
        }
    }
}

fn recovery(input: &[u8]) {
    let mut image = unfolded(input);
    _ = recover::left_over_tcn(&image);
    let Ok(found) = recover(&image) else {
        return;
    };
    assert_adds_up(&found);

    // Whatever a tag has held, a shipment that is written over it and erased is not lost.
    image.flat_size = None;
    let Some(written) = built(&found.shipment, TagModel::Full128K) else {
        return;
    };
    let last = decode(&written).shipment.expect("the tag is written");
    let mut tag = TagImage::from_bytes(image.as_bytes()).expect("it has an image's length");
    tag.overlay(&written);
    tag.overlay(&erase_image(some_time()));
    let again = recover(&tag).expect("an erased shipment is still there");
    assert_adds_up(&again);
    assert_eq!(again.shipment.summary, last.summary);
    assert!(again.shipment.records.starts_with(&last.records));
    assert!(again.shipment.tcmd.starts_with(&last.tcmd));
    assert!(
        again
            .records
            .own
            .is_none_or(|own| own == last.records.len())
    );
    assert!(again.tcmd.own.is_none_or(|own| own == last.tcmd.len()));
}

fn assert_adds_up(recovery: &Recovery) {
    let Recovery {
        everything,
        shipment,
        ..
    } = recovery;
    assert!(everything.records.starts_with(&shipment.records));
    assert!(everything.tcmd.starts_with(&shipment.tcmd));
    // A slot that is counted may be empty.
    assert!(everything.records.len() <= recovery.records.found);
    assert!(everything.tcmd.len() <= recovery.tcmd.found);
    assert!(!recovery.notes().is_empty());
}
