//! The shipment file.

use super::*;
use crate::examples::Example;

fn refusal(json: &str) -> String {
    Shipment::from_json(json).unwrap_err().to_string()
}

#[test]
fn a_saved_example_has_the_keys_and_values_of_its_source() {
    let source: serde_json::Value =
        serde_json::from_str(include_str!("../../../assets/examples/sustainment.json")).unwrap();
    let saved: serde_json::Value =
        serde_json::from_str(&Example::Sustainment.shipment().to_json()).unwrap();
    assert_eq!(saved, source);
}

#[test]
fn missing_keys_are_blank_and_whole_numbers_are_text() {
    assert_eq!(Shipment::from_json("{}"), Ok(Shipment::default()));
    let shipment =
        Shipment::from_json(r#"{"summary": {"pieces": 12, "cube": 3.0, "poe": null}}"#).unwrap();
    assert_eq!(
        [SummaryField::Pieces, SummaryField::Cube, SummaryField::Poe]
            .map(|id| shipment.summary.get(id)),
        ["12", "3", ""]
    );
}

#[test]
fn a_refusal_names_the_key() {
    assert!(
        refusal(r#"{"records": [{"type": "data"}, {"type": "commodity", "qty": 1}]}"#)
            .contains("records[1].qty")
    );
    assert!(refusal(r#"{"summary": {"uln": "A2345"}}"#).contains("summary.uln"));
    assert!(refusal(r#"{"summary": {"weight": 1.5}}"#).contains("summary.weight"));
    assert!(refusal(r#"{"records": [{"nsn": "NNSN"}]}"#).contains("records[0].type"));
    assert!(refusal(r#"{"profile": "bulk"}"#).contains("general, ammunition, prepositioned"));
    assert!(refusal(r#"{"version": 2, "novelty": 1}"#).contains("version 2"));
    assert!(
        refusal("{\n\"tag_name\": \"A\",\n\"tag_name\": \"B\"}")
            .contains("\"tag_name\" is given twice at line 3")
    );
    assert!(refusal("{\n\n,").contains("line 3"));
}

#[test]
fn a_draft_keeps_wrong_values_and_the_summary_not_in_use() {
    let mut shipment = Example::UnitMovement.shipment();
    shipment.summary.kind = SummaryKind::Sustainment;
    shipment
        .summary
        .set(SummaryField::Weight, "far too heavy ☃");
    assert_eq!(Shipment::from_json(&shipment.to_json()), Ok(shipment));
}
