//! Opening and saving files for the window.

use std::path::{Path, PathBuf};

use super::action::Action;
use super::app::App;
use super::command::Workspace;
use super::dialogs::{ImportPreview, Question};
use super::document::{Incoming, Paper};
use super::errands::{FileRequest, Kinds};
use super::memory::TagView;
use super::passive::{Page, PassiveAction};
use super::shipment::Source;
use crate::disk::{self, FileError};
use crate::import::{self, Import, Reads};
use crate::jdtav;
use crate::station::sheets::Written;
use crate::station::{Books, WriteOrder, files};

pub const DRAFTS: Kinds = &[("Shipments and consignments", &["json"])];
pub const ANYTHING: Kinds = &[("Shipments, consignments and tag images", &["json", "tag"])];
pub const IMAGES: Kinds = &[("Tag images", &["tag", "bin"])];
pub const LISTS: Kinds = &[("Lists and TCMD files", import::EXTENSIONS)];
pub const SHEETS: Kinds = &[("Excel workbook", &["xlsx"]), ("CSV", &["csv"])];
pub const CSV: Kinds = &[("CSV", &["csv"]), ("Excel workbook", &["xlsx"])];
pub const PICTURES: Kinds = &[("PNG pictures", &["png"])];
pub const REGISTERS: Kinds = &[("Registers", &["sqlite"])];

pub fn offer_contents_sheet(written: Written, stem: &str) -> Action {
    Action::offer_file("Save contents sheet", &[("PDF", &["pdf"])], stem, move |path| {
        disk::save(path, &written.to_pdf().map_err(|fault| FileError::unsaved(path, fault))?)
    })
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// With `is_decoding`, a list is taken for a reader program's export.
fn opened(path: &Path, is_decoding: bool) -> Result<Action, FileError> {
    Ok(match files::Kind::of(path)? {
        files::Kind::Work => Action::Replace(Incoming::new(files::open_work(path)?, Some(path.to_owned()))),
        files::Kind::Image => Action::Inspect(TagView::new(file_name(path), files::open_image(path)?).into(), None),
        files::Kind::Other if is_decoding => PassiveAction::DecodeFile(file_name(path), Reads::open(path)?).into(),
        files::Kind::Other => Action::Import(path.to_owned()),
    })
}

impl App {
    pub fn open(&mut self, path: PathBuf) {
        let is_decoding = self.panes.workspace == Workspace::Passive && self.panes.passive.page == Page::Decode;
        self.errands.run(move || opened(&path, is_decoding).unwrap_or_else(|error| Action::alert("Not opened", error)));
    }

    pub fn import(&mut self, path: PathBuf) {
        self.notice = format!("Reading {}…", file_name(&path));
        let shipment = self.draft.document.contents().clone();
        let mappings = self.office.settings.column_mappings.clone();
        self.errands.run(move || {
            let shown = match Import::open(&path) {
                Ok(import) => Action::show(ImportPreview::new(&file_name(&path), import, &shipment, &mappings)),
                Err(error) => Action::alert("Not imported", error),
            };
            Action::All(vec![Action::Say(String::new()), shown])
        });
    }

    pub fn import_text(&mut self, text: String) {
        let shipment = self.draft.document.contents().clone();
        let mappings = self.office.settings.column_mappings.clone();
        self.errands.run(move || match Import::from_text(&text) {
            Ok(import) => Action::show(ImportPreview::new("the clipboard", import, &shipment, &mappings)),
            Err(error) => Action::alert("Not pasted", format!("Cannot use the clipboard's text: {error}.")),
        });
    }

    pub fn search_images(&mut self, paths: &[PathBuf]) {
        let source = |path: &PathBuf| {
            let view = files::open_image(path).map(|image| TagView::new(file_name(path), image));
            Source { tag: None, view: view.map_err(|error| error.to_string()) }
        };
        self.panes.editor.search.set_sources(paths.iter().map(source).collect());
    }

    pub fn save(&mut self, workspace: Workspace, path: Option<PathBuf>, then: Option<Box<Action>>) {
        let paper = self.paper(workspace);
        let Some(path) = path else {
            let request =
                FileRequest::save("Save", DRAFTS, &paper.stem(), move |path| Action::Save(workspace, Some(path), then));
            return self.apply(Action::Pick(request));
        };
        if paper.path() == Some(&path) && files::holds_other_than(&path, paper.saved_work().as_ref()) {
            let words = format!(
                "{} was changed outside this window. Replacing it loses that change; to keep both, use Save as.",
                file_name(&path)
            );
            let question = Question::new("Replace the file?", [words]);
            let replace = Action::SaveAnyway(workspace, path, then);
            return self.apply(Action::show(question.risky("Replace it", replace).or_else("Cancel")));
        }
        self.save_anyway(workspace, path, then);
    }

    pub fn save_anyway(&mut self, workspace: Workspace, path: PathBuf, then: Option<Box<Action>>) {
        if let Err(error) = disk::save(&path, self.paper(workspace).work().to_json().as_bytes()) {
            return self.apply(Action::alert("Not saved", error));
        }
        self.office.settings.note_recent_file(&path);
        self.notice = format!("Saved {}.", file_name(&path));
        match workspace {
            Workspace::Passive => self.consignment.document.note_saved(path),
            Workspace::Shipment | Workspace::Register => self.draft.document.note_saved(path),
        }
        self.keep_draft(workspace);
        self.actions.extend(then.map(|action| *action));
    }

    pub fn save_from_thread(
        &mut self,
        path: PathBuf,
        save: impl FnOnce(&Path) -> Result<(), FileError> + Send + 'static,
    ) {
        self.notice = format!("Saving {}…", file_name(&path));
        self.errands.run(move || match save(&path) {
            Ok(()) => Action::Say(format!("Saved {}.", file_name(&path))),
            Err(error) => Action::All(vec![Action::Say(String::new()), Action::alert("Not saved", error)]),
        });
    }

    /// The tag as read if that is on show, and otherwise the draft as it would be written.
    pub fn save_image(&mut self, path: &Path) {
        let built = || {
            let shipment = self.draft.document.contents().clone();
            let order = WriteOrder { truncation: self.draft.truncation, ..WriteOrder::new(shipment) };
            let options = order.options(self.draft.analysis.model).map_err(|error| error.to_string())?;
            let built = jdtav::build(&order.shipment, options);
            built
                .map(|built| built.image)
                .map_err(|refusal| format!("No tag image can be made, because {refusal}. See the findings."))
        };
        match self.panes.memory.tag_on_show().map_or_else(built, |view| Ok(view.map.image.clone())) {
            Ok(image) => self.save_from_thread(path.to_owned(), move |path| disk::save(path, image.as_bytes())),
            Err(reason) => {
                self.panes.editor.attention.insist();
                self.apply(Action::alert("Not saved", reason));
            }
        }
    }

    pub fn save_picture(&mut self, path: PathBuf) {
        let picture = self.panes.memory.picture(&self.draft.analysis, &self.draft.document.name());
        self.save_from_thread(path, move |path| picture.save(path));
    }

    pub fn back_up(&mut self, path: PathBuf) {
        let home = self.office.home.clone();
        self.save_from_thread(path, move |path| {
            Books::open(&home).map_err(|error| FileError::unsaved(path, error))?.register.back_up(path)
        });
    }
}
