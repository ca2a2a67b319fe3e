//! From the forms to a tag and back.

use super::*;
use crate::jdtav::{SummaryField, TagState};

impl Clerk {
    fn tag_state(&self) -> TagState {
        self.window
            .state()
            .workspaces
            .shipment
            .tag_on_show()
            .unwrap()
            .reading
            .state
    }

    fn summary_on_tag(&self) -> String {
        let image = &self
            .window
            .state()
            .workspaces
            .shipment
            .tag_on_show()
            .unwrap()
            .map
            .image;
        String::from_utf8_lossy(&image.as_bytes()[1..255]).into_owned()
    }
}

#[test]
fn a_sustainment_form_is_filled_written_read_erased_and_formatted() {
    let mut clerk = Clerk::new();
    clerk.types(
        "sw31244112v002mm2\t50054\t\tsw3124\t1g9\tpl3\thk926a\tseau\t3\t2006-04-22\
         \tx\t1\t10100\t1360\tKeep dry",
    );
    clerk
        .choose_tag(1)
        .click("Write tag")
        .wait_for("Written and verified");
    assert!(clerk.sees("Simulated reader: no real tag is touched"));
    // Table 5.
    let expected = "S ITM 000 TCMD 000\r\nCONTAINER 50054\r\nLEAD TCN\r\n\
        SW31244112V002MM2\r\nPOE-1G9 POD-PL3\r\n\
        CONSIGNEE HK926A\r\nTP3 HAZMAT X\r\nFROM SW3124\r\nCARRIER SEAU\r\n\
        SHIPPED 112\r\nPIECES 0001\r\n\
        WGT 10100 CUBE 1360\r\nKeep dry ";
    assert_eq!(&clerk.summary_on_tag()[..expected.len()], expected);

    clerk
        .control_key(Key::N)
        .click("Read")
        .wait_for("Unchanged since this station's write");
    assert_eq!(clerk.draft().summary.get(SummaryField::Comment), "Keep dry");

    clerk
        .click("Erase")
        .wait_for("The tag holds the shipment SW31244112V002MM2")
        .key(Key::Enter);
    assert!(!clerk.sees("would be lost"), "Enter cancels");
    clerk
        .click("Erase")
        .wait_for("would be lost")
        .click("Erase it")
        .wait_for("Erased and verified");
    assert_eq!(clerk.tag_state(), TagState::Erased);
    clerk
        .choose_tag(3)
        .click("Format")
        .wait_for("Formatted and verified");
    assert_eq!(clerk.tag_state(), TagState::Erased);
}

#[test]
fn a_unit_move_replaces_a_used_tag_only_after_asking() {
    let mut clerk = Clerk::new();
    clerk.click("Unit movement").click("TCN");
    clerk.types(
        "AWAH4A0$0D00010XX\tT123\t\t\tWAH4A0\t1st Signal\t\t2DC\tPN4\tTruck, cargo\t\t\t\t\t\tV",
    );
    clerk
        .choose_tag(2)
        .key(Key::F5)
        .wait_for("The tag holds the shipment AB23456$00A0010XX");
    clerk.click("Overwrite it").wait_for("Written and verified");
    let summary = clerk.summary_on_tag();
    for part in [
        "U ITM 000",
        "ULN T123   \r\nUIC WAH4A0",
        "UN EQ\r\n1st Signal ",
        "\r\nTruck, cargo ",
        " 2DC-PN4",
        " HZ V",
    ] {
        assert!(summary.contains(part), "{part:?} in {summary:?}");
    }
    clerk.click("Sustainment").click("Unit movement");
    assert_eq!(
        clerk.draft().summary.get(SummaryField::UnitName),
        "1st Signal"
    );
}

#[test]
fn with_several_tags_in_range_one_must_be_chosen() {
    let mut clerk = Clerk::with(Example::Sustainment);
    assert!(clerk.key(Key::F5).sees("Connect a reader first."));
    clerk.control_key(Key::K).wait_for("Choose one of these 4");
    assert!(
        clerk
            .key(Key::F5)
            .sees("Several tags are in range. Choose one.")
    );
    clerk
        .control_key(Key::T)
        .key(Key::F5)
        .wait_for("Tag 110400000001 holds SW3124");
}

