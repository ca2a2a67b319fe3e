//! The Inspector: seeing, comparing and recovering.

use egui::{Color32, ColorImage, OutputCommand, PointerButton, ViewportCommand, vec2};

use super::*;
use crate::jdtav::tests::{full_shipment, image_of};
use crate::jdtav::{SummaryField, TagImage};
use crate::station::storage::images;

const CONTROL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

impl Clerk {
    fn inspecting(image: &TagImage) -> Self {
        let mut clerk = Self::new();
        images::save_built(&clerk.path("a.tag"), image).unwrap();
        clerk.drop_file("a.tag").wait_for("all read");
        clerk
    }

    /// Picks a source among those that the dialog lists for `text`.
    pub(super) fn choose_source(&mut self, dialog: Key, text: &str, name: &str) -> &mut Self {
        let row = format!("Source: {name}");
        self.press(CONTROL_SHIFT, dialog)
            .types(text)
            .wait_for(&row)
            .click_containing(&row)
    }

    fn go_to(&mut self, address: &str) -> &mut Self {
        self.press(CONTROL_SHIFT, Key::F)
            .types(&format!("{address}\n"))
    }

    /// Draws frame by frame until `find` has what it looks for in the output.
    fn output<T>(&mut self, find: impl Fn(&egui::FullOutput) -> Option<T>) -> T {
        let step = |_| {
            self.window.step();
            find(self.window.output())
        };
        (0..200).find_map(step).expect("the window has put it out")
    }

    fn copied(&mut self) -> String {
        self.output(|output| match &output.platform_output.commands[..] {
            [OutputCommand::CopyText(text)] => Some(text.clone()),
            _ => None,
        })
    }
}

fn example() -> TagImage {
    image_of(&Example::Sustainment.shipment())
}

#[test]
fn the_tree_and_the_bytes_lead_to_each_other_and_a_selection_is_copied() {
    let mut clerk = Clerk::inspecting(&example());
    assert!(
        clerk
            .click_containing("Field: Lead TCN")
            .sees("Selected: 48-64, 17 bytes")
    );
    assert!(clerk.key(Key::ArrowDown).sees("Selected: 71-73, 3 bytes"));
    assert!(
        clerk
            .go_to("0x297")
            .sees("Field: Record 2, NSN, 8010009588148")
    );
    clerk
        .press(Modifiers::SHIFT, Key::ArrowRight)
        .press(Modifiers::SHIFT, Key::ArrowRight);
    assert!(clerk.sees("Selected: 663-665, 3 bytes"));
    clerk.window.input_mut().events.push(Event::Copy);
    assert_eq!(clerk.copied(), "38 30 31");
    let keys = keystroke(CONTROL_SHIFT, Key::C);
    clerk.window.input_mut().events.extend(keys);
    assert_eq!(clerk.copied(), "801");
    clerk
        .key(Key::F2)
        .window
        .input_mut()
        .events
        .push(Event::Copy);
    assert_eq!(clerk.copied(), "801");
    assert!(clerk.click("Hex").sees("Selected: 0x297-0x299"));
    assert!(
        clerk
            .click("A record")
            .key(Key::Tab)
            .go_to("S13")
            .sees("Tag name")
    );
    assert!(
        clerk
            .go_to("FFFFF")
            .sees("The addresses are 0x0-0x1FFFF, S0x0-0x6C.")
    );
}

