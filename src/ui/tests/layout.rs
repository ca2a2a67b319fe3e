//! Space on a small screen: it goes to the work, and no message moves a control.

use egui::{Rect, vec2};

use super::*;
use crate::station::drivers;

impl Clerk {
    /// What is left of 1366 by 768 inside a title bar and a task bar.
    fn on_small_screen(mut self) -> Self {
        self.window.set_size(vec2(1366.0, 700.0));
        self.settle();
        self
    }

    fn places<const N: usize>(&self, labels: [&str; N]) -> [Rect; N] {
        labels.map(|label| self.control(label).rect())
    }

    /// The top of the line of help, which is where the form ends.
    fn end_of_form(&self) -> f32 {
        self.window.get_by_label_contains("TCN: ").rect().top()
    }
}

#[test]
fn the_unit_movement_form_needs_no_scrolling_on_a_small_screen() {
    let clerk = Clerk::with(Example::UnitMovement).on_small_screen();
    assert!(clerk.control("Comment").rect().bottom() + 16.0 < clerk.end_of_form());
}

#[test]
fn findings_move_no_field_though_they_make_the_form_scroll() {
    let mut clerk = Clerk::with(Example::UnitMovement).on_small_screen();
    let fields = ["TCN", "Tag name", "Model", "Comment"];
    let before = clerk.places(fields);
    clerk.control_key(Key::A).types("x\t!\t!\t\t!");
    clerk.control_key(Key::Num1);
    assert!(clerk.control("Comment").rect().bottom() > clerk.end_of_form());
    assert_eq!(clerk.places(fields), before);
}

#[test]
fn two_findings_take_two_lines_and_give_them_back() {
    let mut clerk = Clerk::with(Example::UnitMovement);
    let without = clerk.end_of_form();
    assert!(clerk.control_key(Key::A).types("x").sees("2 warnings"));
    let taken = without - clerk.end_of_form();
    assert!((40.0..50.0).contains(&taken), "{taken}");
    assert_eq!(clerk.control_key(Key::Z).end_of_form(), without);
}

#[test]
fn no_button_moves_when_a_reader_connects_or_a_result_comes() {
    let mut clerk = Clerk::with(Example::Sustainment);
    let buttons = ["Write tag", "Wipe", "Frame log", "Inspect"];
    let before = clerk.places(buttons);
    assert_eq!(clerk.choose_tag(1).places(buttons), before);
    clerk.key(Key::F5).wait_for("Written and verified");
    assert_eq!(clerk.places(buttons), before);
}

#[test]
fn no_button_moves_for_a_passive_reader_of_any_make() {
    let mut clerk = Clerk::among_passive_tags();
    let buttons = ["Write tag", "Batch mode", "Frame log"];
    let before = clerk.types("2s194\t1").places(buttons);
    for driver in drivers::passive() {
        clerk.click("Make").click(driver.name()).click("Connect");
        clerk.wait_for("Alien Higgs 3");
        assert_eq!(clerk.places(buttons), before, "{driver:?}");
        clerk.click("Disconnect").wait_for("Connect a reader.");
    }
    clerk.click("Connect").wait_for("Alien Higgs 3");
    clerk.key(Key::F5).wait_for("Written and verified");
    assert_eq!(clerk.places(buttons), before);
}

#[test]
fn a_dialog_that_grows_keeps_its_boxes_in_place() {
    let mut clerk = Clerk::with(Example::Ammunition);
    clerk.control_key(Key::Num2).control_key(Key::L);
    let before = clerk.places(["Lot number 1"]);
    clerk.click("Lot number 3").types("c\n1\nd\n2\n");
    assert!(clerk.sees("Lot number 5"));
    assert_eq!(clerk.places(["Lot number 1"]), before);
}

