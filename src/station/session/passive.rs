//! A session with a reader of passive tags.

use std::collections::HashSet;
use std::time::Duration;

use super::kind::{LOOK_INTERVAL, ReaderKind, SessionContext};
use crate::passive::PrefixIndex;
use crate::passive::bank_map::Banks;
use crate::passive::gen2::{Password, Tid};
use crate::reader::uhf::memory;
use crate::reader::uhf::survey::FieldTag;
use crate::reader::uhf::{Signal, UhfError, UhfResult};
use crate::shared_error::Logged;
use crate::station::connection::Endpoint;
use crate::station::journal::Journal;
use crate::station::passive::{
    self, Batch, BatchStep, EncodeError, EncodeOrder, Encoded, ListedTag, ReaderFacts,
    UhfConnection, UhfSetup, UserMemoryOrder,
};

/// What the reader does between jobs.
pub enum Routine {
    /// Lists the tags in the field. While nobody can see the list, the reader does not transmit.
    Watch,
    Batch(BatchId, Box<Batch>),
    /// Gathers EPCs.
    LoadCheck(HashSet<Vec<u8>>),
}

/// Tells a batch's events from those of the one before, whose last write may end after its stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BatchId(u64);

impl BatchId {
    pub const fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// What a clerk can do with the built-in reader's tags.
#[derive(Clone, Copy)]
pub enum SimulatedMove {
    Swap,
    Add,
    Gather,
}

/// What a reader of passive tags can be asked to do.
pub enum PassiveJob {
    SetRoutine(Routine),
    /// In dBm.
    SetPower(u8),
    Move(SimulatedMove),
    Inspect(FieldTag, Option<Password>),
    Write(Box<EncodeOrder>, PrefixIndex),
    Act(TagAction),
}

/// Work on one tag that leaves its identifier as it is. Without a TID, the tag must be alone in the
/// field.
pub enum TagAction {
    Lock(Option<Tid>, Password),
    Unlock(Option<Tid>, Password),
    WriteUser(UserMemoryOrder),
}

/// What a reader of passive tags has found or done.
pub enum PassiveEvent {
    Facts(ReaderFacts),
    Tags(Vec<FieldTag>),
    Banks(FieldTag, Banks),
    Written(Box<EncodeOrder>, Result<Encoded, EncodeError>),
    BatchStep {
        batch: BatchId,
        step: Box<BatchStep>,
        next: Option<Box<ListedTag>>,
    },
    /// Whether a batch has a tag to write, and another program holds the register.
    BatchWaits {
        batch: BatchId,
        waits: bool,
    },
    Acted(TagAction, Result<(), EncodeError>),
    /// Every EPC of the load check so far.
    Heard(HashSet<Vec<u8>>),
    /// An error that the connection has survived.
    Failed(UhfError),
}

/// An open reader of passive tags.
pub struct PassiveKind {
    connection: UhfConnection,
    routine: Routine,
    /// As the front was last told.
    tags: Vec<FieldTag>,
    /// As the front was last told.
    batch_waits: bool,
}

/// Whether two sightings are of one tag that holds the same.
pub fn is_same_tag(one: &FieldTag, other: &FieldTag) -> bool {
    one.tid == other.tid && one.epc == other.epc
}

/// A signal wavers, and that alone should not keep the front drawing.
fn looks_same(one: &FieldTag, other: &FieldTag) -> bool {
    let is_near = match (one.signal, other.signal) {
        (Some(Signal::Dbm(one)), Some(Signal::Dbm(other))) => one.abs_diff(other) < 4,
        (Some(Signal::Level(one)), Some(Signal::Level(other))) => one.abs_diff(other) < 4,
        _ => true,
    };
    is_near && is_same_tag(one, other)
}

/// Passes on only an error after which the connection is of no more use.
fn report_unless_fatal(
    result: UhfResult<()>,
    context: &SessionContext<PassiveKind>,
) -> UhfResult<()> {
    match result {
        Err(error) if !error.ends_connection() => {
            tracing::warn!(error = error.logged(), "The reader has failed a job");
            context.send(PassiveEvent::Failed(error));
            Ok(())
        }
        other => other,
    }
}

fn open_journal(context: &SessionContext<PassiveKind>) -> Result<Journal, EncodeError> {
    context.wait_for_register().map_err(UhfError::from)?;
    Ok(Journal::open(&context.data_dir)?)
}

impl PassiveKind {
    fn do_job(&mut self, job: PassiveJob, context: &mut SessionContext<Self>) -> UhfResult<()> {
        let connection = &mut self.connection;
        let field = &context.connector.field;
        match job {
            PassiveJob::SetRoutine(routine) => {
                self.routine = routine;
                self.batch_waits = false;
            }
            PassiveJob::Move(SimulatedMove::Swap) => field.lay_another(false),
            PassiveJob::Move(SimulatedMove::Add) => field.lay_another(true),
            PassiveJob::Move(SimulatedMove::Gather) => field.gather(),
            PassiveJob::SetPower(dbm) => {
                connection.set_power(dbm)?;
                context.send(PassiveEvent::Facts(connection.facts.clone()));
            }
            PassiveJob::Inspect(tag, password) => {
                let banks = memory::read_banks(connection.reader.as_mut(), &tag, password)?;
                context.send(PassiveEvent::Banks(tag, banks));
            }
            PassiveJob::Write(order, prefixes) => {
                let journal = open_journal(context);
                let result = journal.and_then(|journal| {
                    passive::encode(&journal, connection, &order, &prefixes, context)
                });
                let lost = result
                    .as_ref()
                    .err()
                    .and_then(EncodeError::lost_reader)
                    .cloned();
                context.send(PassiveEvent::Written(order, result));
                if let Some(error) = lost {
                    return Err(error);
                }
            }
            PassiveJob::Act(action) => {
                let result = open_journal(context).and_then(|journal| match &action {
                    TagAction::Lock(tid, password) => {
                        passive::lock(&journal, connection, tid.as_ref(), *password)
                    }
                    TagAction::Unlock(tid, password) => {
                        passive::unlock(&journal, connection, tid.as_ref(), *password)
                    }
                    TagAction::WriteUser(order) => {
                        passive::write_user_memory(&journal, connection, order)
                    }
                });
                context.send(PassiveEvent::Acted(action, result.map(|_| ())));
            }
        }
        Ok(())
    }

