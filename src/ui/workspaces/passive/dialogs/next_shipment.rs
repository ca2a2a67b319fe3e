//! The next shipment under the same contract.

use egui::Ui;

use crate::paperwork::consignment::{Consignment, Heading};
use crate::prose::counted;
use crate::station::clock::today;
use crate::station::storage::drafts::DocumentContent;
use crate::ui::design::widgets;
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::{Handover, Request};
use crate::ui::task::Task;
use crate::ui::workspaces::passive::action::{PassiveContext, PassiveRequest};

/// The dialog that asks what the next shipment keeps of this one.
pub struct NextShipment {
    last: Consignment,
    number: String,
    date: String,
    keeps_packs: bool,
}

impl NextShipment {
    /// Asks the register for a shipment number to offer, and then shows the dialog.
    pub fn offer(last: Consignment) -> PassiveRequest {
        let task = Task::with_journal("Looking for the next shipment number", move |journal| {
            let shipment = last.shipment_id();
            // Without the register, its fault shows when the packs are numbered.
            let free = journal.and_then(|journal| Ok(journal.next_shipment_number(&shipment)?));
            let number = free.unwrap_or_else(|_| shipment.following_number());
            Request::show(Self {
                number: number.unwrap_or_default(),
                date: today().to_string(),
                keeps_packs: !last.packs.is_empty(),
                last,
            })
        });
        task.into()
    }

    fn next(&self) -> Consignment {
        let mut next = self.last.next(self.keeps_packs);
        next[Heading::ShipmentNumber].clone_from(&self.number);
        next[Heading::ShipDate].clone_from(&self.date);
        next
    }

    fn is_same_number(&self) -> bool {
        let shape = Heading::ShipmentNumber.field().shape;
        let last = self.last.get(Heading::ShipmentNumber);
        !last.is_empty() && shape.spelled(self.number.trim()) == Some(last)
    }
}

fn number_and_open(mut next: Consignment) -> PassiveRequest {
    let task = Task::with_journal("Numbering the packs", move |journal| {
        let report = match journal.and_then(|journal| Ok(journal.number_packs(&mut next)?)) {
            Ok(count) => Request::Say(format!("Numbered {}.", counted(count, "pack"))),
            Err(fault) => Request::alert("The packs have no numbers yet", fault),
        };
        let content = DocumentContent::Consignment(next.into());
        Request::Hand(Handover::Unsaved(content)).and(report)
    });
    task.into()
}

impl Dialog<PassiveRequest> for NextShipment {
    fn title(&self) -> String {
        "Next shipment".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, is_new: bool) -> Flow {
        ui.label("It keeps the contract, the parties and the line items.");
        if self.last.shipment_id().is_final() {
            widgets::warning_label(ui, "The Z in this one's number marks the contract's last.");
        }
        widgets::field_row(ui, |ui| {
            widgets::labelled_box(ui, "Its shipment number", &mut self.number, 14);
            widgets::labelled_box(ui, "Its ship date", &mut self.date, 12);
        });
        if !self.last.packs.is_empty() {
            let packs = counted(self.last.packs.len(), "pack");
            let words = format!("Keep the packing: {packs}, with new numbers");
            ui.checkbox(&mut self.keeps_packs, words);
        }
        let disabled_reason = self.is_same_number().then_some("Give it another number.");
        let answer = confirm_or_cancel(ui, "Start it", disabled_reason, is_new);
        if answer == Some(true) {
            cx.ask(if self.keeps_packs {
                number_and_open(self.next())
            } else {
                Request::new_document(&self.next())
            });
        }
        Flow::after(&answer)
    }
}
