//! Choosing what goes on a tag that has too little room (IX.D and XII.C).

use super::layout::capacity::Capacity;
use super::layout::record::RecordKind;
use super::layout::tcmd::TcmdLine;
use super::shipment::{Record, Shipment};
use crate::prose::counted;

/// The standard's two ways to shorten a shipment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Truncation {
    /// Commodities go before data items, the last first. TCMD records go by kind: T_9, T_7, T_6,
    /// T_5, then the last.
    #[default]
    Preferred,
    /// The last records go, whatever their kind.
    Tail,
}

/// Which entries of a list go on the tag.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The indexes of those that do, in tag order.
    pub kept: Vec<usize>,
    /// The indexes of those that do not, ascending.
    pub dropped: Vec<usize>,
}

impl Selection {
    pub(crate) fn keeping(mut kept: Vec<usize>, total: usize) -> Self {
        kept.retain(|&index| index < total);
        let mut is_kept = vec![false; total];
        for &index in &kept {
            is_kept[index] = true;
        }
        Self {
            kept,
            dropped: (0..total).filter(|&index| !is_kept[index]).collect(),
        }
    }

    pub(crate) fn is_dropped(&self, index: usize) -> bool {
        self.dropped.binary_search(&index).is_ok()
    }

    /// The slot on the tag of the entry at `index`.
    pub(crate) fn slot_of(&self, index: usize) -> Option<usize> {
        self.kept.iter().position(|&kept| kept == index)
    }
}

/// Exactly what of a shipment goes on a tag, and what is left off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fit {
    /// Of the commodities and data items.
    pub records: Selection,
    /// Of the TCMD records.
    pub tcmd: Selection,
}

impl Fit {
    pub(crate) fn new(shipment: &Shipment, capacity: Capacity, truncation: Truncation) -> Self {
        let records = kept_records(&shipment.records, capacity.record_limit(), truncation);
        let tcmd = kept_tcmd(&shipment.tcmd, capacity.tcmd_limit(), truncation);
        Self {
            records: Selection::keeping(records, shipment.records.len()),
            tcmd: Selection::keeping(tcmd, shipment.tcmd.len()),
        }
    }

    /// Whether everything fits.
    pub fn is_whole(&self) -> bool {
        self.records.dropped.is_empty() && self.tcmd.dropped.is_empty()
    }

    /// What is left off, in words: `2 commodities and 6 TCMD records`.
    pub(crate) fn describe_dropped(&self, shipment: &Shipment) -> String {
        let dropped = |kind: RecordKind| {
            let of_kind = self
                .records
                .dropped
                .iter()
                .filter(|&&index| shipment.records[index].kind() == kind);
            (of_kind.count(), kind.noun())
        };
        [
            dropped(RecordKind::Commodity),
            dropped(RecordKind::Data),
            (self.tcmd.dropped.len(), "TCMD record"),
        ]
        .into_iter()
        .filter(|&(count, _)| count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect::<Vec<_>>()
        .join(" and ")
    }
}

fn kept_records(records: &[Record], limit: usize, truncation: Truncation) -> Vec<usize> {
    if records.len() <= limit || truncation == Truncation::Tail {
        return (0..records.len().min(limit)).collect();
    }
    let (mut commodities, mut data_items): (Vec<_>, Vec<_>) =
        (0..records.len()).partition(|&index| records[index].is_commodity());
    data_items.truncate(limit);
    commodities.truncate(limit - data_items.len());
    [commodities, data_items].concat()
}

fn kept_tcmd(lines: &[String], limit: usize, truncation: Truncation) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..lines.len()).collect();
    if truncation == Truncation::Preferred {
        for kind in [9, 7, 6, 5] {
            if kept.len() > limit {
                kept.retain(|&index| TcmdLine(&lines[index]).kind() != Some(kind));
            }
        }
    }
    kept.truncate(limit);
    kept
}
