//! What each command does in the Inspector, and when it cannot.

use super::action::{InspectorAction, InspectorRequest, Purpose, ReaderChoice};
use super::chooser::Chooser;
use super::recovery;
use super::workspace::InspectorWorkspace;
use crate::station::inspection::Source;
use crate::station::storage::settings::Settings;
use crate::ui::command::{
    Command, CommonCommand as C, InspectorCommand as I, ShipmentCommand as S, ShipmentTab,
    WorkspaceId,
};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::IMAGES;
use crate::ui::reader::ActivePanel;
use crate::ui::request::{Handover, Request};

/// Ctrl+F searches whatever is in front.
const FIND: Command = Command::Shipment(S::Show(ShipmentTab::Search));
const STILL_READING: &str = "Wait until the tag has been read.";

impl InspectorWorkspace {
    /// Whether it carries `command` out while it is in front.
    pub fn takes(&self, command: Command) -> bool {
        match command {
            Command::Inspector(_) | Command::Common(C::NextFinding) | FIND => true,
            Command::Shipment(S::SaveImage) => true,
            Command::Common(C::Write | C::Undo) => self.shows_passive_tag(),
            Command::Common(C::Connect | C::NextTag | C::Read) | Command::Shipment(S::ReadAll) => {
                self.reader == ReaderChoice::Active
            }
            _ => false,
        }
    }

    pub fn disabled_reason(&self, command: Command, reader: &ActivePanel) -> Option<&'static str> {
        let page = self.page.as_ref();
        match command {
            Command::Common(C::Connect) => reader.busy(),
            Command::Common(C::NextTag) => reader.why_no_tags(),
            Command::Common(C::Read) | Command::Shipment(S::ReadAll) => reader.chosen().err(),
            Command::Common(C::Write | C::Undo) if self.edits.is_empty() => {
                Some("Type over some bytes of the user memory first.")
            }
            Command::Common(C::NextFinding) if !page.is_some_and(|page| page.has_findings()) => {
                Some("There are no findings or differences.")
            }
            Command::Inspector(I::NextMatch | I::PreviousMatch) if self.find.count() == 0 => {
                Some("Nothing has been found.")
            }
            Command::Inspector(I::Swap | I::StopComparing) if self.was.is_none() => {
                Some("Nothing is being compared.")
            }
            Command::Inspector(I::GoTo) | FIND if page.is_none() => Some("There is no memory yet."),
            Command::Inspector(
                I::Choose | I::Compare | I::Swap | I::StopComparing | I::Recover,
            )
            | Command::Shipment(S::SaveImage)
                if self.is_reading() =>
            {
                Some(STILL_READING)
            }
            Command::Inspector(I::Recover) => recovery::disabled_reason(&self.now),
            Command::Shipment(S::SaveImage) if self.now.is_passive() => {
                Some("Only an active tag has an image.")
            }
            _ => None,
        }
    }

    pub fn run(
        &mut self,
        command: Command,
        settings: &mut Settings,
        reader: &mut ActivePanel,
    ) -> InspectorRequest {
        match command {
            Command::Inspector(command) => return self.run_own(command, reader),
            Command::Common(C::Connect) => {
                self.shows_reader = true;
                return reader
                    .toggle_connection(settings)
                    .map_or_else(Request::say, |()| Request::Nothing);
            }
            Command::Common(C::NextTag) => {
                self.shows_reader = true;
                reader.choose_next();
            }
            Command::Common(C::Read) | Command::Shipment(S::ReadAll) => {
                let read = |tag| InspectorAction::Read(Purpose::Inspect, tag).into();
                return reader.chosen().map_or_else(Request::say, read);
            }
            Command::Common(C::Write) => return self.write_user_memory(),
            Command::Common(C::Undo) => {
                if let Some(page) = &mut self.page {
                    self.edits.undo(&mut page.hex);
                }
            }
            Command::Common(C::NextFinding) => {
                if let Some(page) = &mut self.page {
                    page.next_finding();
                }
            }
            Command::Shipment(S::SaveImage) => {
                let title = self
                    .source()
                    .map(|source| source.title().replace(".tag", ""));
                let save = |path| InspectorAction::SaveImage(path).into();
                return FileRequest::save(
                    "Save tag image",
                    IMAGES,
                    &title.unwrap_or_default(),
                    save,
                )
                .into();
            }
            FIND => self.find.focus_text(),
            _ => {}
        }
        Request::Nothing
    }

    fn run_own(&mut self, command: I, reader: &ActivePanel) -> InspectorRequest {
        let choose = |purpose| {
            let chooser = Chooser::new(purpose, self.inspected(), &self.recent, reader.tags());
            Request::BringToFront(WorkspaceId::Inspector)
                .and(Request::RefreshJournal)
                .and(Request::show(chooser))
        };
        match command {
            I::Choose => return choose(Purpose::Inspect),
            I::Compare => return choose(Purpose::Compare),
            I::Swap => {
                if let Some(was) = &mut self.was {
                    std::mem::swap(was, &mut self.now);
                    self.inspects_was = !self.inspects_was;
                    self.page = None;
                }
            }
            I::StopComparing => self.inspect(self.inspected().clone(), None),
            I::GoTo => self.find.focus_address(),
            I::NextMatch | I::PreviousMatch => {
                if let Some(page) = &mut self.page {
                    self.find.step(page, command == I::NextMatch);
                }
            }
            I::Recover => {
                if let Some(Source::Active(view)) = self.source() {
                    return recovery::offer(&view);
                }
            }
        }
        Request::Nothing
    }

    fn write_user_memory(&mut self) -> InspectorRequest {
        let Some(Source::Passive(view)) = self.source() else {
            return Request::Nothing;
        };
        self.shows_reader = true;
        self.reader = ReaderChoice::Passive;
        Request::Hand(Handover::WriteUserMemory(self.edits.order(&view)))
    }
}
