//! Keeps an open draft and the settings on disk, from threads, so that typing never waits for the
//! disk.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::{Duration, Instant};

use super::data_dir::DataDir;
use super::drafts::{DocumentContent, DraftKeeper, RecoveredDraft};
use super::settings::Settings;
use crate::disk::FileError;
use crate::shared_error::SharedError;
use crate::station::threads::{Crash, EventSender, Worker};

/// The rest between two saves, so that a burst of keystrokes is one. A long draft gets a longer
/// rest.
const MIN_REST: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 250 });
const MAX_REST: Duration = Duration::from_secs(if cfg!(test) { 0 } else { 1 });
/// For the last save, when the program ends.
const GRACE: Duration = Duration::from_secs(10);

/// What could not be kept.
pub enum AutosaveFailure {
    Draft(SharedError),
    Settings(SharedError),
}

/// What to do with the draft on disk.
pub enum DraftOrder {
    /// With the document's own file, if it has one.
    Keep(DocumentContent, Option<PathBuf>),
    Clear,
    /// Deletes another window's draft, once this window's is safe.
    Supersede(Box<RecoveredDraft>),
}

/// The thread that keeps one document's draft.
pub fn draft_worker(
    data_dir: DataDir,
    failures: EventSender<AutosaveFailure>,
) -> Worker<DraftOrder> {
    let report = move |error: SharedError| failures.send(AutosaveFailure::Draft(error));
    let report_crash = report.clone();
    let serve = move |orders: &Receiver<_>| keep_drafts(&data_dir, orders, &report);
    Worker::spawn("Keeping the draft", GRACE, serve, move |crash: Crash| {
        report_crash(crash.into())
    })
}

/// The thread that saves the latest settings that it is sent.
pub fn settings_worker(
    data_dir: DataDir,
    failures: EventSender<AutosaveFailure>,
) -> Worker<Settings> {
    let report = move |error: SharedError| failures.send(AutosaveFailure::Settings(error));
    let report_crash = report.clone();
    let serve = move |changes: &Receiver<Settings>| {
        while let Ok(first) = changes.recv() {
            let latest = changes.try_iter().last().unwrap_or(first);
            if let Err(error) = latest.save(&data_dir) {
                report(error.into());
            }
            thread::sleep(MIN_REST);
        }
    };
    Worker::spawn("Saving the settings", GRACE, serve, move |crash: Crash| {
        report_crash(crash.into())
    })
}

fn keep_drafts(data_dir: &DataDir, orders: &Receiver<DraftOrder>, report: &dyn Fn(SharedError)) {
    let mut keeper = None;
    let mut has_failed = false;
    while let Ok(first) = orders.recv() {
        let start = Instant::now();
        let (superseded, mut own): (Vec<_>, Vec<_>) = [first]
            .into_iter()
            .chain(orders.try_iter())
            .partition(|order| matches!(order, DraftOrder::Supersede(_)));
        let latest = own.pop();
        // A draft that was taken over is given up only once its successor is on disk.
        if has_failed && latest.is_none() {
            continue;
        }
        let mut due = latest.into_iter().chain(superseded);
        let result = due.try_for_each(|order| carry_out(data_dir, &mut keeper, order));
        let had_failed = has_failed;
        has_failed = result.is_err();
        if let Err(error) = result
            && !had_failed
        {
            report(error.into());
        }
        thread::sleep((10 * start.elapsed()).clamp(MIN_REST, MAX_REST));
    }
}

fn carry_out(
    data_dir: &DataDir,
    keeper: &mut Option<DraftKeeper>,
    order: DraftOrder,
) -> Result<(), FileError> {
    match (order, &*keeper) {
        (DraftOrder::Keep(content, file), Some(keeper)) => keeper.keep(&content, file.as_deref()),
        (DraftOrder::Keep(content, file), None) => keeper
            .insert(DraftKeeper::new(data_dir)?)
            .keep(&content, file.as_deref()),
        (DraftOrder::Clear, keeper) => keeper.as_ref().map_or(Ok(()), DraftKeeper::clear),
        (DraftOrder::Supersede(draft), _) => draft.discard(),
    }
}
