//! How well a cell suits each field of an item list.

use crate::ascii::is_digits;
use crate::import::cells::{has_digit, in_plain_characters, is_date_or_time, is_figure};
use crate::import::columns::ValueFit;
use crate::import::stock_number::{self, is_plain_nsn, is_unmistakable_nsn, split_from_name};
use crate::import::values::{is_scientific, respelled, split_quantity};
use crate::jdtav::format::{Format, NO_NSN};

/// No code or number is longer, however it is spaced.
const MAX_CODE_LEN: usize = 40;

pub fn graded(is_good: bool, is_poor: bool) -> ValueFit {
    match (is_good, is_poor) {
        (true, _) => ValueFit::Good,
        (false, true) => ValueFit::Poor,
        (false, false) => ValueFit::No,
    }
}

pub fn fits(format: Format, cell: &str) -> bool {
    cell.len() <= MAX_CODE_LEN && respelled(format, &cell.to_ascii_uppercase()).is_some()
}

/// One word with a digit in it, and no shorter than `shortest`.
pub fn is_code(cell: &str, shortest: usize) -> bool {
    (shortest..=MAX_CODE_LEN).contains(&cell.len())
        && has_digit(cell)
        && !cell.contains(' ')
        && !is_date_or_time(cell)
}

pub fn anything(_: &str) -> ValueFit {
    ValueFit::Good
}

pub fn name(cell: &str) -> ValueFit {
    let letters = cell.chars().filter(|c| c.is_alphabetic()).take(3).count();
    let is_other = is_plain_nsn(cell) || is_scientific(cell) || is_date_or_time(cell);
    let is_good = (letters == 3 || is_model(cell)) && !is_other && !is_soldier(cell);
    let is_poor = letters > 0 && !is_other;
    graded(is_good, is_poor)
}

/// Whether a cell is a military model number, such as `M4` or `MK19`.
fn is_model(cell: &str) -> bool {
    let number = cell
        .strip_prefix(['M', 'm'])
        .map(|rest| rest.trim_start_matches(['K', 'k', '-', ' ']));
    number.is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether a cell names the soldier who holds the item, such as `SGT Lee`.
fn is_soldier(cell: &str) -> bool {
    const RANKS: [&str; 14] = [
        "PVT", "PV2", "PFC", "SPC", "CPL", "SGT", "SSG", "SFC", "MSG", "1SG", "2LT", "1LT", "CPT",
        "MAJ",
    ];
    cell.split_once(' ')
        .is_some_and(|(first, _)| RANKS.iter().any(|rank| rank.eq_ignore_ascii_case(first)))
}

pub fn quantity(cell: &str) -> ValueFit {
    const MAX_DIGITS: usize = 6;
    if cell.len() > MAX_CODE_LEN {
        return ValueFit::No;
    }
    let plain = in_plain_characters(cell);
    let (number, unit) = split_quantity(&plain);
    // SAP's `6.000` is a quantity, whether it is six or six thousand.
    let whole = respelled(
        Format::Number,
        number.strip_suffix(".000").unwrap_or(number),
    );
    let is_count = whole
        .as_ref()
        .is_some_and(|whole| whole.len() <= MAX_DIGITS);
    let is_number =
        is_figure(number.trim_start_matches(['-', '+', '~'])) && number.len() <= 2 * MAX_DIGITS;
    let is_good = is_count && (unit.is_empty() || fits(Format::Unit, unit));
    let is_poor = is_number && !is_date_or_time(cell);
    graded(is_good, is_poor)
}

pub fn nsn(cell: &str) -> ValueFit {
    if is_unmistakable_nsn(cell) {
        return ValueFit::Distinctive;
    }
    let starts_with_class = cell.get(..4).is_some_and(is_digits);
    let is_good = starts_with_class && fits(Format::Nsn, cell) || cell.eq_ignore_ascii_case(NO_NSN);
    let is_poor =
        is_code(cell, 6) || is_figure(cell) && cell.len() > 7 || split_from_name(cell).is_some();
    graded(is_good, is_poor)
}

pub fn niin(cell: &str) -> ValueFit {
    let is_niin = cell.len() <= MAX_CODE_LEN && stock_number::niin(cell).is_some();
    let is_good = is_niin && cell.len() > 3;
    let is_poor = is_code(cell, 1) && !is_plain_nsn(cell);
    graded(is_good, is_poor)
}

pub fn supply_class(cell: &str) -> ValueFit {
    let class = cell.strip_suffix(".0").unwrap_or(cell);
    graded(class.len() == 4 && is_digits(class), is_code(cell, 2))
}

pub fn cage(cell: &str) -> ValueFit {
    let is_good = cell.len() == 5 && cell.bytes().all(|byte| byte.is_ascii_alphanumeric());
    graded(is_good, is_code(cell, 3))
}

pub fn part_number(cell: &str) -> ValueFit {
    if is_unmistakable_nsn(cell) {
        ValueFit::No
    } else {
        graded(is_code(cell, 3), cell.len() <= MAX_CODE_LEN)
    }
}

pub fn document(cell: &str) -> ValueFit {
    let is_good = fits(Format::Document, cell) && cell.matches(char::is_numeric).count() > 3;
    graded(is_good, is_code(cell, 4))
}

/// For a DODIC too, which shares the LIN's place.
pub fn lin(cell: &str) -> ValueFit {
    let has_shape =
        [4, 6].contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_good = has_shape && has_digit(cell) && !is_digits(cell);
    let is_poor = has_shape || is_code(cell, 4) && cell.len() < 12;
    graded(is_good, is_poor)
}

pub fn ric(cell: &str) -> ValueFit {
    graded(fits(Format::Ric, cell), cell.len() <= 5)
}

pub fn unit(cell: &str) -> ValueFit {
    if ["EA", "EA.", "EACH"]
        .iter()
        .any(|each| each.eq_ignore_ascii_case(cell))
    {
        return ValueFit::Distinctive;
    }
    let is_word = cell.len() <= 12 && cell.chars().all(|c| c.is_alphabetic() || c == '.');
    graded(fits(Format::Unit, cell), is_word)
}

pub fn condition(cell: &str) -> ValueFit {
    graded(fits(Format::Condition, cell), cell.len() <= 2)
}

pub fn tcn(cell: &str) -> ValueFit {
    match graded(fits(Format::Tcn, cell) && has_digit(cell), is_code(cell, 8)) {
        // A VIN is as long, but has no such filling.
        ValueFit::Good if cell.ends_with("XX") => ValueFit::Distinctive,
        fit => fit,
    }
}

/// For a lot number too.
pub fn serial(cell: &str) -> ValueFit {
    let is_answer = ["Y", "N", "X", "YES", "NO", "TRUE", "FALSE"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell));
    graded(has_digit(cell), !is_answer)
}
