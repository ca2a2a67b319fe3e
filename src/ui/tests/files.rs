//! Opening, saving, importing, and what survives a crash.

use super::*;
use crate::jdtav::{self, SummaryField};
use crate::station::storage::files;
use crate::station::storage::images;

#[test]
fn unsaved_work_is_asked_about_and_saved_on_request() {
    let mut clerk = Clerk::new();
    clerk.types("first").control_key(Key::N).click("Cancel");
    assert_eq!(clerk.draft().tcn(), "FIRST");
    clerk.control_key(Key::N).click("Save").answer_path("one");
    assert_eq!(clerk.draft().tcn(), "");
    assert_eq!(
        files::open_shipment(&clerk.path("one.json")).unwrap().tcn(),
        "FIRST"
    );

    clerk
        .click("File")
        .click_containing("Recent files")
        .click("one.json")
        .wait_for("·  saved");
    clerk
        .types("second")
        .control_key(Key::O)
        .answer_path("none.json")
        .wait_for("there is no such file")
        .key(Key::Enter);
    clerk.control_key(Key::N).click("Don't save");
    assert_eq!(
        files::open_shipment(&clerk.path("one.json")).unwrap().tcn(),
        "FIRST"
    );
    assert!(!clerk.restart().sees("Restore"));
}

#[test]
fn after_a_crash_the_draft_is_offered_back_and_the_defaults_are_remembered() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::Comma)
        .types("sw3124\t1g9")
        .click("Save")
        .control_key(Key::N)
        .types("half done");
    let mut clerk = clerk.restart();
    assert_eq!(
        (
            clerk.draft().tcn(),
            clerk.draft().summary.get(SummaryField::Poe)
        ),
        ("", "1G9")
    );
    clerk.click("Restore");
    let mut clerk = clerk.restart();
    assert_eq!(clerk.click("Restore").draft().tcn(), "HALF DONE");
    assert!(!clerk.sees("Restore the unsaved draft"));
}

#[test]
fn a_restored_draft_is_not_saved_over_a_file_that_has_changed_since() {
    let mut clerk = Clerk::new();
    clerk
        .types("first")
        .control_key(Key::S)
        .answer_path("load")
        .wait_for("Saved load.json");
    clerk.control_key(Key::Num1).types("second");
    let file = std::fs::File::options()
        .write(true)
        .open(clerk.path("load.json"))
        .unwrap();
    file.set_modified(std::time::SystemTime::now() + std::time::Duration::from_secs(3600))
        .unwrap();
    let mut clerk = clerk.restart();
    assert!(clerk.sees("has changed since"));
    assert!(
        clerk
            .click("Restore")
            .control_key(Key::S)
            .sees("Type the path")
    );
}

#[test]
fn saving_asks_before_it_replaces_what_another_program_has_saved() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .control_key(Key::S)
        .answer_path("load")
        .wait_for("Saved load.json");
    let path = clerk.path("load.json");
    let tcn_on_disk = || files::open_shipment(&path).unwrap().tcn().to_owned();
    clerk
        .control_key(Key::Num1)
        .types("first")
        .control_key(Key::S);
    assert_eq!(tcn_on_disk(), "FIRST");

    std::fs::write(
        &path,
        std::fs::read_to_string(&path)
            .unwrap()
            .replace("FIRST", "THEIRS"),
    )
    .unwrap();
    clerk
        .control_key(Key::S)
        .wait_for("changed outside this window")
        .click("Cancel");
    assert_eq!(tcn_on_disk(), "THEIRS");
    clerk.control_key(Key::S).click("Replace it");
    assert_eq!(tcn_on_disk(), "FIRST");
}

#[test]
fn a_restored_draft_knows_its_file_too() {
    let mut clerk = Clerk::new();
    clerk
        .types("first")
        .control_key(Key::S)
        .answer_path("load")
        .wait_for("Saved load.json");
    clerk.control_key(Key::Num1).types("second");
    let mut clerk = clerk.restart();
    clerk
        .click("Restore")
        .control_key(Key::S)
        .wait_for("Saved load.json")
        .control_key(Key::Num1)
        .types("third");
    let mut clerk = clerk.restart();
    std::fs::write(
        clerk.click("Restore").path("load.json"),
        Example::Ammunition.shipment().to_json(),
    )
    .unwrap();
    assert!(
        clerk
            .control_key(Key::S)
            .sees("changed outside this window")
    );
}

