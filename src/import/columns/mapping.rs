//! What the clerk says that columns mean: on the command line, or once in the window for all files
//! like it.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::MAX_COLUMNS;
use super::assign::Pin;
use super::headings::SEARCHED_ROWS;
use super::layout::Layout;
use super::schema::ColumnMeaning;
use crate::import::table::{Row, Table, column_letters};
use crate::prose::quoted;

/// The key of a column that is not used.
const IGNORE: &str = "ignore";

fn key_of<M: ColumnMeaning>(meaning: Option<M>) -> &'static str {
    meaning.map_or(IGNORE, M::key)
}

/// `Some(None)` for [`IGNORE`].
fn meaning_of<M: ColumnMeaning>(key: &str) -> Option<Option<M>> {
    M::all()
        .map(Some)
        .chain([None])
        .find(|&meaning| key_of(meaning).eq_ignore_ascii_case(key))
}

/// A heading without what changes from one saving to the next: letter case and spacing.
fn plain(heading: &str) -> String {
    heading
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase()
}

/// Why a [`MapRule`] cannot be read, or does not fit a table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MapError {
    #[error("Give a column's heading or letter, then = and its meaning, as in \"Menge=quantity\".")]
    Malformed,
    #[error("No column can mean {}. Use one of: {known}.", quoted(key))]
    UnknownMeaning { key: String, known: String },
    #[error("There is no column {}. Use one of: {known}.", quoted(column))]
    UnknownColumn { column: String, known: String },
    #[error("Several columns are headed {}. Give the letter of the one that you mean.", quoted(.0))]
    SameHeading(String),
    #[error("Both {first} and {second} are given as {key}. Leave one out.")]
    SameMeaning {
        first: String,
        second: String,
        key: &'static str,
    },
}

/// What one column means, given by its heading or its letter: `Menge=quantity` or `C=quantity`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MapRule<M> {
    column: String,
    meaning: Option<M>,
}

impl<M: ColumnMeaning> FromStr for MapRule<M> {
    type Err = MapError;

    fn from_str(text: &str) -> Result<Self, MapError> {
        let parts = text
            .rsplit_once('=')
            .filter(|(column, _)| !column.trim().is_empty());
        let (column, key) = parts.ok_or(MapError::Malformed)?;
        let meaning = meaning_of(key.trim()).ok_or_else(|| {
            let known: Vec<_> = M::all().map(M::key).chain([IGNORE]).collect();
            MapError::UnknownMeaning {
                key: key.to_owned(),
                known: known.join(", "),
            }
        })?;
        Ok(Self {
            column: column.trim().to_owned(),
            meaning,
        })
    }
}

impl<M: ColumnMeaning> MapRule<M> {
    /// The rule that makes `pin`, for advice.
    pub fn text_of(pin: Pin<M>) -> String {
        format!("{}={}", column_letters(pin.column), key_of(pin.meaning))
    }

    /// Pins the columns of `rules`, under the headings that they name if those are not the ones
    /// that were guessed.
    pub fn apply(rules: &[Self], table: &Table, layout: &mut Layout<M>) -> Result<(), MapError> {
        if let Some(rule) = rules
            .iter()
            .find(|rule| rule.columns(table, layout).is_empty())
            && let Some(row) = table
                .rows
                .iter()
                .take(SEARCHED_ROWS)
                .position(|row| rule.is_in(row))
        {
            *layout = Layout::under(table, Some(row));
        }
        let mut pins: Vec<Pin<M>> = Vec::new();
        for rule in rules {
            let columns = rule.columns(table, layout);
            if columns.is_empty() {
                return Err(rule.unknown_column(layout));
            }
            for &column in &columns {
                let is_conflict = |pin: &&Pin<M>| {
                    rule.meaning.is_some()
                        && pin.meaning == rule.meaning
                        && pin.column != column
                        && layout.span_of(column).contains(&pin.column)
                };
                match pins.iter().find(is_conflict) {
                    Some(pin) if columns.contains(&pin.column) => {
                        return Err(MapError::SameHeading(rule.column.clone()));
                    }
                    Some(pin) => {
                        return Err(MapError::SameMeaning {
                            first: layout.name_of(pin.column),
                            second: layout.name_of(column),
                            key: key_of(rule.meaning),
                        });
                    }
                    None => pins.push(Pin {
                        column,
                        meaning: rule.meaning,
                    }),
                }
            }
        }
        layout.pin(table, pins);
        Ok(())
    }

    fn names(&self, heading: &str) -> bool {
        plain(heading) == plain(&self.column)
    }

