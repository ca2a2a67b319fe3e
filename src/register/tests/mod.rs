//! The register on real files: its formats, damage, searches and serial numbers.

mod sending;

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::examples::Example;
use crate::jdtav::{Fit, Place, RecordField, Shipment, SummaryField, TagModel, Truncation};

fn register() -> (TempDir, Register) {
    let folder = tempfile::tempdir().unwrap();
    let register = Register::open(&folder.path().join("register"))
        .unwrap()
        .without_flushing();
    (folder, register)
}

fn intent(tag: &str, action: Operation, identifier: &str) -> Intent {
    let operator = Operator::default();
    let reader = "COM3".to_owned();
    Intent {
        operator,
        reader,
        is_simulated: false,
        tag: tag.into(),
        action,
        identifier: identifier.into(),
        label: String::new(),
        pack: None,
    }
}

fn contents(shipment: &Shipment, model: TagModel) -> Contents {
    let fit = Fit::new(shipment, model.into(), Truncation::Preferred);
    Contents {
        shipment: Some(shipment.clone()),
        fit,
        capacity: model.into(),
        ..Contents::default()
    }
}

fn write(register: &Register, tag: &str, shipment: &Shipment) -> EntryId {
    let id = register
        .begin(
            &intent(tag, Operation::Write, shipment.tcn()),
            &contents(shipment, TagModel::St614),
            "me",
        )
        .unwrap();
    register.finish(id).unwrap();
    id
}

#[test]
fn a_write_is_kept_whole_and_found_by_any_of_its_text() {
    let (_folder, register) = register();
    let mut shipment = Example::Sustainment.shipment();
    shipment.records.insert(
        2,
        shipment.records[0]
            .clone()
            .with(RecordField::Nomenclature, "5\" \"OR\" %"),
    );
    let first = write(&register, "110400000001", &shipment);
    let second = write(&register, "110400000002", &Example::UnitMovement.shipment());

    let kept = register.contents(first).unwrap();
    assert_eq!(kept, contents(&shipment, TagModel::St614));
    assert_eq!(
        (kept.fit.records.dropped, kept.fit.tcmd.dropped.len()),
        (vec![2], 6)
    );

    let found = |text| {
        register
            .search(text, None)
            .unwrap()
            .iter()
            .map(|entry| entry.id)
            .collect::<Vec<_>>()
    };
    for text in [
        "sw31244112",
        "BHCU 475005-4",
        "2540-01-269-9123",
        "door, p",
        "5\" \"OR",
        "%",
        " %",
        "VN00475005",
    ] {
        assert_eq!(found(text), [first], "{text}");
    }
    for text in ["", "1104000", "1", "04"] {
        assert_eq!(found(text), [second, first], "{text}");
    }
    for text in [
        "DOOR OR CAN",
        "D__R",
        "'; DROP TABLE entries; --",
        "~",
        "é\0",
        "NEAR(a b)",
    ] {
        assert_eq!(found(text), [], "{text}");
    }
}

/// For each tag that may carry `identifier`, whether it certainly does.
fn carriers(register: &Register, identifier: &str) -> Vec<bool> {
    register
        .carriers(identifier, false)
        .unwrap()
        .iter()
        .map(|carrier| carrier.is_certain)
        .collect()
}

