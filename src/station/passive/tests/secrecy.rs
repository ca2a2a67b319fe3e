//! No password reaches the frame log.

use std::sync::mpsc::channel;

use super::*;
use crate::reader::frame::Frame;
use crate::reader::uhf::memory;
use crate::simulator::SimulatedLine;

#[test]
fn no_make_logs_a_password_that_it_writes_uses_or_finds() {
    let password = PASSWORD;
    let (_folder, journal) = Journal::scratch();
    for (serial, make) in (1..).zip(Make::all_with_quirks()) {
        let mut tag = Gen2Tag::blank(1);
        // A kill password, which the clerk never types.
        tag.write(Password::NONE, Bank::Reserved, 0, &[0x97, 0x93, 0x99, 0x95])
            .unwrap();
        let field = SimulatedField::of([tag]).with_quirks(make.quirks);
        let (sender, frames) = channel();
        let open = || {
            let line = Box::new(SimulatedLine::new(make.reader(field.clone()), None));
            let sender = sender.clone();
            let log = Box::new(move |frame: Frame| sender.send(format!("{frame}\n")).unwrap());
            let detected = Detected::on_line(line, &setup(make), Some(log)).unwrap();
            UhfConnection::set_up(detected, &setup(make)).unwrap()
        };
        let read_banks = |password| {
            let mut connection = open();
            let (tag, _) = connection.choose_tag(None).unwrap();
            memory::read_banks(connection.reader.as_mut(), &tag, password).unwrap()
        };
        let mut order = order(case(serial));
        order.protection.password = Some(password);
        order.protection.locks = true;
        read_banks(None);
        encode(
            &journal,
            &mut open(),
            &order,
            &PrefixIndex::default(),
            &mut (),
        )
        .unwrap();
        let [reserved, ..] = read_banks(Some(password));
        assert!(reserved.bytes().unwrap().ends_with(&password.0));
        unlock(&journal, &mut open(), None, password).unwrap();

        let log: String = frames.try_iter().collect();
        for part in ["11 22 33", "22 33 44", "97 93 99", "93 99 95"] {
            assert!(!log.contains(part), "{}: {part} in\n{log}", make.model.key);
        }
        assert!(
            log.contains("** ** ** **") && log.contains("2F 12 03 25"),
            "{log}"
        );
    }
}

/// A reader that still owes the program before its reply.
struct Late(Box<dyn Device>, Vec<u8>);

impl Device for Late {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        [std::mem::take(&mut self.1), self.0.answer(bytes)].concat()
    }
}

#[test]
fn a_late_reply_to_the_program_before_is_not_logged() {
    use crate::reader::uhf::mercury::frame::{MercuryReply, READ};
    let make = Make::named("mercury");
    for driver in [None, Some(make.driver)] {
        let late = MercuryReply {
            opcode: READ,
            status: 0,
            data: vec![0, 0xA7, 0xB3, 0xC9, 0xD5],
        };
        let reader = Late(
            make.reader(SimulatedField::of_blank_tags(1)),
            late.to_bytes(),
        );
        let (sender, frames) = channel();
        let log = Box::new(move |frame: Frame| sender.send(frame.to_string()).unwrap());
        let line = Box::new(SimulatedLine::new(reader, None));
        Detected::on_line(
            line,
            &UhfSetup {
                driver,
                ..setup(make)
            },
            Some(log),
        )
        .unwrap();
        let log: String = frames.try_iter().collect();
        assert!(
            log.contains("** ** ** **") && !log.contains("A7 B3"),
            "{log}"
        );
    }
}
