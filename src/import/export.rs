//! A shipment's records as a table that a spreadsheet opens and that imports again unchanged.

use super::columns::{Meaning, Pin};
use super::items::Column;
use super::table::Table;
use crate::jdtav::{Record, RecordField, RecordKind, Shipment};
use crate::spreadsheet::Sheet;

/// An import trims each cell, which would lose a space between the two remarks and run their words together.
fn needs_whole_remarks(record: &Record) -> bool {
    record.is_commodity()
        && record.get(RecordField::Misc2).starts_with(' ')
        && !record.get(RecordField::Misc1).is_empty()
}

fn columns(has_whole_remarks: bool) -> Vec<Column> {
    let fields = RecordKind::Commodity
        .fields()
        .iter()
        .map(|(field, _)| Column::Field(*field));
    fields
        .chain(has_whole_remarks.then_some(Column::Remarks))
        .chain([Column::DataHeader, Column::DataValue])
        .collect()
}

/// What each column means, if `table` starts with our own headings. Those are believed whatever the values are.
pub(super) fn own_columns(table: &Table) -> Option<Vec<Pin<Column>>> {
    let headings = &table.rows.first()?.cells;
    let is_headed =
        |columns: &Vec<Column>| columns.iter().map(|column| column.label()).eq(headings);
    let columns = [false, true].map(columns).into_iter().find(is_headed)?;
    Some(
        columns
            .into_iter()
            .enumerate()
            .map(|(column, meaning)| Pin {
                column,
                meaning: Some(meaning),
            })
            .collect(),
    )
}

pub fn records(shipment: &Shipment) -> Sheet {
    let columns = columns(shipment.records.iter().any(needs_whole_remarks));
    let cell = |record: &Record, column: Column| match (record.kind(), column) {
        (_, Column::Remarks) if needs_whole_remarks(record) => {
            let width = RecordField::Misc1.column().width;
            format!(
                "{:width$}{}",
                record.get(RecordField::Misc1),
                record.get(RecordField::Misc2)
            )
        }
        (_, Column::Field(RecordField::Misc1 | RecordField::Misc2))
            if needs_whole_remarks(record) =>
        {
            String::new()
        }
        (RecordKind::Commodity, Column::Field(field)) => record.get(field).to_owned(),
        (RecordKind::Data, Column::DataHeader) => record.get(RecordField::HEADER).to_owned(),
        (RecordKind::Data, Column::DataValue) => record.get(RecordField::VALUE).to_owned(),
        _ => String::new(),
    };
    Sheet {
        headings: columns.iter().map(|column| column.label()).collect(),
        rows: shipment
            .records
            .iter()
            .map(|record| columns.iter().map(|&c| cell(record, c)).collect())
            .collect(),
    }
}
