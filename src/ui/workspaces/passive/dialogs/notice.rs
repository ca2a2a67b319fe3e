//! The advance ship notice, and the envelope that it goes in.

use std::sync::Arc;

use egui::Ui;

use super::snapshot::{Snapshot, offer_text};
use crate::paperwork::notice::{self, Envelope};
use crate::station::clock::now_in_utc;
use crate::station::storage::settings::Settings;
use crate::ui::design::widgets::{self, labelled_box};
use crate::ui::dialogs::file_kinds::{CSV, FileKinds};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveContext, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// The dialog that saves a consignment's advance ship notice.
pub struct ShipNotice {
    snapshot: Arc<Snapshot>,
    envelope: Envelope,
    is_x12: bool,
}

impl ShipNotice {
    pub fn new(draft: &ConsignmentDraft, settings: &Settings) -> Self {
        Self {
            snapshot: Arc::new(Snapshot::of(draft)),
            envelope: settings.envelope.clone(),
            is_x12: true,
        }
    }

    /// The station remembers the envelope.
    fn x12(&self) -> PassiveRequest {
        let envelope = self.envelope.clone();
        self.snapshot
            .make_paper("Making the ship notice", |checked, stem| {
                let text = notice::x12(checked, &envelope, now_in_utc());
                let kinds: FileKinds = &[("X12", &["edi", "x12", "txt"])];
                Request::configure(|settings| settings.envelope = envelope).and(offer_text(
                    "Save the ship notice",
                    kinds,
                    stem,
                    text,
                ))
            })
    }

    fn tag_list(&self) -> PassiveRequest {
        self.snapshot
            .make_paper("Making the tag list", |checked, stem| {
                let sheet = notice::tag_list(checked);
                Request::offer_file("Save the tag list", CSV, stem, move |path| sheet.save(path))
            })
    }

    fn envelope(&mut self, ui: &mut Ui) {
        let envelope = &mut self.envelope;
        widgets::caption(
            ui,
            "The file follows the X12 format. It has not been tried with WAWF, so send a test \
             first. A blank sender is the supplier's CAGE code.",
        );
        widgets::field_row(ui, |ui| {
            labelled_box(ui, "Sender ID", &mut envelope.sender, 16);
            labelled_box(ui, "Sender qualifier", &mut envelope.sender_qualifier, 3);
        });
        widgets::field_row(ui, |ui| {
            labelled_box(ui, "Receiver ID", &mut envelope.receiver, 16);
            labelled_box(
                ui,
                "Receiver qualifier",
                &mut envelope.receiver_qualifier,
                3,
            );
            labelled_box(ui, "Version", &mut envelope.version, 12);
        });
        ui.checkbox(&mut envelope.is_production, "A real notice, not a test");
    }
}

impl Dialog<PassiveRequest> for ShipNotice {
    fn title(&self) -> String {
        "Advance ship notice".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, is_new: bool) -> Flow {
        self.is_x12 = widgets::segmented(ui, self.is_x12, [(true, "X12 856"), (false, "Tag list")])
            .unwrap_or(self.is_x12);
        if self.is_x12 {
            self.envelope(ui);
        } else {
            widgets::caption(
                ui,
                "A table of every tag in hex, with its pack and what that holds, for entry on \
                 the web.",
            );
        }
        let fault = self.envelope.fault().filter(|_| self.is_x12);
        if let Some(fault) = &fault {
            widgets::error_label(ui, fault);
        }
        let answer = confirm_or_cancel(ui, "Save…", fault.as_deref(), is_new);
        if answer == Some(true) {
            cx.ask(if self.is_x12 {
                self.x12()
            } else {
                self.tag_list()
            });
        }
        Flow::after(&answer)
    }
}
