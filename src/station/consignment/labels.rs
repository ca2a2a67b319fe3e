//! Labels that are on record, and the voiding of one that is spoiled.

use super::Standing;
use super::record::{PaperRecord, PaperworkError, refusal};
use crate::paperwork::consignment::{Checked, Consignment};
use crate::paperwork::labels::{self, LabelFormat};
use crate::register::Operation;
use crate::shared_error::SharedError;
use crate::station::journal::Journal;
use crate::station::journal::service::OpenJournal;
use crate::station::print::{Delivery, PrintError, Printer};

/// The ZPL of some packs' labels, which are on record from now on.
pub struct Labels<'a> {
    pub zpl: String,
    pub record: PaperRecord<'a>,
}

impl<'a> Labels<'a> {
    /// `packs` are indexes. `destination` is the printer or the file, as the register will name it.
    pub fn make(
        journal: &OpenJournal<'a>,
        checked: &Checked<'_>,
        packs: &[usize],
        format: LabelFormat,
        destination: &str,
    ) -> Result<Self, PaperworkError> {
        let zpl = labels::zpl(checked, packs, format)?;
        let warnings = |standing: &Standing| standing.label_warnings(packs);
        let action = Operation::Label;
        let record = PaperRecord::make(journal, checked, packs, action, destination, warnings)?;
        Ok(Self { zpl, record })
    }

    pub fn print(
        &self,
        printer: &Printer,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Delivery, PrintError> {
        printer.print(&self.zpl, is_cancelled).inspect_err(|error| {
            let perhaps_printed = match error {
                PrintError::Interrupted { sent, .. } => *sent,
                _ => 0,
            };
            self.record.note_failure(perhaps_printed, error);
        })
    }
}

/// A consignment in which one pack has a new number, in place of one that is now void.
pub struct Spoiled {
    pub consignment: Consignment,
    /// About a ship notice that has the old number.
    pub warning: Option<&'static str>,
}

/// Voids the number of the pack at an index, and gives it a new one.
pub fn spoil_label(
    journal: &Journal,
    checked: &Checked<'_>,
    pack: usize,
) -> Result<Spoiled, SharedError> {
    let uses = journal.pack_uses(&checked.tags[pack].pure_uri())?;
    let mut consignment = checked.consignment.clone();
    consignment.packs[pack].tag.clear();
    // First, so that no pack is left with a void number for want of a new one.
    journal.number_packs(&mut consignment)?;
    if uses.last_of(Operation::Void).is_none() {
        let intents = journal.paper_intents(checked, &[pack], Operation::Void, "");
        // Another shipment's number is on a good label there.
        let recorded = journal.record_papers(&intents)?;
        recorded.map_err(|conflicts| refusal(checked, &[pack], conflicts))?;
    }
    let notice = uses.last_of(Operation::Notice);
    Ok(Spoiled {
        consignment,
        warning: notice.map(|_| "The ship notice has the voided number. Make the notice again."),
    })
}
