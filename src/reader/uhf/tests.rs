//! The drivers against single frames from the makers' manuals, from captures, and from ThingMagic's
//! own library.

use std::sync::{Arc, Mutex};

use super::*;
use crate::hex;
use crate::reader::channel::Channel;
use crate::simulator::uhf::{self as simulated, SimulatedField};
use crate::simulator::{Device, PassiveModel, SimulatedLine};

const EPC: &str = "30751FEB705C5904E3D50D70";
const TID: &str = "E2003412012CFE000199E434";

fn bytes(text: &str) -> Vec<u8> {
    hex::bytes(text).unwrap()
}

/// Answers from a script, and leaves the requests that are not in it to a simulator.
struct Scripted {
    /// The start of a request, and its reply. Each is used once.
    script: Vec<(&'static str, &'static str)>,
    simulator: Box<dyn Device>,
    heard: Vec<Vec<u8>>,
}

impl Device for Scripted {
    fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        self.heard.push(request.to_vec());
        match self
            .script
            .iter()
            .position(|(start, _)| request.starts_with(&bytes(start)))
        {
            Some(line) => bytes(self.script.remove(line).1),
            None => self.simulator.answer(request),
        }
    }
}

/// The driver, and a check that it has sent frames that start so.
fn driver(
    protocol: &UhfProtocol,
    model: &PassiveModel,
    script: &[(&'static str, &'static str)],
) -> (Box<dyn Gen2Reader>, impl Fn(&[&str]) + use<>) {
    let simulator = model.reader(SimulatedField::default());
    let device = Arc::new(Mutex::new(Scripted {
        script: script.to_vec(),
        simulator,
        heard: Vec::new(),
    }));
    let line = Box::new(SimulatedLine::new(device.clone(), None));
    let channel = Channel::new(line, 115_200, protocol.framing, None);
    let reader = (protocol.connect)(channel).unwrap();
    (reader, move |frames: &[&str]| {
        let heard = &device.lock().unwrap().heard;
        for frame in frames {
            let start = bytes(frame);
            assert!(heard.iter().any(|sent| sent.starts_with(&start)), "{frame}");
        }
    })
}

#[test]
fn mercury_requests_are_the_vendors_own() {
    let version =
        "FF 14 03 00 00 23 01 06 00 38 00 02 01 20 24 09 13 02 01 06 08 00 00 00 10 CB 65";
    let lacks_region = "FF 00 97 01 0B 76 95";
    let (mut reader, assert_sent) = driver(
        &mercury::PROTOCOL,
        &simulated::mercury::M6E,
        &[("FF 00 03", version), ("FF 01 97 01", lacks_region)],
    );
    assert_eq!(reader.model().name, "ThingMagic M7e, firmware 2.1.6.8");
    reader.set_region(Region::Us).unwrap();
    reader.set_power(15).unwrap();
    assert_eq!(reader.inventory(), Ok(Vec::new()));
    let access = Select::Tid(TID.parse().unwrap()).into();
    assert_eq!(
        reader.write(
            &access,
            Bank::Epc,
            1,
            &bytes("3000 2F0203141524300000000001")
        ),
        Err(TagFault::NoAnswer.into())
    );
    assert_sent(&[
        "FF 03 2F 00 00 02 5E 86",
        "FF 03 9A 01 1B 01",
        "FF 02 93 00 05 51 7D",
        "FF 03 9A 01 0C 01",
        "FF 03 9B 05 00 00 DC E8",
        "FF 01 91 01 4D BC",
        "FF 02 91 82 01 F3 3B",
        "FF 01 97 01 4B BC",
        "FF 01 97 0D 4B B0",
        "FF 02 94 05 DC 24 43",
        "FF 08 22 88 10 00 13 00 C8 0F FF 61 46",
        "FF 2F 24 03E8 88 02 00000001 01 00000000 00000000 60 E2003412012CFE000199E434 040000 \
         3000 2F0203141524300000000001 3BA6",
    ]);
}

#[test]
fn old_mercury_firmware_gets_the_plain_requests() {
    let (mut reader, assert_sent) = driver(&mercury::PROTOCOL, &simulated::mercury::OLD_NANO, &[]);
    assert_eq!(reader.inventory(), Ok(Vec::new()));
    let access = Select::Tid(TID.parse().unwrap()).into();
    let written = reader.write(&access, Bank::Epc, 1, &bytes("3000"));
    assert_eq!(written, Err(TagFault::NoAnswer.into()));
    assert_sent(&[
        "FF 07 22 10 0013 00C8 0FFF",
        "FF 1F 24 03E8 02 00000001 01 00000000 00000000 60 E2003412012CFE000199E434 3000",
    ]);
}

#[test]
fn no_xpc_word_is_taken_for_a_part_of_the_epc() {
    for start in ["3000", "3A00 0040", "4200 8000 0001"] {
        let sent = bytes(&format!("{start} {EPC} 0000"));
        assert_eq!(Sighting::from_air(&sent, None).unwrap().epc, bytes(EPC));
    }
    assert_eq!(Sighting::from_air(&bytes("4200 8000 00"), None), None);
}

#[test]
fn mercury_replies_are_understood_and_a_restart_is_noticed() {
    let started =
        "FF 14 04 00 00 14 12 08 00 30 00 00 02 20 22 08 04 01 0B 01 25 00 00 00 10 70 E2";
    let script = [
        ("FF 03 2F", started),
        ("FF 1C 28", "FF 05 28 00 00 03 11 11 22 22 10 BF"),
        ("FF 00 2A", started),
    ];
    let (mut reader, _) = driver(&mercury::PROTOCOL, &simulated::mercury::M6E, &script);
    assert_eq!(
        reader.read(&Select::Epc(bytes(EPC)).into(), Bank::Reserved, 0, 2),
        Ok(bytes("11112222"))
    );
    assert_eq!(reader.inventory(), Err(UhfError::Restarted));

    let record =
        bytes("01 C4 11 0E1640 00000127 0000 05 0000 0F 0080 3000 000000000000000000001545 E94A");
    let sighting = Sighting {
        epc: bytes("000000000000000000001545"),
        tid: None,
        signal: Some(Signal::Dbm(-60)),
    };
    assert_eq!(
        mercury::search::sighting(&mut Cursor(&record), 0x01FF),
        Some(sighting)
    );
}

