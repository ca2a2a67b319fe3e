//! The hand-over point to the tracking server: one file for each verified write, with the whole
//! shipment (IX.C, XII.D).

use serde_json::json;

use crate::disk::{self, FileError};
use crate::register::{Contents, Entry};
use crate::station::storage::DataDir;
use crate::station::storage::data_dir::OUTBOX_FOLDER;

/// Delivering an entry again replaces its file with the same bytes.
pub fn deliver(data_dir: &DataDir, entry: &Entry, contents: &Contents) -> Result<(), FileError> {
    let intent = &entry.intent;
    let file = json!({
        "tag_id": intent.tag,
        "written_at": contents.written_at.map(|time| time.to_string()),
        "station": intent.operator.station,
        "entry": entry.id.0,
        "dropped": { "records": contents.fit.records.dropped, "tcmd": contents.fit.tcmd.dropped },
        "shipment": contents.shipment.as_ref().map(crate::jdtav::Shipment::to_value),
    });
    let tag: String = intent.tag.chars().filter(char::is_ascii_hexdigit).collect();
    let name = format!(
        "{}-{tag}-{}.json",
        entry.at.strftime("%Y%m%dT%H%M%SZ"),
        entry.id.0
    );
    // Made outside the folder, so that whatever collects from it never meets half a file.
    disk::save_from(
        data_dir.path(),
        &data_dir.prepare(format!("{OUTBOX_FOLDER}/{name}"))?,
        format!("{file:#}\n").as_bytes(),
    )
}
