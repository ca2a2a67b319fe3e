//! Passive tags, end to end against every simulated reader.

#[cfg(unix)]
mod scenarios;

use proptest::prelude::*;

use super::*;
use crate::passive::gen2::Bank;
use crate::passive::scheme::DOD_96;
use crate::passive::series::Series;
use crate::passive::{Epc, PrefixIndex};
use crate::reader::channel::Channel;
use crate::reader::line::Line;
use crate::reader::uhf::UhfResult;
use crate::simulator::uhf::{Field, Gen2Tag, Make, Mishap};
use crate::station::tests::CancelAfter;
use crate::station::tests::bad_line::{BadLine, Fault};
use crate::station::{Books, PortChoice};
use crate::testing::seeded;

fn case(serial: u64) -> Epc {
    Epc::from_tag_uri(
        &format!("urn:epc:tag:usdod-96:1.2S194.{serial}"),
        &PrefixIndex::default(),
    )
    .unwrap()
}

fn order(identity: impl Into<Identity>) -> EncodeOrder {
    EncodeOrder {
        identity: identity.into(),
        tid: None,
        overwrite: Overwrite::Nothing,
        protection: Protection::default(),
    }
}

fn setup(make: Make) -> UhfSetup {
    let protocol = crate::reader::uhf::Protocol::ALL[[0, 0, 1, 2, 3, 3][make as usize]];
    UhfSetup {
        port: PortChoice::Serial("bench".into()),
        protocol: Some(protocol),
        baud: None,
        region: None,
        power: None,
    }
}

fn connect(make: Make, line: impl Line + 'static) -> UhfResult<UhfConnection> {
    UhfConnection::set_up(
        Detected::over(Channel::new(Box::new(line), 115_200, None), &setup(make))?,
        &setup(make),
    )
}

