//! Lining up two lists of records, so that an inserted one does not make all after it differ.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

/// How far records that are only alike are looked for, beyond what the lists' lengths demand.
const MAX_DRIFT: usize = 32;
/// A stretch with more pairs than this, which no tag can have, is paired by position.
const MAX_PAIRS: usize = 4 << 20;

/// The positions of the records that are equal, occur once in each list, and keep the longest order
/// that the lists share. Which of several equal records is whose is left to [`best_pairs`].
pub fn anchors<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<[usize; 2]> {
    let mut numbers: HashMap<&T, usize> = HashMap::new();
    let mut counts = vec![[0_usize; 2]; old.len() + new.len()];
    let lists = [(0, old), (1, new)].map(|(side, list)| {
        let number = |record| {
            let next = numbers.len();
            let number = *numbers.entry(record).or_insert(next);
            counts[number][side] += 1;
            number
        };
        list.iter().map(number).collect::<Vec<_>>()
    });
    // Hunt's algorithm is slow on many equal records, and Myers's on long, shuffled lists.
    let equal_pairs: usize = counts.iter().map(|[old, new]| old * new).sum();
    let is_repetitive = equal_pairs > 16 * counts.len();
    let is_short = old.len().saturating_mul(new.len()) <= MAX_PAIRS;
    let (algorithm, heeds_repeats) = match (is_repetitive, is_short) {
        (false, _) => (Algorithm::Hunt, true),
        (true, true) => (Algorithm::Myers, true),
        (true, false) => (Algorithm::Hunt, false),
    };
    let is_single = |number: usize| counts[number] == [1, 1];
    let is_heeded =
        |&(_, number): &_| is_single(number) || heeds_repeats && !counts[number].contains(&0);
    let [(old_positions, old), (new_positions, new)]: [(Vec<_>, Vec<_>); 2] =
        lists.map(|list| list.into_iter().enumerate().filter(is_heeded).unzip());
    capture_diff_slices(algorithm, &old, &new)
        .iter()
        .filter(|operation| operation.tag() == DiffTag::Equal)
        .flat_map(|equal| equal.old_range().zip(equal.new_range()))
        .filter(|&(index, _)| is_single(old[index]))
        .map(|(old, new)| [old_positions[old], new_positions[new]])
        .collect()
}

/// The pairs, in order, whose `likeness` adds up to most. A likeness of 0 makes no pair.
pub fn best_pairs(
    old: Range<usize>,
    new: Range<usize>,
    likeness: impl Fn(usize, usize) -> u32,
) -> Vec<[usize; 2]> {
    let [rows, columns] = [old.len(), new.len()];
    if rows.saturating_mul(columns) > MAX_PAIRS {
        let pairs = old.zip(new).filter(|&(old, new)| likeness(old, new) > 0);
        return pairs.map(<[usize; 2]>::from).collect();
    }
    // The best total for the first so many records of each list.
    let mut best = vec![0_u32; (rows + 1) * (columns + 1)];
    let at = |row: usize, column: usize| row * (columns + 1) + column;
    let behind = rows.saturating_sub(columns) + MAX_DRIFT;
    let ahead = columns.saturating_sub(rows) + MAX_DRIFT;
    for row in 1..=rows {
        for column in row.saturating_sub(behind).max(1)..=columns.min(row + ahead) {
            let paired = best[at(row - 1, column - 1)]
                + likeness(old.start + row - 1, new.start + column - 1);
            let unpaired = best[at(row - 1, column)].max(best[at(row, column - 1)]);
            best[at(row, column)] = paired.max(unpaired);
        }
    }
    let mut pairs = Vec::new();
    let [mut row, mut column] = [rows, columns];
    while let total @ 1.. = best[at(row, column)] {
        if best[at(row - 1, column)] == total {
            row -= 1;
        } else if best[at(row, column - 1)] == total {
            column -= 1;
        } else {
            row -= 1;
            column -= 1;
            pairs.push([old.start + row, new.start + column]);
        }
    }
    pairs.reverse();
    pairs
}
