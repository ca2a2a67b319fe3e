//! Every simulated reader is tested, and every test is replayed.

use std::cell::Cell;
use std::path::Path;
use std::sync::{Arc, Mutex};

use strum::VariantArray;

use super::*;
use crate::passive::gen2::Bank;
use crate::reader::TagId;
use crate::reader::uhf::Region;
use crate::register::Operation;
use crate::simulator::uhf::{Gen2Tag, Quirk, SimulatedField};
use crate::simulator::{Device, SimulatedLine, SimulatedTag};
use crate::station::connection::{ActiveSetup, Endpoint};
use crate::station::drivers::{self, ActiveDriver};
use crate::station::journal::Journal;
use crate::station::passive::UhfSetup;

fn no_log() -> FrameLog {
    Box::new(|_| {})
}

/// The transcript as its file gives it back, and what the register has of the test.
#[track_caller]
fn tested(device: impl Device + 'static, order: &TestOrder) -> (Transcript, Vec<Operation>) {
    let (folder, journal) = Journal::scratch();
    let data_dir = DataDir::at(folder.path());
    let line = Box::new(SimulatedLine::new(device, None));
    run_on(line, &data_dir, order, no_log(), &()).unwrap();
    let transcript = Transcript::open(&Transcript::kept_in(&data_dir)).unwrap();
    let replay = replay(&transcript, no_log()).unwrap();
    assert_eq!(replay.steps, transcript.steps);
    let entries = journal.register.search("", None).unwrap();
    let actions = entries.iter().map(|entry| entry.intent.action).collect();
    (transcript, actions)
}

fn with_write(mut order: TestOrder) -> TestOrder {
    order.may_write = true;
    order
}

/// The one step whose name has `words`.
fn step<'a>(transcript: &'a Transcript, words: &str) -> (StepVerdict, &'a str) {
    let step = transcript
        .steps
        .iter()
        .find(|step| step.name.contains(words));
    let step = step.unwrap_or_else(|| panic!("no {words:?} in {:#?}", transcript.steps));
    (step.verdict, &step.found)
}

fn active_order(driver: ActiveDriver, tag: Option<TagId>) -> TestOrder {
    let setup = ActiveSetup {
        driver,
        ..ActiveSetup::at(Endpoint::Simulated)
    };
    TestOrder::active(&setup, tag)
}

#[test]
fn every_active_reader_passes_and_writes_only_a_chosen_free_tag_when_asked() {
    let [free, used] = [0, 1].map(|index| Some(SimulatedTag::samples()[index].tag.id));
    for driver in drivers::active() {
        let reader = || driver.models()[0].reader(SimulatedTag::samples());
        for (order, reason) in [
            (active_order(driver, free), "No write was asked for"),
            (with_write(active_order(driver, None)), "Several tags"),
            (
                with_write(active_order(driver, used)),
                "not known to be unused",
            ),
        ] {
            let (transcript, actions) = tested(reader(), &order);
            assert_eq!((transcript.failures(), actions), (0, vec![]));
            assert!(step(&transcript, "Format").1.contains(reason));
            assert_eq!(
                step(&transcript, "Look for"),
                (StepVerdict::Works, "4 tags")
            );
        }
        let (transcript, actions) = tested(reader(), &with_write(active_order(driver, free)));
        assert_eq!(
            transcript.summary(),
            "Tried 8 operations, and none has failed."
        );
        assert_eq!(actions, [Operation::Format]);
    }
}

#[test]
fn every_passive_reader_passes_and_a_test_without_a_write_changes_no_tag() {
    for driver in drivers::passive() {
        for model in driver.models() {
            let setup = UhfSetup {
                driver: Some(driver).filter(|driver| driver.is_networked()),
                ..UhfSetup::at(Endpoint::Simulated)
            };
            let order = TestOrder::passive(&setup, None);
            let field = SimulatedField::of([Gen2Tag::blank(1)]);
            let before = field.tags().all.clone();
            let (transcript, actions) = tested(model.reader(field.clone()), &order);
            assert_eq!(transcript.failures(), 0, "{:#?}", transcript.steps);
            assert!(step(&transcript, "Identify").1.starts_with(driver.key()));
            assert_eq!((&field.tags().all, actions), (&before, vec![]));

            // The second time it is blank already, and is first given another length.
            for writes in [1, 2] {
                let order = with_write(order.clone());
                let (transcript, actions) = tested(model.reader(field.clone()), &order);
                assert_eq!(step(&transcript, "Clear").0, StepVerdict::Works);
                assert_eq!(actions, vec![Operation::Clear; writes]);
                assert_eq!(field.epcs(), [[0; 12]]);
            }
        }
    }
}

