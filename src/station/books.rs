//! The station's bookkeeping: no tag is touched unrecorded, and every verified write reaches the outbox.

use std::fmt::Display;

use super::lease::Lease;
use super::{Connection, Home, PortChoice, outbox};
use crate::disk::FileError;
use crate::jdtav::encode::draft_image;
use crate::jdtav::explain::MemoryMap;
use crate::jdtav::layout::memory::IMAGE_LEN;
use crate::jdtav::{self, TagImage, TagState};
use crate::prose::local_time;
use crate::reader::TagId;
use crate::register::{Action, Contents, Entry, Intent, Operator, Outcome, Register, RegisterError};

const REGISTER_FILE: &str = "register.sqlite";

#[derive(Debug, thiserror::Error)]
pub enum BooksError {
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    File(#[from] FileError),
}

/// Why recorded work did not end well.
pub enum Unfinished<E> {
    /// It was not started.
    IntentUnrecorded(BooksError),
    Failed(E),
    /// It succeeded, but will show as interrupted.
    OutcomeUnrecorded(RegisterError),
}

/// An error that ends recorded work.
pub trait Setback: Display {
    fn outcome(&self) -> Outcome {
        Outcome::Failed
    }
}

pub struct Books {
    pub register: Register,
    home: Home,
    operator: Operator,
}

/// How a tag compares with what this station last did to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub is_unchanged: bool,
    pub words: String,
}

impl Books {
    pub fn open(home: &Home) -> Result<Self, BooksError> {
        let register = Register::open(&home.prepare(REGISTER_FILE)?)?;
        let operator =
            Operator { station: whoami::hostname().unwrap_or_default(), user: whoami::username().unwrap_or_default() };
        Ok(Self { register, home: home.clone(), operator })
    }

    /// For work that only looks: where nothing was ever recorded, nothing is made.
    pub fn exist(home: &Home) -> bool {
        home.path().join(REGISTER_FILE).exists()
    }

    #[cfg(test)]
    pub fn scratch() -> (tempfile::TempDir, Self) {
        let folder = tempfile::tempdir().unwrap();
        let books = Self::open(&Home::at(folder.path())).unwrap();
        (folder, Self { register: books.register.without_flushing(), ..books })
    }

    /// Tidies up after programs that crashed, and returns what the clerk should know of it.
    pub fn catch_up(&self) -> Result<Vec<String>, RegisterError> {
        let interrupted = self.register.settle(|lease| Lease::is_held(&self.home, lease))?;
        let warning = |entry: &Entry| {
            let (action, tag) = (entry.intent.action.key(), &entry.intent.tag);
            format!("The {action} of tag {tag} on {} was interrupted. {}", local_time(entry.at), entry.detail)
        };
        Ok(interrupted.iter().map(warning).chain(self.fill_outbox()).collect())
    }

    /// A warning, if it could not be done.
    pub(super) fn fill_outbox(&self) -> Option<String> {
        let fault = match self.register.deliver_due(|entry, contents| outbox::deliver(&self.home, entry, contents)) {
            Ok(delivered) => delivered.err()?.to_string(),
            Err(error) => error.to_string(),
        };
        Some(format!("The outbox lacks a file, which the next start will make. {fault}"))
    }

    pub(super) fn intent(&self, port: &PortChoice, tag: String, action: Action) -> Intent {
        let (operator, reader, is_simulated) = (self.operator.clone(), port.to_string(), port.is_built_in());
        Intent { operator, reader, is_simulated, tag, action, identifier: String::new(), label: String::new() }
    }

    /// Does `work` between recording its intent and recording its outcome.
    pub(super) fn record<T, E: Setback>(
        &self,
        intent: &Intent,
        contents: &Contents,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, Unfinished<E>> {
        let begin = || -> Result<_, BooksError> {
            let lease = Lease::take(&self.home)?;
            Ok((self.register.begin(intent, contents, lease.name())?, lease))
        };
        let (id, _lease) = begin().map_err(Unfinished::IntentUnrecorded)?;
        let result = work();
        let recorded = match &result {
            Ok(_) => self.register.finish(id, Outcome::Verified, ""),
            Err(error) => self.register.finish(id, error.outcome(), &error.to_string()),
        };
        // Of two failures, the tag's matters more; its entry shows as interrupted, which is near enough.
        let done = result.map_err(Unfinished::Failed)?;
        recorded.map(|()| done).map_err(Unfinished::OutcomeUnrecorded)
    }

    /// A warning for each other tag that is recorded as carrying `tcn`.
    pub fn other_carriers(&self, port: &PortChoice, tcn: &str, tag: TagId) -> Result<Vec<String>, RegisterError> {
        let carriers = self.register.carriers(&tcn.to_ascii_uppercase(), port.is_built_in())?;
        let warning = |entry: &Entry| {
            let (other, when) = (&entry.intent.tag, local_time(entry.at));
            format!("Tag {other} already carries the TCN {tcn}, written on {when}. Erase it if this tag replaces it.")
        };
        Ok(carriers.iter().filter(|entry| entry.intent.tag != tag.to_string()).map(warning).collect())
    }

    /// Whether a tag that this station has changed is still as it was left.
    pub fn compare(
        &self,
        connection: &Connection,
        tag: TagId,
        image: &TagImage,
    ) -> Result<Option<Comparison>, RegisterError> {
        let history = self.register.history(&tag.to_string(), connection.port.is_built_in())?;
        let Some(entry) = history.iter().find(|entry| entry.outcome == Outcome::Verified) else { return Ok(None) };
        let Contents { shipment, fit, model, written_at, .. } = self.register.contents(entry.id)?;
        let state = jdtav::decode(image).state;
        let difference = match shipment {
            None => (state == TagState::Written).then(|| "it holds a shipment".to_owned()),
            Some(_) if state != TagState::Written => Some(format!("it is {}", state.key())),
            Some(shipment) => {
                let written = MemoryMap::new(draft_image(&shipment, &fit, model, written_at), shipment.is_ammunition());
                let differs =
                    |&at: &usize| written.image.byte(at).zip(image.byte(at)).is_some_and(|(old, new)| old != new);
                (0..IMAGE_LEN).find(differs).map(|at| format!("the first difference is in {}", written.describe(at)))
            }
        };
        let since = format!("since this station's {} on {}", entry.intent.action.key(), local_time(entry.at));
        let words =
            difference.as_ref().map_or(format!("Unchanged {since}."), |what| format!("Changed {since}: {what}."));
        Ok(Some(Comparison { is_unchanged: difference.is_none(), words }))
    }
}

/// Entries as a table for a spreadsheet.
pub fn entries_sheet(entries: &[Entry]) -> crate::spreadsheet::Sheet {
    let headings = vec![
        "Entry",
        "Time (UTC)",
        "Action",
        "Outcome",
        "Tag",
        "TCN or identifier",
        "Container or hex",
        "Station",
        "User",
        "Reader",
        "Simulated",
        "Detail",
    ];
    let row = |Entry { id, at, intent, outcome, detail }: &Entry| {
        let Intent { operator: Operator { station, user }, reader, tag, action, identifier, label, .. } = intent;
        let (id, at, simulated) = (id.0.to_string(), at.to_string(), if intent.is_simulated { "yes" } else { "no" });
        let cells =
            [&id, &at, action.key(), outcome.key(), tag, identifier, label, station, user, reader, simulated, detail];
        cells.map(str::to_owned).to_vec()
    };
    crate::spreadsheet::Sheet { headings, rows: entries.iter().map(row).collect() }
}