#[test]
fn a_drag_selects_and_the_menu_copies() {
    let mut clerk = Clerk::inspecting(&example());
    // Under the memory's heading, and past the addresses.
    let first = clerk.control("Bytes").rect().min + vec2(55.0, 25.0);
    let button = |pos, button, pressed| Event::PointerButton {
        pos,
        button,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let [from, to] = [first + vec2(21.0, 0.0), first + vec2(105.0, 0.0)];
    clerk.send([
        Event::PointerMoved(from),
        button(from, PointerButton::Primary, true),
    ]);
    clerk
        .send([Event::PointerMoved(to)])
        .send([button(to, PointerButton::Primary, false)]);
    assert!(clerk.sees("Selected: 1-5, 5 bytes"));
    clerk.send([true, false].map(|is_down| button(to, PointerButton::Secondary, is_down)));
    clerk.window.get_by_label_contains("Copy as text").click();
    assert_eq!(clerk.copied(), "S ITM");
    clerk.settle().press(Modifiers::SHIFT, Key::ArrowRight);
    assert!(clerk.sees("Selected: 1-6, 6 bytes"));
}

#[test]
fn all_matches_are_counted_left_over_ones_too_and_the_legend_has_only_what_is_used() {
    let mut clerk = Clerk::inspecting(&example());
    assert!(!clerk.sees("Legend: Left over") && !clerk.sees("Legend: Found"));
    let mut used = image_of(&full_shipment());
    used.overlay(&example());
    images::save_built(&clerk.path("used.tag"), &used).unwrap();
    clerk
        .drop_file("used.tag")
        .wait_for("1,210 left-over records");
    assert!(
        clerk
            .control_key(Key::F)
            .types("item 114")
            .sees("Match 1 of 11")
    );
    assert!(clerk.sees("Legend: Left over") && clerk.sees("Legend: Found"));
    clerk.press(Modifiers::SHIFT, Key::F3);
    assert!(clerk.sees("Match 11 of 11") && clerk.sees("Record 1150, Item name (left over)"));
    assert!(
        clerk
            .control_key(Key::F)
            .types("0x04 7e")
            .sees("Selected: 512-513")
    );

    let overview = clerk.control("Overview").rect();
    let last_cell = overview.right_bottom() - vec2(3.0, 2.0);
    clerk.window.hover_at(last_cell);
    let press = |pressed| Event::PointerButton {
        pos: last_cell,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    assert!(
        clerk
            .settle()
            .send([press(true), press(false)])
            .sees("Selected: S10")
    );
}

#[test]
fn a_damaged_image_opens_at_its_first_fault() {
    let mut image = example();
    image.put(259, b"X");
    image.put(665, &[0xFF]);
    let mut clerk = Clerk::inspecting(&image);
    assert!(clerk.sees("2 findings") && clerk.sees("The standard has 41 here"));
    assert!(clerk.key(Key::F8).sees("NSN holds the byte FF"));

    // The next one opens at its own fault, however far the last was scrolled.
    clerk.go_to("S20");
    assert!(clerk.control("Bytes").rect().top() < 0.0);
    image.put(20, b"X");
    images::save_built(&clerk.path("b.tag"), &image).unwrap();
    clerk.drop_file("b.tag").wait_for("3 findings");
    assert!(clerk.control("Bytes").rect().top() > 0.0);
    assert!(clerk.sees("Field: Summary, Sustainment"));
}

#[test]
fn an_erased_tag_is_recovered_as_a_draft_and_wiping_it_asks_first() {
    let mut clerk = Clerk::new();
    clerk.choose_tag(2).click("Erase").wait_for("would be lost");
    clerk.click("Erase it").wait_for("Erased and verified");
    clerk
        .click("Wipe")
        .wait_for("erased but recoverable shipment AB23456$00A0010XX");
    clerk
        .key(Key::Escape)
        .key(Key::F6)
        .wait_for("The Inspector recovers it")
        .click("Inspect")
        .click("Recover as draft…");
    clerk
        .wait_for("Read all of its memory first")
        .key(Key::Enter);
    clerk
        .key(Key::F6)
        .wait_for("all read")
        .press(CONTROL_SHIFT, Key::R);
    clerk.wait_for("Certain: the summary").key(Key::Enter);
    assert_eq!(*clerk.draft(), Example::UnitMovement.shipment());
    clerk.press(Modifiers::COMMAND, Key::N);
    assert!(clerk.sees("Save your changes?"));
}

#[test]
fn a_write_in_the_register_is_compared_with_the_draft_and_with_its_tag() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk
        .choose_tag(1)
        .key(Key::F5)
        .wait_for("Written and verified");
    clerk.control_key(Key::Num2).control_key(Key::Delete);
    clerk
        .choose_source(Key::U, "bhcu475", "Entry 1: write")
        .wait_for("Inspecting: Entry 1");
    clerk.choose_source(Key::M, "draft", "The draft");
    assert!(clerk.sees("1 removed") && clerk.sees("Difference: Record 1, removed"));
    assert!(
        clerk
            .click("Swap was and now")
            .sees("Difference: Record 1, added")
    );
    clerk
        .choose_source(Key::M, "read tag", "Read tag 110400000001")
        .wait_for("No field differs");
    clerk
        .click("Stop comparing")
        .wait_for("Inspecting: Entry 1");
}

#[test]
fn a_tag_that_was_read_in_part_is_saved_with_what_was_not() {
    let mut clerk = Clerk::new();
    clerk
        .choose_tag(2)
        .key(Key::F6)
        .wait_for("Tag 110400000002 holds")
        .click("Inspect");
    clerk
        .click("File")
        .click("Save tag image…")
        .answer_path("part")
        .wait_for("Saved part.tag");
    let image = images::open(&clerk.path("part.tag")).unwrap().image;
    assert_eq!(image.byte(100_000), None);
    let shipment = crate::jdtav::decode(&image).shipment.unwrap();
    assert_eq!(shipment.summary.get(SummaryField::Tcn), "AB23456$00A0010XX");
}

#[test]
fn the_picture_is_the_inspectors_part_of_the_screen() {
    let mut clerk = Clerk::inspecting(&example());
    clerk
        .click("File")
        .click("Save memory map as PNG…")
        .wait_for("Type the path");
    let path = clerk.path("map").display().to_string();
    clerk.types(&path).window.key_press(Key::Enter);
    let screenshot = clerk.output(|output| {
        let mut commands = output
            .viewport_output
            .values()
            .flat_map(|one| &one.commands);
        commands.find_map(|command| match command {
            ViewportCommand::Screenshot(callback) => Some(callback.clone()),
            _ => None,
        })
    });
    assert!(!clerk.sees("Type the path"), "no dialog covers it");
    let legend = clerk.window.get_by_label("Legend: Values").rect().center();
    let mut screen = ColorImage::filled([1366, 768], Color32::WHITE);
    screen[(legend.x as usize, legend.y as usize)] = Color32::RED;
    screen[(600, 10)] = Color32::BLUE;
    screenshot.complete(screen.into());
    clerk.wait_for("Saved map.png");
    let picture = image::open(clerk.path("map.png")).unwrap().into_rgb8();
    let has = |colour| picture.pixels().any(|pixel| pixel.0 == colour);
    assert!(
        has([255, 0, 0]) && !has([0, 0, 255]),
        "the legend, and not the menus"
    );
}

#[test]
fn a_passive_tags_user_memory_is_typed_over_and_it_is_locked_unlocked_and_cleared() {
    let mut clerk = Clerk::new();
    clerk
        .choose_source(Key::U, "passive", "A passive tag")
        .connect_passive();
    clerk.wait_for("Field: Model, 412: Higgs 3");
    assert!(
        clerk
            .go_to("E4")
            .types("FF")
            .sees("Only the bytes of the user bank")
    );
    let paste = Event::Paste("01 02 03".to_owned());
    assert!(clerk.go_to("U14").send([paste]).sees("room for 2 bytes"));
    assert!(clerk.types("01023").sees("room for 0 bytes"));
    assert!(clerk.sees("Write 2 changed bytes"));
    clerk
        .click("Discard")
        .go_to("U1")
        .types("48")
        .key(Key::F2)
        .types("i!x")
        .control_key(Key::Z);
    assert!(clerk.sees("Selected: U4, 1 byte"));
    clerk
        .click("Write 3 changed bytes")
        .wait_for("The user memory holds what was typed");
    clerk.wait_for("Field: User memory, \\x00Hi!");
    assert!(!clerk.sees("Legend: Typed"));

    clerk
        .click("Access password")
        .types("11223344")
        .click("Lock");
    clerk.wait_for("Locked, and read with its access password");
    clerk
        .click("Clear")
        .click("Clear it")
        .wait_for("Cleared and verified");
    clerk
        .click("Unlock")
        .wait_for("Anyone can write the tag again");
    clerk
        .choose_source(Key::U, "00486921", "Entry 1: write-user")
        .wait_for("holds: user memory");
}
