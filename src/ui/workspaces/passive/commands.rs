//! What each command does in the Passive tags workspace, and when it cannot.

use super::action::{PassiveAction, PassiveRequest};
use super::dialogs::{AddPacks, IssueBatch, Labels, ShipNotice};
use super::numbering;
use super::workspace::PassiveWorkspace;
use crate::paperwork::consignment::ConsignmentPlace;
use crate::passive::identity::Identity;
use crate::passive::series::Series;
use crate::station::passive::{Numbering, Overwrite};
use crate::station::session::passive::TagAction;
use crate::station::storage::settings::Settings;
use crate::ui::command::{CommonCommand, PassiveCommand, PassivePage};
use crate::ui::dialogs::file_kinds::CSV;
use crate::ui::dialogs::{FileRequest, Question};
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
            PassivePage::Packs => self
                .editor
                .chosen_tag(&self.draft.review)
                .ok_or("Choose a pack that has an identifier.")?
                .into(),
        };
        identity
            .fit_to_write()
            .map_err(|_| "That identifier may be read, but not written.")
    }

    fn series(&self) -> Result<Series, &'static str> {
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
            P::NextSerial | P::NumberPacks if self.numbering.is_active() => Some(WAIT_FOR_NUMBERS),
            P::NextSerial | P::IssueBatch => self.series().err(),
            P::NumberPacks if self.draft.document.contents().unnumbered().next().is_none() => {
                Some("Every pack has its identifier.")
            }
            P::Batch if reader.is_in_batch() => None,
            P::Batch if self.shows_consignment() => no_batch.or(no_packs),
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
                Request::new_document(&self.draft.document.contents().next())
            }
            CommonCommand::Undo => go_to(self.draft.document.undo()),
            CommonCommand::Redo => go_to(self.draft.document.redo()),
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
            CommonCommand::Write => match self.identity() {
                Ok(identity) => PassiveAction::Write(self.reader.order(identity).into()).into(),
                Err(reason) => Request::say(reason),
            },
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
            P::Notice | P::Labels if draft.review.errors() > 0 => self.show_errors(),
            P::Notice => Request::show(ShipNotice::new(draft, settings)),
            P::Labels => Request::RefreshJournal.and(Request::show(Labels::new(
                draft,
                self.editor.chosen,
                settings,
            ))),
            P::Batch | P::CheckLoad
                if self.reader.is_in_batch() || self.reader.is_checking_load() =>
            {
                self.reader.stop();
                Request::Nothing
            }
            P::Batch => match self.series() {
                Ok(series) => self.start_batch(Numbering::Series(series), settings),
                Err(_) if draft.review.has_bad_tag() => self.show_errors(),
                Err(_) => numbering::write_remaining_packs(draft, self.reader.panel.is_simulated()),
            },
            P::CheckLoad => {
                self.page = PassivePage::Packs;
                self.reader.start_load_check();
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

    /// Shows the errors that stand in the way, blank fields included.
    fn show_errors(&mut self) -> PassiveRequest {
        self.editor.flags_all_blanks = true;
        let first = self
            .draft
            .review
            .findings
            .first()
            .map(|finding| finding.place);
        go_to(first).and(Request::say("Fix the consignment's errors first."))
    }
}
