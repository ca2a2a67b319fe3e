//! What the register keeps of a pack whose identifier has left the station.

use std::fmt;

use super::{Consignment, Heading, ItemField, pack_names};
use crate::ascii::counted_on;

/// What tells one supplier's shipment from another, as the paperwork spells it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ShipmentId {
    pub contract: String,
    pub delivery_order: String,
    pub number: String,
}

impl ShipmentId {
    pub fn is_complete(&self) -> bool {
        !self.contract.is_empty() && !self.number.is_empty()
    }

    /// Whether its number has the Z that marks a contract's last shipment.
    pub fn is_final(&self) -> bool {
        let before = self.number.strip_suffix('Z');
        before.is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()))
    }

    /// `ABC0002` after `ABC0001` or `ABC0001Z`.
    pub fn following_number(&self) -> Option<String> {
        counted_on(self.number.strip_suffix('Z').unwrap_or(&self.number), 1)
    }
}

impl fmt::Display for ShipmentId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "shipment {} of contract {}", self.number, self.contract)?;
        if !self.delivery_order.is_empty() {
            write!(f, ", order {}", self.delivery_order)?;
        }
        Ok(())
    }
}

/// A pack as it was when its label, its notice or its tag was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackRecord {
    pub shipment: ShipmentId,
    pub name: String,
    /// A line of text for each line item, those in the packs inside it included.
    pub contents: String,
}

impl fmt::Display for PackRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", self.name, self.shipment)
    }
}

impl Consignment {
    pub fn shipment_id(&self) -> ShipmentId {
        ShipmentId {
            contract: self.get(Heading::Contract),
            delivery_order: self.get(Heading::DeliveryOrder),
            number: self.get(Heading::ShipmentNumber),
        }
    }

    /// The record of each of `packs`, which are indexes.
    pub fn pack_records(&self, packs: &[usize]) -> Vec<PackRecord> {
        let shipment = self.shipment_id();
        let names = pack_names(&self.packs);
        let items = self.items_by_line();
        let describe = |(line, count): (String, u64)| {
            let Some(item) = items.get(&line) else {
                return format!("{count} of line {line}");
            };
            let unit = item.get(ItemField::Unit);
            let stock = item.get(ItemField::Stock);
            let description = item.get(ItemField::Description);
            let words = format!("{count} {unit} of line {line}: {stock} {description}");
            words.split_whitespace().collect::<Vec<_>>().join(" ")
        };
        let record = |&pack: &usize| {
            let lines = self.packed(self.subtree(pack)).into_iter().map(describe);
            PackRecord {
                shipment: shipment.clone(),
                name: names[pack].clone(),
                contents: lines.collect::<Vec<_>>().join("\n"),
            }
        };
        packs.iter().map(record).collect()
    }
}
