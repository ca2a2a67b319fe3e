//! What only a network reader can do, or leave behind.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use super::*;
use crate::hex;
use crate::reader::uhf::Region;
use crate::reader::uhf::llrp::LlrpError;
use crate::simulator::uhf::llrp::SimulatedLlrp;
use crate::simulator::{LoopbackListener, SimulatedLine};
use crate::station::connection::Connector;

fn shared_reader(field: &SimulatedField) -> Arc<Mutex<SimulatedLlrp>> {
    Arc::new(Mutex::new(SimulatedLlrp::new(field.clone())))
}

fn connect_to(reader: &Arc<Mutex<SimulatedLlrp>>) -> UhfConnection {
    connect(
        Make::named("llrp"),
        SimulatedLine::new(reader.clone(), None),
    )
    .unwrap()
}

#[test]
fn a_load_is_heard_on_all_antennas_and_a_tag_is_written_on_the_first() {
    let (_folder, journal) = Journal::scratch();
    let on_antenna = |antenna: u16| Gen2Tag {
        antenna,
        ..Gen2Tag::blank(antenna.into())
    };
    let field = SimulatedField::of([1, 2, 4].map(on_antenna));
    let mut connection = connect_to(&shared_reader(&field));
    let index = PrefixIndex::default();
    encode(&journal, &mut connection, &order(case(1)), &index, &mut ()).unwrap();
    assert_eq!(field.epcs()[0], case(1).to_bytes());
    let reading = connection.read_load(&[], &()).unwrap();
    assert_eq!(reading.heard, field.epcs().into_iter().collect());
}

#[test]
fn a_write_that_another_program_left_waiting_reaches_no_tag() {
    let field = SimulatedField::of_blank_tags(1);
    let before = field.epcs();
    let mut reader = shared_reader(&field);
    // An AccessSpec that writes DEAD into the EPC of every tag, and its enabling.
    let left = "0428 00000045 00000001 00CF 003B 00000009 0000 01 00 00000000 00D0 0007 00 0000 \
                00D1 0024 0152 000F 0153 000B 60 0000 0000 0000 \
                0156 0011 0001 00000000 40 0002 0001 DEAD \
                042A 0000000E 00000002 00000009";
    reader.answer(&hex::bytes(left).unwrap());
    assert!(!reader.lock().unwrap().is_clean());
    assert_eq!(connect_to(&reader).survey(&[]).unwrap().len(), 1);
    assert_eq!(field.epcs(), before);
}

#[test]
fn nothing_is_left_on_the_reader_whichever_reply_fails_to_come() {
    let (_folder, journal) = Journal::scratch();
    let finished = (0..200).position(|requests| {
        let field = SimulatedField::of([Gen2Tag::blank(requests + 1)]);
        let reader = shared_reader(&field);
        let mut faults = vec![LineFault::None; requests as usize];
        faults.push(LineFault::ReplyLate);
        let line = BadLine::new(reader.clone(), faults);
        let is_written = connect(Make::named("llrp"), line).is_ok_and(|mut connection| {
            let order = order(case(requests.into()));
            encode(
                &journal,
                &mut connection,
                &order,
                &PrefixIndex::default(),
                &mut (),
            )
            .is_ok()
        });
        assert!(reader.lock().unwrap().is_clean(), "{requests}");
        // The fifth request has no reply to lose.
        is_written && requests > 4
    });
    assert!(
        finished.is_some_and(|requests| requests > 50),
        "{finished:?}"
    );
}

#[test]
fn a_second_program_is_told_that_the_reader_is_taken_and_the_first_goes_on() {
    let make = Make::named("llrp");
    let mut listener = LoopbackListener::open().unwrap();
    let setup = UhfSetup {
        port: listener.name().as_str().into(),
        driver: None,
        ..setup(make)
    };
    let is_done = Arc::new(AtomicBool::new(false));
    let watched = Arc::clone(&is_done);
    thread::spawn(move || {
        let mut device = make.reader(SimulatedField::of_blank_tags(1));
        while !watched.load(Ordering::Relaxed) {
            listener.serve_once(&mut device).unwrap();
        }
    });
    let connect = || Connector::instant().connect_uhf(&setup, None);
    let mut first = connect().unwrap();
    assert_eq!(connect().err(), Some(LlrpError::Taken.into()));
    assert_eq!(first.survey(&[]).unwrap().len(), 1);
    drop(first);
    assert_eq!(connect().unwrap().facts.driver, make.driver);
    is_done.store(true, Ordering::Relaxed);
}

#[test]
fn a_network_reader_needs_an_address_and_keeps_its_own_region() {
    let make = Make::named("llrp");
    let failure = |setup| Connector::instant().connect_uhf(&setup, None).err();
    assert_eq!(failure(setup(make)), Some(UhfError::NeedsNetwork("LLRP")));
    let abroad = UhfSetup {
        port: Endpoint::Simulated,
        region: Some(Region::Eu),
        ..setup(make)
    };
    let own = Some("United States".to_owned());
    assert_eq!(failure(abroad), Some(UhfError::RegionIsReadersOwn(own)));
}
