//! The station's bookkeeping: no tag is touched unrecorded, and every verified write reaches the outbox.

use std::fmt::Display;
use std::time::Duration;

use super::counters::CountersFile;
use super::home::{COUNTERS_FILE, LOCKS_FOLDER, REGISTER_FILE, REGISTER_LOCK};
use super::lease::Lease;
use super::{Home, PortChoice, outbox};
use crate::disk::FileError;
use crate::file_lock::{self, FileLock};
use crate::prose::local_time;
use crate::register::{
    Action, Contents, Counters, Effect, Entry, EntryId, Intent, Loss, Operator, Outcome, Register,
    RegisterError,
};

#[derive(Debug, thiserror::Error)]
pub enum BooksError {
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(
        "Tag {0} is being changed by another Tagwright with this data folder. Let that one finish, then try again."
    )]
    TagInUse(String),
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

    /// What it has left on the tag.
    fn effect(&self) -> Effect;
}

pub struct Books {
    pub register: Register,
    home: Home,
    operator: Operator,
    _in_use: FileLock,
}

impl Books {
    pub fn open(home: &Home) -> Result<Self, BooksError> {
        let path = home.prepare(REGISTER_FILE)?;
        let in_use = FileLock::shared(&home.path().join(REGISTER_LOCK), file_lock::WAIT)?;
        let in_use = in_use.ok_or_else(|| {
            FileError::unusable(&path, "it is being restored. Try again after that")
        })?;
        let register = Register::open(&path)?;
        let operator = Operator {
            station: whoami::hostname().unwrap_or_default(),
            user: whoami::username().unwrap_or_default(),
        };
        Ok(Self {
            register,
            home: home.clone(),
            operator,
            _in_use: in_use,
        })
    }

    /// For work that only looks: where nothing was ever recorded, nothing is made.
    pub fn exist(home: &Home) -> bool {
        // If there is no telling, opening says why.
        [REGISTER_FILE, COUNTERS_FILE]
            .iter()
            .any(|name| home.path().join(name).try_exists().unwrap_or(true))
    }

    #[cfg(test)]
    pub fn scratch() -> (tempfile::TempDir, Self) {
        let folder = tempfile::tempdir().unwrap();
        let books = Self::open(&Home::at(folder.path())).unwrap();
        (
            folder,
            Self {
                register: books.register.without_flushing(),
                ..books
            },
        )
    }

    pub(super) fn home(&self) -> &Home {
        &self.home
    }

    /// Tidies up after programs that crashed and registers that went back, and returns what the clerk should know.
    pub fn catch_up(&self) -> Result<Vec<String>, BooksError> {
        let mut warnings = self.look_for_losses()?;
        for entry in self
            .register
            .settle(|lease| Lease::is_held(&self.home, lease))?
        {
            let (action, tag, when) = (
                entry.intent.action.key(),
                &entry.intent.tag,
                local_time(entry.at),
            );
            warnings.push(format!(
                "The {action} of tag {tag} on {when} was interrupted. {}",
                entry.detail
            ));
        }
        warnings.extend(self.fill_outbox());
        Ok(warnings)
    }

    /// What to say if the register has vanished or gone back in time since it was last seen. It is said once.
    pub fn look_for_losses(&self) -> Result<Vec<String>, BooksError> {
        let fault = match self.check_counters() {
            Ok(repair) => repair,
            // The register can still be searched, and whatever would change it meets the same fault.
            Err(BooksError::File(error)) => Some(error.to_string()),
            Err(error) => return Err(error),
        };
        Ok(fault
            .into_iter()
            .chain(self.register.take_losses()?.into_iter().map(describe_loss))
            .collect())
    }

    /// Returns what to say of a file that had to be mended.
    fn check_counters(&self) -> Result<Option<String>, BooksError> {
        let mut file = CountersFile::lock(&self.home)?;
        let repair = file.repair()?;
        file.update(&self.register, |_| Ok(repair))
    }

    /// For a register that was put back on purpose: what to say of it, without raising an alarm.
    pub(super) fn expect_loss(&self) -> Result<Vec<String>, BooksError> {
        let repair = self.check_counters()?;
        let lost = self.register.take_losses()?.into_iter().filter(|loss| loss.reached > loss.found).map(|loss| {
            let Loss { found, reached } = loss;
            format!("The entries after {found}, up to {reached}, are not in the backup. Their tags may not hold what the register says.")
        });
        Ok(repair.into_iter().chain(lost).collect())
    }

