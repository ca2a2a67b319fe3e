//! How the reader pane for active tags looks.

use egui::{Button, RichText, ScrollArea, Ui, vec2};

use super::analysis::differences;
use super::context::ShipmentContext;
use super::reader::{ActiveReaderPane, LastJob};
use crate::prose::counted;
use crate::reader::ReaderError;
use crate::station::drivers;
use crate::ui::command::{CommonCommand, ShipmentCommand};
use crate::ui::design::{theme, widgets};
use crate::ui::reader::{TagRows, result_area};
use crate::ui::request::Request;

impl ActiveReaderPane {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
        use ShipmentCommand::{Beep, Erase, Format, Wipe};
        result_area(ui, |ui| {
            // A read's result is long, and would push what matters more out of sight.
            if matches!(self.last_job, Some(LastJob::Read(..))) {
                self.show_next_steps(ui, cx);
                self.panel.show_result(ui, cx);
            } else {
                self.panel.show_result(ui, cx);
                self.show_next_steps(ui, cx);
            }
        });
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            widgets::section(ui, "Reader");
            self.panel.show_port(ui, cx);
            self.show_make(ui);
            self.panel.show_connect(ui, cx, true);
            widgets::section(ui, "Tags in range");
            self.show_tags(ui);
            cx.write_button(ui);
            cx.button_row(ui, &[CommonCommand::Read.into(), Beep.into()]);
            cx.button_row(ui, &[Erase.into(), Format.into(), Wipe.into()]);
            self.panel.show_log(ui);
        });
    }

    /// Only where there is a choice.
    fn show_make(&mut self, ui: &mut Ui) {
        if drivers::active().count() == 1 {
            return;
        }
        ui.add_enabled_ui(self.panel.is_free(), |ui| {
            let makes = drivers::active().map(|driver| (driver, driver.name()));
            let current = (&self.driver, self.driver.name());
            if let Some(driver) =
                widgets::drop_down(ui, "Make", ui.available_width(), current, makes)
            {
                self.driver = driver;
                self.panel.baud = driver.usual_baud();
            }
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

    fn show_tags(&mut self, ui: &mut Ui) {
        let palette = theme::palette(ui);
        let target = self.target();
        let chosen_row = self.tags.iter().position(|tag| Some(*tag) == target);
        let rows = TagRows {
            count: self.tags.len(),
            height: theme::CONTROL_HEIGHT,
            in_sight: 4.5,
            chosen: chosen_row.map(|row| (row, self.tags[row].id.to_string())),
            can_choose: self.panel.busy().is_none(),
            if_none: if self.panel.is_connected() {
                ReaderError::NoTags.to_string()
            } else {
                "Connect a reader. To practise, use the simulated one.".to_owned()
            },
        };
        let mut clicked = None;
        self.list.show(ui, &rows, |ui, row| {
            let tag = self.tags[row];
            let model = tag
                .model()
                .map_or("too small".to_owned(), |model| model.to_string());
            let note = if tag.low_battery {
                RichText::new(format!("{} low battery", widgets::ALERT))
                    .color(palette.warning.foreground)
            } else {
                RichText::new(model.as_str()).color(palette.quiet)
            };
            let is_chosen = target == Some(tag);
            let id = RichText::new(format!("{} {}", if is_chosen { "●" } else { "○" }, tag.id))
                .font(theme::mono());
            let button = Button::selectable(is_chosen, id)
                .right_text(note.font(theme::small()))
                .min_size(vec2(ui.available_width(), rows.height));
            let response = ui.add(button);
            if response
                .on_hover_text(format!("{model}, {}", counted(tag.size, "byte")))
                .clicked()
            {
                clicked = Some(tag.id);
            }
        });
        if let Some(tag) = clicked {
            self.choose(tag);
            ui.request_repaint();
        }
    }
}
