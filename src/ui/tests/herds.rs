//! Ear tags, one at a time and in runs.

use super::*;

const LOCK: &str = "Lock it for good once it is verified";

impl Clerk {
    fn on_herd_page() -> Self {
        let mut clerk = Self::among_passive_tags();
        clerk.connect_passive().control_key(Key::Num9);
        clerk
    }
}

#[test]
fn a_herds_list_is_written_with_no_key_between_tags_and_exported() {
    let mut clerk = Clerk::on_herd_page();
    let list = "EID,Visual tag\n840003123456001,A7\n840 003 123 456 002,007\n";
    std::fs::write(clerk.path("herd.csv"), list).unwrap();
    clerk.drop_file("herd.csv").click("Import 2 animals");
    clerk.key(Key::F7).wait_for("Next  Animal 007");
    clerk.click("Next tag").wait_for("That was the last animal");
    assert!(clerk.sees("USDA AIN 840003123456002") && !clerk.sees("locked for good"));

    let table = clerk.click("Export the run…").file("run.csv");
    let rows: Vec<Vec<_>> = table.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(rows[1][..2], ["840003123456001", "A7"]);
    assert_eq!(rows[2][..2], ["840003123456002", "007"]);
    assert!(rows[1][2].starts_with("E2") && rows[1][2] != rows[2][2]);
    assert!(clerk.draft().records.is_empty());
    clerk.click("Register").types("123456001");
    clerk.wait_for("840003123456001, management text A7");
}

#[test]
fn a_counted_run_stays_within_the_allotment_and_asks_once_before_locking() {
    let mut clerk = Clerk::on_herd_page();
    clerk.types("840003123456001\t840003123456002\t\t3\t41");
    assert!(clerk.sees("No animals yet"));
    clerk.click("How many").control_key(Key::A).types("2");
    assert!(clerk.click(LOCK).key(Key::F7).sees("cannot be undone"));
    assert!(clerk.key(Key::Enter).sees("0 of 2 animals written"));

    clerk.key(Key::F7).click("Lock for good");
    clerk.wait_for("Next  Animal 42").click("Next tag");
    clerk.wait_for("USDA AIN 840003123456002, 42, ✓ locked for good");
}

#[test]
fn a_management_number_does_not_carry_over_to_the_next_animal() {
    let mut clerk = Clerk::among_passive_tags();
    clerk.click("Animal").types("840003123456001");
    clerk.click("Flex").click("Management number");
    clerk.click("Management number").types("4711");
    clerk.connect_passive().key(Key::F5);
    clerk.wait_for("Management number: 4711");
    clerk
        .click("Animal ID")
        .key(Key::End)
        .key(Key::Backspace)
        .types("2");
    assert_eq!(clerk.control("Management number").value().unwrap(), "");
}
