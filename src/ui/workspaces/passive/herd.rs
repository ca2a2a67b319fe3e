//! The Herd page: a run of ear tags, from a spreadsheet or from a first ID and a count.

use std::sync::Arc;

use egui::{Button, CentralPanel, Id, Panel, Ui};

use super::action::{PassiveAction, PassiveContext, PassiveRequest};
use super::animal_fields;
use super::run::Run;
use crate::herd::{self, Allotment, HerdRow};
use crate::passive::animal::{AnimalForm, System};
use crate::passive::identity::Identity;
use crate::prose::{counted, grouped};
use crate::shared_error::SharedError;
use crate::station::herd::{EarTag, EarTagState, Herd};
use crate::station::journal::Journal;
use crate::station::journal::service::Cached;
use crate::ui::command::{ListCommand, PassiveCommand};
use crate::ui::design::theme::{self, Palette, Tone};
use crate::ui::design::widgets::{self, Listing, TextBox, panels};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::SHEETS;
use crate::ui::request::Request;
use crate::ui::task::Task;

/// All that the clerk has said of the run.
#[derive(Clone, PartialEq)]
struct HerdForm {
    /// With all that the animals have in common.
    animal: AnimalForm,
    allotment: Allotment,
    first_id: String,
    count: String,
    first_management: String,
    /// Empty unless a list was imported.
    listed: Arc<[HerdRow]>,
}

impl HerdForm {
    /// A list may have only management numbers.
    fn counts_ids(&self) -> bool {
        self.listed.iter().all(|row| row.id.is_empty())
    }

    fn is_blank(&self) -> bool {
        self.listed.is_empty() && self.allotment.first.is_empty()
    }

    fn herd(&self) -> Result<Arc<Herd>, String> {
        let mut rows = self.listed.to_vec();
        // The allotment comes first on the page, and so do its faults.
        if self.counts_ids() {
            self.allotment
                .give_ids(&mut [], &self.first_id, &self.animal)?;
        }
        if rows.is_empty() {
            rows = herd::counted_rows(&self.count, &self.first_management)?;
        }
        if self.counts_ids() {
            self.allotment
                .give_ids(&mut rows, &self.first_id, &self.animal)?;
        }
        let animals = herd::animals(&rows, &self.animal);
        Ok(Arc::new(Herd { rows, animals }))
    }
}

/// The Herd page's form, and the animals that come of it.
pub struct HerdPage {
    form: HerdForm,
    pub is_permanent: bool,
    herd: Result<Arc<Herd>, String>,
    /// For the herd, and whether the reader is the built-in one.
    tags: Cached<(Arc<Herd>, bool), Vec<EarTag>>,
    chosen: usize,
    /// The row that was due in the run when the list last followed it.
    followed: Option<usize>,
}

impl HerdPage {
    pub fn new(allotment: Allotment) -> Self {
        let form = HerdForm {
            animal: AnimalForm::new(System::Ain, ""),
            allotment,
            first_id: String::new(),
            count: String::new(),
            first_management: String::new(),
            listed: Arc::default(),
        };
        Self {
            herd: form.herd(),
            form,
            is_permanent: false,
            tags: Cached::default(),
            chosen: 0,
            followed: None,
        }
    }

    pub fn allotment(&self) -> &Allotment {
        &self.form.allotment
    }

    /// No rows go back to counting.
    pub fn list(&mut self, rows: Vec<HerdRow>) {
        self.form.listed = rows.into();
        self.herd = self.form.herd();
        self.chosen = 0;
    }

