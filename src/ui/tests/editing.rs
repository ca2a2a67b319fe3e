//! The lists, the findings and the actions that fill things in.

use super::*;
use crate::jdtav::RecordField::*;
use crate::jdtav::SummaryField;

impl Clerk {
    fn among_ammunition() -> Self {
        let mut clerk = Self::new();
        clerk
            .click("Profile")
            .click("Ammunition")
            .control_key(Key::Num2);
        clerk
    }
}

#[test]
fn the_grid_takes_typing_tabs_enter_and_arrows_like_a_spreadsheet() {
    let mut clerk = Clerk::new();
    clerk
        .types("TCN1")
        .control_key(Key::Num2)
        .types("bolt\t\t\t5306001234567\nnut\t\t\t5310001234567\t\tb");
    clerk.key(Key::ArrowDown).types("\t12\nwasher");
    assert_eq!(clerk.column(Nomenclature), ["BOLT", "NUT", "WASHER"]);
    assert_eq!(
        (clerk.column(Unit), clerk.column(Quantity)),
        (vec!["", "BA", ""], vec!["", "12", ""])
    );

    clerk
        .key(Key::ArrowUp)
        .types("oops")
        .key(Key::Escape)
        .key(Key::F2)
        .types("s")
        .key(Key::ArrowUp)
        .types("screw");
    assert_eq!(clerk.column(Nomenclature), ["SCREW", "NUTS", "WASHER"]);
    clerk
        .control_key(Key::Z)
        .control_key(Key::Z)
        .control_key(Key::Y);
    assert_eq!(clerk.column(Nomenclature), ["BOLT", "NUTS", "WASHER"]);
    clerk.control_key(Key::Num1).types("TCN2");
    assert_eq!(clerk.column(Tcn), ["TCN2"; 3]);
}

#[test]
fn rows_are_duplicated_moved_and_deleted_several_at_a_time() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::Num2)
        .send([Event::Paste("a\r\nb\r\nc\r\nd\r\n".into())]);
    clerk
        .key(Key::ArrowDown)
        .press(Modifiers::SHIFT, Key::ArrowDown)
        .click("Duplicate");
    assert_eq!(clerk.column(Nomenclature).concat(), "ABCBCD");
    clerk.control_key(Key::ArrowDown);
    assert_eq!(clerk.column(Nomenclature).concat(), "ABCDBC");
    clerk.click("Row 1");
    clerk.control("Row 4").click_modifiers(Modifiers::COMMAND);
    clerk
        .settle()
        .key(Key::Delete)
        .click("Insert row")
        .types("e");
    assert_eq!(clerk.column(Nomenclature).concat(), "EBCBC");
}

#[test]
fn a_finding_links_to_its_field_and_one_click_fixes_a_whole_group() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .control_key(Key::Num2)
        .click_containing("Row 1 NSN")
        .send([Event::Paste("2540-01-269-9123\n".repeat(1000))]);
    assert!(clerk.sees("The same in 999 more rows") && !clerk.sees("Row 900 NSN"));
    clerk.click("Fix all 1,000");
    assert_eq!(clerk.column(Nsn)[..1000], ["2540012699123"; 1000]);
    clerk
        .control_key(Key::Num1)
        .click("Commodity 3")
        .types("anvil");
    assert_eq!(clerk.column(Nomenclature)[2], "ANVIL");
    assert!(
        clerk
            .key(Key::Tab)
            .control_key(Key::End)
            .sees("Row 1000 NSN")
    );
}

#[test]
fn a_scanner_adds_commodities_without_the_mouse() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::B)
        .types("HK926A4099A002\n2540012699123\tS9IEA00001A000001250\n");
    clerk.types(
        "[)>\u{1e}06\u{1d}N7240013375268\u{1d}7Q20BX\u{1e}\u{4}\n[)>06N72400133752687Q20BX\n",
    );
    assert_eq!(
        (clerk.column(Nsn), clerk.column(Quantity)),
        (vec!["2540012699123", "7240013375268"], vec!["1", "20"])
    );
    assert!(clerk.sees("left out the PDF417's separators"));
}

#[test]
fn lots_and_serial_numbers_become_trailers_under_their_item() {
    let mut clerk = Clerk::among_ammunition();
    clerk.types("rocket\t\th583");
    clerk
        .control_key(Key::L)
        .types("lot1\t40\t\tlot2\t\ts1\ns2\n")
        .click("Apply");
    assert_eq!(clerk.column(Nomenclature), ["ROCKET", "*", "*", "*"]);
    assert_eq!(
        (clerk.column(Quantity), clerk.column(Lin)),
        (vec!["42", "40", "1", "1"], vec!["H583"; 4])
    );
    assert_eq!(
        (clerk.column(Misc1), clerk.column(Misc2)),
        (vec!["", "", "S1", "S2"], vec!["", "LOT1", "LOT2", "LOT2"])
    );
}

