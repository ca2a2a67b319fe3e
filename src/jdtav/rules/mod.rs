//! Every "must" and "should" of the standard that a program can check. `docs/rules.md` gives each
//! one's paragraph.
//!
//! Only what cannot be encoded, or a blank mission-essential field, is an error. The rest warn,
//! since even the standard's own samples disagree with each other.

mod ammunition;
mod data_items;
mod tcmd;
mod values;

use super::finding::{Finding, Severity};
use super::fit::{Fit, Truncation};
use super::format::Format;
use super::layout::capacity::Capacity;
use super::place::Place;
use super::shipment::Shipment;
use crate::prose::{counted, grouped};

/// What a finding is an instance of. Findings of one rule in one column are the same fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    TooLong,
    NotAscii,
    Essential,
    BlankCommodity,
    Format(Format),
    CheckDigit,
    DoesNotFit,

    NoHeader,
    RepeatedHeader,
    MissingDataItem,
    DataItemDisagrees,
    ContainerCode,
    Prepositioned,

    TcmdShape,
    TcmdDisagrees,
    VanPieces,
    VanGross,
    TcmdTotals,
    TcmdStockNumber,

    AmmunitionCargoType,
    ExplosiveWeight,
    TrailerWithoutProfile,
    TrailerWithoutHeader,
    TrailerWithoutNumber,
    TrailerDisagrees,
    TrailersParted,
    HeaderRemarks,
    HeaderTotal,
    SerialQuantity,
    SerialRepeated,

    /// On a tag: bytes whose meaning is lost.
    DamagedBytes,
    /// On a tag: bytes that break the standard but can be understood.
    OddBytes,
}

impl Rule {
    pub const fn severity(self) -> Severity {
        match self {
            Self::TooLong
            | Self::NotAscii
            | Self::Essential
            | Self::BlankCommodity
            | Self::DamagedBytes => Severity::Error,
            _ => Severity::Warning,
        }
    }
}

/// Checks a shipment for a 128K tag. Errors come first.
pub fn check(shipment: &Shipment) -> Vec<Finding> {
    let capacity = Capacity::default();
    check_for(
        shipment,
        &Fit::new(shipment, capacity, Truncation::default()),
        capacity,
    )
}

/// Checks a shipment that has been fitted to `capacity`.
pub fn check_for(shipment: &Shipment, fit: &Fit, capacity: Capacity) -> Vec<Finding> {
    let mut findings = Vec::new();
    values::check(shipment, &mut findings);
    check_room(shipment, fit, capacity, &mut findings);
    data_items::check(shipment, &mut findings);
    tcmd::check(shipment, &mut findings);
    ammunition::check(shipment, fit, &mut findings);
    findings.sort_by_key(|finding| finding.severity);
    findings
}

fn check_room(shipment: &Shipment, fit: &Fit, capacity: Capacity, findings: &mut Vec<Finding>) {
    let lists = [
        (
            Place::Records,
            "record",
            shipment.records.len(),
            &fit.records,
        ),
        (
            Place::TcmdRecords,
            "TCMD record",
            shipment.tcmd.len(),
            &fit.tcmd,
        ),
    ];
    for (place, noun, total, selection) in lists {
        if !selection.dropped.is_empty() {
            let message = format!(
                "Only {} of {} go on the {capacity} tag. The rest stay in the shipment but are \
                 left off the tag.",
                grouped(selection.kept.len()),
                counted(total, noun),
            );
            findings.push(Finding::new(Rule::DoesNotFit, place, message));
        }
    }
}
