//! Edits, commands and answers in any order, checked against the files on disk. Nothing is drawn,
//! which makes room for thousands of steps.

use std::path::PathBuf;

use proptest::prelude::*;
use tempfile::TempDir;

use crate::examples::Example;
use crate::jdtav::{Shipment, SummaryField};
use crate::paperwork::consignment::Heading;
use crate::station::storage::drafts::{DocumentContent, RecoveredDraft};
use crate::station::storage::{DataDir, files};
use crate::testing::seeded;
use crate::ui::app::{App, AppAction, AppRequest, Surroundings};
use crate::ui::command::{Command, CommonCommand, WindowCommand, WorkspaceId};
use crate::ui::dialogs::Answered;
use crate::ui::documents::{ClosingPurpose, DocumentId, DocumentKind};
use crate::ui::workspaces::passive::PassiveAction;
use crate::ui::workspaces::shipment::ShipmentAction;
use crate::ui::workspaces::work_list::ListAction;

/// One thing that a clerk or another program can do next.
#[derive(Clone, Copy, Debug)]
enum Step {
    Edit,
    New,
    Save,
    /// New comes while the file is still being written.
    SaveAndNew,
    Close,
    Switch,
    /// The file is read at once, but reaches the window together with the next key.
    Open(usize),
    Drop(usize),
    /// Another program saves it.
    Meddle(usize),
    Answer(usize),
}

const FILES: [&str; 4] = ["a.json", "b.json", "load.json", "list.json"];
const WORKSPACES: [WorkspaceId; 3] = [
    WorkspaceId::Shipment,
    WorkspaceId::WorkList,
    WorkspaceId::Passive,
];
const KINDS: [DocumentKind; 3] = [
    DocumentKind::Shipment,
    DocumentKind::WorkList,
    DocumentKind::Consignment,
];

fn any_step() -> impl Strategy<Value = Step> {
    let file = 0..FILES.len();
    prop_oneof![
            7 => Just(Step::Edit),
            2 => Just(Step::New),
            2 => Just(Step::Save),
            1 => Just(Step::SaveAndNew),
    1 => Just(Step::Close),
            1 => Just(Step::Switch),
            3 => file.clone().prop_map(Step::Open),
            2 => file.clone().prop_map(Step::Drop),
            1 => file.prop_map(Step::Meddle),
            8 => (0..6_usize).prop_map(Step::Answer),
        ]
}

/// Makes `content` unlike any other.
fn mark(content: &mut DocumentContent, number: usize) {
    match content {
        DocumentContent::Shipment(shipment) => shipment
            .summary
            .set(SummaryField::Comment, format!("Edit {number}")),
        DocumentContent::WorkList(list) => list.share(SummaryField::Uln, &number.to_string(), &[]),
        DocumentContent::Consignment(consignment) => {
            consignment[Heading::Contract] = format!("EDIT{number}")
        }
    }
}

/// A document as it stood between two steps.
struct Seen {
    id: DocumentId,
    path: Option<PathBuf>,
    content: DocumentContent,
    is_saved: bool,
}

/// A window, and what it has held along the way.
struct Day {
    app: App,
    folder: TempDir,
    /// Everything that each document has held.
    held: Vec<(DocumentId, DocumentContent)>,
    /// What the clerk has agreed to lose.
    given_up: Vec<DocumentContent>,
}

impl Day {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let shipments = [Example::Sustainment.shipment(), Shipment::default()]
            .map(|shipment| shipment.to_json());
        for (name, text) in FILES.iter().zip(shipments.into_iter().chain([
            crate::examples::consignment().to_json(),
            crate::examples::work_list().to_json(),
        ])) {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let app = App::new(
            &egui::Context::default(),
            DataDir::at(folder.path().join("home")),
            Surroundings::Headless,
        );
        let mut day = Self {
            app,
            folder,
            held: Vec::new(),
            given_up: Vec::new(),
        };
        day.frame(None);
        day.finish();
        day
    }

    fn documents(&self) -> [Seen; 3] {
        KINDS.map(|kind| {
            let document = self.app.workspaces.document(kind);
            Seen {
                id: document.version().id,
                path: document.path().map(Into::into),
                content: document.to_content(),
                is_saved: document.is_saved(),
            }
        })
    }

    fn disk(&self) -> Vec<(PathBuf, DocumentContent)> {
        let paths = std::fs::read_dir(self.folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.is_file())
            .map(|path| (path.clone(), files::open_document(&path).unwrap()))
            .collect()
    }

    /// As a frame does: the clerk's input first, and then what threads have finished.
    fn frame(&mut self, input: Option<AppRequest>) {
        self.app.ask(input.unwrap_or_default());
        self.app.apply_all();
    }

