//! What a cell's text looks like, in any kind of list.

use std::borrow::Cow;

use crate::ascii;
use crate::jdtav::time::parse_calendar_date;

/// Digits, perhaps grouped or with a fraction.
pub fn is_figure(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit())
        && cell
            .chars()
            .all(|c| c.is_ascii_digit() || ",. ".contains(c))
}

/// `cell` with plain digits and spaces for wide and unbreakable ones, if all of it has a plain
/// spelling.
pub fn in_plain_characters(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() {
        return cell.into();
    }
    ascii::plain(cell).map_or(cell.into(), Cow::Owned)
}

/// The digits of a number whose thousands are set apart by one of `separators`.
pub fn ungrouped(cell: &str, separators: &[char]) -> Option<String> {
    let groups: Vec<&str> = cell.split(separators).collect();
    let (first, rest) = groups.split_first()?;
    let is_grouped = first.len() <= 3
        && !first.starts_with('0')
        && !rest.is_empty()
        && rest.iter().all(|group| group.len() == 3)
        && groups.iter().all(|group| ascii::is_digits(group));
    is_grouped.then(|| groups.concat())
}

pub fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}

/// What people and programs write for "there is none".
pub fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 13] = [
        "N/A",
        "NA",
        "N.A.",
        "N\\A",
        "#N/A",
        "NULL",
        "NONE",
        "NIL",
        "NAN",
        "NOT APPLICABLE",
        "NO SERIAL",
        "NSI",
        "TBD",
    ];
    let is_dash = |c: char| matches!(c, '-' | '_' | ' ' | '\u{2010}'..='\u{2015}' | '\u{2212}');
    let word = cell.trim_matches(['(', ')', '<', '>']);
    !cell.is_empty()
        && (cell.chars().all(is_dash) || WORDS.iter().any(|other| other.eq_ignore_ascii_case(word)))
}

pub fn is_blank(cell: &str) -> bool {
    cell.is_empty() || is_placeholder(cell)
}

/// A date, a time of day, or both.
pub fn is_date_or_time(cell: &str) -> bool {
    const MAX_LEN: usize = 40;
    let is_date = |text: &str| parse_calendar_date(text).is_some();
    let is_time = |text: &str| {
        text.split_once(':')
            .is_some_and(|(hour, rest)| is_figure(hour) && rest.get(..2).is_some_and(is_figure))
    };
    let (first, rest) = cell.split_once([' ', 'T']).unwrap_or((cell, ""));
    cell.len() <= MAX_LEN
        && has_digit(cell)
        && (is_date(cell) || is_time(cell) || is_date(first) && is_time(rest))
}

/// A cell's first words, in capitals.
pub fn words(cell: &str) -> Vec<String> {
    const MAX_WORDS: usize = 20;
    let words = cell
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.take(MAX_WORDS).map(str::to_uppercase).collect()
}
