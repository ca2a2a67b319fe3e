//! Trying each of a driver's operations on a reader, and trying them again on the transcript.

mod active;
mod passive;
mod steps;
#[cfg(test)]
mod tests;
mod transcript;

use std::sync::mpsc::channel;
use std::time::Duration;

use jiff::Timestamp;

pub use steps::{Step, StepVerdict};
pub use transcript::{TestOrder, Transcript, TranscriptError};

use crate::disk::FileError;
use crate::reader::frame::FrameLog;
use crate::reader::line::{Line, RecordingLine, ReplayLine};
use crate::reader::transfer::ProgressSink;
use crate::reader::uhf::UhfError;
use crate::shared_error::Logged;
use crate::station::connection::Connector;
use crate::station::storage::DataDir;
use steps::Trial;
use transcript::Subject;

/// What to tell whoever is about to pass a transcript on.
pub const WHAT_A_TRANSCRIPT_HOLDS: &str = "It holds every byte that the reader has sent, and so a \
    part of what is on the tags in range. The test asks for no password.";

/// Long enough to be heard.
const BEEP_TIME: Duration = Duration::from_secs(1);

/// Why a reader was not tested at all.
#[derive(Debug, thiserror::Error)]
pub enum TestError {
    #[error(transparent)]
    Port(#[from] UhfError),
    #[error(transparent)]
    Transcript(#[from] TranscriptError),
    #[error(transparent)]
    File(#[from] FileError),
}

fn take_steps(subject: &Subject, line: Box<dyn Line>, log: FrameLog, trial: &mut Trial<'_>) {
    match subject {
        Subject::Active(setup, tag) => active::test(setup, *tag, line, log, trial),
        Subject::Passive(setup, tid) => passive::test(setup, tid.as_ref(), line, log, trial),
    };
}

/// Tests the reader, which must not be open. A write is recorded in `data_dir` like any other.
pub fn run(
    connector: &Connector,
    data_dir: &DataDir,
    order: &TestOrder,
    log: FrameLog,
    sink: &dyn ProgressSink,
) -> Result<Transcript, TestError> {
    let line = match &order.subject()? {
        Subject::Active(setup, _) => connector.open_active_line(setup).map_err(UhfError::from)?,
        Subject::Passive(setup, _) => connector.open_uhf_line(setup)?,
    };
    run_on(line, data_dir, order, log, sink)
}

fn run_on(
    line: Box<dyn Line>,
    data_dir: &DataDir,
    order: &TestOrder,
    log: FrameLog,
    sink: &dyn ProgressSink,
) -> Result<Transcript, TestError> {
    let subject = order.subject()?;
    let (sender, notes) = channel();
    let line = Box::new(RecordingLine::new(line, sender));
    let at = Timestamp::now();
    let mut trial = Trial::new(data_dir, order, at, sink);
    if !order.port().is_simulated() {
        trial.beep_time = BEEP_TIME;
    }
    take_steps(&subject, line, log, &mut trial);
    let transcript = Transcript::new(order, at, trial.steps, notes.try_iter().collect());
    if let Err(error) = transcript.keep(data_dir) {
        tracing::warn!(error = error.logged(), "No transcript was kept");
    }
    Ok(transcript)
}

/// What today's driver makes of a transcript.
pub struct Replay {
    pub steps: Vec<Step>,
    /// A sentence for each way in which it has gone otherwise than the test.
    pub differences: Vec<String>,
}

/// Runs a transcript's test again, on its bytes instead of a reader. No data folder is touched.
pub fn replay(transcript: &Transcript, log: FrameLog) -> Result<Replay, TestError> {
    let order = &transcript.order;
    let subject = order.subject()?;
    let scratch =
        tempfile::tempdir().map_err(|error| FileError::unwritable(&std::env::temp_dir(), error))?;
    let data_dir = DataDir::at(scratch.path());
    let (sender, unknown_requests) = channel();
    let line = ReplayLine::new(&transcript.line, order.port().is_network(), sender);
    let mut trial = Trial::new(&data_dir, order, transcript.at, &());
    let cancelled = transcript.steps.iter().find(|step| step.is_cancelled());
    trial.cancelled_at = cancelled.map(|step| step.name.as_str());
    take_steps(&subject, Box::new(line), log, &mut trial);
    let mut differences = steps::differences(&transcript.steps, &trial.steps);
    // It is no fault by itself, but it may be why a step has failed.
    if !differences.is_empty()
        && let Ok(request) = unknown_requests.try_recv()
    {
        differences.push(format!(
            "The driver has sent what the reader never got, first {}.",
            crate::hex::spaced(&request)
        ));
    }
    Ok(Replay {
        steps: trial.steps,
        differences,
    })
}