    pub fn herd(&self) -> Result<&Arc<Herd>, &'static str> {
        let advice = "Import a herd's list, or fill in the IDs and the count.";
        self.herd.as_ref().map_err(|_| advice)
    }

    pub fn chosen_identity(&self) -> Result<Identity, &'static str> {
        match self.herd()?.animals.get(self.chosen) {
            Some(Ok(animal)) => Ok(animal.clone().into()),
            _ => Err("Choose an animal that has no fault."),
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        run: Option<&Run>,
        is_simulated: bool,
        takes_focus: bool,
    ) {
        let run = run.filter(|run| run.is_under_way);
        if run.is_none() {
            let before = self.form.clone();
            Panel::top("herd form")
                .frame(panels::STRIP)
                .show(ui, |ui| self.show_form(ui, cx, takes_focus));
            if self.form != before {
                self.herd = self.form.herd();
            }
        }
        let herd = match &self.herd {
            Ok(herd) => Arc::clone(herd),
            Err(_) if self.form.is_blank() => {
                let advice = "Import the herd's list: press Ctrl+I, drop the file here, or paste \
                              its rows. Or enter your allotment and how many tags you need.";
                return widgets::empty_state(ui, "No animals yet", advice);
            }
            Err(advice) => return widgets::empty_state(ui, "No animals yet", advice),
        };
        let question = (Arc::clone(&herd), is_simulated);
        self.tags.update(
            cx.journal,
            &question,
            |journal: &Journal, (herd, is_simulated)| journal.ear_tags(herd, *is_simulated),
        );
        let before = self.chosen;
        let due = run.and_then(|run| Some(run.next.as_ref()?.row));
        // At a run's end too, when the form comes back and leaves the list less room.
        let has_moved_on = std::mem::replace(&mut self.followed, due) != due;
        if has_moved_on {
            self.chosen = due.unwrap_or(before);
        }
        if !ui.ctx().text_edit_focused() {
            self.chosen = Listing::after_arrow_keys(ui, self.chosen, herd.rows.len());
        }
        self.chosen = self.chosen.min(herd.rows.len() - 1);
        let answer = self.tags.answer_to(&question);
        let tags = answer.and_then(|answer| answer.as_deref().ok());
        Panel::bottom("herd summary")
            .frame(panels::STRIP)
            .show(ui, |ui| {
                summary(ui, &herd, answer, self.chosen, run.is_some())
            });
        let clicked = CentralPanel::no_frame().show(ui, |ui| {
            let reveal = has_moved_on || self.chosen != before;
            list(ui, &herd, tags, self.chosen, reveal)
        });
        if let Some(row) = clicked.inner {
            self.chosen = row;
            ui.request_repaint();
        }
    }

    fn show_form(&mut self, ui: &mut Ui, cx: &mut PassiveContext<'_>, takes_focus: bool) {
        let form = &mut self.form;
        panels::tools(ui, |ui| {
            cx.custom_button(
                ui,
                ListCommand::Import,
                Button::new("Import a herd's list…"),
            );
            if !form.listed.is_empty() && ui.button("Put the list away").clicked() {
                cx.ask(PassiveAction::ListHerd(Vec::new()));
            }
            cx.button(ui, PassiveCommand::ExportHerd);
            ui.add_space(12.0);
            animal_fields::system_switch(ui, &mut form.animal);
        });
        let counts_ids = form.counts_ids();
        if counts_ids || form.animal.system == System::Flock {
            widgets::field_row(ui, |ui| {
                if counts_ids {
                    counting_fields(ui, form, takes_focus);
                }
                animal_fields::content_type(ui, &mut form.animal);
            });
        }
        animal_fields::options(ui, &mut form.animal, &mut self.is_permanent);
    }
}

fn counting_fields(ui: &mut Ui, form: &mut HerdForm, takes_focus: bool) {
    let starts_with_allotment = form.allotment.first.is_empty();
    let mut field = |label: &str, hint: &str, text: &mut String, characters, is_first: bool| {
        TextBox::new(Id::unique(("herd", label)), label, text)
            .hint(hint)
            .characters(characters)
            .focus(takes_focus && is_first)
            .show_under(ui, label)
            .store(text);
    };
    let Allotment { first, last } = &mut form.allotment;
    field("Your allotment, from", "", first, 19, starts_with_allotment);
    field("Up to", "", last, 19, false);
    let hint = "The allotment's first";
    field(
        "First ID",
        hint,
        &mut form.first_id,
        19,
        !starts_with_allotment,
    );
    if form.listed.is_empty() {
        field("How many", "", &mut form.count, 7, false);
        let first = &mut form.first_management;
        field("First management number", "None", first, 15, false);
    }
}

fn state_look(state: EarTagState, palette: &Palette) -> (&'static str, Option<Tone>) {
    match state {
        EarTagState::Waiting => ("", None),
        EarTagState::Written | EarTagState::LockedForGood => (widgets::TICK, None),
        EarTagState::NotLocked | EarTagState::Doubtful => (widgets::ALERT, Some(palette.warning)),
        EarTagState::Faulty | EarTagState::Taken => (widgets::CROSS, Some(palette.error)),
    }
}

