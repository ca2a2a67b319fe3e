//! The Shipment workspace's state, and the one place where it changes.

use egui::{CentralPanel, Context, Ui};

use super::action::{SearchSource, ShipmentAction, ShipmentRequest};
use super::analysis::Analysis;
use super::context::{ShipmentData, Suggestions};
use super::editor::ShipmentEditor;
use super::files;
use super::memory::MemoryPane;
use super::reader::{self, LastJob, TagWork};
use super::search::Scope;
use crate::jdtav::finding::Fix;
use crate::jdtav::{Capacity, Place, RecordField, Shipment, TagImage, Truncation, compose};
use crate::prose::grouped;
use crate::reader::TagId;
use crate::station::active::{Change, WorkError, WriteOrder};
use crate::station::inspection::TagView;
use crate::station::session::active::{ActiveEvent, ChangeOrder, ChangeOutcome};
use crate::station::storage::settings::Settings;
use crate::ui::command::WorkspaceId;
use crate::ui::design::widgets::{Banner, Verdict, panels};
use crate::ui::documents::{AnyDocument, Document, DocumentId, Version};
use crate::ui::import::ImportSource;
use crate::ui::memory::picture;
use crate::ui::reader::{ActivePanel, PanelEvent};
use crate::ui::request::Request;
use crate::ui::view_context::ViewContext;

pub(super) const TO_FRONT: ShipmentRequest = Request::BringToFront(WorkspaceId::Shipment);

/// The open shipment, and the panes around it.
pub struct ShipmentWorkspace {
    pub document: Document<Shipment>,
    pub truncation: Truncation,
    pub(super) analysis: Analysis,
    /// What `analysis` was made from.
    analysed: (Version, Truncation, Capacity),
    /// The document as it came from the last tag that was read. While it is still so, the next
    /// tag's may take its place.
    as_read: Option<Version>,
    /// The document that was open when the reader was last told to change a tag.
    changing_for: Option<DocumentId>,
    suggestions: Suggestions,
    has_reported_suggestions: bool,
    pub(super) editor: ShipmentEditor,
    pub(super) memory: MemoryPane,
    pub(super) tag_work: TagWork,
}

impl ShipmentWorkspace {
    pub fn new(settings: &Settings) -> Self {
        let document = Document::new(settings.new_shipment());
        let truncation = Truncation::default();
        let capacity = Capacity::default();
        Self {
            analysis: Analysis::new(document.contents(), capacity, truncation),
            analysed: (document.version(), truncation, capacity),
            document,
            truncation,
            as_read: None,
            changing_for: None,
            suggestions: Suggestions::default(),
            has_reported_suggestions: false,
            editor: ShipmentEditor::default(),
            memory: MemoryPane::default(),
            tag_work: TagWork::default(),
        }
    }

    #[cfg(test)]
    pub fn tag_on_show(&self) -> Option<&TagView> {
        self.memory.tag_on_show().map(|view| &**view)
    }

    /// Changes whenever [`Self::view`] does.
    pub fn analysed(&self) -> (Version, Truncation, Capacity) {
        self.analysed
    }

    /// The draft's bytes, for the inspector.
    pub fn view(&self) -> TagView {
        self.analysis.view(self.document.contents())
    }

    /// For when another workspace uses the reader, whose result then is no longer about the form.
    pub fn forget_last_job(&mut self) {
        self.tag_work.last_job = None;
    }

    /// How much of the tag the shipment takes, for the status bar.
    pub fn sizes(&self) -> [String; 2] {
        let shipment = self.document.contents();
        let capacity = self.analysis.capacity;
        let size = |count: usize, limit: usize, noun: &str| {
            if count <= limit {
                format!("{} of {} {noun}", grouped(count), grouped(limit))
            } else {
                format!("{} {noun}, room for {}", grouped(count), grouped(limit))
            }
        };
        [
            size(shipment.records.len(), capacity.record_limit(), "records"),
            size(shipment.tcmd.len(), capacity.tcmd_limit(), "TCMD"),
        ]
    }

    /// Takes the keys that a scanner sends, and says whether a grid has the keyboard with no cell
    /// being typed in.
    pub fn claim_keys(&self, context: &Context) -> bool {
        self.editor.claim_scanner_keys(context);
        self.editor.is_navigating(context)
    }

    pub fn replace(&mut self, document: Document<Shipment>, reader: &mut ActivePanel) {
        self.document = document;
        self.editor = ShipmentEditor::after(&mut self.editor);
        self.memory.show_draft();
        self.tag_work = TagWork::default();
        // A success must not stand beside another shipment.
        reader
            .panel
            .banner
            .take_if(|banner| banner.verdict != Verdict::Bad);
    }

    /// Brings all that follows from the shipment up to date, for a tag of `model`.
    pub fn refresh(&mut self, capacity: Capacity) {
        let now = (self.document.version(), self.truncation, capacity);
        if self.analysed != now {
            self.analysed = now;
            self.analysis = Analysis::new(self.document.contents(), capacity, self.truncation);
            self.editor
                .draft_changed(self.document.contents(), &self.analysis);
            self.memory.draft_changed();
        }
    }

