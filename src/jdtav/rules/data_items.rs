//! The single data items, among themselves and against the summary (XI).

use super::Rule;
use crate::jdtav::codes::{self, Code, header};
use crate::jdtav::compose::{self, MIRRORED, container_code, first_chars, mirrored_value, same};
use crate::jdtav::finding::{Finding, Fix};
use crate::jdtav::{Place, Profile, RecordField, RecordKind, Shipment, SummaryField, from_tcmd};
use crate::prose::quoted;

pub fn check(shipment: &Shipment, findings: &mut Vec<Finding>) {
    check_headers(shipment, findings);
    check_container(shipment, findings);
    let prepositioning = if shipment.profile == Profile::Prepositioned {
        compose::prepositioning(shipment)
    } else {
        vec![]
    };
    let is_prepositioning = |name| {
        prepositioning
            .iter()
            .any(|fix| matches!(fix, Fix::SetDataItem(other, _) if *other == name))
    };
    for (name, field) in MIRRORED {
        if !is_prepositioning(name) {
            findings.extend(disagreement(shipment, name, field));
        }
    }
    for fix in prepositioning {
        findings.extend(not_prepositioned(shipment, fix));
    }
}

/// Asks for one of the three data items that must be given when known (XI.C), unless it is there.
pub fn missing(
    shipment: &Shipment,
    name: &'static str,
    what: &str,
    known: Option<String>,
) -> Option<Finding> {
    let item = shipment.data_item(name);
    if item.is_some_and(|(_, value)| !value.is_empty()) {
        return None;
    }
    let message =
        format!("The data item {name} is missing. The tag has no other place for {what}.");
    let fix = match (known, item) {
        (Some(value), _) => Some(Fix::SetDataItem(name, value)),
        (None, None) => Some(Fix::SetDataItem(name, String::new())),
        (None, Some(_)) => None,
    };
    Some(Finding::new(Rule::MissingDataItem, value_place(shipment, name), message).fixed_by(fix))
}

fn value_place(shipment: &Shipment, name: &str) -> Place {
    shipment
        .data_item(name)
        .map_or(Place::Records, |(index, _)| {
            Place::Record(index, RecordField::VALUE)
        })
}

fn check_headers(shipment: &Shipment, findings: &mut Vec<Finding>) {
    /// A tracking server shows one value for each of these.
    const PREDEFINED: usize = 9;
    let mut first_values = [None; PREDEFINED];
    for (index, item) in shipment.records_of(RecordKind::Data) {
        let place = Place::Record(index, RecordField::HEADER);
        let value = item.get(RecordField::VALUE);
        if item.get(RecordField::HEADER).trim().is_empty() {
            let message = "Header is blank, so nobody can tell what this data item is. Give it \
                           one or delete it.";
            findings.push(Finding::new(Rule::NoHeader, place, message));
        }
        if let Some(number) = codes::DATA_HEADERS[..PREDEFINED]
            .iter()
            .position(|Code(name, _)| item.has_header(name))
        {
            let first = *first_values[number].get_or_insert(value);
            if !same(first, value) {
                let Code(name, _) = codes::DATA_HEADERS[number];
                let message = format!(
                    "{name} is given twice, as {} and {}. Delete one.",
                    quoted(first),
                    quoted(value)
                );
                findings.push(Finding::new(Rule::RepeatedHeader, place, message));
            }
        }
    }
}

fn check_container(shipment: &Shipment, findings: &mut Vec<Finding>) {
    let code = shipment.summary.shown(SummaryField::ContainerCode);
    let is_van = from_tcmd::prime(shipment).is_some_and(|prime| prime.is_van());
    if !code.is_empty() || is_van || shipment.data_item(header::CONTAINER).is_some() {
        let known = from_tcmd::container_number(shipment);
        findings.extend(missing(
            shipment,
            header::CONTAINER,
            "the container's whole number",
            known,
        ));
    }
    let Some((_, number)) = shipment.data_item(header::CONTAINER) else {
        return;
    };
    let expected = container_code(number);
    if !code.is_empty() && !expected.is_empty() && !same(code, &expected) {
        let message = format!(
            "Container code is {}, but CONTAINER NUM ends in {expected}.",
            quoted(code)
        );
        let place = Place::Summary(SummaryField::ContainerCode);
        findings.push(Finding::new(Rule::ContainerCode, place, message).suggesting(expected));
    }
}

fn disagreement(shipment: &Shipment, name: &'static str, field: SummaryField) -> Option<Finding> {
    let (index, value) = shipment.data_item(name)?;
    let expected = mirrored_value(shipment, field);
    let on_tag = first_chars(value, RecordField::VALUE.column().width);
    if value.is_empty() || expected.is_empty() || same(on_tag, expected) {
        return None;
    }
    let message = format!(
        "The data item {name} is {}, but the summary gives {}.",
        quoted(value),
        quoted(expected)
    );
    let place = Place::Record(index, RecordField::VALUE);
    Some(Finding::new(Rule::DataItemDisagrees, place, message).suggesting(expected))
}

fn not_prepositioned(shipment: &Shipment, fix: Fix) -> Option<Finding> {
    let (place, subject, value) = match &fix {
        Fix::Set(place, value) => (*place, shipment.field(*place)?.label.to_owned(), value),
        Fix::SetDataItem(name, value) => (
            value_place(shipment, name),
            format!("the data item {name}"),
            value,
        ),
        _ => return None,
    };
    let message = format!(
        "For prepositioned equipment, {subject} should be {}.",
        quoted(value)
    );
    Some(Finding::new(Rule::Prepositioned, place, message).fixed_by(fix))
}