/// Returns the row that was clicked.
fn list(
    ui: &mut Ui,
    herd: &Herd,
    tags: Option<&[EarTag]>,
    chosen: usize,
    reveal: bool,
) -> Option<usize> {
    let palette = theme::palette(ui);
    let listing = Listing {
        name: "Animal",
        columns: &[
            ("Row", 6),
            ("Identifier", 36),
            ("Management number", 18),
            ("State", 22),
            ("TID", 24),
        ],
        rows: herd.rows.len(),
        chosen: Some(chosen),
        reveal,
    };
    listing.show(ui, |row| {
        let tag = tags.map(|tags| &tags[row]);
        let (sign, tone) = tag.map_or(("", None), |tag| state_look(tag.state, palette));
        let state = tag.map_or("", |tag| tag.state.words());
        let (identifier, last) = match &herd.animals[row] {
            Ok(animal) => (
                Identity::from(animal.clone()).describe(),
                tag.map(|tag| tag.tid.clone()).unwrap_or_default(),
            ),
            Err(fault) => (herd.rows[row].id.clone(), fault.clone()),
        };
        let cells = vec![
            herd.rows[row].number.to_string(),
            identifier,
            herd.rows[row].management.clone(),
            format!("{sign} {state}").trim().to_owned(),
            last,
        ];
        (cells, tone)
    })
}

/// The counts, and what is wrong with the `chosen` row.
fn summary(
    ui: &mut Ui,
    herd: &Herd,
    tags: Option<&Result<Vec<EarTag>, SharedError>>,
    chosen: usize,
    is_running: bool,
) {
    let palette = theme::palette(ui);
    ui.horizontal(|ui| {
        let animals = counted(herd.rows.len(), "animal");
        match tags {
            Some(Ok(tags)) => {
                let done = tags.iter().filter(|tag| tag.state.is_done()).count();
                ui.label(format!("{} of {animals} written.", grouped(done)));
                if !is_running && tags.iter().any(|tag| tag.state == EarTagState::Waiting) {
                    ui.weak("F7 writes the rest.");
                }
                let is_amiss = |tag: &&EarTag| state_look(tag.state, palette).1.is_some();
                if let amiss @ 1.. = tags.iter().filter(is_amiss).count() {
                    let words = format!("{} to look at", counted(amiss, "row"));
                    widgets::badge(ui, &words, palette.error);
                }
            }
            Some(Err(fault)) => widgets::error_label(ui, fault),
            None => _ = ui.label(format!("{animals}.")),
        }
        match &herd.animals[chosen] {
            Ok(animal) => {
                let bits = 8 * animal.to_bytes().len();
                ui.weak(format!("This one needs a tag of {bits} bits."));
            }
            Err(fault) => widgets::error_label(ui, fault),
        }
    });
}

/// Starts a run of the animals that have no tag yet.
pub fn write_remaining(herd: Arc<Herd>, is_simulated: bool) -> PassiveRequest {
    let task = Task::with_journal("Looking for animals without a tag", move |journal| {
        let tags = journal.and_then(|journal| Ok(journal.ear_tags(&herd, is_simulated)?));
        match tags.map(|tags| herd.unwritten(&tags)) {
            Ok(list) if list.is_empty() => Request::alert(
                "Batch not started",
                "Every animal has its tag, or a fault that the list shows.",
            ),
            Ok(list) => PassiveAction::WriteHerd(herd, list).into(),
            Err(fault) => Request::alert("Batch not started", fault),
        }
    });
    task.into()
}

/// Saves each animal's ID, management number and TID.
pub fn export(herd: Arc<Herd>, is_simulated: bool) -> PassiveRequest {
    let save = move |path| {
        let task = Request::saving(path, move |path, context| -> Result<(), SharedError> {
            let tags = Journal::open(&context.data_dir)?.ear_tags(&herd, is_simulated)?;
            Ok(herd.sheet(&tags).save(path)?)
        });
        task.into()
    };
    FileRequest::save("Export the run", SHEETS, "ear-tags", save).into()
}
