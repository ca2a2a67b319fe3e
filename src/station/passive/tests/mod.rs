//! Passive tags, end to end against every simulated reader.

#[cfg(unix)]
mod bench;
mod network;
#[cfg(unix)]
mod permanent;
mod quirks;
#[cfg(unix)]
mod scenarios;
mod secrecy;

use proptest::prelude::*;

use super::*;
use crate::passive::gen2::{Bank, Password};
use crate::passive::scheme::DOD_96;
use crate::passive::series::Series;
use crate::passive::{Epc, PrefixIndex};
use crate::reader::channel::Channel;
use crate::reader::line::Line;
use crate::reader::uhf::UhfResult;
use crate::simulator::uhf::{Gen2Tag, Quirk, SimulatedField, WriteFault};
use crate::simulator::{Device, PassiveModel};
use crate::station::active::tests::CancelAfter;
use crate::station::active::tests::bad_line::{BadLine, LineFault};
use crate::station::connection::Endpoint;
use crate::station::drivers::{self, PassiveDriver};
use crate::station::journal::Journal;
use crate::testing::seeded;

const PASSWORD: Password = Password([0x11, 0x22, 0x33, 0x44]);

fn case(serial: u64) -> Epc {
    Epc::from_tag_uri(
        &format!("urn:epc:tag:usdod-96:1.2S194.{serial}"),
        &PrefixIndex::default(),
    )
    .unwrap()
}

fn order(identity: impl Into<Identity>) -> EncodeOrder {
    EncodeOrder::new(identity)
}

/// A simulated reader, and the driver for it.
#[derive(Clone, Copy, Debug)]
struct Make {
    driver: PassiveDriver,
    model: &'static PassiveModel,
    /// Those of the tags before it.
    quirks: &'static [Quirk],
}

impl Make {
    fn all() -> Vec<Self> {
        let of_driver = |driver: PassiveDriver| {
            driver.models().iter().map(move |model| Self {
                driver,
                model,
                quirks: &[],
            })
        };
        drivers::passive().flat_map(of_driver).collect()
    }

    /// Each of them twice: with plain tags, and with difficult ones.
    fn all_with_quirks() -> Vec<Self> {
        let quirks = &[
            Quirk::MissedReads,
            Quirk::IsoMarked,
            Quirk::UnspecificErrors,
            Quirk::XpcWords,
        ];
        let both = |make| [make, Self { quirks, ..make }];
        Self::all().into_iter().flat_map(both).collect()
    }

    fn named(key: &str) -> Self {
        Self::all()
            .into_iter()
            .find(|make| make.model.key == key)
            .unwrap()
    }

    fn reader(self, field: SimulatedField) -> Box<dyn Device> {
        self.model.reader(field)
    }
}

fn setup(make: Make) -> UhfSetup {
    UhfSetup {
        port: Endpoint::Serial("bench".into()),
        driver: Some(make.driver),
        baud: None,
        region: None,
        power: None,
    }
}

fn connect(make: Make, line: impl Line + 'static) -> UhfResult<UhfConnection> {
    UhfConnection::set_up(
        Detected::over(
            Channel::new(
                Box::new(line),
                115_200,
                make.driver.protocol().framing,
                None,
            ),
            &setup(make),
        )?,
        &setup(make),
    )
}

impl SimulatedField {
    pub(in crate::station) fn epcs(&self) -> Vec<Vec<u8>> {
        self.tags()
            .all
            .iter()
            .map(|tag| tag.epc().to_vec())
            .collect()
    }

    fn tid(&self, number: usize) -> Tid {
        Tid(self.tags().all[number].banks[Bank::Tid as usize].clone())
    }
}

