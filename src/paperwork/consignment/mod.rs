//! A supplier's shipment under one contract: its parties, its line items, and its tagged packs.

mod fields;
mod file;
mod rules;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub use fields::{Field, HEADINGS, Heading, ITEM_FIELDS, ItemField, Shape};
pub use rules::{Checked, Remark, Review, Spot};

use crate::passive::Epc;
use crate::passive::level::Level;
use crate::passive::scheme::{DOD_96, Kind, Scheme};
use crate::passive::series::Series;

pub const MOST_PACKS: usize = 50_000;

/// A draft: any of its values may be wrong. [`Consignment::review`] says which.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Consignment {
    pub headings: [String; HEADINGS.len()],
    pub items: Vec<LineItem>,
    /// The tree in the order of reading: each pack is followed by those inside it.
    pub packs: Vec<Pack>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineItem(pub [String; ITEM_FIELDS.len()]);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pack {
    pub level: Level,
    /// How many packs are around it.
    pub depth: usize,
    /// Its identifier, as hex or as a tag URI.
    pub tag: String,
    /// What it holds, not counting the packs inside it.
    pub holds: Vec<Holding>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Holding {
    pub line: String,
    pub quantity: String,
}

/// "3 pallets of 40 cases, with 12 of line 0001 in each".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Load {
    /// How many of each [`Level`] are in one of the level above. Zero skips the level.
    pub counts: [usize; Level::ALL.len()],
    /// In each of the innermost packs.
    pub holding: Option<Holding>,
}

impl Load {
    pub fn pack_count(&self) -> usize {
        let levels = self.counts.iter().rev().filter(|count| **count > 0);
        levels.fold(0, |inside, count| {
            count.saturating_mul(inside.saturating_add(1))
        })
    }

    fn packs(&self, from: usize, depth: usize) -> Vec<Pack> {
        let Some(level) = Level::ALL
            .into_iter()
            .skip(from)
            .find(|&level| self.counts[level as usize] > 0)
        else {
            return Vec::new();
        };
        let inside = self.packs(level as usize + 1, depth + 1);
        let holds = self
            .holding
            .iter()
            .filter(|_| inside.is_empty())
            .cloned()
            .collect();
        let one = [
            vec![Pack {
                level,
                depth,
                tag: String::new(),
                holds,
            }],
            inside,
        ]
        .concat();
        vec![one; self.counts[level as usize]].concat()
    }
}

/// `1` and `0001` are the same line.
pub fn line_number(text: &str) -> String {
    let text = text.trim().replace(['-', ' '], "").to_ascii_uppercase();
    if crate::ascii::is_digits(&text) {
        format!("{text:0>4}")
    } else {
        text
    }
}

fn spelled(field: &Field, value: &str) -> String {
    field.shape.spelled(value.trim()).unwrap_or_default()
}

impl LineItem {
    /// As the paperwork spells it. Blank if it is misshapen.
    pub fn get(&self, field: ItemField) -> String {
        let value = spelled(&ITEM_FIELDS[field as usize].1, &self.0[field as usize]);
        if field == ItemField::Line {
            line_number(&value)
        } else {
            value
        }
    }
}

impl Holding {
    pub fn count(&self) -> Option<u64> {
        Shape::Count.spelled(&self.quantity)?.parse().ok()
    }
}

impl Consignment {
    /// As the paperwork spells it. Blank if it is misshapen.
    pub fn get(&self, heading: Heading) -> String {
        spelled(
            &HEADINGS[heading as usize].1,
            &self.headings[heading as usize],
        )
    }

    /// The pack at `index` and all that are inside it.
    pub fn subtree(&self, index: usize) -> Range<usize> {
        let inside = self.packs[index + 1..]
            .iter()
            .take_while(|pack| pack.depth > self.packs[index].depth);
        index..index + 1 + inside.count()
    }

    /// Adds the load inside the pack `parent`, or at the end. Levels that would not fit in the parent are left out.
    pub fn add(&mut self, load: &Load, parent: Option<usize>) {
        let inside = |index| {
            (
                self.subtree(index).end,
                self.packs[index].level as usize + 1,
                self.packs[index].depth + 1,
            )
        };
        let (at, from, depth) = parent.map_or((self.packs.len(), 0, 0), inside);
        self.packs.splice(at..at, load.packs(from, depth));
    }

