//! How the reader pane for passive tags looks.

use egui::{Button, Id, RichText, ScrollArea, Ui, vec2};

use super::worker::{Handling, Job};
use super::{Activity, PassiveDesk};
use crate::paperwork::consignment::RollCall;
use crate::passive::PrefixIndex;
use crate::passive::gen2::Tid;
use crate::passive::identity::Identity;
use crate::prose::{counted, grouped};
use crate::reader::uhf::{Protocol, Region};
use crate::ui::command::{Command, PassiveCommand};
use crate::ui::passive::ConsignmentDraft;
use crate::ui::reader::link::{Banner, Verdict};
use crate::ui::reader::tag_list::Rows;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Entry};

const BATCH: Command = Command::Passive(PassiveCommand::Batch);
const ROLL_CALL: Command = Command::Passive(PassiveCommand::RollCall);

pub fn tally(written: usize, failed: usize) -> String {
    format!("{} written, {} failed", grouped(written), grouped(failed))
}

impl PassiveDesk {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene<'_>,
        draft: &ConsignmentDraft,
        is_for_packs: bool,
    ) {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            widgets::section(ui, "Reader");
            self.show_setup(ui, scene);
            if !self.is_in_roll_call() {
                widgets::section(ui, "Tags in the field");
                self.show_tags(ui, &draft.prefixes);
            }
            if self.link.is_simulated() {
                self.show_handling(ui);
            }
            ui.add_space(4.0);
            match &self.activity {
                Activity::Batch {
                    written,
                    failed,
                    next_pack,
                } => {
                    let words = next_pack
                        .as_ref()
                        .map_or("Lay a fresh tag on the reader.".to_owned(), |pack| {
                            format!("Lay on the tag for: {pack}")
                        });
                    under_way(ui, scene, BATCH, &tally(*written, *failed), &words);
                }
                Activity::RollCall => under_way(
                    ui,
                    scene,
                    ROLL_CALL,
                    "Listening…",
                    "Pass the whole load by the reader. Raise the power to reach further.",
                ),
                Activity::Resting | Activity::Watching => {
                    scene.write_button(ui);
                    scene.button_row(
                        ui,
                        &[
                            BATCH,
                            if is_for_packs {
                                ROLL_CALL
                            } else {
                                Command::Read
                            },
                        ],
                    );
                }
            }
            self.link.show_work(ui, scene);
            if let Some(heard) = self.heard.as_ref().filter(|_| is_for_packs) {
                roll_call(&RollCall::new(&draft.review.tags, heard), draft).show(ui);
            }
            ui.collapsing("Password and lock", |ui| self.show_protection(ui, scene));
            self.link.show_log(ui);
        });
    }

    fn show_setup(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let width = ui.available_width();
        self.link.show_port(ui, scene);
        if let Some(facts) = &self.facts {
            widgets::caption(
                ui,
                format!(
                    "{}. {}, {} baud.",
                    facts.model.name, facts.region, facts.baud
                ),
            );
            let powers = facts
                .model
                .powers
                .clone()
                .map(|dbm| (dbm, format!("{dbm} dBm")));
            ui.horizontal(|ui| {
                let chosen = widgets::drop_down(
                    ui,
                    "Power",
                    96.0,
                    (&facts.power, &format!("{} dBm", facts.power)),
                    powers,
                );
                chosen
                    .into_iter()
                    .for_each(|dbm| self.tell(Job::SetPower(dbm)));
                scene.custom_button(
                    ui,
                    Command::Connect,
                    Button::new("Disconnect").min_size(vec2(ui.available_width(), 0.0)),
                );
            });
            return;
        }
        ui.add_enabled_ui(self.link.is_free(), |ui| {
            let name = |protocol: Option<Protocol>| protocol.map_or("Any make", Protocol::name);
            let makes = [None]
                .into_iter()
                .chain(Protocol::ALL.map(Some))
                .map(|protocol| (protocol, name(protocol)));
            if let Some(protocol) = widgets::drop_down(
                ui,
                "Make",
                width,
                (&self.protocol, name(self.protocol)),
                makes,
            ) {
                (self.protocol, self.link.baud) = (
                    protocol,
                    protocol.map_or(self.link.baud, Protocol::usual_baud),
                );
            }
            let name =
                |region: Option<Region>| region.map_or("The reader's own region", Region::name);
            let regions = [None]
                .into_iter()
                .chain(Region::ALL.map(Some))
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
        self.link.show_connect(ui, scene, self.protocol.is_some());
    }

    fn show_tags(&mut self, ui: &mut Ui, prefixes: &PrefixIndex) {
        const ROW: f32 = 40.0;
        let (palette, target) = (theme::palette(ui), self.target().cloned());
        if self.link.port().is_none() {
            return drop(widgets::caption(
                ui,
                "Connect a reader. To practise, use the simulated one.",
            ));
        } else if self.tags.is_empty() {
            return drop(widgets::caption(ui, "None. Lay a tag on the reader."));
        }
        // Blank tags differ only in their TIDs, and those only at the end.
        let name = |row: usize| match (
            Identity::of(&self.tags[row].epc, prefixes),
            &self.tags[row].tid,
        ) {
            (identity, Some(Tid(tid))) if !identity.is_assigned() => (
                row,
                format!(
                    "TID …{}",
                    crate::hex::joined(&tid[tid.len().saturating_sub(4)..])
                ),
            ),
            (identity, _) => (row, identity.describe()),
        };
        let chosen = self
            .tags
            .iter()
            .position(|tag| Some(tag) == target.as_ref())
            .map(name);
        let rows = Rows {
            count: self.tags.len(),
            height: ROW,
            in_sight: 3.4,
            chosen,
            can_choose: self.busy().is_none(),
        };
        self.list.show(ui, &rows, |ui, row| {
            let tag = &self.tags[row];
            let (is_chosen, identity) = (
                target.as_ref() == Some(tag),
                Identity::of(&tag.epc, prefixes),
            );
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
            for (text, font, colour, down) in [
                (&title, theme::body(), palette.text, 0.0),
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

    fn show_handling(&self, ui: &mut Ui) {
        let ways = [
            (
                Handling::Swap,
                "Next tag",
                "Takes the simulated tags off the reader, and lays a fresh one on.",
            ),
            (
                Handling::Add,
                "One more",
                "Lays a fresh simulated tag beside the others.",
            ),
            (
                Handling::Gather,
                "All back",
                "Brings back every simulated tag that was taken off.",
            ),
        ];
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 6.0;
            for (handling, label, help) in ways {
                if ui
                    .button(RichText::new(label).size(12.0))
                    .on_hover_text(help)
                    .clicked()
                {
                    self.tell(Job::Handle(handling));
                }
            }
        });
    }

    fn show_protection(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        if self.is_in_batch() {
            ui.disable();
        }
        let entry = Entry::new(Id::unique("password"), "Access password", &self.password)
            .hint("8 hex digits")
            .characters(12);
        entry
            .show_under(ui, "Access password")
            .store(&mut self.password);
        ui.checkbox(&mut self.locks, "Lock each tag with it");
        widgets::caption(
            ui,
            "Tagwright does not keep the password. Note it down: a locked tag cannot be changed without it.",
        );
        scene.button(ui, Command::Passive(PassiveCommand::Unlock));
    }
}

/// Work that goes on until `command` stops it.
fn under_way(ui: &mut Ui, scene: &mut Scene<'_>, command: Command, title: &str, words: &str) {
    let tone = theme::palette(ui).accent;
    widgets::panel(ui, tone.ground, tone.ink, |ui| {
        ui.label(RichText::new(title).font(theme::strong(16.0)));
        ui.label(words);
        scene.custom_button(
            ui,
            command,
            widgets::centred("Stop").min_size(vec2(ui.available_width(), 0.0)),
        );
    });
}

fn roll_call(roll_call: &RollCall, draft: &ConsignmentDraft) -> Banner {
    const MOST_NAMED: usize = 5;
    let (
        packs,
        RollCall {
            found,
            missing,
            strangers,
        },
    ) = (draft.review.names.len(), roll_call);
    let named = |count: usize, what: &str, names: &mut dyn Iterator<Item = String>| {
        let (names, more) = (
            names.take(MOST_NAMED).collect::<Vec<_>>().join("; "),
            if count > MOST_NAMED { "; …" } else { "" },
        );
        (count > 0).then(|| format!("{} {what}: {names}{more}", grouped(count)))
    };
    let stranger = |epc: &Vec<u8>| {
        Some(Identity::of(epc, &draft.prefixes))
            .filter(Identity::is_assigned)
            .map_or(crate::hex::joined(epc), |identity| identity.describe())
    };
    let lines = [
        Some(format!(
            "Found {} of {}.",
            grouped(*found),
            counted(packs, "pack")
        )),
        named(
            missing.len(),
            "missing",
            &mut missing.iter().map(|&pack| draft.review.names[pack].clone()),
        ),
        named(
            strangers.len(),
            "not of this load",
            &mut strangers.iter().map(stranger),
        ),
    ];
    let (verdict, title) = if roll_call.is_right() {
        (Verdict::Good, "The load is right")
    } else {
        (Verdict::Doubtful, "The load differs")
    };
    Banner {
        verdict,
        title: title.to_owned(),
        lines: lines.into_iter().flatten().collect(),
    }
}