#[test]
fn padding_in_another_programs_file_is_no_change() {
    let mut clerk = Clerk::new();
    let shipment = Example::Sustainment.shipment();
    let padded = shipment.to_json().replace(shipment.tcn(), "PADDED  ");
    std::fs::write(clerk.path("load.json"), padded).unwrap();
    clerk
        .control_key(Key::O)
        .answer_path("load.json")
        .wait_for("·  saved");
    assert!(
        clerk
            .control_key(Key::Num1)
            .types("mine")
            .control_key(Key::S)
            .sees("Saved load.json")
    );
}

#[test]
fn a_dropped_file_is_opened_or_imported_as_it_turns_out_to_be() {
    let mut clerk = Clerk::new();
    let files = [
        (
            "load.json",
            Example::Ammunition.shipment().to_json(),
            "·  saved",
        ),
        (
            "list.csv",
            "Name,Qty\nHammer,2\n".to_owned(),
            "Import 1 commodity",
        ),
    ];
    for (name, text, sign) in files {
        std::fs::write(clerk.path(name), text).unwrap();
        clerk.drop_file(name).wait_for(sign);
    }
    assert_eq!(*clerk.draft(), Example::Ammunition.shipment());
}

#[test]
fn an_import_is_previewed_can_be_remapped_and_is_one_undo_step() {
    let mut clerk = Clerk::new();
    std::fs::write(
        clerk.path("list.csv"),
        "Name;Menge;NSN\nHammer;2;5120000618541\nNail;300;5.31501E+12\n",
    )
    .unwrap();
    clerk
        .control_key(Key::I)
        .answer_path("list.csv")
        .wait_for("Row 3: NSN \"5.31501E+12\" was rounded");
    clerk
        .click("Column B")
        .click("Quantity")
        .click("Import 2 commodities");
    assert_eq!(clerk.column(RecordField::Quantity), ["2", "300"]);
    assert!(clerk.control_key(Key::Z).draft().records.is_empty());
}

#[test]
fn a_close_call_is_asked_and_the_answer_is_remembered_until_it_is_forgotten() {
    let mut clerk = Clerk::new();
    std::fs::write(clerk.path("may.csv"), "Name,Qty,Quantity\nRope,2,20\n").unwrap();
    std::fs::write(clerk.path("june.csv"), "Name,Qty,Quantity\nTarp,3,30\n").unwrap();
    clerk
        .control_key(Key::I)
        .answer_path("may.csv")
        .wait_for("Which is right?");
    assert!(clerk.click("Import 1 commodity").draft().records.is_empty());
    clerk.click("\"Quantity\" is Quantity").key(Key::Enter);
    assert_eq!(clerk.column(RecordField::Quantity), ["20"]);

    clerk
        .control_key(Key::I)
        .answer_path("june.csv")
        .wait_for("as you last set them")
        .key(Key::Enter);
    assert_eq!(clerk.column(RecordField::Quantity), ["20", "30"]);

    clerk
        .control_key(Key::I)
        .answer_path("june.csv")
        .wait_for("as you last set them")
        .click("Guess them again")
        .key(Key::Escape);
    clerk
        .control_key(Key::I)
        .answer_path("june.csv")
        .wait_for("Which is right?");
}

#[test]
fn a_hand_receipts_text_is_pasted_into_the_grid() {
    let mut clerk = Clerk::new();
    let text = include_str!("../../../tests/cases/receipt-text.txt");
    clerk
        .control_key(Key::Num2)
        .send([Event::Paste(text.into())])
        .wait_for("Import 2 commodities")
        .key(Key::Enter);
    assert_eq!(
        clerk.column(RecordField::Nsn),
        ["6230019000161", "4320019000162"]
    );
}

#[test]
fn the_draft_is_saved_as_a_tag_image_which_opens_in_the_inspector() {
    let mut clerk = Clerk::with(Example::Ammunition);
    clerk
        .click("File")
        .click("Save tag image…")
        .answer_path("load")
        .wait_for("Saved load.tag");
    let image = images::open(&clerk.path("load.tag")).unwrap().image;
    assert_eq!(jdtav::decode(&image).shipment.unwrap(), *clerk.draft());
    clerk
        .click("File")
        .click("Open tag image…")
        .answer_path("load.tag")
        .wait_for("131,181 bytes, all read");
}
