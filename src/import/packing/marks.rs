//! How a packing list names its pallets and cases: `3`, `Case 03`, `C-3`, `3 of 24` or `1-8`.

use std::ops::RangeInclusive;

use crate::ascii::is_digits;
use crate::import::cells::{has_digit, in_plain_characters, is_placeholder, ungrouped, words};
use crate::import::table::Row;
use crate::paperwork::consignment::MAX_PACKS;
use crate::passive::level::Level;

const PALLET_WORDS: [&str; 6] = ["PALLET", "PALLETS", "PLT", "PLTS", "SKID", "SKIDS"];
const CASE_WORDS: [&str; 8] = [
    "CASE", "CASES", "CARTON", "CARTONS", "CTN", "CTNS", "BOX", "BOXES",
];
const NUMBER_WORDS: [&str; 4] = ["NO", "NR", "NUMBER", "ID"];
const CONTINUED_WORDS: [&str; 3] = ["CONT", "CONTD", "CONTINUED"];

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
        const LOOSE_WORDS: [&str; 4] = ["LOOSE", "NONE", "UNPALLETIZED", "NOT"];
        if cell.is_empty() {
            return Self::Blank;
        }
        let words = parts(cell);
        let has_number = words.iter().any(|word| is_digits(word));
        let is_loose = |word: &String| LOOSE_WORDS.contains(&word.as_str());
        if is_placeholder(cell) || words.iter().any(is_loose) && !has_number {
            return Self::Loose;
        }
        let is_label = |word: &&String| {
            level_named_by(word).is_some() || NUMBER_WORDS.contains(&word.as_str())
        };
        let own = words.iter().filter(|word| !is_label(word));
        let own = own.take_while(|word| !CONTINUED_WORDS.contains(&word.as_str()));
        let name = own.map(|word| plain(word)).collect::<Vec<_>>().join(" ");
        match name.as_str() {
            "" if words.iter().any(|word| word == "NO") => Self::Loose,
            "" if words.iter().any(|word| word.starts_with("CONT")) => Self::Blank,
            "" => Self::Named(cell.to_uppercase()),
            _ => Self::Named(name),
        }
    }
}

/// A cell's runs of letters and of digits, so that `P1` and `P-1` are alike.
fn parts(cell: &str) -> Vec<String> {
    let text = in_plain_characters(cell.strip_suffix(".0").unwrap_or(cell));
    let mut parts = Vec::new();
    for word in words(ungrouped(&text, &[',']).as_deref().unwrap_or(&text)) {
        let characters: Vec<char> = word.chars().collect();
        let runs = characters.chunk_by(|one, next| one.is_numeric() == next.is_numeric());
        parts.extend(runs.map(String::from_iter));
    }
    parts
}

/// A number without its leading zeros, and any other word as it is.
fn plain(word: &str) -> String {
    word.parse::<u64>()
        .map_or_else(|_| word.to_owned(), |number| number.to_string())
}

