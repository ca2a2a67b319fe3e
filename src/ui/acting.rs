//! The one place where actions take effect.

use super::action::Action;
use super::app::{App, Surroundings};
use super::autosave::Order;
use super::closing::Purpose;
use super::command::Workspace;
use super::document::{Document, DocumentId, Paper};
use super::reader::Report;
use crate::jdtav::compose;

impl App {
    pub fn apply_actions(&mut self) {
        loop {
            if self.actions.is_empty() && self.panes.dialogs.is_empty() && !self.waiting.is_empty()
            {
                self.notice.clear();
                self.actions.extend(self.waiting.pop_front());
            }
            if self.actions.is_empty() {
                break;
            }
            for action in std::mem::take(&mut self.actions) {
                self.apply(action);
            }
        }
        if self.draft.refresh(self.panes.reader.model()) {
            self.panes.editor.draft_changed();
            self.panes.memory.draft_changed();
            self.keep_draft(Workspace::Shipment);
        }
        if self.consignment.refresh() {
            self.panes.passive.consignment_changed();
            self.keep_draft(Workspace::Passive);
        }
    }

    pub fn apply(&mut self, action: Action) {
        // The drafts are gone, so a change now would be lost.
        if self.may_close {
            return;
        }
        if matches!(
            action,
            Action::Type(..) | Action::TypeNewRow(..) | Action::Edit(_)
        ) {
            self.panes.memory.follow_editing();
        }
        let document = &mut self.draft.document;
        match action {
            Action::Run(command) => match self.obstacle(command) {
                Some(reason) => {
                    self.notice = format!("{}: {reason}", command.label().trim_end_matches('…'))
                }
                None => {
                    self.notice.clear();
                    self.run(command);
                }
            },
            Action::All(actions) => actions.into_iter().for_each(|action| self.apply(action)),
            Action::For(id, action) => {
                if self.workspace_of(id).is_some() {
                    self.apply(*action);
                }
            }

            Action::Type(place, text) => {
                document.edit(Some(place), |shipment| {
                    compose::set_and_follow(shipment, place, text)
                });
                self.notice.clear();
            }
            Action::TypeNewRow(list, column, text) => {
                let place = list.place(list.end(document.contents()), column);
                document.edit(Some(place), |shipment| {
                    list.insert_blank(shipment, list.end(shipment));
                    shipment.set(place, text);
                });
            }
            Action::Edit(change) => document.edit(None, change),
            Action::GoTo(place) => {
                self.panes.workspace = Workspace::Shipment;
                self.panes.editor.go_to(place, document.contents());
            }
            Action::SetTruncation(truncation) => self.draft.truncation = truncation,
            Action::Configure(change) => change(&mut self.office.settings),

            Action::Replace(incoming) => self.apply(Purpose::Replace(incoming).into()),
            Action::Opened(incoming, saves) => self.apply(
                Purpose::Open {
                    incoming,
                    is_stale: saves != self.saves,
                }
                .into(),
            ),
            Action::Close(closing) => self.close(*closing),
            Action::DiscardLeft(left) => self
                .office
                .autosave(Workspace::of(&left.work))
                .order(Order::Supersede(left)),
            Action::CatchUp => self.catch_up(),
            Action::ReopenRegister => self.reopen_register(),

            Action::Pick(mut request) => {
                let latest = self.paper(self.panes.workspace).path().or(self
                    .office
                    .settings
                    .recent_files
                    .first()
                    .map(AsRef::as_ref));
                request.folder = latest.and_then(std::path::Path::parent).map(Into::into);
                match self.surroundings {
                    Surroundings::Desktop if self.errands.is_picking() => {
                        self.apply(Action::alert(
                            "A file dialog is open",
                            "Close that one first, then try again.",
                        ));
                    }
                    Surroundings::Desktop => self.errands.pick(request),
                    #[cfg(test)]
                    Surroundings::Headless => {
                        self.apply(Action::show(super::dialogs::TypedPath::new(request)))
                    }
                }
            }
            Action::Open(path) => self.open(vec![path]),
            // A document that was dropped with the list may still be on its way in.
            Action::Import(path) if !self.panes.dialogs.is_empty() => {
                self.wait_for_dialogs(Action::Import(path))
            }
            Action::Import(path) => self.import(path),
            Action::ImportText(text) => self.import_text(text),
            Action::SearchImages(paths) => self.search_images(&paths),
            Action::Save(id, target, then) => self.save(id, target, then),
            Action::SaveImage(path) => self.save_image(&path),
            Action::SavePicture(path) => self.save_picture(path),
            Action::SaveWith(path, save) => self.save_from_thread(path, save),
            Action::BackUp(path) => self.back_up(path),
            Action::CheckBackup(path) => self.check_backup(path),
            Action::RestoreRegister(restoration) => self.restore_register(*restoration),
            Action::RestoreEnded => self.restore_ended(),

            Action::ChangeTag(tag, change, consent) => {
                self.panes.reader.change(tag, change, consent)
            }
            Action::SearchTags => self.panes.reader.read_all_tags(),
            Action::Beep(tag) => self.panes.reader.beep(tag),
            Action::Inspect(view, place) => {
                self.panes.workspace = Workspace::Shipment;
                self.office.settings.shows_memory = true;
                self.panes.memory.inspect(*view, place);
            }

            Action::Passive(action) => self.apply_passive(action),

            Action::Show(dialog) => self.panes.dialogs.push(dialog),
            Action::Say(words) => self.notice = words,
        }
    }

