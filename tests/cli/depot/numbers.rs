//! No serial number and no identifier is used at two stations.

use super::*;
use crate::{CONSIGNMENT, Simulator};

const FIRST_CASE: &str = "2F12032533139342DFDC1C36";

/// `reader` is a simulator's.
fn encode(desk: &Desk, serial: u64, reader: &Simulator) -> Run {
    let uri = format!("urn:epc:tag:usdod-96:1.2S194.{serial}");
    desk.run(&format!(
        "uhf write {uri} --yes --reader m100 --port {}",
        reader.port
    ))
}

fn reader(desk: &Desk) -> Simulator {
    Simulator::start_with(desk, "--reader m100")
}

#[test]
#[ignore = "needs PostgreSQL"]
fn joining_reports_what_was_issued_twice_and_goes_on_above_it() {
    let server = empty_depot();
    let [a, b] = [Desk::new(), Desk::new()];
    a.serials(660);
    b.serials(1940);
    assert!(!a.join(&server, "A").err.contains("CLASH"));
    let words = "Stations B and A have both issued 2S194's serial numbers 1 to 660 (660).";
    assert!(b.join(&server, "B").err.contains(words));
    let [of_a, of_b] = [&a, &b].map(|desk| desk.serials(1200));
    assert!(of_a.is_disjoint(&of_b) && of_a.first().min(of_b.first()) > Some(&1940));
    assert!(a.sync().err.contains(words));
    assert_eq!(a.sync().err, "");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn in_an_outage_the_reserve_is_issued_and_then_no_more() {
    let (mut server, [a, b]) = depot();
    let mut issued = a.serials(7);
    b.sync();
    let small = Desk::new();
    let join = format!("depot join {} --reserve 10", server.url("desk"));
    small.run(&join).succeeded();
    server.kill();
    for (desk, count) in [(&a, 1000), (&b, 1000), (&small, 10)] {
        let too_many = desk.run(&format!("serial next 2S194 --count {}", count + 1));
        assert_eq!(too_many.out, "");
        too_many.failed_saying("reserve for 2S194 has");
        issued.extend(desk.serials(count));
        desk.run("serial next 2S194")
            .failed_saying("cannot be reached");
    }
    // Not even the loss of the register brings a number back.
    std::fs::remove_file(a.path("home/register.sqlite")).unwrap();
    a.run("serial next 2S194")
        .failed_saying("has 0 serial numbers left");
    server.restart();
    issued.extend(a.serials(1));
    assert_eq!(issued.len(), 2018);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_owner_sets_a_range_that_every_station_keeps_to() {
    let (server, [a, b]) = depot();
    a.serials(1);
    let range = "depot range 2S194 --first 5001 --last 5100";
    a.run(range).failed_saying("does not allow");
    a.run("serial range 2S194 --first 5")
        .failed_saying("does not allow");
    let as_owner = format!("{range} --url {}", server.url("depot_owner"));
    assert_eq!(a.run(&as_owner).out, "2S194: first 5001, last 5100\n");
    let mut issued = a.serials(30);
    issued.extend(b.serials(30));
    a.run("serial next 2S194 --count 41")
        .failed_saying("where the depot's range ends");
    for desk in [&a, &b] {
        while let Ok(number) = desk.run("serial next 2S194").out.trim().parse() {
            assert!(issued.insert(number));
        }
    }
    assert_eq!(issued, BTreeSet::from_iter(5001..=5100));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn without_a_range_of_its_own_the_depot_keeps_to_its_stations_highest() {
    let (server, [a]) = depot();
    for (name, range) in [
        ("B", "--first 7000 --last 7999"),
        ("C", "--first 100 --last 199"),
    ] {
        let desk = Desk::new();
        desk.run(&format!("serial range 2S194 {range}")).succeeded();
        desk.join(&server, name);
    }
    assert!(
        a.serials(20)
            .iter()
            .all(|number| (7000..8000).contains(number))
    );

    // A series that has been issued without a range stays so.
    a.run("serial next 1ABC5 --count 3000").succeeded();
    let desk = Desk::new();
    desk.run("serial range 1ABC5 --first 100 --last 199")
        .succeeded();
    desk.join(&server, "D");
    assert_eq!(a.run("serial next 1ABC5").out, "3001\n");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn an_identifier_goes_on_the_tags_of_one_station_and_the_series_skips_it() {
    let (_server, [a, b]) = depot();
    let readers = [reader(&a), reader(&b)];
    assert_eq!(a.serials(1), BTreeSet::from([1]));
    assert_eq!(encode(&b, 1, &readers[1]).succeeded().err, "");
    encode(&a, 1, &readers[0]).failed_saying("is taken by station B");
    assert_eq!(a.found(""), [] as [Value; 0]);

    let in_reserve = encode(&b, 3, &readers[1]).succeeded();
    assert!(in_reserve.err.contains("in the reserve of station A"));
    assert_eq!(a.serials(2), BTreeSet::from([2, 4]));
    encode(&b, 2500, &readers[1]).succeeded();
    assert!(!a.serials(3000).contains(&2500));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn packs_are_labelled_at_one_station_and_notified_at_any() {
    let (_server, [a, b]) = depot();
    for desk in [&a, &b] {
        desk.put("load.json", CONSIGNMENT);
        desk.put("again.json", CONSIGNMENT.replace("EXA0001", "EXA0002"));
    }
    a.run("label load.json").succeeded();
    let states = b.run("consignment status load.json --json").json();
    assert_eq!(
        summary(states.as_array().unwrap(), &["state"]),
        ["printed"; 4]
    );
    b.run("label load.json")
        .failed_saying("taken by station A, for a label");
    for line in [
        "label again.json",
        "asn again.json",
        "consignment check again.json",
    ] {
        b.run(line)
            .failed_saying("shipment EXA0001 of contract SPE7M126C0001 at station A");
    }
    let write = format!("uhf write {FIRST_CASE} --yes --port simulated");
    b.run(&write).failed_saying("taken by station A");

    let control_number = |desk: &Desk| {
        let notice = desk.run("asn load.json").succeeded().out;
        notice.split('*').nth(13).unwrap().to_owned()
    };
    assert!(control_number(&a) < control_number(&b));
    b.run("label load.json --spoiled 2 --yes").succeeded();
    a.run("label load.json --pack 2")
        .failed_saying("void: its label was spoiled");
    assert_eq!(a.depot_status()["clashes"], serde_json::json!([]));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn labels_that_were_not_made_leave_their_numbers_free() {
    let (_server, [a, b]) = depot();
    for desk in [&a, &b] {
        desk.put("load.json", CONSIGNMENT);
    }
    assert_eq!(
        a.run("label load.json --printer /no/such/printer").status,
        1
    );
    b.run("label load.json").succeeded();
}

#[test]
#[ignore = "needs PostgreSQL"]
fn of_six_stations_that_race_for_the_same_packs_one_wins() {
    let (_server, desks) = depot::<6>();
    let label = |desk: &Desk| {
        desk.put("load.json", CONSIGNMENT);
        desk.run("label load.json").status
    };
    let mut statuses = std::thread::scope(|scope| {
        let runs = desks.each_ref().map(|desk| scope.spawn(|| label(desk)));
        runs.map(|run| run.join().unwrap())
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [0, 1, 1, 1, 1, 1]);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn in_an_outage_a_typed_identifier_is_warned_of_and_its_clash_reported_to_both() {
    let (mut server, [a, b]) = depot();
    let readers = [reader(&a), reader(&b)];
    encode(&a, 777_777, &readers[0]).succeeded();
    let own = *b.serials(1).first().unwrap();
    server.kill();
    let warning = "could not be claimed";
    assert!(
        !encode(&b, own, &readers[1])
            .succeeded()
            .err
            .contains(warning)
    );
    assert!(
        encode(&b, 777_777, &readers[1])
            .succeeded()
            .err
            .contains(warning)
    );
    b.put("load.json", CONSIGNMENT);
    assert!(b.run("label load.json").succeeded().err.contains(warning));

    server.restart();
    let clash = "CLASH: urn:epc:id:usdod:2S194.777777";
    assert!(b.practise(1).err.contains(clash));
    b.run("depot sync").failed_saying(clash);
    assert_eq!(b.sync().err, "");
    assert!(a.sync().err.contains(clash));
    assert_eq!(a.depot_status()["clashes"].as_array().unwrap().len(), 1);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn what_a_restored_register_has_lost_the_depot_still_refuses() {
    let (_server, [a]) = depot();
    a.put("load.json", CONSIGNMENT);
    a.put("again.json", CONSIGNMENT.replace("EXA0001", "EXA0002"));
    a.run("register backup empty.sqlite").succeeded();
    a.run("label load.json").succeeded();
    encode(&a, 777, &reader(&a)).succeeded();
    a.run("register restore empty.sqlite --yes").succeeded();
    a.run("label again.json")
        .failed_saying("on record for shipment EXA0001");
    encode(&a, 777, &reader(&a)).failed_saying("taken by station A");
    assert!(a.run("label load.json").succeeded().err.contains("reprint"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_later_voiding_is_no_clash_and_a_station_that_leaves_hears_of_a_real_one() {
    let (mut server, [a, b, c]) = depot();
    for desk in [&a, &b, &c] {
        desk.put("load.json", CONSIGNMENT);
    }
    server.back_up();
    a.run("label load.json").succeeded();
    b.run("label load.json --spoiled 2 --yes").succeeded();
    server.restore();
    b.sync();
    assert!(!a.sync().err.contains("CLASH"));

    server.kill();
    c.run("label load.json").succeeded();
    server.restart();
    assert_eq!(
        c.run("depot leave")
            .succeeded()
            .err
            .matches("CLASH")
            .count(),
        4
    );
}