    /// Until no task is left.
    fn finish(&mut self) {
        while !self.app.tasks.running().is_empty() {
            self.app.tasks.wait(super::TIMEOUT, |_| true);
            self.frame(None);
        }
    }

    /// A dialog takes the keys.
    fn press(&mut self, command: impl Into<Command>) {
        self.frame(self.app.dialogs.is_empty().then_some(command.into().into()));
    }

    /// Returns the answer that was given, if any.
    fn take(&mut self, step: Step, number: usize) -> Option<String> {
        let path = |file: usize| self.folder.path().join(FILES[file]);
        match step {
            Step::Edit if !self.app.dialogs.is_empty() => {}
            Step::Edit => {
                let mut content = self.app.workspaces.front_document().to_content();
                mark(&mut content, number);
                let id = self.app.workspaces.front_document().id();
                self.app.apply(match content {
                    DocumentContent::Shipment(new) => {
                        AppAction::Shipment(id, ShipmentAction::Edit(Box::new(|old| *old = *new)))
                            .into()
                    }
                    DocumentContent::WorkList(new) => {
                        AppAction::WorkList(id, ListAction::Edit(Box::new(|old| *old = *new)))
                            .into()
                    }
                    DocumentContent::Consignment(new) => {
                        AppAction::Passive(id, PassiveAction::edit(None, |old| *old = *new)).into()
                    }
                });
            }
            Step::New => self.press(CommonCommand::New),
            Step::Save => self.press(WindowCommand::Save),
            Step::SaveAndNew if !self.app.dialogs.is_empty() => {}
            Step::SaveAndNew => {
                self.app.ask(Command::from(WindowCommand::Save));
                self.press(CommonCommand::New);
            }
            Step::Close => self.frame(Some(ClosingPurpose::Quit.into())),
            Step::Switch => {
                self.press(WindowCommand::Switch(WORKSPACES[number % WORKSPACES.len()]))
            }
            Step::Open(file) | Step::Drop(file) => {
                self.app.apply(AppAction::Open(vec![path(file)]).into())
            }
            Step::Meddle(file) => {
                let mut content = files::open_document(&path(file)).unwrap();
                mark(&mut content, number);
                files::save_document(&path(file), &content).unwrap();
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
            request,
        }) = self.app.dialogs.answer(choice, &new_file)
        else {
            self.frame(None);
            return None;
        };
        if answer == "Don't save" {
            let documents = KINDS.map(|kind| self.app.workspaces.document(kind));
            let named = documents
                .into_iter()
                .filter(|document| question.starts_with(&format!("{} has", document.name())));
            self.given_up
                .extend(named.map(|document| document.to_content()));
        }
        self.frame(request);
        Some(answer)
    }

    fn take_and_check(&mut self, step: Step, number: usize) {
        let before = self.documents();
        let disk_before = self.disk();
        self.held.extend(
            before
                .iter()
                .map(|document| (document.id, document.content.clone())),
        );
        let answer = self.take(step, number);
        match step {
            Step::Open(_) | Step::Edit | Step::Meddle(_) => {
                self.app.tasks.wait(super::TIMEOUT, |_| true)
            }
            _ => self.finish(),
        }
        let after = self.documents();
        let disk = self.disk();
        if matches!(step, Step::Meddle(_)) {
            return;
        }

        for (path, content) in disk.iter().filter(|file| !disk_before.contains(file)) {
            let saved = before
                .iter()
                .find(|document| document.content == *content)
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
                    shown.content == *content,
                    "the window shows what the file held before"
                );
            }
        }
        for (old, _) in before
            .iter()
            .zip(&after)
            .filter(|(old, new)| old.id != new.id || self.app.documents.has_quit())
        {
            let is_kept = old.is_saved || disk.iter().any(|(_, content)| *content == old.content);
            assert!(
                is_kept || self.given_up.contains(&old.content),
                "an edit was lost"
            );
        }
    }

    /// Ends as a crash does.
    fn check_drafts(mut self) {
        self.frame(None);
        self.finish();
        let unsaved = self
            .documents()
            .into_iter()
            .filter(|document| !document.is_saved && !self.app.documents.has_quit());
        let unsaved: Vec<DocumentContent> = unsaved.map(|document| document.content).collect();
        drop(self.app);
        let drafts = RecoveredDraft::find(&DataDir::at(self.folder.path().join("home")));
        let drafts: Vec<DocumentContent> = drafts
            .into_iter()
            .map(|draft| draft.unwrap().content)
            .collect();
        assert!(
            drafts.len() == unsaved.len() && unsaved.iter().all(|content| drafts.contains(content)),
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
            if day.app.documents.has_quit() {
                break;
            }
        }
        day.check_drafts();
    });
}
