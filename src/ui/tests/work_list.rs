//! The Work list workspace, from a spreadsheet to written tags and paper.

use egui::{Event, Key, Modifiers};

use super::Clerk;
use crate::jdtav::SummaryField::{self, Bumper, Pod, Uic};
use crate::register::{Contents, Intent, Operation, Operator};
use crate::station::journal::Journal;
use crate::station::storage::DataDir;
use crate::ui::command::WorkspaceId;
use crate::work_list::{RowField, WorkList};

const VEHICLES: &str = "ULN,Bumper,TCN,Description,Cargo type,POD,Tag\n\
    K7A11,A-1,AWZZZB0$0D00010XX,TRUCK,V,,110400000001\n\
    K7A11,A-2,AWZZZB0$0D00020XX,TRUCK,V,JF1,110400000004\n\
    K7A11,A-3,AWZZZB0$0D00030XX,TRAILER,V,,110400000003\n";

impl Clerk {
    fn with_example_list() -> Self {
        let mut clerk = Self::new();
        clerk
            .click("File")
            .click_containing("Examples")
            .click("Work list of vehicles");
        clerk
    }

    /// The keyboard is then in the first shared field that the file lacks, the UIC.
    fn with_vehicles() -> Self {
        let mut clerk = Self::new();
        std::fs::write(clerk.path("unit.csv"), VEHICLES).unwrap();
        clerk.control_key(Key::W).drop_file("unit.csv");
        clerk.wait_for("Import 3 shipments").key(Key::Enter);
        clerk
    }

    fn list(&self) -> &WorkList {
        self.window.state().workspaces.work_list.document.contents()
    }

    fn cells(&self, field: impl Into<RowField> + Copy) -> Vec<&str> {
        self.list()
            .rows
            .iter()
            .map(|row| row.get(field.into()))
            .collect()
    }

    fn write_list(&mut self) -> &mut Self {
        if !self.sees("Disconnect") {
            self.control_key(Key::K).wait_for("Disconnect");
        }
        self.key(Key::F5)
    }
}

#[test]
fn a_spreadsheet_is_written_with_its_shared_fields_typed_once() {
    let mut clerk = Clerk::with_vehicles();
    assert!(clerk.sees("Rows 1-3") && clerk.sees("Unit code (UIC) is required"));
    // The second row's own port is typed on the way to another.
    clerk
        .types("WZZZB0\t\t\t\tJF1")
        .key(Key::Backspace)
        .types("2");
    assert_eq!(
        [clerk.cells(Uic), clerk.cells(Pod)],
        [["WZZZB0"; 3], ["JF2", "JF1", "JF2"]]
    );

    clerk.write_list().wait_for("All 3 written");
    assert!(
        clerk.sees("Row 2 State: ⚠ low battery")
            && clerk.sees("Tag 110400000004 has a low battery")
    );
    clerk.wait_for("AWZZZB0$0D00010XX A-1");

    clerk
        .click_containing("Row 3 Model")
        .types("M149\n")
        .wait_for("Row 3 State: ⚠ changed");
    clerk.control_key(Key::Z).wait_for("Row 3 State: ✓ written");
    clerk
        .control_key(Key::Y)
        .write_list()
        .wait_for("All 3 written");
    clerk.control_key(Key::R).wait_for("4 entries");
    assert!(clerk.sees("✓ verified, rewritten since, 110400000003, AWZZZB0$0D00030XX, A-3"));
    clerk
        .click("Tags")
        .wait_for("110400000004 (simulated), AWZZZB0$0D00020XX, A-2, ⚠ low");
}

#[test]
fn the_example_asks_about_a_tag_in_use_only_at_the_end_and_never_guesses_a_free_one() {
    let mut clerk = Clerk::with_example_list();
    clerk
        .write_list()
        .wait_for("Several free tags")
        .wait_for("9 of 12 written");
    assert!(clerk.sees("Now: B-21") && clerk.sees("Row 7 State: ✗ tag in use"));

    clerk.click("Bring a blank tag").wait_for("Now: B-22");
    clerk
        .types("110400000101\n")
        .wait_for("That is B-11, which is written already.");
    clerk.types("110400000003\n").wait_for("Overwrite 1 tag?");
    assert!(clerk.sees("Tag 110400000002, for B-17, holds the shipment AB23456$00A0010XX"));
    clerk.key(Key::Enter).wait_for("1 failed, 11 written");
    assert_eq!(clerk.cells(RowField::Tag)[10..], ["", "110400000003"]);
    assert!(clerk.sees("Row 11 Tag ID: 110400000200"));

    let list = clerk.list().clone();
    clerk
        .types("110400000003\n")
        .wait_for("The run has ended. F5");
    assert_eq!(*clerk.list(), list);
    clerk
        .key(Key::F5)
        .wait_for("Overwrite 1 tag?")
        .click("Overwrite it")
        .wait_for("All 12 written");
    clerk
        .key(Key::Escape)
        .key(Key::Enter)
        .wait_for("of the work list");
}

