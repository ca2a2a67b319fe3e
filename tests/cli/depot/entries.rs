//! Entries reach the server exactly once, from whichever copy of a register.

use super::*;
use crate::CONSIGNMENT;

#[test]
#[ignore = "needs PostgreSQL"]
fn the_history_of_the_first_release_arrives_whole_and_once() {
    let (server, [other]) = depot();
    let released = Desk::new();
    std::fs::create_dir(released.path("home")).unwrap();
    released.put(
        "home/register.sqlite",
        include_bytes!("../../released/register-1.sqlite"),
    );
    let twin = released.copy();
    let mut own = released.found("");
    released.join(&server, "Old");
    assert!(
        twin.join(&server, "Twin")
            .err
            .contains("began as a copy of station Old's")
    );
    for entry in &mut own {
        entry["station"] = "Old".into();
    }
    assert!(own.len() > 3);
    assert_eq!(other.found("--depot"), own);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_search_of_the_depot_finds_what_each_stations_own_does() {
    let (_server, [a, b]) = depot();
    a.practise(1);
    a.put(
        "load.json",
        CONSIGNMENT.replace("Door panel", "100% d'or_x"),
    );
    a.run("label load.json").succeeded();
    for options in [
        "",
        "2540-01-269-9123",
        "panel",
        "0%",
        "%_",
        "r_x",
        "D'OR",
        "\\",
        "7",
        "QZ",
        "_x",
        "--outcome failed",
        "'||pg_sleep(9)--",
        "--action label --limit 2",
        "--outcome verified --from today",
        "--to yesterday",
    ] {
        assert_eq!(
            b.found(&format!("--depot {options}")),
            a.found(options),
            "{options}"
        );
    }
    assert_eq!(a.found("0%").len(), 3, "the pallet and its two cases");
    assert_eq!(b.found(""), [] as [Value; 0]);
    assert_eq!(
        b.run("register show 1 --station a").out,
        a.run("register show 1").out
    );
    assert_eq!(
        b.run("register search --csv --depot").out,
        a.run("register search --csv").out
    );
    assert!(b.run("register search --depot").out.starts_with("A "));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn entries_wait_through_an_outage_and_a_repeated_sync_adds_none() {
    let (mut server, [a]) = depot();
    server.freeze();
    assert!(a.practise(1).err.contains("does not answer"));
    server.kill();
    assert!(a.practise(2).err.contains("2 entries wait"));
    a.run("depot sync").failed_saying("cannot be reached");
    let status = a.depot_status();
    assert_eq!(
        (&status["connected"], &status["waiting"]),
        (&false.into(), &2.into())
    );

    // The register as it was before it heard that they had arrived.
    a.run("register backup before.sqlite").succeeded();
    server.restart();
    assert_eq!(a.sync().out, "Sent 2 entries; no entry waits.\n");
    a.practise(3);
    a.run("register restore before.sqlite --yes").succeeded();
    a.practise(4);
    a.sync();
    assert_eq!(
        summary(&a.found("--depot"), &["entry"]),
        ["4", "3", "2", "1"]
    );
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_copied_folder_does_not_pass_as_its_original() {
    let (server, [a]) = depot();
    a.practise(1);
    let mut issued = a.serials(5);
    let copy = a.copy();
    copy.run("serial next 2S194")
        .failed_saying("is a copy of station A's");
    copy.run("depot sync").failed_saying("is a copy");
    assert!(copy.practise(2).err.contains("is a copy"));
    a.practise(3);

    let joined = copy.join(&server, "B");
    assert!(!joined.err.contains("CLASH"), "{}", joined.err);
    issued.extend(copy.serials(5).into_iter().chain(a.serials(5)));
    assert_eq!(issued.len(), 15);
    let entries = summary(&a.found("--depot"), &["station", "entry"]);
    assert_eq!(entries, ["A 2", "B 2", "A 1"]);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_folder_that_was_put_back_in_its_own_place_is_noticed_by_the_server() {
    for work in [
        |desk: &Desk| _ = desk.practise(2),
        |desk: &Desk| _ = desk.serials(3),
    ] {
        let (mut server, [a]) = depot();
        a.practise(1);
        // An earlier loss does not blunt the check.
        a.run("register backup first.sqlite").succeeded();
        a.serials(1);
        a.run("register restore first.sqlite --yes").succeeded();
        a.serials(1);
        let earlier = a.copy();
        work(&a);
        for file in ["register.sqlite", "counters.json", "depot.json"] {
            let file = format!("home/{file}");
            a.put(&file, earlier.get(&file));
        }
        server.kill();
        a.serials(3);
        server.restart();
        a.run("serial next 2S194").failed_saying("put back");
        a.join(&server, "B");
        assert!(a.serials(1).first() > Some(&1000));
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_restored_server_is_brought_up_to_date_by_its_stations() {
    let (server, [a]) = depot();
    a.practise(1);
    server.back_up();
    let b = Desk::new();
    b.join(&server, "B");
    let mut issued = b.serials(1500);
    issued.extend(a.serials(10));
    a.practise(2);
    b.practise(3);
    server.restore();

    for desk in [&a, &b] {
        assert!(desk.sync().err.contains("gone back in time"));
    }
    assert_eq!(a.found("--depot").len(), 3);
    issued.extend(a.serials(2000).into_iter().chain(b.serials(2000)));
    assert_eq!(issued.len(), 5510);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_station_that_has_left_keeps_its_reserve_and_can_come_back() {
    let (mut server, [a, b]) = depot();
    let mut issued = a.serials(1);
    server.kill();
    a.practise(1);
    assert!(
        a.run("depot leave")
            .succeeded()
            .err
            .contains("The depot lacks 1 entry")
    );
    server.restart();
    assert_eq!(a.practise(2).err, Desk::new().practise(2).err);
    issued.extend(a.serials(1000).into_iter().chain(b.serials(1000)));
    assert_eq!(issued.len(), 2001);
    a.run("serial next 2S194")
        .failed_saying("no longer in its depot");
    a.run("serial range 2S194 --last 9000000").succeeded();
    a.run("serial next 2S194")
        .failed_saying("no longer in its depot");
    a.run("serial range 2S194 --first 8000000 --last 8000000")
        .succeeded();
    assert_eq!(a.serials(1), BTreeSet::from([8_000_000]));

    a.join(&server, "A");
    assert_eq!(summary(&b.found("--depot"), &["station"]), ["A", "A"]);
    assert!(b.serials(5).first() > Some(&8_000_000));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_restored_register_is_still_its_stations() {
    let mut server = empty_depot();
    let [a, b] = [Desk::new(), Desk::new()];
    a.put(
        "old.sqlite",
        include_bytes!("../../released/register-1.sqlite"),
    );
    a.run("register restore old.sqlite").succeeded();
    a.run("serial range 2S194 --last none").succeeded();
    for desk in [&a, &b] {
        desk.run(&format!("depot join {} --reserve 10", server.url("desk")))
            .succeeded();
    }
    a.run("register restore old.sqlite --yes").succeeded();
    a.sync();

    // The block of the last issue that the server knows is used up, and the next is not.
    let mut issued = a.serials(1);
    issued.extend(b.serials(11).into_iter().chain(a.serials(10)));
    server.kill();
    issued.extend(a.serials(1));
    a.run("register restore old.sqlite --yes").succeeded();
    server.restart();
    a.sync();
    issued.extend(a.serials(20));
    assert_eq!(issued.len(), 43);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn on_a_new_computer_a_backup_issues_nothing_until_it_joins_and_keeps_its_labels() {
    let (server, [a]) = depot();
    a.put("load.json", CONSIGNMENT);
    a.run("label load.json").succeeded();
    a.serials(1);
    a.run("register backup copy.sqlite").succeeded();
    let new = Desk::new();
    for file in ["copy.sqlite", "load.json"] {
        new.put(file, a.get(file));
    }
    new.run("register restore copy.sqlite").succeeded();
    new.run("serial next 2S194")
        .failed_saying("no longer in its depot");
    new.run("label load.json").succeeded();
    assert!(!new.join(&server, "New").err.contains("CLASH"));
    assert!(
        new.run("label load.json")
            .succeeded()
            .err
            .contains("reprint")
    );
    assert!(new.serials(1).first() > Some(&1000));
}
