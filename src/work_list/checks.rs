//! What is wrong with a work list: in each row's own shipment, and between the rows.

use std::collections::HashMap;
use std::hash::Hash;

use super::{RowField, WorkList, WorkRow};
use crate::jdtav::format::bare_code;
use crate::jdtav::{Place, Severity, SummaryField};
use crate::prose::quoted;

/// One fault of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowFinding<'a> {
    pub severity: Severity,
    /// `None` for one that only the row's forms show.
    pub field: Option<RowField>,
    /// `None` for one about the row's tag.
    pub place: Option<Place>,
    pub message: &'a str,
}

impl RowFinding<'_> {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// A finding with all the rows that have it in the same words.
pub struct Fault<'a> {
    pub finding: RowFinding<'a>,
    pub rows: Vec<usize>,
}

/// A finding that a row's shipment would not have by itself.
#[derive(Debug)]
struct ListFinding {
    severity: Severity,
    field: RowField,
    message: String,
}

/// The findings of a work list as it stood at one moment.
#[derive(Debug, Default)]
pub struct Checks {
    /// For each row.
    of_list: Vec<Vec<ListFinding>>,
}

/// A value that names one thing, and so may stand in only one row.
struct Unique {
    field: RowField,
    noun: &'static str,
    /// Two rows that differ in this may be two things all the same.
    within: Option<SummaryField>,
    /// What a repeat is where they do differ.
    otherwise: Option<Severity>,
}

const UNIQUE: [Unique; 4] = [
    Unique {
        field: RowField::Summary(SummaryField::Tcn),
        noun: "TCN",
        within: None,
        otherwise: None,
    },
    Unique {
        field: RowField::Summary(SummaryField::Serial),
        noun: "Serial number",
        within: Some(SummaryField::Model),
        otherwise: Some(Severity::Warning),
    },
    Unique {
        field: RowField::Summary(SummaryField::Sun),
        noun: "Shipment unit number",
        within: Some(SummaryField::Uic),
        otherwise: Some(Severity::Warning),
    },
    Unique {
        field: RowField::Summary(SummaryField::Bumper),
        noun: "Bumper number",
        within: Some(SummaryField::Uic),
        otherwise: None,
    },
];

/// A value however it is spelt. `None` if it names nothing.
fn name_in(row: &WorkRow, field: RowField) -> Option<String> {
    const PLACEHOLDERS: [&str; 4] = ["", "NONE", "NA", "UNKNOWN"];
    let value = bare_code(row.get(field));
    // The register knows a row by its TCN, whatever that is.
    let is_tcn = field == SummaryField::Tcn.into() && !value.is_empty();
    (is_tcn || !PLACEHOLDERS.contains(&value.as_str())).then_some(value)
}

/// For each row whose key another row has too, that row: the first, or for the first the second.
fn repeats<K: Eq + Hash>(keys: impl ExactSizeIterator<Item = Option<K>>) -> HashMap<usize, usize> {
    let mut first_rows = HashMap::with_capacity(keys.len());
    let mut others = HashMap::new();
    for (index, key) in keys.enumerate() {
        let Some(key) = key else { continue };
        let first = *first_rows.entry(key).or_insert(index);
        if first != index {
            others.insert(index, first);
            others.entry(first).or_insert(index);
        }
    }
    others
}

impl Checks {
    pub fn of(list: &WorkList) -> Self {
        let mut checks = Self {
            of_list: list.rows.iter().map(|_| Vec::new()).collect(),
        };
        checks.check_tags(list);
        for unique in &UNIQUE {
            checks.check_unique(list, unique);
        }
        let containers = list
            .rows
            .iter()
            .map(|row| name_in(row, RowField::Container));
        for (index, other) in repeats(containers) {
            let field = RowField::Container;
            checks.add_repeat(list, "Container", field, [index, other], Severity::Warning);
        }
        checks
    }

    fn check_tags(&mut self, list: &WorkList) {
        for (row, findings) in list.rows.iter().zip(&mut self.of_list) {
            let text = row.get(RowField::Tag).trim();
            if !text.is_empty() && row.tag().is_none() {
                findings.push(ListFinding {
                    severity: Severity::Error,
                    field: RowField::Tag,
                    message: format!(
                        "Tag is {}, but should be 12 hex digits, such as 110400000001.",
                        quoted(text)
                    ),
                });
            }
        }
        for (index, other) in repeats(list.rows.iter().map(|row| row.tag())) {
            self.add_repeat(list, "Tag", RowField::Tag, [index, other], Severity::Error);
        }
    }

    fn check_unique(&mut self, list: &WorkList, unique: &Unique) {
        let Unique { field, noun, .. } = *unique;
        let rows = &list.rows;
        let anywhere = repeats(rows.iter().map(|row| name_in(row, field)));
        if anywhere.is_empty() {
            return;
        }
        let key = |row: &WorkRow| {
            let scope = unique.within.and_then(|within| name_in(row, within.into()));
            Some((name_in(row, field)?, scope))
        };
        let certain = repeats(rows.iter().map(|row| key(row)));
        for (index, other) in anywhere {
            if let Some(&other) = certain.get(&index) {
                self.add_repeat(list, noun, field, [index, other], Severity::Error);
            } else if let Some(severity) = unique.otherwise {
                self.add_repeat(list, noun, field, [index, other], severity);
            }
        }
    }

    fn add_repeat(
        &mut self,
        list: &WorkList,
        noun: &str,
        field: RowField,
        [index, other]: [usize; 2],
        severity: Severity,
    ) {
        let advice = match severity {
            Severity::Error => "Fix or delete one of them",
            Severity::Warning => "Check both",
        };
        let value = quoted(list.rows[index].get(field).trim());
        self.of_list[index].push(ListFinding {
            severity,
            field,
            message: format!("{noun} {value} is in row {} too. {advice}.", other + 1),
        });
    }

    /// The findings of the row at `index` of the list that was checked.
    pub fn of_row<'a>(
        &'a self,
        list: &'a WorkList,
        index: usize,
    ) -> impl Iterator<Item = RowFinding<'a>> + Clone {
        let row = &list.rows[index];
        let of_list = self.of_list[index].iter().map(|finding| RowFinding {
            severity: finding.severity,
            field: Some(finding.field),
            place: match finding.field {
                RowField::Tag => None,
                RowField::Container => Some(Place::Summary(SummaryField::ContainerCode)),
                RowField::Summary(field) => Some(Place::Summary(field)),
            },
            message: &finding.message,
        });
        let own = row.findings().iter().map(|finding| RowFinding {
            severity: finding.severity,
            field: row.field_at(finding.place),
            place: Some(finding.place),
            message: &finding.message,
        });
        of_list.chain(own)
    }

    /// All findings, errors first.
    pub fn faults<'a>(&'a self, list: &'a WorkList) -> Vec<Fault<'a>> {
        let mut faults: Vec<Fault<'_>> = Vec::new();
        let mut positions = HashMap::new();
        for index in 0..list.rows.len() {
            for finding in self.of_row(list, index) {
                let position = *positions.entry(finding.message).or_insert(faults.len());
                if position == faults.len() {
                    faults.push(Fault {
                        finding,
                        rows: vec![index],
                    });
                } else if faults[position].rows.last() != Some(&index) {
                    faults[position].rows.push(index);
                }
            }
        }
        faults.sort_by_key(|fault| fault.finding.severity);
        faults
    }

    /// Whether an error keeps that row from being written.
    pub fn is_faulty(&self, list: &WorkList, index: usize) -> bool {
        self.of_row(list, index).any(|finding| finding.is_error())
    }
}
