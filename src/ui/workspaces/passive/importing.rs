//! Showing a file as the packs that it would add to the consignment, or as a herd.

use egui::{Event, Ui};

use super::action::{PassiveAction, PassiveRequest};
use crate::import::{HerdColumn, Import, ListKind, PackingColumn};
use crate::paperwork::consignment::Consignment;
use crate::station::storage::settings::Settings;
use crate::ui::import::{ImportPreview, ImportSource, ImportTarget};
use crate::ui::request::Request;

pub fn packing_list(
    source: ImportSource,
    consignment: &Consignment,
    settings: &Settings,
) -> PassiveRequest {
    let target = ImportTarget::<PackingColumn, _> {
        base: consignment.clone(),
        list_form: None,
        accept: |imported| PassiveAction::AddPacking(imported.packing).into(),
    };
    preview(source, target, settings)
}

pub fn herd(source: ImportSource, settings: &Settings) -> PassiveRequest {
    let target = ImportTarget::<HerdColumn, _> {
        base: (),
        list_form: None,
        accept: |imported| PassiveAction::ListHerd(imported.herd).into(),
    };
    preview(source, target, settings)
}

fn preview<K: ListKind>(
    source: ImportSource,
    target: ImportTarget<K, PassiveAction>,
    settings: &Settings,
) -> PassiveRequest {
    let mappings = settings.column_mappings.clone();
    source.open(move |name, import: Import<K>| {
        let preview = ImportPreview::new(name, import, target, &mappings);
        PassiveAction::IfStillOpen(Request::show(preview).into()).into()
    })
}

/// Takes a paste of several lines, which no text box has any use for.
pub fn take_pasted_table(ui: &Ui) -> Option<String> {
    if ui.memory(|memory| memory.top_modal_layer().is_some()) {
        return None;
    }
    let is_table = |event: &Event| match event {
        Event::Paste(text) => text.trim().contains(['\n', '\r']),
        _ => false,
    };
    ui.input_mut(|input| {
        let position = input.events.iter().position(is_table)?;
        match input.events.remove(position) {
            Event::Paste(text) => Some(text),
            _ => None,
        }
    })
}
