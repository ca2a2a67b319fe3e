//! The encoder against the standard's worked examples.

use strum::VariantArray;

use super::*;
use crate::examples::Example;
use crate::jdtav::encode::{erase_image, format_image, wipe_image};
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::jdtav::map::{MemoryMap, handheld_lines};

const STANDARD: usize = 131_072;

fn text_at(image: &TagImage, first: usize, last: usize) -> String {
    String::from_utf8_lossy(&image.as_bytes()[first..=last]).into_owned()
}

#[test]
fn a_sustainment_summary_is_table_5() {
    let expected = format!(
        "S ITM 013 TCMD 006\r\nCONTAINER 50054\r\nLEAD TCN\r\nSW31244112V002MM2\r\nPOE-1G9 \
         POD-PL3\r\nCONSIGNEE HK926A\r\nTP3 HAZMAT X\r\nFROM SW3124\r\nCARRIER SEAU\r\nSHIPPED \
         112\r\nPIECES 0001\r\nWGT 10100 CUBE 1360\r\n{:60}02.00",
        "Free Text Comments"
    );
    assert_eq!(
        text_at(&image_of(&Example::Sustainment.shipment()), 1, 254),
        expected
    );
}

#[test]
fn a_unit_movement_summary_is_table_7() {
    let expected = format!(
        "U ITM 001 TCMD 006\r\nULN A2345  \r\nUIC B23456\r\nB-C23456 \
         S-D23456\r\nAB23456$00A0010XX\r\nUN EQ\r\nHHC, 1ST SIGNAL BN  \r\nHELICPR CARGO \
         MH-60K\r\nM 34-KKZXXXX\r\nS BELL0394-0\r\nLIN H30766 1P2-JF1\r\nH W23QLL         \r\nCM \
         9001Z HZ J\r\n{:33}02.00",
        "Free Text Comment"
    );
    assert_eq!(
        text_at(&image_of(&Example::UnitMovement.shipment()), 1, 254),
        expected
    );
}

#[test]
fn the_pre_header_and_header_are_tables_9_and_10() {
    let image = image_of(&Example::Sustainment.shipment());
    let table_9 = "\x0c\x0cTAV     \0\0A\0NOMENCLATRA\0DOCUMENT  A\0LIN       \
                   A\0NSN       A\0RIC       \
         A\0UNIT_ISSUEA\0QUANTITY  A\0COND_CODE A\0INT_TCN   A\0MISC1     A\0MISC2     ";
    assert_eq!(text_at(&image, 256, 399), table_9);
    assert_eq!(image.slice(400..512), Some(&[0; 112][..]));
    assert_eq!(
        image.as_bytes()[512..528],
        [
            0x04, 0x7E, 11, 16, 0, 10, 25, 31, 46, 49, 51, 56, 57, 74, 88, 104
        ]
    );
}

#[test]
fn records_are_tables_12_17_and_19() {
    let image = image_of(&Example::Sustainment.shipment());
    assert_eq!(
        text_at(&image, 528, 631),
        "DOOR, PANEHK926A4099A002       2540012699123  S9IEA00001AHK926A4099A002XXXDOOR, PANEL, \
         RIGHT REAR       "
    );
    assert_eq!(
        text_at(&image, 736, 839),
        format!("{:74}SERVICE       ARMY            ", "")
    );
    assert_eq!(
        text_at(&image, 1776, 1879),
        format!("{:74}DESTINATN GEO BAAS (BALAD)    ", "")
    );
    assert_eq!(
        text_at(&image, 124_731, 124_810),
        "TX275005BHCU207009Z 1G9PL3VZCSW31244112V002KT2HK926A3140S99122J10650021052601000"
    );
    assert_eq!(
        text_at(&image, 125_131, 125_210),
        "TX675005      7009Z 1G9PL3VBXHK926A40950004XXXHK926A37240013375268CAN, GASOLINE "
    );
}

#[test]
fn ammunition_trailers_are_table_14() {
    let image = image_of(&Example::Ammunition.shipment());
    let shared = "WK4FW44012V002 H583  1340012699123  S9IEA";
    assert_eq!(
        text_at(&image, 528, 631),
        format!("ROCKET    {shared}00073AWK4FW44012V002KT2{:30}", "")
    );
    assert_eq!(
        text_at(&image, 632, 735),
        format!(
            "*         {shared}00070AWK4FW44012V002KT2{:14}{:16}",
            "", "H151C45"
        )
    );
    assert_eq!(
        text_at(&image, 944, 1047),
        format!(
            "*         {shared}00001AWK4FW44012V002KT2{:14}{:16}",
            "ABC0059", "H151A21"
        )
    );
}

