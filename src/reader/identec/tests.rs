//! The driver against frames that were worked out from the maker's demonstration program.

use std::sync::{Arc, Mutex};

use super::*;
use crate::hex;
use crate::jdtav::TagModel;
use crate::reader::TagMemory;
use crate::simulator::{Device, SimulatedLine, SimulatedReader, SimulatedTag};

const TAG: TagId = TagId([0x11, 0x04, 0, 0, 0, 7]);

fn bytes(text: &str) -> Vec<u8> {
    hex::bytes(text).unwrap()
}

fn reply(command: u8, data: &str) -> Vec<u8> {
    let data = bytes(data);
    IdentecFrame { command, data }.to_bytes()
}

/// A simulated reader with one tag, whose answers a test may change.
struct Scripted<F> {
    script: F,
    simulator: SimulatedReader,
    heard: Arc<Mutex<Vec<IdentecFrame>>>,
}

impl<F: FnMut(&IdentecFrame, Vec<u8>) -> Vec<u8> + Send> Device for Scripted<F> {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        let (request, _) = IdentecFrame::parse(bytes).unwrap();
        let answer = (self.script)(&request, self.simulator.answer(bytes));
        self.heard.lock().unwrap().push(request);
        answer
    }
}

/// The tag has 32K, and each of its first bytes is its own address.
fn connect(
    script: impl FnMut(&IdentecFrame, Vec<u8>) -> Vec<u8> + Send + 'static,
) -> (
    Result<IdentecReader, ReaderError>,
    Arc<Mutex<Vec<IdentecFrame>>>,
) {
    let mut tag = SimulatedTag::blank_with_id(TAG, TagModel::Full128K).flat(32_768);
    tag.memory.splice(..256, 0..=255);
    tag.tag.low_battery = true;
    let heard = Arc::default();
    let device = Scripted {
        script,
        simulator: SimulatedReader::identec(vec![tag]),
        heard: Arc::clone(&heard),
    };
    let line = Box::new(SimulatedLine::new(device, None));
    let channel = Channel::new(line, 115_200, PROTOCOL.framing, None);
    (IdentecReader::connect(channel), heard)
}

fn read_byte(reader: &mut IdentecReader, address: usize) -> Result<u8, ReaderError> {
    let mut byte = [0];
    reader.read(TAG, Address::Extended(address), &mut byte)?;
    Ok(byte[0])
}

#[test]
fn the_frames_are_those_of_the_makers_program() {
    let (reader, heard) =
        connect(
            |request, answer| match (request.command, request.data.get(10)) {
                (frame::COLLECT, _) => bytes(
                    "01 00 E1 00 00 00 00 C4 10 84 11 07 00 00 00 10 84 10 90 00 11 00 0C 10 81 04 \
                 01 00 E1 00 00 00 00 00 00 00 00 00 00 00 00 E1 D7 04",
                ),
                (frame::DATA_BLOCK, Some(1)) => bytes(
                    "01 00 EA 00 00 00 00 C4 10 81 0E 00 00 00 13 0C 00 02 00 00 00 00 00 00 \
                 00 00 00 00 6E 86 04",
                ),
                (frame::READ, _) => bytes("01 00 E8 00 00 00 00 C4 02 10 84 7E 13 C0 04"),
                (frame::WRITE, _) => bytes("01 00 E9 00 00 00 00 C4 6A 0C 04"),
                _ => answer,
            },
        );
    let mut reader = reader.unwrap();
    let [tag] = reader.tags(None).unwrap()[..] else {
        panic!()
    };
    assert_eq!((tag.id, tag.memory), (TAG, TagMemory::Flat(131_072)));
    let mut limit = [0; 2];
    reader
        .read(TAG, Address::Extended(512), &mut limit)
        .unwrap();
    assert_eq!(limit, [0x04, 0x7E]);
    reader.write(TAG, Address::Extended(1), b"F").unwrap();
    reader.beep(TAG, true).unwrap();
    reader.beep(TAG, false).unwrap();
    drop(reader);

    let sent = Vec::from_iter(heard.lock().unwrap().iter().map(IdentecFrame::to_bytes));
    assert_eq!(sent[0], bytes("01 00 60 98 10 81 04"));
    for frame in [
        "01 00 61 10 81 1E 10 81 00 0C 00 1E 00 79 E1 04",
        "01 00 6A 10 81 1E 02 10 84 11 07 00 00 00 05 10 81 00 00 2E 77 AB 04",
        "01 00 68 10 81 1E 02 10 84 11 07 00 00 00 05 00 02 00 02 97 88 04",
        "01 00 69 10 81 1E 02 10 84 11 07 00 00 00 05 10 81 00 00 10 81 46 8C EB 04",
        "01 00 6B 10 81 1E 02 10 84 11 07 00 00 00 05 10 81 99 D8 04",
    ] {
        assert!(sent.contains(&bytes(frame)), "{frame}");
    }
    let sleep = bytes("01 00 62 10 81 1E 02 10 84 11 07 00 00 00 B3 F6 04");
    assert_eq!(sent.last(), Some(&sleep));
}

#[test]
fn a_frame_that_is_cut_short_or_damaged_is_void() {
    assert!(IdentecFrame::parse(&bytes("01 00 33 A5 41 04")).is_some());
    for void in [
        "01 00 33 A5 40 04",
        "01 FF FF 04",
        "01 00 33 A5 41 10 04",
        "01 00 01 00 33 A5 41 04",
    ] {
        assert_eq!(IdentecFrame::parse(&bytes(void)), None, "{void}");
    }
}

