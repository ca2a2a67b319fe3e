//! What an import would bring, with the guesses that the clerk can change.

mod columns;
mod outcome;

use egui::Ui;

use super::{Dialog, Flow, confirm_or_cancel};
use crate::charset::Charset;
use crate::import::columns::{Mapping, Mappings};
use crate::import::{Body, Import, Imported, Sheets};
use crate::jdtav::Shipment;
use crate::jdtav::compose::split_chars;
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::scene::Scene;
use crate::ui::shipment::Tab;
use crate::ui::{theme, widgets};

/// Who has said what the columns mean.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Guessed,
    Remembered,
    Corrected,
}

pub struct ImportPreview {
    source: String,
    import: Import,
    imported: Imported,
    origin: Origin,
    complaint: Option<String>,
    /// A question has just been answered, so the focus goes on to the next, or to the main button.
    moves_focus: bool,
}

impl ImportPreview {
    pub fn new(source: &str, import: Import, shipment: &Shipment, mappings: &Mappings) -> Self {
        let mut preview = Self {
            source: source.to_owned(),
            import,
            imported: Imported::default(),
            origin: Origin::Guessed,
            complaint: None,
            moves_focus: false,
        };
        preview.recall(mappings);
        preview.imported = preview.import.read(shipment);
        preview
    }

    fn sheets(&self) -> Option<&Sheets> {
        match &self.import.body {
            Body::Sheets(sheets) => Some(sheets),
            Body::Cards(_) => None,
        }
    }

    fn recall(&mut self, mappings: &Mappings) {
        let Body::Sheets(sheets) = &mut self.import.body else {
            return;
        };
        self.origin = if sheets.recall(mappings) {
            Origin::Remembered
        } else {
            Origin::Guessed
        };
    }

    /// The encoding, the sheet and the heading row. Says whether one was changed.
    fn options(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) -> bool {
        let has_other_table = self.charset_list(ui) | self.sheet_list(ui);
        if has_other_table {
            self.recall(&scene.settings.column_mappings);
        }
        has_other_table | self.heading_list(ui) | self.forget_button(ui, scene)
    }

    fn charset_list(&mut self, ui: &mut Ui) -> bool {
        let Some(current) = self.import.charset() else {
            return false;
        };
        ui.label("Encoding");
        let charsets = Charset::common().map(|charset| (charset, charset.to_string()));
        let chosen = widgets::drop_down(
            ui,
            "Encoding",
            140.0,
            (&current, &current.to_string()),
            charsets,
        );
        let Some(charset) = chosen else { return false };
        self.complaint = self
            .import
            .set_charset(charset)
            .err()
            .map(|error| format!("As {charset}, {error}."));
        true
    }

    fn sheet_list(&mut self, ui: &mut Ui) -> bool {
        let Body::Sheets(sheets) = &mut self.import.body else {
            return false;
        };
        if sheets.tables().len() == 1 {
            return false;
        }
        ui.label(format!("Sheet, of {}", sheets.tables().len()));
        let names = sheets.tables().iter().map(|table| &table.name).enumerate();
        let chosen = widgets::drop_down(
            ui,
            "Sheet",
            200.0,
            (&sheets.chosen(), &sheets.table().name),
            names,
        );
        let Some(index) = chosen else { return false };
        sheets.choose(index);
        true
    }

    fn heading_list(&mut self, ui: &mut Ui) -> bool {
        const OFFERED_ROWS: usize = 100;
        let Body::Sheets(sheets) = &mut self.import.body else {
            return false;
        };
        ui.label("Headings");
        let rows = &sheets.table().rows;
        let name = |index: Option<usize>| {
            index.map_or("None".to_owned(), |index| {
                format!("Row {}", rows[index].number)
            })
        };
        let choice = |index| {
            (
                Some(index),
                format!(
                    "{}: {}",
                    name(Some(index)),
                    split_chars(&rows[index].text(), 50).0
                ),
            )
        };
        let choices = [(None, name(None))]
            .into_iter()
            .chain((0..rows.len().min(OFFERED_ROWS)).map(choice));
        let current = sheets.layout().heading_row();
        let Some(row) =
            widgets::drop_down(ui, "Headings", 100.0, (&current, &name(current)), choices)
        else {
            return false;
        };
        sheets.set_heading_row(row);
        self.origin = Origin::Corrected;
        true
    }

