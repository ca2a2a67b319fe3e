//! Expected values come from GS1's Tag Data Standard, the DoD's suppliers' guide and USDA's table.

use proptest::prelude::*;
use strum::VariantArray;

use super::animal::{Animal, AnimalForm, FlexKind, System};
use super::gen2::{self, Pc, Tid};
use super::identity::Identity;
use super::scheme::{Part, SCHEMES, Scheme};
use super::uri::Supplement;
use super::*;
use crate::hex;
use crate::testing::seeded;

fn index() -> PrefixIndex {
    PrefixIndex::from_rows([(1, "index", "company_prefix"), (2, "1", "0037000")]).unwrap()
}

fn parse(text: &str, filter: u8, prefix_length: u32) -> Result<Identity, String> {
    let supplement = Supplement {
        filter: Some(filter),
        is_64_bit: false,
        prefix_length: Some(prefix_length),
    };
    let identity =
        Identity::parse(text, supplement, &index()).map_err(|error| error.to_string())?;
    identity
        .fault()
        .map(ToString::to_string)
        .map_or(Ok(identity), Err)
}

#[test]
fn the_standards_examples_agree_in_every_form() {
    let examples = [
        (
            "3074257BF7194E4000001A85",
            "sgtin-96:3.0614141.812345.6789",
            "(01)80614141123458(21)6789",
        ),
        (
            "3174257BF4499602D2000000",
            "sscc-96:3.0614141.1234567890",
            "(00)106141412345678908",
        ),
        (
            "3374257BF40C0E400000162E",
            "grai-96:3.0614141.12345.5678",
            "(8003)006141411234525678",
        ),
        (
            "3474257BF40000000000162E",
            "giai-96:3.0614141.5678",
            "(8004)06141415678",
        ),
        ("2F320434147455900000162E", "usdod-96:3.CAGEY.5678", ""),
        (
            "2F02032533139342DFDC1C35",
            "usdod-96:0.2S194.12345678901",
            "",
        ),
        // The guide misprints its fifth byte.
        ("CE71133E31FC1C35", "usdod-64:1.1D381.16522293", ""),
    ];
    for (hex, uri, element_string) in examples {
        let epc = Epc::from_hex(hex, &index()).unwrap();
        let uri = format!("urn:epc:tag:{uri}");
        assert_eq!(
            (epc.tag_uri(), epc.element_string().unwrap_or_default()),
            (uri.clone(), element_string.to_owned())
        );
        assert_eq!(Epc::from_tag_uri(&uri, &index()).unwrap().to_hex(), hex);
        if !element_string.is_empty() {
            assert_eq!(
                [element_string, &epc.pure_uri()].map(|text| parse(text, 3, 7).unwrap().hex()),
                [hex; 2]
            );
        }
    }
}

#[test]
fn the_awkward_corners_decode_exactly() {
    let corners = [
        ("3300393243FF740000000000", "grai-96:0.061414113245..0"),
        ("311BA1B300CE0A6A83000000", "sscc-96:0.952012.03456789123"),
        ("980020EC420FE632", "sgtin-64:3.0037000.030241.1041970"),
        ("CF02032533139342DFDC1C35", "usdod-96:0.2S194.12345678901"),
        (
            "0x3074 257b-f719 4e40 0000 1a85",
            "sgtin-96:3.0614141.812345.6789",
        ),
        (
            "30003074257BF7194E4000001A85",
            "sgtin-96:3.0614141.812345.6789",
        ),
        (
            "AAF930003074257BF7194E4000001A85",
            "sgtin-96:3.0614141.812345.6789",
        ),
        (
            "11001110 01 110001 000100 110011 111000 110001 111111000001110000110101",
            "usdod-64:1.1D381.16522293",
        ),
        ("(01)95010939(21)1", "sgtin-96:3.00000950.01093.1"),
        ("(01) 614141123452 (21) 1", "sgtin-96:3.0614141.012345.1"),
        ("00106141412345678908", "sscc-96:3.0614141.1234567890"),
        ("106141412345678908", "sscc-96:3.0614141.1234567890"),
    ];
    for (text, uri) in corners {
        assert_eq!(
            parse(text, 3, 7).unwrap().tag_uri(),
            format!("urn:epc:tag:{uri}"),
            "{text}"
        );
    }
    assert!(
        parse("343407890200000000000001", 0, 7)
            .unwrap()
            .tag_uri()
            .ends_with(".144115188075855873")
    );
    assert!(parse("CF02032533139342DFDC1C35", 0, 7).unwrap().notes[0].contains("obsolete"));
    let other = parse("3500E86F8000A9E000000586", 0, 7).unwrap();
    assert_eq!(
        (other.header_name(), other.tag_uri().as_str()),
        (Some("GID-96"), "urn:epc:raw:96.x3500E86F8000A9E000000586")
    );
    assert_eq!(
        parse("31A13074257BF7194E4000001A85", 0, 7)
            .unwrap()
            .tag_uri(),
        "urn:epc:raw:96.xA1.x3074257BF7194E4000001A85"
    );
}

