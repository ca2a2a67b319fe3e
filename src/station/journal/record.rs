//! Recording what is done to tags: no tag is touched unrecorded, and every verified write reaches
//! the outbox.

use std::error::Error;
use std::time::Duration;

use super::counters::CountersFile;
use super::outbox;
use crate::disk::FileError;
use crate::file_lock::{self, FileLock};
use crate::keyed::Keyed;
use crate::prose::local_time;
use crate::register::{
    Contents, Counters, Effect, EntryId, Intent, Loss, Operation, Operator, Outcome, Register,
    RegisterError,
};
use crate::shared_error::Logged;
use crate::station::connection::Endpoint;
use crate::station::depot::Membership;
use crate::station::storage::DataDir;
use crate::station::storage::data_dir::{
    COUNTERS_FILE, DEPOT_FILE, LOCKS_FOLDER, REGISTER_FILE, REGISTER_LOCK,
};
use crate::station::storage::lease::Lease;

/// Why the journal could not be opened, or could not record something.
#[derive(Debug, thiserror::Error)]
pub enum JournalError {
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(
        "Tag {0} is being changed by another Tagwright with this data folder. Let that one \
         finish, then try again."
    )]
    TagInUse(String),
    #[error("Tag {0} is being written at another station. Take another tag.")]
    TagInUseElsewhere(String),
}

/// Why an operation on a tag did not end both verified and recorded.
pub enum Unfinished<E> {
    /// It was not started.
    IntentUnrecorded(JournalError),
    Failed(E),
    /// It succeeded, but will show as interrupted.
    OutcomeUnrecorded(RegisterError),
}

/// An error that ends an operation on a tag, and that the register keeps.
pub trait RecordedFailure: Error + 'static {
    fn outcome(&self) -> Outcome {
        Outcome::Failed
    }

    /// What it has left on the tag.
    fn effect(&self) -> Effect;
}

/// The register, together with the files that go with it in the data folder: counters, locks and
/// the outbox.
pub struct Journal {
    pub register: Register,
    data_dir: DataDir,
    operator: Operator,
    _in_use: FileLock,
}

impl Journal {
    pub fn open(data_dir: &DataDir) -> Result<Self, JournalError> {
        let path = data_dir.prepare(REGISTER_FILE)?;
        let in_use = FileLock::shared(&data_dir.path().join(REGISTER_LOCK), file_lock::WAIT)?;
        let in_use = in_use.ok_or_else(|| {
            FileError::unusable(&path, "it is being restored. Try again after that")
        })?;
        let register = Register::open(&path)?;
        // What is wrong with the membership is said by whatever needs the depot.
        let membership = Membership::load(data_dir).unwrap_or_default();
        let name = membership.and_then(|membership| Some(membership.name()?.to_owned()));
        let operator = Operator {
            station: name.or_else(|| whoami::hostname().ok()).unwrap_or_default(),
            user: whoami::username().unwrap_or_default(),
        };
        Ok(Self {
            register,
            data_dir: data_dir.clone(),
            operator,
            _in_use: in_use,
        })
    }

    /// For work that only looks: where nothing was ever recorded, nothing is made.
    pub fn exists(data_dir: &DataDir) -> bool {
        // If there is no telling, opening says why.
        [REGISTER_FILE, COUNTERS_FILE, DEPOT_FILE]
            .iter()
            .any(|name| data_dir.path().join(name).try_exists().unwrap_or(true))
    }

    /// For a look in passing: `None` if there is no register, or it is held just now.
    pub fn open_if_free(data_dir: &DataDir) -> Result<Option<Self>, JournalError> {
        let path = data_dir.path().join(REGISTER_FILE);
        if !path.exists() || Register::is_locked(&path) {
            return Ok(None);
        }
        Self::open(data_dir).map(Some)
    }

    #[cfg(test)]
    pub fn scratch() -> (tempfile::TempDir, Self) {
        let folder = tempfile::tempdir().unwrap();
        let journal = Self::open(&DataDir::at(folder.path())).unwrap();
        (
            folder,
            Self {
                register: journal.register.without_flushing(),
                ..journal
            },
        )
    }

    pub(in crate::station) fn data_dir(&self) -> &DataDir {
        &self.data_dir
    }

    /// Tidies up after programs that crashed and registers that went back, and returns what the
    /// clerk should know.
    pub fn recover(&self) -> Result<Vec<String>, JournalError> {
        let mut warnings = self.look_for_losses()?;
        for entry in self
            .register
            .mark_interrupted(|lease| Lease::is_held(&self.data_dir, lease))?
        {
            let action = entry.intent.action.key();
            tracing::warn!(entry = entry.id.0, action, "Found interrupted");
            let tag = &entry.intent.tag;
            let when = local_time(entry.at);
            warnings.push(format!(
                "The {action} of tag {tag} on {when} was interrupted. {}",
                entry.detail
            ));
        }
        warnings.extend(self.fill_outbox());
        Ok(warnings)
    }

