//! The Help menu, and a panic.

use super::*;
use crate::station::support::reader_test::Transcript;
use crate::ui::app::Guard;
use crate::ui::request::Request;

#[test]
fn f1_opens_the_guide_at_the_job_in_front_and_every_page_can_be_read_by_keyboard() {
    let mut clerk = Clerk::new();
    for (workspace, heading) in [
        (Key::W, "Write many tags in one run"),
        (Key::U, "Look inside a tag"),
        (Key::P, "Write a passive tag"),
        (Key::R, "Find out what was written"),
    ] {
        clerk.key(Key::Escape).control_key(workspace).key(Key::F1);
        let mut headings = clerk.window.get_all_by_label(heading);
        assert!(
            headings.any(|one| (0.0..150.0).contains(&one.rect().top())),
            "{heading}"
        );
    }
    clerk.types("\t\t\n");
    assert!(
        clerk.sees("In it") && !clerk.sees("Keep your work"),
        "Tab went to the link in sight"
    );
    clerk.key(Key::Backspace);
    // The harness refuses a character that no font has.
    let mut titles = Vec::new();
    for _ in 0..14 {
        clerk.key(Key::ArrowRight).key(Key::PageDown);
        let texts = clerk.texts();
        titles.extend(
            texts
                .into_iter()
                .skip_while(|text| text != "Installing")
                .nth(1),
        );
    }
    assert_eq!(titles.last().unwrap(), "The clerk's guide");
    titles.dedup();
    assert_eq!(titles.len(), 14);
    clerk.key(Key::Home).click("Keys");
    assert!(clerk.sees("Shift+F1"));
}

#[test]
fn a_report_has_the_frames_only_if_the_box_is_ticked() {
    let mut clerk = Clerk::new();
    for (name, is_ticked) in [("plain", false), ("full", true)] {
        clerk.click("Help").click("Save a report for support…");
        if is_ticked {
            clerk.click("Include the frames to and from readers");
        }
        clerk
            .click("Save…")
            .answer_path(name)
            .wait_for(&format!("Saved {name}.zip"));
        let file = std::fs::File::open(clerk.path(&format!("{name}.zip"))).unwrap();
        let zip = zip::ZipArchive::new(file).unwrap();
        assert_eq!(zip.index_for_name("frames.log").is_some(), is_ticked);
    }
}

#[test]
fn the_reader_in_sight_is_tested_and_is_as_connected_afterwards_as_before() {
    let mut clerk = Clerk::new();
    clerk.choose_tag(1).click("Help").click("Test this reader…");
    assert!(clerk.sees("formats tag 110400000001"));
    clerk
        .click("Test, and write the tag")
        .wait_for("Tried 8 operations, and none has failed");
    clerk.key(Key::Enter).file("test.json");
    assert_eq!(
        Transcript::open(&clerk.path("test.json"))
            .unwrap()
            .steps
            .len(),
        8
    );
    clerk
        .wait_for("Disconnect")
        .control_key(Key::R)
        .wait_for("1 entry");

    clerk
        .control_key(Key::P)
        .click("Help")
        .click("Test this reader…");
    clerk.key(Key::Enter).wait_for("No write was asked for");
    assert!(clerk.sees("mercury") && clerk.key(Key::Escape).sees("Detect and connect"));
}

#[test]
fn a_panic_keeps_what_was_typed_in_its_own_frame_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let data_dir = DataDir::at(folder.path());
    let make = move |context: &_| App::new(context, data_dir.clone(), Surroundings::Headless);
    let mut window = Harness::builder().build_eframe(|cc| Guard::new(make(&cc.egui_ctx), make));
    let wait_for = |window: &mut Harness<'_, Guard>, words: &str| {
        let start = Instant::now();
        while window.query_all_by_label_contains(words).next().is_none() {
            assert!(start.elapsed() < TIMEOUT, "no {words:?}");
            window.step();
        }
        window.run_steps(5);
    };
    let shipment = Example::Sustainment.shipment();
    let unsaved = crate::ui::documents::Content::to_content(&shipment);
    let app = window.state_mut().app().unwrap();
    app.ask(crate::ui::documents::ClosingPurpose::Unsaved(unsaved));
    app.ask(Request::configure(|_| panic!("a fault for the test")));
    wait_for(&mut window, "Your unsaved work is kept");
    assert!(window.state_mut().app().is_none());
    window.key_press(Key::Enter);
    wait_for(&mut window, "Restore the unsaved draft?");
    window.key_press(Key::Enter);
    wait_for(&mut window, "not saved");
    let app = window.state_mut().app().unwrap();
    assert_eq!(*app.workspaces.shipment.document.contents(), shipment);
}
