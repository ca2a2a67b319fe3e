//! What a shipment's TCMD says about its summary and its commodities (IV.A and IV.B).

use std::collections::HashSet;

use super::codes::header;
use super::compose::{self, UNKNOWN_NAME, container_code, first_chars, same, still_to_do};
use super::finding::Fix;
use super::format::{Format, NO_NSN, NSN_LEN};
use super::layout::Span;
use super::layout::record::{RecordField, RecordKind};
use super::layout::summary::SummaryField;
use super::layout::tcmd::{self, TcmdLine};
use super::place::Place;
use super::shipment::{Profile, Record, Shipment};

/// The columns of a prime record that mean the same as a summary field.
pub const SHARED_WITH_SUMMARY: [(Span, SummaryField); 6] = [
    (tcmd::TCN, SummaryField::Tcn),
    (tcmd::POE, SummaryField::Poe),
    (tcmd::POD, SummaryField::Pod),
    (tcmd::CONSIGNEE, SummaryField::Consignee),
    (tcmd::PRIORITY, SummaryField::Priority),
    (tcmd::CARGO_TYPE, SummaryField::Hazmat),
];

/// What filling a shipment from its TCMD would change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proposal {
    pub changes: Vec<Fix>,
    pub commodities: Vec<Record>,
    /// What the TCMD cannot tell, and where to find it.
    pub notes: Vec<&'static str>,
}

impl Proposal {
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.commodities.is_empty()
    }

    pub fn apply(&self, shipment: &mut Shipment) {
        for change in &self.changes {
            change.apply(shipment);
        }
        let end = shipment.end_of(RecordKind::Commodity);
        shipment
            .records
            .splice(end..end, self.commodities.iter().cloned());
    }
}

pub fn lines(shipment: &Shipment) -> impl Iterator<Item = TcmdLine<'_>> + Clone {
    shipment.tcmd.iter().map(|line| TcmdLine(line))
}

/// The record that describes the tagged container itself. A manifest of several loose units has
/// none.
pub fn prime(shipment: &Shipment) -> Option<TcmdLine<'_>> {
    let of_kinds = |kinds: &'static [u8]| {
        lines(shipment).filter(|line| line.kind().is_some_and(|k| kinds.contains(&k)))
    };
    let named = of_kinds(&[0, 1, 2, 3]).find(|line| same(line.get(tcmd::TCN), shipment.tcn()));
    if named.is_some() {
        return named;
    }
    // Outermost first: a van, another container, loose units.
    for kinds in [&[2][..], &[3], &[0, 1]] {
        let mut lines = of_kinds(kinds);
        match (lines.next(), lines.next()) {
            (None, _) => {}
            (Some(only), None) => return Some(only),
            (Some(_), Some(_)) => return None,
        }
    }
    None
}

/// Whether the TCMD's `field` is meant to differ from the summary's, as IV.D has it for
/// prepositioned equipment.
pub fn may_differ(shipment: &Shipment, field: SummaryField) -> bool {
    shipment.profile == Profile::Prepositioned
        && matches!(field, SummaryField::Pod | SummaryField::Consignee)
}

fn van_trailer<'a>(shipment: &'a Shipment, van: TcmdLine<'_>) -> Option<TcmdLine<'a>> {
    lines(shipment)
        .find(|line| line.is_van_trailer() && line.get(tcmd::CONTAINER) == van.get(tcmd::CONTAINER))
}

/// A van's whole ISO 6346 number, from the owner in its T_2 and the serial and check digit in its
/// T_9.
pub fn container_number(shipment: &Shipment) -> Option<String> {
    let van = prime(shipment).filter(|line| line.is_van())?;
    let trailer = van_trailer(shipment, van)?;
    let serial = trailer.get(tcmd::VAN_NUMBER).strip_prefix("00")?;
    let number = [
        van.get(tcmd::VAN_OWNER),
        serial,
        trailer.get(tcmd::VAN_CHECK_DIGIT),
    ]
    .concat();
    super::format::iso_6346_check_digit(&number).map(|_| number)
}

