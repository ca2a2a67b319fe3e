//! The workspaces side by side: which is in front, and which gets an action or an event.

use egui::{CentralPanel, Context, Ui};
use strum::VariantArray;

use super::action::{AppAction, AppContext, AppRequest, OpenedFile, for_inspector, no_longer_open};
use super::open_row::{OpenRow, RowChange};
use crate::jdtav::{Capacity, Place, Truncation};
use crate::station::connection::Connector;
use crate::station::inspection::Source;
use crate::station::journal::service::JournalService;
use crate::station::session::Session;
use crate::station::session::active::ActiveEvent;
use crate::station::storage::DataDir;
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::settings::Settings;
use crate::station::threads::Wake;
use crate::ui::command::WorkspaceId;
use crate::ui::documents::{
    AnyDocument, ClosingPurpose, Document, DocumentId, DocumentKind, Incoming, Version,
};
use crate::ui::import::ImportSource;
use crate::ui::reader::{ActivePanel, PanelEvent};
use crate::ui::request::{Edit, Handover, Request, Subject};
use crate::ui::workspaces::inspector::{InspectorWorkspace, ReaderChoice};
use crate::ui::workspaces::passive::{PassiveAction, PassiveWorkspace};
use crate::ui::workspaces::register::RegisterWorkspace;
use crate::ui::workspaces::shipment::{ShipmentAction, ShipmentWorkspace};
use crate::ui::workspaces::work_list::{ListAction, WorkListWorkspace};
use crate::work_list::RowId;

/// Every workspace. Those behind keep their state, and their readers go on working.
pub struct Workspaces {
    pub front: WorkspaceId,
    pub shipment: ShipmentWorkspace,
    pub work_list: WorkListWorkspace,
    pub inspector: InspectorWorkspace,
    pub passive: PassiveWorkspace,
    pub register: RegisterWorkspace,
    /// For the shipment, the work list and the inspector, since a serial port opens only once.
    pub active: ActivePanel,
    open_row: Option<OpenRow>,
    /// What the draft that the inspector has was made from.
    pub(super) inspected_draft: Option<(Version, Truncation, Capacity)>,
}

impl Workspaces {
    pub fn new(
        data_dir: &DataDir,
        connector: fn() -> Connector,
        settings: &Settings,
        wake: &Wake,
    ) -> Self {
        let mut workspaces = Self {
            front: WorkspaceId::Shipment,
            shipment: ShipmentWorkspace::new(settings),
            work_list: WorkListWorkspace::new(settings),
            inspector: InspectorWorkspace::default(),
            inspected_draft: None,
            open_row: None,
            active: ActivePanel::new(Session::new(data_dir.clone(), connector(), wake), settings),
            passive: PassiveWorkspace::new(
                Session::new(data_dir.clone(), connector(), wake),
                settings,
            ),
            register: RegisterWorkspace::default(),
        };
        workspaces.refresh();
        workspaces
    }

    pub fn document(&self, kind: DocumentKind) -> &dyn AnyDocument {
        match kind {
            DocumentKind::Shipment => &self.shipment.document,
            DocumentKind::WorkList => &self.work_list.document,
            DocumentKind::Consignment => &self.passive.draft.document,
        }
    }

    pub fn document_mut(&mut self, kind: DocumentKind) -> &mut dyn AnyDocument {
        match kind {
            DocumentKind::Shipment => &mut self.shipment.document,
            DocumentKind::WorkList => &mut self.work_list.document,
            DocumentKind::Consignment => &mut self.passive.draft.document,
        }
    }

    /// The document that commands are about. A workspace without one stands for the shipment.
    pub(super) fn front_kind(&self) -> DocumentKind {
        match self.front {
            WorkspaceId::Shipment | WorkspaceId::Inspector | WorkspaceId::Register => {
                DocumentKind::Shipment
            }
            WorkspaceId::WorkList => DocumentKind::WorkList,
            WorkspaceId::Passive => DocumentKind::Consignment,
        }
    }

