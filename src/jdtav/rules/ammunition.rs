//! Ammunition: its data items, and its header and trailer records (IV.C, X.D and XI.C).

use std::collections::HashSet;

use super::{Rule, data_items};
use crate::jdtav::codes::header;
use crate::jdtav::compose::same;
use crate::jdtav::finding::{Finding, Fix};
use crate::jdtav::lots::{self, INHERITED, LOT, SERIAL};
use crate::jdtav::{Fit, Place, Profile, Record, RecordField, Shipment, SummaryField};
use crate::prose::{counted, quoted};

const CARGO_TYPE: &str = "E";

pub fn check(shipment: &Shipment, fit: &Fit, findings: &mut Vec<Finding>) {
    let cargo_type = shipment.summary.shown(SummaryField::Hazmat);
    if shipment.is_ammunition() || same(cargo_type, CARGO_TYPE) {
        check_data_items(shipment, findings);
    }
    if !shipment.is_ammunition() {
        if let Some(index) = shipment.records.iter().position(Record::is_trailer) {
            let message = "Item name * marks an ammunition lot or serial number, but the profile \
                           is not Ammunition.";
            let place = Place::Record(index, RecordField::Nomenclature);
            let finding = Finding::new(Rule::TrailerWithoutProfile, place, message);
            findings.push(finding.fixed_by(Fix::SetProfile(Profile::Ammunition)));
        }
        return;
    }
    if !cargo_type.is_empty() && !same(cargo_type, CARGO_TYPE) {
        let message = format!("Cargo type is {}, but ammunition is E.", quoted(cargo_type));
        let place = Place::Summary(SummaryField::Hazmat);
        findings
            .push(Finding::new(Rule::AmmunitionCargoType, place, message).suggesting(CARGO_TYPE));
    }

    let mut serials = HashSet::new();
    let mut header = None;
    for (index, record) in shipment.records.iter().enumerate() {
        if record.is_trailer() {
            check_trailer(shipment, index, header, findings);
            check_serial(record, index, &mut serials, findings);
        } else {
            header = record.is_commodity().then_some(record);
            if header.is_some() {
                check_header(shipment, index, fit, findings);
            }
        }
    }
}

fn check_data_items(shipment: &Shipment, findings: &mut Vec<Finding>) {
    findings.extend(data_items::missing(
        shipment,
        header::HAZARD_CLASS,
        "the ammunition's hazard class",
        None,
    ));
    findings.extend(data_items::missing(
        shipment,
        header::EXPLOSIVE_WEIGHT,
        "the net explosive weight",
        None,
    ));
    if let Some((index, weight)) = shipment.data_item(header::EXPLOSIVE_WEIGHT)
        && weight.starts_with(|first: char| !first.is_ascii_digit() && first != '.')
    {
        let message = format!(
            "NEW is {}, but should be the net explosive weight in figures.",
            quoted(weight)
        );
        findings.push(Finding::new(
            Rule::ExplosiveWeight,
            Place::Record(index, RecordField::VALUE),
            message,
        ));
    }
}

fn check_header(shipment: &Shipment, index: usize, fit: &Fit, findings: &mut Vec<Finding>) {
    let record = &shipment.records[index];
    for field in [SERIAL, LOT] {
        if record.get(field).trim().is_empty() {
            continue;
        }
        let message = "An ammunition item has no remarks of its own. Enter its lots and serial \
                       numbers under it.";
        findings.push(
            Finding::new(Rule::HeaderRemarks, Place::Record(index, field), message).suggesting(""),
        );
    }
    if let Some(total) = lots::total(&shipment.records, index)
        && let Some(stated) = lots::quantity(record)
        && total != stated
    {
        let message = format!(
            "Quantity is {stated}, but the item's lots and serial numbers add up to {total}."
        );
        let place = Place::Record(index, RecordField::Quantity);
        findings
            .push(Finding::new(Rule::HeaderTotal, place, message).suggesting(total.to_string()));
    }
    let lost = lots::trailers(&shipment.records, index)
        .filter(|&trailer| fit.records.is_dropped(trailer))
        .count();
    if lost > 0 && !fit.records.is_dropped(index) {
        let message = format!(
            "This item goes on the tag without {}, so its total will not add up there. Move it \
             up, or shorten the list.",
            counted(lost, "lot or serial row")
        );
        findings.push(Finding::new(
            Rule::TrailersParted,
            Place::Record(index, RecordField::Nomenclature),
            message,
        ));
    }
}

fn check_trailer(
    shipment: &Shipment,
    index: usize,
    header: Option<&Record>,
    findings: &mut Vec<Finding>,
) {
    let trailer = &shipment.records[index];
    if [SERIAL, LOT]
        .iter()
        .all(|&field| trailer.get(field).trim().is_empty())
    {
        let message =
            "This * row has neither a lot number nor a serial number. Enter one or delete the row.";
        findings.push(Finding::new(
            Rule::TrailerWithoutNumber,
            Place::Record(index, LOT),
            message,
        ));
    }
    let Some(header) = header else {
        let message =
            "This * row follows no item. Move it to just below the item that it belongs to.";
        findings.push(Finding::new(
            Rule::TrailerWithoutHeader,
            Place::Record(index, RecordField::Nomenclature),
            message,
        ));
        return;
    };
    for field in INHERITED {
        let own = trailer.get(field);
        let expected = header.get(field);
        if same(own, expected) {
            continue;
        }
        let label = shipment
            .field(Place::Record(index, field))
            .map_or("", |field| field.label);

        let message = format!(
            "{label} is {}, but the item above has {}.",
            quoted(own),
            quoted(expected)
        );
        findings.push(
            Finding::new(Rule::TrailerDisagrees, Place::Record(index, field), message)
                .suggesting(expected),
        );
    }
}

fn check_serial(
    trailer: &Record,
    index: usize,
    seen: &mut HashSet<String>,
    findings: &mut Vec<Finding>,
) {
    let serial = trailer.get(SERIAL).trim();
    if serial.is_empty() {
        return;
    }
    if let Some(quantity) = lots::quantity(trailer).filter(|&quantity| quantity != 1) {
        let message = format!("Quantity is {quantity}, but a serial number stands for one round.");
        let place = Place::Record(index, RecordField::Quantity);
        findings.push(Finding::new(Rule::SerialQuantity, place, message).suggesting("1"));
    }
    if !seen.insert(serial.to_ascii_uppercase()) {
        let message = format!(
            "Serial number {} is listed twice. Check it against the papers.",
            quoted(serial)
        );
        findings.push(Finding::new(
            Rule::SerialRepeated,
            Place::Record(index, SERIAL),
            message,
        ));
    }
}