#[test]
fn lots_stay_under_their_item_whatever_is_done_to_the_rows() {
    let mut clerk = Clerk::among_ammunition();
    clerk
        .types("rocket")
        .control_key(Key::L)
        .types("a\t1\t\tb\t2")
        .click("Apply");
    clerk
        .control_key(Key::End)
        .types("fuze")
        .control_key(Key::L)
        .types("c\t10\t\td\t20")
        .click("Apply");
    clerk.control_key(Key::ArrowUp);
    assert_eq!(clerk.column(Quantity), ["30", "10", "20", "3", "1", "2"]);
    clerk
        .click("Row 3")
        .control_key(Key::ArrowDown)
        .control_key(Key::ArrowUp);
    assert_eq!(clerk.column(Misc2), ["", "D", "C", "", "A", "B"]);
    clerk.control("Row 6").click_modifiers(Modifiers::COMMAND);
    clerk.settle().key(Key::Delete);
    assert_eq!(clerk.column(Quantity), ["10", "10", "1", "1"]);
    clerk.click("Row 4").click("Insert row");
    assert_eq!(clerk.column(Nomenclature), ["FUZE", "*", "", "ROCKET", "*"]);
}

#[test]
fn a_paste_starts_at_the_top_of_the_selection_and_its_blank_cells_count() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::Num2)
        .send([Event::Paste("a\nb\nc\n\n".into())])
        .click_containing("Row 1 Quantity");
    clerk
        .press(Modifiers::SHIFT, Key::ArrowDown)
        .send([Event::Paste("1\tA\r\n2\tB\r\n3\tC\r\n".into())]);
    assert_eq!(
        (
            clerk.column(Quantity).concat(),
            clerk.column(Condition).concat()
        ),
        ("123".into(), "ABC".into())
    );
    clerk.send([Event::Paste("7\r\n\r\n".into())]);
    assert_eq!(clerk.column(Quantity), ["7", "", "3"]);
}

#[test]
fn keys_that_are_meant_for_a_cells_text_leave_the_rows_alone() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::Num2)
        .send([Event::Paste("a\nb\nc".into())])
        .control_key(Key::Delete);
    clerk
        .key(Key::F2)
        .control_key(Key::Delete)
        .control_key(Key::Z)
        .key(Key::Escape);
    assert_eq!(clerk.column(Nomenclature).concat(), "ABC");
}

#[test]
fn a_pasted_tcmd_fills_the_summary_and_that_the_data_items() {
    let mut clerk = Clerk::new();
    let lines = Example::Sustainment.shipment().tcmd.join("\n");
    clerk
        .control_key(Key::Num4)
        .send([Event::Paste(lines)])
        .click_containing("Import 6 TCMD records");
    assert!(clerk.sees("Van header"));
    clerk
        .click("Fill from TCMD…")
        .wait_for("SW31244112V002KT2")
        .click("Apply");
    let summary = |field| clerk.draft().summary.get(field).to_owned();
    assert_eq!(
        [
            SummaryField::Pod,
            SummaryField::Pieces,
            SummaryField::Weight
        ]
        .map(summary),
        ["PL3", "0001", ""]
    );
    clerk.control_key(Key::G);
    assert_eq!(
        clerk.draft().data_item("LEAD TCN").unwrap().1,
        "SW31244112V002KT"
    );
}

#[test]
fn a_tcn_is_made_from_a_manifest_number() {
    let mut clerk = Clerk::new();
    clerk.click("Make a TCN…").types("m-12345\n");
    assert_eq!(clerk.draft().tcn(), "M12345XXXXXXXXXXX");
}

#[test]
fn enter_leads_through_the_lots_and_applies_them_from_a_blank_line() {
    let mut clerk = Clerk::among_ammunition();
    clerk.types("rocket");
    clerk
        .control_key(Key::L)
        .types("lot1\n40\nlot2\n\ns1\ns2\n\n\n");
    assert_eq!(clerk.column(Quantity), ["42", "40", "1", "1"]);
    assert!(clerk.sees("Row 2 Item name: * lot LOT1") && clerk.sees("* serial S2 lot LOT2"));
    assert!(clerk.sees("ROCKET · 40 of lot LOT1 · lot LOT2, serial S1, S2"));
}

