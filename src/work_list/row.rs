//! One shipment of a work list, with the tag that it is for.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::RowField;
use crate::jdtav::codes::header;
use crate::jdtav::compose::{self, MIRRORED, container_code, mirrored_value, same};
use crate::jdtav::finding::Fix;
use crate::jdtav::{self, Finding, Place, RecordField, Shipment, SummaryField, SummaryKind};
use crate::reader::TagId;

/// Tells a row from every other while the program runs, however it is edited or moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RowId(u64);

/// A shipment, and the ID of its tag as it was given. That is blank if any free tag will do.
#[derive(Debug)]
pub struct WorkRow {
    id: RowId,
    shipment: Shipment,
    tag: String,
    /// Read from `tag` once, since every keystroke compares all rows' tags.
    tag_id: Option<TagId>,
    /// Kept until the shipment changes, so that a keystroke checks one row and not all.
    findings: OnceLock<Vec<Finding>>,
}

/// A row is copied in order to be changed, so its findings are not.
impl Clone for WorkRow {
    fn clone(&self) -> Self {
        Self {
            id: self.id,
            shipment: self.shipment.clone(),
            tag: self.tag.clone(),
            tag_id: self.tag_id,
            findings: OnceLock::new(),
        }
    }
}

impl PartialEq for WorkRow {
    fn eq(&self, other: &Self) -> bool {
        self.tag == other.tag && self.shipment == other.shipment
    }
}

impl Eq for WorkRow {}

impl WorkRow {
    pub fn new(shipment: Shipment, tag: String) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: RowId(NEXT.fetch_add(1, Ordering::Relaxed)),
            shipment,
            tag_id: tag.trim().parse().ok(),
            tag,
            findings: OnceLock::new(),
        }
    }

    pub fn id(&self) -> RowId {
        self.id
    }

    pub fn shipment(&self) -> &Shipment {
        &self.shipment
    }

    pub fn shipment_mut(&mut self) -> &mut Shipment {
        self.findings.take();
        &mut self.shipment
    }

    pub fn form(&self) -> SummaryKind {
        self.shipment.summary.kind
    }

    /// `None` if the row names no tag, or gives no tag's ID.
    pub fn tag(&self) -> Option<TagId> {
        self.tag_id
    }

    /// Those of its own shipment, errors first.
    pub fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| jdtav::check(&self.shipment))
    }

    /// Empty if its form has no such field.
    pub fn get(&self, field: RowField) -> &str {
        let summary = &self.shipment.summary;
        match field {
            _ if !field.is_in(self.form()) => "",
            RowField::Tag => &self.tag,
            RowField::Container => match self.shipment.data_item(header::CONTAINER) {
                Some((index, _)) => self.shipment.records[index].get(RecordField::VALUE),
                None => summary.get(SummaryField::ContainerCode),
            },
            RowField::Summary(field) => summary.get(field),
        }
    }

    /// Sets a value, and whatever repeats it in the shipment.
    pub fn set(&mut self, field: RowField, value: &str) {
        match field {
            _ if !field.is_in(self.form()) => {}
            RowField::Tag => {
                value.clone_into(&mut self.tag);
                self.tag_id = value.trim().parse().ok();
            }
            RowField::Container => set_container(self.shipment_mut(), value),
            RowField::Summary(field) => set_summary(self.shipment_mut(), field, value),
        }
    }

    /// The column in which a finding at `place` is mended, if there is one.
    pub fn field_at(&self, place: Place) -> Option<RowField> {
        match place {
            Place::Summary(SummaryField::ContainerCode) => Some(RowField::Container),
            Place::Summary(field) => Some(field.into()),
            Place::Record(index, _)
                if self.shipment.records[index].has_header(header::CONTAINER) =>
            {
                Some(RowField::Container).filter(|field| field.is_in(self.form()))
            }
            _ => None,
        }
    }

    /// What a clerk knows it by: its bumper number or container, or else its TCN.
    pub fn name(&self) -> String {
        match self.shipment.marking() {
            marking if marking.is_empty() => self.shipment.tcn().to_owned(),
            marking => marking,
        }
    }
}

fn set_container(shipment: &mut Shipment, number: &str) {
    shipment
        .summary
        .set(SummaryField::ContainerCode, container_code(number));
    if number.is_empty() {
        shipment
            .records
            .retain(|record| !record.has_header(header::CONTAINER));
    } else {
        Fix::SetDataItem(header::CONTAINER, number.to_owned()).apply(shipment);
    }
}

fn set_summary(shipment: &mut Shipment, field: SummaryField, value: &str) {
    let repeats_it = |&(name, mirrored): &(&str, SummaryField)| {
        let (index, item) = shipment.data_item(name).filter(|_| mirrored == field)?;
        // The standard's own example gives a lead TCN whole, which a tag then cuts.
        let is_same =
            same(item, mirrored_value(shipment, field)) || same(item, shipment.summary.get(field));
        is_same.then_some(index)
    };
    let item = MIRRORED.iter().find_map(repeats_it);
    compose::set_and_follow(shipment, Place::Summary(field), value.to_owned());
    if let Some(index) = item {
        let value = mirrored_value(shipment, field).to_owned();
        shipment.records[index].set(RecordField::VALUE, value);
    }
}
