//! One run: giving a reader its specs, listening to it, and taking them away again.

use std::time::{Duration, Instant};

use super::link::{Link, naming};
use super::message::{Message, kind};
use super::report::RunReport;
use super::specs::{AccessSpec, RoSpec};
use crate::reader::uhf::{UhfResult, unless_refused};

/// Not every reader ends a run, or says so. One that has not is stopped when its time is up and it
/// has been silent for this long.
const SILENCE: Duration = Duration::from_secs(1);
/// One that goes on reporting, a tag at a time, gets this long to find a new tag for each that it
/// has found.
const TIME_PER_TAG: Duration = Duration::from_millis(500);
/// It is stopped this long after its time, whatever is still coming.
const MAX_OVERRUN: Duration = Duration::from_secs(10);
/// The report of a run can come after its end, and in several messages.
const REPORT_DELAY: Duration = Duration::from_millis(400);
const REPORT_GAP: Duration = Duration::from_millis(20);

/// What a reader is to do once.
pub struct Run<'a> {
    pub rospec: RoSpec<'a>,
    pub access_spec: Option<AccessSpec<'a>>,
}

impl Run<'_> {
    /// `id` must be new, so that a late result is not taken for this run's.
    pub fn carry_out(&self, link: &mut Link, id: u16) -> UhfResult<RunReport> {
        let mut report = RunReport::new(id);
        let outcome = self
            .start(link, id, &mut report)
            .and_then(|()| self.listen(link, id, &mut report));
        let listener = &mut |message: &Message| report.take_in(message);
        if let Some(spec) = &self.access_spec {
            match link.delete_access_specs(listener) {
                Err(error) if spec.operation.changes_tag() => {
                    return Err(link.note_write_left(error));
                }
                deleted => deleted?,
            }
        }
        let deleted = link.call_hearing("stop reading", kind::DELETE_ROSPEC, naming(id), listener);
        outcome?;
        unless_refused(deleted)?;
        Ok(report)
    }

    fn start(&self, link: &mut Link, id: u16, report: &mut RunReport) -> UhfResult<()> {
        if let Some(spec) = &self.access_spec {
            link.call(
                "take a read or write",
                kind::ADD_ACCESS_SPEC,
                spec.to_bytes(id),
            )?;
            link.call(
                "enable a read or write",
                kind::ENABLE_ACCESS_SPEC,
                naming(id),
            )?;
        }
        link.call("take a search", kind::ADD_ROSPEC, self.rospec.to_bytes(id))?;
        link.call("enable a search", kind::ENABLE_ROSPEC, naming(id))?;
        let listener = &mut |message: &Message| report.take_in(message);
        link.call_hearing("look for tags", kind::START_ROSPEC, naming(id), listener)?;
        Ok(())
    }

    /// Whether the one tag that the run is for has answered.
    fn is_answered(&self, report: &RunReport) -> bool {
        let access_spec = self.access_spec.as_ref();
        access_spec.is_some_and(|spec| spec.target.is_some())
            && report.tags.keys().any(|tag| tag.result.is_some())
    }

    fn listen(&self, link: &mut Link, id: u16, report: &mut RunReport) -> UhfResult<()> {
        let due = Instant::now() + self.rospec.duration;
        let mut last_news = due;
        while !report.has_ended && !self.is_answered(report) {
            let count = report.tags.len();
            let patience = SILENCE.max(TIME_PER_TAG * count as u32);
            let deadline = (last_news + patience)
                .min(due.max(Instant::now()) + SILENCE)
                .min(due + MAX_OVERRUN);
            if !hear(link, deadline, report)? {
                stop(link, id, report)?;
            } else if report.tags.len() > count {
                last_news = due.max(Instant::now());
            }
        }
        let end = Instant::now() + MAX_OVERRUN;
        while !self.is_answered(report) {
            let wait = if report.has_report {
                REPORT_GAP
            } else {
                REPORT_DELAY
            };
            if !hear(link, end.min(Instant::now() + wait), report)? {
                break;
            }
        }
        Ok(())
    }
}

/// Takes in the next message, and says whether one came in time.
fn hear(link: &mut Link, deadline: Instant, report: &mut RunReport) -> UhfResult<bool> {
    let Some(message) = link.next_before(deadline)? else {
        return Ok(false);
    };
    report.take_in(&message);
    Ok(true)
}

/// This brings the report that is due at the end. A reader that has stopped by itself refuses.
fn stop(link: &mut Link, id: u16, report: &mut RunReport) -> UhfResult<()> {
    let listener = &mut |message: &Message| report.take_in(message);
    unless_refused(link.call_hearing("end its search", kind::STOP_ROSPEC, naming(id), listener))?;
    report.has_ended = true;
    Ok(())
}
