//! Comparing the tags that a reader heard in a load with the consignment's packs.

use std::collections::HashSet;

use crate::passive::Epc;

/// A read of the finished load, against the packs that should be in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LoadComparison {
    pub found: usize,
    /// Indexes of packs, ascending.
    pub missing: Vec<usize>,
    /// The EPCs that are no pack's, ascending.
    pub unexpected: Vec<Vec<u8>>,
}

impl LoadComparison {
    /// `tags` has each pack's identifier, if it has one.
    pub fn new(tags: &[Option<Epc>], heard: &HashSet<Vec<u8>>) -> Self {
        let mut unmatched = heard.clone();
        let mut missing = Vec::new();
        for (index, tag) in tags.iter().enumerate() {
            let was_heard = tag.is_some_and(|epc| unmatched.remove(&epc.to_bytes()));
            if !was_heard {
                missing.push(index);
            }
        }
        let mut unexpected = Vec::from_iter(unmatched);
        unexpected.sort();
        Self {
            found: tags.len() - missing.len(),
            missing,
            unexpected,
        }
    }

    /// A consignment without packs has no load that could be right.
    pub fn is_right(&self) -> bool {
        self.found > 0 && self.missing.is_empty() && self.unexpected.is_empty()
    }
}
