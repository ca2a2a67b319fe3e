//! What an import would bring, with the guesses that the clerk can change.

use egui::{Grid, RichText, ScrollArea, Ui};

use super::{Dialog, Flow, confirm_or_cancel};
use crate::charset::Charset;
use crate::import::layout::Column;
use crate::import::table::column_letters;
use crate::import::{Body, Import, Imported, NoteKind, Sheets};
use crate::jdtav::compose::split_chars;
use crate::jdtav::{RecordKind, Shipment};
use crate::prose::counted;
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::scene::Scene;
use crate::ui::shipment::Tab;
use crate::ui::theme;
use crate::ui::widgets::{self, Listing};

const SAMPLE_ROWS: usize = 3;
const COLUMN_WIDTH: f32 = 124.0;
const COLUMN_GAP: f32 = 6.0;

pub struct ImportPreview {
    source: String,
    import: Import,
    imported: Imported,
    /// Of the chosen table.
    width: usize,
    complaint: Option<String>,
}

impl ImportPreview {
    pub fn new(source: &str, import: Import, shipment: &Shipment) -> Self {
        let mut preview =
            Self { source: source.to_owned(), import, imported: Imported::default(), width: 0, complaint: None };
        preview.read(shipment);
        preview
    }

    fn read(&mut self, shipment: &Shipment) {
        /// More columns than this are no item list, and would make the dialog slow.
        const MOST_COLUMNS: usize = 200;
        self.imported = self.import.read(shipment);
        self.width =
            if let Body::Sheets(sheets) = &self.import.body { sheets.table().width().min(MOST_COLUMNS) } else { 0 };
    }

    /// Says whether a guess was changed.
    fn options(&mut self, ui: &mut Ui) -> bool {
        let mut has_changed = false;
        if let Some(charset) = self.import.charset() {
            ui.label("Encoding");
            let charsets = Charset::common().map(|charset| (charset, charset.to_string()));
            if let Some(charset) = widgets::drop_down(ui, "Encoding", 140.0, (&charset, &charset.to_string()), charsets)
            {
                self.complaint = self.import.set_charset(charset).err().map(|error| format!("As {charset}, {error}."));
                has_changed = true;
            }
        }
        let Body::Sheets(sheets) = &mut self.import.body else { return has_changed };
        if sheets.tables().len() > 1 {
            ui.label(format!("Sheet, of {}", sheets.tables().len()));
            let names = sheets.tables().iter().map(|table| &table.name).enumerate();
            if let Some(index) = widgets::drop_down(ui, "Sheet", 200.0, (&sheets.chosen(), &sheets.table().name), names)
            {
                sheets.choose(index);
                has_changed = true;
            }
        }
        ui.label("Headings");
        let rows = &sheets.table().rows;
        let name =
            |index: Option<usize>| index.map_or("None".to_owned(), |index| format!("Row {}", rows[index].number));
        let choices = (0..rows.len().min(30))
            .map(|index| (Some(index), format!("{}: {}", name(Some(index)), split_chars(&rows[index].text(), 50).0)));
        let current = sheets.layout.heading_row;
        if let Some(row) = widgets::drop_down(
            ui,
            "Headings",
            100.0,
            (&current, &name(current)),
            [(None, name(None))].into_iter().chain(choices),
        ) {
            sheets.set_heading_row(row);
            has_changed = true;
        }
        has_changed
    }

    fn result(&self, ui: &mut Ui) {
        let Imported { records, tcmd, .. } = &self.imported;
        let fields = RecordKind::Commodity.fields();
        let columns: Vec<_> = match records.is_empty() {
            true => vec![("TCMD record", 80)],
            false => fields.iter().map(|(_, field)| (field.label, field.width.max(field.label.len()))).collect(),
        };
        let rows = if records.is_empty() { tcmd.len() } else { records.len() };
        Listing { name: "Imported", columns: &columns, rows, chosen: None, reveal: false }.show(
            ui,
            |row| match records.get(row) {
                Some(record) => (fields.iter().map(|(id, _)| record.get(*id).to_owned()).collect(), None),
                None => (vec![tcmd[row].clone()], None),
            },
        );
    }

