//! Everything that follows from a shipment, worked out once for each change.

use std::collections::HashMap;

use crate::jdtav::encode::draft_image;
use crate::jdtav::explain::MemoryMap;
use crate::jdtav::finding::grouped_by_fault;
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::jdtav::rules::check_for;
use crate::jdtav::{Finding, Fit, Place, RecordKind, Shipment, TagImage, TagModel, Truncation};

/// How a shipment fits a tag, what is wrong with it, and the bytes that it makes.
pub struct Analysis {
    pub model: TagModel,
    pub fit: Fit,
    /// Errors first.
    pub findings: Vec<Finding>,
    /// Positions in `findings`, by fault.
    pub groups: Vec<Vec<usize>>,
    pub map: MemoryMap,
    /// The indexes of each list's rows, in the order of `List`.
    pub(super) rows: [Vec<usize>; 3],
    worst: HashMap<Place, usize>,
}

impl Analysis {
    pub fn new(shipment: &Shipment, model: TagModel, truncation: Truncation) -> Self {
        let fit = Fit::new(shipment, model, truncation);
        let findings = check_for(shipment, &fit, model);
        let indexes = |kind| shipment.records_of(kind).map(|(index, _)| index).collect();
        Self {
            groups: grouped_by_fault(&findings, shipment),
            map: MemoryMap::new(
                draft_image(shipment, &fit, model, None),
                shipment.is_ammunition(),
            ),
            rows: [
                indexes(RecordKind::Commodity),
                indexes(RecordKind::Data),
                (0..shipment.tcmd.len()).collect(),
            ],
            worst: findings
                .iter()
                .enumerate()
                .rev()
                .map(|(position, finding)| (finding.place, position))
                .collect(),
            model,
            fit,
            findings,
        }
    }

    /// The gravest finding at `place`.
    pub fn finding_at(&self, place: Place) -> Option<&Finding> {
        self.worst
            .get(&place)
            .map(|&position| &self.findings[position])
    }

    /// From an index in the shipment to a slot on the tag. What is left off has none.
    pub fn slot_of(&self, place: Place) -> Option<Place> {
        match place {
            Place::Record(index, field) => self
                .fit
                .records
                .slot_of(index)
                .map(|slot| Place::Record(slot, field)),
            Place::Tcmd(index) => self.fit.tcmd.slot_of(index).map(Place::Tcmd),
            other => Some(other),
        }
    }

    /// From a slot on the tag to an index in the shipment.
    pub fn index_of(&self, place: Place) -> Option<Place> {
        match place {
            Place::Record(slot, field) => self
                .fit
                .records
                .kept
                .get(slot)
                .map(|&index| Place::Record(index, field)),
            Place::Tcmd(slot) => self.fit.tcmd.kept.get(slot).copied().map(Place::Tcmd),
            other => Some(other),
        }
    }
}

/// The offsets at which `tag` was read and holds other bytes than `draft` would put there.
pub fn differences(draft: &TagImage, tag: &TagImage) -> impl Iterator<Item = usize> {
    let differs = |&offset: &usize| {
        tag.byte(offset)
            .is_some_and(|byte| Some(byte) != draft.byte(offset))
    };
    let set = draft.known_runs(0..IMAGE_LEN).into_iter().flatten();
    set.filter(differs)
}
