//! What no command may destroy, repeat or pass on.

use std::fs;

use serde_json::{Value, json};

use crate::{CONSIGNMENT, Desk, example};

fn desk_with_one_write() -> Desk {
    let desk = Desk::new();
    desk.put("load.json", CONSIGNMENT);
    desk.run("tag write example.json --port simulated --tag 110400000001")
        .succeeded();
    desk
}

fn entry_count(desk: &Desk) -> usize {
    desk.run("register search --json")
        .succeeded()
        .json()
        .as_array()
        .unwrap()
        .len()
}

#[test]
fn no_output_replaces_one_of_the_stations_own_files() {
    let desk = desk_with_one_write();
    desk.put("home/settings.json", "{}");
    desk.run("register backup copy.sqlite").succeeded();
    let commands = [
        "build example.json --out",
        "export example.json --out",
        "sheet example.json --out",
        "asn load.json --out",
        "label load.json --out",
        "tag dump --port simulated --tag 110400000001 --out",
        "register backup",
    ];
    let own = [
        "register.sqlite",
        "running/../settings.json",
        "counters.json",
        "register.sqlite-journal",
        "outbox/a.json",
    ];
    let contents = || own.map(|name| fs::read(desk.path("home").join(name)).ok());
    let before = contents();
    for command in commands {
        for name in own {
            desk.run(&format!("{command} home/{name}"))
                .failed_saying("the station's own files");
        }
    }
    assert!(contents() == before);
    desk.run("export example.json --out copy.sqlite")
        .failed_saying("a register or a backup");
    desk.run("export example.json --out home/records.csv")
        .succeeded();
}

#[test]
fn a_backup_replaces_only_a_backup() {
    let (desk, other) = (desk_with_one_write(), desk_with_one_write());
    desk.run("register backup load.json")
        .failed_saying("no backup");
    assert_eq!(desk.get("load.json"), CONSIGNMENT.as_bytes());
    let theirs = other.path("home/register.sqlite");
    crate::finish(desk.command("register backup").arg(theirs))
        .failed_saying("the station's own files");
    for _ in 0..2 {
        desk.run("register backup copy").succeeded();
    }
    fs::remove_file(desk.path("home/register.sqlite")).unwrap();
    desk.run("register backup copy")
        .failed_saying("entries which the register lacks");
    crate::finish(
        Desk::new()
            .command("register backup")
            .arg(desk.path("copy")),
    )
    .failed_saying("the register lacks");
    desk.run("register restore copy --yes").succeeded();
    desk.run("register backup copy").succeeded();
}

#[cfg(unix)]
#[test]
fn links_lead_to_no_own_file_and_a_backup_is_as_private_as_the_register() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = desk_with_one_write();
    symlink(desk.path("home"), desk.path("folder")).unwrap();
    symlink(desk.path("home/counters.json"), desk.path("file")).unwrap();
    for name in ["folder/settings.json", "file"] {
        desk.run(&format!("export example.json --out {name}"))
            .failed_saying("the station's own files");
    }
    desk.run("register backup old").succeeded();
    fs::set_permissions(
        desk.path("home/register.sqlite"),
        fs::Permissions::from_mode(0o600),
    )
    .unwrap();
    desk.run("register restore old --yes").succeeded();
    for name in ["old", "new"] {
        desk.run(&format!("register backup {name}")).succeeded();
        assert_eq!(
            fs::metadata(desk.path(name)).unwrap().permissions().mode() & 0o777,
            0o600
        );
    }
}

#[test]
fn a_register_that_is_emptied_deleted_or_put_back_repeats_no_number_and_says_so_once() {
    let mishaps: [fn(&Desk); 3] = [
        |desk| desk.put("home/register.sqlite", ""),
        |desk| fs::remove_file(desk.path("home/register.sqlite")).unwrap(),
        |desk| desk.put("home/register.sqlite", desk.get("copy")),
    ];
    for mishap in mishaps {
        let desk = desk_with_one_write();
        desk.run("serial next 2S194").succeeded();
        desk.run("register backup copy").succeeded();
        desk.run("serial range 2S194 --first 100 --last 199")
            .succeeded();
        desk.run("serial next 2S194 --count 5").succeeded();
        mishap(&desk);
        let run = desk.run("serial next 2S194").succeeded();
        assert!(
            run.out == "105\n" && run.err.contains("warning: The register has"),
            "{} {}",
            run.out,
            run.err
        );
        let run = desk.run("serial range 2S194");
        assert_eq!((&*run.out, &*run.err), ("2S194: next 106, last 199\n", ""));
        assert_eq!(
            desk.run("serial range 2S194 --first 1 --last 50").out,
            "2S194: next 2, last 50\n"
        );
    }
}

