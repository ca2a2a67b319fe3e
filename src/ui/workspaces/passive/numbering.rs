//! Work that takes serial numbers from the register, or asks it about them.

use std::path::PathBuf;

use super::action::{Numbered, PassiveAction, PassiveRequest};
use super::draft::ConsignmentDraft;
use crate::paperwork::consignment::Consignment;
use crate::passive::PrefixIndex;
use crate::passive::series::Series;
use crate::prose::counted;
use crate::station::consignment::PackQuery;
use crate::station::journal::Journal;
use crate::station::journal::numbering::{NumberingError, identifiers_sheet};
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

/// Starts a batch of the packs that have neither a tag nor a label yet.
pub fn write_remaining_packs(draft: &ConsignmentDraft, is_simulated: bool) -> PassiveRequest {
    let version = draft.document.version();
    let query = PackQuery::of(draft.document.contents(), &draft.review, is_simulated);
    let task = Task::with_journal("Looking for packs without a tag", move |journal| {
        let standing = match journal.and_then(|journal| Ok(journal.standing(&query)?)) {
            Ok(standing) => standing,
            Err(fault) => return Request::alert("Batch not started", fault),
        };
        let packs = standing.unwritten(&query);
        let printed = standing.packs.iter().filter(|pack| pack.is_printed).count();
        let left_out = match printed {
            0 => String::new(),
            _ => format!(
                "Batch mode leaves out {} whose label is printed, since a label has its own tag.",
                counted(printed, "pack")
            ),
        };
        if packs.is_empty() {
            let words = format!("Every pack has its tag. {left_out}");
            return Request::alert("Batch not started", words.trim_end());
        }
        Request::from(PassiveAction::WritePacks(version, packs)).and(Request::Say(left_out))
    });
    task.into()
}
