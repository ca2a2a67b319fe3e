//! A question or an action is bound to the document that it was about.

use proptest::prelude::*;

use super::*;
use crate::jdtav::SummaryField;
use crate::paperwork::consignment::Heading;
use crate::station::drafts::{LeftDraft, Work};
use crate::station::files;
use crate::testing::seeded;
use crate::ui::action::{Action, SaveTo};
use crate::ui::command::Workspace;
use crate::ui::document::{DocumentId, Paper};
use crate::ui::passive::PassiveAction;

impl Clerk {
    fn with_open_file(name: &str) -> Self {
        let mut clerk = Self::new();
        std::fs::write(clerk.path(name), Example::Sustainment.shipment().to_json()).unwrap();
        clerk.drop_file(name).wait_for("·  saved");
        clerk
    }

    /// Alt+F4, or the cross in the title bar.
    fn close_window(&mut self) -> &mut Self {
        let viewport = self.window.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default();
        viewport.events.push(egui::ViewportEvent::Close);
        self.settle()
    }

    fn tcn_in(&self, name: &str) -> String {
        files::open_shipment(&self.path(name)).unwrap().tcn().to_owned()
    }
}

#[test]
fn closing_the_window_during_a_question_saves_the_document_that_was_asked_about() {
    let mut clerk = Clerk::with_open_file("a.json");
    clerk.types("edited").control_key(Key::N).close_window().key(Key::Enter).key(Key::Enter);
    assert_eq!((clerk.tcn_in("a.json").as_str(), clerk.window.state().may_close), ("EDITED", true));
}

#[test]
fn a_file_that_is_saved_on_its_way_in_shows_what_was_saved() {
    let mut clerk = Clerk::with_open_file("a.json");
    clerk.types("edited").drop_file("a.json").wait_for("Save your changes?").click("Save").wait_for("·  saved");
    assert_eq!((clerk.draft().tcn(), clerk.tcn_in("a.json").as_str()), ("EDITED", "EDITED"));
}

#[test]
fn a_name_that_comes_after_its_document_has_gone_saves_nothing() {
    let mut clerk = Clerk::with_open_file("a.json");
    let id = clerk.window.state().draft.document.version().id;
    let late = Action::Save(id, SaveTo::File(clerk.path("a.json")), None);
    clerk.control_key(Key::N).window.state_mut().actions.push(late);
    assert!(clerk.settle().sees("no longer open"));
    assert_eq!(clerk.tcn_in("a.json"), "SW31244112V002MM2");
}

#[test]
fn a_consignment_that_is_dropped_on_a_dialog_waits_for_it() {
    let (mut clerk, mut long) = (Clerk::new(), crate::examples::consignment());
    let mut short = long.clone();
    short.packs.truncate(1);
    long.packs.extend(long.packs.clone());
    std::fs::write(clerk.path("long.json"), long.to_json()).unwrap();
    std::fs::write(clerk.path("short.json"), short.to_json()).unwrap();
    clerk.drop_file("long.json").wait_for("8 packs").control_key(Key::Num8).click_containing("Pack: Pallet 2");
    clerk.click("Add inside…").types("1").drop_file("short.json").wait_for("once this dialog is closed").click("Add");
    assert!(clerk.sees("9 packs") && clerk.sees("long.json has changes"));
    assert!(clerk.click("Don't save").sees("1 pack  ·  saved"));
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Edit,
    New,
    Save,
    Close,
    Switch,
    /// The file is read at once, but reaches the window together with the next key.
    Open(usize),
    Drop(usize),
    /// Another program saves it.
    Meddle(usize),
    Answer(usize),
}

const FILES: [&str; 3] = ["a.json", "b.json", "load.json"];
const WORKSPACES: [Workspace; 2] = [Workspace::Shipment, Workspace::Passive];

fn any_step() -> impl Strategy<Value = Step> {
    let file = 0..FILES.len();
    prop_oneof![
        7 => Just(Step::Edit),
        2 => Just(Step::New),
        2 => Just(Step::Save),
        1 => Just(Step::Close),
        1 => Just(Step::Switch),
        3 => file.clone().prop_map(Step::Open),
        2 => file.clone().prop_map(Step::Drop),
        1 => file.prop_map(Step::Meddle),
        8 => (0..6_usize).prop_map(Step::Answer),
    ]
}

/// Makes `work` unlike any other.
fn mark(work: &mut Work, number: usize) {
    match work {
        Work::Shipment(shipment) => shipment.summary.set(SummaryField::Comment, format!("Edit {number}")),
        Work::Consignment(consignment) => consignment.headings[Heading::Contract as usize] = format!("EDIT{number}"),
    }
}

/// A document as it stood between two steps.
struct Seen {
    id: DocumentId,
    path: Option<PathBuf>,
    work: Work,
    is_saved: bool,
}

/// A clerk who does things in any order, and what was on the disk and in the window along the way.
struct Day {
    clerk: Clerk,
    /// Everything that each document has held.
    held: Vec<(DocumentId, Work)>,
    /// What the clerk has agreed to lose.
    given_up: Vec<Work>,
}

impl Day {
    fn new() -> Self {
        let clerk = Clerk::new();
        let texts = [
            Example::Sustainment.shipment().to_json(),
            Shipment::default().to_json(),
            crate::examples::consignment().to_json(),
        ];
        for (name, text) in FILES.iter().zip(texts) {
            std::fs::write(clerk.path(name), text).unwrap();
        }
        let mut day = Self { clerk, held: Vec::new(), given_up: Vec::new() };
        // The side panes take most of a frame's time.
        let settings = &mut day.clerk.window.state_mut().office.settings;
        (settings.shows_reader, settings.shows_memory) = (false, false);
        day
    }

