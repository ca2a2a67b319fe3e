//! Every key that does something.

use egui::{Grid, ScrollArea, Ui};

use super::dialog::{Dialog, Flow, footer};
use crate::ui::command::{Command, all_commands};
use crate::ui::design::widgets;
use crate::ui::view_context::ViewContext;

const IN_FORMS_AND_LISTS: [(&str, &str); 13] = [
    ("Open a menu", "Alt+its first letter"),
    ("Next field or cell", "Tab"),
    ("Next field or row", "Enter"),
    ("Open a field's choices", "Alt+Down"),
    ("Edit a cell", "F2"),
    ("Cancel an edit; leave a list", "Escape"),
    ("Select rows", "Shift+Up, Down"),
    ("First row; new row", "Ctrl+Home, End"),
    ("Copy or paste rows", "Ctrl+C, V"),
    ("Select bytes", "Shift+arrows"),
    ("Between hex and text", "F2"),
    ("Copy bytes as text", "Ctrl+Shift+C"),
    ("Zoom", "Ctrl+Plus, Minus"),
];

/// The dialog that lists the keys.
pub struct Keys;

impl<T> Dialog<T> for Keys {
    fn title(&self) -> String {
        "Keys".to_owned()
    }

    fn width(&self) -> f32 {
        700.0
    }

    fn show(&mut self, ui: &mut Ui, _cx: &mut ViewContext<'_, T>, is_new: bool) -> Flow {
        let shortcut = |command: Command| {
            Some((
                command.label().trim_end_matches('…'),
                ui.ctx().format_shortcut(&command.shortcut()?),
            ))
        };
        let keys: Vec<_> = all_commands()
            .filter_map(shortcut)
            .chain(IN_FORMS_AND_LISTS.map(|(what, key)| (what, key.to_owned())))
            .collect();
        let (left, right) = keys.split_at(keys.len().div_ceil(2));
        let height = ui.ctx().content_rect().height() - 180.0;
        ScrollArea::vertical()
            .auto_shrink([false, true])
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, |ui| {
                widgets::scroll_by_keys(ui);
                Grid::new("keys")
                    .striped(true)
                    .min_row_height(18.0)
                    .spacing([36.0, 1.0])
                    .show(ui, |ui| {
                        for (index, first) in left.iter().enumerate() {
                            for (what, key) in [first].into_iter().chain(right.get(index)) {
                                ui.label(*what);
                                ui.monospace(key);
                            }
                            ui.end_row();
                        }
                    });
            });
        let close = footer(ui, |ui| ui.button("Close"));
        if is_new {
            close.request_focus();
        }
        if close.clicked() {
            Flow::Close
        } else {
            Flow::Stay
        }
    }
}
