//! The dialog that shows an import before it is made.

use std::sync::Arc;

use egui::{Ui, vec2};

use super::reading::{Correction, ImportReading, Origin};
use super::{columns, outcome};
use crate::charset::Charset;
use crate::import::columns::Mappings;
use crate::import::{Import, Imported, ListKind, Sheets};
use crate::jdtav::SummaryKind;
use crate::jdtav::compose::split_chars;
use crate::station::threads::Pending;
use crate::ui::design::{theme, widgets};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::{Handover, ListImport, Request};
use crate::ui::task::Task;
use crate::ui::view_context::ViewContext;

/// Handed to the dialog's parts.
type DialogContext<'a, A> = ViewContext<'a, Request<A>>;

/// What an import is for.
pub struct ImportTarget<K: ListKind, A> {
    /// What the rows are read for, or what a work list's rows start from.
    pub base: K::Base,
    /// That of a work list's shipments, if the import is for one.
    pub list_form: Option<SummaryKind>,
    /// Adds what was read.
    pub accept: fn(Imported) -> Request<A>,
}

/// A file's guessed encoding, sheet and columns, and what they give.
pub struct ImportPreview<K: ListKind, A> {
    source: String,
    target: Arc<ImportTarget<K, A>>,
    reading: Arc<ImportReading<K>>,
    next_reading: Pending<ImportReading<K>>,
    /// A question has been answered, so the focus goes on to the next, or to the main button.
    moves_focus: bool,
}

impl<K: ListKind, A: Send + 'static> ImportPreview<K, A> {
    /// Reads the rows, so it is for a thread to call.
    pub fn new(
        source: String,
        import: Import<K>,
        target: ImportTarget<K, A>,
        mappings: &Mappings,
    ) -> Self {
        Self {
            source,
            reading: ImportReading::new(import, &target.base, mappings).into(),
            target: target.into(),
            next_reading: Pending::default(),
            moves_focus: false,
        }
    }

    /// Hands the file to the work list, which shows it anew as shipments of `form`.
    fn as_work_list(&self, form: SummaryKind) -> Task<Request<A>> {
        let reading = Arc::clone(&self.reading);
        let source = self.source.clone();
        // The work list's own switch is mostly for going to a workbook's other sheet.
        let sheet = reading
            .sheets()
            .map(Sheets::chosen)
            .filter(|_| self.target.list_form.is_none());
        Task::new(format!("Reading {source} again"), move |_| {
            let import = reading.import.clone().recast();
            let list = ListImport {
                source,
                import,
                form: Some(form),
                sheet,
            };
            Request::Hand(Handover::ImportList(list.into()))
        })
    }

    /// For a work list, the switch between its two forms.
    fn form_switch(&self, ui: &mut Ui) -> Option<SummaryKind> {
        let current = self.target.list_form?;
        let forms = [
            (SummaryKind::UnitMovement, "A row is a vehicle"),
            (SummaryKind::Sustainment, "Rows are containers' items"),
        ];
        widgets::segmented(ui, current, forms).filter(|&form| form != current)
    }

    /// For the items of one shipment that are really those of several.
    fn offer(&self, ui: &mut Ui, takes_focus: bool) -> Option<SummaryKind> {
        let form = self.reading.imported.several?;
        let what = match form {
            SummaryKind::UnitMovement => "vehicles",
            SummaryKind::Sustainment => "containers",
        };
        let tone = theme::palette(ui).warning;
        let button = widgets::panel(ui, tone.background, tone.foreground, |ui| {
            let line = ui.horizontal(|ui| {
                let words = format!("This lists several {what}, and all would go on one tag.");
                widgets::warning_label(ui, words);
                ui.button("Make a work list")
            });
            line.inner
        });
        widgets::focus_ring(ui, &button);
        if takes_focus {
            button.request_focus();
        }
        button.clicked().then_some(form)
    }

    fn read_again(&mut self, correction: Correction<K>, cx: &mut DialogContext<'_, A>) {
        let (pending, reply) = Pending::new();
        self.next_reading = pending;
        let reading = Arc::clone(&self.reading);
        let target = Arc::clone(&self.target);
        let mappings = cx.settings.column_mappings.clone();
        cx.ask(Task::new(
            format!("Reading {} again", self.source),
            move |_| {
                reply(reading.corrected(correction, &target.base, &mappings));
                Request::Nothing
            },
        ));
    }

    /// The encoding, the sheet and the heading row.
    fn options(&self, ui: &mut Ui, cx: &mut DialogContext<'_, A>) -> Option<Correction<K>> {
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

    fn forget_button(&self, ui: &mut Ui, cx: &mut DialogContext<'_, A>) -> Option<Correction<K>> {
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
    fn columns(&mut self, ui: &mut Ui, takes_focus: bool) -> Option<Correction<K>> {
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
            Some("Nothing could be read. The notes say why.")
        } else {
            None
        }
    }

    fn accept(&self, cx: &mut DialogContext<'_, A>) {
        let reading = &self.reading;
        if let Some(mapping) = reading
            .mapping()
            .filter(|_| reading.origin == Origin::Corrected)
        {
            cx.ask(Request::configure(move |settings| {
                settings.column_mappings.remember(mapping)
            }));
        }
        // A herd is no part of a document.
        let undo = if reading.imported.herd.is_empty() {
            " Ctrl+Z undoes it."
        } else {
            ""
        };
        let notice = format!("Imported {}.{undo}", reading.imported.describe());
        cx.ask((self.target.accept)(reading.imported.clone()));
        cx.ask(Request::Say(notice));
    }
}

