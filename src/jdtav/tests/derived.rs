//! Values that the program works out for the clerk.

use jiff::civil::date;

use super::*;
use crate::examples::Example;
use crate::jdtav::finding::Fix;
use crate::jdtav::lots::Lot;
use crate::jdtav::time::{julian_day, nearest_date, parse_calendar_date};

fn applied(mut shipment: Shipment, fixes: fn(&Shipment) -> Vec<Fix>) -> Shipment {
    for fix in fixes(&shipment).iter() {
        fix.apply(&mut shipment);
    }
    shipment
}

fn data_items(shipment: &Shipment) -> Vec<String> {
    let text = |(_, item): (_, &Record)| {
        format!(
            "{}={}",
            item.get(RecordField::HEADER),
            item.get(RecordField::VALUE)
        )
    };
    shipment.records_of(RecordKind::Data).map(text).collect()
}

#[test]
fn calendar_dates_become_julian_days() {
    for text in [
        "2026-04-22",
        "20260422",
        "4/22/2026",
        "04/22/26",
        "22 Apr 2026",
        "22APR26",
        "22-Apr-26",
        "April 22, 2026",
    ] {
        assert_eq!(
            parse_calendar_date(text).map(julian_day).as_deref(),
            Some("112"),
            "{text}"
        );
    }
    assert_eq!(
        parse_calendar_date("2024-12-31").map(julian_day).as_deref(),
        Some("366")
    );
    for text in ["112", "6112", "2026-02-30", "22/4/2026", "4/22/202"] {
        assert_eq!(parse_calendar_date(text), None, "{text}");
    }
    assert_eq!(
        nearest_date("002", date(2026, 12, 21)),
        Some(date(2027, 1, 2))
    );
}

#[test]
fn a_tag_time_is_utc_in_this_century() {
    assert_eq!("2006-02-10T09:28:59-05:00".parse(), Ok(table_2_time()));
    assert!(
        ["1999-12-31T23:59Z", "2100-01-01T00:00Z", "2006-02-10 14:28"]
            .iter()
            .all(|t| t.parse::<TagTime>().is_err())
    );
}

#[test]
fn a_tcn_is_constructed_in_the_two_ways_of_paragraph_iv_b() {
    assert_eq!(compose::tcn_filled("PL360390014"), "PL360390014XXXXXX");
    assert_eq!(
        compose::tcn_for_pallet("AB1234", date(2006, 2, 10)),
        "AB12346041XXXXXXX"
    );
}

#[test]
fn the_summary_fills_the_predefined_data_items_once() {
    let mut shipment = Example::Sustainment.shipment();
    shipment.records = vec![Record::data_item("poe", "OLD")];
    let filled = applied(shipment, compose::data_items_from_summary);
    assert_eq!(
        data_items(&filled),
        [
            "poe=1G9",
            "LEAD TCN=SW31244112V002MM",
            "HAZMAT CODE=X",
            "POD=PL3",
            "CONSIGNEE=HK926A"
        ]
    );
    assert_eq!(compose::data_items_from_summary(&filled), []);
}

#[test]
fn prepositioning_applies_paragraphs_iv_d_and_xi_g() {
    let mut shipment = Example::Sustainment.shipment();
    shipment.records.clear();
    let prepositioned = applied(shipment, compose::prepositioning);
    assert_eq!(
        [SummaryField::Consignee, SummaryField::Pod].map(|id| prepositioned.summary.get(id)),
        ["SW3124", "1G9"]
    );
    assert_eq!(
        data_items(&prepositioned),
        ["OPERATION=PREPO", "POE=1G9", "POD=XXX", "CONSIGNEE=SW3124"]
    );
}

#[test]
fn a_seavans_tcmd_fills_all_but_weight_and_cube() {
    let mut shipment = Shipment {
        tcmd: Example::Sustainment.shipment().tcmd,
        ..Shipment::default()
    };
    from_tcmd::propose(&shipment).apply(&mut shipment);
    let summary: Vec<_> = shipment
        .summary
        .kind
        .fields()
        .iter()
        .map(|(id, _)| shipment.summary.get(*id))
        .collect();
    assert_eq!(
        summary.join("|"),
        "50054|SW31244112V002KT2|1G9|PL3|HK926A|3|X||SEAU|122|0001|||"
    );
    assert_eq!(data_items(&shipment), ["CONTAINER NUM=BHCU4750054"]);
    let first = [
        RecordField::Nomenclature,
        RecordField::Nsn,
        RecordField::Tcn,
        RecordField::Misc1,
    ];
    assert_eq!(
        first.map(|id| shipment.records[0].get(id)),
        [
            "DOOR, PANE",
            "1254001269123",
            "HK926A4099A002XXX",
            "DOOR, PANEL, R"
        ]
    );
    assert_eq!(shipment.records.len(), 3);
    assert!(from_tcmd::propose(&shipment).is_empty());
}

#[test]
fn a_loose_units_tcmd_gives_its_pieces_weight_and_cube() {
    let mut shipment = Shipment {
        tcmd: Example::UnitMovement.shipment().tcmd,
        ..Shipment::default()
    };
    from_tcmd::propose(&shipment).apply(&mut shipment);
    let fields = [
        SummaryField::Pieces,
        SummaryField::Weight,
        SummaryField::Cube,
        SummaryField::Consignor,
    ];
    assert_eq!(
        fields.map(|id| shipment.summary.get(id)),
        ["0001", "13500", "4200", "W23QLL"]
    );
}

#[test]
fn lots_and_serial_numbers_become_table_14() {
    let table_14 = Example::Ammunition.shipment();
    let mut shipment = table_14.clone();
    shipment.records.drain(1..5);
    shipment.records[0].set(RecordField::Quantity, "");
    let serials = ["ABC0057", "ABC0058", "ABC0059"].map(String::from).to_vec();
    let entered = [
        Lot {
            number: "H151C45".into(),
            serials: vec![],
            quantity: "70".into(),
        },
        Lot {
            number: "H151A21".into(),
            serials: serials.clone(),
            quantity: String::new(),
        },
    ];
    lots::set_lots(&mut shipment.records, 0, &entered);
    assert_eq!(image_of(&shipment), image_of(&table_14));
    assert_eq!(lots::lots(&table_14.records, 0)[1].serials, serials);
}

#[test]
fn trailers_follow_their_header_and_the_total_follows_them() {
    let mut shipment = Example::Ammunition.shipment();
    compose::set_and_follow(
        &mut shipment,
        Place::Record(0, RecordField::Lin),
        "A059".into(),
    );
    compose::set_and_follow(
        &mut shipment,
        Place::Record(1, RecordField::Quantity),
        "100".into(),
    );
    assert_eq!(shipment.records[4].get(RecordField::Lin), "A059");
    assert_eq!(shipment.records[0].get(RecordField::Quantity), "103");
}
