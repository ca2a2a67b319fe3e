//! The register as the window shows, loses and restores it.

use super::*;

impl Clerk {
    fn next_serial(&mut self) -> &mut Self {
        self.control_key(Key::Num5)
            .types("2s194")
            .control_key(Key::J)
    }

    fn with_damaged_register() -> Self {
        let clerk = Self::new();
        std::fs::write(clerk.path("home/register.sqlite"), "no database at all").unwrap();
        let mut clerk = clerk.restart();
        clerk.wait_for("No tag can be written").key(Key::Enter);
        clerk
    }
}

#[test]
fn a_backup_is_restored_from_the_menu_and_its_numbers_do_not_come_again() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .key(Key::F5)
        .wait_for("Written and verified");
    clerk
        .click("File")
        .click("Back up the register…")
        .answer_path("copy")
        .wait_for("Saved copy.sqlite");
    clerk
        .choose_tag(3)
        .click("Format")
        .wait_for("Formatted and verified");
    assert!(clerk.next_serial().sees("usdod:2S194.1"));

    clerk
        .click("File")
        .click("Restore the register…")
        .answer_path("copy.sqlite")
        .wait_for("ends with entry 1");
    clerk
        .click("Restore it")
        .wait_for("The register is restored")
        .key(Key::Enter);
    assert!(clerk.control_key(Key::R).sees("1 entry") && !clerk.sees("Check the register"));
    assert!(clerk.next_serial().sees("usdod:2S194.2"));
}

#[cfg(unix)]
#[test]
fn a_register_that_is_deleted_under_the_window_is_noticed() {
    let mut clerk = Clerk::new();
    clerk.next_serial();
    std::fs::remove_file(clerk.path("home/register.sqlite")).unwrap();
    clerk
        .control_key(Key::J)
        .wait_for("lacks serial numbers")
        .key(Key::Enter);
    assert!(clerk.sees("usdod:2S194.2"));
}

#[test]
fn a_register_that_cannot_be_read_does_not_pass_for_an_empty_one() {
    let mut clerk = Clerk::with_damaged_register();
    assert!(
        clerk
            .control_key(Key::Comma)
            .sees("Serial numbers cannot be set")
    );
    clerk
        .key(Key::Escape)
        .click("File")
        .click_containing("Examples")
        .click("Consignment with passive tags");
    assert!(clerk.control_key(Key::Num8).sees("is not known") && clerk.sees("unknown, 12 of"));
    clerk
        .control_key(Key::Num7)
        .press(Modifiers::COMMAND | Modifiers::SHIFT, Key::L);
    assert!(clerk.sees("RFID labels") && clerk.sees("is not known"));

    clerk
        .key(Key::Escape)
        .click("File")
        .click_containing("Examples")
        .click(Example::Sustainment.title());
    assert!(
        clerk
            .press(Modifiers::COMMAND | Modifiers::SHIFT, Key::P)
            .sees("cannot name the tag")
    );
    clerk
        .key(Key::Escape)
        .choose_tag(2)
        .key(Key::F6)
        .wait_for("cannot tell whether this station wrote it");
}

#[test]
fn nothing_is_saved_over_the_stations_own_files() {
    let mut clerk = Clerk::with(Example::Sustainment);
    let before = std::fs::read(clerk.path("home/register.sqlite")).unwrap();
    for command in [
        "Save as…",
        "Export records…",
        "Save tag image…",
        "Back up the register…",
    ] {
        clerk
            .click("File")
            .click_containing(command)
            .answer_path("home/register.sqlite")
            .click("Replace");
        clerk
            .wait_for("one of the station's own files")
            .key(Key::Enter);
    }
    assert!(std::fs::read(clerk.path("home/register.sqlite")).unwrap() == before);
}
