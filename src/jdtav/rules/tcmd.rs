//! The TCMD, in itself and against the summary, the data items and the commodities (IV.B and XII).

use std::collections::{BTreeSet, HashMap};

use super::Rule;
use crate::jdtav::codes::header;
use crate::jdtav::compose::{MIRRORED, first_chars, same};
use crate::jdtav::finding::Finding;
use crate::jdtav::format::{NO_NSN, NSN_LEN, iso_6346_check_digit};
use crate::jdtav::from_tcmd::{self, SHARED_WITH_SUMMARY, lines};
use crate::jdtav::layout::Span;
use crate::jdtav::layout::tcmd::{self, TcmdLine};
use crate::jdtav::{Place, RecordField, RecordKind, Shipment, SummaryField};
use crate::prose::quoted;

pub fn check(shipment: &Shipment, findings: &mut Vec<Finding>) {
    let prime = from_tcmd::prime(shipment);
    if let Some(prime) = prime {
        for (column, field) in SHARED_WITH_SUMMARY {
            findings.extend(disagreement(shipment, prime, column, field));
        }
        findings.extend(other_container(shipment));
    }
    check_van(shipment, prime, findings);
    for (index, line) in lines(shipment).enumerate() {
        findings.extend(malformed(index, line));
    }
    check_totals(shipment, findings);
    check_stock_numbers(shipment, findings);
}

/// A manifest's records are welcome too (II.A), so only what can be no record at all is doubted.
fn malformed(index: usize, line: TcmdLine<'_>) -> Option<Finding> {
    let message = if line.0.trim().is_empty() {
        "TCMD record is blank. Fill it in or delete it."
    } else if line.0.starts_with(' ') || line.get(tcmd::IDENTIFIER).len() < tcmd::IDENTIFIER.len {
        "TCMD record should start in position 1 with a document identifier, such as TX2."
    } else if line.kind().is_some()
        && (line.get(tcmd::TCN).len() < tcmd::TCN.len || line.get(tcmd::TCN).contains(' '))
    {
        "TCMD record should have a TCN in positions 30-46. Its columns may have shifted; check \
         them against the ruler."
    } else {
        return None;
    };
    Some(Finding::new(Rule::TcmdShape, Place::Tcmd(index), message))
}

/// Compares a column with the summary or, where that is blank, with the data item that stands in
/// for it.
fn disagreement(
    shipment: &Shipment,
    prime: TcmdLine<'_>,
    column: Span,
    field: SummaryField,
) -> Option<Finding> {
    let (place, label, value) = match shipment.summary.shown(field) {
        "" => {
            let (name, _) = MIRRORED
                .into_iter()
                .find(|&(_, mirrored)| mirrored == field)?;
            let (index, value) = shipment.data_item(name)?;
            (Place::Record(index, RecordField::VALUE), name, value)
        }
        value => (
            Place::Summary(field),
            shipment.summary.kind.field(field)?.label,
            value,
        ),
    };
    let width = shipment.field(place)?.width;
    let expected = first_chars(prime.get(column), width);
    let differs =
        !value.is_empty() && !expected.is_empty() && !same(first_chars(value, width), expected);
    if !differs || from_tcmd::may_differ(shipment, field) {
        return None;
    }
    let message = format!(
        "{label} is {}, but the TCMD gives {}.",
        quoted(value),
        quoted(expected)
    );
    Some(Finding::new(Rule::TcmdDisagrees, place, message).suggesting(expected))
}

fn other_container(shipment: &Shipment) -> Option<Finding> {
    let expected = from_tcmd::container_number(shipment)?;
    let (index, number) = shipment.data_item(header::CONTAINER)?;
    if number.is_empty() || same(number, &expected) {
        return None;
    }
    let message = format!(
        "{} is {}, but the TCMD gives {expected}.",
        header::CONTAINER,
        quoted(number)
    );
    let place = Place::Record(index, RecordField::VALUE);
    Some(Finding::new(Rule::TcmdDisagrees, place, message).suggesting(expected))
}

fn number(text: &str) -> Option<u64> {
    text.parse::<u32>().ok().map(u64::from)
}

