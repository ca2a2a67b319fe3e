//! The one way in which a document leaves the window. Only a blank draft is filled elsewhere, from a tag that is read.
//!
//! No document is replaced while a dialog is open, so a dialog is always about the one that it was opened for. Each
//! answer starts the closing afresh, so a question is always about the document as it then stands.

use egui::ViewportCommand;

use super::action::{Action, SaveTo};
use super::app::App;
use super::command::Workspace;
use super::dialogs::Question;
use super::document::{Document, Incoming, Version};
use super::shipment::Editor;
use crate::station::drafts::{LeftDraft, Work};
use crate::station::files;

#[derive(Clone)]
pub enum Purpose {
    Replace(Incoming),
    /// With a file's contents, which are read again if the file may have been saved since.
    Open {
        incoming: Incoming,
        is_stale: bool,
    },
    Restore(LeftDraft),
    Quit,
}

#[derive(Clone)]
pub struct Closing {
    purpose: Purpose,
    /// What the clerk has agreed not to save.
    given_up: Vec<Version>,
}

impl From<Purpose> for Action {
    fn from(purpose: Purpose) -> Self {
        Self::Close(
            Closing {
                purpose,
                given_up: Vec::new(),
            }
            .into(),
        )
    }
}

impl Closing {
    pub fn is_quitting(&self) -> bool {
        matches!(self.purpose, Purpose::Quit)
    }

    fn workspaces(&self) -> Vec<Workspace> {
        match &self.purpose {
            Purpose::Replace(incoming) | Purpose::Open { incoming, .. } => {
                vec![Workspace::of(&incoming.work)]
            }
            Purpose::Restore(left) => vec![Workspace::of(&left.work)],
            Purpose::Quit => vec![Workspace::Shipment, Workspace::Passive],
        }
    }

    fn for_later(mut self) -> Action {
        if let Purpose::Open { is_stale, .. } = &mut self.purpose {
            *is_stale = true;
        }
        Action::Close(self.into())
    }
}

impl App {
    pub fn close(&mut self, closing: Closing) {
        let is_at_risk = |&workspace: &Workspace| {
            self.paper(workspace).is_at_risk()
                && !closing.given_up.contains(&self.paper(workspace).version())
        };
        let at_risk = closing.workspaces().into_iter().find(is_at_risk);
        // Quitting replaces nothing, so it waits only if it has a question of its own.
        if !self.panes.dialogs.is_empty() && (at_risk.is_some() || !closing.is_quitting()) {
            return self.wait_for_dialogs(closing.for_later());
        }
        if closing.is_quitting() && self.panes.is_reader_busy() {
            return self.apply(Action::alert(
                "The reader is at work",
                "Let it finish, or stop it, before you quit.",
            ));
        }
        match at_risk {
            Some(workspace) => self.ask_to_save(workspace, closing),
            None => self.go_ahead(closing.purpose),
        }
    }

    /// Keeps `action` until no dialog is open.
    pub fn wait_for_dialogs(&mut self, action: Action) {
        let is_quitting =
            |action: &Action| matches!(action, Action::Close(closing) if closing.is_quitting());
        if !(is_quitting(&action) && self.waiting.iter().any(is_quitting)) {
            self.waiting.push_back(action);
        }
        "That is next, once this dialog is closed.".clone_into(&mut self.notice);
    }

    fn ask_to_save(&mut self, workspace: Workspace, closing: Closing) {
        let paper = self.paper(workspace);
        let mut without_saving = closing.clone();
        without_saving.given_up.push(paper.version());
        let save = Action::Save(
            paper.version().id,
            SaveTo::OwnFile,
            Some(closing.for_later().into()),
        );
        let question = Question::new(
            "Save your changes?",
            [format!("{} has changes that are not saved.", paper.name())],
        )
        .main("Save", save)
        .risky("Don't save", without_saving.for_later())
        .or_else("Cancel");
        self.apply(Action::show(question));
    }

    fn go_ahead(&mut self, purpose: Purpose) {
        match purpose {
            Purpose::Open {
                incoming:
                    Incoming {
                        path: Some(path),
                        work,
                        ..
                    },
                is_stale: true,
            } => {
                match files::open_work(&path) {
                    Ok(now) if Workspace::of(&now) == Workspace::of(&work) => {
                        self.replace(Incoming::new(now, Some(path)))
                    }
                    // It would replace the other document, which nobody was asked about.
                    Ok(_) => self.apply(Action::Open(path)),
                    Err(error) => self.apply(Action::alert("Not opened", error)),
                }
            }
            Purpose::Replace(incoming) | Purpose::Open { incoming, .. } => self.replace(incoming),
            Purpose::Restore(left) => {
                self.replace(Incoming::restored(&left));
                self.apply(Action::DiscardLeft(left.into()));
            }
            Purpose::Quit => {
                self.may_close = true;
                for workspace in [Workspace::Shipment, Workspace::Passive] {
                    self.keep_draft(workspace);
                }
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn replace(&mut self, Incoming { work, path, saved }: Incoming) {
        let workspace = Workspace::of(&work);
        if let Some(path) = &path {
            self.office.settings.note_recent_file(path);
        }
        match work {
            Work::Shipment(shipment) => {
                self.draft
                    .replace(Document::from_file(*shipment, path, saved));
                self.panes.editor = Editor::after(&mut self.panes.editor);
                self.panes.memory.show_draft();
                self.panes.reader.draft_replaced();
            }
            Work::Consignment(consignment) => {
                self.consignment
                    .replace(Document::from_file(*consignment, path, saved));
                self.panes.passive.consignment_replaced();
            }
        }
        self.panes.workspace = workspace;
        self.notice.clear();
        self.keep_draft(workspace);
    }
}
