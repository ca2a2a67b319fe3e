//! What filling the draft from its TCMD would change, before it does.

use egui::{Grid, ScrollArea, Ui};

use crate::jdtav::finding::Fix;
use crate::jdtav::from_tcmd::{self, Proposal};
use crate::jdtav::{RecordField, Shipment};
use crate::ui::design::widgets;
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::workspaces::shipment::action::{ShipmentAction, ShipmentRequest};
use crate::ui::workspaces::shipment::context::DialogContext;

/// The dialog that lists the changes, and makes them.
pub struct FillFromTcmd {
    proposal: Proposal,
    shipment: Shipment,
}

impl FillFromTcmd {
    pub fn new(shipment: &Shipment) -> Self {
        Self {
            proposal: from_tcmd::propose(shipment),
            shipment: shipment.clone(),
        }
    }
}

impl Dialog<ShipmentRequest> for FillFromTcmd {
    fn title(&self) -> String {
        "Fill from the TCMD".to_owned()
    }

    fn width(&self) -> f32 {
        520.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut DialogContext<'_>, is_new: bool) -> Flow {
        let Self { proposal, shipment } = self;
        let shipment = &*shipment;
        let changes = proposal.changes.iter().filter_map(|fix| {
            let name = match fix {
                Fix::Set(place, _) => shipment.field(*place)?.label,
                Fix::SetDataItem(header, _) => header,
                _ => return None,
            };
            fix.change(shipment)
                .map(|(old, new)| (name, old, new.to_owned()))
        });
        let added = proposal.commodities.iter().map(|record| {
            (
                "New commodity",
                "",
                [RecordField::Nomenclature, RecordField::Nsn]
                    .map(|field| record.get(field))
                    .join("  "),
            )
        });
        if proposal.is_empty() {
            ui.label("The TCMD has nothing to add to this shipment.");
        } else {
            ScrollArea::vertical()
                .max_height(320.0)
                .auto_shrink([false, true])
                .show(ui, |ui| {
                    Grid::new("changes")
                        .striped(true)
                        .min_row_height(18.0)
                        .spacing([24.0, 3.0])
                        .show(ui, |ui| {
                            for heading in ["Field", "Now", "From the TCMD"] {
                                widgets::caption(ui, heading);
                            }
                            for (name, old, new) in changes.chain(added) {
                                ui.end_row();
                                ui.label(name);
                                ui.monospace(old);
                                ui.monospace(new);
                            }
                        });
                });
        }
        for note in &proposal.notes {
            widgets::caption(ui, *note);
        }
        let answer = confirm_or_cancel(
            ui,
            "Apply",
            proposal.is_empty().then_some("There is nothing to change."),
            is_new,
        );
        if answer == Some(true) {
            let proposal = std::mem::take(proposal);
            cx.ask(ShipmentAction::edit(move |shipment| {
                proposal.apply(shipment)
            }));
        }
        Flow::after(&answer)
    }
}
