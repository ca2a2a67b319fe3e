//! Labels for a printer that encodes, and where to put them.

use std::ops::Range;
use std::sync::Arc;

use egui::{Button, Id, Ui, vec2};
use strum::VariantArray;

use super::label_picture;
use super::snapshot::{Made, RecordCheck, Snapshot};
use crate::disk;
use crate::keyed::Keyed;
use crate::paperwork::labels::layout::{Element, layout};
use crate::paperwork::labels::{LabelSize, PLACEMENT, Resolution};
use crate::prose::{counted, grouped};
use crate::station::consignment::Labels;
use crate::station::print::{Delivery, Printer};
use crate::station::storage::settings::Settings;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::dialogs::file_kinds::FileKinds;
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::workspaces::passive::action::{PassiveContext, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

const ZPL: FileKinds = &[("ZPL", &["zpl"])];
const OPTIONS_WIDTH: f32 = 470.0;
const PICTURE_WIDTH: f32 = 320.0;

/// Which packs are to get labels.
#[derive(Clone, PartialEq)]
enum Choice {
    Unprinted,
    /// Whether they have any or not.
    Packs(Range<usize>),
    Chosen(Vec<usize>),
    Outdated(Vec<usize>),
}

/// The dialog that prints a consignment's labels, or saves them as ZPL.
pub struct LabelsDialog {
    snapshot: Arc<Snapshot>,
    record: RecordCheck,
    printer: Printer,
    is_for_file: bool,
    /// All but the first, each with its name.
    choices: Vec<(Choice, String)>,
    choice: Choice,
    /// Which of the chosen labels is shown.
    position: usize,
    /// The layout of a pack's label in a size.
    picture: Option<((usize, LabelSize), Vec<Element>)>,
}

impl LabelsDialog {
    /// `chosen` are the packs that are chosen in the list.
    pub fn new(draft: &ConsignmentDraft, chosen: Vec<usize>, settings: &Settings) -> Self {
        let names = &draft.review.names;
        let all = format!("All {}", counted(names.len(), "pack"));
        let mut choices = vec![(Choice::Packs(0..names.len()), all)];
        if let [pack] = chosen[..]
            && let Some(name) = names.get(pack)
        {
            let subtree = draft.document.contents().subtree(pack);
            let ranges = [
                (pack..pack + 1, format!("Only {name}")),
                (subtree, format!("{name} and the packs in it")),
                (pack..names.len(), format!("From {name} to the end")),
            ];
            for (packs, name) in ranges {
                let choice = Choice::Packs(packs);
                if choices.iter().all(|(other, _)| *other != choice) {
                    choices.push((choice, name));
                }
            }
        } else {
            let name = format!("The {} chosen in the list", counted(chosen.len(), "pack"));
            choices.push((Choice::Chosen(chosen), name));
        }
        let mut choice = Choice::Unprinted;
        if let Some(standing) = draft.known_standing()
            && let packs @ [_, ..] = &standing.outdated()[..]
        {
            let outdated = Choice::Outdated(packs.to_vec());
            if standing.unprinted().is_empty() {
                choice = outdated.clone();
            }
            let name = format!("Changed since printing: {}", counted(packs.len(), "pack"));
            choices.insert(0, (outdated, name));
        }
        let snapshot = Snapshot::of(draft);
        Self {
            record: RecordCheck::of(&snapshot),
            snapshot,
            is_for_file: settings.printer.name.is_empty(),
            printer: settings.printer.clone(),
            choices,
            choice,
            position: 0,
            picture: None,
        }
    }

    /// Until the register says otherwise, no pack is printed.
    fn unprinted(&self) -> Vec<usize> {
        match self.record.standing() {
            Some(standing) => standing.unprinted(),
            None => (0..self.snapshot.review.names.len()).collect(),
        }
    }

    fn packs(&self) -> Vec<usize> {
        match &self.choice {
            Choice::Unprinted => self.unprinted(),
            Choice::Packs(packs) => packs.clone().collect(),
            Choice::Chosen(packs) | Choice::Outdated(packs) => packs.clone(),
        }
    }

    fn show_choice(&mut self, ui: &mut Ui) {
        let unprinted = format!(
            "Not yet printed: {}",
            counted(self.unprinted().len(), "pack")
        );
        let first = [(Choice::Unprinted, unprinted)];
        let choices = first.iter().chain(&self.choices);
        let current = choices.clone().find(|(choice, _)| *choice == self.choice);
        let current = (&self.choice, current.map_or("", |(_, name)| name.as_str()));
        if let Some(choice) =
            widgets::drop_down(ui, "Which labels", 380.0, current, choices.cloned())
        {
            self.choice = choice;
        }
    }

    fn show_options(&mut self, ui: &mut Ui) {
        self.show_choice(ui);
        let format = &mut self.printer.format;
        ui.horizontal(|ui| {
            let sizes = LabelSize::VARIANTS.iter();
            let sizes = sizes.map(|&size| (size, format!("{} in", size.key())));
            format.size = widgets::segmented(ui, format.size, sizes).unwrap_or(format.size);
            let resolutions = Resolution::VARIANTS.iter();
            let resolutions = resolutions.map(|&dots| (dots, format!("{} dpi", dots.key())));
            format.resolution =
                widgets::segmented(ui, format.resolution, resolutions).unwrap_or(format.resolution);
        });
        ui.checkbox(
            &mut format.sets_length,
            "Set each tag's length (ZD500R, ZT400, ZT600)",
        )
        .on_hover_text("Other printers need labels whose tags come set to 96 bits.");
        let targets = [(false, "To a printer"), (true, "To a file")];
        self.is_for_file =
            widgets::segmented(ui, self.is_for_file, targets).unwrap_or(self.is_for_file);
        if !self.is_for_file {
            ui.horizontal(|ui| show_printer(ui, &mut self.printer));
        }
    }

    fn show_picture(&mut self, ui: &mut Ui, packs: &[usize]) {
        self.position = self.position.min(packs.len().saturating_sub(1));
        ui.horizontal(|ui| {
            let position = self.position;
            let has_next = position + 1 < packs.len();
            if ui
                .add_enabled(position > 0, Button::new("Previous"))
                .clicked()
            {
                self.position -= 1;
            }
            if ui.add_enabled(has_next, Button::new("Next")).clicked() {
                self.position += 1;
            }
            if !packs.is_empty() {
                let count = grouped(packs.len());
                ui.weak(format!("Label {} of {count}", grouped(self.position + 1)));
            }
        });
        let Some(&pack) = packs.get(self.position) else {
            return;
        };
        let size = self.printer.format.size;
        self.picture.take_if(|(shown, _)| *shown != (pack, size));
        let (_, elements) = self.picture.get_or_insert_with(|| {
            let checked = self.snapshot.checked();
            let elements = checked.map(|checked| layout(&checked, pack, size));
            ((pack, size), elements.unwrap_or_default())
        });
        let height = (ui.ctx().content_rect().height() - 240.0).max(120.0);
        label_picture::show(ui, elements, size, vec2(PICTURE_WIDTH, height));
    }
}

fn show_printer(ui: &mut Ui, printer: &mut Printer) {
    TextBox::new(Id::unique("printer"), "Printer", &printer.name)
        .free()
        .characters(30)
        .hint("Its address, or a serial port")
        .show(ui)
        .store(&mut printer.name);
    if printer.is_serial() {
        let rates = [9600, 19_200, 38_400, 57_600, 115_200];
        printer.baud = widgets::baud_list(ui, "Printer's baud rate", 120.0, printer.baud, &rates)
            .unwrap_or(printer.baud);
    }
}

/// Records the labels of `packs`, and sends them to `printer`, or if that has no name, to a file.
/// The clerk has `seen` some warnings already.
pub fn make_labels(
    snapshot: Arc<Snapshot>,
    packs: Vec<usize>,
    printer: Printer,
    seen: Vec<String>,
) -> PassiveRequest {
    let format = printer.format;
    if printer.name.is_empty() {
        // One label more must not be offered the name of the file that has all the others.
        let stem = match packs[..] {
            [only] => format!("{} {}", snapshot.stem, snapshot.review.names[only]),
            _ => snapshot.stem.clone(),
        };
        return snapshot.saving("Save the labels", ZPL, &stem, seen, move |making, path| {
            let name = path.display().to_string();
            let labels = Labels::make(&making.journal, &making.checked, &packs, format, &name)?;
            labels
                .record
                .after_saving(disk::save(path, labels.zpl.as_bytes()))?;
            Ok(labels.record.warnings)
        });
    }
    let name = format!("Sending to {}", printer.name);
    let task = snapshot.making(name, "Not printed", seen, move |making| {
        let name = &printer.name;
        let labels = Labels::make(&making.journal, &making.checked, &packs, format, name)?;
        let report = match labels.print(&printer, &|| making.context.is_cancelled())? {
            Delivery::Taken => {
                Request::Say(format!("Sent {} to {name}.", counted(packs.len(), "label")))
            }
            Delivery::Unconfirmed(warning) => Request::alert("Count the labels", warning),
        };
        Ok(Made {
            report,
            warnings: labels.record.warnings,
        })
    });
    task.cancellable().into()
}

impl Dialog<PassiveRequest> for LabelsDialog {
    fn title(&self) -> String {
        "RFID labels".to_owned()
    }

    fn width(&self) -> f32 {
        OPTIONS_WIDTH + PICTURE_WIDTH + 24.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, is_new: bool) -> Flow {
        self.record.update(cx);
        let packs = self.packs();
        let warnings = self
            .record
            .warnings(|standing| standing.label_warnings(&packs));
        let disabled_reason = if packs.is_empty() {
            Some("Every pack has its label or its tag. For a reprint, choose the packs.")
        } else if !self.is_for_file && self.printer.name.trim().is_empty() {
            Some("Enter the printer's address first.")
        } else {
            None
        };
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(OPTIONS_WIDTH.min(ui.available_width() - PICTURE_WIDTH));
                ui.add_enabled_ui(!self.record.is_waiting, |ui| self.show_options(ui));
                self.record.show(ui, &warnings);
                if let Some(reason) = disabled_reason.filter(|_| packs.is_empty()) {
                    ui.label(reason);
                }
                widgets::section(ui, "Where a label goes");
                for rule in PLACEMENT {
                    ui.label(rule);
                }
            });
            ui.vertical(|ui| self.show_picture(ui, &packs));
        });
        let label = match (self.is_for_file, packs.len()) {
            (true, _) => "Save…".to_owned(),
            (false, count) => format!("Print {}", counted(count, "label")),
        };
        let answer = confirm_or_cancel(ui, &label, disabled_reason, is_new);
        if answer == Some(false) {
            return Flow::Close;
        }
        let is_amiss = !warnings.is_empty() || packs.is_empty();
        if !self.record.is_confirmed(answer == Some(true), is_amiss) {
            return Flow::Stay;
        }
        let mut printer = self.printer.clone();
        let remembered = printer.clone();
        cx.ask(Request::configure(|settings| settings.printer = remembered));
        if self.is_for_file {
            printer.name.clear();
        }
        cx.ask(make_labels(
            Arc::clone(&self.snapshot),
            packs,
            printer,
            warnings,
        ));
        Flow::Close
    }
}
