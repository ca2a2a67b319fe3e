//! Each use case on a sound line.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::jdtav::{RecordField, SummaryField, TagState};
use crate::reader::frame::FrameKind;
use crate::reader::tagwright::TagwrightReader;
use crate::reader::tagwright::packet::FRAMING;
use crate::reader::{ActiveReader, ReaderError};
use crate::station::active::concern::Occupant;

/// The bytes that cross the line, both ways, for a write.
fn traffic(bench: &Bench, shipment: &Shipment) -> usize {
    let total = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&total);
    let mut connection = bench.connect_through(move |reader, request| {
        let answer = reader.answer(request);
        counter.fetch_add(request.len() + answer.len(), Ordering::Relaxed);
        answer
    });
    bench.apply(&mut connection, &write(shipment)).unwrap();
    assert_eq!(bench.reading().shipment.as_ref(), Some(shipment));
    total.load(Ordering::Relaxed)
}

#[test]
fn a_blank_tag_is_formatted_written_and_read_back() {
    let bench = Bench::blank();
    let shipment = Example::Sustainment.shipment();
    let mut connection = bench.connect();
    let changed = bench
        .attempt(
            &mut connection,
            &write(&shipment),
            &Consent::Nothing,
            &mut (),
        )
        .unwrap();
    assert_eq!(changed.summary, "Tag 110400000001 written and verified.");
    assert_eq!(
        bench.memory()[..131_072],
        image_of(&shipment).as_bytes()[..131_072]
    );

    let image = read(&mut connection, &bench.tag(), Extent::BytesInUse, &mut ()).unwrap();
    assert_eq!(
        image.known_runs(0..131_072),
        [1..255, 256..1880, 124_731..125_211]
    );
    assert_eq!(jdtav::decode(&image).shipment, Some(shipment));
    assert_eq!(
        read(&mut connection, &bench.tag(), Extent::Everything, &mut ())
            .unwrap()
            .as_bytes(),
        bench.memory()
    );
}

#[test]
fn only_bytes_in_use_travel_and_an_update_writes_only_what_differs() {
    // Written and read back, and the summary read again before the first step and around the last.
    assert!(traffic(&Bench::blank(), &Example::Sustainment.shipment()) < 6500 + 4 * 254);

    let bench = Bench::blank();
    let mut shipment = full_shipment();
    let in_use = 254 + 272 + 1150 * 104 + 79 * 80 + 27;
    assert!(traffic(&bench, &shipment) * 100 <= 116 * 2 * in_use);
    shipment.records[700].set(RecordField::Quantity, "00002");
    assert!(traffic(&bench, &shipment) * 100 <= 117 * in_use);
}

#[test]
fn an_update_does_not_trust_what_an_earlier_write_left() {
    for make in Make::ALL {
        let bench = Bench::blank().behind(make);
        let shipment = Example::Sustainment.shipment();
        let mut connection = bench.connect();
        bench.apply(&mut connection, &write(&shipment)).unwrap();
        bench.0.lock().unwrap().tags[0].memory[700] = b'#';
        bench.apply(&mut connection, &write(&shipment)).unwrap();
        assert_eq!(bench.reading().shipment, Some(shipment));
    }
}

#[test]
fn a_shipment_is_lost_only_with_consent_to_that_shipment() {
    for make in Make::ALL {
        for what in [
            write(&Example::Sustainment.shipment()),
            Change::Erase,
            Change::Format,
            Change::Wipe,
        ] {
            let bench = Bench::holding(&Example::UnitMovement.shipment()).behind(make);
            let before = bench.memory();
            let mut connection = bench.connect();
            let mut attempt = |consent| bench.attempt(&mut connection, &what, &consent, &mut ());

            let Err(WorkError::NeedsConsent(occupant)) = attempt(Consent::Nothing) else {
                panic!("it did not ask")
            };
            assert_eq!(occupant.tcn, "AB23456$00A0010XX");
            let another = Occupant {
                tcn: "SW31244112V002MM2".into(),
                ..occupant.clone()
            };
            assert!(matches!(
                attempt(Consent::ToLose(another)),
                Err(WorkError::NeedsConsent(_))
            ));
            assert_eq!(bench.memory(), before);

            attempt(Consent::ToLose(occupant)).unwrap();
            assert_eq!(
                bench.reading().state == TagState::Erased,
                what.verb() != "Write"
            );
        }
    }
}

