//! `worklist …` and `register tags` against `simulate`.

use std::process::Stdio;
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::Desk;
use crate::Simulator;

/// Imports so many vehicles as `list.json`. The first `tagged` of them name a tag.
pub fn desk_with_list(count: usize, tagged: usize) -> Desk {
    let desk = Desk::new();
    let row = |number: usize| {
        let tag = if number <= tagged {
            format!("1104{number:08X}")
        } else {
            String::new()
        };
        format!("A-{number},AWZZZB0$0D{number:04}0XX,TRUCK,{tag}\n")
    };
    let rows: String = (1..=count).map(row).collect();
    desk.put("list.csv", format!("Bumper,TCN,Description,Tag ID\n{rows}"));
    let summary = json!({"type": "unit_movement", "uln": "K7A11", "uic": "WZZZB0", "hazmat": "V"});
    desk.put("unit.json", json!({"summary": summary}).to_string());
    desk.put(
        "list.json",
        desk.run("worklist import list.csv --defaults unit.json")
            .succeeded()
            .out,
    );
    desk
}

fn column(list: &Value, key: &str) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|element| element[key].clone())
        .collect()
}

fn status(desk: &Desk, key: &str) -> Value {
    column(
        &desk
            .run("worklist status list.json --json")
            .succeeded()
            .json(),
        key,
    )
}

#[test]
fn a_list_is_imported_in_the_documented_form() {
    let desk = desk_with_list(2, 1);
    let list: Value = serde_json::from_slice(&desk.get("list.json")).unwrap();
    assert_eq!(list["version"], 1);
    assert_eq!(
        column(&list["shipments"], "tag"),
        json!(["110400000001", null])
    );
    let summary = &list["shipments"][1]["shipment"]["summary"];
    assert_eq!([&summary["bumper"], &summary["uic"]], ["A-2", "WZZZB0"]);
    assert_eq!(status(&desk, "state"), json!(["waiting", "waiting"]));
    assert!(!desk.path("home").exists());

    let plain = desk.run("import list.csv").succeeded();
    assert!(
        plain.err.contains("warning: This lists several vehicles")
            && plain.err.contains("worklist import")
    );
    let import = |map: &str| {
        desk.run(&format!(
            "worklist import list.csv --defaults unit.json --map {map}"
        ))
    };
    assert_eq!(
        import("A=sun").json()["shipments"][0]["shipment"]["summary"]["sun"],
        "A-1"
    );
    assert_eq!(import("A=nsn").status, 2);
    desk.run("worklist status unit.json")
        .failed_saying("no work list");
}

#[test]
fn a_free_tag_is_taken_only_if_it_is_the_only_one() {
    let desk = desk_with_list(4, 2);
    let write = |simulator: &Simulator| {
        desk.run(&format!(
            "worklist write list.json --port {} --yes",
            simulator.port
        ))
    };
    write(&Simulator::start(&desk, 4)).failed_saying("Several are free (2)");
    assert_eq!(
        status(&desk, "state"),
        json!(["written", "written", "waiting", "waiting"])
    );

    // These tags are blank again, which the register learns.
    write(&Simulator::start(&desk, 3)).failed_saying("No tag for these rows: 4.");
    assert_eq!(
        status(&desk, "tag"),
        json!(["110400000001", "110400000002", "110400000003", null])
    );
    let entries = desk.run("register search --json").json();
    assert_eq!(
        column(&entries, "since"),
        json!([null, null, null, "rewritten", "rewritten"])
    );
}

#[test]
fn a_tag_in_use_holds_up_only_its_own_row_and_an_erased_one_is_written_again() {
    let desk = desk_with_list(3, 3);
    let simulator = Simulator::start(&desk, 3);
    let run = |words: &str| desk.run(&format!("{words} --port {}", simulator.port));
    run("tag write example.json --tag 110400000002").succeeded();
    run("worklist write list.json").failed_saying("holds the shipment SW31244112V002MM2");
    assert_eq!(
        status(&desk, "state"),
        json!(["written", "waiting", "written"])
    );
    run("worklist write list.json --yes").succeeded();

    run("tag erase --yes --tag 110400000003").succeeded();
    assert_eq!(
        status(&desk, "state"),
        json!(["written", "written", "waiting"])
    );
    let tags = desk.run("register tags --json").json();
    assert_eq!(
        column(&tags, "state"),
        json!(["written", "written", "erased"])
    );
    assert_eq!(column(&tags, "label"), json!(["A-1", "A-2", null]));
    assert_eq!(column(&tags, "low_battery"), json!([false, false, false]));
    let in_range = run("tag list --contents --json").json();
    assert_eq!(
        column(&in_range, "tcn"),
        json!(["AWZZZB0$0D00010XX", "AWZZZB0$0D00020XX", null])
    );
    let erased = desk.run("register search A-3 --json").json();
    assert_eq!(
        [&erased[0]["outcome"], &erased[0]["since"]],
        ["verified", "erased"]
    );
    assert!(
        desk.run("register search A-3")
            .out
            .contains("(erased since)")
    );

    let count = |filter: &str| {
        desk.run(&format!("register search {filter}"))
            .succeeded()
            .out
            .lines()
            .count()
    };
    let filters = [
        "--from yesterday --action write",
        "0003 --action erase",
        "--to 2020-01-01",
        "--outcome failed",
        "TRUCK --outcome verified --limit 2",
    ];
    assert_eq!(filters.map(count), [4, 1, 0, 0, 2]);

    assert_eq!(
        run("worklist write list.json")
            .succeeded()
            .out
            .lines()
            .count(),
        2
    );
    desk.run("worklist sheet list.json --out list.pdf")
        .succeeded();
    assert!(desk.get("list.pdf").starts_with(b"%PDF"));
}

#[test]
fn after_a_kill_no_row_is_written_twice_and_none_is_skipped() {
    let desk = desk_with_list(6, 6);
    let simulator = Simulator::start_with(&desk, "--tags 6 --baud 115200");
    let line = format!("worklist write list.json --port {}", simulator.port);
    let mut child = desk
        .command(&line)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while desk.run("register search A-3").out.is_empty() {
        thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();

    desk.run(&line).succeeded();
    let verified = desk.run("register search --outcome verified --json").json();
    let tags: Vec<_> = (1..=6)
        .rev()
        .map(|number| format!("1104{number:08X}"))
        .collect();
    assert_eq!(column(&verified, "tag_id"), json!(tags));
}
