//! The dialog that shows an import before it is made.

use std::sync::Arc;

use egui::{Ui, vec2};

use super::reading::{Correction, ImportReading, Origin};
use super::{columns, outcome};
use crate::charset::Charset;
use crate::import::columns::Mappings;
use crate::import::{Import, Sheets};
use crate::jdtav::Shipment;
use crate::jdtav::compose::split_chars;
use crate::station::threads::Pending;
use crate::ui::command::{ShipmentCommand, ShipmentTab};
use crate::ui::design::{theme, widgets};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::task::Task;
use crate::ui::workspaces::shipment::action::{ShipmentAction, ShipmentRequest};
use crate::ui::workspaces::shipment::context::DialogContext;

/// A file's guessed encoding, sheet and columns, and the records that they give.
pub struct ImportPreview {
    source: String,
    /// The shipment that the records are read for.
    shipment: Arc<Shipment>,
    reading: Arc<ImportReading>,
    next_reading: Pending<ImportReading>,
    /// A question has been answered, so the focus goes on to the next, or to the main button.
    moves_focus: bool,
}

impl ImportPreview {
    /// Reads the records, so it is for a thread to call.
    pub fn new(source: &str, import: Import, shipment: Shipment, mappings: &Mappings) -> Self {
        Self {
            source: source.to_owned(),
            reading: ImportReading::new(import, &shipment, mappings).into(),
            shipment: shipment.into(),
            next_reading: Pending::default(),
            moves_focus: false,
        }
    }

    fn read_again(&mut self, correction: Correction, cx: &mut DialogContext<'_>) {
        let (pending, reply) = Pending::new();
        self.next_reading = pending;
        let reading = Arc::clone(&self.reading);
        let shipment = Arc::clone(&self.shipment);
        let mappings = cx.settings.column_mappings.clone();
        cx.ask(Task::new(
            format!("Reading {} again", self.source),
            move |_| {
                reply(reading.corrected(correction, &shipment, &mappings));
                Request::Nothing
            },
        ));
    }

    /// The encoding, the sheet and the heading row.
    fn options(&self, ui: &mut Ui, cx: &mut DialogContext<'_>) -> Option<Correction> {
        let charset = self
            .reading
            .import
            .charset()
            .and_then(|current| charset_list(ui, current));
        let Some(sheets) = self.reading.sheets() else {
            return charset;
        };
        let sheet = sheet_list(ui, sheets);
        let heading_row = heading_list(ui, sheets);
        charset
            .or(sheet)
            .or(heading_row)
            .or(self.forget_button(ui, cx))
    }

    fn forget_button(&self, ui: &mut Ui, cx: &mut DialogContext<'_>) -> Option<Correction> {
        if self.reading.origin != Origin::Remembered {
            return None;
        }
        ui.weak("The columns are as you last set them for these headings.");
        if !ui.button("Guess them again").clicked() {
            return None;
        }
        if let Some(mapping) = self.reading.mapping() {
            cx.ask(Request::configure(move |settings| {
                settings.column_mappings.forget(&mapping)
            }));
        }
        Some(Correction::GuessAgain)
    }

    /// The choice of columns and any question about it.
    fn columns(&mut self, ui: &mut Ui, takes_focus: bool) -> Option<Correction> {
        let sheets = self.reading.sheets()?;
        let layout = sheets.layout();
        let first_used = (0..layout.width()).find(|&column| layout.at(column).is_some());
        let in_question = layout
            .doubts
            .first()
            .and_then(|doubt| doubt.answers().map(|pin| pin.column).min());
        let chosen = columns::chooser(
            ui,
            sheets.table(),
            layout,
            in_question.or(first_used).filter(|_| takes_focus),
        );
        let answer = columns::question(ui, layout, takes_focus);
        self.moves_focus |= answer.is_some();
        answer.or(chosen).map(Correction::Column)
    }

