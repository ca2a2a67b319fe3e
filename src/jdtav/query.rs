//! Searching a tag's records by field, operator and value, as a handheld does (IX.E and XI.B).

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use strum::VariantArray;

use super::format::Format;
use super::layout::record::{RecordField, RecordKind};
use super::layout::unpadded;
use super::shipment::{Record, Shipment};
use crate::ascii::is_digits;
use crate::prose::quoted;

/// How a query compares a field with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum QueryOperator {
    EqualTo,
    NotEqualTo,
    LessThan,
    LessThanOrEqualTo,
    GreaterThan,
    GreaterThanOrEqualTo,
    Contains,
}

impl QueryOperator {
    pub const fn words(self) -> &'static str {
        match self {
            Self::EqualTo => "EQUAL TO",
            Self::NotEqualTo => "NOT EQUAL TO",
            Self::LessThan => "LESS THAN",
            Self::LessThanOrEqualTo => "LESS THAN OR EQUAL TO",
            Self::GreaterThan => "GREATER THAN",
            Self::GreaterThanOrEqualTo => "GREATER THAN OR EQUAL TO",
            Self::Contains => "CONTAINS",
        }
    }

    /// `order` is `None` for a quantity that is no number, which only differs.
    fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::NotEqualTo => order != Some(Ordering::Equal),
            Self::EqualTo | Self::Contains => order.is_some_and(Ordering::is_eq),
            Self::LessThan => order.is_some_and(Ordering::is_lt),
            Self::LessThanOrEqualTo => order.is_some_and(Ordering::is_le),
            Self::GreaterThan => order.is_some_and(Ordering::is_gt),
            Self::GreaterThanOrEqualTo => order.is_some_and(Ordering::is_ge),
        }
    }
}

/// A search of a tag's records: one field, compared with one value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub field: RecordField,
    pub operator: QueryOperator,
    pub value: String,
    /// A handheld never ignores case.
    pub ignore_case: bool,
}

/// Why some text is not a query.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum QueryError {
    #[error("{} is not a field. Start with one of: {}", quoted(.0), field_names())]
    UnknownField(String),
    #[error("after the field comes one of: {}; then the value", operator_names())]
    NoOperator,
    #[error("QUANTITY compares as a number, and {} is not a number", quoted(.0))]
    NotANumber(String),
}

fn field_names() -> String {
    let names: Vec<_> = fields().map(RecordField::database_name).collect();
    names.join(", ")
}

fn operator_names() -> String {
    let names: Vec<_> = QueryOperator::VARIANTS
        .iter()
        .map(|operator| operator.words())
        .collect();
    names.join(", ")
}

pub fn fields() -> impl Iterator<Item = RecordField> {
    RecordKind::Commodity.fields().iter().map(|(id, _)| *id)
}

fn number(text: &str) -> Option<u64> {
    Format::Number
        .respelled(text)
        .filter(|digits| is_digits(digits))?
        .parse()
        .ok()
}

impl Query {
    /// The indexes of the shipment's records that match, as they would on a tag.
    pub fn matches(&self, shipment: &Shipment) -> Vec<usize> {
        let mut wanted = unpadded(&self.value).to_owned();
        if self.ignore_case {
            wanted.make_ascii_uppercase();
        }
        let is_match = |&index: &usize| self.is_match(&shipment.records[index], &wanted);
        (0..shipment.records.len()).filter(is_match).collect()
    }

    fn is_match(&self, record: &Record, wanted: &str) -> bool {
        let column = self.field.column();
        let mut bytes = vec![0; column.width];
        column.encode(record.get(self.field), &mut bytes);
        let held = String::from_utf8_lossy(bytes.trim_ascii_end());
        if self.operator == QueryOperator::Contains {
            return held.contains(wanted);
        }
        self.operator.holds(match (self.field, number(wanted)) {
            (RecordField::Quantity, Some(wanted)) => number(&held).map(|held| held.cmp(&wanted)),
            _ => Some(held.as_ref().cmp(wanted)),
        })
    }

    /// Refuses an order between a quantity and something that is no number.
    pub fn validate(&self) -> Result<(), QueryError> {
        let is_ordering = !matches!(
            self.operator,
            QueryOperator::EqualTo | QueryOperator::NotEqualTo | QueryOperator::Contains
        );
        if self.field == RecordField::Quantity && is_ordering && number(&self.value).is_none() {
            return Err(QueryError::NotANumber(self.value.clone()));
        }
        Ok(())
    }

    /// Why the value, as it is typed, can hardly be on a tag.
    pub fn doubt(&self) -> Option<String> {
        let value = unpadded(&self.value);
        let column = self.field.column();
        let respelled = Format::of_commodity(self.field).and_then(|format| format.respelled(value));
        let has_lower_case = value.contains(|c: char| c.is_ascii_lowercase());
        if let Some(plain) = respelled
            && !plain.eq_ignore_ascii_case(value)
            && number(value).is_none()
        {
            Some(format!("A tag holds that value as {plain}."))
        } else if value.chars().count() > column.width {
            Some(format!(
                "{} holds only {} characters.",
                self.field.database_name(),
                column.width
            ))
        } else if has_lower_case && !self.ignore_case {
            Some("Records are written in upper case, and this search is case-sensitive.".to_owned())
        } else {
            None
        }
    }
}

impl FromStr for Query {
    type Err = QueryError;

    /// Reads `NOMENCLATR EQUAL TO DOOR, PANE`. Quotes around the value keep its leading spaces.
    fn from_str(text: &str) -> Result<Self, QueryError> {
        let (name, rest) = first_word(text);
        let is_named = |id: &RecordField| {
            [id.database_name(), id.column().key]
                .iter()
                .any(|n| n.eq_ignore_ascii_case(name))
        };
        let field = fields()
            .find(is_named)
            .ok_or_else(|| QueryError::UnknownField(name.to_owned()))?;
        let after = |operator: QueryOperator| {
            operator.words().split(' ').try_fold(rest, |rest, word| {
                let (first, rest) = first_word(rest);
                first.eq_ignore_ascii_case(word).then_some(rest)
            })
        };
        // The longest reading wins, so that LESS THAN does not take OR EQUAL TO for its value.
        let readings = QueryOperator::VARIANTS
            .iter()
            .copied()
            .filter_map(|operator| Some((operator, after(operator)?.trim())));
        let (operator, value) = readings
            .min_by_key(|(_, value)| value.len())
            .ok_or(QueryError::NoOperator)?;
        let value = value
            .strip_prefix('"')
            .and_then(|inner| inner.strip_suffix('"'))
            .unwrap_or(value);
        let query = Self {
            field,
            operator,
            value: value.to_owned(),
            ignore_case: false,
        };
        query.validate()?;
        Ok(query)
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {} {}",
            self.field.database_name(),
            self.operator.words(),
            self.value
        )
    }
}
