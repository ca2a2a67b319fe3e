//! What each command does among passive tags, and when it cannot.

use super::dialogs::{AddPacks, IssueBatch, Labels, ShipNotice};
use super::{Page, PassiveAction};
use crate::passive::series::Series;
use crate::station::uhf::{Batch, Numbering};
use crate::ui::action::Action;
use crate::ui::app::App;
use crate::ui::command::{Command, PassiveCommand};
use crate::ui::document::Incoming;
use crate::ui::errands::FileRequest;
use crate::ui::filing::CSV;

impl App {
    pub fn passive_obstacle(&self, command: Command) -> Option<&'static str> {
        use PassiveCommand as P;
        let (view, draft) = (&self.panes.passive, &self.consignment);
        let (desk, unless) = (&view.desk, |is_possible: bool, reason| {
            (!is_possible).then_some(reason)
        });
        let has_packs = || unless(!draft.review.names.is_empty(), "Add packs first.");
        match command {
            Command::NextFinding => {
                unless(!draft.review.remarks.is_empty(), "There are no findings.")
            }
            Command::Connect => desk.link.busy(),
            Command::NextTag => desk.obstacle_to_any_tag(),
            Command::Read => desk.chosen().err(),
            Command::Write => desk
                .chosen()
                .err()
                .or(desk.protection().err())
                .or_else(|| view.identity(draft).err()),
            Command::Passive(P::Unlock) => desk.chosen().err().or(desk.password().err()),
            Command::Passive(P::NextSerial | P::IssueBatch) => self.series().err(),
            Command::Passive(P::NumberPacks) => unless(
                draft.document.contents().unnumbered().next().is_some(),
                "Every pack has its identifier.",
            ),
            Command::Passive(P::Batch) if desk.is_in_batch() => None,
            Command::Passive(P::RollCall) if desk.is_in_roll_call() => None,
            Command::Passive(P::Batch) if view.page.is_of_consignment() => desk
                .obstacle_to_work()
                .or(desk.protection().err())
                .or_else(has_packs),
            Command::Passive(P::Batch) => desk
                .obstacle_to_work()
                .or(desk.protection().err())
                .or_else(|| self.series().err()),
            Command::Passive(P::RollCall) => desk.obstacle_to_work().or_else(has_packs),
            _ => None,
        }
    }

    fn series(&self) -> Result<Series, &'static str> {
        match &self.panes.passive {
            view if view.page == Page::Identifier => {
                view.form.sound_series(&self.consignment.prefixes)
            }
            _ => Err("Go to the Identifier page first."),
        }
    }

    pub fn run_passive(&mut self, command: Command) {
        let (view, draft) = (&mut self.panes.passive, &mut self.consignment);
        let action = match command {
            Command::New => Some(Action::Replace(Incoming::fresh(
                &self.office.settings.new_consignment(),
            ))),
            Command::NextShipment => Some(Action::Replace(Incoming::fresh(
                &draft.document.contents().next(),
            ))),
            Command::Undo => draft
                .document
                .undo()
                .map(|spot| PassiveAction::GoTo(spot).into()),
            Command::Redo => draft
                .document
                .redo()
                .map(|spot| PassiveAction::GoTo(spot).into()),
            Command::NextFinding => view
                .editor
                .next_finding(&draft.review)
                .map(|spot| PassiveAction::GoTo(spot).into()),
            Command::Connect => Some(view.desk.toggle_connection()),
            Command::NextTag => {
                self.office.settings.shows_reader = true;
                return view.desk.choose_next();
            }
            Command::Read => return view.desk.read_again(),
            Command::Write => view
                .identity(draft)
                .ok()
                .map(|identity| PassiveAction::Write(view.desk.order(identity).into()).into()),
            Command::Passive(command) => self.run_passive_only(command),
            _ => None,
        };
        action.into_iter().for_each(|action| self.apply(action));
    }

    fn run_passive_only(&mut self, command: PassiveCommand) -> Option<Action> {
        let (view, draft) = (&mut self.panes.passive, &self.consignment);
        let consignment = draft.document.contents();
        match command {
            PassiveCommand::NextSerial => {
                return self
                    .take_next_serial()
                    .err()
                    .map(|fault| Action::alert("No serial number", fault));
            }
            PassiveCommand::IssueBatch => {
                return Some(Action::show(IssueBatch::new(self.series().ok()?)));
            }
            PassiveCommand::PrefixIndex => {
                let open = |path| PassiveAction::OpenPrefixIndex(path).into();
                return Some(Action::Pick(FileRequest::open(
                    "Open company prefix index",
                    CSV,
                    open,
                )));
            }
            PassiveCommand::AddPacks => {
                return Some(Action::show(AddPacks::new(consignment, None)));
            }
            PassiveCommand::NumberPacks => self.number_packs(|_| {}),
            PassiveCommand::Notice | PassiveCommand::Labels if draft.review.errors() > 0 => {
                return Some(self.insist());
            }
            PassiveCommand::Notice => {
                return Some(Action::show(ShipNotice::new(draft, &self.office.settings)));
            }
            PassiveCommand::Labels => {
                let labels = Labels::new(draft, view.editor.chosen, &self.office.settings);
                return Some(Action::All(vec![
                    Action::ReopenRegister,
                    Action::show(labels),
                ]));
            }
            PassiveCommand::Batch | PassiveCommand::RollCall
                if view.desk.is_in_batch() || view.desk.is_in_roll_call() =>
            {
                view.desk.stop()
            }
            PassiveCommand::Batch => return self.start_batch().err(),
            PassiveCommand::RollCall => {
                view.page = Page::Packs;
                view.desk.start_roll_call();
                self.office.settings.shows_reader = true;
            }
            PassiveCommand::Unlock => view.desk.unlock(),
        }
        None
    }

    /// Shows the errors that stand in the way, blank fields included.
    fn insist(&mut self) -> Action {
        self.panes.passive.editor.is_insistent = true;
        let first = self
            .consignment
            .review
            .remarks
            .first()
            .map(|remark| PassiveAction::GoTo(remark.spot).into());
        let said = Action::Say("Mend the consignment's errors first.".to_owned());
        Action::All(first.into_iter().chain([said]).collect())
    }

    fn take_next_serial(&mut self) -> Result<(), String> {
        let series = self.series()?;
        self.reopen_register();
        let epcs = self
            .office
            .books
            .as_ref()?
            .issue(&[&series], &self.consignment.prefixes)
            .map_err(|error| error.to_string())?;
        epcs.iter()
            .for_each(|epc| self.panes.passive.form.serial = epc.in_series().1);
        self.remember_owner(&series);
        Ok(())
    }

    /// The error is what to do in its place.
    fn start_batch(&mut self) -> Result<(), Action> {
        let numbering = match self.series() {
            Ok(series) => {
                self.remember_owner(&series);
                Numbering::Series(series)
            }
            Err(_) if self.consignment.review.has_bad_tag() => return Err(self.insist()),
            Err(_) => self
                .unwritten_packs()
                .map_err(|fault| Action::alert("No batch", fault))?,
        };
        let desk = &mut self.panes.passive.desk;
        desk.start_batch(Batch::new(
            numbering,
            desk.protection().unwrap_or_default(),
            self.consignment.prefixes.clone(),
        ));
        self.office.settings.shows_reader = true;
        Ok(())
    }

    fn unwritten_packs(&mut self) -> Result<Numbering, String> {
        self.reopen_register();
        let (books, review, view) = (
            self.office.books.as_ref()?,
            &self.consignment.review,
            &mut self.panes.passive,
        );
        let mut packs = std::collections::VecDeque::new();
        for (name, epc) in review
            .names
            .iter()
            .zip(&review.tags)
            .filter_map(|(name, epc)| Some((name, (*epc)?)))
        {
            if !books
                .has_written(&epc, view.desk.link.is_simulated())
                .map_err(|error| error.to_string())?
            {
                packs.push_back((name.clone(), epc));
            }
        }
        view.page = Page::Packs;
        if packs.is_empty() {
            Err("Every pack's tag has been written.".to_owned())
        } else {
            Ok(Numbering::Packs(packs))
        }
    }
}