    /// What to say if the register has vanished or gone back in time since it was last seen. It is
    /// said once.
    pub fn look_for_losses(&self) -> Result<Vec<String>, JournalError> {
        let fault = match self.check_counters() {
            Ok(repair) => repair,
            // The register can still be searched, and whatever would change it meets the same
            // fault.
            Err(JournalError::File(error)) => Some(error.to_string()),
            Err(error) => return Err(error),
        };
        Ok(fault
            .into_iter()
            .chain(self.register.take_losses()?.into_iter().map(describe_loss))
            .collect())
    }

    /// Returns what to say of a file that had to be repaired.
    fn check_counters(&self) -> Result<Option<String>, JournalError> {
        let mut file = CountersFile::lock(&self.data_dir)?;
        let repair = file.repair()?;
        file.update(&self.register, |_| Ok(repair))
    }

    /// For a register that was put back on purpose: what to say of it, without raising an alarm.
    pub(in crate::station) fn expect_loss(&self) -> Result<Vec<String>, JournalError> {
        let repair = self.check_counters()?;
        let lost = self
            .register
            .take_losses()?
            .into_iter()
            .filter(|loss| loss.reached > loss.found)
            .map(|loss| {
                let Loss { found, reached } = loss;
                format!(
                    "The entries after {found}, up to {reached}, are not in the backup. Their \
                     tags may not hold what the register says."
                )
            });
        Ok(repair.into_iter().chain(lost).collect())
    }

    /// Lets `change` move the register and its counters on together, with no other program in
    /// between.
    pub(in crate::station) fn with_counters<T, E: From<JournalError>>(
        &self,
        change: impl FnOnce(&mut Counters) -> Result<T, E>,
    ) -> Result<T, E> {
        CountersFile::lock(&self.data_dir)
            .map_err(JournalError::from)?
            .update(&self.register, change)
    }

    /// Keeps every other program with this data folder from changing `tag`. The built-in reader's
    /// tags are this program's alone, and a passive tag may have no name to lock.
    pub(in crate::station) fn lock_tag(
        &self,
        port: &Endpoint,
        tag: &str,
    ) -> Result<Option<FileLock>, JournalError> {
        if port.is_simulated() || tag.is_empty() {
            return Ok(None);
        }
        let lock = FileLock::exclusive(
            &self.data_dir.prepare(format!("{LOCKS_FOLDER}/tag-{tag}"))?,
            Duration::ZERO,
        )?;
        lock.map(Some)
            .ok_or_else(|| JournalError::TagInUse(tag.to_owned()))
    }

    /// A warning, if it could not be done.
    pub(in crate::station) fn fill_outbox(&self) -> Option<String> {
        let fault = match self
            .register
            .deliver_due(|entry, contents| outbox::deliver(&self.data_dir, entry, contents))
        {
            Ok(delivered) => delivered.err()?.to_string(),
            Err(error) => error.to_string(),
        };
        Some(format!(
            "A file is missing from the outbox. Tagwright will make it at its next start. {fault}"
        ))
    }

    pub(in crate::station) fn intent(
        &self,
        port: &Endpoint,
        tag: String,
        action: Operation,
    ) -> Intent {
        Intent {
            is_simulated: port.is_simulated(),
            tag,
            ..self.paper_intent(&port.to_string(), action)
        }
    }

    /// For work that touches no tag.
    pub(in crate::station) fn paper_intent(&self, destination: &str, action: Operation) -> Intent {
        Intent {
            operator: self.operator.clone(),
            reader: destination.to_owned(),
            is_simulated: false,
            tag: String::new(),
            action,
            identifier: String::new(),
            label: String::new(),
            pack: None,
        }
    }

    /// Does `operation` between recording its intent and recording its outcome.
    pub(in crate::station) fn record<T, E: RecordedFailure>(
        &self,
        intent: &Intent,
        contents: &Contents,
        operation: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, Unfinished<E>> {
        let (id, _lease) = self
            .begin(intent, contents)
            .map_err(Unfinished::IntentUnrecorded)?;
        let Intent { action, tag, .. } = intent;
        tracing::info!(entry = id.0, action = action.key(), tag, "Begun");
        let result = operation();
        match &result {
            Ok(_) => tracing::info!(entry = id.0, "Verified"),
            Err(error) => tracing::warn!(entry = id.0, error = error.logged(), "Failed"),
        }
        let recorded = match &result {
            Ok(_) => self.register.finish(id),
            Err(error) => {
                self.register
                    .fail(id, error.outcome(), error.effect(), &error.to_string())
            }
        };
        // Of two failures, the tag's matters more; its entry shows as interrupted, which is near
        // enough.
        let done = result.map_err(Unfinished::Failed)?;
        recorded.map_err(Unfinished::OutcomeUnrecorded)?;
        Ok(done)
    }

    fn begin(
        &self,
        intent: &Intent,
        contents: &Contents,
    ) -> Result<(EntryId, Lease), JournalError> {
        let lease = Lease::take(&self.data_dir)?;
        let mut begun = None;
        let counted: Result<_, JournalError> = self.with_counters(|counters| {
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
        "The register {what}. No serial number that was issued will come again, but what was \
         written to tags since is not known. If you have a newer backup, restore it."
    )
}
