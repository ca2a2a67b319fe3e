//! "3 pallets of 40 cases" in one step.

use egui::{Id, Ui};
use strum::VariantArray;

use crate::paperwork::consignment::{
    Consignment, Holding, ItemField, Load, MAX_PACKS, line_number, pack_names,
};
use crate::passive::level::Level;
use crate::prose::{counted, grouped};
use crate::ui::design::widgets::{self, Choice, TextBox};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::workspaces::passive::action::{PassiveAction, PassiveContext, PassiveRequest};

pub fn line_choices(consignment: &Consignment) -> Vec<Choice> {
    let choices = consignment.items.iter().map(|item| Choice {
        value: item.get(ItemField::Line),
        meaning: item.get(ItemField::Description),
    });
    choices.filter(|choice| !choice.value.is_empty()).collect()
}

/// The dialog that adds pallets, cases and unit packs to a consignment.
pub struct AddPacks {
    /// With its name.
    parent: Option<(usize, String)>,
    levels: &'static [Level],
    room: usize,
    lines: Vec<Choice>,
    counts: [String; Level::VARIANTS.len()],
    holding: Holding,
}

impl AddPacks {
    pub fn new(consignment: &Consignment, parent: Option<usize>) -> Self {
        let lines = line_choices(consignment);
        let unpacked = lines.iter().find(|line| {
            consignment
                .packs
                .iter()
                .flat_map(|pack| &pack.holds)
                .all(|held| line_number(&held.line) != line.value)
        });
        Self {
            parent: parent.map(|index| (index, pack_names(&consignment.packs).swap_remove(index))),
            levels: &Level::VARIANTS
                [parent.map_or(0, |index| consignment.packs[index].level as usize + 1)..],
            room: MAX_PACKS.saturating_sub(consignment.packs.len()),
            holding: Holding {
                line: unpacked
                    .or(lines.first())
                    .map(|line| line.value.clone())
                    .unwrap_or_default(),
                quantity: String::new(),
            },
            lines,
            counts: Default::default(),
        }
    }

    fn load(&self) -> Result<Load, String> {
        let mut counts = [0; Level::VARIANTS.len()];
        for (count, text) in counts
            .iter_mut()
            .zip(&self.counts)
            .filter(|(_, text)| !text.trim().is_empty())
        {
            *count = text
                .trim()
                .replace(',', "")
                .parse()
                .map_err(|_| "Each count must be a whole number.")?;
        }
        let holding = Some(&self.holding).filter(|holding| !holding.quantity.trim().is_empty());
        let load = Load {
            counts,
            holding: holding.map(|holding| Holding {
                line: line_number(&holding.line),
                ..holding.clone()
            }),
        };
        match &load.holding {
            _ if load.pack_count() == 0 => Err("Enter how many packs to add.".to_owned()),
            _ if load.pack_count() > self.room => Err(format!(
                "A consignment holds up to {} packs.",
                grouped(MAX_PACKS)
            )),
            Some(holding) if holding.count().is_none() => {
                Err("The quantity must be a whole number from 1.".to_owned())
            }
            Some(holding) if holding.line.is_empty() => {
                Err("Choose the line item that the packs hold.".to_owned())
            }
            _ => Ok(load),
        }
    }
}

fn describe(load: &Load) -> String {
    let levels = Level::VARIANTS
        .iter()
        .copied()
        .zip(load.counts)
        .filter(|(_, count)| *count > 0);
    let innermost: usize = levels.clone().map(|(_, count)| count).product();
    let total = |holding: &Holding| {
        format!(
            ", holding {} of line {}",
            grouped(innermost * holding.count().unwrap_or(0) as usize),
            holding.line
        )
    };
    let packs: Vec<_> = levels
        .map(|(level, count)| counted(count, level.noun()))
        .collect();
    format!(
        "{}: {}{}.",
        packs.join(" of "),
        counted(load.pack_count(), "tag"),
        load.holding.as_ref().map(total).unwrap_or_default()
    )
}

impl Dialog<PassiveRequest> for AddPacks {
    fn title(&self) -> String {
        self.parent
            .as_ref()
            .map_or("Add packs".to_owned(), |(_, name)| {
                format!("Add packs to {name}")
            })
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, is_new: bool) -> Flow {
        widgets::caption(
            ui,
            "Leave a level blank to skip it. Each pack gets its number from the register.",
        );
        widgets::field_row(ui, |ui| {
            for (position, &level) in self.levels.iter().enumerate() {
                let label = format!(
                    "{}s{}",
                    level.name(),
                    if position == 0 { "" } else { " in each" }
                );
                let text = &mut self.counts[level as usize];
                TextBox::new(Id::unique(("count", position)), &label, text)
                    .characters(10)
                    .focus(is_new && position == 0)
                    .show_under(ui, &label)
                    .store(text);
            }
        });
        widgets::section(ui, "Each of the innermost packs holds");
        widgets::field_row(ui, |ui| {
            let lines = || self.lines.clone();
            let line = &mut self.holding.line;
            TextBox::new(Id::unique("packed line"), "Line item", line)
                .characters(8)
                .choices(&lines, true)
                .show_under(ui, "Line item")
                .store(line);
            widgets::labelled_box(ui, "Quantity", &mut self.holding.quantity, 10);
        });
        let load = self.load();
        ui.label(load.as_ref().map_or_else(String::clone, describe));
        let answer = confirm_or_cancel(ui, "Add", load.as_ref().err().map(String::as_str), false);
        if answer == Some(true)
            && let Ok(load) = load
        {
            cx.ask(PassiveAction::AddPacks(
                load,
                self.parent.as_ref().map(|(index, _)| *index),
            ));
        }
        Flow::after(&answer)
    }
}