#[test]
fn a_makers_code_is_shown_with_11_first_and_sent_back_as_it_came() {
    let (reader, heard) = connect(|request, answer| match request.command {
        frame::COLLECT => [
            reply(0xE1, "00 000000 C4 1149 01020300 00"),
            reply(0xE1, "04"),
        ]
        .concat(),
        _ => answer,
    });
    let tags = reader.unwrap().tags(None).unwrap();
    // No such tag answers, and it is listed all the same.
    assert_eq!(tags[0].id.to_string(), "114900030201");
    assert_eq!(tags[0].capacity(), Err(ReaderError::NoReply(tags[0].id)));
    assert_eq!(
        heard.lock().unwrap().last().unwrap().data[3..9],
        bytes("1149 01020300")
    );
}

#[test]
fn the_size_comes_in_parts_or_is_found_by_reading() {
    let refusal = reply(0xEA, "82");
    for refuses_block in [false, true] {
        let refusal = refusal.clone();
        let (reader, heard) = connect(move |request, answer| {
            let is_capabilities = request.command == frame::DATA_BLOCK && request.data[10] == 1;
            if is_capabilities && refuses_block {
                refusal.clone()
            } else {
                answer
            }
        });
        let tag = reader.unwrap().tags(None).unwrap()[0];
        assert_eq!(
            (tag.memory, tag.low_battery),
            (TagMemory::Flat(32_768), true)
        );
        let heard = heard.lock().unwrap();
        let count = |command| heard.iter().filter(|sent| sent.command == command).count();
        assert_eq!(count(frame::READ) > 0, refuses_block);
        assert_eq!(count(frame::DATA_BLOCK), if refuses_block { 2 } else { 3 });
    }
}

#[test]
fn a_refusal_for_another_reason_is_not_taken_for_the_end_of_memory() {
    for (refused_read, status, code) in [(1, "88", 0x08), (1, "82", 0x02), (12, "C0", 0x40)] {
        let mut reads = 0;
        let (reader, _) = connect(move |request, answer| {
            reads += usize::from(request.command == frame::READ);
            match request.command {
                frame::DATA_BLOCK => reply(0xEA, "81"),
                frame::READ if reads == refused_read => reply(0xE8, status),
                _ => answer,
            }
        });
        let mut reader = reader.unwrap();
        let memory = reader.tags(None).unwrap()[0].memory;
        assert_eq!(memory, TagMemory::Untold(Some(RefusalCode(code))));
        assert_eq!(
            reader.tags(None).unwrap()[0].memory,
            TagMemory::Flat(32_768)
        );
    }
}

#[test]
fn a_tag_that_has_dozed_off_is_woken_and_an_awake_one_is_not() {
    let mut dozes_at = 3;
    let (reader, heard) = connect(move |request, answer| {
        dozes_at -= i32::from(request.command == frame::READ);
        if dozes_at == 0 {
            bytes("01 00 E8 10 84 00 00 00 80 48 FC 04")
        } else {
            answer
        }
    });
    let mut reader = reader.unwrap();
    for address in 0..4 {
        assert_eq!(read_byte(&mut reader, address), Ok(address as u8));
    }
    reader.let_tags_sleep().unwrap();
    assert_eq!(read_byte(&mut reader, 9), Ok(9));
    let heard = heard.lock().unwrap();
    let reads = heard.iter().filter(|sent| sent.command == frame::READ);
    assert_eq!(
        Vec::from_iter(reads.map(|sent| sent.data[2])),
        [1, 2, 2, 1, 2, 1]
    );
}

/// Each of the first replies is held back or not, in every combination. The reader stays in order.
#[test]
fn no_late_reply_is_taken_for_a_later_one() {
    const REPLIES: usize = 12;
    for pattern in 0..1_u32 << REPLIES {
        let mut owed = std::collections::VecDeque::new();
        let mut number = 0;
        let (reader, _) = connect(move |_, answer| {
            owed.push_back(answer);
            number += 1;
            match number {
                1..=REPLIES if pattern >> (number - 1) & 1 == 1 => Vec::new(),
                1..=REPLIES => owed.pop_front().unwrap(),
                _ => owed.drain(..).flatten().collect(),
            }
        });
        let Ok(mut reader) = reader else { continue };
        for address in 1..10 {
            let byte = read_byte(&mut reader, address);
            assert!(byte.is_err() || byte == Ok(address as u8), "{pattern:b}");
        }
        assert_eq!(read_byte(&mut reader, 99), Ok(99));
    }
}

#[test]
fn each_refusal_has_its_own_message() {
    let failure = |data: &'static str| {
        let (reader, _) = connect(move |request, answer| match request.command {
            frame::READ => reply(0xE8, data),
            _ => answer,
        });
        read_byte(&mut reader.unwrap(), 0).unwrap_err().to_string()
    };
    assert!(failure("C1").contains("the address is outside its memory"));
    assert!(failure("88").contains("it is protected by a password"));
    assert!(failure("02").contains("The reader refused the request (status 02)"));
    // The count is not the one that was asked for.
    assert!(failure("00 000000 C4 02 AABB").starts_with("No reply from tag 110400000007"));

    assert_eq!(
        connect(|_, _| Vec::new()).0.err(),
        Some(ReaderError::Silent)
    );
    let (refusing, _) = connect(|request, answer| match request.command {
        frame::COLLECT => reply(0xE1, "02"),
        _ => answer,
    });
    assert_eq!(
        refusing.unwrap().tags(None),
        Err(ReaderError::BadRequest(2))
    );
    let (other, _) = connect(|_, _| reply(0xE0, "692D504F5254205232"));
    assert_eq!(other.err(), Some(ReaderError::OtherModel(PROTOCOL.name)));
}
