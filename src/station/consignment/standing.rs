//! What the register knows of each pack of a consignment.

use std::collections::VecDeque;

use strum::{IntoStaticStr, VariantArray};

use super::PaperworkError;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{
    Checked, Consignment, ConsignmentFinding, ConsignmentPlace, LoadComparison, PackRecord, Review,
    ShipmentId,
};
use crate::passive::Epc;
use crate::prose::{counted, grouped, local_time};
use crate::register::{Conflict, LoadCheck, Operation, RegisterError};
use crate::station::journal::Journal;
use crate::station::passive::ListedTag;

/// The packs to ask the register about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackQuery {
    pub shipment: ShipmentId,
    /// The identifier of each pack that has a valid one.
    pub tags: Vec<Option<Epc>>,
    /// Whether it is the built-in reader's tags that count as written and found.
    pub is_simulated: bool,
}

impl PackQuery {
    pub fn of(consignment: &Consignment, review: &Review, is_simulated: bool) -> Self {
        Self {
            shipment: consignment.shipment_id(),
            tags: review.tags.clone(),
            is_simulated,
        }
    }

    pub fn of_checked(checked: &Checked<'_>) -> Self {
        Self {
            shipment: checked.consignment.shipment_id(),
            tags: checked.tags.iter().copied().map(Some).collect(),
            is_simulated: false,
        }
    }
}

/// How far a pack has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum PackState {
    #[default]
    Unnumbered,
    Numbered,
    Printed,
    /// By a reader.
    Written,
    /// In the last check of the load.
    Found,
}

/// What is on record of one pack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackStanding {
    pub state: PackState,
    /// A label was made for it, or may have been.
    pub is_printed: bool,
    /// A reader has verified its tag, which still has the identifier.
    pub is_written: bool,
    /// A real reader has put its identifier on a tag, or may have.
    pub has_real_tag: bool,
    pub conflict: Option<Conflict>,
}

/// What is on record of a consignment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub packs: Vec<PackStanding>,
    /// About the last check of the load, if that does not agree with the packs.
    pub load_warning: Option<String>,
}

impl Standing {
    /// The indexes of the packs that have neither a label nor a real tag.
    pub fn unprinted(&self) -> Vec<usize> {
        self.indexes(|pack| !pack.is_printed && !pack.has_real_tag)
    }

    /// What Batch mode is to write, of the `consignment` that the `query` was about.
    pub fn unwritten(&self, consignment: &Consignment, query: &PackQuery) -> VecDeque<ListedTag> {
        let packs = self.indexes(|pack| !pack.is_printed && !pack.is_written);
        let listed = |(&row, pack): (&usize, PackRecord)| {
            Some(ListedTag {
                row,
                name: pack.name.clone(),
                identity: query.tags[row]?.into(),
                pack: Some(pack),
            })
        };
        let records = consignment.pack_records(&packs);
        packs.iter().zip(records).filter_map(listed).collect()
    }

    fn indexes(&self, is_wanted: impl Fn(&PackStanding) -> bool) -> Vec<usize> {
        (0..self.packs.len())
            .filter(|&pack| is_wanted(&self.packs[pack]))
            .collect()
    }

    pub fn has_conflicts(&self) -> bool {
        self.packs.iter().any(|pack| pack.conflict.is_some())
    }

    /// What a paper for all the packs, which have these `names`, would be refused with.
    pub fn refusal(&self, names: &[String]) -> Option<PaperworkError> {
        let named =
            |(name, pack): (&String, &PackStanding)| Some((name.clone(), pack.conflict.clone()?));
        let conflicts: Vec<_> = names.iter().zip(&self.packs).filter_map(named).collect();
        (!conflicts.is_empty()).then_some(PaperworkError::Conflicts(conflicts))
    }

    /// An error for each pack whose identifier may not go out.
    pub fn findings(&self) -> Vec<ConsignmentFinding> {
        let finding = |(index, pack): (usize, &PackStanding)| {
            Some(ConsignmentFinding {
                severity: Severity::Error,
                place: ConsignmentPlace::Tag(index),
                message: format!(
                    "Its identifier is {}. Give it a new number.",
                    pack.conflict.as_ref()?
                ),
                is_blank: false,
            })
        };
        self.packs.iter().enumerate().filter_map(finding).collect()
    }

    /// What to say before labels are made for `packs`, of which some have a label or a tag.
    pub fn label_warnings(&self, packs: &[usize]) -> Vec<String> {
        let count = |has: fn(&PackStanding) -> bool| {
            packs.iter().filter(|&&pack| has(&self.packs[pack])).count()
        };
        let mut warnings = Vec::new();
        if let written @ 1.. = count(|pack| pack.has_real_tag) {
            warnings.push(format!(
                "The register has a written tag for {}. A label repeats its pack's number, so \
                 destroy the tag that it replaces.",
                counted(written, "pack")
            ));
        }
        if let printed @ 1.. = count(|pack| pack.is_printed) {
            warnings.push(format!(
                "This is a reprint for {}. It has the same number, so destroy the first label.",
                counted(printed, "pack")
            ));
        }
        warnings
    }
}

fn load_warning(check: &LoadCheck, tags: &[Option<Epc>]) -> Option<String> {
    let comparison = LoadComparison::new(tags, &check.heard);
    if comparison.is_right() {
        return None;
    }
    Some(format!(
        "The last load check, on {}, failed: it found {} of these {}, and {} not of this load. \
         Check the load again.",
        local_time(check.at),
        grouped(comparison.found),
        counted(tags.len(), "pack"),
        counted(comparison.unexpected.len(), "tag")
    ))
}

impl Journal {
    pub fn standing(&self, query: &PackQuery) -> Result<Standing, RegisterError> {
        self.register.at_one_moment(|| {
            let real = self.register.load_check(&query.shipment, false)?;
            let simulated = self.register.load_check(&query.shipment, true)?;
            let own = if query.is_simulated {
                &simulated
            } else {
                &real
            };
            let of_pack = |tag: &Option<Epc>| match tag {
                Some(epc) => self.pack_standing(epc, query, own.as_ref()),
                None => Ok(PackStanding::default()),
            };
            // Practice must not hide what a real reader has found.
            let last = real.as_ref().or(simulated.as_ref());
            Ok(Standing {
                packs: query.tags.iter().map(of_pack).collect::<Result<_, _>>()?,
                load_warning: last.and_then(|check| load_warning(check, &query.tags)),
            })
        })
    }

    fn pack_standing(
        &self,
        epc: &Epc,
        query: &PackQuery,
        check: Option<&LoadCheck>,
    ) -> Result<PackStanding, RegisterError> {
        let identifier = epc.pure_uri();
        let uses = self.register.pack_uses(&identifier)?;
        let is_printed = uses.last_of(Operation::Label).is_some();
        let is_written = self.has_written(epc, query.is_simulated)?;
        let state = if check.is_some_and(|check| check.heard.contains(&epc.to_bytes())) {
            PackState::Found
        } else if is_written {
            PackState::Written
        } else if is_printed {
            PackState::Printed
        } else {
            PackState::Numbered
        };
        Ok(PackStanding {
            state,
            is_printed,
            is_written,
            has_real_tag: !self.register.carriers(&identifier, false)?.is_empty(),
            conflict: uses.conflict(Some(&query.shipment)),
        })
    }
}
