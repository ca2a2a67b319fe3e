//! The station's defaults for new shipments and passive tags, its range of serial numbers, and its
//! depot.

use egui::{Button, Label, RichText, ScrollArea, Ui};

use super::action::{AppContext, AppRequest, SettingsPage};
use super::depot_page::DepotPage;
use crate::jdtav::Shipment;
use crate::prose::grouped;
use crate::register::{Issuer, RangeEnd};
use crate::shared_error::SharedError;
use crate::station::depot::SerialsLeft;
use crate::station::journal::Journal;
use crate::station::journal::service::Cached;
use crate::station::storage::DataDir;
use crate::station::storage::settings::{Defaults, Settings};
use crate::station::threads::{InFlight, Pending, Ticket};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, labelled_box};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// No CAGE code, DoDAAC or company prefix is shorter.
const MIN_ISSUER_LEN: usize = 5;
/// In a low window these stay in sight, and the rest scrolls.
const TITLE_AND_BUTTONS_HEIGHT: f32 = 170.0;

/// The Station settings dialog.
pub struct StationSettings {
    page: SettingsPage,
    depot: DepotPage,
    defaults: Defaults,
    /// What the open shipment has in those fields.
    of_shipment: Defaults,
    cage: String,
    company_prefix: String,
    folder: String,
    issuer: String,
    first: String,
    last: String,
    /// Where the issuer's numbers stand, in a sentence.
    range_description: Cached<String, String>,
    range_change: Pending<Result<(), SharedError>>,
    /// Goes with the dialog, which tells a change that still waits that it was cancelled.
    wish: Option<Ticket>,
    /// Why the range was not set.
    problem: Option<String>,
    /// Save was pressed, and waits for the range to be set.
    is_saving: bool,
}

fn describe_range(journal: &Journal, issuer: &str) -> Result<String, SharedError> {
    if issuer.len() < MIN_ISSUER_LEN {
        return Ok(String::new());
    }
    let issuer: Issuer = issuer.parse()?;
    let SerialsLeft {
        next,
        last,
        in_reserve,
    } = journal.serials_left(&issuer)?;
    let next = next.map_or("comes from the depot".to_owned(), |next| {
        format!("is {next}")
    });
    let end = last
        .map(|last| format!(", and the last {last}"))
        .unwrap_or_default();
    let reserve = in_reserve.map(|count| format!(" In reserve: {}.", grouped(count as usize)));
    let reserve = reserve.unwrap_or_default();
    Ok(format!(
        "The next number for {issuer} {next}{end}.{reserve}"
    ))
}

impl StationSettings {
    pub fn new(
        page: SettingsPage,
        settings: &Settings,
        shipment: &Shipment,
        data_dir: &DataDir,
    ) -> Self {
        Self {
            page,
            depot: DepotPage::default(),
            defaults: settings.defaults.clone(),
            of_shipment: Defaults::of(shipment),
            cage: settings.passive.cage.clone(),
            company_prefix: settings.passive.company_prefix.clone(),
            folder: data_dir.path().display().to_string(),
            issuer: String::new(),
            first: String::new(),
            last: String::new(),
            range_description: Cached::default(),
            range_change: Pending::default(),
            wish: None,
            problem: None,
            is_saving: false,
        }
    }

    fn has_range(&self) -> bool {
        !self.first.trim().is_empty() || !self.last.trim().is_empty()
    }

    /// An end that is left blank stays as it is.
    fn range_task(&mut self) -> Result<Task<AppRequest>, String> {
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
        let end = end.map_err(|reason| format!("The last number is not valid: {reason}."))?;
        if !self.has_range() {
            return Err("Enter a first number, a last number or both.".to_owned());
        }
        let (pending, reply) = Pending::new();
        self.range_change = pending;
        let wishes = InFlight::default();
        self.wish = Some(wishes.begin());
        let task = Task::with_journal("Setting the range of serial numbers", move |journal| {
            if !wishes.is_active() {
                return Request::say("The range of serial numbers was left as it was.");
            }
            let result =
                journal.and_then(|journal| Ok(journal.set_serial_range(&issuer, first, end)?));
            // The dialog can still be closed while the register is being written.
            let notice = match &result {
                Ok(()) => format!("The range of serial numbers for {issuer} is set."),
                Err(_) => format!("The range of serial numbers for {issuer} was not set."),
            };
            reply(result);
            Request::Say(notice)
        });
        Ok(task.with_output())
    }

    fn set_range(&mut self, cx: &mut AppContext<'_>) {
        self.problem = None;
        match self.range_task() {
            Ok(task) => cx.ask(task),
            Err(problem) => self.problem = Some(problem),
        }
    }

