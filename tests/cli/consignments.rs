//! Packing lists and herds, and the record of the numbers that go out.

use serde_json::{Value, json};

use crate::{CONSIGNMENT, Desk};

const FIRST_CASE: &str = "2F12032533139342DFDC1C36";

/// With `load.json`, the example, whose labels have been made.
fn desk_with_labels() -> Desk {
    let desk = Desk::new();
    desk.put("load.json", CONSIGNMENT);
    desk.run("label load.json").succeeded();
    desk
}

fn values(list: &Value, key: &str) -> Value {
    let objects = list.as_array().unwrap();
    objects.iter().map(|object| object[key].clone()).collect()
}

#[test]
fn a_packing_list_becomes_lines_and_packs_that_are_then_numbered() {
    let desk = Desk::new();
    let mut contract: Value = serde_json::from_str(CONSIGNMENT).unwrap();
    contract["items"] = json!([]);
    contract["packs"] = json!([]);
    desk.put("contract.json", contract.to_string());
    desk.put(
        "list.csv",
        "Pallet;Kiste;CLIN;NSN;Description;Qty;UI\n\
         1;1;1;2540-01-269-9123;Door panel;8;EA\n\
         ;2;1;2540-01-269-9123;Door panel;4;EA\n\
         ;;2;7240-00-222-3088;Gasoline can;3;EA\n\
         2;1;2;7240-00-222-3088;Gasoline can;5;EA\n",
    );
    let import = "consignment import list.csv --into contract.json --map Kiste=case";
    let run = desk.run(import).succeeded();
    let load = run.json();
    assert_eq!(load["shipment_number"], "EXA0001");
    assert_eq!(values(&load["items"], "quantity"), json!(["12", "8"]));
    assert_eq!(
        load["packs"][0]["packs"][1]["holds"],
        json!([{"line": "0001", "quantity": "4"}, {"line": "0002", "quantity": "3"}])
    );
    desk.put("load.json", run.out);
    let states = || {
        values(
            &desk.run("consignment status load.json --json").json(),
            "state",
        )
    };
    assert_eq!(states(), json!(["unnumbered"; 5].to_vec()));
    assert_eq!(
        desk.run("consignment number load.json").out,
        "Numbered 5 packs.\n"
    );
    desk.run("label load.json --pack 2").succeeded();
    assert_eq!(
        states(),
        json!(["numbered", "printed", "numbered", "numbered", "numbered"])
    );
    let rest = desk.run("label load.json --unprinted --size 4x2").out;
    assert_eq!(rest.matches("^PW812^LL406").count(), 4);
    assert_eq!(desk.run("label load.json").out.matches("^XA").count(), 5);
}

#[test]
fn last_weeks_numbers_do_not_go_out_under_another_shipment_number() {
    let desk = desk_with_labels();
    desk.put("copy.json", CONSIGNMENT.replace("EXA0001", "EXA0002"));
    for command in ["label", "asn", "asn --format csv", "consignment check"] {
        let run = desk.run(&format!("{command} copy.json"));
        assert_eq!(run.out, "");
        run.failed_saying("shipment EXA0001 of contract SPE7M126C0001");
    }
    desk.run("consignment number copy.json --all").succeeded();
    let labels = desk.run("label copy.json").succeeded().out;
    assert!(labels.contains("2F0203253313934000000001") && !labels.contains(FIRST_CASE));
}

#[test]
fn a_label_is_found_by_a_search_and_named_by_decode_in_a_stream_of_any_length() {
    let desk = desk_with_labels();
    for (text, count) in [(FIRST_CASE, 1), ("exa0001", 4), ("SPE7M1-26-C-0001", 4)] {
        let found = desk.run(&format!("register search {text} --json")).json();
        assert_eq!(
            values(&found, "action"),
            json!(vec!["label"; count]),
            "{text}"
        );
    }
    let decoded = desk.run(&format!("epc decode {FIRST_CASE} --json")).json();
    assert_eq!(decoded["pack"]["shipment_number"], "EXA0001");

    let strangers = "3074257BF7194E4000001A85\n".repeat(5000);
    desk.put("reads.csv", format!("EPC\n{strangers}{FIRST_CASE}\n"));
    let run = desk.run("epc decode --table reads.csv").succeeded();
    assert!(
        run.err
            .contains("5002: Pallet 1, case 1 in shipment EXA0001"),
        "{}",
        run.err
    );
}

#[test]
fn a_spoiled_label_is_voided_only_with_consent_and_its_number_never_prints_again() {
    let desk = desk_with_labels();
    desk.run("label load.json --spoiled 2")
        .failed_saying("--yes");
    assert_eq!(desk.get("load.json"), CONSIGNMENT.as_bytes());

    let label = desk
        .run("label load.json --spoiled 2 --yes")
        .succeeded()
        .out;
    assert_eq!(label.matches("^XA").count(), 1);
    assert!(label.contains("^RFW,H^FD2F1203253313934000000001"));
    assert!(
        !desk
            .run("asn load.json")
            .succeeded()
            .out
            .contains(FIRST_CASE)
    );
    desk.put("old.json", CONSIGNMENT);
    desk.run("label old.json").failed_saying("is void");
}

#[test]
fn a_herds_list_gives_the_hex_of_each_animal_and_a_blank_line_for_a_bad_one() {
    let desk = Desk::new();
    desk.put(
        "herd.csv",
        "Official ID,Management number\n84WAZ5678,548745\n84WAZ56,2\n",
    );
    let run = desk.run("animal encode nues --table herd.csv --user-memory");
    // USDA's own example.
    assert_eq!(run.out, "819486383457415A35363738895F0800\n\n");
    run.failed_saying("row 3");
}

#[cfg(unix)]
#[test]
fn a_reader_asks_before_it_writes_a_printed_number_or_locks_for_good() {
    let desk = desk_with_labels();
    let simulator = crate::Simulator::start_with(&desk, "--reader m100 --tags 1");
    let port = &simulator.port;
    let run = |words: &str| desk.run(&format!("{words} --port {port} --reader m100 --region us"));
    let held = || run("uhf list --json").json()[0]["epc"].clone();
    let blank = held();
    run(&format!("uhf write {FIRST_CASE}")).failed_saying("Pallet 1, case 1");
    run("uhf write 3074257BF7194E4000001A85 --permanent").failed_saying("cannot be undone");
    assert!(blank.is_string() && held() == blank);

    run(&format!("uhf write {FIRST_CASE} --permanent --yes")).succeeded();
    run("uhf clear --yes").failed_saying("locked");
    assert_eq!(held(), FIRST_CASE);
    let entries = desk
        .run(&format!("register search {FIRST_CASE} --json"))
        .json();
    assert_eq!(
        values(&entries, "action"),
        json!(["permanent-lock", "encode", "label"])
    );
}

#[cfg(unix)]
#[test]
fn a_tag_that_is_written_for_a_pack_is_on_record_for_its_shipment() {
    let desk = Desk::new();
    desk.put("load.json", CONSIGNMENT);
    desk.put("copy.json", CONSIGNMENT.replace("EXA0001", "EXA0002"));
    let simulator = crate::Simulator::start_with(&desk, "--reader m100 --tags 1");
    let reader = format!("--port {} --reader m100 --region us", simulator.port);
    let write = |hex: &str| desk.run(&format!("uhf write {hex} --consignment load.json {reader}"));
    write("3074257BF7194E4000001A85").failed_saying("No pack of the consignment has");
    write(FIRST_CASE).succeeded();
    desk.run("label copy.json")
        .failed_saying("on record for shipment EXA0001");
}
