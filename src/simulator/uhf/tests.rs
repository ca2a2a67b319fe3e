//! The simulators against single requests of other programs.

use super::chafon::READER_288;
use super::m100::M100;
use super::mercury::{M6E, M7E};
use super::{Gen2Tag, SimulatedField};
use crate::hex;
use crate::passive::gen2::{Bank, Password};
use crate::reader::uhf::m100::frame::Dialect;
use crate::reader::uhf::mercury::frame::{MercuryReply, status};
use crate::simulator::Device;

fn ask(device: &mut Box<dyn Device>, request: &str) -> Vec<u8> {
    device.answer(&hex::bytes(request).unwrap())
}

#[test]
fn mercury_takes_a_select_in_both_encodings() {
    let mut tag = Gen2Tag::blank(0x0199_E434);
    tag.write(Password::NONE, Bank::User, 2, &[0x12, 0x34])
        .unwrap();
    let field = SimulatedField::of([Gen2Tag::blank(1), tag]);
    let mut module = M6E.reader(field.clone());
    let requests = [
        "FF 02 93 00 05 51 7D",
        // The manual's: write the kill password of the tag with 1234 in its user memory.
        "FF 17 24 03E8 03 00000000 00 00000000 00000020 10 1234 11112222 3E71",
        // The library's: write an EPC by TID.
        "FF 28 23 03E8 88 02 00000000 00000000 60 E2003412012CFE000199E434 040000 \
         2F0203141524300000000001 7715",
    ];
    for request in requests {
        assert_eq!(
            MercuryReply::parse(&ask(&mut module, request))
                .unwrap()
                .0
                .status,
            status::OK,
            "{request}"
        );
    }
    let reply = ask(
        &mut module,
        "FF 14 28 03E8 03 00 00000000 02 00000000 00000020 10 1234 D1E7",
    );
    assert_eq!(hex::spaced(&reply), "FF 05 28 00 00 03 11 11 22 22 10 BF");
    assert_eq!(
        hex::joined(field.tags().all[1].epc()),
        "2F0203141524300000000001"
    );
}

#[test]
fn no_request_causes_a_panic() {
    use crate::reader::uhf::{chafon, mercury};
    use proptest::prelude::*;

    let byte = prop_oneof![3 => 0..8_u8, 1 => any::<u8>()];
    let commands = prop::sample::select(vec![
        1, 2, 3, 4, 6, 0x0C, 0x22, 0x23, 0x24, 0x25, 0x28, 0x29, 0x39, 0x49, 0x82,
    ]);
    let data = prop::collection::vec(byte, 0..30);
    proptest!(crate::testing::seeded(3000), |(command in commands, data in data)| {
        let use_gen2 = mercury::frame::request(0x93, &[0, 5]);
        let requests = [
            (M7E, [use_gen2, mercury::frame::request(command, &data)].concat()),
            (M100, Dialect::M100.request(command, &data)),
            (READER_288, chafon::frame::request(0, command, &data)),
        ];
        for (model, request) in requests {
            let mut reader = model.reader(SimulatedField::of_blank_tags(2));
            prop_assert!(!reader.answer(&request).is_empty());
        }
    });
}
