//! The bar codes of a DD Form 1348-1A.

use super::*;
use crate::import::scan::ScanError;

const SCANNED: [RecordField; 8] = [
    Nomenclature,
    Document,
    Nsn,
    Ric,
    Unit,
    Quantity,
    Condition,
    Tcn,
];

fn scan(codes: &[&str], shipment: &Shipment) -> Result<Vec<String>, ScanError> {
    let mut scanner = Scanner::default();
    let mut records = Vec::new();
    for code in codes {
        records.extend(
            scanner
                .take(code, shipment)?
                .into_iter()
                .flat_map(|scanned| scanned.records),
        );
    }
    Ok(columns(
        &Imported {
            records,
            ..Imported::default()
        },
        &SCANNED,
    ))
}

#[test]
fn three_linear_symbols_in_any_order_make_a_commodity() {
    let [document, nsn, issue] = ["HK926A4099A002", "2540012699123", "S9IEA00001A000001250"];
    let expected = vec![format!(
        "UNKNOWN|HK926A4099A002|2540012699123|S9I|EA|1|A|{TCN}"
    )];
    assert_eq!(
        scan(&[document, nsn, issue], &shipment()),
        Ok(expected.clone())
    );
    assert_eq!(
        scan(
            &[issue, "*2540012699123*", nsn, "]A0HK926A4099A002"],
            &shipment()
        ),
        Ok(expected)
    );

    assert_eq!(
        scan(&[document, "HK926A4099A003"], &shipment()),
        Err(ScanError::Unfinished(scan::Block::Document))
    );
    assert_eq!(
        scan(&["HELLO"], &shipment()),
        Err(ScanError::Unknown("HELLO".into()))
    );
    let listed = Example::Sustainment.shipment();
    assert_eq!(
        scan(&[document, nsn, issue], &listed),
        Err(ScanError::Repeated(document.into()))
    );
}

#[test]
fn a_pdf417_makes_a_commodity_only_with_its_separators() {
    let code = "[)>\u{1e}06\u{1d}12SHK926A4099A002\u{1d}N2540012699123\u{1d}7Q12EA\u{1d}VS9I\
                \u{1d}2RA\u{1d}12Q12.50USD\u{1e}07\u{1d}38DOOR\u{1e}\u{4}";
    let expected = Ok(vec![format!(
        "DOOR|HK926A4099A002|2540012699123|S9I|EA|12|A|{TCN}"
    )]);
    for (group, record, end) in [
        ("\u{1d}", "\u{1e}", "\u{4}"),
        ("<GS>", "<RS>", "<EOT>"),
        ("|", "~", ""),
    ] {
        let typed = code
            .replace('\u{1d}', group)
            .replace('\u{1e}', record)
            .replace('\u{4}', end);
        assert_eq!(scan(&[&typed], &shipment()), expected);
    }
    assert_eq!(
        scan(&[&code.replace(char::is_control, "")], &shipment()),
        Err(ScanError::SeparatorsLost)
    );
    assert_eq!(scan(&[&code[..34]], &shipment()), Err(ScanError::CutShort));
}
