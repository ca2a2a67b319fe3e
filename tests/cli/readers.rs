//! Choosing a reader, and the advice that only the command line gives.

use std::net::TcpListener;

use super::{Desk, Simulator};

#[test]
fn the_active_reader_can_be_named() {
    let desk = Desk::new();
    let unnamed = desk.run("tag list --port simulated").succeeded();
    let named = desk.run("tag list --port simulated --reader tagwright");
    assert_eq!(named.succeeded().out, unnamed.out);
    assert_eq!(
        desk.run("tag list --port simulated --reader m100").status,
        2
    );
}

#[test]
fn several_tags_in_range_bring_advice_on_the_flag() {
    Desk::new()
        .run("tag read --port simulated")
        .failed_saying("110400000004. Choose one with --tag.");
}

#[test]
fn a_network_address_needs_its_port() {
    let desk = Desk::new();
    for command in ["tag list", "uhf detect"] {
        desk.run(&format!("{command} --port tcp://"))
            .failed_saying("is not a network address");
    }
    desk.run("uhf detect --port tcp://127.0.0.1")
        .failed_saying("or choose the make LLRP");
}

#[test]
fn a_silent_network_reader_brings_advice_on_detecting() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    Desk::new()
        .run(&format!("uhf list --reader chafon --port tcp://{address}"))
        .failed_saying("are right. Leave out --reader and --baud to detect them.");
}

#[test]
fn a_network_reader_is_simulated_on_loopback_and_its_tag_written_and_found() {
    let desk = Desk::new();
    let simulator = Simulator::start_with(&desk, "--reader llrp --quirk missed-reads");
    assert!(simulator.port.starts_with("tcp://127.0.0.1:"));
    let uhf = |words: &str| desk.run(&format!("uhf {words} --port {}", simulator.port));
    assert!(uhf("detect").succeeded().out.starts_with("llrp over TCP: "));
    uhf("write urn:epc:tag:usdod-96:1.2S194.7 --reader llrp").succeeded();
    assert_eq!(
        uhf("list --json").json()[0]["epc"],
        "2F1203253313934000000007"
    );
    uhf("list --power 31").failed_saying("goes from 10 to 30 dBm");
    desk.run("uhf list --reader llrp --port COM3")
        .failed_saying("like tcp://");
}

#[cfg(unix)]
#[test]
fn an_identec_reader_writes_a_small_tag_and_says_what_that_means() {
    let desk = Desk::new();
    let simulator = Simulator::start_with(&desk, "--reader identec --size 32768");
    let port = &simulator.port;
    let tag = |words: &str| desk.run(&format!("tag {words} --reader identec --port {port}"));
    let listed = tag("list --json").json();
    assert_eq!(
        (&listed[0]["size"], &listed[0]["model"]),
        (&32_768.into(), &"32k".into())
    );
    let written = tag("write example.json").succeeded();
    for words in [
        "version 2.5",
        "never tried on a reader",
        "Only 0 of 6 TCMD records",
    ] {
        assert!(written.err.contains(words), "{}", written.err);
    }
    tag("dump --out small.tag").succeeded();
    assert_eq!(desk.get("small.tag")[32_747..32_758], *b"USAA0012345");
    let shown = desk.run("show small.tag --json").json();
    assert_eq!(shown["shipment"]["records"], super::example()["records"]);
    assert_eq!(shown["findings"], serde_json::json!([]));
}
