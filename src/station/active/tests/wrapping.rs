//! Tags that claim more memory than they have, so that high addresses land on low ones.

use super::*;
use crate::jdtav::{Address, RecordField, TagState};
use crate::reader::ReaderError;
use crate::reader::tagwright::packet::{PacketCommand, RequestPacket};
use crate::reader::transfer::WriteEffect;

fn connect_wrapping(bench: &Bench, size: usize) -> Connection {
    bench.connect_through(move |reader, bytes| {
        let (mut request, _) = RequestPacket::parse(bytes).unwrap();
        match &mut request.command {
            PacketCommand::Write {
                at: Address::Extended(at),
                bytes,
            } => {
                for (offset, byte) in (*at..).zip(bytes.iter()) {
                    reader.tags[0].memory[offset % size] = *byte;
                }
                *at %= size;
            }
            PacketCommand::Read {
                at: Address::Extended(at),
                count,
            } => {
                for offset in *at..*at + usize::from(*count) {
                    reader.tags[0].memory[offset] = reader.tags[0].memory[offset % size];
                }
            }
            _ => {}
        }
        reader.answer(&request.to_bytes())
    })
}

fn shipment_of(records: usize, has_tcmd: bool) -> Shipment {
    let mut shipment = Example::Sustainment.shipment();
    shipment.records = (0..records).map(commodity).collect();
    if !has_tcmd {
        shipment.tcmd.clear();
    }
    shipment
}

#[track_caller]
fn assert_failed_and_erased(bench: &Bench, outcome: Result<Changed, WorkError>) {
    let outcome = outcome.map(|changed| changed.summary);
    assert!(
        matches!(
            outcome,
            Err(WorkError::Stopped {
                cause: ReaderError::DoesNotKeep { .. },
                effect: WriteEffect::Erased
            })
        ),
        "{outcome:?}"
    );
    // XIII.A.
    assert_eq!(bench.memory()[1], b'F');
    assert_eq!(
        (&bench.memory()[6..10], &bench.memory()[15..19]),
        (&b"0000"[..], &b"0000"[..])
    );
}

#[test]
fn a_write_that_wraps_fails_and_leaves_the_tag_erased() {
    // With 600 records, only the TCMD records land on others.
    for (size, records) in [
        (65_536, 811),
        (65_536, 626),
        (65_536, 600),
        (32_768, 400),
        (8_192, 1150),
    ] {
        let bench = Bench::blank();
        let outcome = bench.apply(
            &mut connect_wrapping(&bench, size),
            &write(&shipment_of(records, true)),
        );
        assert_failed_and_erased(&bench, outcome);
    }
}

#[test]
fn an_update_that_grows_past_the_wrap_fails_and_one_that_stays_below_does_not() {
    for grown in [shipment_of(811, false), shipment_of(600, true)] {
        let bench = Bench::blank();
        let mut first = shipment_of(600, false);
        let mut connection = connect_wrapping(&bench, 65_536);
        bench.apply(&mut connection, &write(&first)).unwrap();
        first.records[300].set(RecordField::Quantity, "00002");
        bench.apply(&mut connection, &write(&first)).unwrap();
        assert_eq!(bench.reading().shipment, Some(first));
        assert_failed_and_erased(&bench, bench.apply(&mut connection, &write(&grown)));
    }
}

#[test]
fn a_write_that_is_cancelled_after_it_has_wrapped_leaves_the_tag_erased() {
    let bench = Bench::blank();
    let mut connection = connect_wrapping(&bench, 65_536);
    let change = write(&shipment_of(811, true));
    let outcome = bench.attempt(
        &mut connection,
        &change,
        &Consent::Anything,
        &mut CancelAfter(320),
    );
    assert!(matches!(
        outcome,
        Err(WorkError::Stopped {
            effect: WriteEffect::Erased,
            ..
        })
    ));
    assert_eq!(
        (
            bench.memory()[1],
            bench.reading().state == TagState::Written
        ),
        (b'F', false)
    );
}

#[test]
fn an_update_of_a_tag_that_has_already_wrapped_fails() {
    let shipment = shipment_of(600, true);
    let bench = Bench::holding(&shipment);
    bench.0.lock().unwrap().tags[0]
        .memory
        .copy_within(124_731..125_211, 124_731 - 65_536);
    assert_failed_and_erased(
        &bench,
        bench.apply(&mut connect_wrapping(&bench, 65_536), &write(&shipment)),
    );
}