#[test]
fn a_list_that_is_opened_again_has_its_states() {
    let mut clerk = Clerk::with_vehicles();
    clerk.types("WZZZB0").write_list().wait_for("All 3 written");
    clerk
        .control_key(Key::S)
        .answer_path("list.json")
        .wait_for("Saved list.json");
    assert!(clerk.drop_file("list.json").sees("3 of 3 written"));
}

#[test]
fn another_programs_erase_shows_when_the_clerk_comes_back() {
    let mut clerk = Clerk::with_vehicles();
    clerk.types("WZZZB0").write_list().wait_for("All 3 written");
    let other = Journal::open(&DataDir::at(clerk.path("home"))).unwrap();
    let erase = Intent {
        identifier: String::new(),
        operator: Operator::default(),
        reader: "simulated".to_owned(),
        is_simulated: true,
        tag: "110400000001".to_owned(),
        action: Operation::Erase,
        label: String::new(),
        pack: None,
    };
    let entry = other.register.begin(&erase, &Contents::default(), "");
    other.register.finish(entry.unwrap()).unwrap();
    clerk.send([Event::WindowFocused(true)]);
    assert!(clerk.sees("2 of 3 written, 1 waiting"));
}

#[test]
fn a_scanned_tag_goes_to_the_row_that_was_scanned_before_it_or_to_none() {
    let mut clerk = Clerk::with_example_list();
    clerk.write_list().wait_for("Several free tags");
    clerk.control_key(Key::E).key(Key::F6);
    assert!(clerk.sees("The work list is being written."));
    clerk
        .control_key(Key::W)
        .types("AWZZZB0$0D00120XX\n110400000001\n");
    clerk.wait_for("✓ written  B-22").wait_for("Now: B-21");

    clerk
        .types("B-11\n110400000003\n")
        .wait_for("the scan before it was not used");
    // Its own tag is in use.
    clerk.types("b17\n").wait_for("Scan another tag for it");
    clerk.types("110400000105\n").wait_for("That is B-15");
    clerk.types("110400000003\n").wait_for("✓ written  B-17");
    let tags = clerk.cells(RowField::Tag);
    assert_eq!(
        [tags[6], tags[10], tags[11]],
        ["110400000003", "", "110400000001"]
    );
}

#[test]
fn a_run_asks_early_on_request_and_ends_at_f4_or_an_edit() {
    let mut clerk = Clerk::with_example_list();
    clerk.write_list().wait_for("Several free tags");
    clerk
        .click("Overwrite the tags in use…")
        .click("Overwrite it")
        .wait_for("10 of 12 written");
    clerk.key(Key::F4).wait_for("Write the list");
    clerk.key(Key::F5).wait_for("Several free tags");
    clerk
        .click("Delete rows")
        .wait_for("since the list was changed");
}

#[test]
fn a_row_is_edited_in_the_usual_forms_and_saved_with_its_list() {
    let mut clerk = Clerk::with_example_list();
    clerk
        .key(Key::ArrowDown)
        .key(Key::Enter)
        .wait_for("Row 2 of the work list");
    clerk
        .click("Bumper number")
        .control_key(Key::A)
        .types("HQ-6");
    assert_eq!(clerk.cells(Bumper)[..3], ["B-11", "HQ-6", "B-13"]);
    clerk
        .control_key(Key::S)
        .answer_path("list.json")
        .wait_for("Saved list.json");
    let saved = std::fs::read_to_string(clerk.path("list.json")).unwrap();
    assert_eq!(WorkList::from_json(&saved).unwrap(), *clerk.list());

    clerk
        .control_key(Key::W)
        .control_key(Key::Z)
        .control_key(Key::E);
    assert_eq!(clerk.draft().summary.get(Bumper), "B-12");
    // The forms hold nothing that the list does not, so the next row opens without a question.
    clerk
        .control_key(Key::W)
        .key(Key::ArrowDown)
        .key(Key::Enter)
        .wait_for("Row 3 of the work list");
    clerk
        .control_key(Key::W)
        .click("Delete rows")
        .control_key(Key::E);
    assert!(!clerk.sees("of the work list"));
}

