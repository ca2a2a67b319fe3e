//! Stock numbers as lists write them: whole, in two columns, or in one cell with the item's name.

use crate::ascii::is_digits;
use crate::jdtav::format::{Format, NSN_LEN, without_separators};

const NIIN_LEN: usize = 9;
/// With the dashes of `2540-01-269-9123`.
const DASHED_LEN: usize = NSN_LEN + 3;

fn is_separator(character: char) -> bool {
    matches!(character, ' ' | '-' | '\u{a0}' | '\u{2010}'..='\u{2013}')
}

/// Whether a cell is a national stock number, with or without dashes.
pub fn is_plain_nsn(cell: &str) -> bool {
    if !(NSN_LEN..30).contains(&cell.len()) || cell.bytes().filter(u8::is_ascii_digit).count() < 8 {
        return false;
    }
    let plain = cell.replace(is_separator, "");
    plain.len() == NSN_LEN
        && plain.bytes().take(6).all(|byte| byte.is_ascii_digit())
        && Format::Nsn.accepts(&plain)
}

/// Whether a stock number could hardly be another 13-digit number: it is dashed as one, or is the
/// United States'.
pub fn is_unmistakable_nsn(cell: &str) -> bool {
    let groups = cell.split(is_separator).map(str::len);
    is_plain_nsn(cell)
        && (groups.eq([4, 2, 3, 4])
            || matches!(cell.replace(is_separator, "").get(4..6), Some("00" | "01")))
}

/// A NIIN's nine characters, with the zeros that a spreadsheet takes off a number and without those
/// that SAP adds.
pub fn niin(cell: &str) -> Option<String> {
    let plain = without_separators(cell.strip_suffix(".0").unwrap_or(cell));
    let plain = if is_digits(&plain) {
        format!("{:0>NIIN_LEN$}", plain.trim_start_matches('0'))
    } else {
        plain
    };
    let is_niin = plain.len() == NIIN_LEN
        && plain.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && plain.get(..2).is_some_and(is_digits);
    is_niin.then_some(plain)
}

/// The stock number and the name in a cell that has both, such as `TENT (NSN 8340-01-900-0082)`.
pub fn split_from_name(cell: &str) -> Option<(&str, String)> {
    const MAX_CELL_LEN: usize = 400;
    if !(NSN_LEN + 2..MAX_CELL_LEN).contains(&cell.len()) {
        return None;
    }
    let starts_word =
        |at: usize| !cell[..at].ends_with(char::is_alphanumeric) || label_start(&cell[..at]) < at;
    let mut starts = cell
        .match_indices(|c: char| c.is_ascii_digit())
        .map(|(at, _)| at)
        .filter(|&at| starts_word(at));
    let (start, nsn) = starts.find_map(|at| Some((at, leading_nsn(&cell[at..])?)))?;

    let mut before = cell[..label_start(&cell[..start])].trim_end();
    let mut after = cell[start + nsn.len()..].trim_start();
    if let Some(left) = before.strip_suffix(['(', '['])
        && let Some(right) = after.strip_prefix([')', ']'])
    {
        before = left;
        after = right;
    }
    let is_joint = |c: char| c.is_whitespace() || is_separator(c) || ",;:/|\u{2014}".contains(c);
    let name = format!(
        "{} {}",
        before.trim_end_matches(is_joint),
        after.trim_start_matches(is_joint)
    );
    if !name.contains(char::is_alphabetic) {
        return None;
    }
    Some((nsn, name.trim().to_owned()))
}

/// The stock number of a cell that has nothing else but its label: `NSN: 8340-01-900-0082`.
pub fn labelled_nsn(cell: &str) -> Option<&str> {
    let (label, nsn) = cell.split_at(cell.find(|c: char| c.is_ascii_digit())?);
    (!label.is_empty() && label_start(label) == 0 && is_plain_nsn(nsn)).then_some(nsn)
}

/// The stock number that `text` starts with.
pub fn leading_nsn(text: &str) -> Option<&str> {
    [NSN_LEN, NSN_LEN + 1, DASHED_LEN]
        .into_iter()
        .find_map(|characters| {
            let end = text
                .char_indices()
                .nth(characters)
                .map_or(text.len(), |(at, _)| at);
            let (nsn, rest) = text.split_at(end);
            let is_grouped = characters == NSN_LEN
                || nsn
                    .get(4..)
                    .is_some_and(|rest| rest.starts_with(is_separator));
            let ends_word =
                !rest.starts_with(char::is_alphanumeric) && !nsn.ends_with(is_separator);
            (is_grouped && ends_word && is_plain_nsn(nsn)).then_some(nsn)
        })
}

/// Where the `NSN:` at the end of `text` starts; its length if there is none.
fn label_start(text: &str) -> usize {
    let trimmed = text.trim_end_matches([' ', ':', '#']);
    let start = trimmed.len().saturating_sub("NSN".len());
    if trimmed
        .get(start..)
        .is_some_and(|end| end.eq_ignore_ascii_case("NSN"))
    {
        start
    } else {
        text.len()
    }
}
