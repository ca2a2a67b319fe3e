//! The two rows above the memory: whose it is, and how it is shown.

use egui::{Align, Button, Label, Layout, Panel, RichText, Ui};

use super::action::InspectorContext;
use super::find::Find;
use super::page::Page;
use crate::field_tree::Radix;
use crate::jdtav::TagState;
use crate::prose::{counted, shortened};
use crate::station::inspection::Source;
use crate::station::storage::settings::RowLength;
use crate::ui::command::{Command, InspectorCommand};
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, panels};
use crate::ui::request::Request;

pub fn show(
    ui: &mut Ui,
    cx: &mut InspectorContext<'_>,
    page: Option<&mut Page>,
    find: &mut Find,
    is_reading: bool,
) {
    Panel::top("inspector tools")
        .frame(panels::STRIP)
        .show(ui, |ui| {
            ui.horizontal(|ui| match page.as_deref() {
                Some(page) if page.compared.is_some() => show_comparison(ui, cx, page),
                page => show_source(ui, cx, page.map(|page| &page.sources[0]), is_reading),
            });
            if let Some(page) = page {
                ui.horizontal(|ui| {
                    show_options(ui, cx);
                    find.show(ui, page);
                });
            }
        });
}

fn title_text(title: &str) -> RichText {
    RichText::new(shortened(title, 32)).font(theme::strong(13.0))
}

fn show_source(
    ui: &mut Ui,
    cx: &mut InspectorContext<'_>,
    source: Option<&Source>,
    is_reading: bool,
) {
    let choose = Command::from(InspectorCommand::Choose);
    let title = source.map_or("A passive tag", Source::title);
    cx.custom_button(ui, choose, Button::new((title_text(title), "▾")))
        .accessible_name(format!("Inspecting: {title}"));
    let Some(source) = source else { return };
    let palette = theme::palette(ui);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let recover = Command::from(InspectorCommand::Recover);
        let mut left_over = 0;
        if let Source::Active(view) = source
            && (cx.disabled_reason(recover).is_none() || is_reading)
        {
            left_over = view.map.left_over;
            let is_written = view.reading.state == TagState::Written;
            let button = if is_written {
                Button::new("Open as a draft")
            } else {
                widgets::primary(ui, recover.label(), !is_reading)
            };
            cx.custom_button(ui, recover, button);
        }
        cx.button(ui, InspectorCommand::Compare);
        if let count @ 1.. = source.tree().faults.len() {
            let words = format!("{} {}", widgets::ALERT, counted(count, "finding"));
            widgets::badge(ui, &words, palette.error).on_hover_text("F8 goes to the next.");
        }
        if left_over > 0 {
            widgets::badge(ui, &counted(left_over, "left-over record"), palette.warning);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let words = if is_reading {
                "is being read…".to_owned()
            } else {
                source.contents()
            };
            ui.add(Label::new(words).truncate());
        });
    });
}

fn show_comparison(ui: &mut Ui, cx: &mut InspectorContext<'_>, page: &Page) {
    let Some(compared) = &page.compared else {
        return;
    };
    let palette = theme::palette(ui);
    let comparison = &compared.comparison;
    for (word, source) in ["Was", "and now"].into_iter().zip(&page.sources) {
        ui.weak(word);
        ui.label(title_text(source.title()));
    }
    if comparison.differences.is_empty() {
        widgets::badge(
            ui,
            &format!("{} No field differs", widgets::TICK),
            palette.good,
        );
    } else {
        widgets::badge(ui, &comparison.tally(), palette.warning);
    }
    if comparison.unknown > 0 {
        widgets::caption(
            ui,
            format!("{} not read", counted(comparison.unknown, "field")),
        );
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        cx.button(ui, InspectorCommand::StopComparing);
        cx.button(ui, InspectorCommand::Swap);
        cx.button(ui, InspectorCommand::Compare);
    });
}

fn show_options(ui: &mut Ui, cx: &mut InspectorContext<'_>) {
    let settings = cx.settings.inspector;
    let lengths = [
        (RowLength::Sixteen, "16 a row"),
        (RowLength::ThirtyTwo, "32"),
        (RowLength::Record, "A record"),
    ];
    if let Some(length) = widgets::segmented(ui, settings.row_length, lengths) {
        cx.ask(Request::configure(move |all| {
            all.inspector.row_length = length
        }));
    }
    let radixes = [(Radix::Decimal, "Decimal"), (Radix::Hex, "Hex")];
    if let Some(radix) = widgets::segmented(ui, settings.addresses, radixes) {
        cx.ask(Request::configure(move |all| {
            all.inspector.addresses = radix
        }));
    }
}
