//! The driver against messages that were laid out by hand from LLRP's definitions.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::thread;

use proptest::prelude::*;

use super::message::{parameter, part};
use super::*;
use crate::hex;
use crate::reader::ReaderError;
use crate::reader::line::Line;
use crate::reader::uhf::Signal;
use crate::simulator::uhf::SimulatedField;
use crate::simulator::uhf::llrp::LLRP;
use crate::simulator::{Client, Device};

const TID: &str = "E2003412012CFE0000000001";
const EPC: &str = "30751FEB705C5904E3D50D70";
const SUCCESS: &str = "011F 0008 0000 0000";

fn bytes(text: &str) -> Vec<u8> {
    hex::bytes(text).unwrap()
}

fn message(kind: u16, id: u32, body: &str) -> Vec<u8> {
    let body = bytes(body);
    Message { kind, id, body }.to_bytes()
}

/// Gives a reader's answer to a request, or leaves that to the simulator.
type Script = Box<dyn FnMut(&Message) -> Option<Vec<u8>> + Send>;

/// The reader's end of the line, which a test can look into and speak through.
struct FarEnd {
    script: Script,
    simulator: Box<dyn Device>,
    heard: Vec<Message>,
    waiting: VecDeque<u8>,
    /// It comes only when the driver has waited this long for something else.
    slow: Option<(Duration, Vec<u8>)>,
}

impl Line for Arc<Mutex<FarEnd>> {
    fn send(&mut self, sent: &[u8]) -> Result<(), ReaderError> {
        let end = &mut *self.lock().unwrap();
        let request = Message::parse(sent).unwrap().0.unwrap();
        let answer = (end.script)(&request).unwrap_or_else(|| end.simulator.answer(sent));
        end.waiting.extend(answer);
        end.heard.push(request);
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        let end = &mut *self.lock().unwrap();
        if end.waiting.is_empty()
            && let Some((_, bytes)) = end.slow.take_if(|(delay, _)| *delay <= timeout)
        {
            end.waiting.extend(bytes);
        }
        Ok(std::io::Read::read(&mut end.waiting, buffer).unwrap())
    }
}

fn connect(
    script: impl FnMut(&Message) -> Option<Vec<u8>> + Send + 'static,
) -> (UhfResult<LlrpReader>, Arc<Mutex<FarEnd>>) {
    let mut simulator = LLRP.reader(SimulatedField::of_blank_tags(1));
    let end = Arc::new(Mutex::new(FarEnd {
        script: Box::new(script),
        waiting: simulator.greet(Client::Only).into(),
        simulator,
        heard: Vec::new(),
        slow: None,
    }));
    let channel = Channel::new(Box::new(end.clone()), 115_200, PROTOCOL.framing, None);
    let mut reader = LlrpReader::connect(channel);
    if let Ok(reader) = &mut reader {
        reader.last_id = 0;
    }
    (reader, end)
}

/// A reader that follows each start of a ROSpec with `more`.
fn reporting(more: Vec<u8>) -> LlrpReader {
    let script = move |request: &Message| {
        let started = || [message(32, request.id, SUCCESS), more.clone()].concat();
        (request.kind == kind::START_ROSPEC).then(started)
    };
    connect(script).0.unwrap()
}

fn refusal(request: &Message) -> Vec<u8> {
    message(100, request.id, "011F 000D 006D 0005 6E6F1B5B4A")
}

#[test]
fn a_write_names_its_tag_twice_runs_once_and_is_taken_away_again() {
    let (reader, end) = connect(|_| None);
    let mut reader = reader.unwrap();
    reader.set_power(20).unwrap();
    let access = Access {
        select: Select::Tid(TID.parse().unwrap()),
        password: Password::NONE,
    };
    reader
        .write(&access, Bank::User, 1, &bytes("1234"))
        .unwrap();
    drop(reader);

    let heard = &end.lock().unwrap().heard;
    let kinds: Vec<_> = heard.iter().map(|request| request.kind).collect();
    let opening = [41, 21, 2, 3, 64, 1];
    let writing = [40, 42, 20, 24, 22, 41, 21];
    let closing = [41, 21, 3, 14];
    assert_eq!(kinds, [&opening[..], &writing, &closing].concat());
    let access_spec = format!(
        "00CF 0058 00000001 0000 01 00 00000000 00D0 0007 01 0001 \
         00D1 003C 0152 0027 0153 0023 A0 0000 0060 FFFFFFFFFFFFFFFFFFFFFFFF 0060 {TID} \
         0156 0011 0001 00000000 C0 0001 0001 1234 00EF 0005 00"
    );
    assert_eq!(heard[6].body, bytes(&access_spec));
    let rospec = format!(
        "00B1 0085 00000001 00 00 00B2 0012 00B3 0005 00 00B6 0009 01 00000190 \
         00B7 0057 0001 0001 00B8 0009 00 00000000 00BA 0046 0001 01 \
         00DE 003F 0001 00E0 000A 0001 0001 0029 \
         014A 002F 00 014B 001F 40 014C 0015 80 0000 0060 {TID} 014E 0005 00 \
         0150 000B 00 0004 00000000 00ED 0012 02 0001 00EE 000B 9440 015C 0005 40"
    );
    assert_eq!(heard[8].body, bytes(&rospec));
    assert_eq!(heard[15].body, bytes("00 00DC 0009 00 00000000"));
}

