//! The pallets and cases of a packing list, as its rows name them.

mod numbering;

use std::collections::HashMap;

use super::marks::{Mark, count_in};
use crate::import::notes::{NoteKind, Notes};
use crate::paperwork::consignment::{Holding, MAX_PACKS, Pack};
use crate::passive::level::Level;

/// A pallet or a case.
struct Node {
    level: Level,
    /// As the list has it. Empty for a case that it only counts.
    name: String,
    first_row: Option<usize>,
    /// Each item's index, with its quantity as it was read.
    holds: Vec<(usize, String)>,
    cases: Vec<usize>,
}

/// The cases that one row is about.
pub enum Cases {
    /// Those of the row above.
    Same,
    /// What the row lists lies on its pallet.
    None,
    Named(Vec<String>),
    Counted(usize),
}

/// The packs so far, and those that the next row goes into unless it names others.
#[derive(Default)]
pub struct PackTree {
    nodes: Vec<Node>,
    roots: Vec<usize>,
    /// By the pallet that it is on, its level and its name.
    by_name: HashMap<(Option<usize>, Level, String), usize>,
    pallet: Option<usize>,
    cases: Vec<usize>,
    /// The first row whose case has a blank for its pallet, with no pallet above.
    row_without_pallet: Option<usize>,
    /// On how many rows running the pallet, and the case, have been named.
    pallet_rows: usize,
    case_rows: usize,
    /// Some case has been named on each of its rows.
    repeats_cases: bool,
    /// Rows can name the same packs over and over, so this is counted apart.
    holdings: usize,
}

impl PackTree {
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn is_overfull(&self) -> bool {
        const MAX_HOLDINGS: usize = 20 * MAX_PACKS;
        self.nodes.len() > MAX_PACKS || self.holdings > MAX_HOLDINGS
    }

    /// Whether the row above was in a case.
    pub fn is_in_cases(&self) -> bool {
        !self.cases.is_empty()
    }

    /// How many packs the row's goods go into.
    pub fn targets(&self) -> usize {
        self.cases.len().max(self.pallet.iter().count())
    }

    /// Goes to the packs of the next row.
    pub fn enter(&mut self, pallet: &Mark, cases: Cases, notes: &mut Notes) {
        let above = self.pallet;
        self.enter_pallet(pallet, !matches!(cases, Cases::Same), notes);
        if self.pallet != above {
            self.cases.clear();
        }
        let cases = match cases {
            Cases::Same => return self.note_same_cases(notes),
            Cases::None => Vec::new(),
            Cases::Named(names) => {
                let is_pallet_sure = *pallet != Mark::Blank;
                let find = |name| self.case_named(name, is_pallet_sure, notes);
                names.into_iter().map(find).collect()
            }
            Cases::Counted(count) => {
                let add = |_| self.add(Level::Case, String::new(), notes);
                (0..count.min(MAX_PACKS + 1)).map(add).collect()
            }
        };
        self.case_rows = if cases == self.cases {
            self.case_rows + 1
        } else {
            1
        };
        self.repeats_cases |= self.case_rows > 1 && !cases.is_empty();
        self.cases = cases;
    }

    /// Goes to the pack that a line of its own names. On a new page, it may be the same again.
    pub fn enter_caption(&mut self, pallet: &Mark, case: Mark, notes: &mut Notes) {
        let cases = match case {
            Mark::Named(name) => Cases::Named(vec![name]),
            _ => Cases::None,
        };
        (self.pallet_rows, self.case_rows) = (0, 0);
        self.enter(pallet, cases, notes);
    }

    fn enter_pallet(&mut self, mark: &Mark, names_cases: bool, notes: &mut Notes) {
        match mark {
            Mark::Named(name) => {
                let known = self.by_name.get(&(None, Level::Pallet, name.clone()));
                let known = known.copied();
                let pallet = known.unwrap_or_else(|| self.add(Level::Pallet, name.clone(), notes));
                self.note_cases_above_pallets(notes);
                let is_same = self.pallet.replace(pallet) == Some(pallet);
                self.pallet_rows = if is_same { self.pallet_rows + 1 } else { 1 };
            }
            Mark::Loose => {
                notes.add(NoteKind::Changed, "It is on no pallet.");
                self.pallet = None;
            }
            Mark::Blank if self.nodes.is_empty() && names_cases => {
                self.row_without_pallet = notes.row;
            }
            Mark::Blank if self.pallet.is_none() || !names_cases => {}
            Mark::Blank if self.pallet_rows > 1 => {
                let message = "It names no pallet, although the rows above each do, so its case \
                               is on none. Check that.";
                notes.add(NoteKind::Warning, message);
                self.pallet = None;
            }
            Mark::Blank => notes.add(
                NoteKind::Changed,
                "It names no pallet, so it is on the one above.",
            ),
        }
    }

