//! Which column is taken for what.

use super::*;
use crate::import::columns::{Mapping, Mappings, Pin};

#[test]
fn what_is_there_beats_what_should_be_whichever_comes_first() {
    for held in [
        "Qty Shipped",
        "On hand",
        "oh_qty",
        "onHand",
        "O/H",
        "Received",
        "Total Qty",
        "Quantity (ea)",
    ] {
        for wanted in [
            "Qty Requested",
            "Auth Qty",
            "Authorised",
            "Allowance",
            "Qty Short",
            "Qty Ordered",
            "Weight",
        ] {
            assert_sure(
                &format!("Name,{wanted},{held}\nRope,9,2\n"),
                &[Quantity],
                &["2"],
            );
            assert_sure(
                &format!("Name,{held},{wanted}\nRope,2,9\n"),
                &[Quantity],
                &["2"],
            );
        }
    }
    assert_noted(
        &read("Name,Auth Qty,OH Qty\nRope,9,2\n"),
        "Quantity is from \"OH Qty\", not \"Auth Qty\"",
    );
}

#[test]
fn a_packing_list_form_gives_its_total_and_splits_its_contents() {
    let file = "PACKING LIST\nPACKED BY,1. NO. BOXES,2a. REQUISITION \
                NO.\nLEE,2,W90ZZZ61230001\nBOX NO.,CONTENTS - STOCK NUMBER AND NOMENCLATURE,UNIT \
                OF ISSUE,QUANTITIES REQUIRED,,\n,,,INITIAL OPERATION,RUNNING \
                SPARES,TOTAL\na.,b.,c.,d.,e.,f.\n1,5120-01-900-0011 HAMMER,EA,2,1,3\n1,SAW NSN: \
                5120-01-900-0012,EA,4,0,4\n2,PLIERS (5120019000013),EA.,1,1,2\n,NOTHING \
                FOLLOWS,,,,\nTYPED NAME AND TITLE,SIGNATURE,,,,\n";
    let expected = [
        "HAMMER|5120019000011|3|EA",
        "SAW|5120019000012|4|EA",
        "PLIERS|5120019000013|2|EA",
    ];
    assert_sure(file, &[Nomenclature, Nsn, Quantity, Unit], &expected);
}

#[test]
fn a_group_heading_holds_for_the_columns_under_it() {
    assert_sure(
        ",,Quantity,,\nNSN,Description,Auth,O/H,Short\n5120019000011,Hammer,5,4,1\n",
        &[Quantity],
        &["4"],
    );
    assert_sure(
        "Details,Values,\nDescription,Qty,Weight\nHeater,2,310\n",
        &[Quantity],
        &["2"],
    );
    assert_sure(
        "Description,Quantity\nCargo,3 boxes\nRope,2 EA\n",
        &[Quantity],
        &["3", "2"],
    );
}

#[test]
fn the_values_say_which_sense_a_heading_has() {
    let fields = [Nomenclature, Nsn, Quantity, Unit];
    assert_sure(
        "Stock,Description,Count\n5120-01-900-0011,Saw,3\n",
        &fields,
        &["SAW|5120019000011|3|"],
    );
    assert_sure("Item,Stock,Unit\nSaw,3,A CO\n", &fields, &["SAW|NNSN|3|"]);
    assert_sure(
        "FSC,Material,Description,Stock\n5120,19000011,Saw,3\n",
        &fields,
        &["SAW|5120019000011|3|"],
    );
    assert_eq!(
        columns(
            &read("S/N,Item,Qty\n1,Rope,2\n2,Tarp,3\n"),
            &[Quantity, Misc1]
        ),
        ["2|", "3|"]
    );
}

#[test]
fn a_missing_or_doubtful_quantity_is_a_warning() {
    assert_warned(
        "Name,NSN,Weight\nRope,5120019000011,12\n",
        "No column gives the quantity",
    );
    assert_warned(
        "Name,Auth Qty\nRope,2\n",
        "Quantity is read from \"Auth Qty\", but that is a guess",
    );
    assert_warned(
        "Name,Qty,Quantity\nRope,2,3\n",
        "but it could be from \"Quantity\"",
    );
    assert_sure("Name,Qty,Quantity\nRope,2,2\n", &[Quantity], &["2"]);
}

#[test]
fn a_correction_holds_for_the_same_headings_only() {
    let sheets = |file: &str| match <Import>::from_text(file).unwrap().body {
        Body::Sheets(sheets) => sheets,
        Body::Cards(_) => panic!("no table"),
    };
    let mut may = sheets("Name,Menge,Gewicht\nRope,2,50\n");
    may.pin(Pin {
        column: 1,
        meaning: Some(ItemColumn::QUANTITY),
    });
    let mut mappings = Mappings::default();
    mappings.remember(Mapping::of(may.table(), may.layout()).unwrap());
    let mappings: Mappings =
        serde_json::from_str(&serde_json::to_string(&mappings).unwrap()).unwrap();

    let mut june = sheets("June\nName,Menge,Gewicht\nTarp,3,70\n");
    assert!(june.recall(&mappings));
    assert_eq!(
        columns(&june.read(&shipment()), &[Nomenclature, Quantity]),
        ["TARP|3"]
    );
    assert!(!sheets("Name,Preis,Gewicht\nTarp,3,70\n").recall(&mappings));
}

#[test]
fn the_item_is_told_from_its_holder_and_from_a_comment() {
    assert_sure(
        "Name,Item,Qty\nSGT Lee,Compass,1\nSPC Ray,Helmet,1\n",
        &[Nomenclature],
        &["COMPASS", "HELMET"],
    );
    assert_sure(
        "Last Name,First Name,Item Issued,Qty\nLee,Amy,Helmet,1\n",
        &[Nomenclature],
        &["HELMET"],
    );
    assert_sure(
        "Equipment,Qty\nM4,2\nMK19,1\n",
        &[Nomenclature],
        &["M4", "MK19"],
    );
    for (file, name) in [
        ("Name,Description,Quantity\nClamp,big red one,3\n", "CLAMP"),
        ("Name,Rank,Equipment,Qty\nLee,SGT,M249,1\n", "M249"),
        (
            "Entry Name,Entry Type,Quantity,Unit\nTape,Item,4,unit\nRope,Item,5,ft\n",
            "TAPE",
        ),
    ] {
        assert_eq!(columns(&read(file), &[Nomenclature])[0], name);
        assert_warned(file, "Item name is read from");
    }
}

#[test]
fn a_total_in_pounds_is_no_quantity() {
    assert_warned(
        "Description,Length,Total (lbs)\nTruck,180,7700\n",
        "No column gives the quantity",
    );
}

#[test]
fn a_list_that_starts_lower_beside_another_comes_in_too() {
    let file = "Item,Qty,,,\nTENT,2,,Item,Qty\nCOT,4,,RADIO,1\n,,,GPS,3\n";
    assert_sure(
        file,
        &[Nomenclature, Quantity],
        &["TENT|2", "COT|4", "RADIO|1", "GPS|3"],
    );

    // A remembered mapping gives the heading row too.
    let Body::Sheets(mut sheets) = <Import>::from_text(file).unwrap().body else {
        panic!("no table")
    };
    sheets.set_heading_row(Some(0));
    assert_eq!(
        columns(&sheets.read(&shipment()), &[Nomenclature]),
        ["TENT", "COT", "RADIO", "GPS"]
    );
}
