//! What a check of the load has heard, how that is shown, and how it gets into the register.

use std::collections::HashSet;

use egui::{ScrollArea, Ui, UiBuilder};

use super::action::{PassiveAction, PassiveContext, PassiveRequest};
use super::draft::ConsignmentDraft;
use super::run::{LONGEST_LINE, board};
use crate::hex;
use crate::paperwork::consignment::{LoadComparison, ShipmentId};
use crate::passive::PrefixIndex;
use crate::passive::identity::Identity;
use crate::prose::{counted, grouped};
use crate::register::{Conflict, PackUses};
use crate::station::journal::Journal;
use crate::station::journal::service::Cached;
use crate::ui::design::theme::{self, Palette};
use crate::ui::design::widgets::{ALERT, Card, TICK, Verdict};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// The last check of a load.
pub struct LoadCheck {
    pub heard: HashSet<Vec<u8>>,
    shipment: ShipmentId,
    is_simulated: bool,
    has_ended: bool,
    /// What is on record of the tags that are not of the load.
    strangers: Cached<(Vec<Vec<u8>>, PrefixIndex), Vec<PackUses>>,
}

impl LoadCheck {
    pub fn new(shipment: ShipmentId, is_simulated: bool) -> Self {
        Self {
            heard: HashSet::new(),
            shipment,
            is_simulated,
            has_ended: false,
            strangers: Cached::default(),
        }
    }

    /// For when it has ended. Only the first call gives a request.
    pub fn record(&mut self) -> Option<PassiveRequest> {
        if std::mem::replace(&mut self.has_ended, true) {
            return None;
        }
        let shipment = self.shipment.clone();
        let is_simulated = self.is_simulated;
        let heard = self.heard.clone();
        let task = Task::with_journal("Recording the load check", move |journal| {
            let recorded = journal.and_then(|journal| {
                Ok(journal
                    .register
                    .record_load_check(&shipment, is_simulated, &heard)?)
            });
            match recorded {
                Ok(()) => Request::RefreshJournal,
                Err(fault) => Request::alert("The load check is not recorded", fault),
            }
        });
        Some(task.with_output().into())
    }

    pub fn show_board(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        draft: &ConsignmentDraft,
    ) {
        let comparison = LoadComparison::new(&draft.review.tags, &self.heard);
        let question = (comparison.unexpected.clone(), draft.prefixes.clone());
        self.strangers
            .update(cx.journal, &question, |journal: &Journal, (epcs, index)| {
                journal.uses_of(epcs, index)
            });
        let uses = match self.strangers.answer_to(&question) {
            Some(Ok(uses)) => uses.as_slice(),
            _ => &[],
        };
        let [left, right] = board(ui);
        let card = self.card(&comparison, draft, theme::palette(ui));
        card.show(ui, left, LONGEST_LINE, |ui| {
            if self.has_ended && ui.button("Put the result away").clicked() {
                cx.ask(PassiveAction::ForgetLoadCheck);
            }
        });
        let mut ui = ui.new_child(UiBuilder::new().max_rect(right));
        let area = ScrollArea::vertical().id_salt("load check");
        area.auto_shrink(false).show(&mut ui, |ui| {
            for line in differences(&comparison, uses, draft) {
                ui.label(line);
            }
        });
    }

    fn card(
        &self,
        comparison: &LoadComparison,
        draft: &ConsignmentDraft,
        palette: &Palette,
    ) -> Card {
        let (verdict, title) = if comparison.is_right() {
            (Verdict::Good, format!("{TICK} The load is right"))
        } else {
            (Verdict::Doubtful, format!("{ALERT} The load differs"))
        };
        let found = grouped(comparison.found);
        let packs = counted(draft.review.names.len(), "pack");
        let advice = if self.has_ended {
            ""
        } else {
            "Still listening. F9 stops."
        };
        let large = format!("{title}\nFound {found} of {packs}");
        Card::result(verdict, palette, large, advice.to_owned())
    }
}

/// `uses` are those of the unexpected tags, once the register has answered.
fn differences(
    comparison: &LoadComparison,
    uses: &[PackUses],
    draft: &ConsignmentDraft,
) -> Vec<String> {
    let packs = &draft.review.names;
    let missing = comparison.missing.iter().map(|&pack| packs[pack].clone());
    let mut voided = Vec::new();
    let mut strangers = Vec::new();
    for (position, epc) in comparison.unexpected.iter().enumerate() {
        let identity = Identity::of(epc, &draft.prefixes);
        let name = if identity.is_assigned() {
            identity.describe()
        } else {
            hex::joined(epc)
        };
        let uses = uses.get(position);
        let latest = uses.and_then(PackUses::latest);
        match (uses.and_then(|uses| uses.conflict(None)), latest) {
            (Some(Conflict::Voided(voiding)), _) => {
                voided.push(format!(
                    "{name}, the spoiled label of {}",
                    voiding.pack.name
                ));
            }
            (_, Some(latest)) => strangers.push(format!("{name}, {}", latest.pack)),
            (_, None) => strangers.push(name),
        }
    }
    let lines = [
        first_few("voided", voided.into_iter()),
        first_few("missing", missing),
        first_few("not of this load", strangers.into_iter()),
    ];
    lines.into_iter().flatten().collect()
}

/// How many `names` there are, and the first of them, if there are any.
fn first_few(what: &str, names: impl ExactSizeIterator<Item = String>) -> Option<String> {
    const MAX_NAMED: usize = 5;
    let count = names.len();
    let names: Vec<_> = names.take(MAX_NAMED).collect();
    let more = if count > MAX_NAMED { "; …" } else { "" };
    (count > 0).then(|| format!("{} {what}: {}{more}", grouped(count), names.join("; ")))
}
