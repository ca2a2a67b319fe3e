//! What only some readers do, and what only many writes can show.

use std::time::Duration;

use super::*;
use crate::hex;
use crate::reader::ReaderError;
use crate::reader::uhf::chafon::frame::{self as chafon, ChafonReply};
use crate::reader::uhf::mercury::frame::{self as mercury, MercuryReply};
use crate::simulator::SimulatedLine;

/// A simulated reader, some of whose requests a test answers in its place.
struct Overridden<F>(Box<dyn Device>, F);

impl<F: FnMut(&[u8]) -> Option<Vec<u8>> + Send> Device for Overridden<F> {
    fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        self.1(request).unwrap_or_else(|| self.0.answer(request))
    }
}

fn connect_overridden(
    key: &str,
    field: SimulatedField,
    answer: impl FnMut(&[u8]) -> Option<Vec<u8>> + Send + 'static,
) -> UhfConnection {
    let make = Make::named(key);
    let device = Overridden(make.reader(field), answer);
    connect(make, SimulatedLine::new(device, None)).unwrap()
}

#[test]
fn with_one_request_in_ten_missed_99_of_100_writes_succeed_and_none_is_misreported() {
    for make in Make::all() {
        let (_folder, journal) = Journal::scratch();
        let mut successes = 0;
        for seed in 0..100 {
            let field = SimulatedField::of([Gen2Tag::blank(seed + 1)]);
            let field = field.with_quirks(&[Quirk::MissedReads]);
            field.tags().seed = seed.into();
            let line = SimulatedLine::new(make.reader(field.clone()), None);
            let mut connection = connect(make, line).unwrap();
            let wanted = case(seed.into());
            let index = PrefixIndex::default();
            let outcome = encode(&journal, &mut connection, &order(wanted), &index, &mut ());
            let is_written = field.epcs() == [wanted.to_bytes()];
            assert_eq!(outcome.is_ok(), is_written, "{make:?}, {seed}: {outcome:?}");
            successes += usize::from(is_written);
        }
        assert!(successes >= 99, "{make:?}: {successes}");
    }
}

#[test]
fn an_unspecific_error_that_comes_by_chance_neither_fails_a_write_nor_cuts_a_tid() {
    let (_folder, journal) = Journal::scratch();
    // Two reads in a row fail, at each place in turn.
    for first in 0..30_u32 {
        let field = SimulatedField::of([Gen2Tag::blank(first + 1)]);
        let mut reads = 0;
        let mut connection = connect_overridden("mercury", field.clone(), move |request| {
            reads += u32::from(request[2] == mercury::READ);
            let reply = MercuryReply {
                opcode: mercury::READ,
                status: 0x042F,
                data: Vec::new(),
            };
            let fails = request[2] == mercury::READ && (first..first + 2).contains(&reads);
            fails.then(|| reply.to_bytes())
        });
        let order = order(case(first.into()));
        let written = encode(
            &journal,
            &mut connection,
            &order,
            &PrefixIndex::default(),
            &mut (),
        );
        assert_eq!(written.unwrap().tag.tid, Some(field.tid(0)), "{first}");
    }
}

#[test]
fn a_refused_default_power_gives_way_to_20_dbm_and_then_to_the_readers_own() {
    let mut connection = connect_overridden("chafon-ru5102", SimulatedField::default(), |_| None);
    assert_eq!(connection.facts.power, Some(20));
    let note = connection.facts.power_note.clone().unwrap();
    assert!(note.contains("does not take 10 dBm, and works at 20 dBm"));
    assert_eq!(connection.set_power(12), Err(UhfError::PowerRefused(12)));
    assert_eq!(connection.facts.power, Some(20));

    // Status 14 says that the power cannot be adjusted.
    let is_fixed = |request: &[u8]| {
        let reply = ChafonReply {
            address: 0,
            command: chafon::SET_POWER,
            status: 0x14,
            data: Vec::new(),
        };
        (request[2] == chafon::SET_POWER).then(|| reply.to_bytes())
    };
    for (key, own) in [("chafon", Some(26)), ("chafon-ru5102", None)] {
        let mut connection = connect_overridden(key, SimulatedField::of_blank_tags(1), is_fixed);
        assert_eq!(connection.facts.power, own);
        assert_eq!(connection.survey(&[]).unwrap().len(), 1);
    }
}

#[test]
fn a_mercury_module_lists_each_tag_once_whatever_its_filter_and_its_buffer() {
    let keeps_no_filter = |request: &[u8]| {
        let reply = MercuryReply {
            opcode: mercury::SET_OPTION,
            status: mercury::status::BAD_PARAMETER,
            data: Vec::new(),
        };
        let is_filter = request.starts_with(&hex::bytes("FF 03 9A 01 0C").unwrap());
        is_filter.then(|| reply.to_bytes())
    };
    for count in [1, 5, 48, 130] {
        let field = || SimulatedField::of_blank_tags(count);
        for mut connection in [
            connect_overridden("mercury-nano", field(), |_| None),
            connect_overridden("mercury-nano", field(), keeps_no_filter),
        ] {
            assert_eq!(connection.reader.inventory().unwrap().len(), count as usize);
        }
    }
}

/// A port on Windows, behind an adapter that is silent without DTR.
struct WindowsPort {
    line: SimulatedLine<Box<dyn Device>>,
    has_dtr: bool,
}

impl Line for WindowsPort {
    fn send(&mut self, bytes: &[u8]) -> Result<(), ReaderError> {
        self.line.send(if self.has_dtr { bytes } else { &[] })
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, ReaderError> {
        self.line.receive(buffer, timeout)
    }

    fn set_baud(&mut self, _baud: u32) -> bool {
        self.has_dtr = false;
        true
    }

    fn set_control_lines(&mut self, are_raised: bool) {
        self.has_dtr = are_raised;
    }
}

#[test]
fn detection_raises_dtr_again_after_each_change_of_speed() {
    let make = Make::named("chafon");
    let port = WindowsPort {
        line: SimulatedLine::new(make.reader(SimulatedField::default()), None),
        has_dtr: true,
    };
    let channel = Channel::new(Box::new(port), 115_200, chafon::FRAMING, None);
    let any_make = UhfSetup {
        driver: None,
        ..setup(make)
    };
    assert_eq!(
        Detected::over(channel, &any_make).unwrap().driver,
        make.driver
    );
}
