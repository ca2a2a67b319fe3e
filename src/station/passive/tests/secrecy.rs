//! No password reaches the frame log.

use std::sync::mpsc::channel;

use super::*;
use crate::reader::frame::Frame;
use crate::reader::uhf::memory;
use crate::simulator::SimulatedLine;

#[test]
fn no_make_logs_a_password_that_it_writes_uses_or_finds() {
    let password = Password([0xA7, 0xB3, 0xC9, 0xD5]);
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
        for part in ["A7 B3", "B3 C9", "C9 D5", "97 93", "99 95"] {
            assert!(!log.contains(part), "{}: {part} in\n{log}", make.model.key);
        }
        assert!(
            log.contains("** ** ** **") && log.contains("2F 12 03 25"),
            "{log}"
        );
    }
}
