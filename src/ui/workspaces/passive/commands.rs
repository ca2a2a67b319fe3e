//! What each command does in the Passive tags workspace, and when it cannot.

use std::sync::Arc;

use super::action::{PassiveAction, PassiveRequest};
use super::dialogs::{AddPacks, IssueBatch, NextShipment};
use super::workspace::PassiveWorkspace;
use super::{herd, numbering};
use crate::paperwork::consignment::ConsignmentPlace;
use crate::passive::identity::Identity;
use crate::passive::series::Series;
use crate::station::passive::Overwrite;
use crate::station::session::passive::TagAction;
use crate::station::storage::settings::Settings;
use crate::ui::command::{CommonCommand, ListCommand, PassiveCommand, PassivePage, WindowCommand};
use crate::ui::dialogs::file_kinds::{CSV, LISTS};
use crate::ui::dialogs::{FileRequest, Question};
use crate::ui::import::ImportSource;
use crate::ui::request::Request;

const WAIT_FOR_NUMBERS: &str = "Wait until the register has issued the numbers.";

fn go_to(place: Option<ConsignmentPlace>) -> PassiveRequest {
    place
        .map(|place| PassiveAction::GoTo(place).into())
        .unwrap_or_default()
}

impl PassiveWorkspace {
    /// What the page in front would have written, or why it has nothing.
    pub(super) fn identity(&self) -> Result<Identity, &'static str> {
        let identity = match self.page {
            _ if self.numbering.is_active() => return Err(WAIT_FOR_NUMBERS),
            PassivePage::Identifier => self
                .form
                .identity(&self.draft.prefixes)
                .map_err(|_| "Complete the identifier first.")?,
            PassivePage::Decode => self
                .decoder
                .chosen()
                .cloned()
                .ok_or("Paste an identifier first.")?,
            PassivePage::Consignment => return Err("Choose a pack on the Packs page first."),
            PassivePage::Herd => self.herd.chosen_identity()?,
            PassivePage::Packs if !self.draft.document.contents().shipment_id().is_complete() => {
                return Err("Fill in the contract and the shipment number first.");
            }
            PassivePage::Packs => self
                .editor
                .chosen_tag(&self.draft.review)
                .ok_or("Choose a pack that has a good identifier.")?
                .into(),
        };
        identity
            .fit_to_write()
            .map_err(|_| "That identifier may be read, but not written.")
    }

    pub(super) fn series(&self) -> Result<Series, &'static str> {
        match self.page {
            PassivePage::Identifier => self.form.valid_series(&self.draft.prefixes),
            _ => Err("Go to the Identifier page first."),
        }
    }

    pub fn common_disabled_reason(&self, command: CommonCommand) -> Option<&'static str> {
        let reader = &self.reader;
        match command {
            CommonCommand::NextFinding if self.draft.review.findings.is_empty() => {
                Some("There are no findings.")
            }
            CommonCommand::Connect => reader.panel.busy(),
            CommonCommand::NextTag => reader.why_no_tags(),
            CommonCommand::Read => reader.chosen().err(),
            CommonCommand::Write => reader
                .chosen()
                .err()
                .or(reader.protection().err())
                .or_else(|| self.identity().err()),
            _ => None,
        }
    }

    pub fn disabled_reason(&self, command: PassiveCommand) -> Option<&'static str> {
        use PassiveCommand as P;
        let reader = &self.reader;
        let no_packs = self
            .draft
            .review
            .names
            .is_empty()
            .then_some("Add packs first.");
        let no_batch = reader.unavailable().or(reader.protection().err());
        match command {
            P::Clear => reader.chosen().err().or(reader.protection().err()),
            P::Lock | P::Unlock => reader.chosen().err().or(reader.password().err()),
            P::NextSerial | P::NumberPacks | P::RenumberAll | P::Spoil
                if self.numbering.is_active() =>
            {
                Some(WAIT_FOR_NUMBERS)
            }
            P::RenumberAll => no_packs,
            P::Spoil if self.page != PassivePage::Packs => {
                Some("Choose its pack on the Packs page.")
            }
            P::Spoil if self.editor.selection.packs().len() > 1 => Some("Choose one pack."),
            P::Spoil => no_packs,
            P::ExportHerd => self.herd.herd().err(),
            P::NextSerial | P::IssueBatch => self.series().err(),
            P::NumberPacks if self.draft.document.contents().unnumbered().next().is_none() => {
                Some("Every pack has its identifier.")
            }
            P::Batch if reader.is_in_batch() => None,
            P::Batch if self.shows_consignment() => no_batch.or(no_packs),
            P::Batch if self.page == PassivePage::Herd => no_batch.or(self.herd.herd().err()),
            P::Batch => no_batch.or_else(|| self.series().err()),
            P::CheckLoad if reader.is_checking_load() => None,
            P::CheckLoad => reader.unavailable().or(no_packs),
            _ => None,
        }
    }

    pub fn run_common(
        &mut self,
        command: CommonCommand,
        settings: &mut Settings,
    ) -> PassiveRequest {
        match command {
            CommonCommand::New => Request::new_document(&settings.new_consignment()),
            CommonCommand::NextShipment => {
                NextShipment::offer(self.draft.document.contents().clone())
            }
            CommonCommand::Undo => {
                self.editor.grid.end_edit();
                go_to(self.draft.document.undo())
            }
            CommonCommand::Redo => {
                self.editor.grid.end_edit();
                go_to(self.draft.document.redo())
            }
            CommonCommand::NextFinding => go_to(self.editor.next_finding(&self.draft.review)),
            CommonCommand::Connect => self.reader.toggle_connection(settings),
            CommonCommand::NextTag => {
                settings.shows_reader = true;
                self.reader.choose_next();
                Request::Nothing
            }
            CommonCommand::Read => {
                self.reader.read_again();
                Request::Nothing
            }
            CommonCommand::Write => self.write(),
        }
    }

    pub fn list_disabled_reason(&self, command: ListCommand) -> Option<&'static str> {
        match command {
            ListCommand::Import => None,
            ListCommand::Print if self.shows_consignment() => None,
            _ if self.page != PassivePage::Consignment => Some("Go to the Consignment page first."),
            ListCommand::Row(command) => self.editor.grid.disabled_reason(command),
            ListCommand::Print | ListCommand::SortRows => None,
        }
    }

    pub fn run_list(&mut self, command: ListCommand, settings: &Settings) -> PassiveRequest {
        match command {
            // That takes a reader program's export there.
            ListCommand::Import if self.is_decoding() => Request::Run(WindowCommand::Open.into()),
            ListCommand::Import => {
                let import = |path| PassiveAction::Import(ImportSource::File(path)).into();
                FileRequest::open("Import", LISTS, import).into()
            }
            ListCommand::Print => self.show_labels(settings),
            ListCommand::Row(command) => self.editor.run_on_items(command, &self.draft),
            ListCommand::SortRows => {
                self.editor.sort_items(&self.draft);
                Request::Nothing
            }
        }
    }

    pub fn run(&mut self, command: PassiveCommand, settings: &mut Settings) -> PassiveRequest {
        use PassiveCommand as P;
        let draft = &self.draft;
        match command {
            P::NextSerial => self.series().map_or_else(Request::say, |series| {
                numbering::next_serial(
                    series,
                    self.form.serial.clone(),
                    draft.prefixes.clone(),
                    self.numbering.begin(),
                )
            }),
            P::IssueBatch => self.series().map_or_else(Request::say, |series| {
                Request::show(IssueBatch::new(series))
            }),
            P::PrefixIndex => {
                let open = |path| PassiveAction::OpenPrefixIndex(path).into();
                FileRequest::open("Open company prefix index", CSV, open).into()
            }
            P::AddPacks => Request::show(AddPacks::new(draft.document.contents(), None)),
            P::NumberPacks => self.number_packs(|_| {}),
            P::RenumberAll => self.renumber_all(),
            P::Notice => self.show_notice(settings),
            P::Labels => self.show_labels(settings),
            P::Spoil => self.ask_to_spoil(settings),
            P::ExportHerd => self.herd.herd().map_or_else(Request::say, |herd| {
                herd::export(Arc::clone(herd), self.reader.panel.is_simulated())
            }),
            P::Batch | P::CheckLoad
                if self.reader.is_in_batch() || self.reader.is_checking_load() =>
            {
                self.reader.stop();
                Request::Nothing
            }
            P::Batch => self.begin_batch(),
            P::CheckLoad => {
                self.page = PassivePage::Packs;
                self.reader
                    .start_load_check(draft.document.contents().shipment_id());
                settings.shows_reader = true;
                Request::Nothing
            }
            P::Clear => self.ask_to_clear(),
            P::Lock | P::Unlock => {
                let action = if command == P::Lock {
                    TagAction::Lock
                } else {
                    TagAction::Unlock
                };
                let password = self.reader.password().unwrap_or_default();
                self.reader.act(action(self.reader.chosen_tid(), password));
                Request::Nothing
            }
            P::Show(page) => self.turn_to(page),
        }
    }

    fn ask_to_clear(&self) -> PassiveRequest {
        let held = match self.reader.chosen() {
            Ok(tag) => Identity::of(&tag.epc, &self.draft.prefixes),
            Err(reason) => return Request::say(reason),
        };
        let mut order = self.reader.order(Identity::cleared());
        order.overwrite = Overwrite::Only(held.bytes.clone());
        order.protection.locks = false;
        let lost = if held.is_assigned() {
            held.describe()
        } else {
            held.hex()
        };
        let words = format!("The tag holds {lost}, which would be lost. Its user memory stays.");
        Question::new("Clear the tag?", [words])
            .risky("Clear it", PassiveAction::Write(order.into()))
            .or_else("Cancel")
            .into()
    }
}
