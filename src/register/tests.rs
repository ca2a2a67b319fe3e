use std::fs;

use tempfile::TempDir;

use super::*;
use crate::examples::Example;
use crate::jdtav::{Fit, Place, RecordField, Shipment, SummaryField, TagModel, Truncation};

fn register() -> (TempDir, Register) {
    let folder = tempfile::tempdir().unwrap();
    let register = Register::open(&folder.path().join("register")).unwrap().without_flushing();
    (folder, register)
}

fn intent(tag: &str, action: Action, identifier: &str) -> Intent {
    let (operator, reader) = (Operator::default(), "COM3".to_owned());
    Intent {
        operator,
        reader,
        is_simulated: false,
        tag: tag.into(),
        action,
        identifier: identifier.into(),
        label: String::new(),
    }
}

fn contents(shipment: &Shipment, model: TagModel) -> Contents {
    let fit = Fit::new(shipment, model, Truncation::Preferred);
    Contents { shipment: Some(shipment.clone()), fit, model, ..Contents::default() }
}

fn write(register: &Register, tag: &str, shipment: &Shipment) -> EntryId {
    let id = register
        .begin(&intent(tag, Action::Write, shipment.tcn()), &contents(shipment, TagModel::St614), "me")
        .unwrap();
    register.finish(id, Outcome::Verified, "").unwrap();
    id
}

#[test]
fn a_write_is_kept_whole_and_found_by_any_of_its_text() {
    let (_folder, register) = register();
    let mut shipment = Example::Sustainment.shipment();
    shipment.records.insert(2, shipment.records[0].clone().with(RecordField::Nomenclature, "5\" \"OR\" %"));
    let first = write(&register, "110400000001", &shipment);
    let second = write(&register, "110400000002", &Example::UnitMovement.shipment());

    let kept = register.contents(first).unwrap();
    assert_eq!(kept, contents(&shipment, TagModel::St614));
    assert_eq!((kept.fit.records.dropped, kept.fit.tcmd.dropped.len()), (vec![2], 6));

    let found = |text| register.search(text, None).unwrap().iter().map(|entry| entry.id).collect::<Vec<_>>();
    for text in ["sw31244112", "BHCU 475005-4", "2540-01-269-9123", "door, p", "5\" \"OR", "%", " %", "VN00475005"] {
        assert_eq!(found(text), [first], "{text}");
    }
    for text in ["", "1104000", "1", "04"] {
        assert_eq!(found(text), [second, first], "{text}");
    }
    for text in ["DOOR OR CAN", "D__R", "'; DROP TABLE entries; --", "~", "é\0", "NEAR(a b)"] {
        assert_eq!(found(text), [], "{text}");
    }
}

#[test]
fn a_tag_carries_its_tcn_until_it_is_verifiably_changed() {
    let (_folder, register) = register();
    let shipment = Example::Sustainment.shipment();
    let carriers = || register.carriers(shipment.tcn(), false).unwrap().len();
    write(&register, "A", &shipment);
    assert_eq!((carriers(), register.carriers(shipment.tcn(), true).unwrap().len()), (1, 0));
    for (outcome, left) in [(Outcome::Failed, 1), (Outcome::Verified, 0)] {
        let id = register.begin(&intent("A", Action::Erase, ""), &Contents::default(), "me").unwrap();
        register.finish(id, outcome, "").unwrap();
        assert_eq!(carriers(), left);
    }
    let history: Vec<_> = register.history("A", false).unwrap().iter().map(|entry| entry.outcome).collect();
    assert_eq!(history, [Outcome::Verified, Outcome::Failed, Outcome::Verified]);
}

#[test]
fn only_work_whose_program_has_gone_counts_as_interrupted() {
    let (_folder, register) = register();
    for lease in ["alive", "gone"] {
        register.begin(&intent(lease, Action::Wipe, ""), &Contents::default(), lease).unwrap();
    }
    let interrupted = register.settle(|lease| lease == "alive").unwrap();
    assert_eq!(interrupted.iter().map(|entry| entry.intent.tag.as_str()).collect::<Vec<_>>(), ["gone"]);
    let outcomes: Vec<_> = register.search("", None).unwrap().iter().map(|entry| entry.outcome).collect();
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
    let used = |field| register.used_values(&shipment, Place::Summary(field)).unwrap();
    assert_eq!(used(SummaryField::Poe), ["2DC", "1G9", "DOV"]);
    assert!(used(SummaryField::Tcn).is_empty());
}

#[test]
fn serial_numbers_stay_in_range_and_never_come_again() {
    let (_folder, register) = register();
    let cage: Issuer = " 2s194".parse().unwrap();
    let issue = |count, largest| register.issue_serials(&cage, count, largest).map_err(|error| error.to_string());
    assert_eq!(issue(3, 100), Ok(1..=3));
    assert_eq!(register.issue_serials(&"0614141".parse().unwrap(), 1, 100).unwrap(), 1..=1);

    register.set_serial_range(&cage, 50, Some(52)).unwrap();
    assert_eq!(issue(2, 100), Ok(50..=51));
    assert!(issue(2, 100).unwrap_err().contains("1 serial number left up to 52, where this station's range ends"));
    register.set_serial_range(&cage, 0, Some(10)).unwrap();
    assert_eq!(issue(1, 100), Ok(4..=4));
    register.set_serial_range(&cage, 0, None).unwrap();
    assert_eq!(issue(49, 100), Ok(52..=100));
    assert!(issue(1, 100).unwrap_err().contains("the scheme's range"));

    assert!(register.set_serial_range(&cage, 5, Some(4)).is_err());
    assert!(["2S19", "2SI94", "06141410000000", "2S-94"].iter().all(|text| text.parse::<Issuer>().is_err()));
}

#[test]
fn an_older_format_is_migrated_whole_or_not_at_all() {
    let (folder, register) = register();
    write(&register, "A", &Example::Sustainment.shipment());
    let mut database = Connection::open(folder.path().join("register")).unwrap();
    let (first, second) = (schema::MIGRATIONS.to_vec(), "ALTER TABLE entries ADD COLUMN extra TEXT DEFAULT 'x';");
    let extra =
        |database: &Connection| database.query_row("SELECT extra FROM entries", [], |row| row.get::<_, String>(0));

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
    let patched = |at: usize, bytes: &[u8]| [&sound[..at], bytes, &sound[at + bytes.len()..]].concat();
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
        assert!(message.contains(words) && message.contains("left untouched"), "{message}");
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn a_full_disk_is_named_and_loses_nothing() {
    let (_folder, register) = register();
    write(&register, "A", &Example::Sustainment.shipment());
    register.database.pragma_update(None, "max_page_count", 1).unwrap();
    let large = crate::jdtav::tests::full_shipment();
    let error =
        register.begin(&intent("B", Action::Write, ""), &contents(&large, TagModel::Full128K), "me").unwrap_err();
    assert!(error.to_string().contains("the disk is full. Free some space"), "{error}");
    assert_eq!(register.search("", None).unwrap().len(), 1);
}

#[test]
fn a_backup_is_a_register() {
    let (folder, register) = register();
    let id = write(&register, "A", &Example::Ammunition.shipment());
    let copy = folder.path().join("copy");
    fs::write(&copy, "an older backup").unwrap();
    register.back_up(&copy).unwrap();
    assert_eq!(Register::open(&copy).unwrap().contents(id).unwrap(), register.contents(id).unwrap());
    assert!(register.back_up(&folder.path().join("register")).is_err());
}
