//! A question or an action is bound to the document that it was about.

use super::*;
use crate::station::storage::files;
use crate::ui::app::{SaveOrder, SaveTo};
use crate::ui::documents::AnyDocument;

impl Clerk {
    fn with_open_file(name: &str) -> Self {
        let mut clerk = Self::new();
        std::fs::write(clerk.path(name), Example::Sustainment.shipment().to_json()).unwrap();
        clerk.drop_file(name).wait_for("·  saved");
        clerk
    }

    /// Alt+F4, or the cross in the title bar.
    fn close_window(&mut self) -> &mut Self {
        let viewport = self
            .window
            .input_mut()
            .viewports
            .entry(egui::ViewportId::ROOT)
            .or_default();
        viewport.events.push(egui::ViewportEvent::Close);
        self.settle()
    }

    fn tcn_in(&self, name: &str) -> String {
        files::open_shipment(&self.path(name))
            .unwrap()
            .tcn()
            .to_owned()
    }
}

#[test]
fn closing_the_window_during_a_question_saves_the_document_that_was_asked_about() {
    let mut clerk = Clerk::with_open_file("a.json");
    clerk
        .types("edited")
        .control_key(Key::N)
        .close_window()
        .key(Key::Enter)
        .key(Key::Enter);
    assert_eq!(
        (
            clerk.tcn_in("a.json").as_str(),
            clerk.window.state().documents.has_quit()
        ),
        ("EDITED", true)
    );
}

#[test]
fn a_file_that_is_saved_on_its_way_in_shows_what_was_saved() {
    let mut clerk = Clerk::with_open_file("a.json");
    clerk
        .types("edited")
        .drop_file("a.json")
        .wait_for("Save your changes?")
        .click("Save")
        .wait_for("·  saved");
    assert_eq!(
        (clerk.draft().tcn(), clerk.tcn_in("a.json").as_str()),
        ("EDITED", "EDITED")
    );
}

#[test]
fn a_name_that_comes_after_its_document_has_gone_saves_nothing() {
    let mut clerk = Clerk::with_open_file("a.json");
    let id = clerk
        .window
        .state()
        .workspaces
        .shipment
        .document
        .version()
        .id;
    let late = SaveOrder {
        document: id,
        target: SaveTo::File(clerk.path("a.json")),
        then: None,
    };
    clerk.control_key(Key::N).window.state_mut().ask(late);
    assert!(clerk.settle().sees("no longer open"));
    assert_eq!(clerk.tcn_in("a.json"), "SW31244112V002MM2");
}

#[test]
fn a_consignment_that_is_dropped_on_a_dialog_waits_for_it() {
    let mut clerk = Clerk::new();
    let mut long = crate::examples::consignment();
    let mut short = long.clone();
    short.packs.truncate(1);
    long.packs.extend(long.packs.clone());
    std::fs::write(clerk.path("long.json"), long.to_json()).unwrap();
    std::fs::write(clerk.path("short.json"), short.to_json()).unwrap();
    clerk
        .drop_file("long.json")
        .wait_for("8 packs")
        .control_key(Key::Num8)
        .click_containing("Pack: Pallet 2");
    clerk
        .click("Add inside…")
        .types("1")
        .drop_file("short.json")
        .wait_for("when you close this dialog")
        .click("Add");
    assert!(clerk.sees("9 packs") && clerk.sees("long.json has changes"));
    assert!(clerk.click("Don't save").sees("1 pack  ·  saved"));
}

#[test]
fn a_minimised_window_with_unsaved_work_is_not_closed_unasked() {
    let mut clerk = Clerk::new();
    clerk.types("half done");
    let mut input = egui::RawInput::default();
    let viewport = input.viewports.entry(egui::ViewportId::ROOT).or_default();
    viewport.minimized = Some(true);
    viewport.events.push(egui::ViewportEvent::Close);
    let context = clerk.window.ctx.clone();
    let app = clerk.window.state_mut();
    let output = context.run_logic(&input, |context| app.work_unseen(context));
    let commands = &output.viewport_commands[&egui::ViewportId::ROOT];
    assert!(commands.contains(&egui::ViewportCommand::CancelClose));
    clerk.wait_for("Save your changes?").key(Key::Escape);
    assert_eq!(clerk.draft().tcn(), "HALF DONE");
}