    /// The document that Save and the title are about. An open row is saved with its list.
    pub fn front_document(&self) -> &dyn AnyDocument {
        match self.front_kind() {
            DocumentKind::Shipment if self.open_row.is_some() => &self.work_list.document,
            kind => self.document(kind),
        }
    }

    /// `None` if that document is no longer open.
    pub fn kind_of(&self, id: DocumentId) -> Option<DocumentKind> {
        DocumentKind::VARIANTS
            .iter()
            .copied()
            .find(|&kind| self.document(kind).id() == id)
    }

    pub fn replace(
        &mut self,
        Incoming {
            content,
            path,
            saved,
        }: Incoming,
    ) {
        match content {
            DocumentContent::Shipment(shipment) => {
                self.shipment.replace(
                    Document::from_file(*shipment, path, saved),
                    &mut self.active,
                );
                self.front = WorkspaceId::Shipment;
            }
            DocumentContent::WorkList(list) => {
                self.work_list
                    .replace(Document::from_file(*list, path, saved));
                self.front = WorkspaceId::WorkList;
            }
            DocumentContent::Consignment(consignment) => {
                self.passive
                    .replace(Document::from_file(*consignment, path, saved));
                self.front = WorkspaceId::Passive;
            }
        }
    }

    /// Marks a request, and all that will come of it, with the shipment that is open now.
    pub fn for_shipment(&self) -> impl Fn(Request<ShipmentAction>) -> AppRequest + use<> {
        let id = self.shipment.document.id();
        move |request| request.map(move |action| AppAction::Shipment(id, action))
    }

    /// Marks a request, and all that will come of it, with the work list that is open now.
    pub fn for_work_list(&self) -> impl Fn(Request<ListAction>) -> AppRequest + use<> {
        let id = self.work_list.document.id();
        move |request| request.map(move |action| AppAction::WorkList(id, action))
    }

    /// Marks a request, and all that will come of it, with the consignment that is open now.
    pub fn for_consignment(&self) -> impl Fn(Request<PassiveAction>) -> AppRequest + use<> {
        let id = self.passive.draft.document.id();
        move |request| request.map(move |action| AppAction::Passive(id, action))
    }

    pub fn apply_shipment(
        &mut self,
        id: DocumentId,
        action: ShipmentAction,
        settings: &mut Settings,
    ) -> AppRequest {
        if action.is_about_document() && self.kind_of(id).is_none() {
            return no_longer_open();
        }
        self.for_shipment()(self.shipment.apply(action, settings, &mut self.active))
    }

    pub fn apply_work_list(
        &mut self,
        id: DocumentId,
        action: ListAction,
        settings: &Settings,
    ) -> AppRequest {
        if self.kind_of(id).is_none() {
            return no_longer_open();
        }
        self.for_work_list()(self.work_list.apply(action, settings, &mut self.active))
    }

    pub fn apply_passive(
        &mut self,
        id: DocumentId,
        action: PassiveAction,
        settings: &mut Settings,
    ) -> AppRequest {
        if action.is_about_document() && self.kind_of(id).is_none() {
            return no_longer_open();
        }
        self.for_consignment()(self.passive.apply(action, settings))
    }

    pub fn configure(&mut self, settings: &mut Settings, change: Edit<Settings>) {
        let shipment = settings.new_shipment();
        let consignment = settings.new_consignment();
        change(settings);
        if self.open_row.is_none() {
            self.shipment
                .document
                .follow_defaults(&shipment, settings.new_shipment());
        }
        self.passive
            .draft
            .document
            .follow_defaults(&consignment, settings.new_consignment());
    }

    pub fn take_file(&self, file: OpenedFile) -> AppRequest {
        match file {
            OpenedFile::Image(source) => {
                let now = Subject::Fixed(source);
                Request::Hand(Handover::Inspect { now, was: None })
            }
            OpenedFile::ItemList(path) if self.front == WorkspaceId::WorkList => {
                self.for_work_list()(ListAction::Import(ImportSource::File(path)).into())
            }
            OpenedFile::ItemList(path) if self.front == WorkspaceId::Passive => {
                self.for_consignment()(PassiveAction::Import(ImportSource::File(path)).into())
            }
            OpenedFile::ItemList(path) => self.for_shipment()(ShipmentAction::Import(path).into()),
            OpenedFile::Reads(name, reads) => {
                self.for_consignment()(PassiveAction::DecodeFile(name, reads).into())
            }
        }
    }

