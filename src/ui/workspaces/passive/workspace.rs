//! The Passive tags workspace's state, and the one place where it changes.

use std::path::PathBuf;

use egui::{CentralPanel, Context, Ui};
use strum::VariantArray;

use super::action::{BatchOrder, Numbered, PassiveAction, PassiveContext, PassiveRequest};
use super::banks::BanksPane;
use super::consignment::ConsignmentEditor;
use super::decoder::Decoder;
use super::draft::ConsignmentDraft;
use super::form::IdentifierForm;
use super::herd::HerdPage;
use super::reader::PassiveReaderPane;
use super::{importing, numbering};
use crate::disk::{FileError, file_name};
use crate::paperwork::consignment::{Consignment, ConsignmentPlace, Heading, Packing};
use crate::passive::PrefixIndex;
use crate::passive::level::Level;
use crate::prose::{counted, grouped};
use crate::station::passive::Numbering;
use crate::station::session::Session;
use crate::station::session::passive::{PassiveKind, TagAction};
use crate::station::storage::files;
use crate::station::storage::settings::Settings;
use crate::station::threads::InFlight;
use crate::ui::command::{Command, PassiveCommand, PassivePage, WorkspaceId};
use crate::ui::design::widgets::{self, panels};
use crate::ui::documents::{AnyDocument, Document};
use crate::ui::import::ImportSource;
use crate::ui::memory::picture;
use crate::ui::request::Request;
use crate::ui::task::Task;

pub(super) const TO_FRONT: PassiveRequest = Request::BringToFront(WorkspaceId::Passive);

