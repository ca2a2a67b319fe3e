//! Finding the identifier in a row that may have other columns, such as a reader's count and
//! signal.
//!
//! Spaces can stand both within hex and between columns, so the row is cut where what comes before
//! is whole.

use super::error::EpcError;
use super::{bits, uri};

/// What to tell the user when [`identifier`] is less than the row.
pub const OTHER_COLUMNS: &str = "Only the identifier was read, not the other columns.";

/// These stand only between columns.
const SEPARATORS: [char; 4] = ['\t', ',', ';', '|'];
/// Hex is not spaced in groups of more digits than this.
const MAX_GROUP_DIGITS: usize = 16;
const DIGITS_OF_64_BITS: usize = 16;
pub const DIGITS_OF_96_BITS: usize = 24;
/// A longer row is not searched. Its first column is taken.
const MAX_ROW_LEN: usize = 4096;

/// How much some text looks like an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// It could also be a timestamp or a TID.
    Possible,
    Likely,
    /// It has the length that its header or its PC word asks for, or is a URI.
    Certain,
}

/// The part of `row` that is its identifier. If none looks like one, the first column.
pub fn identifier(row: &str) -> Result<&str, EpcError> {
    let found = candidates(row);
    let Some(&(best, _)) = found
        .iter()
        .min_by_key(|(_, likeness)| std::cmp::Reverse(*likeness))
    else {
        return Ok(cells(row).next().unwrap_or(row));
    };
    let certain = found
        .iter()
        .filter(|(_, likeness)| *likeness == Likeness::Certain);
    let mut certain = certain.filter_map(|(text, _)| bits::from_text(text).ok());
    // A row may give one EPC both with and without its PC word.
    if bits::from_text(best)
        .is_ok_and(|best| certain.any(|other| !other.ends_with(&best) && !best.ends_with(&other)))
    {
        return Err(EpcError::new(
            "It has several identifiers. Put each on its own line.",
        ));
    }
    Ok(best)
}

/// The error for a row of columns where only an identifier is wanted.
pub fn several_columns() -> EpcError {
    EpcError::new("It has several columns. Give the identifier alone.")
}

/// How much the best candidate in `row` looks like an identifier.
pub fn likeness(row: &str) -> Likeness {
    candidates(row)
        .into_iter()
        .map(|(_, likeness)| likeness)
        .max()
        .unwrap_or(Likeness::None)
}

fn cells(row: &str) -> impl Iterator<Item = &str> {
    row.split(SEPARATORS)
        .map(|cell| cell.trim().trim_matches('"'))
        .filter(|cell| !cell.is_empty())
}

fn candidates(row: &str) -> Vec<(&str, Likeness)> {
    if row.len() > MAX_ROW_LEN {
        return Vec::new();
    }
    if bits::from_binary(row).is_some() {
        return vec![(row, Likeness::Certain)];
    }
    if let Some(text) = spaced_by_tabs(row) {
        return vec![(text, Likeness::Certain)];
    }
    let mut found = Vec::new();
    for cell in cells(row) {
        if let Some(uri) = cell
            .split_whitespace()
            .find(|word| uri::strip(word, "urn:").is_some())
        {
            // A space after a dot or a colon is a slip within the URI.
            found.push((
                if uri.ends_with(['.', ':']) { cell } else { uri },
                Likeness::Certain,
            ));
        } else if bits::from_binary(cell).is_some() {
            found.push((cell, Likeness::Certain));
        } else {
            for groups in groups(cell).chunk_by(|_, next| next.goes_on) {
                push_candidates(HexRun { cell, groups }, &mut found);
            }
        }
    }
    found.retain(|(_, likeness)| *likeness > Likeness::None);
    found
}

/// Bytes or words that were copied out of a spreadsheet's cells.
fn spaced_by_tabs(row: &str) -> Option<&str> {
    let groups = groups(row);
    let [first, second, ..] = &groups[..] else {
        return None;
    };
    let all = HexRun {
        cell: row,
        groups: &groups,
    };
    let hex = all.first(all.first_column().min(all.alike()));
    let is_whole = hex.is_whole() || hex.text() == row && hex.digits() == DIGITS_OF_96_BITS;
    let is_in_cells = first.start == 0 && first.digits <= 8 && second.gap == "\t";
    (is_in_cells && is_whole).then_some(hex.text())
}

fn push_candidates<'a>(mut hex: HexRun<'a, '_>, found: &mut Vec<(&'a str, Likeness)>) {
    while !hex.groups.is_empty() {
        let first = hex.first(hex.first_column());
        found.push((first.text(), first.likeness()));
        // What is not whole may have begun with a row's number.
        let used = if first.is_whole() {
            first.groups.len()
        } else {
            hex.alike()
        };
        hex.groups = &hex.groups[used..];
    }
}

/// Hex digits with no space among them, at their place in a cell.
struct HexGroup<'a> {
    start: usize,
    end: usize,
    digits: usize,
    /// What stands before it.
    gap: &'a str,
    /// Whether that could be spacing.
    goes_on: bool,
}

