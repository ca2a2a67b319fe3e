//! A supplier's shipment under one contract: its parties, its line items, and its tagged packs.

mod comparison;
mod fields;
mod file;
mod packing;
mod record;
mod rules;

use std::collections::HashMap;
use std::ops::{Index, IndexMut, Range};

pub use comparison::LoadComparison;
pub use fields::{ConsignmentField, HEADINGS, Heading, ITEM_FIELDS, ItemField, Shape};
pub use packing::Packing;
pub use record::{PackRecord, ShipmentId};
pub use rules::{Checked, ConsignmentFinding, ConsignmentPlace, Review};

use strum::VariantArray;

use crate::passive::level::Level;
use crate::passive::scheme::{DOD_96, Scheme, SchemeKind};
use crate::passive::series::Series;

pub const MAX_ITEMS: usize = 1000;
pub const MAX_PACKS: usize = 50_000;

/// A supplier's shipment under one contract. It is a draft: any of its values may be wrong, and
/// [`Consignment::review`] says which.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Consignment {
    pub headings: [String; HEADINGS.len()],
    pub items: Vec<LineItem>,
    /// The tree in the order of reading: each pack is followed by those inside it.
    pub packs: Vec<Pack>,
}

/// One line of the contract that is shipped, as it was typed. Index it by [`ItemField`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineItem(pub [String; ITEM_FIELDS.len()]);

/// A pallet, case or unit pack, which carries one tag.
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

/// How much of one line item is in a pack, as it was typed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Holding {
    pub line: String,
    pub quantity: String,
}