#[test]
fn each_lock_has_its_privilege_and_nothing_is_changed_under_an_empty_target() {
    let (reader, end) = connect(|_| None);
    let mut reader = reader.unwrap();
    let access = Select::Tid(TID.parse().unwrap()).into();
    for (lock, payloads) in [
        (Lock::WithPassword, "0159 0006 00 01 0159 0006 00 02"),
        (Lock::Open, "0159 0006 03 01 0159 0006 03 02"),
        (Lock::Permanent, "0159 0006 01 02"),
    ] {
        reader.lock(&access, lock).unwrap();
        let heard = &end.lock().unwrap().heard;
        let spec = heard.iter().rfind(|request| request.kind == 40).unwrap();
        assert!(
            spec.body
                .ends_with(&bytes(&format!("{payloads} 00EF 0005 00")))
        );
    }
    let any = Select::Epc(Vec::new()).into();
    let written = reader.write(&any, Bank::User, 0, &[0; 2]);
    assert_eq!(written, Err(UhfError::CannotSelect));
}

#[test]
fn a_readers_own_tables_are_used_and_its_makers_parameters_passed_over() {
    const VENDORS: &str = "03FF 000C 000000A1 00000001";
    let capabilities = format!(
        "{SUCCESS} 0089 0022 0008 4000 000000A1 00017702 0004 332E3130 {VENDORS} \
         008F 0041 0348 0002 0090 0039 0091 0008 00C8 0B68 0091 0008 0000 03E8 \
         0091 0008 0032 05DC {VENDORS} 0092 0011 80 0093 000C 07 00 0001 000DC65E"
    );
    let antennas = format!("{SUCCESS} 00DD 0009 00 0001 0000 00DD 0009 80 0003 0000");
    let (reader, _) = connect(move |request| match request.kind {
        kind::GET_CAPABILITIES => Some(message(11, request.id, &capabilities)),
        kind::GET_SETTINGS => Some(message(12, request.id, &antennas)),
        _ => None,
    });
    let mut reader = reader.unwrap();
    assert_eq!(reader.model().name, "Zebra model 96002, firmware 3.10");
    assert_eq!(reader.model().powers, 10..=29);
    assert_eq!(reader.region(), Ok(Some("Europe".to_owned())));
    assert_eq!((reader.radio.antenna, reader.radio.hop_table), (3, 7));
    for (dbm, index) in [(10, 0), (16, 50), (29, 200)] {
        reader.set_power(dbm).unwrap();
        assert_eq!(reader.radio.power_index, index);
    }
}

#[test]
fn a_reader_that_refuses_what_is_optional_and_never_ends_a_run_is_stopped() {
    let report = message(61, 9, &format!("00F0 0013 8D {EPC} 86 C4"));
    let (reader, end) = connect(move |request| match request.kind {
        kind::RELEASE_REPORTS | kind::GET_SETTINGS | kind::SET_SETTINGS => Some(refusal(request)),
        kind::DELETE_ROSPEC if request.body == [0; 4] => Some(refusal(request)),
        kind::START_ROSPEC => Some([message(32, request.id, SUCCESS), report.repeat(3)].concat()),
        _ => None,
    });
    let sighting = Sighting {
        epc: bytes(EPC),
        tid: None,
        signal: Some(Signal::Dbm(-60)),
    };
    assert_eq!(reader.unwrap().inventory(), Ok(vec![sighting]));
    let heard = &end.lock().unwrap().heard;
    assert!(
        heard
            .iter()
            .any(|request| request.kind == kind::STOP_ROSPEC)
    );
}

#[test]
fn a_late_result_and_a_late_sighting_are_not_taken_for_the_next_runs() {
    let of_first_run = format!("00F0 0021 8D {EPC} 89 00000001 015D 000B 00 0001 0001 BEEF");
    let unnumbered = format!("00F0 001C 8D {EPC} 015D 000B 00 0001 0001 BEEF");
    let access = Select::Epc(bytes(EPC)).into();
    for report in [&of_first_run, &unnumbered] {
        let mut reader = reporting(message(61, 9, report));
        assert_eq!(reader.read(&access, Bank::User, 0, 1), Ok(bytes("BEEF")));
        let again = reader.read(&access, Bank::User, 0, 1);
        assert_eq!(again, Err(TagFault::NoAnswer.into()));
    }
    let mut reader = reporting(message(61, 9, &of_first_run));
    assert_eq!([(); 2].map(|()| reader.sweep().unwrap().len()), [1, 0]);
}