#[test]
fn blank_required_fields_may_be_overridden_and_no_other_error() {
    let mut clerk = Clerk::new();
    assert!(clerk.sees("Still to fill in") && !clerk.sees("is required"));
    assert!(clerk.types("\t").sees("Lead TCN is required"));
    clerk
        .types("123456")
        .choose_tag(1)
        .click("Write tag")
        .wait_for("Not written");
    assert!(clerk.sees("Container code has 6 characters"));
    clerk
        .types("12345")
        .click("Write tag")
        .wait_for("5 required fields left blank");
    clerk.click("Write anyway").wait_for("Written and verified");
}

#[test]
fn what_does_not_fit_is_marked_asked_about_and_kept_in_the_register() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .control_key(Key::Num2)
        .control_key(Key::D)
        .choose_tag(3);
    assert!(clerk.sees("Row 3, left off the tag"));
    clerk
        .click("Write tag")
        .wait_for("no room for 1 commodity and 6 TCMD records");
    clerk.click("Write anyway").wait_for("Written and verified");
    let written = clerk.draft().clone();

    clerk
        .choose_tag(1)
        .click("Write tag")
        .wait_for("Tag 110400000003 already carries the TCN")
        .key(Key::Escape);
    clerk.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::N);
    assert_eq!(
        (
            clerk.draft().tcn(),
            clerk.draft().summary.get(SummaryField::Pod)
        ),
        ("", "PL3")
    );
    clerk.click("Carrier").types("s");
    assert!(
        clerk.sees("SEAU"),
        "a value that was used before is offered"
    );
    clerk.key(Key::Escape).control_key(Key::Z);

    assert!(
        clerk
            .control_key(Key::R)
            .types("no such text")
            .sees("No entry matches")
    );
    clerk
        .control_key(Key::A)
        .types("vn0047")
        .wait_for("✓ verified, 110400000003")
        .click("Open as a new draft");
    assert_eq!(*clerk.draft(), written);
}

#[test]
fn a_search_among_the_tags_in_range_links_to_the_record() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .click("Write tag")
        .wait_for("Written and verified");
    clerk
        .control_key(Key::F)
        .types("2540012")
        .click("Tags in range")
        .click("Read the tags")
        .wait_for("1 match on 4 tags");
    assert!(
        clerk
            .click_containing("Match: Tag 110400000001")
            .sees("Record 1, NSN")
    );
    clerk
        .click("Beep its tag")
        .wait_for("Tag 110400000001 beeps");
}

#[test]
fn the_difference_view_counts_the_fields_that_an_edit_changes() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .click("Write tag")
        .wait_for("Written and verified")
        .click("Difference");
    assert!(clerk.sees("agrees with the draft"));
    clerk.click("Priority").control_key(Key::A).types("1");
    assert!(
        clerk.sees("The draft against Tag 110400000001: 1 changed.")
            && clerk.sees("changes that are not on the tag")
    );
    assert!(
        clerk
            .click("Inspect")
            .sees("Difference: Priority, changed, 3, 1")
    );
}

#[test]
fn a_port_that_does_not_exist_says_what_to_do() {
    let mut clerk = Clerk::new();
    let port = clerk.path("no-port");
    clerk
        .click("Port")
        .click("Another port…")
        .types(&format!("{}\n", port.display()))
        .wait_for("Not connected");
    assert!(clerk.sees("Plug the device in"));
}

#[test]
fn a_key_that_is_pressed_with_alt_is_no_shortcut() {
    let mut clerk = Clerk::new();
    assert!(
        !clerk
            .press(Modifiers::ALT, Key::F4)
            .sees("No tag is being read or written.")
    );
    assert!(clerk.key(Key::F4).sees("No tag is being read or written."));
}

#[test]
fn an_identec_reader_is_chosen_by_its_make_and_its_caveat_stays_in_sight() {
    let mut clerk = Clerk::with(Example::Sustainment);
    assert!(!clerk.click("Make").click("Identec MCI").sees("version 2.5"));
    assert!(clerk.choose_tag(1).sees("version 2.5"));
    clerk.key(Key::F5).wait_for("Written and verified");
    assert!(clerk.sees("The DoD's readers are not known to read this."));
    assert_eq!(clerk.tag_state(), TagState::Written);
}

