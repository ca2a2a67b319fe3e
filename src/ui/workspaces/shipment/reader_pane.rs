//! How the Shipment workspace's reader pane looks.

use egui::{ScrollArea, Ui};

use super::analysis::differences;
use super::context::ShipmentContext;
use super::reader::{LastJob, TagWork};
use crate::ui::command::{CommonCommand, ShipmentCommand};
use crate::ui::design::widgets;
use crate::ui::reader::{ActivePanel, result_area};
use crate::ui::request::Request;

impl TagWork {
    pub fn show(&self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, reader: &mut ActivePanel) {
        use ShipmentCommand::{Beep, Erase, Format, Wipe};
        result_area(ui, |ui| {
            // A read's result is long, and would push what matters more out of sight.
            if matches!(self.last_job, Some(LastJob::Read(..))) {
                self.show_next_steps(ui, cx);
                reader.panel.show_result(ui, cx);
            } else {
                reader.panel.show_result(ui, cx);
                self.show_next_steps(ui, cx);
            }
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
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
            Some(LastJob::Read(Some(held), image)) if **held != *draft => {
                let words = if !held.tcn().eq_ignore_ascii_case(draft.tcn()) {
                    "The form shows another shipment, not this tag's."
                } else if differences(&cx.data.analysis.map.image, image)
                    .next()
                    .is_some()
                {
                    "The form has this tag's TCN, but other contents."
                } else {
                    // The tag pads some values, and may have no room for some rows.
                    return;
                };
                widgets::warning_label(ui, words);
                if ui.button("Open this tag's shipment").clicked() {
                    cx.ask(Request::new_document(&**held));
                }
            }
            Some(LastJob::Read(None, _)) if !draft.tcn().is_empty() => {
                widgets::warning_label(ui, "The shipment in the form is not on this tag.");
            }
            Some(LastJob::Read(..)) | None => {}
        }
    }
}
