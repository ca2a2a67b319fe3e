//! A session with a reader of active tags.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::kind::{ReaderKind, SessionContext};
use super::range::RangeWatch;
use crate::field_tree::compare::Comparison;
use crate::jdtav::TagImage;
use crate::reader::{ReaderError, Tag, TagId};
use crate::shared_error::{Logged, SharedError};
use crate::station::active::work_list::{RowOrder, RowOutcome, write_row};
use crate::station::active::{
    self, Change, Changed, Concern, Consent, Extent, Standing, TagInRange, WorkError,
};
use crate::station::connection::{ActiveSetup, Connection, Endpoint};
use crate::station::inspection::TagView;
use crate::station::journal::Journal;

const BEEP_TIME: Duration = Duration::from_secs(4);

/// What a reader of active tags can be asked to do.
pub enum ActiveJob {
    Read(Tag, Extent),
    ReadEach(Vec<Tag>),
    Change(ChangeOrder),
    WriteRow(RowOrder),
    Beep(TagId),
    /// Looks for tags at once, and from then on often. The built-in reader first gets these.
    Watch(Vec<TagId>),
    StopWatching,
    /// After [`ActiveEvent::Paused`].
    LookAgain,
}

/// A change to a tag, and the concerns that the clerk has seen and accepted.
pub struct ChangeOrder {
    pub tag: Tag,
    pub change: Change,
    pub accepted: Vec<Concern>,
}

/// How a [`ChangeOrder`] ended, if not in an error.
pub enum ChangeOutcome {
    Done(Changed),
    /// The tag was not touched, since not all of these were accepted. An update comes with what it
    /// would change.
    Concerns(Vec<Concern>, Option<Comparison>),
}

/// What a reader of active tags has found or done.
pub enum ActiveEvent {
    Tags(Vec<TagInRange>),
    /// The answer to [`ActiveJob::Watch`], after any change in the tags.
    Watching,
    /// Whether the looking for tags has stopped, to spare their batteries.
    Paused(bool),
    /// The tag's bytes are about to come.
    Began {
        tag: Tag,
        is_write: bool,
    },
    Read(Result<(Arc<TagView>, Option<Standing>), WorkError>),
    ReadEach(Vec<(TagId, Result<TagImage, WorkError>)>),
    Changed(ChangeOrder, Result<ChangeOutcome, WorkError>),
    RowWritten(RowOrder, Result<RowOutcome, WorkError>),
    Beeped(TagId, Result<(), ReaderError>),
}

/// An open reader of active tags.
pub struct ActiveKind {
    connection: Connection,
    range: RangeWatch,
    beeping: Vec<(TagId, Instant)>,
    /// As the front was last told.
    is_paused: bool,
}

impl ActiveKind {
    fn end_beeps(&mut self, older_than: Duration) {
        for (tag, _) in self
            .beeping
            .extract_if(.., |(_, since)| since.elapsed() >= older_than)
        {
            // A tag that has been carried off cannot be told.
            if let Err(error) = self.connection.reader.beep(tag, false) {
                tracing::debug!(%tag, error = error.logged(), "A tag beeps on");
            }
        }
    }

    /// Tells the register and the front what has changed in range.
    fn report(&mut self, context: &SessionContext<Self>) {
        let sightings = self.range.take_sightings();
        // Looking must never wait for the register. What is wrong with that, the window says at its
        // start and at each write.
        if !sightings.is_empty()
            && !context.is_register_locked()
            && let Ok(journal) = Journal::open(&context.data_dir)
            && let Err(error) = journal.register.note_sightings(&sightings)
        {
            tracing::warn!(error = error.logged(), "Tags in range were not recorded");
        }
        if let Some(tags) = self.range.news() {
            context.send(ActiveEvent::Tags(tags));
        }
        if self.is_paused != self.range.is_paused() {
            self.is_paused = !self.is_paused;
            context.send(ActiveEvent::Paused(self.is_paused));
        }
    }

    fn let_tags_sleep(&mut self) -> Result<(), ReaderError> {
        if self.range.needs_tags_awake() {
            return Ok(());
        }
        self.connection.reader.let_tags_sleep()
    }

    fn read(
        &mut self,
        tag: &Tag,
        extent: Extent,
        context: &mut SessionContext<Self>,
    ) -> Result<(Arc<TagView>, Option<Standing>), WorkError> {
        let image = active::read(&mut self.connection, tag, extent, context)?;
        self.range.note(*tag, Some(&image));
        let view = TagView::of_tag(tag.id, image);
        let compare = || -> Result<_, SharedError> {
            context.wait_for_register()?;
            let journal = Journal::open(&context.data_dir)?;
            Ok(journal.compare(&self.connection, tag, &view)?)
        };
        // A tag can be read without the register.
        let standing = compare().unwrap_or_else(|error| {
            let words = format!("Tagwright cannot tell whether this station wrote it. {error}");
            Some(Standing::doubtful(words))
        });
        Ok((view.into(), standing))
    }

