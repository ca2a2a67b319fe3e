//! The meaning of each column of a table, and the questions about those that are in doubt.

use egui::{Button, Grid, Label, RichText, ScrollArea, Ui};

use crate::import::columns::{ColumnMeaning, Layout, Pin};
use crate::import::table::{Table, column_letters};
use crate::jdtav::compose::split_chars;
use crate::ui::design::{theme, widgets};

const SAMPLE_ROWS: usize = 3;
const COLUMN_WIDTH: f32 = 124.0;
const COLUMN_GAP: f32 = 6.0;

/// The table's first rows, under a choice of meaning for each column. Scrolls to the column
/// `reveal`.
pub fn chooser<M: ColumnMeaning>(
    ui: &mut Ui,
    table: &Table,
    layout: &Layout<M>,
    reveal: Option<usize>,
) -> Option<Pin<M>> {
    let columns = 0..layout.width();
    let mut scroll = ScrollArea::horizontal().id_salt("columns");
    if let Some(column) = reveal {
        scroll = scroll.horizontal_scroll_offset(column as f32 * (COLUMN_WIDTH + COLUMN_GAP));
    }
    let grid = Grid::new("sample")
        .min_col_width(COLUMN_WIDTH)
        .max_col_width(COLUMN_WIDTH)
        .min_row_height(15.0)
        .spacing([COLUMN_GAP, 2.0]);
    let mut pin = None;
    scroll.show(ui, |ui| {
        grid.show(ui, |ui| {
            for column in columns.clone() {
                pin = meaning_list(ui, layout, column).or(pin);
            }
            if layout.heading_row().is_some() {
                sample_row(
                    ui,
                    layout,
                    columns.clone().map(|column| layout.heading(column)),
                );
            }
            for row in layout.rows(table).take(SAMPLE_ROWS) {
                sample_row(ui, layout, columns.clone().map(|column| row.cell(column)));
            }
        });
    });
    pin
}

fn meaning_list<M: ColumnMeaning>(
    ui: &mut Ui,
    layout: &Layout<M>,
    column: usize,
) -> Option<Pin<M>> {
    let palette = theme::palette(ui);
    let name = |meaning: Option<M>| meaning.map_or("Not used", M::label);
    let meanings = [None]
        .into_iter()
        .chain(M::all().map(Some))
        .map(|meaning| (meaning, name(meaning)));
    let current = layout.at(column);
    let is_in_question = layout
        .doubts
        .first()
        .is_some_and(|doubt| doubt.answers().any(|pin| pin.column == column));
    let chosen = ui.scope(|ui| {
        ui.visuals_mut().widgets.inactive.weak_bg_fill = match current {
            _ if is_in_question => palette.warning.background,
            Some(_) => palette.accent.background,
            None => palette.page,
        };
        let title = format!("Column {}", column_letters(column));
        widgets::drop_down(
            ui,
            &title,
            COLUMN_WIDTH,
            (&current, name(current)),
            meanings,
        )
    });
    chosen.inner.map(|meaning| Pin { column, meaning })
}

fn sample_row<'a, M: ColumnMeaning>(
    ui: &mut Ui,
    layout: &Layout<M>,
    cells: impl Iterator<Item = &'a str>,
) {
    let palette = theme::palette(ui);
    ui.end_row();
    for (column, cell) in cells.enumerate() {
        let colour = layout.at(column).map_or(palette.faint, |_| palette.text);
        let text = split_chars(cell, 60).0.replace(char::is_control, " ");
        ui.add(Label::new(RichText::new(text).font(theme::small_mono()).color(colour)).truncate());
    }
}

/// Asks about the first doubt, if there is one. The likeliest answer comes first, and takes the
/// focus.
pub fn question<M: ColumnMeaning>(
    ui: &mut Ui,
    layout: &Layout<M>,
    takes_focus: bool,
) -> Option<Pin<M>> {
    let doubt = layout.doubts.first()?;
    let tone = theme::palette(ui).warning;
    let mut answer = None;
    widgets::panel(ui, tone.background, tone.foreground, |ui| {
        ui.horizontal_wrapped(|ui| {
            let words = match layout.doubts.len() {
                1 => "Which is right?".to_owned(),
                open => format!("{open} questions. Which is right?"),
            };
            ui.label(RichText::new(format!("{} {words}", widgets::ALERT)).color(tone.foreground));
            for (rank, pin) in doubt.answers().enumerate() {
                let label = layout.describe_pin(pin);
                let response = ui.add(if rank == 0 {
                    widgets::primary(ui, &label, true)
                } else {
                    Button::new(label)
                });
                widgets::focus_ring(ui, &response);
                if rank == 0 && takes_focus {
                    response.request_focus();
                }
                if response.clicked() {
                    answer = Some(pin);
                }
            }
        });
    });
    answer
}
