//! Getting an erased tag's shipment back.

use proptest::prelude::*;

use super::maps::dump;
use super::properties::{plain, shipment};
use super::*;
use crate::examples::Example;
use crate::jdtav::encode::{erase_image, format_image, wipe_image};
use crate::jdtav::recover::{Recovery, RecoveryError, recover};
use crate::testing::seeded;

fn erased_after(shipments: &[&Shipment]) -> TagImage {
    let mut writes: Vec<_> = shipments.iter().map(|one| image_of(one)).collect();
    writes.push(erase_image(table_2_time()));
    let image = dump(&writes.iter().collect::<Vec<_>>());
    assert_eq!(decode(&image).state, TagState::Erased);
    image
}

fn recovered_after(shipments: &[&Shipment]) -> Recovery {
    recover(&erased_after(shipments)).unwrap()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_shipment_that_is_erased_on_a_fresh_tag_comes_back(
        shipment in shipment("[ -`]{0,20}", plain),
    ) {
        let recovery = recovered_after(&[&shipment]);
        prop_assert!(!recovery.has_older() && recovery.findings.is_empty());
        prop_assert_eq!(recovery.shipment, shipment);
    }

    #[test]
    fn on_a_used_tag_nothing_older_is_called_certain_and_nothing_of_the_last_is_lost(
        older in shipment("[ -`]{0,20}", plain),
        last in shipment("[ -`]{0,20}", plain),
    ) {
        let recovery = recovered_after(&[&older, &last]);
        prop_assert_eq!(&recovery.shipment.summary, &last.summary);
        prop_assert!(recovery.shipment.records.starts_with(&last.records));
        prop_assert!(recovery.shipment.tcmd.starts_with(&last.tcmd));
        prop_assert!(recovery.records.own.is_none_or(|own| own == last.records.len()));
        prop_assert!(recovery.tcmd.own.is_none_or(|own| own == last.tcmd.len()));
    }
}

#[test]
fn the_examples_and_a_full_tag_come_back_on_either_model() {
    use strum::VariantArray;
    for shipment in Example::VARIANTS
        .iter()
        .map(|example| example.shipment())
        .chain([full_shipment()])
    {
        assert_eq!(recovered_after(&[&shipment]).shipment, shipment);
        let options = BuildOptions {
            model: TagModel::St614,
            ..BuildOptions::new(table_2_time())
        };
        let small = build(&shipment, options).unwrap().image;
        let erased = dump(&[&small, &erase_image(table_2_time())]);
        assert_eq!(
            Some(recover(&erased).unwrap().shipment),
            decode(&small).shipment
        );
    }
}

#[test]
fn without_tcmd_the_pointer_tells_the_last_shipments_records_from_older_ones() {
    let older = Example::Sustainment.shipment();
    let mut last = Example::UnitMovement.shipment();
    last.records = (0..4).map(commodity).collect();
    last.tcmd.clear();
    let recovery = recovered_after(&[&older, &last]);
    assert_eq!(recovery.shipment, last);
    assert_eq!(recovery.everything.records[4..], older.records[4..]);
    assert_eq!(
        recovery.notes(),
        [
            "Certain: the summary; records 1-4.",
            "Older, from an earlier write: records 5-13.",
            "Older, from an earlier write: TCMD records 1-6.",
        ]
    );
}

#[test]
fn with_tcmd_the_records_are_not_certain_and_a_break_in_them_is_named() {
    let mut last = Example::Sustainment.shipment();
    let tcn = last.tcn().to_owned();
    last.records[1].set(RecordField::Tcn, tcn);
    let notes = recovered_after(&[&full_shipment(), &last])
        .notes()
        .join("\n");
    for words in [
        "Certain: the summary; TCMD records 1-6.",
        "Not certain: records 1-1150.",
        "those up to 2 are probably its own",
        "Record 14 and those after it are probably older",
    ] {
        assert!(notes.contains(words), "{notes}");
    }
}

#[test]
fn formatting_loses_the_certainty_and_wiping_the_shipment() {
    let mut shipment = Example::Sustainment.shipment();
    shipment.tcmd.clear();
    let mut image = erased_after(&[&shipment]);
    image.overlay(&format_image(TagModel::Full128K.into(), table_2_time()));
    let recovery = recover(&image).unwrap();
    assert_eq!((recovery.records.own, recovery.shipment), (None, shipment));

    let mut partly_read = image.clone();
    partly_read.forget(1000..131_072);
    assert_eq!(recover(&partly_read), Err(RecoveryError::NotRead));
    image.overlay(&wipe_image(TagModel::Full128K.into(), table_2_time()));
    assert_eq!(recover(&image), Err(RecoveryError::NothingLeft));
}
