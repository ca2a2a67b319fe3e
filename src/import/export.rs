//! A shipment's records as a table that a spreadsheet opens and that imports again unchanged.

use super::layout::Column;
use crate::jdtav::{Record, RecordField, RecordKind, Shipment};
use crate::spreadsheet::Sheet;

pub fn records(shipment: &Shipment) -> Sheet {
    let fields = RecordKind::Commodity.fields().iter().map(|(field, _)| Column::Field(*field));
    let columns: Vec<Column> = fields.chain([Column::DataHeader, Column::DataValue]).collect();
    let cell = |record: &Record, column: Column| match (record.kind(), column) {
        (RecordKind::Commodity, Column::Field(field)) => record.get(field).to_owned(),
        (RecordKind::Data, Column::DataHeader) => record.get(RecordField::HEADER).to_owned(),
        (RecordKind::Data, Column::DataValue) => record.get(RecordField::VALUE).to_owned(),
        _ => String::new(),
    };
    Sheet {
        headings: columns.iter().map(|column| column.label()).collect(),
        rows: shipment.records.iter().map(|record| columns.iter().map(|&c| cell(record, c)).collect()).collect(),
    }
}