#[test]
fn a_passive_tag_with_anybodys_number_is_not_written() {
    for hex in [
        "3074257BF7194E4000001A85",
        "AD0000112233445566778899",
        "000000000000000000012345",
    ] {
        let mut tag = Gen2Tag::blank(1);
        let epc = crate::hex::bytes(hex).unwrap();
        tag.write(Default::default(), Bank::Epc, 2, &epc).unwrap();
        let field = SimulatedField::of([tag]).with_quirks(Quirk::VARIANTS);
        let reader = drivers::PassiveDriver::default().models()[0].reader(field.clone());
        let order = TestOrder::passive(&UhfSetup::at(Endpoint::Simulated), None);
        let (transcript, actions) = tested(reader, &with_write(order));
        assert_eq!(step(&transcript, "Clear").0, StepVerdict::NotTried);
        assert_eq!((field.epcs(), actions), (vec![epc], vec![]));
    }
}

#[test]
fn a_reader_is_left_with_the_region_and_the_power_that_it_had() {
    let model = &drivers::PassiveDriver::default().models()[0];
    let reader = Arc::new(Mutex::new(model.reader(SimulatedField::of_blank_tags(1))));
    for power in [5, 99, 5] {
        let setup = UhfSetup {
            region: Some(Region::Eu),
            power: Some(power),
            ..UhfSetup::at(Endpoint::Simulated)
        };
        let (transcript, _) = tested(Arc::clone(&reader), &TestOrder::passive(&setup, None));
        assert_eq!(step(&transcript, "for its region").1, "United States");
        assert_eq!(step(&transcript, "for its power").1, "20 dBm");
    }
}

/// A reader that is deaf to some requests.
struct Deaf(Box<dyn Device>, fn(&[u8]) -> bool);

impl Device for Deaf {
    fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
        if self.1(bytes) {
            Vec::new()
        } else {
            self.0.answer(bytes)
        }
    }
}

fn identec_that_ignores(is_ignored: fn(&[u8]) -> bool) -> Transcript {
    let driver = ActiveDriver::from_key("identec").unwrap();
    let reader = Deaf(
        driver.models()[0].reader(SimulatedTag::blanks(1)),
        is_ignored,
    );
    tested(reader, &active_order(driver, None)).0
}

#[test]
fn an_operation_that_fails_is_named_and_the_rest_are_still_tried() {
    use crate::reader::identec::frame::{BEEP, IdentecFrame};
    let transcript =
        identec_that_ignores(|bytes| IdentecFrame::parse(bytes).unwrap().0.command == BEEP);
    assert_eq!(
        transcript.summary(),
        "Tried 7 operations, and 1 has failed."
    );
    assert_eq!(step(&transcript, "beep").0, StepVerdict::Fails);

    let silent = identec_that_ignores(|_| true);
    assert!(step(&silent, "Open").1.contains("does not answer"));
    assert_eq!(silent.steps.len(), 1);
}

#[test]
fn a_replay_depends_on_the_readers_bytes() {
    let mut transcript = identec_that_ignores(|_| false);
    transcript.line.truncate(transcript.line.len() / 2);
    let differences = replay(&transcript, no_log())
        .unwrap()
        .differences
        .join("\n");
    assert!(
        differences
            .contains("Make it beep: the transcript says \"works\", and the replay \"fails\"")
    );
    assert!(
        differences.contains("what the reader never got"),
        "{differences}"
    );
}

/// Lets so many steps begin.
struct CancelAfter(Cell<usize>);

impl ProgressSink for CancelAfter {
    fn wants_to_cancel(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

#[test]
fn a_cancelled_test_writes_nothing_and_puts_the_power_back() {
    let (folder, _) = Journal::scratch();
    let field = SimulatedField::of_blank_tags(1);
    let before = field.epcs();
    let reader = drivers::PassiveDriver::default().models()[0].reader(field.clone());
    let line = Box::new(SimulatedLine::new(reader, None));
    let order = with_write(TestOrder::passive(&UhfSetup::at(Endpoint::Simulated), None));
    let data_dir = DataDir::at(folder.path());
    let transcript = run_on(line, &data_dir, &order, no_log(), &CancelAfter(7.into())).unwrap();
    assert_eq!(
        step(&transcript, "Clear"),
        (StepVerdict::NotTried, "Cancelled.")
    );
    assert_eq!(step(&transcript, "power back").0, StepVerdict::Works);
    assert_eq!(field.epcs(), before);
    assert_eq!(
        replay(&transcript, no_log()).unwrap().steps,
        transcript.steps
    );
}

#[test]
fn every_kept_transcript_replays_as_it_says() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts");
    let mut count = 0;
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let replay = replay(&Transcript::open(&path).unwrap(), no_log()).unwrap();
        assert_eq!(replay.differences, [""; 0], "{}", path.display());
        count += 1;
    }
    assert!(count > 0);
}