    /// The workspace in which a document is open. If it no longer is, the clerk is told.
    pub fn workspace_of(&mut self, id: DocumentId) -> Option<Workspace> {
        let found = [Workspace::Shipment, Workspace::Passive]
            .into_iter()
            .find(|&one| self.paper(one).version().id == id);
        if found.is_none() {
            self.notice.clear();
            self.apply(Action::alert(
                "Not done",
                "The shipment or consignment that this was for is no longer open.",
            ));
        }
        found
    }

    pub fn keep_draft(&self, workspace: Workspace) {
        let paper = self.paper(workspace);
        let order = if paper.is_at_risk() && !self.may_close {
            Order::Keep(paper.work(), paper.path().map(Into::into))
        } else {
            Order::Clear
        };
        self.office.autosave(workspace).order(order);
    }

    /// Passes on what the reader's thread has found.
    pub fn hear_reader(&mut self) {
        while let Some(report) = self.panes.reader.next_report() {
            match report {
                Report::Began(tag, is_write) => {
                    self.panes
                        .memory
                        .begin_tag(tag, is_write.then_some(self.draft.analysis.map.outline));
                }
                Report::Saw(offset, bytes) => self.panes.memory.add_tag_bytes(offset, &bytes),
                Report::Stopped => self.panes.memory.forget_tag(),
                Report::Read(view) => {
                    let document = &self.draft.document;
                    let is_blank = *document.contents() == self.office.settings.new_shipment()
                        && document.path().is_none()
                        && self.panes.dialogs.is_empty();
                    if let Some(shipment) = view.reading.shipment.clone().filter(|_| is_blank) {
                        self.draft.replace(Document::new(shipment));
                    }
                    self.panes.memory.inspect(*view, None);
                }
                Report::Changed(view, written) => {
                    self.panes.memory.inspect(*view, None);
                    self.actions.push(Action::ReopenRegister);
                    self.panes.register.refresh();
                    if let Some(shipment) = written {
                        if !self.panes.reader.link.is_simulated() {
                            self.office.settings.defaults.learn_from(&shipment);
                        }
                        self.draft.document.note_recorded(*shipment);
                        self.keep_draft(Workspace::Shipment);
                    }
                }
                Report::Searched(sources) => self.panes.editor.search.set_sources(sources),
                Report::Ask(action) => self.actions.push(action),
            }
        }
    }
}
