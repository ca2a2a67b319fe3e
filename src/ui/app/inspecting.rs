//! The Inspector among the other workspaces: the draft and the readers that it borrows.

use egui::Ui;

use super::action::{AppContext, for_inspector};
use super::workspaces::Workspaces;
use crate::station::storage::settings::Settings;
use crate::ui::command::{Command, CommonCommand, PassiveCommand, WorkspaceId};
use crate::ui::design::widgets::panels;
use crate::ui::workspaces::inspector::ReaderChoice;

impl Workspaces {
    pub(super) fn inspector_takes(&self, command: Command) -> bool {
        matches!(command, Command::Inspector(_))
            || self.front == WorkspaceId::Inspector && self.inspector.takes(command)
    }

    /// Whether the passive-tag reader carries `command` out for the Inspector.
    pub(super) fn inspector_passes_on(&self, command: Command) -> bool {
        use {CommonCommand as C, PassiveCommand as P};
        self.inspects_with(ReaderChoice::Passive)
            && matches!(
                command,
                Command::Common(C::Connect | C::NextTag | C::Read)
                    | Command::Passive(P::Clear | P::Lock | P::Unlock)
            )
    }

    pub(super) fn inspects_with(&self, reader: ReaderChoice) -> bool {
        self.front == WorkspaceId::Inspector && self.inspector.reader == reader
    }

    /// Whether a tag's memory is on the screen, or would be with a tag.
    pub fn shows_memory(&self, settings: &Settings) -> bool {
        match self.front {
            WorkspaceId::Inspector => true,
            WorkspaceId::Shipment | WorkspaceId::Passive => settings.shows_memory,
            WorkspaceId::WorkList | WorkspaceId::Register => false,
        }
    }

    /// Hands the Inspector what has changed in the others.
    fn supply_inspector(&mut self) {
        let analysed = Some(self.shipment.analysed());
        if std::mem::replace(&mut self.inspected_draft, analysed) != analysed {
            self.inspector.set_draft(self.shipment.view().into());
        }
        if self.inspector.watches(ReaderChoice::Passive) {
            self.passive.reader.inspect_target();
        }
        if let Some(banks) = self.passive.reader.banks() {
            self.inspector.set_passive_tag(banks);
        }
    }

    pub(super) fn show_inspector(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>) {
        self.supply_inspector();
        if self.inspector.shows_reader {
            panels::reader(ui, |ui| {
                cx.nested(for_inspector, |cx| {
                    self.inspector.show_reader_choice(ui, cx)
                });
                match self.inspector.reader {
                    ReaderChoice::Active => cx.nested(for_inspector, |cx| {
                        self.inspector.show_active_reader(ui, cx, &mut self.active)
                    }),
                    ReaderChoice::Passive => cx.nested(self.for_consignment(), |cx| {
                        self.passive.show_tag_tools(ui, cx)
                    }),
                }
            });
        }
        cx.nested(for_inspector, |cx| self.inspector.show(ui, cx));
    }
}
