//! Bad lines, bad tags and impatient clerks.

use proptest::prelude::*;

use super::bad_line::{BadLine, LineFault};
use super::*;
use crate::jdtav::{Address, RecordField, TagState};
use crate::reader::ReaderError;
use crate::reader::tagwright::packet::RequestPacket;
use crate::reader::transfer::WriteEffect;
use crate::testing::seeded;

/// A stopped write left the old shipment, none, or the new one, and its message says no less than
/// the truth.
#[track_caller]
pub fn assert_not_torn(
    bench: &Bench,
    old: Option<&Shipment>,
    new: &Shipment,
    outcome: &Result<Changed, WorkError>,
) {
    let reading = bench.reading();
    let held = reading.shipment.as_ref();
    let allowed = match outcome {
        Ok(_) => vec![Some(new)],
        Err(WorkError::Stopped {
            effect: WriteEffect::Untouched,
            ..
        }) => vec![old],
        Err(WorkError::Stopped {
            effect: WriteEffect::UntouchedOrErased,
            ..
        }) => vec![old, None],
        Err(WorkError::Stopped {
            effect: WriteEffect::Erased,
            ..
        }) => vec![None],
        Err(WorkError::Stopped {
            effect: WriteEffect::ErasedOrWritten,
            ..
        }) => vec![None, Some(new)],
        Err(WorkError::Stopped {
            effect: WriteEffect::Unknown,
            ..
        }) => vec![None, Some(new)],
        Err(other) => panic!("{other}"),
    };
    assert!(
        allowed.contains(&held),
        "after {outcome:?} the tag holds {held:?}"
    );
    assert!(
        held.is_none() || reading.findings.is_empty(),
        "{:?}",
        reading.findings
    );
}

/// A blank tag, another shipment, and the same shipment with one change.
pub fn earlier_contents() -> [Option<Shipment>; 3] {
    let mut earlier = Example::Sustainment.shipment();
    earlier.records[1].set(RecordField::Quantity, "00499");
    earlier.records.pop();
    [None, Some(Example::Ammunition.shipment()), Some(earlier)]
}

#[test]
fn cancelling_at_any_point_tears_nothing() {
    for make in Make::ALL {
        let old = Example::Ammunition.shipment();
        let new = Example::Sustainment.shipment();
        let finished = (0..100 * make.packets()).position(|steps| {
            let bench = Bench::holding(&old).behind(make);
            let outcome = bench.attempt(
                &mut bench.connect(),
                &write(&new),
                &Consent::Anything,
                &mut CancelAfter(steps),
            );
            assert_not_torn(&bench, Some(&old), &new, &outcome);
            outcome.is_ok()
        });
        assert!(finished.is_some_and(|steps| steps > 20));
    }
}

#[test]
fn a_tag_that_acknowledges_but_does_not_keep_a_byte_is_left_erased() {
    for make in Make::ALL {
        for stuck in [7, 632] {
            let bench = Bench::blank().behind(make);
            bench.0.lock().unwrap().tags[0].memory[stuck] = b'0';
            let mut connection = bench.connect_through(move |reader, request| {
                let answer = reader.answer(request);
                reader.tags[0].memory[stuck] = b'0';
                answer
            });
            let mut shipment = Example::Sustainment.shipment();
            shipment.records.extend((0..100).map(commodity));
            let Err(WorkError::Stopped { cause, effect }) =
                bench.apply(&mut connection, &write(&shipment))
            else {
                panic!()
            };
            assert_eq!(
                cause,
                ReaderError::DoesNotKeep {
                    tag: bench.tag().id,
                    address: Address::Extended(stuck)
                }
            );
            assert_eq!(
                (effect, bench.reading().state),
                (WriteEffect::Erased, TagState::Erased)
            );
        }
    }
}

