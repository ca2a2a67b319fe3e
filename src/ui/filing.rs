//! Opening and saving files for the window.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::action::{Action, SaveTo};
use super::app::App;
use super::command::Workspace;
use super::dialogs::{ImportPreview, Question};
use super::document::{DocumentId, Incoming, Paper};
use super::errands::{FileRequest, Kinds};
use super::memory::TagView;
use super::passive::{Page, PassiveAction};
use super::shipment::Source;
use crate::disk::{self, FileError};
use crate::import::{self, Import, Reads};
use crate::jdtav;
use crate::station::sheets::Written;
use crate::station::{WriteOrder, files};

pub const DRAFTS: Kinds = &[("Shipments and consignments", &["json"])];
pub const ANYTHING: Kinds = &[("Shipments, consignments and tag images", &["json", "tag"])];
pub const IMAGES: Kinds = &[("Tag images", &["tag", "bin"])];
pub const LISTS: Kinds = &[("Lists and TCMD files", import::EXTENSIONS)];
pub const SHEETS: Kinds = &[("Excel workbook", &["xlsx"]), ("CSV", &["csv"])];
pub const CSV: Kinds = &[("CSV", &["csv"]), ("Excel workbook", &["xlsx"])];
pub const PICTURES: Kinds = &[("PNG pictures", &["png"])];
pub const REGISTERS: Kinds = &[("Registers", &["sqlite"])];

