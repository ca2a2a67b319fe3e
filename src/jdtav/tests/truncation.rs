//! What is left off a tag that has too little room.

use super::*;
use crate::examples::Example;

fn tcmd_fit(kinds: &[(char, usize)], truncation: Truncation) -> String {
    let mut shipment = Shipment::default();
    for &(kind, count) in kinds {
        shipment
            .tcmd
            .extend(std::iter::repeat_n(format!("TX{kind}"), count));
    }
    let kept = Fit::new(&shipment, TagModel::Full128K.into(), truncation)
        .tcmd
        .kept;
    kept.iter()
        .map(|&index| &shipment.tcmd[index][2..])
        .collect()
}

#[test]
fn tcmd_kinds_go_in_the_order_of_paragraph_xii_c_and_only_while_needed() {
    let fit = |kinds| tcmd_fit(kinds, Truncation::Preferred);
    assert_eq!(fit(&[('9', 4), ('4', 75)]), "9".repeat(4) + &"4".repeat(75));
    assert_eq!(
        fit(&[('9', 4), ('7', 1), ('4', 75)]),
        "7".to_owned() + &"4".repeat(75)
    );
    assert_eq!(
        fit(&[('9', 1), ('7', 1), ('6', 3), ('5', 2), ('4', 75)]),
        "55".to_owned() + &"4".repeat(75)
    );
    assert_eq!(
        fit(&[('2', 1), ('5', 2), ('4', 90)]),
        "2".to_owned() + &"4".repeat(78)
    );
}

#[test]
fn the_tail_method_cuts_tcmd_records_whatever_their_kind() {
    assert_eq!(
        tcmd_fit(&[('9', 4), ('4', 90)], Truncation::Tail),
        "9".repeat(4) + &"4".repeat(75)
    );
}

#[test]
fn the_preferred_method_keeps_data_items_and_puts_them_last() {
    let mut shipment = Example::Prepositioned.shipment();
    shipment.records.extend((0..1200).map(commodity));
    let built = build(&shipment, BuildOptions::new(table_2_time())).unwrap();
    assert_eq!(
        built.fit.records.kept,
        (9..1150).chain(0..9).collect::<Vec<_>>()
    );
    assert_eq!(built.fit.records.dropped, (1150..1209).collect::<Vec<_>>());
    assert_eq!(&built.image.as_bytes()[1..19], b"S ITM1150 TCMD 000");
    assert_eq!(
        &built.image.as_bytes()[120_024 + 74..120_128],
        b"CONSIGNEE     WB34W4          "
    );
    assert_eq!(built.fit.describe_dropped(&shipment), "59 commodities");
}

#[test]
fn a_shipment_that_fits_keeps_its_order() {
    let mut shipment = Example::Prepositioned.shipment();
    shipment.records.push(commodity(1));
    assert_eq!(decode(&image_of(&shipment)).shipment, Some(shipment));
}

#[test]
fn an_st_614_takes_13_records_and_no_tcmd() {
    let mut shipment = Example::Sustainment.shipment();
    shipment.records.insert(2, commodity(1));
    let options = BuildOptions {
        model: TagModel::St614,
        ..BuildOptions::new(table_2_time())
    };
    let built = build(&shipment, options).unwrap();
    assert_eq!(built.fit.records.dropped, [2]);
    assert_eq!(
        built.fit.describe_dropped(&shipment),
        "1 commodity and 6 TCMD records"
    );
    assert_eq!(built.image.known_runs(0..131_072), [1..255, 256..1880]);

    let tail = build(
        &shipment,
        BuildOptions {
            truncation: Truncation::Tail,
            ..options
        },
    )
    .unwrap();
    assert_eq!(tail.fit.records.dropped, [13]);
}
