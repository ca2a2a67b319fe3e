//! How well a cell suits each field of an item list.

use crate::ascii::is_digits;
use crate::import::cells::{has_digit, is_date_or_time, is_figure};
use crate::import::columns::Fit;
use crate::import::stock_number::{self, is_plain_nsn, is_unmistakable_nsn, split_from_name};
use crate::import::values::{is_scientific, respelled, split_quantity};
use crate::jdtav::format::{Format, NO_NSN};

/// No code or number is longer, however it is spaced.
const LONGEST_CODE: usize = 40;

fn graded(is_good: bool, is_poor: bool) -> Fit {
    match (is_good, is_poor) {
        (true, _) => Fit::Good,
        (false, true) => Fit::Poor,
        (false, false) => Fit::No,
    }
}

fn fits(format: Format, cell: &str) -> bool {
    cell.len() <= LONGEST_CODE && respelled(format, &cell.to_ascii_uppercase()).is_some()
}

/// One word with a digit in it, and no shorter than `shortest`.
fn is_code(cell: &str, shortest: usize) -> bool {
    (shortest..=LONGEST_CODE).contains(&cell.len())
        && has_digit(cell)
        && !cell.contains(' ')
        && !is_date_or_time(cell)
}

pub fn anything(_: &str) -> Fit {
    Fit::Good
}

pub fn name(cell: &str) -> Fit {
    let letters = cell.chars().filter(|c| c.is_alphabetic()).take(3).count();
    let is_other = is_plain_nsn(cell) || is_scientific(cell) || is_date_or_time(cell);
    graded(
        (letters == 3 || is_model(cell)) && !is_other && !is_soldier(cell),
        letters > 0 && !is_other,
    )
}

/// `M4` or `MK19`.
fn is_model(cell: &str) -> bool {
    let number = cell
        .strip_prefix(['M', 'm'])
        .map(|rest| rest.trim_start_matches(['K', 'k', '-', ' ']));
    number.is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
}

/// `SGT Lee`, who holds the item.
fn is_soldier(cell: &str) -> bool {
    const RANKS: [&str; 14] = [
        "PVT", "PV2", "PFC", "SPC", "CPL", "SGT", "SSG", "SFC", "MSG", "1SG", "2LT", "1LT", "CPT",
        "MAJ",
    ];
    cell.split_once(' ')
        .is_some_and(|(first, _)| RANKS.iter().any(|rank| rank.eq_ignore_ascii_case(first)))
}

pub fn quantity(cell: &str) -> Fit {
    const MOST_DIGITS: usize = 6;
    if cell.len() > LONGEST_CODE {
        return Fit::No;
    }
    let (number, unit) = split_quantity(cell);
    // SAP's `6.000` is a quantity, whether it is six or six thousand.
    let whole = respelled(
        Format::Number,
        number.strip_suffix(".000").unwrap_or(number),
    );
    let is_good = whole
        .as_ref()
        .is_some_and(|whole| whole.len() <= MOST_DIGITS);
    let is_number =
        is_figure(number.trim_start_matches(['-', '+', '~'])) && number.len() <= 2 * MOST_DIGITS;
    graded(
        is_good && (unit.is_empty() || fits(Format::Unit, unit)),
        is_number && !is_date_or_time(cell),
    )
}

pub fn nsn(cell: &str) -> Fit {
    if is_unmistakable_nsn(cell) {
        return Fit::Telling;
    }
    let starts_with_class = cell.get(..4).is_some_and(is_digits);
    let is_good = starts_with_class && fits(Format::Nsn, cell) || cell.eq_ignore_ascii_case(NO_NSN);
    graded(
        is_good,
        is_code(cell, 6) || is_figure(cell) && cell.len() > 7 || split_from_name(cell).is_some(),
    )
}

pub fn niin(cell: &str) -> Fit {
    let is_niin = cell.len() <= LONGEST_CODE && stock_number::niin(cell).is_some();
    graded(
        is_niin && cell.len() > 3,
        is_code(cell, 1) && !is_plain_nsn(cell),
    )
}

pub fn supply_class(cell: &str) -> Fit {
    let class = cell.strip_suffix(".0").unwrap_or(cell);
    graded(class.len() == 4 && is_digits(class), is_code(cell, 2))
}

pub fn cage(cell: &str) -> Fit {
    graded(
        cell.len() == 5 && cell.bytes().all(|byte| byte.is_ascii_alphanumeric()),
        is_code(cell, 3),
    )
}

pub fn part_number(cell: &str) -> Fit {
    if is_unmistakable_nsn(cell) {
        Fit::No
    } else {
        graded(is_code(cell, 3), cell.len() <= LONGEST_CODE)
    }
}

pub fn document(cell: &str) -> Fit {
    graded(
        fits(Format::Document, cell) && cell.matches(char::is_numeric).count() > 3,
        is_code(cell, 4),
    )
}

/// A DODIC too.
pub fn lin(cell: &str) -> Fit {
    let is_alphanumeric = cell.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_good =
        [4, 6].contains(&cell.len()) && is_alphanumeric && has_digit(cell) && !is_digits(cell);
    graded(
        is_good,
        is_code(cell, 4) && cell.len() < 12 || is_alphanumeric && [4, 6].contains(&cell.len()),
    )
}

pub fn ric(cell: &str) -> Fit {
    graded(fits(Format::Ric, cell), cell.len() <= 5)
}

pub fn unit(cell: &str) -> Fit {
    if ["EA", "EA.", "EACH"]
        .iter()
        .any(|each| each.eq_ignore_ascii_case(cell))
    {
        return Fit::Telling;
    }
    graded(
        fits(Format::Unit, cell),
        cell.len() <= 12 && cell.chars().all(|c| c.is_alphabetic() || c == '.'),
    )
}

pub fn condition(cell: &str) -> Fit {
    graded(fits(Format::Condition, cell), cell.len() <= 2)
}

pub fn tcn(cell: &str) -> Fit {
    match graded(fits(Format::Tcn, cell) && has_digit(cell), is_code(cell, 8)) {
        // A VIN is as long, but has no such filling.
        Fit::Good if cell.ends_with("XX") => Fit::Telling,
        fit => fit,
    }
}

/// A lot number too.
pub fn serial(cell: &str) -> Fit {
    let is_answer = ["Y", "N", "X", "YES", "NO", "TRUE", "FALSE"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell));
    graded(has_digit(cell), !is_answer)
}
