//! Finding the identifier in a reader program's row, or in what a scanner sends.

use super::*;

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
