//! An ammunition item's lots and serial numbers. The program makes the `*` records and the total.

use egui::{Event, Grid, Id, ScrollArea, Ui};

use crate::jdtav::lots::{self, Lot};
use crate::jdtav::{RecordField, Shipment};
use crate::prose::{counted, grouped};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::workspaces::shipment::action::{ShipmentAction, ShipmentRequest};
use crate::ui::workspaces::shipment::context::DialogContext;

/// One of the three boxes of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LotColumn {
    Number,
    Quantity,
    Serials,
}

impl LotColumn {
    /// Its name, its width in characters, and its hint.
    fn presentation(self) -> (&'static str, usize, &'static str) {
        match self {
            Self::Number => ("Lot number", lots::LOT.column().width, ""),
            Self::Quantity => ("Quantity", 6, ""),
            Self::Serials => ("Serial numbers", 44, "A1234, A1235, …"),
        }
    }
}

/// A lot as it is typed.
#[derive(Default, PartialEq, Eq)]
struct LotLine {
    lot: String,
    quantity: String,
    serials: String,
}

impl LotLine {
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

/// The dialog for one ammunition item's lots.
pub struct LotsEditor {
    header: usize,
    name: String,
    /// The item's own, which the total of its lots will replace.
    quantity: Option<u64>,
    /// The last is always blank.
    lines: Vec<LotLine>,
    /// The line and the box that are to get the focus.
    wanted: Option<(usize, LotColumn)>,
}

impl LotsEditor {
    pub fn new(shipment: &Shipment, header: usize) -> Self {
        let line = |lot: Lot| {
            let quantity = if lot.serials.is_empty() {
                lot.quantity
            } else {
                String::new()
            };
            LotLine {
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
            quantity: lots::quantity(&shipment.records[header]),
            wanted: None,
            lines: lots::lots(&shipment.records, header)
                .into_iter()
                .map(line)
                .collect(),
        }
    }

    /// Shows the line `number`. Enter goes on to the next box, and from the blank line at the
    /// end, to Apply. Says whether it was pressed there.
    fn line(&mut self, ui: &mut Ui, number: usize) -> bool {
        let line = &mut self.lines[number - 1];
        let count = line.to_lot().serials.len();
        let wanted = self
            .wanted
            .take_if(|(wanted, _)| *wanted == number)
            .map(|(_, column)| column);
        let text_box = |ui: &mut Ui, column: LotColumn, text: &mut String| {
            let (name, characters, hint) = column.presentation();
            let name = format!("{name} {number}");
            let width = TextBox::width_of(ui, characters, false);
            let text_box = TextBox::new(Id::unique(("lot", &name)), &name, text)
                .width(width)
                .hint(hint);
            let output = text_box.focus(wanted == Some(column)).show(ui);
            let is_submitted = output.is_submitted;
            let response = output.store(text);
            is_submitted.then_some(response.id)
        };

        let mut is_finished = false;
        if text_box(ui, LotColumn::Number, &mut line.lot).is_some() {
            is_finished = *line == LotLine::default();
            let column = if count == 0 {
                LotColumn::Quantity
            } else {
                LotColumn::Serials
            };
            self.wanted = (!is_finished).then_some((number, column));
        }
        if count > 0 {
            ui.monospace(format!(" {count}"));
        } else if text_box(ui, LotColumn::Quantity, &mut line.quantity).is_some() {
            // A lot has a quantity or serial numbers, so the next thing typed is another lot.
            self.wanted = Some(if line.quantity.trim().is_empty() {
                (number, LotColumn::Serials)
            } else {
                (number + 1, LotColumn::Number)
            });
        }
        if let Some(id) = text_box(ui, LotColumn::Serials, &mut line.serials) {
            if count == 0 || line.serials.trim_end().ends_with(',') {
                self.wanted = Some((number + 1, LotColumn::Number));
            } else {
                // A scanner ends each serial number with Enter.
                line.serials.push_str(", ");
                widgets::put_cursor_at_end(ui.ctx(), id, &line.serials);
            }
        }
        ui.end_row();
        is_finished
    }
}

impl Dialog<ShipmentRequest> for LotsEditor {
    fn title(&self) -> String {
        format!("Lots of {}", self.name.trim())
    }

    fn width(&self) -> f32 {
        610.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut DialogContext<'_>, is_new: bool) -> Flow {
        widgets::caption(
            ui,
            "Give each lot a quantity, or list its serial numbers with commas. Clear a line to \
             remove it. To finish, press Enter on an empty lot number.",
        );
        if self
            .lines
            .last()
            .is_none_or(|last| *last != LotLine::default())
        {
            self.lines.push(LotLine::default());
        }
        // The blank line has none after it. Waiting for one would take the focus away in mid-word.
        if let Some((number, _)) = &mut self.wanted {
            *number = self.lines.len().min(*number);
        }
        // Lines pasted from a spreadsheet would otherwise run together.
        ui.input_mut(|input| {
            for event in &mut input.events {
                if let Event::Paste(text) = event {
                    *text = text.lines().collect::<Vec<_>>().join(", ");
                }
            }
        });
        if is_new {
            self.wanted = Some((1, LotColumn::Number));
        }
        let mut is_finished = false;
        ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
            Grid::new("lots").show(ui, |ui| {
                for heading in ["Lot number", "Quantity", "Serial numbers"] {
                    ui.label(heading);
                }
                ui.end_row();
                for number in 1..=self.lines.len() {
                    is_finished |= self.line(ui, number);
                }
            });
        });

        let lots: Vec<Lot> = self
            .lines
            .iter()
            .map(LotLine::to_lot)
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
        let disabled_reason = total
            .is_none()
            .then_some("Each lot needs a whole number for its quantity, or serial numbers.");
        match total {
            Some(total) => ui.label(format!(
                "Total {}, in {} on the tag.",
                grouped(total),
                counted(records, "record")
            )),
            None => ui.colored_label(
                theme::palette(ui).warning.foreground,
                disabled_reason.unwrap_or_default(),
            ),
        };
        let change = match (self.quantity, total) {
            (Some(old), Some(new)) if old != new as u64 && !lots.is_empty() => {
                format!(
                    "{} The item's quantity changes from {} to {}.",
                    widgets::ALERT,
                    grouped(old as usize),
                    grouped(new)
                )
            }
            _ => String::new(),
        };
        ui.colored_label(theme::palette(ui).warning.foreground, change);
        let mut answer = confirm_or_cancel(ui, "Apply", disabled_reason, false);
        if answer.is_none() && is_finished && total.is_some() {
            answer = Some(true);
        }
        let header = self.header;
        if answer == Some(true) {
            cx.ask(ShipmentAction::edit(move |shipment| {
                if header < shipment.records.len() {
                    lots::set_lots(&mut shipment.records, header, &lots);
                }
            }));
        }
        Flow::after(&answer)
    }
}
