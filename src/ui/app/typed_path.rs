//! Asking for a file's name where the system has no dialog for it.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::{Id, Ui};

use super::action::{AppContext, AppRequest};
use crate::disk;
use crate::station::threads::Pending;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};
use crate::ui::dialogs::{Dialog, FilePurpose, FileRequest, Flow, confirm_or_cancel};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// What is on disk under a name that was typed.
enum OnDisk {
    Nothing,
    File,
    /// With its files of the kind that is asked for.
    Folder(Vec<PathBuf>),
}

/// A dialog with one box, for a path.
pub struct TypedPath {
    title: &'static str,
    request: Option<FileRequest<AppRequest>>,
    text: String,
    /// The disk is looked at by a task, since the path may lead to another computer.
    lookup: Pending<OnDisk>,
    /// What is in the way of the present text.
    in_the_way: Option<OnDisk>,
}

impl TypedPath {
    fn starting_at(request: FileRequest<AppRequest>, path: &Path) -> Self {
        Self {
            title: request.title,
            request: Some(request),
            text: path.display().to_string(),
            lookup: Pending::default(),
            in_the_way: None,
        }
    }

    pub fn new(request: FileRequest<AppRequest>, folder: Option<PathBuf>) -> Self {
        let folder = folder
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let path = folder.join(if let FilePurpose::Save(name) = &request.purpose {
            name
        } else {
            ""
        });
        Self::starting_at(request, &path)
    }

    /// Asks whether the file at `path` is to be replaced.
    pub fn replacing(request: FileRequest<AppRequest>, path: &Path) -> Self {
        Self {
            in_the_way: Some(OnDisk::File),
            ..Self::starting_at(request, path)
        }
    }

    /// The path as a file manager copies it or a shell takes it.
    fn path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        let in_home = text
            .strip_prefix(&format!("~{MAIN_SEPARATOR}"))
            .zip(std::env::home_dir());
        in_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
    }

    fn look_up(&mut self, request: &FileRequest<AppRequest>, cx: &mut AppContext<'_>) {
        let (pending, reply) = Pending::new();
        self.lookup = pending;
        let typed = self.path();
        let file = request.completed(self.path());
        let extensions = request.extensions();
        cx.ask(Task::new("Looking for the file", move |_| {
            reply(if typed.is_dir() {
                OnDisk::Folder(files_in(&typed, extensions))
            } else if file.exists() {
                OnDisk::File
            } else {
                OnDisk::Nothing
            });
            Request::Nothing
        }));
    }
}

fn files_in(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| {
        extensions
            .iter()
            .any(|extension| disk::has_extension(path, extension))
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .map(|entry| entry.path())
        .filter(is_wanted)
        .collect();
    files.sort();
    files
}

impl Dialog<AppRequest> for TypedPath {
    fn title(&self) -> String {
        self.title.to_owned()
    }

    fn width(&self) -> f32 {
        560.0
    }

    fn show(&mut self, ui: &mut Ui, cx: &mut AppContext<'_>, is_new: bool) -> Flow {
        let Some(request) = self.request.take() else {
            return Flow::Close;
        };
        let takes_folder = request.purpose == FilePurpose::OpenSeveral;
        let is_saving = matches!(request.purpose, FilePurpose::Save(_));
        ui.label(if takes_folder {
            "Type the path of a file, or of a folder of them."
        } else {
            "Type the path of the file."
        });
        let text_box = TextBox::new(Id::unique("typed path"), "Path", &self.text).free();
        let output = text_box.width(ui.available_width()).focus(is_new).show(ui);
        if let Some(text) = output.changed {
            self.text = text;
            self.lookup = Pending::default();
            self.in_the_way = None;
        }

        let found = self.lookup.take();
        let is_just_found = found.is_some();
        let mut named = None;
        match found {
            Some(OnDisk::Folder(files)) if takes_folder && !files.is_empty() => named = Some(files),
            Some(OnDisk::File) if is_saving => self.in_the_way = found,
            Some(OnDisk::Folder(_)) => self.in_the_way = found,
            Some(OnDisk::File | OnDisk::Nothing) => {
                named = Some(vec![request.completed(self.path())])
            }
            None => {}
        }
        let replaces = matches!(self.in_the_way, Some(OnDisk::File));
        let warning = match self.in_the_way {
            Some(OnDisk::File) => format!(
                "{} That file exists, and would be replaced.",
                widgets::ALERT
            ),
            Some(_) if takes_folder => format!(
                "{} No file in that folder ends in .{}. Add a file's name.",
                widgets::ALERT,
                request.extensions().join(" or .")
            ),
            Some(_) => format!("{} That is a folder. Add a file's name.", widgets::ALERT),
            None => String::new(),
        };
        ui.colored_label(theme::palette(ui).warning.foreground, warning);

        let label = if replaces {
            "Replace"
        } else if is_saving {
            "Save"
        } else {
            "Open"
        };
        let disabled_reason = self
            .text
            .trim()
            .is_empty()
            .then_some("Type a file's name first.");
        // Enter alone never replaces a file: it only moves to the button that does.
        let is_submitted = output.is_submitted && disabled_reason.is_none();
        match confirm_or_cancel(ui, label, disabled_reason, is_just_found && replaces) {
            Some(false) => return Flow::Close,
            Some(true) if replaces => named = Some(vec![request.completed(self.path())]),
            Some(true) => self.look_up(&request, cx),
            None if is_submitted => self.look_up(&request, cx),
            None => {}
        }
        match named {
            Some(paths) => cx.ask(request.answer(paths)),
            None => self.request = Some(request),
        }
        if self.request.is_some() {
            Flow::Stay
        } else {
            Flow::Close
        }
    }

    #[cfg(test)]
    fn press(
        &mut self,
        choice: usize,
        file: &Path,
    ) -> Option<crate::ui::dialogs::Answered<AppRequest>> {
        let request = self
            .request
            .take()
            .filter(|_| choice > 0)?
            .answer(vec![file.to_owned()]);
        Some(crate::ui::dialogs::Answered {
            question: self.title(),
            answer: file.display().to_string(),
            request: Some(request),
        })
    }
}