#[test]
fn what_a_tag_cannot_hold_is_refused_with_the_reason() {
    let refusals = [
        (
            "urn:epc:tag:sgtin-96:3.0614141.812345.274877906944",
            "up to 274877906943",
        ),
        ("urn:epc:tag:sgtin-96:3.0614141.812345.007", "leading zeros"),
        ("urn:epc:tag:giai-96:3.0614141.0012", "leading zeros"),
        (
            "urn:epc:tag:sgtin-96:8.0614141.812345.1",
            "Filter \"8\" is out of range",
        ),
        (
            "urn:epc:tag:sgtin-96:3.0614141.81234.1",
            "must have 6 digits",
        ),
        ("urn:epc:tag:sgtin-96:3.2014141.812345.1", "restricted"),
        ("urn:epc:tag:sgtin-64:3.0614141.812345.1", "no known index"),
        ("urn:epc:tag:usdod-96:0.2SO94.1", "I or O"),
        ("urn:epc:tag:usdod-64:0.W62G2T.1", "no room for a DoDAAC"),
        ("urn:epc:tag:usdod-64:0.2S194.16777216", "up to 16777215"),
        ("(00)106141412345678907", "its other digits give 8"),
        ("106141412345678907", "its other digits give 8"),
        ("(01)80614141123458(21)67(89", "not closed"),
        ("(00)106141412345678908(00)106141412345678915", "(00) twice"),
        ("3017FFFFFF194E4000001A85", "more than 7 digits"),
        ("3074257BF7FFFFC000001A85", "more than 6 digits"),
        ("307C257BF7194E4000001A85", "partition is 7"),
        ("3174257BF4499602D2000001", "must be zero"),
        ("CE71133ECEFC1C35", "\"1D3;N\" is not a CAGE code"),
        ("9813C7A8F4000001", "index, 158, is unknown"),
        ("3074257BF7194E4000001A8", "23 hex digits"),
        ("3074257BF7194E4000001A", "24 hex digits, not 22"),
    ];
    for (text, words) in refusals {
        let message = parse(text, 0, 7).unwrap_err();
        assert!(message.contains(words), "{text}: {message}");
    }
}

const SGTIN: &str = "30343076400C0E4000001389";

fn spaced(hex: &str, width: usize, gap: &str) -> String {
    let groups: Vec<&str> = (0..hex.len())
        .step_by(width)
        .map(|start| &hex[start..start + width])
        .collect();
    groups.join(gap)
}

fn in_row(row: &str) -> Result<String, String> {
    let identity = Identity::in_row_of_bits(row, &index()).map_err(|error| error.to_string())?;
    identity
        .fault()
        .map_or(Ok(identity.hex()), |fault| Err(fault.to_string()))
}

