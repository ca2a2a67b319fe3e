//! `worklist status`, and the findings of a list on the terminal.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use crate::cli::{CommandResult, Failure, console, register};
use crate::keyed::Keyed;
use crate::prose::runs;
use crate::station::active::work_list::{OnRecord, RowStatus, Tally};
use crate::station::journal::Journal;
use crate::station::storage::{DataDir, files};
use crate::work_list::{Checks, RowFinding, WorkList};

/// The arguments of `worklist status`.
#[derive(Args)]
pub struct StatusArgs {
    /// A work list (JSON)
    list: PathBuf,
    /// Print it as JSON, with each row's findings
    #[arg(long)]
    json: bool,
}

/// Each row's, in the list's order. Without a journal, nothing was ever written.
pub fn statuses(
    journal: Option<&Journal>,
    list: &WorkList,
    checks: &Checks,
    is_simulated: bool,
) -> Result<Vec<RowStatus>, Failure> {
    let on_record = match journal {
        Some(journal) => journal.each_on_record(&list.rows, is_simulated)?,
        None => vec![OnRecord::default(); list.rows.len()],
    };
    let status = |(index, on_record)| RowStatus::of(list, checks, index, on_record);
    Ok(on_record.iter().enumerate().map(status).collect())
}

/// The same words about many rows are one line. They are the list's rows, and not a spreadsheet's.
pub fn note_findings(list: &WorkList, checks: &Checks) {
    for fault in checks.faults(list) {
        let noun = if fault.rows.len() == 1 { "row" } else { "rows" };
        let numbers = runs(fault.rows.iter().map(|index| index + 1));
        let RowFinding {
            severity, message, ..
        } = fault.finding;
        console::note(format_args!("{severity}: list {noun} {numbers}: {message}"));
    }
}

impl StatusArgs {
    pub fn run(self) -> CommandResult {
        let list = files::open_work_list(&self.list)?;
        let checks = Checks::of(&list);
        let has_register = Journal::exists(&DataDir::of_user());
        let journal = has_register.then(register::journal).transpose()?;
        let statuses = statuses(journal.as_ref(), &list, &checks, false)?;
        if self.json {
            let row = |(index, status)| row_json(&list, &checks, index, status);
            return console::json(&statuses.iter().enumerate().map(row).collect());
        }
        for ((row, status), number) in list.rows.iter().zip(&statuses).zip(1..) {
            let line = format!(
                "{number:5}  {:7}  {:12}  {:17}  {}{}{}",
                status.state.key(),
                status.tag.map(|tag| tag.to_string()).unwrap_or_default(),
                row.shipment().tcn(),
                row.shipment().marking(),
                if status.low_battery {
                    "  low battery"
                } else {
                    ""
                },
                status
                    .station
                    .as_ref()
                    .map_or(String::new(), |name| format!("  ({name})"))
            );
            console::result(line.trim_end())?;
        }
        note_findings(&list, &checks);
        for (status, number) in statuses.iter().zip(1..) {
            console::warnings(
                status
                    .warning()
                    .map(|words| format!("list row {number}: {words}")),
            );
        }
        console::note(format_args!("{}.", Tally::of(&statuses)));
        Ok(())
    }
}

fn row_json(list: &WorkList, checks: &Checks, index: usize, status: &RowStatus) -> Value {
    let shipment = list.rows[index].shipment();
    let finding_json = |finding: RowFinding<'_>| {
        json!({
            "severity": finding.severity.to_string(),
            "field": finding.place.map_or("tag".to_owned(), |place| place.path(shipment)),
            "message": finding.message,
        })
    };
    json!({
        "tcn": shipment.tcn(),
        "tag": status.tag.map(|tag| tag.to_string()),
        "state": status.state.key(),
        "label": shipment.marking(),
        "low_battery": status.low_battery,
        "station": status.station,
        "findings": checks.of_row(list, index).map(finding_json).collect::<Value>(),
    })
}