pub fn level_named_by(word: &str) -> Option<Level> {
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

/// What stands before a name's last number, that number, and the count after it: `C`, 3 and 24 of
/// `C 3 OF 24`.
pub fn series_of(name: &str) -> Option<(&str, u64, Option<u64>)> {
    let own = name.split(" OF ").next()?;
    let (prefix, number) = own.rsplit_once(' ').unwrap_or(("", own));
    Some((prefix, number.parse().ok()?, count_in(name)))
}

/// How many packs there are by a name such as `3 OF 24`.
pub fn count_in(name: &str) -> Option<u64> {
    name.split_once(" OF ")?.1.parse().ok()
}

/// Whether a cell is such as `Pallet 2`, which is no case whatever its column.
pub fn names_pallet(cell: &str) -> bool {
    words(cell).first().and_then(|word| level_named_by(word)) == Some(Level::Pallet)
}

/// The pallet and the case that a line of its own names, such as `Pallet 2 of 3 (410 lb)` or
/// `Pallet 1, case 4`.
pub fn caption(text: &str) -> Option<[Mark; 2]> {
    let words = words(text);
    level_named_by(words.first()?)?;
    Some(marks_among(&words)).filter(|marks| *marks != [Mark::Blank, Mark::Blank])
}

/// The pallet that is named anywhere in a title such as `Packing list, pallet 2`.
pub fn pallet_within(title: &Row) -> Option<Mark> {
    let words = Vec::from_iter(title.filled().take(20).flat_map(words));
    let [pallet, _] = marks_among(&words);
    (pallet != Mark::Blank).then_some(pallet)
}

/// Whether any word of `text` is one for a pallet.
pub fn speaks_of_pallets(text: &str) -> bool {
    let is_pallet = |word: &String| level_named_by(word) == Some(Level::Pallet);
    words(text).iter().any(is_pallet)
}

fn marks_among(words: &[String]) -> [Mark; 2] {
    let mut marks = [Mark::Blank, Mark::Blank];
    for (position, word) in words.iter().enumerate() {
        let is_name = |word: &&String| word.len() == 1 || word.contains(char::is_numeric);
        let mut rest = words[position + 1..]
            .iter()
            .skip_while(|word| NUMBER_WORDS.contains(&word.as_str()));
        if let Some(level) = level_named_by(word).filter(|_| !word.ends_with('S'))
            && let Some(name) = rest.next().filter(is_name)
        {
            marks[level as usize] = Mark::of(name);
        }
    }
    marks
}

/// Packs that one cell names by the first and the last of them.
#[derive(Clone, PartialEq)]
pub struct PackRange {
    /// What each one's name has before its number, and after it.
    prefix: String,
    suffix: String,
    numbers: RangeInclusive<usize>,
}

impl PackRange {
    /// Of `1-8`, `C1 to C8`, `Box 1 - Box 8` or `1-8 of 12`, whichever end is the larger.
    pub fn of(cell: &str) -> Option<Self> {
        let Mark::Named(name) = Mark::of(cell) else {
            return None;
        };
        let (ends, suffix) = name.split_at(name.find(" OF ").unwrap_or(name.len()));
        let is_joint = |word: &&str| ["TO", "THRU", "THROUGH"].contains(word);
        let is_dashed = cell.contains(['-', '~', '\u{2013}', '\u{2014}']) || cell.contains("..");
        let mut words: Vec<&str> = ends.split(' ').collect();
        if !is_dashed && !words.iter().any(is_joint) {
            return None;
        }
        words.retain(|word| !is_joint(word));
        let (prefix, first, last) = match words[..] {
            [first, last] => (String::new(), first, last),
            [prefix, first, last] if !is_digits(prefix) => (format!("{prefix} "), first, last),
            [prefix, first, again, last] if prefix == again => (format!("{prefix} "), first, last),
            _ => return None,
        };
        Some(Self {
            prefix,
            suffix: suffix.to_owned(),
            numbers: first.parse().ok()?..=last.parse().ok()?,
        })
    }

    fn names(&self) -> impl Iterator<Item = String> {
        let numbers = self.numbers.clone().take(MAX_PACKS + 1);
        numbers.map(|number| format!("{}{number}{}", self.prefix, self.suffix))
    }
}

/// Whether a column's dashed numbers are ranges. Where `1-2` is case 2 of pallet 1, they overlap.
/// Each cell comes with that of its pallet.
pub fn has_ranges<'a>(cells: impl Iterator<Item = (&'a str, &'a str)>) -> bool {
    let mut above: Option<PackRange> = None;
    let mut pallet_above = "";
    for (pallet, cell) in cells {
        if !pallet.is_empty() && std::mem::replace(&mut pallet_above, pallet) != pallet {
            above = None;
        }
        let Some(range) = PackRange::of(cell) else {
            continue;
        };
        let numbers = &range.numbers;
        let overlaps = above.as_ref().is_some_and(|above| {
            above.prefix == range.prefix
                && above.numbers.start() == numbers.start()
                && above.numbers != *numbers
        });
        if numbers.is_empty() || numbers.end() - numbers.start() >= MAX_PACKS || overlaps {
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
        match (PackRange::of(part), Mark::of(part)) {
            (Some(range), _) if has_ranges => names.extend(range.names()),
            (_, Mark::Named(name)) if has_digit(&name) => names.push(name),
            _ => return None,
        }
        if names.len() > MAX_PACKS {
            break;
        }
    }
    Some(names)
}
