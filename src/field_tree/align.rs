//! Lining up two lists of records, so that an inserted one does not make all after it differ.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use similar::{Algorithm, DiffOp, capture_diff_slices};

/// How far records that are only alike are looked for, beyond what the lists' lengths demand.
const MAX_DRIFT: usize = 64;
/// A stretch with more pairs than this, which no tag can have, is paired by position.
const MAX_PAIRS: usize = 4 << 20;

/// The positions of the records that are equal and occur once in each list, as far as they keep
/// their order.
pub fn anchors<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<[usize; 2]> {
    let mut positions: HashMap<&T, [Vec<usize>; 2]> = HashMap::new();
    for (side, list) in [old, new].into_iter().enumerate() {
        for (position, record) in list.iter().enumerate() {
            positions.entry(record).or_default()[side].push(position);
        }
    }
    let mut by_old: Vec<[usize; 2]> = positions
        .into_values()
        .filter_map(|[old, new]| match (&old[..], &new[..]) {
            (&[old], &[new]) => Some([old, new]),
            _ => None,
        })
        .collect();
    by_old.sort_unstable();
    let mut by_new = by_old.clone();
    by_new.sort_unstable_by_key(|&[_, new]| new);
    let in_order = |operation| match operation {
        DiffOp::Equal { old_index, len, .. } => &by_old[old_index..old_index + len],
        _ => &[],
    };
    capture_diff_slices(Algorithm::Hunt, &by_old, &by_new)
        .into_iter()
        .flat_map(in_order)
        .copied()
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
