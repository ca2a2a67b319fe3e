//! Made-up shipments, the same on every run.

use serde_json::json;
use tagwright::jdtav::{RecordField, Shipment, SummaryField};

/// SplitMix64 of `seed`.
pub fn scrambled(seed: usize) -> u64 {
    let mixed = (seed as u64)
        .wrapping_add(1)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB)
}

pub fn nsn(seed: usize) -> String {
    (1_000_000_000_000 + scrambled(seed) % 9_000_000_000_000).to_string()
}

pub fn name(seed: usize) -> String {
    const THINGS: [&str; 8] = [
        "BOLT", "TIRE", "PUMP", "HOSE", "SEAL", "LAMP", "TENT", "DOOR",
    ];
    format!(
        "{} {}",
        THINGS[seed % THINGS.len()],
        scrambled(seed) % 10_000
    )
}

/// The standard's sustainment example under its own TCN, with as many commodities as make
/// `records`.
pub fn shipment(seed: usize, records: usize) -> Shipment {
    let mut shipment = Shipment::from_json(include_str!("../../assets/examples/sustainment.json"))
        .expect("the tests open it");
    let tcn = format!("SW3124{:08}XXX", scrambled(seed) % 100_000_000);
    let pattern = shipment.records[0].clone();
    shipment.summary.set(SummaryField::Tcn, tcn);
    let commodity = |seed| {
        pattern
            .clone()
            .with(RecordField::Nomenclature, name(seed))
            .with(RecordField::Nsn, nsn(seed))
    };
    let count = records + 2 - shipment.records.len();
    shipment.records.splice(
        ..2,
        (0..count).map(|number| commodity(seed * records + number)),
    );
    shipment
}

/// The file of a work list of so many vehicles, each with a tag of its own from 110400000001 on.
/// Only the unit's name is left to be typed.
pub fn work_list(vehicles: usize) -> String {
    let row = |number: usize| {
        let summary = json!({
            "type": "unit_movement", "uln": "K7A11", "uic": "WZZZB0",
            "bumper": format!("B-{number}"),
            "sun": format!("D{number:04}"), "tcn": format!("AWZZZB0$0D{number:04}0XX"),
            "equipment": name(number), "model": "M1151A1", "serial": format!("NG{number:05}"),
            "lin": "T34704", "poe": "1G9", "pod": "PL3",
            "home_station": "FORT EXAMPLE", "hazmat": "V",
        });
        json!({"shipment": {"summary": summary}, "tag": format!("1104{number:08X}")})
    };
    json!({"version": 1, "shipments": Vec::from_iter((1..=vehicles).map(row))}).to_string()
}
