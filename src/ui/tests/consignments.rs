//! A supplier's day: a packing list, its labels, and the next shipment.

use super::*;
use crate::paperwork::consignment::{Heading, ItemField};

const CONTRACT: &str = "SPE7M126C0001\t\tabc0001\t2026-03-31\t\t2s194\t\t\tsw3124";
const LIST: &str = "Pallet\tCase\tCLIN\tNSN\tDescription\tQty\tUI\n\
    1\t1\t0001\t2540-01-269-9123\tDoor panel\t8\tEA\n\
    \t2\t0001\t2540-01-269-9123\tDoor panel\t4\tEA\n\
    \t\t0002\t7240-00-222-3088\tGasoline can\t3\tEA\n\
    \t3\t0002\t7240-00-222-3088\tGasoline can\t5\tEA\n";
const IMPORT: &str = "Import 2 line items and 4 packs";
const READY: &str = "None: ready for its notice and labels";

impl Clerk {
    /// On the Packs page, with one pallet of three cases, which have the numbers 1 to 4.
    fn with_packing_list() -> Self {
        let mut clerk = Self::among_passive_tags();
        clerk.control_key(Key::Num7).types(CONTRACT);
        clerk.send([Event::Paste(LIST.to_owned())]).click(IMPORT);
        assert!(clerk.sees(READY));
        clerk
    }

    fn save_labels(&mut self, name: &str) -> String {
        self.key(Key::F12).click("Save…").file(name)
    }

    fn quantities_held(&self) -> Vec<Vec<&str>> {
        let packs = self.consignment().packs.iter();
        packs
            .map(|pack| pack.holds.iter().map(|held| &*held.quantity).collect())
            .collect()
    }
}

#[test]
fn a_table_on_any_page_of_a_consignment_is_its_packing_list() {
    for page in [Key::Num7, Key::Num8] {
        let mut clerk = Clerk::among_passive_tags();
        std::fs::write(clerk.path("list.tsv"), LIST).unwrap();
        clerk.control_key(page).drop_file("list.tsv").click(IMPORT);
        assert_eq!(
            clerk.quantities_held(),
            [vec![], vec!["8"], vec!["4", "3"], vec!["5"]]
        );
        assert_eq!(clerk.consignment().items[1].get(ItemField::Quantity), "8");
        clerk.click("Edit").click_containing("Undo");
        assert!(clerk.consignment().packs.is_empty());

        clerk
            .control_key(Key::O)
            .answer_path("list.tsv")
            .click(IMPORT);
        assert_eq!(clerk.consignment().packs.len(), 4);
        assert!(clerk.draft().records.is_empty());
    }
}

#[test]
fn a_copy_with_another_shipment_number_gets_no_labels_until_it_is_renumbered() {
    let mut clerk = Clerk::with_packing_list();
    assert!(
        clerk
            .key(Key::F12)
            .sees("Label: FROM; 2S194; SHIP TO; SW3124")
    );
    let first = clerk.click("Save…").file("first.zpl");
    assert!(clerk.sees("case 3, DoD-96 2S194.4, ✓ printed"));

    clerk.control_key(Key::Num7).types("\t\tabc0002");
    assert!(!clerk.sees(READY));
    assert!(clerk.key(Key::F12).sees("on record for shipment ABC0001"));
    let second = clerk
        .key(Key::Enter)
        .wait_for(READY)
        .save_labels("second.zpl");
    assert!(first.contains("2F1203253313934000000004") && !first.contains("00000005"));
    assert!(second.contains("2F0203253313934000000005") && !second.contains("00000004"));
}

#[test]
fn the_next_shipment_keeps_the_lines_and_the_packing_under_new_numbers() {
    let mut clerk = Clerk::with_packing_list();
    let before = clerk.consignment().clone();
    clerk.control_key(Key::S).answer_path("first");
    clerk
        .click("Consignment")
        .click("Next shipment")
        .click("Start it");
    let next = clerk.wait_for(READY).consignment();
    assert_eq!(next.get(Heading::ShipmentNumber), "ABC0002");
    assert_eq!(next.get(Heading::Contract), "SPE7M126C0001");
    assert_eq!(next.packs[2].holds, before.packs[2].holds);
    assert_eq!(next.packs[0].tag, "2F0203253313934000000005");
    assert!(clerk.save_labels("next.zpl").contains("12 EA  Line 0001"));
}