#[test]
fn standard_memory_is_table_1() {
    let image = image_of(&Example::Sustainment.shipment());
    let standard = &image.as_bytes()[STANDARD..];
    assert_eq!(standard.len(), 109);
    assert_eq!(standard[15..18], [0xE0, 0x01, 0x02]);
    assert_eq!(&standard[19..35], b"USAA0012345\0\0\0\0\0");
    assert_eq!(standard[35..40], [0x06, 0x02, 0x10, 0x14, 0x28]);
    // Six TCMD records from 124731 end at 125211.
    assert_eq!(standard[40..43], [0x01, 0xE9, 0x1B]);
}

#[test]
fn only_the_bytes_in_use_are_to_be_written() {
    let runs = image_of(&Example::Sustainment.shipment()).known_runs(0..IMAGE_LEN);
    assert_eq!(
        runs,
        [
            1..255,
            256..1880,
            124_731..125_211,
            STANDARD + 15..STANDARD + 18,
            STANDARD + 19..STANDARD + 43
        ]
    );
}

#[test]
fn every_example_reads_back_whole() {
    for &example in Example::VARIANTS {
        let reading = decode(&image_of(&example.shipment()));
        assert_eq!(reading.shipment, Some(example.shipment()));
        assert_eq!(
            (reading.written_at, reading.findings),
            (Some(table_2_time()), vec![])
        );
    }
}

#[test]
fn numbers_are_zero_filled_and_codes_upper_case_but_free_text_is_kept() {
    let mut shipment = Example::Sustainment.shipment();
    shipment.summary.set(SummaryField::Pieces, "7");
    shipment.summary.set(SummaryField::Weight, "n/a");
    shipment.summary.set(SummaryField::Consignee, "hk926a");
    shipment.summary.set(SummaryField::Comment, "Keep Dry");
    shipment.records[5].set(RecordField::VALUE, "SW31244112V002KT2");
    let image = image_of(&shipment);
    assert_eq!(text_at(&image, 163, 177), "0007\r\nWGT N/A  ");
    assert_eq!(text_at(&image, 94, 99), "HK926A");
    assert_eq!(text_at(&image, 190, 198), "Keep Dry ");
    assert_eq!(text_at(&image, 1048 + 88, 1048 + 103), "SW31244112V002KT");
}

#[test]
fn erase_and_format_change_what_paragraph_xiii_says() {
    let erase = erase_image(table_2_time());
    assert_eq!(
        erase.known_runs(0..IMAGE_LEN),
        [1..2, 6..10, 15..19, STANDARD + 35..STANDARD + 40]
    );
    assert_eq!(
        text_at(&erase, 1, 18),
        "F....0000.....0000".replace('.', "\0")
    );

    let format = format_image(TagModel::St614.into(), table_2_time());
    assert_eq!(format.as_bytes()[512..514], [0, 13]);
    assert_eq!(
        format.as_bytes()[STANDARD + 40..STANDARD + 43],
        [0, 0x02, 0x10]
    );
    assert_eq!(
        (decode(&format).state, decode(&format).findings),
        (TagState::Erased, vec![])
    );
}

#[test]
fn erasing_leaves_the_shipment_in_memory_and_wiping_does_not() {
    let mut image = image_of(&Example::Sustainment.shipment());
    image.overlay(&erase_image(table_2_time()));
    assert_eq!(
        (decode(&image).state, decode(&image).shipment),
        (TagState::Erased, None)
    );
    let tree = MemoryMap::of_tag(image.clone(), &decode(&image)).tree;
    for offset in [48, 528, 124_731] {
        assert!(tree.field_at(offset).unwrap().is_left_over);
    }

    image.overlay(&wipe_image(TagModel::Full128K.into(), table_2_time()));
    assert_eq!(
        image.as_bytes(),
        format_image(TagModel::Full128K.into(), table_2_time()).as_bytes()
    );
}

#[test]
fn the_map_names_bytes_as_the_tables_do() {
    let map = MemoryMap::of_write(image_of(&Example::Sustainment.shipment()), false);
    let explained = |offset| {
        let field = map.tree.field_at(offset).unwrap();
        (&*field.name, field.bytes(), map.tree.value(field).unwrap())
    };
    assert_eq!(
        explained(50),
        ("Lead TCN", 48..65, "SW31244112V002MM2".into())
    );
    assert_eq!(explained(513), ("Record limit", 512..514, "1150".into()));
    assert_eq!(
        explained(632 + 31),
        ("NSN", 663..678, "8010009588148".into())
    );
    assert_eq!(explained(736 + 90), ("Value", 824..840, "ARMY".into()));
    assert_eq!(
        explained(124_731 + 21),
        ("POE", 124_751..124_754, "1G9".into())
    );
    assert_eq!(explained(STANDARD + 36).2, "10 Feb 2006 14:28 UTC");
    assert_eq!(map.place_at(663), Some(Place::Record(1, RecordField::Nsn)));
    assert_eq!(
        handheld_lines(&map.image)[..2],
        ["S ITM 013 TCMD 006", "CONTAINER 50054"]
    );
}
