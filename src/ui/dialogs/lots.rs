//! An ammunition item's lots and serial numbers. The program makes the `*` records and the total.

use egui::{Grid, Id, ScrollArea, Ui};

use super::{Dialog, Flow, confirm_or_cancel};
use crate::jdtav::lots::{self, Lot};
use crate::jdtav::{RecordField, Shipment};
use crate::prose::{counted, grouped};
use crate::ui::action::Action;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Entry};

#[derive(Default, PartialEq, Eq)]
struct Line {
    lot: String,
    quantity: String,
    serials: String,
}

impl Line {
    fn to_lot(&self) -> Lot {
        let serials = self
            .serials
            .split([',', ';', '\t', '\n'])
            .map(str::trim)
            .filter(|serial| !serial.is_empty());
        Lot {
            number: self.lot.trim().to_owned(),
            serials: serials.map(str::to_owned).collect(),
            quantity: self.quantity.trim().to_owned(),
        }
    }
}

pub struct LotsEditor {
    header: usize,
    name: String,
    /// The last is always blank.
    lines: Vec<Line>,
}

impl LotsEditor {
    pub fn new(shipment: &Shipment, header: usize) -> Self {
        let line = |lot: Lot| {
            let quantity = if lot.serials.is_empty() {
                lot.quantity
            } else {
                String::new()
            };
            Line {
                lot: lot.number,
                quantity,
                serials: lot.serials.join(", "),
            }
        };
        let name = [RecordField::Nomenclature, RecordField::Lin]
            .map(|field| shipment.records[header].get(field))
            .join(" ");
        Self {
            header,
            name,
            lines: lots::lots(&shipment.records, header)
                .into_iter()
                .map(line)
                .collect(),
        }
    }

    fn line(ui: &mut Ui, line: &mut Line, number: usize, takes_focus: bool) {
        let count = line.to_lot().serials.len();
        let entry = |ui: &mut Ui, name: &str, text: &mut String, characters, hint| {
            let name = format!("{name} {number}");
            let entry = Entry::new(Id::unique(("lot", &name)), &name, text)
                .width(Entry::width_of(ui, characters, false))
                .hint(hint);
            let entered = entry.focus(takes_focus && name.starts_with("Lot")).show(ui);
            entered
                .changed
                .iter()
                .for_each(|changed| text.clone_from(changed));
            entered
        };
        entry(
            ui,
            "Lot number",
            &mut line.lot,
            lots::LOT.column().width,
            "",
        );
        if count == 0 {
            entry(ui, "Quantity", &mut line.quantity, 6, "");
        } else {
            ui.monospace(format!(" {count}"));
        }
        // A scanner ends each serial number with Enter.
        let entered = entry(
            ui,
            "Serial numbers",
            &mut line.serials,
            44,
            "A1234, A1235, …",
        );
        if entered.is_submitted && !line.serials.trim_end().ends_with(',') && count > 0 {
            line.serials.push_str(", ");
            widgets::put_cursor_at_end(ui.ctx(), entered.response.id, &line.serials);
        }
        ui.end_row();
    }
}

impl Dialog for LotsEditor {
    fn title(&self) -> String {
        format!("Lots of {}", self.name.trim())
    }

    fn width(&self) -> f32 {
        610.0
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        widgets::caption(
            ui,
            "Give each lot a quantity, or list its serial numbers with commas. Clear a line to remove it.",
        );
        if self
            .lines
            .last()
            .is_none_or(|last| *last != Line::default())
        {
            self.lines.push(Line::default());
        }
        // Lines pasted from a spreadsheet would otherwise run together.
        ui.input_mut(|input| {
            for event in &mut input.events {
                if let egui::Event::Paste(text) = event {
                    *text = text.lines().collect::<Vec<_>>().join(", ");
                }
            }
        });
        ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
            Grid::new("lots").show(ui, |ui| {
                ["Lot number", "Quantity", "Serial numbers"]
                    .into_iter()
                    .for_each(|heading| drop(ui.label(heading)));
                ui.end_row();
                for (line, number) in self.lines.iter_mut().zip(1..) {
                    Self::line(ui, line, number, is_new && number == 1);
                }
            });
        });

        let lots: Vec<Lot> = self
            .lines
            .iter()
            .map(Line::to_lot)
            .filter(|lot| *lot != Lot::default())
            .collect();
        let rounds = |lot: &Lot| {
            if lot.serials.is_empty() {
                lot.quantity.parse().ok()
            } else {
                Some(lot.serials.len() as u32)
            }
        };
        let total: Option<usize> = lots
            .iter()
            .map(|lot| rounds(lot).map(|rounds| rounds as usize))
            .sum();
        let records: usize = lots.iter().map(|lot| lot.serials.len().max(1)).sum();
        let obstacle = total
            .is_none()
            .then_some("Each lot needs a whole number for its quantity, or serial numbers.");
        match total {
            Some(total) => ui.label(format!(
                "Total {}, in {} on the tag.",
                grouped(total),
                counted(records, "record")
            )),
            None => ui.colored_label(theme::palette(ui).warning.ink, obstacle.unwrap_or_default()),
        };
        let (answer, header) = (confirm_or_cancel(ui, "Apply", obstacle, false), self.header);
        if answer == Some(true) {
            scene.ask(Action::edit(move |shipment| {
                if header < shipment.records.len() {
                    lots::set_lots(&mut shipment.records, header, &lots);
                }
            }));
        }
        Flow::after(&answer)
    }
}