#[test]
fn a_long_name_is_shown_whole() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::Num2)
        .types("door panel, left front, tan\n")
        .click("Continue it in the remarks");
    assert_eq!(clerk.column(Nomenclature), ["DOOR PANEL"]);
    assert!(clerk.sees("Row 1 Item name: DOOR PANEL, LEFT FRONT, TAN"));
}

#[test]
fn sorting_changes_only_the_view_and_edits_go_to_the_row_that_is_shown() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::Num2)
        .send([Event::Paste("a\nb\nc\nd".into())])
        .click_containing("Row 1 Quantity");
    clerk
        .send([Event::Paste("10\n\n9\n100".into())])
        .click("Sort by Quantity");
    assert_eq!(clerk.column(Nomenclature).concat(), "ABCD");
    // The row stays where it is while its value no longer belongs there.
    clerk.types("500\n11\n101\n1");
    assert_eq!(clerk.column(Quantity), ["11", "1", "500", "101"]);
    assert!(clerk.control_key(Key::D).sees("The list is sorted"));

    clerk
        .click("Sort by Quantity")
        .press(Modifiers::SHIFT, Key::ArrowDown)
        .key(Key::Delete);
    assert_eq!(clerk.column(Nomenclature).concat(), "AB");
    clerk
        .control_key(Key::End)
        .types("e\n")
        .click("Sort by Quantity")
        .control_key(Key::D);
    assert_eq!(clerk.column(Nomenclature).concat(), "AABE");
}

#[test]
fn in_a_sorted_list_lots_stay_under_their_item() {
    let mut clerk = Clerk::among_ammunition();
    clerk
        .types("rocket")
        .control_key(Key::L)
        .types("a\n1\nb\n2\n\n");
    clerk
        .control_key(Key::End)
        .types("fuze")
        .control_key(Key::L)
        .types("c\n10\n\n");
    clerk.click("Sort by Item name").control_key(Key::Delete);
    assert_eq!(clerk.column(Misc2), ["", "A", "B"]);
}

#[test]
fn a_data_item_that_a_finding_adds_gets_what_is_typed_next() {
    let mut clerk = Clerk::new();
    clerk
        .types("TCN1\t34567")
        .control_key(Key::Num2)
        .types("bolt")
        .control_key(Key::Num1);
    clerk.click("Add CONTAINER NUM").types("seau1234567");
    assert_eq!(
        clerk.draft().data_item("CONTAINER NUM").unwrap().1,
        "SEAU1234567"
    );
}

#[test]
fn enter_at_the_end_of_the_blank_line_of_lots_goes_back_to_its_start() {
    let mut clerk = Clerk::among_ammunition();
    clerk
        .types("rocket")
        .control_key(Key::L)
        .types("\t\n\nab\n1\n\n\n");
    assert_eq!(clerk.column(Misc2), ["", "AB"]);
}

#[test]
fn a_search_that_cannot_be_made_lets_the_window_rest() {
    let mut clerk = Clerk::new();
    clerk
        .control_key(Key::F)
        .types("x")
        .click("Field")
        .click_containing("(Quantity)")
        .click("Operator")
        .click("LESS THAN");
    assert!(clerk.sees("Not a number"));
    assert!(!clerk.window.ctx.has_requested_repaint());
}

#[test]
fn a_click_on_the_cursors_cell_begins_no_edit_and_lots_say_what_they_do_to_the_quantity() {
    let mut clerk = Clerk::among_ammunition();
    clerk.types("rocket\n");
    clerk
        .click_containing("Row 1 Quantity")
        .types("2")
        .click("Sort by Quantity");
    clerk.click_containing("Edit Quantity").types("22");
    assert_eq!(clerk.column(Quantity), ["22"]);
    assert!(
        clerk
            .control_key(Key::L)
            .types("a\n8")
            .sees("changes from 22 to 8")
    );
}

#[test]
fn a_delete_in_a_sorted_list_leaves_the_cursor_on_the_row_that_stood_next() {
    let mut clerk = Clerk::new();
    clerk.control_key(Key::Num2).types("d\nc\nb\na\n");
    // Z stays at the top, where A was.
    clerk.click("Sort by Item name").types("z\n");
    clerk.control_key(Key::Delete).control_key(Key::Delete);
    assert_eq!(clerk.column(Nomenclature).concat(), "DZ");
}

#[test]
fn enter_answers_a_dialog_after_a_click_beside_its_buttons() {
    let mut clerk = Clerk::new();
    clerk.click("Help").click("About Tagwright");
    clerk.click_containing("Free software");
    assert!(!clerk.key(Key::Enter).sees("Free software"));
}
