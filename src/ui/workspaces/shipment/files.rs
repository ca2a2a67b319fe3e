//! The files that come into a shipment and go out of it. Threads read and write them.

use std::path::PathBuf;

use super::action::{ShipmentAction, ShipmentRequest};
use super::dialogs::ImportPreview;
use crate::disk::{self, file_name};
use crate::import::Import;
use crate::jdtav::{self, Shipment, TagImage, TagModel};
use crate::station::active::{WorkError, WriteOrder};
use crate::station::journal::sheets::SheetSource;
use crate::station::storage::settings::Settings;
use crate::ui::dialogs::Question;
use crate::ui::request::Request;
use crate::ui::task::Task;

pub fn import(path: PathBuf, shipment: &Shipment, settings: &Settings) -> ShipmentRequest {
    let name = file_name(&path);
    let open = move || Import::open(&path).map_err(|error| Request::alert("Not imported", error));
    preview(name, open, shipment, settings)
}

pub fn import_text(text: String, shipment: &Shipment, settings: &Settings) -> ShipmentRequest {
    let refusal = |error| {
        Request::alert(
            "Not pasted",
            format!("Cannot use the clipboard's text: {error}."),
        )
    };
    let open = move || Import::from_text(&text).map_err(refusal);
    preview("the clipboard".to_owned(), open, shipment, settings)
}

/// `open` gives what to say in place of the preview, if it fails.
fn preview(
    source: String,
    open: impl FnOnce() -> Result<Import, ShipmentRequest> + Send + 'static,
    shipment: &Shipment,
    settings: &Settings,
) -> ShipmentRequest {
    let shipment = shipment.clone();
    let mappings = settings.column_mappings.clone();
    let task = Task::new(format!("Reading {source}"), move |_| match open() {
        Ok(import) => {
            let preview = ImportPreview::new(&source, import, shipment, &mappings);
            ShipmentAction::IfStillOpen(Request::show(preview).into()).into()
        }
        Err(alert) => alert,
    });
    task.into()
}

pub fn draft_image(order: &WriteOrder, model: TagModel) -> Result<TagImage, WorkError> {
    Ok(jdtav::build(&order.shipment, order.options(model)?)?.image)
}

pub fn save_image(image: Result<TagImage, WorkError>, path: PathBuf) -> ShipmentRequest {
    match image {
        Ok(image) => {
            Request::saving(path, move |path, _| disk::save(path, image.as_bytes())).into()
        }
        Err(WorkError::Refused(refusal)) => Request::alert(
            "Not saved",
            format!("No tag image can be made, because {refusal}. See the findings."),
        ),
        Err(error) => Request::alert("Not saved", error),
    }
}

/// The sheet of the write that the register has for this shipment, or else of the draft.
pub fn contents_sheet(order: WriteOrder, model: TagModel, stem: String) -> ShipmentRequest {
    let task = Task::with_journal("Looking for the shipment in the register", move |journal| {
        let recorded = journal.and_then(|journal| Ok(journal.last_write(&order.shipment, None)?));
        let fault = match recorded {
            Ok(Some(sheet)) => return Request::offer_contents_sheet(sheet, &stem),
            Ok(None) => None,
            Err(fault) => Some(fault),
        };
        let offer = match SheetSource::planned(&order, model, None) {
            Ok(sheet) => Request::offer_contents_sheet(sheet, &stem),
            Err(error) => {
                return Request::alert("No contents sheet", format!("{error} See the findings."));
            }
        };
        let Some(fault) = fault else { return offer };
        let words = [
            fault.to_string(),
            "The sheet cannot name the tag, or say what was left off it.".to_owned(),
        ];
        Question::new("Make the sheet without the register?", words)
            .main("Make it", offer)
            .or_else("Cancel")
            .into()
    });
    task.into()
}