fn charset_list<K>(ui: &mut Ui, current: Charset) -> Option<Correction<K>> {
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

fn sheet_list<K: ListKind>(ui: &mut Ui, sheets: &Sheets<K>) -> Option<Correction<K>> {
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

fn heading_list<K: ListKind>(ui: &mut Ui, sheets: &Sheets<K>) -> Option<Correction<K>> {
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

impl<K: ListKind, A: Send + 'static> Dialog<Request<A>> for ImportPreview<K, A> {
    fn title(&self) -> String {
        format!("Import from {}", self.source)
    }

    fn width(&self) -> f32 {
        1060.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut DialogContext<'_, A>, is_new: bool) -> Flow {
        let mut takes_focus = is_new;
        if let Some(reading) = self.next_reading.take() {
            self.reading = reading.into();
            takes_focus |= std::mem::take(&mut self.moves_focus);
        }
        let top = ui.cursor().top();
        let mut other_form = self.offer(ui, is_new);
        takes_focus &= !is_new || self.reading.imported.several.is_none();
        // A second correction would be made to what the first is about to replace.
        let choices = ui.add_enabled_ui(!self.next_reading.is_waiting(), |ui| {
            let options = ui.horizontal(|ui| {
                other_form = other_form.or(self.form_switch(ui));
                self.options(ui, cx)
            });
            if let Some(problem) = &self.reading.problem {
                ui.colored_label(theme::palette(ui).error.foreground, problem);
            }
            options.inner.or(self.columns(ui, takes_focus))
        });
        if let Some(correction) = choices.inner {
            self.read_again(correction, cx);
        }

        if let Some(form) = other_form {
            cx.ask(self.as_work_list(form));
            return Flow::Close;
        }
        // A question takes its room from the lists, so that the buttons stay where they are.
        let used = ui.cursor().top() - top;
        let room = (ui.ctx().content_rect().height() - 260.0 - used).clamp(110.0, 520.0);
        let imported = &self.reading.imported;
        widgets::section(ui, "What comes in");
        ui.allocate_ui(vec2(ui.available_width(), 0.6 * room), |ui| {
            outcome::show(ui, imported)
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