    fn is_in(&self, row: &Row) -> bool {
        row.filled().take(MAX_COLUMNS).any(|cell| self.names(cell))
    }

    /// A heading comes before a letter, since `UI` could be either.
    fn columns(&self, table: &Table, layout: &Layout<M>) -> Vec<usize> {
        let heading_rows = &table.rows[layout.heading_rows()];
        let has_heading = |&column: &usize| {
            self.names(layout.heading(column))
                || heading_rows.iter().any(|row| self.names(row.cell(column)))
        };
        let has_letter =
            |&column: &usize| column_letters(column).eq_ignore_ascii_case(&self.column);
        let headed: Vec<usize> = (0..layout.width()).filter(has_heading).collect();
        if headed.is_empty() {
            (0..layout.width()).filter(has_letter).collect()
        } else {
            headed
        }
    }

    fn unknown_column(&self, layout: &Layout<M>) -> MapError {
        let name = |column: usize| match layout.heading(column) {
            "" => column_letters(column),
            heading => format!("{} ({})", quoted(heading), column_letters(column)),
        };
        let known: Vec<String> = (0..layout.width()).map(name).collect();
        MapError::UnknownColumn {
            column: self.column.clone(),
            known: known.join(", "),
        }
    }
}

/// The corrections that were made for files with certain headings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mapping {
    /// The kind of list. Blank for items.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    kind: String,
    /// In small letters, sorted.
    headings: Vec<String>,
    /// From a heading's key to a field's.
    meanings: BTreeMap<String, String>,
}

impl Mapping {
    /// The layout's heading row and pins. A table without headings cannot be known again.
    pub fn of<M: ColumnMeaning>(table: &Table, layout: &Layout<M>) -> Option<Self> {
        let row = &table.rows[layout.heading_row()?];
        let keys = heading_keys(row, layout.width());
        let entry = |pin: &Pin<M>| {
            Some((
                keys.get(pin.column)?.clone(),
                key_of(pin.meaning).to_owned(),
            ))
        };
        Some(Self {
            kind: M::KIND.to_owned(),
            headings: signature(row),
            meanings: layout.pins().iter().filter_map(entry).collect(),
        })
    }
}

/// The corrections that are remembered for later files, the newest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mappings(Vec<Mapping>);

impl Mappings {
    const MAX_LEN: usize = 50;

    pub fn remember(&mut self, mapping: Mapping) {
        self.forget(&mapping);
        self.0.insert(0, mapping);
        self.0.truncate(Self::MAX_LEN);
    }

    /// Drops whatever is kept for the headings of `mapping`.
    pub fn forget(&mut self, mapping: &Mapping) {
        self.0
            .retain(|other| other.headings != mapping.headings || other.kind != mapping.kind);
    }

    fn kept_for(&self, kind: &str, row: &Row) -> Option<&Mapping> {
        let headings = signature(row);
        self.0
            .iter()
            .find(|mapping| mapping.headings == headings && mapping.kind == kind)
    }

    /// The layout that was settled for a table with the same headings, in any order.
    pub fn recall<M: ColumnMeaning>(&self, table: &Table) -> Option<Layout<M>> {
        let mut rows = table.rows.iter().take(SEARCHED_ROWS).enumerate();
        let (index, mapping) =
            rows.find_map(|(index, row)| Some((index, self.kept_for(M::KIND, row)?)))?;
        let mut layout = Layout::under(table, Some(index));
        let keys = heading_keys(&table.rows[index], layout.width());
        let pin = |(column, key)| {
            Some(Pin {
                column,
                meaning: meaning_of(mapping.meanings.get(key)?)?,
            })
        };
        layout.pin(table, keys.iter().enumerate().filter_map(pin));
        Some(layout)
    }
}

/// A name for each column that does not depend on where it stands: its heading, numbered if that
/// came before.
fn heading_keys(row: &Row, width: usize) -> Vec<String> {
    let headings: Vec<String> = (0..width).map(|column| plain(row.cell(column))).collect();
    let key = |(column, heading): (usize, &String)| {
        let earlier = headings[..column].iter().filter(|other| *other == heading);
        match earlier.count() {
            0 => heading.clone(),
            before => format!("{heading} ({})", before + 1),
        }
    };
    headings.iter().enumerate().map(key).collect()
}

fn signature(row: &Row) -> Vec<String> {
    let mut headings: Vec<String> = row.filled().take(MAX_COLUMNS).map(plain).collect();
    headings.sort();
    headings
}