    fn documents(&self) -> [Seen; 2] {
        WORKSPACES.map(|workspace| {
            let paper = self.clerk.window.state().paper(workspace);
            Seen {
                id: paper.version().id,
                path: paper.path().map(Into::into),
                work: paper.work(),
                is_saved: paper.is_saved(),
            }
        })
    }

    fn disk(&self) -> Vec<(PathBuf, Work)> {
        let paths = std::fs::read_dir(self.clerk.path("")).unwrap().map(|entry| entry.unwrap().path());
        paths.filter(|path| path.is_file()).map(|path| (path.clone(), files::open_work(&path).unwrap())).collect()
    }

    /// Returns the answer that was given, if any.
    fn take(&mut self, step: Step, number: usize) -> Option<&'static str> {
        let clerk = &mut self.clerk;
        let app = clerk.window.state_mut();
        match step {
            Step::Edit if !app.panes.dialogs.is_empty() => {}
            Step::Edit => {
                let mut work = app.paper(app.panes.workspace).work();
                mark(&mut work, number);
                app.apply(match work {
                    Work::Shipment(new) => Action::edit(|shipment| *shipment = *new),
                    Work::Consignment(new) => {
                        PassiveAction::Edit(None, Box::new(|consignment| *consignment = *new)).into()
                    }
                });
            }
            Step::New => _ = clerk.control_key(Key::N),
            Step::Save => _ = clerk.control_key(Key::S),
            Step::Close => _ = clerk.close_window(),
            Step::Switch => _ = clerk.control_key(if number.is_multiple_of(2) { Key::E } else { Key::P }),
            Step::Open(file) => app.apply(Action::Open(clerk.folder.path().join(FILES[file]))),
            Step::Drop(file) => _ = clerk.drop_file(FILES[file]),
            Step::Meddle(file) => {
                let mut work = files::open_work(&clerk.path(FILES[file])).unwrap();
                mark(&mut work, number);
                files::save_work(&clerk.path(FILES[file]), &work).unwrap();
            }
            Step::Answer(choice) => return self.answer(choice, number),
        }
        None
    }

    fn answer(&mut self, choice: usize, number: usize) -> Option<&'static str> {
        let answers: &[&str] = if self.clerk.sees("Save your changes?") {
            &["Save", "Don't save", "Cancel"]
        } else if self.clerk.sees("Replace the file?") {
            &["Replace it", "Cancel"]
        } else if self.clerk.sees("Type the path") && choice > 0 {
            self.clerk.answer_path(&format!("new-{number}.json"));
            return None;
        } else {
            self.clerk.key(Key::Escape);
            return None;
        };
        let answer = answers[choice % answers.len()];
        if answer == "Don't save" {
            let app = self.clerk.window.state();
            let is_named = |paper: &&dyn Paper| self.clerk.sees(&format!("{} has changes", paper.name()));
            self.given_up.extend(WORKSPACES.map(|one| app.paper(one)).into_iter().filter(is_named).map(Paper::work));
        }
        self.clerk.click(answer);
        Some(answer)
    }

    fn take_and_check(&mut self, step: Step, number: usize) {
        let (before, disk_before) = (self.documents(), self.disk());
        self.held.extend(before.iter().map(|document| (document.id, document.work.clone())));
        let answer = self.take(step, number);
        self.clerk.window.state_mut().errands.finish();
        let (after, disk) = (self.documents(), self.disk());
        if matches!(step, Step::Meddle(_)) {
            return;
        }

        for (path, work) in disk.iter().filter(|file| !disk_before.contains(file)) {
            let saved = before.iter().find(|document| document.work == *work).expect("a file holds no open document");
            if let Some((_, old)) = disk_before.iter().find(|(old, _)| old == path) {
                assert_eq!(saved.path.as_ref(), Some(path), "a document went into another's file");
                let was_known = self.held.contains(&(saved.id, old.clone()));
                assert!(was_known || answer == Some("Replace it"), "a file was replaced unseen");
            }
        }
        let has_quit = self.clerk.window.state().may_close;
        for (old, new) in before.iter().zip(&after).filter(|(old, new)| old.id != new.id || has_quit) {
            let is_kept = old.is_saved || disk.iter().any(|(_, work)| *work == old.work);
            assert!(is_kept || self.given_up.contains(&old.work), "an edit was lost");
            let was_just_saved = |(path, work): &&(PathBuf, Work)| *work == old.work && Some(path) == new.path.as_ref();
            if let Some((_, work)) = disk.iter().find(was_just_saved).filter(|_| !old.is_saved && !has_quit) {
                assert_eq!(new.work, *work, "the window shows what the file held before");
            }
        }
    }

    /// Ends as a crash does.
    fn check_drafts(mut self) {
        self.clerk.settle();
        let has_quit = self.clerk.window.state().may_close;
        let unsaved = self.documents().into_iter().filter(|document| !document.is_saved && !has_quit);
        let unsaved: Vec<Work> = unsaved.map(|document| document.work).collect();
        let Clerk { window, folder } = self.clerk;
        drop(window);
        let drafts = LeftDraft::find(&Home::at(folder.path().join("home")));
        let drafts: Vec<Work> = drafts.into_iter().map(|draft| draft.unwrap().work).collect();
        assert!(drafts.len() == unsaved.len() && unsaved.iter().all(|work| drafts.contains(work)), "the drafts differ");
    }
}

#[test]
fn in_no_order_of_edits_commands_and_answers_is_a_file_or_an_edit_lost() {
    proptest!(seeded(12), |(steps in prop::collection::vec(any_step(), 20..40))| {
        let mut day = Day::new();
        for (number, step) in steps.into_iter().enumerate() {
            day.take_and_check(step, number);
            if day.clerk.window.state().may_close {
                break;
            }
        }
        day.check_drafts();
    });
}