#[test]
fn what_a_failure_has_left_decides_what_a_tag_carries() {
    let old = Example::Sustainment.shipment();
    let new = Example::UnitMovement.shipment();
    let cases: [(Effect, &[bool], &[bool]); 5] = [
        (Effect::Unchanged, &[true], &[]),
        (Effect::UnchangedOrErased, &[false], &[]),
        (Effect::Erased, &[], &[]),
        (Effect::ErasedOrDone, &[], &[false]),
        (Effect::Unknown, &[false], &[false]),
    ];
    for (effect, has_old, has_new) in cases {
        let (_folder, register) = register();
        write(&register, "A", &old);
        let id = register
            .begin(
                &intent("A", Operation::Write, new.tcn()),
                &Contents::default(),
                "me",
            )
            .unwrap();
        assert_eq!(carriers(&register, old.tcn()), [false], "while under way");
        register.fail(id, Outcome::Failed, effect, "").unwrap();
        assert_eq!(
            (
                &*carriers(&register, old.tcn()),
                &*carriers(&register, new.tcn())
            ),
            (has_old, has_new),
            "{effect:?}"
        );
        assert!(register.carriers(old.tcn(), true).unwrap().is_empty());

        register
            .finish(
                register
                    .begin(
                        &intent("A", Operation::Erase, ""),
                        &Contents::default(),
                        "me",
                    )
                    .unwrap(),
            )
            .unwrap();
        assert!(
            carriers(&register, old.tcn()).is_empty() && carriers(&register, new.tcn()).is_empty()
        );
    }
}

