//! GS1 company prefixes, and the table through which the 64-bit constructs refer to them.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use super::error::EpcError;
use super::scheme::{MAX_PREFIX_LEN, MIN_PREFIX_LEN, Part};
use crate::ascii::is_digits;
use crate::prose::quoted;

/// The index has 14 bits.
const MAX_INDEX: u64 = (1 << 14) - 1;

/// A GS1 company prefix. Its leading zeros count, so it keeps its number of digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Prefix {
    pub value: u64,
    pub digits: u32,
}

impl FromStr for Prefix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(digits @ MIN_PREFIX_LEN..=MAX_PREFIX_LEN) = u32::try_from(text.len())
            && is_digits(text)
            && let Ok(value) = text.parse()
        {
            return Ok(Self { value, digits });
        }
        Err(format!(
            "Company prefix is {}, but must be 6 to 12 digits, with any leading zeros.",
            quoted(text)
        ))
    }
}

impl fmt::Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:01$}", self.value, self.digits as usize)
    }
}

/// The user's table of company prefixes by index. The 96-bit constructs and DoD-64 need none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PrefixIndex(BTreeMap<u64, Prefix>);

/// A row of an index that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct PrefixIndexError(String);

impl PrefixIndex {
    /// Reads rows of an index and a company prefix. Titles and headings above them are skipped.
    ///
    /// # Errors
    /// If a row is malformed, an index has two prefixes, or there is no row.
    pub fn from_rows<'a>(
        rows: impl IntoIterator<Item = (usize, &'a str, &'a str)>,
    ) -> Result<Self, PrefixIndexError> {
        let mut table = BTreeMap::new();
        for (row, index, prefix) in rows
            .into_iter()
            .skip_while(|(_, index, prefix)| !is_digits(index) && !is_digits(prefix))
        {
            let fault = |fault: String| {
                PrefixIndexError(format!("row {row}: {}", fault.trim_end_matches('.')))
            };
            let number = index
                .strip_suffix(".0")
                .unwrap_or(index)
                .parse()
                .ok()
                .filter(|&number| number <= MAX_INDEX);
            let number = number.ok_or_else(|| {
                fault(format!(
                    "the index is {}, but must be 0 to {MAX_INDEX}",
                    quoted(index)
                ))
            })?;
            let prefix = prefix.parse().map_err(fault)?;
            if let Some(other) = table.insert(number, prefix)
                && other != prefix
            {
                return Err(fault(format!(
                    "index {number} is given as both {other} and {prefix}. Delete one"
                )));
            }
        }
        if table.is_empty() {
            Err(PrefixIndexError(
                "it has no row of index,company_prefix".to_owned(),
            ))
        } else {
            Ok(Self(table))
        }
    }

    pub(super) fn prefix(&self, index: u64) -> Result<Prefix, EpcError> {
        let unknown = || {
            format!(
                "Its company prefix index, {index}, is unknown. Give a prefix index file that \
                 lists it."
            )
        };
        self.0
            .get(&index)
            .copied()
            .ok_or_else(|| EpcError::at(Part::Index, unknown()))
    }

    pub(super) fn index(&self, prefix: Prefix) -> Result<u64, EpcError> {
        let unknown = || {
            format!(
                "Company prefix {prefix} has no known index. Give a prefix index file that lists \
                 it, or use 96 bits."
            )
        };
        self.0
            .iter()
            .find(|(_, other)| **other == prefix)
            .map(|(index, _)| *index)
            .ok_or_else(|| EpcError::at(Part::Prefix, unknown()))
    }
}
