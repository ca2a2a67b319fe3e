//! The advance ship notice, and the envelope that it goes in.

use egui::Ui;

use super::Snapshot;
use crate::paperwork::notice::{self, Envelope};
use crate::station::settings::Settings;
use crate::ui::action::Action;
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::filing::CSV;
use crate::ui::passive::{ConsignmentDraft, field_row};
use crate::ui::scene::Scene;
use crate::ui::widgets::{self, labelled_entry};

pub struct ShipNotice {
    snapshot: Snapshot,
    envelope: Envelope,
    is_x12: bool,
}

impl ShipNotice {
    pub fn new(draft: &ConsignmentDraft, settings: &Settings) -> Self {
        Self {
            snapshot: Snapshot::of(draft),
            envelope: settings.envelope.clone(),
            is_x12: true,
        }
    }

    fn envelope(&mut self, ui: &mut Ui) {
        let envelope = &mut self.envelope;
        widgets::caption(
            ui,
            "The file is well-formed X12. It has not been tried with WAWF, so send a test first. A blank sender is the supplier's CAGE code.",
        );
        field_row(ui, |ui| {
            labelled_entry(ui, "Sender ID", &mut envelope.sender, 16);
            labelled_entry(ui, "Sender qualifier", &mut envelope.sender_qualifier, 3);
        });
        field_row(ui, |ui| {
            labelled_entry(ui, "Receiver ID", &mut envelope.receiver, 16);
            labelled_entry(
                ui,
                "Receiver qualifier",
                &mut envelope.receiver_qualifier,
                3,
            );
            labelled_entry(ui, "Version", &mut envelope.version, 12);
        });
        ui.checkbox(&mut envelope.is_production, "A real notice, not a test");
    }
}

impl Dialog for ShipNotice {
    fn title(&self) -> String {
        "Advance ship notice".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        self.is_x12 = widgets::segmented(ui, self.is_x12, [(true, "X12 856"), (false, "Tag list")])
            .unwrap_or(self.is_x12);
        if self.is_x12 {
            self.envelope(ui);
        } else {
            widgets::caption(
                ui,
                "A table of every tag in hex, with its pack and what that holds, for entry on the web.",
            );
        }
        let fault = self.envelope.fault().filter(|_| self.is_x12);
        fault.iter().for_each(|fault| widgets::complaint(ui, fault));
        let answer = confirm_or_cancel(ui, "Save…", fault.as_deref(), is_new);
        match (answer, answer.and_then(|_| self.snapshot.checked())) {
            (Some(true), Some(checked)) if self.is_x12 => {
                let (text, envelope) = (
                    notice::x12(&checked, &self.envelope, crate::station::now_in_utc()),
                    self.envelope.clone(),
                );
                scene.ask(Action::configure(|settings| settings.envelope = envelope));
                scene.ask(self.snapshot.offer_text(
                    "Save the ship notice",
                    &[("X12", &["edi", "x12", "txt"])],
                    text,
                ));
            }
            (Some(true), Some(checked)) => {
                let sheet = notice::tag_list(&checked);
                scene.ask(Action::offer_file(
                    "Save the tag list",
                    CSV,
                    &self.snapshot.stem,
                    move |path| sheet.save(path),
                ));
            }
            _ => {}
        }
        Flow::after(&answer)
    }
}