    fn forget_button(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) -> bool {
        let Body::Sheets(sheets) = &mut self.import.body else {
            return false;
        };
        if self.origin != Origin::Remembered {
            return false;
        }
        ui.weak("The columns are as you last set them for these headings.");
        if !ui.button("Forget that").clicked() {
            return false;
        }
        if let Some(mapping) = Mapping::of(sheets.table(), sheets.layout()) {
            scene.ask(Action::configure(move |settings| {
                settings.column_mappings.forget(&mapping)
            }));
        }
        sheets.guess_again();
        self.origin = Origin::Guessed;
        true
    }

    /// The choice of columns and any question about it. Says whether a column was changed.
    fn columns(&mut self, ui: &mut Ui, takes_focus: bool) -> bool {
        let Body::Sheets(sheets) = &mut self.import.body else {
            return false;
        };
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
        let Some(pin) = answer.or(chosen) else {
            return false;
        };
        sheets.pin(pin);
        self.origin = Origin::Corrected;
        self.moves_focus = answer.is_some();
        true
    }

    fn has_question(&self) -> bool {
        self.sheets()
            .is_some_and(|sheets| !sheets.layout().doubts.is_empty())
    }

    fn obstacle(&self) -> Option<&'static str> {
        if self.has_question() {
            Some("Answer the question about the columns first.")
        } else if self.imported.is_empty() {
            Some("Nothing could be read. Say which column holds the names or the NSNs.")
        } else {
            None
        }
    }

    fn accept(&mut self, scene: &mut Scene<'_>) {
        let corrected = self.sheets().filter(|_| self.origin == Origin::Corrected);
        if let Some(mapping) =
            corrected.and_then(|sheets| Mapping::of(sheets.table(), sheets.layout()))
        {
            scene.ask(Action::configure(move |settings| {
                settings.column_mappings.remember(mapping)
            }));
        }
        let imported = std::mem::take(&mut self.imported);
        let tab = match imported.records.first() {
            Some(record) if record.is_commodity() => Tab::Commodities,
            Some(_) => Tab::DataItems,
            None => Tab::Tcmd,
        };
        let said = Action::Say(format!(
            "Imported {}. Ctrl+Z takes it back.",
            imported.describe()
        ));
        let edit = Action::edit(move |shipment| imported.add_to(shipment));
        scene.ask(Action::All(vec![
            edit,
            Action::Run(Command::Show(tab)),
            said,
        ]));
    }
}

impl Dialog for ImportPreview {
    fn title(&self) -> String {
        format!("Import from {}", self.source)
    }

    fn width(&self) -> f32 {
        1060.0
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        let takes_focus = std::mem::take(&mut self.moves_focus) || is_new;
        let top = ui.cursor().top();
        let has_other_options = ui.horizontal(|ui| self.options(ui, scene)).inner;
        if let Some(complaint) = &self.complaint {
            ui.colored_label(theme::palette(ui).error.ink, complaint);
        }
        if self.columns(ui, takes_focus) || has_other_options {
            self.imported = self.import.read(scene.shipment);
            ui.ctx().request_repaint();
        }

        // A question takes its room from the lists, so that the buttons stay where they are.
        let used = ui.cursor().top() - top;
        let room = (ui.ctx().content_rect().height() - 260.0 - used).clamp(110.0, 520.0);
        widgets::section(ui, "What comes in");
        ui.allocate_ui(egui::vec2(ui.available_width(), 0.6 * room), |ui| {
            outcome::records(ui, &self.imported)
        });
        outcome::notes(ui, &self.imported.notes, 0.4 * room);

        let label = format!("Import {}", self.imported.describe());
        let answer = confirm_or_cancel(
            ui,
            &label,
            self.obstacle(),
            takes_focus && !self.has_question(),
        );
        if answer == Some(true) {
            self.accept(scene);
        }
        Flow::after(&answer)
    }
}