#[test]
fn an_epc_is_never_joined_to_the_columns_beside_it() {
    // Joined to 1254, the first would pass for a PC word and another SGTIN.
    for epc in [
        SGTIN,
        "2F02032533139342DFDC1C35",
        "E28011606000020D1C2B3A4F",
        "CE71133E31FC1C35",
    ] {
        for written in [
            epc.to_owned(),
            spaced(epc, 4, " "),
            spaced(epc, 2, "-"),
            spaced(epc, 2, ":"),
        ] {
            for separator in ["\t", " ", "   ", ",", ", ", ";", "|", "/"] {
                let row = [&written, "12", "-54"].join(separator);
                assert_eq!(in_row(&row).as_deref(), Ok(epc), "{row}");
            }
        }
    }
    for row in [
        format!("{SGTIN} 1254"),
        format!("{SGTIN}:12:54"),
        format!("{} 12 -54", spaced(SGTIN, 2, " ")),
        format!("{}\t12\t-54", spaced(SGTIN, 4, "\t")),
        format!("3000 {} 12 54", spaced(SGTIN, 4, " ")),
        format!("0012 {SGTIN}"),
        format!("\"E28011606000020D1C2B3A4F\",\"{SGTIN}\""),
        format!("2026-02-01 08:00:01 {SGTIN} 1"),
    ] {
        assert_eq!(in_row(&row).as_deref(), Ok(SGTIN), "{row}");
    }
    for (row, words) in [
        ("30343076400C0E400000138 1", "23 hex digits"),
        ("30343076400C0E400000\t1389", "not 20"),
        (
            "30343076400C0E4000001389,3074257BF7194E4000001A85",
            "several identifiers",
        ),
    ] {
        assert!(in_row(row).unwrap_err().contains(words), "{row}");
    }
    assert_eq!(
        in_row("CE71133E31FC1C35 1234 5678").as_deref(),
        Ok("CE71133E31FC1C35")
    );
    assert!(
        parse(&format!("{SGTIN}\t12\t-54"), 0, 7)
            .unwrap_err()
            .contains("several columns")
    );
}

#[test]
fn hex_that_is_merely_spaced_is_one_number() {
    for hex in [
        SGTIN,
        "A00000000000000000000001",
        "E28011606000020D1C2B3A4F00000000",
    ] {
        for (width, gap) in [(2, " "), (4, " "), (8, " "), (2, ":"), (4, "-")] {
            assert_eq!(in_row(&spaced(hex, width, gap)).as_deref(), Ok(hex));
        }
    }
    for row in [
        &spaced(SGTIN, 2, "\t"),
        "30343076400C0E40 00001389",
        "30 34 30 76 40 0C 0E 40  00 00 13 89",
    ] {
        assert_eq!(in_row(row).as_deref(), Ok(SGTIN), "{row}");
    }
}

#[test]
fn a_bar_code_is_read_as_a_scanner_sends_it() {
    let sgtin = "3074257BF7194E4000001A85";
    let sscc = "3174257BF4499602D2000000";
    let grai = "3374257BF40C0E400000162E";
    let giai = "3474257BF40000000000162E";
    for (text, hex) in [
        ("0180614141123458216789", sgtin),
        ("]C10180614141123458216789", sgtin),
        ("]d201806141411234581726123110AB21\u{1d}216789", sgtin),
        ("0180614141123458216789<GS>10AB", sgtin),
        ("0010614141234567890802806141411234583712", sscc),
        ("8003006141411234525678", grai),
        ("800406141415678", giai),
        ("https://id.gs1.org/01/80614141123458/21/6789", sgtin),
        (
            "]Q1HTTP://EXAMPLE.COM/a/01/01/80614141123458/10/A%2FB/21/%36789/?17=261231#top",
            sgtin,
        ),
        ("https://example.com/gtin/80614141123458/ser/6789", sgtin),
        ("https://example.com/00/106141412345678908", sscc),
        ("https://example.com/8003/006141411234525678", grai),
        ("https://example.com/8004/06141415678", giai),
    ] {
        assert_eq!(
            parse(text, 3, 7).map(|identity| identity.hex()).as_deref(),
            Ok(hex),
            "{text}"
        );
    }
    for (text, words) in [
        ("0180614141123457216789", "its other digits give 8"),
        ("018061414112345810AB216789", "no serial number"),
        ("]C1018061414112", "cannot be read from"),
        ("(01)80614141123458(21)6789\t12", "several columns"),
        ("https://example.com/01/80614141123458/21/A1", "only digits"),
        ("https://example.com/", "none of /01/"),
    ] {
        assert!(parse(text, 3, 7).unwrap_err().contains(words), "{text}");
    }
}