#[test]
fn erase_changes_only_the_first_line_and_the_date_and_wipe_removes_the_rest() {
    let bench = Bench::holding(&Example::Sustainment.shipment());
    let before = bench.memory();
    bench.apply(&mut bench.connect(), &Change::Erase).unwrap();
    assert_eq!(&bench.memory()[1..19], b"F ITM0000 TCMD0000");
    assert_eq!(bench.memory()[19..131_072 + 35], before[19..131_072 + 35]);

    bench.apply(&mut bench.connect(), &Change::Wipe).unwrap();
    let memory = bench.memory();
    assert!(
        [19..256, 528..131_072, 131_072 + 19..131_072 + 35]
            .into_iter()
            .flatten()
            .all(|offset| memory[offset] == 0)
    );
    assert_eq!(
        (bench.reading().state, bench.reading().findings),
        (TagState::Erased, vec![])
    );
}

#[test]
fn an_unformatted_tag_has_nothing_to_erase() {
    for make in Make::ALL {
        let bench = Bench::blank().behind(make);
        assert!(
            bench
                .apply(&mut bench.connect(), &Change::Erase)
                .unwrap()
                .summary
                .contains("not formatted")
        );
        assert_eq!(bench.memory(), Bench::blank().behind(make).memory());
    }
}

#[test]
fn a_shipment_with_an_error_does_not_touch_the_tag() {
    let bench = Bench::blank();
    let mut shipment = Example::Sustainment.shipment();
    shipment.summary.set(SummaryField::Poe, "LONG");
    assert!(matches!(
        bench.apply(&mut bench.connect(), &write(&shipment)),
        Err(WorkError::Refused(_))
    ));
    assert_eq!(bench.memory(), Bench::blank().memory());
}

#[test]
fn an_st_614_gets_what_fits_and_a_smaller_tag_is_refused() {
    let bench = Bench::new(SimulatedTag::blank(1, TagModel::St614));
    let changed = bench
        .apply(
            &mut bench.connect(),
            &write(&Example::Sustainment.shipment()),
        )
        .unwrap();
    assert_eq!(changed.fit.tcmd.dropped.len(), 6);
    assert_eq!(bench.reading().shipment.unwrap().records.len(), 13);
    bench.apply(&mut bench.connect(), &Change::Wipe).unwrap();

    bench.0.lock().unwrap().tags[0].tag.memory = TagMemory::Extended(1879);
    let refused = bench.apply(&mut bench.connect(), &Change::Format);
    assert!(matches!(
        refused,
        Err(WorkError::Reader(ReaderError::TooSmall { size: 1879, .. }))
    ));
}

#[test]
fn with_several_tags_in_range_one_must_be_named() {
    for make in Make::ALL {
        let setup = ActiveSetup {
            driver: make.driver(),
            ..ActiveSetup::at("simulated".into())
        };
        let mut connection = Connector::instant().connect(&setup, None).unwrap();
        assert!(matches!(
            connection.choose_tag(None),
            Err(WorkError::SeveralTags(_))
        ));
        assert!(
            connection
                .choose_tag("110400000004".parse().ok())
                .unwrap()
                .low_battery
        );
        assert!(matches!(
            connection.choose_tag("110400000009".parse().ok()),
            Err(WorkError::NotInRange(..))
        ));
    }
}

#[test]
fn a_tag_beeps_until_told_to_stop() {
    for make in Make::ALL {
        let bench = Bench::blank().behind(make);
        for on in [true, false] {
            bench.connect().reader.beep(bench.tag().id, on).unwrap();
            assert_eq!(bench.0.lock().unwrap().tags[0].is_beeping, on);
        }
    }
}

#[test]
fn a_crowd_is_heard_out_before_its_first_tag_is_spoken_to() {
    let (log, frames) = std::sync::mpsc::channel();
    let line = SimulatedLine::new(SimulatedReader::tagwright(SimulatedTag::blanks(130)), None);
    let mut driver = TagwrightReader::new(Channel::new(
        Box::new(line),
        9600,
        FRAMING,
        Some(Box::new(move |frame| log.send(frame).unwrap())),
    ));
    let first = Bench::blank().tag().id;
    driver.tags(Some(first)).unwrap();
    driver.beep(first, true).unwrap();
    let before_the_beep = frames
        .try_iter()
        .skip(1)
        .take_while(|frame| !matches!(frame.kind, FrameKind::Sent(_)));
    assert_eq!(
        before_the_beep
            .filter(|frame| frame.kind == FrameKind::Received)
            .count(),
        130
    );
}

#[test]
fn sensor_data_that_changes_during_a_write_is_no_other_writer() {
    let bench = Bench::holding(&Example::UnitMovement.shipment());
    let mut connection = bench.connect_through(|reader, request| {
        // Table 1: address 57 of standard memory.
        reader.tags[0].memory[131_072 + 57] += 1;
        reader.answer(request)
    });
    bench
        .apply(&mut connection, &write(&Example::Sustainment.shipment()))
        .unwrap();
    assert_eq!(
        bench.reading().shipment,
        Some(Example::Sustainment.shipment())
    );
}
