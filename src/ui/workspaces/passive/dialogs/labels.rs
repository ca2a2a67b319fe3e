//! Labels for a printer that encodes, and where to put them.

use std::ops::Range;
use std::sync::Arc;

use egui::{Id, Ui};
use strum::VariantArray;

use super::snapshot::{Snapshot, offer_text};
use crate::keyed::Keyed;
use crate::paperwork::labels::{self, PLACEMENT, Resolution};
use crate::passive::Epc;
use crate::prose::counted;
use crate::station::journal::Journal;
use crate::station::journal::numbering::unknown_tags_warning;
use crate::station::journal::service::Cached;
use crate::station::print::Delivery;
use crate::station::print::Printer;
use crate::station::storage::settings::Settings;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::dialogs::{Dialog, Flow, confirm_or_cancel};
use crate::ui::reader::WAITING_FOR_REGISTER;
use crate::ui::request::Request;
use crate::ui::task::Task;
use crate::ui::workspaces::passive::action::{PassiveContext, PassiveRequest};
use crate::ui::workspaces::passive::draft::ConsignmentDraft;

/// The dialog that prints a consignment's labels, or saves them as ZPL.
pub struct Labels {
    snapshot: Arc<Snapshot>,
    printer: Printer,
    is_for_file: bool,
    /// The packs that can be asked for, each choice with its name.
    choices: Vec<(Range<usize>, String)>,
    chosen: usize,
    /// The identifiers of the chosen packs.
    epcs: Vec<Epc>,
    /// About those that are on tags already.
    warning: Cached<Vec<Epc>, Option<String>>,
    /// The clerk has asked for the labels, and the register has not answered yet.
    is_waiting: bool,
}

