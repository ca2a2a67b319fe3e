//! What a commodity's last columns hold, in words that can stand beside its name.

use crate::jdtav::compose::{name_continuation, remarks};
use crate::jdtav::lots::{self, Lot};
use crate::jdtav::{RecordField, Shipment};
use crate::prose::grouped;

/// What follows the name in its cell: the rest of a long name, the remarks, or a lot's numbers.
pub fn after_name(shipment: &Shipment, index: usize) -> String {
    let record = &shipment.records[index];
    let text = if shipment.is_ammunition() && record.is_trailer() {
        // A cell may have no room for both, and a lot's rows differ only in the serial number.
        let numbers = [("serial", lots::SERIAL), ("lot", lots::LOT)];
        let given = numbers
            .into_iter()
            .filter(|(_, field)| !record.get(*field).is_empty());
        given
            .map(|(name, field)| format!(" {name} {}", record.get(field)))
            .collect()
    } else if let Some(rest) = name_continuation(record) {
        rest
    } else {
        match remarks(record) {
            remarks if remarks.is_empty() => remarks,
            remarks => format!(" · {remarks}"),
        }
    };
    text.replace(char::is_control, "\u{fffd}")
}

/// An item's whole name or remarks, and its lots. For a lot, the item that it belongs to comes
/// first.
pub fn in_full(shipment: &Shipment, index: usize) -> String {
    let named = |index: usize| {
        format!(
            "{}{}",
            shipment.records[index].get(RecordField::Nomenclature),
            after_name(shipment, index)
        )
    };
    let header = lots::header_of(&shipment.records, index).filter(|_| shipment.is_ammunition());
    match header {
        None => named(index),
        Some(header) if header != index => {
            format!("{}:{}", named(header), after_name(shipment, index))
        }
        Some(header) => {
            let lots = lots::lots(&shipment.records, header);
            let parts: Vec<_> = [named(header)]
                .into_iter()
                .chain(lots.iter().map(describe_lot))
                .collect();
            parts.join(" · ")
        }
    }
}

fn describe_lot(lot: &Lot) -> String {
    match &lot.serials[..] {
        [] => {
            // The tag pads a quantity with zeros.
            let quantity = lot.quantity.parse().map_or(lot.quantity.clone(), grouped);
            format!("{quantity} of lot {}", lot.number)
        }
        serials => format!("lot {}, serial {}", lot.number, serials.join(", ")),
    }
}