/// The open consignment, the form for one identifier, the decoder, the herd, and the reader that
/// they share.
pub struct PassiveWorkspace {
    pub draft: ConsignmentDraft,
    pub reader: PassiveReaderPane,
    pub(super) page: PassivePage,
    pub(super) form: IdentifierForm,
    pub(super) decoder: Decoder,
    pub(super) editor: ConsignmentEditor,
    pub(super) herd: HerdPage,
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
            herd: HerdPage::new(settings.passive.allotment.clone()),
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
        self.reader.run.take_if(|run| !run.is_under_way);
        self.enter();
        TO_FRONT
    }

    pub fn is_decoding(&self) -> bool {
        self.page == PassivePage::Decode
    }

    /// Whether the grid has the keyboard, and no cell is being typed in.
    pub fn is_navigating(&self, context: &Context) -> bool {
        self.editor.grid.is_navigating(context)
    }

    /// Shows the errors that stand in the way, blank fields included.
    pub(super) fn show_errors(&mut self) -> PassiveRequest {
        self.editor.flags_all_blanks = true;
        let first = self.draft.review.findings.first();
        let go_to = first.map(|finding| Request::from(PassiveAction::GoTo(finding.place)));
        go_to
            .unwrap_or_default()
            .and(Request::say("Fix the consignment's errors first."))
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
            self.reader.forget_run_on(PassivePage::Packs);
            self.editor.selection.fit(self.draft.review.names.len());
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
                return self.number_packs(|consignment| consignment.add(&load, parent));
            }
            PassiveAction::Import(source) => return self.import(source, settings),
            PassiveAction::IfStillOpen(request) => return *request,
            PassiveAction::AddPacking(packing) => return self.add_packing(packing),
            PassiveAction::ListHerd(rows) => {
                self.reader.forget_run_on(PassivePage::Herd);
                self.herd.list(rows);
                return self.turn_to(PassivePage::Herd);
            }
            PassiveAction::Renumber(packs) => {
                return self.number_packs(|consignment| {
                    for (_, pack) in (consignment.packs.iter_mut().enumerate())
                        .filter(|(index, _)| packs.binary_search(index).is_ok())
                    {
                        pack.tag.clear();
                    }
                });
            }
            PassiveAction::Spoil(version, _) if version != self.draft.document.version() => {
                return Request::alert("Not voided", "The consignment has changed meanwhile.");
            }
            PassiveAction::Spoil(_, pack) => return self.spoil(pack),
            PassiveAction::Spoiled(spoiled) => return self.take_spoiled(spoiled, settings),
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
                let order = BatchOrder::new(PassivePage::Packs, Numbering::List(packs));
                return self.start_batch(order, settings);
            }
            PassiveAction::WriteHerd(herd, _) if self.herd.herd() != Ok(&herd) => {
                let advice = "The herd has changed meanwhile. Start the batch again.";
                return Request::alert("Batch not started", advice);
            }
            PassiveAction::WriteHerd(_, animals) => {
                let count = animals.len();
                let order = BatchOrder::new(PassivePage::Herd, Numbering::List(animals));
                return self.offer_herd(order, count);
            }
            PassiveAction::ForgetLoadCheck => self.reader.forget_load_check(),
            PassiveAction::StartBatch(order) => return self.start_batch(order, settings),
        }
        Request::Nothing
    }

    fn import(&self, source: ImportSource, settings: &Settings) -> PassiveRequest {
        let is_for_animal = self.page == PassivePage::Identifier && self.form.is_for_animal();
        if is_for_animal || self.page == PassivePage::Herd {
            importing::herd(source, settings)
        } else {
            importing::packing_list(source, self.draft.document.contents(), settings)
        }
    }

    /// The packs are numbered at once if it is known whose they are.
    fn add_packing(&mut self, packing: Packing) -> PassiveRequest {
        let consignment = self.draft.document.contents();
        let owners = [Heading::SupplierCage, Heading::CompanyPrefix];
        let has_owner = owners
            .iter()
            .any(|&owner| !consignment.get(owner).is_empty());
        let can_number = has_owner && !packing.packs.is_empty();
        let add = |consignment: &mut Consignment| consignment.add_packing(packing);
        if can_number {
            self.page = PassivePage::Packs;
            return self.number_packs(add);
        }
        self.draft.document.edit(None, add);
        self.turn_to(PassivePage::Consignment)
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
        if shows_consignment {
            self.draft
                .follow_register(cx.journal, self.reader.panel.is_simulated());
        }
        let takes_tables = shows_consignment || self.page == PassivePage::Herd;
        if takes_tables
            && !self.editor.grid.has_focus(ui.ctx())
            && let Some(text) = importing::take_pasted_table(ui)
        {
            cx.ask(PassiveAction::Import(ImportSource::Text(text)));
        }
        let draft = &self.draft;
        // Only here, since the reader does not transmit while nobody looks.
        self.reader.inspect_target();
        if cx.settings.shows_reader {
            let to_write = self.identity().ok();
            panels::reader(ui, |ui| {
                self.reader.show(
                    ui,
                    cx,
                    &draft.prefixes,
                    to_write.as_ref(),
                    shows_consignment,
                )
            });
        }
        if cx.settings.shows_memory && !takes_tables && !self.reader.is_in_batch() {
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
        let page = self.page;
        let reader = &mut self.reader;
        // On the Identifier page, the form comes back when the batch ends.
        reader
            .run
            .take_if(|run| !run.is_under_way && run.page == PassivePage::Identifier);
        if let Some(run) = reader
            .run
            .as_mut()
            .filter(|run| run.is_under_way || run.page == page)
        {
            run.show_board(ui);
            if run.page == page && page == PassivePage::Identifier {
                return run.show_written(ui);
            }
        }
        if page == PassivePage::Packs
            && let Some(check) = &mut reader.load_check
        {
            check.show_board(ui, cx, draft);
        }
        match page {
            PassivePage::Identifier => widgets::scrolling(ui, |ui| {
                let last_verified = reader.last_verified.as_deref();
                self.form
                    .show(ui, cx, &draft.prefixes, last_verified, takes_focus)
            }),
            PassivePage::Decode => self.decoder.show(ui, cx, &draft.prefixes, takes_focus),
            PassivePage::Consignment => self.editor.show_contract(ui, cx, draft, takes_focus),
            PassivePage::Packs => self.editor.show_packs(ui, cx, draft, reader),
            PassivePage::Herd => {
                let is_simulated = reader.panel.is_simulated();
                self.herd
                    .show(ui, cx, reader.run_on(page), is_simulated, takes_focus);
            }
        }
    }
}
