//! The workspaces side by side: which is in front, and which gets a command or an action.

use egui::{CentralPanel, Ui};
use strum::VariantArray;

use super::action::{AppAction, AppContext, AppRequest, OpenedFile, no_longer_open};
use crate::station::connection::Connector;
use crate::station::session::Session;
use crate::station::storage::DataDir;
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::settings::Settings;
use crate::station::threads::Wake;
use crate::ui::command::{Command, CommonCommand, WorkspaceId};
use crate::ui::documents::{AnyDocument, Document, DocumentId, DocumentKind, Incoming};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::{PassiveAction, PassiveWorkspace};
use crate::ui::workspaces::register::RegisterWorkspace;
use crate::ui::workspaces::shipment::{ShipmentAction, ShipmentWorkspace};

/// Every workspace. Those behind keep their state, and their readers go on working.
pub struct Workspaces {
    pub front: WorkspaceId,
    pub shipment: ShipmentWorkspace,
    pub passive: PassiveWorkspace,
    pub register: RegisterWorkspace,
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
            shipment: ShipmentWorkspace::new(
                Session::new(data_dir.clone(), connector(), wake),
                settings,
            ),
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
            DocumentKind::Consignment => &self.passive.draft.document,
        }
    }

    pub fn document_mut(&mut self, kind: DocumentKind) -> &mut dyn AnyDocument {
        match kind {
            DocumentKind::Shipment => &mut self.shipment.document,
            DocumentKind::Consignment => &mut self.passive.draft.document,
        }
    }

    /// The document that Save and the title are about. A workspace without one stands for the
    /// shipment.
    fn front_kind(&self) -> DocumentKind {
        if self.front == WorkspaceId::Passive {
            DocumentKind::Consignment
        } else {
            DocumentKind::Shipment
        }
    }

    pub fn front_document(&self) -> &dyn AnyDocument {
        self.document(self.front_kind())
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
                self.shipment
                    .replace(Document::from_file(*shipment, path, saved));
                self.front = WorkspaceId::Shipment;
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
        self.for_shipment()(self.shipment.apply(action, settings))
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

    pub fn take_file(&self, file: OpenedFile) -> AppRequest {
        match file {
            OpenedFile::Image(view) => {
                self.for_shipment()(ShipmentAction::Inspect(view, None).into())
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
            WorkspaceId::Passive => self.passive.enter(),
            WorkspaceId::Register => return self.register.enter().map(AppAction::Register),
        }
        Request::Nothing
    }

    /// Why a command that is not the app's own cannot run just now.
    pub fn disabled_reason(&self, command: Command) -> Option<&'static str> {
        const TO_SHIPMENT: Option<&str> = Some("Go to the Shipment workspace first.");
        let is_shipment_hidden = self.front != WorkspaceId::Shipment;
        let document = self.front_document();
        match (command, self.front_kind()) {
            (Command::Window(_), _) => None,
            _ if command.leads_to_its_workspace() => None,
            (Command::Passive(command), DocumentKind::Consignment) => {
                self.passive.disabled_reason(command)
            }
            (Command::Passive(_), DocumentKind::Shipment) => {
                Some("Go to the Passive tags workspace first.")
            }
            (Command::Shipment(_), DocumentKind::Consignment) => TO_SHIPMENT,
            (_, DocumentKind::Shipment)
                if is_shipment_hidden && command.needs_its_workspace_in_sight() =>
            {
                TO_SHIPMENT
            }
            (Command::Shipment(command), DocumentKind::Shipment) => {
                self.shipment.disabled_reason(command)
            }
            (Command::Common(CommonCommand::Undo), _) if !document.can_undo() => {
                Some("There is nothing to undo.")
            }
            (Command::Common(CommonCommand::Redo), _) if !document.can_redo() => {
                Some("There is nothing to redo.")
            }
            (Command::Common(command), DocumentKind::Shipment) => {
                self.shipment.common_disabled_reason(command)
            }
            (Command::Common(command), DocumentKind::Consignment) => {
                self.passive.common_disabled_reason(command)
            }
        }
    }

    pub fn run_common(&mut self, command: CommonCommand, settings: &mut Settings) -> AppRequest {
        match self.front_kind() {
            DocumentKind::Shipment => {
                self.for_shipment()(self.shipment.run_common(command, settings))
            }
            DocumentKind::Consignment => {
                self.for_consignment()(self.passive.run_common(command, settings))
            }
        }
    }

    pub fn is_reader_busy(&self) -> bool {
        self.shipment
            .reader_panel()
            .busy()
            .or(self.passive.reader.busy())
            .is_some()
    }

    pub fn is_reader_simulated(&self) -> bool {
        match self.front_kind() {
            DocumentKind::Shipment => self.shipment.reader_panel().is_simulated(),
            DocumentKind::Consignment => self.passive.reader.panel.is_simulated(),
        }
    }

    /// A write goes on when the clerk leaves its workspace, and can be cancelled from any.
    pub fn why_not_cancel(&self) -> Option<&'static str> {
        let active = self.shipment.reader_panel().why_not_cancel()?;
        let passive = self.passive.reader.panel.why_not_cancel()?;
        Some(match self.front_kind() {
            _ if self.passive.reader.is_in_batch() => {
                "To end a batch, press its Stop button or F7."
            }
            DocumentKind::Shipment => active,
            DocumentKind::Consignment => passive,
        })
    }

    /// If both readers are at work, it is the one in front that stops.
    pub fn cancel(&self) {
        let active = self.shipment.reader_panel();
        let passive = &self.passive.reader.panel;
        let prefers_passive =
            self.front == WorkspaceId::Passive || active.why_not_cancel().is_some();
        if prefers_passive && passive.why_not_cancel().is_none() {
            passive.cancel();
        } else {
            active.cancel();
        }
    }

    /// What comes of the next event from either reader.
    pub fn poll(&mut self, settings: &mut Settings, is_dialog_open: bool) -> Option<AppRequest> {
        let active = self
            .shipment
            .poll(settings, is_dialog_open)
            .map(self.for_shipment());
        active.or_else(|| {
            self.passive
                .reader
                .poll(settings)
                .map(self.for_consignment())
        })
    }

    /// Brings what follows from the documents up to date, and tells each reader whether it is seen.
    pub fn refresh(&mut self) {
        self.shipment.refresh();
        self.passive.refresh();
        self.shipment
            .reader_panel()
            .set_watched(self.front == WorkspaceId::Shipment);
        self.passive
            .reader
            .panel
            .set_watched(self.front == WorkspaceId::Passive);
    }

    /// How large the document in front is, and whether it is saved.
    pub fn describe_front(&self) -> String {
        let sizes = match self.front_kind() {
            DocumentKind::Shipment => self.shipment.sizes(),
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
                cx.nested(self.for_shipment(), |cx| self.shipment.show(ui, cx))
            }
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
