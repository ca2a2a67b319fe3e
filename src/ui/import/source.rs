//! Where an import comes from.

use std::path::PathBuf;

use egui::{Event, Ui};

use crate::disk::file_name;
use crate::import::{Import, ListKind};
use crate::ui::request::Request;
use crate::ui::task::Task;

/// A file or the clipboard's text, not yet read.
pub enum ImportSource {
    File(PathBuf),
    Text(String),
}

impl ImportSource {
    /// Opens it on a thread, which then goes on with `then` and the source's name.
    pub fn open<K: ListKind, A: Send + 'static>(
        self,
        then: impl FnOnce(String, Import<K>) -> Request<A> + Send + 'static,
    ) -> Request<A> {
        let name = match &self {
            Self::File(path) => file_name(path),
            Self::Text(_) => "the clipboard".to_owned(),
        };
        let task = Task::new(format!("Reading {name}"), move |_| {
            let opened = match self {
                Self::File(path) => {
                    Import::open(&path).map_err(|error| Request::alert("Not imported", error))
                }
                Self::Text(text) => Import::from_text(&text).map_err(|error| {
                    Request::alert(
                        "Not pasted",
                        format!("Cannot use the clipboard's text: {error}."),
                    )
                }),
            };
            opened.map_or_else(|alert| alert, |import| then(name, import))
        });
        task.into()
    }
}

/// What was pasted in this frame, if no text box or dialog is there to take it.
pub fn pasted_text(ui: &Ui) -> Option<String> {
    if ui.ctx().text_edit_focused() || ui.memory(|memory| memory.top_modal_layer().is_some()) {
        return None;
    }
    let pasted = |event: &Event| match event {
        Event::Paste(text) => Some(text.clone()),
        _ => None,
    };
    ui.input(|input| input.events.iter().find_map(pasted))
}