#[test]
fn lost_entries_are_noticed_and_their_numbers_are_not_used_again() {
    let desk = desk_with_one_write();
    desk.run("register backup copy").succeeded();
    let write = || {
        desk.run("tag write example.json --port simulated --tag 110400000001")
            .succeeded()
    };
    write();
    desk.put("home/register.sqlite", desk.get("copy"));
    assert!(
        write()
            .err
            .contains("it had reached entry 2, and now ends at 1")
    );
    assert_eq!(desk.run("register search --json").json()[0]["entry"], 3);
}

#[test]
fn lost_or_damaged_counters_are_made_again_from_the_register() {
    let desk = Desk::new();
    desk.run("serial next 2S194 --count 7").succeeded();
    fs::remove_file(desk.path("home/counters.json")).unwrap();
    assert_eq!(desk.run("serial next 2S194").out, "8\n");
    desk.put("home/counters.json", "{\"version\": 1, \"last_en");
    assert!(
        desk.run("register search")
            .succeeded()
            .err
            .contains("was damaged")
    );
    fs::remove_file(desk.path("home/register.sqlite")).unwrap();
    assert_eq!(desk.run("serial next 2S194").out, "9\n");
    desk.put("home/counters.json", "{\"version\": 2}");
    desk.run("serial next 2S194")
        .failed_saying("newer Tagwright");
}

#[test]
fn an_end_of_a_range_that_is_not_given_stays() {
    let desk = Desk::new();
    let range = |words: &str| desk.run(&format!("serial range 2S194 {words}"));
    range("--first 1 --last 20").succeeded();
    assert_eq!(range("--first 9").out, "2S194: next 9, last 20\n");
    range("--first 21").failed_saying("ends at 20");
    assert_eq!(range("--last 30").out, "2S194: next 9, last 30\n");
    assert_eq!(range("--last none").out, "2S194: next 9, no end\n");
}

/// Leaves the register as a crash in the middle of a large change does.
fn crash(desk: &Desk) {
    let database = rusqlite::Connection::open(desk.path("home/register.sqlite")).unwrap();
    database
        .execute_batch(
            "PRAGMA cache_size = 1; BEGIN; UPDATE contents SET shipment = hex(zeroblob(99999))",
        )
        .unwrap();
    let files =
        ["home/register.sqlite", "home/register.sqlite-journal"].map(|name| (name, desk.get(name)));
    drop(database);
    for (name, bytes) in files {
        desk.put(name, bytes);
    }
}

#[test]
fn a_backup_is_restored_whatever_state_the_register_is_in() {
    let mishaps: [fn(&Desk); 4] = [
        |_| {},
        crash,
        |desk| {
            crash(desk);
            fs::remove_file(desk.path("home/register.sqlite")).unwrap();
        },
        |desk| desk.put("home/register.sqlite", "no database at all"),
    ];
    for mishap in mishaps {
        let desk = desk_with_one_write();
        desk.run("register backup copy").succeeded();
        let (backup, found) = (desk.get("copy"), desk.run("register search --json").out);
        desk.run("tag write example.json --port simulated --tag 110400000003")
            .succeeded();
        desk.run("serial next 2S194").succeeded();
        mishap(&desk);
        let had_register = desk.path("home/register.sqlite").exists();

        let restore = desk.run("register restore copy --yes").succeeded();
        assert!(
            restore
                .err
                .contains("entries after 1, up to 2, are not in the backup"),
            "{}",
            restore.err
        );
        let summary = restore.out;
        let search = desk.run("register search --json");
        assert_eq!((search.out, search.err), (found, String::new()));
        assert!(desk.run("serial next 2S194").out == "2\n" && desk.get("copy") == backup);
        let kept = summary
            .split_once("kept as ")
            .map(|(_, path)| path.trim_end().trim_end_matches('.'));
        assert_eq!(
            kept.is_some_and(|path| fs::metadata(path).is_ok()),
            had_register,
            "{summary}"
        );
    }
}

#[test]
fn a_restore_asks_first_and_takes_only_a_sound_backup() {
    let desk = desk_with_one_write();
    desk.run("register backup copy").succeeded();
    desk.run("tag write example.json --port simulated --tag 110400000003")
        .succeeded();
    let sound = desk.get("copy");
    desk.put("cut", &sound[..sound.len() / 2]);
    desk.put("empty", "");
    let refusals = [
        ("copy", "Add --yes"),
        ("cut --yes", "damaged"),
        ("empty --yes", "no backup"),
        ("load.json --yes", "no backup"),
        ("nothing --yes", "no such file"),
        ("home/register.sqlite --yes", "the register itself"),
    ];
    for (words, reason) in refusals {
        desk.run(&format!("register restore {words}"))
            .failed_saying(reason);
    }
    assert_eq!((entry_count(&desk), desk.leftovers()), (2, vec![]));
}

