//! The list's findings, and what went wrong in the last run. Each line leads to its row.

use egui::Ui;

use super::action::{ListAction, ListContext, ListRequest};
use super::results::{Results, RowResult};
use super::review::{FaultLine, Review};
use crate::jdtav::Place;
use crate::prose::{grouped, runs};
use crate::station::active::work_list::RowStatus;
use crate::ui::design::widgets::{self, Verdict, panels};
use crate::ui::request::{Handover, Request};
use crate::work_list::{RowField, WorkList};

/// Of a run's failures and warnings. The grid marks them all.
const MAX_RESULTS: usize = 40;

/// Leads to where a finding is mended: its cell, or else its place in the row's forms.
fn go_to(
    list: &WorkList,
    index: usize,
    field: Option<RowField>,
    place: Option<Place>,
) -> ListRequest {
    let row = list.rows[index].id();
    match field {
        Some(_) => ListAction::GoTo(row, field).into(),
        None => Request::Hand(Handover::OpenRow(row, place)),
    }
}

pub fn show(
    ui: &mut Ui,
    cx: &mut ListContext<'_>,
    list: &WorkList,
    review: &Review,
    results: &Results,
) {
    let of_row = |(index, status): (usize, &RowStatus)| {
        let warning = results
            .of(status.id)
            .filter(|result| result.verdict == Verdict::Doubtful);
        let result = results.failure(status).or(warning);
        let message = result
            .map(|result| result.detail.clone())
            .or_else(|| status.warning())?;
        Some(FaultLine {
            is_error: result.is_some_and(RowResult::is_failure),
            field: Some(RowField::Tag),
            place: None,
            message,
            rows: vec![index],
        })
    };
    let of_run: Vec<FaultLine> = review
        .statuses
        .iter()
        .enumerate()
        .filter_map(of_row)
        .collect();
    let failures = of_run.iter().filter(|line| line.is_error).count();
    let lines: Vec<&FaultLine> = of_run
        .iter()
        .take(MAX_RESULTS)
        .chain(&review.faults)
        .collect();
    let heading = |ui: &mut Ui, _: &mut ListContext<'_>| {
        let all_clear = match review.tally {
            _ if !lines.is_empty() || list.rows.is_empty() => None,
            tally if tally.is_all_written() => Some("all are written"),
            _ => Some("ready to write"),
        };
        let warnings = review.warnings + of_run.len() - failures;
        panels::findings_heading(ui, review.errors + failures, warnings, all_clear);
        if let Some(error) = review.register_error() {
            widgets::error_label(ui, format!("What is written is not known. {error}"));
        }
    };
    panels::findings(ui, cx, heading, &lines, |ui, cx, line| {
        panels::finding_sign(ui, line.is_error);
        if ui.link(row_numbers(&line.rows)).clicked() {
            cx.ask(go_to(list, line.rows[0], line.field, line.place));
        }
        ui.label(&line.message);
    });
}

fn row_numbers(rows: &[usize]) -> String {
    const MAX_LEN: usize = 30;
    let numbers = runs(rows.iter().map(|index| index + 1));
    match rows {
        [_] => format!("Row {numbers}"),
        _ if numbers.len() <= MAX_LEN => format!("Rows {numbers}"),
        _ => format!("{} rows from {} on", grouped(rows.len()), rows[0] + 1),
    }
}