#[test]
fn cells_are_pasted_and_filled_down() {
    let mut clerk = Clerk::with_vehicles();
    clerk.click_containing("Row 1 Model").types("M998");
    clerk.press(
        Modifiers::COMMAND | Modifiers::CTRL | Modifiers::SHIFT,
        Key::D,
    );
    assert_eq!(clerk.cells(SummaryField::Model), ["M998"; 3]);

    clerk
        .click_containing("Row 3 Model")
        .send([Event::Paste("m149\t77\r\nM200\t78\r\n".into())]);
    assert_eq!(clerk.cells(SummaryField::Serial), ["", "", "77", "78"]);
    assert_eq!(clerk.cells(SummaryField::Uln), ["K7A11"; 4]);
    clerk.control_key(Key::Z);
    assert_eq!(clerk.cells(SummaryField::Model), ["M998"; 3]);
    clerk
        .send([Event::Paste(VEHICLES.replace(',', "\t"))])
        .wait_for("Import 3 shipments");
}

#[test]
fn bumper_numbers_sort_as_numbers() {
    let mut clerk = Clerk::with_vehicles();
    clerk
        .click_containing("Row 1 Bumper")
        .types("A-10\t")
        .click("Sort by Bumper number");
    let texts = clerk.texts();
    let order = texts
        .iter()
        .filter_map(|text| Some(text.split_once(" Bumper number: A-")?.1));
    assert_eq!(Vec::from_iter(order), ["2", "3", "10"]);
}

#[test]
fn the_plain_import_offers_a_work_list_which_survives_a_crash() {
    let mut clerk = Clerk::new();
    let file = "Container,Item,Qty\nUSAU1020302,TENT,1\n,COT,2\nUSAU1020318,NET,3\n";
    std::fs::write(clerk.path("yard.csv"), file).unwrap();
    clerk
        .drop_file("yard.csv")
        .wait_for("This lists several containers")
        .key(Key::Enter);
    clerk.wait_for("Import 2 shipments").key(Key::Enter);
    assert_eq!(clerk.window.state().workspaces.front, WorkspaceId::WorkList);
    assert!(clerk.draft().records.is_empty());
    clerk.types("W90ZZZ");
    assert_eq!(clerk.cells(SummaryField::Consignor), ["W90ZZZ"; 2]);

    let list = clerk.list().clone();
    let mut clerk = clerk.restart();
    clerk
        .wait_for("A work list, with 2 shipments")
        .key(Key::Enter);
    assert_eq!(*clerk.list(), list);
    assert_eq!(
        clerk.cells(RowField::Container),
        ["USAU1020302", "USAU1020318"]
    );
}

#[test]
fn papers_are_saved_for_a_list_and_for_one_shipment() {
    let mut clerk = Clerk::with_example_list();
    clerk
        .key(Key::F12)
        .click("Only row 1")
        .click("Save as PDF…")
        .answer_path("one.pdf");
    clerk.wait_for("Saved one.pdf").control_key(Key::E);
    clerk
        .key(Key::F12)
        .click("Save as PDF…")
        .answer_path("blank.pdf")
        .wait_for("Saved blank.pdf");
    for name in ["one.pdf", "blank.pdf"] {
        assert!(
            std::fs::read(clerk.path(name))
                .unwrap()
                .starts_with(b"%PDF")
        );
    }
}

#[test]
fn tags_in_range_say_what_they_hold_and_a_scan_chooses_only_its_own() {
    let mut clerk = Clerk::new();
    clerk
        .choose_tag(1)
        .wait_for("AB23456$00A0010XX C23456")
        .wait_for("free");
    clerk.click("Find a tag in range").types("110400000002\n");
    assert!(clerk.sees("Chosen: 110400000002") && !clerk.sees("○ 110400000001"));
    clerk.types("110400000099\n").key(Key::F6);
    assert!(
        clerk.sees("None of the 4 tags in range matches.") && clerk.sees("No tag in range matches")
    );
}

#[test]
fn a_finding_that_every_row_has_leads_to_the_shared_field() {
    let mut clerk = Clerk::with_vehicles();
    clerk
        .click_containing("Row 3 Model")
        .key(Key::F8)
        .types("WZZZB0");
    assert_eq!(clerk.cells(Uic), ["WZZZB0"; 3]);
}