#[test]
fn the_released_register_opens_whole_and_can_be_restored() {
    let released = include_bytes!("../released/register-1.sqlite");
    let expected: Vec<Value> =
        serde_json::from_str(include_str!("../released/register-1.json")).unwrap();
    for is_restored in [false, true] {
        let desk = Desk::new();
        fs::create_dir(desk.path("home")).unwrap();
        desk.put(
            if is_restored {
                "copy"
            } else {
                "home/register.sqlite"
            },
            released,
        );
        if is_restored {
            assert!(
                desk.run("register restore copy")
                    .succeeded()
                    .err
                    .contains("after the backup are not known")
            );
        }
        let run = desk.run("register search --json");
        let mut found: Vec<Value> = serde_json::from_value(run.json()).unwrap();
        let outdated = found.iter().filter(|entry| entry["since"] == "rewritten");
        assert!(outdated.map(|entry| &entry["entry"]).eq([2, 1].iter()));
        let tags = desk.run("register tags --json").json();
        assert_eq!(
            [&tags[0]["tcn"], &tags[1]["tcn"]],
            ["AB23456$00A0010XX", "SW31246358V009MM2"]
        );
        assert_eq!(
            (&tags[0]["low_battery"], &tags[2]),
            (&Value::Null, &Value::Null)
        );
        for entry in &mut found {
            for newer_key in ["since", "low_battery", "pack", "animal"] {
                entry.as_object_mut().unwrap().remove(newer_key).unwrap();
            }
            assert_eq!(
                entry.as_object_mut().unwrap().remove("effect"),
                Some(json!("done"))
            );
        }
        assert_eq!((found, run.err), (expected.clone(), String::new()));
        fs::remove_file(desk.path("home/register.sqlite")).unwrap();
        assert_eq!(
            desk.run("serial range 2S194").out,
            "2S194: next 1005, last 1999\n"
        );
    }
}

#[test]
fn programs_that_number_one_file_at_once_number_it_once() {
    let desk = Desk::new();
    let mut consignment: Value = serde_json::from_str(CONSIGNMENT).unwrap();
    consignment["packs"] = json!(vec![json!({ "level": "case" }); 2000]);
    desk.put("load.json", consignment.to_string());
    let mut reports = std::thread::scope(|scope| {
        let runs = [(); 3]
            .map(|()| scope.spawn(|| desk.run("consignment number load.json").succeeded().out));
        runs.map(|run| run.join().unwrap())
    });
    reports.sort();
    assert_eq!(
        reports,
        [
            "Numbered 0 packs.\n",
            "Numbered 0 packs.\n",
            "Numbered 2,000 packs.\n"
        ]
    );
    assert_eq!(
        (desk.run("serial next 2S194").out.as_str(), desk.leftovers()),
        ("2001\n", vec![])
    );
}

#[test]
fn a_consignment_without_packs_has_no_right_load() {
    let desk = Desk::new();
    desk.put(
        "empty.json",
        r#"{"version": 1, "contract": "A1", "packs": []}"#,
    );
    desk.run("consignment verify empty.json --port simulated")
        .failed_saying("no packs");
}

#[test]
fn no_control_character_from_a_file_is_printed_raw() {
    let (desk, mut shipment) = (Desk::new(), example());
    let nasty = "A\u{1b}]0;x\u{7}\u{9b}2J\u{7f}\rB";
    shipment["records"][0]["nomenclature"] = nasty.into();
    desk.put("nasty.json", shipment.to_string());
    desk.put("list.csv", "Name,Qty\nRope,2\n");
    desk.put("key.json", json!({ "version": 1, nasty: 1 }).to_string());
    let commands = [
        "export nasty.json",
        "import list.csv --into nasty.json",
        "check nasty.json --json",
        "check key.json",
    ];
    for command in commands.into_iter().chain(["show \u{1b}[2J.tag"]) {
        let run = desk.run(command);
        let printed = (run.out + &run.err).replace("\r\n", "\n");
        assert!(
            !printed.contains(|character: char| character.is_control() && character != '\n'),
            "{printed:?}"
        );
    }
    assert_eq!(
        desk.run(commands[1]).json()["records"][0]["nomenclature"],
        nasty
    );
    assert!(desk.run(commands[0]).err.contains("use --out"));
    desk.run("export nasty.json --out exact.csv").succeeded();
    assert!(
        String::from_utf8(desk.get("exact.csv"))
            .unwrap()
            .contains(nasty)
    );
}
