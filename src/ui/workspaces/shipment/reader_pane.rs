//! How the Shipment workspace's reader pane looks.

use std::sync::Arc;

use egui::Ui;

use super::context::ShipmentContext;
use super::reader::{LastJob, TagWork};
use crate::station::inspection::TagView;
use crate::ui::command::{CommonCommand, ShipmentCommand};
use crate::ui::design::widgets::{self, panels};
use crate::ui::reader::{ActivePanel, result_area};
use crate::ui::request::Request;

impl TagWork {
    pub fn show(&self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, reader: &mut ActivePanel) {
        use ShipmentCommand::{Beep, Erase, Format, Wipe};
        result_area(ui, |ui| {
            // A read's result is long, and would push what matters more out of sight.
            if matches!(self.last_job, Some(LastJob::Read { .. })) {
                self.show_next_steps(ui, cx);
                reader.panel.show_result(ui, cx);
            } else {
                reader.panel.show_result(ui, cx);
                self.show_next_steps(ui, cx);
            }
        });
        panels::reader_controls(ui, |ui| {
            reader.show_connection(ui, cx);
            reader.show_tags(ui, 4.3);
            cx.write_button(ui);
            cx.button_row(ui, &[CommonCommand::Read.into(), Beep.into()]);
            cx.button_row(ui, &[Erase.into(), Format.into(), Wipe.into()]);
            reader.panel.show_log(ui);
        });
    }

    fn show_next_steps(&self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
        let draft = cx.data.shipment;
        match &self.last_job {
            Some(LastJob::Write(written)) if **written == *draft => {
                cx.button_row(ui, &[CommonCommand::NextShipment.into()]);
                cx.button_row(ui, &[ShipmentCommand::ContentsSheet.into()]);
            }
            Some(LastJob::Write(_)) => {
                widgets::warning_label(ui, "The form has changes that are not on the tag.");
            }
            Some(LastJob::Read { found, written }) => {
                if let Some(written) = written
                    && ui.button("Show what has changed").clicked()
                {
                    cx.ask(Request::show_changes(written, found));
                }
                tell_from_form(ui, cx, found);
            }
            None => {}
        }
    }
}

/// Says if the form shows something other than the tag that was read.
fn tell_from_form(ui: &mut Ui, cx: &mut ShipmentContext<'_>, tag: &Arc<TagView>) {
    let draft = cx.data.shipment;
    let Some(held) = &tag.reading.shipment else {
        if !draft.tcn().is_empty() {
            widgets::warning_label(ui, "The shipment in the form is not on this tag.");
        }
        return;
    };
    let words = if !held.tcn().eq_ignore_ascii_case(draft.tcn()) {
        "The form shows another shipment, not this tag's."
    } else if cx
        .data
        .analysis
        .compared_with(tag)
        .comparison
        .differences
        .is_empty()
    {
        return;
    } else {
        "The form has this tag's TCN, but other contents."
    };
    widgets::warning_label(ui, words);
    if ui.button("Open this tag's shipment").clicked() {
        cx.ask(Request::new_document(held));
    }
}