#[test]
fn no_mix_of_faults_writes_a_wrong_tag_or_misstates_what_is_on_it() {
    use WriteFault::*;
    let (_folder, journal) = Journal::scratch();
    let serials = std::cell::Cell::new(0);
    let successes = std::cell::Cell::new(0);
    let write_faults = prop::option::weighted(
        0.3,
        prop::sample::select(vec![
            LeavesAfter(3),
            StopsAfter(3),
            StopsAfter(7),
            IgnoresWrites,
        ]),
    );
    proptest!(seeded(1000), |(
        make in prop::sample::select(Make::all_with_quirks()),
        faults in LineFault::mix(100),
        write_fault in write_faults,
        count in 1..3_u32,
        are_twins: bool,
        steps in 1..30_usize
    )| {
        let new_tag = if are_twins { Gen2Tag::twin } else { Gen2Tag::blank };
        let field = SimulatedField::of((1..=count).map(new_tag)).with_quirks(make.quirks);
        field.tags().all[0].write_fault = write_fault;
        let before = field.epcs();
        let wanted = case(serials.replace(serials.get() + 1));
        let faults = if make.driver.is_networked() { LineFault::over_tcp(faults) } else { faults };
        let line = BadLine::new(make.reader(field.clone()), faults);
        if let Ok(mut connection) = connect(make, line) {
            let order = EncodeOrder { tid: Some(field.tid(0)), ..order(wanted) };
            let mut sink = CancelAfter(steps);
            let index = PrefixIndex::default();
            let outcome = encode(&journal, &mut connection, &order, &index, &mut sink);
            let after = field.epcs();
            successes.set(successes.get() + usize::from(outcome.is_ok()));
            match outcome.map_err(|error| error.effect) {
                Ok(_) => prop_assert_eq!(&after[0], &wanted.to_bytes()),
                Err(EncodeEffect::Unchanged) => prop_assert_eq!(&after[0], &before[0]),
                Err(EncodeEffect::Holds(epc)) => prop_assert_eq!(&after[0], &epc),
                Err(effect) => prop_assert_eq!(effect, EncodeEffect::Unknown),
            }
            prop_assert_eq!(&after[1..], &before[1..]);
        }
    });
    assert!(successes.get() > 500, "{successes:?}");
}

#[test]
fn cancelling_leaves_the_tag_as_it_was_and_its_number_free_or_comes_too_late() {
    for make in Make::all() {
        let (_folder, journal) = Journal::scratch();
        let field = SimulatedField::of_blank_tags(1);
        let mut connection =
            connect(make, BadLine::new(make.reader(field.clone()), Vec::new())).unwrap();
        let finished = (1..10).position(|steps| {
            // Each tag is offered the number that the last one did not take.
            field.lay_another(false);
            field.tags().all.last_mut().unwrap().write_fault = Some(WriteFault::StopsAfter(3));
            let before = field.epcs();
            let outcome = encode(
                &journal,
                &mut connection,
                &order(case(1)),
                &PrefixIndex::default(),
                &mut CancelAfter(steps),
            );
            match &outcome {
                Ok(_) => assert_eq!(field.epcs().last(), Some(&case(1).to_bytes())),
                Err(error) => {
                    assert_eq!(
                        (&*error.to_string(), field.epcs()),
                        ("Cancelled. No tag was changed.", before)
                    );
                }
            }
            outcome.is_ok()
        });
        // The write that stumbled half-way is repeated without asking again.
        assert_eq!(finished, Some(4), "{make:?}");
    }
}

