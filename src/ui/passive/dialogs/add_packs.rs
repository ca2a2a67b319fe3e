//! "3 pallets of 40 cases" in one step.

use egui::{Id, Ui};

use crate::paperwork::consignment::{
    Consignment, Holding, ItemField, Load, MOST_PACKS, line_number,
};
use crate::passive::level::Level;
use crate::prose::{counted, grouped};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::passive::{PassiveAction, field_row};
use crate::ui::scene::Scene;
use crate::ui::widgets::{self, Choice, Entry};

pub fn line_choices(consignment: &Consignment) -> Vec<Choice> {
    let choices = consignment.items.iter().map(|item| Choice {
        value: item.get(ItemField::Line),
        meaning: item.get(ItemField::Description),
    });
    choices.filter(|choice| !choice.value.is_empty()).collect()
}

pub struct AddPacks {
    /// With its name.
    parent: Option<(usize, String)>,
    levels: &'static [Level],
    room: usize,
    lines: Vec<Choice>,
    counts: [String; Level::ALL.len()],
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
            parent: parent.map(|index| (index, consignment.pack_names().swap_remove(index))),
            levels: &Level::ALL
                [parent.map_or(0, |index| consignment.packs[index].level as usize + 1)..],
            room: MOST_PACKS.saturating_sub(consignment.packs.len()),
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
        let mut counts = [0; Level::ALL.len()];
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
            _ if load.pack_count() == 0 => Err("Say how many.".to_owned()),
            _ if load.pack_count() > self.room => Err(format!(
                "A consignment holds up to {} packs.",
                grouped(MOST_PACKS)
            )),
            Some(holding) if holding.count().is_none() => {
                Err("The quantity must be a whole number from 1.".to_owned())
            }
            Some(holding) if holding.line.is_empty() => {
                Err("Say which line item they hold.".to_owned())
            }
            _ => Ok(load),
        }
    }
}

fn describe(load: &Load) -> String {
    let levels = Level::ALL
        .into_iter()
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

impl Dialog for AddPacks {
    fn title(&self) -> String {
        self.parent
            .as_ref()
            .map_or("Add packs".to_owned(), |(_, name)| {
                format!("Add packs to {name}")
            })
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        widgets::caption(
            ui,
            "Leave a level blank to skip it. Each pack gets its number from the register.",
        );
        field_row(ui, |ui| {
            for (position, &level) in self.levels.iter().enumerate() {
                let (label, text) = (
                    format!(
                        "{}s{}",
                        level.name(),
                        if position == 0 { "" } else { " in each" }
                    ),
                    &mut self.counts[level as usize],
                );
                Entry::new(Id::unique(("count", position)), &label, text)
                    .characters(10)
                    .focus(is_new && position == 0)
                    .show_under(ui, &label)
                    .store(text);
            }
        });
        widgets::section(ui, "Each of the innermost packs holds");
        field_row(ui, |ui| {
            let (lines, line) = (|| self.lines.clone(), &mut self.holding.line);
            Entry::new(Id::unique("packed line"), "Line item", line)
                .characters(8)
                .choices(&lines, true)
                .show_under(ui, "Line item")
                .store(line);
            widgets::labelled_entry(ui, "Quantity", &mut self.holding.quantity, 10);
        });
        let load = self.load();
        ui.label(load.as_ref().map_or_else(String::clone, describe));
        let answer = confirm_or_cancel(ui, "Add", load.as_ref().err().map(String::as_str), false);
        if let (Some(true), Ok(load)) = (answer, load) {
            scene.ask(
                PassiveAction::AddPacks(load, self.parent.as_ref().map(|(index, _)| *index)).into(),
            );
        }
        Flow::after(&answer)
    }
}
