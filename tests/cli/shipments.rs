//! `check`, `build` and `show`.

use serde_json::json;

use crate::{Desk, example};

#[test]
fn a_built_image_shows_as_its_shipment() {
    let desk = Desk::new();
    desk.run("build example.json --out a.tag --at 2006-02-10T14:28Z")
        .succeeded();
    assert_eq!(desk.get("a.tag").len(), 131_072 + 109);
    assert_eq!(
        desk.run("show a.tag --json").succeeded().json(),
        json!({ "state": "written", "written_at": "2006-02-10T14:28Z", "shipment": example(), "findings": [] })
    );
    assert!(
        desk.run("show a.tag")
            .succeeded()
            .out
            .contains("CONSIGNEE HK926A")
    );
}

#[test]
fn check_names_each_field_and_fails_only_on_errors() {
    let desk = Desk::new();
    assert_eq!(
        desk.run("check example.json").succeeded().out,
        "0 errors, 4 warnings\n"
    );

    let mut shipment = example();
    shipment["records"][1]["nsn"] = "8010-00-958-8148".into();
    desk.put("long.json", shipment.to_string());
    let run = desk.run("check long.json --json");
    assert_eq!(
        (
            run.status,
            &run.json()[0]["severity"],
            &run.json()[0]["field"]
        ),
        (1, &json!("error"), &json!("records[1].nsn"))
    );
    desk.run("build long.json --out a.tag --force")
        .failed_saying("records[1].nsn");
    assert!(!desk.path("a.tag").exists());
}

#[test]
fn force_allows_a_blank_essential_field() {
    let (desk, mut shipment) = (Desk::new(), example());
    shipment["summary"]["weight"] = "".into();
    desk.put("blank.json", shipment.to_string());
    desk.run("build blank.json --out a.tag")
        .failed_saying("--force");
    desk.run("build blank.json --out a.tag --force").succeeded();
    assert_eq!(&desk.get("a.tag")[169..180], b"WGT       C");
}

#[test]
fn what_does_not_fit_is_reported_and_is_no_failure() {
    let desk = Desk::new();
    let run = desk
        .run("build example.json --out a.tag --model st-614")
        .succeeded();
    assert!(
        run.err.contains("dropped 6 TCMD records") && run.err.contains("tcmd[0-5]"),
        "{}",
        run.err
    );
}

#[test]
fn bad_files_fail_with_1_and_bad_usage_with_2() {
    let desk = Desk::new();
    desk.run("check missing.json").failed_saying("missing.json");
    desk.run("show example.json").failed_saying("131,181");
    desk.run("build example.json --out example.json")
        .failed_saying("the very file that is read");
    assert_eq!(desk.run("build example.json").status, 2);
    assert_eq!(
        desk.run("build example.json --out a.tag --at 1999-01-01T00:00Z")
            .status,
        2
    );
}