#[test]
fn a_failure_in_format_1_keeps_what_its_words_said() {
    // As release 0.1.0 worded them.
    let failures = [
        (
            "write",
            "failed",
            "Cancelled. The tag was not changed.",
            Effect::Unchanged,
        ),
        (
            "write",
            "failed",
            "Cancelled. The tag is either as it was or erased. Do not ship it; try again.",
            Effect::UnchangedOrErased,
        ),
        (
            "wipe",
            "failed",
            "Cancelled. The tag now holds no shipment. Do not ship it; try again.",
            Effect::Erased,
        ),
        (
            "write",
            "failed",
            "The tag holds either the whole new shipment or none. Write it again to be sure.",
            Effect::ErasedOrDone,
        ),
        (
            "write",
            "interrupted",
            "The program ended before the tag was verified.",
            Effect::Unknown,
        ),
        (
            "encode",
            "failed",
            "Cancelled. No tag was changed.",
            Effect::Unchanged,
        ),
        (
            "encode",
            "doubtful",
            "The tag may have changed: write it again, or destroy it.",
            Effect::Unknown,
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    let mut database = Connection::open(folder.path().join("register")).unwrap();
    schema::prepare(&mut database, &schema::MIGRATIONS[..1]).unwrap();
    for (action, outcome, detail, _) in failures {
        let sql =
            "INSERT INTO entries VALUES (NULL, 0, '', '', '', 0, 'A', ?, '', '', ?, ?, NULL, 0)";
        database.execute(sql, [action, outcome, detail]).unwrap();
    }
    let entries = Register::open(&folder.path().join("register"))
        .unwrap()
        .search("", None)
        .unwrap();
    assert_eq!(
        Vec::from_iter(entries.iter().rev().map(|entry| entry.effect)),
        failures.map(|(.., effect)| effect)
    );
}

#[test]
fn pages_of_a_search_join_up() {
    let (_folder, register) = register();
    for number in 0..2000 {
        register
            .begin(
                &intent(&format!("TAG{}", number % 2), Operation::Erase, ""),
                &Contents::default(),
                "me",
            )
            .unwrap();
    }
    for (text, count) in [("", 2000), ("TAG", 2000), ("TAG1", 1000), ("nothing", 0)] {
        let mut pages: Vec<Entry> = Vec::new();
        for _ in 0..4 {
            pages.extend(
                register
                    .search_after(&text.into(), pages.last(), Some(700))
                    .unwrap(),
            );
        }
        assert!(
            pages.len() == count && pages == register.search(text, None).unwrap(),
            "{text}"
        );
    }
}

#[test]
fn only_work_whose_program_has_gone_counts_as_interrupted() {
    let (_folder, register) = register();
    for lease in ["alive", "gone"] {
        register
            .begin(
                &intent(lease, Operation::Wipe, ""),
                &Contents::default(),
                lease,
            )
            .unwrap();
    }
    let interrupted = register.mark_interrupted(|lease| lease == "alive").unwrap();
    assert_eq!(
        interrupted
            .iter()
            .map(|entry| entry.intent.tag.as_str())
            .collect::<Vec<_>>(),
        ["gone"]
    );
    let outcomes: Vec<_> = register
        .search("", None)
        .unwrap()
        .iter()
        .map(|entry| entry.outcome)
        .collect();
    assert_eq!(outcomes, [Outcome::Interrupted, Outcome::UnderWay]);
}

#[test]
fn recurring_fields_remember_their_values_latest_first() {
    let (_folder, register) = register();
    let mut shipment = Example::Sustainment.shipment();
    for port in ["1G9", "DOV", "1G9", "2DC"] {
        shipment.summary.set(SummaryField::Poe, port);
        write(&register, "A", &shipment);
    }
    let used = |field| {
        register
            .used_values(&history_key(&shipment, Place::Summary(field)).unwrap_or_default())
            .unwrap()
    };
    assert_eq!(used(SummaryField::Poe), ["2DC", "1G9", "DOV"]);
    assert!(used(SummaryField::Tcn).is_empty());
}

#[test]
fn serial_numbers_stay_in_range_and_never_come_again() {
    let (_folder, register) = register();
    let cage: Issuer = " 2s194".parse().unwrap();
    let issue = |count, largest| {
        register
            .issue_serials(&cage, count, largest)
            .map(|issued| issued.spans[0])
            .map_err(|error| error.to_string())
    };
    let set_range = |first, end| register.set_serial_range(&cage, Some(first), Some(end));
    assert_eq!(issue(3, 100), Ok([1, 3]));
    assert_eq!(
        register
            .issue_serials(&"0614141".parse().unwrap(), 1, 100)
            .unwrap()
            .spans[0],
        [1, 1]
    );

    set_range(50, RangeEnd::At(52)).unwrap();
    assert_eq!(issue(2, 100), Ok([50, 51]));
    assert!(
        issue(2, 100)
            .unwrap_err()
            .contains("1 serial number left up to 52, where this station's range ends")
    );
    set_range(0, RangeEnd::At(10)).unwrap();
    assert_eq!(issue(1, 100), Ok([4, 4]));
    set_range(0, RangeEnd::Open).unwrap();
    assert_eq!(issue(49, 100), Ok([52, 100]));
    assert!(issue(1, 100).unwrap_err().contains("the scheme's range"));

    assert!(set_range(5, RangeEnd::At(4)).is_err());
    assert!(
        ["2S19", "2SI94", "06141410000000", "2S-94"]
            .iter()
            .all(|text| text.parse::<Issuer>().is_err())
    );
}

#[test]
fn an_older_format_is_migrated_whole_or_not_at_all() {
    let (folder, register) = register();
    write(&register, "A", &Example::Sustainment.shipment());
    let mut database = Connection::open(folder.path().join("register")).unwrap();
    let first = schema::MIGRATIONS.to_vec();
    let second = "ALTER TABLE entries ADD COLUMN extra TEXT DEFAULT 'x';";
    let extra = |database: &Connection| {
        database.query_row("SELECT extra FROM entries", [], |row| {
            row.get::<_, String>(0)
        })
    };

    assert!(schema::prepare(&mut database, &[&first[..], &[second, "NOT SQL"]].concat()).is_err());
    assert!(extra(&database).is_err());
    schema::prepare(&mut database, &[&first[..], &[second]].concat()).unwrap();
    assert_eq!(extra(&database).unwrap(), "x");
}

#[test]
fn a_newer_damaged_or_foreign_file_is_refused_and_left_untouched() {
    let (folder, register) = register();
    write(&register, "A", &Example::Sustainment.shipment());
    let path = folder.path().join("register");
    let sound = fs::read(&path).unwrap();
    let patched =
        |at: usize, bytes: &[u8]| [&sound[..at], bytes, &sound[at + bytes.len()..]].concat();
    // The offsets are those of SQLite's file header.
    let files = [
        (patched(60, &[0, 0, 0, 99]), "newer Tagwright (format 99)"),
        (patched(68, b"ELSE"), "another program's"),
        (patched(4096, &[0xFF; 4096]), "damaged"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (b"a letter".repeat(100), "damaged"),
    ];
    for (bytes, words) in files {
        fs::write(&path, &bytes).unwrap();
        let message = Register::open(&path).err().unwrap().to_string();
        assert!(
            message.contains(words) && message.contains("left untouched"),
            "{message}"
        );
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn a_full_disk_is_named_and_loses_nothing() {
    let (_folder, register) = register();
    write(&register, "A", &Example::Sustainment.shipment());
    register
        .database
        .pragma_update(None, "max_page_count", 1)
        .unwrap();
    let large = crate::jdtav::tests::full_shipment();
    let error = register
        .begin(
            &intent("B", Operation::Write, ""),
            &contents(&large, TagModel::Full128K),
            "me",
        )
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the disk is full. Free some space"),
        "{error}"
    );
    assert_eq!(register.search("", None).unwrap().len(), 1);
}

#[test]
fn numbers_that_are_on_tags_are_skipped_through_an_index_and_a_refusal_costs_none() {
    let (_folder, register) = register();
    let on_tags = [
        "usdod:2S194.2",
        "usdod:2S194.2",
        "usdod:2S194.3",
        "usdod:2S194.6",
        "usdod:2S1945.1",
        "giai:0614141.4",
    ];
    for identity in on_tags {
        let intent = intent("", Operation::Encode, &format!("urn:epc:id:{identity}"));
        register.begin(&intent, &Contents::default(), "me").unwrap();
    }
    let issue = |count| register.issue_serials(&"2S194".parse().unwrap(), count, 7);
    assert!(
        issue(5)
            .unwrap_err()
            .to_string()
            .contains("4 serial numbers left")
    );
    assert_eq!(Vec::from_iter(issue(3).unwrap().numbers()), [1, 4, 5]);
    assert_eq!(Vec::from_iter(issue(1).unwrap().numbers()), [7]);

    let sql = "EXPLAIN QUERY PLAN SELECT serial FROM serials_on_record WHERE issuer = 'A' AND \
               serial BETWEEN 1 AND 9";
    let plan: String = register
        .database
        .query_row(sql, [], |row| row.get("detail"))
        .unwrap();
    assert!(
        plan.starts_with("SEARCH") && plan.contains("entries_by_serial"),
        "{plan}"
    );
}

#[test]
fn a_copy_is_a_register_and_one_of_a_damaged_register_fails() {
    let (folder, register) = register();
    let id = write(&register, "A", &Example::Ammunition.shipment());
    let [copy, cancelled, damaged] =
        ["copy", "cancelled", "damaged"].map(|name| folder.path().join(name));
    assert!(register.copy_to(&copy, &|| false).unwrap() && is_register(&copy).unwrap());
    assert_eq!(
        Register::open(&copy).unwrap().contents(id).unwrap(),
        register.contents(id).unwrap()
    );
    assert!(!register.copy_to(&cancelled, &|| true).unwrap());

    let mut bytes = fs::read(folder.path().join("register")).unwrap();
    bytes[4096..8192].fill(0xFF);
    // The change counter in the file's header makes SQLite read the pages again.
    bytes[27] ^= 1;
    fs::write(folder.path().join("register"), bytes).unwrap();
    assert!(
        register
            .copy_to(&damaged, &|| false)
            .unwrap_err()
            .to_string()
            .contains("damaged")
    );
}

#[test]
fn an_error_keeps_the_cause_that_sqlite_gave() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("register");
    fs::write(&path, [b'x'; 4096]).unwrap();
    let error = Register::open(&path).err().unwrap();
    let first: &dyn std::error::Error = &error;
    let mut causes = std::iter::successors(Some(first), |&error| error.source());
    let cause = causes.find_map(|cause| cause.downcast_ref::<Arc<rusqlite::Error>>());
    assert_eq!(
        cause.unwrap().sqlite_error_code(),
        Some(ErrorCode::NotADatabase)
    );
}
