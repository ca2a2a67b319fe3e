//! A row of the work list while it is open in the shipment's forms. Neither workspace knows of it.

use egui::{Button, Panel, RichText, Ui};

use super::action::AppContext;
use crate::jdtav::Shipment;
use crate::ui::command::{WindowCommand, WorkspaceId};
use crate::ui::design::theme;
use crate::ui::design::widgets::panels;
use crate::ui::documents::{AnyDocument, Document, Version};
use crate::work_list::{RowId, WorkList};

/// The row, and the shipment as it stood when the two were last alike.
pub struct OpenRow {
    pub row: RowId,
    forms: Version,
}

/// How the forms and the row have come apart.
pub enum RowChange<'a> {
    None,
    /// The row at this index is to follow the forms.
    InForms(usize),
    /// The forms are to show this.
    InList(&'a Shipment),
    /// The row was deleted, or one of the two documents closed.
    Gone,
}

impl OpenRow {
    pub fn new(row: RowId, forms: &Document<Shipment>) -> Self {
        Self {
            row,
            forms: forms.version(),
        }
    }

    /// A change in the forms is reported once.
    pub fn change<'a>(&mut self, forms: &Document<Shipment>, list: &'a WorkList) -> RowChange<'a> {
        let Some(index) = list
            .index_of(self.row)
            .filter(|_| forms.id() == self.forms.id)
        else {
            return RowChange::Gone;
        };
        let in_list = list.rows[index].shipment();
        if std::mem::replace(&mut self.forms, forms.version()) != forms.version() {
            RowChange::InForms(index)
        } else if in_list != forms.contents() {
            RowChange::InList(in_list)
        } else {
            RowChange::None
        }
    }

    /// A strip above the forms.
    pub fn show(&self, ui: &mut Ui, cx: &mut AppContext<'_>, list: &WorkList) {
        let tone = theme::palette(ui).accent;
        let number = list.index_of(self.row).map_or(0, |index| index + 1);
        let strip = Panel::top("open row").frame(panels::STRIP.fill(tone.background));
        strip.show(ui, |ui| {
            ui.horizontal(|ui| {
                let back = WindowCommand::Switch(WorkspaceId::WorkList);
                cx.custom_button(ui, back, Button::new("Back to the list"));
                let words = format!(
                    "Row {number} of the work list. What you change here is changed there."
                );
                ui.label(
                    RichText::new(words)
                        .font(theme::strong(13.0))
                        .color(tone.foreground),
                );
            });
        });
    }
}
