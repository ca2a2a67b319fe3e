//! The dialog that prints or saves the papers of one shipment or of a work list.

use egui::{Button, Ui};
use strum::VariantArray;

use super::design::widgets;
use super::dialogs::file_kinds::PDF;
use super::dialogs::{Dialog, FileRequest, Flow, footer};
use super::request::Request;
use super::task::{Task, TaskContext};
use super::view_context::ViewContext;
use crate::disk;
use crate::prose::{counted, grouped};
use crate::shared_error::SharedError;
use crate::station::active::work_list::{Paper, PaperOrder};
use crate::station::journal::Journal;
use crate::station::print::viewer;

/// Which papers, and of which rows.
pub struct PrintDialog {
    order: PaperOrder,
    /// The rows that can be printed in place of all.
    chosen_rows: Vec<usize>,
    is_for_chosen: bool,
}

const fn label(paper: Paper) -> &'static str {
    match paper {
        Paper::Roster => "Roster of tags, with bar codes",
        Paper::Contents => "Contents sheet",
        Paper::PackingList => "Packing list, laid out as DD Form 1750",
    }
}

fn pdf(order: &PaperOrder, context: &TaskContext) -> Result<Vec<u8>, SharedError> {
    Ok(order.to_pdf(&Journal::open(&context.data_dir)?)?)
}

impl PrintDialog {
    pub fn new(order: PaperOrder, chosen_rows: Vec<usize>) -> Self {
        Self {
            is_for_chosen: chosen_rows.len() > 1,
            order,
            chosen_rows,
        }
    }

    fn choices(&mut self, ui: &mut Ui) {
        let papers = &mut self.order.papers;
        for &paper in Paper::VARIANTS {
            let mut is_wanted = papers.contains(&paper);
            if ui.checkbox(&mut is_wanted, label(paper)).changed() {
                papers.retain(|&other| other != paper);
                papers.extend(is_wanted.then_some(paper));
            }
        }
        let chosen = match self.chosen_rows[..] {
            [] => return,
            [only] => format!("Only row {}", grouped(only + 1)),
            _ => format!("The {} selected", counted(self.chosen_rows.len(), "row")),
        };
        ui.separator();
        let all = format!("The whole list of {}", grouped(self.order.rows.len()));
        ui.radio_value(&mut self.is_for_chosen, false, all);
        ui.radio_value(&mut self.is_for_chosen, true, chosen);
    }

    fn order(&self) -> PaperOrder {
        let mut order = self.order.clone();
        if self.is_for_chosen {
            order.rows.clone_from(&self.chosen_rows);
        }
        order
    }

    fn print<A: Send + 'static>(&self) -> Request<A> {
        let order = self.order();
        let task = Task::new("Making the PDF", move |context| {
            let shown =
                pdf(&order, context).and_then(|pdf| Ok(viewer::show(&context.data_dir, &pdf)?));
            match shown {
                Ok(()) => Request::say("The PDF opens in its viewer. Print it from there."),
                Err(error) => Request::alert("Not printed", error),
            }
        });
        task.with_output().into()
    }

    fn save<A: Send + 'static>(&self) -> Request<A> {
        let order = self.order();
        let save = |path| {
            let task = Request::saving(path, move |path, context| -> Result<(), SharedError> {
                Ok(disk::save(path, &pdf(&order, context)?)?)
            });
            task.into()
        };
        FileRequest::save("Save the papers", PDF, &self.order.name, save).into()
    }
}

impl<A: Send + 'static> Dialog<Request<A>> for PrintDialog {
    fn title(&self) -> String {
        "Print".to_owned()
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut ViewContext<'_, Request<A>>, is_new: bool) -> Flow {
        self.choices(ui);
        let has_papers = !self.order.papers.is_empty();
        let request = footer(ui, |ui| {
            let print = ui.add_enabled(has_papers, widgets::primary(ui, "Print", has_papers));
            let print = print.on_disabled_hover_text("Tick at least one paper.");
            widgets::focus_ring(ui, &print);
            if is_new {
                print.request_focus();
            }
            let save = ui.add_enabled(has_papers, Button::new("Save as PDF…"));
            let cancel = ui.button("Cancel");
            if print.clicked() {
                Some(self.print())
            } else if save.clicked() {
                Some(self.save())
            } else {
                cancel.clicked().then_some(Request::Nothing)
            }
        });
        let flow = Flow::after(&request);
        cx.requests.extend(request);
        flow
    }
}
