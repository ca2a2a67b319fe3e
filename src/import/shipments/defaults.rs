//! What each shipment of a work list starts from, before its own rows are read.

use super::{captions, values};
use crate::import::columns::ColumnMeaning;
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::Row;
use crate::jdtav::codes::header;
use crate::jdtav::compose::{first_chars, same};
use crate::jdtav::{RecordField, Shipment, SummaryField};
use crate::prose::quoted;
use crate::work_list::{RowField, WorkRow, shared_fields};

/// `defaults`, with the shared fields that a list's titles give in their place.
pub fn with_titles<M: ColumnMeaning>(
    defaults: &Shipment,
    titles: &[Row],
    field_of: impl Fn(M) -> Option<RowField>,
    notes: &mut Notes,
) -> Shipment {
    let form = defaults.summary.kind;
    let is_shared = |field: &RowField| shared_fields(form).iter().any(|&id| *field == id.into());
    let mut row = WorkRow::new(defaults.clone(), String::new());
    for title in titles {
        notes.row = Some(title.number);
        for (meaning, text) in captions::labelled::<M>(title) {
            if let Some(field) = field_of(meaning).filter(is_shared)
                && let Some(value) = values::read(form, field, text, notes)
            {
                row.set(field, &value);
                let message = format!(
                    "{} {} is taken from the title.",
                    meaning.label(),
                    quoted(&value)
                );
                notes.add(NoteKind::Changed, message);
            }
        }
    }
    row.shipment().clone()
}

/// The start of a row with the TCN `tcn`, which may be blank. Defaults that have another TCN are
/// one particular shipment, and only what they share with others carries over.
pub fn new_row(defaults: &Shipment, tcn: &str, notes: &mut Notes) -> WorkRow {
    const OWN_ITEMS: [&str; 4] = [
        header::CONTAINER,
        header::MANIFEST,
        header::BUMPER,
        header::EXPLOSIVE_WEIGHT,
    ];
    let mut shipment = defaults.clone();
    let row_number = notes.row.take();
    if !tcn.is_empty() && !defaults.tcn().is_empty() && !same(tcn, defaults.tcn()) {
        use SummaryField::{Bumper, ContainerCode, Serial, Sun};
        shipment.tag_name.clear();
        shipment.tcmd.clear();
        for field in [Bumper, ContainerCode, Serial, Sun] {
            shipment.summary.set(field, "");
        }
        shipment.records.retain(|record| {
            !record.is_commodity() && !OWN_ITEMS.iter().any(|name| record.has_header(name))
        });
        if let Some((index, _)) = shipment.data_item(header::LEAD_TCN) {
            let value = first_chars(tcn, RecordField::VALUE.column().width);
            shipment.records[index].set(RecordField::VALUE, value);
        }
        let message = format!(
            "The defaults are the shipment {}. Its own tag name, numbers, commodities and TCMD \
             records go into no other.",
            quoted(defaults.tcn())
        );
        notes.add(NoteKind::Changed, message);
    } else if defaults.records.iter().any(|record| record.is_commodity()) {
        notes.add(
            NoteKind::Warning,
            "The defaults have commodities, and each shipment gets them.",
        );
    }
    notes.row = row_number;
    let mut row = WorkRow::new(shipment, String::new());
    if !tcn.is_empty() {
        row.set(SummaryField::Tcn.into(), tcn);
    }
    row
}
