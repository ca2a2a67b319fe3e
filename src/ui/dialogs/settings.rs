//! The station's defaults for new shipments, and its range of serial numbers.

use egui::Ui;

use super::{Dialog, Flow, confirm_or_cancel};
use crate::register::{Issuer, RangeEnd, Register};
use crate::station::settings::{Defaults, Settings};
use crate::station::{Books, Home};
use crate::ui::action::Action;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, labelled_entry};

pub struct StationSettings {
    defaults: Defaults,
    folder: String,
    issuer: String,
    first: String,
    last: String,
    /// Where the issuer's numbers stand, or what is wrong. `None` until looked up.
    standing: Option<Result<String, String>>,
}

impl StationSettings {
    pub fn new(settings: &Settings, home: &Home) -> Self {
        let (defaults, folder) = (settings.defaults.clone(), home.path().display().to_string());
        Self {
            defaults,
            folder,
            issuer: String::new(),
            first: String::new(),
            last: String::new(),
            standing: None,
        }
    }

    fn look_up(&self, register: &Register) -> Result<String, String> {
        let issuer = self
            .issuer
            .parse::<Issuer>()
            .map_err(|error| error.to_string())?;
        let (next, last) = register
            .serials_left(&issuer)
            .map_err(|error| error.to_string())?;
        Ok(format!(
            "The next number for {issuer} is {next}{}.",
            last.map(|last| format!(", and the last {last}"))
                .unwrap_or_default()
        ))
    }

    fn has_range(&self) -> bool {
        !self.first.trim().is_empty() || !self.last.trim().is_empty()
    }

    /// An end that is left blank stays as it is.
    fn set_range(&self, books: &Books) -> Result<(), String> {
        let given = |text: &str| Some(text.trim().replace(',', "")).filter(|text| !text.is_empty());
        let issuer = self
            .issuer
            .parse::<Issuer>()
            .map_err(|error| error.to_string())?;
        let first = given(&self.first)
            .map(|first| first.parse::<u64>())
            .transpose();
        let first = first.map_err(|_| "First number must be a whole number.")?;
        let end = given(&self.last)
            .map(|last| last.parse::<RangeEnd>())
            .transpose();
        let end = end.map_err(|reason| format!("Last number will not do: {reason}."))?;
        if !self.has_range() {
            return Err("Give a first number, a last number or both.".to_owned());
        }
        books
            .set_serial_range(&issuer, first, end)
            .map_err(|error| error.to_string())
    }

    fn serials(&mut self, ui: &mut Ui, books: &Books) {
        let register = &books.register;
        widgets::section(ui, "Serial numbers for passive tags");
        widgets::caption(
            ui,
            "Give each station its own range, or start after another program's last number. A blank field keeps its number; \
             NONE as the last number takes the end away.",
        );
        ui.horizontal_top(|ui| {
            if labelled_entry(ui, "CAGE, DoDAAC or prefix", &mut self.issuer, 16).changed() {
                self.standing = (self.issuer.len() >= 5).then(|| self.look_up(register));
            }
            labelled_entry(ui, "First number", &mut self.first, 13);
            labelled_entry(ui, "Last number", &mut self.last, 13);
        });
        if ui.button("Set the range").clicked() {
            self.standing = Some(self.set_range(books).and_then(|()| self.look_up(register)));
        }
        match &self.standing {
            Some(Ok(words)) => drop(ui.label(words)),
            Some(Err(words)) => drop(ui.colored_label(theme::palette(ui).error.ink, words)),
            None => {}
        }
    }
}

impl Dialog for StationSettings {
    fn title(&self) -> String {
        "Station settings".to_owned()
    }

    fn width(&self) -> f32 {
        480.0
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        widgets::section(ui, "Defaults for a new shipment");
        widgets::caption(
            ui,
            "One that is blank is taken from the next tag written on a real reader.",
        );
        ui.horizontal_top(|ui| {
            let first = labelled_entry(ui, "Default consignor", &mut self.defaults.consignor, 12);
            if is_new {
                first.request_focus();
            }
            labelled_entry(ui, "Default port (POE)", &mut self.defaults.poe, 12);
            labelled_entry(ui, "Default carrier", &mut self.defaults.carrier, 12);
        });
        match scene.books {
            Ok(books) => self.serials(ui, books),
            Err(fault) => widgets::complaint(ui, format!("Serial numbers cannot be set. {fault}")),
        }
        widgets::section(ui, "Data folder");
        widgets::caption(ui, "It holds the register, the outbox and these settings.");
        ui.add(
            egui::Label::new(egui::RichText::new(&self.folder).font(theme::small_mono()))
                .selectable(true)
                .wrap(),
        );

        let answer = confirm_or_cancel(ui, "Save", None, false);
        if answer == Some(true) {
            // A range that was typed but not set is meant too.
            if let (Ok(books), true) = (scene.books, self.has_range())
                && let Err(complaint) = self.set_range(books)
            {
                self.standing = Some(Err(complaint));
                return Flow::Stay;
            }
            let defaults = self.defaults.clone();
            scene.ask(Action::configure(|settings| settings.defaults = defaults));
        }
        Flow::after(&answer)
    }
}
