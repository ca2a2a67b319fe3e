//! The one place where actions take effect.

use egui::ViewportCommand;

use super::action::Action;
use super::app::{App, Surroundings};
use super::autosave::Order;
use super::command::Workspace;
use super::dialogs::Question;
use super::document::{Document, Incoming};
use super::reader::Report;
use super::shipment::Editor;
use crate::jdtav::{Shipment, compose};
use crate::paperwork::consignment::Consignment;
use crate::station::drafts::Work;

impl App {
    pub fn apply_actions(&mut self) {
        while !self.actions.is_empty() {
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
        if matches!(action, Action::Type(..) | Action::TypeNewRow(..) | Action::Edit(_)) {
            self.panes.memory.follow_editing();
        }
        let document = &mut self.draft.document;
        match action {
            Action::Run(command) => match self.obstacle(command) {
                Some(reason) => self.notice = format!("{}: {reason}", command.label().trim_end_matches('…')),
                None => {
                    self.notice.clear();
                    self.run(command);
                }
            },
            Action::All(actions) => actions.into_iter().for_each(|action| self.apply(action)),

            Action::Type(place, text) => {
                document.edit(Some(place), |shipment| compose::set_and_follow(shipment, place, text));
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

            Action::Replace(new) => self.guard(new.workspace(), Action::ReplaceAnyway(new)),
            Action::ReplaceAnyway(new) => self.replace(new),
            Action::Guard(workspace, action) => self.guard(workspace, *action),
            Action::Restore(left) => {
                let new = Incoming::restored(&left);
                self.guard(new.workspace(), Action::All(vec![Action::ReplaceAnyway(new), Action::DiscardLeft(left)]));
            }
            Action::DiscardLeft(left) => {
                let workspace =
                    if matches!(left.work, Work::Shipment(_)) { Workspace::Shipment } else { Workspace::Passive };
                self.office.autosave(workspace).order(Order::Supersede(left));
            }
            Action::QuitAnyway => {
                self.replace(Incoming::fresh(&Consignment::default()));
                self.replace(Incoming::fresh(&Shipment::default()));
                self.may_close = true;
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
            Action::CatchUp => self.office.catch_up().into_iter().for_each(|report| self.apply(report)),

            Action::Pick(mut request) => {
                let latest = self.paper(self.panes.workspace).path().or(self
                    .office
                    .settings
                    .recent_files
                    .first()
                    .map(AsRef::as_ref));
                request.folder = latest.and_then(std::path::Path::parent).map(Into::into);
                match self.surroundings {
                    Surroundings::Desktop => self.errands.pick(request),
                    #[cfg(test)]
                    Surroundings::Headless => self.apply(Action::show(super::dialogs::TypedPath::new(request))),
                }
            }
            Action::Open(path) => self.open(path),
            Action::Import(path) => self.import(path),
            Action::ImportText(text) => self.import_text(text),
            Action::SearchImages(paths) => self.search_images(&paths),
            Action::Save(workspace, path, then) => self.save(workspace, path, then),
            Action::SaveAnyway(workspace, path, then) => self.save_anyway(workspace, path, then),
            Action::SaveImage(path) => self.save_image(&path),
            Action::SavePicture(path) => self.save_picture(path),
            Action::SaveWith(path, save) => self.save_from_thread(path, save),
            Action::BackUp(path) => self.back_up(path),

            Action::ChangeTag(tag, change, consent) => self.panes.reader.change(tag, change, consent),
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

    fn guard(&mut self, workspace: Workspace, action: Action) {
        let paper = self.paper(workspace);
        self.apply(if paper.is_at_risk() { Action::show(Question::unsaved(workspace, paper, action)) } else { action });
    }

    fn replace(&mut self, new: Incoming) {
        let workspace = new.workspace();
        match new {
            Incoming::Shipment(document) => {
                self.draft.replace(*document);
                self.panes.editor = Editor::after(&mut self.panes.editor);
                self.panes.memory.show_draft();
                self.panes.reader.draft_replaced();
            }
            Incoming::Consignment(document) => {
                self.consignment.replace(*document);
                self.panes.passive.consignment_replaced();
            }
        }
        if let Some(path) = self.paper(workspace).path().map(std::path::Path::to_owned) {
            self.office.settings.note_recent_file(&path);
        }
        self.panes.workspace = workspace;
        self.notice.clear();
        self.keep_draft(workspace);
    }

    pub fn keep_draft(&self, workspace: Workspace) {
        let paper = self.paper(workspace);
        let order =
            if paper.is_at_risk() { Order::Keep(paper.work(), paper.path().map(Into::into)) } else { Order::Clear };
        self.office.autosave(workspace).order(order);
    }

    /// Passes on what the reader's thread has found.
    pub fn hear_reader(&mut self) {
        while let Some(report) = self.panes.reader.next_report() {
            match report {
                Report::Began(tag, is_write) => {
                    self.panes.memory.begin_tag(tag, is_write.then_some(self.draft.analysis.map.outline));
                }
                Report::Saw(offset, bytes) => self.panes.memory.add_tag_bytes(offset, &bytes),
                Report::Stopped => self.panes.memory.forget_tag(),
                Report::Read(view) => {
                    let is_blank = *self.draft.document.contents() == self.office.settings.new_shipment();
                    if let Some(shipment) = view.reading.shipment.clone().filter(|_| is_blank) {
                        self.draft.replace(Document::new(shipment));
                    }
                    self.panes.memory.inspect(*view, None);
                }
                Report::Changed(view, written) => {
                    self.panes.memory.inspect(*view, None);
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
