//! How far each row of a work list has got. Only the register says so, and never the list's file.

use std::fmt;
use std::sync::Arc;

use strum::{IntoStaticStr, VariantArray};

use crate::keyed::Keyed;
use crate::prose::grouped;
use crate::reader::TagId;
use crate::register::{Entry, History, Holding, KnownTag, RegisterError};
use crate::station::depot::Topic;
use crate::station::journal::Journal;
use crate::work_list::{Checks, RowId, WorkList, WorkRow};

/// Whether a row is still to be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum RowState {
    /// It has an error, so it cannot be.
    Faulty,
    #[default]
    Waiting,
    /// Its tag holds it as it now stands, verified.
    Written,
    /// It was written, and since then the row has been edited or the tag updated elsewhere.
    Changed,
}

/// What the register says of one row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OnRecord {
    /// Never [`RowState::Faulty`].
    pub state: RowState,
    /// The tag that holds its TCN, or may. For a row that names a tag, no other counts.
    pub tag: Option<TagId>,
    pub low_battery: bool,
    /// One more that has its TCN, or may, and should be erased.
    pub other_tag: Option<TagId>,
    /// The entry that makes it written.
    pub write: Option<Entry>,
    /// In a depot: the station that last changed its tag.
    pub station: Option<String>,
}

/// A row as a run or a report needs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RowStatus {
    pub id: RowId,
    pub state: RowState,
    /// The tag that the row names, or else the one that has its TCN.
    pub tag: Option<TagId>,
    pub low_battery: bool,
    pub other_tag: Option<TagId>,
    pub station: Option<String>,
}

impl RowStatus {
    /// For the row at `index` of the list that `checks` are of.
    pub fn of(list: &WorkList, checks: &Checks, index: usize, on_record: &OnRecord) -> Self {
        let row = &list.rows[index];
        Self {
            id: row.id(),
            state: if checks.is_faulty(list, index) {
                RowState::Faulty
            } else {
                on_record.state
            },
            tag: row.tag().or(on_record.tag),
            low_battery: on_record.low_battery,
            other_tag: on_record.other_tag,
            station: on_record.station.clone(),
        }
    }

    /// What to say if its TCN is on another tag too.
    pub fn warning(&self) -> Option<String> {
        let tag = self.other_tag?;
        Some(format!(
            "Tag {tag} has this row's TCN, or may. Erase it, or make it the row's tag."
        ))
    }

    pub fn needs_writing(&self) -> bool {
        matches!(self.state, RowState::Waiting | RowState::Changed)
    }
}

/// How many rows are in each state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally([usize; RowState::VARIANTS.len()]);

impl Tally {
    pub fn of(rows: &[RowStatus]) -> Self {
        let mut tally = Self::default();
        for row in rows {
            tally.0[row.state as usize] += 1;
        }
        tally
    }

    pub fn count(&self, state: RowState) -> usize {
        self.0[state as usize]
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }

    pub fn is_all_written(&self) -> bool {
        self.count(RowState::Written) == self.total()
    }
}

/// `57 of 60 written, 2 waiting, 1 faulty`.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = grouped(self.count(RowState::Written));
        write!(f, "{written} of {} written", grouped(self.total()))?;
        for state in [RowState::Waiting, RowState::Changed, RowState::Faulty] {
            if let count @ 1.. = self.count(state) {
                write!(f, ", {} {}", grouped(count), state.key())?;
            }
        }
        Ok(())
    }
}

impl Journal {
    /// Practice with the built-in reader and real work know nothing of each other.
    pub fn on_record(&self, row: &WorkRow, is_simulated: bool) -> Result<OnRecord, RegisterError> {
        let topic = || Topic::identifiers([tcn(row)]).with_contents();
        self.history(topic, |history| on_all_tags(history, row, is_simulated))
    }

    /// [`Self::on_record`] for each of `rows`, in far less time.
    pub fn each_on_record(
        &self,
        rows: &[Arc<WorkRow>],
        is_simulated: bool,
    ) -> Result<Vec<OnRecord>, RegisterError> {
        // A write waits for the lock, so it is not held for a whole list.
        const ROWS_PER_LOCK: usize = 100;
        let mut answers = Vec::with_capacity(rows.len());
        for rows in rows.chunks(ROWS_PER_LOCK) {
            let topic = || Topic::identifiers(rows.iter().map(|row| tcn(row))).with_contents();
            self.history(topic, |history| {
                for row in rows {
                    answers.push(on_all_tags(history, row, is_simulated)?);
                }
                Ok(())
            })?;
        }
        Ok(answers)
    }
}

fn tcn(row: &WorkRow) -> String {
    row.shipment().tcn().to_ascii_uppercase()
}

fn on_all_tags(
    history: &dyn History,
    row: &WorkRow,
    is_simulated: bool,
) -> Result<OnRecord, RegisterError> {
    let mut holders = history.holders(&tcn(row), is_simulated)?;
    // An edit belongs on the tag that was written last.
    holders.sort_by_key(|holder| holder.last_change.as_ref().map(Entry::rank));
    let mut on_record = OnRecord::default();
    let is_its_own = |holder: &&KnownTag| row.tag().is_none_or(|tag| tag.to_string() == holder.id);
    for holder in holders.iter().filter(is_its_own) {
        on_record = on_tag(history, row, holder)?;
        if on_record.state == RowState::Written {
            break;
        }
    }
    let mut tags = holders.iter().filter_map(|holder| holder.id.parse().ok());
    on_record.other_tag = tags.find(|&tag| Some(tag) != on_record.tag);
    Ok(on_record)
}

/// For a tag that holds the row's TCN, or may.
fn on_tag(
    history: &dyn History,
    row: &WorkRow,
    holder: &KnownTag,
) -> Result<OnRecord, RegisterError> {
    let mut on_record = OnRecord {
        tag: holder.id.parse().ok(),
        low_battery: holder.low_battery == Some(true),
        station: holder.station().map(str::to_owned),
        ..OnRecord::default()
    };
    if let Some(write) = holder.own_write() {
        let written = history.contents_of(write)?.shipment;
        let shipment = row.shipment();
        // The register keeps no padding, and nothing of the form that is not in use.
        let is_same = written.is_some_and(|written| {
            written == *shipment || written.to_value() == shipment.to_value()
        });
        on_record.write = is_same.then(|| write.clone());
    }
    let was_verified = holder
        .last_change
        .as_ref()
        .is_some_and(|change| change.is_verified() && change.intent.identifier == holder.tcn());
    if on_record.write.is_some() {
        on_record.state = RowState::Written;
    } else if holder.holding() == Holding::Written && was_verified {
        on_record.state = RowState::Changed;
    }
    Ok(on_record)
}
