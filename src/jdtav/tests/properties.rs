//! What holds for any shipment and any bytes.

use proptest::collection::vec;
use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::examples::Example;
use crate::field_tree::tests::assert_covers_every_byte_once;
use crate::jdtav::layout::Field;
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::jdtav::map::MemoryMap;
use crate::jdtav::query::Query;
use crate::jdtav::{encode, from_tcmd};
use crate::testing::seeded;

/// Text that is the same after a trip to a tag: upper case, not a bare number, not a mark of
/// another profile.
pub fn plain(field: &Field, text: &str) -> String {
    format!("Q{text}")
        .chars()
        .take(field.width)
        .collect::<String>()
        .trim_end()
        .to_owned()
}

fn record(commodity: bool, texts: &[String], shape: impl Fn(&Field, &str) -> String) -> Record {
    let mut record = Record::new(if commodity {
        RecordKind::Commodity
    } else {
        RecordKind::Data
    });
    for ((id, field), text) in record.kind().fields().iter().zip(texts) {
        record.set(*id, shape(field, text));
    }
    record
}

pub fn shipment(
    text: &'static str,
    shape: fn(&Field, &str) -> String,
) -> impl Strategy<Value = Shipment> {
    let records = vec((any::<bool>(), vec(text, 11)), 0..16);
    (any::<bool>(), vec(text, 17), records, vec(text, 0..5)).prop_map(
        move |(unit_move, texts, records, lines)| {
            let mut shipment = Shipment {
                tag_name: shape(&layout::memory::TAG_NAME, &texts[16]),
                ..Shipment::default()
            };
            shipment.summary.kind = if unit_move {
                SummaryKind::UnitMovement
            } else {
                SummaryKind::Sustainment
            };
            for ((id, field), text) in shipment.summary.kind.fields().iter().zip(&texts) {
                shipment.summary.set(*id, shape(field, text));
            }
            shipment.records = records
                .iter()
                .map(|(commodity, texts)| record(*commodity, texts, shape))
                .collect();
            shipment.tcmd = lines
                .iter()
                .map(|text| shape(&layout::tcmd::LINE, text))
                .collect();
            shipment
        },
    )
}

fn assert_every_byte_is_explained(image: TagImage) {
    let reading = decode(&image);
    let map = MemoryMap::of_tag(image, &reading);
    assert_eq!(map.tree.bytes.len(), 131_072 + 109);
    assert_covers_every_byte_once(&map.tree);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_valid_shipment_comes_back_from_a_tag_and_from_a_file(
        shipment in shipment("[ -`]{0,20}", plain),
    ) {
        let reading = decode(&TagImage::from_bytes(image_of(&shipment).as_bytes()).unwrap());
        prop_assert_eq!(reading.findings, vec![]);
        prop_assert_eq!(reading.shipment.as_ref(), Some(&shipment));
        prop_assert_eq!(Shipment::from_json(&shipment.to_json()), Ok(shipment));
    }

    #[test]
    fn any_draft_can_be_checked_fixed_and_shown(
        mut shipment in shipment(
            "(T[XE][0-9])?[ 0-9AUZé箱*.,\n-]{0,90}|\\*|[0-9]{1,22}|CONTAINER NUM|NEW",
            |_, text| text.to_owned(),
        ),
        profile in 0..3_usize,
    ) {
        shipment.profile = Profile::VARIANTS[profile];
        let fit = Fit::new(&shipment, TagModel::St614.into(), Truncation::Preferred);
        let image = encode::draft_image(&shipment, &fit, TagModel::St614.into(), None);
        assert_every_byte_is_explained(image);
        from_tcmd::propose(&shipment).apply(&mut shipment);
        for finding in check(&shipment) {
            for fix in &finding.fixes {
                fix.apply(&mut shipment);
            }
        }
    }

    #[test]
    fn truncation_fills_the_tag_and_accounts_for_every_record(
        kinds in vec(any::<bool>(), 0..40),
        tail: bool,
    ) {
        let mut shipment = Example::Prepositioned.shipment();
        let make = |(number, &is_commodity): (usize, &bool)| {
            if is_commodity {
                commodity(number)
            } else {
                Record::data_item("NUMBER", number.to_string())
            }
        };
        shipment.records = kinds.iter().enumerate().map(make).collect();
        let truncation = if tail { Truncation::Tail } else { Truncation::Preferred };
        let defaults = BuildOptions::new(table_2_time());
        let options = BuildOptions { model: TagModel::St614, truncation, ..defaults };
        let built = build(&shipment, options).unwrap();
        let Selection { kept, dropped } = built.fit.records;

        prop_assert_eq!(kept.len(), kinds.len().min(13));
        let mut all = [&kept[..], &dropped].concat();
        all.sort_unstable();
        prop_assert_eq!(all, (0..kinds.len()).collect::<Vec<_>>());
        if !tail && dropped.iter().any(|&index| !kinds[index]) {
            let are_data_items = kept.iter().all(|&index| !kinds[index]);
            prop_assert!(are_data_items, "a commodity outlived a data item");
        }
        let on_tag: Vec<_> = kept.iter().map(|&index| shipment.records[index].clone()).collect();
        prop_assert_eq!(decode(&built.image).shipment.unwrap().records, on_tag);
    }

    #[test]
    fn damage_anywhere_is_survived(
        hits in vec((
            prop_oneof![0..20_usize, 0..2000_usize, 124_731..125_300_usize, 131_072..IMAGE_LEN],
            any::<u8>(),
        ), 1..60),
    ) {
        let mut image = image_of(&Example::Sustainment.shipment());
        for &(offset, byte) in &hits {
            image.put(offset, &[byte]);
        }
        prop_assert!(decode(&image).findings.iter().all(|finding| finding.address.is_some()));
        assert_every_byte_is_explained(image);
    }

    #[test]
    fn arbitrary_bytes_are_survived(
        pattern in vec(any::<u8>(), 1..300),
        head in "([SUF] ITM[ 0-9]{4} TCMD[ 0-9]{4})?",
    ) {
        let bytes: Vec<_> = pattern.iter().copied().cycle().take(IMAGE_LEN).collect();
        let mut image = TagImage::from_bytes(&bytes).unwrap();
        image.put(1, head.as_bytes());
        image.put(131_072 + 15, &[0xE0, 1, 2]);
        let reading = decode(&image);
        prop_assert_eq!(reading.shipment.is_some(), reading.state == TagState::Written);
        assert_every_byte_is_explained(image);
    }

    #[test]
    fn a_query_that_parses_prints_as_itself(
        text in "(NSN|QUANTITY|é)? ?(LESS THAN|EQUAL TO|CONTAINS)? ?[0-9é,.]{0,24}",
    ) {
        if let Ok(query) = text.parse::<Query>() {
            query.matches(&Example::Sustainment.shipment());
            query.doubt();
            prop_assert_eq!(query.to_string().parse(), Ok(query));
        }
    }
}