pub fn offer_contents_sheet(written: Written, stem: &str) -> Action {
    Action::offer_file(
        "Save contents sheet",
        &[("PDF", &["pdf"])],
        stem,
        move |path| {
            disk::save(
                path,
                &written
                    .to_pdf()
                    .map_err(|fault| FileError::unsaved(path, fault))?,
            )
        },
    )
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

/// With `is_decoding`, a list is taken for a reader program's export.
fn opened(path: &Path, is_decoding: bool, saves: u64) -> Result<Action, FileError> {
    Ok(match files::Kind::of(path)? {
        files::Kind::Work => Action::Opened(
            Incoming::new(files::open_work(path)?, Some(path.to_owned())),
            saves,
        ),
        files::Kind::Image => Action::Inspect(
            TagView::new(file_name(path), files::open_image(path)?).into(),
            None,
        ),
        files::Kind::Other if is_decoding => {
            PassiveAction::DecodeFile(file_name(path), Reads::open(path)?).into()
        }
        files::Kind::Other => Action::Import(path.to_owned()),
    })
}

impl App {
    /// One after the other.
    pub fn open(&mut self, paths: Vec<PathBuf>) {
        let is_decoding =
            self.panes.workspace == Workspace::Passive && self.panes.passive.page == Page::Decode;
        let saves = self.saves;
        let open = move |path: &PathBuf| {
            opened(path, is_decoding, saves)
                .unwrap_or_else(|error| Action::alert("Not opened", error))
        };
        self.errands
            .run(move || Action::All(paths.iter().map(open).collect()));
    }

    pub fn import(&mut self, path: PathBuf) {
        self.notice = format!("Reading {}…", file_name(&path));
        let (id, shipment) = (
            self.draft.document.version().id,
            self.draft.document.contents().clone(),
        );
        let mappings = self.office.settings.column_mappings.clone();
        self.errands.run(move || {
            let shown = match Import::open(&path) {
                Ok(import) => Action::show(ImportPreview::new(
                    &file_name(&path),
                    import,
                    &shipment,
                    &mappings,
                ))
                .only_for(id),
                Err(error) => Action::alert("Not imported", error),
            };
            Action::All(vec![Action::Say(String::new()), shown])
        });
    }

    pub fn import_text(&mut self, text: String) {
        let (id, shipment) = (
            self.draft.document.version().id,
            self.draft.document.contents().clone(),
        );
        let mappings = self.office.settings.column_mappings.clone();
        self.errands.run(move || match Import::from_text(&text) {
            Ok(import) => Action::show(ImportPreview::new(
                "the clipboard",
                import,
                &shipment,
                &mappings,
            ))
            .only_for(id),
            Err(error) => Action::alert(
                "Not pasted",
                format!("Cannot use the clipboard's text: {error}."),
            ),
        });
    }

    pub fn search_images(&mut self, paths: &[PathBuf]) {
        let source = |path: &PathBuf| {
            let view = files::open_image(path).map(|image| TagView::new(file_name(path), image));
            Source {
                tag: None,
                view: view.map_err(|error| error.to_string()),
            }
        };
        self.panes
            .editor
            .search
            .set_sources(paths.iter().map(source).collect());
    }

    pub fn save(&mut self, id: DocumentId, target: SaveTo, then: Option<Box<Action>>) {
        let Some(workspace) = self.workspace_of(id) else {
            return;
        };
        let paper = self.paper(workspace);
        match (target, paper.path().map(Path::to_owned)) {
            (SaveTo::File(path), _) => self.save_as(workspace, path, then),
            (SaveTo::OwnFile, Some(path))
                if files::holds_other_than(&path, paper.saved_work().as_ref()) =>
            {
                let words = format!(
                    "{} was changed outside this window. Replacing it loses that change; to keep both, use Save as.",
                    file_name(&path)
                );
                let question = Question::new("Replace the file?", [words]);
                let replace = Action::Save(id, SaveTo::File(path), then);
                self.apply(Action::show(
                    question.risky("Replace it", replace).or_else("Cancel"),
                ));
            }
            (SaveTo::OwnFile, Some(path)) => self.save_as(workspace, path, then),
            (SaveTo::OwnFile | SaveTo::AnotherFile, _) => {
                let save = move |path| Action::Save(id, SaveTo::File(path), then);
                self.apply(Action::Pick(FileRequest::save(
                    "Save",
                    DRAFTS,
                    &paper.stem(),
                    save,
                )));
            }
        }
    }

    fn save_as(&mut self, workspace: Workspace, path: PathBuf, then: Option<Box<Action>>) {
        let work = self.paper(workspace).work();
        if let Err(error) = self
            .office
            .home
            .check_output(&path)
            .and_then(|()| files::save_work(&path, &work))
        {
            return self.apply(Action::alert("Not saved", error));
        }
        self.saves += 1;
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
        let home = self.office.home.clone();
        self.run_saving(path, move |path| {
            home.check_output(path).and_then(|()| save(path))
        });
    }

    /// `save` itself must see to it that `path` may be written.
    pub fn run_saving<E: Display>(
        &mut self,
        path: PathBuf,
        save: impl FnOnce(&Path) -> Result<(), E> + Send + 'static,
    ) {
        self.notice = format!("Saving {}…", file_name(&path));
        self.errands.run(move || match save(&path) {
            Ok(()) => Action::Say(format!("Saved {}.", file_name(&path))),
            Err(error) => Action::All(vec![
                Action::Say(String::new()),
                Action::alert("Not saved", error),
            ]),
        });
    }

    /// The tag as read if that is on show, and otherwise the draft as it would be written.
    pub fn save_image(&mut self, path: &Path) {
        let built = || {
            let shipment = self.draft.document.contents().clone();
            let order = WriteOrder {
                truncation: self.draft.truncation,
                ..WriteOrder::new(shipment)
            };
            let options = order
                .options(self.draft.analysis.model)
                .map_err(|error| error.to_string())?;
            let built = jdtav::build(&order.shipment, options);
            built.map(|built| built.image).map_err(|refusal| {
                format!("No tag image can be made, because {refusal}. See the findings.")
            })
        };
        match self
            .panes
            .memory
            .tag_on_show()
            .map_or_else(built, |view| Ok(view.map.image.clone()))
        {
            Ok(image) => self.save_from_thread(path.to_owned(), move |path| {
                disk::save(path, image.as_bytes())
            }),
            Err(reason) => {
                self.panes.editor.attention.insist();
                self.apply(Action::alert("Not saved", reason));
            }
        }
    }

    pub fn save_picture(&mut self, path: PathBuf) {
        let picture = self
            .panes
            .memory
            .picture(&self.draft.analysis, &self.draft.document.name());
        self.save_from_thread(path, move |path| picture.save(path));
    }
}