/// What the shipment's TCMD can fill in.
pub fn propose(shipment: &Shipment) -> Proposal {
    let mut proposal = Proposal {
        commodities: new_commodities(shipment),
        ..Proposal::default()
    };
    if !proposal.commodities.is_empty() {
        proposal
            .notes
            .push("A TCMD has no unit of issue or quantity. Take them from the DD Form 1348-1A.");
    }
    let Some(prime) = prime(shipment) else {
        proposal.notes.push(
            "The TCMD has no single prime record (T_0 to T_3), so the summary stays as it is.",
        );
        return proposal;
    };

    let number = container_number(shipment);
    let code = number.as_deref().map(container_code).unwrap_or_default();
    let mut values: Vec<_> = SHARED_WITH_SUMMARY
        .iter()
        .map(|&(column, field)| (field, prime.get(column)))
        .collect();
    values.push((SummaryField::Commodity, prime.get(tcmd::COMMODITY)));
    match prime.get(tcmd::SHIP_DAY) {
        day if day.is_empty() || Format::JulianDay.accepts(day) => {
            values.push((SummaryField::ShipDay, day))
        }
        _ => proposal.notes.push(
            "The TCMD's ship day is an air code, not a Julian day. Enter the ship date yourself.",
        ),
    }
    if prime.is_van() {
        values.push((SummaryField::ContainerCode, &code));
        let trailer = van_trailer(shipment, prime);
        let carrier = trailer.map_or("", |line| line.get(tcmd::VAN_CARRIER));
        values.push((SummaryField::Carrier, carrier));
        values.push((SummaryField::Pieces, "0001"));
        proposal.notes.push(
            "A van is one piece, and its T_2 weighs and measures only the contents. Take the \
             gross weight, the gross cube and the consignor from the shipping label.",
        );
    } else {
        let is_pallet = prime.get(tcmd::TYPE_PACK) == "LP";
        let pieces = if is_pallet {
            "0001"
        } else {
            prime.get(tcmd::PIECES)
        };
        values.push((SummaryField::Pieces, pieces));
        values.push((SummaryField::Consignor, prime.get(tcmd::CONSIGNOR)));
        values.push((SummaryField::Weight, prime.get(tcmd::WEIGHT)));
        values.push((SummaryField::Cube, prime.get(tcmd::CUBE)));
    }

    values.retain(|&(field, _)| {
        shipment.summary.kind.field(field).is_some() && !may_differ(shipment, field)
    });
    let summary = values
        .into_iter()
        .map(|(field, value)| Fix::Set(Place::Summary(field), value.to_owned()));
    let data_item = number.map(|number| Fix::SetDataItem(header::CONTAINER, number));
    proposal.changes = still_to_do(shipment, summary.chain(data_item));
    proposal
}

/// A commodity for each T_6 that has none yet under its TCN, by stock number or by name.
fn new_commodities(shipment: &Shipment) -> Vec<Record> {
    let keys = |record: &Record| {
        let tcn = record.get(RecordField::Tcn);
        let key = |value: &str| match value {
            NO_NSN | UNKNOWN_NAME => None,
            _ => Some((tcn.to_ascii_uppercase(), value.to_ascii_uppercase())),
        };
        let nsn = first_chars(record.get(RecordField::Nsn), NSN_LEN);
        [key(nsn), key(record.get(RecordField::Nomenclature))]
    };
    let listed = || {
        shipment
            .records_of(RecordKind::Commodity)
            .map(|(_, record)| record)
    };
    let known: HashSet<_> = listed().flat_map(keys).flatten().collect();
    let is_new = |record: &Record| match keys(record) {
        [None, None] => {
            !listed().any(|other| same(other.get(RecordField::Tcn), record.get(RecordField::Tcn)))
        }
        keys => !keys.iter().flatten().any(|key| known.contains(key)),
    };
    lines(shipment)
        .filter(|line| line.kind() == Some(6))
        .map(commodity)
        .filter(is_new)
        .collect()
}

fn commodity(line: TcmdLine<'_>) -> Record {
    fn or<'a>(value: &'a str, otherwise: &'a str) -> &'a str {
        if value.is_empty() { otherwise } else { value }
    }
    let mut record = Record::new(RecordKind::Commodity)
        .with(RecordField::Nsn, or(line.get(tcmd::NSN), NO_NSN))
        .with(RecordField::Tcn, line.get(tcmd::TCN));
    // A hazardous item's T_6 has its codes where another has its name.
    let name = if line.is_hazardous() {
        ""
    } else {
        line.get(tcmd::NOMENCLATURE)
    };
    compose::set_name(&mut record, or(name, UNKNOWN_NAME));
    if line.get(tcmd::CARGO_TYPE) == "E" {
        record.set(RecordField::Lin, line.get(tcmd::DODIC));
    }
    record
}
