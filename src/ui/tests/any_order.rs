//! Edits, commands and answers in any order, checked against the files on disk. Nothing is drawn, which makes room for
//! thousands of steps.

use std::path::PathBuf;

use proptest::prelude::*;
use tempfile::TempDir;

use crate::examples::Example;
use crate::jdtav::{Shipment, SummaryField};
use crate::paperwork::consignment::Heading;
use crate::station::drafts::{LeftDraft, Work};
use crate::station::{Home, files};
use crate::testing::seeded;
use crate::ui::action::Action;
use crate::ui::app::{App, Surroundings};
use crate::ui::command::{Command, Workspace};
use crate::ui::dialogs::Answered;
use crate::ui::document::DocumentId;
use crate::ui::passive::PassiveAction;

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
        Work::Shipment(shipment) => shipment
            .summary
            .set(SummaryField::Comment, format!("Edit {number}")),
        Work::Consignment(consignment) => {
            consignment.headings[Heading::Contract as usize] = format!("EDIT{number}")
        }
    }
}

/// A document as it stood between two steps.
struct Seen {
    id: DocumentId,
    path: Option<PathBuf>,
    work: Work,
    is_saved: bool,
}

/// A window, and what it has held along the way.
struct Day {
    app: App,
    folder: TempDir,
    /// Everything that each document has held.
    held: Vec<(DocumentId, Work)>,
    /// What the clerk has agreed to lose.
    given_up: Vec<Work>,
}

impl Day {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let shipments = [Example::Sustainment.shipment(), Shipment::default()]
            .map(|shipment| shipment.to_json());
        for (name, text) in FILES.iter().zip(
            shipments
                .into_iter()
                .chain([crate::examples::consignment().to_json()]),
        ) {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let app = App::new(
            &egui::Context::default(),
            Home::at(folder.path().join("home")),
            Surroundings::Headless,
        );
        Self {
            app,
            folder,
            held: Vec::new(),
            given_up: Vec::new(),
        }
    }

    fn documents(&self) -> [Seen; 2] {
        WORKSPACES.map(|workspace| {
            let paper = self.app.paper(workspace);
            Seen {
                id: paper.version().id,
                path: paper.path().map(Into::into),
                work: paper.work(),
                is_saved: paper.is_saved(),
            }
        })
    }

    fn disk(&self) -> Vec<(PathBuf, Work)> {
        let paths = std::fs::read_dir(self.folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.is_file())
            .map(|path| (path.clone(), files::open_work(&path).unwrap()))
            .collect()
    }

    /// As a frame does: the clerk's input first, and then what threads have finished.
    fn frame(&mut self, input: Option<Action>) {
        self.app.actions.extend(input);
        self.app.take_input(&self.app.context.clone());
        self.app.apply_actions();
    }

    /// A dialog takes the keys.
    fn press(&mut self, command: Command) {
        self.frame(
            self.app
                .panes
                .dialogs
                .is_empty()
                .then_some(Action::Run(command)),
        );
    }

    /// Returns the answer that was given, if any.
    fn take(&mut self, step: Step, number: usize) -> Option<String> {
        let path = |file: usize| self.folder.path().join(FILES[file]);
        match step {
            Step::Edit if !self.app.panes.dialogs.is_empty() => {}
            Step::Edit => {
                let mut work = self.app.paper(self.app.panes.workspace).work();
                mark(&mut work, number);
                self.app.apply(match work {
                    Work::Shipment(new) => Action::edit(|shipment| *shipment = *new),
                    Work::Consignment(new) => {
                        PassiveAction::Edit(None, Box::new(|old| *old = *new)).into()
                    }
                });
            }
            Step::New => self.press(Command::New),
            Step::Save => self.press(Command::Save),
            Step::Close => self.frame(Some(Action::Run(Command::Quit))),
            Step::Switch => self.press(Command::Switch(WORKSPACES[number % 2])),
            Step::Open(file) => self.app.apply(Action::Open(path(file))),
            Step::Drop(file) => {
                self.app.open(vec![path(file)]);
                self.app.errands.finish();
                self.frame(None);
            }
            Step::Meddle(file) => {
                let mut work = files::open_work(&path(file)).unwrap();
                mark(&mut work, number);
                files::save_work(&path(file), &work).unwrap();
            }
            Step::Answer(choice) => return self.answer(choice, number),
        }
        None
    }