    /// Lets `change` move the register and its counters on together, with no other program in between.
    pub(super) fn counting<T, E: From<BooksError>>(
        &self,
        change: impl FnOnce(&mut Counters) -> Result<T, E>,
    ) -> Result<T, E> {
        CountersFile::lock(&self.home)
            .map_err(BooksError::from)?
            .update(&self.register, change)
    }

    /// Keeps every other program with this data folder from changing `tag`. The built-in reader's tags are this
    /// program's alone, and a passive tag may have no name to lock.
    pub(super) fn lock_tag(
        &self,
        port: &PortChoice,
        tag: &str,
    ) -> Result<Option<FileLock>, BooksError> {
        if port.is_built_in() || tag.is_empty() {
            return Ok(None);
        }
        let lock = FileLock::exclusive(
            &self.home.prepare(format!("{LOCKS_FOLDER}/tag-{tag}"))?,
            Duration::ZERO,
        )?;
        lock.map(Some)
            .ok_or_else(|| BooksError::TagInUse(tag.to_owned()))
    }

    /// A warning, if it could not be done.
    pub(super) fn fill_outbox(&self) -> Option<String> {
        let fault = match self
            .register
            .deliver_due(|entry, contents| outbox::deliver(&self.home, entry, contents))
        {
            Ok(delivered) => delivered.err()?.to_string(),
            Err(error) => error.to_string(),
        };
        Some(format!(
            "The outbox lacks a file, which the next start will make. {fault}"
        ))
    }

    pub(super) fn intent(&self, port: &PortChoice, tag: String, action: Action) -> Intent {
        let (operator, reader, is_simulated) =
            (self.operator.clone(), port.to_string(), port.is_built_in());
        Intent {
            operator,
            reader,
            is_simulated,
            tag,
            action,
            identifier: String::new(),
            label: String::new(),
        }
    }

    /// Does `work` between recording its intent and recording its outcome.
    pub(super) fn record<T, E: Setback>(
        &self,
        intent: &Intent,
        contents: &Contents,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, Unfinished<E>> {
        let (id, _lease) = self
            .begin(intent, contents)
            .map_err(Unfinished::IntentUnrecorded)?;
        let result = work();
        let recorded = match &result {
            Ok(_) => self.register.finish(id),
            Err(error) => {
                self.register
                    .fail(id, error.outcome(), error.effect(), &error.to_string())
            }
        };
        // Of two failures, the tag's matters more; its entry shows as interrupted, which is near enough.
        let done = result.map_err(Unfinished::Failed)?;
        recorded
            .map(|()| done)
            .map_err(Unfinished::OutcomeUnrecorded)
    }

    fn begin(&self, intent: &Intent, contents: &Contents) -> Result<(EntryId, Lease), BooksError> {
        let (lease, mut begun) = (Lease::take(&self.home)?, None);
        let counted: Result<_, BooksError> = self.counting(|counters| {
            let id = *begun.insert(self.register.begin(intent, contents, lease.name())?);
            counters.note_entry(id);
            Ok(id)
        });
        if let (Err(error), Some(id)) = (&counted, begun) {
            self.register
                .fail(id, Outcome::Failed, Effect::Unchanged, &error.to_string())?;
        }
        Ok((counted?, lease))
    }
}

fn describe_loss(Loss { found, reached }: Loss) -> String {
    let what = match (found, reached - found) {
        (_, 0) => "has gone back in time, or was deleted: it lacks serial numbers that were issued"
            .to_owned(),
        (0, _) => {
            format!("has vanished or was emptied: it had reached entry {reached}, and now has none")
        }
        _ => format!(
            "has gone back in time: it had reached entry {reached}, and now ends at {found}"
        ),
    };
    format!(
        "The register {what}. No serial number that was issued will come again, but what was written to tags since is not known. \
         If you have a newer backup, restore it."
    )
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
    let row = |Entry {
                   id,
                   at,
                   intent,
                   outcome,
                   detail,
                   ..
               }: &Entry| {
        let Intent {
            operator: Operator { station, user },
            reader,
            tag,
            action,
            identifier,
            label,
            ..
        } = intent;
        let (id, at, simulated) = (
            id.0.to_string(),
            at.to_string(),
            if intent.is_simulated { "yes" } else { "no" },
        );
        let cells = [
            &id,
            &at,
            action.key(),
            outcome.key(),
            tag,
            identifier,
            label,
            station,
            user,
            reader,
            simulated,
            detail,
        ];
        cells.map(str::to_owned).to_vec()
    };
    crate::spreadsheet::Sheet {
        headings,
        rows: entries.iter().map(row).collect(),
    }
}
