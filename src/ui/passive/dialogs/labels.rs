//! Labels for a printer that encodes, and where to put them.

use std::ops::Range;

use egui::{Id, Ui};

use super::Snapshot;
use crate::paperwork::labels::{self, PLACEMENT, Resolution};
use crate::prose::counted;
use crate::station::numbering::unknown_tags_warning;
use crate::station::printer::Printer;
use crate::station::settings::Settings;
use crate::ui::action::Action;
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::passive::{ConsignmentDraft, PassiveAction};
use crate::ui::scene::Scene;
use crate::ui::widgets::{self, Entry};

pub struct Labels {
    snapshot: Snapshot,
    printer: Printer,
    is_for_file: bool,
    /// The packs that can be asked for, each choice with its name.
    choices: Vec<(Range<usize>, String)>,
    chosen: usize,
    /// About tags that are written already, and the choice that it holds for.
    warning: Option<(usize, Option<String>)>,
}

impl Labels {
    pub fn new(draft: &ConsignmentDraft, pack: usize, settings: &Settings) -> Self {
        let (names, printer) = (&draft.review.names, settings.printer.clone());
        let mut choices = vec![(
            0..names.len(),
            format!("All {}", counted(names.len(), "pack")),
        )];
        if let Some(name) = names.get(pack) {
            choices.push((pack..pack + 1, format!("Only {name}")));
            choices.push((
                draft.document.contents().subtree(pack),
                format!("{name} and the packs in it"),
            ));
            choices.push((pack..names.len(), format!("From {name} to the end")));
            choices.dedup_by(|next, one| one.0 == next.0);
        }
        Self {
            snapshot: Snapshot::of(draft),
            is_for_file: printer.name.is_empty(),
            printer,
            choices,
            chosen: 0,
            warning: None,
        }
    }

    fn printer(&mut self, ui: &mut Ui) {
        let printer = &mut self.printer;
        ui.horizontal(|ui| {
            let entry = Entry::new(Id::unique("printer"), "Printer", &printer.name)
                .free()
                .characters(30);
            entry
                .hint("Its address, or a serial port")
                .show(ui)
                .store(&mut printer.name);
            if printer.is_serial() {
                let rates = [9600, 19_200, 38_400, 57_600, 115_200]
                    .map(|baud| (baud, format!("{baud} baud")));
                printer.baud = widgets::drop_down(
                    ui,
                    "Printer's baud rate",
                    120.0,
                    (&printer.baud, &format!("{} baud", printer.baud)),
                    rates,
                )
                .unwrap_or(printer.baud);
            }
        });
    }

    fn warning(&mut self, scene: &Scene<'_>) -> Option<&str> {
        self.warning.take_if(|(choice, _)| *choice != self.chosen);
        let packs = self.choices[self.chosen].0.clone();
        let look_up = || match scene.books {
            Ok(books) => books
                .label_warning(&self.snapshot.checked()?.tags[packs])
                .unwrap_or_else(|error| Some(unknown_tags_warning(error))),
            Err(fault) => Some(unknown_tags_warning(fault)),
        };
        self.warning
            .get_or_insert_with(|| (self.chosen, look_up()))
            .1
            .as_deref()
    }

    fn output(&self) -> Option<Action> {
        let packs = self.choices[self.chosen].0.clone();
        Some(
            match labels::zpl(
                &self.snapshot.checked()?,
                packs.clone(),
                self.printer.resolution,
            ) {
                Ok(zpl) if self.is_for_file => {
                    self.snapshot
                        .offer_text("Save the labels", &[("ZPL", &["zpl"])], zpl)
                }
                Ok(zpl) => PassiveAction::Print(self.printer.clone(), zpl, packs.len()).into(),
                Err(error) => Action::alert("No labels", error),
            },
        )
    }
}

impl Dialog for Labels {
    fn title(&self) -> String {
        "RFID labels, 4 by 6 inches".to_owned()
    }

    fn width(&self) -> f32 {
        500.0
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        let choices = self.choices.iter().map(|(_, name)| name).enumerate();
        self.chosen = widgets::drop_down(
            ui,
            "Which labels",
            380.0,
            (&self.chosen, &self.choices[self.chosen].1),
            choices,
        )
        .unwrap_or(self.chosen);
        ui.horizontal(|ui| {
            let resolutions =
                Resolution::ALL.map(|resolution| (resolution, format!("{} dpi", resolution.key())));
            self.printer.resolution = widgets::segmented(ui, self.printer.resolution, resolutions)
                .unwrap_or(self.printer.resolution);
            self.is_for_file = widgets::segmented(
                ui,
                self.is_for_file,
                [(false, "To a printer"), (true, "To a file")],
            )
            .unwrap_or(self.is_for_file);
        });
        if !self.is_for_file {
            self.printer(ui);
        }
        match self.warning(scene) {
            Some(warning) => widgets::complaint(ui, warning),
            None => drop(widgets::caption(
                ui,
                "A reprint has the same number as the first label, so destroy that one.",
            )),
        }
        widgets::section(ui, "Where a label goes");
        PLACEMENT.into_iter().for_each(|rule| drop(ui.label(rule)));

        let obstacle = (!self.is_for_file && self.printer.name.trim().is_empty())
            .then_some("Name the printer first.");
        let answer = confirm_or_cancel(
            ui,
            if self.is_for_file { "Save…" } else { "Print" },
            obstacle,
            is_new,
        );
        if answer == Some(true) {
            let printer = self.printer.clone();
            scene.ask(Action::configure(|settings| settings.printer = printer));
            scene.actions.extend(self.output());
        }
        Flow::after(&answer)
    }
}