    /// A pallet may have been written beside the middle or the last of its rows.
    fn note_cases_above_pallets(&mut self, notes: &mut Notes) {
        if let Some(row) = self.row_without_pallet.take() {
            let own_row = notes.row.replace(row);
            let message = "No pallet is named here or above, so its case is on none. Check that.";
            notes.add(NoteKind::Warning, message);
            notes.row = own_row;
        }
    }

    fn note_same_cases(&self, notes: &mut Notes) {
        let Some(&case) = self.cases.first() else {
            return;
        };
        // A line of its own has named it.
        if self.nodes[case].holds.is_empty() {
            return;
        }
        if self.repeats_cases {
            let message = "It names no case, although other cases are named on each of their \
                           rows. It is taken to be in the case above. Check that.";
            notes.add(NoteKind::Warning, message);
        } else {
            let message = "It names no case, so it is in the one above.";
            notes.add(NoteKind::Changed, message);
        }
    }

    fn case_named(&mut self, name: String, is_pallet_sure: bool, notes: &mut Notes) -> usize {
        let key = (self.pallet, Level::Case, name);
        let Some(&case) = self.by_name.get(&key) else {
            return self.add(Level::Case, key.2, notes);
        };
        if self
            .cases
            .last()
            .is_some_and(|&last| (self.cases[0]..=last).contains(&case))
        {
            return case;
        }
        if count_in(&key.2).is_some() {
            let message = "Its case is named further up too, so both rows are in one case. If each \
                           item counts its own cases, number them through.";
            notes.add(NoteKind::Warning, message);
        } else if is_pallet_sure {
            let message = "Its case is named further up too, so both rows are in one case.";
            notes.add(NoteKind::Changed, message);
        } else {
            let message = "Its case is named further up too, so both rows are in one case. If \
                           the numbers start again, give each row its pallet.";
            notes.add(NoteKind::Warning, message);
        }
        case
    }

    fn add(&mut self, level: Level, name: String, notes: &Notes) -> usize {
        let node = self.nodes.len();
        let parent = self.pallet.filter(|_| level == Level::Case);
        match parent {
            Some(pallet) => self.nodes[pallet].cases.push(node),
            None => self.roots.push(node),
        }
        self.by_name.insert((parent, level, name.clone()), node);
        self.nodes.push(Node {
            level,
            name,
            first_row: notes.row,
            holds: Vec::new(),
            cases: Vec::new(),
        });
        node
    }

    /// Puts `quantity` of the item at an index into each of the row's packs. Says whether one of
    /// them held that item already.
    pub fn put(&mut self, item: usize, quantity: &str) -> bool {
        let mut is_repeat = false;
        let on_pallet = self.pallet.filter(|_| self.cases.is_empty());
        for &node in self.cases.iter().chain(&on_pallet) {
            self.holdings += 1;
            let holds = &mut self.nodes[node].holds;
            let same = holds.iter_mut().find(|(other, _)| *other == item);
            if let Some((_, held)) = same
                && let (Ok(before), Ok(more)) = (held.parse::<u32>(), quantity.parse::<u32>())
            {
                *held = (u64::from(before) + u64::from(more)).to_string();
                is_repeat = true;
            } else {
                holds.push((item, quantity.to_owned()));
            }
        }
        is_repeat
    }

    /// `lines` has each item's line number.
    pub fn into_packs(self, lines: &[String], notes: &mut Notes) -> Vec<Pack> {
        let pack = |node: usize, depth| {
            let holding = |(item, quantity): &(usize, String)| Holding {
                line: lines[*item].clone(),
                quantity: quantity.clone(),
            };
            Pack {
                level: self.nodes[node].level,
                depth,
                tag: String::new(),
                holds: self.nodes[node].holds.iter().map(holding).collect(),
            }
        };
        let mut packs = Vec::new();
        for root in self.in_order(&self.roots, notes) {
            packs.push(pack(root, 0));
            let node = &self.nodes[root];
            if !node.holds.is_empty() && !node.cases.is_empty() {
                notes.row = node.first_row;
                let message = "This pallet has cases, and also goods that are in none. Check that.";
                notes.add(NoteKind::Warning, message);
            }
            let cases = self.in_order(&node.cases, notes);
            packs.extend(cases.into_iter().map(|case| pack(case, 1)));
        }
        for node in &self.nodes {
            if node.holds.is_empty() && node.cases.is_empty() {
                notes.row = node.first_row;
                notes.add(NoteKind::Warning, "Its pack holds nothing. Check that.");
            }
        }
        self.note_gaps(notes);
        self.note_stated_counts(notes);
        packs
    }
}
