//! Changing a tag: check, record the intent, write, verify, record the outcome.

use super::concern::{Concern, Consent, Occupant};
use super::error::WorkError;
use super::order::{Change, now};
use crate::field_tree::compare::Comparison;
use crate::file_lock::FileLock;
use crate::jdtav::encode::{erase_image, format_image, wipe_image};
use crate::jdtav::map::MemoryMap;
use crate::jdtav::{self, Capacity, Fit, TagImage, TagState, TagTime, recover};
use crate::reader::transfer::{ProgressSink, Transfer};
use crate::reader::{Tag, TagId};
use crate::register::{Carrier, Contents, History, Intent, RegisterError};
use crate::station::connection::Connection;
use crate::station::depot::Topic;
use crate::station::inspection::TagView;
use crate::station::journal::Journal;

/// A change that was made and read back.
#[derive(Debug)]
pub struct Changed {
    /// The tag's bytes, as far as they were read.
    pub image: TagImage,
    /// What a write left off.
    pub fit: Fit,
    /// The outcome in a sentence.
    pub summary: String,
    /// What went wrong afterwards, and will be put right at the next start.
    pub warning: Option<String>,
    /// The gist of what must be said of every shipment that this make of reader writes.
    pub caveat: Option<&'static str>,
}

/// A change that has been checked and not begun. No other program of this station can change the
/// tag while this exists, so drop it before asking a person, and check again afterwards.
pub struct Preflight<'a> {
    journal: &'a Journal,
    change: &'a Change,
    tag: TagId,
    caveat: Option<&'static str>,
    plan: Plan,
    intent: Intent,
    transfer: Transfer<'a>,
    _lock: Option<FileLock>,
}

/// The bytes to put on a tag, what the register keeps of them, and what is doubtful about them.
struct Plan {
    image: TagImage,
    contents: Contents,
    concerns: Vec<Concern>,
}

/// Every check before a change, for both fronts. What cannot be done is an error, and what can but
/// is doubtful is a concern. The tag is only read.
pub fn preflight<'a>(
    journal: &'a Journal,
    connection: &'a mut Connection,
    tag: &Tag,
    change: &'a Change,
    sink: &'a mut dyn ProgressSink,
) -> Result<Preflight<'a>, WorkError> {
    let plan = plan(change, tag.capacity()?, now)?;
    check(journal, connection, tag, change, plan, sink)
}

/// For the test of a reader, whose replay must send the same date again.
pub fn format_free_tag(
    journal: &Journal,
    connection: &mut Connection,
    tag: &Tag,
    at: TagTime,
) -> Result<Changed, WorkError> {
    let change = &Change::Format;
    let plan = plan(change, tag.capacity()?, || Ok(at))?;
    check(journal, connection, tag, change, plan, &mut ())?.proceed(&Consent::Nothing)
}

fn check<'a>(
    journal: &'a Journal,
    connection: &'a mut Connection,
    tag: &Tag,
    change: &'a Change,
    mut plan: Plan,
    sink: &'a mut dyn ProgressSink,
) -> Result<Preflight<'a>, WorkError> {
    plan.contents.low_battery = tag.low_battery;
    if let Some(concern) = Concern::of_battery(tag) {
        plan.concerns.push(concern);
    }
    let mut intent = journal.intent(&connection.port, tag.id.to_string(), change.operation());
    if let Some(shipment) = &plan.contents.shipment {
        intent.identifier = shipment.tcn().to_ascii_uppercase();
        intent.label = shipment.container();
        let topic = || Topic::identifiers([intent.identifier.clone()]);
        let others = journal.history(topic, |history| other_carriers(history, &intent));
        let others = others.map_err(|error| WorkError::NotBegun(error.into()))?;
        plan.concerns
            .extend(others.into_iter().map(Concern::of_carrier));
    }
    let lock = journal
        .lock_tag(&connection.port, &intent.tag)
        .map_err(WorkError::NotBegun)?;
    let caveat = match (change, connection.driver.protocol().caveat) {
        (Change::Write(_), Some(caveat)) => Some(caveat.gist),
        _ => None,
    };
    let mut transfer =
        Transfer::begin(connection.reader.as_mut(), tag, sink).map_err(WorkError::untouched)?;
    let mut occupant = Occupant::of(transfer.seen());
    if occupant.is_none() && *change == Change::Wipe {
        transfer
            .read_ranges(recover::first_slots(plan.contents.capacity))
            .map_err(WorkError::untouched)?;
        occupant = Occupant::left_over_in(transfer.seen());
    }
    if let Some(occupant) = occupant {
        let is_same =
            !occupant.tcn.is_empty() && occupant.tcn.eq_ignore_ascii_case(&intent.identifier);
        plan.concerns.push(if is_same {
            Concern::Updates(occupant)
        } else {
            Concern::Replaces(occupant)
        });
    }
    Ok(Preflight {
        journal,
        change,
        tag: tag.id,
        caveat,
        plan,
        intent,
        transfer,
        _lock: lock,
    })
}