fn check_van(shipment: &Shipment, prime: Option<TcmdLine<'_>>, findings: &mut Vec<Finding>) {
    let van = prime.filter(|prime| prime.is_van());
    let is_pallet = prime.is_some_and(|prime| prime.get(tcmd::TYPE_PACK) == "LP");
    let has_iso_number = shipment
        .data_item(header::CONTAINER)
        .and_then(|(_, number)| iso_6346_check_digit(number))
        .is_some();
    let summary_number = |field| number(shipment.summary.shown(field));

    if let Some(pieces) = summary_number(SummaryField::Pieces)
        && pieces != 1
        && (van.is_some() || is_pallet || has_iso_number)
    {
        let what = if is_pallet {
            "a labelled 463L pallet"
        } else {
            "a SEAVAN"
        };
        let message =
            format!("Pieces is {pieces}, but {what} counts as one piece, whatever it holds.");
        findings.push(
            Finding::new(
                Rule::VanPieces,
                Place::Summary(SummaryField::Pieces),
                message,
            )
            .suggesting("0001"),
        );
    }
    for (field, column) in [
        (SummaryField::Weight, tcmd::WEIGHT),
        (SummaryField::Cube, tcmd::CUBE),
    ] {
        if let Some(van) = van
            && let Some(gross) = summary_number(field)
            && let Some(contents) = number(van.get(column))
            && (1..=contents).contains(&gross)
        {
            let message = format!(
                "Gross {} is {gross}, but the TCMD gives {contents} for the contents alone. Take \
                 the van's gross figure from its shipping label.",
                column.name.to_lowercase()
            );
            findings.push(Finding::new(Rule::VanGross, Place::Summary(field), message));
        }
    }
}

fn check_totals(shipment: &Shipment, findings: &mut Vec<Finding>) {
    let mut containers: HashMap<&str, Vec<TcmdLine<'_>>> = HashMap::new();
    for line in lines(shipment).filter(|line| matches!(line.kind(), Some(2..=4))) {
        containers
            .entry(line.get(tcmd::CONTAINER))
            .or_default()
            .push(line);
    }
    for (index, van) in lines(shipment).enumerate() {
        // Only a van's T_2 counts the pieces inside it; any other gives the outside of the load.
        if !van.is_van() {
            continue;
        }
        let members = &containers[van.get(tcmd::CONTAINER)];
        let units = members.iter().filter(|line| line.kind() == Some(4));
        // With a second header under this number, nothing says which units are whose.
        if members.len() == 1 || units.clone().count() + 1 != members.len() {
            continue;
        }
        for column in [tcmd::PIECES, tcmd::WEIGHT, tcmd::CUBE] {
            let sum: Option<u64> = units.clone().map(|unit| number(unit.get(column))).sum();
            if let Some(sum) = sum
                && let Some(stated) = number(van.get(column))
                && sum != stated
            {
                let message = format!(
                    "{} is {stated} in this T_2, but its T_4 records add up to {sum}. A record \
                     may be missing.",
                    column.name
                );
                findings.push(Finding::new(Rule::TcmdTotals, Place::Tcmd(index), message));
            }
        }
    }
}

fn check_stock_numbers(shipment: &Shipment, findings: &mut Vec<Finding>) {
    let stock_lines = lines(shipment)
        .enumerate()
        .filter(|(_, line)| line.kind() == Some(6));
    let wanted = stock_lines
        .map(|(index, line)| (index, line.get(tcmd::NSN)))
        .filter(|(_, nsn)| !["", NO_NSN].contains(nsn));
    // The TCMD is by far the shorter list, so it is the one to look things up in.
    let mut unlisted: BTreeSet<&str> = wanted.clone().map(|(_, nsn)| nsn).collect();
    let mut commodities = shipment.records_of(RecordKind::Commodity).peekable();
    if unlisted.is_empty() || commodities.peek().is_none() {
        return;
    }
    for (_, record) in commodities {
        unlisted.remove(first_chars(record.get(RecordField::Nsn), NSN_LEN));
        if unlisted.is_empty() {
            return;
        }
    }
    for (index, nsn) in wanted.filter(|(_, nsn)| unlisted.contains(nsn)) {
        let message = format!(
            "This T_6 has the stock number {}, but no commodity has. Check both.",
            quoted(nsn)
        );
        findings.push(Finding::new(
            Rule::TcmdStockNumber,
            Place::Tcmd(index),
            message,
        ));
    }
}