#[test]
fn the_m100_follows_its_manual() {
    let script = [
        (
            "BB 00 03 00 01 00 04 7E",
            "BB 01 03 00 0B 00 4D 31 30 30 20 56 31 2E 30 30 22 7E",
        ),
        (
            "BB 00 22 00 00 22 7E",
            "BB 02 22 00 11 C9 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 3A 76 EF 7E",
        ),
        ("BB 00 08 00 00 08 7E", "BB 01 08 00 01 01 0B 7E"),
        ("BB 00 12", "BB 01 0C 00 01 00 0E 7E"),
        (
            "BB 00 39",
            "BB 01 39 00 13 0E 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 12 34 56 78 B0 7E",
        ),
        (
            "BB 00 39",
            "BB 01 FF 00 10 16 0E 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 75 7E",
        ),
        (
            "BB 00 49",
            "BB 01 FF 00 10 B3 0E 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 12 7E",
        ),
        (
            "BB 00 82",
            "BB 01 FF 00 10 C4 0E 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 23 7E",
        ),
    ];
    let (mut reader, assert_sent) = driver(&m100::M100_PROTOCOL, &simulated::m100::M100, &script);
    assert_eq!(
        (reader.model().name.clone(), reader.region()),
        ("M100 V1.00".into(), Ok(Some("China".into())))
    );
    assert_eq!(
        reader.inventory(),
        Ok(vec![Sighting {
            epc: bytes(EPC),
            tid: None,
            signal: Some(Signal::Dbm(-55))
        }])
    );
    let access = Access {
        select: Select::Epc(bytes(EPC)),
        password: Password([0, 0, 0xFF, 0xFF]),
    };
    assert_eq!(
        reader.read(&access, Bank::User, 0, 2),
        Ok(bytes("12345678"))
    );
    assert_eq!(
        reader.read(&access, Bank::User, 0, 2),
        Err(TagFault::WrongPassword.into())
    );
    assert_eq!(
        reader.write(&access, Bank::User, 0, &bytes("12345678")),
        Err(TagFault::OutsideMemory.into())
    );
    assert_eq!(
        reader.lock(&access, Lock::WithPassword),
        Err(TagFault::Locked.into())
    );
    reader.set_power(20).unwrap();
    assert_sent(&[
        "BB 00 28 00 00 28 7E",
        "BB 00 0C 00 13 01 00 00 00 20 60 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 AD 7E",
        "BB 00 39 00 09 00 00 FF FF 03 00 00 00 02 45 7E",
        "BB 00 49 00 0D 00 00 FF FF 03 00 00 00 02 12 34 56 78 6D 7E",
        "BB 00 B6 00 02 07 D0 8F 7E",
    ]);
    driver(&m100::R200_PROTOCOL, &simulated::m100::R200, &[]).1(&["AA 00 03 00 01 00 04 DD"]);

    let sum_like_the_end =
        bytes("BB 01 E0 00 11 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 00 41 7E 7E");
    assert_eq!(
        m100::frame::Dialect::M100
            .parse(&sum_like_the_end)
            .unwrap()
            .1,
        24
    );
}

#[test]
fn chafon_readers_are_understood_as_they_were_captured() {
    let script = [
        (
            "04 FF 21 19 95",
            "11 00 EE 00 E2 84 36 11 00 00 10 00 09 49 44 AA 9A CC  0D 00 21 00 05 02 86 02 31 80 \
             1A 14 97 5C",
        ),
        (
            "04 00 36 E7 0E",
            "11 00 36 00 00 1E 0A 0F 01 02 04 02 06 00 00 00 A6 66",
        ),
        (
            "04 00 01 DB 4B",
            "13 00 01 01 01 0C 30 08 33 B2 DD D9 01 40 00 00 00 00 81 41",
        ),
    ];
    let (mut reader, assert_sent) =
        driver(&chafon::PROTOCOL, &simulated::chafon::READER_18, &script);
    assert_eq!(
        (reader.model().selects_by_tid, reader.region()),
        (false, Ok(Some("United States".into())))
    );
    assert_eq!(
        reader.inventory(),
        Ok(vec![Sighting {
            epc: bytes("300833B2DDD9014000000000"),
            tid: None,
            signal: None
        }])
    );
    assert_sent(&["0A 00 35 00 02 04 02 06 00 CD 09"]);

    let script = [
        (
            "04 FF 21",
            "11 00 21 00 00 16 0C 03 4E 00 1E 0A 01 00 00 00 E6 51",
        ),
        (
            "0D 00 01",
            "0D 00 01 03 01 01 04 00 32 30 38 6D A3 D2  07 00 01 01 01 00 1E 4B",
        ),
    ];
    let (mut reader, _) = driver(&chafon::PROTOCOL, &simulated::chafon::READER_18, &script);
    assert_eq!(
        (reader.model().selects_by_tid, reader.region()),
        (true, Ok(Some("Europe".into())))
    );
    assert_eq!(
        reader.inventory(),
        Ok(vec![Sighting {
            epc: bytes("00323038"),
            tid: None,
            signal: Some(Signal::Level(0x6D))
        }])
    );
}
