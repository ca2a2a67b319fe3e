//! `tag …` against `simulate`, in two processes.

use serde_json::json;

use crate::{Desk, Simulator, example};

#[test]
fn a_tag_is_written_read_dumped_and_erased() {
    let desk = Desk::new();
    let simulator = Simulator::start(&desk, 1);
    let tag = |words: &str| desk.run(&format!("tag {words} --port {}", simulator.port));

    assert_eq!(tag("read --json").json()["state"], "unformatted");
    assert_eq!(
        tag("write example.json").succeeded().out,
        "Tag 110400000001 written and verified.\n"
    );
    assert_eq!(tag("read --json").json()["shipment"], example());

    tag("dump --out dump.tag").succeeded();
    desk.run("build example.json --out built.tag").succeeded();
    assert!(desk.get("dump.tag")[..131_072] == desk.get("built.tag")[..131_072]);

    tag("erase").failed_saying("SW31244112V002MM2");
    tag("erase --yes").succeeded();
    assert_eq!(tag("read --json").json()["state"], "erased");
}

#[test]
fn with_several_tags_only_list_works_without_a_choice() {
    let desk = Desk::new();
    let simulator = Simulator::start(&desk, 2);
    let tag = |words: &str| desk.run(&format!("tag {words} --port {}", simulator.port));
    assert_eq!(
        tag("list --json").json()[1],
        json!({ "id": "110400000002", "low_battery": false, "size": 131_072, "model": "128k" })
    );
    tag("format --yes").failed_saying("--tag");
    tag("format --tag 110400000002").succeeded();
}

#[test]
fn the_built_in_reader_needs_no_port() {
    let desk = Desk::new();
    let run = desk
        .run("tag write example.json --port simulated --tag 110400000004")
        .succeeded();
    assert!(
        run.err.contains("simulated reader") && run.err.contains("low battery"),
        "{}",
        run.err
    );
    desk.run("tag list --port /dev/no-such-port")
        .failed_saying("Plug the device in");
}