    /// The draft as it would be written.
    pub(super) fn write_order(&self) -> WriteOrder {
        WriteOrder {
            truncation: self.truncation,
            ..WriteOrder::new(self.document.contents().clone())
        }
    }

    pub(super) fn start_change(&mut self, reader: &mut ActivePanel, order: ChangeOrder) {
        self.changing_for = Some(self.document.id());
        self.tag_work.change(reader, order);
    }

    fn edit(&mut self, typed_at: Option<Place>, change: impl FnOnce(&mut Shipment)) {
        self.memory.follow_editing();
        self.document.edit(typed_at, change);
    }

    pub fn apply(
        &mut self,
        action: ShipmentAction,
        settings: &mut Settings,
        reader: &mut ActivePanel,
    ) -> ShipmentRequest {
        match action {
            ShipmentAction::Type(place, text) => {
                self.edit(Some(place), |shipment| {
                    compose::set_and_follow(shipment, place, text)
                });
                return Request::say("");
            }
            ShipmentAction::TypeNewRow(list, column, text) => {
                let index = list.end(self.document.contents());
                let place = list.place(index, column);
                self.edit(Some(place), |shipment| {
                    list.insert_blank(shipment, index);
                    shipment.set(place, text);
                });
            }
            ShipmentAction::Edit(change) => self.edit(None, change),
            ShipmentAction::ApplyFixes(fixes) => return self.apply_fixes(&fixes),
            ShipmentAction::GoTo(place) => {
                self.editor.go_to(place, self.document.contents());
                return TO_FRONT;
            }
            ShipmentAction::Import(path) => {
                return files::import(ImportSource::File(path), self.document.contents(), settings);
            }
            ShipmentAction::ImportText(text) => {
                return files::import(ImportSource::Text(text), self.document.contents(), settings);
            }
            ShipmentAction::IfStillOpen(request) => return *request,
            ShipmentAction::SaveImage(path) => {
                if let Some(view) = self.memory.tag_on_show() {
                    return Request::saving_image(path, view.clone());
                }
                let image = files::draft_image(&self.write_order(), self.analysis.capacity);
                if image.is_err() {
                    self.editor.focus.flag_all_blanks();
                }
                return files::save_image(image, path);
            }
            ShipmentAction::ChangeTag(order) => match reader.unavailable() {
                // The reader was lost while the question was open.
                Some(reason) => {
                    return Request::alert(&format!("Not {}", order.change.participle()), reason);
                }
                None => self.start_change(reader, *order),
            },
            ShipmentAction::Beep(tag) => self.tag_work.beep(reader, tag),
            ShipmentAction::SearchTags => self.tag_work.read_all_tags(reader),
            ShipmentAction::SearchIn(sources) => {
                self.editor.search.set_sources(Scope::Images, sources)
            }
            ShipmentAction::ShowTag(view, place) => {
                settings.shows_memory = true;
                self.memory.show_tag(view, place);
                return TO_FRONT;
            }
        }
        Request::Nothing
    }

    /// A data item that is added without a value gets the cursor, since its value is what is typed
    /// next.
    pub(super) fn apply_fixes(&mut self, fixes: &[Fix]) -> ShipmentRequest {
        self.edit(None, |shipment| {
            for fix in fixes {
                fix.apply(shipment);
            }
        });
        match fixes {
            [Fix::SetDataItem(header, _)]
                if let Some((index, "")) = self.document.contents().data_item(header) =>
            {
                ShipmentAction::GoTo(Place::Record(index, RecordField::VALUE)).into()
            }
            _ => Request::Nothing,
        }
    }

    /// Takes in an event of the reader. While `is_dialog_open`, the shipment must stay the one
    /// that it is.
    pub fn take_event(
        &mut self,
        event: PanelEvent<ActiveEvent>,
        reader: &mut ActivePanel,
        settings: &mut Settings,
        is_dialog_open: bool,
    ) -> ShipmentRequest {
        let event = match event {
            PanelEvent::Reader(event) => event,
            PanelEvent::Bytes { offset, bytes } => {
                self.memory.add_tag_bytes(offset, &bytes);
                return Request::Nothing;
            }
            PanelEvent::Closed => {
                self.tag_work.last_job = None;
                self.memory.forget_tag();
                return Request::Nothing;
            }
        };
        if matches!(
            event,
            ActiveEvent::Read(..) | ActiveEvent::Changed(..) | ActiveEvent::Beeped(_, Err(_))
        ) {
            settings.shows_reader = true;
        }
        match event {
            // These are the work list's.
            ActiveEvent::Tags(_) | ActiveEvent::Watching | ActiveEvent::RowWritten(..) => {}
            ActiveEvent::Paused(_) => {}
            ActiveEvent::Began { tag, is_write } => {
                self.memory
                    .begin_tag(tag, is_write.then_some(self.analysis.map.outline));
            }
            ActiveEvent::Read(Ok((found, standing))) => {
                reader.end_read(&found, standing.as_ref());
                if !is_dialog_open && self.is_replaceable(settings) {
                    self.fill_from(&found);
                }
                self.memory.show_tag(found.clone(), None);
                let written = standing.and_then(|standing| standing.written);
                self.tag_work.last_job = Some(LastJob::Read { found, written });
                return Request::RefreshJournal;
            }
            ActiveEvent::Read(Err(error)) => {
                reader
                    .panel
                    .end(Some(Banner::new(Verdict::Bad, "Not read", error)));
                self.memory.forget_tag();
            }
            ActiveEvent::ReadEach(images) => {
                reader.panel.end(None);
                let sources = images.into_iter().map(source_of).collect();
                self.editor.search.set_sources(Scope::Tags, sources);
            }
            ActiveEvent::Changed(order, outcome) => return self.end_change(reader, order, outcome),
            ActiveEvent::Beeped(tag, Ok(())) => {
                reader.panel.end(None);
                return Request::Say(format!("Tag {tag} beeps for a few seconds."));
            }
            ActiveEvent::Beeped(_, Err(error)) => {
                reader.panel.end(Some(Banner::new(
                    Verdict::Bad,
                    "The tag did not beep",
                    error,
                )));
            }
        }
        Request::Nothing
    }

