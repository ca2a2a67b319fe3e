//! Everything that follows from a shipment, worked out once for each change.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use crate::jdtav::encode::draft_image;
use crate::jdtav::finding::grouped_by_fault;
use crate::jdtav::map::MemoryMap;
use crate::jdtav::rules::check_for;
use crate::jdtav::{Capacity, Finding, Fit, Place, RecordKind, Shipment, Truncation};
use crate::station::inspection::TagView;
use crate::ui::memory::Compared;

/// How a shipment fits a tag, what is wrong with it, and the bytes that it makes.
pub struct Analysis {
    pub capacity: Capacity,
    pub fit: Fit,
    /// Errors first.
    pub findings: Vec<Finding>,
    /// Positions in `findings`, by fault.
    pub groups: Vec<Vec<usize>>,
    pub map: MemoryMap,
    /// The indexes of each list's rows, in the order of `List`.
    pub(super) rows: [Vec<usize>; 3],
    worst: HashMap<Place, usize>,
    /// With the tag that was last asked about.
    compared: RefCell<Option<(Arc<TagView>, Arc<Compared>)>>,
}

impl Analysis {
    pub fn new(shipment: &Shipment, capacity: Capacity, truncation: Truncation) -> Self {
        let fit = Fit::new(shipment, capacity, truncation);
        let findings = check_for(shipment, &fit, capacity);
        let indexes = |kind| shipment.records_of(kind).map(|(index, _)| index).collect();
        Self {
            groups: grouped_by_fault(&findings, shipment),
            map: MemoryMap::of_write(
                draft_image(shipment, &fit, capacity, None),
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
            compared: RefCell::default(),
            capacity,
            fit,
            findings,
        }
    }

    /// How the draft differs from `tag`.
    pub fn compared_with(&self, tag: &Arc<TagView>) -> Arc<Compared> {
        let mut last = self.compared.borrow_mut();
        last.take_if(|(other, _)| !Arc::ptr_eq(other, tag));
        let compare = || {
            (
                tag.clone(),
                Compared::new([&tag.map.tree, &self.map.tree]).into(),
            )
        };
        let (_, compared) = last.get_or_insert_with(compare);
        compared.clone()
    }

    /// The draft for the inspector, with its findings at their bytes.
    pub fn view(&self, shipment: &Shipment) -> TagView {
        let mut map = MemoryMap::of_write(self.map.image.clone(), shipment.is_ammunition());
        // An empty form does not shout.
        let findings = self.findings.iter().filter(|one| !one.is_blank_essential());
        map.mark(findings.filter_map(|finding| Some((self.slot_of(finding.place)?, finding))));
        TagView::of_map("The draft".to_owned(), map)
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
