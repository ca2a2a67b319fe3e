//! The advance ship notice, and the envelope that it goes in.

use std::sync::Arc;

use egui::Ui;

use super::snapshot::{RecordCheck, Snapshot};
use crate::disk;
use crate::paperwork::notice::{self, Envelope};
use crate::station::clock::now_in_utc;
use crate::station::consignment::{Notice, Standing, envelope_warnings, record_tag_list};
use crate::station::storage::settings::Settings;
use crate::ui::design::widgets::{self, labelled_box};
use crate::ui::dialogs::file_kinds::{CSV, FileKinds};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveContext, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

const X12: FileKinds = &[("X12", &["edi", "x12", "txt"])];

/// The dialog that saves a consignment's advance ship notice.
pub struct ShipNotice {
    snapshot: Arc<Snapshot>,
    record: RecordCheck,
    envelope: Envelope,
    is_x12: bool,
}

impl ShipNotice {
    pub fn new(draft: &ConsignmentDraft, settings: &Settings) -> Self {
        let snapshot = Snapshot::of(draft);
        Self {
            record: RecordCheck::of(&snapshot),
            snapshot,
            envelope: settings.envelope.clone(),
            is_x12: true,
        }
    }

    /// The station remembers the envelope.
    fn x12(&self, seen: Vec<String>) -> PassiveRequest {
        let envelope = self.envelope.clone();
        let remembered = envelope.clone();
        let snapshot = Arc::clone(&self.snapshot);
        let stem = &self.snapshot.stem;
        let saving = snapshot.saving(
            "Save the ship notice",
            X12,
            stem,
            seen,
            move |making, path| {
                let notice = Notice::make(
                    &making.journal,
                    &making.context.data_dir,
                    &making.checked,
                    &envelope,
                    now_in_utc(),
                    &path.display().to_string(),
                )?;
                notice
                    .record
                    .after_saving(disk::save(path, notice.x12.as_bytes()))?;
                Ok(notice.record.warnings)
            },
        );
        Request::configure(|settings| settings.envelope = remembered).and(saving)
    }

    fn tag_list(&self, seen: Vec<String>) -> PassiveRequest {
        let snapshot = Arc::clone(&self.snapshot);
        let stem = &self.snapshot.stem;
        snapshot.saving("Save the tag list", CSV, stem, seen, |making, path| {
            let name = path.display().to_string();
            let record = record_tag_list(&making.journal, &making.checked, &name)?;
            record.after_saving(notice::tag_list(&making.checked).save(path))?;
            Ok(record.warnings)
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
        self.record.update(cx);
        let mut warnings = self.record.warnings(Standing::notice_warnings);
        let is_amiss = !warnings.is_empty() || fault.is_some();
        if self.is_x12 {
            warnings.extend(envelope_warnings(&self.envelope, now_in_utc()));
        }
        self.record.show(ui, &warnings);
        let answer = confirm_or_cancel(ui, "Save…", fault.as_deref(), is_new);
        if answer == Some(false) {
            return Flow::Close;
        }
        if !self.record.is_confirmed(answer == Some(true), is_amiss) {
            return Flow::Stay;
        }
        cx.ask(if self.is_x12 {
            self.x12(warnings)
        } else {
            self.tag_list(warnings)
        });
        Flow::Close
    }
}
