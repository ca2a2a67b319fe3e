//! The choices that narrow the list of entries: days, action and outcome.

use egui::{Id, Ui};
use jiff::ToSpan;
use jiff::civil::Date;
use strum::VariantArray;

use crate::keyed::Keyed;
use crate::register::{EntryFilter, Operation, Outcome};
use crate::station::clock::{parse_day, today};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};

/// The days whose entries are listed.
#[derive(Clone, Copy, Default, PartialEq, Eq, VariantArray)]
enum Period {
    #[default]
    Any,
    Today,
    Yesterday,
    Week,
    Typed,
}

impl Period {
    const fn label(self) -> &'static str {
        match self {
            Self::Any => "Any day",
            Self::Today => "Today",
            Self::Yesterday => "Yesterday",
            Self::Week => "The last 7 days",
            Self::Typed => "From, to…",
        }
    }
}

/// What the clerk has chosen beside the search box.
#[derive(Default)]
pub struct FilterBar {
    period: Period,
    /// The first and the last day, as they are typed.
    typed: [String; 2],
    action: Option<Operation>,
    outcome: Option<Outcome>,
}

/// A drop-down list of `T`'s keys, with `any` first.
fn choose<T: Keyed + PartialEq>(ui: &mut Ui, any: &'static str, current: &mut Option<T>) {
    let label = |choice: Option<T>| choice.map_or(any, T::key);
    let choices = [None]
        .into_iter()
        .chain(T::VARIANTS.iter().copied().map(Some));
    let choices = choices.map(|choice| (choice, label(choice)));
    if let Some(choice) = widgets::drop_down(ui, any, 120.0, (current, label(*current)), choices) {
        *current = choice;
        ui.request_repaint();
    }
}

impl FilterBar {
    pub fn filter(&self, text: &str) -> EntryFilter {
        let days_ago = |days: i32| -> Option<Date> { today().checked_sub(days.days()).ok() };
        let [first_day, last_day] = match self.period {
            Period::Any => [None, None],
            Period::Today => [days_ago(0), None],
            Period::Yesterday => [days_ago(1), days_ago(1)],
            Period::Week => [days_ago(6), None],
            Period::Typed => self.typed.each_ref().map(|text| parse_day(text)),
        };
        EntryFilter {
            text: text.to_owned(),
            first_day,
            last_day,
            action: self.action,
            outcome: self.outcome,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let periods = Period::VARIANTS
            .iter()
            .map(|&period| (period, period.label()));
        let current = (&self.period, self.period.label());
        if let Some(period) = widgets::drop_down(ui, "Days", 130.0, current, periods) {
            self.period = period;
            ui.request_repaint();
        }
        choose(ui, "Any action", &mut self.action);
        choose(ui, "Any outcome", &mut self.outcome);
        if self.period != Period::Typed {
            return;
        }
        for (name, text) in ["First day", "Last day"].into_iter().zip(&mut self.typed) {
            let is_wrong = !text.trim().is_empty() && parse_day(text).is_none();
            let tone = is_wrong.then_some(theme::palette(ui).error);
            let text_box = TextBox::new(Id::unique(name), name, text)
                .hint(name)
                .characters(11);
            let response = text_box.tone(tone).show(ui).store(text);
            response.on_hover_text("A date such as 2026-03-31. Anything else sets no limit.");
        }
    }
}
