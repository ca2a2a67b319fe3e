//! A ship notice that is on record, with its control number and its warnings.

use std::ops::RangeInclusive;

use jiff::civil::{DateTime, date};

use super::Standing;
use super::record::{PaperRecord, PaperworkError};
use crate::paperwork::consignment::Checked;
use crate::paperwork::notice::{self, Envelope};
use crate::register::Operation;
use crate::station::journal::service::OpenJournal;
use crate::station::journal::take_control_number;
use crate::station::storage::DataDir;

/// From before this program was written, to when the seconds since 2020 outgrow nine digits.
const POSSIBLE_YEARS: RangeInclusive<i16> = 2026..=2050;

/// An X12 ship notice, whose packs are on record from now on.
pub struct Notice<'a> {
    pub x12: String,
    pub record: PaperRecord<'a>,
}

impl<'a> Notice<'a> {
    /// `envelope` has no fault, and `now` is in UTC.
    pub fn make(
        journal: &OpenJournal<'a>,
        data_dir: &DataDir,
        checked: &Checked<'_>,
        envelope: &Envelope,
        now: DateTime,
        destination: &str,
    ) -> Result<Self, PaperworkError> {
        let mut record = record_tag_list(journal, checked, destination)?;
        record.warnings.extend(envelope_warnings(envelope, now));
        let from_depot = journal
            .as_ref()
            .ok()
            .and_then(|journal| journal.depot_control_number());
        let least = from_depot.unwrap_or_else(|| control_number_by_clock(now));
        let register = journal.as_ref().ok().filter(|_| record.is_recorded());
        let register = register.map(|journal| &journal.register);
        let control = take_control_number(data_dir, register, least).unwrap_or_else(|fault| {
            record.warnings.push(format!(
                "The control number is taken from the clock, and may repeat. {fault}"
            ));
            least
        });
        Ok(Self {
            x12: notice::x12(checked, envelope, now, control),
            record,
        })
    }
}

/// Records every pack as being in a notice of either form.
pub fn record_tag_list<'a>(
    journal: &OpenJournal<'a>,
    checked: &Checked<'_>,
    destination: &str,
) -> Result<PaperRecord<'a>, PaperworkError> {
    let packs = Vec::from_iter(0..checked.tags.len());
    let (action, warnings) = (Operation::Notice, Standing::notice_warnings);
    PaperRecord::make(journal, checked, &packs, action, destination, warnings)
}

/// What is doubtful about an X12 notice, whatever its packs.
pub fn envelope_warnings(envelope: &Envelope, now: DateTime) -> Vec<String> {
    let mut warnings = Vec::new();
    if !POSSIBLE_YEARS.contains(&now.year()) {
        warnings.push(format!(
            "This computer's clock says {}, which cannot be right, and the notice bears that \
             date. Set the clock, and make the notice again.",
            now.date()
        ));
    }
    if envelope.is_production && envelope.has_placeholder_receiver() {
        warnings.push(format!(
            "This is a real notice, but its receiver is still the placeholder {}. Give the \
             receiver's ID.",
            envelope.receiver
        ));
    }
    warnings
}

/// The seconds since 2020 keep the numbers rising even where the record of them is lost.
fn control_number_by_clock(now: DateTime) -> u32 {
    if !POSSIBLE_YEARS.contains(&now.year()) {
        return 1;
    }
    let seconds = now.duration_since(date(2020, 1, 1).at(0, 0, 0, 0));
    seconds.as_secs() as u32
}
