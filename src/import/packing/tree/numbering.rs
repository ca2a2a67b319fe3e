//! The list's own numbers for its packs: their order, and what is amiss with them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Node, PackTree};
use crate::import::notes::{NoteKind, Notes};
use crate::import::packing::marks::{count_in, number_of, series_of};
use crate::passive::level::Level;
use crate::prose::{counted, quoted};

impl PackTree {
    /// A pack is known by its place, so those that the list numbers go in the order of that.
    pub(super) fn in_order(&self, siblings: &[usize], notes: &mut Notes) -> Vec<usize> {
        let mut siblings = siblings.to_vec();
        let number = |node: usize| number_of(&self.nodes[node].name);
        let series = |node: usize| series_of(&self.nodes[node].name);
        let mut first_of_level = HashMap::new();
        let is_in_one_series = |&node: &usize| {
            series(node).is_some_and(|(prefix, _, count)| {
                let first = first_of_level.entry(self.nodes[node].level);
                *first.or_insert((prefix, count)) == (prefix, count)
            })
        };
        if siblings.iter().all(is_in_one_series) {
            siblings.sort_by_key(|&node| (self.nodes[node].level, series(node)));
        }
        let numbered = siblings.iter().filter(|&&node| number(node).is_some());
        let numbered_levels: HashSet<_> = numbered.map(|&node| self.nodes[node].level).collect();
        let mut counts = HashMap::new();
        for &node in &siblings {
            let Node { level, name, .. } = &self.nodes[node];
            let place: &mut u64 = counts.entry(*level).or_default();
            *place += 1;
            if name.is_empty() || number(node) == Some(*place) {
                continue;
            }
            notes.row = self.nodes[node].first_row;
            if number(node).is_none() && numbered_levels.contains(level) {
                let message = format!(
                    "{} is taken for a {} of its own, though the others have plain numbers. Check \
                     that.",
                    quoted(name),
                    level.noun()
                );
                notes.add(NoteKind::Warning, message);
            } else {
                let message = "Packs are counted from 1, and cases anew on each pallet, so this \
                               one's label will not have the list's own number.";
                notes.add(NoteKind::Changed, message);
            }
        }
        siblings
    }

    /// A number that is left out may be a row that was lost.
    pub(super) fn note_gaps(&self, notes: &mut Notes) {
        // Longer ones are a warehouse's licence plates, which need not follow one another.
        const MAX_DIGITS: usize = 5;
        let number = |node: &Node| {
            let name = Some(&node.name).filter(|name| name.len() <= MAX_DIGITS)?;
            Some((node.level, name.parse::<u64>().ok()?))
        };
        let anywhere: HashSet<_> = self.nodes.iter().filter_map(number).collect();
        let cases_start_again = self.do_cases_start_again();
        let pallets = self.roots.iter().map(|&root| &self.nodes[root].cases);
        let groups = pallets.map(|cases| (cases, cases_start_again));
        for (siblings, starts_at_one) in groups.chain([(&self.roots, false)]) {
            let numbered = |&node: &usize| {
                let node = &self.nodes[node];
                number(node).map(|(level, number)| (level, number, node.first_row))
            };
            let mut numbers: Vec<_> = siblings.iter().filter_map(numbered).collect();
            if starts_at_one {
                numbers.push((Level::Case, 0, None));
            }
            numbers.sort_unstable();
            let is_gap =
                |pair: &&[(Level, u64, _)]| pair[0].0 == pair[1].0 && pair[1].1 - pair[0].1 > 1;
            // Where the cases are numbered through, one may well be on another pallet.
            let Some(&[(level, before, _), (_, _, row)]) = numbers.windows(2).find(is_gap) else {
                continue;
            };
            if cases_start_again || !anywhere.contains(&(level, before + 1)) {
                notes.row = row;
                let missing = quoted(&(before + 1).to_string());
                let message = format!(
                    "The numbers leave out {} {missing}. Check that no row is missing.",
                    level.noun()
                );
                return notes.add(NoteKind::Warning, message);
            }
        }
    }

    /// Compares `3 of 24` with the packs that say so. Several pallets may each have 24.
    pub(super) fn note_stated_counts(&self, notes: &mut Notes) {
        let mut found = BTreeMap::new();
        for node in &self.nodes {
            if let Some(stated) = count_in(&node.name) {
                let (count, _) = found
                    .entry((node.level, stated))
                    .or_insert((0_u64, node.first_row));
                *count += 1;
            }
        }
        for ((level, stated), (count, row)) in found {
            if !count.is_multiple_of(stated) {
                notes.row = row;
                let message = format!(
                    "It is one of {stated}, but the list has {} like it. Check that no row is \
                     missing.",
                    counted(count as usize, level.noun())
                );
                notes.add(NoteKind::Warning, message);
            }
        }
    }

    fn do_cases_start_again(&self) -> bool {
        let is_first = |node: &&Node| node.level == Level::Case && node.name == "1";
        self.nodes.iter().filter(is_first).nth(1).is_some()
    }
}