fn groups(cell: &str) -> Vec<HexGroup<'_>> {
    let mut groups: Vec<HexGroup<'_>> = Vec::new();
    let mut start = 0;
    for piece in cell.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let digits = uri::strip(word, "0x").unwrap_or(word);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            let gap = &cell[groups.last().map_or(0, |last| last.end)..start];
            let is_minus = gap.len() > 1 && gap.ends_with('-');
            let goes_on = !is_minus
                && gap
                    .chars()
                    .all(|c| c.is_whitespace() || matches!(c, '-' | ':'));
            groups.push(HexGroup {
                start,
                end: start + word.len(),
                digits: digits.len(),
                gap,
                goes_on,
            });
        }
        start += piece.len();
    }
    groups
}

/// A run of [`HexGroup`]s with nothing but spacing between them.
#[derive(Clone, Copy)]
struct HexRun<'a, 'g> {
    cell: &'a str,
    groups: &'g [HexGroup<'a>],
}

impl<'a> HexRun<'a, '_> {
    fn first(self, count: usize) -> Self {
        Self {
            groups: &self.groups[..count],
            ..self
        }
    }

    fn text(self) -> &'a str {
        self.groups
            .first()
            .zip(self.groups.last())
            .map_or("", |(first, last)| &self.cell[first.start..last.end])
    }

    fn digits(self) -> usize {
        self.groups.iter().map(|group| group.digits).sum()
    }

    fn bytes(self) -> Vec<u8> {
        bits::from_text(self.text()).unwrap_or_default()
    }

    /// How many of the first groups are equally wide and equally spaced.
    fn alike(self) -> usize {
        let [first, second, ..] = self.groups else {
            return self.groups.len();
        };
        let is_alike =
            |group: &&HexGroup<'_>| group.digits == first.digits && group.gap == second.gap;
        if first.digits > MAX_GROUP_DIGITS {
            1
        } else {
            1 + self.groups[1..].iter().take_while(is_alike).count()
        }
    }

    fn is_whole(self) -> bool {
        let bytes = self.bytes();
        // Otherwise a count could make up for the digit that an EPC has lost.
        let is_cut_short = |group: &HexGroup<'_>| {
            group.digits > MAX_GROUP_DIGITS && !group.digits.is_multiple_of(4)
        };
        let has_pc = || bits::after_pc(&bytes).is_some_and(|split| split.is_certain);
        !self.groups.iter().rev().skip(1).any(is_cut_short)
            && (bits::has_own_length(&bytes) == Some(true) || has_pc())
    }

    fn is_merely_spaced(self) -> bool {
        let is_narrow = self
            .groups
            .iter()
            .all(|group| group.digits <= MAX_GROUP_DIGITS);
        let ends_evenly = self.groups[1..]
            .windows(2)
            .all(|pair| pair[0].digits == pair[1].digits);
        let is_alike = self.alike() == self.groups.len() && self.cell.ends_with(self.text());
        let is_regular = is_alike && bits::after_pc(&self.bytes()).is_none();
        let starts_whole = self.groups.len() > 2 && self.first(1).is_whole();
        is_narrow
            && (is_regular || ends_evenly && !starts_whole && self.digits() == DIGITS_OF_96_BITS)
    }

    /// How many of the groups belong together.
    fn first_column(self) -> usize {
        /// The bytes of a CRC, a PC word and the longest EPC.
        const MAX_GROUPS: usize = 66;
        let alike = self.alike();
        let all = self.groups.len();
        if self.is_merely_spaced() {
            return all;
        }
        let is_whole = |count: &usize| self.first(*count).is_whole();
        // Nearly half of all first bytes were once a 64-bit header, so more digits alike say more
        // than one does.
        let is_long_run = self.first(alike).digits() >= DIGITS_OF_96_BITS;
        let is_enough =
            |count: &usize| !is_long_run || self.first(*count).digits() >= DIGITS_OF_96_BITS;
        if let Some(count) = [alike]
            .into_iter()
            .chain(1..=all.min(MAX_GROUPS))
            .filter(is_enough)
            .find(is_whole)
        {
            return count;
        }
        let is_one_column = is_long_run || alike == 1 && self.groups[0].digits >= DIGITS_OF_64_BITS;
        let is_wide = |group: &HexGroup<'_>| group.digits > MAX_GROUP_DIGITS;
        if is_one_column {
            alike
        } else {
            self.groups.iter().position(is_wide).unwrap_or(all)
        }
    }

    fn likeness(self) -> Likeness {
        let is_like_tid = self.bytes().starts_with(&[0xE2]);
        match self.digits() {
            ..DIGITS_OF_64_BITS => Likeness::None,
            DIGITS_OF_96_BITS.. if self.is_whole() => Likeness::Certain,
            DIGITS_OF_96_BITS.. if !is_like_tid => Likeness::Likely,
            _ if self.is_whole() => Likeness::Likely,
            _ => Likeness::Possible,
        }
    }
}