#[test]
fn a_report_is_awaited_after_the_end_of_its_run() {
    let end_event = message(63, 9, "00F6 0011 00F9 000D 01 00000001 00000000");
    let (reader, end) = connect(move |request| {
        let started = || [message(32, request.id, SUCCESS), end_event.clone()].concat();
        (request.kind == kind::START_ROSPEC).then(started)
    });
    let report = message(61, 9, &format!("00F0 0011 8D {EPC}"));
    end.lock().unwrap().slow = Some((Duration::from_millis(300), report));
    assert_eq!(reader.unwrap().sweep().unwrap().len(), 1);
}

#[test]
fn a_write_that_could_not_be_deleted_is_said_to_be_waiting() {
    let mut is_gone = false;
    let (reader, _) = connect(move |request| {
        is_gone |= request.kind == kind::START_ROSPEC;
        is_gone.then(Vec::new)
    });
    let mut reader = reader.unwrap();
    let access = Select::Tid(TID.parse().unwrap()).into();
    let written = reader.write(&access, Bank::User, 0, &[0; 2]).unwrap_err();
    assert!(
        written.to_string().contains("may still be waiting"),
        "{written}"
    );
    assert_eq!(reader.read(&access, Bank::User, 0, 1), Err(written));
}

#[test]
fn each_way_that_a_reader_can_fail_has_its_own_message() {
    let event = |event: &str| {
        let data = parameter(part::EVENT_DATA, &[&bytes(event)]);
        message(63, 9, &hex::joined(&data))
    };
    for (sent, error) in [
        (
            bytes("043D 7FFFFFFF 00000009"),
            LlrpError::BadLength(0x7FFF_FFFF).into(),
        ),
        (
            bytes("043D 00000009 00000009"),
            LlrpError::BadLength(9).into(),
        ),
        (event("0101 0004"), LlrpError::Closed(None).into()),
        (event("00FF 0007 00 0001"), UhfError::Antenna),
        (
            event("00FC 0009 0003 686F74"),
            LlrpError::Exception("hot".to_owned()).into(),
        ),
        (message(61, 9, "00F0 0002"), UhfError::Garbled),
    ] {
        assert_eq!(reporting(sent).inventory(), Err(error));
    }

    let failure = |kind: u16, answer: fn(&Message) -> Vec<u8>| {
        let (reader, _) = connect(move |request| (request.kind == kind).then(|| answer(request)));
        reader
            .and_then(|mut reader| reader.inventory())
            .unwrap_err()
    };
    assert_eq!(failure(20, |_| Vec::new()), LlrpError::WentSilent.into());
    assert_eq!(failure(41, refusal), LlrpError::KeepsAccessSpecs.into());
    // The reader's words had an escape character in them.
    assert!(
        failure(20, refusal)
            .to_string()
            .contains("(status 109: no[J)")
    );
}

#[test]
fn a_keep_alive_is_answered_while_the_program_does_nothing() {
    let (_reader, end) = connect(|_| None);
    end.lock().unwrap().waiting.extend(message(62, 77, ""));
    let answer = Message {
        kind: 72,
        id: 77,
        body: Vec::new(),
    };
    let is_answered = |_| {
        thread::sleep(Duration::from_millis(50));
        end.lock().unwrap().heard.contains(&answer)
    };
    assert!((0..600).any(is_answered));
}

#[test]
fn no_damage_to_a_message_causes_a_panic_at_either_end() {
    proptest!(crate::testing::seeded(1500), |(
        victim in 1..14_u32,
        at: usize,
        byte: u8,
        is_request: bool,
    )| {
        let damage = move |bytes: &mut [u8]| {
            if let Some(at) = at.checked_rem(bytes.len()) {
                bytes[at] = byte;
            }
        };
        let mut simulator = LLRP.reader(SimulatedField::of_blank_tags(1));
        let (reader, end) = connect(move |request| {
            let mut sent = request.to_bytes();
            if request.id == victim && is_request {
                damage(&mut sent);
            }
            let mut answer = simulator.answer(&sent);
            if request.id == victim && !is_request {
                damage(&mut answer);
            }
            Some(answer)
        });
        _ = reader.and_then(|mut reader| reader.inventory());
        let last = end.lock().unwrap().heard.last().map(|request| request.kind);
        prop_assert_eq!(last, Some(kind::CLOSE));
    });
}
