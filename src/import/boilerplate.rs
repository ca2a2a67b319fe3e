//! What a report prints among its rows: totals, page numbers and lines about itself.

use super::cells::{has_digit, is_date_or_time, is_figure, words};
use super::table::Row;

/// Whether a cell labels a total: `Total`, `Grand total: 303`, `Subtotal for Omaha` or `Omaha
/// Total`, but not a surveyor's `Total station`.
pub fn is_total_label(cell: &str) -> bool {
    const TOTALS: [&str; 5] = ["TOTAL", "TOTALS", "SUBTOTAL", "SUMMARY", "SUM"];

    const COUNTED: [&str; 21] = [
        "FOR", "OF", "ALL", "ITEM", "ITEMS", "LINES", "ROWS", "RECORDS", "QTY", "QUANTITY",
        "COUNT", "PIECES", "COST", "WEIGHT", "VALUE", "SHIPPED", "ON", "READS", "TAGS", "HEAD",
        "ANIMALS",
    ];
    if !mentions(cell, "TOTAL") && !mentions(cell, "SUM") {
        return false;
    }
    let words = words(cell);
    let words: Vec<&str> = words
        .iter()
        .map(String::as_str)
        .skip_while(|word| ["GRAND", "SUB", "PAGE"].contains(word))
        .collect();
    match words[..] {
        [first, second, ..] if TOTALS.contains(&first) => {
            COUNTED.contains(&second) || is_figure(second)
        }
        [only] => TOTALS.contains(&only),
        [.., last] => TOTALS[..3].contains(&last),
        [] => false,
    }
}

/// Whether a cell numbers a page: `Page 2 of 3` or `- 2 -`.
pub fn is_page_mark(cell: &str) -> bool {
    const MAX_LEN: usize = 80;
    let between_dashes = cell
        .strip_prefix('-')
        .and_then(|rest| rest.strip_suffix('-'));
    if cell.len() > MAX_LEN || !mentions(cell, "PAGE") {
        return between_dashes.is_some_and(|number| is_figure(number.trim()));
    }
    let words = words(cell);
    words
        .windows(2)
        .any(|pair| pair[0] == "PAGE" && is_figure(&pair[1]))
        && (words[0] == "PAGE" || is_stamp(cell))
}

/// A date, a time, or a line about the report itself, but not an `End cap` or a `Note pad`.
pub fn is_stamp(cell: &str) -> bool {
    const ALONE: [&str; 7] = [
        "PRINTED",
        "GENERATED",
        "EXPORTED",
        "PREPARED",
        "CREATED",
        "CONTINUED",
        "UNCLASSIFIED",
    ];
    const LABELS: [&str; 7] = ["REPORT", "SOURCE", "NOTE", "NOTES", "END", "DATE", "TIME"];
    let words = words(cell);
    let first = words.first().map_or("", String::as_str);
    let second = words.get(1).map_or("", String::as_str);
    let goes_on_as_stamp =
        cell.contains(':') || ["", "BY", "ON", "AT", "OF", "FROM"].contains(&second);
    is_date_or_time(cell)
        || ALONE.contains(&first) && (goes_on_as_stamp || has_digit(second))
        || LABELS.contains(&first) && (goes_on_as_stamp || ALONE.contains(&second))
}

/// Whether a cell closes a form: `Signature`, `Issued by: SGT Lee`, `DD Form 1750` or `Nothing
/// follows`, but not a `Signature pad`.
pub fn is_sign_off(cell: &str) -> bool {
    let words = words(cell);
    matches!(
        Vec::from_iter(words.iter().map(String::as_str))[..],
        ["SIGNATURE" | "SIGNED"]
            | ["SIGNATURE", "OF" | "AND" | "DATE", ..]
            | [
                "ISSUED" | "RECEIVED" | "PACKED" | "CHECKED" | "APPROVED" | "SIGNED" | "INSPECTED",
                "BY",
                ..
            ]
            | ["NOTHING", "FOLLOWS"]
            | ["DA" | "DD", "FORM", ..]
            | ["THIS", "CERTIFIES", ..]
            | [_, "THIS", "CERTIFIES", ..]
    )
}

/// Each label and value that a row gives as `UIC: WZZZB0`, in one cell or in two.
pub fn labelled_values(row: &Row) -> Vec<(&str, &str)> {
    if !row.filled().any(|cell| cell.contains(':')) {
        return Vec::new();
    }
    let has_several = |cell: &str| cell.matches(':').nth(1).is_some();
    let mut parts = row
        .filled()
        .flat_map(|cell| cell.split(move |c| has_several(cell) && ",;|".contains(c)))
        .flat_map(|part| part.split("  "))
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .peekable();
    let mut found = Vec::new();
    while let Some(part) = parts.next() {
        let Some((label, value)) = part.split_once(':') else {
            continue;
        };
        let value = match value.trim() {
            "" => parts.next_if(|next| !next.contains(':')),
            value => Some(value),
        };
        found.extend(value.map(|value| (label, value)));
    }
    found
}

/// Whether `word` is anywhere in `cell`, in either case. It is quick, and spares most cells the
/// slower tests.
pub fn mentions(cell: &str, word: &str) -> bool {
    cell.as_bytes()
        .windows(word.len())
        .any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}
