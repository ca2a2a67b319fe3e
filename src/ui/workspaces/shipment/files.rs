//! The files that come into a shipment and go out of it. Threads read and write them.

use std::path::PathBuf;

use super::action::{ShipmentAction, ShipmentRequest};
use crate::import::{Imported, ItemColumn};
use crate::jdtav::{self, Capacity, Shipment, TagImage};
use crate::station::active::{WorkError, WriteOrder};
use crate::station::journal::sheets::SheetSource;
use crate::station::storage::images;
use crate::station::storage::settings::Settings;
use crate::ui::command::{Command, ShipmentCommand, ShipmentTab};
use crate::ui::dialogs::Question;
use crate::ui::import::{ImportPreview, ImportSource, ImportTarget};
use crate::ui::request::Request;
use crate::ui::task::Task;

pub fn import(source: ImportSource, shipment: &Shipment, settings: &Settings) -> ShipmentRequest {
    let target = ImportTarget::<ItemColumn, _> {
        base: shipment.clone(),
        list_form: None,
        accept,
    };
    let mappings = settings.column_mappings.clone();
    source.open(move |name, import| {
        let preview = ImportPreview::new(name, import, target, &mappings);
        ShipmentAction::IfStillOpen(Request::show(preview).into()).into()
    })
}

fn accept(imported: Imported) -> ShipmentRequest {
    let tab = match imported.records.first() {
        Some(record) if record.is_commodity() => ShipmentTab::Commodities,
        Some(_) => ShipmentTab::DataItems,
        None => ShipmentTab::Tcmd,
    };
    ShipmentAction::edit(move |shipment| imported.add_to(shipment))
        .and(Command::from(ShipmentCommand::Show(tab)))
}

pub fn draft_image(order: &WriteOrder, capacity: Capacity) -> Result<TagImage, WorkError> {
    Ok(jdtav::build(&order.shipment, order.options(capacity)?)?.image)
}

pub fn save_image(image: Result<TagImage, WorkError>, path: PathBuf) -> ShipmentRequest {
    match image {
        Ok(image) => Request::saving(path, move |path, _| images::save_built(path, &image)).into(),
        Err(WorkError::Refused(refusal)) => Request::alert(
            "Not saved",
            format!("No tag image can be made, because {refusal}. See the findings."),
        ),
        Err(error) => Request::alert("Not saved", error),
    }
}

/// The sheet of the write that the register has for this shipment, or else of the draft.
pub fn contents_sheet(order: WriteOrder, capacity: Capacity, stem: String) -> ShipmentRequest {
    let task = Task::with_journal("Looking for the shipment in the register", move |journal| {
        let recorded = journal.and_then(|journal| Ok(journal.last_write(&order.shipment, None)?));
        let fault = match recorded {
            Ok(Some(sheet)) => return Request::offer_contents_sheet(sheet, &stem),
            Ok(None) => None,
            Err(fault) => Some(fault),
        };
        let offer = match SheetSource::planned(&order, capacity, None) {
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
