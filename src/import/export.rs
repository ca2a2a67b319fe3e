//! A shipment's records as a table that a spreadsheet opens and that imports again unchanged.

use super::columns::{ColumnMeaning, Pin};
use super::items::ItemColumn;
use super::table::Table;
use crate::jdtav::{Record, RecordField, RecordKind, Shipment};
use crate::spreadsheet::Spreadsheet;

/// An import trims each cell, which would lose a space between the two remarks and run their words
/// together.
fn needs_whole_remarks(record: &Record) -> bool {
    record.is_commodity()
        && record.get(RecordField::Misc2).starts_with(' ')
        && !record.get(RecordField::Misc1).is_empty()
}

/// The columns of an export, with any `extra` one after a commodity's fields.
fn columns(extra: Option<ItemColumn>) -> Vec<ItemColumn> {
    let fields = RecordKind::Commodity
        .fields()
        .iter()
        .map(|(field, _)| ItemColumn::Field(*field));
    fields
        .chain(extra)
        .chain([ItemColumn::DataHeader, ItemColumn::DataValue])
        .collect()
}

/// What each column means, if `table` starts with our own headings. Those are believed whatever the
/// values are.
pub(super) fn own_columns(table: &Table) -> Option<Vec<Pin<ItemColumn>>> {
    let headings = &table.rows.first()?.cells;
    let is_headed =
        |columns: &Vec<ItemColumn>| columns.iter().map(|column| column.label()).eq(headings);
    let known = [columns(None), columns(Some(ItemColumn::Remarks))];
    let columns = known.into_iter().find(is_headed)?;
    let pin = |(column, meaning)| Pin {
        column,
        meaning: Some(meaning),
    };
    Some(columns.into_iter().enumerate().map(pin).collect())
}

pub fn records(shipment: &Shipment) -> Spreadsheet {
    let has_whole_remarks = shipment.records.iter().any(needs_whole_remarks);
    let columns = columns(has_whole_remarks.then_some(ItemColumn::Remarks));
    let cell = |record: &Record, column: ItemColumn| match (record.kind(), column) {
        (_, ItemColumn::Remarks) if needs_whole_remarks(record) => {
            let width = RecordField::Misc1.column().width;
            format!(
                "{:width$}{}",
                record.get(RecordField::Misc1),
                record.get(RecordField::Misc2)
            )
        }
        (_, ItemColumn::Field(RecordField::Misc1 | RecordField::Misc2))
            if needs_whole_remarks(record) =>
        {
            String::new()
        }
        (RecordKind::Commodity, ItemColumn::Field(field)) => record.get(field).to_owned(),
        (RecordKind::Data, ItemColumn::DataHeader) => record.get(RecordField::HEADER).to_owned(),
        (RecordKind::Data, ItemColumn::DataValue) => record.get(RecordField::VALUE).to_owned(),
        _ => String::new(),
    };
    Spreadsheet {
        headings: columns.iter().map(|column| column.label()).collect(),
        rows: shipment
            .records
            .iter()
            .map(|record| columns.iter().map(|&c| cell(record, c)).collect())
            .collect(),
    }
}