    /// The same parties and contract, for the next shipment.
    pub fn next(&self) -> Self {
        let mut next = Self {
            headings: self.headings.clone(),
            ..Self::default()
        };
        for heading in [Heading::ShipmentNumber, Heading::ShipDate, Heading::Tcn] {
            next.headings[heading as usize].clear();
        }
        next
    }

    /// Where a new pack's identifier comes from.
    pub fn series(&self, level: Level) -> Series {
        let prefix = self.headings[Heading::CompanyPrefix as usize].trim();
        let (kind, owner, class) = match level {
            _ if prefix.is_empty() => (
                Kind::Dod,
                self.headings[Heading::SupplierCage as usize].trim(),
                "",
            ),
            Level::Pallet | Level::Case => (Kind::Sscc, prefix, "0"),
            Level::UnitPack => (Kind::Giai, prefix, ""),
        };
        let (scheme, filter) = (
            Scheme::of(kind, 96).unwrap_or(DOD_96),
            level.filter(kind).unwrap_or_default(),
        );
        Series {
            scheme,
            filter,
            owner: owner.to_owned(),
            class: class.to_owned(),
        }
    }

    /// The indexes of the packs that have no identifier.
    pub fn unnumbered(&self) -> impl Iterator<Item = usize> {
        self.packs
            .iter()
            .enumerate()
            .filter(|(_, pack)| pack.tag.trim().is_empty())
            .map(|(index, _)| index)
    }

    /// `Pallet 2, case 17`, for every pack.
    pub fn pack_names(&self) -> Vec<String> {
        // At each depth: the latest name, and how many of each level there have been under the same parent.
        let mut path: Vec<(String, [usize; Level::ALL.len()])> = Vec::new();
        let name = |pack: &Pack| {
            path.resize_with(pack.depth + 1, Default::default);
            let count = &mut path[pack.depth].1[pack.level as usize];
            *count += 1;
            let count = *count;
            path[pack.depth].0 = match pack.depth.checked_sub(1) {
                Some(parent) => format!("{}, {} {count}", path[parent].0, pack.level.noun()),
                None => format!("{} {count}", pack.level.name()),
            };
            path[pack.depth].0.clone()
        };
        self.packs.iter().map(name).collect()
    }

    /// How much of each line is in `packs`, in the order of first appearance.
    pub fn packed(&self, packs: Range<usize>) -> Vec<(String, u64)> {
        let (mut totals, mut positions) = (Vec::<(String, u64)>::new(), HashMap::new());
        for holding in self.packs[packs].iter().flat_map(|pack| &pack.holds) {
            let position = *positions
                .entry(line_number(&holding.line))
                .or_insert_with_key(|line| {
                    totals.push((line.clone(), 0));
                    totals.len() - 1
                });
            totals[position].1 += holding.count().unwrap_or(0);
        }
        totals
    }
}

/// A read of the finished load, against the packs that should be in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RollCall {
    pub found: usize,
    /// Indexes of packs, ascending.
    pub missing: Vec<usize>,
    /// The EPCs that are no pack's, ascending.
    pub strangers: Vec<Vec<u8>>,
}

impl RollCall {
    /// `tags` has each pack's identifier, if it has one.
    pub fn new(tags: &[Option<Epc>], heard: &HashSet<Vec<u8>>) -> Self {
        let mut strangers = heard.clone();
        let is_missing =
            |&index: &usize| tags[index].is_none_or(|epc| !strangers.remove(&epc.to_bytes()));
        let missing: Vec<usize> = (0..tags.len()).filter(is_missing).collect();
        let mut strangers = Vec::from_iter(strangers);
        strangers.sort();
        Self {
            found: tags.len() - missing.len(),
            missing,
            strangers,
        }
    }

    /// A consignment without packs has no load that could be right.
    pub fn is_right(&self) -> bool {
        self.found > 0 && self.missing.is_empty() && self.strangers.is_empty()
    }
}
