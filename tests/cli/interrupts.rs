//! Ctrl-C.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

use crate::Simulator;
use crate::{CONSIGNMENT, Desk, Run};

fn start(desk: &Desk, line: &str) -> Child {
    desk.command(line)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn interrupt(child: Child) -> Run {
    // The shell's own `kill` is there on every system.
    Command::new("sh")
        .arg("-c")
        .arg(format!("kill -INT {}", child.id()))
        .status()
        .unwrap();
    Run::from(child.wait_with_output().unwrap())
}

#[test]
fn a_write_stops_says_what_the_tag_holds_and_ends_its_entry() {
    let (desk, mut other) = (Desk::new(), crate::example());
    other["summary"]["lead_tcn"] = "SW31244112V002MM3".into();
    other["records"] = vec![other["records"][0].clone(); 200].into();
    desk.put("other.json", other.to_string());
    let simulator = Simulator::start_with(&desk, "--baud 115200");
    let tag = |words: &str| format!("tag {words} --port {} --tag 110400000001", simulator.port);
    desk.run(&tag("write example.json")).succeeded();

    let child = start(&desk, &tag("write other.json --yes"));
    while desk.run("register search MM3").out.is_empty() {
        thread::sleep(Duration::from_millis(10));
    }
    thread::sleep(Duration::from_millis(200));
    interrupt(child).failed_saying("Cancelled. The tag now holds no shipment.");
    let search = desk.run("register search --json");
    assert_eq!(
        [&search.json()[0]["outcome"], &search.json()[0]["effect"]],
        ["failed", "erased"]
    );
    assert_eq!((search.err, desk.leftovers()), (String::new(), vec![]));

    let read = desk.run(&tag("read --json"));
    assert!(
        read.json()["state"] == "erased" && read.err.contains("failed and left it erased"),
        "{}",
        read.err
    );
    let sheet = desk
        .run("sheet example.json --out sheet.pdf --tag 110400000001")
        .succeeded();
    assert!(
        sheet.err.contains("does not have this shipment on tag"),
        "{}",
        sheet.err
    );
}

#[test]
fn a_beeping_tag_is_silenced() {
    let desk = Desk::new();
    let simulator = Simulator::start(&desk, 1);
    let mut reader = serialport::new(&simulator.port, 115_200)
        .timeout(Duration::from_secs(60))
        .open()
        .unwrap();
    let (mut line, port) = TTYPort::pair().unwrap();
    line.set_timeout(Duration::from_secs(60)).unwrap();
    let child = start(
        &desk,
        &format!(
            "tag beep --seconds 600 --tag 110400000001 --port {}",
            port.name().unwrap()
        ),
    );
    // Passes packets on until one is a beep: E1, then 01 for on or 00 for off, then the CRC.
    let mut relay_until_beep = || loop {
        let (mut request, mut reply) = ([0; 256], [0; 256]);
        let len = line.read(&mut request).unwrap();
        reader.write_all(&request[..len]).unwrap();
        let reply_len = reader.read(&mut reply).unwrap();
        line.write_all(&reply[..reply_len]).unwrap();
        if let [0x40, 0x06, .., 0xE1, state, _, _] = request[..len] {
            break state;
        }
    };
    assert_eq!(relay_until_beep(), 1);
    let ended = thread::spawn(|| interrupt(child));
    while relay_until_beep() != 0 {}
    ended.join().unwrap().failed_saying("Cancelled.");
}

#[test]
fn a_printer_that_takes_nothing_is_given_up() {
    let desk = Desk::new();
    desk.put("load.json", CONSIGNMENT);
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let child = start(
        &desk,
        &format!(
            "label load.json --printer {}",
            listener.local_addr().unwrap()
        ),
    );
    let _open = listener.accept().unwrap();
    interrupt(child).failed_saying("of 4 labels reached it");
}