#[test]
fn digits_that_make_whole_words_are_hex_unless_a_prefix_length_is_given() {
    let text = "018061414112345821678901";
    assert_eq!(
        Identity::parse(text, Supplement::default(), &index())
            .unwrap()
            .hex(),
        text
    );
    assert_eq!(
        parse(text, 3, 7).unwrap().tag_uri(),
        "urn:epc:tag:sgtin-96:3.0614141.812345.678901"
    );
}

#[test]
fn no_row_makes_a_panic() {
    let pieces = [
        "30",
        "3074257BF7194E40",
        "1A85",
        "0x",
        " ",
        "\t",
        "-",
        ",",
        "é",
        "]",
        "01",
        "8003",
        "(",
        "\u{1d}",
        "http://",
        "/",
        "urn:epc:raw:",
        ".x",
    ];
    let rows = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..20)
        .prop_map(|pieces| pieces.concat());
    proptest!(seeded(3000), |(row in rows)| {
        prop_assert!(row::identifier(&row).ok().is_none_or(|cell| row.contains(cell)));
        let _ = (in_row(&row), parse(&row, 1, 7));
    });
}

#[test]
fn the_six_rows_of_usdas_table_encode_and_decode() {
    use {FlexKind as F, System::*};
    let rows = [
        (
            Ain,
            "840 000 123 456 789",
            F::None,
            "",
            0,
            false,
            "00800B154DF8C4F9FB020000",
        ),
        (
            Nues,
            "34 AB 1234",
            F::Text,
            "3-B",
            0,
            false,
            "82830C3334414231323334332D420000",
        ),
        (
            Nues,
            "84waz5678",
            F::Number,
            "548745",
            0,
            true,
            "819486383457415A35363738895F0800",
        ),
        (
            Backtag,
            "34GL8322",
            F::Maker,
            "200",
            0,
            false,
            "8B81033334474C38333232C8",
        ),
        (
            Ain,
            "840000123456789",
            F::Text,
            "'Ole Bessie",
            3,
            true,
            "028BBB154DF8C4F9FB0200274F6C65204265737369650000",
        ),
        (
            Location,
            "IA123456 123456",
            F::Text,
            "Ca$h",
            0,
            false,
            "86F400494131323334353620313233343536436124680000",
        ),
    ];
    for (system, id, flex_kind, flex, reissue, has_user_memory, hex) in rows {
        let animal = AnimalForm {
            flex_kind,
            flex: flex.into(),
            reissue,
            has_user_memory,
            ..AnimalForm::new(system, id)
        }
        .animal()
        .unwrap();
        assert_eq!(hex::joined(&animal.to_bytes()), hex);
        let identity = parse(hex, 0, 7).unwrap();
        assert_eq!(
            (identity.animal, identity.epc, identity.notes),
            (Some(animal), None, vec![])
        );
    }
}

#[test]
fn animal_ids_are_checked_both_ways() {
    for (system, id) in [
        (System::Ain, "841000123456789"),
        (System::Nues, "234ELV457"),
        (System::Backtag, "PAGL8322"),
        (System::Location, "A1 2"),
        (System::Flock, "MN0456 4275"),
    ] {
        assert!(AnimalForm::new(system, id).animal().is_err(), "{id}");
    }
    let flock = AnimalForm {
        content_type: "40".into(),
        ..AnimalForm::new(System::Flock, "MN0456 4275")
    }
    .animal()
    .unwrap();
    assert_eq!(
        Animal::from_bytes(&flock.to_bytes()).unwrap().0.id,
        "MN0456 4275"
    );

    // The first row of USDA's table, on a tag that held something else before.
    let reused = parse("00800B154DF8C4F9FB0200FF", 0, 7).unwrap();
    assert!(reused.is_assigned() && reused.describe() == "USDA AIN 840000123456789");

    let decode =
        |check: u8| Animal::from_bytes(&[&[0x80, 0x90, check], &b"PAELV4574"[..]].concat());
    assert!(decode(4).unwrap().1.is_empty());
    assert!(decode(1).unwrap().1[0].contains("swaps O and P"));
    assert!(
        decode(2)
            .unwrap_err()
            .to_string()
            .contains("check digit is 2")
    );
}

