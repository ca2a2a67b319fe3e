//! How the reader pane for passive tags looks.

use egui::{Button, Id, RichText, Ui, vec2};
use strum::VariantArray;

use super::action::PassiveContext;
use super::reader::{Activity, PassiveReaderPane};
use crate::hex;
use crate::passive::PrefixIndex;
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::reader::uhf::Region;
use crate::station::drivers::{self, PassiveDriver};
use crate::station::session::passive::{PassiveJob, SimulatedMove};
use crate::ui::command::{Command, CommonCommand, PassiveCommand};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Banner, TextBox, Verdict, panels};
use crate::ui::reader::{BUTTONS_HEIGHT, TagRows, result_area_under};

const BATCH: Command = Command::Passive(PassiveCommand::Batch);
const CHECK_LOAD: Command = Command::Passive(PassiveCommand::CheckLoad);
const TAG_ACTIONS: [Command; 3] = [
    Command::Passive(PassiveCommand::Clear),
    Command::Passive(PassiveCommand::Lock),
    Command::Passive(PassiveCommand::Unlock),
];

/// The most that they need, connected or not, so that the buttons under them stay in place.
const SETUP_AND_TAGS_HEIGHT: f32 = 308.0;
const CONTROLS_HEIGHT: f32 = SETUP_AND_TAGS_HEIGHT + 182.0;

