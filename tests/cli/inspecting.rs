//! `map`, `diff` and `recover`, and what reading and changing a tag say of its contents.

use serde_json::{Value, json};

use crate::Simulator;
use crate::{Desk, example};

impl Desk {
    /// Saves `NAME.json` and `NAME.tag` of the example after `change`.
    fn variant(&self, name: &str, change: impl FnOnce(&mut Value)) {
        let mut shipment = example();
        change(&mut shipment);
        self.put(&format!("{name}.json"), shipment.to_string());
        self.run(&format!("build {name}.json --out {name}.tag"))
            .succeeded();
    }
}

/// How many bytes of `memory` a map has, which must follow each other from 0.
fn covered(map: &Value, memory: &str) -> u64 {
    let parts = map.as_array().unwrap().iter();
    parts
        .filter(|part| part["memory"] == memory)
        .fold(0, |next, part| {
            assert_eq!(part["address"], next, "{part}");
            next + part["length"].as_u64().unwrap()
        })
}

#[test]
fn a_map_has_every_byte_of_its_file_once() {
    let desk = Desk::new();
    desk.variant("a", |_| {});
    let map = desk.run("map a.tag --json").succeeded().json();
    assert_eq!(
        [covered(&map, "extended"), covered(&map, "standard")],
        [131_072, 109]
    );
    for (field, memory, address, length) in [
        ("summary.lead_tcn", "extended", 48, 17),
        ("records[1].nsn", "extended", 663, 15),
        ("records[2].value", "extended", 824, 16),
        ("tcmd[1]", "extended", 124_811, 80),
        ("tag_name", "standard", 19, 16),
    ] {
        let part = map
            .as_array()
            .unwrap()
            .iter()
            .find(|part| part["field"] == field)
            .unwrap();
        assert_eq!(
            json!([part["memory"], part["address"], part["length"]]),
            json!([memory, address, length])
        );
    }
    assert!(desk.run("map a.tag").out.contains("48-64  Lead TCN"));

    desk.run("build a.json --out small.tag --model st-614")
        .succeeded();
    let small = desk.get("small.tag");
    desk.put("own.bin", [&small[..1880], &small[131_072..]].concat());
    let map = desk.run("map own.bin --json").succeeded().json();
    assert_eq!(
        [covered(&map, "extended"), covered(&map, "standard")],
        [1880, 109]
    );
    assert_eq!(
        covered(&desk.run("map small.tag --json").json(), "extended"),
        131_072
    );
    assert_eq!(desk.run("diff own.bin small.tag --json").json(), json!([]));
    desk.run("map a.json").failed_saying("Choose a .tag file");
}

#[test]
fn a_diff_is_by_field_between_images_and_shipments() {
    let desk = Desk::new();
    desk.variant("a", |_| {});
    let added = json!({ "type": "data", "header": "SEAL", "value": "12" });
    desk.variant("b", |shipment| {
        shipment["records"][1]["quantity"] = "00077".into();
        shipment["records"]
            .as_array_mut()
            .unwrap()
            .insert(3, added.clone());
    });
    let old = &example()["records"][1]["quantity"];
    let expected = json!([
        { "field": "records[1].quantity", "old": old, "new": "00077" },
        { "field": "records[3]", "old": null, "new": added },
    ]);
    for files in [
        "a.tag b.tag",
        "a.json b.json",
        "a.json b.tag",
        "a.tag b.json",
    ] {
        assert_eq!(
            desk.run(&format!("diff {files} --json")).succeeded().json(),
            expected
        );
    }
    let same = desk.run("diff a.tag a.json").succeeded();
    assert_eq!(
        (same.out.as_str(), same.err.as_str()),
        ("", "No differences.\n")
    );

    let mut damaged = desk.get("a.tag");
    damaged[1] = b'Q';
    desk.put("q.tag", damaged);
    let run = desk.run("diff a.tag q.tag --json").succeeded();
    assert!(run.err.contains("q.tag is damaged in 1 place."));
    assert_eq!(
        run.json(),
        json!([{ "field": "summary.type", "old": "sustainment", "new": "Q" }])
    );
}

#[test]
fn changes_are_listed_before_an_update_and_when_another_station_has_made_them() {
    let desk = Desk::new();
    let simulator = Simulator::start(&desk, 1);
    let port = format!("--port {}", simulator.port);
    desk.variant("b", |shipment| shipment["summary"]["pod"] = "PN4".into());
    let change = "To port (POD): was \"PL3\", now \"PN4\"";
    desk.run(&format!("tag write example.json {port}"))
        .succeeded();
    desk.run(&format!("tag write b.json {port}"))
        .failed_saying(change);

    let other = Desk::new();
    other.put("b.json", desk.get("b.json"));
    other
        .run(&format!("tag write b.json {port} --yes"))
        .succeeded();
    let read = desk.run(&format!("tag read {port}")).succeeded();
    assert!(
        read.err.contains("Changed since") && read.err.contains(change),
        "{}",
        read.err
    );
}

#[test]
fn an_erased_tag_is_recovered_until_it_is_wiped_which_asks_first() {
    let desk = Desk::new();
    let simulator = Simulator::start(&desk, 1);
    let tag = |words: &str| desk.run(&format!("tag {words} --port {}", simulator.port));
    tag("wipe").succeeded();
    tag("write example.json").succeeded();
    tag("dump --out a.tag").succeeded();
    desk.run("recover a.tag").failed_saying("not erased");
    tag("erase --yes").succeeded();
    tag("dump --out a.tag").succeeded();
    assert!(!desk.path("a.tag.unread").exists());
    let recovered = desk.run("recover a.tag").succeeded();
    assert_eq!(recovered.json(), example());
    assert!(
        recovered
            .err
            .contains("Certain: the summary; TCMD records 1-6.")
    );

    tag("wipe").failed_saying("recoverable shipment SW31244112V002MM2");
    tag("wipe --yes").succeeded();
    tag("dump --out a.tag").succeeded();
    desk.run("recover a.tag").failed_saying("Nothing is left");
    tag("wipe").succeeded();
}

#[test]
fn passive_tags_are_cleared_locked_and_given_user_memory() {
    let desk = Desk::new();
    for _ in 0..2 {
        let simulator = Simulator::start_with(&desk, "--reader m100");
        let uhf = |words: &str| {
            desk.run(&format!(
                "uhf {words} --port {} --reader m100",
                simulator.port
            ))
        };
        uhf("write 3074257BF7194E4000001A85").succeeded();
        uhf("clear").failed_saying("Add --yes");
        uhf("clear --yes").succeeded();
        assert_eq!(uhf("list --json").json()[0]["epc"], "0".repeat(24));

        uhf("write-user LOT7 --text --at 1").succeeded();
        uhf("write-user FFFF").failed_saying("holds 004C there");
        uhf("write-user FFFF --at 15").failed_saying("has 16 bytes of user memory");
        uhf("lock --password 11223344").succeeded();
        let banks = uhf("read --json").json();
        assert_eq!(banks["user"], format!("004C4F5437{}", "0".repeat(22)));
        assert_eq!(
            (&banks["reserved"], &banks["locked"]),
            (&Value::Null, &json!(["reserved"]))
        );
        assert!(
            uhf("read --password 99999999")
                .out
                .contains("Reserved  Locked.")
        );
    }
}
