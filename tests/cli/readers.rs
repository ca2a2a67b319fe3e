//! Choosing a reader, and the advice that only the command line gives.

use std::net::TcpListener;

use super::Desk;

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
}

#[test]
fn a_silent_network_reader_brings_advice_on_detecting() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    Desk::new()
        .run(&format!("uhf list --reader chafon --port tcp://{address}"))
        .failed_saying("are right. Leave out --reader and --baud to detect them.");
}