/// Packs to add all at once, such as 3 pallets of 40 cases with 12 of line 0001 in each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Load {
    /// How many of each [`Level`] are in one of the level above. Zero skips the level.
    pub counts: [usize; Level::VARIANTS.len()],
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

    fn count(&self, level: Level) -> usize {
        self.counts[level as usize]
    }

    /// The packs of those levels that fit inside `outer`, the outermost of them at `depth`.
    fn packs(&self, outer: Option<Level>, depth: usize) -> Vec<Pack> {
        let is_next =
            |level: &&Level| outer.is_none_or(|outer| outer < **level) && self.count(**level) > 0;
        let Some(&level) = Level::VARIANTS.iter().find(is_next) else {
            return Vec::new();
        };
        let inside = self.packs(Some(level), depth + 1);
        let mut pack = Pack {
            level,
            depth,
            tag: String::new(),
            holds: Vec::new(),
        };
        if inside.is_empty() {
            pack.holds.extend(self.holding.clone());
        }
        let subtree = [vec![pack], inside].concat();
        vec![subtree; self.count(level)].concat()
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

/// A name for every pack of a tree, such as `Pallet 2, case 17`.
pub fn pack_names(packs: &[Pack]) -> Vec<String> {
    /// The packs so far that share one parent.
    #[derive(Default)]
    struct Siblings {
        last_name: String,
        count_by_level: [usize; Level::VARIANTS.len()],
    }

    let mut by_depth: Vec<Siblings> = Vec::new();
    let mut names = Vec::with_capacity(packs.len());
    for pack in packs {
        by_depth.resize_with(pack.depth + 1, Siblings::default);
        let (outer, own) = by_depth.split_at_mut(pack.depth);
        let siblings = &mut own[0];
        let count = &mut siblings.count_by_level[pack.level as usize];
        *count += 1;
        siblings.last_name = match outer.last() {
            Some(parent) => format!("{}, {} {count}", parent.last_name, pack.level.noun()),
            None => format!("{} {count}", pack.level.name()),
        };
        names.push(siblings.last_name.clone());
    }
    names
}

fn spelled(field: &ConsignmentField, value: &str) -> String {
    field.shape.spelled(value.trim()).unwrap_or_default()
}

impl LineItem {
    /// As the paperwork spells it. Blank if it is malformed.
    pub fn get(&self, field: ItemField) -> String {
        let value = spelled(field.field(), &self[field]);
        if field == ItemField::Line {
            line_number(&value)
        } else {
            value
        }
    }

    /// As it was typed. `None` if it is blank or malformed.
    pub fn quantity(&self) -> Option<u64> {
        self.get(ItemField::Quantity).parse().ok()
    }
}

impl Index<ItemField> for LineItem {
    type Output = String;

    fn index(&self, field: ItemField) -> &String {
        &self.0[field as usize]
    }
}

impl IndexMut<ItemField> for LineItem {
    fn index_mut(&mut self, field: ItemField) -> &mut String {
        &mut self.0[field as usize]
    }
}

impl Index<Heading> for Consignment {
    type Output = String;

    fn index(&self, heading: Heading) -> &String {
        &self.headings[heading as usize]
    }
}

impl IndexMut<Heading> for Consignment {
    fn index_mut(&mut self, heading: Heading) -> &mut String {
        &mut self.headings[heading as usize]
    }
}

impl Holding {
    pub fn count(&self) -> Option<u64> {
        Shape::Count.spelled(&self.quantity)?.parse().ok()
    }
}

impl Consignment {
    /// As the paperwork spells it. Blank if it is malformed.
    pub fn get(&self, heading: Heading) -> String {
        spelled(heading.field(), &self[heading])
    }

    /// The pack at `index` and all that are inside it.
    pub fn subtree(&self, index: usize) -> Range<usize> {
        let inside = self.packs[index + 1..]
            .iter()
            .take_while(|pack| pack.depth > self.packs[index].depth);
        index..index + 1 + inside.count()
    }

    /// Adds the load inside the pack `parent`, or at the end. Levels that would not fit in the
    /// parent are left out.
    pub fn add(&mut self, load: &Load, parent: Option<usize>) {
        let Some(index) = parent else {
            self.packs.extend(load.packs(None, 0));
            return;
        };
        let parent = &self.packs[index];
        let packs = load.packs(Some(parent.level), parent.depth + 1);
        let end = self.subtree(index).end;
        self.packs.splice(end..end, packs);
    }

    /// The same contract, parties and lines, for the next shipment. The quantities follow the
    /// packs, which have no identifiers if they are kept.
    pub fn next(&self, keeps_packs: bool) -> Self {
        let mut next = self.clone();
        for heading in [Heading::ShipmentNumber, Heading::ShipDate, Heading::Tcn] {
            next[heading].clear();
        }
        for item in &mut next.items {
            item[ItemField::Quantity].clear();
        }
        if !keeps_packs {
            next.packs.clear();
        }
        next.clear_tags();
        next
    }

    pub fn clear_tags(&mut self) {
        for pack in &mut self.packs {
            pack.tag.clear();
        }
    }

    /// Where a new pack's identifier comes from.
    pub fn series(&self, level: Level) -> Series {
        let prefix = self[Heading::CompanyPrefix].trim();
        let (kind, owner, class) = match level {
            _ if prefix.is_empty() => (SchemeKind::Dod, self[Heading::SupplierCage].trim(), ""),
            Level::Pallet | Level::Case => (SchemeKind::Sscc, prefix, "0"),
            Level::UnitPack => (SchemeKind::Giai, prefix, ""),
        };
        Series {
            scheme: Scheme::of(kind, 96).unwrap_or(DOD_96),
            filter: level.filter(kind).unwrap_or_default(),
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

    /// Each item under its line number.
    fn items_by_line(&self) -> HashMap<String, &LineItem> {
        let items = self.items.iter();
        items
            .map(|item| (item.get(ItemField::Line), item))
            .collect()
    }

    /// Makes the packs that hold line `from` hold line `to`.
    pub fn move_holdings(&mut self, from: &str, to: &str) {
        let holdings = self.packs.iter_mut().flat_map(|pack| &mut pack.holds);
        for holding in holdings.filter(|holding| line_number(&holding.line) == from) {
            to.clone_into(&mut holding.line);
        }
    }

    /// How much of each line is in all the packs together.
    pub fn packed_by_line(&self) -> HashMap<String, u64> {
        self.packed(0..self.packs.len()).into_iter().collect()
    }

    /// How much of each line is in `packs`, in the order of first appearance.
    pub fn packed(&self, packs: Range<usize>) -> Vec<(String, u64)> {
        let mut totals: Vec<(String, u64)> = Vec::new();
        let mut positions = HashMap::new();
        for holding in self.packs[packs].iter().flat_map(|pack| &pack.holds) {
            let position = *positions
                .entry(line_number(&holding.line))
                .or_insert_with_key(|line| {
                    totals.push((line.clone(), 0));
                    totals.len() - 1
                });
            let (_, total) = &mut totals[position];
            *total += holding.count().unwrap_or(0);
        }
        totals
    }
}
