//! Keeping track of the active tags in range and of what each holds, between a session's jobs.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::kind::LOOK_INTERVAL;
use crate::jdtav::TagImage;
use crate::reader::{ReaderError, Tag, TagId};
use crate::register::Sighting;
use crate::station::active::{Glance, TagInRange, WorkError};
use crate::station::connection::Connection;

/// Summaries are read for this long at a time, so that a job does not wait for five hundred.
const SLICE: Duration = Duration::from_millis(250);
/// Between two slices. A front that has its next job ready gets it in first.
const PAUSE: Duration = Duration::from_millis(60);
/// While summaries are being read, tags that come or go are noticed only this often.
const BUSY_INTERVAL: Duration = Duration::from_secs(5);
/// While somebody stands at the reader with the next tag.
const EAGER_INTERVAL: Duration = Duration::from_millis(300);
/// A reader that wakes tags looks this seldom, and only for so long after its last job.
const SPARING_INTERVAL: Duration = Duration::from_secs(5);
const SPARING_TIME: Duration = Duration::from_secs(300);

/// The tags in range of one reader.
#[derive(Default)]
pub struct RangeWatch {
    tags: Vec<TagInRange>,
    /// `None` before the first time.
    collected_at: Option<Instant>,
    /// As the front was last told.
    told: Option<Vec<TagInRange>>,
    /// For the register.
    sightings: Vec<Sighting>,
    pub is_eager: bool,
    /// When the looking stops. `None` if it costs the tags nothing.
    pauses_at: Option<Instant>,
}

impl RangeWatch {
    pub fn new(wakes_tags: bool) -> Self {
        Self {
            pauses_at: wakes_tags.then(|| Instant::now() + SPARING_TIME),
            ..Self::default()
        }
    }

    /// For whenever the clerk uses the reader.
    pub fn prolong(&mut self) {
        self.pauses_at = self.pauses_at.map(|_| Instant::now() + SPARING_TIME);
    }

    pub fn needs_tags_awake(&self) -> bool {
        self.is_eager || self.has_unread()
    }

    pub fn is_paused(&self) -> bool {
        !self.needs_tags_awake() && self.pauses_at.is_some_and(|at| at <= Instant::now())
    }

    pub fn has_collected(&self) -> bool {
        self.collected_at.is_some()
    }

    fn has_unread(&self) -> bool {
        self.tags.iter().any(|one| one.glance == Glance::NotYet)
    }

    pub fn rest(&self) -> Duration {
        match self.is_eager {
            _ if self.has_unread() => PAUSE,
            true => EAGER_INTERVAL,
            false if self.pauses_at.is_some() => SPARING_INTERVAL,
            false => LOOK_INTERVAL,
        }
    }

    /// Reads a few summaries, or else asks which tags are in range.
    pub fn look(&mut self, connection: &mut Connection) -> Result<(), ReaderError> {
        let is_recent = self
            .collected_at
            .is_some_and(|at| at.elapsed() < BUSY_INTERVAL);
        if self.is_paused() {
            Ok(())
        } else if is_recent && self.has_unread() {
            self.read_summaries(connection)
        } else {
            self.collect(connection)
        }
    }

    pub fn collect(&mut self, connection: &mut Connection) -> Result<(), ReaderError> {
        let tags = connection.reader.tags(None)?;
        self.collected_at = Some(Instant::now());
        let mut before: HashMap<TagId, TagInRange> =
            self.tags.drain(..).map(|one| (one.tag.id, one)).collect();
        for tag in tags {
            let same = before.remove(&tag.id).filter(|one| one.tag == tag);
            self.tags.push(same.unwrap_or(tag.into()));
        }
        // That these have just gone is the last that is known of them.
        for gone in before.into_values() {
            self.sightings
                .push(TagInRange::from(gone.tag).sighting(&connection.port));
        }
        Ok(())
    }

    fn read_summaries(&mut self, connection: &mut Connection) -> Result<(), ReaderError> {
        let start = Instant::now();
        let unread = self
            .tags
            .iter_mut()
            .filter(|one| one.glance == Glance::NotYet);
        for one in unread.take_while(|_| start.elapsed() < SLICE) {
            // A tag's own failure shows in the list.
            if let Err(WorkError::Reader(error)) = one.look(connection)
                && error.is_reader_lost()
            {
                return Err(error);
            }
            self.sightings.push(one.sighting(&connection.port));
        }
        Ok(())
    }

    /// After a job on `tag`: what it was found to hold, if that is known.
    pub fn note(&mut self, tag: Tag, image: Option<&TagImage>) {
        if let Some(one) = self.tags.iter_mut().find(|one| one.tag.id == tag.id) {
            *one = match image {
                Some(image) => TagInRange::holding(one.tag, image),
                None => one.tag.into(),
            };
        }
    }

    pub fn take_sightings(&mut self) -> Vec<Sighting> {
        std::mem::take(&mut self.sightings)
    }

    /// The tags, if the front has not been told of them as they are now.
    pub fn news(&mut self) -> Option<Vec<TagInRange>> {
        if self.told.as_ref() == Some(&self.tags) {
            return None;
        }
        Some(self.told.insert(self.tags.clone()).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::station::active::tests::{Bench, Make};

    #[test]
    fn a_reader_that_wakes_tags_stops_looking_until_it_is_used_again() {
        let bench = Bench::blank().behind(Make::Identec);
        let mut connection = bench.connect();
        let mut watch = RangeWatch::new(true);
        watch.pauses_at = Some(Instant::now());
        watch.look(&mut connection).unwrap();
        assert!(watch.is_paused() && !bench.is_awake());
        watch.prolong();
        watch.look(&mut connection).unwrap();
        assert!(!watch.is_paused() && bench.is_awake());
    }
}
