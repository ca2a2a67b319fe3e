//! Putting identifiers on record before the paper that bears them leaves the station.

use std::fmt::Display;

use super::{PackQuery, Standing};
use crate::keyed::Keyed;
use crate::paperwork::consignment::Checked;
use crate::paperwork::labels::ShortIdentifier;
use crate::prose::counted;
use crate::register::{Conflict, Conflicts, EntryId, Intent, Operation, Outcome};
use crate::shared_error::Logged;
use crate::shared_error::SharedError;
use crate::station::journal::Journal;
use crate::station::journal::service::OpenJournal;

/// Why labels or a notice were not made.
#[derive(Debug, thiserror::Error)]
pub enum PaperworkError {
    #[error(transparent)]
    ShortIdentifier(#[from] ShortIdentifier),
    #[error("{}", describe_conflicts(.0))]
    Conflicts(Vec<(String, Conflict)>),
}

/// Names each shipment or voiding once, with the first pack that it concerns.
fn describe_conflicts(conflicts: &[(String, Conflict)]) -> String {
    const MAX_NAMED: usize = 5;
    let mut groups: Vec<(&str, String, usize)> = Vec::new();
    for (pack, conflict) in conflicts {
        let words = conflict.to_string();
        match groups.iter_mut().find(|(_, other, _)| *other == words) {
            Some((_, _, others)) => *others += 1,
            None => groups.push((pack, words, 0)),
        }
        if groups.len() > MAX_NAMED {
            break;
        }
    }
    let sentence = |(pack, words, others): &(&str, String, usize)| match others {
        0 => format!("The identifier of {pack} is {words}. "),
        _ => format!(
            "The identifier of {pack} is {words}. The same holds for {}. ",
            counted(*others, "more pack")
        ),
    };
    groups.iter().map(sentence).collect::<String>() + "No number may go out twice."
}

/// What to say when the register cannot be used. Paper is made all the same, so that the goods can
/// leave.
pub fn unknown_record_warning(fault: impl Display) -> String {
    format!(
        "Whether these numbers have gone out before is not known, and nothing is recorded of them. \
         {fault}"
    )
}

/// The entries of one paper, made before it goes anywhere.
#[must_use]
pub struct PaperRecord<'a> {
    /// Without one, nothing could be recorded, and a warning says so.
    journal: Option<&'a Journal>,
    entries: Vec<EntryId>,
    /// What the clerk should know, though the paper is made.
    pub warnings: Vec<String>,
}

impl<'a> PaperRecord<'a> {
    /// Records `action` for each of `packs`, unless one of them may not go out. `warnings` gives
    /// those that follow from what was on record before.
    pub(super) fn make(
        journal: &OpenJournal<'a>,
        checked: &Checked<'_>,
        packs: &[usize],
        action: Operation,
        destination: &str,
        warnings: impl FnOnce(&Standing) -> Vec<String>,
    ) -> Result<Self, PaperworkError> {
        tracing::info!(
            action = action.key(),
            packs = packs.len(),
            "Making paperwork"
        );
        let query = PackQuery::of_checked(checked);
        let before = journal.as_ref().ok();
        // If this fails, recording may still work, and has its own warning if it does not.
        let before = before.and_then(|journal| journal.standing(&query).ok());
        let recorded = journal.clone().and_then(|journal| {
            let intents = journal.paper_intents(checked, packs, action, destination);
            Ok((journal, journal.record_papers(&intents)?))
        });
        match recorded {
            Ok((journal, Ok(Recorded { entries, warning }))) => {
                let mut warnings = before.as_ref().map(warnings).unwrap_or_default();
                warnings.extend(warning);
                Ok(Self {
                    journal: Some(journal),
                    entries,
                    warnings,
                })
            }
            Ok((_, Err(conflicts))) => Err(refusal(checked, packs, conflicts)),
            Err(fault) => Ok(Self {
                journal: None,
                entries: Vec::new(),
                warnings: vec![unknown_record_warning(fault)],
            }),
        }
    }

    pub(super) fn is_recorded(&self) -> bool {
        self.journal.is_some()
    }

    /// Passes on the result of saving the paper, which fails whole if it fails.
    pub fn after_saving<T, E: Display>(&self, result: Result<T, E>) -> Result<T, E> {
        result.inspect_err(|error| self.note_failure(0, error))
    }

    /// Passes on the result of writing it to a stream, of which any part may have arrived.
    pub fn after_writing<T, E: Display>(&self, result: Result<T, E>) -> Result<T, E> {
        result.inspect_err(|error| self.note_failure(self.entries.len(), error))
    }

    /// Of the packs, only the first `perhaps_out` can have got anywhere.
    pub(super) fn note_failure(&self, perhaps_out: usize, error: &impl Display) {
        let Some(journal) = self.journal else { return };
        let (doubtful, failed) = self.entries.split_at(perhaps_out.min(self.entries.len()));
        for (entries, outcome) in [(doubtful, Outcome::Doubtful), (failed, Outcome::Failed)] {
            // If this fails too, the numbers stay on record as gone out, which is the safe side.
            let register = &journal.register;
            if let Err(fault) = register.fail_papers(entries, outcome, &error.to_string()) {
                tracing::warn!(error = fault.logged(), "A failure was not recorded");
            }
        }
    }
}

pub(super) fn refusal(
    checked: &Checked<'_>,
    packs: &[usize],
    conflicts: Conflicts,
) -> PaperworkError {
    let named = conflicts
        .into_iter()
        .map(|(position, conflict)| (checked.names[packs[position]].clone(), conflict));
    PaperworkError::Conflicts(named.collect())
}

/// Papers that are on record.
pub(super) struct Recorded {
    entries: Vec<EntryId>,
    /// About identifiers that another station of the depot may use too.
    warning: Option<String>,
}

impl Journal {
    pub(super) fn paper_intents(
        &self,
        checked: &Checked<'_>,
        packs: &[usize],
        action: Operation,
        destination: &str,
    ) -> Vec<Intent> {
        let records = checked.consignment.pack_records(packs);
        let intent = |(&pack, record): (&usize, _)| Intent {
            identifier: checked.tags[pack].pure_uri(),
            label: checked.tags[pack].to_hex(),
            pack: Some(record),
            ..self.paper_intent(destination, action)
        };
        packs.iter().zip(records).map(intent).collect()
    }

    pub(super) fn record_papers(
        &self,
        intents: &[Intent],
    ) -> Result<Result<Recorded, Conflicts>, SharedError> {
        // A register that cannot be written, on a full disk say, can still refuse.
        let conflicts = self.register.conflicts(intents)?;
        if !conflicts.is_empty() {
            return Ok(Err(conflicts));
        }
        let warning = match self.claim(intents)? {
            Ok(warning) => warning,
            Err(conflicts) => return Ok(Err(conflicts)),
        };
        self.with_counters(|counters| {
            let recorded = self.register.record_papers(intents)?;
            if let Ok([.., last]) = recorded.as_deref() {
                counters.note_entry(*last);
            }
            Ok(recorded.map(|entries| Recorded { entries, warning }))
        })
    }
}
