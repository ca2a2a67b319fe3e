//! Expected values come from GS1's Tag Data Standard, the DoD's suppliers' guide and USDA's table.

mod animals;
mod banks;
mod rows;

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

#[test]
fn the_words_around_the_identifier_are_understood() {
    assert_eq!(
        gen2::crc(&hex::bytes("3400 01045300185304400D0B0000").unwrap()),
        0x3ABC
    );
    assert_eq!(Pc(0x35A1).with_epc_len(16), Pc(0x45A1));
    assert_eq!(Pc(0x37A1).for_new_epc(16), Pc(0x4600));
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
        prop_assert_eq!(identity.bit_maps(0)[0].last().unwrap().bits.end, scheme.bits as usize);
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
            prop_assert!(!identity.describe().is_empty() && !identity.bit_maps(0).is_empty());
        }
        for &system in System::VARIANTS {
            if let Ok(animal) = AnimalForm::new(system, &text).animal() {
                prop_assert!(animal.id.is_ascii());
            }
        }
    });
}