    fn disabled_reason(&self) -> Option<&'static str> {
        if self.next_reading.is_waiting() {
            Some("The file is being read again.")
        } else if self.reading.has_question() {
            Some("Answer the question about the columns first.")
        } else if self.reading.imported.is_empty() {
            Some("Nothing could be read. Choose the column that holds the names or the NSNs.")
        } else {
            None
        }
    }

    fn accept(&self, cx: &mut DialogContext<'_>) {
        let reading = Arc::clone(&self.reading);
        if let Some(mapping) = reading
            .mapping()
            .filter(|_| reading.origin == Origin::Corrected)
        {
            cx.ask(Request::configure(move |settings| {
                settings.column_mappings.remember(mapping)
            }));
        }
        let tab = match reading.imported.records.first() {
            Some(record) if record.is_commodity() => ShipmentTab::Commodities,
            Some(_) => ShipmentTab::DataItems,
            None => ShipmentTab::Tcmd,
        };
        let notice = format!(
            "Imported {}. Ctrl+Z undoes it.",
            reading.imported.describe()
        );
        cx.ask(ShipmentAction::edit(move |shipment| {
            reading.imported.add_to(shipment)
        }));
        cx.run(ShipmentCommand::Show(tab));
        cx.ask(Request::Say(notice));
    }
}

fn charset_list(ui: &mut Ui, current: Charset) -> Option<Correction> {
    ui.label("Encoding");
    let charsets = Charset::common().map(|charset| (charset, charset.to_string()));
    widgets::drop_down(
        ui,
        "Encoding",
        140.0,
        (&current, &current.to_string()),
        charsets,
    )
    .map(Correction::Charset)
}

fn sheet_list(ui: &mut Ui, sheets: &Sheets) -> Option<Correction> {
    if sheets.tables().len() == 1 {
        return None;
    }
    ui.label(format!("Sheet, of {}", sheets.tables().len()));
    let names = sheets.tables().iter().map(|table| &table.name).enumerate();
    widgets::drop_down(
        ui,
        "Sheet",
        200.0,
        (&sheets.chosen(), &sheets.table().name),
        names,
    )
    .map(Correction::Sheet)
}

fn heading_list(ui: &mut Ui, sheets: &Sheets) -> Option<Correction> {
    const OFFERED_ROWS: usize = 100;
    ui.label("Headings");
    let rows = &sheets.table().rows;
    let name = |index: Option<usize>| {
        index.map_or("None".to_owned(), |index| {
            format!("Row {}", rows[index].number)
        })
    };
    let choice = |index: usize| {
        let text = rows[index].text();
        (
            Some(index),
            format!("{}: {}", name(Some(index)), split_chars(&text, 50).0),
        )
    };
    let choices = [(None, name(None))]
        .into_iter()
        .chain((0..rows.len().min(OFFERED_ROWS)).map(choice));
    let current = sheets.layout().heading_row();
    widgets::drop_down(ui, "Headings", 100.0, (&current, &name(current)), choices)
        .map(Correction::HeadingRow)
}

impl Dialog<ShipmentRequest> for ImportPreview {
    fn title(&self) -> String {
        format!("Import from {}", self.source)
    }

    fn width(&self) -> f32 {
        1060.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut DialogContext<'_>, is_new: bool) -> Flow {
        let mut takes_focus = is_new;
        if let Some(reading) = self.next_reading.take() {
            self.reading = reading.into();
            takes_focus |= std::mem::take(&mut self.moves_focus);
        }
        let top = ui.cursor().top();
        // A second correction would be made to what the first is about to replace.
        let choices = ui.add_enabled_ui(!self.next_reading.is_waiting(), |ui| {
            let option = ui.horizontal(|ui| self.options(ui, cx)).inner;
            if let Some(problem) = &self.reading.problem {
                ui.colored_label(theme::palette(ui).error.foreground, problem);
            }
            option.or(self.columns(ui, takes_focus))
        });
        if let Some(correction) = choices.inner {
            self.read_again(correction, cx);
        }

        // A question takes its room from the lists, so that the buttons stay where they are.
        let used = ui.cursor().top() - top;
        let room = (ui.ctx().content_rect().height() - 260.0 - used).clamp(110.0, 520.0);
        let imported = &self.reading.imported;
        widgets::section(ui, "What comes in");
        ui.allocate_ui(vec2(ui.available_width(), 0.6 * room), |ui| {
            outcome::records(ui, imported)
        });
        outcome::notes(ui, &imported.notes, 0.4 * room);

        let label = format!("Import {}", imported.describe());
        let answer = confirm_or_cancel(
            ui,
            &label,
            self.disabled_reason(),
            takes_focus && !self.reading.has_question(),
        );
        if answer == Some(true) {
            self.accept(cx);
        }
        Flow::after(&answer)
    }
}
