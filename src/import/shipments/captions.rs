//! What a list says outside its columns: in its titles, and in lines between its containers.

use std::collections::HashSet;

use super::groups::Marks;
use crate::import::boilerplate::{is_page_mark, is_total_label, labelled_values, mentions};
use crate::import::cells::is_figure;
use crate::import::columns::{ColumnMeaning, ValueFit};
use crate::import::items::rows::ends_list;
use crate::import::table::{Row, Table};
use crate::jdtav::format::{Format, iso_6346_check_digit};
use crate::prose::grouped;

/// No title or caption has a longer cell, or more of them.
const MAX_LEN: usize = 200;
const MAX_CELLS: usize = 16;

/// Whether it has the shape of a freight container's number, whatever its check digit.
pub fn is_iso_number(text: &str) -> bool {
    iso_6346_check_digit(text).is_some() && text.as_bytes()[3].eq_ignore_ascii_case(&b'U')
}

fn words(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '$');
    words.filter(|word| !word.is_empty()).collect()
}

/// The first container number in `text`. It is painted in up to three parts.
pub fn iso_number_in(text: &str) -> Option<String> {
    let words = words(text);
    let mut runs = (1..=3).flat_map(|parts| words.windows(parts).map(<[&str]>::concat));
    Some(runs.find(|run| is_iso_number(run))?.to_ascii_uppercase())
}

/// Whether a cell that stands where a number should is a total's or a footer's label.
pub fn is_label(cell: &str) -> bool {
    is_total_label(cell)
        || is_page_mark(cell)
        || cell.contains(' ') && ends_list([cell].into_iter())
}

fn is_short(row: &Row) -> bool {
    row.filled().nth(MAX_CELLS).is_none() && row.filled().all(|cell| cell.len() <= MAX_LEN)
}

/// From a line of its own, such as `Container MSCU 123456-5, lead TCN W81…`.
pub fn marks(row: &Row) -> Marks {
    const MAX_UNLABELLED: usize = 4;
    let is_labelled = row.filled().next().is_some_and(|cell| cell.contains(':'));
    let is_item = row.filled().nth(MAX_UNLABELLED).is_some() || row.filled().any(is_figure);
    if is_item && !is_labelled || !is_short(row) || row.filled().any(is_total_label) {
        return Marks::default();
    }
    let text = row.text().to_ascii_uppercase();
    let tcn = words(&text)
        .into_iter()
        .find(|word| Format::Tcn.accepts(word));
    Marks {
        container: iso_number_in(&text).unwrap_or_default(),
        tcn: tcn
            .filter(|_| mentions(&text, "TCN"))
            .unwrap_or_default()
            .to_owned(),
    }
}

/// In words, if the table has lines of their own for several containers.
pub fn several(table: &Table) -> Option<String> {
    let numbers: HashSet<String> = table
        .rows
        .iter()
        .map(|row| marks(row).container)
        .filter(|number| !number.is_empty())
        .collect();
    (numbers.len() > 1).then(|| format!("{} container numbers", grouped(numbers.len())))
}

/// The values that a row gives as `UIC: WZZZB0`, in one cell or in two.
pub fn labelled<M: ColumnMeaning>(row: &Row) -> Vec<(M, &str)> {
    if !is_short(row) {
        return Vec::new();
    }
    let known = |(label, value)| {
        let meaning = M::schema().plainly_named_by(label)?;
        ((meaning.field().fit)(value) >= ValueFit::Good).then_some((meaning, value))
    };
    labelled_values(row).into_iter().filter_map(known).collect()
}