#[test]
fn the_words_around_the_identifier_are_understood() {
    assert_eq!(
        gen2::crc(&hex::bytes("3400 01045300185304400D0B0000").unwrap()),
        0x3ABC
    );
    assert_eq!(Pc(0x35A1).with_epc_len(16), Pc(0x45A1));
    let tid: Tid = "E2801160 2000 0000 0000 0001".parse().unwrap();
    assert_eq!(
        (tid.chip().as_str(), Tid::extended_len(&tid.0)),
        ("Impinj Monza R6", Some(12))
    );
}

#[test]
fn every_valid_value_survives_every_form_and_its_map_covers_every_bit() {
    proptest!(seeded(4000), |(
        number in 0..SCHEMES.len(),
        noise: [u64; Part::COUNT],
        shift in 0..8_u32,
    )| {
        let scheme: &Scheme = &SCHEMES[number];
        let mut packed = 0_u128;
        let partition = noise[0] % 7;
        for (part, bits) in scheme.fields(partition) {
            let value = match part {
                Part::Header => scheme.header.into(),
                Part::Partition => partition,
                Part::Index => 1,
                Part::Zeros => 0,
                Part::Code if scheme.is_retired() => 0x3113_3E31,
                Part::Code => 0x2032_5331_3934,
                _ => (noise[part as usize] & scheme.largest(part, partition)) >> shift,
            };
            packed = packed << bits | u128::from(value);
        }
        let bytes = &packed.to_be_bytes()[16 - scheme.bits as usize / 8..];
        let identity = Identity::of(bytes, &index());
        prop_assert_eq!(identity.bit_maps()[0].last().unwrap().bits.end, scheme.bits as usize);
        if let Some(epc) = identity.valid_epc().filter(|epc| gs1::check_unrestricted(epc).is_ok()) {
            let (series, serial) = epc.in_series();
            prop_assert_eq!(&epc.to_bytes(), bytes);
            prop_assert_eq!(Epc::from_tag_uri(&epc.tag_uri(), &index()), Ok(*epc));
            prop_assert_eq!(series.with_serial(&serial, &index()), Ok(*epc));
            let largest = series.largest_serial(&index()).unwrap();
            prop_assert!(serial.parse::<u64>().unwrap() <= largest);
        }
    });
}

#[test]
fn no_text_and_no_bits_cause_a_panic() {
    let pieces = [
        "urn:epc:",
        "tag:",
        "id:",
        "raw:",
        "sgtin-96:",
        "sscc:",
        "grai-64:",
        "usdod:",
        "(01)",
        "(8003)",
        "(8004)",
        "(00)",
        ".",
        ".x",
        "0",
        "3",
        "0614141",
        "é",
        " ",
        "99999999999",
    ];
    let texts = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..12)
        .prop_map(|pieces| pieces.concat());
    proptest!(seeded(5000), |(
        text in texts,
        bytes in prop::collection::vec(any::<u8>(), 0..20),
        length in 0..14_u32,
    )| {
        let parsed = [parse(&text, 1, length), parse(&hex::joined(&bytes), 1, length)];
        for identity in parsed.into_iter().flatten() {
            prop_assert!(!identity.describe().is_empty() && !identity.bit_maps().is_empty());
        }
        for &system in System::VARIANTS {
            if let Ok(animal) = AnimalForm::new(system, &text).animal() {
                prop_assert!(animal.id.is_ascii());
            }
        }
    });
}
