//! The work list file: JSON, version 1.

use serde::Serialize;

use super::{MAX_SHIPMENTS, RowField, WorkList, WorkRow};
use crate::jdtav::Shipment;
use crate::jdtav::file::ShipmentFile;
use crate::prose::grouped;
use crate::strict_json::{JsonError, Object, Parsed};

const VERSION: u64 = 1;

/// A work list as its file has it, with the keys in their order.
#[derive(Serialize)]
struct WorkListFile<'a> {
    version: u64,
    /// Only where the rows do not imply them.
    #[serde(skip_serializing_if = "Option::is_none")]
    defaults: Option<ShipmentFile<'a>>,
    shipments: Vec<RowFile<'a>>,
}

/// An element of `shipments`.
#[derive(Serialize)]
struct RowFile<'a> {
    shipment: ShipmentFile<'a>,
    #[serde(skip_serializing_if = "str::is_empty")]
    tag: &'a str,
}

impl WorkList {
    /// The key by which its file is told from other documents.
    pub const KEY: &str = "shipments";

    /// Wrong values are kept, since a file is a draft.
    pub fn from_json(text: &str) -> Parsed<Self> {
        let mut file = Object::root(text)?.of_version(VERSION)?;
        if !file.has(Self::KEY) {
            let fault = "it is no work list, since it has no key \"shipments\"";
            return Err(JsonError::Content(fault.to_owned()));
        }
        let mut rows = Vec::new();
        for (path, value) in file.list(Self::KEY)? {
            let mut row = Object::new(path, value)?;
            let shipment = Shipment::from_object(row.object("shipment")?)?;
            rows.push(WorkRow::new(shipment, row.text("tag")?).into());
            row.finish()?;
        }
        let mut list = Self::of(rows);
        list.check_size()?;
        if file.has("defaults") {
            list.defaults = Shipment::from_object(file.object("defaults")?)?;
        }
        file.finish()?;
        Ok(list)
    }

    /// Refuses a list whose file would not open.
    pub fn check_size(&self) -> Parsed<()> {
        if self.rows.len() <= MAX_SHIPMENTS {
            return Ok(());
        }
        Err(JsonError::Content(format!(
            "it has more than {} shipments. Split it",
            grouped(MAX_SHIPMENTS)
        )))
    }

    pub fn to_json(&self) -> String {
        let shipments = self.rows.iter().map(|row| RowFile {
            shipment: row.shipment().whole_file(),
            tag: row.get(RowField::Tag),
        });
        let defaults = Some(&self.defaults).filter(|&own| *own != self.implied_defaults());
        let file = WorkListFile {
            version: VERSION,
            defaults: defaults.map(Shipment::whole_file),
            shipments: shipments.collect(),
        };
        serde_json::to_string_pretty(&file).expect("every key is text") + "\n"
    }
}
