//! Tags that other programs wrote, and tags that are damaged.

use super::*;
use crate::examples::Example;

const STANDARD: usize = 131_072;

fn with_bytes(offset: usize, bytes: &[u8]) -> Reading {
    let mut file = image_of(&Example::Sustainment.shipment())
        .as_bytes()
        .to_vec();
    file[offset..offset + bytes.len()].copy_from_slice(bytes);
    decode(&TagImage::from_bytes(&file).unwrap())
}

fn addresses(reading: &Reading) -> Vec<Address> {
    reading
        .findings
        .iter()
        .filter_map(|finding| finding.address)
        .collect()
}

#[test]
fn every_form_of_a_count_in_paragraph_iii_c_is_read() {
    for count in [b"0013", b"13  ", b"  13", b" 013"] {
        let reading = with_bytes(6, count);
        assert_eq!(
            (reading.shipment.unwrap().records.len(), reading.findings),
            (13, vec![])
        );
    }
}

#[test]
fn the_partly_binary_date_of_table_2_is_read_with_a_warning() {
    let reading = with_bytes(STANDARD + 35, &[0x06, 0x02, 0x10, 0x0E, 0x1C]);
    assert_eq!(reading.written_at, Some(table_2_time()));
    assert_eq!(addresses(&reading), [Address::Standard(38)]);
}

#[test]
fn an_impossible_date_is_reported_and_not_invented() {
    let reading = with_bytes(STANDARD + 35, &[0x06, 0x02, 0x30, 0x14, 0x28]);
    assert_eq!(
        (reading.written_at, addresses(&reading)),
        (None, vec![Address::Standard(35)])
    );
}

#[test]
fn a_record_limit_with_its_low_byte_first_is_accepted_with_a_warning() {
    let reading = with_bytes(512, &[0x7E, 0x04]);
    assert_eq!(addresses(&reading), [Address::Extended(512)]);
    assert_eq!(reading.findings[0].severity, Severity::Warning);
    assert_eq!(reading.shipment, Some(Example::Sustainment.shipment()));
}

#[test]
fn type_f_is_erased_whatever_the_counts_say() {
    let reading = with_bytes(1, b"F");
    assert_eq!((reading.state, reading.shipment), (TagState::Erased, None));
}

#[test]
fn a_bad_byte_is_reported_at_its_address_and_cannot_be_written_back() {
    let reading = with_bytes(632 + 33, &[0xFF]);
    assert_eq!(addresses(&reading), [Address::Extended(665)]);
    assert!(reading.findings[0].message.contains("address 665"));
    let shipment = reading.shipment.unwrap();
    assert_eq!(
        shipment.records[1].get(RecordField::Nsn),
        "80\u{fffd}0009588148"
    );
    assert!(build(&shipment, BuildOptions::new(table_2_time())).is_err());
}

#[test]
fn the_shipment_survives_a_damaged_count_type_or_file_type() {
    for (offset, bytes) in [
        (6, &b"1x?3"[..]),
        (6, b"9999"),
        (6, b" 020"),
        (1, b"\xFF"),
        (STANDARD + 15, b"\0"),
        (270, b"x"),
    ] {
        let reading = with_bytes(offset, bytes);
        assert_eq!(
            reading.findings.len(),
            1,
            "{bytes:?} at {offset}: {:?}",
            reading.findings
        );
        assert_eq!(reading.shipment, Some(Example::Sustainment.shipment()));
    }
}

#[test]
fn a_bare_dump_opens_without_name_or_date() {
    let image = image_of(&Example::UnitMovement.shipment());
    let reading = decode(&TagImage::from_bytes(&image.as_bytes()[..STANDARD]).unwrap());
    assert_eq!((reading.written_at, reading.findings), (None, vec![]));
    assert_eq!(reading.shipment.unwrap().tcn(), "AB23456$00A0010XX");
    assert!(
        TagImage::from_bytes(&[0; 1000])
            .unwrap_err()
            .to_string()
            .contains("1,000 bytes")
    );
}

#[test]
fn blank_memory_is_unformatted() {
    for byte in [0, 0xFF, b'S'] {
        assert_eq!(
            decode(&TagImage::from_bytes(&vec![byte; STANDARD + 109]).unwrap()).state,
            TagState::Unformatted
        );
    }
}
