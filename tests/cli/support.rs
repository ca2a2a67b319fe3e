//! The log, the report for a support desk, and the test of a reader.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use serde_json::json;

use crate::{Desk, Simulator};

const WRITE: &str = "tag write example.json --port simulated --tag 110400000001";
/// The example's lead TCN, less its last characters, and how its first six cross the line.
const TCN: &str = "SW31244112V002";
const TCN_IN_HEX: &str = "53 57 33 31 32 34";

impl Desk {
    fn log(&self, name: &str) -> String {
        String::from_utf8(self.get(&format!("home/logs/{name}.log"))).unwrap()
    }

    /// Each file of a report, by its name.
    pub fn report(&self, options: &str) -> BTreeMap<String, String> {
        self.run(format!("diagnostics --out r.zip {options}").trim())
            .succeeded();
        let mut zip = zip::ZipArchive::new(Cursor::new(self.get("r.zip"))).unwrap();
        let mut files = BTreeMap::new();
        for index in 0..zip.len() {
            let mut file = zip.by_index(index).unwrap();
            let mut text = String::new();
            file.read_to_string(&mut text).unwrap();
            files.insert(file.name().unwrap().into_owned(), text);
        }
        files
    }
}

#[test]
fn v_adds_events_and_vv_frames_to_standard_error_alone() {
    let desk = Desk::new();
    let runs = ["", "-v ", "-vv "].map(|v| desk.run(&format!("{v}{WRITE}")).succeeded());
    let has = |words: &str| runs.each_ref().map(|run| run.err.contains(words));
    assert_eq!(has("command=tag write"), [false, true, true]);
    assert_eq!(has(TCN_IN_HEX), [false, false, true]);
    assert!(runs.iter().all(|run| run.out == runs[0].out));
    assert_eq!(desk.log("tagwright").matches("Verified").count(), 3);
    assert!(desk.log("frames").contains(TCN_IN_HEX));
}

#[test]
fn a_command_on_files_makes_no_data_folder_and_none_needs_its_log() {
    let desk = Desk::new();
    desk.run("check example.json").succeeded();
    assert_eq!(desk.report("")["tagwright.log"], "");
    assert!(!desk.path("home").exists());
    std::fs::create_dir_all(desk.path("home/logs/tagwright.log")).unwrap();
    desk.run(WRITE).succeeded();
    assert!(desk.report("")["tagwright.log"].contains("not read"));
}

#[test]
fn a_report_holds_no_cargo_unless_the_frames_are_asked_for() {
    let desk = Desk::new();
    desk.run(&format!("-vv {WRITE}")).succeeded();
    // Cargo in a file's name, an argument, an error, and each setting that can hold some.
    desk.put(&format!("{TCN}.csv"), "Item,Quantity\nGASKET,4\n");
    desk.run(&format!("import {TCN}.csv --into example.json"));
    desk.run(&format!("check {TCN}.json")).failed_saying(TCN);
    desk.run(&format!("register search {TCN}")).succeeded();
    desk.run("tag erase --port simulated --tag 110400000002")
        .failed_saying("AB23456");
    desk.run("uhf write 3074257BF7194E4000001A85 --port simulated")
        .succeeded();
    desk.run("uhf test --port simulated").succeeded();
    let settings = json!({
        "port": "COM7", "recent_files": [format!("{TCN}.json")], "later": TCN,
        "defaults": { "consignor": "SW3124" }, "passive": { "cage": "2S194", "region": "eu" },
    });
    desk.put("home/settings.json", settings.to_string());

    let plain = desk.report("");
    assert_eq!(
        Vec::from_iter(plain.keys()),
        ["about.txt", "ports.txt", "settings.json", "tagwright.log"]
    );
    let all = Vec::from_iter(plain.values().cloned()).concat();
    for cargo in [
        "SW3124", "AB23456", "GASKET", "2S194", "3074257B", "30 74", "53 57",
    ] {
        assert!(!all.contains(cargo), "{cargo} in {all}");
    }
    for wanted in [
        env!("CARGO_PKG_VERSION"),
        "COM7",
        "\"eu\"",
        "action=write",
        "File/FileError/NotFound",
    ] {
        assert!(all.contains(wanted), "no {wanted} in {all}");
    }

    let full = desk.report("--frames");
    assert!(full["frames.log"].contains(TCN_IN_HEX) && full["tagwright.log"].contains(TCN));
    assert!(full["reader-test.json"].contains("Identify the reader"));
}