#[test]
fn a_silent_tag_is_asked_a_bounded_number_of_times_each_with_a_new_sequence() {
    let bench = Bench::blank();
    let sequences = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&sequences);
    let mut connection = bench.connect_through(move |_, request| {
        heard
            .lock()
            .unwrap()
            .push(RequestPacket::parse(request).unwrap().0.sequence);
        Vec::new()
    });
    let error = read(&mut connection, &bench.tag(), Extent::BytesInUse, &mut ()).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("No reply from tag 110400000001. Bring it nearer")
    );
    let mut sequences = sequences.lock().unwrap().clone();
    sequences.dedup();
    assert!(
        sequences.len() == 4 && !sequences.contains(&0),
        "{sequences:?}"
    );
}

#[test]
fn a_second_tag_whose_first_reply_is_lost_is_still_found() {
    for make in Make::ALL {
        let bench = Bench::blank().behind(make);
        bench
            .0
            .lock()
            .unwrap()
            .tags
            .push(SimulatedTag::blank(2, TagModel::Full128K));
        let mut is_first = true;
        let mut connection = bench.connect_through(move |reader, request| {
            let mut answer = reader.answer(request);
            // The first answer that is long enough to be two tags'.
            if answer.len() > 50 && std::mem::take(&mut is_first) {
                answer[40] ^= 1;
            }
            answer
        });
        assert!(matches!(
            connection.choose_tag(None),
            Err(WorkError::SeveralTags(_))
        ));
    }
}

/// Of every `forgetfulness` writes that would change it, the tag acknowledges one and keeps its
/// old bytes. The faults begin once the reader is connected.
fn with_faults(bench: &Bench, mut faults: Vec<LineFault>, forgetfulness: usize) -> Connection {
    let mut writes = 0;
    let mut kept = bench.memory();
    let forgetful = move |reader: &mut SimulatedReader, request: &[u8]| {
        let answer = reader.answer(request);
        let memory = &mut reader.tags[0].memory;
        if *memory != kept {
            writes += 1;
            if writes % forgetfulness == 0 {
                memory.clone_from(&kept);
            } else {
                kept.clone_from(memory);
            }
        }
        answer
    };
    if bench.1 == Make::Identec {
        faults.insert(0, LineFault::None);
    }
    bench.connect_over(BadLine::new(Interceptor(bench.clone(), forgetful), faults))
}

#[test]
fn a_write_gets_through_when_every_third_packet_suffers() {
    for make in Make::ALL {
        for fault in LineFault::PASSING {
            let bench = Bench::blank().behind(make);
            let shipment = Example::Sustainment.shipment();
            let faults = [LineFault::None, LineFault::None, fault].repeat(12 * make.packets());
            bench
                .apply(
                    &mut with_faults(&bench, faults, 5 * make.packets()),
                    &write(&shipment),
                )
                .unwrap_or_else(|error| panic!("{make:?}, {fault:?}: {error}"));
            assert_eq!(bench.reading().shipment, Some(shipment));
        }
    }
}

fn assert_no_mix_of_faults_does_harm(make: Make) {
    let earlier = earlier_contents();
    let new = Example::Sustainment.shipment();
    let successes = std::cell::Cell::new(0);
    proptest!(seeded(1000), |(
        faults in LineFault::mix(90 * make.packets()),
        old in 0..earlier.len(),
        forgetfulness in 1..60 * make.packets(),
        steps in 0..200 * make.packets(),
    )| {
        let old = earlier[old].as_ref();
        let bench = old.map_or_else(Bench::blank, Bench::holding).behind(make);
        let mut connection = with_faults(&bench, faults, forgetfulness);
        let mut sink = CancelAfter(steps);
        let outcome = bench.attempt(&mut connection, &write(&new), &Consent::Anything, &mut sink);
        assert_not_torn(&bench, old, &new, &outcome);
        successes.set(successes.get() + usize::from(outcome.is_ok()));
    });
    assert!(successes.get() > 200, "{successes:?}");
}

#[test]
fn no_mix_of_faults_tears_a_tag_or_reports_a_false_success() {
    assert_no_mix_of_faults_does_harm(Make::Tagwright);
}

#[test]
fn nor_does_one_through_an_identec_reader() {
    assert_no_mix_of_faults_does_harm(Make::Identec);
}