impl PassiveReaderPane {
    /// `to_write` is the identifier on the page in front.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        prefixes: &PrefixIndex,
        to_write: Option<&Identity>,
        is_for_packs: bool,
    ) {
        result_area_under(ui, CONTROLS_HEIGHT, |ui| {
            if self.is_checking_load() {
                let advice = "Pass the whole load by the reader. Raise the power to reach further.";
                Banner::new(Verdict::Plain, "Listening…", advice).show(ui);
            }
            self.panel.show_result(ui, cx);
            if to_write.is_some_and(|identity| self.has_written_other_than(identity)) {
                widgets::warning_label(ui, "The page shows another identifier, not this tag's.");
            }
        });
        panels::reader_controls(ui, |ui| {
            self.show_reader_and_tags(ui, cx, prefixes);
            match self.activity {
                Activity::Batch => cx.main_button(ui, BATCH, "Stop"),
                Activity::LoadCheck => cx.main_button(ui, CHECK_LOAD, "Stop"),
                Activity::Watching => cx.write_button(ui),
            }
            cx.button_row(
                ui,
                &[
                    BATCH,
                    if is_for_packs {
                        CHECK_LOAD
                    } else {
                        CommonCommand::Read.into()
                    },
                ],
            );
            cx.button_row(ui, &TAG_ACTIONS);
            widgets::folding(ui, "Password and lock", |ui| self.show_protection(ui));
            self.panel.show_log(ui);
        });
    }

    /// The pane without the writing of identifiers.
    pub fn show_tag_tools(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        prefixes: &PrefixIndex,
    ) {
        result_area_under(ui, CONTROLS_HEIGHT, |ui| self.panel.show_result(ui, cx));
        panels::reader_controls(ui, |ui| {
            self.show_reader_and_tags(ui, cx, prefixes);
            cx.button_row(ui, &[CommonCommand::Read.into()]);
            cx.button_row(ui, &TAG_ACTIONS);
            self.show_password(ui);
            self.panel.show_log(ui);
        });
    }

    fn show_reader_and_tags(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        prefixes: &PrefixIndex,
    ) {
        ui.scope(|ui| {
            ui.set_min_height(SETUP_AND_TAGS_HEIGHT.min(ui.available_height() - BUTTONS_HEIGHT));
            widgets::section(ui, "Reader");
            self.show_setup(ui, cx);
            widgets::section(ui, "Tags in the field");
            self.show_tags(ui, prefixes);
            if self.panel.is_simulated() {
                self.show_simulated_moves(ui);
            }
        });
    }

    fn show_setup(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>) {
        let width = ui.available_width();
        self.panel.show_port(ui, cx);
        if let Some(facts) = &self.facts {
            let speed = if self.panel.is_on_network() || facts.driver.is_networked() {
                String::new()
            } else {
                format!(", {} baud", facts.baud)
            };
            widgets::caption(
                ui,
                format!("{}. {}{speed}.", facts.model.name, facts.region),
            );
            let label =
                |dbm: Option<u8>| dbm.map_or("Its own".to_owned(), |dbm| format!("{dbm} dBm"));
            let powers = facts.model.powers.clone().map(Some);
            ui.horizontal(|ui| {
                let chosen = widgets::drop_down(
                    ui,
                    "Power",
                    96.0,
                    (&facts.power, &label(facts.power)),
                    powers.map(|dbm| (dbm, label(dbm))),
                );
                if let Some(Some(dbm)) = chosen {
                    self.panel.send(PassiveJob::SetPower(dbm));
                }
                cx.custom_button(
                    ui,
                    CommonCommand::Connect,
                    Button::new("Disconnect").min_size(vec2(ui.available_width(), 0.0)),
                );
            });
            return;
        }
        ui.add_enabled_ui(self.panel.is_free(), |ui| {
            let name =
                |driver: Option<PassiveDriver>| driver.map_or("Any make", PassiveDriver::name);
            let makes = [None]
                .into_iter()
                .chain(drivers::passive().map(Some))
                .map(|driver| (driver, name(driver)));
            if let Some(driver) =
                widgets::drop_down(ui, "Make", width, (&self.driver, name(self.driver)), makes)
            {
                self.driver = driver;
                self.panel.baud = driver.map_or(self.panel.baud, PassiveDriver::usual_baud);
            }
            let name =
                |region: Option<Region>| region.map_or("The reader's own region", Region::name);
            let regions = [None]
                .into_iter()
                .chain(Region::VARIANTS.iter().copied().map(Some))
                .map(|region| (region, name(region)));
            self.region = widgets::drop_down(
                ui,
                "Region",
                width,
                (&self.region, name(self.region)),
                regions,
            )
            .unwrap_or(self.region);
        });
        self.panel.show_connect(ui, cx, self.driver.is_some());
    }

    fn show_tags(&mut self, ui: &mut Ui, prefixes: &PrefixIndex) {
        const ROW: f32 = 40.0;
        let palette = theme::palette(ui);
        let target = self.target().cloned();
        let (count, if_none) = if !self.panel.is_connected() {
            (0, "Connect a reader. To practise, use the simulated one.")
        } else if self.is_checking_load() {
            (0, "They are not listed while the load is checked.")
        } else {
            (self.tags.len(), "None. Lay a tag on the reader.")
        };
        // Blank tags differ only in their TIDs, and those only at the end.
        let name = |row: usize| match (
            Identity::of(&self.tags[row].epc, prefixes),
            &self.tags[row].tid,
        ) {
            (identity, Some(Tid(tid))) if !identity.is_assigned() => (
                row,
                format!("TID …{}", hex::joined(&tid[tid.len().saturating_sub(4)..])),
            ),
            (identity, _) => (row, identity.describe()),
        };
        let chosen = self
            .tags
            .iter()
            .position(|tag| Some(tag) == target.as_ref())
            .map(name);
        let rows = TagRows {
            count,
            if_none: if_none.to_owned(),
            height: ROW,
            in_sight: 2.4,
            // The simulator's buttons come first.
            room_below: BUTTONS_HEIGHT + 32.0,
            chosen,
            can_choose: self.busy().is_none(),
        };
        self.list.show(ui, rows, |ui, row| {
            let tag = &self.tags[row];
            let is_chosen = target.as_ref() == Some(tag);
            let identity = Identity::of(&tag.epc, prefixes);
            let details = [
                tag.tid.as_ref().map(Tid::chip),
                tag.signal.map(|signal| signal.to_string()),
            ];
            let details = details
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(" · ");
            let title = format!(
                "{} {}",
                if is_chosen { "●" } else { "○" },
                identity.describe()
            );
            let response =
                ui.add(Button::selectable(is_chosen, "").min_size(vec2(ui.available_width(), ROW)));
            let rect = response.rect.shrink2(vec2(6.0, 3.0));
            // It is the end of an identifier that tells it from the next.
            let whole = widgets::shortened(ui, &title, theme::body(), palette.text, f32::INFINITY);
            let title_font = if whole.size().x > rect.width() {
                theme::small()
            } else {
                theme::body()
            };
            for (text, font, colour, down) in [
                (&title, title_font, palette.text, 0.0),
                (&details, theme::small(), palette.quiet, 18.0),
            ] {
                ui.painter().galley(
                    rect.min + vec2(0.0, down),
                    widgets::shortened(ui, text, font, colour, rect.width()),
                    colour,
                );
            }
            let tid = tag
                .tid
                .as_ref()
                .map_or("not readable".to_owned(), Tid::to_string);
            let tip = format!("{}\nEPC {}\nTID {tid}", identity.describe(), identity.hex());
            if response
                .accessible_name(format!("{title}, {details}, TID {tid}"))
                .on_hover_text(tip)
                .clicked()
            {
                self.choice.clone_from(&tag.tid);
            }
        });
    }

    fn show_simulated_moves(&self, ui: &mut Ui) {
        let moves = [
            (
                SimulatedMove::Swap,
                "Next tag",
                "Takes the simulated tags off the reader, and lays a fresh one on.",
            ),
            (
                SimulatedMove::Add,
                "Add one",
                "Lays a fresh simulated tag beside the others.",
            ),
            (
                SimulatedMove::Gather,
                "Lay all on",
                "Lays every simulated tag that was taken off on the reader again, to check a load.",
            ),
        ];
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for (simulated_move, label, help) in moves {
                if ui
                    .button(RichText::new(label).size(12.0))
                    .on_hover_text(help)
                    .clicked()
                {
                    self.panel.send(PassiveJob::Move(simulated_move));
                }
            }
        });
    }

    fn show_password(&mut self, ui: &mut Ui) {
        if self.is_in_batch() {
            ui.disable();
        }
        let text_box = TextBox::new(Id::unique("password"), "Access password", &self.password)
            .hint("8 hex digits")
            .characters(12);
        text_box
            .show_under(ui, "Access password")
            .store(&mut self.password);
    }

    fn show_protection(&mut self, ui: &mut Ui) {
        self.show_password(ui);
        ui.checkbox(&mut self.locks, "Lock each tag with it");
        widgets::caption(
            ui,
            "Tagwright does not keep the password. Note it down: a locked tag cannot be changed \
             without it.",
        );
    }
}