    fn change(
        &mut self,
        order: &ChangeOrder,
        context: &mut SessionContext<Self>,
    ) -> Result<ChangeOutcome, WorkError> {
        let journal = open_journal(context)?;
        let mut checked = active::preflight(
            &journal,
            &mut self.connection,
            &order.tag,
            &order.change,
            context,
        )?;
        if checked
            .concerns()
            .iter()
            .all(|concern| order.accepted.contains(concern))
        {
            checked.proceed(&Consent::Anything).map(ChangeOutcome::Done)
        } else {
            let changes = checked.changes()?;
            Ok(ChangeOutcome::Concerns(
                checked.concerns().to_vec(),
                changes,
            ))
        }
    }
}

fn open_journal(context: &SessionContext<ActiveKind>) -> Result<Journal, WorkError> {
    context.wait_for_register().map_err(WorkError::untouched)?;
    Journal::open(&context.data_dir).map_err(WorkError::IntentUnrecorded)
}

impl ReaderKind for ActiveKind {
    const NAME: &'static str = "The active-tag reader";

    type Setup = ActiveSetup;
    type Job = ActiveJob;
    type Event = ActiveEvent;
    type Error = ReaderError;

    fn connect(setup: ActiveSetup, context: &SessionContext<Self>) -> Result<Self, ReaderError> {
        let connection = context
            .connector
            .connect(&setup, Some(context.frame_log()))?;
        Ok(Self {
            connection,
            range: RangeWatch::new(setup.driver.protocol().wakes_tags),
            beeping: Vec::new(),
            is_paused: false,
        })
    }

    fn endpoint(&self) -> &Endpoint {
        &self.connection.port
    }

    fn work(
        &mut self,
        job: ActiveJob,
        context: &mut SessionContext<Self>,
    ) -> Result<(), ReaderError> {
        self.range.prolong();
        let event = match job {
            ActiveJob::Read(tag, extent) => {
                context.send(ActiveEvent::Began {
                    tag,
                    is_write: false,
                });
                ActiveEvent::Read(self.read(&tag, extent, context))
            }
            ActiveJob::ReadEach(tags) => {
                let read = |tag: &Tag| {
                    let image =
                        active::read(&mut self.connection, tag, Extent::BytesInUse, context);
                    (tag.id, image)
                };
                ActiveEvent::ReadEach(tags.iter().map(read).collect())
            }
            ActiveJob::Change(order) => {
                let is_write = matches!(order.change, Change::Write(_));
                context.send(ActiveEvent::Began {
                    tag: order.tag,
                    is_write,
                });
                let outcome = self.change(&order, context);
                match &outcome {
                    Ok(ChangeOutcome::Done(changed)) => {
                        self.range.note(order.tag, Some(&changed.image))
                    }
                    _ => self.range.note(order.tag, None),
                }
                ActiveEvent::Changed(order, outcome)
            }
            ActiveJob::WriteRow(order) => {
                let outcome = open_journal(context)
                    .and_then(|journal| write_row(&journal, &mut self.connection, &order, context));
                match &outcome {
                    Ok(RowOutcome::Written(changed, _)) => {
                        self.range.note(order.tag, Some(&changed.image))
                    }
                    _ => self.range.note(order.tag, None),
                }
                ActiveEvent::RowWritten(order, outcome)
            }
            ActiveJob::Watch(practice_tags) => {
                if self.connection.port.is_simulated() {
                    context
                        .connector
                        .bring_tags(self.connection.driver, &practice_tags);
                }
                self.range.is_eager = true;
                context.quietly(|| self.range.collect(&mut self.connection))?;
                ActiveEvent::Watching
            }
            ActiveJob::StopWatching => {
                self.range.is_eager = false;
                return Ok(());
            }
            ActiveJob::LookAgain => {
                self.report(context);
                return self.look_around(context);
            }
            ActiveJob::Beep(tag) => {
                self.beeping.push((tag, Instant::now()));
                ActiveEvent::Beeped(tag, self.connection.reader.beep(tag, true))
            }
        };
        self.report(context);
        context.send(event);
        self.let_tags_sleep()
    }

    fn look_around(&mut self, context: &SessionContext<Self>) -> Result<(), ReaderError> {
        self.end_beeps(BEEP_TIME);
        // The first look is logged, since it shows whether the reader answers at all.
        if self.range.has_collected() {
            context.quietly(|| self.range.look(&mut self.connection))?;
        } else {
            self.range.collect(&mut self.connection)?;
        }
        self.report(context);
        context.quietly(|| self.let_tags_sleep())
    }

    fn rest(&self) -> Duration {
        self.range.rest()
    }
}

impl Drop for ActiveKind {
    fn drop(&mut self) {
        self.end_beeps(Duration::ZERO);
    }
}
