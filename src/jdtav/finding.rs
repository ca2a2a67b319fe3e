//! Something wrong or doubtful in a shipment or on a tag.

use std::collections::HashMap;
use std::fmt;

use super::layout::memory::Address;
use super::layout::record::RecordField;
use super::place::Place;
use super::rules::Rule;
use super::shipment::{Profile, Record, Shipment};

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The shipment cannot be written, or the tag cannot be read whole.
    Error,
    /// Worth a look, but no obstacle.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// One fault, at the place where it can be fixed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// The field that it is about.
    pub place: Place,
    /// What is wrong and what to do, in a clerk's words.
    pub message: String,
    /// For a finding on a tag, the first byte concerned.
    pub address: Option<Address>,
    pub(crate) rule: Rule,
    /// Each is a way to fix it; the likeliest comes first.
    pub(crate) fixes: Vec<Fix>,
}

impl Finding {
    pub(crate) fn new(rule: Rule, place: Place, message: impl Into<String>) -> Self {
        Self {
            severity: rule.severity(),
            place,
            message: message.into(),
            address: None,
            rule,
            fixes: Vec::new(),
        }
    }

    /// Offers `value` for the finding's own field.
    pub(crate) fn suggesting(self, value: impl Into<String>) -> Self {
        let place = self.place;
        self.fixed_by(Fix::Set(place, value.into()))
    }

    pub(crate) fn fixed_by(mut self, fix: impl Into<Option<Fix>>) -> Self {
        self.fixes.extend(fix.into());
        self
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it is the one error that a clerk may override: a mission-essential field left blank.
    pub fn is_blank_essential(&self) -> bool {
        self.rule == Rule::Essential
    }
}

/// A change that fixes a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    Set(Place, String),
    /// Gives the data item with this header a value, adding the item if need be.
    SetDataItem(&'static str, String),
    /// Shortens the name of the record at this index and keeps the whole of it in the remarks, as
    /// Table 11 does.
    SpillName(usize),
    SetProfile(Profile),
}

impl Fix {
    /// For a fix that sets one value: what the shipment has there now, and what it would get.
    pub fn change<'a>(&'a self, shipment: &'a Shipment) -> Option<(&'a str, &'a str)> {
        match self {
            Self::Set(place, value) => Some((shipment.get(*place), value)),
            Self::SetDataItem(header, value) => {
                Some((shipment.data_item(header).map_or("", |(_, old)| old), value))
            }
            Self::SpillName(_) | Self::SetProfile(_) => None,
        }
    }

    /// No fix moves a record, so any number of them from one check can be applied together.
    pub fn apply(&self, shipment: &mut Shipment) {
        match self {
            Self::Set(place, value) => shipment.set(*place, value.clone()),
            Self::SetDataItem(header, value) => match shipment.data_item(header) {
                Some((index, _)) => shipment.records[index].set(RecordField::VALUE, value),
                None => shipment.records.push(Record::data_item(*header, value)),
            },
            Self::SpillName(index) => {
                if let Some(record) = shipment.records.get_mut(*index) {
                    let name = record.get(RecordField::Nomenclature).to_owned();
                    super::compose::set_name(record, &name);
                }
            }
            Self::SetProfile(profile) => shipment.profile = *profile,
        }
    }
}

/// Sorts findings into what a reader should see as one: the same fault in many rows, or a single
/// finding. Each group lists positions in `findings`, and the groups keep their order.
pub fn grouped_by_fault(findings: &[Finding], shipment: &Shipment) -> Vec<Vec<usize>> {
    /// Fewer rows than this are easier to read one by one.
    const SMALLEST_GROUP: usize = 4;
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of = HashMap::new();
    for (position, finding) in findings.iter().enumerate() {
        let fault = (
            finding.rule,
            finding.place.column(),
            shipment.field(finding.place).map(|field| field.key),
        );
        let group = *group_of.entry(fault).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[group].push(position);
    }
    let split = |group: Vec<usize>| match group.len() {
        SMALLEST_GROUP.. => vec![group],
        _ => group.into_iter().map(|position| vec![position]).collect(),
    };
    groups.into_iter().flat_map(split).collect()
}
