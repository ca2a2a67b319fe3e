//! Everything that follows from a work list and from the register, worked out once for each change.

use std::collections::HashMap;
use std::sync::Arc;

use crate::jdtav::{Place, SummaryKind};
use crate::register::RegisterError;
use crate::shared_error::SharedError;
use crate::station::active::work_list::{OnRecord, RowState, RowStatus, Tally};
use crate::station::journal::Journal;
use crate::station::journal::service::{Cached, JournalService};
use crate::work_list::{Checks, RowField, RowId, WorkList, WorkRow, fields_of};

/// Nobody reads more. F8 reaches them all.
const MAX_FAULTS: usize = 40;

/// The rows, and whether it is practice with the built-in reader that counts. Rows that are alike
/// are equal, so their IDs tell a list from the same one opened again.
type Question = (Vec<(RowId, Arc<WorkRow>)>, bool);
/// What the register says of each row that it knows, with the row as it stood then.
type Answer = HashMap<RowId, (Arc<WorkRow>, OnRecord)>;

/// A line of the findings: the same words about one row or more.
pub struct FaultLine {
    pub is_error: bool,
    pub field: Option<RowField>,
    pub place: Option<Place>,
    pub message: String,
    pub rows: Vec<usize>,
}

/// What is wrong with a list, and how far each row has got.
#[derive(Default)]
pub struct Review {
    pub checks: Checks,
    /// The grid's columns after the state.
    pub fields: Vec<RowField>,
    pub statuses: Vec<RowStatus>,
    pub tally: Tally,
    pub faults: Vec<FaultLine>,
    /// Counted by the row, with those that have no line.
    pub errors: usize,
    pub warnings: usize,
    question: Question,
    on_record: Cached<Question, Answer>,
}

fn look_up(journal: &Journal, (rows, is_simulated): &Question) -> Result<Answer, RegisterError> {
    let rows: Vec<_> = rows.iter().map(|(_, row)| Arc::clone(row)).collect();
    let on_record = journal.each_on_record(&rows, *is_simulated)?;
    let answers = rows.into_iter().zip(on_record);
    let known = answers.filter(|(_, on_record)| *on_record != OnRecord::default());
    Ok(known.map(|answer| (answer.0.id(), answer)).collect())
}

/// A list may have both forms. The columns that name a row then come first from both.
fn fields(list: &WorkList) -> Vec<RowField> {
    let is_used =
        |&form: &SummaryKind| form == list.form() || list.rows.iter().any(|row| row.form() == form);
    let forms = [SummaryKind::UnitMovement, SummaryKind::Sustainment];
    let of_forms: Vec<_> = forms.into_iter().filter(is_used).map(fields_of).collect();
    let markings = of_forms.iter().map(|fields| &fields[0]);
    let mut fields = Vec::new();
    for field in markings.chain(of_forms.iter().flatten()) {
        if !fields.contains(field) {
            fields.push(*field);
        }
    }
    fields
}

impl Review {
    pub fn follow(&mut self, list: &WorkList) {
        self.checks = Checks::of(list);
        self.fields = fields(list);
        self.question.0 = list
            .rows
            .iter()
            .map(|row| (row.id(), Arc::clone(row)))
            .collect();
        let faults = self.checks.faults(list);
        let count = |is_error: bool| {
            let faults = faults
                .iter()
                .filter(|fault| fault.finding.is_error() == is_error);
            faults.map(|fault| fault.rows.len()).sum()
        };
        self.errors = count(true);
        self.warnings = count(false);
        let lines = faults.into_iter().take(MAX_FAULTS).map(|fault| FaultLine {
            is_error: fault.finding.is_error(),
            field: fault.finding.field,
            place: fault.finding.place,
            message: fault.finding.message.to_owned(),
            rows: fault.rows,
        });
        self.faults = lines.collect();
        self.work_out_states(list);
    }

    /// Asks the register again if its last answer is out of date. Says whether a new one has come.
    pub fn consult(
        &mut self,
        journal: &JournalService,
        list: &WorkList,
        is_simulated: bool,
    ) -> bool {
        self.question.1 = is_simulated;
        let is_new =
            !list.rows.is_empty() && self.on_record.update(journal, &self.question, look_up);
        if is_new {
            self.work_out_states(list);
        }
        is_new
    }

    /// Whether the states are those of the register as it is now.
    pub fn is_current(&self) -> bool {
        self.question.0.is_empty() || !self.on_record.is_waiting()
    }

    /// Why the register cannot say what is written.
    pub fn register_error(&self) -> Option<&SharedError> {
        self.on_record.latest()?.as_ref().err()
    }

    fn work_out_states(&mut self, list: &WorkList) {
        let answer = self.on_record.value();
        let unknown = OnRecord::default();
        let status = |(index, row): (usize, &Arc<WorkRow>)| {
            let known = answer.and_then(|answer| answer.get(&row.id()));
            let on_record = known.map_or(&unknown, |(_, on_record)| on_record);
            let mut status = RowStatus::of(list, &self.checks, index, on_record);
            // Until the register has answered for the row as it now stands.
            if status.state == RowState::Written && known.is_some_and(|(asked, _)| asked != row) {
                status.state = RowState::Changed;
            }
            status
        };
        self.statuses = list.rows.iter().enumerate().map(status).collect();
        self.tally = Tally::of(&self.statuses);
    }

    /// The grid's column for `field`.
    pub fn column_of(&self, field: RowField) -> Option<usize> {
        Some(self.fields.iter().position(|&other| other == field)? + 1)
    }

    /// `None` for the column of states.
    pub fn field_at(&self, column: usize) -> Option<RowField> {
        self.fields.get(column.checked_sub(1)?).copied()
    }
}
