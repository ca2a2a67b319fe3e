//! What waits for a depot's server, and an excerpt that is made of it.

use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::depot::Clock;
use crate::depot::delivery::Sender;
use crate::jdtav::TagState;
use crate::testing::seeded;

fn unsent(register: &Register) -> Vec<i64> {
    let entries = register.next_parcel(100).unwrap().entries;
    assert_eq!(register.count_unsent().unwrap(), entries.len());
    entries.iter().map(|one| one.entry.id.0).collect()
}

#[test]
fn an_entry_waits_from_its_end_until_the_server_has_it_as_it_stands() {
    let (_folder, register) = register();
    let receipt = jiff::Timestamp::from_second(1_000_000).unwrap();
    assert_eq!(register.receipt("A").unwrap(), None);
    let erase = intent("T", Operation::Erase, "");
    let under_way = register.begin(&erase, &Contents::default(), "me").unwrap();
    let labels = ["one", "two"].map(|identifier| intent("", Operation::Label, identifier));
    let labels = register.record_papers(&labels).unwrap().unwrap();
    assert_eq!(unsent(&register), [2, 3]);

    let parcel = register.next_parcel(100).unwrap();
    register.finish(under_way).unwrap();
    register
        .fail_papers(&labels[1..], Outcome::Failed, "")
        .unwrap();
    register.mark_sent(&parcel, receipt).unwrap();
    assert_eq!(unsent(&register), [1, 3]);
    assert_eq!(register.receipt("A").unwrap(), Some(receipt));

    assert_eq!(register.receipt("another").unwrap(), None);
    assert_eq!(unsent(&register), [1, 2, 3]);
}

#[test]
fn numbers_are_taken_from_several_blocks_and_a_short_request_takes_none() {
    let (_folder, register) = register();
    let cage = "2S194".parse().unwrap();
    let typed = intent("", Operation::Label, "urn:epc:id:usdod:2S194.21");
    register.record_papers(&[typed]).unwrap().unwrap();
    let issue = |count, largest| {
        let issued = register.issue_from(&cage, &[[5, 7], [20, 23], [90, 99]], count, largest);
        issued
            .unwrap()
            .map(|issued| Vec::from_iter(issued.numbers()))
    };
    assert_eq!(issue(2, 99), Ok(vec![5, 6]));
    assert_eq!(issue(5, 50), Err(4));
    assert_eq!(issue(5, 99), Ok(vec![7, 20, 22, 23, 90]));
    let has_issued = |serial| register.has_issued(&format!("urn:epc:id:usdod:2S194.{serial}"));
    assert_eq!(
        [4, 7, 8, 90, 91].map(|serial| has_issued(serial).unwrap()),
        [false, true, false, true, false]
    );
}

/// The examples of the Tag Data Standard, 6.3.
#[test]
fn a_pure_identity_gives_its_issuer_and_serial_number() {
    for (identity, expected) in [
        (
            "urn:epc:id:sgtin:0614141.112345.400",
            Some(("0614141", 400)),
        ),
        (
            "urn:epc:id:sscc:0614141.1234567890",
            Some(("0614141", 234_567_890)),
        ),
        (
            "urn:epc:id:giai:0614141.12345400",
            Some(("0614141", 12_345_400)),
        ),
        (
            "urn:epc:id:usdod:2S194.12345678901",
            Some(("2S194", 12_345_678_901)),
        ),
        ("urn:epc:id:sgtin:0614141.112345.A1", None),
        ("SW31244112V002MM2", None),
    ] {
        assert_eq!(serial_of(identity), expected);
    }
}

/// What a [`History`] says of the test's tags and TCNs, without the origins.
fn answers(history: &dyn History) -> Vec<String> {
    let mut answers = Vec::new();
    for tcn in ["X", "Y"] {
        for one in history.carriers(tcn, false).unwrap() {
            answers.push(format!("{tcn} {:?} {}", one.entry.id, one.is_certain));
            answers.push(format!("{:?}", history.since(&one.entry)));
        }
        let holders = history.holders(tcn, false).unwrap();
        answers.extend(holders.into_iter().map(|tag| tag.id));
    }
    for tag in ["T0", "T1"] {
        if let Some(tag) = history.known_tag(tag, false).unwrap() {
            answers.push(format!(
                "{:?} {} {}",
                tag.holding(),
                tag.tcn(),
                tag.last_found()
            ));
        }
    }
    answers
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn an_excerpt_answers_as_the_register_does(
        steps in prop::collection::vec((0..2, 0..3_usize, 0..Effect::VARIANTS.len() + 2), 0..12)
    ) {
        let (_folder, register) = register();
        for (tag, tcn, ending) in steps {
            let tag = format!("T{tag}");
            let tcn = ["X", "Y", ""][tcn];
            let Some(&effect) = Effect::VARIANTS.get(ending) else {
                let state = if tcn.is_empty() { TagState::Erased } else { TagState::Written };
                let found = Found { state, tcn: tcn.into(), label: String::new(), written_at: None };
                let seen = Sighting { tag, is_simulated: false, low_battery: false, found: Some(found) };
                register.note_sightings(&[seen]).unwrap();
                continue;
            };
            let action = if tcn.is_empty() { Operation::Erase } else { Operation::Write };
            let id = register.begin(&intent(&tag, action, tcn), &Contents::default(), "me").unwrap();
            match effect {
                Effect::Done => register.finish(id).unwrap(),
                _ => register.fail(id, Outcome::Failed, effect, "").unwrap(),
            }
        }
        let sender = Sender {
            id: serde_json::from_str("\"A\"").unwrap(),
            name: "A".into(),
            clock: Clock::default(),
        };
        let parcel = register.next_parcel(100).unwrap();
        let mut excerpt = Excerpt::default();
        parcel.entries.iter().for_each(|one| excerpt.add_entry(sender.shared(one)));
        parcel.looks.iter().for_each(|one| excerpt.add_look(sender.shared_look(one)));
        prop_assert_eq!(answers(&excerpt), answers(&register));
    }
}

#[test]
fn a_register_of_format_4_has_everything_to_send_but_a_reading_that_a_write_has_outdated() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("register");
    let mut database = Connection::open(&path).unwrap();
    schema::prepare(&mut database, &schema::MIGRATIONS[..4]).unwrap();
    let rows = "
        INSERT INTO entries VALUES (1, 50, '', '', '', 0, 'A', 'erase', '', '', 'verified', '', NULL, 0);
        INSERT INTO tags VALUES ('A', 0, 50, 0, 'written', 'OLD', '', NULL, 0),
                                ('B', 0, 60, 1, 'written', 'NEW', '', NULL, 1);
        INSERT INTO serials_issued VALUES ('2S194', 1, 9, 70)";
    database.execute_batch(rows).unwrap();

    let parcel = Register::open(&path).unwrap().next_parcel(9).unwrap();
    assert_eq!(parcel.entries[0].ended.as_second(), 50);
    assert_eq!([parcel.issues[0].first, parcel.issues[0].last], [1, 9]);
    let look = |look: Look| (look.at.as_second(), look.found.map(|found| found.tcn));
    let looks = Vec::from_iter(parcel.looks.into_iter().map(look));
    assert_eq!(looks, [(50, None), (60, Some("NEW".to_owned()))]);
}