    pub fn switch_to(&mut self, workspace: WorkspaceId) -> AppRequest {
        self.front = workspace;
        match workspace {
            WorkspaceId::Shipment => {}
            WorkspaceId::WorkList => return self.for_work_list()(self.work_list.enter()),
            WorkspaceId::Inspector => self.inspector.enter(),
            WorkspaceId::Passive => self.passive.enter(),
            WorkspaceId::Register => return self.register.enter().map(AppAction::Register),
        }
        Request::Nothing
    }

    /// Takes the keys that a scanner sends, and says whether any text box is being typed in.
    pub fn claim_keys(&self, context: &Context) -> bool {
        let is_navigating = self.shipment.claim_keys(context)
            || self.work_list.is_navigating(context)
            || self.passive.is_navigating(context);
        context.text_edit_focused() && !is_navigating
    }

    pub fn is_reader_busy(&self) -> bool {
        self.active.busy().or(self.passive.reader.busy()).is_some()
    }

    /// The active-tag reader's, while the workspace in front can write with it.
    pub fn caveat(&self) -> Option<&'static str> {
        let can_write = matches!(self.front, WorkspaceId::Shipment | WorkspaceId::WorkList);
        self.active.caveat().filter(|_| can_write)
    }

    /// Whether the reader in sight is the one for passive tags.
    pub(super) fn shows_passive_reader(&self) -> bool {
        self.front == WorkspaceId::Passive || self.inspects_with(ReaderChoice::Passive)
    }

    pub fn is_reader_simulated(&self) -> bool {
        if self.shows_passive_reader() {
            self.passive.reader.panel.is_simulated()
        } else {
            self.active.panel.is_simulated()
        }
    }

    /// What comes of the next event from either reader, or of the work list's next step.
    pub fn poll(
        &mut self,
        settings: &mut Settings,
        journal: &JournalService,
        is_dialog_open: bool,
    ) -> Option<AppRequest> {
        let Some(event) = self.active.next_event() else {
            let step = self
                .work_list
                .advance(&mut self.active, journal, is_dialog_open);
            let step = step.map(self.for_work_list());
            return step.or_else(|| self.passive.poll(settings).map(self.for_consignment()));
        };
        let request = match event {
            PanelEvent::Reader(ActiveEvent::RowWritten(order, outcome)) => {
                self.work_list.end_row(&order, outcome, &mut self.active);
                Request::RefreshJournal
            }
            PanelEvent::Reader(ActiveEvent::Watching) => {
                self.work_list.note_watching();
                Request::Nothing
            }
            // What they were found to hold has gone into the register.
            PanelEvent::Reader(ActiveEvent::Tags(_)) => Request::RefreshJournal,
            PanelEvent::Bytes { .. } if self.active.is_reserved => Request::Nothing,
            event if self.inspector.is_reading() => {
                self.shipment.forget_last_job();
                return Some(for_inspector(
                    self.inspector.take_event(event, &mut self.active),
                ));
            }
            event => {
                if let PanelEvent::Reader(ActiveEvent::Read(Ok((view, _)))) = &event {
                    self.inspector.remember(Source::Active(view.clone()));
                }
                self.shipment
                    .take_event(event, &mut self.active, settings, is_dialog_open)
            }
        };
        Some(self.for_shipment()(request))
    }

    /// Brings what follows from the documents up to date, and tells each reader whether it is seen.
    pub fn refresh(&mut self) {
        self.follow_open_row();
        self.shipment.refresh(self.active.capacity());
        self.work_list.refresh();
        self.passive.refresh();
        let is_inspected =
            |reader| self.front == WorkspaceId::Inspector && self.inspector.watches(reader);
        let is_active_seen = matches!(self.front, WorkspaceId::Shipment | WorkspaceId::WorkList);
        self.active
            .panel
            .set_watched(is_active_seen || is_inspected(ReaderChoice::Active));
        let is_passive_seen = self.front == WorkspaceId::Passive;
        self.passive
            .reader
            .panel
            .set_watched(is_passive_seen || is_inspected(ReaderChoice::Passive));
    }

    /// Passes one workspace's work on to the one that does it.
    pub fn take_over(&mut self, handover: Handover) -> AppRequest {
        match handover {
            Handover::Unsaved(content) => ClosingPurpose::Unsaved(content).into(),
            Handover::OpenRow(row, place) => ClosingPurpose::OpenRow(row, place).into(),
            Handover::ImportList(list) => self.for_work_list()(ListAction::Preview(list).into()),
            Handover::Inspect { now, was } => {
                self.inspector.inspect(now, was);
                Request::BringToFront(WorkspaceId::Inspector)
            }
            Handover::WriteUserMemory(order) => {
                self.for_consignment()(PassiveAction::WriteUserMemory(order).into())
            }
        }
    }

    /// Shows a row of the work list in the shipment's forms, in place of what is there.
    pub fn open_row(&mut self, row: RowId, place: Option<Place>) -> AppRequest {
        let list = &self.work_list.document;
        let Some(index) = list.contents().index_of(row) else {
            return no_longer_open();
        };
        let shipment = list.contents().rows[index].shipment().clone();
        self.shipment
            .replace(Document::new(shipment), &mut self.active);
        if let Some(tag) = self.work_list.tag_of(index) {
            self.active.choose(tag);
        }
        self.open_row = Some(OpenRow::new(row, &self.shipment.document));
        self.front = WorkspaceId::Shipment;
        let go_to = place.map(|place| ShipmentAction::GoTo(place).into());
        self.for_shipment()(go_to.unwrap_or_default())
    }

    /// Keeps the open row and the shipment's forms alike, for as long as both are there.
    fn follow_open_row(&mut self) {
        let Some(open) = &mut self.open_row else {
            return;
        };
        match open.change(&self.shipment.document, self.work_list.document.contents()) {
            RowChange::Gone => self.open_row = None,
            RowChange::InForms(index) => {
                self.work_list
                    .set_shipment(index, self.shipment.document.contents());
                self.shipment.document.note_kept_elsewhere();
            }
            // Not for each keystroke in the grid, but once the forms can be seen again.
            RowChange::InList(shipment) if self.front != WorkspaceId::WorkList => {
                self.shipment
                    .replace(Document::new(shipment.clone()), &mut self.active);
                *open = OpenRow::new(open.row, &self.shipment.document);
            }
            RowChange::InList(_) | RowChange::None => {}
        }
    }

    /// How large the document in front is, and whether it is saved.
    pub fn describe_front(&self) -> String {
        if self.front == WorkspaceId::Inspector {
            return self.inspector.describe();
        }
        let sizes = match self.front_kind() {
            DocumentKind::Shipment => self.shipment.sizes(),
            DocumentKind::WorkList => self.work_list.sizes(),
            DocumentKind::Consignment => self.passive.sizes(),
        };
        format!(
            "{}  ·  {}",
            sizes.join("  ·  "),
            self.front_document().save_state()
        )
    }

    pub fn show(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>) {
        match self.front {
            WorkspaceId::Shipment => {
                if let Some(open) = &self.open_row {
                    open.show(ui, cx, self.work_list.document.contents());
                }
                cx.nested(self.for_shipment(), |cx| {
                    self.shipment.show(ui, cx, &mut self.active)
                })
            }
            WorkspaceId::WorkList => cx.nested(self.for_work_list(), |cx| {
                self.work_list.show(ui, cx, &mut self.active)
            }),
            WorkspaceId::Inspector => self.show_inspector(ui, cx),
            WorkspaceId::Passive => {
                cx.nested(self.for_consignment(), |cx| self.passive.show(ui, cx))
            }
            WorkspaceId::Register => {
                let convert = |request: Request<_>| request.map(AppAction::Register);
                CentralPanel::no_frame()
                    .show(ui, |ui| cx.nested(convert, |cx| self.register.show(ui, cx)));
            }
        }
    }
}
