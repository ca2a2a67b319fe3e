//! The Passive tags workspace's state, and the one place where it changes.

use std::path::PathBuf;

use egui::{CentralPanel, Ui};
use strum::VariantArray;

use super::action::{Numbered, PassiveAction, PassiveContext, PassiveRequest};
use super::banks::BanksPane;
use super::consignment::ConsignmentEditor;
use super::decoder::Decoder;
use super::draft::ConsignmentDraft;
use super::form::IdentifierForm;
use super::numbering;
use super::reader::PassiveReaderPane;
use crate::disk::{FileError, file_name};
use crate::paperwork::consignment::{
    Consignment, ConsignmentPlace, Heading, ItemField, Load, line_number,
};
use crate::passive::PrefixIndex;
use crate::passive::level::Level;
use crate::prose::{counted, grouped};
use crate::station::passive::{Batch, Numbering};
use crate::station::session::Session;
use crate::station::session::passive::{PassiveKind, TagAction};
use crate::station::storage::files;
use crate::station::storage::settings::Settings;
use crate::station::threads::InFlight;
use crate::ui::command::{Command, PassiveCommand, PassivePage, WorkspaceId};
use crate::ui::design::widgets::{self, panels};
use crate::ui::documents::{AnyDocument, Document};
use crate::ui::memory::picture;
use crate::ui::request::Request;
use crate::ui::task::Task;

pub(super) const TO_FRONT: PassiveRequest = Request::BringToFront(WorkspaceId::Passive);

/// The open consignment, the form for one identifier, the decoder, and the reader that they share.
pub struct PassiveWorkspace {
    pub draft: ConsignmentDraft,
    pub reader: PassiveReaderPane,
    pub(super) page: PassivePage,
    pub(super) form: IdentifierForm,
    pub(super) decoder: Decoder,
    pub(super) editor: ConsignmentEditor,
    banks: BanksPane,
    /// Numbers that the register has been asked for.
    pub(super) numbering: InFlight,
    /// The page has just been turned to, and should place the focus.
    takes_focus: bool,
}

impl PassiveWorkspace {
    pub fn new(session: Session<PassiveKind>, settings: &Settings) -> Self {
        Self {
            draft: ConsignmentDraft::new(Document::new(settings.new_consignment())),
            reader: PassiveReaderPane::new(session, &settings.passive),
            page: PassivePage::Identifier,
            form: IdentifierForm::new(&settings.passive),
            decoder: Decoder::default(),
            editor: ConsignmentEditor::default(),
            banks: BanksPane::default(),
            numbering: InFlight::default(),
            takes_focus: true,
        }
    }

    /// For when the workspace comes to the front.
    pub fn enter(&mut self) {
        self.takes_focus = true;
    }

    pub(super) fn turn_to(&mut self, page: PassivePage) -> PassiveRequest {
        self.page = page;
        self.enter();
        TO_FRONT
    }

    pub fn is_decoding(&self) -> bool {
        self.page == PassivePage::Decode
    }

    pub(super) fn shows_consignment(&self) -> bool {
        matches!(self.page, PassivePage::Consignment | PassivePage::Packs)
    }

    /// How large the consignment is, for the status bar.
    pub fn sizes(&self) -> [String; 2] {
        let consignment = self.draft.document.contents();
        [
            counted(consignment.items.len(), "line item"),
            counted(consignment.packs.len(), "pack"),
        ]
    }

    pub fn replace(&mut self, document: Document<Consignment>) {
        self.draft.document = document;
        self.editor = ConsignmentEditor::default();
        self.reader.forget_load_check();
        self.turn_to(PassivePage::Consignment);
    }

    /// Brings all that follows from the consignment up to date.
    pub fn refresh(&mut self) {
        if self.draft.refresh() {
            // A batch must not go on with packs that may have been renumbered.
            self.reader.stop_writing_packs();
        }
    }

