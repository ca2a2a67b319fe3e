//! What the register knows of each pack of a consignment.

use std::collections::VecDeque;

use strum::{IntoStaticStr, VariantArray};

use super::PaperworkError;
use crate::jdtav::Severity;
use crate::paperwork::consignment::{
    Checked, Consignment, ConsignmentFinding, ConsignmentPlace, Heading, LoadComparison,
    PackRecord, Review, ShipmentId,
};
use crate::passive::Epc;
use crate::prose::{counted, grouped, local_time};
use crate::register::{Carrier, Conflict, History, LoadCheck, Operation, PackUse, RegisterError};
use crate::station::depot::Topic;
use crate::station::journal::Journal;
use crate::station::passive::ListedTag;

/// The packs to ask the register about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackQuery {
    consignment: Consignment,
    /// The identifier of each pack that has a valid one.
    pub tags: Vec<Option<Epc>>,
    /// Whether it is the built-in reader's tags that count as written and found.
    pub is_simulated: bool,
}

impl PackQuery {
    pub fn of(consignment: &Consignment, review: &Review, is_simulated: bool) -> Self {
        Self {
            consignment: consignment.clone(),
            tags: review.tags.clone(),
            is_simulated,
        }
    }

    pub fn of_checked(checked: &Checked<'_>) -> Self {
        Self {
            consignment: checked.consignment.clone(),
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
    /// Its last label has another name or other contents than it has now.
    pub is_outdated: bool,
    /// A reader has verified its tag, which still has the identifier.
    pub is_written: bool,
    /// A real reader has put its identifier on a tag, or may have.
    pub has_real_tag: bool,
    /// Its identifier has gone out in this shipment.
    pub is_on_record: bool,
    pub conflict: Option<Conflict>,
}

/// What is on record of a consignment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub packs: Vec<PackStanding>,
    /// About the last check of the load, if that does not agree with the packs.
    pub load_warning: Option<String>,
    /// About a shipment number that is on record, though none of these packs is.
    pub number_warning: Option<String>,
}

impl Standing {
    /// The indexes of the packs that have neither a label nor a real tag.
    pub fn unprinted(&self) -> Vec<usize> {
        self.indexes(|pack| !pack.is_printed && !pack.has_real_tag)
    }

    /// The indexes of the packs that have changed since their labels were made.
    pub fn outdated(&self) -> Vec<usize> {
        self.indexes(|pack| pack.is_outdated)
    }

    /// What Batch mode is to write, of the packs in the `query` that this answers.
    pub fn unwritten(&self, query: &PackQuery) -> VecDeque<ListedTag> {
        let packs = self.indexes(|pack| !pack.is_printed && !pack.is_written);
        let listed = |(&row, pack): (&usize, PackRecord)| {
            Some(ListedTag {
                row,
                name: pack.name.clone(),
                identity: query.tags[row]?.into(),
                pack: Some(pack),
            })
        };
        let records = query.consignment.pack_records(&packs);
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

    /// An error for each pack whose identifier may not go out, and a warning for what is doubtful.
    pub fn findings(&self) -> Vec<ConsignmentFinding> {
        let conflict = |(index, pack): (usize, &PackStanding)| {
            let conflict = pack.conflict.as_ref()?;
            let message = format!("Its identifier is {conflict}. Give it a new number.");
            Some((Severity::Error, ConsignmentPlace::Tag(index), message))
        };
        let outdated = |index| {
            let message = "It has been moved or repacked since its label was made. Print it again.";
            (ConsignmentPlace::Holds(index), Some(message.to_owned()))
        };
        let number = ConsignmentPlace::Heading(Heading::ShipmentNumber);
        let warnings = [
            (number, self.number_warning.clone()),
            (ConsignmentPlace::Packs, self.load_warning.clone()),
        ];
        let warnings = warnings
            .into_iter()
            .chain(self.outdated().into_iter().map(outdated))
            .filter_map(|(place, message)| Some((Severity::Warning, place, message?)));
        let finding = |(severity, place, message)| ConsignmentFinding {
            severity,
            place,
            message,
            is_blank: false,
        };
        let errors = self.packs.iter().enumerate().filter_map(conflict);
        errors.chain(warnings).map(finding).collect()
    }

    /// What to say before a notice of either form is made.
    pub fn notice_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.number_warning.clone());
        warnings.extend(self.load_warning.clone());
        if let outdated @ 1.. = self.outdated().len() {
            warnings.push(format!(
                "The labels do not agree with the notice for {}, moved or repacked since \
                 printing. Print those again.",
                counted(outdated, "pack")
            ));
        }
        warnings
    }

