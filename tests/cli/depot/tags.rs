//! Active tags and work lists across stations.

use serde_json::json;

use super::*;
use crate::Simulator;
use crate::work_lists::desk_with_list;

const TAG: &str = "110400000001";

fn tags(desk: &Desk) -> Vec<String> {
    let tags = desk.run("register tags --depot --json").succeeded().json();
    summary(tags.as_array().unwrap(), &["id", "state", "tcn", "station"])
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_tag_that_was_written_at_one_desk_is_known_at_the_next() {
    let (_server, [a, b]) = depot();
    let reader = Simulator::start(&a, 2);
    let first = format!("--port {} --tag {TAG}", reader.port);
    let second = format!("--port {} --tag 110400000002", reader.port);
    a.write(1, &first).succeeded();
    let read = b.run(&format!("tag read {first}")).succeeded();
    assert!(
        read.err.contains("Unchanged since station A's write"),
        "{}",
        read.err
    );
    let warned = b.write(1, &second).succeeded().err;
    assert!(warned.contains("already carries the TCN") && warned.contains("at station A"));

    b.run(&format!("tag erase --yes {first}")).succeeded();
    let held = format!("110400000002 written {} B", tcn(1));
    assert_eq!(tags(&a), [format!("{TAG} erased null B"), held]);
    let history = a.found(&format!("--depot {TAG}"));
    assert_eq!(
        summary(&history, &["station", "action", "since"]),
        ["B erase null", "A write erased"]
    );

    // What one station finds on a tag that has come back from elsewhere, the other knows.
    Desk::new().write(9, &second).succeeded();
    a.run(&format!("tag read {second}")).succeeded();
    assert_eq!(tags(&b)[1], format!("110400000002 written {} B", tcn(9)));
    assert!(
        !b.write(1, &first)
            .succeeded()
            .err
            .contains("carries the TCN")
    );
}

/// Has the station's clock have been so many days ahead for all that it has recorded, and
/// perhaps the computer have been restarted since.
fn shift_clock(desk: &Desk, days: i64, is_restarted: bool) {
    let register = rusqlite::Connection::open(desk.path("home/register.sqlite")).unwrap();
    let seconds = days * 86_400;
    let sql = format!(
        "UPDATE entries SET at = at + {seconds}, ended = ended + {seconds} * 1000000;
         UPDATE tags SET seen = seen + {seconds} * 1000000, read = read + {seconds} * 1000000"
    );
    register.execute_batch(&sql).unwrap();
    if is_restarted {
        let sql = "UPDATE entries SET boot = 0; UPDATE tags SET boot = 0";
        register.execute_batch(sql).unwrap();
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_tags_history_is_in_order_whatever_the_clocks_say_and_whoever_syncs_first() {
    // After a restart, only what each write found on the tag is left to go by.
    let restarted = [[0, 1, 2], [2, 1, 0], [1, 2, 0]].map(|order| (order, true));
    let running = cfg!(target_os = "linux").then_some(([2, 0, 1], false));
    for (order, is_restarted) in restarted.into_iter().chain(running) {
        let (mut server, desks) = depot::<3>();
        let reader = Simulator::start(&desks[0], 1);
        let port = format!("--port {}", reader.port);
        server.kill();
        for (desk, (number, days)) in desks.iter().zip([(1, 400), (2, 0), (3, -400)]) {
            desk.write(number, &port).succeeded();
            desk.run(&format!("tag read {port}")).succeeded();
            shift_clock(desk, days, is_restarted);
        }
        server.restart();
        for index in order {
            desks[index].sync();
        }
        let history = summary(
            &desks[0].found(&format!("--depot {TAG}")),
            &["station", "since"],
        );
        assert_eq!(
            history,
            ["C null", "B rewritten", "A rewritten"],
            "{order:?}"
        );
        assert_eq!(
            tags(&desks[1]),
            [format!("{TAG} written {} C", tcn(3))],
            "{order:?}"
        );
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn two_desks_share_one_work_list_and_no_row_is_written_twice() {
    let server = empty_depot();
    let desks = [desk_with_list(12, 12), desk_with_list(12, 12)];
    desks[0].join(&server, "A");
    desks[1].join(&server, "B");
    // Each reader has its own blank tags with these IDs. They are slow enough that both desks have
    // begun before either could find a written one blank.
    let readers = desks
        .each_ref()
        .map(|desk| Simulator::start_with(desk, "--tags 12 --baud 38400"));
    std::thread::scope(|scope| {
        for (desk, reader) in desks.iter().zip(&readers) {
            let line = format!("worklist write list.json --port {}", reader.port);
            scope.spawn(move || desk.run(&line));
        }
    });
    let entries = desks[0].found("--depot");
    let written = BTreeSet::from_iter(summary(&entries, &["identifier"]));
    let all = summary(&entries, &["station", "entry", "identifier", "outcome"]);
    assert_eq!((entries.len(), written.len()), (12, 12), "{all:#?}");
    let [of_a, of_b] = desks
        .each_ref()
        .map(|desk| desk.run("worklist status list.json --json").json());
    assert_eq!(of_a, of_b);
    let states = BTreeSet::from_iter(summary(of_a.as_array().unwrap(), &["state", "station"]));
    assert_eq!(json!(states), json!(["written A", "written B"]));
}
