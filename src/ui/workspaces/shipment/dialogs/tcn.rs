//! The two ways to make a lead TCN for a load that has none (IV.B).

use egui::{FontId, Id, RichText, Ui};

use crate::jdtav::codes::header;
use crate::jdtav::format::{Format, without_separators};
use crate::jdtav::time::parse_calendar_date;
use crate::jdtav::{Place, Shipment, SummaryField, compose};
use crate::station::clock::today;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::workspaces::shipment::action::{ShipmentAction, ShipmentRequest};
use crate::ui::workspaces::shipment::context::DialogContext;

/// The dialog that makes a TCN from a manifest number or a pallet ID.
pub struct MakeTcn {
    is_pallet: bool,
    number: String,
    date: String,
}

impl MakeTcn {
    pub fn new(shipment: &Shipment) -> Self {
        let number = shipment
            .data_item(header::MANIFEST)
            .map_or("", |(_, number)| number)
            .to_owned();
        Self {
            is_pallet: false,
            number,
            date: today().to_string(),
        }
    }

    fn tcn(&self) -> Result<String, &'static str> {
        let number = without_separators(&self.number);
        if number.is_empty() {
            return Err("Enter the number.");
        }
        let tcn = if self.is_pallet {
            let date = parse_calendar_date(&self.date).ok_or("Enter a date such as 2026-03-31.")?;
            compose::tcn_for_pallet(&number, date)
        } else {
            compose::tcn_filled(&number)
        };
        if !Format::Tcn.accepts(&tcn) {
            return Err("That does not fit in 17 letters and digits.");
        }
        Ok(tcn)
    }
}

impl Dialog<ShipmentRequest> for MakeTcn {
    fn title(&self) -> String {
        "Make a TCN".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut DialogContext<'_>, is_new: bool) -> Flow {
        let switched = widgets::segmented(
            ui,
            self.is_pallet,
            [
                (false, "From a manifest number"),
                (true, "From a 463L pallet ID"),
            ],
        );
        self.is_pallet = switched.unwrap_or(self.is_pallet);
        let name = if self.is_pallet {
            "Pallet ID"
        } else {
            "Manifest number"
        };
        ui.label(name);
        let output = TextBox::new(Id::unique("tcn number"), name, &self.number)
            .characters(17)
            .focus(is_new || switched.is_some())
            .show(ui);
        if let Some(number) = output.changed {
            self.number = number;
        }
        if self.is_pallet {
            widgets::labelled_box(ui, "Date", &mut self.date, 12);
        }
        let tcn = self.tcn();
        match &tcn {
            Ok(tcn) => ui.label(RichText::new(tcn).font(FontId::monospace(18.0))),
            Err(advice) => ui.colored_label(theme::palette(ui).quiet, *advice),
        };
        let mut answer = confirm_or_cancel(ui, "Use this TCN", tcn.as_ref().err().copied(), false);
        if answer.is_none() && output.is_submitted && tcn.is_ok() {
            answer = Some(true);
        }
        if answer == Some(true)
            && let Ok(tcn) = tcn
        {
            cx.ask(ShipmentAction::edit(|shipment| {
                shipment.set(Place::Summary(SummaryField::Tcn), tcn)
            }));
        }
        Flow::after(&answer)
    }
}