    fn notes(&self, ui: &mut Ui, height: f32) {
        let (palette, notes) = (theme::palette(ui), &self.imported.notes);
        let faults: usize =
            notes.iter().filter(|note| note.kind == NoteKind::Fault).map(|note| note.rows.len().max(1)).sum();
        ui.horizontal(|ui| {
            widgets::section(ui, "Notes");
            if faults > 0 {
                widgets::badge(ui, &format!("{} to mend after the import", counted(faults, "fault")), palette.warning);
            }
            if ui.small_button("Copy the notes").clicked() {
                ui.ctx().copy_text(notes.iter().map(|note| format!("{note}\n")).collect());
            }
        });
        let scroll =
            ScrollArea::vertical().id_salt("notes").max_height(height).min_scrolled_height(height).auto_shrink(false);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            scroll.show_rows(ui, 15.0, notes.len(), |ui, rows| {
                for note in &notes[rows] {
                    let (sign, colour) = if note.kind == NoteKind::Fault {
                        (widgets::ALERT, palette.warning.ink)
                    } else {
                        ("•", palette.quiet)
                    };
                    ui.add(
                        egui::Label::new(RichText::new(format!("{sign} {}", note.brief())).size(12.0).color(colour))
                            .truncate(),
                    );
                }
            });
        });
    }
}

/// The file's first rows, under a choice of meaning for each column. Says whether one was changed.
fn columns(ui: &mut Ui, sheets: &mut Sheets, width: usize, is_new: bool) -> bool {
    let (palette, mut choice) = (theme::palette(ui), None);
    let rows = sheets.table().rows.iter().skip(sheets.layout.heading_row.unwrap_or(0)).take(1 + SAMPLE_ROWS);
    let mut scroll = ScrollArea::horizontal().id_salt("columns");
    if let Some(first_used) = (0..width).find(|&index| sheets.layout.at(index).is_some()).filter(|_| is_new) {
        scroll = scroll.horizontal_scroll_offset(first_used as f32 * (COLUMN_WIDTH + COLUMN_GAP));
    }
    scroll.show(ui, |ui| {
        Grid::new("sample")
            .min_col_width(COLUMN_WIDTH)
            .max_col_width(COLUMN_WIDTH)
            .min_row_height(15.0)
            .spacing([COLUMN_GAP, 2.0])
            .show(ui, |ui| {
                for index in 0..width {
                    let name = |column: Option<Column>| column.map_or("Not used", Column::label);
                    let meanings =
                        [None].into_iter().chain(Column::all().map(Some)).map(|column| (column, name(column)));
                    let current = sheets.layout.at(index);
                    let chosen = ui.scope(|ui| {
                        ui.visuals_mut().widgets.inactive.weak_bg_fill =
                            current.map_or(palette.page, |_| palette.accent.ground);
                        widgets::drop_down(
                            ui,
                            &format!("Column {}", column_letters(index)),
                            COLUMN_WIDTH,
                            (&current, name(current)),
                            meanings,
                        )
                    });
                    choice = choice.or(chosen.inner.map(|column| (index, column)));
                }
                for row in rows {
                    ui.end_row();
                    for index in 0..width {
                        let colour = sheets.layout.at(index).map_or(palette.faint, |_| palette.text);
                        let text = split_chars(row.cell(index), 60).0.replace(char::is_control, " ");
                        ui.add(
                            egui::Label::new(RichText::new(text).font(theme::small_mono()).color(colour)).truncate(),
                        );
                    }
                }
            });
    });
    choice.inspect(|&(index, column)| sheets.layout.set(index, column)).is_some()
}

impl Dialog for ImportPreview {
    fn title(&self) -> String {
        format!("Import from {}", self.source)
    }

    fn width(&self) -> f32 {
        1060.0
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        let mut has_changed = ui.horizontal(|ui| self.options(ui)).inner;
        self.complaint.iter().for_each(|complaint| drop(ui.colored_label(theme::palette(ui).error.ink, complaint)));
        if let Body::Sheets(sheets) = &mut self.import.body {
            has_changed |= columns(ui, sheets, self.width, is_new);
        }
        if has_changed {
            self.read(scene.shipment);
        }
        let room = (ui.ctx().content_rect().height() - 400.0).clamp(110.0, 520.0);
        widgets::section(ui, "What comes in");
        ui.allocate_ui(egui::vec2(ui.available_width(), 0.6 * room), |ui| self.result(ui));
        self.notes(ui, 0.4 * room);

        let obstacle =
            self.imported.is_empty().then_some("Nothing could be read. Say which column holds the names or the NSNs.");
        let answer = confirm_or_cancel(ui, &format!("Import {}", self.imported.describe()), obstacle, is_new);
        if answer == Some(true) {
            let imported = std::mem::take(&mut self.imported);
            let tab = match imported.records.first() {
                Some(record) if record.is_commodity() => Tab::Commodities,
                Some(_) => Tab::DataItems,
                None => Tab::Tcmd,
            };
            let said = Action::Say(format!("Imported {}. Ctrl+Z takes it back.", imported.describe()));
            scene.ask(Action::All(vec![
                Action::edit(move |shipment| imported.add_to(shipment)),
                Action::Run(Command::Show(tab)),
                said,
            ]));
        }
        Flow::after(&answer)
    }
}