#[test]
fn a_batch_numbers_each_fresh_tag_once_and_wastes_no_number_on_one_that_it_cannot_write() {
    for make in Make::all() {
        let (_folder, journal) = Journal::scratch();
        let field = SimulatedField::of_blank_tags(1);
        let mut connection =
            connect(make, BadLine::new(make.reader(field.clone()), Vec::new())).unwrap();
        let series = Series {
            scheme: DOD_96,
            filter: 1,
            owner: "2S194".into(),
            class: String::new(),
        };
        let mut batch = Batch::new(
            Numbering::Series(series),
            Protection::default(),
            PrefixIndex::default(),
        );
        // However long a tag lies there, it is tried once.
        let mut step = || {
            let mut steps = [(); 3].map(|()| {
                connection
                    .survey(&[])
                    .map(|tags| batch.step(|| Ok(&journal), &mut connection, &tags))
                    .unwrap()
            });
            assert!(
                steps[1..].iter().all(Option::is_none),
                "{make:?}: {steps:?}"
            );
            match steps[0].take().map(|step| step.result) {
                Some(Ok(encoded)) => encoded.identity.describe(),
                Some(Err(error)) => error.to_string(),
                None => String::new(),
            }
        };
        let lay = |others_stay, change: fn(&mut Gen2Tag)| {
            field.lay_another(others_stay);
            field.tags().all.last_mut().map(change);
        };
        assert_eq!(step(), "DoD-96 2S194.1");
        lay(true, |_| {});
        assert_eq!(step(), "DoD-96 2S194.2");
        lay(false, |tag| {
            tag.write_epc(Default::default(), &case(77).to_bytes())
                .unwrap()
        });
        assert!(step().contains("holds DoD-96 2S194.77"));
        lay(false, |tag| {
            tag.write_fault = Some(WriteFault::IgnoresWrites)
        });
        assert!(step().contains("does not keep"));
        lay(true, |_| {});
        assert!(step().starts_with("2 tags are in the field"));
        lay(false, |tag| {
            tag.write_fault = Some(WriteFault::LeavesAfter(3))
        });
        assert!(step().contains("may have changed"));
        assert_eq!(step(), "");
        field.tags().all.last_mut().unwrap().is_present = true;
        assert_eq!(step(), "DoD-96 2S194.3");
    }
}

#[test]
fn a_pack_that_may_have_a_tag_gets_no_second_one() {
    let (_folder, journal) = Journal::scratch();
    let field = SimulatedField::of_blank_tags(1);
    let mut connection = connect(
        Make::named("mercury"),
        BadLine::new(Make::named("mercury").reader(field.clone()), Vec::new()),
    )
    .unwrap();
    let listed = |row: usize| ListedTag {
        row,
        name: format!("Case {}", row + 1),
        identity: case(row as u64 + 1).into(),
        pack: None,
    };
    let packs = Numbering::List((0..3).map(listed).collect());
    let mut batch = Batch::new(packs, Protection::default(), PrefixIndex::default());
    let mut step_with = |number: usize, connection: &mut UhfConnection| {
        for (other, tag) in field.tags().all.iter_mut().enumerate() {
            tag.is_present = other == number;
        }
        let tags = connection.survey(&[]).unwrap();
        let step = batch.step(|| Ok(&journal), connection, &tags).unwrap();
        match step.result {
            Ok(_) => step.listed.unwrap().name,
            Err(error) => error.to_string(),
        }
    };
    field.tags().all[0].write_fault = Some(WriteFault::LeavesAfter(3));
    field.tags().all.extend([2, 3].map(Gen2Tag::blank));
    assert!(step_with(0, &mut connection).contains("may have changed"));
    assert!(
        step_with(1, &mut connection).contains(&format!("2S194.1 may be on tag {}", field.tid(0)))
    );
    assert_eq!(step_with(0, &mut connection), "Case 1");

    field.gather();
    let by_hand = EncodeOrder {
        tid: Some(field.tid(2)),
        ..order(case(2))
    };
    encode(
        &journal,
        &mut connection,
        &by_hand,
        &PrefixIndex::default(),
        &mut (),
    )
    .unwrap();
    assert!(step_with(1, &mut connection).starts_with("Case 2 is skipped"));
    assert_eq!(batch.next().unwrap().name, "Case 3");
}

#[test]
fn a_load_is_read_to_an_end_though_strangers_keep_coming() {
    /// A reader before which the tag changes at every request.
    struct BusyLane(Box<dyn Device>, SimulatedField);

    impl Device for BusyLane {
        fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
            self.1.lay_another(false);
            self.0.answer(bytes)
        }
    }

    let field = SimulatedField::of_blank_tags(1);
    let lane = BusyLane(Make::named("m100").reader(field.clone()), field);
    let mut connection = connect(Make::named("m100"), BadLine::new(lane, Vec::new())).unwrap();
    let reading = connection.read_load(&[Some(case(1))], &()).unwrap();
    assert!(!reading.has_settled && reading.heard.len() >= 10);
}
