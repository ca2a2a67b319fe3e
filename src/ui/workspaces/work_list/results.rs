//! How each row's write has ended, as far as the register does not say.

use std::collections::HashMap;

use crate::station::active::WorkError;
use crate::station::active::work_list::{RowOrder, RowOutcome, RowStatus};
use crate::ui::design::widgets::Verdict;
use crate::work_list::RowId;

/// How one try at a row has ended.
#[derive(Clone)]
pub struct RowResult {
    /// The row's bumper number, container or TCN.
    pub name: String,
    pub verdict: Verdict,
    /// In a word or two, after its sign.
    pub outcome: &'static str,
    pub detail: String,
}

impl RowResult {
    pub fn of(order: &RowOrder, outcome: &Result<RowOutcome, WorkError>) -> Self {
        let tag = order.tag.id;
        let caveat = match outcome {
            Ok(RowOutcome::Written(changed, _)) => changed.caveat,
            _ => None,
        };
        let (verdict, outcome, mut detail) = match outcome {
            Ok(RowOutcome::Written(changed, warnings)) if warnings.is_empty() => {
                (Verdict::Good, "✓ written", changed.summary.clone())
            }
            Ok(RowOutcome::Written(_, warnings)) => {
                (Verdict::Doubtful, "⚠ written", warnings.join(" "))
            }
            Ok(RowOutcome::AlreadyWritten) => (
                Verdict::Good,
                "✓ written",
                format!("Another program or station has written it. Tag {tag} was not touched."),
            ),
            Ok(RowOutcome::BusyElsewhere) => (
                Verdict::Plain,
                "passed over",
                format!("Another station is writing it. Tag {tag} was not touched."),
            ),
            Ok(RowOutcome::Occupied(occupant)) => (
                Verdict::Bad,
                "✗ tag in use",
                format!("Tag {tag} holds {occupant}. It was not changed."),
            ),
            Err(error) => (Verdict::Bad, "✗ failed", error.to_string()),
        };
        if let Some(caveat) = caveat {
            detail = format!("{detail} {caveat}");
        }
        Self {
            name: order.row.name(),
            verdict,
            outcome,
            detail,
        }
    }

    pub fn is_failure(&self) -> bool {
        self.verdict == Verdict::Bad
    }
}

/// The results of the last run.
#[derive(Default)]
pub struct Results {
    by_row: HashMap<RowId, RowResult>,
    latest: Option<RowResult>,
}

impl Results {
    pub fn add(&mut self, row: RowId, result: RowResult) {
        self.by_row.insert(row, result.clone());
        self.latest = Some(result);
    }

    /// Whoever scans is not looking at the status bar.
    pub fn take_scan(&mut self, name: String, detail: String) {
        self.latest = Some(RowResult {
            name,
            verdict: Verdict::Plain,
            outcome: "scanned",
            detail,
        });
    }

    pub fn refuse_scan(&mut self, detail: String) {
        self.latest = Some(RowResult {
            name: String::new(),
            verdict: Verdict::Bad,
            outcome: "✗ scan not used",
            detail,
        });
    }

    pub fn of(&self, row: RowId) -> Option<&RowResult> {
        self.by_row.get(&row)
    }

    pub fn latest(&self) -> Option<&RowResult> {
        self.latest.as_ref()
    }

    /// Of a row that is still not written.
    pub fn failure(&self, row: &RowStatus) -> Option<&RowResult> {
        self.of(row.id)
            .filter(|result| result.is_failure() && row.needs_writing())
    }
}
