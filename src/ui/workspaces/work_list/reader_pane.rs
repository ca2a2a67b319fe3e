//! How the Work list workspace's reader pane looks.

use egui::{Button, Ui};

use super::action::{ListAction, ListContext};
use crate::ui::command::{CommonCommand, WindowCommand};
use crate::ui::design::widgets::panels;
use crate::ui::reader::{ActivePanel, result_area};
use crate::work_list::{RowField, RowId};

/// `cursor` is the grid's row, with its number.
pub fn show(
    ui: &mut Ui,
    cx: &mut ListContext<'_>,
    reader: &mut ActivePanel,
    cursor: Option<(RowId, usize)>,
) {
    result_area(ui, |ui| reader.panel.show_result(ui, cx));
    panels::reader_controls(ui, |ui| {
        reader.show_connection(ui, cx);
        if reader.is_reserved {
            cx.main_button(ui, WindowCommand::Cancel.into(), "Stop");
        } else {
            cx.main_button(ui, CommonCommand::Write.into(), "Write the list");
        }
        reader.show_tags(ui, 5.3);
        let label = cursor.map_or("Give it to a row".to_owned(), |(_, number)| {
            format!("Give it to row {number}")
        });
        let pair = reader
            .chosen()
            .and_then(|tag| Ok((tag, cursor.ok_or("Choose a row first.")?)));
        let response = ui.add_enabled(pair.is_ok(), Button::new(label));
        if response
            .on_disabled_hover_text(pair.err().unwrap_or_default())
            .clicked()
            && let Ok((tag, (row, _))) = pair
        {
            cx.ask(ListAction::Type(row, RowField::Tag, tag.id.to_string()));
        }
        reader.panel.show_log(ui);
    });
}