#[test]
fn a_spoiled_label_is_replaced_in_one_action_and_known_in_the_load() {
    let mut clerk = Clerk::with_packing_list();
    clerk.connect_passive().key(Key::ArrowDown).key(Key::F5);
    clerk.wait_for("case 1, DoD-96 2S194.2, ✓ written");
    clerk.save_labels("all.zpl");
    assert!(clerk.key(Key::F12).sees("Every pack has its label"));
    clerk.click("Cancel");

    clerk.click("Spoiled label…").click("Void it and save…");
    let label = clerk.file("one.zpl");
    assert!(label.matches("^XA").count() == 1 && label.contains("2F1203253313934000000005"));
    clerk
        .key(Key::F9)
        .wait_for("1 voided: DoD-96 2S194.2, the spoiled label of Pallet 1, case 1");
    clerk.click("Stop").click("Put the result away");
    assert!(clerk.sees("case 1, DoD-96 2S194.5, ✓ printed"));
    clerk.control_key(Key::Num6);
    assert!(clerk.types("2F1203253313934000000002").sees("A voided tag"));
    clerk.control_key(Key::A).types("2F1203253313934000000005");
    assert!(clerk.sees("Pallet 1, case 1 in shipment ABC0001"));
}

#[test]
fn a_printed_number_is_written_only_after_a_question_and_not_in_a_batch() {
    let mut clerk = Clerk::with_packing_list();
    clerk.save_labels("all.zpl");
    clerk.connect_passive().key(Key::F7);
    assert!(clerk.sees("leaves out 4 packs whose label is printed"));
    clerk
        .key(Key::Enter)
        .key(Key::F5)
        .wait_for("Write it all the same");
    assert!(!clerk.sees("Written and verified"));
    clerk
        .click("Write it all the same")
        .wait_for("Written and verified");
}

#[test]
fn several_cases_are_edited_at_once() {
    let mut clerk = Clerk::with_packing_list();
    assert!(clerk.control_key(Key::A).sees("3 cases"));
    clerk.click("Quantity held 1").types("6");
    assert_eq!(
        clerk.quantities_held(),
        [vec![], vec!["6"], vec!["6", "3"], vec!["6"]]
    );
}

#[test]
fn the_labels_of_packs_that_have_changed_are_offered_again() {
    let mut clerk = Clerk::with_packing_list();
    clerk.save_labels("all.zpl");
    clerk.control_key(Key::Num7).click("Row 2 Line: 0002");
    assert!(clerk.types("3").sees("since its label was made"));
    // The pallet, the mixed case and the last one.
    assert_eq!(clerk.save_labels("some.zpl").matches("^XA").count(), 3);
    assert!(clerk.sees(READY));
}

#[test]
fn a_line_that_is_numbered_anew_keeps_its_packs() {
    let mut clerk = Clerk::with_packing_list();
    clerk.control_key(Key::Num7).click("Row 2 Line: 0002");
    // On the way, it has the first line's number.
    for digit in ["1", "7"] {
        clerk.types(digit);
    }
    let mixed = &clerk.consignment().packs[2].holds;
    assert_eq!([&mixed[0].line, &mixed[1].line], ["0001", "0017"]);
    assert!(clerk.sees(READY));
}

#[test]
fn a_cage_code_that_is_set_reaches_the_untouched_consignment_and_no_other() {
    let mut clerk = Clerk::new();
    let set = |clerk: &mut Clerk, cage: &'static str| {
        let change = move |settings: &mut crate::station::storage::settings::Settings| {
            settings.passive.cage = cage.to_owned()
        };
        clerk
            .window
            .state_mut()
            .ask(crate::ui::request::Request::configure(change));
        clerk.settle().consignment()[Heading::SupplierCage].to_owned()
    };
    assert_eq!(set(&mut clerk, "2S194"), "2S194");
    assert!(clerk.control_key(Key::Num7).sees("unchanged"));
    assert_eq!(set(clerk.types("SPE7M1"), "1ABC5"), "2S194");
}