#[cfg(unix)]
#[test]
fn in_a_long_list_a_choice_moves_no_row_and_is_always_in_sight() {
    use crate::simulator::{PseudoTerminal, SimulatedReader, SimulatedTag};

    let mut terminal = PseudoTerminal::open(None).unwrap();
    let mut reader = SimulatedReader::tagwright(SimulatedTag::blanks(12));
    let port = terminal.path();
    let running = std::sync::Arc::new(());
    let is_running = std::sync::Arc::downgrade(&running);
    std::thread::spawn(move || {
        while is_running.strong_count() > 0 {
            terminal.serve_once(&mut reader).unwrap();
        }
    });
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .click("Port")
        .click("Another port…")
        .types(&format!("{port}\n"))
        .wait_for("Choose one of these 12");
    let place = |clerk: &Clerk, words: &str| clerk.window.get_by_label_contains(words).rect();
    let before = place(&clerk, "○ 110400000003");
    assert_eq!(
        place(clerk.click_containing("○ 110400000003"), "● 110400000003"),
        before
    );

    for number in (4..=12).chain(1..=2) {
        let row = format!("● 1104000000{number:02X}");
        let caption = format!("Chosen: 1104000000{number:02X}");
        let row = place(clerk.control_key(Key::T), &row);
        assert!(
            row.top() >= place(&clerk, &caption).bottom()
                && row.bottom() <= clerk.control("Write tag").rect().top()
        );
    }
}

#[test]
fn correcting_a_shipment_on_its_own_tag_is_an_update_and_the_next_one_needs_another_tag() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .key(Key::F5)
        .wait_for("Written and verified");
    clerk
        .click("Priority")
        .control_key(Key::A)
        .types("1")
        .key(Key::F5)
        .wait_for("Update tag 110400000001?");
    assert!(clerk.sees("Priority: was \"3\", now \"1\""));
    assert!(clerk.sees("This updates it") && !clerk.sees("would be lost"));
    clerk.key(Key::Enter).wait_for("Written and verified");
    assert!(clerk.summary_on_tag().contains("TP1 "));

    let before = clerk.draft().summary.clone();
    clerk.click("Next shipment");
    for field in [SummaryField::ShipDay, SummaryField::Hazmat] {
        assert!(!before.get(field).is_empty());
        assert_eq!(clerk.draft().summary.get(field), before.get(field));
    }
    assert!(clerk.key(Key::F5).sees("Choose one") && !clerk.sees("● 1104"));
    assert!(clerk.control_key(Key::T).sees("Chosen: 110400000002"));
}

#[test]
fn all_that_is_doubtful_about_a_write_is_asked_at_once() {
    let mut clerk = Clerk::new();
    clerk
        .types("TCN1")
        .choose_tag(2)
        .key(Key::F5)
        .wait_for("Overwrite tag 110400000002?");
    assert!(clerk.sees("required fields left blank") && clerk.sees("would be lost"));
    clerk.click("Overwrite it").wait_for("Written and verified");
}

#[test]
fn the_form_follows_each_tag_that_is_read_until_it_is_edited_and_then_says_that_it_does_not() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .key(Key::F5)
        .wait_for("Written and verified");
    clerk
        .control_key(Key::N)
        .key(Key::F6)
        .wait_for("Unchanged since");
    assert_eq!(clerk.draft().tcn(), "SW31244112V002MM2");
    clerk
        .choose_tag(2)
        .key(Key::F6)
        .wait_for("Tag 110400000002 holds");
    assert_eq!(clerk.draft().tcn(), "AB23456$00A0010XX");

    clerk
        .control_key(Key::Num1)
        .types("mine")
        .choose_tag(1)
        .key(Key::F6);
    clerk.wait_for("The form shows another shipment");
    assert_eq!(clerk.draft().tcn(), "MINE");
    clerk.click("Open this tag's shipment").click("Don't save");
    assert_eq!(clerk.draft().tcn(), "SW31244112V002MM2");
}

#[test]
fn the_stations_defaults_change_only_when_the_clerk_says_so() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .control_key(Key::Comma)
        .click("Take them from the open shipment")
        .click("Save");
    assert_eq!(
        clerk
            .control_key(Key::N)
            .draft()
            .summary
            .get(SummaryField::Poe),
        "1G9"
    );
}

#[test]
fn a_tag_that_has_the_forms_tcn_but_other_contents_is_told_from_the_form() {
    let mut clerk = Clerk::with(Example::Ammunition);
    clerk.choose_tag(1).key(Key::F5);
    clerk.wait_for("Written and verified").key(Key::F6);
    assert!(!clerk.wait_for("Unchanged since").sees("other contents"));
    clerk.control_key(Key::Num2).control_key(Key::Delete);
    assert!(clerk.sees("this tag's TCN, but other contents"));
}
