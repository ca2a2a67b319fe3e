//! The box that a keyboard-wedge scanner types into.

use egui::{Context, Event, FocusDirection, Id, Key, Ui};
use strum::VariantArray;

use super::action::ShipmentAction;
use super::context::ShipmentContext;
use super::list::List;
use crate::import::scan::{Block, SEPARATORS, ScanError, Scanned, Scanner};
use crate::import::{Imported, NoteKind};
use crate::jdtav::RecordField;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::grid::Grid;

/// The bar above the commodities that turns scanned bar codes into rows.
#[derive(Default)]
pub struct ScanBar {
    scanner: Scanner,
    typed: String,
    /// What came of the last scan.
    outcome: Option<Result<String, String>>,
    wants_focus: bool,
}

fn id() -> Id {
    Id::unique("scan")
}

impl ScanBar {
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    /// Turns the keys that stand for separators into text, and a closing Tab into Enter.
    pub fn claim_keys(&self, context: &Context) {
        if !context.memory(|memory| memory.has_focus(id())) {
            return;
        }
        let [(_, group), (_, record), (_, end)] = SEPARATORS;
        let translate = |event: &mut Event| match event {
            Event::Key {
                key: key @ Key::Tab,
                modifiers,
                ..
            } if !self.typed.is_empty() && modifiers.is_none() => *key = Key::Enter,
            Event::Key {
                key,
                modifiers,
                pressed: true,
                ..
            } if modifiers.ctrl && !self.typed.is_empty() => match key {
                Key::CloseBracket => *event = Event::Text(group.to_owned()),
                Key::Num6 => *event = Event::Text(record.to_owned()),
                Key::D => *event = Event::Text(end.to_owned()),
                _ => {}
            },
            Event::Text(text) | Event::Paste(text) => {
                *text = SEPARATORS
                    .iter()
                    .fold(std::mem::take(text), |text, (real, shown)| {
                        text.replace(*real, shown)
                    });
            }
            _ => {}
        };
        context.input_mut(|input| {
            for event in &mut input.events {
                translate(event);
            }
        });
        if !self.typed.is_empty() {
            context.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        }
    }

    /// Says whether the bar stays open.
    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>, grid: &mut Grid) -> bool {
        let palette = theme::palette(ui);
        let mut stays = true;
        widgets::panel(ui, palette.stripe, palette.line, |ui| {
            ui.horizontal_wrapped(|ui| {
                let text_box = TextBox::new(id(), "Scan a bar code", &self.typed)
                    .free()
                    .characters(30)
                    .hint("Scan the DD Form 1348-1A");
                let output = text_box
                    .focus(std::mem::take(&mut self.wants_focus))
                    .show(ui);
                if let Some(typed) = output.changed {
                    self.typed = typed;
                }
                if output.is_submitted && !self.typed.trim().is_empty() {
                    self.take_scan(cx, grid);
                }
                for &block in Block::VARIANTS {
                    if self.scanner.has(block) {
                        let label = format!("{} {}", widgets::TICK, block.label());
                        widgets::badge(ui, &label, palette.good);
                    } else {
                        let tone = theme::Tone {
                            foreground: palette.quiet,
                            background: palette.fixed,
                        };
                        widgets::badge(ui, block.label(), tone);
                    }
                }
                let is_escaped = output.response.lost_focus()
                    && ui.input(|input| input.key_pressed(Key::Escape));
                if is_escaped
                    && Block::VARIANTS
                        .iter()
                        .copied()
                        .any(|block| self.scanner.has(block))
                {
                    *self = Self {
                        wants_focus: true,
                        ..Self::default()
                    };
                } else if ui.button("Stop scanning").clicked() || is_escaped {
                    grid.focus();
                    stays = false;
                }
            });
            match &self.outcome {
                Some(Ok(words)) => ui.colored_label(
                    palette.good.foreground,
                    format!("{} {words}", widgets::TICK),
                ),
                Some(Err(words)) => ui.colored_label(
                    palette.error.foreground,
                    format!("{} {words}", widgets::CROSS),
                ),
                None => widgets::caption(
                    ui,
                    "Scan the three bar codes in any order, or the PDF417 alone. Escape starts \
                     the form again.",
                ),
            };
        });
        stays
    }

    fn take_scan(&mut self, cx: &mut ShipmentContext<'_>, grid: &mut Grid) {
        self.outcome = match self
            .scanner
            .take(&std::mem::take(&mut self.typed), cx.data.shipment)
        {
            Ok(None) => None,
            Err(error @ ScanError::Unfinished(_)) => {
                Some(Err(format!("{error} Escape drops that form.")))
            }
            Err(error) => Some(Err(error.to_string())),
            Ok(Some(Scanned { records, notes })) => {
                let row = List::Commodities.rows(cx.data.analysis).len();
                let added = format!(
                    "Row {} added: {}.",
                    row + 1,
                    records[0].get(RecordField::Nsn)
                );
                let faults: Vec<_> = notes
                    .iter()
                    .filter(|note| note.kind == NoteKind::Fault)
                    .map(ToString::to_string)
                    .collect();
                grid.go_to(row, 0);
                cx.ask(ShipmentAction::edit(move |shipment| {
                    Imported {
                        records,
                        ..Imported::default()
                    }
                    .add_to(shipment)
                }));
                Some(if faults.is_empty() {
                    Ok(added)
                } else {
                    Err(format!("{added} {}", faults.join(" ")))
                })
            }
        };
    }
}