impl Labels {
    pub fn new(draft: &ConsignmentDraft, pack: usize, settings: &Settings) -> Self {
        let names = &draft.review.names;
        let printer = settings.printer.clone();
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
            snapshot: Arc::new(Snapshot::of(draft)),
            is_for_file: printer.name.is_empty(),
            printer,
            choices,
            chosen: 0,
            epcs: draft.review.tags.iter().flatten().copied().collect(),
            warning: Cached::default(),
            is_waiting: false,
        }
    }

    fn printer(&mut self, ui: &mut Ui) {
        let printer = &mut self.printer;
        ui.horizontal(|ui| {
            let text_box = TextBox::new(Id::unique("printer"), "Printer", &printer.name)
                .free()
                .characters(30);
            text_box
                .hint("Its address, or a serial port")
                .show(ui)
                .store(&mut printer.name);
            if printer.is_serial() {
                let rates = [9600, 19_200, 38_400, 57_600, 115_200];
                printer.baud =
                    widgets::baud_list(ui, "Printer's baud rate", 120.0, printer.baud, &rates)
                        .unwrap_or(printer.baud);
            }
        });
    }

    fn choose(&mut self, choice: usize) {
        self.chosen = choice;
        let packs = self.choices[choice].0.clone();
        self.epcs = self
            .snapshot
            .checked()
            .map(|checked| checked.tags[packs].to_vec())
            .unwrap_or_default();
    }

    fn show_options(&mut self, ui: &mut Ui) {
        let choices = self.choices.iter().map(|(_, name)| name).enumerate();
        let current = (&self.chosen, self.choices[self.chosen].1.as_str());
        if let Some(choice) = widgets::drop_down(ui, "Which labels", 380.0, current, choices) {
            self.choose(choice);
        }
        ui.horizontal(|ui| {
            let resolutions = Resolution::VARIANTS
                .iter()
                .copied()
                .map(|resolution| (resolution, format!("{} dpi", resolution.key())));
            self.printer.format.resolution =
                widgets::segmented(ui, self.printer.format.resolution, resolutions)
                    .unwrap_or(self.printer.format.resolution);
            self.is_for_file = widgets::segmented(
                ui,
                self.is_for_file,
                [(false, "To a printer"), (true, "To a file")],
            )
            .unwrap_or(self.is_for_file);
        });
        let sets_length = &mut self.printer.format.sets_length;
        ui.checkbox(sets_length, "Set each tag's length (ZD500R, ZT400, ZT600)")
            .on_hover_text("Other printers need labels whose tags come set to 96 bits.");
        if !self.is_for_file {
            self.printer(ui);
        }
    }

    /// Whether to make the labels now. A warning that comes after the clerk has asked for them must
    /// be seen first.
    fn is_confirmed(&mut self, is_asked: bool) -> bool {
        let Some(answer) = self.warning.answer_to(&self.epcs) else {
            self.is_waiting |= is_asked;
            return false;
        };
        let was_waiting = std::mem::take(&mut self.is_waiting);
        is_asked || (was_waiting && matches!(answer, Ok(None)))
    }

    fn show_warning(&mut self, ui: &mut Ui, cx: &PassiveContext<'_>) {
        self.warning
            .update(cx.journal, &self.epcs, |journal: &Journal, epcs| {
                journal.label_warning(epcs)
            });
        let plain = match self.warning.answer_to(&self.epcs) {
            Some(Ok(Some(warning))) => return widgets::error_label(ui, warning),
            Some(Err(fault)) => return widgets::error_label(ui, unknown_tags_warning(fault)),
            Some(Ok(None)) => {
                "A reprint has the same number as the first label, so destroy that one."
            }
            None if self.is_waiting => WAITING_FOR_REGISTER,
            None => "The register has not yet said whether these packs have tags already.",
        };
        widgets::caption(ui, plain);
    }

    fn output(&self) -> PassiveRequest {
        let packs = self.choices[self.chosen].0.clone();
        let printer = self.printer.clone();
        let is_for_file = self.is_for_file;
        self.snapshot
            .make_paper("Making the labels", move |checked, stem| match labels::zpl(
                checked,
                packs.clone(),
                printer.format,
            ) {
                Ok(zpl) if is_for_file => {
                    offer_text("Save the labels", &[("ZPL", &["zpl"])], stem, zpl)
                }
                Ok(zpl) => print(printer, zpl, packs.len()),
                Err(error) => Request::alert("Labels not made", error),
            })
    }
}

fn print(printer: Printer, zpl: String, count: usize) -> PassiveRequest {
    let task = Task::new(
        format!("Sending to {}", printer.name),
        move |context| match printer.print(&zpl, &|| context.is_cancelled()) {
            Ok(Delivery::Taken) => Request::Say(format!(
                "Sent {} to {}.",
                counted(count, "label"),
                printer.name
            )),
            Ok(Delivery::Unconfirmed(warning)) => Request::alert("Count the labels", warning),
            Err(fault) => Request::alert("Not printed", fault),
        },
    );
    task.with_output().cancellable().into()
}

impl Dialog<PassiveRequest> for Labels {
    fn title(&self) -> String {
        "RFID labels, 4 by 6 inches".to_owned()
    }

    fn width(&self) -> f32 {
        500.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, is_new: bool) -> Flow {
        ui.add_enabled_ui(!self.is_waiting, |ui| self.show_options(ui));
        self.show_warning(ui, cx);
        widgets::section(ui, "Where a label goes");
        for rule in PLACEMENT {
            ui.label(rule);
        }

        let disabled_reason = (!self.is_for_file && self.printer.name.trim().is_empty())
            .then_some("Enter the printer's address first.");
        let answer = confirm_or_cancel(
            ui,
            if self.is_for_file { "Save…" } else { "Print" },
            disabled_reason,
            is_new,
        );
        if answer == Some(false) {
            return Flow::Close;
        }
        if !self.is_confirmed(answer == Some(true)) {
            return Flow::Stay;
        }
        let printer = self.printer.clone();
        cx.ask(Request::configure(|settings| settings.printer = printer));
        cx.ask(self.output());
        Flow::Close
    }
}
