//! The two ways to make a lead TCN for a load that has none (IV.B).

use egui::{Id, RichText, Ui};

use super::{Dialog, Flow, confirm_or_cancel};
use crate::jdtav::codes::header;
use crate::jdtav::format::{Format, without_separators};
use crate::jdtav::time::parse_calendar_date;
use crate::jdtav::{Place, Shipment, SummaryField, compose};
use crate::station::today;
use crate::ui::action::Action;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Entry};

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
        let number = Some(without_separators(&self.number))
            .filter(|number| !number.is_empty())
            .ok_or("Enter the number.")?;
        let tcn = match self.is_pallet {
            true => compose::tcn_for_pallet(
                &number,
                parse_calendar_date(&self.date).ok_or("Enter a date such as 2026-03-31.")?,
            ),
            false => compose::tcn_filled(&number),
        };
        Some(tcn)
            .filter(|tcn| Format::Tcn.accepts(tcn))
            .ok_or("That does not fit in 17 letters and digits.")
    }
}

impl Dialog for MakeTcn {
    fn title(&self) -> String {
        "Make a TCN".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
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
        let entered = Entry::new(Id::unique("tcn number"), name, &self.number)
            .characters(17)
            .focus(is_new || switched.is_some())
            .show(ui);
        self.number = entered.changed.unwrap_or(self.number.clone());
        if self.is_pallet {
            widgets::labelled_entry(ui, "Date", &mut self.date, 12);
        }
        let tcn = self.tcn();
        match &tcn {
            Ok(tcn) => ui.label(RichText::new(tcn).font(egui::FontId::monospace(18.0))),
            Err(advice) => ui.colored_label(theme::palette(ui).quiet, *advice),
        };
        let answer = confirm_or_cancel(ui, "Use this TCN", tcn.as_ref().err().copied(), false);
        let answer = answer.or((entered.is_submitted && tcn.is_ok()).then_some(true));
        if let (Some(true), Ok(tcn)) = (answer, tcn) {
            scene.ask(Action::edit(|shipment| {
                shipment.set(Place::Summary(SummaryField::Tcn), tcn)
            }));
        }
        Flow::after(&answer)
    }
}
