//! Work that takes serial numbers from the register, or asks it about them.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::action::{Numbered, PassiveAction, PassiveRequest};
use super::draft::ConsignmentDraft;
use crate::paperwork::consignment::Consignment;
use crate::passive::series::Series;
use crate::passive::{Epc, PrefixIndex};
use crate::shared_error::SharedError;
use crate::station::journal::Journal;
use crate::station::journal::numbering::{NumberingError, identifiers_sheet};
use crate::station::journal::service::OpenJournal;
use crate::station::threads::Ticket;
use crate::ui::documents::{AnyDocument, Version};
use crate::ui::request::Request;
use crate::ui::task::Task;

pub fn next_serial(
    series: Series,
    replaces: String,
    prefixes: PrefixIndex,
    ticket: Ticket,
) -> PassiveRequest {
    let task = Task::with_journal(
        "Taking the next serial number",
        move |journal| match journal.and_then(|journal| Ok(journal.issue(&[&series], &prefixes)?)) {
            Ok(epcs) => PassiveAction::SerialIssued {
                series,
                replaces,
                epc: epcs[0],
                ticket,
            }
            .into(),
            Err(fault) => Request::alert("No serial number", fault),
        },
    );
    task.into()
}

/// Numbers the packs that have no identifier.
pub fn number_packs(before: Consignment, joins: Option<Version>, ticket: Ticket) -> PassiveRequest {
    let task = Task::with_journal("Numbering the packs", move |journal| {
        let mut after = before.clone();
        match journal.and_then(|journal| Ok(journal.number_packs(&mut after)?)) {
            Ok(_) => PassiveAction::Numbered(
                Numbered {
                    before,
                    after,
                    joins,
                    ticket,
                }
                .into(),
            )
            .into(),
            Err(fault) => {
                let advice =
                    "Check the supplier's CAGE code and GS1 prefix, then choose Number the packs.";
                Request::alert("The packs have no numbers yet", format!("{fault} {advice}"))
            }
        }
    });
    // Quitting would otherwise leave a saved consignment without its numbers.
    task.with_output().into()
}

/// Issues `count` identifiers, and saves them as a table.
pub fn issue_to_file(
    series: Series,
    count: usize,
    prefixes: PrefixIndex,
    path: PathBuf,
) -> PassiveRequest {
    let task = Request::saving(path, move |path, context| -> Result<(), NumberingError> {
        let epcs = Journal::open(&context.data_dir)?.issue(&vec![&series; count], &prefixes)?;
        Ok(identifiers_sheet(&epcs).save(path)?)
    });
    Request::RefreshJournal.and(task)
}

/// Starts a batch of the packs that have no tag yet.
pub fn write_remaining_packs(draft: &ConsignmentDraft, is_simulated: bool) -> PassiveRequest {
    let version = draft.document.version();
    let named = draft.review.names.iter().zip(&draft.review.tags);
    let packs = named
        .filter_map(|(name, epc)| Some((name.clone(), (*epc)?)))
        .collect();
    let task = Task::with_journal(
        "Looking for packs without a tag",
        move |journal| match unwritten(journal, packs, is_simulated) {
            Ok(packs) if packs.is_empty() => {
                Request::alert("Batch not started", "Every pack's tag has been written.")
            }
            Ok(packs) => PassiveAction::WritePacks(version, packs).into(),
            Err(fault) => Request::alert("Batch not started", fault),
        },
    );
    task.into()
}

fn unwritten(
    journal: OpenJournal<'_>,
    packs: Vec<(String, Epc)>,
    is_simulated: bool,
) -> Result<VecDeque<(String, Epc)>, SharedError> {
    let journal = journal?;
    let mut unwritten = VecDeque::new();
    for (name, epc) in packs {
        if !journal.has_written(&epc, is_simulated)? {
            unwritten.push_back((name, epc));
        }
    }
    Ok(unwritten)
}
