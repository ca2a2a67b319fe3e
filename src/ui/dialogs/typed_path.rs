//! Asking for a file's name where the system has no dialog for it.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use egui::{Id, Ui};

use super::{Dialog, Flow, confirm_or_cancel};
use crate::ui::errands::{FileRequest, Purpose};
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Entry};

pub struct TypedPath {
    title: &'static str,
    request: Option<FileRequest>,
    text: String,
}

impl TypedPath {
    pub fn new(request: FileRequest) -> Self {
        let folder = request
            .folder
            .clone()
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let name = if let Purpose::Save(name) = &request.purpose {
            name.clone()
        } else {
            String::new()
        };
        Self::starting_at(request, &folder.join(name))
    }

    pub fn starting_at(request: FileRequest, path: &Path) -> Self {
        Self {
            title: request.title,
            request: Some(request),
            text: path.display().to_string(),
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
}

/// The files in `folder` that `request` asks for.
fn files_in(folder: &Path, request: &FileRequest) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| {
        request.kinds[0]
            .1
            .iter()
            .any(|extension| crate::disk::has_extension(path, extension))
    };
    let mut files: Vec<_> = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(is_wanted)
        .collect();
    files.sort();
    files
}

impl Dialog for TypedPath {
    fn title(&self) -> String {
        self.title.to_owned()
    }

    fn width(&self) -> f32 {
        560.0
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>, is_new: bool) -> Flow {
        let Some(request) = self.request.take() else {
            return Flow::Close;
        };
        let takes_folder = request.purpose == Purpose::OpenSeveral;
        ui.label(if takes_folder {
            "Type the path of a file, or of a folder of them."
        } else {
            "Type the path of the file."
        });
        let entered = Entry::new(Id::unique("typed path"), "Path", &self.text)
            .free()
            .width(ui.available_width())
            .focus(is_new)
            .show(ui);
        self.text = entered.changed.unwrap_or(self.text.clone());

        let (is_folder, path) = (self.path().is_dir(), request.completed(self.path()));
        let obstacle = (self.text.trim().is_empty() || is_folder && !takes_folder)
            .then_some("Type a file's name first.");
        let replaces = matches!(request.purpose, Purpose::Save(_)) && !is_folder && path.exists();
        if replaces {
            ui.colored_label(
                theme::palette(ui).warning.ink,
                format!(
                    "{} That file exists, and would be replaced.",
                    widgets::ALERT
                ),
            );
        }
        let label = match request.purpose {
            Purpose::Save(_) if replaces => "Replace",
            Purpose::Save(_) => "Save",
            _ => "Open",
        };
        // Enter alone never replaces a file.
        let is_submitted = entered.is_submitted && obstacle.is_none();
        let answer = confirm_or_cancel(ui, label, obstacle, is_submitted && replaces)
            .filter(|_| !is_submitted);
        match answer.or((is_submitted && !replaces).then_some(true)) {
            Some(true) => {
                let paths = if is_folder {
                    files_in(&path, &request)
                } else {
                    vec![path]
                };
                scene.ask(request.answer(paths));
            }
            Some(false) => {}
            None => self.request = Some(request),
        }
        if self.request.is_some() {
            Flow::Stay
        } else {
            Flow::Close
        }
    }

    #[cfg(test)]
    fn press(&mut self, choice: usize, file: &Path) -> Option<super::Answered> {
        let action = self
            .request
            .take()
            .filter(|_| choice > 0)?
            .answer(vec![file.to_owned()]);
        Some(super::Answered {
            question: self.title(),
            answer: file.display().to_string(),
            action,
        })
    }
}
