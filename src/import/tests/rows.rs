//! Which rows are items, and how many each is.

use super::*;

const NUMBERED: [RecordField; 4] = [Nomenclature, Quantity, Misc1, Misc2];

#[test]
fn a_group_of_serial_numbers_is_one_item_each_however_it_is_written() {
    for rows in [
        "NVG,2,A1\nNVG,2,A2",
        "NVG,2,A1\nNVG,,A2",
        "NVG,2,A1\n,,A2",
        "NVG,,A1\nNVG,,A2",
        "NVG,2,\"A1, A2\"",
    ] {
        let file = format!("Item,Qty,Serial\n{rows}\nCABLE,7,N/A\n");
        assert_sure(&file, &NUMBERED, &["NVG|1|A1|", "NVG|1|A2|", "CABLE|7||"]);
    }
    assert_warned(
        "Item,Qty,Serial\nNVG,3,\"A1, A2\"\n",
        "Row 2: The quantity is 3, but the serial or lot numbers make 2",
    );
}

#[test]
fn serial_and_lot_numbers_take_the_remarks_from_a_long_name() {
    let file = "Item,Qty,Serial,Lot\nGENERATOR SET,1,G7,L12\nTRUCK,1,1FTSW21P34ED12345,\n";
    let expected = ["GENERATOR|1|G7|L12", "TRUCK|1|1FTSW21P34ED12|345"];
    for profile in [Profile::General, Profile::Prepositioned] {
        let imported = <Import>::from_text(file).unwrap().read(&Shipment {
            profile,
            ..shipment()
        });
        assert_eq!(columns(&imported, &NUMBERED), expected);
        assert_noted(&imported, "Row 2: The name \"GENERATOR SET\" is cut");
    }
}

#[test]
fn a_placeholder_is_no_number() {
    for none in ["N/A", "NA", "null", "NONE", "-", "---"] {
        let file =
            format!("Item,Qty,LIN,Serial,Lot\nROPE,2,{none},{none},{none}\nSAW,1,Z10001,S1,L1\n");
        assert_sure(&file, &[Lin, Misc1, Misc2], &["||", "Z10001|S1|L1"]);
    }
}

#[test]
fn only_titles_totals_and_footers_are_left_out_without_a_warning() {
    let list = "Stores\nItem,Qty\nROPE,2\nTARP,3\nPASSENGER VAN,1\n";
    assert_sure(
        &format!("{list}Total,6\nIssued by:,Lee\nPage 1 of 1\n"),
        &[Quantity],
        &["2", "3", "1"],
    );
    for (row, words) in [
        ("PAX,40", "Row 6: Left out as passengers"),
        ("Kitchen:,", "Row 6: Left out as a section"),
    ] {
        let file = format!("{list}{row}\nCOT,9\n");
        assert_eq!(columns(&read(&*file), &[Quantity]), ["2", "3", "1", "9"]);
        assert_warned(&file, words);
    }
}

#[test]
fn a_comma_without_quotes_is_flagged_where_two_readings_fit() {
    assert_sure(
        "Name,Qty\nSAW,1\nRAMP,CAR,4\n",
        &[Nomenclature, Quantity],
        &["SAW|1", "RAMP,CAR|4"],
    );
    assert_warned(
        "Name,Remarks,Qty\nSAW,new,1\nRAMP,CAR,worn,4\n",
        "Row 3: A comma without quotes",
    );
}

#[test]
fn a_hand_receipt_keeps_its_serial_numbers_across_pages_and_broken_lines() {
    let text = "Primary Hand Receipt\nMPO MPO Description\n000000001 R90001 RIFLE\nNSN NSN \
                Description UI CIIC DLA BUoM OH Qty\n1005019000161 CARBINE EA 2 2975 EA 3\nSysNo \
                SerNo/RegNo/LotNo SysNo SerNo/RegNo/LotNo\nW101 W102\nDate: 2026-01-05 Page 2 of \
                2\nW103\nMPO MPO Description\n000000002 Z90002 PUMP\nNSN NSN Description UI CIIC \
                DLA BUoM OH Qty\n4320019000162 PUMP 350\nGPM EA U 1234 EA 5\nSignature ______\n";
    let rifles = ["W101", "W102", "W103"].map(|serial| format!("R90001|CARBINE|1|{serial}"));
    let expected = [
        &rifles[0],
        &rifles[1],
        &rifles[2],
        "Z90002|PUMP 350 G|5|PUMP 350 GPM",
    ];
    assert_sure(text, &[Lin, Nomenclature, Quantity, Misc1], &expected);

    let form =
        "STOCK NUMBER ITEM DESCRIPTION SEC UI QTY AUTH QUANTITY\n5120-01-900-0012 SAW U EA 3 3\n";
    assert_sure(
        form,
        &[Nsn, Nomenclature, Quantity],
        &["5120019000012|SAW|3"],
    );
}

#[test]
fn numbers_with_their_labels_are_found_in_and_under_the_name() {
    let fields = [Nomenclature, Nsn, Quantity, Misc1];
    let rifles = ["RIFLE|1005019000161|1|W101", "RIFLE|1005019000161|1|W102"];
    for file in [
        "NSN,Description,Qty\n1005019000161,\"RIFLE SN: W101, W102\",2\n",
        "Contents,Qty\nRIFLE,2\nNSN: 1005-01-900-0161,\nS/N W101,\nS/N W102,\n",
        "STOCK NUMBER ITEM DESCRIPTION SEC UI QTY\n1005-01-900-0161 RIFLE U EA 2 2\nSN: \
         W101,\nW102\nDA FORM 2062\n",
    ] {
        assert_sure(file, &fields, &rifles);
    }
    assert_sure(
        "Item,Qty\nSOLDER SN 60,2\n",
        &NUMBERED,
        &["SOLDER SN|2|SOLDER SN 60|"],
    );
}

#[test]
fn a_vin_stands_in_for_a_missing_serial_number() {
    let file = "Item,Serial Number,VIN,Qty\nRADIO,A123,,1\nTRUCK,,1FTSW21P34ED12345,1\n";
    assert_sure(
        file,
        &NUMBERED,
        &["RADIO|1|A123|", "TRUCK|1|1FTSW21P34ED12|345"],
    );
}

#[test]
fn under_one_heading_a_lot_is_told_from_a_serial_number_by_its_quantity() {
    let file = "Item,Lot/Serial No,Qty\nCTG,LC-456,1680\nCTG,LC-457,1680\nNVG,A1,2\nNVG,A2,2\n";
    assert_sure(
        file,
        &NUMBERED,
        &[
            "CTG|1680||LC-456",
            "CTG|1680||LC-457",
            "NVG|1|A1|",
            "NVG|1|A2|",
        ],
    );
}

#[test]
fn a_ditto_mark_is_the_value_above() {
    assert_sure(
        "Item,Qty\nRIFLE,1\n\"\"\"\",2\nditto,3\n",
        &[Nomenclature],
        &["RIFLE"; 3],
    );
}
