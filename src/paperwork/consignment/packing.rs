//! Adding a packing list's line items and packs to a consignment.

use super::{Consignment, ItemField, LineItem, Pack};

/// The line items and the packs of one packing list. An item's quantity is its total in the list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packing {
    pub items: Vec<LineItem>,
    /// As in [`Consignment::packs`].
    pub packs: Vec<Pack>,
}

impl Consignment {
    /// The packs go after those that are there. A line that is there keeps its values, and takes
    /// those that it lacks.
    pub fn add_packing(&mut self, packing: Packing) {
        let packed = self.packed_by_line();
        for mut new in packing.items {
            let line = new.get(ItemField::Line);
            let is_same = |item: &&mut LineItem| item.is_same_goods(&new);
            let Some(item) = self.items.iter_mut().find(is_same) else {
                self.items.push(new);
                continue;
            };
            // A quantity that was typed ahead of the packing stays, for the checks to compare.
            if let Some(shipped) = item.quantity()
                && packed.get(&line) == Some(&shipped)
            {
                let total = shipped + new.quantity().unwrap_or(0);
                item[ItemField::Quantity] = total.to_string();
            } else if packed.contains_key(&line) {
                new[ItemField::Quantity].clear();
            }
            item.fill_from(new);
        }
        self.packs.extend(packing.packs);
    }
}

impl LineItem {
    /// Whether both are on one line, and their stock numbers do not contradict that.
    pub fn is_same_goods(&self, other: &Self) -> bool {
        let stocks = [self.stock_key(), other.stock_key()];
        self.get(ItemField::Line) == other.get(ItemField::Line)
            && (stocks[0] == stocks[1] || stocks.contains(&String::new()))
    }

    /// The stock or part number, however it is dashed and spaced.
    pub fn stock_key(&self) -> String {
        let characters = self[ItemField::Stock].chars();
        let kept = characters.filter(|character| character.is_alphanumeric());
        kept.flat_map(char::to_uppercase).collect()
    }

    /// Takes the values that it lacks.
    pub fn fill_from(&mut self, other: Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            if own.trim().is_empty() {
                *own = other;
            }
        }
    }
}