    pub fn apply(&mut self, action: PassiveAction, settings: &mut Settings) -> PassiveRequest {
        match action {
            PassiveAction::Edit(place, change) => self.draft.document.edit(place, change),
            PassiveAction::GoTo(place) => {
                use ConsignmentPlace::{Holds, Packs, Tag};
                let is_of_pack = matches!(place, Tag(_) | Holds(_) | Packs);
                self.page = if is_of_pack {
                    PassivePage::Packs
                } else {
                    PassivePage::Consignment
                };
                self.editor.go_to(place);
            }
            PassiveAction::AddPacks(load, parent) => {
                self.page = PassivePage::Packs;
                return self.number_packs(|consignment| add_packs(consignment, &load, parent));
            }
            PassiveAction::Renumber(pack) => {
                return self.number_packs(|consignment| consignment.packs[pack].tag.clear());
            }
            PassiveAction::Numbered(numbered) => return self.take_numbers(*numbered),
            PassiveAction::SerialIssued {
                series,
                replaces,
                epc,
                ticket: _ticket,
            } => {
                if self.form.valid_series(&self.draft.prefixes) != Ok(series)
                    || self.form.serial != replaces
                {
                    return Request::say(
                        "The form has changed meanwhile. Choose Next serial again.",
                    );
                }
                self.form.serial = epc.in_series().1;
            }
            PassiveAction::Issue(series, count, path) => {
                return numbering::issue_to_file(series, count, self.draft.prefixes.clone(), path);
            }
            PassiveAction::OpenPrefixIndex(path) => {
                let task = Task::new(format!("Reading {}", file_name(&path)), move |_| {
                    let index = files::open_prefix_index(&path);
                    PassiveAction::PrefixIndexRead(path, index).into()
                });
                return task.into();
            }
            PassiveAction::PrefixIndexRead(path, index) => {
                return self.take_prefix_index(path, index, settings);
            }
            PassiveAction::Decode(hex) => {
                self.decoder.set_text(hex);
                return self.turn_to(PassivePage::Decode);
            }
            PassiveAction::DecodeFile(name, reads) => {
                self.decoder.set_file(name, reads);
                return self.turn_to(PassivePage::Decode);
            }
            PassiveAction::Decoded { revision, tally } => self.decoder.take_tally(revision, tally),
            PassiveAction::Write(order) => match self.reader.unavailable() {
                // The reader was lost while the question was open.
                Some(reason) => return Request::alert("Not written", reason),
                None => self.reader.write(*order, &self.draft.prefixes),
            },
            PassiveAction::WriteUserMemory(mut order) => match self.reader.unavailable() {
                Some(reason) => return Request::alert("Not written", reason),
                None => {
                    order.password = self.reader.password().ok();
                    self.reader.act(TagAction::WriteUser(order));
                }
            },
            PassiveAction::WritePacks(version, _) if version != self.draft.document.version() => {
                return Request::alert(
                    "Batch not started",
                    "The consignment has changed meanwhile. Start the batch again.",
                );
            }
            PassiveAction::WritePacks(_, packs) => {
                self.page = PassivePage::Packs;
                return self.start_batch(Numbering::Packs(packs), settings);
            }
        }
        Request::Nothing
    }

    /// Makes `change`, and has the register number the packs that then have no identifier.
    pub(super) fn number_packs(&mut self, change: impl FnOnce(&mut Consignment)) -> PassiveRequest {
        let document = &mut self.draft.document;
        let before = document.version();
        document.edit(None, change);
        let joins = Some(document.version()).filter(|version| *version != before);
        numbering::number_packs(document.contents().clone(), joins, self.numbering.begin())
    }

    /// The clerk may have typed on meanwhile. The numbers hold as long as the packs and their owner
    /// do.
    fn take_numbers(&mut self, numbered: Numbered) -> PassiveRequest {
        let Numbered {
            before,
            after,
            joins,
            ticket,
        } = numbered;
        // From here on, only requests that were made after this one count as under way.
        drop(ticket);
        let document = &mut self.draft.document;
        let now = document.contents();
        let has_same_owner = Level::VARIANTS
            .iter()
            .all(|&level| now.series(level) == before.series(level));
        if now.packs != before.packs || !has_same_owner {
            // More packs were added meanwhile, and the answer about those covers these too.
            if self.numbering.is_active() {
                return Request::Nothing;
            }
            let advice =
                "The consignment changed while the register was busy. Choose Number the packs.";
            return Request::alert("The packs have no numbers yet", advice);
        }
        self.form.suggest_cage(&after.get(Heading::SupplierCage));
        let take = |consignment: &mut Consignment| consignment.packs = after.packs;
        if joins == Some(document.version()) {
            document.amend(take);
        } else {
            document.edit(None, take);
        }
        Request::Say(format!(
            "Numbered {}.",
            counted(before.unnumbered().count(), "pack")
        ))
    }

