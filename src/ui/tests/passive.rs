//! Passive tags: identifiers, the reader, and a consignment with its papers.

use super::*;
use crate::paperwork::consignment::{Consignment, Heading};
use crate::station::storage::files::open_consignment;

impl Clerk {
    pub(super) fn among_passive_tags() -> Self {
        let mut clerk = Self::new();
        clerk.click("Passive tags");
        clerk
    }

    pub(super) fn connect_passive(&mut self) -> &mut Self {
        self.click("Detect and connect").wait_for("Alien Higgs 3 ·")
    }

    pub(super) fn consignment(&self) -> &Consignment {
        self.window
            .state()
            .workspaces
            .passive
            .draft
            .document
            .contents()
    }

    pub(super) fn file(&mut self, name: &str) -> String {
        self.answer_path(name).wait_for(&format!("Saved {name}"));
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

#[test]
fn an_identifier_follows_the_form_and_goes_on_a_tag_only_after_asking() {
    let mut clerk = Clerk::among_passive_tags();
    clerk.types("2s194\t12345678901").click("Pallet");
    assert!(clerk.sees("2F02032533139342DFDC1C35") && clerk.sees("0: pallet"));
    clerk
        .connect_passive()
        .key(Key::F5)
        .wait_for("Written and verified")
        .wait_for("● DoD-96 2S194.12345678901")
        .wait_for("PC word");

    clerk.click("Animal").types("840 000 123 456 789");
    assert!(clerk.sees("00800B154DF8C4F9FB020000"));
    clerk
        .key(Key::F5)
        .wait_for("would be lost")
        .click("Overwrite it")
        .wait_for("● USDA AIN 840000123456789");

    clerk
        .click("Add one")
        .wait_for("Choose one of these 2")
        .key(Key::F5);
    assert!(clerk.sees("Several tags are in the field"));
    clerk
        .click_containing("○ Blank")
        .key(Key::F5)
        .wait_for("is already on another tag");
}

#[test]
fn a_printed_gtin_fills_the_form_and_a_vendor_gets_numbers_that_follow_on() {
    let mut clerk = Clerk::among_passive_tags();
    clerk
        .click("SGTIN-96")
        .click("Fill from a printed GTIN")
        .types("80614141123458\t7")
        .control_key(Key::J);
    assert!(clerk.sees("(01)80614141123458(21)1"));
    let table = clerk
        .click("Numbers for a vendor…")
        .types("3")
        .click("Issue and save…")
        .file("vendor.csv");
    assert_eq!(
        (
            table.lines().count(),
            table
                .matches("urn:epc:tag:sgtin-96:2.0614141.812345.4,")
                .count()
        ),
        (4, 1)
    );
}

#[test]
fn pasted_lines_are_decoded_into_a_table() {
    let mut clerk = Clerk::among_passive_tags();
    clerk.control_key(Key::Num6).send([Event::Paste(
        "3074257BF7194E4000001A85\n\nnonsense\nCE71133E31FC1C35".into(),
    )]);
    assert!(
        clerk.sees("3 lines, 3 different, 1 with a fault")
            && clerk.sees("(01)80614141123458(21)6789")
    );
    assert!(clerk.click_containing("Line: 4,").sees("retired in 2009"));
}

#[test]
fn a_paste_that_is_too_long_for_one_frame_is_decoded_whole() {
    let line = |serial: u32| format!("3074257BF7194E40{:08X}\n", serial % 3000);
    let mut clerk = Clerk::among_passive_tags();
    clerk
        .control_key(Key::Num6)
        .send([Event::Paste((0..3500).map(line).collect())]);
    assert!(clerk.sees("3,500 lines, 3,000 different, 0 with a fault"));
}

#[test]
fn a_reader_programs_export_is_pasted_or_opened_with_its_repeats_counted() {
    let export = "// Dock 4\nTime;EPC;RSSI\n08:00;3074257BF7194E4000001A85;-50,5\n\
        08:01;CE71133E31FC1C35;-61\n\
                  08:02;3074257bf7194e4000001a85;-48\n";
    let mut clerk = Clerk::among_passive_tags();
    clerk
        .control_key(Key::Num6)
        .send([Event::Paste(export.into())]);
    assert!(
        clerk.sees("3 lines, 2 different, 0 with a fault")
            && clerk.sees("Line: 3, 2, 3074257BF7194E4000001A85")
    );

    std::fs::write(
        clerk.path("dock.csv"),
        format!("{export}08:03;CE71133E31FC1C35;-60\n"),
    )
    .unwrap();
    clerk
        .control_key(Key::O)
        .answer_path("dock.csv")
        .wait_for("dock.csv: 4 lines, 2 different");
}

#[test]
fn a_scanned_bar_code_asks_for_what_it_leaves_out() {
    let mut clerk = Clerk::among_passive_tags();
    clerk.control_key(Key::Num6).types("0180614141123458216789");
    clerk.click("Filter value").types("3\t7");
    assert!(clerk.sees("urn:epc:tag:sgtin-96:3.0614141.812345.6789"));
}

#[test]
fn a_consignment_is_typed_numbered_papered_written_and_checked() {
    let mut clerk = Clerk::among_passive_tags();
    clerk
        .control_key(Key::Num7)
        .types("SPE7M126C0001\n\nabc0001\n31 Mar 2026\t\t2s194\t\t\tsw3124");
    clerk
        .click("Edit Line of line item 1")
        .types("1\t2540012699123\tDoor panel\t\tea");
    clerk
        .control_key(Key::Num8)
        .click("Add packs…")
        .types("1\t2\t\t\t6")
        .click("Add");
    assert!(clerk.sees("None: ready for its notice"));
    let tags: Vec<_> = clerk
        .consignment()
        .packs
        .iter()
        .map(|pack| pack.tag.clone())
        .collect();
    assert_eq!(
        tags,
        [
            "2F0203253313934000000001",
            "2F1203253313934000000002",
            "2F1203253313934000000003"
        ]
    );

    let mut clerk = clerk.restart();
    clerk.click("Restore").control_key(Key::Num8);
    assert!(
        clerk
            .click("Ship notice…")
            .click("Save…")
            .file("notice.edi")
            .contains("SN1**12*EA~")
    );

    clerk
        .connect_passive()
        .key(Key::F7)
        .wait_for("Next  Pallet 1, case 1");
    clerk
        .click("Next tag")
        .wait_for("2 written, 0 failed")
        .click("Stop");
    clerk
        .click("Next tag")
        .click("Lay all on")
        .key(Key::F9)
        .wait_for("Found 2 of 3 packs");
    assert!(clerk.sees("1 missing: Pallet 1, case 2") && clerk.sees("1 not of this load"));
    assert!(clerk.click("Ship notice…").sees("load check"));
    clerk
        .click("Cancel")
        .key(Key::F7)
        .wait_for("Not written")
        .click("Next tag")
        .wait_for("That was the last pack");

    clerk
        .control_key(Key::Q)
        .wait_for("ABC0001 has changes")
        .click("Save")
        .answer_path("load");
    assert_eq!(
        open_consignment(&clerk.path("load.json")).unwrap().packs[2].tag,
        tags[2]
    );
}

#[test]
fn a_written_shipment_gets_a_contents_sheet() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .key(Key::F5)
        .wait_for("Written and verified");
    clerk
        .click("Contents sheet…")
        .answer_path("sheet")
        .wait_for("Saved sheet.pdf");
    assert!(
        std::fs::read(clerk.path("sheet.pdf"))
            .unwrap()
            .starts_with(b"%PDF")
    );
}

#[test]
fn a_cage_code_becomes_the_default_only_when_the_clerk_says_so() {
    let mut clerk = Clerk::among_passive_tags();
    let supplier = |clerk: &Clerk| clerk.consignment().get(Heading::SupplierCage);
    clerk.types("1abc9").control_key(Key::J);
    assert_eq!(supplier(clerk.control_key(Key::N)), "");
    clerk.control_key(Key::Comma).types("\t\t\t2s194");
    assert_eq!(supplier(clerk.click("Save").control_key(Key::N)), "2S194");
}

#[test]
fn a_success_does_not_pass_for_that_of_the_next_identifier() {
    let mut clerk = Clerk::among_passive_tags();
    clerk.types("2s194\t777").connect_passive().key(Key::F5);
    assert!(
        !clerk
            .wait_for("Written and verified")
            .sees("another identifier")
    );
    assert!(clerk.control_key(Key::J).sees("another identifier"));
}