    fn follow_routine(&mut self, context: &SessionContext<Self>) -> UhfResult<()> {
        let connection = &mut self.connection;
        match &mut self.routine {
            Routine::Watch if !context.is_watched() => return Ok(()),
            Routine::Watch | Routine::Batch(..) => {}
            Routine::LoadCheck(heard) => {
                if context.quietly(|| connection.listen(heard))? {
                    context.send(PassiveEvent::Heard(heard.clone()));
                }
                return Ok(());
            }
        }
        let tags = context.quietly(|| connection.survey(&self.tags))?;
        let is_unchanged = tags.len() == self.tags.len()
            && tags
                .iter()
                .zip(&self.tags)
                .all(|(new, old)| looks_same(new, old));
        if !is_unchanged {
            self.tags.clone_from(&tags);
            context.send(PassiveEvent::Tags(tags.clone()));
        }
        self.step_batch(&tags, context);
        Ok(())
    }

    fn step_batch(&mut self, tags: &[FieldTag], context: &SessionContext<Self>) {
        let Routine::Batch(id, batch) = &mut self.routine else {
            return;
        };
        // A step that waited for the register would write its tag long after the batch was stopped.
        let must_wait = batch.has_work(tags) && context.is_register_locked();
        if must_wait != self.batch_waits {
            self.batch_waits = must_wait;
            context.send(PassiveEvent::BatchWaits {
                batch: *id,
                waits: must_wait,
            });
        }
        if must_wait {
            return;
        }
        let journal = || Journal::open(&context.data_dir);
        if let Some(step) = batch.step(journal, &mut self.connection, tags) {
            context.send(PassiveEvent::BatchStep {
                batch: *id,
                step: step.into(),
                next: batch.next().cloned().map(Box::new),
            });
        }
    }
}

impl ReaderKind for PassiveKind {
    const NAME: &'static str = "The passive-tag reader";

    type Setup = UhfSetup;
    type Job = PassiveJob;
    type Event = PassiveEvent;
    type Error = UhfError;

    fn connect(setup: UhfSetup, context: &SessionContext<Self>) -> UhfResult<Self> {
        let connection = context
            .connector
            .connect_uhf(&setup, Some(context.frame_log()))?;
        context.send(PassiveEvent::Facts(connection.facts.clone()));
        Ok(Self {
            connection,
            routine: Routine::Watch,
            tags: Vec::new(),
            batch_waits: false,
        })
    }

    fn endpoint(&self) -> &Endpoint {
        &self.connection.port
    }

    fn work(&mut self, job: PassiveJob, context: &mut SessionContext<Self>) -> UhfResult<()> {
        let done = self.do_job(job, context);
        report_unless_fatal(done.and_then(|()| self.follow_routine(context)), context)
    }

    fn look_around(&mut self, context: &SessionContext<Self>) -> UhfResult<()> {
        report_unless_fatal(self.follow_routine(context), context)
    }

    fn rest(&self) -> Duration {
        match self.routine {
            Routine::Batch(..) | Routine::LoadCheck(_) => Duration::from_millis(50),
            Routine::Watch => LOOK_INTERVAL / 2,
        }
    }
}