#[test]
fn the_settings_can_be_saved_in_the_lowest_window() {
    let mut clerk = Clerk::new();
    clerk.window.set_size(vec2(760.0, 480.0));
    clerk.settle().control_key(Key::Comma);
    assert!(clerk.control("Save").rect().bottom() < 480.0);
}

impl Clerk {
    /// A small screen at 150%.
    fn zoomed(mut self) -> Self {
        self.window.set_size(vec2(1366.0, 748.0) / 1.5);
        self.settle();
        self
    }

    /// Whether all of the control is painted, and no other lies over it.
    fn is_in_sight(&self, label: &str) -> bool {
        let rect = self.control(label).rect();
        let widgets = self
            .window
            .ctx
            .viewport(|viewport| viewport.prev_pass.widgets.clone());
        let mut controls = widgets
            .layers()
            .flat_map(|(_, all)| all)
            .filter(|one| one.sense.senses_click());
        let whole = controls.find(|one| one.rect == rect && one.interact_rect == rect);
        whole.is_some_and(|whole| {
            let mut neighbours = widgets
                .get_layer(whole.layer_id)
                .filter(|one| one.sense.senses_click());
            !neighbours.any(|one| {
                one.id != whole.id
                    && one.interact_rect.is_positive()
                    && one.interact_rect.intersects(rect.shrink(1.0))
                    && !one.rect.contains_rect(rect)
            })
        })
    }
}

#[test]
fn at_150_percent_each_main_button_is_in_sight_and_the_bars_do_not_overlap() {
    let mut clerk = Clerk::with(Example::Sustainment).zoomed();
    clerk.choose_tag(1);
    for label in [
        "Write tag",
        "Read",
        "Register",
        "▾ Reader",
        "▾ Memory",
        "Difference",
        "Inspect",
    ] {
        assert!(clerk.is_in_sight(label), "{label}");
    }
    clerk.control_key(Key::P);
    assert!(clerk.is_in_sight("Write tag"));
    clerk.connect_passive();
    assert!(clerk.is_in_sight("Write tag") && clerk.is_in_sight("Batch mode"));
    clerk.click("Passive");
    assert!(
        clerk.control("Passive").rect().bottom()
            < clerk
                .window
                .get_by_label_contains("Identifier Ctrl")
                .rect()
                .top()
    );
}

#[test]
fn a_menu_opens_by_its_letter_and_gives_the_keyboard_back() {
    let mut clerk = Clerk::new().zoomed();
    let mut alt_p = keystroke(Modifiers::ALT, Key::P).to_vec();
    // X11 sends the letter as text too.
    alt_p.insert(2, Event::Text("p".into()));
    clerk.types("a").send(alt_p);
    assert!(!clerk.is_in_sight("Unlock"));
    assert_eq!(clerk.key(Key::Escape).draft().tcn(), "A");
    assert_eq!(clerk.key(Key::End).types("b").draft().tcn(), "AB");

    clerk.press(Modifiers::ALT, Key::H).types("\t\n");
    assert!(clerk.sees("Up and Down scroll") && !clerk.sees("About Tagwright"));
    clerk
        .key(Key::Escape)
        .press(Modifiers::ALT, Key::H)
        .types("\t\t\t\t\n\n");
    clerk.answer_path("report").wait_for("Saved report.zip");
    assert_eq!(clerk.key(Key::End).types("c").draft().tcn(), "ABC");
}

#[test]
fn tab_scrolls_to_a_button_that_was_out_of_sight() {
    let mut clerk = Clerk::with(Example::Sustainment).zoomed();
    assert!(!clerk.choose_tag(1).is_in_sight("Erase"));
    clerk.control("Beep").focus();
    assert!(clerk.settle().types("\t").is_in_sight("Erase"));
}

#[test]
fn a_section_that_is_opened_comes_into_sight() {
    let mut clerk = Clerk::among_passive_tags().on_small_screen();
    clerk.click("Password and lock");
    assert!(clerk.is_in_sight("Lock each tag with it"));
}
