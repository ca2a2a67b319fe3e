//! What only a station's insides can bring about. The command line's tests have the rest.

use tempfile::TempDir;

use super::*;
use crate::depot::Address;
use crate::examples::Example;
use crate::register::{Contents, Effect, EntryFilter, Intent, Operation, Outcome};
use crate::station::active::Consent;
use crate::station::active::work_list::{RowOrder, RowOutcome, write_row};
use crate::station::connection::{ActiveSetup, Connector, Endpoint};
use crate::station::journal::Journal;
use crate::testing::postgres::{PASSWORD, Postgres};
use crate::work_list::WorkRow;

fn join(server: &Postgres, user: &str, name: &str) -> (TempDir, Journal) {
    let (folder, journal) = Journal::scratch();
    let order = JoinOrder {
        address: Address::parse(&server.url(user)).unwrap().0,
        password: Some(PASSWORD.to_owned().into()),
        name: Some(name.to_owned()),
        reserve_size: None,
        sets_up: true,
    };
    order.join(&journal, &|| false).unwrap();
    (folder, journal)
}

fn two_stations() -> (Postgres, [(TempDir, Journal); 2]) {
    let server = Postgres::start();
    join(&server, "depot_owner", "Office");
    server.grant_station_role();
    let stations = ["A", "B"].map(|name| join(&server, "desk", name));
    (server, stations)
}

fn sync(journal: &Journal) {
    journal.as_member().unwrap().sync(&|| false).unwrap();
}

fn label(journal: &Journal) -> [Intent; 1] {
    [Intent {
        identifier: "urn:epc:id:usdod:2S194.7".to_owned(),
        ..journal.paper_intent("printer", Operation::Label)
    }]
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_claim_holds_until_its_entry_has_come_and_then_follows_that() {
    let (_server, [(_a, a), (_b, b)]) = two_stations();
    let is_free_for_b = || b.claim(&label(&b)).unwrap().is_ok();
    let fail = |entries: &[_]| {
        a.register
            .fail_papers(entries, Outcome::Failed, "Jammed.")
            .unwrap()
    };
    // An earlier try's entry, which arrives late, does not end the second claim.
    fail(&a.register.record_papers(&label(&a)).unwrap().unwrap());
    assert_eq!(a.claim(&label(&a)).unwrap(), Ok(None));
    sync(&a);
    assert!(!is_free_for_b());

    let entries = a.register.record_papers(&label(&a)).unwrap().unwrap();
    sync(&a);
    assert!(!is_free_for_b());
    fail(&entries);
    sync(&a);
    assert!(is_free_for_b());
    let found = b.search(Reach::Depot, &"".into(), None, 9).unwrap();
    assert!(found.len() == 2 && found.iter().all(|one| one.entry.detail == "Jammed."));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn odd_text_holds_up_no_entry_and_pages_join_up() {
    let (_server, [(_a, a), (_b, b)]) = two_stations();
    let odd = "\0 ' \" \\u0000 $1 😀 İ";
    let intent = Intent {
        label: odd.to_owned(),
        ..a.paper_intent(odd, Operation::Clear)
    };
    let id = a
        .register
        .begin(&intent, &Contents::default(), "me")
        .unwrap();
    a.register
        .fail(id, Outcome::Failed, Effect::Unchanged, odd)
        .unwrap();
    a.register
        .record_papers(&vec![label(&a)[0].clone(); 2100])
        .unwrap()
        .unwrap();
    sync(&a);

    let found = b.search(Reach::Depot, &odd.into(), None, 9).unwrap();
    assert_eq!(found[0].entry.detail, odd.replace('\0', "␀"));
    let failed = EntryFilter {
        outcome: Some(Outcome::Failed),
        ..EntryFilter::default()
    };
    assert_eq!(b.search(Reach::Depot, &failed, None, 9).unwrap(), found);
    let everything = "".into();
    let pages = b.search_in_pages(Reach::Depot, &everything, None);
    let numbers = pages.flat_map(Result::unwrap).map(|one| one.entry.id.0);
    assert!(numbers.eq((1..=2101).rev()));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_row_or_a_tag_that_another_station_is_writing_is_passed_over() {
    let (_server, [(_a, a), (_b, b)]) = two_stations();
    let setup = ActiveSetup::at(Endpoint::Simulated);
    let mut connection = Connector::instant().connect(&setup, None).unwrap();
    // The built-in reader's tags take no lock.
    connection.port = Endpoint::Serial("COM3".to_owned());
    let order = RowOrder {
        row: WorkRow::new(Example::UnitMovement.shipment(), String::new()).into(),
        tag: connection.reader.tags(None).unwrap()[0],
        consent: Consent::Nothing,
    };
    let mut write = || write_row(&b, &mut connection, &order, &mut ());

    let turn = a.take_turn(order.row.shipment().tcn(), None);
    assert!(matches!(write(), Ok(RowOutcome::BusyElsewhere)));
    drop(turn);
    let turn = a.take_turn("ANOTHER", Some(&order.tag.id.to_string()));
    assert!(write().is_err_and(|error| !error.ends_run()));
    drop(turn);
    assert!(matches!(write(), Ok(RowOutcome::Written(..))));
    let on_record = a.on_record(&order.row, false).unwrap();
    assert!(on_record.write.is_some() && on_record.station.unwrap() == "B");
}