impl Preflight<'_> {
    /// The one about the shipment on the tag, if there is one, comes last.
    pub fn concerns(&self) -> &[Concern] {
        &self.plan.concerns
    }

    /// The tag's summary, as it was found.
    pub fn seen(&self) -> &TagImage {
        self.transfer.seen()
    }

    /// For the question before an update: how the new shipment differs from the tag's. It reads
    /// all of that, so call it only when somebody will be asked.
    pub fn changes(&mut self) -> Result<Option<Comparison>, WorkError> {
        let (Some(Concern::Updates(_)), Some(shipment)) =
            (self.plan.concerns.last(), &self.plan.contents.shipment)
        else {
            return Ok(None);
        };
        self.transfer
            .read_bytes_in_use()
            .map_err(WorkError::untouched)?;
        let held = TagView::of_tag(self.tag, self.transfer.seen().clone());
        let planned = MemoryMap::of_write(self.plan.image.clone(), shipment.is_ammunition());
        Ok(Some(Comparison::new(&held.map.tree, &planned.tree)))
    }

    /// Changes the tag, or returns [`WorkError::NeedsConsent`] without touching it.
    pub fn proceed(self, consent: &Consent) -> Result<Changed, WorkError> {
        let Self {
            journal,
            change,
            tag,
            caveat,
            plan,
            intent,
            mut transfer,
            _lock,
        } = self;
        let Plan {
            image,
            mut contents,
            concerns,
        } = plan;
        let occupant = concerns.iter().find_map(Concern::occupant);
        if let Some(occupant) = occupant.filter(|occupant| !consent.covers(occupant)) {
            return Err(WorkError::NeedsConsent(occupant.clone()));
        }
        // The same shipment again is mostly the same bytes, and reading them costs half of writing
        // and verifying them.
        if matches!(concerns.last(), Some(Concern::Updates(_))) {
            transfer
                .compare_with(&image)
                .map_err(WorkError::untouched)?;
        }
        let before = jdtav::decode(transfer.seen());
        contents.replaced = before.shipment;
        let has_nothing_to_erase =
            *change == Change::Erase && before.state == TagState::Unformatted;
        journal.record(&intent, &contents, || {
            if has_nothing_to_erase {
                return Ok(());
            }
            let written = transfer.write(&image);
            written.map_err(|cause| WorkError::Stopped {
                cause,
                effect: transfer.effect(),
            })
        })?;
        let summary = if has_nothing_to_erase {
            format!(
                "Tag {tag} is not formatted, so it has no shipment to erase. It was not changed."
            )
        } else {
            format!("Tag {tag} {} and verified.", change.participle())
        };
        Ok(Changed {
            image: transfer.into_seen(),
            fit: contents.fit,
            summary,
            warning: journal.fill_outbox(),
            caveat,
        })
    }
}

/// Both steps, where nobody is there to be shown a concern.
#[cfg(any(test, feature = "benchmarks"))]
pub fn change(
    journal: &Journal,
    connection: &mut Connection,
    tag: &Tag,
    change: &Change,
    consent: &Consent,
    sink: &mut dyn ProgressSink,
) -> Result<Changed, WorkError> {
    preflight(journal, connection, tag, change, sink)?.proceed(consent)
}

/// The other tags that were given the same TCN, and that no reader has since found without it.
fn other_carriers(history: &dyn History, intent: &Intent) -> Result<Vec<Carrier>, RegisterError> {
    let mut carriers = history.carriers(&intent.identifier, intent.is_simulated)?;
    carriers.retain(|carrier| carrier.entry.intent.tag != intent.tag);
    if !carriers.is_empty() {
        let holders = history.holders(&intent.identifier, intent.is_simulated)?;
        carriers.retain(|carrier| holders.iter().any(|tag| tag.id == carrier.entry.intent.tag));
    }
    Ok(carriers)
}

fn plan(
    change: &Change,
    capacity: Capacity,
    now: impl FnOnce() -> Result<TagTime, WorkError>,
) -> Result<Plan, WorkError> {
    let mut contents = Contents {
        capacity,
        ..Contents::default()
    };
    let mut concerns = Vec::new();
    let image = match change {
        Change::Write(order) => {
            let options = order.options(capacity)?;
            let built = jdtav::build(&order.shipment, options)?;
            concerns = Concern::of_build(&built, &order.shipment, capacity);
            contents.written_at = Some(options.written_at);
            contents.shipment = Some(order.shipment.clone());
            contents.fit = built.fit;
            built.image
        }
        Change::Erase => erase_image(*contents.written_at.insert(now()?)),
        Change::Format => format_image(capacity, *contents.written_at.insert(now()?)),
        Change::Wipe => wipe_image(capacity, *contents.written_at.insert(now()?)),
    };
    Ok(Plan {
        image,
        contents,
        concerns,
    })
}
