//! The steps of a reader's test, and how each has ended.

use std::error::Error;
use std::fmt;
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::transcript::TestOrder;
use crate::reader::transfer::ProgressSink;
use crate::station::storage::DataDir;

const CANCELLED: &str = "Cancelled.";

/// How a step has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StepVerdict {
    Works,
    Fails,
    NotTried,
}

impl fmt::Display for StepVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Works => "works",
            Self::Fails => "fails",
            Self::NotTried => "not tried",
        })
    }
}

/// One operation that a test has tried, or has left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// Transcripts are matched by it, so it must never change.
    pub name: String,
    pub verdict: StepVerdict,
    /// What the reader has said, or why the step has failed or was left out.
    pub found: String,
}

impl Step {
    pub(super) fn is_cancelled(&self) -> bool {
        self.verdict == StepVerdict::NotTried && self.found == CANCELLED
    }
}

/// A test that is under way.
pub(super) struct Trial<'a> {
    pub data_dir: &'a DataDir,
    /// The date for a tag that is written.
    pub at: Timestamp,
    pub may_write: bool,
    pub beep_time: Duration,
    /// In a replay, the step at which the test was cancelled.
    pub cancelled_at: Option<&'a str>,
    pub steps: Vec<Step>,
    sink: &'a dyn ProgressSink,
}

impl<'a> Trial<'a> {
    pub fn new(
        data_dir: &'a DataDir,
        order: &TestOrder,
        at: Timestamp,
        sink: &'a dyn ProgressSink,
    ) -> Self {
        Self {
            data_dir,
            at,
            may_write: order.may_write,
            beep_time: Duration::ZERO,
            cancelled_at: None,
            steps: Vec::new(),
            sink,
        }
    }

    fn note(&mut self, name: &'static str, verdict: StepVerdict, found: String) {
        tracing::info!(step = name, outcome = %verdict, found, "Tested a reader");
        self.steps.push(Step {
            name: name.to_owned(),
            verdict,
            found,
        });
    }

    pub fn leave_out(&mut self, name: &'static str, reason: &str) {
        self.note(name, StepVerdict::NotTried, reason.to_owned());
    }

    /// Tries `work`, unless the test was cancelled, and notes what `describe` says of its result.
    pub fn step<T, E: Error>(
        &mut self,
        name: &'static str,
        work: impl FnOnce() -> Result<T, E>,
        describe: impl FnOnce(&T) -> String,
    ) -> Option<T> {
        let was_cancelled = self.steps.iter().any(Step::is_cancelled);
        if was_cancelled || self.cancelled_at == Some(name) || self.sink.wants_to_cancel() {
            self.leave_out(name, CANCELLED);
            return None;
        }
        self.last_step(name, work(), describe)
    }

    /// For work that tidies up, and so is done even after a cancel.
    pub fn last_step<T, E: Error>(
        &mut self,
        name: &'static str,
        result: Result<T, E>,
        describe: impl FnOnce(&T) -> String,
    ) -> Option<T> {
        match &result {
            Ok(value) => self.note(name, StepVerdict::Works, describe(value)),
            Err(error) => self.note(name, StepVerdict::Fails, error.to_string()),
        }
        result.ok()
    }

    /// Says whether the step `name` may write the tag, and notes why not.
    pub fn allows_write(&mut self, name: &'static str, is_certain: bool, is_spare: bool) -> bool {
        if !self.may_write {
            self.leave_out(name, "No write was asked for.");
        } else if !is_certain {
            self.leave_out(name, "Several tags answer. Choose the spare one.");
        } else if !is_spare {
            self.leave_out(name, "The tag is not known to be unused. Take a blank one.");
        }
        self.may_write && is_certain && is_spare
    }
}

/// For a step that has nothing to tell but that it works.
pub(super) fn nothing<T>(_: &T) -> String {
    String::new()
}

/// A step that was left out proves nothing, and a failure's wording may change.
pub(super) fn differences(recorded: &[Step], replayed: &[Step]) -> Vec<String> {
    let mut differences = Vec::new();
    for was in recorded
        .iter()
        .filter(|was| was.verdict != StepVerdict::NotTried)
    {
        let name = &was.name;
        match replayed.iter().find(|now| now.name == *name) {
            None => differences.push(format!("{name}: it is not reached any more.")),
            Some(now) if now.verdict != was.verdict => differences.push(format!(
                "{name}: the transcript says \"{}\", and the replay \"{}\".",
                was.verdict, now.verdict
            )),
            Some(now) if now.verdict == StepVerdict::Works && now.found != was.found => {
                differences.push(format!(
                    "{name}: the transcript has \"{}\", and the replay \"{}\".",
                    was.found, now.found
                ));
            }
            Some(_) => {}
        }
    }
    if recorded
        .iter()
        .all(|was| was.verdict == StepVerdict::NotTried)
    {
        differences.push("The transcript has no step that was tried.".to_owned());
    }
    differences
}