    fn take_prefix_index(
        &mut self,
        path: PathBuf,
        index: Result<PrefixIndex, FileError>,
        settings: &mut Settings,
    ) -> PassiveRequest {
        let remembered = &mut settings.passive.prefix_index;
        match index {
            Ok(prefixes) => {
                self.draft.set_prefixes(prefixes);
                self.decoder.refresh();
                *remembered = std::path::absolute(path)
                    .ok()
                    .filter(|path| path.to_str().is_some());
                Request::Nothing
            }
            Err(error) => {
                remembered.take_if(|remembered| *remembered == path);
                Request::alert("No company prefix index", error)
            }
        }
    }

    pub(super) fn start_batch(
        &mut self,
        numbering: Numbering,
        settings: &mut Settings,
    ) -> PassiveRequest {
        if let Some(reason) = self.reader.unavailable() {
            return Request::alert("Batch not started", reason);
        }
        let protection = match self.reader.protection() {
            Ok(protection) => protection,
            Err(reason) => return Request::alert("Batch not started", reason),
        };
        let batch = Batch::new(numbering, protection, self.draft.prefixes.clone());
        self.reader.start_batch(batch);
        settings.shows_reader = true;
        Request::Nothing
    }

    /// Takes in the reader's next event.
    pub fn poll(&mut self, settings: &mut Settings) -> Option<PassiveRequest> {
        self.reader.poll(settings, &self.draft.prefixes)
    }

    /// The reader's pane as the inspector has it, which writes no identifiers.
    pub fn show_tag_tools(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>) {
        self.reader.show_tag_tools(ui, cx, &self.draft.prefixes);
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>) {
        let shows_consignment = self.shows_consignment();
        let draft = &self.draft;
        // Only here, since the reader does not transmit while nobody looks.
        self.reader.inspect_target();
        if cx.settings.shows_reader {
            let to_write = self.identity().ok();
            panels::reader(ui, |ui| {
                self.reader
                    .show(ui, cx, draft, to_write.as_ref(), shows_consignment)
            });
        }
        if cx.settings.shows_memory && !shows_consignment {
            let pane = panels::memory(ui, "banks", |ui| self.banks.show(ui, cx, &self.reader));
            picture::mark(ui.ctx(), pane);
        }
        CentralPanel::no_frame().show(ui, |ui| self.show_page(ui, cx));
    }

    fn show_page(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>) {
        let draft = &self.draft;
        panels::tabs(ui, |ui| {
            for &page in PassivePage::VARIANTS {
                let command = Command::from(PassiveCommand::Show(page));
                let mut title = command.label().to_owned();
                if page == PassivePage::Packs {
                    title += &format!("  {}", grouped(draft.review.names.len()));
                }
                cx.tab(ui, command, &title, page == self.page);
            }
        });
        let takes_focus = std::mem::take(&mut self.takes_focus);
        if takes_focus {
            self.form.suggest_defaults(&cx.settings.passive);
        }
        match self.page {
            PassivePage::Identifier => widgets::scrolling(ui, |ui| {
                self.form.show(ui, cx, &draft.prefixes, takes_focus)
            }),
            PassivePage::Decode => self.decoder.show(ui, cx, &draft.prefixes, takes_focus),
            PassivePage::Consignment => self.editor.show_contract(ui, cx, draft, takes_focus),
            PassivePage::Packs => self.editor.show_packs(ui, cx, draft, &self.reader),
        }
    }
}

/// An item whose quantity was left blank takes the one that is packed.
fn add_packs(consignment: &mut Consignment, load: &Load, parent: Option<usize>) {
    consignment.add(load, parent);
    for (line, total) in consignment.packed(0..consignment.packs.len()) {
        let item = consignment
            .items
            .iter_mut()
            .find(|item| line_number(&item[ItemField::Line]) == line);
        if let Some(quantity) = item
            .map(|item| &mut item[ItemField::Quantity])
            .filter(|quantity| quantity.trim().is_empty())
        {
            *quantity = total.to_string();
        }
    }
}
