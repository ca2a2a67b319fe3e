//! Small made-up files that are untidy as real ones are. `expected.json` says what each must give,
//! and why.

use std::fs::File;
use std::path::Path;

use serde_json::{Map, Value, json};

use crate::{Desk, finish};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");

fn cases_with(key: &str) -> Vec<(String, Value)> {
    let all: Map<String, Value> =
        serde_json::from_str(include_str!("../cases/expected.json")).unwrap();
    all.into_iter()
        .filter(|(_, case)| case.get(key).is_some())
        .collect()
}

#[test]
fn each_item_list_gives_its_records() {
    let (desk, cases) = (Desk::new(), cases_with("records"));
    assert_eq!(cases.len(), 17);
    for (name, case) in cases {
        let profile = case.get("profile").cloned().unwrap_or(json!("general"));
        desk.put(
            "blank.json",
            json!({"version": 1, "profile": profile}).to_string(),
        );
        let run = finish(
            desk.command("import --into blank.json")
                .arg(Path::new(FOLDER).join(&name)),
        )
        .succeeded();

        let (shipment, expected) = (run.json(), case["records"].as_array().unwrap());
        let records = shipment["records"].as_array().unwrap();
        assert_eq!(records.len(), expected.len(), "{name}: {}", case["why"]);
        for (record, expected) in records.iter().zip(expected) {
            for (key, value) in expected.as_object().unwrap() {
                assert_eq!(
                    record.get(key).unwrap_or(&json!("")),
                    value,
                    "{name}, {key}: {}",
                    case["why"]
                );
            }
        }
    }
}

#[test]
fn each_file_of_identifiers_gives_its_lines() {
    let (desk, cases) = (Desk::new(), cases_with("lines"));
    assert_eq!(cases.len(), 4);
    for (name, case) in cases {
        let words = |key: &str| serde_json::from_value::<Vec<String>>(case[key].clone());
        let path = Path::new(FOLDER).join(&name);
        let run = match words("stdin_of") {
            Ok(command) => finish(
                desk.command(&command.join(" "))
                    .stdin(File::open(path).unwrap()),
            ),
            Err(_) => finish(
                desk.command(&words("last_argument_of").unwrap().join(" "))
                    .arg(path),
            ),
        };
        assert_eq!(
            run.succeeded().out.lines().collect::<Vec<_>>(),
            words("lines").unwrap(),
            "{name}: {}",
            case["why"]
        );
    }
}