    /// Whether the form holds nothing of the clerk's: it is blank, or just as another tag was read.
    fn is_replaceable(&self, settings: &Settings) -> bool {
        let is_as_read = self.as_read == Some(self.document.version());
        self.document.path().is_none()
            && (is_as_read || *self.document.contents() == settings.new_shipment())
    }

    fn fill_from(&mut self, tag: &TagView) {
        if let Some(shipment) = &tag.reading.shipment {
            self.document = Document::new(shipment.clone());
            self.as_read = Some(self.document.version());
            self.editor.end_edits();
        }
    }

    fn end_change(
        &mut self,
        reader: &mut ActivePanel,
        order: ChangeOrder,
        outcome: Result<ChangeOutcome, WorkError>,
    ) -> ShipmentRequest {
        let is_still_open = self.changing_for == Some(self.document.id());
        match outcome {
            Ok(ChangeOutcome::Done(changed)) => {
                let (view, banner) = self.tag_work.end_change(&order, changed);
                reader.panel.end(Some(banner));
                self.memory.show_tag(view.into(), None);
                if let Change::Write(write) = order.change {
                    self.document.note_recorded(write.shipment);
                }
                Request::RefreshJournal
            }
            // The clerk would take a question for one about the shipment that is on show.
            Ok(ChangeOutcome::Concerns(..))
                if !is_still_open && matches!(order.change, Change::Write(_)) =>
            {
                let reason = "Another shipment was opened before the writing began.";
                let banner = Banner::new(Verdict::Bad, "Not written", reason);
                reader.panel.end(Some(banner));
                self.memory.forget_tag();
                Request::Nothing
            }
            Ok(ChangeOutcome::Concerns(concerns, changes)) => {
                reader.panel.end(None);
                self.memory.forget_tag();
                reader::ask_about(order, concerns, changes)
            }
            Err(error) => {
                reader
                    .panel
                    .end(Some(reader::failure(&order.change, &error)));
                self.memory.forget_tag();
                let mut errors = self
                    .analysis
                    .findings
                    .iter()
                    .filter(|finding| finding.is_error());
                match errors.find(|finding| !finding.is_blank_essential()) {
                    Some(first) if is_still_open && matches!(error, WorkError::Refused(_)) => {
                        ShipmentAction::GoTo(first.place).into()
                    }
                    _ => Request::RefreshJournal,
                }
            }
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut ViewContext<'_, ShipmentRequest>,
        reader: &mut ActivePanel,
    ) {
        let shipment = self.document.contents();
        let focused = self.editor.focus.current();
        if let Some(place) = focused
            && let Err(fault) = self.suggestions.fetch(cx.journal, shipment, place)
            && !std::mem::replace(&mut self.has_reported_suggestions, true)
        {
            cx.ask(Request::Say(format!(
                "Values from earlier shipments cannot be suggested. {fault}"
            )));
        }
        let cx = &mut cx.with_data(ShipmentData {
            shipment,
            analysis: &self.analysis,
            suggestions: &self.suggestions,
        });
        if cx.settings.shows_reader {
            panels::reader(ui, |ui| self.tag_work.show(ui, cx, reader));
        }
        if cx.settings.shows_memory {
            let pane = panels::memory(ui, "memory", |ui| self.memory.show(ui, cx, focused));
            picture::mark(ui.ctx(), pane);
        }
        CentralPanel::no_frame().show(ui, |ui| self.editor.show(ui, cx));
    }
}

fn source_of((tag, image): (TagId, Result<TagImage, WorkError>)) -> SearchSource {
    let view = image.map(|image| TagView::of_tag(tag, image).into());
    SearchSource {
        tag: Some(tag),
        view: view.map_err(|error| format!("Tag {tag}: {error}")),
    }
}