    fn show_defaults(&mut self, ui: &mut Ui, takes_focus: bool) {
        widgets::section(ui, "Defaults for a new shipment");
        ui.horizontal_top(|ui| {
            let first = labelled_box(ui, "Default consignor", &mut self.defaults.consignor, 12);
            if takes_focus {
                first.request_focus();
            }
            labelled_box(ui, "Default port (POE)", &mut self.defaults.poe, 12);
            labelled_box(ui, "Default carrier", &mut self.defaults.carrier, 12);
        });
        let has_values = self.of_shipment != Defaults::default();
        let take = ui.add_enabled(has_values, Button::new("Take them from the open shipment"));
        if take
            .on_disabled_hover_text("The open shipment has none of them.")
            .clicked()
        {
            self.defaults = self.of_shipment.clone();
        }
        widgets::section(ui, "Defaults for passive tags");
        ui.horizontal_top(|ui| {
            labelled_box(ui, "Default CAGE or DoDAAC", &mut self.cage, 18);
            labelled_box(ui, "Default GS1 prefix", &mut self.company_prefix, 18);
        });
    }

    fn show_serials(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>) {
        widgets::section(ui, "Serial numbers for passive tags");
        let purpose = if cx.depot.is_some() {
            "The range is the whole depot's, and only its owner may set it."
        } else {
            "Give each station its own range, or start after another program's last number."
        };
        let blanks = "A blank field keeps its number; NONE as the last number removes the limit.";
        widgets::caption(ui, format!("{purpose} {blanks}"));
        ui.horizontal_top(|ui| {
            if labelled_box(ui, "CAGE, DoDAAC or prefix", &mut self.issuer, 16).changed() {
                self.problem = None;
            }
            labelled_box(ui, "First number", &mut self.first, 13);
            labelled_box(ui, "Last number", &mut self.last, 13);
        });
        if ui.button("Set the range").clicked() {
            self.set_range(cx);
        }
        self.range_description
            .update(cx.journal, &self.issuer, |journal, issuer| {
                describe_range(journal, issuer)
            });
        match (&self.problem, self.range_description.latest()) {
            (Some(problem), _) => widgets::error_label(ui, problem),
            (None, Some(Err(fault))) => {
                widgets::error_label(ui, format!("Serial numbers cannot be set. {fault}"))
            }
            (None, Some(Ok(words))) => {
                ui.label(words);
            }
            (None, None) => {
                ui.weak("Waiting for the register…");
            }
        }
    }

    fn show_folder(&self, ui: &mut Ui) {
        widgets::section(ui, "Data folder");
        widgets::caption(ui, "It holds the register, the outbox and these settings.");
        let folder = RichText::new(&self.folder).font(theme::small_mono());
        ui.add(Label::new(folder).selectable(true).wrap());
    }
}

impl Dialog<AppRequest> for StationSettings {
    fn title(&self) -> String {
        "Station settings".to_owned()
    }

    fn width(&self) -> f32 {
        480.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, is_new: bool) -> Flow {
        let mut is_done = false;
        match self.range_change.take() {
            Some(Ok(())) => is_done = self.is_saving,
            Some(Err(fault)) => self.problem = Some(fault.to_string()),
            None => {}
        }
        self.is_saving &= self.range_change.is_waiting();
        let pages = [
            (SettingsPage::Station, "This station"),
            (SettingsPage::Depot, "Depot"),
        ];
        let chosen = ui
            .horizontal(|ui| widgets::segmented(ui, self.page, pages))
            .inner;
        self.page = chosen.unwrap_or(self.page);
        let takes_focus = is_new || chosen.is_some();
        let room = ui.ctx().content_rect().height() - TITLE_AND_BUTTONS_HEIGHT;
        let area = ScrollArea::vertical().max_height(room);
        area.min_scrolled_height(room)
            .show(ui, |ui| match self.page {
                SettingsPage::Station => {
                    self.show_defaults(ui, takes_focus);
                    self.show_serials(ui, cx);
                    self.show_folder(ui);
                }
                SettingsPage::Depot => self.depot.show(ui, cx, takes_focus),
            });

        if self.page == SettingsPage::Depot
            && let Some(action) = self.depot.main_action(cx)
        {
            match confirm_or_cancel(ui, action, self.depot.disabled_reason(), false) {
                Some(true) => self.depot.submit(cx),
                Some(false) => return Flow::Close,
                None => {}
            }
            return Flow::Stay;
        }
        let waiting = self
            .range_change
            .is_waiting()
            .then_some("Wait until the range is set.");
        match confirm_or_cancel(ui, "Save", waiting, false) {
            // A range that was typed but not set is meant too.
            Some(true) if self.has_range() => {
                self.set_range(cx);
                self.is_saving = true;
            }
            Some(true) => is_done = true,
            Some(false) => return Flow::Close,
            None => {}
        }
        if !is_done {
            return Flow::Stay;
        }
        let defaults = self.defaults.clone();
        let cage = self.cage.trim().to_owned();
        let company_prefix = self.company_prefix.trim().to_owned();
        cx.ask(Request::configure(|settings| {
            settings.defaults = defaults;
            settings.passive.cage = cage;
            settings.passive.company_prefix = company_prefix;
        }));
        Flow::Close
    }
}