    /// What to say before labels are made for `packs`.
    pub fn label_warnings(&self, packs: &[usize]) -> Vec<String> {
        let count = |has: fn(&PackStanding) -> bool| {
            packs.iter().filter(|&&pack| has(&self.packs[pack])).count()
        };
        let mut warnings = Vec::from_iter(self.number_warning.clone());
        if let written @ 1.. = count(|pack| pack.has_real_tag) {
            warnings.push(format!(
                "The register has a written tag for {}. A label repeats its pack's number, so \
                 destroy the tag that it replaces.",
                counted(written, "pack")
            ));
        }
        if let printed @ 1.. = count(|pack| pack.is_printed) {
            warnings.push(format!(
                "This is a reprint for {}. The numbers are the same, so destroy the first labels.",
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
    let missing = tags.len() - comparison.found;
    let faults = [
        (
            missing,
            format!(
                "missed {} of {}",
                grouped(missing),
                counted(tags.len(), "pack")
            ),
        ),
        (
            comparison.unexpected.len(),
            format!(
                "found {} not of this load",
                counted(comparison.unexpected.len(), "tag")
            ),
        ),
    ];
    let faults = faults.into_iter().filter(|(count, _)| *count > 0);
    Some(format!(
        "The last load check, on {}, failed: it {}. Check the load again.",
        local_time(check.at),
        Vec::from_iter(faults.map(|(_, words)| words)).join(", and ")
    ))
}

fn number_warning(shipment: &ShipmentId) -> String {
    format!(
        "Shipment {} is on record with other packs. If this is a new shipment, give it a new \
         number; if it replaces that one, destroy the old labels.",
        shipment.number
    )
}

impl Journal {
    pub fn standing(&self, query: &PackQuery) -> Result<Standing, RegisterError> {
        let shipment = query.consignment.shipment_id();
        let records = query
            .consignment
            .pack_records(&Vec::from_iter(0..query.tags.len()));
        let topic = || Topic {
            shipment: Some(shipment.clone()),
            ..Topic::identifiers(query.tags.iter().flatten().map(Epc::pure_uri))
        };
        self.history(topic, |history| {
            let real = self.register.load_check(&shipment, false)?;
            let simulated = self.register.load_check(&shipment, true)?;
            let own = if query.is_simulated {
                &simulated
            } else {
                &real
            };
            let of_pack = |(tag, record): (&Option<Epc>, &PackRecord)| match tag {
                Some(epc) => pack_standing(history, epc, record, query.is_simulated, own.as_ref()),
                None => Ok(PackStanding::default()),
            };
            let packs = query.tags.iter().zip(&records).map(of_pack);
            let packs: Vec<_> = packs.collect::<Result<_, _>>()?;
            let is_number_taken =
                !packs.iter().any(|pack| pack.is_on_record) && history.has_shipment(&shipment)?;
            // Practice must not hide what a real reader has found.
            let last = real.as_ref().or(simulated.as_ref());
            Ok(Standing {
                packs,
                load_warning: last.and_then(|check| load_warning(check, &query.tags)),
                number_warning: is_number_taken.then(|| number_warning(&shipment)),
            })
        })
    }
}

fn pack_standing(
    history: &dyn History,
    epc: &Epc,
    record: &PackRecord,
    is_simulated: bool,
    check: Option<&LoadCheck>,
) -> Result<PackStanding, RegisterError> {
    let identifier = epc.pure_uri();
    let uses = history.pack_uses(&identifier)?;
    let conflict = uses.conflict(Some(&record.shipment));
    let label = uses.last_of(Operation::Label);
    let is_verified = |carrier: &Carrier| carrier.is_certain && carrier.entry.is_verified();
    let is_written = history
        .carriers(&identifier, is_simulated)?
        .iter()
        .any(is_verified);
    let state = if check.is_some_and(|check| check.heard.contains(&epc.to_bytes())) {
        PackState::Found
    } else if is_written {
        PackState::Written
    } else if label.is_some() {
        PackState::Printed
    } else {
        PackState::Numbered
    };
    let is_own = |one: &PackUse| one.pack.shipment == record.shipment;
    Ok(PackStanding {
        state,
        is_printed: label.is_some(),
        is_outdated: conflict.is_none() && label.is_some_and(|label| label.pack != *record),
        is_written,
        has_real_tag: !history.carriers(&identifier, false)?.is_empty(),
        is_on_record: uses.latest().is_some_and(is_own),
        conflict,
    })
}