    fn answer(&mut self, choice: usize, number: usize) -> Option<String> {
        let new_file = self.folder.path().join(format!("new-{number}.json"));
        let Some(Answered {
            question,
            answer,
            action,
        }) = self.app.panes.dialogs.answer(choice, &new_file)
        else {
            self.frame(None);
            return None;
        };
        if answer == "Don't save" {
            let papers = WORKSPACES.map(|workspace| self.app.paper(workspace));
            let named = papers
                .into_iter()
                .filter(|paper| question.starts_with(&format!("{} has", paper.name())));
            self.given_up.extend(named.map(|paper| paper.work()));
        }
        self.frame(Some(action));
        Some(answer)
    }

    fn take_and_check(&mut self, step: Step, number: usize) {
        let (before, disk_before) = (self.documents(), self.disk());
        self.held.extend(
            before
                .iter()
                .map(|document| (document.id, document.work.clone())),
        );
        let answer = self.take(step, number);
        self.app.errands.finish();
        let (after, disk) = (self.documents(), self.disk());
        if matches!(step, Step::Meddle(_)) {
            return;
        }

        for (path, work) in disk.iter().filter(|file| !disk_before.contains(file)) {
            let saved = before
                .iter()
                .find(|document| document.work == *work)
                .expect("a file holds no open document");
            if let Some((_, old)) = disk_before.iter().find(|(old, _)| old == path) {
                assert_eq!(
                    saved.path.as_ref(),
                    Some(path),
                    "a document went into another's file"
                );
                let was_known = self.held.contains(&(saved.id, old.clone()));
                assert!(
                    was_known || answer.as_deref() == Some("Replace it"),
                    "a file was replaced unseen"
                );
            }
            if let Some(shown) = after
                .iter()
                .find(|document| document.path.as_ref() == Some(path))
            {
                assert!(
                    shown.work == *work,
                    "the window shows what the file held before"
                );
            }
        }
        for (old, _) in before
            .iter()
            .zip(&after)
            .filter(|(old, new)| old.id != new.id || self.app.may_close)
        {
            let is_kept = old.is_saved || disk.iter().any(|(_, work)| *work == old.work);
            assert!(
                is_kept || self.given_up.contains(&old.work),
                "an edit was lost"
            );
        }
    }

    /// Ends as a crash does.
    fn check_drafts(mut self) {
        self.frame(None);
        let unsaved = self
            .documents()
            .into_iter()
            .filter(|document| !document.is_saved && !self.app.may_close);
        let unsaved: Vec<Work> = unsaved.map(|document| document.work).collect();
        drop(self.app);
        let drafts = LeftDraft::find(&Home::at(self.folder.path().join("home")));
        let drafts: Vec<Work> = drafts
            .into_iter()
            .map(|draft| draft.unwrap().work)
            .collect();
        assert!(
            drafts.len() == unsaved.len() && unsaved.iter().all(|work| drafts.contains(work)),
            "the drafts differ"
        );
    }
}

#[test]
fn in_no_order_of_edits_commands_and_answers_is_a_file_or_an_edit_lost() {
    proptest!(seeded(100), |(steps in prop::collection::vec(any_step(), 20..70))| {
        let mut day = Day::new();
        for (number, step) in steps.into_iter().enumerate() {
            day.take_and_check(step, number);
            if day.app.may_close {
                break;
            }
        }
        day.check_drafts();
    });
}