impl Field {
    fn epcs(&self) -> Vec<Vec<u8>> {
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
    use Mishap::*;
    let ((_folder, books), serials, successes) = (
        Books::scratch(),
        std::cell::Cell::new(0),
        std::cell::Cell::new(0),
    );
    let mishaps = prop::option::weighted(
        0.3,
        prop::sample::select(vec![
            LeavesAfter(3),
            StumblesAfter(3),
            StumblesAfter(7),
            IgnoresWrites,
        ]),
    );
    proptest!(seeded(1000), |(make in prop::sample::select(&Make::ALL[..]), faults in Fault::mix(100), mishap in mishaps, count in 1..3_u32, are_twins: bool, steps in 1..30_usize)| {
        let field = Field::of((1..=count).map(if are_twins { Gen2Tag::twin } else { Gen2Tag::blank }));
        field.tags().all[0].mishap = mishap;
        let (before, wanted) = (field.epcs(), case(serials.replace(serials.get() + 1)));
        if let Ok(mut connection) = connect(make, BadLine::new(make.reader(field.clone()), faults)) {
            let order = EncodeOrder { tid: Some(field.tid(0)), ..order(wanted) };
            let outcome = encode(&books, &mut connection, &order, &PrefixIndex::default(), &mut CancelAfter(steps));
            let after = field.epcs();
            successes.set(successes.get() + usize::from(outcome.is_ok()));
            match outcome.map_err(|error| error.aftermath) {
                Ok(_) => prop_assert_eq!(&after[0], &wanted.to_bytes()),
                Err(Aftermath::Unchanged) => prop_assert_eq!(&after[0], &before[0]),
                Err(Aftermath::Holds(epc)) => prop_assert_eq!(&after[0], &epc),
                Err(aftermath) => prop_assert_eq!(aftermath, Aftermath::Unknown),
            }
            prop_assert_eq!(&after[1..], &before[1..]);
        }
    });
    assert!(successes.get() > 500, "{successes:?}");
}

#[test]
fn cancelling_leaves_the_tag_as_it_was_and_its_number_free_or_comes_too_late() {
    for make in Make::ALL {
        let ((_folder, books), field) = (Books::scratch(), Field::of_blank_tags(1));
        let mut connection =
            connect(make, BadLine::new(make.reader(field.clone()), Vec::new())).unwrap();
        let finished = (1..10).position(|steps| {
            // Each tag is offered the number that the last one did not take.
            field.lay_another(false);
            field.tags().all.last_mut().unwrap().mishap = Some(Mishap::StumblesAfter(3));
            let before = field.epcs();
            let outcome = encode(
                &books,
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
    for make in Make::ALL {
        let ((_folder, books), field) = (Books::scratch(), Field::of_blank_tags(1));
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
        // However long a tag lies there, it has one turn.
        let mut turn = || {
            let mut turns = [(); 3].map(|()| {
                connection
                    .survey(&[])
                    .map(|tags| batch.turn(|| Ok(&books), &mut connection, &tags))
                    .unwrap()
            });
            assert!(
                turns[1..].iter().all(Option::is_none),
                "{make:?}: {turns:?}"
            );
            match turns[0].take() {
                Some(Turn::Written(encoded, _)) => encoded.identity.describe(),
                Some(Turn::Failed(error)) => error.to_string(),
                None => String::new(),
            }
        };
        let lay = |others_stay, change: fn(&mut Gen2Tag)| {
            field.lay_another(others_stay);
            field.tags().all.last_mut().map(change);
        };
        assert_eq!(turn(), "DoD-96 2S194.1");
        lay(true, |_| {});
        assert_eq!(turn(), "DoD-96 2S194.2");
        lay(false, |tag| {
            tag.write_epc(Default::default(), &case(77).to_bytes())
                .unwrap()
        });
        assert!(turn().contains("holds DoD-96 2S194.77"));
        lay(false, |tag| tag.mishap = Some(Mishap::IgnoresWrites));
        assert!(turn().contains("does not keep"));
        lay(true, |_| {});
        assert!(turn().starts_with("2 tags are in the field"));
        lay(false, |tag| tag.mishap = Some(Mishap::LeavesAfter(3)));
        assert!(turn().contains("may have changed"));
        assert_eq!(turn(), "");
        field.tags().all.last_mut().unwrap().is_present = true;
        assert_eq!(turn(), "DoD-96 2S194.3");
    }
}

#[test]
fn a_pack_that_may_have_a_tag_gets_no_second_one() {
    let ((_folder, books), field) = (Books::scratch(), Field::of_blank_tags(1));
    let mut connection = connect(
        Make::M6e,
        BadLine::new(Make::M6e.reader(field.clone()), Vec::new()),
    )
    .unwrap();
    let packs = Numbering::Packs(
        [1, 2, 3]
            .map(|serial| (format!("Case {serial}"), case(serial)))
            .into(),
    );
    let mut batch = Batch::new(packs, Protection::default(), PrefixIndex::default());
    let mut turn_with = |number: usize, connection: &mut UhfConnection| {
        field
            .tags()
            .all
            .iter_mut()
            .enumerate()
            .for_each(|(other, tag)| tag.is_present = other == number);
        let tags = connection.survey(&[]).unwrap();
        match batch.turn(|| Ok(&books), connection, &tags).unwrap() {
            Turn::Written(_, pack) => pack.unwrap(),
            Turn::Failed(error) => error.to_string(),
        }
    };
    field.tags().all[0].mishap = Some(Mishap::LeavesAfter(3));
    field.tags().all.extend([2, 3].map(Gen2Tag::blank));
    assert!(turn_with(0, &mut connection).contains("may have changed"));
    assert!(
        turn_with(1, &mut connection).contains(&format!("2S194.1 may be on tag {}", field.tid(0)))
    );
    assert_eq!(turn_with(0, &mut connection), "Case 1");

    field.gather();
    let by_hand = EncodeOrder {
        tid: Some(field.tid(2)),
        ..order(case(2))
    };
    encode(
        &books,
        &mut connection,
        &by_hand,
        &PrefixIndex::default(),
        &mut (),
    )
    .unwrap();
    assert!(turn_with(1, &mut connection).starts_with("Case 2 already has its tag"));
    assert_eq!(batch.next_pack(), Some("Case 3"));
}

#[test]
fn a_load_is_read_to_an_end_though_strangers_keep_coming() {
    struct BusyLane(Box<dyn crate::simulator::Device>, Field);

    impl crate::simulator::Device for BusyLane {
        fn answer(&mut self, bytes: &[u8]) -> Vec<u8> {
            self.1.lay_another(false);
            self.0.answer(bytes)
        }
    }

    let field = Field::of_blank_tags(1);
    let lane = BusyLane(Make::M100.reader(field.clone()), field);
    let mut connection = connect(Make::M100, BadLine::new(lane, Vec::new())).unwrap();
    let reading = connection.read_load(&[Some(case(1))], &()).unwrap();
    assert!(!reading.has_settled && reading.heard.len() >= 10);
}
