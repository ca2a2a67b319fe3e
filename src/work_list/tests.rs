//! The list's file, its shared fields and its checks.

use super::*;
use crate::examples::{self, Example};
use crate::jdtav::SummaryField::{Bumper, Hazmat, Model, Pod, Serial, Sun, Tcn, Uic};
use crate::jdtav::codes::header;
use crate::jdtav::{RecordField, Severity};

/// The example's first three rows, with some values replaced.
fn list_with(values: &[(usize, RowField, &str)]) -> WorkList {
    let mut list = examples::work_list();
    list.rows.truncate(3);
    for &(index, field, value) in values {
        list.row_mut(index).set(field, value);
    }
    list
}

fn findings(list: &WorkList) -> Vec<(usize, Severity, String)> {
    let checks = Checks::of(list);
    let of_row = |index| {
        let findings = checks.of_row(list, index);
        findings.map(move |finding| (index + 1, finding.severity, finding.message.to_owned()))
    };
    (0..list.rows.len()).flat_map(of_row).collect()
}

#[test]
fn the_example_has_no_findings_and_survives_its_file() {
    let list = examples::work_list();
    assert_eq!(findings(&list), []);
    assert_eq!(WorkList::from_json(&list.to_json()).unwrap(), list);
}

#[test]
fn the_file_has_defaults_only_where_the_rows_do_not_imply_them() {
    let keys = |list: &WorkList| {
        let file: serde_json::Value = serde_json::from_str(&list.to_json()).unwrap();
        Vec::from_iter(file.as_object().unwrap().keys().cloned())
    };
    let mut list = examples::work_list();
    assert_eq!(keys(&list), ["version", "shipments"]);
    list.rows.clear();
    assert_eq!(keys(&list), ["version", "defaults", "shipments"]);
    assert_eq!(WorkList::from_json(&list.to_json()).unwrap(), list);
}

#[test]
fn a_faulty_file_is_refused_by_its_key() {
    for (text, words) in [
        (r#"{"summary": {}}"#, "no work list"),
        (r#"{"version": 2, "shipments": []}"#, "Update Tagwright"),
        (r#"{"shipments": [{"tags": "1"}]}"#, "shipments[0].tags"),
        (
            r#"{"shipments": [{}, {"shipment": {"summary": {"tnc": ""}}}]}"#,
            "shipments[1].shipment.summary.tnc",
        ),
    ] {
        let error = WorkList::from_json(text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    let too_many = format!(r#"{{"shipments": [{}{{}}]}}"#, "{},".repeat(MAX_SHIPMENTS));
    assert!(
        WorkList::from_json(&too_many)
            .unwrap_err()
            .to_string()
            .contains("20,000")
    );
}

#[test]
fn what_names_one_thing_is_an_error_in_both_rows_however_it_is_spelt() {
    for (field, value, noun) in [
        (Tcn.into(), "awzzzb0$0d00010xx", "TCN"),
        (RowField::Tag, "1104-0000-0101", "Tag"),
        (Serial.into(), "ex04107", "Serial number"),
        (Sun.into(), "D0001 ", "Shipment unit number"),
        (Bumper.into(), "b 11", "Bumper number"),
    ] {
        let found = findings(&list_with(&[(2, field, value)]));
        let [(1, Severity::Error, first), (3, Severity::Error, second)] = &found[..] else {
            panic!("{found:?}");
        };
        assert!(
            first.starts_with(noun) && first.contains("in row 3 too"),
            "{first}"
        );
        assert!(second.contains("in row 1 too"), "{second}");
    }
}

#[test]
fn another_unit_or_model_may_have_the_same_number() {
    let severities =
        |values: &[_]| Vec::from_iter(findings(&list_with(values)).iter().map(|one| one.1));
    let other_unit = (2, Uic.into(), "WZZZC0");
    assert_eq!(severities(&[other_unit, (2, Bumper.into(), "B-11")]), []);
    assert_eq!(
        severities(&[other_unit, (2, Sun.into(), "D0001")]),
        [Severity::Warning; 2]
    );
    let other_model = [(2, Model.into(), "M998"), (2, Serial.into(), "EX04107")];
    assert_eq!(severities(&other_model), [Severity::Warning; 2]);
    assert_eq!(
        severities(&[(0, Serial.into(), "NONE"), (1, Serial.into(), "NONE")]),
        []
    );
}

#[test]
fn a_tag_that_is_no_id_makes_its_row_faulty() {
    let list = list_with(&[(1, RowField::Tag, "1.104E+11")]);
    let checks = Checks::of(&list);
    assert_eq!(
        [0, 1, 2].map(|index| checks.is_faulty(&list, index)),
        [false, true, false]
    );
}

#[test]
fn a_shared_field_spares_a_row_with_its_own_value() {
    let mut list = list_with(&[(0, Pod.into(), ""), (1, Pod.into(), "JF1")]);
    list.share(Pod, "RMS", &list.followers(Pod));
    assert_eq!(
        [0, 1, 2].map(|index| list.rows[index].get(Pod.into())),
        ["RMS", "JF1", "RMS"]
    );
}

#[test]
fn containers_keep_the_vehicles_ports_but_not_their_cargo_type() {
    let defaults = examples::work_list().defaults_for(SummaryKind::Sustainment);
    assert_eq!(
        [Pod, Hazmat].map(|field| defaults.summary.get(field)),
        ["PL3", ""]
    );
}

#[test]
fn what_repeats_a_value_follows_it() {
    let mut row = WorkRow::new(Example::Sustainment.shipment(), String::new());
    row.set(RowField::Container, "USAU1020302");
    row.set(Pod.into(), "JF1");
    let shipment = row.shipment();
    let item = |name| shipment.data_item(name).unwrap().1;
    assert_eq!(shipment.summary.get(SummaryField::ContainerCode), "20302");
    assert_eq!(
        [item(header::CONTAINER), item(header::POD)],
        ["USAU1020302", "JF1"]
    );

    let own_tcn = shipment.records[0].get(RecordField::Tcn).to_owned();
    row.set(Tcn.into(), "W90ZZZ6123V001MM2");
    assert_eq!(row.shipment().records[0].get(RecordField::Tcn), own_tcn);
}