#[test]
fn a_report_is_made_of_a_broken_station_and_replaces_none_of_its_files() {
    let desk = Desk::new();
    desk.run(WRITE).succeeded();
    for name in ["settings.json", "register.sqlite", "depot.json"] {
        desk.put(&format!("home/{name}"), format!("{{ \"baud\": \"{TCN}\""));
    }
    let all = Vec::from_iter(desk.report("").into_values()).concat();
    assert!(all.contains("settings file cannot be read") && !all.contains(TCN));
    for own in ["home/register.sqlite", "home/logs/tagwright.log"] {
        desk.run(&format!("diagnostics --out {own}"))
            .failed_saying("station's own");
    }
}

#[test]
fn a_tags_password_is_in_no_log() {
    let desk = Desk::new();
    let write =
        "-vv uhf write 3074257BF7194E4000001A85 --port simulated --lock --password A7B3C9D5";
    let run = desk.run(write).succeeded();
    let all = run.err + &Vec::from_iter(desk.report("--frames").into_values()).concat();
    assert!(all.contains("30 74 25 7B"));
    assert!(!all.replace(' ', "").to_uppercase().contains("A7B3C9"));
}

#[test]
fn a_network_reader_is_tested_and_replayed_when_it_has_gone() {
    let desk = Desk::new();
    let reader = Simulator::start_with(&desk, "--reader llrp");
    let test = format!("uhf test --port {} --write --out t.json", reader.port);
    desk.run(&test).failed_saying("Add --yes");
    let tested = desk.run(&format!("{test} --yes")).succeeded();
    assert!(
        tested.out.contains("works      Clear the tag"),
        "{}",
        tested.out
    );
    drop(reader);

    let elsewhere = Desk::new();
    let transcript = String::from_utf8(desk.get("t.json")).unwrap();
    elsewhere.put(
        "t.json",
        format!("\u{feff}{}", transcript.replace('\n', "\r\n")),
    );
    assert_eq!(elsewhere.run("replay t.json").succeeded().out, tested.out);
    assert!(!elsewhere.path("home").exists());
    for (from, to, words) in [
        (
            "\"1 tag\"",
            "\"2 tags\"",
            "Look for tags: the transcript has \"2 tags\"",
        ),
        ("\"version\": 1", "\"version\": 2", "Update Tagwright"),
        (
            "\"make\": null",
            "\"make\": \"x\"",
            "its make, \"x\", is none",
        ),
        ("\"sent\": \"", "\"sent\": \"G", "no transcript"),
    ] {
        elsewhere.put("t.json", transcript.replacen(from, to, 1));
        elsewhere.run("replay t.json").failed_saying(words);
    }
}

#[cfg(unix)]
#[test]
fn a_reader_of_another_make_fails_its_test_and_leaves_a_transcript() {
    let desk = Desk::new();
    let reader = Simulator::start_with(&desk, "--reader m100");
    let run = desk.run(&format!("tag test --port {}", reader.port));
    assert!(run.out.contains("fails      Look for tags"), "{}", run.out);
    run.failed_saying("reader-test.json");
    desk.run("replay home/logs/reader-test.json").succeeded();
}

#[test]
fn each_command_has_a_man_page() {
    let desk = Desk::new();
    desk.run("man-pages --out man/man1").succeeded();
    let page = String::from_utf8(desk.get("man/man1/tagwright-cli-tag-write.1")).unwrap();
    assert!(page.contains(".TH") && page.contains(r"\-\-port"));
}
