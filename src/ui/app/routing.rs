//! Which workspace gets a command, and why it cannot run just now.

use super::action::{AppRequest, for_inspector};
use super::workspaces::Workspaces;
use crate::station::storage::settings::Settings;
use crate::ui::command::{Command, CommonCommand, WorkspaceId};
use crate::ui::documents::DocumentKind;
use crate::ui::request::Request;

impl Workspaces {
    /// The document whose workspace carries `command` out, unless the Inspector does.
    fn kind_for(&self, command: Command) -> DocumentKind {
        if self.inspector_passes_on(command) {
            DocumentKind::Consignment
        } else {
            self.front_kind()
        }
    }

    /// Why a command that is not the app's own cannot run just now.
    pub fn disabled_reason(&self, command: Command) -> Option<&'static str> {
        const TO_SHIPMENT: Option<&str> = Some("Go to the Shipment workspace first.");
        let is_shipment_hidden = self.front != WorkspaceId::Shipment;
        let document = self.document(self.front_kind());
        let active = &self.active;
        match (command, self.kind_for(command)) {
            (Command::Window(_), _) => None,
            (Command::Inspector(_), _)
                if self.front != WorkspaceId::Inspector && !command.leads_to_its_workspace() =>
            {
                Some("Go to the Inspector first.")
            }
            _ if self.inspector_takes(command) => self.inspector.disabled_reason(command, active),
            (Command::Inspector(_), _) => None,
            _ if command.leads_to_its_workspace() => None,
            (Command::Passive(command), DocumentKind::Consignment) => {
                self.passive.disabled_reason(command)
            }
            (Command::Passive(_), _) => Some("Go to the Passive tags workspace first."),
            (_, DocumentKind::Shipment)
                if is_shipment_hidden && command.needs_its_workspace_in_sight() =>
            {
                TO_SHIPMENT
            }
            (Command::Shipment(command), DocumentKind::Shipment) => {
                self.shipment.disabled_reason(command, active)
            }
            (Command::Shipment(_), DocumentKind::WorkList) => Some("Open a row with Enter first."),
            (Command::Shipment(_), DocumentKind::Consignment) => TO_SHIPMENT,
            (Command::List(command), DocumentKind::Consignment) => {
                self.passive.list_disabled_reason(command)
            }
            (Command::List(command), DocumentKind::Shipment) => {
                self.shipment.list_disabled_reason(command)
            }
            (Command::List(command), DocumentKind::WorkList) => {
                self.work_list.list_disabled_reason(command)
            }
            (Command::Common(CommonCommand::Undo), _) if !document.can_undo() => {
                Some("There is nothing to undo.")
            }
            (Command::Common(CommonCommand::Redo), _) if !document.can_redo() => {
                Some("There is nothing to redo.")
            }
            (Command::Common(command), DocumentKind::Shipment) => {
                self.shipment.common_disabled_reason(command, active)
            }
            (Command::Common(command), DocumentKind::WorkList) => {
                self.work_list.common_disabled_reason(command, active)
            }
            (Command::Common(command), DocumentKind::Consignment) => {
                self.passive.common_disabled_reason(command)
            }
        }
    }

    /// Runs a command that is not the app's own.
    pub fn run(&mut self, command: Command, settings: &mut Settings) -> AppRequest {
        let for_shipment = self.for_shipment();
        let for_work_list = self.for_work_list();
        let for_consignment = self.for_consignment();
        let kind = self.kind_for(command);
        if self.inspector_takes(command) {
            return for_inspector(self.inspector.run(command, settings, &mut self.active));
        }
        // The result of the work will be in the reader's pane.
        self.inspector.shows_reader |= self.inspector_passes_on(command);
        let active = &mut self.active;
        match (command, kind) {
            (Command::Window(_) | Command::Inspector(_), _) => Request::Nothing,
            (Command::Shipment(command), _) => for_shipment(self.shipment.run(command, active)),
            (Command::Passive(command), _) => for_consignment(self.passive.run(command, settings)),
            (Command::List(command), DocumentKind::WorkList) => {
                for_work_list(self.work_list.run_list(command, active))
            }
            (Command::List(command), DocumentKind::Consignment) => {
                for_consignment(self.passive.run_list(command, settings))
            }
            (Command::List(command), DocumentKind::Shipment) => {
                for_shipment(self.shipment.run_list(command, active))
            }
            (Command::Common(command), DocumentKind::Shipment) => {
                for_shipment(self.shipment.run_common(command, settings, active))
            }
            (Command::Common(command), DocumentKind::WorkList) => {
                for_work_list(self.work_list.run_common(command, settings, active))
            }
            (Command::Common(command), DocumentKind::Consignment) => {
                for_consignment(self.passive.run_common(command, settings))
            }
        }
    }

    fn why_not_cancel_active(&self) -> Option<&'static str> {
        self.active
            .panel
            .why_not_cancel()
            .filter(|_| !self.work_list.can_be_stopped())
    }

    /// A write goes on when the clerk leaves its workspace, and can be cancelled from any.
    pub fn why_not_cancel(&self) -> Option<&'static str> {
        let active = self.why_not_cancel_active()?;
        let passive = self.passive.reader.panel.why_not_cancel()?;
        Some(match self.front_kind() {
            _ if self.passive.reader.is_in_batch() => {
                "To end a batch, press its Stop button or F7."
            }
            DocumentKind::Shipment | DocumentKind::WorkList => active,
            DocumentKind::Consignment => passive,
        })
    }

    /// If both readers are at work, it is the one in front that stops. A work list first finishes
    /// the tag that it is on, and gives that up only at the second wish.
    pub fn cancel(&mut self) {
        let passive = &self.passive.reader.panel;
        let prefers_passive =
            self.front == WorkspaceId::Passive || self.why_not_cancel_active().is_some();
        if prefers_passive && passive.why_not_cancel().is_none() {
            passive.cancel();
        } else if self.work_list.can_be_stopped() {
            self.work_list.stop();
        } else {
            self.active.panel.cancel();
        }
    }
}
