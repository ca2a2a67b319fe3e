//! How a packing list names its pallets and cases: `3`, `Case 03`, `3 of 24` or `1-8`.

use std::ops::RangeInclusive;

use crate::ascii::is_digits;
use crate::import::cells::{in_plain_characters, is_placeholder, ungrouped, words};
use crate::paperwork::consignment::MAX_PACKS;
use crate::passive::level::Level;

const PALLET_WORDS: [&str; 3] = ["PALLET", "PLT", "SKID"];
const CASE_WORDS: [&str; 8] = [
    "CASE", "CASES", "CARTON", "CARTONS", "CTN", "CTNS", "BOX", "BOXES",
];
const NUMBER_WORDS: [&str; 4] = ["NO", "NR", "NUMBER", "ID"];

/// What a row's cell says of its pallet or its case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    Blank,
    /// There is no such pack.
    Loose,
    /// The same for every way of writing one number.
    Named(String),
}

impl Mark {
    pub fn of(cell: &str) -> Self {
        let number = in_plain_characters(cell.strip_suffix(".0").unwrap_or(cell));
        let words = words(ungrouped(&number, &[',']).as_deref().unwrap_or(&number));
        let is_loose = |word: &String| ["LOOSE", "NONE", "UNPALLETIZED"].contains(&word.as_str());
        let has_number = words.iter().any(|word| is_digits(word));
        if cell.is_empty() {
            return Self::Blank;
        }
        if is_placeholder(cell) || words.iter().any(is_loose) && !has_number {
            return Self::Loose;
        }
        let is_label = |word: &&String| {
            level_named_by(word).is_some() || NUMBER_WORDS.contains(&word.as_str())
        };
        let own = words.iter().skip_while(is_label).map(|word| plain(word));
        let name = own.collect::<Vec<_>>().join(" ");
        match name.as_str() {
            "" if words.iter().any(|word| word == "NO") => Self::Loose,
            "" => Self::Named(cell.to_uppercase()),
            _ => Self::Named(name),
        }
    }
}

/// A number without its leading zeros, and any other word as it is.
fn plain(word: &str) -> String {
    word.parse::<u64>()
        .map_or_else(|_| word.to_owned(), |number| number.to_string())
}

fn level_named_by(word: &str) -> Option<Level> {
    if PALLET_WORDS.contains(&word) {
        Some(Level::Pallet)
    } else {
        CASE_WORDS.contains(&word).then_some(Level::Case)
    }
}

/// The number of a pack that is named `3` or `3 OF 24`.
pub fn number_of(name: &str) -> Option<u64> {
    name.split(" OF ").next()?.parse().ok()
}

/// The pallet and the case that a line of its own names, such as `Pallet 2 of 3 (410 lb)` or
/// `Pallet 1, case 4`.
pub fn caption(text: &str) -> Option<[Mark; 2]> {
    let words = words(text);
    level_named_by(words.first()?)?;
    let mut marks = [Mark::Blank, Mark::Blank];
    for (position, word) in words.iter().enumerate() {
        let is_name = |word: &&String| word.len() == 1 || word.contains(char::is_numeric);
        let mut rest = words[position + 1..]
            .iter()
            .skip_while(|word| NUMBER_WORDS.contains(&word.as_str()));
        if let Some(level) = level_named_by(word).filter(|_| !word.ends_with('S'))
            && let Some(name) = rest.next().filter(is_name)
        {
            marks[level as usize] = Mark::Named(plain(name));
        }
    }
    (marks != [Mark::Blank, Mark::Blank]).then_some(marks)
}

/// The ends of `1-8`, `1 to 8` or `Cases 1 thru 8`, whichever is the larger.
pub fn range(cell: &str) -> Option<RangeInclusive<usize>> {
    let Mark::Named(name) = Mark::of(cell) else {
        return None;
    };
    let is_dashed = cell.contains(['-', '~', '\u{2013}', '\u{2014}']);
    let (first, last) = match name.split(' ').collect::<Vec<_>>()[..] {
        [first, last] if is_dashed => (first, last),
        [first, "TO" | "THRU" | "THROUGH", last] => (first, last),
        _ => return None,
    };
    Some(first.parse().ok()?..=last.parse().ok()?)
}

/// Whether a column's dashed numbers are ranges. Where `1-2` is case 2 of pallet 1, they overlap.
/// Each cell comes with that of its pallet.
pub fn has_ranges<'a>(cells: impl Iterator<Item = (&'a str, &'a str)>) -> bool {
    let mut above: Option<RangeInclusive<usize>> = None;
    let mut pallet_above = "";
    for (pallet, cell) in cells {
        if !pallet.is_empty() && std::mem::replace(&mut pallet_above, pallet) != pallet {
            above = None;
        }
        let Some(range) = range(cell) else { continue };
        let overlaps = above
            .as_ref()
            .is_some_and(|above| above.start() == range.start() && *above != range);
        if range.is_empty() || range.end() - range.start() >= MAX_PACKS || overlaps {
            return false;
        }
        above = Some(range);
    }
    true
}

/// The cases that a cell names, if it is a range or a list such as `1, 2 & 5-7`.
pub fn several(cell: &str, has_ranges: bool) -> Option<Vec<String>> {
    // A spreadsheet writes a thousand like that.
    if ungrouped(cell, &[',']).is_some() {
        return None;
    }
    let mut names = Vec::new();
    for part in cell.split([',', ';', '&', '+']).map(str::trim) {
        match (range(part), Mark::of(part)) {
            (Some(range), _) if has_ranges => {
                names.extend(range.take(MAX_PACKS + 1).map(|number| number.to_string()));
            }
            (_, Mark::Named(name)) if is_digits(&name) => names.push(name),
            _ => return None,
        }
        if names.len() > MAX_PACKS {
            break;
        }
    }
    Some(names)
}
