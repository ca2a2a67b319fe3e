//! The fields that the rows share, which are typed once.

use egui::{Id, Key, Ui};

use super::action::{ListAction, ListContext};
use crate::jdtav::layout::{Status, Style};
use crate::jdtav::time::{julian_day, parse_calendar_date};
use crate::jdtav::{SummaryField, SummaryKind};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Choice, TextBox};
use crate::work_list::{RowField, WorkList, shared_fields};

/// Where the keyboard is among the shared fields.
#[derive(Default)]
pub struct SharedFields {
    /// The one that has the focus.
    pub current: Option<SummaryField>,
    /// The one that is to get it.
    pub wanted: Option<SummaryField>,
}

impl SharedFields {
    /// Says whether Enter was pressed in the last of them.
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ListContext<'_>, list: &WorkList) -> bool {
        ui.horizontal(|ui| {
            let forms = [
                (SummaryKind::UnitMovement, "Vehicles"),
                (SummaryKind::Sustainment, "Containers"),
            ];
            if let Some(form) = widgets::segmented(ui, list.form(), forms) {
                cx.ask(ListAction::SetForm(form));
            }
            widgets::caption(
                ui,
                "What you type here goes into every such row that has no value of its own.",
            );
        });
        self.current = None;
        let fields = shared_fields(list.form());
        let mut is_finished = false;
        widgets::field_row(ui, |ui| {
            for &field in fields {
                is_finished |= self.field(ui, cx, list, field) && fields.last() == Some(&field);
            }
        });
        is_finished
    }

    /// Says whether Enter was pressed in it.
    fn field(
        &mut self,
        ui: &mut Ui,
        cx: &mut ListContext<'_>,
        list: &WorkList,
        id: SummaryField,
    ) -> bool {
        let field = RowField::from(id).layout(list.form());
        let value = list.defaults.summary.get(id);
        let rows = list.rows.iter().filter(|row| row.form() == list.form());
        let is_required = field.status(list.defaults.usage()) == Status::Essential;
        let is_missing = is_required && rows.clone().any(|row| row.get(id.into()).is_empty());
        let mut own = rows.map(|row| row.get(id.into()));
        let first = own.next().unwrap_or_default();
        let hint = if own.all(|other| other == first) {
            first
        } else {
            "varies"
        };
        let choices = || field.choices.iter().map(Choice::from).collect();
        let box_id = Id::unique(("shared", id));
        let is_entered = ui.memory(|memory| memory.has_focus(box_id))
            && ui.input(|input| input.key_pressed(Key::Enter));
        let name = format!("Shared {}", field.label);
        let mut text_box = TextBox::new(box_id, &name, value)
            .characters(if id == SummaryField::ShipDay {
                "2026-12-31".len()
            } else {
                field.width.max(6)
            })
            .hint(hint)
            .tone(is_missing.then_some(theme::palette(ui).error))
            .choices(&choices, !field.choices.is_empty())
            .focus(self.wanted.take_if(|wanted| *wanted == id).is_some());
        if field.style == Style::Free {
            text_box = text_box.free();
        }
        let output = text_box.show_under(ui, &widgets::starred(field.label, is_required));
        if output.response.has_focus() {
            self.current = Some(id);
        }
        let date = parse_calendar_date(value).filter(|_| id == SummaryField::ShipDay);
        if let Some(text) = output.changed {
            cx.ask(ListAction::Share(id, text));
        } else if let Some(date) = date.filter(|_| output.response.lost_focus()) {
            // Not before, since the start of a date may be another date.
            cx.ask(ListAction::Share(id, julian_day(date)));
        }
        is_entered
    }
}
