//! The one place where actions take effect.

use egui::ViewportCommand;

use super::action::Action;
use super::app::{App, Surroundings};
use super::autosave::Order;
use super::command::Workspace;
use super::dialogs::Question;
use super::reader::Report;
use super::shipment::{Document, Editor};
use crate::jdtav::compose;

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
            self.keep_draft();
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
                let place = list.place(list.end(document.shipment()), column);
                document.edit(Some(place), |shipment| {
                    list.insert_blank(shipment, list.end(shipment));
                    shipment.set(place, text);
                });
            }
            Action::Edit(change) => document.edit(None, change),
            Action::GoTo(place) => {
                self.panes.workspace = Workspace::Shipment;
                self.panes.editor.go_to(place, document.shipment());
            }
            Action::SetTruncation(truncation) => self.draft.truncation = truncation,
            Action::Configure(change) => change(&mut self.office.settings),

            Action::Replace(new) => self.unless_work_is_lost(Action::ReplaceAnyway(new)),
            Action::ReplaceAnyway(new) => self.replace(*new),
            Action::Restore(left) => {
                let document = Document::unsaved(left.shipment.clone(), left.file.clone());
                self.unless_work_is_lost(Action::All(vec![
                    Action::ReplaceAnyway(document.into()),
                    Action::DiscardLeft(left),
                ]));
            }
            Action::DiscardLeft(left) => self.office.autosave.order(Order::Supersede(left)),
            Action::QuitAnyway => {
                self.replace(Document::new(crate::jdtav::Shipment::default()));
                self.may_close = true;
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }

            Action::Pick(mut request) => {
                let latest = document.path().or(self.office.settings.recent_files.first().map(AsRef::as_ref));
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
            Action::Save(path, then) => self.save(path, then),
            Action::SaveImage(path) => self.save_image(&path),
            Action::SavePicture(path) => self.save_picture(path),
            Action::SaveSheet(path, sheet) => self.save_from_thread(path, move |path| sheet.save(path)),
            Action::BackUp(path) => self.back_up(path),

            Action::ChangeTag(tag, change, consent) => self.panes.reader.change(tag, change, consent),
            Action::SearchTags => self.panes.reader.read_all_tags(),
            Action::Beep(tag) => self.panes.reader.beep(tag),
            Action::Inspect(view, place) => {
                self.panes.workspace = Workspace::Shipment;
                self.office.settings.shows_memory = true;
                self.panes.memory.inspect(*view, place);
            }

            Action::Show(dialog) => self.panes.dialogs.push(dialog),
            Action::Say(words) => self.notice = words,
        }
    }

    /// Does `action` at once, or after the clerk has saved or given up the draft.
    pub fn unless_work_is_lost(&mut self, action: Action) {
        let document = &self.draft.document;
        let question =
            |action| Action::show(Question::unsaved(&document.name(), document.path().map(Into::into), action));
        self.apply(if document.is_at_risk() { question(action) } else { action });
    }

    fn replace(&mut self, document: Document) {
        if let Some(path) = document.path() {
            self.office.settings.note_recent_file(path);
        }
        self.draft.replace(document);
        self.panes.workspace = Workspace::Shipment;
        self.panes.editor = Editor::after(&mut self.panes.editor);
        self.panes.memory.show_draft();
        self.panes.reader.draft_replaced();
        self.notice.clear();
        self.keep_draft();
    }

    pub fn keep_draft(&self) {
        let document = &self.draft.document;
        self.office.autosave.order(match document.is_at_risk() {
            true => Order::Keep(document.shipment().clone().into(), document.path().map(Into::into)),
            false => Order::Clear,
        });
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
                    let is_blank = *self.draft.document.shipment() == self.office.settings.new_shipment();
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
                        self.keep_draft();
                    }
                }
                Report::Searched(sources) => self.panes.editor.search.set_sources(sources),
                Report::Ask(action) => self.actions.push(action),
            }
        }
    }
}
