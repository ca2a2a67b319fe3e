//! Getting to the labels and the notice, and mending what the register has against them.

use super::action::{PassiveAction, PassiveRequest, SpoiledPack};
use super::dialogs::{LabelsDialog, ShipNotice, Snapshot, make_labels};
use super::workspace::PassiveWorkspace;
use crate::paperwork::consignment::Consignment;
use crate::passive::identity::Identity;
use crate::prose::counted;
use crate::station::consignment::spoil_label;
use crate::station::storage::settings::Settings;
use crate::ui::command::{Command, PassiveCommand};
use crate::ui::dialogs::Question;
use crate::ui::documents::AnyDocument;
use crate::ui::request::Request;
use crate::ui::task::Task;

impl PassiveWorkspace {
    pub(super) fn show_labels(&mut self, settings: &Settings) -> PassiveRequest {
        self.refusal().unwrap_or_else(|| {
            let dialog = LabelsDialog::new(&self.draft, self.editor.selection.packs(), settings);
            Request::RefreshJournal.and(Request::show(dialog))
        })
    }

    pub(super) fn show_notice(&mut self, settings: &Settings) -> PassiveRequest {
        if let Some(refusal) = self.refusal() {
            return refusal;
        }
        // The notice must know of a load check that is still going on.
        let recording = self.reader.end_load_check().unwrap_or_default();
        let dialog = Request::show(ShipNotice::new(&self.draft, settings));
        recording.and(Request::RefreshJournal).and(dialog)
    }

    /// What the clerk is shown in place of a paper's dialog, if none can be made.
    fn refusal(&mut self) -> Option<PassiveRequest> {
        if self.draft.own_review.errors() > 0 {
            return Some(self.show_errors());
        }
        let refusal = self
            .draft
            .known_standing()?
            .refusal(&self.draft.review.names)?;
        let renumber = PassiveCommand::RenumberAll;
        let question = Question::new("These numbers have gone out before", [refusal.to_string()]);
        let label = Command::from(renumber).label();
        Some(
            question
                .main(label, Request::Run(renumber.into()))
                .or_else("Cancel")
                .into(),
        )
    }

    /// Asks first if any pack has a good label or tag, which would no longer be its own.
    pub(super) fn renumber_all(&mut self) -> PassiveRequest {
        let all = Vec::from_iter(0..self.draft.review.names.len());
        let packs = self
            .draft
            .known_standing()
            .map_or(&[][..], |standing| &standing.packs);
        let tagged = packs
            .iter()
            .filter(|pack| pack.conflict.is_none() && (pack.is_printed || pack.is_written));
        match tagged.count() {
            0 => PassiveAction::Renumber(all).into(),
            count => {
                let words = format!(
                    "This shipment has a label or a tag for {} already. Those would have to be \
                     destroyed and made again.",
                    counted(count, "pack")
                );
                Question::new("New numbers for all packs?", [words])
                    .risky("Renumber them", PassiveAction::Renumber(all))
                    .or_else("Cancel")
                    .into()
            }
        }
    }

    pub(super) fn ask_to_spoil(&mut self, settings: &Settings) -> PassiveRequest {
        if let Some(refusal) = self.refusal() {
            return refusal;
        }
        let pack = self.editor.selection.cursor;
        let review = &self.draft.review;
        let Some(epc) = review.tags.get(pack).copied().flatten() else {
            return Request::Nothing;
        };
        let (target, answer) = match settings.printer.name.as_str() {
            "" => ("to a file", "Void it and save…"),
            printer => (printer, "Void it and print"),
        };
        let words = format!(
            "{} becomes void for good: destroy its label. {} gets a new number, and a new label \
             ({target}).",
            Identity::from(epc).describe(),
            review.names[pack]
        );
        let spoil = PassiveAction::Spoil(self.draft.document.version(), pack);
        Question::new("Spoiled label", [words])
            .risky(answer, spoil)
            .or_else("Cancel")
            .into()
    }

    pub(super) fn spoil(&mut self, pack: usize) -> PassiveRequest {
        let snapshot = Snapshot::of(&self.draft);
        let ticket = self.numbering.begin();
        let task = Task::with_journal("Voiding the number", move |journal| {
            let Some(checked) = snapshot.checked() else {
                return Request::alert("Not voided", "Fix the consignment's errors first.");
            };
            let tag = |consignment: &Consignment| consignment.packs[pack].tag.clone();
            match journal.and_then(|journal| spoil_label(journal, &checked, pack)) {
                Ok(spoiled) => PassiveAction::Spoiled(SpoiledPack {
                    old_tag: tag(checked.consignment),
                    new_tag: tag(&spoiled.consignment),
                    warning: spoiled.warning,
                    _ticket: ticket,
                })
                .into(),
                Err(fault) => Request::alert("Not voided", fault),
            }
        });
        task.with_output().into()
    }

    /// Gives the pack its new number, and makes its label.
    pub(super) fn take_spoiled(
        &mut self,
        spoiled: SpoiledPack,
        settings: &Settings,
    ) -> PassiveRequest {
        let packs = &self.draft.document.contents().packs;
        let Some(pack) = packs.iter().position(|pack| pack.tag == spoiled.old_tag) else {
            return Request::alert(
                "No new label",
                "The number is void, and no pack has it any more.",
            );
        };
        let renumber =
            |consignment: &mut Consignment| consignment.packs[pack].tag = spoiled.new_tag;
        self.draft.document.edit(None, renumber);
        self.refresh();
        let printer = settings.printer.clone();
        let label = make_labels(Snapshot::of(&self.draft), vec![pack], printer, Vec::new());
        let warning = spoiled
            .warning
            .map(|words| Request::alert("The notice is out of date", words));
        label.and(warning.unwrap_or_default())
    }
}
